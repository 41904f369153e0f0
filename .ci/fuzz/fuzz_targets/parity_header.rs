//! Whatever a header says, with valid checks or without, a repair restores the file or leaves it alone.
#![no_main]

use std::{fs, sync::LazyLock};

use hypcode::{Code, Encoder, Encoding};
use hypcode_file::{Progress, ProtectOptions, RepairOptions, parity_path, protect, repair};

struct Archive {
    folder: tempfile::TempDir,
    bytes: Vec<u8>,
    /// One of each format.
    parity: [Vec<u8>; 2],
    envelope: Code,
}

static ARCHIVE: LazyLock<Archive> = LazyLock::new(|| {
    let (folder, bytes) = (tempfile::tempdir().unwrap(), Vec::from_iter((0..700_u32).map(|at| (at * at) as u8)));
    fs::write(folder.path().join("file"), &bytes).unwrap();
    let parity = [1, 2].map(|format| {
        let options = ProtectOptions::default().format(format).force(true);
        fs::read(protect(folder.path().join("file"), &options, &Progress::new()).unwrap().parity).unwrap()
    });
    Archive { folder, bytes, parity, envelope: "rs:q=256,k=96,grid=128".parse().unwrap() }
});

/// Pairs of an offset and a byte for the fields, then the same for the whole parity file, then its length and its format.
type Edits = (Vec<(u8, u8)>, Vec<(u16, u8)>, Option<u16>, bool);

libfuzzer_sys::fuzz_target!(|edits: Edits| {
    let (path, mut parity) = (ARCHIVE.folder.path().join("file"), ARCHIVE.parity[usize::from(edits.3)].clone());
    let (length, mut fields) = (parity.len(), parity[..96].to_vec());
    edits.0.iter().for_each(|&(at, byte)| fields[usize::from(at) % 96] = byte);
    Encoder::new(&ARCHIVE.envelope, Encoding::Systematic).unwrap().encode(&fields, &mut parity[..128]).unwrap();
    parity[length - 128..].fill(0);
    edits.1.iter().for_each(|&(at, byte)| parity[usize::from(at) % length] = byte);
    parity.resize(edits.2.map_or(length, usize::from), 0);

    let damaged = [&[1], &ARCHIVE.bytes[1..]].concat();
    fs::write(&path, &damaged).and_then(|()| fs::write(parity_path(&path), parity)).unwrap();
    let _ = repair(&path, &RepairOptions::default().backup(false), &Progress::new());
    assert!([&damaged, &ARCHIVE.bytes].contains(&&fs::read(&path).unwrap()));
});
