//! Geometric progressions on which a word vanishes, or would but for a few errors.
//!
//! Both searches read the word's *spectrum*: its values at g^0, g^1, … for the field's generator g. A geometric
//! progression of elements is an arithmetic one of places in it.
//!
//! ```text
//! of_zeros(spectrum):
//!     for each of the first zeros, and each later one:
//!         take their distance as the step, and go both ways while there are zeros     (ZeroStretch::through)
//!     keep the longest
//!
//! follow(spectrum, start):
//!     for each value along the progression:
//!         predict it by the shortest recurrence so far                                (discrepancy)
//!         mend the recurrence if that was wrong                                       (subtract_shifted)
//!         stop once it has been right too often for chance
//! ```

use crate::field::Field;

/// A word has few zeros by chance. So one of its first so many is in the run, if there is one.
const PIVOTS: usize = 16;

/// It has one on average, and seldom more than this.
const STRAY: usize = 4;

/// The roots g^(step·(fcr + i)), for i below `checks` and the field's generator g.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RootRun {
    pub step: usize,
    pub fcr: usize,
    pub checks: usize,
}

impl RootRun {
    /// The same roots from the last to the first. `units` is q − 1.
    pub fn backwards(self, units: usize) -> Self {
        Self { step: units - self.step, fcr: (units - (self.fcr + self.checks - 1) % units) % units, ..self }
    }

    /// The run grown at both ends for as long as `word` vanishes, up to all but one of its symbols.
    pub fn grown(mut self, field: &Field, word: &[u16]) -> Self {
        let units = field.order() - 1;
        while self.checks + 1 < word.len() && self.vanishes_at(field, word, self.checks) {
            self.checks += 1;
        }
        // The indices count modulo `units`, so this is the root before the first.
        while self.checks + 1 < word.len() && self.vanishes_at(field, word, units - 1) {
            self.fcr = (self.fcr + units - 1) % units;
            self.checks += 1;
        }
        self
    }

    /// Whether a codeword with this spectrum rules out a code with more checks.
    ///
    /// It must have no more roots outside the run than chance gives. And a word that vanishes at a root and at its
    /// conjugates does so under every modulus, so the run must have a root whose conjugate is none.
    pub fn is_conclusive(self, field: &Field, spectrum: &[u16]) -> bool {
        let conjugate = |index: usize| self.step * (self.fcr + index) * field.characteristic() % spectrum.len();
        let zeros = spectrum.iter().filter(|&&value| value == 0).count();
        let shows_modulus = field.degree() == 1 || (0..self.checks).any(|index| spectrum[conjugate(index)] != 0);
        zeros <= self.checks + STRAY && shows_modulus
    }

    /// Whether `word` vanishes at root `index`.
    pub fn vanishes_at(self, field: &Field, word: &[u16], index: usize) -> bool {
        let root = field.pow(field.tables().exp(self.step), self.fcr + index);
        word.iter().fold(0, |value, &symbol| field.add(field.mul(value, root), symbol)) == 0
    }
}

/// Whether a word of bits with this spectrum has no more than so many roots, and what chance adds: a whole coset at a time.
pub(super) fn has_few_stray_cosets(field: &Field, spectrum: &[u16], roots: usize) -> bool {
    spectrum.iter().filter(|&&value| value == 0).count() <= roots + field.degree() + STRAY
}

/// Whether g^`step` has a different power for each of so many positions, as the step of a code must.
pub(super) fn tells_positions_apart(field: &Field, step: usize, length: usize) -> bool {
    field.period(field.tables().exp(step)) >= length
}

/// Zeros of a spectrum, at the places `first` + i·`step` for i below `count`.
struct ZeroStretch {
    first: usize,
    step: usize,
    count: usize,
}

impl ZeroStretch {
    /// The stretch through the zero at `pivot`, with fewer than `length` more on either side.
    #[inline]
    fn through(spectrum: &[u16], pivot: usize, step: usize, length: usize) -> Self {
        let units = spectrum.len();
        let zeros_along = |step: usize| (1..length).take_while(|i| spectrum[(pivot + i * step) % units] == 0).count();
        let back = units - step;
        let before = zeros_along(back);
        Self { first: (pivot + before * back) % units, step, count: before + 1 + zeros_along(step) }
    }

    /// None unless the first root is a power of the step.
    fn as_run(&self, units: usize) -> Option<RootRun> {
        let fcr = (0..units).find(|fcr| fcr * self.step % units == self.first)?;
        Some(RootRun { step: self.step, fcr, checks: self.count })
    }
}

