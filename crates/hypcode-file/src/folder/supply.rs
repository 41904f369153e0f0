//! Choosing where to read each stored file: under one of its own names, or else from any intact copy.

use std::collections::HashMap;

use super::{
    looks::Looks,
    matching::{Match, Matching},
};
use crate::{digest::Hash, format::manifest::Manifest};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supply {
    Intact { place: usize },
    Damaged { place: usize },
    None,
}

impl Supply {
    pub fn place(self) -> Option<usize> {
        match self {
            Self::Intact { place } | Self::Damaged { place } => Some(place),
            Self::None => None,
        }
    }

    pub fn is_intact(self) -> bool {
        matches!(self, Self::Intact { .. })
    }
}

/// The best supply of each stored file.
pub(super) fn find_supplies(stored: &Manifest, looks: &Looks, matching: &Matching) -> Vec<Supply> {
    let mut supplies = from_own_names(stored, &looks.tree.manifest, matching);
    if !supplies.iter().all(|supply| supply.is_intact()) {
        take_copies(&mut supplies, stored, looks);
    }
    supplies
}

/// An intact name of each file, or else the first of its names that is still a file.
fn from_own_names(stored: &Manifest, listed: &Manifest, matching: &Matching) -> Vec<Supply> {
    let mut supplies = vec![Supply::None; stored.files.len()];
    for (entry, &found) in stored.entries.iter().zip(&matching.matches) {
        let Some(file) = entry.file() else { continue };
        match found {
            Match::Same(place) | Match::Moved(place) => supplies[file] = Supply::Intact { place },
            Match::Differs(place) if supplies[file] == Supply::None && listed.file_of(place).is_some() => {
                supplies[file] = Supply::Damaged { place };
            }
            _ => {}
        }
    }
    supplies
}

/// Any place that was read and has the hash of a file serves as well as the file.
fn take_copies(supplies: &mut [Supply], stored: &Manifest, looks: &Looks) {
    let hashed = looks.tree.places().filter_map(|place| Some((looks.hash(place)?, place)));
    let copies = HashMap::<&Hash, usize>::from_iter(hashed);
    for (supply, file) in supplies.iter_mut().zip(&stored.files) {
        if !supply.is_intact()
            && let Some(&place) = copies.get(&file.hash)
        {
            *supply = Supply::Intact { place };
        }
    }
}
