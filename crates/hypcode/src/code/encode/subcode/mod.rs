//! Systematic encoding of a subfield subcode, or of a code that is shortened or punctured.
//!
//! ```text
//! encode(message):
//!     put the message in a word of the parent, and complete that from its inputs         (completion)
//!     if some conditions are left, set a few more inputs to meet them, and complete anew  (steering)
//!     leave out the shortened and the punctured positions
//! ```
//!
//! | Module | Holds |
//! |---|---|
//! | `division`, `staircase` | Two fast ways to complete a word over a subfield: in a BCH code, and on roots of unity |
//! | `completion` | The choice among those and the parent's own |
//! | `steering` | The elimination, for what a completion does not see to |

mod completion;
mod division;
mod staircase;
mod steering;

use std::{ops::Range, sync::Arc};

use completion::Completer;
pub(crate) use completion::Completion;
pub(crate) use division::BitGenerator;
use division::Generator;
use steering::Steering;

use super::positions::{gather, ranges_of, scatter};
use crate::{
    error::Result,
    field::Extension,
    kernel::Symbol,
    work::{Cancelled, uninterrupted},
};

/// What becomes of a position of the parent.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    Shortened,
    Punctured,
}

/// All that is worked out once for a subcode.
pub(crate) struct SubcodePlan {
    pub extension: Arc<Extension>,
    completion: Arc<Completion>,
    steering: Steering,
    /// Positions of the parent: those that a word has, and among them, those of its message.
    kept: Vec<Range<usize>>,
    information: Vec<Range<usize>>,
    /// The latter, as positions of a word.
    pub message_positions: Vec<Range<usize>>,
    length: usize,
    dimension: usize,
}

impl SubcodePlan {
    /// The positions are valid. `what` names the subcode, in case it takes too much work.
    pub fn new(
        completion: Completion,
        extension: Arc<Extension>,
        shortened: &[usize],
        punctured: &[usize],
        what: &dyn Fn() -> String,
    ) -> Result<Self> {
        let completion = Arc::new(completion);
        let mut fates = vec![Fate::Kept; completion.length()];
        shortened.iter().for_each(|&position| fates[position] = Fate::Shortened);
        punctured.iter().for_each(|&position| fates[position] = Fate::Punctured);
        let mut completer = Completer::new(&completion, &extension);
        let (steering, is_information) = Steering::new(&mut completer, &fates, what)?;

        let kept = || (0..fates.len()).filter(|&position| fates[position] == Fate::Kept);
        let information = || kept().enumerate().filter(|&(_, position)| is_information[position]);
        Ok(Self {
            extension,
            completion,
            steering,
            kept: ranges_of(kept()),
            information: ranges_of(information().map(|(_, position)| position)),
            message_positions: ranges_of(information().map(|(index, _)| index)),
            length: kept().count(),
            dimension: information().count(),
        })
    }

    #[inline]
    pub fn length(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// For each position of a word, that in the parent.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        self.kept.iter().cloned().flatten()
    }

    /// The generator polynomial, if the words are just its multiples.
    pub fn generator(&self) -> Option<&Generator> {
        self.completion.generator().filter(|_| self.length == self.completion.length())
    }

    /// About what one word costs.
    pub fn work(&self) -> f64 {
        2.0 * self.completion.work()
    }
}

/// The working memory for encoding.
pub(crate) struct SubcodeEncoder {
    completer: Completer,
    word: Vec<u16>,
    steering: steering::SteeringMemory,
}

impl SubcodeEncoder {
    pub fn new(plan: &SubcodePlan) -> Self {
        let completer = Completer::new(&plan.completion, &plan.extension);
        Self { completer, word: vec![0; plan.completion.length()], steering: Default::default() }
    }

    /// `plan` is the one that it was made for, and the message is valid.
    pub fn encode<S: Symbol, T: Symbol>(
        &mut self,
        plan: &SubcodePlan,
        message: &[S],
        codeword: &mut [T],
    ) -> Result<(), Cancelled> {
        let Self { completer, word, steering } = self;
        scatter(&plan.information, message, word);
        plan.extension.embed_in_place(word);
        plan.steering.steer(completer, word, steering)?;
        completer.complete(word)?;
        plan.extension.restrict_in_place(word);
        gather(&plan.kept, word, codeword);
        Ok(())
    }

    /// The codeword of a message, for a table that is kept.
    pub fn codeword(&mut self, plan: &SubcodePlan, message: &[u16]) -> Vec<u16> {
        let mut codeword = vec![0; plan.length];
        uninterrupted(|| self.encode(plan, message, &mut codeword));
        codeword
    }
}
