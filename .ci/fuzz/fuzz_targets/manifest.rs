//! Whatever a manifest says, with a valid hash and valid pages, a repair writes nothing outside its folder.
#![no_main]

use std::{fs, os::unix::fs::symlink, path::Path, process::Command, sync::LazyLock};

use hypcode::{Code, Encoder, Encoding};
use hypcode_file::{Progress, ProtectOptions, RepairOptions, parity_path, protect, repair};

/// The bytes in a header, and in a page of so small a parity file with and without its seal.
const HEADER: usize = 128;
const PAGE: usize = 511;
const ROOM: usize = 507;

struct Archive {
    place: tempfile::TempDir,
    parity: Vec<u8>,
    manifest: Vec<u8>,
    envelope: Code,
}

/// A folder with one of everything, and two links that lead out of it.
fn fill(root: &Path) {
    fs::create_dir_all(root.join("d/e")).unwrap();
    fs::write(root.join("d/f"), "contents").and_then(|()| fs::hard_link(root.join("d/f"), root.join("h"))).unwrap();
    symlink("../outside", root.join("o")).and_then(|()| symlink("../outside/f", root.join("p"))).unwrap();
}

static ARCHIVE: LazyLock<Archive> = LazyLock::new(|| {
    let place = tempfile::tempdir().unwrap();
    let (root, outside) = (place.path().join("set"), place.path().join("outside"));
    fs::create_dir(&outside).and_then(|()| fs::write(outside.join("f"), "precious")).unwrap();
    fill(&root);
    let parity = fs::read(protect(&root, &ProtectOptions::default(), &Progress::new()).unwrap().parity).unwrap();
    let length = u64::from_le_bytes(parity[88..96].try_into().unwrap()) as usize;
    let starts = parity[HEADER..].chunks_exact(PAGE).map(|page| &page[..length]);
    let manifest = starts.into_iter().find(|start| *blake3::hash(start).as_bytes() == parity[56..88]).unwrap().to_vec();
    Archive { place, parity, manifest, envelope: "rs:q=256,k=96,grid=128".parse().unwrap() }
});

/// The parity file with another manifest of the same length. One that fits a page is stored three times.
fn forged(manifest: &[u8]) -> Vec<u8> {
    let mut parity = ARCHIVE.parity.clone();
    for page in parity[HEADER..].chunks_exact_mut(PAGE).filter(|page| page.starts_with(&ARCHIVE.manifest)) {
        let key = crc32c::crc32c(&page[..ROOM]) ^ u32::from_le_bytes(page[ROOM..].try_into().unwrap());
        page[..manifest.len()].copy_from_slice(manifest);
        let seal = crc32c::crc32c(&page[..ROOM]) ^ key;
        page[ROOM..].copy_from_slice(&seal.to_le_bytes());
    }
    let mut encoder = Encoder::new(&ARCHIVE.envelope, Encoding::Systematic).unwrap();
    for start in [0, parity.len() - HEADER] {
        let fields = [&parity[start..][..56], blake3::hash(manifest).as_bytes(), &parity[start..][88..96]].concat();
        encoder.encode(&fields, &mut parity[start..][..HEADER]).unwrap();
    }
    parity
}

/// All that lies outside the folder and its parity file.
fn surroundings() -> impl PartialEq {
    let outside = ARCHIVE.place.path().join("outside");
    let state = |path: &Path| {
        let metadata = fs::metadata(path).unwrap();
        (metadata.modified().unwrap(), metadata.permissions(), fs::read(path).ok())
    };
    (fs::read_dir(ARCHIVE.place.path()).unwrap().count(), state(&outside), state(&outside.join("f")))
}

/// Pairs of an offset and a byte for the manifest, and whether the folder still has its contents.
type Edits = (Vec<(u16, u8)>, bool);

libfuzzer_sys::fuzz_target!(|edits: Edits| {
    let (root, mut manifest) = (ARCHIVE.place.path().join("set"), ARCHIVE.manifest.clone());
    edits.0.iter().for_each(|&(at, byte)| manifest[usize::from(at) % ARCHIVE.manifest.len()] = byte);
    if fs::remove_dir_all(&root).is_err() {
        // A forged mode has shut a folder.
        Command::new("chmod").args(["-R", "u+rwx"]).arg(&root).status().unwrap();
        fs::remove_dir_all(&root).unwrap();
    }
    if edits.1 {
        fill(&root)
    } else {
        fs::create_dir(&root).unwrap()
    }
    fs::write(parity_path(&root), forged(&manifest)).unwrap();

    let before = surroundings();
    let repair = repair(&root, &RepairOptions::default().revert(true), &Progress::new());
    // The record of moves is the one thing that belongs beside the parity file.
    let _ = fs::remove_file(ARCHIVE.place.path().join("set.hyp.moves"));
    assert!(surroundings() == before);
    assert!(manifest != ARCHIVE.manifest || repair.unwrap().intact);
});
