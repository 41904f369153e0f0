//! The hash and the sector checksums of a file, from its stripes in any order.

use blake3::hazmat::{ChainingValue, HasherExt, Mode, merge_subtrees_non_root, merge_subtrees_root};
use hypcode::Progress;
use rayon::prelude::*;

use crate::{
    checksum::checksum,
    coding::layout::{SECTOR, STRIPE, Stripe},
    disk::source::Source,
    error::{Result, check_cancelled},
};

pub(crate) type Hash = [u8; 32];

/// What one stripe adds. It is a whole subtree of BLAKE3, since its length is a power of two.
#[derive(Clone, Default)]
pub(crate) struct Digest {
    subtree: ChainingValue,
    checksums: Box<[u32]>,
}

impl Digest {
    pub fn new(stripe: Stripe, bytes: &[u8]) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.set_input_offset(stripe.offset()).update(bytes);
        Self {
            subtree: if is_whole_file(stripe) { hasher.finalize().into() } else { hasher.finalize_non_root() },
            checksums: bytes.chunks(SECTOR).map(checksum).collect(),
        }
    }
}

fn is_whole_file(stripe: Stripe) -> bool {
    stripe.file_length <= STRIPE as u64
}

/// The digests of `source`, cut or padded with zeros to `length`. Those of its own length may be `known`.
///
/// A header may claim any length, so only the stripes that really start in the file are taken.
pub(crate) fn read(source: &Source, length: u64, known: &[Digest], progress: &Progress) -> Result<Vec<Digest>> {
    let stripes = Vec::from_iter(Stripe::of(0, length).take_while(|stripe| stripe.offset() < source.length()));
    let read = |buffer: &mut Vec<u8>, stripe: Stripe| {
        check_cancelled(progress)?;
        progress.advance(stripe.length() as u64);
        let own = Stripe { file_length: source.length(), ..stripe };
        let is_alike = own.length() == stripe.length() && is_whole_file(own) == is_whole_file(stripe);
        if let Some(digest) = known.get(stripe.index).filter(|_| is_alike) {
            return Ok(digest.clone());
        }
        buffer.resize(stripe.length(), 0);
        source.read(buffer, stripe.offset());
        Ok(Digest::new(stripe, buffer))
    };
    let digests = stripes.into_par_iter().map_init(Vec::new, read).collect::<Result<_>>()?;
    if !source.unreadable().is_empty() {
        // Reads also fail when another program cuts the file short.
        source.check_unchanged()?;
    }
    Ok(digests)
}

/// The checksums of the sectors in these stripes.
pub(crate) fn checksums(stripes: &[Digest]) -> impl Iterator<Item = u32> + '_ {
    stripes.iter().flat_map(|digest| digest.checksums.iter().copied())
}

/// The BLAKE3 hash of the file with these stripes.
pub(crate) fn hash(stripes: &[Digest]) -> Hash {
    fn halves(stripes: &[Digest]) -> [ChainingValue; 2] {
        <[_; 2]>::from(stripes.split_at(stripes.len().next_power_of_two() / 2)).map(|half| match half {
            [stripe] => stripe.subtree,
            _ => {
                let [left, right] = halves(half);
                merge_subtrees_non_root(&left, &right, Mode::Hash)
            }
        })
    }
    match stripes {
        [] => blake3::hash(&[]).into(),
        [stripe] => stripe.subtree,
        _ => {
            let [left, right] = halves(stripes);
            merge_subtrees_root(&left, &right, Mode::Hash).into()
        }
    }
}
