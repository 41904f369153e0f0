//! Whole lists at any radius for a short code, whatever its exponents are.
//!
//! A codeword is fixed by its symbols on an information set. So trying every pattern of up to w errors there finds each
//! codeword that has no more. With several sets that share no position, a codeword that is not found has more on each.
//!
//! ```text
//! list(word):
//!     take information sets that overlap as little as they can                   (Cover::new)
//!     until a codeword that is not found must have more errors than the radius:  (Cover::steps)
//!         try the patterns of the next weight, on the set where that is cheapest  (PatternWalk::extend)
//! ```

use std::{collections::BTreeSet, fmt};

use super::{
    cause::Cause,
    decoder::{Decoder, Decoding, Received, Status},
};
use crate::{
    code::Code,
    error::Result,
    field::Field,
    linalg::Echelon,
    work::{
        CALL_WORK, Cancelled, Progress, Work,
        limits::{MAX_INFORMATION_SET_WORK, MAX_LIST},
    },
};

/// What is charged for each symbol of a pattern's codeword.
const SYMBOL_WORK: f64 = 4.0;

/// A list decoder whose work is known beforehand, and grows steeply with the radius and the rate.
pub(crate) struct InformationSets {
    code: Code,
    radius: usize,
    budget: Work,
    generator: Vec<Vec<u16>>,
    /// For a word with no erasures.
    cover: Cover,
}

/// Information sets among the positions that are not erased.
struct Cover {
    forms: Vec<ReducedForm>,
}

/// A generator matrix with the identity at its pivots.
struct ReducedForm {
    pivots: Vec<usize>,
    rows: Vec<Vec<u16>>,
    /// How many of the pivots an earlier form has too.
    shared: usize,
}

/// The patterns of one weight on one set.
struct PatternLevel {
    form: usize,
    weight: usize,
    work: Work,
    /// After it, a codeword that has not been found has at least so many errors.
    unseen_errors: usize,
}

impl Cover {
    /// Up to `most` sets. There is none if the positions that are `present` do not determine a codeword.
    fn new(
        code: &Code,
        generator: &[Vec<u16>],
        present: &[bool],
        most: usize,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let n = code.length();
        let mut is_used = vec![false; n];
        let mut forms = Vec::new();
        while forms.len() < most {
            // The pivots are the first positions that can be.
            let mut order = Vec::from_iter(0..n);
            order.sort_by_key(|&position| (!present[position], is_used[position]));
            let mut echelon = Echelon::new(code.field(), n);
            for row in generator {
                progress.check()?;
                echelon.push(order.iter().map(|&position| row[position]));
            }
            let mut form = ReducedForm { pivots: Vec::new(), rows: Vec::new(), shared: 0 };
            for (column, reordered) in echelon.into_reduced(progress)? {
                let mut row = vec![0; n];
                order.iter().zip(reordered).for_each(|(&position, entry)| row[position] = entry);
                form.shared += usize::from(std::mem::replace(&mut is_used[order[column]], true));
                form.pivots.push(order[column]);
                form.rows.push(row);
            }
            let is_new = forms.is_empty() || form.shared < form.pivots.len();
            if !is_new || form.pivots.iter().any(|&pivot| !present[pivot]) {
                break;
            }
            forms.push(form);
        }
        Ok(Self { forms })
    }

    /// The levels to go through, in order, for a whole list at this radius.
    fn steps(&self, code: &Code, radius: usize) -> Vec<PatternLevel> {
        let k = code.dimension();
        let mut steps: Vec<PatternLevel> = Vec::new();
        // For each form, how many weights are done. A codeword that is not found has so many errors on its pivots.
        let mut done = vec![0; self.forms.len()];
        while steps.last().is_none_or(|last| last.unseen_errors <= radius) {
            // The first weights of a form prove nothing, since those errors may lie on its shared pivots.
            let weights = |form: usize| done[form]..=done[form].max(self.forms[form].shared);
            let work = |form: usize| weights(form).map(|weight| level_work(code, weight)).reduce(Work::plus);
            let Some(form) = (0..done.len()).min_by(|&a, &b| work(a).partial_cmp(&work(b)).expect("work is a number"))
            else {
                break;
            };
            for weight in weights(form) {
                done[form] += 1;
                let on_own_pivots = self.forms.iter().zip(&done).map(|(form, done)| done.saturating_sub(form.shared));
                // With the weight k, one form has given every codeword.
                let unseen_errors = if weight == k { usize::MAX } else { on_own_pivots.sum() };
                steps.push(PatternLevel { form, weight, work: level_work(code, weight), unseen_errors });
            }
        }
        steps
    }
}

/// What the patterns of one weight on one set cost.
fn level_work(code: &Code, weight: usize) -> Work {
    let k = code.dimension();
    let each = Work::operations(SYMBOL_WORK * code.length() as f64 + 2.0 * CALL_WORK as f64);
    let ways = (0..weight).fold(each, |work, index| work.scaled((k - index) as f64 / (index + 1) as f64));
    ways.repeated(code.field().order() - 1, weight)
}

