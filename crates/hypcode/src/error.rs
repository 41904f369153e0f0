//! What can be wrong with a request.

use crate::work::{
    Cancelled, Work,
    limits::{DEFAULT_BUDGET, MAX_LENGTH, MAX_MATRIX_ENTRIES, MAX_ORDER, MAX_VARIABLES},
};

/// The result of a call that checks its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Invalid input, or a request past a limit.
///
/// A word with too many errors is neither: it gets [`Status::Failed`](crate::Status::Failed).
///
/// ```
/// let error = hypcode::Code::hyperbolic(6, 4, 2).unwrap_err();
/// assert_eq!(error, hypcode::Error::NotPrimePower { q: 6 });
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No field has this many elements.
    #[error("q = {q} is not a prime power: expected 2, 3, 4, 5, 7, 8, 9, 11, ... up to {MAX_ORDER}")]
    NotPrimePower {
        /// The order asked for.
        q: usize,
    },

    /// A number lies outside its range.
    #[error("{name} = {value} is out of range: expected {min} to {max}")]
    OutOfRange {
        /// What the number is, such as `d`.
        name: &'static str,
        /// The number given.
        value: usize,
        /// The least value allowed.
        min: usize,
        /// The greatest value allowed.
        max: usize,
    },

    /// An argument is wrong in another way.
    #[error("invalid {name}: {reason}")]
    Invalid {
        /// Which argument, such as `modulus`.
        name: &'static str,
        /// What is wrong with it, and what was expected.
        reason: String,
    },

    /// The grid has more than [`MAX_LENGTH`] points or [`MAX_VARIABLES`] axes.
    #[error("the grid {shape} is too large: the limits are {MAX_LENGTH} points and {MAX_VARIABLES} variables")]
    GridTooLarge {
        /// The grid asked for, such as `256^4`.
        shape: String,
    },

    /// The matrix has more than [`MAX_MATRIX_ENTRIES`] entries.
    #[error("a {rows} by {columns} matrix is too large: the limit is {MAX_MATRIX_ENTRIES} entries")]
    MatrixTooLarge {
        /// Its height.
        rows: usize,
        /// Its width.
        columns: usize,
    },

    /// A word, a message or a list has the wrong length.
    #[error("the {name} has length {found}: expected {expected}")]
    WrongLength {
        /// What was measured, such as `word`.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length needed.
        expected: usize,
    },

    /// A symbol is not an element of the field.
    #[error("symbol {value} at position {position} is not in GF({q}): expected 0 to {}", q - 1)]
    NotInField {
        /// The symbol.
        value: usize,
        /// Where it stands.
        position: usize,
        /// The field's order.
        q: usize,
    },

    /// A codeword was needed.
    #[error("the word is not a codeword: decode it first")]
    NotACodeword,

    /// The request makes sense, but not for this code, decoder or processor.
    #[error("{what} is not available: {reason}")]
    Unsupported {
        /// What was asked for.
        what: String,
        /// Why it cannot be done, and what can.
        reason: String,
    },

    /// A decoder would do more work on one word than the budget allows.
    #[error(
        "{method} on {code} at radius {radius} needs {calls} and about {work} operations, and the budget is {budget}; within it, {instead} reaches radius {instead_radius}"
    )]
    #[non_exhaustive]
    OverBudget {
        /// The method's name.
        method: &'static str,
        /// The code's name.
        code: String,
        /// The radius asked for.
        radius: usize,
        /// Its calls as the paper counts them, such as `32^134 calls`.
        calls: String,
        /// Its estimated work.
        work: Work,
        /// The budget.
        budget: Work,
        /// Whether a larger budget would do. If not, the calls are past [`MAX_CALLS`](crate::limits::MAX_CALLS).
        runnable: bool,
        /// The name of the method that does the job within the budget, or else comes nearest.
        instead: &'static str,
        /// The radius that it reaches.
        instead_radius: usize,
    },

    /// A question about a code's weights would take more work than the budget allows.
    #[error("{what} needs about {work} operations, and the budget is {budget}")]
    #[non_exhaustive]
    TooMuchWork {
        /// What was asked for.
        what: String,
        /// Its estimated work. For a search, that is as far as was known when it stopped.
        work: Work,
        /// The budget.
        budget: Work,
    },

    /// The work was stopped through its [`Progress`](crate::Progress).
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Error {
    pub(crate) fn invalid(name: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { name, reason: reason.into() }
    }

    /// Too much work, where the budget cannot be raised. Any other error stays as it is.
    pub(crate) fn past_fixed_limit(self) -> Self {
        let Self::TooMuchWork { what, work, budget } = self else { return self };
        Self::unsupported(what, format!("it needs about {work} operations, and the limit is {budget}"))
    }

    pub(crate) fn unsupported(what: impl Into<String>, reason: impl Into<String>) -> Self {
        Self::Unsupported { what: what.into(), reason: reason.into() }
    }
}

/// The one of `all` that prints as `name`, in any letter case. `noun` is what they are.
pub(crate) fn find_named<T: Copy + std::fmt::Display>(noun: &'static str, all: &[T], name: &str) -> Result<T> {
    all.iter().copied().find(|one| one.to_string().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(T::to_string));
        let reason = match &names[..] {
            [only] => format!("{name:?} is not {only}"),
            [first, second] => format!("{name:?} is neither {first} nor {second}"),
            _ => format!("{name:?} is none of {}", names.join(", ")),
        };
        Error::invalid(noun, reason)
    })
}

pub(crate) fn check_range(name: &'static str, value: usize, min: usize, max: usize) -> Result<()> {
    if (min..=max).contains(&value) { Ok(()) } else { Err(Error::OutOfRange { name, value, min, max }) }
}

pub(crate) fn check_length(name: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::WrongLength { name, found, expected }) }
}

/// Refuses `work` that is past the budget.
pub(crate) fn check_work(what: impl FnOnce() -> String, work: Work, budget: Work) -> Result<()> {
    if work > budget { Err(Error::TooMuchWork { what: what(), work, budget }) } else { Ok(()) }
}

/// The same for work that no caller has a budget for.
pub(crate) fn check_limit(what: impl FnOnce() -> String, work: Work) -> Result<()> {
    check_work(what, work, Work::operations(DEFAULT_BUDGET)).map_err(Error::past_fixed_limit)
}

/// Checks that a batch is whole words of n symbols.
pub(crate) fn check_whole(symbols: usize, n: usize) -> Result<()> {
    match symbols.is_multiple_of(n) {
        true => Ok(()),
        false => Err(Error::invalid("batch", format!("{symbols} symbols are no whole number of words of {n}"))),
    }
}
