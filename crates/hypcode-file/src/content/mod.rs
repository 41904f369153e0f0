//! The contents of the protected files: finding what is left of them, and restoring them.

pub(crate) mod pairs;
mod realign;
pub(crate) mod remains;
pub(crate) mod restore;
pub(crate) mod sector;
