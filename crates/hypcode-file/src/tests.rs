//! What needs the inside of the crate: failing reads, forged headers and manifests, single words, and the layout of huge files.

use std::{cell::RefCell, fs, io, ops::Range, path::PathBuf};

use super::*;
use crate::{
    coding::{
        capacity::{
            calculated::{Damage, failure_chance},
            default_shape,
            run::sure_shards,
        },
        doubts::Doubts,
        layout::{Layout, STRIPE},
        mend::Damaged,
        ranges::union,
        shape::{Across, BYTES, Shape},
        words::{DATA, PARITY, Words},
    },
    disk::{
        source::{ReadAt, Source},
        timestamp::Timestamp,
    },
    format::{
        header::{Envelope, HEADER},
        manifest::{Entry, Kind, Manifest},
        writer::{HeaderPlan, Writer},
    },
};

fn protected(length: usize) -> (tempfile::TempDir, PathBuf, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let mut bytes = vec![0; length];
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
    let source = failing(&path, 1_040_000..1_080_000);
    let parity = failing(&parity_path(&path), 0..5000);
    let repair = single::repair(source, parity, &RepairOptions::default(), &BYTES, &Progress::new()).unwrap();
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
        let source = failing(&path, file);
        let parity = failing(&parity_path(&path), parity);
        single::repair(source, parity, &RepairOptions::default(), &BYTES, &Progress::new())
    };
    let found = repair(0..u64::MAX, 0..0).unwrap().before;
    assert_eq!((found.cause, ranges(&found.unreadable)), (None, vec![(0, 100_000, "bad sector")]));

    let error = repair(0..0, 0..u64::MAX).unwrap_err();
    assert_eq!(ranges(error.unreadable()), [(0, fs::metadata(parity_path(&path)).unwrap().len(), "bad sector")]);
    assert!(error.to_string().ends_with("cannot be read: bad sector; the disk may be failing"), "{error}");
}

/// Rewrites both copies of the header of a small parity file, with valid checks.
fn forge(parity: &[u8], edit: impl Fn(&mut [u8])) -> Vec<u8> {
    thread_local! {
        /// It is slow to build, and many headers are forged.
        static ENVELOPE: RefCell<Envelope> = RefCell::new(Envelope::new(&BYTES));
    }
    let mut forged = parity.to_vec();
    for start in [0, parity.len() - HEADER] {
        edit(&mut forged[start..]);
        let sealed = ENVELOPE.with_borrow_mut(|envelope| envelope.seal(&forged[start..start + 96]));
        forged[start..start + HEADER].copy_from_slice(&sealed);
    }
    forged
}

#[test]
fn no_forged_field_panics_or_changes_the_file_wrongly() {
    let (_folder, path, bytes) = protected(9000);
    let second = fs::read(parity_path(&path)).unwrap();
    protect(&path, &ProtectOptions::default().force(true).format(1), &Progress::new()).unwrap();
    let formats = [fs::read(parity_path(&path)).unwrap(), second];
    let mut damaged = bytes.clone();
    damaged[5000] ^= 1;
    let edits = (0..96).flat_map(|offset| [0, 1, 15, 128, 255].map(|value| (offset, value)));
    for (parity, (offset, value)) in edits.flat_map(|edit| formats.iter().map(move |parity| (parity, edit))) {
        fs::write(&path, &damaged).unwrap();
        fs::write(parity_path(&path), forge(parity, |header| header[offset] = value)).unwrap();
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
        forge(&parity, |header| header[8] = 3),
        // A stale copy of format 1 must not pass the rest off as damage.
        [&parity[..HEADER], &forge(&parity, |header| header[8] = 3)[HEADER..]].concat(),
        b"HYPCODE\0\x03\0 and then anything at all, in any arrangement".to_vec(),
    ] {
        fs::write(parity_path(&path), &newer).unwrap();
        assert!(matches!(
            repair(&path, &RepairOptions::default(), &Progress::new()),
            Err(Error::NewerFormat { version: 3, .. })
        ));
        assert_eq!(fs::read(parity_path(&path)).unwrap(), newer);
    }
}

