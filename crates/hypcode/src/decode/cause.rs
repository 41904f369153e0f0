//! Why a word was not decoded.

use std::fmt;

/// What kept a word from decoding, where that is more than too many errors.
///
/// δ is the distance that the decoder works to.
///
/// ```
/// use hypcode::{Cause, Code, Decoder, Multistage, Received};
///
/// let decoder = Multistage::new(&Code::reed_solomon(5, 1)?);
/// let decoding = decoder.decode(Received::new(&[0, 0, 0, 0, 4]).with_erasures(&[0, 1, 2, 3]))?;
/// assert!(matches!(decoding.cause, Some(Cause::TooManyErasures { distance: 4, .. })));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// There are δ erasures or more. Any number of codewords may fit the rest.
    #[non_exhaustive]
    TooManyErasures {
        /// δ.
        distance: usize,
    },
    /// Several codewords agree with the word outside its erasures. Only best effort finds that out.
    #[non_exhaustive]
    SeveralCodewords {
        /// There are q to this power.
        dimension: usize,
    },
    /// The e erasures leave room for fewer errors than the radius, and no codeword has 2t + e < δ.
    #[non_exhaustive]
    ErrorsAndErasures {
        /// δ.
        distance: usize,
    },
    /// The erasures leave a list decoder a smaller radius, and no codeword is within that.
    #[non_exhaustive]
    SmallerRadius {
        /// The radius on the positions that are left.
        radius: usize,
    },
    /// Σ (1 − w) over the confidences reaches δ, so not even a codeword would decode.
    #[non_exhaustive]
    TooLittleConfidence {
        /// δ.
        distance: usize,
    },
    /// No codeword costs less than δ/2 under the confidences.
    #[non_exhaustive]
    TooCostly {
        /// δ.
        distance: usize,
    },
    /// Every codeword contradicts a certainty in the soft word.
    Impossible,
    /// Taken as true likelihoods, the soft word leaves more open than the code's checks can settle.
    TooNoisy,
    /// The soft decoder used up its work before it found a likely codeword.
    OutOfWork,
}

impl Cause {
    /// The cause of a failure on a word with so many distinct erasures, for a decoder that needs 2t + e < δ.
    pub(super) fn of_erasures(erasures: usize, radius: usize, distance: usize) -> Option<Self> {
        if erasures >= distance {
            Some(Self::TooManyErasures { distance })
        } else {
            (2 * radius + erasures >= distance).then_some(Self::ErrorsAndErasures { distance })
        }
    }

    /// A name for scripts: `too-many-erasures`, `several-codewords`, `errors-and-erasures`, `too-little-confidence`,
    /// `too-costly`, `impossible`, `too-noisy` or `out-of-work`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::TooManyErasures { .. } => "too-many-erasures",
            Self::SeveralCodewords { .. } => "several-codewords",
            Self::ErrorsAndErasures { .. } | Self::SmallerRadius { .. } => "errors-and-erasures",
            Self::TooLittleConfidence { .. } => "too-little-confidence",
            Self::TooCostly { .. } => "too-costly",
            Self::Impossible => "impossible",
            Self::TooNoisy => "too-noisy",
            Self::OutOfWork => "out-of-work",
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooManyErasures { distance } => {
                write!(f, "there are too many erasures: the distance of {distance} allows {}", distance - 1)
            }
            Self::SeveralCodewords { dimension } => {
                write!(f, "several codewords fit: the erasures leave q^{dimension} that agree with all other symbols")
            }
            Self::ErrorsAndErasures { distance } => write!(
                f,
                "the erasures leave too little room for the errors: no codeword has 2·errors + erasures below the distance of {distance}"
            ),
            Self::SmallerRadius { radius } => {
                write!(f, "no codeword is within the radius of {radius} that the erasures leave")
            }
            Self::TooLittleConfidence { distance } => {
                write!(f, "there is too little confidence: the sum of 1 − w must be below the distance of {distance}")
            }
            Self::TooCostly { distance } => {
                write!(f, "no codeword costs less than half the distance of {distance} under these confidences")
            }
            Self::Impossible => f.write_str("every codeword contradicts an infinite value, which states a certainty"),
            Self::TooNoisy => f.write_str(
                "no likely codeword was found, and if the values are true likelihoods, the word is too noisy for this code",
            ),
            Self::OutOfWork => f.write_str("no likely codeword was found within the work allowed"),
        }
    }
}
