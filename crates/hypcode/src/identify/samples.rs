//! The words that are worth weighing, and how much a symbol of them says.

use crate::{
    error::{Error, Result, check_range},
    field::{Field, prime_factors},
    work::limits::{MAX_ORDER, MAX_SAMPLES},
};

pub(super) struct Samples<'a> {
    pub words: Vec<&'a [u16]>,
    /// Of the longest word.
    pub length: usize,
    /// The least q that has all the symbols, and a cyclic code of that length.
    pub least_order: usize,
    /// The entropy of a symbol, if the words are noise.
    pub symbol_bits: f64,
}

impl<'a> Samples<'a> {
    pub fn new(all: impl Iterator<Item = &'a [u16]>, q: Option<usize>) -> Result<Self> {
        let field = q.map(Field::new).transpose()?;
        let (mut words, mut length, mut seen) = (Vec::new(), 0, vec![false; MAX_ORDER]);
        for (index, word) in all.enumerate() {
            let invalid = |error: Error| Error::invalid("samples", format!("in word {}, {error}", index + 1));
            check_range("the length", word.len(), 1, q.unwrap_or(MAX_ORDER) - 1).map_err(invalid)?;
            field.as_ref().map_or(Ok(()), |field| field.check(word)).map_err(invalid)?;
            length = length.max(word.len());
            if words.len() < MAX_SAMPLES && !is_periodic(word) && !words.contains(&word) {
                word.iter().for_each(|&symbol| seen[usize::from(symbol)] = true);
                words.push(word);
            }
        }
        let range = seen.iter().rposition(|&seen| seen).map_or(0, |last| last + 1);
        let distinct = seen.iter().filter(|&&seen| seen).count();
        // Once most symbols have come twice, those seen are about all that there are.
        let is_saturated = words.iter().map(|word| word.len()).sum::<usize>() >= 2 * distinct;
        let alphabet = if is_saturated { distinct } else { range };
        Ok(Self { words, length, least_order: range.max(length + 1), symbol_bits: (alphabet.max(1) as f64).log2() })
    }
}

/// Whether the word is some shorter one over and over. Its polynomial then has many roots in many fields.
pub(super) fn is_periodic(word: &[u16]) -> bool {
    let repeats = |times: usize| word[word.len() / times..] == word[..word.len() - word.len() / times];
    word.len() == 1 || prime_factors(word.len()).into_iter().any(repeats)
}
