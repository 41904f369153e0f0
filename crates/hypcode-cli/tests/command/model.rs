//! An archive that is used at random, held against a model of what its owner may expect.
#![cfg(unix)]

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};
use rayon::prelude::*;

use crate::Folder;

const SEEDS: u64 = 50;
const STEPS: usize = 50;

#[derive(Clone, PartialEq)]
struct Item {
    bytes: Vec<u8>,
    time: SystemTime,
    inode: u64,
}

/// The files of the folder `p`, by their paths inside it.
type Files = BTreeMap<String, Item>;

struct Model {
    folder: Folder,
    rng: ChaCha8Rng,
    /// What was done, to show with a failure.
    log: Vec<String>,
    clock: u64,
    /// Whether times are whole seconds, as on FAT.
    is_coarse: bool,
    protected: Files,
    /// For each protected file that has decayed: what it is, and what it was.
    decayed: Vec<(Item, Vec<u8>)>,
}

fn is_kept(name: &str) -> bool {
    name.contains(".damaged")
}

impl Model {
    fn new(seed: u64) -> Self {
        let (folder, rng) = (Folder::new(), ChaCha8Rng::seed_from_u64(seed));
        let (log, is_coarse) = (vec![format!("seed {seed}")], seed.is_multiple_of(3));
        let mut model = Self { folder, rng, log, clock: 0, is_coarse, protected: Files::new(), decayed: Vec::new() };
        for _ in 0..14 {
            let (name, bytes) = (model.free_name(), model.noise());
            model.write(&name, &bytes);
        }
        model.folder.run("protect p --overhead 100", "").ok();
        model.protected = model.files();
        model
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path("p").join(name)
    }

