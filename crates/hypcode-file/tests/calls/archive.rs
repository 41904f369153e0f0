//! A protected file to damage.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    time::SystemTime,
};

use hypcode_file::{
    Progress, ProtectOptions, Protection, Repair, RepairOptions, Verification, VerifyOptions, parity_path, protect,
    repair, verify,
};
use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng};

pub const MIB: usize = 1 << 20;

/// A protected file in a folder of its own, with the right bytes of both.
pub struct Archive {
    pub folder: tempfile::TempDir,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub parity: Vec<u8>,
}

pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// Overwrites whole sectors with garbage.
pub fn lose(bytes: &mut [u8], sectors: impl IntoIterator<Item = usize>) {
    sectors.into_iter().for_each(|sector| bytes[sector * 4096..][..4096].copy_from_slice(&noise(!sector as u64, 4096)));
}

pub fn random_sectors(length: usize, count: usize) -> Vec<usize> {
    rand::seq::index::sample(&mut ChaCha8Rng::seed_from_u64(count as u64), length / 4096, count).into_vec()
}

/// Inserts and deletes bytes in five places, of which the start is one.
pub fn shift(bytes: &mut Vec<u8>) {
    let fifth = bytes.len() / 5;
    bytes.drain(4 * fifth..4 * fifth + 700);
    bytes.splice(3 * fifth..3 * fifth, noise(7, 70_000));
    bytes.remove(2 * fifth);
    bytes.insert(fifth, 9);
    bytes.remove(0);
}

pub fn scatter(bytes: &mut [u8], count: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(count as u64);
    rand::seq::index::sample(&mut rng, bytes.len(), count).iter().for_each(|at| bytes[at] ^= rng.random_range(1..=255));
}

/// As `fs::write`, but without emptying the file first. That would drop its cached pages, and have ext4 flush it.
fn overwrite(path: &Path, bytes: &[u8]) {
    let mut file = File::options().write(true).create(true).truncate(false).open(path).unwrap();
    file.write_all(bytes).unwrap();
    file.set_len(bytes.len() as u64).unwrap();
}

/// Whether a file has exactly these bytes. It is read in pieces, since fresh memory for all of it takes longer.
fn holds(path: &Path, mut bytes: &[u8]) -> bool {
    let mut file = BufReader::with_capacity(MIB / 4, File::open(path).unwrap());
    loop {
        let piece = file.fill_buf().unwrap();
        let length = piece.len();
        match bytes.strip_prefix(piece) {
            Some(rest) if length > 0 => bytes = rest,
            _ => return length == 0 && bytes.is_empty(),
        }
        file.consume(length);
    }
}

impl Archive {
    pub fn new(name: &str, bytes: Vec<u8>, options: &ProtectOptions) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, &bytes).unwrap();
        let protection = protect(&path, options, &Progress::new()).unwrap();
        let parity = fs::read(protection.parity).unwrap();
        assert_eq!(parity.len() as u64, protection.parity_length);
        Self { folder, path, bytes, parity }
    }

    pub fn random(length: usize) -> Self {
        Self::new("file.bin", noise(length as u64, length), &ProtectOptions::default())
    }

    pub fn in_format(format: u16, length: usize) -> Self {
        Self::new("file.bin", noise(length as u64, length), &ProtectOptions::default().format(format))
    }

    /// Writes both files with damage, and returns the file's bytes.
    pub fn damage(&self, damage: impl FnOnce(&mut Vec<u8>, &mut Vec<u8>)) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        let mut parity = self.parity.clone();
        damage(&mut bytes, &mut parity);
        overwrite(&self.path, &bytes);
        overwrite(&parity_path(&self.path), &parity);
        bytes
    }

    pub fn verify(&self) -> Verification {
        verify(&self.path, &VerifyOptions::default(), &Progress::new()).unwrap()
    }

    pub fn repair(&self, options: RepairOptions) -> Repair {
        repair(&self.path, &options, &Progress::new()).unwrap()
    }

    #[track_caller]
    pub fn survives(&self, damage: impl FnOnce(&mut Vec<u8>, &mut Vec<u8>)) -> Repair {
        let damaged = self.damage(damage);
        let repair = self.repair(RepairOptions::default().backup(damaged.len() > self.bytes.len()));
        repair.backup.iter().for_each(|backup| fs::remove_file(backup).unwrap());
        assert!(
            repair.intact && repair.before.intact == (damaged == self.bytes),
            "{} bytes: {}",
            self.bytes.len(),
            repair.before
        );
        assert!(holds(&self.path, &self.bytes) && holds(&parity_path(&self.path), &self.parity));
        assert_eq!(self.names().len(), 2);
        repair
    }

    pub fn force(&self) -> hypcode_file::Result<Protection> {
        protect(&self.path, &ProtectOptions::default().force(true), &Progress::new())
    }

    pub fn touch(&self, time: SystemTime) {
        File::options().write(true).open(&self.path).unwrap().set_modified(time).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}
