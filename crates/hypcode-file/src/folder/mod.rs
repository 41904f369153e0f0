//! Protecting, verifying and repairing a folder.
//!
//! An *entry* is a name in the stored manifest, and a *place* is a name in the folder as it is now. A *file* is some
//! contents, to which hard links give several names. All three are numbers.
//!
//! Every call begins by finding out what has become of each entry:
//!
//! 1. `listing` makes the `tree` of what is there, less what is `ignored`.
//! 2. `looks` reads each file once, and `compare` holds one against its record.
//! 3. `matching` tells which place each entry has become, by their `likeness`.
//! 4. `survey` gathers that with the `findings`, the `supply` of each file, and what the `times` show.
//!
//! From there the calls part:
//!
//! - `protect` writes new parity around the `busy` files, and commits it if `weigh` allows that.
//! - `verify` tries a `recovery` in memory, and gives its `report`. Where the parity is not enough, `scavenge` looks
//!   for sectors on the `shelf` of all files.
//! - `repair` runs the `restoration` of a `plan`, and gives its `summary`. Contents go to `drafts`, moves to a `record`,
//!   and the `placer` then changes the folder, only ever through `site`.

mod busy;
mod compare;
mod drafts;
mod findings;
mod ignored;
mod likeness;
mod listing;
mod looks;
mod matching;
mod paths;
mod placer;
mod plan;
mod protect;
mod record;
mod recovery;
mod repair;
mod report;
mod restoration;
mod scavenge;
mod shelf;
mod site;
mod stored;
mod summary;
mod supply;
mod survey;
mod times;
mod tree;
mod verify;
mod weigh;

pub(crate) use protect::protect;
pub(crate) use repair::repair;
pub(crate) use stored::top_names;
pub(crate) use verify::verify;
