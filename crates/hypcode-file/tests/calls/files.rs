//! Protecting, damaging and repairing real files.

use std::fs;

use hypcode_file::{
    Cause, Error, Kernel, Progress, ProtectOptions, RepairOptions, VerifyOptions, parity_path, protect, repair, verify,
};

use crate::archive::{Archive, MIB, lose, noise, random_sectors, scatter, shift};

#[test]
fn the_promised_damage_to_256_mib() {
    let archive = Archive::random(256 * MIB);
    assert!(archive.parity.len() as f64 <= 0.055 * archive.bytes.len() as f64);
    let repair = archive.survives(|bytes, parity| {
        scatter(bytes, 2_000_000);
        scatter(parity, 20_000);
    });
    assert!(repair.corrected == 2_000_000 && repair.parity_restored);
    archive.survives(|bytes, _| lose(bytes, random_sectors(256 * MIB, 1800)));
    archive.survives(|bytes, _| bytes[244 * MIB - 77..][..12 * MIB].copy_from_slice(&noise(1, 12 * MIB)));
    archive.survives(|bytes, parity| {
        bytes[99 * MIB - 77..][..4 * MIB].fill(0);
        parity[7 * MIB..][..1 << 16].copy_from_slice(&noise(2, 1 << 16));
        shift(bytes);
        shift(parity);
    });
}

#[test]
fn format_1_keeps_its_promises() {
    let archive = Archive::in_format(1, 32 * MIB);
    assert!(archive.parity[8] == 1 && archive.parity.len() as f64 <= 0.055 * archive.bytes.len() as f64);
    let repair = archive.survives(|bytes, parity| {
        scatter(bytes, 62_500);
        scatter(parity, 2500);
    });
    assert!(repair.corrected == 62_500 && repair.parity_restored);
    archive.survives(|bytes, _| lose(bytes, random_sectors(32 * MIB, 62)));
    // The rows of a word are shortest at the end, so that is the worst place for a run.
    archive.survives(|bytes, parity| {
        bytes[63 * MIB / 2 - 77..][..MIB / 2].fill(0);
        parity[..4096].fill(0);
    });
    archive.survives(|bytes, parity| {
        bytes.truncate(32 * MIB - MIB / 8);
        parity.truncate(parity.len() - 4096);
    });
}

#[test]
fn sectors_lost_at_every_power_of_two() {
    // Here a shard is exactly a sixteenth of a sector, so without the rotations each stride would hit the same columns.
    let archive = Archive::random(256 * 62_237);
    for stride in (0..12).map(|power| 1 << power) {
        archive.survives(|bytes, _| lose(bytes, (0..256 * 62_237 / 4096).step_by(stride).take(90)));
    }
}

#[test]
fn inserted_and_deleted_bytes_are_realigned() {
    for format in [1, 2] {
        let archive = Archive::in_format(format, 16 * MIB);
        let repair = archive.survives(|bytes, _| shift(bytes));
        assert!(matches!(repair.before.cause, Some(Cause::Shifted { offset: 0, by: -1, .. })), "{:?}", repair.before);
        archive.survives(|bytes, parity| {
            shift(parity);
            lose(bytes, 1000..1008);
        });
        // Halves swapped; and an insertion among scattered damage.
        archive.survives(|bytes, _| bytes.rotate_left(7 * MIB + 3));
        archive.survives(|bytes, _| {
            scatter(bytes, 1500);
            bytes.insert(MIB, 0);
        });

        // This parity file is one block, so its headers do not show where it is torn.
        let small = Archive::in_format(format, MIB);
        for at in [0, 5000, 27_000, 41_000, 55_000] {
            small.survives(|bytes, parity| {
                bytes[70_000..70_900].fill(0);
                parity.insert(at, 1);
            });
        }
    }
    // Sectors that repeat are found by their contents.
    let sparse = (0..4 * MIB).map(|at| u8::from(at % 300_007 < 9000) * (at / 77) as u8).collect();
    for bytes in [sparse, b"abcdefg".repeat(MIB / 2)] {
        Archive::new("file", bytes, &ProtectOptions::default()).survives(|bytes, _| shift(bytes));
    }
}

