//! Letting the same people at a new file as at an old one, and no others.
//!
//! A draft starts out private. A step that the system refuses leaves it narrower than its model, and gives a warning:
//! finished work is worth more than its permissions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub(crate) use system::{copy, give, give_path, make_private, mode, narrowed};

/// The mode of a file that its owner alone may read and write.
pub(crate) const PRIVATE: u16 = 0o600;

/// The bits of a mode that run a program as its owner or its group.
pub(crate) const SET_ID: u16 = 0o6000;

pub(crate) fn is_read_only(mode: u16) -> bool {
    mode & 0o222 == 0
}

/// How much of its model a new file takes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    /// It stands for the model: owner, permissions, access control list and extended attributes.
    Whole,
    /// It is the model's parity, and reveals its contents: who may read and write it. If it replaces other parity,
    /// it also has no right that that lacked.
    Parity,
    /// It is a copy outside the model's folder, which may be what kept others out: the owner alone.
    Private,
}
