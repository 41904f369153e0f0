//! Reading from a disk that may fail, and writing to it so that nothing is lost.

pub(crate) mod access;
pub(crate) mod backup;
pub(crate) mod draft;
pub(crate) mod names;
pub(crate) mod source;
pub(crate) mod timestamp;
