//! The order in which samples and fields are searched, from the usual to the far-fetched, within a bound on the work.
//!
//! The search runs on several tracks, each with a meter of its own. The one that has spent least goes next, so that a
//! likely code never waits for a long search.

use std::{cmp::Reverse, ops::Range};

use crate::work::{Meter, Progress};

/// The samples whose spectra are searched. One codeword among them is enough.
pub(super) const SEARCHED: usize = 16;

/// Of those, the ones that are also searched as if damaged, which is far dearer.
pub(super) const SEARCHED_AS_DAMAGED: usize = 3;

/// The field operations for each track, which is about a second. A track ends once it has spent more.
const ALLOWANCE: u64 = 1 << 29;

/// What the track of [`Coverage::AnyDamagedRun`] is charged beforehand. It is dear from its first step on, so it waits.
const HANDICAP: u64 = ALLOWANCE / 4;

/// The codes that a track looks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    UsualModuli,
    OtherModuli,
    /// Every step and first root, for samples that are all damaged, in the likeliest field alone.
    AnyDamagedRun,
}

/// One sample to search in one field.
#[derive(Clone, Copy)]
pub(super) struct TrackStep {
    pub sample: usize,
    /// The place of the field, among the likeliest first.
    pub rank: usize,
}

/// One kind of search through some fields.
pub(super) struct Track<'a> {
    pub coverage: Coverage,
    /// The next is last.
    steps: Vec<TrackStep>,
    /// The search asks what is [`left`](Meter::left), and apart from that whether it is cancelled. A cancel is an error,
    /// and must not pass for the end of the allowance.
    pub meter: Meter<'a>,
}

impl<'a> Track<'a> {
    /// The tracks for so many samples and fields. The likeliest field has its own, so the others cannot use up its share.
    pub fn all(samples: usize, fields: usize, progress: &'a Progress) -> Vec<Self> {
        let mut damaged = Self::new(Coverage::AnyDamagedRun, samples.min(SEARCHED_AS_DAMAGED), 0..1, progress);
        damaged.meter.charge(HANDICAP);
        let mut tracks = vec![damaged];
        for ranks in [0..1, 1..fields] {
            for coverage in [Coverage::UsualModuli, Coverage::OtherModuli] {
                tracks.push(Self::new(coverage, samples.min(SEARCHED), ranks.clone(), progress));
            }
        }
        tracks
    }

    fn new(coverage: Coverage, samples: usize, ranks: Range<usize>, progress: &'a Progress) -> Self {
        let mut steps = Vec::new();
        for sample in 0..samples {
            steps.extend(ranks.clone().map(|rank| TrackStep { sample, rank }));
        }
        // A likely field gets a further sample before an unlikely one gets its first.
        steps.sort_by_key(|step| Reverse((step.sample + 1) * (step.rank + 1)));
        // Nothing is left just when more than the allowance is spent.
        Self { coverage, steps, meter: Meter::new(ALLOWANCE + 1, progress) }
    }

    /// Takes the next step of the track that has spent least, among those that go on.
    pub fn take_turn(tracks: &mut [Self]) -> Option<(&mut Self, TrackStep)> {
        let going_on = tracks.iter_mut().filter(|track| !track.steps.is_empty() && track.meter.left() > 0);
        let track = going_on.min_by_key(|track| Reverse(track.meter.left()))?;
        let step = track.steps.pop()?;
        Some((track, step))
    }
}
