//! Multistage decoding in place, with no allocation.

use std::fmt;

use super::{
    in_parent::ParentCorrector,
    on_grid::{Found, GridCorrector},
    stages::Reach,
};
use crate::{
    code::Code,
    decode::decoder::InPlace,
    error::Result,
    kernel::{Symbol, SymbolsMut},
};

/// The working memory of a [`Multistage`](super::Multistage) decoder, for correcting many words in place.
///
/// It allocates nothing once it has seen a few words. Let each thread make its own.
///
/// ```
/// use hypcode::{Code, Multistage};
///
/// let mut corrector = Multistage::new(&Code::hyperbolic(32, 257, 2)?).corrector();
/// let mut word = [0_u8; 1024];
/// word[..129].fill(7);
/// assert_eq!(corrector.correct(&mut word, &[])?, Some(129));
/// assert_eq!((word, corrector.errors().max()), ([0; 1024], Some(128)));
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct Corrector {
    code: Code,
    radius: usize,
    place: Site,
}

/// Where a code is decoded.
enum Site {
    OnGrid(Box<GridCorrector>),
    InParent(Box<ParentCorrector>),
}

impl Corrector {
    pub(super) fn new(code: &Code, radius: usize, reach: Reach) -> Self {
        let place = match code.embedding() {
            None => Site::OnGrid(Box::new(GridCorrector::new(code, radius, reach))),
            Some(_) => Site::InParent(Box::new(ParentCorrector::new(code, radius, reach))),
        };
        Self { code: code.clone(), radius, place }
    }

    /// Makes `word` the codeword within the radius, and returns the number of errors outside the `erasures`.
    ///
    /// If there is no such codeword it returns `None` and leaves `word` as it was.
    pub fn correct<S: Symbol>(&mut self, word: &mut [S], erasures: &[usize]) -> Result<Option<usize>> {
        Ok(self.run(Reach::HalfDistance, S::tag_mut(word), erasures)?.map(|found| found.errors))
    }

    /// Like [`correct`](Self::correct), but if no codeword is within the radius it goes on, and may find one further away.
    ///
    /// It is the quick first step of [`BestEffort`](crate::BestEffort), and takes about twice as long as `correct`.
    pub fn guess<S: Symbol>(&mut self, word: &mut [S], erasures: &[usize]) -> Result<Option<usize>> {
        Ok(self.run(Reach::Any, S::tag_mut(word), erasures)?.map(|found| found.errors))
    }

    fn run(&mut self, reach: Reach, word: SymbolsMut, erasures: &[usize]) -> Result<Option<Found>> {
        match &mut self.place {
            Site::OnGrid(corrector) => corrector.run(reach, word, erasures),
            Site::InParent(corrector) => corrector.run(reach, word, erasures),
        }
    }

    /// The positions that the last call changed, leaving out the erasures, in no set order. After a failure, none.
    pub fn errors(&self) -> impl Iterator<Item = usize> + '_ {
        let (on_grid, in_parent) = match &self.place {
            Site::OnGrid(corrector) => (Some(corrector.errors()), &[][..]),
            Site::InParent(corrector) => (None, corrector.errors()),
        };
        on_grid.into_iter().flatten().chain(in_parent.iter().copied())
    }

    pub(super) fn into_in_place(self) -> Box<dyn InPlace> {
        match self.place {
            Site::OnGrid(corrector) => corrector,
            Site::InParent(corrector) => corrector,
        }
    }
}

impl fmt::Debug for Corrector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corrector").field("code", &self.code).field("radius", &self.radius).finish_non_exhaustive()
    }
}
