//! Finding the copies of the header in a parity file.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
};

use hypcode::{Field, Progress};

use super::{
    blocks::{BLOCK, Shifts},
    header::{self, Envelope, HEADER, Header, MAGIC, Parsed},
};
use crate::{
    disk::source::Source,
    error::{Error, Result, check_cancelled},
    limits::LATEST_FORMAT,
};

/// Two copies at most start in one block, and a file full of magic bytes must not take long.
const TRIES_IN_A_BLOCK: usize = 4;

/// What some copies agree on, and where they are.
pub(super) struct Claim {
    pub header: Header,
    pub shifts: Shifts,
}

/// The different headers in `source`, those with the most copies first.
///
/// There are several when a piece of another parity file has landed in this one, as after a lost write.
pub(super) fn claims(source: &Source, field: &Field, progress: &Progress) -> Result<Vec<Claim>> {
    let mut found = HashMap::<Header, Shifts>::new();
    let mut newer = Vec::new();
    for (offset, copy) in find_copies(source, field, progress)? {
        match copy {
            Parsed::Newer(version) => newer.push(version),
            Parsed::Header(header, written_at) => {
                let shift = i128::from(offset) - i128::from(written_at);
                // Of a block that was copied over another, the one nearer its place counts.
                let kept = found.entry(header).or_default().entry(written_at).or_insert(shift);
                *kept = std::cmp::min_by_key(*kept, shift, |shift| shift.abs());
            }
        }
    }
    let mut claims = Vec::from_iter(found.into_iter().map(|(header, shifts)| Claim { header, shifts }));
    claims.sort_by_key(|claim| Reverse((claim.shifts.len(), claim.header.modified, claim.header.hash)));

    if claims.is_empty() && newer.is_empty() {
        // A later format may keep no more than the first ten bytes.
        newer.extend(header::version(&read(source, 0)).filter(|&version| version > LATEST_FORMAT));
    }
    match newer.first() {
        Some(&version) if claims.first().is_none_or(|best| best.shifts.len() <= newer.len()) => {
            Err(Error::NewerFormat { path: source.path.clone(), version })
        }
        _ => Ok(claims),
    }
}

/// The copies by their offsets: where they belong, and if any is not there, also wherever the magic bytes are.
fn find_copies(source: &Source, field: &Field, progress: &Progress) -> Result<BTreeMap<u64, Parsed>> {
    let mut envelope = Envelope::new(field);
    let mut parse = |offset: u64| Some((offset, envelope.parse(read(source, offset))?));
    let blocks = || (0..source.length()).step_by(BLOCK as usize);
    let last = source.length().saturating_sub(HEADER as u64);

    let mut copies = BTreeMap::new();
    let mut all_in_place = true;
    for offset in blocks().filter(|&offset| offset < last).chain([last]) {
        check_cancelled(progress)?;
        let copy = parse(offset);
        all_in_place &= copy.is_some();
        copies.extend(copy);
    }
    if !all_in_place {
        let mut block = vec![0; BLOCK as usize + MAGIC.len() - 1];
        for start in blocks() {
            check_cancelled(progress)?;
            source.read(&mut block, start);
            let found = block.windows(MAGIC.len()).zip(start..).filter(|(bytes, _)| *bytes == MAGIC);
            copies.extend(found.take(TRIES_IN_A_BLOCK).filter_map(|(_, offset)| parse(offset)));
        }
    }
    Ok(copies)
}

fn read(source: &Source, offset: u64) -> [u8; HEADER] {
    let mut bytes = [0; HEADER];
    source.read(&mut bytes, offset);
    bytes
}
