//! Protecting, verifying and repairing a folder.
//!
//! 1. `tree` lists what is there, less what is `ignored`, and `looks` reads each file once.
//! 2. `matching` tells which file is which, by their `likeness`, and `survey` what has become of each.
//! 3. `protect` judges that, and writes new parity around the `busy` files.
//! 4. `recovery` gets contents back, with the sectors that `scavenge` finds in other files.
//! 5. `plan` chooses what to restore and where, and `repair` does it, only ever through `site` and after its `record`.

mod busy;
mod compare;
mod ignored;
mod likeness;
mod looks;
mod matching;
mod paths;
mod plan;
mod protect;
mod record;
mod recovery;
mod repair;
mod scavenge;
mod site;
mod stored;
mod survey;
mod tree;
mod work;

pub(crate) use protect::protect;
pub(crate) use recovery::verify;
pub(crate) use repair::repair;
pub(crate) use stored::top_names;
