//! Rust's errors as Python's exceptions.

use pyo3::{
    create_exception,
    exceptions::{PyFileExistsError, PyFileNotFoundError, PyOSError, PyValueError},
    prelude::*,
};

create_exception!(
    hypcode,
    BudgetError,
    PyValueError,
    "A decoder on one word, or a question about weights, would take more work than the budget allows."
);
create_exception!(
    hypcode,
    ParityError,
    PyValueError,
    "A parity file cannot be read: it is none, has a newer format or a lost manifest, or is of the other kind."
);

/// An exception, which `?` makes from the errors of both crates.
#[derive(Debug)]
pub struct Exception(PyErr);

/// A value, or the exception to raise instead.
pub type OrRaise<T> = Result<T, Exception>;

impl From<Exception> for PyErr {
    fn from(error: Exception) -> Self {
        error.0
    }
}

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<hypcode::Error> for Exception {
    fn from(error: hypcode::Error) -> Self {
        Self(match error {
            hypcode::Error::OverBudget { runnable: false, .. } => {
                BudgetError::new_err(format!("{error}. budget= raises it, but not past 2^62 calls"))
            }
            hypcode::Error::OverBudget { work, .. } => {
                BudgetError::new_err(format!("{error}. To run it anyway, pass budget={work}"))
            }
            hypcode::Error::TooMuchWork { .. } => BudgetError::new_err(format!("{error}. budget= raises it")),
            _ => PyValueError::new_err(error.to_string()),
        })
    }
}

impl From<serde_json::Error> for Exception {
    fn from(error: serde_json::Error) -> Self {
        Self(PyValueError::new_err(error.to_string()))
    }
}

impl From<hypcode_file::Error> for Exception {
    fn from(error: hypcode_file::Error) -> Self {
        use hypcode_file::Error::{
            Changed, Copied, Damaged, Exists, Grown, InTheWay, Io, Manifest, NewerFormat, NoParity, NotAFile,
            NotParity, NotProtected, OtherKind,
        };
        let message = error.to_string();
        let unreadable = error.unreadable().first().map(|failure| failure.os_error);
        Self(match error {
            // Given the number, Python picks the subclass.
            Io { path, error, .. } => {
                let number = unreadable.unwrap_or(error.raw_os_error());
                let text = error.to_string().replace(&format!(" (os error {})", number.unwrap_or(0)), "");
                PyOSError::new_err((number, text, path.into_os_string()))
            }
            Damaged(_) | Copied(_) => {
                let state = if matches!(error, Damaged(_)) { "damaged" } else { "edited" };
                PyValueError::new_err(format!(
                    "{message}, with only=\"{state}\" to keep other changes. To protect it as it is, pass accept_damage=True"
                ))
            }
            _ if error.may_be_accepted() => {
                PyValueError::new_err(format!("{message}. To protect it as it is, pass accept_damage=True"))
            }
            Grown { .. } => PyValueError::new_err(format!("{message}. Leave out backup=False, or pass output=")),
            Exists(_) | InTheWay(_) => PyFileExistsError::new_err(message),
            NoParity(_) | NotProtected { .. } => PyFileNotFoundError::new_err(message),
            NotAFile(_) | Changed(_) => PyOSError::new_err(message),
            NotParity(_) | NewerFormat { .. } | OtherKind { .. } | Manifest { .. } => ParityError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}
