//! Passing beliefs from the lines along one axis to those along the next, as in belief propagation.
//!
//! ```text
//! propagate(channel):
//!     for each axis in turn, as long as more symbols become known:       (Turns::take_turns)
//!         believe the channel, and what the other axes have learnt       (Knowledge::belief)
//!         run the stages along this axis, and stop if they find a codeword
//!         keep what its lines say about each symbol
//!     take the likeliest hunch about a line as true, and start again     (Assumption::made)
//! ```
//!
//! Near their limit the rounds often stall for want of a single line, which is why hunches are worth following.

use std::{rc::Rc, sync::Arc};

use super::{
    arrangement::best_order,
    belief::{Belief, Likelihood},
    likely_stages::Lessons,
    view::{Bitwise, View},
};
use crate::{
    code::Code,
    kernel::{ByWidth, Symbol, by_width},
    transform::Axis,
    work::Meter,
};

/// The most turns of each axis. By then the beliefs have long settled, or go round in circles.
const ROUNDS: usize = 12;

/// What the lines say is taken at this share of its weight, since the axes are not independent.
const DAMPING: f32 = 0.85;

/// The rounds go on until so many turns of each axis have not made so many more symbols known.
#[derive(Clone, Copy)]
struct Patience {
    rounds: usize,
    symbols: f64,
}

/// At first, slow progress may still gather speed.
const PATIENT: Patience = Patience { rounds: 3, symbols: 0.5 };

/// A hunch is mostly wrong, and a right one shows at once.
const BRIEF: Patience = Patience { rounds: 1, symbols: 2.0 };

/// A hunch that stalls the rounds again is so much less likely than it seemed.
const SETBACK: f64 = 0.15;

/// The most hunches that are followed. More find few further words, and make every failure slower.
const MOST_HUNCHES: usize = 32;

/// They are followed only if this share of the lines is decided. With fewer, the word is far out of reach.
const PROMISING: f64 = 0.07;

/// How many times likelier than each other symbol those of a hunch are taken to be: enough to outweigh the channel.
const TAKEN_AS_TRUE: f64 = 1e6;

/// The operations charged for each symbol in each turn, besides the searches of the lines.
const TURN_WORK: u64 = 512;

/// The most symbols in all views together, unless there are two. Each has decoders of its own, which take memory.
const MOST_VIEWED: usize = 1 << 24;

/// What the channel says about two values of a symbol.
pub(crate) type Hints = [Likelihood; 2];

/// Guesses codewords of one downset code.
pub(crate) struct Rounds(ByWidth<Turns<u8>, Turns<u16>>);

impl Rounds {
    /// For the closure of a code.
    pub fn new(code: &Code) -> Self {
        Self(by_width!(map code.grid().axes(), axes => Turns::new(axes, code)))
    }

    pub fn is_one_line(&self) -> bool {
        by_width!(&self.0, turns => turns.views.len() == 1)
    }

    /// A codeword that is likely to be the one sent, from the channel's hints on each position.
    pub fn propagate(&mut self, channel: &[Hints], meter: &mut Meter) -> Option<Vec<u16>> {
        by_width!(&mut self.0, turns => turns.propagate(channel, meter))
    }

    /// One turn of each axis on the bits of a word, with up to so many patterns on each line.
    pub fn guess_by_bits(&mut self, word: Bitwise, patterns: usize, meter: &mut Meter) -> Option<Vec<u16>> {
        by_width!(&mut self.0, turns => {
            turns.views.iter_mut().find_map(|view| view.guess_by_bits(word, patterns, meter))
        })
    }
}

struct Turns<S> {
    /// One for each axis, the best first, or for as many as [`MOST_VIEWED`] allows.
    views: Vec<View<S>>,
    q: usize,
}

impl<S: Symbol> Turns<S> {
    fn new(axes: &[Arc<Axis<S>>], code: &Code) -> Self {
        let most = (MOST_VIEWED / code.length()).max(2);
        let best = best_order(code);
        let views = (0..best.len()).take(most).map(|front| {
            let mut order = best.clone();
            order[..=front].rotate_right(1);
            View::new(axes, code.downset(), &order)
        });
        Self { views: views.collect(), q: axes[0].field.order }
    }