fn plan(version: u16, length: u64, overhead: Option<f64>) -> HeaderPlan {
    let catalog_length = 4 * length.div_ceil(4096);
    let modified = Timestamp { seconds: 0, nanoseconds: 0 };
    HeaderPlan { version, overhead, is_folder: false, length, catalog_length, modified, name: [0; 8] }
}

fn capacity(layout: &Layout) -> Capacity {
    Capacity::new(layout, &[layout.length], false, &Progress::new()).unwrap()
}

#[test]
fn layouts_cover_every_length_within_the_overhead_and_the_memory() {
    let lengths =
        (0..44).flat_map(|power| [(1_u64 << power) - 1, 1 << power, 3 << power >> 1]).chain([limits::MAX_FILE_LENGTH]);
    for (length, percent) in lengths.flat_map(|length| [0.1, 5.3, 100.0].map(|percent| (length, percent))) {
        for (version, share, constant) in [(1, 0.001, 280.0), (2, 0.0016, 3000.0)] {
            let writer = Writer::new(plan(version, length, Some(percent)).header(), &BYTES);
            let layout = &writer.layout;
            let sizes = Vec::from_iter((0..layout.groups.len()).map(|group| layout.sizes(group)));
            assert!(sizes.iter().map(|size| size[DATA] as u64).sum::<u64>() >= length);
            assert!(sizes.iter().all(|size| *size <= sizes[0] && size[DATA] + size[PARITY] < 291 << 20));
            let most = length as f64 * (percent / 100.0 * 1.02 + share) + constant;
            assert!(writer.file_length() as f64 <= most, "format {version}, {length} at {percent}");
        }
    }
    assert!(Layout::new(default_shape(u64::MAX), u64::MAX, &BYTES).is_none());
}

#[test]
fn a_small_file_has_a_sure_sector_within_12_kib() {
    for length in (0..100_000).step_by(499).chain((100_000..2_000_000).step_by(20_011)).chain([102_399]) {
        let writer = Writer::new(plan(2, length, None).header(), &BYTES);
        assert!(capacity(&writer.layout).run >= length.min(4096), "{length}");
        assert!(length >= 102_400 || writer.file_length() <= 12 << 10, "{length}: {}", writer.file_length());
    }
}

#[test]
fn a_folders_stripes_fit_their_groups() {
    let lengths = Vec::from_iter((0..3000_u64).map(|file| file * file * 7919 % (3 * STRIPE as u64)));
    let layout = Layout::new(default_shape(lengths.iter().sum()), lengths.iter().sum(), &BYTES).unwrap();
    let loads = layout.deal(lengths).into_iter().map(|group| group.iter().map(|stripe| stripe.length()).sum::<usize>());
    let loads = Vec::from_iter(loads);
    assert!(loads.len() > 10 && loads.iter().all(|&load| load <= layout.sizes(0)[DATA]));
    assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= STRIPE);
}

#[test]
fn the_default_shapes_are_the_documented_ones() {
    let figures = |version: u16| {
        let writer = Writer::new(plan(version, 256 << 20, None).header(), &BYTES);
        let Layout { words, groups, .. } = &writer.layout;
        let code = (words.shape.column_checks, words.shape.across, words.code.dimension(), words.code.distance());
        (code, groups[0], writer.file_length(), capacity(&writer.layout))
    };
    let (code, words, length, _) = figures(1);
    assert_eq!((code, words, length), ((6, Across::Hyperbolic { distance: 510 }, 62_247, 510), 4313, 14_476_017));
    let capacity = Capacity { run: 12_980_224, sectors: 2145, bytes: 2_556_928, lost_files: 0 };
    assert_eq!(figures(2), ((12, Across::Staircase { width: 64, steps: 20 }, 62_241, 33), 4313, 14_655_664, capacity));

    let layout = Writer::new(plan(2, 256 << 20, None).header(), &BYTES).layout;
    let chances = [
        (Damage::Sectors, 1500),
        (Damage::Sectors, 1800),
        (Damage::Sectors, 2000),
        (Damage::Bytes, 1_000_000),
        (Damage::Bytes, 2_000_000),
    ];
    assert_eq!(
        chances.map(|(damage, count)| format!("{:.0e}", failure_chance(&layout, damage, count))),
        ["3e-9", "4e-7", "7e-6", "4e-10", "2e-5"]
    );
}

