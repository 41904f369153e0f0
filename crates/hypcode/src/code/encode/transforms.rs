//! The transforms of a whole word that a downset code needs, each kept to the exponents that matter.

use super::arms::Arms;
use crate::{
    code::{downset::Downset, grid::Axes},
    kernel::{Buffer, Symbol},
    transform::{FastMaps, Map, Punctured, Transformer, Window},
    work::Cancelled,
};

pub(crate) struct Transforms<S> {
    pub axes: Axes<S>,
    transformer: Transformer<S>,
    excess: Buffer<S>,
    arm: Buffer<S>,
    /// Both are found when first needed. The second is the parity of one long axis, as erasures.
    arms: Option<Arms>,
    parity: Option<Option<Punctured<S>>>,
}

impl<S: Symbol> Transforms<S> {
    pub fn new(axes: &Axes<S>) -> Self {
        Self {
            axes: axes.clone(),
            transformer: Transformer::default(),
            excess: Buffer::default(),
            arm: Buffer::default(),
            arms: None,
            parity: None,
        }
    }

    /// From the coefficients of a polynomial with exponents in `code` to its values.
    pub fn evaluate(&mut self, code: &Downset, word: &mut [S]) -> Result<(), Cancelled> {
        self.expand(Map::Evaluate, code, word)
    }

    /// From values to the coefficients at the exponents in `code`.
    pub fn interpolate(&mut self, code: &Downset, word: &mut [S]) -> Result<(), Cancelled> {
        self.reduce(Map::Interpolate, code, word)
    }

    /// Applies `map` along every axis, for the outputs in the least box around `code`. The rest are not defined.
    pub fn reduce(&mut self, map: Map, code: &Downset, word: &mut [S]) -> Result<(), Cancelled> {
        for (index, axis) in self.axes.iter().enumerate() {
            let window = Window { read: 0..axis.side(), write: code.used(index) };
            self.transformer.apply(&self.axes, index, map, |_| window.clone(), word)?;
        }
        Ok(())
    }

    /// Applies `map` along every axis to a word that is zero outside `code`.
    fn expand(&mut self, map: Map, code: &Downset, word: &mut [S]) -> Result<(), Cancelled> {
        for (index, axis) in self.axes.iter().enumerate() {
            let window = Window { read: code.used(index), write: 0..axis.side() };
            self.transformer.apply(&self.axes, index, map, |_| window.clone(), word)?;
        }
        Ok(())
    }

    /// Takes a message at its positions with zeros elsewhere, and writes the rest of its codeword over the zeros.
    ///
    /// A coefficient in Newton's basis depends only on the points at or below its exponent. So the message settles
    /// those inside the code, and it remains to remove the others. `code` is the same in every call.
    pub fn complete(&mut self, code: &Downset, word: &mut [S]) -> Result<(), Cancelled> {
        let fast = &mut self.transformer.fast;
        if let Some(parity) = self.parity.get_or_insert_with(|| parity_as_erasures(&self.axes, code, fast)) {
            parity.fill(&self.axes[0], &mut fast.scratch, word);
            return Ok(());
        }
        if 2 * code.size < code.length {
            self.reduce(Map::ToNewton, code, word)?;
            clear(code, word, false);
            return self.expand(Map::FromNewton, code, word);
        }
        // The others are the fewer, so evaluate them alone. Their values are zero at the message positions.
        let axes = &self.axes;
        let m = self.axes.len();
        let excess = &mut self.excess;
        let unused = |axis: usize, reach: usize| code.unused(axis, reach, |axis| axes[axis].side());
        excess.set_length(word.len());
        let arms = *self.arms.get_or_insert_with(|| Arms::cheapest(axes, code, Map::ToNewton));
        arms.run(0, &mut self.transformer, (axes, code), word, excess)?;
        for pass in 1..arms.count {
            self.arm.set_length(word.len());
            arms.run(pass, &mut self.transformer, (axes, code), word, &mut self.arm)?;
            // Where arms meet they agree, and elsewhere all but one are zero.
            excess.iter_mut().zip(self.arm.iter()).for_each(|(all, &one)| *all = one.max(*all));
        }
        clear(code, excess, true);
        for index in 0..m {
            let window = |reach| Window::square(unused(index, reach));
            self.transformer.apply(axes, index, Map::FromNewton, window, excess)?;
        }
        let field = &axes[0].field;
        let arithmetic = &axes[0].arithmetic;
        if field.characteristic != 2 {
            arithmetic.scale(excess, field.neg(1));
        }
        code.visit_ranges(&mut |range, inside| {
            if !inside {
                word[range.clone()].copy_from_slice(&excess[range]);
            }
        });
        Ok(())
    }
}

/// On one axis, the parity is also erasures to fill. That costs the same for any number of them, so it wins for many.
fn parity_as_erasures<S: Symbol>(axes: &Axes<S>, code: &Downset, fast: &mut FastMaps<S>) -> Option<Punctured<S>> {
    let [axis] = &axes[..] else { return None };
    let n = code.length;
    let k = code.size;
    let (fewer, values) = if 2 * k < n { (0..k, 0..n) } else { (k..n, k..n) };
    let by_newton = axis.route(Map::ToNewton, &Window { read: 0..n, write: fewer.clone() }, 1).1
        + axis.route(Map::FromNewton, &Window { read: fewer, write: values }, 1).1;
    (Punctured::fill_cost(axis) < by_newton).then(|| {
        let mut parity = Punctured::default();
        parity.erase(axis, fast, k..n);
        parity
    })
}

/// Zeroes the entries inside the code's exponents, or those outside.
fn clear<S: Symbol>(code: &Downset, word: &mut [S], inside: bool) {
    code.visit_ranges(&mut |range, is_inside| {
        if is_inside == inside {
            word[range].fill(S::default());
        }
    });
}
