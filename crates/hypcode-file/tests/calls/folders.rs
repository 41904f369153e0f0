//! Protecting, changing and repairing folders.
#![cfg(unix)]

use std::{
    collections::BTreeMap,
    ffi::OsStr,
    fs::{self, Permissions},
    os::unix::{
        ffi::OsStrExt,
        fs::{MetadataExt, PermissionsExt, symlink},
    },
    path::{Path, PathBuf},
};

use filetime::FileTime;
use hypcode_file::{
    Error, Progress, ProtectOptions, Protection, Repair, RepairOptions, Result, State, Verification, VerifyOptions,
    parity_path, protect, repair, verify,
};

use crate::archive::{MIB, lose, noise, random_sectors, scatter, shift};

/// For each path: its mode, its time, its number of names, and the hash of its contents or its target.
type Snapshot = BTreeMap<PathBuf, (u32, FileTime, u64, String)>;

fn snapshot(root: &Path) -> Snapshot {
    let describe = |item: walkdir::DirEntry| {
        let (path, metadata) = (item.path(), item.metadata().unwrap());
        let contents = match metadata.is_file() {
            true => blake3::hash(&fs::read(path).unwrap()).to_string(),
            false => format!("{:?}", fs::read_link(path).ok()),
        };
        let (time, names) =
            (FileTime::from_last_modification_time(&metadata), u64::from(metadata.is_file()) * metadata.nlink());
        (path.strip_prefix(root).unwrap().into(), (metadata.mode(), time, names, contents))
    };
    walkdir::WalkDir::new(root).into_iter().map(|item| describe(item.unwrap())).collect()
}

fn set_time(path: &Path, time: FileTime) {
    filetime::set_symlink_file_times(path, time, time).unwrap();
}

/// A protected folder.
struct Set {
    place: tempfile::TempDir,
    root: PathBuf,
    original: Snapshot,
}

impl Set {
    /// `fill` gets the folder, and all in it then gets old and distinct times.
    fn new(fill: impl FnOnce(&Path)) -> Self {
        let set = Self::unprotected(fill);
        protect(&set.root, &ProtectOptions::default(), &Progress::new()).unwrap();
        set
    }

    fn unprotected(fill: impl FnOnce(&Path)) -> Self {
        let place = tempfile::tempdir().unwrap();
        let root = place.path().join("set");
        fs::create_dir(&root).unwrap();
        fill(&root);
        for (second, path) in (1_500_000_000..).step_by(10).zip(snapshot(&root).keys()) {
            set_time(&root.join(path), FileTime::from_unix_time(second, 123_456_789));
        }
        Self { place, original: snapshot(&root), root }
    }

    /// 200 files of 5 to 15 KB, `a/0` to `d/49`.
    fn of_small_files() -> Self {
        Self::new(|root| {
            for (index, folder) in ["a", "b", "c", "d"].into_iter().enumerate() {
                fs::create_dir(root.join(folder)).unwrap();
                for file in 0..50 {
                    let seed = 50 * index + file;
                    fs::write(root.join(format!("{folder}/{file}")), noise(seed as u64, 5000 + seed * 7919 % 10_000))
                        .unwrap();
                }
            }
        })
    }

    fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    fn edit(&self, path: &str, edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
        let mut bytes = fs::read(self.path(path)).unwrap();
        edit(&mut bytes);
        fs::write(self.path(path), &bytes).unwrap();
        bytes
    }

    /// An edit that leaves the time as it was.
    fn decay(&self, path: &str, damage: impl FnOnce(&mut Vec<u8>)) {
        let time = FileTime::from_last_modification_time(&fs::metadata(self.path(path)).unwrap());
        self.edit(path, damage);
        set_time(&self.path(path), time);
    }

    fn verify(&self) -> Verification {
        verify(&self.root, &VerifyOptions::default(), &Progress::new()).unwrap()
    }

    fn repair(&self, options: RepairOptions) -> Repair {
        repair(&self.root, &options, &Progress::new()).unwrap()
    }

    fn update(&self) -> Result<Protection> {
        protect(&self.root, &ProtectOptions::default().update(true), &Progress::new())
    }

    #[track_caller]
    fn comes_back(&self) -> Repair {
        let (found, repair) = (self.verify(), self.repair(RepairOptions::default().backup(false)));
        assert!(repair.intact && found.repairable && found == repair.before, "{repair:?}");
        self.assert_original(&self.root);
        repair
    }

