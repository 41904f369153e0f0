//! Codes that are designed for a channel.

use hypcode::{
    Channel, Code, DecoderChoice, Design, Designer, Error, Family, Field, Grid, Multistage, Progress, Rating,
    Simulation, Target, predict,
};

use crate::{
    support::*,
    trials::{BOTH, ERASURES, ERRORS},
};

fn grid(q: usize, sides: &[usize]) -> Grid {
    Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap()
}

fn designed(designer: &Designer, target: Target) -> Design {
    designer.design(target, &Progress::new()).unwrap()
}

fn predicted(code: &Code, channel: Channel) -> f64 {
    predict(&Multistage::new(code).guessing(), channel, &Progress::new()).unwrap().word_error_rate
}

#[test]
fn a_design_has_what_was_asked_and_is_no_worse_than_a_family() {
    let rng = &mut rng(1);
    for _ in 0..100 {
        let grid = random_grid(rng, 1000);
        let channel =
            [ERRORS, ERASURES, BOTH][rng.random_range(0..3)]([0.0, 1e-3, 0.02, 0.1, 1.0][rng.random_range(0..5)]);
        let top_degree = grid.sides().iter().map(|side| side - 1).sum();
        let families = [
            Family::Hyperbolic { d: rng.random_range(1..=grid.length()) },
            Family::ReedMuller { s: rng.random_range(0..=top_degree) },
        ];
        for rival in families.map(|family| Code::new(&grid, family).unwrap()) {
            let distance = if rng.random() { 1 } else { rng.random_range(1..=rival.distance()) };
            let design =
                designed(&Designer::new(&grid, channel).distance(distance), Target::Dimension(rival.dimension()));
            let Design { code, rating, hyperbolic, .. } = design;
            assert!(code.is_downset() && code.distance() >= distance && code.grid() == &grid, "{rival}, {channel}");
            assert!(code.dimension() == rival.dimension() && hyperbolic.dimension() >= code.dimension());
            assert_eq!(rating.word_error_rate(), predicted(&code, channel));
            // Only simulation, in a close call, prefers a code whose prediction is higher.
            let is_simulated = code.family().is_some() || code.distance() == hyperbolic.distance();
            let most = predicted(&rival, channel) * if is_simulated { 10.0 } else { 1.0 };
            assert!(rating.word_error_rate() <= most, "{rival}, {channel}");
        }
    }
}

#[test]
fn a_design_is_near_the_best_of_all_downsets() {
    for (grid, channel) in
        [(grid(16, &[7, 5]), ERRORS(0.002)), (grid(8, &[6, 6]), BOTH(0.05)), (grid(16, &[3, 3, 3]), ERASURES(0.05))]
    {
        let mut best = vec![1.0_f64; grid.length() + 1];
        for code in all_downsets(&grid) {
            best[code.dimension()] = best[code.dimension()].min(predicted(&code, channel));
        }
        for (dimension, best) in best.into_iter().enumerate().skip(1) {
            let rate = designed(&Designer::new(&grid, channel), Target::Dimension(dimension)).rating.word_error_rate();
            assert!(rate <= 2.0 * best, "{grid:?}, k = {dimension}: {rate}, {best}");
        }
    }
}

#[test]
fn a_close_call_is_settled_by_simulation() {
    // Other codes have lower predictions here, and fail more often.
    for (name, noise) in [("Hyp_16(110,2)", 0.205), ("hyp:q=16,d=100,grid=8x8x8", 0.087)] {
        let rival = code(name);
        assert_eq!(
            designed(&Designer::new(rival.grid(), ERRORS(noise)), Target::Dimension(rival.dimension())).code,
            rival
        );
    }
}

#[test]
fn the_overhead_of_g709_takes_two_errors_in_a_hundred() {
    let design = designed(&Designer::new(&grid(256, &[256, 256]), ERRORS(0.02)), Target::Dimension(61_424));
    assert!(design.rating.word_error_rate() < 1e-15 && design.hyperbolic_rating.word_error_rate() > 0.5);
    let simulation = Simulation::new(vec![Box::new(Multistage::new(&design.code).guessing())], 1);
    assert_eq!(simulation.run(ERRORS(0.02), 0..20, &Progress::new()).unwrap()[0].correct, 20);
}

