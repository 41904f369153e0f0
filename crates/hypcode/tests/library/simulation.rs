//! Channels, trials and statistics.

use hypcode::{Channel, Code, DecoderChoice, Field, Goal, Grid, Method, Progress, Simulation, Tally};

use crate::support::*;

const NOISY: Channel = Channel::Symmetric { error_rate: 0.15, erasure_rate: 0.0 };

fn simulation(names: &[&str], choices: &[DecoderChoice]) -> Simulation {
    Simulation::new(
        names.iter().flat_map(|name| choices.iter().map(|choice| choice.build(&code(name)).unwrap())).collect(),
        7,
    )
}

fn counts(simulation: &Simulation, channel: Channel, trials: std::ops::Range<u64>) -> Vec<Tally> {
    let mut tallies = simulation.run(channel, trials, &Progress::new()).unwrap();
    tallies.iter_mut().for_each(|tally| tally.seconds = 0.0);
    tallies
}

/// The probability of at most `count` successes.
fn binomial(trials: usize, chance: f64, count: usize) -> f64 {
    let terms = (0..=count).scan((1.0 - chance).powi(trials as i32), |term, k| {
        Some(std::mem::replace(term, *term * (trials - k) as f64 / (k + 1) as f64 * chance / (1.0 - chance)))
    });
    terms.sum()
}

#[test]
fn a_bounded_distance_decoder_fails_as_the_binomial_tail_says() {
    for (name, error_rate) in [("Hyp_8(20,2)", 0.12), ("Hyp_32(257,2)", 0.115), ("Hyp_3(5,2)", 0.3)] {
        let tally = &counts(
            &simulation(&[name], &[DecoderChoice::new()]),
            Channel::Symmetric { error_rate, erasure_rate: 0.0 },
            0..4000,
        )[0];
        let (tail, (low, high)) =
            (1.0 - binomial(code(name).length(), error_rate, code(name).radius()), tally.interval());
        assert!(low < tail && tail < high && high - low < 0.035, "{name}: {tail} against {tally:?}");
        assert_eq!((tally.correct + tally.wrong + tally.failed, tally.wrong > 0), (4000, name == "Hyp_3(5,2)"));
    }
}

#[test]
fn ranges_merge_and_threads_change_nothing() {
    let choices =
        [DecoderChoice::new(), DecoderChoice::new().best_effort(true), DecoderChoice::new().method(Method::CubeOuter)];
    let simulation = simulation(&["Hyp_8(20,2)", "RM_8(5,2)"], &choices);
    let whole = counts(&simulation, NOISY, 0..300);
    assert_eq!(
        whole[..3].iter().map(|tally| &tally.decoder[..]).collect::<Vec<_>>(),
        ["multistage", "best-effort", "cube-outer"]
    );
    let parts = [0..1, 1..120, 120..300].map(|range| counts(&simulation, NOISY, range));
    for (index, whole) in whole.iter().enumerate() {
        let stored: Tally = serde_json::from_str(&serde_json::to_string(&parts[1][index]).unwrap()).unwrap();
        assert_eq!(parts[0][index].merge(&stored).unwrap().merge(&parts[2][index]).as_ref(), Ok(whole));
    }
    assert!(parts[0][0].merge(&parts[2][0]).is_err() && parts[0][0].merge(&parts[1][1]).is_err());
    for threads in [1, 5] {
        assert_eq!(
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| counts(
                &simulation,
                NOISY,
                0..300
            )),
            whole
        );
    }
}

#[test]
fn codes_of_one_radius_meet_the_same_noise() {
    let tallies = counts(&simulation(&["Hyp_8(24,2)", "RM_8(5,2)"], &[DecoderChoice::new()]), NOISY, 0..500);
    assert!(tallies[0].correct == tallies[1].correct && (100..450).contains(&tallies[0].correct));
}

#[test]
fn each_decoder_stops_at_its_own_count_of_failures() {
    let make = || simulation(&["Hyp_8(20,2)", "Hyp_8(26,2)"], &[DecoderChoice::new()]);
    let stopped = counts(&make().max_failures(25), NOISY, 0..u64::MAX);
    assert!(stopped[0].trials < stopped[1].trials);
    for (index, tally) in stopped.iter().enumerate() {
        assert_eq!((tally.failed + tally.wrong, tally), (25, &counts(&make(), NOISY, 0..tally.trials)[index]));
        assert_eq!(counts(&make(), NOISY, tally.trials - 1..tally.trials)[index].correct, 0);
    }
}

#[test]
fn cancelling_keeps_the_trials_that_were_finished() {
    let (simulation, progress) = (simulation(&["Hyp_8(20,2)"], &[DecoderChoice::new()]), Progress::new());
    let tally = std::thread::scope(|scope| {
        let run = scope.spawn(|| simulation.run(NOISY, 0..u64::MAX, &progress));
        while progress.done() < 100 {
            std::thread::yield_now();
        }
        progress.cancel();
        run.join().unwrap().unwrap().remove(0)
    });
    assert!(tally.trials >= 100);
    assert_eq!(tally.correct, counts(&simulation, NOISY, 0..tally.trials)[0].correct);
}

