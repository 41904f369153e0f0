//! Many short words at once, with a word in each vector lane.
//!
//! One short word cannot fill a vector, and each step of Berlekamp-Massey waits for the one before. With the words as
//! the columns of a tile, each transform and each step serves all.
//!
//! The errors are at the inverses x of the roots z of Λ. By Forney's formula, each is −Ω(z)/(zΛ′(z)) over its check
//! multiplier, where Ω is the start of the product of Λ and the syndromes. Only the point 0 is taken apart.

use std::sync::Arc;

use super::probes::Probes;
use crate::{
    decode::line::erratum::Erratum,
    kernel::{Buffer, Rows, RowsMut, Symbol, is_zero},
    transform::Axis,
    work::cut_offs::TOGETHER,
};

pub(crate) struct Lockstep<S> {
    axis: Arc<Axis<S>>,
    checks: usize,
    probes: Probes<S>,
    /// These have a column for each word. The tile has the words, and later the values of Λ, zΛ′ and Ω.
    tile: Buffer<S>,
    syndromes: Buffer<S>,
    locators: Buffer<S>,
    /// The polynomials B, as in the multistage decoder: each step reads them from one row earlier.
    auxiliaries: Buffer<S>,
    slopes: Buffer<S>,
    numerators: Buffer<S>,
    /// The length of each word's recurrence. One that is past the radius is no longer followed.
    lengths: [u8; TOGETHER],
    roots: Vec<u32>,
    /// For each word, room for the errata within the radius, and how many roots were found.
    errata: Vec<Erratum>,
    counts: [usize; TOGETHER],
}

impl<S: Symbol> Lockstep<S> {
    pub fn new(axis: &Arc<Axis<S>>, checks: usize) -> Self {
        let radius = checks / 2;
        let probes = Probes::new(axis, checks, TOGETHER);
        let rows = |count: usize| Buffer::zeroed(count * TOGETHER);
        Self {
            axis: axis.clone(),
            checks,
            tile: rows(3 * probes.count()),
            probes,
            syndromes: rows(checks),
            locators: rows(radius + 1),
            auxiliaries: rows(checks + radius + 2),
            slopes: rows(radius + 1),
            numerators: rows(radius),
            lengths: [0; TOGETHER],
            roots: Vec::with_capacity((radius + 1) * TOGETHER),
            errata: vec![Erratum { position: 0, value: 0 }; radius * TOGETHER],
            counts: [0; TOGETHER],
        }
    }

    /// Finds the errors of up to [`TOGETHER`] words that lie back to back.
    pub fn locate(&mut self, words: &[S]) {
        let arithmetic = &*self.axis.arithmetic;
        let side = self.axis.side();
        if words.len() < side * TOGETHER {
            self.tile.fill(S::default());
        }
        arithmetic.transpose(RowsMut::new(&mut self.tile, TOGETHER), Rows::new(words, side), words.len() / side, side);
        self.probes.take_syndromes(&mut self.tile, &mut self.syndromes);
        (self.lengths, self.counts) = ([0; TOGETHER], [0; TOGETHER]);
        if !is_zero(&self.syndromes) {
            let longest = self.find_locators();
            self.evaluate(longest);
            self.collect_errata();
        }
    }

    /// The errors of one of those words, if some within the radius explain it.
    pub fn errata(&self, word: usize) -> Option<&[Erratum]> {
        let radius = self.checks / 2;
        let length = usize::from(self.lengths[word]);
        (length <= radius && self.counts[word] == length).then(|| &self.errata[word * radius..][..length])
    }

