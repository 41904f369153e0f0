//! Finding the copies of the header in a parity file.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
};

use hypcode::{Field, Progress};

use crate::{
    error::{Error, Result, check_cancelled},
    header::{self, Envelope, HEADER, Header, MAGIC, Parsed, VERSION},
    layout::BLOCK,
    source::Source,
};

/// Two copies at most start in one block, and a file full of magic bytes must not take long.
const TRIES_IN_A_BLOCK: usize = 4;

/// What some copies agree on.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub header: Header,
    pub copies: usize,
    /// How much further on most of them are than they were written, as when the file's start is cut off.
    pub shift: i128,
}

/// The different headers in `source`, those with the most copies first.
///
/// There are several when a piece of another parity file has landed in this one, as after a lost write.
pub(crate) fn claims(source: &Source, field: &Field, progress: &Progress) -> Result<Vec<Claim>> {
    let mut shifts = HashMap::<Header, BTreeMap<i128, usize>>::new();
    let mut newer = Vec::new();
    for (offset, copy) in find_copies(source, field, progress)? {
        match copy {
            Parsed::Newer(version) => newer.push(version),
            Parsed::Header(header, written_at) => {
                let shift = i128::from(offset) - i128::from(written_at);
                *shifts.entry(header).or_default().entry(shift).or_default() += 1;
            }
        }
    }
    let claim = |(header, shifts): (Header, BTreeMap<i128, usize>)| {
        let (&shift, _) = shifts.iter().max_by_key(|&(shift, count)| (count, Reverse(shift.abs())))?;
        Some(Claim { header, copies: shifts.values().sum(), shift })
    };
    let mut claims: Vec<Claim> = shifts.into_iter().filter_map(claim).collect();
    claims.sort_by_key(|claim| Reverse((claim.copies, claim.header.modified, claim.header.hash)));

    if claims.is_empty() && newer.is_empty() {
        // A later format may keep no more than the first ten bytes.
        newer.extend(header::version(&read(source, 0)).filter(|&version| version > VERSION));
    }
    match newer.first() {
        Some(&version) if claims.first().is_none_or(|best| best.copies <= newer.len()) => {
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
