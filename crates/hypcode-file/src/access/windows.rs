//! Access control lists.

use std::{
    fs::{File, OpenOptions},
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
use crate::source::Source;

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
