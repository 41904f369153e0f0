//! Soft input: what each symbol at each position adds to the score of a codeword.

use std::cmp::Reverse;

use crate::field::Field;

/// Scores are whole numbers, so that every proof is exact.
pub(crate) type Score = i64;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub symbol: u16,
    pub gain: Score,
}

/// For each position, the symbols with a gain above zero, best first. The others gain nothing.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    entries: Vec<Entry>,
    /// Where each position's entries start, and where the last one's end.
    starts: Vec<u32>,
}

impl Gains {
    pub fn with_capacity(positions: usize) -> Self {
        let mut starts = Vec::with_capacity(positions + 1);
        starts.push(0);
        Self { entries: Vec::with_capacity(positions), starts }
    }

    /// Appends a position. Its symbols are distinct.
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries.into_iter().filter(|entry| entry.gain > 0));
        self.entries[start..].sort_unstable_by_key(|entry| (Reverse(entry.gain), entry.symbol));
        self.starts.push(self.entries.len() as u32);
    }

    /// The gains of the positions `first`, `first + step`, ….
    pub fn line(&self, first: usize, step: usize) -> Self {
        let mut line = Self::with_capacity(self.length() / step);
        for position in (first..self.length()).step_by(step) {
            line.entries.extend_from_slice(self.at(position));
            line.starts.push(line.entries.len() as u32);
        }
        line
    }

    pub fn length(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Where a position's entries are among all.
    #[inline]
    pub fn range(&self, position: usize) -> std::ops::Range<usize> {
        self.starts[position] as usize..self.starts[position + 1] as usize
    }

    #[inline]
    pub fn at(&self, position: usize) -> &[Entry] {
        &self.entries[self.range(position)]
    }

    /// The best entry of a position. If it has none, any symbol is as good as 0.
    #[inline]
    pub fn best(&self, position: usize) -> Entry {
        self.at(position).first().copied().unwrap_or_default()
    }

    /// The least that a codeword loses by not having the best symbol.
    pub fn margin(&self, position: usize) -> Score {
        self.best(position).gain - self.at(position).get(1).map_or(0, |second| second.gain)
    }

    /// The word of the best symbols.
    pub fn best_word(&self) -> Vec<u16> {
        (0..self.length()).map(|position| self.best(position).symbol).collect()
    }

    /// The score of that word, which no other passes.
    pub fn total(&self) -> Score {
        (0..self.length()).map(|position| self.best(position).gain).sum()
    }

    /// The positions in order of their margins, least first.
    pub fn by_margin(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.length()).collect();
        order.sort_by_key(|&position| self.margin(position));
        order
    }

    /// If the gains are those of a hard word, with one symbol or none at each position, what each symbol gains.
    pub fn unit(&self) -> Option<Score> {
        let unit = self.entries.first().map_or(1, |entry| entry.gain);
        let is_single = self.starts.windows(2).all(|ends| ends[1] - ends[0] <= 1);
        (is_single && self.entries.iter().all(|entry| entry.gain == unit)).then_some(unit)
    }

    #[inline]
    fn gain(&self, position: usize, symbol: u16) -> Score {
        self.at(position).iter().find(|entry| entry.symbol == symbol).map_or(0, |entry| entry.gain)
    }

    pub fn score(&self, word: &[u16]) -> Score {
        word.iter().enumerate().map(|(position, &symbol)| self.gain(position, symbol)).sum()
    }

    /// The most that a word can score if it agrees with `word` in `agreements` places at most.
    pub fn ceiling_beside(&self, word: &[u16], agreements: usize) -> Score {
        let mut advantages = Vec::with_capacity(word.len());
        let mut elsewhere = 0;
        for (position, &symbol) in word.iter().enumerate() {
            let best = self.best(position);
            let advantage = if best.symbol == symbol { self.margin(position) } else { 0 };
            elsewhere += best.gain - advantage;
            advantages.push(advantage);
        }
        if agreements < advantages.len() {
            advantages.select_nth_unstable_by_key(agreements, |&advantage| Reverse(advantage));
        }
        elsewhere + advantages.iter().take(agreements).sum::<Score>()
    }

    /// Becomes the gains of the words less `word`.
    pub fn subtract(&mut self, field: &Field, word: &[u16]) {
        self.rename(word, |symbol, term| field.sub(symbol, term));
    }

    /// Becomes the gains of the words over `multipliers`.
    pub fn divide(&mut self, field: &Field, multipliers: &[u16]) {
        self.rename(multipliers, |symbol, by| field.div(symbol, by));
    }

    /// Replaces each symbol by what `change` makes of it and of its position's entry in `word`.
    #[inline]
    fn rename(&mut self, word: &[u16], change: impl Fn(u16, u16) -> u16) {
        for (ends, &other) in self.starts.windows(2).zip(word) {
            for entry in &mut self.entries[ends[0] as usize..ends[1] as usize] {
                entry.symbol = change(entry.symbol, other);
            }
        }
    }
}
