//! Decoding in a larger code.

use crate::{
    code::Code,
    decode::decoder::{Decoder, Decoding, Received},
    error::{Error, Result},
    work::{Progress, Work},
};

/// Decodes with the decoder of a larger code, and keeps the results that lie in the smaller one.
///
/// The radius and the work are those of the larger code's decoder.
///
/// ```
/// use hypcode::{Code, Decoder, PellikaanWu, Supercode};
///
/// let code = Code::hyperbolic(32, 257, 2)?;
/// let base = PellikaanWu::new(&code.reed_muller_around(), None)?;
/// assert_eq!(Supercode::new(&code, Box::new(base))?.radius(), 16);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct Supercode {
    pub(in crate::decode) name: &'static str,
    code: Code,
    base: Box<dyn Decoder>,
}

impl Supercode {
    /// A decoder for `code`, which must lie in the code of `base`.
    pub fn new(code: &Code, base: Box<dyn Decoder>) -> Result<Self> {
        if !code.is_subcode_of(base.code()) {
            return Err(Error::invalid("supercode", format!("{code} does not lie in {}", base.code())));
        }
        Ok(Self { name: "supercode", code: code.clone(), base })
    }
}

impl Decoder for Supercode {
    fn name(&self) -> &str {
        self.name
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.base.radius()
    }

    fn work(&self) -> Work {
        self.base.work()
    }

    fn takes_erasures(&self) -> bool {
        self.base.takes_erasures()
    }

    fn takes_confidences(&self) -> bool {
        self.base.takes_confidences()
    }

    fn guesses(&self) -> bool {
        self.base.guesses()
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        self.base.decode_with_progress(received, progress)?.within(&self.code)
    }
}