    #[track_caller]
    fn assert_original(&self, root: &Path) {
        let now = snapshot(root);
        let differing = now.keys().chain(self.original.keys()).find(|&path| now.get(path) != self.original.get(path));
        assert_eq!(differing.map(|path| (path, now.get(path), self.original.get(path))), None);
    }

    /// Gives everything a new time, as `cp -r` does.
    fn copy_plainly(&self, folder: &str) {
        snapshot(&self.path(folder)).keys().for_each(|path| set_time(&self.path(folder).join(path), FileTime::now()));
    }
}

fn states(found: &Verification) -> Vec<(State, &str)> {
    found.changes.iter().map(|change| (change.state, change.path.to_str().unwrap())).collect()
}

fn names(paths: &[PathBuf]) -> Vec<&str> {
    paths.iter().map(|path| path.to_str().unwrap()).collect()
}

/// One of everything that a folder can hold, in less than a sector.
fn oddities(root: &Path) {
    for folder in ["empty folder", "private/deep", "shut"] {
        fs::create_dir_all(root.join(folder)).unwrap();
    }
    for (seed, name) in (1..).zip([&b"caf\xe9"[..], b"private/deep/key", b"shut/run", b"line\nbreak"]) {
        fs::write(root.join(OsStr::from_bytes(name)), noise(seed, 500)).unwrap();
    }
    fs::write(root.join("empty"), "").unwrap();
    fs::hard_link(root.join("shut/run"), root.join("again")).unwrap();
    symlink("private/deep", root.join("to folder")).and_then(|()| symlink("/nowhere", root.join("dangling"))).unwrap();
    let modes =
        [("caf", 0o644), ("empty", 0o640), ("private/deep/key", 0o400), ("shut/run", 0o755), ("line\nbreak", 0o644)];
    let folders = [("", 0o755), ("empty folder", 0o1777), ("private/deep", 0o750), ("private", 0o700), ("shut", 0o555)];
    for (path, mode) in modes.into_iter().chain(folders) {
        let path = if path == "caf" { root.join(OsStr::from_bytes(b"caf\xe9")) } else { root.join(path) };
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    }
}

fn remove(path: &Path) {
    for item in walkdir::WalkDir::new(path).into_iter().flatten().filter(|item| item.file_type().is_dir()) {
        fs::set_permissions(item.path(), Permissions::from_mode(0o700)).unwrap();
    }
    fs::remove_dir_all(path).unwrap();
}

#[test]
fn each_kind_of_change_is_named_and_treated_as_it_should_be() {
    let set = Set::of_small_files();
    assert!(fs::metadata(parity_path(&set.root)).unwrap().len() < 2_000_000 * 7 / 100);
    set.decay("a/1", |bytes| bytes[..4096].fill(0));
    set.decay("a/2", |bytes| drop(bytes.drain(..1)));
    fs::remove_file(set.path("b/3")).and_then(|()| fs::rename(set.path("c/4"), set.path("four"))).unwrap();
    let edited = set.edit("d/5", |bytes| bytes.insert(100, 0));
    fs::write(set.path("d/new"), "new").unwrap();

    let found = set.verify();
    use State::{Damaged, Edited, Missing, Moved, New};
    let expected =
        [(Damaged, "a/1"), (Damaged, "a/2"), (Missing, "b/3"), (Moved, "c/4"), (Edited, "d/5"), (New, "d/new")];
    assert_eq!(states(&found), expected);
    assert_eq!(
        (&found.changes[0].damaged[..], found.changes[3].moved_to.clone()),
        (&[0..4096; 1][..], Some("four".into()))
    );
    assert!(!found.intact && found.repairable && found.modified && !found.copied);

    let repair = set.repair(RepairOptions::default());
    assert_eq!([names(&repair.restored), names(&repair.left)], [vec!["a/1", "a/2", "b/3", "c/4"], vec!["d/5"]]);
    assert_eq!(names(&repair.backups), ["a/1.damaged", "a/2.damaged"]);
    assert_eq!(states(&set.verify()), [(Edited, "d/5"), (New, "d/new")]);
    assert!(!repair.intact && fs::read(set.path("d/5")).unwrap() == edited);

    assert!(set.repair(RepairOptions::default().revert(true).backup(false)).intact);
    assert!(fs::read(set.path("d/5.damaged")).unwrap() == edited && fs::read(set.path("d/new")).unwrap() == b"new");
    let now = snapshot(&set.root);
    assert!(set.original.iter().all(|(path, was)| now[path] == *was || path == Path::new("d")));
}

