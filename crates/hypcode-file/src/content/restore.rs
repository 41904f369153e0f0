//! Restoring files, one group at a time.

use std::collections::HashMap;

use hypcode::Progress;
use rayon::prelude::*;

use super::{remains::Remains, sector::Sector};
use crate::{
    coding::{
        doubts::Doubts,
        layout::{SECTOR, Stripe, split},
        mend::Damaged,
        ranges::{Ranges, cut, merged},
        words::{DATA, PARITY},
    },
    digest::Digest,
    error::{Result, check_cancelled},
    format::parity::ParityFile,
};

/// With this many times more bytes missing than there are checks, not even one column is left to fill.
const HOPELESS: usize = 3;

/// What there is of a file.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    All,
    Part(&'a Remains),
    Nothing,
}

/// The files of a layout, as they are now.
pub(crate) trait Files: Sync {
    fn lengths(&self) -> Vec<u64>;

    fn left(&self, file: usize) -> Left<'_>;

    /// Fills `bytes` with what is left of a stripe, and returns the ranges that are lost.
    fn read(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges;

    /// Whether a file is to be restored. The others only help.
    fn is_wanted(&self, file: usize) -> bool;
}

/// Where restored stripes go. Each comes once at most, in any order.
pub(crate) trait Sink {
    fn write(&mut self, stripe: Stripe, bytes: &[u8]) -> Result<()>;

    /// Does long work, and may use the time.
    fn meanwhile(&self, work: &mut dyn FnMut() -> Result<u64>) -> Result<u64> {
        work()
    }
}

/// How [`restore`] went. Whether a file is restored, its hash tells.
#[derive(Default)]
pub(crate) struct Restored {
    digests: HashMap<usize, Vec<Digest>>,
    /// The bytes of the wanted files that were changed.
    pub corrected: u64,
}

impl Restored {
    /// The digests of a wanted file as it came out.
    pub fn digests(&self, file: usize) -> &[Digest] {
        self.digests.get(&file).map_or(&[], Vec::as_slice)
    }

    fn record(&mut self, stripe: Stripe, digest: Digest) {
        let blank = || vec![Digest::default(); Stripe::of(0, stripe.file_length).count()];
        self.digests.entry(stripe.file).or_insert_with(blank)[stripe.index] = digest;
    }
}

/// Corrects all that can be in the wanted files, and writes them to `sink`. With none, it only finds out how that goes.
pub(crate) fn restore(
    parity: &ParityFile,
    files: &impl Files,
    mut sink: Option<&mut dyn Sink>,
    progress: &Progress,
) -> Result<Restored> {
    let layout = &parity.layout;
    let mut restored = Restored::default();
    let is_good = |stripe: Stripe| match files.left(stripe.file) {
        Left::All => true,
        Left::Part(remains) => remains.is_good(stripe),
        Left::Nothing => false,
    };
    let is_gone = |stripe: &&Stripe| matches!(files.left(stripe.file), Left::Nothing);
    let [mut data, mut checks] = layout.buffers();
    progress.start(layout.length);

    for (group, mut stripes) in layout.deal(files.lengths()).into_iter().enumerate() {
        let sizes = layout.sizes(group);
        let length = total(&stripes);
        let mends = stripes.iter().any(|&stripe| files.is_wanted(stripe.file) && !is_good(stripe))
            && total(stripes.iter().filter(is_gone)) <= HOPELESS * sizes[PARITY];
        if !mends {
            stripes.retain(|stripe| files.is_wanted(stripe.file) && !is_gone(&stripe));
            stripes.retain(|&stripe| match (&sink, files.left(stripe.file)) {
                (None, Left::Part(remains)) => {
                    remains.digest(stripe).map(|known| restored.record(stripe, known.clone())).is_none()
                }
                _ => true,
            });
        }
        let data = &mut data[..if mends { sizes[DATA] } else { total(&stripes) }];
        let read = |(stripe, bytes): (Stripe, &mut [u8])| check_cancelled(progress).map(|()| files.read(stripe, bytes));
        let lost = split(data, &stripes).into_par_iter().map(read).collect::<Result<Vec<_>>>()?;

        // Mending changes no good sector, so the disk can take those stripes meanwhile.
        let is_settled =
            Vec::from_iter(stripes.iter().zip(&lost).map(|(&stripe, lost)| is_good(stripe) && lost.is_empty()));
        let write = |sink: &mut Option<&mut dyn Sink>, data: &mut [u8], settled: bool| {
            let Some(sink) = sink else { return Ok(()) };
            let parts = split(data, &stripes).into_iter().zip(&is_settled).filter(|(_, is)| **is == settled);
            parts.filter(|((stripe, _), _)| files.is_wanted(stripe.file)).try_for_each(|((stripe, bytes), _)| {
                check_cancelled(progress)?;
                sink.write(stripe, bytes)
            })
        };
        write(&mut sink, data, true)?;
        if mends {
            let checks = &mut checks[..sizes[PARITY]];
            let (doubts, wanted) = doubts(files, &stripes, lost);
            let doubts = [doubts, parity.read_parity(group, checks)];
            let mut damaged = Damaged { words: &layout.words, data, parity: checks, doubts };
            let mut mend = || Ok(damaged.mend(&wanted, progress)?.changed);
            restored.corrected += match &sink {
                Some(sink) => sink.meanwhile(&mut mend)?,
                None => mend()?,
            };
        }
        write(&mut sink, data, false)?;

        let wanted = split(data, &stripes).into_par_iter().filter(|(stripe, _)| files.is_wanted(stripe.file));
        let digests: Vec<_> = wanted.map(|(stripe, bytes)| (stripe, Digest::new(stripe, bytes))).collect();
        digests.into_iter().for_each(|(stripe, digest)| restored.record(stripe, digest));
        progress.advance(length as u64);
    }
    Ok(restored)
}

fn total<'a>(stripes: impl IntoIterator<Item = &'a Stripe>) -> usize {
    stripes.into_iter().map(|stripe| stripe.length()).sum()
}

/// The doubts about a group's data, given what was lost of each stripe; and the ranges of it that are wanted.
fn doubts(files: &impl Files, stripes: &[Stripe], lost: Vec<Ranges>) -> (Doubts, Ranges) {
    let mut doubts = Doubts::default();
    let mut wanted = Vec::new();
    let mut start = 0;
    for (&stripe, lost) in stripes.iter().zip(lost) {
        let bytes = start..start + stripe.length();
        doubts.lost.extend(lost.into_iter().map(|range| start + range.start..start + range.end));
        if let Left::Part(remains) = files.left(stripe.file) {
            for (sector, state) in cut(bytes.clone(), SECTOR).zip(&remains.sectors[stripe.sectors()]) {
                match state {
                    Sector::Good => {}
                    Sector::Bad => doubts.bad.push(sector),
                    Sector::Unknown => doubts.unknown.push(sector),
                }
            }
        }
        start = bytes.end;
        wanted.extend(files.is_wanted(stripe.file).then_some(bytes));
    }
    (doubts, merged(wanted))
}
