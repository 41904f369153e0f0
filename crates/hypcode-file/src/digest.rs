//! The hash and the sector checksums of a file, from its stripes in any order.

use blake3::hazmat::{ChainingValue, HasherExt, Mode, merge_subtrees_non_root, merge_subtrees_root};

use crate::layout::{Layout, SECTOR};

/// What one stripe adds. It is a whole subtree of BLAKE3, since its length is a power of two.
#[derive(Clone, Default)]
pub(crate) struct Digest {
    subtree: ChainingValue,
    pub checksums: Vec<u32>,
}

impl Digest {
    pub fn new(layout: &Layout, stripe: usize, bytes: &[u8]) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.set_input_offset(layout.stripe(stripe).0).update(bytes);
        Self {
            subtree: if layout.stripes() == 1 { hasher.finalize().into() } else { hasher.finalize_non_root() },
            checksums: bytes.chunks(SECTOR).map(checksum).collect(),
        }
    }
}

pub(crate) fn checksum(sector: &[u8]) -> u32 {
    crc32c::crc32c(sector)
}

/// The BLAKE3 hash of the file with these stripes.
pub(crate) fn hash(stripes: &[Digest]) -> [u8; 32] {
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

/// The first eight bytes of a hash.
pub(crate) fn prefix(hash: &blake3::Hash) -> [u8; 8] {
    std::array::from_fn(|index| hash.as_bytes()[index])
}
