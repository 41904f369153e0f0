//! The multistage decoder as docs/multistage.md gives it: one symbol at a time, with no shortcut.
//!
//! It is compiled for the tests alone, which hold the fast decoder against it after every stage.

use crate::{
    code::{Downset, Grid},
    field::Field,
};

/// The points of one axis, with the column multipliers v of its checks.
pub struct PlainAxis {
    pub field: Field,
    pub points: Vec<u16>,
    pub multipliers: Vec<u16>,
}

impl PlainAxis {
    pub fn all(grid: &Grid) -> Vec<Self> {
        let dual = grid.dual();
        let axis = |index: usize| Self {
            field: grid.field().clone(),
            points: grid.points(index).to_vec(),
            multipliers: dual.multipliers(index).to_vec(),
        };
        (0..grid.variables()).map(axis).collect()
    }

    /// Σ v(x) x^b w(x).
    fn syndrome(&self, b: usize, line: &[u16]) -> u16 {
        let field = &self.field;
        let term = |x: usize| field.mul(field.mul(self.multipliers[x], field.pow(self.points[x], b)), line[x]);
        (0..line.len()).fold(0, |sum, x| field.add(sum, term(x)))
    }
}

/// One line of the word, and what is known of its error: the state of Berlekamp and Massey's algorithm.
#[derive(Clone)]
pub struct Line {
    symbols: Vec<u16>,
    erasures: usize,
    /// The syndromes T_0, T_1, … of the error, as far as the stages have found them.
    pub syndromes: Vec<u16>,
    /// The shortest recurrence Λ of those that has the erasures as roots. It has `erasures + errors` terms after its 1.
    pub locator: Vec<u16>,
    errors: usize,
    /// An earlier recurrence, shifted and scaled so that it fails by exactly 1 at the last syndrome.
    auxiliary: Vec<u16>,
}

impl Line {
    fn new(axis: &PlainAxis, symbols: Vec<u16>, erasures: &[usize]) -> Self {
        let locator = with_roots(&axis.field, erasures.iter().map(|&x| axis.points[x]));
        Self {
            symbols,
            erasures: erasures.len(),
            syndromes: Vec::new(),
            auxiliary: locator.clone(),
            locator,
            errors: 0,
        }
    }

    /// 2t + e for the fewest errors t that can explain the syndromes so far.
    pub fn errata_weight(&self) -> usize {
        2 * self.errors + self.erasures
    }

    /// The error's next syndrome, if the recurrence goes on holding.
    fn predict(&self, field: &Field) -> u16 {
        let terms = self.locator[1..].iter().zip(self.syndromes.iter().rev());
        terms.fold(0, |sum, (&coefficient, &syndrome)| field.sub(sum, field.mul(coefficient, syndrome)))
    }

    /// Takes in the error's next syndrome.
    fn step(&mut self, field: &Field, syndrome: u16) {
        let stage = self.syndromes.len();
        let discrepancy = field.sub(syndrome, self.predict(field));
        self.syndromes.push(syndrome);
        if stage < self.erasures {
            return;
        }
        self.auxiliary.insert(0, 0);
        if discrepancy == 0 {
            return;
        }
        let old = self.locator.clone();
        let must_grow = self.errata_weight() <= stage;
        if must_grow {
            self.errors = stage + 1 - self.erasures - self.errors;
            self.locator.resize(self.erasures + self.errors + 1, 0);
        }
        for (coefficient, &term) in self.locator.iter_mut().zip(&self.auxiliary) {
            *coefficient = field.sub(*coefficient, field.mul(discrepancy, term));
        }
        if must_grow {
            self.auxiliary = old.iter().map(|&coefficient| field.div(coefficient, discrepancy)).collect();
        }
    }

