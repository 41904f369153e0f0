//! Each method alone against exhaustive search: whatever it does not return scores no more than its ceiling.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use super::{
    enumeration::Patterns,
    gmd,
    hard::{HardMethod, HardPlan},
    koetter_vardy::MultiplicityPlan,
    residual::Residual,
    *,
};
use crate::{
    code::{Code, Family, Grid},
    field::Field,
    kernel::ByWidth,
    work::{Meter, Progress},
};

struct ScoredWord {
    space: Workspace<u8>,
    dimension: usize,
    checks: usize,
    gains: Gains,
    /// With their scores, best first.
    codewords: Vec<(Score, Vec<u16>)>,
}

impl ScoredWord {
    /// Gains that favour a few codewords, or a hard word with erasures that is made of them.
    fn random(seed: u64, is_hard: bool) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (q, dimension): (usize, usize) =
            [(5, 3), (7, 2), (8, 4), (9, 3), (13, 3), (16, 2), (16, 3)][seed as usize % 7];
        let (field, n) = (Field::new(q).unwrap(), rng.random_range(q - 1..=q));
        let grid = Grid::with_points(&field, &[sample(rng, q, n).iter().map(|x| x as u16).collect()]).unwrap();
        let code = Code::new(&grid, Family::ReedSolomon { s: dimension - 1 }).unwrap();
        let message =
            |number: usize| (0..dimension as u32).map(|place| (number / q.pow(place) % q) as u16).collect::<Vec<_>>();
        let all: Vec<_> = (0..q.pow(dimension as u32)).map(|number| code.encode(&message(number)).unwrap()).collect();
        let favoured: Vec<_> = (0..rng.random_range(1..5)).map(|_| &all[rng.random_range(0..all.len())]).collect();

        let mut gains = Gains::with_capacity(n);
        for x in 0..n {
            let mut by_symbol = vec![0; q];
            for _ in 0..if is_hard { rng.random_bool(0.9).into() } else { rng.random_range(0..4) } {
                let any = rng.random_range(0..q);
                let symbol =
                    favoured.get(rng.random_range(0..=favoured.len())).map_or(any, |codeword| codeword[x].into());
                by_symbol[symbol] += if is_hard { 1 } else { rng.random_range(1..6) };
            }
            gains.push((0..).zip(by_symbol).map(|(symbol, gain)| Entry { symbol, gain }));
        }
        let mut codewords: Vec<_> = all.into_iter().map(|codeword| (gains.score(&codeword), codeword)).collect();
        codewords.sort_by(|a, b| b.cmp(a));
        let ByWidth::Byte(axes) = grid.axes() else { unreachable!() };
        Self { space: Workspace::new(&field, &axes[0], usize::MAX), dimension, checks: n - dimension, gains, codewords }
    }

    /// Checks a method's claim, and returns whether its ceiling is as low as it can be.
    #[track_caller]
    fn holds(&self, ceiling: Score, found: &[Vec<u16>]) -> bool {
        assert!(found.iter().all(|word| self.codewords.iter().any(|(_, codeword)| codeword == word)));
        let best_missed =
            self.codewords.iter().find(|(_, codeword)| !found.contains(codeword)).map_or(-1, |missed| missed.0);
        assert!(best_missed <= ceiling, "a codeword that scores {best_missed} is missing, over the ceiling {ceiling}");
        best_missed == ceiling
    }
}

fn meter(progress: &Progress) -> Meter<'_> {
    progress.start(u64::MAX);
    Meter::new(u64::MAX, progress)
}

#[test]
fn gmd_decoding_and_the_distance_bound() {
    let (progress, mut tight) = (Progress::new(), [0; 2]);
    for mut case in (0..300).map(|seed| ScoredWord::random(seed, seed % 3 == 0)) {
        let (ceiling, found) =
            gmd::run(&case.gains, case.checks, case.gains.total(), &mut case.space, &mut meter(&progress)).unwrap();
        tight[0] += usize::from(case.holds(ceiling, &found));
        let best = &case.codewords[0].1;
        tight[1] +=
            usize::from(case.holds(case.gains.ceiling_beside(best, case.dimension - 1), std::slice::from_ref(best)));
    }
    assert!(tight.iter().all(|&count| count > 10), "{tight:?}");
}