#[test]
fn by_default_any_file_survives_a_lost_sector_with_little_parity() {
    for length in [1, 100, 4096, 4097, 8191, 8193, 20_000, 57_000, 60_000, 99_999, 150_000, 165_000, 400_000] {
        let archive = Archive::random(length);
        assert!(length >= 100_000 || archive.parity.len() <= 12 << 10, "{length}: {}", archive.parity.len());
        for start in [0, length / 2, length.saturating_sub(4096)] {
            archive.survives(|bytes, _| bytes[start..].iter_mut().take(4096).for_each(|byte| *byte = !*byte));
        }
    }
}

#[test]
fn what_protect_promises_is_repaired_and_verify_knows() {
    for (format, length) in [(1, 3 * MIB), (2, 300_000), (2, 9 * MIB)] {
        let archive = Archive::in_format(format, length);
        let options = ProtectOptions::default().update(true);
        let capacity = protect(&archive.path, &options, &Progress::new()).unwrap().capacity;
        let [run, sectors, bytes] = [capacity.run, capacity.sectors, capacity.bytes].map(|count| count as usize);
        assert!(run > length / 70 && sectors > 0 && bytes > length / 400, "{capacity}");
        for start in [1, length / 3, length - run] {
            archive.survives(|bytes, _| bytes[start..][..run].copy_from_slice(&noise(1, run)));
        }
        archive.survives(|data, _| lose(data, random_sectors(length, sectors)));
        archive.survives(|data, _| scatter(data, bytes));

        for (count, repairable) in [(bytes, true), (4 * bytes, false)] {
            let damaged = archive.damage(|data, _| scatter(data, count));
            assert_eq!(archive.verify().repairable, repairable);
            assert!(fs::read(&archive.path).unwrap() == damaged && archive.names().len() == 2);
        }
    }
}

#[test]
fn a_file_of_several_groups_shares_a_run_among_them() {
    let archive = Archive::new("large", noise(1, 300 * MIB + 12345), &ProtectOptions::default());
    assert_eq!(archive.parity[56..88], *blake3::hash(&archive.bytes).as_bytes());
    archive.survives(|bytes, _| bytes[100 * MIB + 5..][..13 * MIB].copy_from_slice(&noise(2, 13 * MIB)));
}

#[test]
fn runs_anywhere_and_mixed_damage() {
    let archive = Archive::random(16 * MIB);
    for start in (0..=63).step_by(7).map(|part| part * MIB / 4) {
        archive.survives(|bytes, _| bytes[start..][..MIB / 4].fill(0));
    }
    // Scattered bytes spoil every sector, and must not hide the run or be taken for one.
    archive.survives(|bytes, _| {
        scatter(bytes, 20_000);
        bytes[MIB + 9..][..MIB / 8].fill(0xff);
    });
    archive.survives(|bytes, _| {
        scatter(bytes, 2000);
        bytes[MIB + 9..][..MIB / 5].copy_from_slice(&noise(3, MIB / 5));
    });
    archive.survives(|bytes, _| scatter(bytes, 100_000));
}

#[test]
fn any_part_of_the_parity_file_may_be_lost() {
    [1, 2].into_iter().for_each(|format| lose_parts_of_the_parity_file(&Archive::in_format(format, 16 * MIB)));

    // A third of format 2 may go, wherever that is, and its checksums are still whole.
    let archive = Archive::random(4 * MIB);
    for start in (0..archive.parity.len() - (1 << 16)).step_by(19_000) {
        let repair = archive.survives(|bytes, parity| {
            lose(bytes, 500..516);
            parity[start..][..1 << 16].copy_from_slice(&noise(4, 1 << 16));
        });
        assert_eq!(repair.before.damaged, vec![500 * 4096..516 * 4096; 1]);
    }
}

