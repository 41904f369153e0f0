//! The Reed-Solomon functions of Phil Karn's libfec, as Debian's version 1.0-26 answers them.

#[expect(unsafe_code)]
mod functions;
mod rs;
