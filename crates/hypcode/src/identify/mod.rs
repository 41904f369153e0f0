//! Finding a cyclic Reed-Solomon code, or a binary BCH code, from some of its words.
//!
//! A codeword, as a polynomial, vanishes on a geometric progression: a *run* of roots. A word of bits does so in a
//! larger field, where it is searched like any other.
//!
//! ```text
//! identify(words):
//!     keep the words that say something                                        (samples)
//!     for each sample, field and modulus, the likeliest first:                 (tracks, fields)
//!         evaluate the sample at every nonzero element, and look for a run     (search, runs)
//!         decode all samples, and weigh how unlikely that would be for noise   (evidence)
//!         keep the best run near it, and stop if that leaves no doubt          (shortlist)
//!     name the codes that fit beyond chance                                    (fit)
//! ```

mod evidence;
mod fields;
mod fit;
mod runs;
mod samples;
mod search;
mod shortlist;
mod tracks;

pub use fit::Fit;
use samples::Samples;

use crate::{
    code::STANDARDS,
    error::Result,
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

/// The cyclic Reed-Solomon codes that some words belong to. They may be damaged, and may be shortened differently.
///
/// It finds the field, unless `q` is given, and the modulus, the roots and the number of checks. If every symbol is 0 or
/// 1, it finds binary BCH codes. `q` is then 2, or the order of the field of their roots.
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
    identify_slices(&Vec::from_iter(words.iter().map(AsRef::as_ref)), q, progress)
}

/// Not generic, so that it is compiled once.
fn identify_slices(words: &[&[u16]], q: Option<usize>, progress: &Progress) -> Result<Identification> {
    let q = q.filter(|&q| q != 2 || words.iter().flat_map(|word| *word).any(|&symbol| symbol > 1));
    let samples = Samples::new(words, q)?;
    let shortlist = search::search(&samples, q, progress)?;
    let is_near = shortlist.has_prospect();
    let mut fits = shortlist.into_fits()?;
    // One check is a checksum, whatever standard has the same root.
    for fit in fits.iter_mut().filter(|fit| fit.code.distance() > 2) {
        fit.standard = STANDARDS.iter().find_map(|standard| standard.name_for(&fit.code));
    }
    let count = samples.words.len();
    let more_may_help = (is_near || count < 2) && count < MAX_SAMPLES;
    Ok(Identification { too_few: fits.is_empty() && more_may_help, fits, samples: count })
}
