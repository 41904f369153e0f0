//! Passing beliefs from the lines along one axis to those along the next.

use std::{rc::Rc, sync::Arc};

use super::{
    allowance::Allowance,
    belief::{Belief, Likelihood},
    guesser::{Bits, Guesser, Hunch, Lessons},
    ordered::BitChecks,
};
use crate::{
    code::Downset,
    decode::decoder::Received,
    kernel::Symbol,
    poly::{Axis, Map},
};

/// The most times that each axis has a turn.
const ROUNDS: usize = 12;

/// What the lines say is taken at this share of its weight, since the two axes are not independent.
const DAMPING: f32 = 0.85;

/// How long the rounds go on: until so many turns of each axis have not made so many more symbols known.
#[derive(Clone, Copy)]
struct Patience {
    rounds: usize,
    symbols: f64,
}

/// At first, and after a hunch, which is mostly wrong.
const PATIENT: Patience = Patience { rounds: 3, symbols: 0.5 };
const BRIEF: Patience = Patience { rounds: 1, symbols: 2.0 };

/// A hunch that stalls the rounds again is so much less likely than it seemed.
const SETBACK: f64 = 0.15;

/// The most hunches that are followed when the rounds have stalled.
const MOST_HUNCHES: usize = 32;

/// They are followed only if this share of the lines is decided. With fewer, the word is far out of reach.
const PROMISING: f64 = 0.07;

/// The operations charged for each symbol in each turn, besides the searches of the lines.
const WORK_PER_SYMBOL: usize = 512;

/// How many times likelier than each other symbol those of a hunch are taken to be.
const TAKEN_AS_TRUE: f64 = 1e6;

/// What the rounds go by, and what they have learnt.
#[derive(Clone)]
struct Knowledge {
    channel: Vec<[Likelihood; 2]>,
    /// From the lines along each axis.
    learnt: Vec<Vec<Likelihood>>,
}

/// A line to take as true, where the rounds have stalled.
struct Branch {
    /// The chance that it is, and all that were taken before it.
    chance: f64,
    before: Rc<Knowledge>,
    axis: usize,
    /// Each with its position in the word.
    symbols: Vec<(usize, u16)>,
}

/// The code as seen with each axis in turn moved to the front.
pub(crate) struct Rounds<S> {
    views: Vec<View<S>>,
    q: usize,
}

struct View<S> {
    guesser: Guesser<S>,
    code: Arc<Downset>,
    axis: Arc<Axis<S>>,
    /// Those of a line, once they have been needed.
    bit_checks: Option<BitChecks>,
    side: usize,
    /// The distance between neighbours along the axis, in the word's own order.
    step: usize,
}

impl<S: Symbol> View<S> {
    /// A word of the view, in the word's own order.
    fn restored(&self, word: Vec<S>) -> Vec<u16> {
        let mut restored = vec![0; word.len()];
        self.positions().zip(word).for_each(|(position, symbol)| restored[position] = symbol.get());
        restored
    }

    /// The position in the word of each position of the view.
    fn positions(&self) -> impl Iterator<Item = usize> + Clone + use<S> {
        let (side, step, slabs) = (self.side, self.step, self.code.length / self.side / self.step);
        (0..side).flat_map(move |x| {
            (0..slabs).flat_map(move |slab| (0..step).map(move |rest| (slab * side + x) * step + rest))
        })
    }
}

