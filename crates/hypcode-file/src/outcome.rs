//! What protecting, verifying and repairing return.

use std::{fmt, ops::Range, path::PathBuf, str::FromStr};

use crate::{cause::Cause, coding::capacity::Capacity, error::Error, unreadable::Unreadable};

/// What [`protect`](crate::protect) wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Protection {
    /// The parity file.
    pub parity: PathBuf,
    /// Its length in bytes.
    pub parity_length: u64,
    /// Its format.
    pub format: u16,
    /// The length of the file protected, or of a folder's files together.
    pub length: u64,
    /// What the parity file repairs.
    pub capacity: Capacity,
    /// Whether it was written. An [update](crate::ProtectOptions::update) that finds no change writes nothing.
    pub written: bool,
    /// The changes to a folder that were taken in, and its [busy](State::Busy) files. None of them is [`repairable`](Change::repairable) any more.
    pub changes: Vec<Change>,
    /// Where the parity file that it replaced was kept: as `FILE.hyp.prev` by an update, and else as `FILE.hyp.old`.
    pub old_parity: Option<PathBuf>,
    /// What the user should be told: why the old parity file was kept, what was left out, and what the system refused.
    pub warnings: Vec<String>,
}

/// The state of a file or a folder, and of its parity file.
///
/// It prints as a sentence such as `damaged in 2 ranges, 12288 bytes; the parity file is intact`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the file has the stored length and BLAKE3 hash. In a folder, whether all that was protected is there and
    /// has them; new files do not count.
    pub intact: bool,
    /// Whether every byte of the parity file is as it was written.
    pub parity_intact: bool,
    /// Whether all that was protected can be had back: it is intact, or a trial in memory gave the stored hashes.
    pub repairable: bool,
    /// The ranges of bytes that are missing, are unreadable or fail their checksums, in whole sectors of 4 KiB.
    ///
    /// A folder has them in its [`changes`](Self::changes).
    pub damaged: Vec<Range<u64>>,
    /// Whether the file differs and has grown or has another modification time, as after an edit. In a folder, whether
    /// anything is [edited](State::Edited).
    ///
    /// Decay does neither, but a plain copy of a decayed file has a new time too. A time that was only rounded, as by
    /// tar or FAT, counts as the same.
    pub modified: bool,
    /// Whether most of a folder's intact files have new times, as after a plain copy. Damage then looks like an edit.
    pub copied: bool,
    /// How a folder differs from what was protected.
    pub changes: Vec<Change>,
    /// What happened to the file, if it is known to be more than wrong bytes.
    pub cause: Option<Cause>,
    /// What the system failed to read of the file.
    pub unreadable: Vec<Unreadable>,
    /// What it failed to read of the parity file.
    pub parity_unreadable: Vec<Unreadable>,
    /// What the user should be told: of temporary files that were left, and of files that have gone back to a kept
    /// parity file.
    pub warnings: Vec<String>,
}

/// A file, folder or link that is not as it was protected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its path inside the protected folder, which is empty for that folder itself.
    pub path: PathBuf,
    /// What has become of it.
    pub state: State,
    /// Where it is now, if it was found under another name.
    pub moved_to: Option<PathBuf>,
    /// Whether it can be had back as it was.
    pub repairable: bool,
    /// The ranges of a file that fail their checksums.
    pub damaged: Vec<Range<u64>>,
    /// What the system failed to read of it.
    pub unreadable: Vec<Unreadable>,
}

impl Change {
    pub(crate) fn new(path: PathBuf, state: State) -> Self {
        Self { path, state, moved_to: None, repairable: false, damaged: Vec::new(), unreadable: Vec::new() }
    }
}

/// What has become of something in a folder. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum State {
    /// It differs, and has its old modification time.
    Damaged,
    /// It is nowhere in the folder.
    Missing,
    /// It is intact, under another name.
    Moved,
    /// It differs and has a new modification time, or something of another kind has its name.
    Edited,
    /// It was not there when the folder was protected.
    New,
    /// It changed while it was being read.
    Busy,
}

impl State {
    const ALL: [Self; 6] = [Self::Damaged, Self::Missing, Self::Moved, Self::Edited, Self::Busy, Self::New];
}

/// A file or a link that a repair moved back. Both paths are inside the folder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The name that it had before the repair.
    pub from: PathBuf,
    /// The name under which it was protected.
    pub to: PathBuf,
}

/// What [`repair`](crate::repair) did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The state before.
    pub before: Verification,
    /// Whether the file, or the output, now has the stored hash. If not, the file is untouched. In a folder, whether
    /// nothing is [`lost`](Self::lost) or [`left`](Self::left).
    pub intact: bool,
    /// The number of bytes that were corrected.
    pub corrected: u64,
    /// Past repair, the damaged ranges of the file, or of the output if there is one.
    pub damaged: Vec<Range<u64>>,
    /// Where the replaced file was kept.
    pub backup: Option<PathBuf>,
    /// The paths inside a folder that were restored or moved back, as they are now.
    pub restored: Vec<PathBuf>,
    /// Those that could not be. They are untouched.
    pub lost: Vec<PathBuf>,
    /// Those that were left alone: they are edited or busy, another file has their name, or they were not
    /// [asked for](crate::RepairOptions::only). A single file that is left alone is here too.
    pub left: Vec<PathBuf>,
    /// Those of them that may well be damaged: they were cut short or overwritten with zeros, or the folder was
    /// [copied](Verification::copied).
    pub suspect: Vec<PathBuf>,
    /// What was moved back.
    pub moved: Vec<Move>,
    /// The file, `FOLDER.hyp.moves`, in which that was recorded first.
    pub record: Option<PathBuf>,
    /// Those under which what was replaced is kept.
    pub backups: Vec<PathBuf>,
    /// Whether the parity file was written again.
    pub parity_restored: bool,
    /// What the user should be told: that an edit may have been undone, and what the system refused to do.
    pub warnings: Vec<String>,
}

impl Repair {
    /// A repair that has done nothing yet.
    pub(crate) fn new(before: Verification) -> Self {
        Self {
            intact: before.intact,
            before,
            corrected: 0,
            damaged: Vec::new(),
            backup: None,
            restored: Vec::new(),
            lost: Vec::new(),
            left: Vec::new(),
            suspect: Vec::new(),
            moved: Vec::new(),
            record: None,
            backups: Vec::new(),
            parity_restored: false,
            warnings: Vec::new(),
        }
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Damaged => "damaged",
            Self::Missing => "missing",
            Self::Moved => "moved",
            Self::Edited => "edited",
            Self::New => "new",
            Self::Busy => "busy",
        })
    }
}

impl FromStr for State {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|state| state.to_string() == name).ok_or_else(|| Error::State(name.into()))
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes: u64 = self.damaged.iter().map(|range| range.end - range.start).sum();
        let mut parts = Vec::from_iter(match self.damaged.len() {
            _ if self.intact => Some("intact".into()),
            0 => self.changes.is_empty().then(|| "damaged".into()),
            1 => Some(format!("damaged in 1 range, {bytes} bytes")),
            count => Some(format!("damaged in {count} ranges, {bytes} bytes")),
        });
        for state in State::ALL {
            let count = self.changes.iter().filter(|change| change.state == state).count();
            parts.extend((count > 0).then(|| format!("{count} {state}")));
        }
        write!(f, "{}; the parity file is {}", parts.join(", "), if self.parity_intact { "intact" } else { "damaged" })
    }
}
