//! Decoders.

use std::sync::Arc;

use hypcode::{
    Basis, BatchDecoder, CosetSearch, DecoderChoice, Misreading, Outcome, Progress, Status, Supercode, Symbol, Work,
    decode_batch,
    unstable::{FormatSearch, Framing, Shortfall, SoftFraming, is_brief},
};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::{
    batch::{Words, either_width, private_copy},
    code::NativeCode,
    error::OrRaise,
    run::{interruptible, run},
    soft::{explain, llr_format, soft_word},
};

#[pyclass(frozen, name = "Decoder", module = "hypcode._native")]
#[derive(Debug)]
pub struct NativeDecoder(pub Arc<dyn hypcode::Decoder>);

/// The fields of Python's `Found`.
#[derive(IntoPyObject)]
struct Found<'py> {
    /// The nearest ones.
    codewords: Bound<'py, PyAny>,
    /// For each word, an index into Python's list of statuses.
    statuses: Bound<'py, PyArray1<u8>>,
    /// All words' error positions, and where each word's end.
    errors: Bound<'py, PyArray1<u32>>,
    error_ends: Bound<'py, PyArray1<usize>>,
    /// The further codewords of lists, each with its word's index and its errors.
    others: Vec<(usize, Vec<u16>, Vec<usize>)>,
    /// The different causes with their explanations, and for each word an index into those.
    reasons: Vec<(Option<&'static str>, Option<String>)>,
    reason_indices: Bound<'py, PyArray1<usize>>,
    /// For each word, whether it became a codeword, and how far its list is proved whole, or −1.
    is_codeword: Bound<'py, PyArray1<bool>>,
    complete_to: Bound<'py, PyArray1<isize>>,
}

pub fn choice(radius: Option<usize>, budget: f64) -> DecoderChoice {
    DecoderChoice::new().radius(radius).budget(Work::operations(budget))
}

pub fn named_choice(
    name: Option<&str>,
    radius: Option<usize>,
    best_effort: bool,
    budget: f64,
) -> OrRaise<DecoderChoice> {
    let choice = choice(radius, budget).best_effort(best_effort);
    Ok(name.map_or(Ok(choice), |name| choice.named(name))?)
}

#[pymethods]
impl NativeDecoder {
    #[staticmethod]
    fn choose(
        py: Python<'_>,
        code: &NativeCode,
        name: Option<&str>,
        radius: Option<usize>,
        best_effort: bool,
        budget: f64,
        effort: f64,
    ) -> OrRaise<Self> {
        let choice = named_choice(name, radius, best_effort, budget)?.effort(effort);
        Ok(Self(py.detach(|| choice.build(&code.0))?.into()))
    }

    fn supercode(&self, code: &NativeCode) -> OrRaise<Self> {
        Ok(Self(Arc::new(Supercode::new(&code.0, Box::new(self.0.clone()))?)))
    }

    fn coset_search(&self, code: &NativeCode) -> OrRaise<Self> {
        Ok(Self(Arc::new(CosetSearch::new(&code.0, Box::new(self.0.clone()))?)))
    }

