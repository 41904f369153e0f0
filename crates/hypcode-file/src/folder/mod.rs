//! Protecting, verifying and repairing a folder.
//!
//! `tree` lists what is there, `survey` holds that against the manifest, and `renames` finds what has moved. `recovery`
//! gets the contents back, and `repair` puts them in place, only ever through `site`.

mod compare;
mod paths;
mod protect;
mod recovery;
mod renames;
mod repair;
mod site;
mod stored;
mod survey;
mod tree;

pub(crate) use protect::protect;
pub(crate) use recovery::verify;
pub(crate) use repair::repair;