#[test]
fn everything_comes_back_with_its_mode_and_time() {
    let set = Set::new(oddities);
    assert_eq!(fs::metadata(parity_path(&set.root)).unwrap().mode() & 0o777, 0o600);
    for path in set.original.keys().filter(|path| path.components().count() == 1).map(|path| set.root.join(path)) {
        if path.symlink_metadata().unwrap().is_dir() {
            remove(&path)
        } else {
            fs::remove_file(path).unwrap()
        }
        set.comes_back();
    }
    set.decay("again", |bytes| bytes[0] ^= 1);
    assert_eq!(names(&set.comes_back().restored), ["again", "shut/run"]);
    fs::rename(set.path("private"), set.path("public")).unwrap();
    assert_eq!(set.comes_back().corrected, 0);

    remove(&set.root);
    set.comes_back();
    remove(&set.root);
}

/// Users keep parity files for years. This one must open in every release, and its format be written alike.
#[test]
fn the_stored_file_of_a_folder_restores_it_and_is_written_again_alike() {
    let (set, stored) = (Set::unprotected(oddities), include_bytes!("../data/set.hyp"));
    remove(&set.root);
    fs::write(parity_path(&set.root), stored).unwrap();
    set.comes_back();
    protect(&set.root, &ProtectOptions::default().force(true), &Progress::new()).unwrap();
    assert!(fs::read(parity_path(&set.root)).unwrap() == stored);
    remove(&set.root);
}

#[test]
fn files_are_found_by_their_contents() {
    let set = Set::new(|root| {
        (0..3).for_each(|seed| fs::write(root.join(format!("large {seed}")), noise(seed, 2 * MIB + 5)).unwrap());
        fs::write(root.join("twin"), noise(0, 2 * MIB + 5)).unwrap();
    });
    // Each of these is far more than the parity holds.
    fs::remove_file(set.path("twin")).unwrap();
    set.comes_back();
    for (from, to) in [("large 1", "spare"), ("large 2", "large 1"), ("spare", "large 2")] {
        fs::rename(set.path(from), set.path(to)).unwrap();
    }
    assert_eq!(set.comes_back().moved.len(), 2);

    set.decay("large 1", |bytes| scatter(bytes, 50));
    fs::rename(set.path("large 1"), set.path("elsewhere")).unwrap();
    assert_eq!(states(&set.verify()), [(State::Damaged, "large 1")]);
    assert!(matches!(set.update(), Err(Error::Damaged(path)) if path == set.path("elsewhere")));
    assert_eq!(set.repair(RepairOptions::default()).corrected, 50);
    assert!(set.verify().changes.is_empty() && !set.path("elsewhere").exists());
}

#[test]
fn an_update_takes_in_changes_and_never_decay() {
    let set = Set::of_small_files();
    let beside = || fs::read_dir(set.place.path()).unwrap().count();
    assert!(!set.update().unwrap().written);
    set.edit("a/1", |bytes| bytes[0] ^= 1);
    fs::remove_file(set.path("b/1")).and_then(|()| fs::write(set.path("b/new"), "new")).unwrap();
    assert_eq!((set.update().unwrap().changes.len(), beside()), (3, 3));
    assert!(set.verify().intact && set.verify().changes.is_empty());

    let parity = fs::read(parity_path(&set.root)).unwrap();
    set.edit("a/2", |bytes| bytes.push(0));
    set.decay("c/1", |bytes| bytes[0] ^= 1);
    assert!(matches!(set.update(), Err(Error::Damaged(path)) if path == set.path("c/1")));
    assert!(fs::read(parity_path(&set.root)).unwrap() == parity);
    set.repair(RepairOptions::default());
    assert!(set.update().unwrap().warnings[0].contains("c/1.damaged is left out"));

    // In a part that was copied, or in a file cut short, an edit is in doubt. The way back is kept.
    set.copy_plainly("d");
    set.edit("d/1", |bytes| bytes[0] ^= 1);
    assert!(set.update().unwrap().old_parity.is_some());
    set.edit("a/3", Vec::clear);
    assert!(set.update().unwrap().old_parity.is_some());
}

