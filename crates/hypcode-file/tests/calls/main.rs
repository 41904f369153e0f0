//! Protect, verify and repair, called on real files and folders.

mod archive;
mod files;
mod folders;
mod safety;
