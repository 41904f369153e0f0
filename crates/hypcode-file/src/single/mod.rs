//! Protecting, verifying and repairing a single file.

mod protect;
mod recovery;
mod repair;
mod survey;

pub(crate) use protect::protect;
pub(crate) use recovery::verify;
pub(crate) use repair::repair;
