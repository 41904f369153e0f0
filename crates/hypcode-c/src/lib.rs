//! hypcode for C and C++. `include/hypcode.h` is generated from this crate, and docs/c.md is its manual.
//!
//! | Module | Holds |
//! |---|---|
//! | `border` | From pointers to slices, and from errors and panics to a status |
//! | `codec` | A code with its decoders and its working memory, in safe Rust |
//! | `functions` | What C calls |
//! | `libfec` | The same two layers for libfec's functions |

#[expect(unsafe_code)]
mod border;
mod codec;
#[expect(unsafe_code)]
mod functions;
#[cfg(feature = "libfec")]
mod libfec;
