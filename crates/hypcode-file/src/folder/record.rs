//! The record of what a repair moves, so that no name that the user gave is lost.

use std::path::{Path, PathBuf};

use crate::{
    disk::{
        access::PRIVATE,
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
    let current = current_parity(parity).unwrap_or_else(|| parity.into());
    let in_folder = root.join(parity_path(root).file_name().unwrap_or_default());
    write_beside(&current, &text, root, warnings).or_else(|_| write_beside(&in_folder, &text, root, warnings))
}

fn write_beside(parity: &Path, text: &[u8], root: &Path, warnings: &mut Warnings) -> Result<PathBuf> {
    let path = free_name(parity, MOVES)?;
    let draft = Draft::new(&path, false)?;
    draft.write_at(text, 0)?;
    // It reveals names, which the folder may hide.
    let sealed = draft.seal_new(root.metadata().ok().as_ref(), PRIVATE, None, warnings)?;
    sealed.commit(warnings)?;
    Ok(path)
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
