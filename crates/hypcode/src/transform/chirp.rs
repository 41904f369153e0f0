//! Bluestein's method: X_j = Σ a_i β^(ij), for any β and any numbers of inputs and outputs, by one product.
//!
//! With C(i) = i(i − 1)/2, ij = C(i + j) − C(i) − C(j). So the a_i β^(−C(i)), backwards, times the *chirp* β^C(i) give
//! the X_j β^C(j).

use crate::{
    kernel::{Buffer, CALL, LogTables, SCALAR, Symbol},
    poly::{Algebra, Convolver},
};

pub(super) struct Chirp<S> {
    powers: Vec<S>,
    logs: Vec<u16>,
}

impl<S: Symbol> Chirp<S> {
    /// For the β with this logarithm, and at most `length` inputs and as many outputs.
    pub fn new(field: &LogTables, log: usize, length: usize) -> Self {
        let units = field.order as u64 - 1;
        let logs: Vec<u16> = (0..2 * length as u64).map(|i| ((i * i - i) / 2 * log as u64 % units) as u16).collect();
        Self { powers: logs.iter().map(|&log| S::of(field.exp(log.into()))).collect(), logs }
    }

    pub fn cost(algebra: &Algebra<S>, inputs: usize, outputs: usize) -> f32 {
        CALL + SCALAR * (inputs + outputs) as f32 + Convolver::middle_cost(algebra, inputs, outputs)
    }

    /// From the first `inputs` entries of a line, at least one, to its first `outputs`.
    pub fn apply(
        &self,
        algebra: &Algebra<S>,
        line: &mut [S],
        (inputs, outputs): (usize, usize),
        spare: &mut Buffer<S>,
        convolver: &mut Convolver<S>,
    ) {
        let field = &*algebra.field;
        let units = algebra.field.order - 1;
        let unchirp = |symbols: &mut [S]| {
            for (symbol, &log) in symbols.iter_mut().zip(&self.logs) {
                *symbol = S::of(field.exp(field.log(symbol.get()) + units - usize::from(log)));
            }
        };
        spare.assign(&line[..inputs]);
        unchirp(spare);
        spare.reverse();
        let out = &mut line[..outputs];
        out.fill(S::default());
        convolver.add_product(algebra, out, inputs - 1, spare, &self.powers[..inputs + outputs - 1]);
        unchirp(out);
    }
}