    /// The line less its error, if the recurrence is a locator, or if `is_complete` says that no syndrome is missing.
    fn corrected(&self, axis: &PlainAxis, is_complete: bool) -> Option<Vec<u16>> {
        let field = &axis.field;
        let at = |polynomial: &[u16], x: u16| polynomial.iter().fold(0, |value, &c| field.add(field.mul(value, x), c));
        let is_root = |&x: &usize| is_complete || at(&self.locator, axis.points[x]) == 0;
        let roots: Vec<usize> = (0..axis.points.len()).filter(is_root).collect();
        let is_locator = self.errata_weight() <= self.syndromes.len() && roots.len() + 1 == self.locator.len();
        let mut line = (is_complete || is_locator).then(|| self.symbols.clone())?;
        for &x in &roots {
            // For the polynomial p that vanishes at the other roots, Σ p_b T_b is v(x) p(x) times the error at x.
            let p = with_roots(field, roots.iter().filter(|&&other| other != x).map(|&other| axis.points[other]));
            let sum = p.iter().rev().zip(&self.syndromes).fold(0, |sum, (&c, &t)| field.add(sum, field.mul(c, t)));
            line[x] = field.sub(line[x], field.div(sum, field.mul(axis.multipliers[x], at(&p, axis.points[x]))));
        }
        Some(line)
    }
}

/// ∏ (z − root), from the top coefficient down.
fn with_roots(field: &Field, roots: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut product = vec![1];
    for root in roots {
        product.push(0);
        for i in (1..product.len()).rev() {
            product[i] = field.sub(product[i], field.mul(root, product[i - 1]));
        }
    }
    product
}

/// What one stage saw and found, line by line.
pub struct StageRecord {
    /// The received word's syndrome, less the prediction of the error's.
    pub estimates: Vec<u16>,
    pub reliabilities: Vec<usize>,
    /// The codeword's syndrome: the estimates, decoded in the slice.
    pub decoded: Vec<u16>,
    /// The lines afterwards.
    pub lines: Vec<Line>,
}

/// Finds the codeword with 2t + e below the distance, if there is one. Otherwise it finds none, or any codeword.
///
/// It appends each stage that succeeds to `trace`.
pub fn decode(
    axes: &[PlainAxis],
    code: &Downset,
    word: &[u16],
    erasures: &[usize],
    trace: &mut Vec<StageRecord>,
) -> Option<Vec<u16>> {
    let (axis, other_axes) = axes.split_first()?;
    let field = &axis.field;
    let count = word.len() / axis.points.len();
    let line = |y: usize| {
        let erased: Vec<usize> = erasures.iter().filter(|&at| at % count == y).map(|at| at / count).collect();
        Line::new(axis, word[y..].iter().step_by(count).copied().collect(), &erased)
    };
    let mut lines: Vec<Line> = (0..count).map(line).collect();

    for b in 0..code.stages() {
        let received: Vec<u16> = lines.iter().map(|line| axis.syndrome(b, &line.symbols)).collect();
        let estimates: Vec<u16> = (0..count).map(|y| field.sub(received[y], lines[y].predict(field))).collect();
        let reliabilities: Vec<usize> = lines.iter().map(|line| (b + 1).saturating_sub(line.errata_weight())).collect();
        let decoded = match code.slices.iter().rev().nth(b).filter(|slice| slice.size > 0) {
            Some(slice) => gmd(other_axes, slice, &estimates, &reliabilities, b + 1)?,
            // The slice is zero, as it always is on the last axis.
            None => vec![0; count],
        };
        for y in 0..count {
            lines[y].step(field, field.sub(received[y], decoded[y]));
        }
        trace.push(StageRecord { estimates, reliabilities, decoded, lines: lines.clone() });
    }

    let is_complete = code.stages() == axis.points.len();
    let lines: Vec<Vec<u16>> = lines.iter().map(|line| line.corrected(axis, is_complete)).collect::<Option<_>>()?;
    Some((0..word.len()).map(|at| lines[at % count][at / count]).collect())
}

/// Forney's generalized minimum distance decoding, for reliabilities from 0 to `full`.
///
/// A codeword costs `full − reliability` where it agrees with `word`, and `full + reliability` where it differs. This
/// finds the one that costs less than `full` times the distance, if there is one.
fn gmd(axes: &[PlainAxis], code: &Downset, word: &[u16], reliabilities: &[usize], full: usize) -> Option<Vec<u16>> {
    (1..=full).find_map(|threshold| {
        let erasures: Vec<usize> = (0..word.len()).filter(|&y| reliabilities[y] < threshold).collect();
        let codeword = decode(axes, code, word, &erasures, &mut Vec::new())?;
        let cost = |y: usize| if codeword[y] == word[y] { full - reliabilities[y] } else { full + reliabilities[y] };
        ((0..word.len()).map(cost).sum::<usize>() < full * code.distance).then_some(codeword)
    })
}