    fn propagate(&mut self, channel: &[Hints], meter: &mut Meter) -> Option<Vec<u16>> {
        let learnt = vec![vec![Likelihood::NONE; channel.len()]; self.views.len()];
        let mut attempt = Attempt {
            knowledge: Knowledge { channel: channel.to_vec(), learnt },
            first_axis: 0,
            patience: PATIENT,
            chance: 1.0,
        };
        // Likeliest last.
        let mut assumptions = Vec::new();
        for attempts_left in (0..=MOST_HUNCHES).rev() {
            let lessons = match self.take_turns(&mut attempt, meter) {
                Ok(codeword) => return Some(codeword),
                Err(lessons) => lessons,
            };
            assumptions.extend(self.assumptions(attempt, lessons));
            assumptions.sort_by(|a, b| a.chance.total_cmp(&b.chance));
            assumptions.drain(..assumptions.len().saturating_sub(attempts_left));
            attempt = assumptions.pop().filter(|_| !meter.is_spent())?.made();
        }
        None
    }

    /// Gives the axes their turns until they find a codeword. If they stall, it returns the last lessons of each.
    fn take_turns(&mut self, attempt: &mut Attempt, meter: &mut Meter) -> Result<Vec<u16>, Vec<Lessons>> {
        let Attempt { knowledge, first_axis, patience, .. } = attempt;
        let axes = self.views.len();
        // One axis has no other to learn from.
        let turns = if axes == 1 { 1 } else { ROUNDS * axes };
        let mut lessons = Vec::from_iter((0..axes).map(|_| Lessons::default()));
        let mut most_known = 0.0;
        let mut idle_turns = 0;
        for axis in (0..axes).cycle().skip(*first_axis).take(turns) {
            let view = &mut self.views[axis];
            let beliefs = Vec::from_iter(view.positions().map(|position| knowledge.belief(self.q, position, axis)));
            if let Some(codeword) = view.guess(&beliefs, &mut lessons[axis], meter) {
                return Ok(codeword);
            }
            for (position, likelihood) in view.positions().zip(&lessons[axis].likelihoods) {
                knowledge.learnt[axis][position] = likelihood.damped(DAMPING);
            }

            let known: f64 = beliefs.iter().map(|belief| belief.chance(belief.value)).sum();
            if known > most_known + patience.symbols {
                most_known = known;
                idle_turns = 0;
            } else {
                idle_turns += 1;
            }
            if meter.charge(TURN_WORK * beliefs.len() as u64).is_none() || idle_turns >= patience.rounds * axes {
                break;
            }
        }
        Err(lessons)
    }

    /// The hunches that are worth following, where an attempt has stalled with these lessons from each axis.
    fn assumptions(&self, stalled: Attempt, lessons: Vec<Lessons>) -> Vec<Assumption> {
        let decided = lessons.iter().map(|lessons| lessons.decided).sum::<f64>() / lessons.len() as f64;
        if self.views.len() == 1 || decided < PROMISING {
            return Vec::new();
        }
        let before = Rc::new(stalled.knowledge);
        let mut assumptions = Vec::new();
        for (axis, lessons) in lessons.into_iter().enumerate() {
            assumptions.extend(lessons.hunches.into_iter().map(|hunch| Assumption {
                chance: stalled.chance * hunch.chance,
                before: before.clone(),
                axis,
                symbols: self.views[axis].line(hunch.line).zip(hunch.symbols).collect(),
            }));
        }
        assumptions
    }
}

/// What the rounds go by, and what they have learnt.
#[derive(Clone)]
struct Knowledge {
    channel: Vec<Hints>,
    /// From the lines along each axis.
    learnt: Vec<Vec<Likelihood>>,
}

impl Knowledge {
    /// What the lines along `axis` are told about a position. It leaves out what they said, or they would count it twice.
    fn belief(&self, q: usize, position: usize, axis: usize) -> Belief {
        let others = self.learnt.iter().enumerate().filter(|(other, _)| *other != axis);
        Belief::new(q, others.map(|(_, likelihoods)| likelihoods[position]).chain(self.channel[position]))
    }
}

/// One run of the rounds.
struct Attempt {
    knowledge: Knowledge,
    first_axis: usize,
    patience: Patience,
    /// The chance that all it assumes is true, should it stall.
    chance: f64,
}

/// A line to take as true, where the rounds have stalled.
struct Assumption {
    /// The chance that it is, and all that were taken before it.
    chance: f64,
    before: Rc<Knowledge>,
    axis: usize,
    /// Each with its position in the word.
    symbols: Vec<(usize, u16)>,
}

impl Assumption {
    fn made(self) -> Attempt {
        let mut knowledge = Rc::unwrap_or_clone(self.before);
        for (position, symbol) in self.symbols {
            knowledge.channel[position] = [Likelihood::new(symbol, TAKEN_AS_TRUE), Likelihood::NONE];
        }
        Attempt { knowledge, first_axis: self.axis + 1, patience: BRIEF, chance: self.chance * SETBACK }
    }
}