#[test]
fn intervals_are_exact() {
    let mut tally = counts(&simulation(&["RS_2(0)"], &[DecoderChoice::new()]), NOISY, 0..0).remove(0);
    assert_eq!(tally.interval(), (0.0, 1.0));
    let mut interval = |failed: u64, trials: u64| {
        (tally.failed, tally.trials) = (failed, trials);
        tally.interval()
    };
    let (low, high) = interval(7, 200);
    assert!((binomial(200, high, 7) - 0.025).abs() < 1e-9 && (binomial(200, low, 6) - 0.975).abs() < 1e-9);
    for trials in [10, 1000, 1_000_000_000] {
        let bound = -(0.025_f64.ln() / trials as f64).exp_m1();
        assert!(interval(0, trials).0 == 0.0 && (interval(0, trials).1 / bound - 1.0).abs() < 1e-4, "{trials}");
    }
    assert_eq!(interval(10, 10).1, 1.0);
    // With this many failures the normal law is exact to three digits.
    let width = 1.96 * (0.3_f64 * 0.7 / 1e9).sqrt();
    assert!(((interval(300_000_000, 1_000_000_000).1 - 0.3) / width - 1.0).abs() < 1e-2);
}

#[test]
fn channels_do_exactly_their_damage() {
    let field = Field::new(5).unwrap();
    let send = |channel: Channel, index: u64| {
        let mut word = vec![3; 60];
        let erased = channel.transmit(&field, &mut word, 1, index).unwrap();
        (differences(&word, &[3; 60]).into_iter().filter(|at| !erased.contains(at)).collect::<Vec<_>>(), erased)
    };
    let (mut hit, mut totals) = ([false; 60], [0, 0]);
    for index in 0..300 {
        let (wrong, erased) = send(Channel::Fixed { errors: 40, erasures: 20 }, index);
        assert_eq!((wrong.len(), erased.len()), (40, 20));
        let (wrong, _) = send(Channel::Bursts { bursts: 3, burst_length: 7 }, index);
        assert!(wrong.len() == 21 && wrong.chunks(7).all(|run| run[6] - run[0] == 6));
        wrong.iter().for_each(|&at| hit[at] = true);
        let (wrong, erased) = send(Channel::Symmetric { error_rate: 0.1, erasure_rate: 0.3 }, index);
        totals = [totals[0] + wrong.len(), totals[1] + erased.len()];
    }
    assert!(hit == [true; 60] && totals[0].abs_diff(1800) < 150 && totals[1].abs_diff(5400) < 250, "{totals:?}");
    for bad in [
        Channel::Fixed { errors: 40, erasures: 21 },
        Channel::Bursts { bursts: usize::MAX, burst_length: 7 },
        Channel::Bursts { bursts: 1, burst_length: 0 },
        Channel::Symmetric { error_rate: f64::NAN, erasure_rate: 0.0 },
        Channel::Symmetric { error_rate: 0.6, erasure_rate: 0.6 },
    ] {
        assert!(bad.check(60).is_err(), "{bad}");
    }
    assert!(
        simulation(&["Hyp_8(20,2)"], &[DecoderChoice::new().method(Method::RmOuter)])
            .check(Channel::Fixed { errors: 0, erasures: 1 })
            .is_err()
    );
}

/// People keep seeds, so these numbers must never change.
#[test]
fn seeded_words_are_pinned() {
    let code = code("RS_11(5)");
    let mut word = [0; 11];
    let erased = Channel::Fixed { errors: 3, erasures: 2 }.transmit(code.field(), &mut word, 42, 3).unwrap();
    assert_eq!(
        format!("{:?} {word:?} {erased:?}", code.random_message(42, 3)),
        "[3, 5, 2, 7, 4, 9] [10, 0, 0, 0, 0, 7, 0, 0, 0, 0, 4] [3, 6]"
    );
    for (channel, expected) in [
        (Channel::Bursts { bursts: 3, burst_length: 2 }, "[1, 4, 0, 0, 0, 0, 0, 4, 7, 0, 0, 0, 0, 0, 10, 4] []"),
        (
            Channel::Symmetric { error_rate: 0.3, erasure_rate: 0.2 },
            "[0, 3, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 4, 0, 8, 5] [0, 2, 6]",
        ),
    ] {
        let mut word = [0; 16];
        let erased = channel.transmit(code.field(), &mut word, 42, 3).unwrap();
        assert_eq!(format!("{word:?} {erased:?}"), expected);
    }
}

#[test]
fn the_best_codes_beat_every_other_of_their_family() {
    let grid = Grid::whole(&Field::new(7).unwrap(), 2).unwrap();
    let families: [Vec<Code>; 3] = [
        (1..=49).flat_map(|d| Code::hyperbolic(7, d, 2)).collect(),
        (0..=12).flat_map(|s| Code::reed_muller(7, s, 2)).collect(),
        (0..=6).flat_map(|s| Code::cube(7, s, 2)).collect(),
    ];
    for wanted in 0..=24 {
        for (best, family) in Goal::Radius(wanted).best_codes(&grid).unwrap().iter().zip(&families) {
            assert_eq!(
                Some(best),
                family.iter().filter(|code| code.radius() >= wanted).max_by_key(|code| code.dimension())
            );
        }
        for (best, family) in
            Goal::Rate((2 * wanted + 1) as f64 / 49.0).best_codes(&grid).unwrap().iter().zip(&families)
        {
            assert_eq!(
                Some(best),
                family
                    .iter()
                    .filter(|code| code.dimension() > 2 * wanted)
                    .max_by_key(|code| (code.distance(), code.dimension()))
            );
        }
    }
    assert!(Goal::Radius(25).best_codes(&grid).is_err() && Goal::Rate(f64::NAN).best_codes(&grid).is_err());
}
