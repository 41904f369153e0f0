//! Access control lists.

use std::{
    fs::{File, Metadata, OpenOptions},
    io,
    os::windows::fs::OpenOptionsExt,
    path::Path,
};

use windows_permissions::{
    constants::{SeObjectType::SE_FILE_OBJECT, SecurityInformation},
    wrappers::{
        ConvertSecurityDescriptorToStringSecurityDescriptor as describe, GetNamedSecurityInfo, SetNamedSecurityInfo,
    },
};

use super::Likeness;
use crate::disk::source::Source;

/// The file has its folder's list at first, but nobody else can read it while it is written.
pub(crate) fn make_private(options: &mut OpenOptions) {
    // An unfinished draft is deleted before it is closed.
    const FILE_SHARE_DELETE: u32 = 4;
    options.share_mode(FILE_SHARE_DELETE);
}

/// Makes the file at `path` like `model`. Returns what could not be done.
pub(crate) fn copy(model: &Source, _: Likeness, _: &File, path: &Path, _: &Path) -> Vec<String> {
    let problem = |error| format!("its access control list could not be set, so it has its folder's: {error}");
    Vec::from_iter(copy_acl(&model.path, path).err().map(problem))
}

/// The mode that stands for the read-only flag, which a draft gets when it is put in place.
pub(crate) fn mode(metadata: &Metadata) -> u16 {
    match (metadata.is_dir(), metadata.permissions().readonly()) {
        (true, _) => 0o755,
        (false, true) => 0o444,
        (false, false) => 0o644,
    }
}

pub(crate) fn narrowed(recorded: u16, _: &Metadata) -> u16 {
    recorded
}

/// What has no model keeps the list that it has from its folder.
pub(crate) fn give(_: &File, _: u16, _: Option<&Metadata>) -> Vec<String> {
    Vec::new()
}

pub(crate) fn give_path(_: &Path, _: u16, _: Option<&Metadata>) -> io::Result<()> {
    Ok(())
}

fn copy_acl(model: &Path, path: &Path) -> io::Result<()> {
    let list = SecurityInformation::Dacl;
    let wanted = GetNamedSecurityInfo(&model.canonicalize()?, SE_FILE_OBJECT, list)?;
    let inherited = GetNamedSecurityInfo(path, SE_FILE_OBJECT, list)?;
    if describe(&wanted, list)? == describe(&inherited, list)? {
        return Ok(());
    }
    // A protected list takes no entries from the folder.
    let protected = list | SecurityInformation::ProtectedDacl;
    SetNamedSecurityInfo(path, SE_FILE_OBJECT, protected, None, None, wanted.dacl(), None)
}
