//! Decoders. Each module uses only those above it.
//!
//! | Module | Holds |
//! |---|---|
//! | `cause`, `soft_word`, `decoder` | What every decoder takes, promises and returns |
//! | `reed_solomon` | One line: unique decoding, lists and soft lists |
//! | `batch` | Many words in place, with any decoder |
//! | `multistage` | Half the distance |
//! | `johnson` | Whole lists, to the Johnson radius |
//! | `best_effort` | The passes that go past every guarantee |
//! | `soft` | The likeliest codeword |
//! | `paper` | The decoders of "On decoding hyperbolic codes" |
//! | `select` | Methods by name, their plans, the choice among them, and best effort, which tries them all |

pub(crate) mod batch;
pub(crate) mod best_effort;
pub(crate) mod cause;
pub(crate) mod decoder;
pub(crate) mod johnson;
pub(crate) mod multistage;
pub(crate) mod paper;
mod reed_solomon;
pub(crate) mod select;
pub(crate) mod soft;
pub(crate) mod soft_word;
