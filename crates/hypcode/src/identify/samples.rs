//! The words that are worth weighing, and how much a symbol of them says.
//!
//! A word that comes again, or that repeats a pattern, is no evidence and is left out. Noise is taken to be uniform on the
//! symbols that the samples use, so that text in a field of bytes is not credited with eight bits a symbol.

use crate::{
    error::{Error, Result, check_range},
    field::{Field, prime_factors},
    work::limits::{MAX_ORDER, MAX_SAMPLES},
};

pub(super) struct Samples<'a> {
    /// All different, and none of them periodic.
    pub words: Vec<&'a [u16]>,
    /// Of the longest word.
    pub length: usize,
    /// The least q that has all the symbols, and a cyclic code of that length.
    pub least_order: usize,
    /// The entropy of a symbol, if the words are noise.
    pub symbol_bits: f64,
    /// Whether they are taken for the words of a binary BCH code.
    pub are_bits: bool,
}

impl<'a> Samples<'a> {
    /// Checks all the words, also those that it leaves out.
    pub fn new(all: &[&'a [u16]], q: Option<usize>) -> Result<Self> {
        let field = q.map(Field::new).transpose()?;
        let mut words = Vec::new();
        let mut length = 0;
        for (index, &word) in all.iter().enumerate() {
            check_sample(word, field.as_ref())
                .map_err(|error| Error::invalid("samples", format!("in word {}, {error}", index + 1)))?;
            length = length.max(word.len());
            if words.len() < MAX_SAMPLES && !is_periodic(word) && !words.contains(&word) {
                words.push(word);
            }
        }
        let alphabet = SampleAlphabet::of(&words);
        let are_bits = alphabet.range == 2 && field.is_none_or(|field| field.characteristic() == 2);
        Ok(Self {
            words,
            length,
            least_order: alphabet.range.max(length + 1),
            symbol_bits: alphabet.symbol_bits(),
            are_bits,
        })
    }

    /// About the evidence in a check over this field. For bits it is many checks, but the square of a root is none more.
    pub fn bits_of_check(&self, field: &Field) -> f64 {
        if self.are_bits { field.degree() as f64 / 2.0 } else { self.symbol_bits }
    }
}

/// Checks that a word can be one of a cyclic code over the field, or if none is given, over the largest.
fn check_sample(word: &[u16], field: Option<&Field>) -> Result<()> {
    field.map_or(Ok(()), |field| field.check(word))?;
    check_range("the length", word.len(), 1, field.map_or(MAX_ORDER, Field::order) - 1)
}

/// The symbols that some words use.
struct SampleAlphabet {
    /// One more than the greatest.
    range: usize,
    distinct: usize,
    /// With their repeats.
    total: usize,
}

impl SampleAlphabet {
    fn of(words: &[&[u16]]) -> Self {
        let mut is_seen = vec![false; MAX_ORDER];
        let mut total = 0;
        for &word in words {
            total += word.len();
            for &symbol in word {
                is_seen[usize::from(symbol)] = true;
            }
        }
        let range = is_seen.iter().rposition(|&is_seen| is_seen).map_or(0, |last| last + 1);
        let distinct = is_seen.iter().filter(|&&is_seen| is_seen).count();
        Self { range, distinct, total }
    }

    fn symbol_bits(&self) -> f64 {
        // Once most symbols have come twice, those seen are about all that there are.
        let size = if self.total >= 2 * self.distinct { self.distinct } else { self.range };
        (size.max(1) as f64).log2()
    }
}

/// Whether the word is some shorter one over and over. Its polynomial then has many roots in many fields.
pub(super) fn is_periodic(word: &[u16]) -> bool {
    let repeats = |times: usize| word[word.len() / times..] == word[..word.len() - word.len() / times];
    word.len() == 1 || prime_factors(word.len()).into_iter().any(repeats)
}