    /// The name, the radius, the logarithm of the work, and whether it takes erasures, confidences and soft words.
    fn parameters(&self) -> (&str, usize, f64, bool, bool, bool) {
        let decoder = &self.0;
        (
            decoder.name(),
            decoder.radius(),
            decoder.work().log10(),
            decoder.takes_erasures(),
            decoder.takes_confidences(),
            decoder.takes_soft_words(),
        )
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        words: Words<'py>,
        erased: Option<PyReadonlyArray2<'py, u8>>,
        confidences: Option<PyReadonlyArray2<'py, f64>>,
        threads: Option<usize>,
    ) -> OrRaise<Found<'py>> {
        // NumPy takes any byte for a boolean, and Rust must see 0 or 1.
        let erased = erased.as_ref().map(|mask| mask.as_slice()).transpose().map_err(PyErr::from)?;
        let erased = erased.map(|mask| Vec::from_iter(mask.iter().map(|&byte| byte != 0)));
        let confidences = confidences.map(|array| array.to_vec()).transpose().map_err(PyErr::from)?;
        let (codewords, outcomes) = either_width!(words, words => {
            let codewords = private_copy(&words)?;
            let mut writable = codewords.readwrite();
            let symbols = writable.as_slice_mut().map_err(PyErr::from)?;
            let is_brief = confidences.is_none() && is_brief(&*self.0, symbols.len() / self.0.code().length());
            let outcomes = run(py, is_brief, threads, |progress| {
                decode_batch(&*self.0, symbols, erased.as_deref(), confidences.as_deref(), progress)
            })?;
            (codewords.into_any(), outcomes)
        });
        Ok(self.found(codewords, outcomes, None))
    }

    /// The codeword, if `word` is one plain array of the code's symbols that is decoded in a moment. It explains nothing.
    fn restore<'py>(&self, word: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
        if self.0.code().field().order() <= 256 { self.restore_as::<u8>(word) } else { self.restore_as::<u16>(word) }
    }

    /// The numbers in a soft word.
    fn soft_length(&self, are_llrs: bool) -> OrRaise<usize> {
        Ok(soft_word(are_llrs, &[]).length_for(self.0.code())?)
    }

    /// Decodes a soft word in each row. The codewords come as `u16`.
    fn decode_soft<'py>(
        &self,
        py: Python<'py>,
        numbers: PyReadonlyArray2<'py, f64>,
        are_llrs: bool,
        format: (String, bool),
        threads: Option<usize>,
    ) -> OrRaise<Found<'py>> {
        let code = self.0.code();
        let n = code.length();
        let framing = Framing::new(code, Basis::Conventional, 1)?;
        let framing = SoftFraming::new(code, framing, soft_word(are_llrs, &[]), llr_format(format)?)?;
        let numbers = numbers.to_vec().map_err(PyErr::from)?;
        let mut words = vec![0_u16; numbers.len() / framing.symbol_numbers()];
        let mut search = FormatSearch::default();
        let outcomes = interruptible(py, threads, |progress| {
            framing.decode(&*self.0, &numbers, &mut words, 0, &mut search, progress)
        })?;
        let codewords = PyArray1::from_vec(py, words).reshape([outcomes.len(), n])?.into_any();
        Ok(self.found(codewords, outcomes, search.found()))
    }
}

impl NativeDecoder {
    fn restore_as<'py, S: Element + Symbol>(&self, word: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
        let mut symbols = word.cast_exact::<PyArray1<S>>().ok().filter(|_| is_brief(&*self.0, 1))?.to_vec().ok()?;
        let is_decoded = word.py().detach(|| {
            let mut decoder = BatchDecoder::new(&*self.0);
            decoder
                .decode(&mut symbols, &[], None, &Progress::new())
                .is_ok_and(|outcome| outcome.status == Status::Decoded)
        });
        is_decoded.then(|| PyArray1::from_vec(word.py(), symbols).into_any())
    }

    fn found<'py>(
        &self,
        codewords: Bound<'py, PyAny>,
        outcomes: Vec<Outcome>,
        misreading: Option<Misreading>,
    ) -> Found<'py> {
        let py = codewords.py();
        let statuses = outcomes.iter().map(|outcome| match outcome.status {
            Status::Decoded => 0,
            Status::Guessed => 1,
            Status::Incomplete => 3,
            _ => 2,
        });
        let statuses = PyArray1::from_iter(py, statuses);
        let is_codeword = PyArray1::from_iter(py, outcomes.iter().map(|outcome| outcome.is_codeword));
        let whole_to =
            |outcome: &Outcome| outcome.complete_to.map_or(-1, |radius| radius.try_into().unwrap_or(isize::MAX));
        let complete_to = PyArray1::from_iter(py, outcomes.iter().map(whole_to));
        let mut errors = Vec::with_capacity(outcomes.iter().map(|outcome| outcome.errors.len()).sum());
        let mut error_ends = Vec::new();
        let mut others = Vec::new();
        let mut kinds: Vec<Option<Shortfall>> = Vec::new();
        let mut reason_indices = Vec::new();
        for (index, outcome) in outcomes.into_iter().enumerate() {
            let kind = Shortfall::of(&outcome);
            errors.extend(outcome.errors.iter().map(|&position| position as u32));
            error_ends.push(errors.len());
            others.extend(outcome.others.into_iter().map(|other| (index, other.codeword, other.errors)));
            let known = kinds.iter().position(|&known| known == kind);
            reason_indices.push(known.unwrap_or(kinds.len()));
            kinds.extend(known.is_none().then_some(kind));
        }
        let reason = |kind: &Option<Shortfall>| {
            let cause = kind.and_then(|shortfall| shortfall.cause).map(|cause| cause.kind());
            (cause, kind.map(|shortfall| explain(shortfall, &*self.0, misreading)))
        };
        Found {
            codewords,
            statuses,
            errors: PyArray1::from_vec(py, errors),
            error_ends: PyArray1::from_vec(py, error_ends),
            others,
            reasons: kinds.iter().map(reason).collect(),
            is_codeword,
            complete_to,
            reason_indices: PyArray1::from_vec(py, reason_indices),
        }
    }
}
