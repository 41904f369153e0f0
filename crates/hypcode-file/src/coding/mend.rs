//! Correcting the words of one group, in memory.
//!
//! First the columns fill what they can by themselves. Then each word that still has a doubtful byte is decoded whole: by
//! the stages, and if it has too many erasures for those, by linear algebra.

use std::ops::Range;

use hypcode::{Corrector, Multistage, Progress, unstable::fill_by_lines};
use rayon::prelude::*;

use super::{
    columns::Columns,
    doubts::{Doubts, guesses},
    profile::Profile,
    ranges::{Ranges, contains, cut, difference, union, within},
    words::{BAND, DATA, PARITY, Words, gather, spread},
};
use crate::error::{Result, check_cancelled};

/// The columns or bands that are corrected before their changes are written back, which bounds the memory for those.
const WAVE: usize = 16;

/// The field operations that linear algebra may take in a group, shared evenly by its words: about a minute.
const ALGEBRA_BUDGET: f64 = 1e12;

/// A group as it was read.
pub(crate) struct Damaged<'a> {
    pub words: &'a Words,
    /// Padded with zeros to whole words.
    pub data: &'a mut [u8],
    pub parity: &'a [u8],
    pub doubts: [Doubts; 2],
}

/// What [`Damaged::mend`] did.
pub(crate) struct Mended {
    /// The bytes that the columns filled, which are sure.
    pub filled: Ranges,
    /// The words with other doubtful bytes that could not be decoded, in order.
    pub unsolved: Vec<usize>,
    /// The number of bytes changed, among those that are counted.
    pub changed: u64,
}

impl Damaged<'_> {
    /// Corrects all that can be.
    pub fn mend(&mut self, counted: &[Range<usize>], progress: &Progress) -> Result<Mended> {
        let doubtful = self.doubts.each_ref().map(Doubts::all);
        let (filled, by_columns) = self.fill_columns(&doubtful, counted, progress)?;
        let open = difference(&doubtful[DATA], &filled);
        let guesses = guesses([self.data, self.parity], &self.doubts, &filled);
        let (unsolved, by_words) = self.decode_words(&open, &guesses, counted, progress)?;
        Ok(Mended { filled, unsolved, changed: by_columns + by_words })
    }

    /// The number of words.
    fn count(&self) -> usize {
        self.data.len() / self.words.code.dimension()
    }

    /// Returns the bytes that are now sure, and how many it changed.
    fn fill_columns(
        &mut self,
        erased: &[Ranges; 2],
        counted: &[Range<usize>],
        progress: &Progress,
    ) -> Result<(Ranges, u64)> {
        let columns = Columns::new(self.words, self.count());
        let mut filled = Vec::new();
        let mut changed = 0;
        for wave in cut(0..self.words.shape.columns.into(), WAVE) {
            check_cancelled(progress)?;
            let fill = |column| columns.fill(column, [self.data, self.parity], erased);
            for (start, bytes) in wave.into_par_iter().flat_map_iter(fill).collect::<Vec<_>>() {
                let range = start..start + bytes.len();
                for part in within(counted, range.clone()) {
                    let pairs = self.data[part.clone()].iter().zip(&bytes[part.start - start..]);
                    changed += pairs.filter(|(old, new)| old != new).count() as u64;
                }
                self.data[range.clone()].copy_from_slice(&bytes);
                filled.push(range);
            }
        }
        Ok((union(&[&filled]), changed))
    }

    /// Decodes the words that hold an `open` byte. Returns those that it cannot, and how many bytes it changed.
    fn decode_words(
        &mut self,
        open: &Ranges,
        guesses: &[[Ranges; 2]],
        counted: &[Range<usize>],
        progress: &Progress,
    ) -> Result<(Vec<usize>, u64)> {
        let words = self.words;
        let count = self.count();
        let mut is_open = vec![false; count];
        for range in open {
            let first = range.start % count;
            let length = range.len().min(count);
            is_open[first..count.min(first + length)].fill(true);
            is_open[..(first + length).saturating_sub(count)].fill(true);
        }
        let bands = Vec::from_iter(cut(0..count, BAND).filter(|band| is_open[band.clone()].contains(&true)));
        let positions = [DATA, PARITY].map(|part| Vec::from_iter(words.each_position(part)));

        let mut unsolved = Vec::new();
        let mut changed = 0;
        for wave in bands.chunks(WAVE) {
            let mend = |mender: &mut Mender, band: &Range<usize>| {
                check_cancelled(progress)?;
                mender.gather(self, band);
                let words = band.clone().filter(|&word| is_open[word]);
                words.map(|word| Ok((word, mender.mend(word, open, guesses)?))).collect::<Result<Vec<_>>>()
            };
            let patches: Vec<_> =
                wave.par_iter().map_init(|| Mender::new(words, &positions, count), mend).collect::<Result<_>>()?;
            for (word, patch) in patches.into_iter().flatten() {
                unsolved.extend(patch.is_none().then_some(word));
                for (offset, byte) in patch.unwrap_or_default() {
                    self.data[offset as usize] = byte;
                    changed += u64::from(contains(counted, offset as usize));
                }
            }
        }
        Ok((unsolved, changed))
    }
}

