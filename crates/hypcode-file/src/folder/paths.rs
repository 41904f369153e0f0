//! From the names in a manifest to this system's paths.

use std::{
    borrow::Cow,
    ffi::OsStr,
    path::{Path, PathBuf},
};

use crate::format::manifest::{Manifest, ROOT};

/// The path of an entry inside its folder.
pub(super) fn inside(manifest: &Manifest, entry: usize) -> PathBuf {
    let ancestry = Vec::from_iter(manifest.ancestry(entry));
    ancestry.into_iter().rev().map(|entry| system_name(&manifest.entries[entry].name)).collect()
}

/// The same, joined to the folder's path.
pub(super) fn under(root: &Path, manifest: &Manifest, entry: usize) -> PathBuf {
    joined(root, &inside(manifest, entry))
}

/// The entry with a path inside the folder.
pub(super) fn entry_at(manifest: &Manifest, inside: &Path) -> Option<usize> {
    inside.iter().map(stored_name).try_fold(ROOT, |folder, name| {
        let is_it = |&entry: &usize| manifest.entries[entry].parent == folder && manifest.entries[entry].name == name;
        (folder + 1..manifest.entries.len()).find(is_it)
    })
}

/// `root.join(inside)`, with no slash at the end if that is empty.
pub(super) fn joined(root: &Path, inside: &Path) -> PathBuf {
    if inside.as_os_str().is_empty() { root.into() } else { root.join(inside) }
}

#[cfg(unix)]
pub(super) fn system_path(bytes: &[u8]) -> Cow<'_, OsStr> {
    Cow::Borrowed(std::os::unix::ffi::OsStrExt::from_bytes(bytes))
}

#[cfg(unix)]
fn system_name(name: &[u8]) -> Cow<'_, OsStr> {
    system_path(name)
}

#[cfg(unix)]
pub(super) fn stored_name(name: &OsStr) -> Box<[u8]> {
    name.as_encoded_bytes().into()
}

#[cfg(not(unix))]
pub(super) fn system_path(bytes: &[u8]) -> Cow<'_, OsStr> {
    Cow::Owned(String::from_utf8_lossy(bytes).into_owned().into())
}

#[cfg(not(unix))]
fn system_name(name: &[u8]) -> Cow<'_, OsStr> {
    Cow::Owned(windows::escaped(name).into())
}

#[cfg(not(unix))]
pub(super) fn stored_name(name: &OsStr) -> Box<[u8]> {
    windows::unescaped(&name.to_string_lossy()).into()
}

/// Windows reads some names as paths, drives, streams or devices. So each byte b that it may not see becomes the
/// private character U+F000 + b, as under Cygwin.
#[cfg(any(not(unix), test))]
mod windows {
    /// It lies in the private use area, which no script has a claim to.
    const PRIVATE: u32 = 0xf000;

    fn private(byte: u8) -> char {
        char::from_u32(PRIVATE + u32::from(byte)).expect("it is in the private use area")
    }

    fn is_device(name: &[u8]) -> bool {
        let stem = name.split(|&byte| byte == b'.').next().unwrap_or(name).trim_ascii_end().to_ascii_uppercase();
        // Windows takes the superscripts ¹, ² and ³ for digits too.
        let is_port =
            matches!(stem.split_first_chunk(), Some((b"COM" | b"LPT", [b'0'..=b'9'] | [0xc2, 0xb2 | 0xb3 | 0xb9])));
        is_port || matches!(&stem[..], b"CON" | b"PRN" | b"AUX" | b"NUL" | b"CONIN$" | b"CONOUT$")
    }

    pub fn escaped(name: &[u8]) -> String {
        let mut chars = Vec::new();
        for chunk in name.utf8_chunks() {
            let is_special = |char: char| char < ' ' || r#"<>:"\|?*"#.contains(char);
            chars.extend(chunk.valid().chars().map(|char| if is_special(char) { private(char as u8) } else { char }));
            chars.extend(chunk.invalid().iter().copied().map(private));
        }
        if is_device(name) {
            chars[0] = private(name[0]);
        }
        // Windows drops these from the end of a name, and ".. " would then be "..".
        if let Some(last @ ('.' | ' ')) = chars.last_mut() {
            *last = private(*last as u8);
        }
        chars.into_iter().collect()
    }

    pub fn unescaped(name: &str) -> Vec<u8> {
        let bytes = |char: char| match u8::try_from(u32::from(char).wrapping_sub(PRIVATE)) {
            Ok(byte) => vec![byte],
            Err(_) => char.to_string().into_bytes(),
        };
        let stored = Vec::from_iter(name.chars().flat_map(bytes));
        // A private character that `escaped` would not have made stays what it is.
        let is_a_name = !stored.contains(&b'/') && !stored.contains(&0) && !matches!(&stored[..], b"." | b"..");
        if is_a_name && escaped(&stored) == name { stored } else { name.into() }
    }

    #[test]
    fn no_name_is_a_path_or_a_device_and_each_comes_back() {
        for name in [&br"..\up"[..], b"C:", b"a:stream", b".. ", b"nul.txt", b"COM1", b"caf\xe9", b"end."] {
            let escaped = escaped(name);
            assert!(!escaped.contains(['\\', ':']) && !escaped.ends_with(['.', ' ']) && !is_device(escaped.as_bytes()));
            assert_eq!(unescaped(&escaped), name);
        }
        for name in ["größe.txt", "console", "\u{f02f}", "\u{f041}"] {
            assert_eq!((escaped(name.as_bytes()), unescaped(name)), (name.into(), name.into()));
        }
    }
}