    fn files(&self) -> Files {
        let (mut files, mut folders) = (Files::new(), vec![self.path("")]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|item| item.unwrap().path()) {
                let metadata = path.metadata().unwrap();
                if metadata.is_dir() {
                    folders.push(path);
                    continue;
                }
                let item =
                    Item { bytes: fs::read(&path).unwrap(), time: metadata.modified().unwrap(), inode: metadata.ino() };
                files.insert(path.strip_prefix(self.path("")).unwrap().to_str().unwrap().into(), item);
            }
        }
        files
    }

    fn noise(&mut self) -> Vec<u8> {
        let mut bytes = vec![0; *[300, 300, 4096, 9000, 9000, 12_345, 20_000].choose(&mut self.rng).unwrap()];
        self.rng.fill_bytes(&mut bytes);
        bytes
    }

    /// From few, so that names are used again.
    fn free_name(&mut self) -> String {
        loop {
            let name = format!(
                "{}{}",
                ["", "", "a/", "a/b/", "c/"].choose(&mut self.rng).unwrap(),
                self.rng.random_range(0..12)
            );
            if !self.path(&name).exists() {
                fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
                return name;
            }
        }
    }

    fn write_with(&self, name: &str, bytes: &[u8], time: SystemTime) {
        fs::write(self.path(name), bytes).unwrap();
        File::open(self.path(name)).unwrap().set_modified(time).unwrap();
    }

    fn write(&mut self, name: &str, bytes: &[u8]) {
        self.clock += 10;
        let time = Duration::new(1_500_000_000 + self.clock, if self.is_coarse { 0 } else { 123_456_789 });
        self.write_with(name, bytes, UNIX_EPOCH + time);
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    #[track_caller]
    fn check(&self, holds: bool, what: &str) {
        assert!(holds, "{what}, after:\n{}", self.log.join("\n"));
    }

    fn step(&mut self) {
        let files = self.files();
        let names = Vec::from_iter(files.keys().filter(|name| !is_kept(name)));
        let [a, b, c] = names.sample_array(&mut self.rng).unwrap();
        let (free, noise, item) = (self.free_name(), self.noise(), &files[a]);
        let actions = [
            "create",
            "edit",
            "save",
            "save with a backup",
            "append",
            "swap",
            "rotate",
            "move",
            "move over",
            "delete",
            "link",
            "copy",
            "copy with its time",
            "decay",
            "decay",
            "decay",
            "update",
            "update",
            "repair",
            "repair",
        ];
        let action = *actions.choose(&mut self.rng).unwrap();
        self.log.push(format!("{action}: a = {a}, b = {b}, c = {c}, free = {free}"));
        let is_linked = |other: &str| files[other].inode == item.inode;
        match action {
            "create" => self.write(&free, &noise),
            "edit" => self.write(a, &[&item.bytes[..100], &noise[..50], &item.bytes[150..]].concat()),
            "append" => self.write(a, &[&item.bytes, &noise[..200]].concat()),
            "copy" => self.write(&free, &item.bytes),
            "link" => fs::hard_link(self.path(a), self.path(&free)).unwrap(),
            "move" => self.rename(a, &free),
            "delete" if names.len() > 8 => fs::remove_file(self.path(a)).unwrap(),
            "move over" if names.len() > 8 && !is_linked(b) => self.rename(a, b),
            "save" => {
                self.write(&free, &noise);
                self.rename(&free, a);
            }
            "save with a backup" => {
                self.rename(a, &free);
                self.write(a, &[&item.bytes[..100], &noise].concat());
            }
            "swap" => [(a, &free), (b, a), (&free, b)].into_iter().for_each(|(from, to)| self.rename(from, to)),
            "rotate" => {
                fs::remove_file(self.path(c)).unwrap();
                [(b, c), (a, b)].into_iter().for_each(|(from, to)| self.rename(from, to));
                self.write(a, &noise);
            }
            // Of two such files, nothing could tell the protected one unless most of its sectors are left.
            "copy with its time"
                if item.bytes.len() > 8192 && !self.decayed.iter().any(|(decayed, _)| decayed == item) =>
            {
                self.write_with(&free, &item.bytes, item.time);
            }
            "decay" if self.protected.values().any(|protected| protected == item) => {
                let mut bytes = item.bytes.clone();
                bytes[self.rng.random_range(0..item.bytes.len())] ^= 1;
                self.write_with(a, &bytes, item.time);
                self.decayed.push((Item { bytes, ..item.clone() }, item.bytes.clone()));
            }
            "update" => self.update(&files),
            "repair" => self.repair(&files, a),
            _ => drop(self.log.pop()),
        }
    }

    /// The files that have decayed and have their old times, unless their owner has put a good copy in their place.
    fn decay<'a>(&self, files: &'a Files) -> Vec<&'a String> {
        let is_replaced = |original: &Vec<u8>| {
            let mut homes = self.protected.iter().filter(|(_, protected)| protected.bytes == *original);
            homes.any(|(name, _)| files.get(name).is_some_and(|item| item.bytes.starts_with(original)))
        };
        let is_decayed =
            |item: &Item| self.decayed.iter().any(|(decayed, original)| decayed == item && !is_replaced(original));
        files.iter().filter(|(name, item)| !is_kept(name) && is_decayed(item)).map(|(name, _)| name).collect()
    }

    fn is_as_protected(&self, files: &Files, name: &str) -> bool {
        files.get(name).is_some_and(|item| item.bytes == self.protected[name].bytes)
    }

    fn verify(&self, files: &Files) {
        let is_intact = self.protected.keys().all(|name| self.is_as_protected(files, name));
        self.check(self.folder.run("verify p", "").status == i32::from(!is_intact), "verify's status is untrue");
    }

    fn update(&mut self, files: &Files) {
        let parity = self.folder.read("p.hyp");
        let outcome = self.folder.run("protect p --update --json", "");
        self.log.push(outcome.text.clone());
        self.check(self.files() == *files, "an update has changed the folder");
        if outcome.status != 0 {
            let has_decay = files.values().any(|item| {
                self.decayed.iter().any(|(decayed, _)| (&decayed.bytes, decayed.time) == (&item.bytes, item.time))
            });
            self.check(outcome.status == 2 && self.folder.read("p.hyp") == parity, "a refusal has changed the parity");
            return self
                .check(has_decay && outcome.remarks.contains("--only damaged"), "an update is refused with no decay");
        }
        self.check(self.decay(files).is_empty(), "decay is taken in");
        let now = Files::from_iter(files.clone().into_iter().filter(|(name, _)| !is_kept(name)));
        let is_dropped = |old: &Item| !now.values().any(|item| item.bytes.starts_with(&old.bytes));
        if self.protected.values().any(is_dropped) {
            self.check(fs::read(self.folder.path("p.hyp.prev")).ok() == Some(parity), "the way back is gone");
        }
        self.check(!self.folder.path("p.hyp.prev.4").exists(), "too many are kept");
        self.protected = now;
        self.decayed.clear();
        self.verify(files);
    }

    fn repair(&mut self, before: &Files, name: &str) {
        self.verify(before);
        let part = format!("p/{name}");
        let arguments =
            *["p", "p", "p --only damaged", "p --only damaged", "p --only missing,moved", "p --revert", &part]
                .choose(&mut self.rng)
                .unwrap();
        let outcome = self.folder.run(&format!("repair {arguments} --json"), "");
        self.log.push(format!("repair {arguments}: {}", outcome.text));
        let (after, result) = (self.files(), outcome.json().remove(0));
        if outcome.status == 2 {
            let is_new = arguments == part && !self.protected.contains_key(name);
            return self.check(is_new && after == *before, "a repair is refused");
        }

        let record = result["record"]
            .as_str()
            .map_or_else(String::new, |name| String::from_utf8(self.folder.read(name)).unwrap());
        let recorded = BTreeMap::from_iter(record.lines().map(|line| line[2..].split_once("\t./").unwrap()));
        for (name, item) in before {
            let holds_it = |name: &str| after.get(name).is_some_and(|now| now.bytes == item.bytes);
            let is_set_aside = after.keys().any(|name| is_kept(name) && holds_it(name));
            self.check(
                holds_it(name) || is_set_aside || recorded.get(&name[..]).is_some_and(|to| holds_it(to)),
                "contents are gone",
            );
            self.check(after.contains_key(name) || recorded.contains_key(&name[..]), "a name is gone with no record");
            let is_decayed = self.decayed.iter().any(|(decayed, _)| decayed.bytes == item.bytes);
            self.check(
                holds_it(name) || is_decayed || !arguments.contains("damaged"),
                "more than the damage is undone",
            );
            self.check(
                holds_it(name)
                    || is_decayed
                    || arguments != part
                    || *name == part[2..]
                    || recorded.contains_key(&name[..]),
                "another path is changed",
            );
        }
        let has_lost =
            result["lost"].as_array().unwrap().iter().any(|name| !self.is_as_protected(&after, name.as_str().unwrap()));
        // Another protected file has its name.
        let is_displaced = result["before"]["changes"].as_array().unwrap().iter().any(|change| {
            let name = change["path"].as_str().unwrap();
            change["state"] == "missing"
                && self.protected.contains_key(name)
                && after.contains_key(name)
                && !self.is_as_protected(&after, name)
        });
        let is_whole = self.protected.keys().all(|name| self.is_as_protected(&after, name));
        match (outcome.status, arguments) {
            (0, "p --revert") => self.check(is_whole, "a revert has left something"),
            (0, "p" | "p --only damaged") => self.check(self.decay(&after).is_empty(), "decay is left"),
            (0, _) => {}
            (_, "p --only missing,moved") => self.check(!is_whole, "a repair has failed for no reason"),
            _ => self.check(has_lost || is_displaced, "a repair has failed for no reason"),
        }
        // A restored file is the protected one from now on.
        for protected in self.protected.values_mut() {
            let is_it = |item: &&Item| (&item.bytes, item.time) == (&protected.bytes, protected.time);
            let inodes = BTreeSet::from_iter(before.values().map(|item| item.inode));
            if let Some(item) = after.values().filter(is_it).find(|item| !inodes.contains(&item.inode)) {
                protected.inode = item.inode;
            }
        }
        self.check(
            !after.keys().any(|name| Path::new(name).extension() == Some("moving".as_ref())),
            "a file is left waiting",
        );
    }
}

#[test]
fn nothing_disappears_without_a_record_no_decay_is_taken_in_and_every_status_is_true() {
    // Side by side, since a run spends much of its time waiting for the disk and for processes to start.
    (0..SEEDS).into_par_iter().for_each(|seed| {
        let mut model = Model::new(seed);
        (0..STEPS).for_each(|_| model.step());
    });
}
