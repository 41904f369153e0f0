//! One field's arithmetic, with what it costs and with the tables that its transforms share.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::additive::AdditiveFft;
use crate::kernel::{Arithmetic, Buffer, Costs, LogTables, Symbol};

/// The tables are built on first use.
pub(crate) struct Algebra<S> {
    pub field: Arc<LogTables>,
    pub arithmetic: Arc<dyn Arithmetic<S>>,
    pub costs: Costs,
    additive: OnceLock<AdditiveFft<S>>,
    planner: Mutex<Option<RealFftPlanner<f64>>>,
}

impl<S: Symbol> Algebra<S> {
    pub fn new(field: &Arc<LogTables>, arithmetic: &Arc<dyn Arithmetic<S>>) -> Self {
        Self {
            field: field.clone(),
            arithmetic: arithmetic.clone(),
            costs: arithmetic.costs(),
            additive: OnceLock::new(),
            planner: Mutex::default(),
        }
    }

    pub fn is_binary(&self) -> bool {
        self.field.characteristic == 2
    }

    /// The FFT of a field of characteristic 2.
    pub(crate) fn additive(&self) -> &AdditiveFft<S> {
        self.additive.get_or_init(|| AdditiveFft::new(&self.field, &self.arithmetic))
    }

    /// In characteristic 2, from a tile of coefficients to a row of `values` for each element, in order.
    pub fn evaluate_everywhere(&self, coefficients: &[S], values: &mut [S], width: usize, spare: &mut Buffer<S>) {
        let terms = coefficients.len() / width;
        values[..coefficients.len()].copy_from_slice(coefficients);
        // The FFT reads no more than the least block that holds them.
        values[coefficients.len()..terms.next_power_of_two() * width].fill(S::default());
        self.additive().evaluate(values, width, terms, spare);
    }

    /// About the cycles for one column of that; infinite in odd characteristic.
    pub fn everywhere_cost(&self, terms: usize, width: usize) -> f32 {
        if self.is_binary() {
            AdditiveFft::<S>::cost(&self.costs, self.field.order, terms, width)
        } else {
            f32::INFINITY
        }
    }

    /// The FFT of so many real numbers, and its inverse.
    pub(super) fn real_fft(&self, size: usize) -> (Arc<dyn RealToComplex<f64>>, Arc<dyn ComplexToReal<f64>>) {
        let mut planner = self.planner.lock().unwrap_or_else(PoisonError::into_inner);
        let planner = planner.get_or_insert_with(RealFftPlanner::new);
        (planner.plan_fft_forward(size), planner.plan_fft_inverse(size))
    }
}