/// One thread's working memory.
struct Mender<'a> {
    words: &'a Words,
    /// The position of each shard, and the length of one.
    positions: &'a [Vec<usize>; 2],
    count: usize,
    corrector: Corrector,
    profile: Profile,
    /// The first word of a band, and its data and parity word by word.
    first: usize,
    symbols: [Vec<u8>; 2],
    word: Vec<u8>,
    erasures: Vec<usize>,
}

impl<'a> Mender<'a> {
    fn new(words: &'a Words, positions: &'a [Vec<usize>; 2], count: usize) -> Self {
        Self {
            words,
            positions,
            count,
            corrector: Multistage::new(&words.code).corrector(),
            profile: Profile::of(words),
            first: 0,
            symbols: Default::default(),
            word: vec![0; words.code.length()],
            erasures: Vec::new(),
        }
    }

    fn gather(&mut self, group: &Damaged, band: &Range<usize>) {
        self.first = band.start;
        gather(self.words.code.field(), &mut self.symbols[DATA], group.data, self.count, band);
        gather(self.words.code.field(), &mut self.symbols[PARITY], group.parity, self.count, band);
    }

    /// The offsets in the data that a word of the band changes, with their new bytes. None, if no guess decodes it.
    fn mend(&mut self, word: usize, open: &Ranges, guesses: &[[Ranges; 2]]) -> Result<Option<Vec<(u32, u8)>>> {
        for guess in guesses {
            self.load(word, guess);
            if self.corrector.guess(&mut self.word, &self.erasures)?.is_some() || self.solve_erasures()? {
                let changes = self.changes(word);
                // A guess that changes a good sector, or the padding, is wrong.
                if changes.iter().all(|&(offset, _)| contains(open, offset as usize)) {
                    return Ok(Some(changes));
                }
            }
        }
        Ok(None)
    }

    /// Fills the erasures by linear algebra, if they are too many for the stages and not for the checks.
    fn solve_erasures(&mut self) -> Result<bool> {
        let columns = usize::from(self.words.shape.columns);
        let mut weights = vec![0; columns];
        self.erasures.iter().for_each(|position| weights[position % columns] += 1);
        if self.profile.stages_suffice(weights.iter().copied()) || !self.profile.checks_suffice(weights) {
            return Ok(false);
        }
        let filled = fill_by_lines(&self.words.code, &self.word, &self.erasures, ALGEBRA_BUDGET / self.count as f64)?;
        let Some(filled) = filled else { return Ok(false) };
        self.erasures.iter().for_each(|&position| self.word[position] = filled[position] as u8);
        Ok(true)
    }

    /// Assembles a word of the band, and its erasures.
    fn load(&mut self, word: usize, erased: &[Ranges; 2]) {
        self.erasures.clear();
        for (part, positions) in self.positions.iter().enumerate() {
            let symbols = &self.symbols[part][(word - self.first) * positions.len()..];
            spread(&mut self.word, &self.words.positions[part], symbols);
            let shard = |offset: usize| offset.saturating_sub(word).div_ceil(self.count);
            for bytes in &erased[part] {
                self.erasures.extend(&positions[shard(bytes.start)..shard(bytes.end)]);
            }
        }
    }

    /// Where the corrected word's data is not what was read.
    fn changes(&self, word: usize) -> Vec<(u32, u8)> {
        let data = &self.symbols[DATA][(word - self.first) * self.positions[DATA].len()..];
        let mut changes = Vec::new();
        let mut shard = 0;
        for range in &self.words.positions[DATA] {
            let old = &data[shard..][..range.len()];
            let new = &self.word[range.clone()];
            if old != new {
                let differing = (0..new.len()).filter(|&at| old[at] != new[at]);
                changes.extend(differing.map(|at| (((shard + at) * self.count + word) as u32, new[at])));
            }
            shard += range.len();
        }
        changes
    }
}
