//! The compiled part of the Python package. The package's own modules check the arguments and document them.

mod batch;
mod code;
mod decoder;
mod design;
mod error;
mod files;
mod run;
mod simulate;
mod soft;
mod stream;
mod weights;

use pyo3::prelude::*;

// The GIL is what keeps an array still while it is copied.
#[pymodule(gil_used = true)]
mod _native {
    use numpy::{PyArray1, PyArrayMethods};
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        code::{NativeCode, best_codes, kernels},
        decoder::NativeDecoder,
        design::{design, predict},
        error::{BudgetError, ParityError},
        files::{protect, repair, verify},
        simulate::{channels, count_named_decoders, llrs, merge, named_decoder, plot_error_rates, simulate, transmit},
        soft::read_llrs,
        stream::{NativeStream, identify},
        weights::{css, minimum_distance, weight_distribution, weight_distribution_work, weight_hierarchy},
    };

    /// NumPy's interface is loaded at its first use, by Python code. A pending Ctrl-C would turn that into a panic.
    #[pymodule_init]
    fn load_numpy(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.py().import("numpy")?;
        PyArray1::<u8>::from_vec(module.py(), Vec::new()).try_readonly()?;
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_CODE_FILE: u64 = hypcode::limits::MAX_CODE_FILE;
    #[pymodule_export]
    const MAX_VARIABLES: usize = hypcode::limits::MAX_VARIABLES;
    #[pymodule_export]
    const DEFAULT_BUDGET: f64 = hypcode::limits::DEFAULT_BUDGET;
    #[pymodule_export]
    const LATEST_FORMAT: u16 = hypcode_file::limits::LATEST_FORMAT;
}
