//! Correcting the words of one group, in memory.

use std::ops::Range;

use hypcode::{Code, Corrector, Field, Multistage, Progress};
use rayon::prelude::*;

use crate::{
    error::{Result, check_cancelled},
    interleave::{bands, gather, positions},
    layout::SECTOR,
    sector::{Sector, merged},
};

/// This many bad sectors in a row are more likely one lost run than scattered damage.
const RUN_SECTORS: usize = 16;

/// The bands corrected before their changes are written back, which bounds the memory that those take.
const WAVE: usize = 16;

/// Ranges of bytes in a group's data, and in its parity.
pub(crate) type Ranges = [Vec<Range<usize>>; 2];

/// A group as it was read.
pub(crate) struct Damaged<'a> {
    /// Padded with zeros to whole words.
    pub data: &'a mut [u8],
    pub parity: &'a [u8],
    /// The state of each sector of the data.
    pub sectors: Vec<Sector>,
    /// What could not be read.
    pub lost: Ranges,
}

impl Damaged<'_> {
    /// Corrects every word that can be, and returns the number of bytes changed.
    pub fn mend(&mut self, code: &Code, progress: &Progress) -> Result<u64> {
        let (k, positions) = (code.dimension(), positions(code));
        let (words, guesses) = (self.data.len() / k, self.guesses());
        let mut changed = 0;
        for wave in bands(words).chunks(WAVE) {
            let mend = |mender: &mut Mender, band: &Range<usize>| {
                check_cancelled(progress)?;
                progress.advance((band.len() * k) as u64);
                mender.mend(self, &guesses, band)
            };
            let patches: Vec<_> =
                wave.par_iter().map_init(|| Mender::new(code, &positions), mend).collect::<Result<_>>()?;
            for (offset, byte) in patches.into_iter().flatten() {
                self.data[offset as usize] = byte;
                changed += 1;
            }
        }
        Ok(changed)
    }

    /// The sets of bytes to try as erasures, in order.
    ///
    /// A bad sector may be lost, or have one flipped bit. Erasing them all is always safe, and is tried if the checks
    /// allow; but scattered damage spoils nearly every sector, and then only those that look lost are erased.
    fn guesses(&self) -> Vec<Ranges> {
        let sector = |index: usize| index * SECTOR..self.data.len().min((index + 1) * SECTOR);
        let is_blank = |bytes: &[u8]| bytes.iter().all(|&byte| byte == bytes[0]);
        let bad = merged((0..self.sectors.len()).filter(|&index| self.sectors[index] == Sector::Bad).map(sector));
        let runs: Vec<_> = bad.iter().filter(|run| run.len() >= RUN_SECTORS * SECTOR).cloned().collect();
        let blank: Vec<_> = (0..self.sectors.len())
            .filter(|&index| self.sectors[index] != Sector::Good && is_blank(&self.data[sector(index)]))
            .map(sector)
            .collect();
        let blank_parity: Vec<_> = self
            .parity
            .chunks_exact(512)
            .zip((0..).step_by(512))
            .filter(|(bytes, _)| is_blank(bytes))
            .map(|(_, start)| start..start + 512)
            .collect();

        let union = |parts: &[&[Range<usize>]]| {
            let mut all = parts.concat();
            all.sort_unstable_by_key(|range| range.start);
            merged(all)
        };
        let [lost, lost_parity] = &self.lost;
        let data =
            [union(&[lost, &blank, &bad]), union(&[lost, &blank, &runs]), union(&[lost, &blank]), union(&[lost])];
        // The parity of a sparse file is blank by right, and with all of it erased anything decodes. So that comes last.
        let parity = [union(&[lost_parity]), union(&[lost_parity, &blank_parity])];
        let mut guesses: Vec<Ranges> = Vec::new();
        for guess in parity.iter().flat_map(|parity| data.iter().map(|data| [data.clone(), parity.clone()])) {
            if guess.iter().flatten().map(Range::len).sum::<usize>() <= self.parity.len() && !guesses.contains(&guess) {
                guesses.push(guess);
            }
        }
        guesses
    }
}

/// One thread's working memory.
struct Mender<'a> {
    field: &'a Field,
    corrector: Corrector,
    /// The ranges of a word's message and parity, and the same position by position.
    ranges: &'a Ranges,
    positions: [Vec<usize>; 2],
    /// The messages and the parities of a band.
    symbols: [Vec<u8>; 2],
    word: Vec<u8>,
    erasures: Vec<usize>,
}

impl<'a> Mender<'a> {
    fn new(code: &'a Code, ranges: &'a Ranges) -> Self {
        Self {
            field: code.field(),
            corrector: Multistage::new(code).corrector(),
            ranges,
            positions: ranges.clone().map(|ranges| ranges.into_iter().flatten().collect()),
            symbols: Default::default(),
            word: vec![0; code.length()],
            erasures: Vec::new(),
        }
    }

    /// The offsets in the data that a band's words change, with their new bytes.
    fn mend(&mut self, group: &Damaged, guesses: &[Ranges], band: &Range<usize>) -> Result<Vec<(u32, u8)>> {
        let words = group.data.len() / self.positions[0].len();
        gather(self.field, &mut self.symbols[0], group.data, words, band);
        gather(self.field, &mut self.symbols[1], group.parity, words, band);
        let mut patches = Vec::new();
        for (slot, word) in band.clone().enumerate() {
            for guess in guesses {
                self.load(slot, guess, word, words);
                if self.corrector.guess(&mut self.word, &self.erasures)?.is_none() {
                    continue;
                }
                let before = patches.len();
                self.compare(slot, |index, byte| patches.push(((index * words + word) as u32, byte)));
                // A guess that changes a good sector, or the padding, is wrong.
                let may_change = |&(offset, _): &(u32, u8)| {
                    group.sectors.get(offset as usize / SECTOR).is_some_and(|&sector| sector != Sector::Good)
                };
                if patches[before..].iter().all(may_change) {
                    break;
                }
                patches.truncate(before);
            }
        }
        Ok(patches)
    }

    /// Assembles the word in a slot of the band, and its erasures. It is number `word` of `words`.
    fn load(&mut self, slot: usize, erased: &Ranges, word: usize, words: usize) {
        self.erasures.clear();
        for (part, positions) in self.positions.iter().enumerate() {
            let mut symbols = &self.symbols[part][slot * positions.len()..];
            for range in &self.ranges[part] {
                self.word[range.clone()].copy_from_slice(symbols.split_off(..range.len()).unwrap_or_default());
            }
            let index = |offset: usize| offset.saturating_sub(word).div_ceil(words);
            erased[part]
                .iter()
                .for_each(|bytes| self.erasures.extend(&positions[index(bytes.start)..index(bytes.end)]));
        }
    }

    /// Hands `differs` the index and the new byte wherever the corrected message is not the one read.
    fn compare(&self, slot: usize, mut differs: impl FnMut(usize, u8)) {
        let (message, mut start) = (&self.symbols[0][slot * self.positions[0].len()..], 0);
        for range in &self.ranges[0] {
            let (old, new) = (&message[start..][..range.len()], &self.word[range.clone()]);
            if old != new {
                (0..new.len()).filter(|&at| old[at] != new[at]).for_each(|at| differs(start + at, new[at]));
            }
            start += range.len();
        }
    }
}