/// The longest runs of zeros in a spectrum that a code of this length can have.
pub(super) fn of_zeros(field: &Field, spectrum: &[u16], length: usize) -> Vec<RootRun> {
    let units = spectrum.len();
    let zeros: Vec<usize> = (0..units).filter(|&log| spectrum[log] == 0).collect();
    let mut stretches = Vec::new();
    let mut longest = 0;
    'pivots: for (index, &pivot) in zeros.iter().enumerate().take(PIVOTS) {
        for zero in &zeros[index + 1..] {
            let stretch = ZeroStretch::through(spectrum, pivot, zero - pivot, length);
            if !(longest..length).contains(&stretch.count) || !tells_positions_apart(field, stretch.step, length) {
                continue;
            }
            longest = stretch.count;
            stretches.push(stretch);
            // It has most of the zeros, and leaves no more than chance may give.
            if longest > PIVOTS && longest + PIVOTS >= zeros.len() {
                break 'pivots;
            }
        }
    }
    stretches.retain(|stretch| stretch.count == longest);
    stretches.iter().filter_map(|stretch| stretch.as_run(units)).collect()
}

/// Berlekamp and Massey's algorithm along a progression, with no thought of where it ends.
///
/// Inside a code's run, the spectrum of a word with t errors obeys a recurrence of length t.
#[derive(Default)]
pub(super) struct Follower {
    /// Those along the progression so far.
    values: Vec<u16>,
    /// The shortest recurrence that they obey.
    locator: Vec<u16>,
    /// The locator before it last grew longer.
    previous: Vec<u16>,
    /// Room for the next `previous`.
    spare: Vec<u16>,
}

impl Follower {
    /// The checks, past `passed` and up to `start.checks`, after which a recurrence has just made `confirmations` right predictions, or
    /// has exactly as many terms as its syndromes allow and passes `is_locator`.
    pub fn follow(
        &mut self,
        field: &Field,
        spectrum: &[u16],
        start: RootRun,
        passed: usize,
        confirmations: usize,
        mut is_locator: impl FnMut(&[u16]) -> bool,
    ) -> Option<RootRun> {
        let Self { values, locator, previous, spare } = self;
        let units = spectrum.len();
        values.clear();
        locator.clear();
        locator.push(1);
        previous.clone_from(locator);
        let mut log = start.step * start.fcr % units;
        // The values since the locator last grew longer, and by how much it was wrong then.
        let mut shift = 0;
        let mut last_discrepancy = 1;
        // The right predictions in a row.
        let mut confirmed = 0;
        for checks in 1..=start.checks {
            values.push(spectrum[log]);
            log = if log + start.step >= units { log + start.step - units } else { log + start.step };
            shift += 1;
            let discrepancy = discrepancy(field, locator, values);
            let length = locator.len() - 1;
            // It takes 2t values to fix a recurrence of length t. Only a later one puts it to the test.
            let is_test = 2 * length < checks;
            confirmed = if discrepancy == 0 && is_test { confirmed + 1 } else { 0 };
            if discrepancy != 0 {
                spare.clone_from(locator);
                locator.resize(locator.len().max(checks - length + 1), 0);
                subtract_shifted(field, locator, previous, shift, field.div(discrepancy, last_discrepancy));
                if is_test {
                    std::mem::swap(previous, spare);
                    shift = 0;
                    last_discrepancy = discrepancy;
                }
            }
            let is_at_radius = 2 * (locator.len() - 1) == checks;
            if checks > passed && (confirmed == confirmations || (is_at_radius && is_locator(locator))) {
                return Some(RootRun { checks, ..start });
            }
        }
        None
    }
}

/// By how much a recurrence misses the last of the values.
#[inline(always)]
fn discrepancy(field: &Field, locator: &[u16], values: &[u16]) -> u16 {
    let mut sum = 0;
    for (&coefficient, &value) in locator.iter().zip(values.iter().rev()) {
        sum = field.add(sum, field.mul(coefficient, value));
    }
    sum
}

/// Takes `factor` times x^`shift` times `previous` from the locator.
#[inline(always)]
fn subtract_shifted(field: &Field, locator: &mut [u16], previous: &[u16], shift: usize, factor: u16) {
    for (out, &term) in locator.iter_mut().skip(shift).zip(previous) {
        *out = field.sub(*out, field.mul(factor, term));
    }
}
