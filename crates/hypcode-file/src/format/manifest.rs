//! The list of what a folder holds.
//!
//! It is untrusted. An entry has no path, only one name and the number of an earlier folder, and reading checks both.
//! So each path leads down from the folder, and through folders alone.

use super::header::take;
use crate::{
    coding::layout::sector_count,
    digest::Hash,
    disk::timestamp::Timestamp,
    limits::{MAX_ENTRIES, MAX_PATH_LENGTH},
};

/// The number of the entry of the protected folder itself.
pub(crate) const ROOT: usize = 0;

/// The kinds of entries, as they are stored.
const FOLDER: u8 = 0;
const FILE: u8 = 1;
const HARD_LINK: u8 = 2;
const SYMLINK: u8 = 3;

#[derive(Default)]
pub(crate) struct Manifest {
    /// Each after its folder, and those of one folder in the order of their names.
    pub entries: Vec<Entry>,
    /// In the order of their first names.
    pub files: Vec<File>,
    /// Those of all files, one file after another.
    pub checksums: Vec<u32>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Entry {
    pub parent: usize,
    pub name: Box<[u8]>,
    pub mode: u16,
    pub modified: Timestamp,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    Folder,
    /// A name of the file with this number. Hard links give it several.
    File(usize),
    /// With its target.
    Symlink(Box<[u8]>),
}

pub(crate) struct File {
    /// The entry of its first name.
    pub entry: usize,
    pub length: u64,
    pub hash: Hash,
    first_checksum: usize,
}

impl Entry {
    /// The number of the file that it names, if it names one.
    pub fn file(&self) -> Option<usize> {
        if let Kind::File(file) = self.kind { Some(file) } else { None }
    }
}

impl Manifest {
    /// Adds the file that the next entry names, with zeros for its hash and checksums, and returns that entry's kind.
    pub fn add_file(&mut self, length: u64) -> Kind {
        let first_checksum = self.files.last().map_or(0, |last| last.first_checksum + sector_count(last.length));
        self.files.push(File { entry: self.entries.len(), length, hash: [0; 32], first_checksum });
        Kind::File(self.files.len() - 1)
    }

    /// The file that an entry names, if it names one.
    pub fn file_of(&self, entry: usize) -> Option<&File> {
        self.entries[entry].file().map(|file| &self.files[file])
    }

    pub fn is_folder(&self, entry: usize) -> bool {
        self.entries[entry].kind == Kind::Folder
    }

    pub fn lengths(&self) -> Vec<u64> {
        self.files.iter().map(|file| file.length).collect()
    }

    /// The checksums of a file's sectors.
    pub fn checksums_of(&self, file: usize) -> &[u32] {
        let File { first_checksum, length, .. } = self.files[file];
        &self.checksums[first_checksum..][..sector_count(length)]
    }

    /// An entry, its folder, and so on up, without the root.
    pub fn ancestry(&self, entry: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(entry), |&entry| Some(self.entries[entry].parent)).take_while(|&entry| entry != ROOT)
    }

    /// Whether an entry is `folder`, or lies in it.
    pub fn is_within(&self, entry: usize, folder: usize) -> bool {
        folder == ROOT || self.ancestry(entry).any(|above| above == folder)
    }

    /// The length of [`to_bytes`](Self::to_bytes), once the checksums are there.
    pub fn stored_length(&self) -> u64 {
        let mut length = 0;
        self.write(|bytes| length += bytes.len() as u64);
        length + self.files.iter().map(|file| 4 * sector_count(file.length) as u64).sum::<u64>()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut all = Vec::with_capacity(self.stored_length() as usize);
        self.write(|bytes| all.extend_from_slice(bytes));
        all.extend(self.checksums.iter().flat_map(|checksum| checksum.to_le_bytes()));
        all
    }

    /// Hands `put` all but the checksums.
    fn write(&self, mut put: impl FnMut(&[u8])) {
        put(&(self.entries.len() as u32).to_le_bytes());
        for (number, entry) in self.entries.iter().enumerate() {
            put(&(entry.parent as u32).to_le_bytes());
            put(&(entry.name.len() as u16).to_le_bytes());
            put(&entry.name);
            put(&entry.mode.to_le_bytes());
            put(&entry.modified.nanoseconds.to_le_bytes());
            put(&entry.modified.seconds.to_le_bytes());
            let rest: &[&[u8]] = match &entry.kind {
                Kind::Folder => &[&[FOLDER]],
                &Kind::File(file) if self.files[file].entry == number => {
                    &[&[FILE], &self.files[file].length.to_le_bytes(), &self.files[file].hash]
                }
                &Kind::File(file) => &[&[HARD_LINK], &(file as u32).to_le_bytes()],
                Kind::Symlink(target) => &[&[SYMLINK], &(target.len() as u16).to_le_bytes(), target],
            };
            rest.iter().for_each(|bytes| put(bytes));
        }
    }