#[test]
fn the_largest_distance_gives_the_hyperbolic_code() {
    let designer = Designer::new(&grid(32, &[32, 32]), ERRORS(0.19));
    assert_eq!(designed(&designer.clone().distance(257), Target::Rate(0.4238)).code.to_string(), "Hyp_32(260,2)");
    let rates = [1, 150, 210, 257]
        .map(|d| designed(&designer.clone().distance(d), Target::Dimension(434)).rating.word_error_rate());
    assert!(rates.is_sorted() && rates[0] < 0.01 * rates[3], "{rates:?}");
}

#[test]
fn a_word_error_rate_gives_the_largest_dimension() {
    for (grid, channel) in [
        (grid(32, &[32, 32]), ERRORS(0.05)),
        (grid(16, &[16, 8, 6]), ERASURES(0.2)),
        (grid(32, &[32, 20]), Channel::Gaussian { ebn0: 7.0 }),
        (grid(256, &[200]), Channel::Gaussian { ebn0: 7.5 }),
        (grid(1024, &[1000, 8]), BOTH(0.1)),
    ] {
        let designer = Designer::new(&grid, channel);
        let design = designed(&designer, Target::WordErrorRate(1e-9));
        let larger = designed(&designer, Target::Dimension(design.code.dimension() + 3));
        assert!(design.rating.word_error_rate() <= 1e-9 && larger.rating.word_error_rate() > 1e-9, "{channel}");
    }
}

#[test]
fn a_design_for_best_effort_corrects_twice_the_radius_of_the_hyperbolic_code() {
    let design =
        designed(&Designer::new(&grid(32, &[32, 32]), ERRORS(0.254)).best_effort(true), Target::Dimension(434));
    assert!(matches!(design.hyperbolic_rating, Rating::Measured(tally) if tally.interval().0 > 0.2));
    let simulation = Simulation::new(vec![DecoderChoice::new().best_effort(true).build(&design.code).unwrap()], 1);
    assert!(
        simulation.run(Channel::Fixed { errors: 260, erasures: 0 }, 0..50, &Progress::new()).unwrap()[0].correct >= 48
    );
}

#[test]
fn a_measured_design_depends_on_its_seed_and_not_on_the_threads() {
    let designer = Designer::new(&grid(4, &[4, 3]), Channel::Gaussian { ebn0: 3.0 }).soft(true);
    let outcome = |seed: u64, threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let design = pool.install(|| designed(&designer.clone().seed(seed), Target::WordErrorRate(0.1)));
        assert!(design.rating.word_error_rate() < 0.1);
        (design.code, design.rating.word_error_rate())
    };
    let first = outcome(1, 1);
    assert!(first == outcome(1, 3) && first != outcome(2, 3));
}

#[test]
fn what_cannot_be_designed_is_refused() {
    let designer = Designer::new(&grid(16, &[16, 16]), ERRORS(0.1));
    let refusal = |designer: Designer, target| designer.design(target, &Progress::new()).unwrap_err().to_string();
    let half = Target::Rate(0.5);
    for (designer, target, reason) in [
        (designer.clone(), Target::Dimension(0), "the dimension"),
        (designer.clone(), Target::Dimension(257), "the dimension"),
        (designer.clone(), Target::Rate(f64::NAN), "at most 1"),
        (designer.clone(), Target::WordErrorRate(0.0), "above 0"),
        (designer.clone(), Target::WordErrorRate(1e-90), "no code found"),
        (designer.clone().distance(0), half, "the distance"),
        (designer.clone().distance(100), half, "allows the dimension"),
        (designer.clone().soft(true), half, "Eb/N0"),
        (designer.clone().best_effort(true), Target::WordErrorRate(1e-9), "too low to measure"),
        (Designer::new(&grid(512, &[512, 512]), ERRORS(0.1)).best_effort(true), half, "65536"),
        (Designer::new(&grid(4, &[4, 4]), Channel::Bursts { bursts: 1, burst_length: 2 }), half, "1 burst"),
    ] {
        let refusal = refusal(designer, target);
        assert!(refusal.contains(reason), "{refusal}");
    }

    let cancelled = Progress::new();
    cancelled.cancel();
    for designer in [designer.clone(), designer.best_effort(true)] {
        assert!(matches!(designer.design(half, &cancelled), Err(Error::Cancelled)));
    }
}
