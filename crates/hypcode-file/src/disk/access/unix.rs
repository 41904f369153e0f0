//! Owners, modes, access control lists and extended attributes.

use std::{
    fs::{self, File, Metadata, OpenOptions, Permissions},
    io,
    os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown, lchown},
    path::Path,
};

use xattr::FileExt;

use super::{Likeness, SET_ID};
use crate::disk::source::Source;

/// The attributes in which Linux keeps access control lists.
const POSIX_ACL: &str = "system.posix_acl_access";
const ACLS: [&str; 2] = [POSIX_ACL, "system.nfs4_acl"];

/// The kernel signs each file anew in this attribute.
const SIGNATURE: &str = "security.evm";

pub(crate) fn make_private(options: &mut OpenOptions) {
    options.mode(0o600);
}

/// Makes `file`, which lies at `path` and will go to `destination`, like `model`. Returns what could not be done.
pub(crate) fn copy(model: &Source, likeness: Likeness, file: &File, path: &Path, destination: &Path) -> Vec<String> {
    let mut problems = Vec::new();
    let owner = model.metadata.uid();
    let group = model.metadata.gid();
    // Only the superuser can give a file away; others keep at least the group, where they may.
    let _ = fchown(file, Some(owner), Some(group)).or_else(|_| fchown(file, None, Some(group)));
    let now = file.metadata();
    let owner_kept = now.as_ref().is_ok_and(|now| now.uid() == owner);
    let group_kept = now.as_ref().is_ok_and(|now| now.gid() == group);
    let mut mode = model.metadata.mode() & 0o7777;
    if likeness == Likeness::Parity {
        mode &= 0o666 & destination.metadata().map_or(0o666, |replaced| replaced.mode());
    } else {
        mode &= if likeness == Likeness::Private { 0o700 } else { 0o7777 };
        problems.extend(copy_attributes(&model.path, file));
        if !(owner_kept && group_kept) {
            problems.push(format!("it could not be given to the user {owner} and the group {group}"));
            mode &= 0o777;
        }
    }

    // With a list, the group's bits of the mode are the list's mask: without it they would open the file to the group.
    if let Err(error) = copy_acl(&model.path, group_kept, file, path) {
        problems.push(format!("its access control list could not be set, so only its owner has access: {error}"));
        mode &= 0o700;
    } else if !group_kept {
        // Members of the old group are now among the others, and the other way round.
        let common = (mode >> 3) & mode & 0o7;
        if mode & 0o77 != common * 0o11 {
            problems.push("it has another group, so the group and others keep only the access that both had".into());
        }
        mode = (mode & 0o700) | (common * 0o11);
    }
    // Setting a list has set the mode too, and over NFS setting it again would change the list.
    problems.extend(give(file, mode as u16, None));
    problems
}

pub(crate) fn mode(metadata: &Metadata) -> u16 {
    (metadata.mode() & 0o7777) as u16
}

/// A recorded mode, less all rights of those who have none to a file now, and less any set-ID bit that it lacks.
pub(crate) fn narrowed(recorded: u16, now: &Metadata) -> u16 {
    let shut_out: u16 = [0o070, 0o007].into_iter().filter(|class| mode(now) & class == 0).sum();
    recorded & !shut_out & !(SET_ID & !mode(now))
}

/// Gives a file a mode, and if the system allows, the owner of `owned`. Returns what could not be done.
pub(crate) fn give(file: &File, wanted: u16, owned: Option<&Metadata>) -> Vec<String> {
    if let Some(owned) = owned {
        let _ = fchown(file, Some(owned.uid()), Some(owned.gid()));
    }
    if file.metadata().is_ok_and(|now| mode(&now) == wanted) {
        return Vec::new();
    }
    let problem = |error| format!("its permissions could not be set to {wanted:04o}: {error}");
    Vec::from_iter(file.set_permissions(Permissions::from_mode(wanted.into())).err().map(problem))
}

/// The same for what is at a path.
pub(crate) fn give_path(path: &Path, wanted: u16, owned: Option<&Metadata>) -> io::Result<()> {
    if let Some(owned) = owned {
        let _ = lchown(path, Some(owned.uid()), Some(owned.gid()));
    }
    match mode(&fs::metadata(path)?) == wanted {
        true => Ok(()),
        false => fs::set_permissions(path, Permissions::from_mode(wanted.into())),
    }
}

/// Copies the extended attributes other than the lists, and returns what went wrong.
fn copy_attributes(model: &Path, file: &File) -> Vec<String> {
    let names = match unless_unsupported(xattr::list_deref(model).map(Vec::from_iter)) {
        Ok(names) => names,
        Err(error) => return vec![format!("its extended attributes could not be read: {error}")],
    };
    let copy = |name| match xattr::get_deref(model, name)? {
        // A label that the new file has already may be one that cannot be set.
        Some(value) if file.get_xattr(name).ok().flatten().as_ref() != Some(&value) => file.set_xattr(name, &value),
        _ => Ok(()),
    };
    names
        .iter()
        .filter(|&name| name != SIGNATURE && !ACLS.iter().any(|acl| name == acl))
        .filter_map(|name| Some(format!("its attribute {} could not be kept: {}", name.display(), copy(name).err()?)))
        .collect()
}

/// Gives `file` the list of `model`, in place of any that it has inherited from its folder.
#[cfg(not(target_os = "macos"))]
fn copy_acl(model: &Path, group_kept: bool, file: &File, _: &Path) -> io::Result<()> {
    if unless_unsupported(file.get_xattr(POSIX_ACL))?.is_some() {
        file.remove_xattr(POSIX_ACL)?;
    }
    ACLS.iter().try_for_each(|name| match unless_unsupported(xattr::get_deref(model, name))? {
        Some(_) if !group_kept => Err(io::Error::other("the file has another group")),
        Some(list) => file.set_xattr(name, &list),
        None => Ok(()),
    })
}

/// The lists of macOS name their groups, so they hold whichever group the file has.
#[cfg(target_os = "macos")]
fn copy_acl(model: &Path, _: bool, _: &File, path: &Path) -> io::Result<()> {
    let list = |path: &Path| unless_unsupported(exacl::getfacl(path, None));
    let wanted = list(model)?;
    if list(path)? == wanted { Ok(()) } else { exacl::setfacl(&[path], &wanted, None) }
}

/// A file system that has no such thing has none to keep.
fn unless_unsupported<T: Default>(result: io::Result<T>) -> io::Result<T> {
    // macOS has two numbers for it, and Rust knows one.
    const ENOTSUP_ON_MACOS: i32 = 45;
    match result {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(T::default()),
        Err(error) if cfg!(target_os = "macos") && error.raw_os_error() == Some(ENOTSUP_ON_MACOS) => Ok(T::default()),
        result => result,
    }
}