    /// Reads a manifest whose files are `length` bytes long together, or says what is wrong with it.
    pub fn from_bytes(mut bytes: &[u8], length: u64) -> Result<Self, String> {
        let mut manifest = Self::default();
        let mut left = length;
        let count = take(&mut bytes).map_or(0, u32::from_le_bytes) as usize;
        if !(1..=MAX_ENTRIES).contains(&count) {
            return Err(format!("has {count} entries, and 1 to {MAX_ENTRIES} are allowed"));
        }
        // For each entry, the length of its path and its latest child.
        let mut seen: Vec<(usize, Option<usize>)> = Vec::new();
        for number in 0..count {
            let entry = manifest.read_entry(&mut bytes, &mut left);
            let entry = entry.ok_or_else(|| format!("is cut short or has a wrong field in entry {number}"))?;
            let path_length =
                manifest.check(&entry, &seen).map_err(|why| format!("is invalid: entry {number} {why}"))?;
            if number != ROOT {
                seen[entry.parent].1 = Some(number);
            }
            seen.push((path_length, None));
            manifest.entries.push(entry);
        }
        let sectors: u64 = manifest.files.iter().map(|file| sector_count(file.length) as u64).sum();
        if left != 0 || bytes.len() as u64 != 4 * sectors {
            return Err("is invalid: the lengths of its files do not add up".into());
        }
        manifest.checksums.extend(bytes.as_chunks().0.iter().map(|&checksum| u32::from_le_bytes(checksum)));
        Ok(manifest)
    }

    /// `left` is how long the remaining files may be.
    fn read_entry(&mut self, bytes: &mut &[u8], left: &mut u64) -> Option<Entry> {
        let text = |bytes: &mut &[u8]| {
            let length = u16::from_le_bytes(take(bytes)?);
            bytes.split_off(..length.into()).map(Box::from)
        };
        let parent = u32::from_le_bytes(take(bytes)?) as usize;
        let name = text(bytes)?;
        let mode = Some(u16::from_le_bytes(take(bytes)?)).filter(|&mode| mode <= 0o7777)?;
        let nanoseconds = Some(u32::from_le_bytes(take(bytes)?)).filter(|&part| part < 1_000_000_000)?;
        let modified = Timestamp { nanoseconds, seconds: i64::from_le_bytes(take(bytes)?) };
        let kind = match take(bytes)? {
            [FOLDER] => Kind::Folder,
            [FILE] => {
                let length = u64::from_le_bytes(take(bytes)?);
                *left = left.checked_sub(length)?;
                let kind = self.add_file(length);
                self.files.last_mut()?.hash = take(bytes)?;
                kind
            }
            [HARD_LINK] => {
                Kind::File(Some(u32::from_le_bytes(take(bytes)?) as usize).filter(|&file| file < self.files.len())?)
            }
            [SYMLINK] => Kind::Symlink(text(bytes)?),
            _ => return None,
        };
        Some(Entry { parent, name, mode, modified, kind })
    }

    /// The length of the path of the next entry, if that may stand there.
    fn check(&self, entry: &Entry, seen: &[(usize, Option<usize>)]) -> Result<usize, &'static str> {
        let Entry { parent, name, kind, .. } = entry;
        if self.entries.is_empty() {
            let is_root = *parent == ROOT && name.is_empty() && *kind == Kind::Folder;
            return if is_root { Ok(0) } else { Err("is not the folder itself") };
        }
        if self.entries.get(*parent).is_none_or(|parent| parent.kind != Kind::Folder) {
            return Err("is in no folder that comes before it");
        }
        let (folder_length, sibling) = seen[*parent];
        let path_length = folder_length + usize::from(*parent != ROOT) + name.len();
        if matches!(&name[..], b"" | b"." | b"..") || name.contains(&b'/') || name.contains(&0) {
            Err("has a name that is no name of a file")
        } else if sibling.is_some_and(|sibling| self.entries[sibling].name >= *name) {
            Err("repeats a name, or is out of order")
        } else if path_length > MAX_PATH_LENGTH {
            Err("has too long a path")
        } else if matches!(kind, Kind::Symlink(to) if to.is_empty() || to.len() > MAX_PATH_LENGTH || to.contains(&0)) {
            Err("has a target that is no path")
        } else {
            Ok(path_length)
        }
    }
}