#[test]
fn noise_that_has_the_seal_of_a_page_by_chance_is_not_taken_for_it() {
    /// Adding the polynomial of CRC-32C, at any place, changes no checksum.
    const POLYNOMIAL: [u8; 5] = [0xf1, 0x76, 0xec, 0x05, 0x01];
    let archive = Archive::random(4 * MIB);
    let block = 1 << 16;
    let length = (block - 128) / usize::from(archive.parity[18]);
    for index in 0..8 {
        let mut page = archive.parity[block + 128 + index * length..][..length].to_vec();
        page.iter_mut().zip(POLYNOMIAL.repeat((length - 4) / 5)).for_each(|(byte, term)| *byte ^= term);
        let repair = archive.survives(|bytes, parity| {
            lose(bytes, 500..516);
            parity[block..][..block].copy_from_slice(&noise(4, block));
            parity[block + 30_001..][..length].copy_from_slice(&page);
        });
        assert_eq!(repair.before.damaged, vec![500 * 4096..516 * 4096; 1]);
    }
}

#[test]
fn pages_that_have_each_moved_by_another_amount_are_found() {
    let archive = Archive::random(MIB);
    for step in [800, 1000] {
        archive.survives(|bytes, parity| {
            bytes[500_000..500_004].fill(7);
            *parity = parity.chunks(step).collect::<Vec<_>>().join(&b"---"[..]);
        });
    }
}

#[test]
fn a_wrong_byte_in_every_page_hides_no_wrong_byte_in_the_file() {
    let archive = Archive::random(MIB);
    for step in [511, 97, 50] {
        archive.survives(|bytes, parity| {
            bytes[500_000] ^= 1;
            parity.iter_mut().skip(200).step_by(step).zip((1..=255).cycle()).for_each(|(byte, error)| *byte ^= error);
        });
    }
}

fn lose_parts_of_the_parity_file(archive: &Archive) {
    let (length, hurt) = (archive.parity.len(), |bytes: &mut Vec<u8>| bytes[70_000..100_000].fill(7));
    for start in [0, length / 2 - 9000, length / 2 - 4000, length - 4096] {
        for filling in [vec![0; 4096], noise(4, 4096)] {
            archive.survives(|bytes, parity| {
                hurt(bytes);
                parity[start..][..4096].copy_from_slice(&filling);
            });
        }
    }
    archive.survives(|bytes, parity| {
        hurt(bytes);
        parity.drain(..4096);
    });
    for damage in [
        (|parity| parity.truncate(128)) as fn(&mut Vec<u8>),
        |parity| parity.push(0),
        |parity| parity[8] = 9,
        |parity| parity[65536 + 127] ^= 1,
    ] {
        assert!(archive.survives(|_, parity| damage(parity)).parity_restored);
    }
}

#[test]
fn sizes_around_every_boundary() {
    let edges = [1, 4096, 62_237, 2 * 62_237, MIB, 1_220_000, 2 * MIB, 64 * 62_237, 5 * MIB];
    for length in edges.into_iter().flat_map(|edge| [edge - 1, edge, edge + 1]) {
        for (format, bytes) in [(1, noise(5, length)), (2, noise(5, length)), (2, vec![0; length])] {
            let archive = Archive::new("größe 大きさ.bin", bytes, &ProtectOptions::default().format(format));
            assert_eq!(archive.parity[56..88], *blake3::hash(&archive.bytes).as_bytes());
            assert!(
                archive.parity.len() <= [280, 10_000][format as usize - 1] + length / 18,
                "{length}: {}",
                archive.parity.len()
            );
            assert!(archive.verify().intact && archive.verify().parity_intact);
            archive.survives(|bytes, _| scatter(bytes, length.min(3)));
            archive.survives(|bytes, _| bytes.truncate(length.saturating_sub(1)));
            archive.survives(|bytes, _| bytes.push(0));
        }
    }
}

#[test]
fn more_overhead_repairs_more() {
    for (overhead, errors) in [(0.1, 40), (20.0, 15_000), (100.0, 100_000)] {
        Archive::new("file", noise(6, MIB), &ProtectOptions::default().overhead(overhead))
            .survives(|bytes, _| scatter(bytes, errors));
    }
    for overhead in [0.0, 101.0, f64::NAN] {
        assert!(matches!(
            protect("absent", &ProtectOptions::default().overhead(overhead), &Progress::new()),
            Err(Error::Overhead(_))
        ));
    }
}

