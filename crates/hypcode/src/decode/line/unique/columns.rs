//! A matrix with a column for each line, so that a vector of one row holds an entry of many lines.

use std::ops::Range;

use crate::kernel::{Buffer, CACHE_LINE, Rows, RowsMut, Symbol};

pub(crate) struct Columns<S> {
    entries: Buffer<S>,
    /// How far apart the rows are.
    stride: usize,
}

impl<S: Symbol> Columns<S> {
    pub fn zeroed(rows: usize, width: usize) -> Self {
        // An odd number of cache lines spreads a column over the cache.
        let stride = if width > CACHE_LINE { (width.div_ceil(CACHE_LINE) | 1) * CACHE_LINE } else { width };
        Self { entries: Buffer::zeroed(rows * stride), stride }
    }

    #[inline(always)]
    pub fn get(&self, row: usize, line: usize) -> u16 {
        self.entries[row * self.stride + line].get()
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, line: usize, element: u16) {
        self.entries[row * self.stride + line] = S::of(element);
    }

    /// The entries of one line, by row.
    #[inline(always)]
    pub fn column(&self, line: usize) -> impl Fn(usize) -> u16 + Copy {
        let entries = &self.entries[line..];
        let stride = self.stride;
        move |row| entries[row * stride].get()
    }

    /// The part of the matrix that has this corner.
    #[inline(always)]
    pub fn corner(&self, row: usize, line: usize) -> Rows<'_, S> {
        Rows::new(&self.entries[row * self.stride + line..], self.stride)
    }

    #[inline(always)]
    pub fn corner_mut(&mut self, row: usize, line: usize) -> RowsMut<'_, S> {
        RowsMut::new(&mut self.entries[row * self.stride + line..], self.stride)
    }

    /// It is the width, if that is a cache line or less.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// These rows, each with what pads it to the stride.
    #[inline]
    pub fn rows(&self, rows: Range<usize>) -> &[S] {
        &self.entries[rows.start * self.stride..rows.end * self.stride]
    }

    #[inline]
    pub fn rows_mut(&mut self, rows: Range<usize>) -> &mut [S] {
        &mut self.entries[rows.start * self.stride..rows.end * self.stride]
    }

    #[inline]
    pub fn fill(&mut self, rows: Range<usize>, element: u16) {
        self.rows_mut(rows).fill(S::of(element));
    }
}
