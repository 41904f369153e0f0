//! The record of what a repair moves, so that no name that the user gave is lost.

use std::path::{Path, PathBuf};

use crate::{
    disk::{
        backup::free_name,
        draft::{Draft, Warnings},
        names::{MOVES, current_parity, parity_path},
    },
    error::Result,
    outcome::Move,
};

/// Writes it to a new file beside the parity file, or where that is refused, in the folder itself.
pub(super) fn write(moves: &[Move], parity: &Path, root: &Path, warnings: &mut Warnings) -> Result<PathBuf> {
    let text = Vec::from_iter(moves.iter().flat_map(line));
    let mut write_for = |parity: &Path| {
        let path = free_name(parity, MOVES)?;
        let draft = Draft::new(&path, false)?;
        draft.write_at(&text, 0)?;
        // It reveals names, which the folder may hide.
        draft.seal_new(root.metadata().ok().as_ref(), 0o600, None, warnings)?.commit(warnings).map(|()| path)
    };
    let in_folder = root.join(parity_path(root).file_name().unwrap_or_default());
    write_for(&current_parity(parity).unwrap_or_else(|| parity.into())).or_else(|_| write_for(&in_folder))
}

/// Both paths, with a tab between them. Each starts with `./`, so that no program takes it for an option or a formula.
fn line(Move { from, to }: &Move) -> Vec<u8> {
    let mut line = Vec::new();
    for (path, end) in [(from, b'\t'), (to, b'\n')] {
        line.extend(b"./");
        for &byte in path.as_os_str().as_encoded_bytes() {
            match byte {
                b'\\' | ..b' ' => line.extend(byte.escape_ascii()),
                _ => line.push(byte),
            }
        }
        line.push(end);
    }
    line
}