#[test]
fn past_repair_the_file_is_untouched_and_the_rest_is_salvaged() {
    let archive = Archive::random(4 * MIB);
    // Every 68th byte belongs to one word, so this ruins that word and only grazes the others.
    let damaged = archive.damage(|bytes, _| {
        bytes[MIB..2 * MIB].iter_mut().step_by(68).for_each(|byte| *byte ^= 1);
        bytes[1] ^= 1;
    });
    let repair = archive.repair(RepairOptions::default());
    assert!(!repair.intact && repair.backup.is_none() && fs::read(&archive.path).unwrap() == damaged);
    assert_eq!(
        (repair.damaged, repair.corrected, archive.names().len()),
        (vec![0..4096, MIB as u64..2 * MIB as u64], 0, 2)
    );

    let output = archive.folder.path().join("salvage");
    let salvage = archive.repair(RepairOptions::default().output(&output));
    assert_eq!((salvage.intact, salvage.corrected, salvage.damaged), (false, 1, vec![MIB as u64..2 * MIB as u64; 1]));
    let salvaged = fs::read(&output).unwrap();
    assert!(salvaged[..MIB] == archive.bytes[..MIB] && salvaged[MIB..] == damaged[MIB..]);
    for taken in [&output, &archive.path] {
        assert!(matches!(
            hypcode_file::repair(&archive.path, &RepairOptions::default().output(taken), &Progress::new()),
            Err(Error::Exists(_))
        ));
    }
}

#[test]
fn an_edit_is_noticed_and_kept() {
    let archive = Archive::random(50_000);
    let protected_at = fs::metadata(&archive.path).unwrap().modified().unwrap();
    let touch = |time| fs::File::options().write(true).open(&archive.path).unwrap().set_modified(time).unwrap();
    for (edit, name) in [(1, "file.bin.damaged"), (2, "file.bin.damaged.2")] {
        let edited = archive.damage(|bytes, _| bytes[10] ^= edit);
        touch(protected_at);
        assert!(!archive.verify().modified);
        touch(protected_at + std::time::Duration::from_secs(60));
        let repair = archive.repair(RepairOptions::default());
        assert!(repair.intact && repair.before.modified);
        assert_eq!(repair.backup, Some(archive.folder.path().join(name)));
        assert_eq!(fs::read(repair.backup.unwrap()).unwrap(), edited);
        assert_eq!(fs::metadata(&archive.path).unwrap().modified().unwrap(), protected_at);
    }
}

#[test]
fn causes_are_named() {
    let archive = Archive::random(MIB);
    let cause = |damage: &dyn Fn(&mut Vec<u8>, &mut Vec<u8>)| {
        let damaged = archive.damage(damage);
        let found = archive.verify();
        let repair = archive.repair(RepairOptions::default());
        assert_eq!(found, repair.before);
        assert!(fs::read(&archive.path).unwrap() == *if repair.intact { &archive.bytes } else { &damaged });
        assert_eq!(repair.intact, found.cause.unwrap().to_string().contains("inserted near"));
        found.cause.unwrap().to_string()
    };
    assert!(cause(&|bytes, _| bytes.insert(500_000, 1)).starts_with("1 byte inserted near offset 499712"));
    assert!(cause(&|bytes, _| drop(bytes.drain(10..90_010))).starts_with("90000 bytes deleted near offset 0"));
    assert!(cause(&|bytes, _| bytes[9000..800_000].rotate_right(3)).starts_with("3 bytes inserted"));
    assert!(cause(&|bytes, _| bytes.truncate(1000)).contains("cut off"));
    for (name, length) in [("other", MIB), ("other", 5000), ("file.bin", MIB), ("file.bin", MIB + 9)] {
        let other = Archive::new(name, noise(9, length), &ProtectOptions::default());
        assert!(cause(&|_, parity| parity.clone_from(&other.parity)).contains("wrong parity file"), "{name}, {length}");
    }

    let [first, second] = [("a", b"yes"), ("b", b"no!")]
        .map(|(name, bytes)| Archive::new(name, bytes.to_vec(), &ProtectOptions::default()));
    first.damage(|_, parity| parity.clone_from(&second.parity));
    assert_eq!(first.repair(RepairOptions::default()).before.cause, Some(Cause::WrongParity));
    assert_eq!(fs::read(&first.path).unwrap(), b"yes");
}

