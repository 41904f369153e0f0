//! NumPy arrays with a word in each row, and work on all rows.
//!
//! Once the GIL is released, another thread may write to the caller's arrays. So the work only ever sees copies.

use hypcode::{Symbol, unstable::watch};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::{error::OrRaise, run::run};

/// One group of rows that are no longer than this takes only a moment.
const BRIEF_LENGTH: usize = 1024;

/// A contiguous array in the type that the field's symbols have in Python.
#[derive(FromPyObject)]
pub enum Words<'py> {
    Bytes(PyReadonlyArray2<'py, u8>),
    Wide(PyReadonlyArray2<'py, u16>),
}

/// Evaluates one expression on whichever type is there.
macro_rules! either_width {
    ($words:expr, $array:ident => $body:expr) => {
        match $words {
            $crate::batch::Words::Bytes($array) => $body,
            $crate::batch::Words::Wide($array) => $body,
        }
    };
}
pub(crate) use either_width;

/// A new array with the same words, which no Python code can reach yet.
pub fn private_copy<'py, S: Element + Symbol>(words: &PyReadonlyArray2<'py, S>) -> OrRaise<Bound<'py, PyArray2<S>>> {
    Ok(PyArray1::from_slice(words.py(), words.as_slice().map_err(PyErr::from)?).reshape(words.dims())?)
}

/// Rows in, and as many rows out. `index` is that of the first.
pub struct Row<'a, S> {
    pub index: usize,
    pub input: &'a [S],
    pub output: &'a mut [S],
}

/// Runs `work` on every row, on all threads and without the GIL, into a new array of rows of `width`.
///
/// Each thread's `work` has a state of its own from `make`.
pub fn map_rows<'py, S: Element + Symbol, T, V: Send>(
    input: &PyReadonlyArray2<'py, S>,
    width: usize,
    threads: Option<usize>,
    make: impl Fn() -> hypcode::Result<T> + Sync,
    work: impl Fn(&mut T, Row<S>) -> hypcode::Result<V> + Sync,
) -> OrRaise<(Bound<'py, PyAny>, Vec<V>)> {
    map_groups(input, 1, width, threads, make, work)
}

/// The same with up to `group` rows at a time, back to back.
pub fn map_groups<'py, S: Element + Symbol, T, V: Send>(
    input: &PyReadonlyArray2<'py, S>,
    group: usize,
    width: usize,
    threads: Option<usize>,
    make: impl Fn() -> hypcode::Result<T> + Sync,
    work: impl Fn(&mut T, Row<S>) -> hypcode::Result<V> + Sync,
) -> OrRaise<(Bound<'py, PyAny>, Vec<V>)> {
    let py = input.py();
    let height = input.shape()[0];
    let length = input.shape()[1];
    // The copy comes first, because NumPy releases the GIL while it allocates zeros.
    let input = private_copy(input)?.readonly();
    let input = input.as_slice().map_err(PyErr::from)?;
    let array = PyArray2::<S>::zeros(py, [height, width], false);
    let mut writable = array.readwrite();
    let mut rest = writable.as_slice_mut().map_err(PyErr::from)?;
    let cut = |index: usize| {
        let count = group.min(height - index);
        let output = rest.split_off_mut(..count * width).unwrap_or_default();
        Row { index, input: &input[index * length..][..count * length], output }
    };
    let rows: Vec<Row<S>> = (0..height).step_by(group).map(cut).collect();

    let is_brief = rows.len() <= 1 && length.max(width) <= BRIEF_LENGTH;
    let values = run(py, is_brief, threads, |progress| {
        let run = |state: &mut hypcode::Result<T>, row: Row<S>| match state {
            _ if progress.is_cancelled() => Err(hypcode::Error::Cancelled),
            Ok(state) => watch(progress, length.max(width), || work(state, row)),
            Err(error) => Err(error.clone()),
        };
        if is_brief {
            return rows.into_iter().map(|row| run(&mut make(), row)).collect();
        }
        rows.into_par_iter().map_init(&make, run).collect::<hypcode::Result<Vec<V>>>()
    })?;
    drop(writable);
    Ok((array.into_any(), values))
}
