//! Bytes under a cyclic code, and finding that code.

use hypcode::{DecoderChoice, Misreading, Outcome, Progress, Status, unstable::Shortfall};
use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::{exceptions::PyValueError, prelude::*, types::PyBytes};

use crate::{
    code::NativeCode,
    decoder::named_choice,
    error::OrRaise,
    run::{interruptible, run},
    soft::{explain, llr_format, soft_word},
};

#[pyclass(frozen, name = "Stream", module = "hypcode._native")]
#[derive(Debug)]
pub struct NativeStream {
    stream: hypcode::Stream,
    code: hypcode::Code,
}

/// Evaluates `$work` on the symbols in some bytes, and gives the symbols that it returns as bytes.
///
/// As under `--raw`, a symbol is one byte, or two, little-endian, when q > 256.
macro_rules! on_symbols {
    ($py:expr, $code:expr, $bytes:expr, $symbols:pat => $work:expr) => {
        if $code.field().order() <= 256 {
            let $symbols = $bytes.to_vec();
            PyBytes::new($py, &$work)
        } else {
            let $symbols = pairs($bytes)?;
            PyBytes::new($py, &Vec::from_iter($work.into_iter().flat_map(u16::to_le_bytes)))
        }
    };
}

fn pairs(bytes: &[u8]) -> OrRaise<Vec<u16>> {
    let (pairs, []) = bytes.as_chunks() else {
        let reason = format!("there are {} bytes, and past q = 256 a symbol takes two", bytes.len());
        return Err(PyValueError::new_err(reason).into());
    };
    Ok(pairs.iter().copied().map(u16::from_le_bytes).collect())
}

/// Each word's status, and why the first that failed did.
type Summary = (Vec<String>, Option<String>);

#[pymethods]
impl NativeStream {
    #[staticmethod]
    fn framed(code: &NativeCode, basis: &str, interleave: usize, randomizer: Option<&str>) -> OrRaise<Self> {
        let stream = hypcode::Stream::framed(&code.0, basis.parse()?, interleave)?;
        Ok(Self { stream: stream.with_randomizer(randomizer.map(str::parse).transpose()?)?, code: code.0.clone() })
    }

    #[staticmethod]
    fn packed(code: &NativeCode) -> OrRaise<Self> {
        Ok(Self { stream: hypcode::Stream::packed(&code.0)?, code: code.0.clone() })
    }

    fn encode<'py>(&self, py: Python<'py>, data: &[u8]) -> OrRaise<Bound<'py, PyBytes>> {
        Ok(on_symbols!(py, self.code, data, data => py.detach(|| self.stream.encode(&data))?))
    }

    fn message<'py>(&self, py: Python<'py>, sent: &[u8]) -> OrRaise<Bound<'py, PyBytes>> {
        Ok(on_symbols!(py, self.code, sent, sent => self.stream.message(&sent)?))
    }

    /// The corrected stream or its data, if it is short and the default decoder takes every word. It explains nothing.
    fn restore<'py>(&self, py: Python<'py>, received: &[u8], as_data: bool) -> OrRaise<Option<Bound<'py, PyBytes>>> {
        let symbol_bytes = if self.code.field().order() <= 256 { 1 } else { 2 };
        if !self.stream.is_brief(received.len() / symbol_bytes) {
            return Ok(None);
        }
        Ok(Some(on_symbols!(py, self.code, received, mut symbols => {
            let outcomes = py.detach(|| self.stream.decode(DecoderChoice::new(), &mut symbols, &[], &Progress::new()))?;
            if outcomes.iter().any(|outcome| outcome.status != Status::Decoded) {
                return Ok(None);
            }
            if as_data { self.stream.message(&symbols)? } else { symbols }
        })))
    }

    /// The corrected stream, and what became of its words.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        received: &[u8],
        erasures: Vec<usize>,
        choice: (Option<String>, Option<usize>, bool, f64),
        threads: Option<usize>,
    ) -> OrRaise<(Bound<'py, PyBytes>, Summary)> {
        let choice = named_choice(choice.0.as_deref(), choice.1, choice.2, choice.3)?;
        let outcomes;
        let corrected = on_symbols!(py, self.code, received, mut symbols => {
            let length = symbols.len();
            let decode = |progress: &Progress| self.stream.decode(choice, &mut symbols, &erasures, progress);
            outcomes = run(py, choice == DecoderChoice::new() && self.stream.is_brief(length), threads, decode)?;
            symbols
        });
        Ok((corrected, self.summary(choice, &outcomes, None)?))
    }

    /// The same for soft symbols, and for each word the positions of its errors.
    fn decode_soft<'py>(
        &self,
        numbers: PyReadonlyArray1<'py, f64>,
        are_llrs: bool,
        format: (String, bool),
        effort: f64,
        threads: Option<usize>,
    ) -> OrRaise<(Bound<'py, PyBytes>, Summary, Vec<Vec<usize>>)> {
        let py = numbers.py();
        let numbers = numbers.to_vec().map_err(PyErr::from)?;
        let format = llr_format(format)?;
        let choice = DecoderChoice::new().soft(true).effort(effort);
        let soft = soft_word(are_llrs, &numbers);
        let found = interruptible(py, threads, |progress| self.stream.decode_soft(choice, soft, format, progress))?;
        let bytes = match self.code.field().order() {
            ..=256 => Vec::from_iter(found.codewords.iter().map(|&symbol: &u16| symbol as u8)),
            _ => Vec::from_iter(found.codewords.iter().flat_map(|symbol| symbol.to_le_bytes())),
        };
        let summary = self.summary(choice, &found.outcomes, found.misreading)?;
        Ok((PyBytes::new(py, &bytes), summary, found.outcomes.into_iter().map(|outcome| outcome.errors).collect()))
    }
}

impl NativeStream {
    fn summary(&self, choice: DecoderChoice, outcomes: &[Outcome], misreading: Option<Misreading>) -> OrRaise<Summary> {
        let failure = outcomes.iter().filter_map(Shortfall::of).find(|shortfall| shortfall.status != Status::Guessed);
        let why = |failure| choice.build(&self.code).map(|decoder| explain(failure, &*decoder, misreading));
        let statuses = outcomes.iter().map(|outcome| outcome.status.to_string()).collect();
        Ok((statuses, failure.map(why).transpose()?))
    }
}

/// The fields of Python's `Fit`.
type FitFields = (NativeCode, String, Option<String>, usize, usize, f64);

/// The fields of Python's `Identification`.
#[pyfunction]
pub fn identify(py: Python<'_>, words: Vec<Vec<u16>>, q: Option<usize>) -> OrRaise<(Vec<FitFields>, bool, usize)> {
    let found = interruptible(py, None, |progress| hypcode::identify(&words, q, progress))?;
    let fit = |fit: hypcode::Fit| {
        (NativeCode(fit.code), fit.basis.to_string(), fit.standard, fit.clean, fit.corrected, fit.bits)
    };
    Ok((found.fits.into_iter().map(fit).collect(), found.too_few, found.samples))
}
