//! Finding sectors at any offset, by sliding a window of two and looking up its two checksums.
//!
//! One checksum would not do: among 2¹⁶ wanted ones, a window matches by chance every 64 KiB.

use std::{
    collections::HashMap,
    ops::Range,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use hypcode::Progress;
use rayon::prelude::*;

use super::sector::Sector;
use crate::{
    checksum::{Rolling, checksum},
    coding::layout::{SECTOR, STRIPE},
    disk::source::Source,
    error::{Result, check_cancelled},
};

/// The bits of the filter for each wanted pair, which is also one over the share of other windows that pass it.
const FILTER_BITS: usize = 64;

const UNSEEN: u64 = u64::MAX;

static ROLLING: LazyLock<Rolling> = LazyLock::new(|| Rolling::new(SECTOR));

/// Pairs of neighbouring whole sectors, by their checksums, and where they were seen.
///
/// A *position* is an offset in a file, plus a base that tells which file that is.
pub(crate) struct Pairs {
    /// The least position of each.
    positions: HashMap<[u32; 2], AtomicU64>,
    /// A bit for each pair, which rules out most windows faster than the map does. Its length is a power of two.
    filter: Vec<u64>,
}

impl Pairs {
    /// The pairs of which one is bad, in files with these checksums of whole sectors and these states.
    pub fn wanted<'a>(files: impl IntoIterator<Item = (&'a [u32], &'a [Sector])>) -> Self {
        let all = files.into_iter().flat_map(|(stored, sectors)| stored.windows(2).zip(sectors.windows(2)));
        let wanted = all.filter(|(_, states)| states.contains(&Sector::Bad));
        let positions = HashMap::from_iter(wanted.map(|(pair, _)| ([pair[0], pair[1]], AtomicU64::new(UNSEEN))));
        let filter = vec![0; (positions.len() * FILTER_BITS / 64).next_power_of_two()];
        let mut pairs = Self { positions, filter };
        for &pair in pairs.positions.keys() {
            let (word, bit) = pairs.bit(pair);
            pairs.filter[word] |= bit;
        }
        pairs
    }

    #[inline]
    fn bit(&self, [first, second]: [u32; 2]) -> (usize, u64) {
        (first as usize & (self.filter.len() - 1), 1 << (second % 64))
    }

    /// Records where a pair is, and returns whether it was wanted.
    #[inline]
    pub fn see(&self, pair: [u32; 2], position: u64) -> bool {
        let (word, bit) = self.bit(pair);
        self.filter[word] & bit != 0
            && self.positions.get(&pair).map(|seen| seen.fetch_min(position, Relaxed)).is_some()
    }

    /// Looks at every offset in some stretches of a file.
    pub fn slide(&self, source: &Source, base: u64, stretches: &[Range<u64>], progress: &Progress) -> Result<()> {
        let parts = |stretch: &Range<u64>| {
            let end = stretch.end;
            stretch.clone().step_by(STRIPE).map(move |start| start..end.min(start + (STRIPE + 2 * SECTOR - 1) as u64))
        };
        let parts = Vec::from_iter(stretches.iter().filter(|_| !self.positions.is_empty()).flat_map(parts));
        parts.into_par_iter().try_for_each_init(Vec::new, |bytes, part| {
            check_cancelled(progress)?;
            bytes.resize((part.end - part.start) as usize, 0);
            source.read(bytes, part.start);
            self.slide_over(bytes, base + part.start);
            Ok(())
        })
    }

    /// Looks at every offset in some bytes, which lie at `position`.
    pub fn slide_over(&self, bytes: &[u8], position: u64) {
        let mut at = 0;
        // After a match the next is most likely a sector on, and the checksums there are quick to compute afresh.
        while let Some(found) = self.next_match(&bytes[at..], position + at as u64) {
            at += found + SECTOR;
        }
    }

    /// The first window in `bytes`, which lie at `position`, that is a wanted pair.
    fn next_match(&self, bytes: &[u8], position: u64) -> Option<usize> {
        let middles = bytes.get(SECTOR..)?;
        let ends = bytes.get(2 * SECTOR..)?;
        let rolling = &*ROLLING;
        let mut pair = [checksum(&bytes[..SECTOR]), checksum(&middles[..SECTOR])];
        if self.see(pair, position) {
            return Some(0);
        }
        (1..).zip(bytes.iter().zip(middles).zip(ends)).find_map(|(at, ((&start, &middle), &end))| {
            pair = [rolling.roll(pair[0], start, middle), rolling.roll(pair[1], middle, end)];
            self.see(pair, position + at as u64).then_some(at)
        })
    }

    /// Where a sector is, if it was seen with one of its neighbours. `stored` is as in [`wanted`](Self::wanted).
    pub fn position_of(&self, stored: &[u32], sector: usize) -> Option<u64> {
        [Some(sector), sector.checked_sub(1)].into_iter().flatten().find_map(|first| {
            let position = self.positions.get(stored.get(first..first + 2)?)?.load(Relaxed);
            (position != UNSEEN).then(|| position + ((sector - first) * SECTOR) as u64)
        })
    }
}
