//! How the words of a code lie in the monomial code that they are decoded in.

use std::sync::{Arc, OnceLock};

use super::{Code, algebra::Rewritten, subcode::Subcode};
use crate::{field::Extension, kernel::Symbol};

/// A word becomes one of the parent by putting its symbols in their places, zeros at the shortened positions, and erasures
/// at the punctured ones.
///
/// Invariant: the codewords are just the parent's that have those zeros and lie in the subfield, without those erasures.
pub(crate) struct Embedding {
    /// It has no embedding of its own.
    pub parent: Code,
    /// For each position, that in the parent.
    pub places: Vec<u32>,
    pub zeros: Vec<usize>,
    pub erased: Vec<usize>,
    pub extension: Arc<Extension>,
}

impl Code {
    /// None for a code that is decoded as it is written.
    #[inline]
    pub(crate) fn embedding(&self) -> Option<&Embedding> {
        if self.is_downset() {
            return None;
        }
        let find = || match &self.subcode {
            Some(subcode) => Some(Embedding::of_subcode(subcode)),
            None => Embedding::of_monomial_code(self),
        };
        self.embedding.get_or_init(find).as_ref()
    }

    /// The same monomial code, to be decoded as it is written.
    fn settled(self) -> Self {
        Self { embedding: Arc::new(OnceLock::from(None)), ..self }
    }
}

impl Embedding {
    fn of_monomial_code(code: &Code) -> Option<Self> {
        let Rewritten { code: parent, places } = code.best_variables();
        (parent.grid != code.grid || places.is_some() || parent.closure.size != code.closure.size).then(|| Self {
            parent: parent.settled(),
            places: places.unwrap_or_else(|| (0..code.length() as u32).collect()),
            zeros: Vec::new(),
            erased: Vec::new(),
            extension: Arc::new(Extension::between(code.field(), code.field())),
        })
    }

    fn of_subcode(subcode: &Subcode) -> Self {
        let written = &subcode.parent;
        let is_zero = subcode.plan.dimension() == 0;
        let Rewritten { code: mut parent, places } = match &subcode.narrowed {
            _ if is_zero => Rewritten { code: Code::of_numbers(&written.grid, Vec::new()), places: None },
            Some(narrowed) => written.best_variables().or_better(narrowed.best_variables()),
            None => written.best_variables(),
        };
        // The exponents that the cosets took away need no test of their own, if the test for the subfield makes it.
        if !is_zero && places.is_none() && parent.grid == written.grid && written.is_downset() {
            parent = parent.closure();
        }
        let place = |&position: &usize| places.as_ref().map_or(position, |places| places[position] as usize);
        let mut zeros = Vec::from_iter(subcode.shortened.iter().map(place));
        let mut erased = Vec::from_iter(subcode.punctured.iter().map(place));
        if is_zero {
            // The zero code has the distance n + 1, to which no position may add that is not sent.
            erased.append(&mut zeros);
        }
        let places = subcode.plan.kept().map(|position| place(&position) as u32).collect();
        Self { parent: parent.settled(), places, zeros, erased, extension: subcode.plan.extension.clone() }
    }

    /// The distance that decoding in the parent works to.
    pub fn distance(&self) -> usize {
        self.parent.closure.distance.saturating_sub(self.erased.len()).max(1)
    }

    /// Whether so much is punctured that the parent cannot even tell a codeword.
    pub fn is_blind(&self) -> bool {
        self.erased.len() >= self.parent.closure.distance
    }

    /// Whether the symbols are those of a smaller field than the parent's.
    pub fn is_in_subfield(&self) -> bool {
        self.extension.degree() > 1
    }

    /// Writes a word as one of the parent, with zeros at its erased positions.
    pub fn lift<S: Symbol>(&self, word: &[S], lifted: &mut [u16]) {
        self.zeros.iter().chain(&self.erased).for_each(|&place| lifted[place] = 0);
        for (&place, symbol) in self.places.iter().zip(word) {
            lifted[place as usize] = self.extension.image(symbol.get());
        }
    }

    /// The erasures of a lifted word that had these.
    pub fn lift_erasures(&self, erasures: &[usize]) -> impl Iterator<Item = usize> {
        erasures.iter().map(|&position| self.places[position] as usize).chain(self.erased.iter().copied())
    }

    /// The symbols of the codeword that a codeword of the parent stands for, if it stands for one.
    pub fn project(&self, codeword: &[u16]) -> Option<impl Iterator<Item = u16>> {
        let is_in_subfield = |&element: &u16| self.extension.preimage(element).is_some();
        let is_ours = self.zeros.iter().all(|&place| codeword[place] == 0)
            && (!self.is_in_subfield() || codeword.iter().all(is_in_subfield));
        is_ours.then(|| self.places.iter().filter_map(|&place| self.extension.preimage(codeword[place as usize])))
    }
}
