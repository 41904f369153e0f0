//! The bytes of a parity file, as docs/file-format.md specifies them.

pub(crate) mod blocks;
mod copies;
pub(crate) mod header;
pub(crate) mod manifest;
mod paged;
mod pages;
pub(crate) mod parity;
mod payload;
mod plain;
pub(crate) mod writer;
