//! Decoders. Each module uses only those above it.
//!
//! | Module | Holds |
//! |---|---|
//! | `cause`, `erasures`, `soft_word`, `decoder` | What every decoder takes, promises and returns |
//! | `batch` | Many words in place, with any decoder |
//! | `in_parent` | A subcode, or a code in other variables, through a decoder of its parent |
//! | `information_sets` | Whole lists at any radius, for a short code |
//! | `line` | One Reed-Solomon word: unique decoding, lists, and lists by score |
//! | `multistage` | Half the distance |
//! | `johnson` | Whole lists, to the Johnson radius |
//! | `paper` | The decoders of "On decoding hyperbolic codes" |
//! | `methods` | Those three as named methods, and their plans |
//! | `guess` | Past every guarantee: the passes, best effort, and the soft decoder |
//! | `select` | The choice among them all |

pub(crate) mod batch;
pub(crate) mod cause;
pub(crate) mod decoder;
pub(crate) mod erasures;
pub(crate) mod guess;
pub(crate) mod in_parent;
pub(crate) mod information_sets;
pub(crate) mod johnson;
pub(crate) mod line;
pub(crate) mod methods;
pub(crate) mod multistage;
pub(crate) mod paper;
pub(crate) mod select;
pub(crate) mod soft_word;