#[test]
fn after_a_plain_copy_damage_looks_like_an_edit_and_is_not_taken_in() {
    let set = Set::of_small_files();
    set.copy_plainly("");
    assert!(set.verify().intact);
    set.edit("a/1", |bytes| bytes[0] ^= 1);
    assert!(set.verify().copied && matches!(set.update(), Err(Error::Copied(_))));
    assert_eq!(names(&set.repair(RepairOptions::default()).left), ["a/1"]);
    assert!(set.repair(RepairOptions::default().revert(true)).intact && set.update().unwrap().old_parity.is_none());
}

#[test]
fn nothing_is_written_through_a_link() {
    let set = Set::of_small_files();
    let outside = set.place.path().join("outside");
    fs::rename(set.path("a"), &outside).and_then(|()| symlink(&outside, set.path("a"))).unwrap();
    fs::remove_file(outside.join("1")).and_then(|()| fs::write(outside.join("2"), "precious")).unwrap();
    fs::remove_file(set.path("b/1")).and_then(|()| symlink(outside.join("2"), set.path("b/1"))).unwrap();
    fs::remove_file(set.path("b/2")).and_then(|()| symlink(outside.join("absent"), set.path("b/2"))).unwrap();
    let before = snapshot(&outside);

    let repair = set.repair(RepairOptions::default());
    assert_eq!((names(&repair.left), repair.lost.len()), (vec!["a", "b/1", "b/2"], 50));
    let repair = set.repair(RepairOptions::default().revert(true));
    assert!(names(&repair.restored).contains(&"a") && set.path("a.damaged").is_symlink());
    assert!(snapshot(&outside) == before);
}

#[test]
fn no_file_is_made_that_runs_as_whoever_repairs() {
    let set = Set::new(|root| {
        fs::write(root.join("tool"), "#!/bin/sh").unwrap();
        fs::set_permissions(root.join("tool"), Permissions::from_mode(0o4755)).unwrap();
    });
    set.decay("tool", |bytes| bytes[0] ^= 1);
    fs::set_permissions(set.path("tool"), Permissions::from_mode(0o4700)).unwrap();
    set.repair(RepairOptions::default());
    // Whom the user has shut out stays so.
    assert_eq!(fs::metadata(set.path("tool")).unwrap().mode() & 0o7777, 0o4700);
    fs::remove_file(set.path("tool")).unwrap();
    assert!(set.repair(RepairOptions::default()).warnings[0].contains("without the set-ID bits"));
    assert_eq!(fs::metadata(set.path("tool")).unwrap().mode() & 0o7777, 0o755);
}

#[test]
fn past_repair_what_can_be_proved_is_restored_and_the_rest_is_named() {
    let set = Set::new(|root| {
        fs::write(root.join("large"), noise(1, 6 * MIB)).unwrap();
        (0..1500).for_each(|seed| fs::write(root.join(format!("small {seed}")), noise(seed, 40)).unwrap());
    });
    // The sectors lost are about as many as the checks, which is too much for a word, but not for its lighter columns.
    set.decay("large", |bytes| lose(bytes, random_sectors(6 * MIB, 84)));
    (0..1500).step_by(50).for_each(|seed| fs::remove_file(set.path(&format!("small {seed}"))).unwrap());
    let (found, damaged) = (set.verify(), snapshot(&set.root));

    let output = set.place.path().join("salvage");
    let salvage = set.repair(RepairOptions::default().output(&output));
    assert!(snapshot(&set.root) == damaged && names(&salvage.backups) == ["large.damaged"]);
    let repair = set.repair(RepairOptions::default());
    assert!(!repair.intact && !found.repairable && found == repair.before && repair.lost == salvage.lost);
    assert!(repair.restored.len() > 3 && repair.restored.len() + repair.lost.len() == 31, "{:?}", repair.restored);
    let (now, saved) = (snapshot(&set.root), snapshot(&output));
    assert!(repair.restored.iter().all(|path| now[path] == set.original[path] && saved[path] == now[path]));
    assert!(repair.lost.iter().all(|path| now.get(path) == damaged.get(path)));
    assert_eq!(now.len(), damaged.len() + repair.restored.len());
}

#[test]
fn a_copy_can_be_written_elsewhere() {
    let set = Set::new(oddities);
    fs::remove_file(set.path("empty")).and_then(|()| fs::write(set.path("new"), "new")).unwrap();
    set.edit("again", Vec::clear);
    let (before, output) = (snapshot(&set.root), set.place.path().join("copy"));
    assert!(set.repair(RepairOptions::default().output(&output)).intact && snapshot(&set.root) == before);
    set.assert_original(&output);
    assert!(matches!(
        repair(&set.root, &RepairOptions::default().output(&output), &Progress::new()),
        Err(Error::Exists(_))
    ));
    [&set.root, &output].into_iter().for_each(|path| remove(path));
}

