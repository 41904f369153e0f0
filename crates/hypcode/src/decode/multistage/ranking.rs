//! The lines of a stage, kept in order of how much they are doubted.

/// Lines sorted by their errata weight: twice the errors that a line is known to hold, plus its erasures.
///
/// Weights only grow, by small steps, so each step is one swap; and the lines to erase are always a prefix.
///
/// Invariant: for each w ≥ 1, the lines of weight w or more are `order[..at_least[w]]`.
pub(super) struct Ranking {
    /// The lines, heaviest first.
    order: Vec<u32>,
    /// Where each line stands in `order`.
    ranks: Vec<u32>,
    weights: Vec<u32>,
    at_least: Vec<u32>,
    heaviest: usize,
    total: usize,
}

impl Ranking {
    /// For `lines` lines of `side` symbols.
    pub fn new(lines: usize, side: usize) -> Self {
        let order: Vec<u32> = (0..lines as u32).collect();
        // A line holds at most `side` errors.
        let weights = 0..=2 * side;
        Self {
            ranks: order.clone(),
            order,
            weights: vec![0; lines],
            at_least: vec![0; weights.count()],
            heaviest: 0,
            total: 0,
        }
    }

    pub fn clear(&mut self) {
        for &line in &self.order[..self.at_least[1] as usize] {
            self.weights[line as usize] = 0;
        }
        self.at_least[..=self.heaviest].fill(0);
        (self.heaviest, self.total) = (0, 0);
    }

    #[inline]
    pub fn weight(&self, line: usize) -> usize {
        self.weights[line] as usize
    }

    pub fn heaviest(&self) -> usize {
        self.heaviest
    }

    pub fn total(&self) -> usize {
        self.total
    }

    /// The sum of the weights, each cut off at `cap`.
    pub fn total_capped(&self, cap: usize) -> usize {
        self.total - (cap + 1..=self.heaviest).map(|weight| self.at_least[weight] as usize).sum::<usize>()
    }

    /// The lines of this weight or more, which must not be zero.
    #[inline]
    pub fn with_at_least(&self, weight: usize) -> &[u32] {
        debug_assert!(weight > 0);
        &self.order[..self.at_least[weight] as usize]
    }

    #[inline(always)]
    pub fn raise(&mut self, line: usize, weight: usize) {
        let old = self.weight(line);
        debug_assert!(old < weight);
        let mut rank = self.ranks[line] as usize;
        for count in &mut self.at_least[old + 1..=weight] {
            // Change places with the first line of this weight, which makes this line the last of the next.
            let first = *count as usize;
            debug_assert!(first <= rank);
            if first < rank {
                let other = self.order[first];
                self.order[rank] = other;
                self.ranks[other as usize] = rank as u32;
                rank = first;
            }
            *count += 1;
        }
        self.order[rank] = line as u32;
        self.ranks[line] = rank as u32;
        self.weights[line] = weight as u32;
        self.total += weight - old;
        self.heaviest = self.heaviest.max(weight);
    }
}