#[test]
fn nothing_is_overwritten_unasked_and_cancelling_leaves_no_trace() {
    let archive = Archive::random(100_000);
    assert!(matches!(protect(&archive.path, &ProtectOptions::default(), &Progress::new()), Err(Error::Exists(_))));
    let (cancelled, damaged) = (Progress::new(), archive.damage(|bytes, _| bytes[0] ^= 1));
    cancelled.cancel();
    assert!(protect(&archive.path, &ProtectOptions::default().force(true), &cancelled).is_err());
    assert!(repair(&archive.path, &RepairOptions::default(), &cancelled).is_err());
    assert!(
        fs::read(&archive.path).unwrap() == damaged && fs::read(parity_path(&archive.path)).unwrap() == archive.parity
    );
    assert_eq!(archive.names().len(), 2);

    fs::write(&archive.path, b"an edit").unwrap();
    protect(&archive.path, &ProtectOptions::default().force(true), &Progress::new()).unwrap();
    assert!(archive.verify().intact);
    assert!(matches!(
        verify(archive.folder.path(), &VerifyOptions::default(), &Progress::new()),
        Err(Error::NoParity(_))
    ));
    assert!(verify(parity_path(&archive.path), &VerifyOptions::default(), &Progress::new()).unwrap().intact);
    for junk in [vec![], vec![0; 300], noise(1, 200_000), b"HYPCODE\0\x01\0".repeat(20_000)] {
        fs::write(parity_path(&archive.path), junk).unwrap();
        assert!(matches!(verify(&archive.path, &VerifyOptions::default(), &Progress::new()), Err(Error::NotParity(_))));
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let archive = Archive::random(10_000);
    archive.damage(|bytes, _| bytes[0] ^= 1);
    fs::set_permissions(&archive.path, fs::Permissions::from_mode(0o550)).unwrap();
    let link = archive.folder.path().join("link");
    symlink(&archive.path, &link).unwrap();
    symlink(parity_path(&archive.path), parity_path(&link)).unwrap();
    assert!(repair(&link, &RepairOptions::default(), &Progress::new()).unwrap().intact);
    assert!(link.is_symlink() && fs::read(&archive.path).unwrap() == archive.bytes);
    assert_eq!(fs::metadata(&archive.path).unwrap().permissions().mode() & 0o777, 0o550);

    protect(&archive.path, &ProtectOptions::default().force(true), &Progress::new()).unwrap();
    assert_eq!(fs::metadata(parity_path(&archive.path)).unwrap().permissions().mode() & 0o777, 0o440);

    // A link in the parity file's place is never followed to anything else.
    let [other, precious] = ["other", "precious"].map(|name| archive.folder.path().join(name));
    fs::write(&other, "other").and_then(|()| fs::write(&precious, "precious")).unwrap();
    symlink(&precious, parity_path(&other)).unwrap();
    assert!(protect(&other, &ProtectOptions::default().force(true), &Progress::new()).is_err());
    protect(&other, &ProtectOptions::default().accept_damage(true), &Progress::new()).unwrap();
    symlink(&precious, parity_path(&precious)).unwrap();
    assert!(protect(&precious, &ProtectOptions::default().force(true), &Progress::new()).is_err());
    assert_eq!(fs::read(precious).unwrap(), b"precious");
}

#[test]
fn sparse_and_repetitive_files_are_repaired_and_not_misjudged() {
    let sparse = (0..4 * MIB).map(|at| u8::from(at % 1_000_003 == 0)).collect();
    for bytes in [vec![0; 4 * MIB], sparse, b"abcdefg\n".repeat(MIB / 2)] {
        let archive = Archive::new("file", bytes, &ProtectOptions::default());
        for errors in [1, 20, 2000, 8000] {
            assert_eq!(archive.survives(|bytes, _| scatter(bytes, errors)).before.cause, None);
            archive.survives(|bytes, parity| {
                scatter(bytes, errors);
                parity[..4096].fill(0);
            });
        }
        archive.survives(|bytes, _| bytes[MIB..MIB + 60_000].fill(0xff));
    }
}

#[test]
fn lost_checksums_do_not_blame_the_parity_file_and_a_salvage_drops_nothing() {
    let archive = Archive::in_format(1, MIB);
    archive.damage(|bytes, parity| {
        bytes[..MIB / 4].fill(0);
        parity[20_000..40_000].fill(0);
    });
    let repair = archive.repair(RepairOptions::default());
    assert_eq!((repair.intact, repair.before.cause, repair.damaged), (false, None, vec![0..MIB as u64; 1]));

    let (longer, output) =
        (archive.damage(|bytes, _| *bytes = noise(1, 2 * MIB)), archive.folder.path().join("salvage"));
    archive.repair(RepairOptions::default().output(&output));
    let salvaged = fs::read(output).unwrap();
    assert_eq!(salvaged.len(), longer.len());
    assert!((0..2 * MIB).all(|at| salvaged[at] == longer[at] || archive.bytes.get(at) == Some(&salvaged[at])));
}

#[test]
fn every_kernel_writes_and_repairs_alike() {
    let archive = Archive::random(100_000);
    for kernel in [Kernel::Portable, Kernel::Neon, Kernel::Avx2, Kernel::Gfni] {
        let protection =
            protect(&archive.path, &ProtectOptions::default().force(true).kernel(kernel), &Progress::new());
        assert_eq!(protection.is_ok(), Kernel::available().contains(&kernel));
        if protection.is_ok() {
            assert_eq!(fs::read(parity_path(&archive.path)).unwrap(), archive.parity);
            archive.damage(|bytes, _| scatter(bytes, 100));
            assert_eq!(archive.repair(RepairOptions::default().kernel(kernel)).corrected, 100);
        }
    }
}

#[test]
fn the_parity_file_may_be_anywhere_but_in_the_files_place() {
    let (archive, progress) = (Archive::random(10_000), &Progress::new());
    let elsewhere = archive.folder.path().join("elsewhere");
    protect(&archive.path, &ProtectOptions::default().parity(&elsewhere), progress).unwrap();
    archive.damage(|bytes, parity| (bytes[7], *parity) = (!bytes[7], vec![]));
    assert!(!verify(&archive.path, &VerifyOptions::default().parity(&elsewhere), progress).unwrap().intact);
    assert!(repair(&archive.path, &RepairOptions::default().parity(&elsewhere), progress).unwrap().intact);
    assert!(matches!(
        protect(&archive.path, &ProtectOptions::default().parity(&archive.path).force(true), progress),
        Err(Error::OwnParity(_))
    ));
}

/// Users keep parity files for years. These must open in every release, and their formats be written alike.
#[test]
fn the_stored_files_repair_and_are_written_again_alike() {
    let stored: [&[u8]; 2] =
        [include_bytes!("../data/numbers.txt.hyp"), include_bytes!("../data/numbers.txt.format-2.hyp")];
    for (format, parity) in (1..).zip(stored) {
        let folder = tempfile::tempdir().unwrap();
        let bytes: Vec<u8> = (0..20_000_u32).flat_map(|number| format!("{number}\n").into_bytes()).collect();
        let archive = Archive { path: folder.path().join("numbers.txt"), folder, bytes, parity: parity.to_vec() };
        assert!(archive.survives(|_, _| {}).before.parity_intact);
        archive.survives(|bytes, parity| {
            scatter(bytes, 300);
            parity[..128].fill(0);
        });
        // The repair has given the file the time that the header holds.
        protect(&archive.path, &ProtectOptions::default().force(true).format(format), &Progress::new()).unwrap();
        assert!(fs::read(parity_path(&archive.path)).unwrap() == parity);
    }
}

#[test]
fn sectors_that_crowd_a_few_columns_are_filled_by_linear_algebra() {
    let sectors = [2, 10, 23, 86, 99, 116, 131, 162, 163, 169, 170, 183];
    Archive::random(1_000_000).survives(|bytes, _| lose(bytes, sectors));
}
