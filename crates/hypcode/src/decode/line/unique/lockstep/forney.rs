//! From the locators of many words to their errata.
//!
//! The errata are at the inverses x of the roots z of Λ. By Forney's formula, each is −Ω(z)/(zΛ′(z)) over its check
//! multiplier, where Ω is the start of the product of Λ and the syndromes.
//!
//! The point 0 has no inverse. It leaves the degree of Λ one short of its length, and its erratum is the constant that
//! dividing Ω by Λ gives.

use std::sync::Arc;

use super::{probes::Probes, recurrences::LockstepRecurrences};
use crate::{
    decode::line::erratum::Erratum,
    kernel::{Buffer, Rows, Symbol},
    transform::Axis,
    work::cut_offs::TOGETHER,
};

pub(crate) struct LockstepForney<S> {
    axis: Arc<Axis<S>>,
    /// The position of the point 0.
    zero: Option<usize>,
    probes: Probes<S>,
    /// The coefficients of Ω, with a column for each word.
    numerators: Buffer<S>,
    /// The values of Λ, zΛ′ and Ω at the probes.
    values: Buffer<S>,
    roots: Vec<u32>,
}

impl<S: Symbol> LockstepForney<S> {
    pub fn new(axis: &Arc<Axis<S>>, most_checks: usize) -> Self {
        let probes = Probes::new(axis, most_checks);
        let rows = |count: usize| Buffer::zeroed(count * TOGETHER);
        Self {
            axis: axis.clone(),
            zero: axis.points.iter().position(|&point| point == 0),
            numerators: rows(most_checks + 1),
            values: rows(3 * probes.count()),
            probes,
            roots: Vec::with_capacity((most_checks + 1) * TOGETHER),
        }
    }

    /// Gives `recurrences` the first syndromes of `words`, which have a row for each point.
    pub fn take_syndromes(&mut self, words: Rows<S>, checks: usize, recurrences: &mut LockstepRecurrences<S>) {
        self.probes.take_syndromes(words, recurrences.syndromes.rows_mut(0..checks));
    }

    /// Hands `found` the errata of each lane. A lane whose recurrence is no locator is lost, with what it was handed.
    #[inline]
    pub fn solve(&mut self, recurrences: &mut LockstepRecurrences<S>, mut found: impl FnMut(usize, Erratum)) {
        if recurrences.longest == 0 {
            return;
        }
        self.evaluate(recurrences);
        let field = &*self.axis.field;
        let size = self.probes.count() * TOGETHER;
        self.roots.clear();
        self.axis.arithmetic.find_zeros(&self.values, size, &mut self.roots);
        let (slopes, numerators) = self.values[size..].split_at(size);
        let mut counts = [0; TOGETHER];
        for at in self.roots.iter().map(|&at| at as usize) {
            // A root off the axis, or a repeated one, which has no slope, leaves its lane a root short.
            if let Some((position, log_factor)) = self.probes.position(at / TOGETHER)
                && slopes[at].get() != 0
            {
                counts[at % TOGETHER] += 1;
                let scale = field.log_of_quotient(log_factor.into(), field.log(slopes[at].get()));
                let value = field.exp(field.log(numerators[at].get()) + scale);
                if value != 0 {
                    found(at % TOGETHER, Erratum { position: position.into(), value });
                }
            }
        }
        for (lane, count) in counts.into_iter().enumerate() {
            if count != recurrences.length(lane) {
                match self.at_zero(recurrences, lane, count) {
                    Some(Erratum { value: 0, .. }) => {}
                    Some(erratum) => found(lane, erratum),
                    None => recurrences.lose(lane),
                }
            }
        }
    }

    /// The erratum at the point 0, if that is all that a lane with so many roots lacks.
    fn at_zero(&self, recurrences: &LockstepRecurrences<S>, lane: usize, roots: usize) -> Option<Erratum> {
        let field = &*self.axis.field;
        let locator = recurrences.locators.coefficients.column(lane);
        let is_one_short = !recurrences.is_lost(lane) && roots + 1 == recurrences.length(lane);
        let zero = self.zero.filter(|_| is_one_short && locator(roots + 1) == 0)?;
        let share = field.div(self.numerators[roots * TOGETHER + lane].get(), locator(roots));
        Some(Erratum { position: zero as u32, value: field.div(share, self.axis.check_multipliers()[zero]) })
    }

    /// Finds Ω, and the values of Λ, zΛ′ and Ω.
    fn evaluate(&mut self, recurrences: &LockstepRecurrences<S>) {
        let longest = recurrences.longest;
        let (of_locators, rest) = self.values.split_at_mut(self.probes.count() * TOGETHER);
        let (of_slopes, of_numerators) = rest.split_at_mut(of_locators.len());
        let locators = recurrences.locators.coefficients.rows(0..longest + 1);
        self.probes.evaluate_with_slopes(locators, &mut self.numerators, of_locators, of_slopes);

        let numerators = &mut self.numerators[..longest * TOGETHER];
        for (power, row) in numerators.chunks_exact_mut(TOGETHER).enumerate() {
            recurrences.locators.convolve(power, 0, longest, &recurrences.syndromes, row);
        }
        self.probes.evaluate(numerators, of_numerators);
    }
}
