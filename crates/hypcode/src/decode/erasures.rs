//! The erasures of one word, and of many.

use crate::kernel::marked;

/// For each of some consecutive words, its erased positions in order.
#[derive(Debug, Default)]
pub struct ErasureLists {
    positions: Vec<usize>,
    /// For each word, where its positions end.
    ends: Vec<usize>,
}

impl ErasureLists {
    /// Forgets all words.
    pub fn clear(&mut self) {
        self.positions.clear();
        self.ends.clear();
    }

    /// Adds a word with these positions, which are in order.
    pub fn push(&mut self, positions: impl Iterator<Item = usize>) {
        positions.for_each(|position| self.positions.push(position));
        self.ends.push(self.positions.len());
        debug_assert!(self.of(self.ends.len() - 1).is_sorted_by(|a, b| a < b));
    }

    /// Adds words of this length from a byte for each symbol, which is not zero where that is erased.
    pub fn push_masks(&mut self, masks: &[u8], length: usize) {
        masks.chunks_exact(length).for_each(|mask| self.push(marked(mask)));
    }

    /// Adds words of this length, up to the last of some positions that count through them all, and are in order.
    pub(crate) fn push_positions(&mut self, mut positions: &[usize], length: usize) {
        let mut start = 0;
        while !positions.is_empty() {
            let own;
            (own, positions) = positions.split_at(positions.partition_point(|&position| position < start + length));
            self.push(own.iter().map(|position| position - start));
            start += length;
        }
    }

    /// Those of the word with this index. A word that was not added has none.
    #[inline]
    pub fn of(&self, word: usize) -> &[usize] {
        let Some(&end) = self.ends.get(word) else { return &[] };
        &self.positions[word.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

/// The distinct erasures of one word.
pub(super) struct ErasureSet {
    /// In the order given.
    positions: Vec<u32>,
    /// For each position of the word, whether it is among them.
    is_erased: Vec<bool>,
}

impl ErasureSet {
    pub fn new(length: usize) -> Self {
        Self { positions: Vec::new(), is_erased: vec![false; length] }
    }

    /// The positions lie in the word, and may repeat.
    #[inline]
    pub fn assign(&mut self, positions: impl Iterator<Item = usize>) {
        self.positions.drain(..).for_each(|position| self.is_erased[position as usize] = false);
        let new = positions.filter(|&position| !std::mem::replace(&mut self.is_erased[position], true));
        self.positions.extend(new.map(|position| position as u32));
    }

    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    #[inline]
    pub fn contains(&self, position: usize) -> bool {
        self.is_erased[position]
    }
}