#[test]
fn hard_words_at_every_radius_by_both_methods() {
    let (progress, mut interpolated) = (Progress::new(), 0);
    for mut case in (0..100).map(|seed| ScoredWord::random(seed, true)) {
        let present = case.gains.entries().len();
        for radius in 0..present {
            for plan in HardPlan::all(present, case.checks, radius, &case.space)
                .into_iter()
                .flatten()
                .filter(|plan| plan.work < 100_000_000)
            {
                let found = plan.run(&case.gains, case.checks, &mut case.space, &mut meter(&progress)).unwrap();
                case.holds((present - radius) as Score - 1, &found);
                interpolated += usize::from(matches!(plan.method, HardMethod::Wu(_)));
            }
        }
    }
    assert!(interpolated > 30, "{interpolated}");
}

#[test]
fn koetter_vardy_at_every_scale_with_any_codewords_taken_out() {
    let (progress, mut tight, mut over_johnson) = (Progress::new(), 0, 0.0);
    for seed in 0..150 {
        let mut case = ScoredWord::random(seed, seed % 5 == 0);
        let known: Vec<_> =
            case.codewords.iter().take(seed as usize % 4).map(|(_, codeword)| codeword.clone()).collect();
        let residual = Residual::new(&case.gains, case.dimension - 1, known.iter().map(|codeword| &codeword[..]));
        let mut lowest = Score::MAX;
        for scale in [0.0, 1.0, 1.7, 3.0, 6.5] {
            let plan = MultiplicityPlan::new(&case.gains, &residual, case.dimension, scale);
            let found = plan.run(&case.gains, case.dimension, &mut case.space, &mut meter(&progress)).unwrap();
            let ceiling = plan.ceiling(&case.gains, &residual);
            tight += usize::from(case.holds(ceiling, &[found, known.clone()].concat()));
            lowest = lowest.min(ceiling);
        }
        let squares: Score = case.gains.entries().iter().map(|entry| entry.gain.pow(2)).sum();
        over_johnson += lowest as f64 / (((case.dimension as Score - 1) * squares) as f64).sqrt() / 150.0;
    }
    // On average, multiplicities of 6 come within a tenth of the Johnson bound.
    assert!(tight > 100 && over_johnson < 1.1, "{tight}, {over_johnson}");
}

#[test]
fn enumeration_does_exactly_the_work_that_it_announces() {
    let progress = Progress::new();
    for mut case in (0..100).map(|seed| ScoredWord::random(seed, seed % 2 == 0)) {
        let (threshold, q) = (case.codewords[9].0, case.space.field.order());
        let patterns = Patterns::new(&case.gains, q, case.dimension);
        let slack = case.gains.total() - threshold;
        let work = patterns.work(slack, u64::MAX, &mut meter(&progress)).unwrap().unwrap();
        assert_eq!(patterns.work(slack, work - 1, &mut meter(&progress)).unwrap(), None);
        let found = patterns.codewords(threshold, &mut case.space, &mut meter(&progress)).unwrap();
        let rows = (case.dimension as u64 + 1) * case.space.solving_work(case.checks);
        assert!((work..=work + rows).contains(&progress.done()));
        case.holds(threshold - 1, &found);
    }
}

#[test]
fn a_soft_list_is_whole_at_any_threshold() {
    let progress = Progress::new();
    for mut case in (0..200).map(|seed| ScoredWord::random(seed, seed % 4 == 0)) {
        for threshold in [0, 1, 20].map(|rank| case.codewords[rank].0) {
            let mut list = ScoredList::new(case.gains.clone(), case.dimension, []);
            list.prove(threshold, &mut case.space, &mut meter(&progress)).unwrap();
            assert!(list.ceiling() < threshold);
            case.holds(list.ceiling(), &list.found().iter().map(|found| found.codeword.clone()).collect::<Vec<_>>());
        }
    }
}

#[test]
fn the_parts_of_a_split_miss_nothing() {
    let (progress, mut split) = (Progress::new(), 0);
    for mut case in (0..200).map(|seed| ScoredWord::random(seed, seed % 4 == 0)) {
        let target = case.codewords[6].0 - 1;
        let mut list = ScoredList::new(case.gains.clone(), case.dimension, [case.codewords[1].1.clone()]);
        let (meter, effort) = (&mut meter(&progress), 40_000);
        let is_split = list.plan(target, effort, &case.space, meter).unwrap().is_none_or(|step| step.ceiling > target);
        if list.split(target, effort, 0, &mut case.space, meter).is_ok() {
            assert!(list.ceiling() <= target);
            split += usize::from(is_split);
        }
        case.holds(list.ceiling(), &list.found().iter().map(|found| found.codeword.clone()).collect::<Vec<_>>());
    }
    assert!(split > 100, "{split}");
}
