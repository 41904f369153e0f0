//! What must never be lost: the way back from decay, an edit, another file, and a file's privacy.

use std::{
    fs,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use hypcode_file::{
    Error, Progress, ProtectOptions, RepairOptions, VerifyOptions, parity_path, protect, repair, verify,
};

use crate::archive::{Archive, MIB, noise};

type Damage = fn(&mut Vec<u8>);

const FLIP: Damage = |bytes| bytes[7] ^= 1;

fn time(seconds: u64, nanoseconds: u32) -> SystemTime {
    UNIX_EPOCH + Duration::new(1_700_000_000 + seconds, nanoseconds)
}

fn protected_at() -> SystemTime {
    time(1, 123_456_789)
}

/// An archive whose file was protected at a known time, and has been changed and given another.
fn changed(change: Damage, modified: SystemTime) -> Archive {
    let mut archive = Archive::random(300_000);
    archive.touch(protected_at());
    archive.parity = fs::read(archive.force().unwrap().parity).unwrap();
    archive.damage(|bytes, _| change(bytes));
    archive.touch(modified);
    archive
}

fn accept(archive: &Archive) -> hypcode_file::Result<hypcode_file::Protection> {
    protect(&archive.path, &ProtectOptions::default().accept_damage(true), &Progress::new())
}

#[test]
fn decay_is_refused_however_the_time_was_rounded() {
    // Exact; NTFS; a double; microseconds; milliseconds; exFAT; tar; FAT, down and up.
    let fractions = [123_456_789, 123_456_700, 123_456_954, 123_456_000, 123_000_000, 120_000_000, 0];
    for modified in fractions.map(|nanoseconds| time(1, nanoseconds)).into_iter().chain([time(0, 0), time(2, 0)]) {
        for damage in [FLIP, |bytes| bytes.truncate(299_999), |bytes| bytes.fill(0)] {
            let archive = changed(damage, modified);
            assert!(!archive.verify().modified);
            assert!(matches!(archive.force(), Err(Error::Damaged(_))), "{modified:?}");
            assert!(fs::read(parity_path(&archive.path)).unwrap() == archive.parity && archive.names().len() == 2);
        }
    }
}

#[test]
fn decay_is_refused_after_a_rename_and_can_be_accepted() {
    let mut archive = changed(FLIP, protected_at());
    let renamed = archive.folder.path().join("renamed");
    fs::rename(parity_path(&archive.path), parity_path(&renamed)).unwrap();
    fs::rename(std::mem::replace(&mut archive.path, renamed), &archive.path).unwrap();
    assert!(archive.force().unwrap_err().may_be_accepted());
    assert!(fs::read(accept(&archive).unwrap().old_parity.unwrap()).unwrap() == archive.parity);
    assert!(archive.verify().intact);
}

#[test]
fn a_file_cut_short_is_refused_whatever_its_time() {
    for (cut, lost) in [((|bytes| bytes.truncate(290_000)) as Damage, 10_000), (Vec::clear, 300_000)] {
        assert!(matches!(changed(cut, time(60, 0)).force(), Err(Error::CutShort { by, .. }) if by == lost));
    }
}

#[test]
fn an_edit_is_taken_in_and_the_old_parity_stays_unless_nothing_can_have_decayed() {
    let edits: [(Damage, bool); 7] = [
        (|_| {}, false),
        (|bytes| bytes.push(1), false),
        (|bytes| bytes.insert(5000, 1), true),
        (|bytes| *bytes = noise(1, 400_000), true),
        (FLIP, true),
        (|bytes| bytes.truncate(299_999), true),
        (|bytes| *bytes = [&[!bytes[0]], &bytes[1..], b"appended"].concat(), true),
    ];
    for (edit, kept) in edits {
        // Within the same second, but no rounding of it.
        let archive = changed(edit, time(1, 127_456_700));
        let protection = archive.force().unwrap();
        assert!(archive.verify().intact);
        assert_eq!((protection.warnings.len(), archive.names().len()), (kept.into(), 2 + usize::from(kept)));
        if let Some(old) = protection.old_parity {
            assert!(fs::read(&old).unwrap() == archive.parity);
        }
    }
}

#[test]
fn decay_that_was_taken_for_an_edit_can_be_undone() {
    let archive = changed(FLIP, time(60, 0));
    let repair = archive.repair(RepairOptions::default().parity(archive.force().unwrap().old_parity.unwrap()));
    assert!(fs::read(&archive.path).unwrap() == archive.bytes);
    assert!(repair.warnings.iter().any(|warning| warning.contains("file.bin.hyp is the parity of other contents")));
}

#[test]
fn an_update_keeps_the_overhead_and_takes_in_no_decay() {
    let update = |archive: &Archive| protect(&archive.path, &ProtectOptions::default().update(true), &Progress::new());
    for format in [1, 2] {
        let archive = Archive::new("file", noise(1, 300_000), &ProtectOptions::default().overhead(20.0).format(format));
        assert!(!update(&archive).unwrap().written);
        archive.damage(|bytes, _| bytes.extend(noise(2, 300_000)));
        let protection = update(&archive).unwrap();
        assert!(protection.written && (119_000..126_000).contains(&protection.parity_length), "{protection:?}");
        assert!(protection.format == format && archive.verify().intact && archive.names().len() == 2);
    }
    for damage in [FLIP, |bytes| bytes.insert(9, 0)] {
        assert!(matches!(update(&changed(damage, protected_at())), Err(Error::Damaged(_))));
    }
    assert!(update(&changed(FLIP, time(60, 0))).unwrap().old_parity.is_some());
}

#[test]
fn parity_that_cannot_be_read_is_not_replaced_unasked() {
    for junk in [vec![], noise(1, 500), b"HYPCODE\0\x03\0 of a later format".to_vec()] {
        let archive = Archive::random(1000);
        archive.damage(|_, parity| parity.clone_from(&junk));
        assert!(matches!(archive.force(), Err(Error::Unverified { .. })));
        assert_eq!(fs::read(accept(&archive).unwrap().old_parity.unwrap()).unwrap(), junk);
    }
}

#[test]
fn a_stale_copy_of_the_header_does_not_win() {
    let edits: [Damage; 4] =
        [|bytes| bytes.extend(b"1\n"), |bytes| bytes.extend([7; 3000]), |bytes| bytes.truncate(bytes.len() - 9), FLIP];
    // The first has two copies, so counting them decides nothing.
    for (length, edit) in [588_895, 3 * MIB].into_iter().flat_map(|length| edits.map(|edit| (length, edit))) {
        let stale = Archive::random(length).parity;
        let mut bytes = noise(length as u64, length);
        edit(&mut bytes);
        let archive = Archive::new("file.bin", bytes, &ProtectOptions::default());
        for (stale_bytes, decayed) in [(512, false), (512, true), (128, true)] {
            let mixed = [&stale[..stale_bytes], &archive.parity[stale_bytes..]].concat();
            archive
                .damage(|bytes, parity| (bytes[90_000], *parity) = (bytes[90_000] ^ u8::from(decayed), mixed.clone()));
            let repair = archive.repair(RepairOptions::default().backup(false));
            assert!(repair.intact && repair.before.intact != decayed && repair.parity_restored);
            assert!(fs::read(&archive.path).unwrap() == archive.bytes);
            assert!(fs::read(parity_path(&archive.path)).unwrap() == archive.parity);
            let old = archive.folder.path().join("file.bin.hyp.old");
            assert!(fs::read(&old).unwrap() == mixed && fs::remove_file(old).is_ok());
        }
    }
}

#[test]
fn the_file_outweighs_a_majority_of_stale_copies() {
    let stale = Archive::random(3 * MIB);
    let archive = Archive::new("file.bin", [&stale.bytes[..], b"more"].concat(), &ProtectOptions::default());
    archive.damage(|_, parity| parity[..140_000].copy_from_slice(&stale.parity[..140_000]));
    assert!(archive.repair(RepairOptions::default()).before.intact);
    assert!(fs::read(&archive.path).unwrap() == archive.bytes);
}

#[test]
fn another_kind_of_file_is_never_overwritten_by_parity() {
    let (archive, progress) = (Archive::random(10_000), &Progress::new());
    let other = archive.folder.path().join("thesis");
    // The second is an archive that holds the parity file.
    for contents in [b"years of work".to_vec(), [&[0; 512], &archive.parity[..], b"and more"].concat()] {
        fs::write(&other, &contents).unwrap();
        for options in [ProtectOptions::default().force(true), ProtectOptions::default().accept_damage(true)] {
            assert!(matches!(protect(&archive.path, &options.parity(&other), progress), Err(Error::InTheWay(_))));
        }
        let _ = repair(&archive.path, &RepairOptions::default().parity(&other), progress);
        assert_eq!(fs::read(&other).unwrap(), contents);
    }
    fs::write(&other, "").unwrap();
    protect(&archive.path, &ProtectOptions::default().force(true).parity(&other), progress).unwrap();
    assert!(verify(&archive.path, &VerifyOptions::default().parity(&other), progress).unwrap().parity_intact);
}

#[test]
fn what_was_appended_is_not_thrown_away() {
    let archive = Archive::random(10_000);
    let grown = archive.damage(|bytes, _| bytes.extend(b"new"));
    let refusal = repair(&archive.path, &RepairOptions::default().backup(false), &Progress::new());
    assert!(matches!(refusal, Err(Error::Grown { by: 3, .. })) && fs::read(&archive.path).unwrap() == grown);
}

#[test]
#[cfg_attr(windows, ignore = "Wine cannot resolve a path of more than 260 characters")]
fn the_longest_names_are_repaired() {
    for name in ["n".repeat(248), "n".repeat(251), "é".repeat(125)] {
        let archive = Archive::new(&name, noise(1, 1000), &ProtectOptions::default());
        for _ in 0..2 {
            let damaged = archive.damage(|bytes, _| FLIP(bytes));
            assert_eq!(fs::read(archive.repair(RepairOptions::default()).backup.unwrap()).unwrap(), damaged);
        }
        archive.damage(|bytes, _| FLIP(bytes));
        assert!(accept(&archive).unwrap().old_parity.is_some());
        assert_eq!(archive.names().len(), 5);
    }
}

#[test]
fn read_only_files_are_repaired_and_stay_so() {
    let archive = Archive::random(10_000);
    archive.damage(|bytes, parity| (bytes[7], parity[200]) = (!bytes[7], !parity[200]));
    let paths = [archive.path.clone(), parity_path(&archive.path)];
    for path in &paths {
        let mut permissions = fs::metadata(path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions).unwrap();
    }
    let repair = archive.repair(RepairOptions::default());
    assert!(repair.intact && repair.parity_restored && archive.names().len() == 3);
    assert!(paths.iter().chain(&repair.backup).all(|path| fs::metadata(path).unwrap().permissions().readonly()));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};

    use super::*;

    const ACL: &str = "system.posix_acl_access";

    /// The list `user::rw-, user:4242:rw-, group::---, mask::rw-, other::---`, as the kernel stores it.
    fn acl() -> Vec<u8> {
        let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 6, 4242), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
        let entry = |(tag, rights, id): (u16, u16, u32)| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        };
        [vec![2, 0, 0, 0], entries.map(entry).concat()].concat()
    }

    /// Whether the file system takes the attribute.
    fn set(path: &std::path::Path, name: &str, value: &[u8]) -> bool {
        xattr::set(path, name, value).inspect_err(|error| eprintln!("not tested: {name}: {error}")).is_ok()
    }

    #[test]
    fn lists_and_attributes_are_kept() {
        let archive = Archive::random(10_000);
        if !(set(&archive.path, ACL, &acl()) && set(&archive.path, "user.origin", b"scanner")) {
            return;
        }
        fs::remove_file(parity_path(&archive.path)).unwrap();
        let parity = archive.force().unwrap().parity;
        archive.damage(|bytes, _| FLIP(bytes));
        assert!(archive.repair(RepairOptions::default()).intact);
        assert_eq!(xattr::get(&archive.path, ACL).unwrap(), Some(acl()));
        assert_eq!(xattr::get(&archive.path, "user.origin").unwrap().unwrap(), b"scanner");
        assert_eq!(
            (xattr::get(&parity, ACL).unwrap(), xattr::get(&parity, "user.origin").unwrap()),
            (Some(acl()), None)
        );
    }

    #[test]
    fn no_list_is_inherited_from_the_folder() {
        let archive = Archive::random(10_000);
        fs::set_permissions(&archive.path, fs::Permissions::from_mode(0o640)).unwrap();
        if !set(archive.folder.path(), "system.posix_acl_default", &acl()) {
            return;
        }
        let parity = archive.force().unwrap().parity;
        archive.damage(|bytes, _| FLIP(bytes));
        assert!(archive.repair(RepairOptions::default()).intact);
        for path in [&archive.path, &parity] {
            assert_eq!((xattr::get(path, ACL).unwrap(), fs::metadata(path).unwrap().mode() & 0o777), (None, 0o640));
        }
    }

    #[test]
    fn neither_new_parity_nor_a_backup_beside_a_link_is_more_open() {
        let (archive, public) = (Archive::random(10_000), tempfile::tempdir().unwrap());
        let mode = |path| fs::metadata::<std::path::PathBuf>(path).unwrap().mode() & 0o777;
        fs::set_permissions(&archive.path, fs::Permissions::from_mode(0o644)).unwrap();
        fs::set_permissions(parity_path(&archive.path), fs::Permissions::from_mode(0o600)).unwrap();
        assert_eq!(mode(archive.force().unwrap().parity), 0o600);

        let link = public.path().join("link");
        std::os::unix::fs::symlink(&archive.path, &link).unwrap();
        archive.damage(|bytes, _| FLIP(bytes));
        let repair = repair(&link, &RepairOptions::default().parity(parity_path(&archive.path)), &Progress::new());
        assert_eq!((mode(repair.unwrap().backup.unwrap()), mode(link)), (0o600, 0o644));
    }

    #[test]
    fn a_sparse_file_stays_sparse() {
        let archive = Archive::random(10_000);
        let file = fs::File::options().write(true).open(&archive.path).unwrap();
        file.set_len(16 * MIB as u64 + 5).and_then(|()| file.write_all_at(b"island", 5 * MIB as u64 - 3)).unwrap();
        archive.force().unwrap();
        let (bytes, blocks) = (fs::read(&archive.path).unwrap(), file.metadata().unwrap().blocks());
        file.write_all_at(b"decay", 9 * MIB as u64).unwrap();
        assert!(archive.repair(RepairOptions::default()).intact && fs::read(&archive.path).unwrap() == bytes);
        assert!(fs::metadata(&archive.path).unwrap().blocks() <= blocks + 64);
    }
}
