//! Finding a cyclic Reed-Solomon code from some of its words.
//!
//! A codeword, as a polynomial, vanishes on a geometric progression. So `search` evaluates a sample at every nonzero
//! element, under each modulus that it may have (`fields`), and looks for such a run of zeros (`runs`). `evidence`
//! then decodes all the samples, and weighs how unlikely that would be for noise.

mod evidence;
mod fields;
mod runs;
mod samples;
mod search;

use samples::Samples;
use search::Search;

use crate::{
    code::{Code, STANDARDS},
    error::Result,
    stream::Basis,
    work::{Progress, limits::MAX_SAMPLES},
};

/// What [`identify`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Identification {
    /// The codes that the samples fit beyond chance, best first.
    pub fits: Vec<Fit>,
    /// Whether there is none because the samples say too little. Otherwise more of them would hardly help.
    pub too_few: bool,
    /// The samples that were weighed: the first different ones, up to [`MAX_SAMPLES`].
    /// Those that repeat a pattern are left out, since they lie in too many codes.
    pub samples: usize,
}

/// A code that the samples fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// A cyclic code of the longest sample's length.
    pub code: Code,
    /// The basis that the samples are in.
    pub basis: Basis,
    /// The name of the same code in a standard, such as `dvb`.
    pub standard: Option<String>,
    /// The samples that are codewords.
    pub clean: usize,
    /// Those that are not, but lie within the radius of one.
    pub corrected: usize,
    /// Noise gives a fit this good, in any code, with a chance below 2 to the minus this.
    pub bits: f64,
}

/// The cyclic Reed-Solomon codes that some words belong to. They may be damaged, and may be shortened differently.
///
/// It finds the field, unless `q` is given, and the modulus, the roots and the number of checks.
///
/// ```
/// use hypcode::{Code, Progress, identify};
///
/// let code: Code = "rs:q=256,n=100,k=80,fcr=7,prim=13,modulus=0x14d".parse()?;
/// let mut word = code.encode(&code.random_message(1, 0))?;
/// word[5] ^= 1;
/// assert_eq!(identify(&[word], None, &Progress::new())?.fits[0].code, code);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub fn identify<W: AsRef<[u16]>>(words: &[W], q: Option<usize>, progress: &Progress) -> Result<Identification> {
    let samples = Samples::new(words.iter().map(AsRef::as_ref), q)?;
    let mut search = Search::new(&samples, progress);
    search.run(q)?;
    let is_near = search.best_bits() >= 0.0;
    let mut fits = search.into_fits()?;
    // One check is a checksum, whatever standard has the same root.
    for fit in fits.iter_mut().filter(|fit| fit.code.distance() > 2) {
        fit.standard = STANDARDS.iter().find_map(|standard| standard.name_for(&fit.code));
    }
    let too_few = fits.is_empty() && (is_near || samples.words.len() < 2) && samples.words.len() < MAX_SAMPLES;
    Ok(Identification { fits, too_few, samples: samples.words.len() })
}
