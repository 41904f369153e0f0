//! Passing beliefs from the lines along one axis to those along the next.

use std::sync::Arc;

use super::{
    allowance::Allowance,
    belief::{Belief, Likelihood},
    guesser::Guesser,
};
use crate::{code::Downset, decode::decoder::Received, kernel::Symbol, poly::Axis};

/// The most times that each axis has a turn.
const ROUNDS: usize = 12;

/// The code as seen with each axis in turn moved to the front.
pub(super) struct Rounds<S> {
    views: Vec<View<S>>,
    q: usize,
}

struct View<S> {
    guesser: Guesser<S>,
    code: Arc<Downset>,
    side: usize,
    /// The distance between neighbours along the axis, in the word's own order.
    step: usize,
}

impl<S> View<S> {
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
        let mut weights = received.confidences.map_or_else(|| vec![1.0; code.length], <[f64]>::to_vec);
        received.erasures.iter().for_each(|&position| weights[position] = 0.0);

        // The channel is unknown. Assume errors well past the radius, or just past it on one line. But where symbols
        // are marked as doubtful, first try that those explain everything, and then nearly everything.
        let past = if self.views.len() > 1 { 0.9 } else { 0.5 };
        let rate = (past * code.distance as f64 / code.length as f64).min(0.8 * (1.0 - 1.0 / q));
        let rates = if weights.iter().any(|&weight| weight < 1.0) { &[1e-12, rate / 8.0, rate][..] } else { &[rate] };
        rates.iter().find_map(|rate| {
            let likelihood = |(&symbol, &weight): (&u16, &f64)| {
                let doubt = weight * rate + (1.0 - weight) * (1.0 - 1.0 / q);
                Likelihood::new(symbol, (1.0 - doubt) * (q - 1.0) / doubt)
            };
            self.propagate(&received.symbols.iter().zip(&weights).map(likelihood).collect::<Vec<_>>(), allowance)
        })
    }

    fn propagate(&mut self, channel: &[Likelihood], allowance: &mut Allowance) -> Option<Vec<u16>> {
        let (q, m) = (self.q, self.views.len());
        let mut learnt = vec![vec![Likelihood::NONE; channel.len()]; m];
        let mut fresh = vec![Likelihood::NONE; channel.len()];
        let (mut most_known, mut idle) = (0.0, 0);
        for turn in (0..m).cycle().take(if m == 1 { 1 } else { ROUNDS * m }) {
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
                view.positions().map(|position| Belief::new(q, others(position).chain([channel[position]]))).collect();
            if let Some(found) = view.guesser.guess(&view.code, &beliefs, Some(&mut fresh), allowance) {
                let mut codeword = vec![0; found.len()];
                view.positions().zip(found).for_each(|(position, symbol)| codeword[position] = symbol.get());
                return Some(codeword);
            }
            view.positions().zip(&fresh).for_each(|(position, &likelihood)| learnt[turn][position] = likelihood);

            let known: f64 = beliefs.iter().map(|belief| belief.chance(belief.value)).sum();
            (most_known, idle) = if known > most_known + 0.5 { (known, 0) } else { (most_known, idle + 1) };
            if idle > m || allowance.is_spent() {
                break;
            }
        }
        None
    }
}