#[test]
fn the_manifest_outlasts_damage_to_the_parity_file() {
    let set = Set::of_small_files();
    let (path, parity) = (parity_path(&set.root), fs::read(parity_path(&set.root)).unwrap());
    let damages: [fn(&mut Vec<u8>); 5] = [
        |parity| parity[..40_000].copy_from_slice(&noise(1, 40_000)),
        |parity| parity[50_000..90_000].fill(0),
        |parity| parity.truncate(100_000),
        |parity| scatter(parity, 1000),
        shift,
    ];
    for damage in damages {
        let mut damaged = parity.clone();
        damage(&mut damaged);
        fs::write(&path, damaged).and_then(|()| fs::remove_file(set.path("b/7"))).unwrap();
        assert!(set.comes_back().parity_restored && fs::read(&path).unwrap() == parity);
    }
    fs::write(&path, &parity[..30_000]).unwrap();
    assert!(matches!(verify(&set.root, &VerifyOptions::default(), &Progress::new()), Err(Error::Manifest { .. })));
    assert!(matches!(set.update(), Err(Error::Unverified { .. })));
}

#[test]
fn the_parity_file_may_lie_inside_and_must_be_a_folders() {
    let (set, progress) = (Set::of_small_files(), &Progress::new());
    let inside = set.path("a/parity");
    let options = ProtectOptions::default().parity(&inside).update(true);
    protect(&set.root, &options, progress).and_then(|_| protect(&set.root, &options, progress)).unwrap();
    assert!(verify(&set.root, &VerifyOptions::default().parity(&inside), progress).unwrap().changes.is_empty());

    let file = set.place.path().join("file");
    fs::write(&file, "outside").unwrap();
    let other = verify(file, &VerifyOptions::default().parity(&inside), progress);
    assert!(matches!(other, Err(Error::OtherKind { is_folder: true, .. })));
    assert!(matches!(protect(&set.root, &options.format(1), progress), Err(Error::Format(1))));
}

#[test]
fn decay_is_not_taken_in_under_a_new_name() {
    let moves: [(&str, &str); 3] = [("a", "e"), ("a/1", "b/one"), ("a/1", "a/2")];
    let damages: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes.fill(0), |bytes| bytes[4090..4102].fill(0), |bytes| bytes.truncate(5000)];
    for ((from, to), damage) in moves.into_iter().flat_map(|change| damages.map(|damage| (change, damage))) {
        let set = Set::of_small_files();
        set.decay("a/1", damage);
        fs::rename(set.path(from), set.path(to)).unwrap();
        assert!(matches!(set.update(), Err(Error::Damaged(_))), "{to}");
        assert!(set.repair(RepairOptions::default().revert(true)).intact && set.verify().changes.is_empty(), "{to}");
    }
    // A copy has a new time, so that is only in doubt.
    let set = Set::of_small_files();
    set.decay("a/1", |bytes| bytes.fill(0));
    fs::rename(set.path("a"), set.path("e")).unwrap();
    set.copy_plainly("e");
    assert!(set.update().unwrap().old_parity.is_some());
}

#[test]
fn a_file_is_found_whatever_has_become_of_its_name() {
    let set = Set::new(|root| {
        fs::create_dir(root.join("folder")).and_then(|()| fs::write(root.join("large"), noise(1, MIB))).unwrap();
        fs::write(root.join("small"), "small").unwrap();
    });
    fs::rename(set.path("large"), set.path("large.damaged")).unwrap();
    set_time(&set.path("large.damaged"), FileTime::now());
    set.comes_back();

    fs::remove_dir(set.path("folder")).and_then(|()| fs::rename(set.path("large"), set.path("folder"))).unwrap();
    fs::remove_file(set.path("small")).unwrap();
    let _socket = std::os::unix::net::UnixListener::bind(set.path("small")).unwrap();
    assert_eq!(states(&set.verify()), [(State::Missing, "folder"), (State::Moved, "large"), (State::Edited, "small")]);
    assert!(set.repair(RepairOptions::default().revert(true)).intact && set.verify().changes.is_empty());
}