/// Every run of shards that is called sure, and some sets of sectors, in a code small enough to try them all.
#[test]
fn columns_fill_what_the_decoder_does_and_every_sure_run_is_repaired() {
    let shape = Shape::staircase(1500, 0.2);
    let count = 5;
    let words = Words::new(shape, &BYTES).unwrap();
    let [mut sent, mut parity] = words.shards().map(|shards| vec![0; shards * count]);
    blake3::Hasher::new().finalize_xof().fill(&mut sent);
    words.encode(&sent, &mut parity, &Progress::new()).unwrap();
    let mend = |bad: Vec<Range<usize>>, trusted: bool| {
        let mut data = sent.clone();
        bad.iter().for_each(|range| data[range.clone()].iter_mut().for_each(|byte| *byte = !*byte));
        // Parity with no checksum keeps the columns from filling anything.
        let unknown = Vec::from_iter((!trusted).then_some(0..parity.len()));
        let doubts = [Doubts { bad, ..Doubts::default() }, Doubts { unknown, ..Doubts::default() }];
        let mended = Damaged { words: &words, data: &mut data, parity: &parity, doubts }.mend(&[], &Progress::new());
        let filled = mended.unwrap().filled;
        assert!(filled.iter().all(|range| data[range.clone()] == sent[range.clone()]));
        (data == sent, !filled.is_empty())
    };
    let run = sure_shards(&words) * count;
    assert!(run > usize::from(shape.column_checks * (shape.columns - 1)) * count);
    assert!((0..sent.len() - run).step_by(count + 1).all(|start| mend(vec![start..start + run; 1], true).0));
    for seed in 1..40 {
        let starts = (0..seed).map(|index| index * index * 131 % (sent.len() - 13));
        let bad = union(&[&Vec::from_iter(starts.map(|start| start..start + 13))]);
        assert_eq!([mend(bad.clone(), true), mend(bad, false)], [(true, true), (true, false)]);
    }
}

#[test]
fn a_manifest_is_read_only_if_every_path_stays_inside() {
    let entry = |parent: usize, name: &[u8], kind: Kind| Entry {
        parent,
        name: name.into(),
        mode: 0o755,
        modified: Timestamp { seconds: 0, nanoseconds: 0 },
        kind,
    };
    let read = |entries: Vec<Entry>| {
        let entries = [entry(0, b"", Kind::Folder)].into_iter().chain(entries).collect();
        Manifest::from_bytes(&Manifest { entries, ..Manifest::default() }.to_bytes(), 0).map(|read| read.entries.len())
    };
    let link = || Kind::Symlink(b"/etc"[..].into());
    assert_eq!(read(vec![entry(0, b"a", Kind::Folder), entry(1, b"\xff", link())]), Ok(3));
    for name in [&b""[..], b".", b"..", b"../x", b"/etc", b"a/b", b"a\0b", &[b'n'; 4097]] {
        assert!(read(vec![entry(0, name, Kind::Folder)]).is_err());
    }
    for (second, why) in [
        (entry(1, b"passwd", Kind::Folder), "is in no folder"),
        (entry(2, b"itself", Kind::Folder), "is in no folder"),
        (entry(0, b"a", Kind::Folder), "repeats a name"),
        (entry(0, b"b", Kind::Symlink(Box::default())), "no path"),
    ] {
        assert!(read(vec![entry(0, b"a", link()), second]).unwrap_err().contains(why));
    }
    let deep = (0..30).map(|parent| entry(parent, &[b'n'; 200], Kind::Folder));
    assert!(read(deep.collect()).unwrap_err().contains("entry 21 has too long a path"));
}
