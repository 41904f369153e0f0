//! Every printed figure, held against damage that is drawn afresh.
//!
//! The sweeps count erasures word by word, in the plainest way. The decoder itself is then held to the same damage.

use std::ops::Range;

use hypcode::Progress;
use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng, seq::SliceRandom};
use rayon::prelude::*;

use super::{Capacity, default_shape};
use crate::coding::{
    doubts::Doubts,
    layout::{Layout, SECTOR},
    mend::Damaged,
    profile::Profile,
    ranges::{cut, union},
    shape::{BYTES, Shape},
    words::DATA,
};

/// Bytes of a group.
type Piece = (usize, Range<usize>);

struct Case {
    layout: Layout,
    lengths: Vec<u64>,
    capacity: Capacity,
    /// The column of each shard.
    columns: Vec<usize>,
}

impl Case {
    fn new(lengths: Vec<u64>, percent: Option<f64>) -> Self {
        let length = lengths.iter().sum();
        let shape = percent.map_or_else(|| default_shape(length), |percent| Shape::staircase(length, percent / 100.0));
        let layout = Layout::new(shape, length, &BYTES).unwrap();
        let capacity = Capacity::new(&layout, &lengths, lengths.len() > 1, &Progress::new()).unwrap();
        let columns = layout.words.each_position(DATA).map(|position| position % usize::from(shape.columns)).collect();
        Self { layout, lengths, capacity, columns }
    }

    /// Half are single files. The others are folders of like or of very unlike files.
    fn random(rng: &mut ChaCha8Rng, lengths: Range<f64>) -> Self {
        let mut spread = |range: Range<f64>| rng.random_range(range.start.ln()..range.end.ln()).exp();
        let length = spread(lengths);
        let count = spread(0.005..400.0).ceil();
        let unlikeness = spread(1.01..100.0);
        let percent = spread(1.0..100.0);
        let weights = Vec::from_iter((0..count as usize).map(|_| spread(1.0..unlikeness)));
        let total: f64 = weights.iter().sum();
        let lengths = weights.iter().map(|weight| (length * weight / total).ceil() as u64).collect();
        Self::new(lengths, rng.random_bool(0.6).then_some(percent))
    }

    /// The pieces of each file.
    fn files(&self) -> Vec<Vec<Piece>> {
        let mut files = vec![Vec::new(); self.lengths.len()];
        for (group, stripes) in self.layout.deal(self.lengths.clone()).into_iter().enumerate() {
            let mut start = 0;
            for stripe in stripes {
                files[stripe.file].push((group, start..start + stripe.length()));
                start += stripe.length();
            }
        }
        files
    }

    fn sectors(&self) -> Vec<Piece> {
        let pieces = self.files().into_iter().flatten();
        pieces.flat_map(|(group, bytes)| cut(bytes, SECTOR).map(move |sector| (group, sector))).collect()
    }

    fn lose_sectors(&self, sectors: &mut [Piece], rng: &mut ChaCha8Rng) -> Vec<Piece> {
        sectors.partial_shuffle(rng, self.capacity.sectors as usize).0.to_vec()
    }

    /// Files in a random order, each of which is lost if it still fits in the promise.
    fn lose_files(&self, files: &mut [Vec<Piece>], rng: &mut ChaCha8Rng) -> Vec<Piece> {
        files.shuffle(rng);
        let mut room = self.capacity.lost_files as usize;
        let fits = |file: &&Vec<Piece>| {
            room.checked_sub(file.iter().map(|(_, bytes)| bytes.len()).sum()).map(|rest| room = rest).is_some()
        };
        files.iter().filter(fits).flatten().cloned().collect()
    }

    /// Whether the stages fill the erasures of a random word in each group, and of its first and last.
    fn survives(&self, lost: &[Piece], profile: &Profile, rng: &mut ChaCha8Rng) -> bool {
        let groups = &self.layout.groups;
        // The ends of each piece as (shard, word), by group. To divide once serves all three words.
        let mut ends = vec![Vec::new(); groups.len()];
        for (group, bytes) in lost {
            let count = groups[*group];
            ends[*group].push(((bytes.start / count, bytes.start % count), (bytes.end / count, bytes.end % count)));
        }
        groups.iter().zip(&ends).all(|(&count, ends)| {
            let mut words = vec![0, rng.random_range(0..count), count - 1];
            words.dedup();
            words.into_iter().all(|word| {
                let mut weights = vec![0; self.layout.words.shape.columns.into()];
                // The first shard in which the word's byte is not before an end.
                let next_shard = |(shard, first_word): (usize, usize)| shard + usize::from(word < first_word);
                for &(start, end) in ends {
                    for &column in &self.columns[next_shard(start)..next_shard(end)] {
                        weights[column] += 1;
                    }
                }
                profile.stages_suffice(weights)
            })
        })
    }

