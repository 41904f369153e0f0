//! Getting a file back, on the disk or only in memory, and telling what happened to it.

use std::ops::Range;

use hypcode::{Field, Progress};

use super::survey::FileSurvey;
use crate::{
    cause::Cause,
    coding::{
        layout::{Stripe, sector_count},
        ranges::Ranges,
    },
    content::{
        remains::{Original, Remains},
        restore::{Files, Left, Sink, restore},
        sector::{Sector, count, damaged_ranges, judge, mark},
    },
    digest,
    disk::{draft::Draft, source::Source},
    error::Result,
    format::{header::name_hash, parity::ParityFile},
    outcome::Verification,
};

pub(crate) fn verify(source: &Source, parity: Source, field: &Field, progress: &Progress) -> Result<Verification> {
    let mut survey = FileSurvey::new(source, ParityFile::readings_for(false, parity, field, progress)?, &[], progress)?;
    if !survey.found.intact {
        recover(source, &mut survey, None, progress)?;
    }
    Ok(survey.found)
}

/// How far the file came back.
pub(super) struct FileRecovery {
    pub corrected: u64,
    /// What is still damaged.
    pub damaged: Vec<Range<u64>>,
    /// The offset from which on the file was not used, and may hold data of its own.
    pub unused: Option<u64>,
}

struct Single<'a> {
    source: &'a Source,
    length: u64,
    remains: Remains,
}

impl Files for Single<'_> {
    fn lengths(&self) -> Vec<u64> {
        vec![self.length]
    }

    fn left(&self, _: usize) -> Left<'_> {
        Left::Part(&self.remains)
    }

    fn read(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        self.remains.read(self.source, stripe, bytes)
    }

    fn is_wanted(&self, _: usize) -> bool {
        true
    }
}

impl Sink for &Draft {
    fn write(&mut self, stripe: Stripe, bytes: &[u8]) -> Result<()> {
        self.write_at(bytes, stripe.offset())
    }

    fn meanwhile(&self, work: &mut dyn FnMut() -> Result<u64>) -> Result<u64> {
        self.flush_during(work)
    }
}

/// Writes the file to `draft`, if there is one, with all corrected that can be. Completes the survey's findings.
pub(super) fn recover(
    source: &Source,
    survey: &mut FileSurvey,
    draft: Option<&Draft>,
    progress: &Progress,
) -> Result<FileRecovery> {
    // More is missing than there is parity. This also bounds the work by the real sizes, whatever the header claims.
    let length = survey.parity.header.length;
    let parity_length = survey.parity.source().length();
    if length > source.length() + parity_length {
        let has_checksums = 4 * sector_count(length) as u64 <= parity_length;
        let shift = if has_checksums { locate(source, survey, progress)?.0.first_shift } else { None };
        survey.found.cause = shift.map(shifted).or_else(|| diagnose(source, survey));
        return Ok(FileRecovery { corrected: 0, damaged: survey.found.damaged.clone(), unused: Some(0) });
    }
    // A draft is written once, so where there are several ways to read the parity, each is tried in memory first.
    let tears = survey.parity.tears();
    for &tear in tears.iter().filter(|_| tears.len() > 1) {
        survey.parity.blocks.tear = tear;
        let recovery = attempt(source, survey, None, progress)?;
        if draft.is_none() && (survey.found.repairable || Some(&tear) == tears.last()) {
            return Ok(recovery);
        } else if survey.found.repairable {
            break;
        }
    }
    attempt(source, survey, draft, progress)
}

/// What is left of the file, and the stored checksums.
fn locate(source: &Source, survey: &FileSurvey, progress: &Progress) -> Result<(Remains, Vec<u32>)> {
    let header = &survey.parity.header;
    let checksums = survey.parity.checksums(sector_count(header.length), progress)?;
    let original = Original { length: header.length, hash: &header.hash, checksums: &checksums };
    Ok((Remains::locate(source, original, survey.digests.clone(), progress)?, checksums))
}

fn attempt(
    source: &Source,
    survey: &mut FileSurvey,
    mut draft: Option<&Draft>,
    progress: &Progress,
) -> Result<FileRecovery> {
    let parity = &survey.parity;
    let header = survey.parity.header;
    let (remains, checksums) = locate(source, survey, progress)?;
    let single = Single { source, length: header.length, remains };
    let restored = restore(parity, &single, draft.as_mut().map(|draft| draft as &mut dyn Sink), progress)?;

    // Another file's parity can overwrite a small file entirely, and that would be no repair.
    let changed = restored.corrected + source.length().abs_diff(header.length);
    let has_hash = digest::hash(restored.digests(0)) == header.hash;
    let is_foreign = name_hash(&source.path) != header.name
        && survey.found.unreadable.is_empty()
        && 2 * changed > header.length.max(source.length());
    let cause = match single.remains.first_shift {
        _ if has_hash && is_foreign => Some(Cause::WrongParity),
        Some(shift) => Some(shifted(shift)),
        None if has_hash => resized(source, survey),
        None => diagnose(source, survey),
    };
    survey.found = Verification {
        repairable: has_hash && !is_foreign,
        cause,
        unreadable: source.unreadable(),
        parity_unreadable: parity.source().unreadable(),
        ..survey.found.clone()
    };
    Ok(FileRecovery {
        corrected: restored.corrected,
        damaged: damaged_ranges(&judge(restored.digests(0), &checksums, &[]), header.length),
        unused: (!single.remains.has_moved()).then_some(header.length),
    })
}

/// The cause of damage that is past repair, where no data has moved.
fn diagnose(source: &Source, survey: &FileSurvey) -> Option<Cause> {
    // A sector that was not read says nothing of what happened to the file.
    let mut sectors = survey.sectors.clone();
    survey.found.unreadable.iter().for_each(|lost| mark(&mut sectors, &lost.range, Sector::Unknown));
    // Unrelated files can share some sectors, as of zeros; and a lone bad sector says little.
    let bad = count(&sectors, Sector::Bad);
    let has_its_name = name_hash(&source.path) == survey.parity.header.name;
    let is_foreign = if has_its_name { bad == sectors.len() } else { 2 * bad > sectors.len() };
    if survey.found.parity_intact && bad > 1 && is_foreign { Some(Cause::WrongParity) } else { resized(source, survey) }
}

fn shifted((offset, by): (u64, i64)) -> Cause {
    Cause::Shifted { offset, by }
}

fn resized(source: &Source, survey: &FileSurvey) -> Option<Cause> {
    let growth = source.length() as i64 - survey.parity.header.length as i64;
    (growth != 0).then_some(Cause::Resized { by: growth })
}