impl<S: Symbol> Rounds<S> {
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset) -> Self {
        let sides: Vec<usize> = axes.iter().map(|axis| axis.side()).collect();
        let view = |index: usize| {
            let mut axes = axes.to_vec();
            axes[..=index].rotate_right(1);
            View {
                guesser: Guesser::new(&axes),
                code: code.with_first(index, &sides),
                axis: axes[0].clone(),
                bit_checks: None,
                side: sides[index],
                step: sides[index + 1..].iter().product(),
            }
        };
        // Each view has its own decoders, so a long word in many variables takes only a few.
        let most = ((1 << 24) / code.length).max(2);
        Self { views: (0..axes.len()).take(most).map(view).collect(), q: axes[0].field.order }
    }

    /// A codeword of the downset that is likely to be the one sent.
    pub fn guess(&mut self, received: Received, allowance: &mut Allowance) -> Option<Vec<u16>> {
        let (q, code) = (self.q as f64, &self.views[0].code);
        let weights = received.weights();

        // The channel is unknown. Assume errors well past the radius, or just past it on one line. But where symbols
        // are marked as doubtful, first try that those explain everything, and then nearly everything.
        let past = if self.views.len() > 1 { 1.0 } else { 0.5 };
        let rate = (past * code.distance as f64 / code.length as f64).min(0.8 * (1.0 - 1.0 / q));
        let rates = if weights.iter().any(|&weight| weight < 1.0) { &[1e-12, rate / 8.0, rate][..] } else { &[rate] };
        rates.iter().find_map(|rate| {
            let likelihood = |(&symbol, &weight): (&u16, &f64)| {
                let doubt = weight * rate + (1.0 - weight) * (1.0 - 1.0 / q);
                [Likelihood::new(symbol, (1.0 - doubt) * (q - 1.0) / doubt), Likelihood::NONE]
            };
            self.propagate(&received.symbols.iter().zip(&weights).map(likelihood).collect::<Vec<_>>(), allowance)
        })
    }

    /// The same from the hard decisions and the reliabilities of their bits, with so many patterns on each line.
    pub fn guess_by_bits(
        &mut self,
        word: &[u16],
        reliabilities: &[f32],
        patterns: usize,
        allowance: &mut Allowance,
    ) -> Option<Vec<u16>> {
        let (q, degree) = (self.q, reliabilities.len() / word.len());
        let of = |position: usize| &reliabilities[position * degree..][..degree];
        let belief = |position: usize| {
            let right: f64 = of(position).iter().map(|&cost| 1.0 / (1.0 + f64::from(-cost).exp())).product();
            Belief::new(q, [Likelihood::new(word[position], right * (q - 1) as f64 / (1.0 - right))].into_iter())
        };
        self.views.iter_mut().find_map(|view| {
            let beliefs = Vec::from_iter(view.positions().map(belief));
            let reliabilities = Vec::from_iter(view.positions().flat_map(of).copied());
            let rows = (0..view.side).map(|check| view.axis.row(Map::Checks, check));
            let checks = view.bit_checks.get_or_insert_with(|| BitChecks::new(&view.axis.field, view.side, rows));
            let bits = Bits { checks, reliabilities: &reliabilities, patterns };
            view.guesser.guess(&view.code, &beliefs, Some(bits), None, allowance).map(|found| view.restored(found))
        })
    }

    /// The same from what the channel says about two values of each symbol.
    ///
    /// Near their limit the rounds often stall for want of a single line. So they then take one of the lines' hunches as
    /// true and go on, likeliest first.
    pub fn propagate(&mut self, channel: &[[Likelihood; 2]], allowance: &mut Allowance) -> Option<Vec<u16>> {
        let learnt = vec![vec![Likelihood::NONE; channel.len()]; self.views.len()];
        let (mut knowledge, mut chance, mut turn) = (Knowledge { channel: channel.to_vec(), learnt }, 1.0, 0);
        let mut branches = Vec::<Branch>::new();
        for left in (0..=MOST_HUNCHES).rev() {
            let patience = if left == MOST_HUNCHES { PATIENT } else { BRIEF };
            let hunches = match self.take_turns(&mut knowledge, turn, patience, allowance) {
                Ok(codeword) => return Some(codeword),
                Err(hunches) => hunches,
            };
            let before = Rc::new(knowledge);
            let branch = |(axis, hunch): (usize, Hunch)| {
                let view = &self.views[axis];
                let positions = view.positions().skip(hunch.line).step_by(channel.len() / view.side);
                Branch {
                    chance: chance * hunch.chance,
                    before: before.clone(),
                    axis,
                    symbols: positions.zip(hunch.symbols).collect(),
                }
            };
            branches.extend(hunches.into_iter().map(branch));
            branches.sort_by(|a, b| a.chance.total_cmp(&b.chance));
            branches.drain(..branches.len().saturating_sub(left));

            let next = branches.pop().filter(|_| !allowance.is_spent())?;
            (knowledge, chance, turn) = (Rc::unwrap_or_clone(next.before), next.chance * SETBACK, next.axis + 1);
            for (position, symbol) in next.symbols {
                knowledge.channel[position] = [Likelihood::new(symbol, TAKEN_AS_TRUE), Likelihood::NONE];
            }
        }
        None
    }

    /// Gives the axes their turns, from `first` on, until they find a codeword. If they stall, it returns the hunches of
    /// each axis that are worth following.
    fn take_turns(
        &mut self,
        knowledge: &mut Knowledge,
        first: usize,
        patience: Patience,
        allowance: &mut Allowance,
    ) -> Result<Vec<u16>, Vec<(usize, Hunch)>> {
        let (q, m, Knowledge { channel, learnt }) = (self.q, self.views.len(), knowledge);
        let mut lessons = Vec::from_iter((0..m).map(|_| Lessons::default()));
        let (mut most_known, mut idle) = (0.0, 0);
        for turn in (0..m).cycle().skip(first).take(if m == 1 { 1 } else { ROUNDS * m }) {
            let view = &mut self.views[turn];
            // An axis must not be told what it said itself.
            let others = |position: usize| {
                learnt
                    .iter()
                    .enumerate()
                    .filter(|(axis, _)| *axis != turn)
                    .map(move |(_, likelihoods)| likelihoods[position])
            };
            let beliefs: Vec<Belief> =
                view.positions().map(|position| Belief::new(q, others(position).chain(channel[position]))).collect();
            if let Some(found) = view.guesser.guess(&view.code, &beliefs, None, Some(&mut lessons[turn]), allowance) {
                return Ok(view.restored(found));
            }
            view.positions()
                .zip(&lessons[turn].likelihoods)
                .for_each(|(position, &likelihood)| learnt[turn][position] = likelihood.damped(DAMPING));

            let known: f64 = beliefs.iter().map(|belief| belief.chance(belief.value)).sum();
            (most_known, idle) =
                if known > most_known + patience.symbols { (known, 0) } else { (most_known, idle + 1) };
            if allowance.spend(WORK_PER_SYMBOL * channel.len()).is_none() || idle >= patience.rounds * m {
                break;
            }
        }
        let decided = lessons.iter().map(|lessons| lessons.decided).sum::<f64>() / m as f64;
        lessons.retain(|_| m > 1 && decided >= PROMISING);
        let of_axis = |(axis, lessons): (usize, Lessons)| lessons.hunches.into_iter().map(move |hunch| (axis, hunch));
        Err(lessons.into_iter().enumerate().flat_map(of_axis).collect())
    }
}