    /// Whether the decoder restores a group of zeros, with garbage in some `lost` bytes and at some `wrong` ones.
    fn decodes(&self, lost: &[Piece], wrong: &[usize], rng: &mut ChaCha8Rng) -> bool {
        let [mut data, parity] = self.layout.sizes(0).map(|size| vec![0; size]);
        let mut bad = Vec::from_iter(lost.iter().map(|(_, bytes)| bytes.clone()));
        bad.iter().for_each(|bytes| rng.fill_bytes(&mut data[bytes.clone()]));
        wrong.iter().for_each(|&at| data[at] = rng.random_range(1..=255));
        let sectors = if wrong.is_empty() { Vec::new() } else { self.sectors() };
        bad.extend(
            sectors
                .into_iter()
                .map(|(_, bytes)| bytes)
                .filter(|bytes| data[bytes.clone()].iter().any(|&byte| byte != 0)),
        );
        bad.sort_by_key(|bytes| bytes.start);
        let bad = if wrong.is_empty() { union(&[&bad]) } else { bad };
        let doubts = [Doubts { bad, ..Doubts::default() }, Doubts::default()];
        Damaged { words: &self.layout.words, data: &mut data, parity: &parity, doubts }
            .mend(&[], &Progress::new())
            .unwrap();
        data.iter().all(|&byte| byte == 0)
    }
}

/// At a chance of 1/1000, more than 6 failures in 500 trials have a chance of 10⁻⁶.
#[test]
fn the_sectors_and_the_files_that_are_promised_are_survived() {
    const TRIALS: usize = 500;
    let failures = |seed: u64| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let case = Case::random(rng, if seed.is_multiple_of(10) { 4e6..3e9 } else { 2e4..2e7 });
        let profile = Profile::of(&case.layout.words);
        let mut sectors = case.sectors();
        let mut files = case.files();
        let mut failures = [0, 0];
        for _ in 0..TRIALS {
            failures[0] += usize::from(!case.survives(&case.lose_sectors(&mut sectors, rng), &profile, rng));
            failures[1] += usize::from(!case.survives(&case.lose_files(&mut files, rng), &profile, rng));
        }
        assert!(failures.iter().all(|&count| count <= 6), "seed {seed}: {failures:?} of {:?}", case.capacity);
        (failures, usize::from(case.capacity.sectors > 1), usize::from(case.capacity.lost_files > 0))
    };
    let all: Vec<_> = (0..300).into_par_iter().map(failures).collect();
    for kind in 0..2 {
        let promises: usize = all.iter().map(|case| [case.1, case.2][kind]).sum();
        let failed: usize = all.iter().map(|case| case.0[kind]).sum();
        assert!(promises > 100 && 1000 * failed <= promises * TRIALS, "{failed} in {promises} cases");
    }
}

#[test]
fn the_decoder_repairs_each_kind_of_damage_that_is_promised() {
    let failures = |seed: u64| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let case = Case::random(rng, 2e4..2e6);
        let length = case.layout.length as usize;
        let start = rng.random_range(0..=length - case.capacity.run as usize);
        let run = start..start + case.capacity.run as usize;
        let in_run = case
            .sectors()
            .into_iter()
            .filter(|(_, bytes)| bytes.start < run.end && run.start < bytes.end && !run.is_empty());
        assert!(case.decodes(&Vec::from_iter(in_run), &[], rng), "seed {seed}");

        let wrong = rand::seq::index::sample(rng, length, case.capacity.bytes as usize).into_vec();
        let kinds = [
            (case.lose_sectors(&mut case.sectors(), rng), &[][..]),
            (case.lose_files(&mut case.files(), rng), &[]),
            (Vec::new(), &wrong),
        ];
        kinds.iter().filter(|(lost, wrong)| !case.decodes(lost, wrong, rng)).count()
    };
    assert!((0..300).into_par_iter().map(failures).sum::<usize>() <= 2);
}

#[test]
fn linear_algebra_fills_what_the_stages_cannot() {
    let case = Case::new(vec![1_000_000], None);
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let profile = Profile::of(&case.layout.words);
    let mut sectors = case.sectors();
    let mut gained = 0;
    for _ in 0..20 {
        let lost = sectors.partial_shuffle(rng, 11).0.to_vec();
        gained += usize::from(!case.survives(&lost, &profile, rng) && case.decodes(&lost, &[], rng));
    }
    assert!(gained >= 5, "{gained}");
}

#[test]
fn no_promise_is_far_below_what_is_survived() {
    let photos = Case::new((0..600).map(|photo| 3_000_000 + photo * photo * 7919 % 3_000_000).collect(), None);
    let parity: usize = (0..photos.layout.groups.len()).map(|group| photos.layout.sizes(group)[1]).sum();
    assert!(3 * photos.capacity.lost_files > parity as u64, "{:?}", photos.capacity);
    for (length, percent, sectors) in
        [(500_000, None, 2), (1_000_000, None, 5), (436_673, Some(20.0), 12), (7_000_000, None, 35)]
    {
        let capacity = Case::new(vec![length], percent).capacity;
        assert!(capacity.sectors >= sectors, "{length}: {capacity:?}");
    }
}
