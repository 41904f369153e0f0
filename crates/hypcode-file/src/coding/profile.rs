//! Which patterns of damage a word survives, by counting alone.
//!
//! A column's *weight* is its erasures, and twice its errors. Let t(b) be the number of checks in row R − b of the grid:
//! those on syndrome b − 1 of the columns, which a column needs if it weighs b or more.

use super::{
    ranges::within,
    words::{PARITY, Words},
};

pub(super) struct Profile {
    /// t(b), for b from 0 to R + 1.
    pub allowed: Vec<usize>,
}

impl Profile {
    pub fn of(words: &Words) -> Self {
        let rows = usize::from(words.shape.rows);
        let columns = usize::from(words.shape.columns);
        let checks = |row: usize| -> usize {
            within(&words.positions[PARITY], row * columns..(row + 1) * columns).map(|range| range.len()).sum()
        };
        Self { allowed: [columns].into_iter().chain((0..rows).rev().map(checks)).chain([0]).collect() }
    }

    /// Whether the stages fill so many erasures in each column, which is sure: for each b, at most t(b) weigh b or more.
    pub fn stages_suffice(&self, weights: impl IntoIterator<Item = usize>) -> bool {
        self.spare_checks(weights).all(|spare| spare >= 0)
    }

    /// Whether there are equations enough for them, if each stage may use the spare checks of the later ones.
    pub fn checks_suffice(&self, weights: impl IntoIterator<Item = usize>) -> bool {
        let mut total = 0;
        self.spare_checks(weights).all(|spare| {
            total += spare;
            total >= 0
        })
    }

    /// For b from R + 1 down to 1: t(b), less the columns that weigh b or more.
    fn spare_checks(&self, weights: impl IntoIterator<Item = usize>) -> impl Iterator<Item = isize> {
        let mut columns = vec![0; self.allowed.len()];
        for weight in weights {
            columns[weight.min(self.allowed.len() - 1)] += 1;
        }
        let mut heavy = 0;
        (1..self.allowed.len()).rev().map(move |weight| {
            heavy += columns[weight];
            self.allowed[weight] as isize - heavy
        })
    }
}