impl InformationSets {
    pub const NAME: &str = "information-sets";

    /// The decoder, which spends the budget at most. None if the code is too long even to plan for.
    pub fn new(code: &Code, radius: usize, budget: Work) -> Option<Self> {
        let n = code.length();
        let k = code.dimension();
        if k.max(1) as f64 * (n as f64).powi(2) > MAX_INFORMATION_SET_WORK {
            return None;
        }
        let generator = code.generator_matrix().ok()?;
        let cover = Cover::new(code, &generator, &vec![true; n], most_sets(code, radius), &Progress::new()).ok()?;
        Some(Self { code: code.clone(), radius, budget, generator, cover })
    }
}

/// More would add little: each has the work of an elimination, and the last ones have few positions of their own.
fn most_sets(code: &Code, radius: usize) -> usize {
    radius.min(code.length() / code.dimension().max(1)) + 1
}

impl Decoder for InformationSets {
    fn name(&self) -> &str {
        Self::NAME
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn work(&self) -> Work {
        self.cover.steps(&self.code, self.radius).iter().map(|level| level.work).fold(Work::operations(1.0), Work::plus)
    }

    fn takes_erasures(&self) -> bool {
        true
    }

    fn takes_confidences(&self) -> bool {
        false
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        let code = &self.code;
        let mut present = vec![true; code.length()];
        received.erasures.iter().for_each(|&position| present[position] = false);
        let most = most_sets(code, self.radius);
        let own_cover =
            (!received.erasures.is_empty()).then(|| Cover::new(code, &self.generator, &present, most, progress));
        let own_cover = own_cover.transpose()?;
        let cover = own_cover.as_ref().unwrap_or(&self.cover);
        if cover.forms.is_empty() {
            let cause = Some(Cause::TooManyErasures { distance: code.distance() });
            return Ok(Decoding { cause, ..Decoding::new(received, []) });
        }

        let mut walk = PatternWalk {
            field: code.field(),
            word: received.symbols,
            present,
            radius: self.radius,
            found: BTreeSet::new(),
            progress,
        };
        let mut complete_to = None;
        let mut spent = Work::operations(1.0);
        for PatternLevel { form, weight, work, unseen_errors } in cover.steps(code, self.radius) {
            spent = spent.plus(work);
            if spent > self.budget || !walk.try_level(&cover.forms[form], weight)? {
                break;
            }
            complete_to = unseen_errors.checked_sub(1).map(|whole| whole.min(self.radius));
        }
        let mut decoding = Decoding { radius: Some(self.radius), complete_to, ..Decoding::new(received, walk.found) };
        if complete_to != Some(self.radius) {
            decoding.status = Status::Incomplete;
        }
        Ok(decoding)
    }
}

struct PatternWalk<'a> {
    field: &'a Field,
    word: &'a [u16],
    present: Vec<bool>,
    radius: usize,
    found: BTreeSet<Vec<u16>>,
    progress: &'a Progress,
}

impl PatternWalk<'_> {
    /// Tries the patterns of one weight, and returns whether the list had room for all that it found.
    fn try_level(&mut self, form: &ReducedForm, weight: usize) -> Result<bool, Cancelled> {
        let mut codewords = vec![0; self.word.len() * (weight + 1)];
        let (agreeing, spare) = codewords.split_at_mut(self.word.len());
        for (&pivot, row) in form.pivots.iter().zip(&form.rows) {
            self.field.add_scaled(agreeing, self.word[pivot], row);
        }
        self.extend(agreeing, &form.rows, spare)?;
        Ok(self.found.len() <= MAX_LIST)
    }

    /// Weighs `codeword` plus multiples of some of the rows: as many as `spare` has room for codewords.
    fn extend(&mut self, codeword: &[u16], rows: &[Vec<u16>], spare: &mut [u16]) -> Result<(), Cancelled> {
        let Some((sum, spare)) = spare.split_at_mut_checked(codeword.len()) else {
            let differences = codeword.iter().zip(self.word).zip(&self.present);
            let errors: u32 =
                differences.map(|((ours, theirs), &is_present)| u32::from((ours != theirs) & is_present)).sum();
            if errors as usize <= self.radius && self.found.len() <= MAX_LIST {
                self.found.insert(codeword.to_vec());
            }
            return Ok(());
        };
        self.progress.check()?;
        for next in 0..rows.len().saturating_sub(spare.len() / codeword.len()) {
            for factor in 1..self.field.order() {
                sum.copy_from_slice(codeword);
                self.field.add_scaled(sum, factor as u16, &rows[next]);
                self.extend(sum, &rows[next + 1..], spare)?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for InformationSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InformationSets")
            .field("code", &self.code)
            .field("radius", &self.radius)
            .finish_non_exhaustive()
    }
}
