//! What the methods need of one axis.

use std::{ops::Range, sync::Arc};

use crate::{
    decode::line::{
        erratum::Erratum,
        unique::{LineDecoder, Pencil},
    },
    field::Field,
    kernel::{Buffer, Symbol, widened},
    transform::{Axis, Map, Transformer, Window},
    work::{ALLOCATION_WORK, CALL_WORK, SYMBOL_WORK, uninterrupted},
};

/// An axis whose column multipliers are all 1, and working memory for its Reed-Solomon codes.
pub(crate) struct Workspace<S> {
    pub field: Field,
    pub axis: Arc<Axis<S>>,
    /// The most codewords that any one list may hold.
    pub longest_list: usize,
    decoder: LineDecoder<S>,
    word: Buffer<S>,
    errata: Vec<Erratum>,
    polynomial: Buffer<S>,
    transformer: Transformer<S>,
}

impl<S: Symbol> Workspace<S> {
    pub fn new(field: &Field, axis: &Arc<Axis<S>>, longest_list: usize) -> Self {
        debug_assert!(axis.multipliers().iter().all(|&multiplier| multiplier == 1));
        let decoder = LineDecoder::new(axis);
        Self {
            field: field.clone(),
            axis: axis.clone(),
            longest_list,
            decoder,
            word: Buffer::default(),
            errata: Vec::new(),
            polynomial: Buffer::default(),
            transformer: Transformer::default(),
        }
    }

    /// Takes a word of the code with so many checks, and returns all recurrences of its syndromes.
    pub(super) fn pencil(&mut self, checks: usize, word: &[u16]) -> Pencil<S> {
        self.word.assign(word);
        self.decoder.whole_pencil(checks, &self.word)
    }

    /// The codeword that differs from the word last taken only at `positions`, if there is one near enough.
    pub(super) fn correct(&mut self, checks: usize, positions: &[u32]) -> Option<Vec<u16>> {
        self.decoder.corrected(checks, &self.word, positions, &mut self.errata)
    }

    /// The codeword that agrees with `word` outside `free`, in the code with a check for each of those positions.
    pub(super) fn interpolate(&mut self, word: &[u16], free: &[u32]) -> Vec<u16> {
        self.word.assign(word);
        self.decoder.take_syndromes(free.len(), &self.word);
        self.correct(free.len(), free).expect("any k positions are an information set")
    }

    /// The coefficients of some powers in the polynomial with these values.
    pub(super) fn coefficients(&mut self, values: &[u16], powers: Range<usize>) -> Vec<u16> {
        self.polynomial.assign(values);
        self.transform(Map::Interpolate, Window { read: 0..values.len(), write: powers })
    }

    /// The values of the polynomial that has `coefficients`, from the top down, at the powers from `lowest` up.
    pub(super) fn values(&mut self, lowest: usize, coefficients: &[u16]) -> Vec<u16> {
        self.polynomial.set_length(self.axis.side());
        let read = lowest..lowest + coefficients.len();
        self.polynomial[read.clone()]
            .iter_mut()
            .zip(coefficients.iter().rev())
            .for_each(|(out, &term)| *out = S::of(term));
        self.transform(Map::Evaluate, Window { read, write: 0..self.axis.side() })
    }

    fn transform(&mut self, map: Map, window: Window) -> Vec<u16> {
        let axes = std::slice::from_ref(&self.axis);
        uninterrupted(|| self.transformer.apply(axes, 0, map, |_| window.clone(), &mut self.polynomial));
        widened(&self.polynomial[window.write])
    }

    /// The work of [`coefficients`](Self::coefficients) or [`values`](Self::values), on so many coefficients.
    pub(super) fn transforming_work(&self, count: usize) -> u64 {
        (self.axis.side() as u64 + CALL_WORK) * (count as u64 + SYMBOL_WORK)
    }

    /// The work of [`pencil`](Self::pencil), [`correct`](Self::correct) or [`interpolate`](Self::interpolate).
    pub(super) fn solving_work(&self, checks: usize) -> u64 {
        let side = self.axis.side() as u64;
        let checks = checks as u64;
        (checks + 1) * (3 * side + 2 * CALL_WORK) + 2 * side * SYMBOL_WORK + 4 * ALLOCATION_WORK
    }

    /// The work of erasing a position in a pencil, and of finding its shortest locators.
    pub(super) fn erasing_work(&self) -> u64 {
        (5 * self.axis.side() + self.field.order()) as u64 * SYMBOL_WORK + 4 * ALLOCATION_WORK
    }
}