    /// Returns the length of the longest that is within the radius.
    fn find_locators(&mut self) -> usize {
        let field = &*self.axis.field;
        let arithmetic = &*self.axis.arithmetic;
        let radius = self.checks / 2;
        self.locators.fill(S::default());
        self.locators[..TOGETHER].fill(S::of(1));
        self.auxiliaries.fill(S::default());
        self.auxiliaries[(self.checks + 1) * TOGETHER..][..TOGETHER].fill(S::of(1));
        let mut longest = 0;
        for step in 0..self.checks {
            let [mut minus, mut inverses] = [[S::default(); TOGETHER]; 2];
            let terms = longest.min(step) + 1;
            let syndromes = Rows::new(&self.syndromes[(step + 1 - terms) * TOGETHER..], TOGETHER);
            arithmetic.convolve_columns(&mut minus, Rows::new(&self.locators, TOGETHER), syndromes, terms);
            if is_zero(&minus) {
                continue;
            }
            let mut has_grown = false;
            for ((discrepancy, inverse), length) in minus.iter().zip(&mut inverses).zip(&mut self.lengths) {
                if 2 * usize::from(*length) <= step && discrepancy.get() != 0 {
                    (*length, *inverse) = (step as u8 + 1 - *length, S::of(field.div(1, discrepancy.get())));
                    has_grown = true;
                }
            }
            let within = |&length: &u8| if length <= radius as u8 { length } else { 0 };
            longest = longest.max(self.lengths.iter().map(within).fold(0, u8::max).into());
            if field.characteristic != 2 {
                arithmetic.scale(&mut minus, field.neg(1));
            }
            let auxiliaries = &mut self.auxiliaries[(self.checks - step) * TOGETHER..];
            let locators = RowsMut::new(&mut self.locators, TOGETHER);
            arithmetic.add_scaled_columns(locators, &minus, Rows::new(auxiliaries, TOGETHER), longest + 1);
            if has_grown {
                let locators = Rows::new(&self.locators, TOGETHER);
                arithmetic.add_scaled_columns(RowsMut::new(auxiliaries, TOGETHER), &inverses, locators, longest + 1);
            }
        }
        longest
    }

    /// Writes the values of Λ, zΛ′ and Ω to the tile.
    fn evaluate(&mut self, longest: usize) {
        let arithmetic = &*self.axis.arithmetic;
        let characteristic = self.axis.field.characteristic;
        let locators = &self.locators[..(longest + 1) * TOGETHER];
        let slopes = &mut self.slopes[..locators.len()];
        let numerators = &mut self.numerators[..longest * TOGETHER];
        slopes.copy_from_slice(locators);
        for (power, row) in slopes.chunks_exact_mut(TOGETHER).enumerate() {
            arithmetic.scale(row, (power % characteristic) as u16);
        }
        for (power, row) in numerators.chunks_exact_mut(TOGETHER).enumerate() {
            let syndromes = Rows::new(&self.syndromes, TOGETHER);
            arithmetic.convolve_columns(row, Rows::new(locators, TOGETHER), syndromes, power + 1);
        }
        let values = self.tile.chunks_exact_mut(self.probes.count() * TOGETHER);
        values
            .zip([locators, slopes, numerators])
            .for_each(|(out, polynomials)| self.probes.evaluate(polynomials, out));
    }

    fn collect_errata(&mut self) {
        let axis = &*self.axis;
        let field = &*self.axis.field;
        let radius = self.checks / 2;
        let multipliers = axis.check_multipliers();
        let size = self.probes.count() * TOGETHER;
        self.roots.clear();
        axis.arithmetic.find_zeros(&self.tile, size, &mut self.roots);
        let (slopes, numerators) = self.tile[size..].split_at(size);
        for at in self.roots.iter().map(|&at| at as usize) {
            // A root off the axis, or a repeated one, which has no slope, leaves its word a root short.
            if let Some((position, factor)) = self.probes.position(at / TOGETHER)
                && slopes[at].get() != 0
            {
                let word = at % TOGETHER;
                let value = field.div(field.mul(numerators[at].get(), factor), slopes[at].get());
                self.errata[word * radius + self.counts[word]] = Erratum { position: position.into(), value };
                self.counts[word] += 1;
            }
        }
        let Some(zero) = axis.points.iter().position(|&point| point == 0) else { return };
        for (word, errata) in self.errata.chunks_exact_mut(radius).enumerate() {
            let length = usize::from(self.lengths[word]);
            let count = self.counts[word];
            if length <= radius && count + 1 == length && self.locators[length * TOGETHER + word].get() == 0 {
                // The point 0 is in syndrome 0 alone, so its error is what the others leave of that.
                let share = |error: &Erratum| field.mul(error.value, multipliers[error.position as usize]);
                let rest = errata[..count]
                    .iter()
                    .map(share)
                    .fold(self.syndromes[word].get(), |rest, share| field.sub(rest, share));
                errata[count] = Erratum { position: zero as u32, value: field.div(rest, multipliers[zero]) };
                self.counts[word] = length;
            }
        }
    }
}
