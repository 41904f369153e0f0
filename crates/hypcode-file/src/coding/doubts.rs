//! What is known to be wrong in a group, and the guesses that this leaves about which bytes to erase.

use super::{
    layout::SECTOR,
    ranges::{Ranges, cut, difference, size, union},
    words::{DATA, PARITY},
};

/// This many bad bytes in a row are more likely one lost run than scattered damage.
const RUN: usize = 16 * SECTOR;

/// Fewer equal bytes than this do not look lost.
const BLANK: usize = 512;

/// A guess that leaves doubtful bytes in must leave this part of the checks to refute it. With none, anything decodes.
const SPARE_CHECKS: f64 = 1.0 / 16.0;

/// The bytes of a group's data or parity that may be wrong. All others are right.
#[derive(Default)]
pub(crate) struct Doubts {
    /// They could not be read.
    pub lost: Ranges,
    /// They fail a checksum.
    pub bad: Ranges,
    /// They have no checksum.
    pub unknown: Ranges,
}

impl Doubts {
    pub fn all(&self) -> Ranges {
        union(&[&self.lost, &self.bad, &self.unknown])
    }

    /// The doubtful stretches, of at most `length`, whose bytes are all the same.
    fn blank(&self, bytes: &[u8], length: usize) -> Ranges {
        let is_blank = |bytes: &[u8]| bytes.len() >= BLANK && bytes.iter().all(|&byte| byte == bytes[0]);
        let stretches = self.bad.iter().chain(&self.unknown).flat_map(|range| cut(range.clone(), length));
        stretches.filter(|range| is_blank(&bytes[range.clone()])).collect()
    }

    fn runs(&self) -> Ranges {
        union(&[&self.bad]).into_iter().filter(|run| run.len() >= RUN).collect()
    }
}

/// The sets of bytes to try as erasures, in order, leaving out the bytes of the data that are `settled`.
///
/// A bad sector may be lost, or have one flipped bit. Erasing them all is always safe, and is tried if the checks allow;
/// but scattered damage spoils nearly every sector, and then only those that look lost are erased.
pub(super) fn guesses(bytes: [&[u8]; 2], doubts: &[Doubts; 2], settled: &Ranges) -> Vec<[Ranges; 2]> {
    let [data, parity] = doubts;
    let blank = data.blank(bytes[DATA], SECTOR);
    let blank_parity = parity.blank(bytes[PARITY], BLANK);
    let in_data = [
        union(&[&data.lost, &blank, &data.bad]),
        union(&[&data.lost, &blank, &data.runs()]),
        union(&[&data.lost, &blank]),
        union(&[&data.lost]),
    ]
    .map(|set| difference(&set, settled));
    // The parity of a sparse file is blank by right, so that comes last.
    let in_parity =
        [union(&[&parity.lost]), union(&[&parity.lost, &parity.bad]), union(&[&parity.lost, &blank_parity])];

    let checks = bytes[PARITY].len();
    let erases_at_most = |guess: &[Ranges; 2], most: usize| size(&guess[DATA]) + size(&guess[PARITY]) <= most;
    let safe = [difference(&data.all(), settled), parity.all()];
    let mut guesses = Vec::from_iter(Some(safe).filter(|guess| erases_at_most(guess, checks)));
    let most = checks - (SPARE_CHECKS * checks as f64).ceil() as usize;
    for guess in in_parity.iter().flat_map(|parity| in_data.iter().map(|data| [data.clone(), parity.clone()])) {
        if erases_at_most(&guess, most) && !guesses.contains(&guess) {
            guesses.push(guess);
        }
    }
    guesses
}
