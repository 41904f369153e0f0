//! Whether a parity file may be replaced. It can be the only way back from decay, and new parity would vouch for that.

use std::path::Path;

use hypcode::{Field, Progress};

use crate::{
    draft::Warnings,
    error::{Error, Result},
    layout::SECTOR,
    parity::is_named_as_parity,
    sector::Sector,
    source::Source,
    survey::Survey,
};

/// What stands in the new parity file's place.
pub(crate) enum Occupant {
    /// Nothing of worth.
    None,
    /// Parity of the file as it is, with this hash.
    Current([u8; 32]),
    /// Parity of what the file was before it was appended to.
    Outdated,
    /// Parity that is kept, because the file may have decayed. This says why.
    Doubtful(&'static str),
    /// No parity that can be read. It is kept too.
    Unreadable,
}

impl Occupant {
    /// If it must be kept, why: a sentence about the protected file, without its subject.
    pub fn doubt(&self) -> Option<&'static str> {
        match self {
            Self::None | Self::Current(_) | Self::Outdated => None,
            Self::Doubtful(why) => Some(why),
            Self::Unreadable => Some("was protected without a check for damage"),
        }
    }
}

/// Looks at what is at `path`, and refuses to go on if that would lose something.
pub(crate) fn inspect(
    source: &Source,
    path: &Path,
    accept_damage: bool,
    field: &Field,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Result<Occupant> {
    // An empty file of another name is a placeholder, as from mktemp.
    let is_placeholder = |metadata: std::fs::Metadata| metadata.len() == 0 && !is_named_as_parity(path);
    if path.symlink_metadata().map_or(true, is_placeholder) {
        return Ok(Occupant::None);
    }
    let survey = match Source::open(path).and_then(|parity| Survey::new(source, parity, field, progress)) {
        Ok(survey) if survey.parity.is_embedded() => return Err(Error::InTheWay(path.into())),
        Ok(survey) => survey,
        Err(Error::NotParity(_) | Error::Io { .. }) if !is_named_as_parity(path) => {
            return Err(Error::InTheWay(path.into()));
        }
        Err(error @ (Error::NotParity(_) | Error::NewerFormat { .. } | Error::Io { .. })) => {
            return match accept_damage {
                // A link that leads nowhere holds nothing to keep.
                true if !path.exists() => Ok(Occupant::None),
                true => Ok(Occupant::Unreadable),
                false => Err(Error::Unverified { path: source.path.clone(), reason: Box::new(error) }),
            };
        }
        Err(error) => return Err(error),
    };
    source.check_readable()?;
    warnings.extend(survey.parity.source.check_readable().err().map(|error| error.to_string()));
    match judge(source, &survey) {
        Err(_) if accept_damage => Ok(Occupant::Doubtful("was protected as it is, with its damage")),
        verdict => verdict,
    }
}

/// Tells an edit from decay, as far as that can be done. docs/files.md has the same as a table.
fn judge(source: &Source, survey: &Survey) -> Result<Occupant> {
    let (found, header) = (&survey.found, &survey.parity.header);
    if survey.parity.contested && survey.holds_original {
        return Ok(Occupant::Doubtful("had a parity file with parts of two versions"));
    }
    if found.intact {
        return Ok(Occupant::Current(header.hash));
    }
    if !found.modified {
        return Err(Error::Damaged(source.path.clone()));
    }
    if is_cut_short(source, survey) {
        return Err(Error::CutShort { path: source.path.clone(), by: header.length - source.length() });
    }
    // Only when all the old bytes are still there is it sure that none has decayed.
    Ok(match survey.holds_original {
        true => Occupant::Outdated,
        false => Occupant::Doubtful("differs from what was protected, and an edit can look like decay or hide it"),
    })
}

/// Whether a sector or more is gone from the end and the rest is unchanged, as after a broken copy or a crash.
fn is_cut_short(source: &Source, survey: &Survey) -> bool {
    let whole_sectors = &survey.sectors[..survey.sectors.len().min((source.length() / SECTOR as u64) as usize)];
    let rest_is_unchanged = whole_sectors.contains(&Sector::Good) && !whole_sectors.contains(&Sector::Bad);
    let lacks_sectors = (survey.sectors.len() as u64) < survey.parity.header.length.div_ceil(SECTOR as u64);
    lacks_sectors && (source.length() == 0 || rest_is_unchanged)
}
