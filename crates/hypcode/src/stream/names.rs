//! Reading the name of a setting.

use std::fmt::Display;

use crate::error::{Error, Result};

/// The one of `all` that prints as `name`, in any letter case. `noun` is what they are.
pub(super) fn find_named<T: Copy + Display>(noun: &'static str, all: &[T], name: &str) -> Result<T> {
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
