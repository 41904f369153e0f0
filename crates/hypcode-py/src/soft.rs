//! Soft input, as decoders and streams share it.

use hypcode::{Decoder, LlrFormat, LlrType, Misreading, SoftWord, Status, unstable::Shortfall};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::error::OrRaise;

pub fn soft_word(are_llrs: bool, numbers: &[f64]) -> SoftWord<'_> {
    if are_llrs { SoftWord::Llrs(numbers) } else { SoftWord::LogLikelihoods(numbers) }
}

pub fn llr_format((bit_order, invert): (String, bool)) -> OrRaise<LlrFormat> {
    Ok(LlrFormat::new().bit_order(bit_order.parse()?).invert(invert))
}

/// The LLRs in some bytes.
#[pyfunction]
pub fn read_llrs<'py>(py: Python<'py>, data: &[u8], llr_type: &str) -> OrRaise<Bound<'py, PyArray1<f64>>> {
    Ok(PyArray1::from_vec(py, llr_type.parse::<LlrType>()?.read(data)?))
}

/// Why a word was not decoded, and what to try.
pub fn explain(shortfall: Shortfall, decoder: &dyn Decoder, misreading: Option<Misreading>) -> String {
    let reason = shortfall.explain(decoder, "best_effort=True");
    let Some(Misreading { word, format, either_sign, .. }) = misreading.filter(|_| shortfall.status == Status::Failed)
    else {
        return reason;
    };
    let sign = match (either_sign, format.invert) {
        (true, _) => "; this code decodes under either sign, so only the data can tell if it needs invert=True",
        (false, true) => " and invert=True",
        (false, false) => " and invert=False",
    };
    format!("{reason}. Word {word} would decode with bit_order='{}'{sign}", format.bit_order)
}
