//! What needs the inside of the crate: failing reads, forged headers, and the layout of huge files.

use std::{fs, io, ops::Range, path::PathBuf};

use super::*;
use crate::{
    header::{Envelope, HEADER},
    layout::Layout,
    shape::{BYTES, Shape},
    source::{ReadAt, Source},
};

fn protected(length: usize) -> (tempfile::TempDir, PathBuf, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut bytes) = (folder.path().join("file"), vec![0; length]);
    blake3::Hasher::new().finalize_xof().fill(&mut bytes);
    fs::write(&path, &bytes).unwrap();
    protect(&path, &ProtectOptions::default(), &Progress::new()).unwrap();
    (folder, path, bytes)
}

/// A disk that fails every read that touches a range.
struct BadDisk(Box<dyn ReadAt>, Range<u64>);

impl ReadAt for BadDisk {
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if offset < self.1.end && self.1.start < offset + buffer.len() as u64 {
            return Err(io::Error::other("bad sector"));
        }
        self.0.read_exact_at(buffer, offset)
    }
}

fn failing(path: &std::path::Path, range: Range<u64>) -> Source {
    let mut source = Source::open(path).unwrap();
    source.bytes = Box::new(BadDisk(source.bytes, range));
    source
}

fn ranges(failures: &[Unreadable]) -> Vec<(u64, u64, &str)> {
    failures.iter().map(|failure| (failure.range.start, failure.range.end, &failure.error[..])).collect()
}

#[test]
fn unreadable_sectors_are_erasures_and_are_named() {
    let (_folder, path, bytes) = protected(3 << 20);
    let (source, parity) = (failing(&path, 1_040_000..1_080_000), failing(&parity_path(&path), 0..5000));
    let repair = repair::repair_from(source, parity, &RepairOptions::default(), &Progress::new()).unwrap();
    assert!(repair.intact && repair.parity_restored && repair.corrected > 40_000);
    assert_eq!(repair.before.damaged, vec![1_036_288..1_081_344; 1]);
    assert_eq!(ranges(&repair.before.unreadable), [(1_036_288, 1_081_344, "bad sector")]);
    assert_eq!(ranges(&repair.before.parity_unreadable), [(0, 8192, "bad sector")]);
    assert!(fs::read(&path).unwrap() == bytes);
}

#[test]
fn a_dead_disk_is_not_taken_for_the_wrong_parity_file() {
    let (_folder, path, _) = protected(100_000);
    let repair = |file, parity| {
        let (source, parity) = (failing(&path, file), failing(&parity_path(&path), parity));
        repair::repair_from(source, parity, &RepairOptions::default(), &Progress::new())
    };
    let found = repair(0..u64::MAX, 0..0).unwrap().before;
    assert_eq!((found.cause, ranges(&found.unreadable)), (None, vec![(0, 100_000, "bad sector")]));

    let error = repair(0..0, 0..u64::MAX).unwrap_err();
    assert_eq!(ranges(error.unreadable()), [(0, fs::metadata(parity_path(&path)).unwrap().len(), "bad sector")]);
    assert!(error.to_string().ends_with("cannot be read: bad sector; the disk may be failing"), "{error}");
}

/// Rewrites both copies of the header of a small parity file, with valid checks.
fn forge(parity: &[u8], edit: impl Fn(&mut [u8])) -> Vec<u8> {
    let mut forged = parity.to_vec();
    for start in [0, parity.len() - HEADER] {
        edit(&mut forged[start..]);
        let sealed = Envelope::new(&BYTES).seal(&forged[start..start + 96]);
        forged[start..start + HEADER].copy_from_slice(&sealed);
    }
    forged
}

#[test]
fn no_forged_field_panics_or_changes_the_file_wrongly() {
    let (_folder, path, bytes) = protected(9000);
    let (parity, mut damaged) = (fs::read(parity_path(&path)).unwrap(), bytes.clone());
    damaged[5000] ^= 1;
    for (offset, value) in (0..96).flat_map(|offset| [0, 1, 15, 128, 255].map(|value| (offset, value))) {
        fs::write(&path, &damaged).unwrap();
        fs::write(parity_path(&path), forge(&parity, |header| header[offset] = value)).unwrap();
        let repaired =
            repair(&path, &RepairOptions::default().backup(false), &Progress::new()).is_ok_and(|repair| repair.intact);
        assert!(fs::read(&path).unwrap() == *if repaired { &bytes } else { &damaged }, "byte {offset} = {value}");
    }
}

#[test]
fn a_newer_format_is_named_and_left_alone() {
    let (_folder, path, _) = protected(100);
    let parity = fs::read(parity_path(&path)).unwrap();
    for newer in [
        forge(&parity, |header| header[8] = 2),
        // A stale copy of format 1 must not pass the rest off as damage.
        [&parity[..HEADER], &forge(&parity, |header| header[8] = 2)[HEADER..]].concat(),
        b"HYPCODE\0\x02\0 and then anything at all, in any arrangement".to_vec(),
    ] {
        fs::write(parity_path(&path), &newer).unwrap();
        assert!(matches!(
            repair(&path, &RepairOptions::default(), &Progress::new()),
            Err(Error::NewerFormat { version: 2, .. })
        ));
        assert_eq!(fs::read(parity_path(&path)).unwrap(), newer);
    }
}

#[test]
fn layouts_cover_every_length_within_the_overhead_and_the_memory() {
    let lengths =
        (0..44).flat_map(|power| [(1_u64 << power) - 1, 1 << power, 3 << power >> 1]).chain([limits::MAX_FILE_LENGTH]);
    for (length, overhead) in lengths.flat_map(|length| [0.001, 0.053, 1.0].map(|overhead| (length, overhead))) {
        let layout = Layout::new(Shape::choose(length, overhead), length, &BYTES).unwrap();
        assert_eq!(layout.groups.iter().map(|group| group.length as u64).sum::<u64>(), length);
        assert!(
            layout
                .groups
                .iter()
                .all(|group| group.words <= layout.groups[0].words && group.words * layout.code.length() < 290 << 20)
        );
        assert!(
            layout.parity_file_length() as f64 <= length as f64 * (overhead * 1.01 + 0.001) + 280.0,
            "{length} at {overhead}"
        );
    }
    assert!(Layout::new(Shape::choose(u64::MAX, 0.05), u64::MAX, &BYTES).is_none());
}

#[test]
fn the_default_shape_is_the_documented_one() {
    let layout = Layout::new(Shape::choose(256 << 20, limits::DEFAULT_OVERHEAD / 100.0), 256 << 20, &BYTES).unwrap();
    let figures = (
        Shape::choose(256 << 20, 0.053).column_checks,
        layout.code.dimension(),
        layout.code.distance(),
        layout.groups[0].words,
    );
    assert_eq!((figures, layout.parity_file_length()), ((6, 62_247, 510, 4313), 14_476_017));
}
