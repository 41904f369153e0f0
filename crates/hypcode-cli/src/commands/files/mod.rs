//! `hypcode protect`, `verify` and `repair`.

mod list;
mod protect;
mod repair;
mod report;
mod verify;

pub use protect::Protect;
pub use repair::Repair;
pub use verify::Verify;
