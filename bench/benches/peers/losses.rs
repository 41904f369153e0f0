//! How much of a folder of photos may be lost, beside par2cmdline-turbo with large and with small blocks.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng, seq::SliceRandom};

use crate::{
    files::{remove, run},
    others,
    timing::{heading, show},
};

const TRIALS: usize = 5;

/// Both programs try or count the repair without writing, and say whether it would succeed.
fn is_repairable(place: &Path, line: &str) -> bool {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(place).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    text.contains("it is repairable") || text.contains("Repair is possible")
}

/// The bytes in the longest start of `photos` whose loss is repairable, given that `most` are too many.
fn most_lost(place: &Path, photos: &[PathBuf], most: usize, verify: &str) -> u64 {
    let hidden = |photo: &Path| place.join(photo.file_name().unwrap());
    let survives = |&count: &usize| {
        photos[..count].iter().for_each(|photo| fs::rename(photo, hidden(photo)).unwrap());
        let survives = is_repairable(place, verify);
        photos[..count].iter().for_each(|photo| fs::rename(hidden(photo), photo).unwrap());
        survives
    };
    let count = Vec::from_iter(1..most).partition_point(survives);
    photos[..count].iter().map(|photo| photo.metadata().unwrap().len()).sum()
}

pub fn beside_par2() {
    heading(
        "Lost photos of 3 to 6 MB",
        &["Photos", "Program", "Parity", "Time to protect", "Restored: least", "Median"],
    );
    // par2 takes at most 32,768 blocks, so those of 32 KiB end at 1 GiB.
    for (count, blocks) in [(200, &["-b2000", "-s32768"][..]), (600, &["-b2000"])] {
        let (place, rng) = (others::folder(), &mut ChaCha8Rng::seed_from_u64(4));
        let place = place.path();
        fs::create_dir(place.join("set")).unwrap();
        let photos = Vec::from_iter((0..count).map(|number| place.join(format!("set/{number:03}.jpg"))));
        for photo in &photos {
            let mut bytes = vec![0; rng.random_range(3_000_000..6_000_000)];
            rng.fill_bytes(&mut bytes);
            fs::write(photo, bytes).unwrap();
        }
        let par2 = blocks
            .iter()
            .map(|blocks| (format!("par2 create -q -r5 -R {blocks} set.par2 set"), "par2 verify set.par2"));
        for (protect, verify) in [("hypcode protect set".to_string(), "hypcode verify set")].into_iter().chain(par2) {
            let seconds = run(place, &protect).seconds;
            let beside = fs::read_dir(place).unwrap().map(|item| item.unwrap().metadata().unwrap());
            let parity: u64 = beside.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len()).sum();
            let mut lost = Vec::from_iter((0..TRIALS).map(|trial| {
                let mut photos = photos.clone();
                photos.shuffle(&mut ChaCha8Rng::seed_from_u64(trial as u64));
                most_lost(place, &photos, count / 14, verify)
            }));
            lost.sort_unstable();
            let [parity, least, median] =
                [parity, lost[0], lost[TRIALS / 2]].map(|bytes| format!("{:.0} MB", bytes as f64 / 1e6));
            println!("| {count} | `{protect}` | {parity} | {} | {least} | {median} |", show(seconds));
            remove(place, &[".hyp", ".par2"]);
        }
    }
}