#[test]
fn the_wrong_folder_or_an_empty_disk_loses_no_parity() {
    let (set, other, progress) = (Set::of_small_files(), Set::unprotected(|_| {}), &Progress::new());
    let (parity, root) = (parity_path(&set.root), other.place.path().join("other"));
    fs::create_dir(&root).and_then(|()| fs::write(root.join("file"), "text")).unwrap();
    let update = protect(&root, &ProtectOptions::default().parity(&parity).update(true), progress);
    assert!(matches!(update, Err(Error::OtherFolder { .. })));
    assert!(matches!(
        repair(&root, &RepairOptions::default().parity(&parity), progress),
        Err(Error::OtherFolder { .. })
    ));

    fs::rename(&set.root, set.place.path().join("unmounted")).unwrap();
    assert!(set.repair(RepairOptions::default()).restored.is_empty() && !set.root.exists());
    fs::rename(&root, &set.root).unwrap();
    assert!(set.update().unwrap().old_parity.is_some());
}

#[test]
fn any_sector_in_the_folder_whose_checksum_fits_is_used() {
    let (length, twins) = (MIB + 777, |root: &Path| {
        ["one", "two"].into_iter().for_each(|name| fs::write(root.join(name), noise(1, MIB + 777)).unwrap());
    });
    for run in [128, 1] {
        let (first, second) = (|at: &usize| (at / run).is_multiple_of(2), |at: &usize| at / run % 2 == 1);
        let set = Set::new(twins);
        set.decay("one", |bytes| lose(bytes, (0..256).filter(first)));
        set.decay("two", |bytes| lose(bytes, (0..256).filter(second)));
        set.comes_back();
    }

    let bytes = noise(1, length);
    let forms: [Vec<Vec<u8>>; 4] = [
        vec![[&bytes[..], &[0; 32_768 - 777]].concat()],
        bytes.chunks(300_000).rev().map(<[u8]>::to_vec).collect(),
        vec![[&noise(2, 512)[..], &bytes, &noise(3, 999)].concat()],
        vec![bytes[..length - 20_000].to_vec()],
    ];
    for parts in forms {
        let set = Set::new(|root| fs::write(root.join("one"), &bytes).unwrap());
        fs::remove_file(set.path("one")).unwrap();
        parts
            .iter()
            .enumerate()
            .for_each(|(number, part)| fs::write(set.path(&format!("part {number}")), part).unwrap());
        assert!(set.verify().repairable && set.repair(RepairOptions::default()).intact);
        assert!(fs::read(set.path("one")).unwrap() == bytes && set.path("part 0").exists());
    }
}

#[test]
fn small_files_are_found_in_the_clusters_that_a_rescue_leaves() {
    let length = |seed: u64| 100 + 61 * seed as usize;
    let set = Set::new(|root| {
        (0..150).for_each(|seed| fs::write(root.join(format!("{seed}")), noise(seed, length(seed))).unwrap())
    });
    for seed in 0..150 {
        set.edit(&format!("{seed}"), |bytes| bytes.resize(length(seed).next_multiple_of(32_768), 0xee));
        fs::rename(set.path(&format!("{seed}")), set.path(&format!("FILE{seed:04}.CHK"))).unwrap();
    }
    assert_eq!(set.repair(RepairOptions::default()).restored.len(), 150);
}

#[test]
fn files_of_one_time_and_length_are_told_apart_by_their_contents() {
    let set = Set::unprotected(|root| {
        (0..30).for_each(|seed| fs::write(root.join(format!("{seed}")), noise(seed, 9000)).unwrap())
    });
    (0..30).for_each(|seed| set_time(&set.path(&format!("{seed}")), FileTime::from_unix_time(1_000_000, 0)));
    set.update().unwrap();
    set.decay("7", |bytes| bytes[0] ^= 1);
    for seed in (0..30).rev() {
        fs::rename(set.path(&format!("{seed}")), set.path(&format!("{}", seed + 1))).unwrap();
    }
    fs::rename(set.path("30"), set.path("0")).unwrap();
    assert_eq!(set.verify().to_string(), "1 damaged, 29 moved; the parity file is intact");
    assert!(matches!(set.update(), Err(Error::Damaged(path)) if path == set.path("8")));
    let repair = set.repair(RepairOptions::default());
    assert!(repair.intact && set.verify().changes.is_empty() && (repair.moved.len(), repair.corrected) == (30, 1));
}
