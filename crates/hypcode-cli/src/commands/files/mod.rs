//! `hypcode protect`, `verify` and `repair`.

mod list;
pub mod protect;
pub mod repair;
mod report;
pub mod verify;
