//! Word error rates by calculation.

use hypcode::{Channel, Code, DecoderChoice, Error, Field, Grid, Multistage, Progress, Simulation, predict};

use crate::{
    support::*,
    trials::{BOTH, ERRORS, GAUSSIAN, cases, simulated_at},
};

fn predicted(code: &Code, decoder: &str, channel: Channel) -> f64 {
    let decoder = DecoderChoice::new().named(decoder).unwrap().build(code).unwrap();
    let prediction = predict(&*decoder, channel, &Progress::new()).unwrap();
    assert_eq!(prediction.exact, decoder.name() == "multistage");
    prediction.word_error_rate
}

/// For `correct` and for `guess`, the errors and the erasures of each word that does not come back as zero.
fn failures(code: &Code) -> [Vec<(usize, usize)>; 2] {
    let q = code.field().order() as u16;
    let mut corrector = Multistage::new(code).corrector();
    let mut failures = [Vec::new(), Vec::new()];
    // The symbol q stands for an erasure.
    for fates in all_words(usize::from(q) + 1, code.length()) {
        let erasures = Vec::from_iter((0..fates.len()).filter(|&at| fates[at] == q));
        let errors = support(&fates).len() - erasures.len();
        for (guesses, failures) in [false, true].into_iter().zip(&mut failures) {
            let mut word = Vec::from_iter(fates.iter().map(|&fate| fate.min(q - 1)));
            let found =
                if guesses { corrector.guess(&mut word, &erasures) } else { corrector.correct(&mut word, &erasures) };
            failures
                .extend((found.unwrap().is_none() || !support(&word).is_empty()).then_some((errors, erasures.len())));
        }
    }
    failures
}

#[test]
fn on_tiny_codes_multistage_is_exact_and_stages_is_safe() {
    for (q, sides) in [(2, &[2, 2, 2][..]), (3, &[3, 2]), (4, &[3, 2]), (3, &[2, 3]), (5, &[5])] {
        for code in all_downsets(&Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap()) {
            let failures = failures(&code);
            for (error_rate, erasure_rate) in
                [(1e-6, 0.0), (0.0, 1e-3), (0.01, 0.05), (0.2, 0.1), (0.0, 1.0), (1.0, 0.0)]
            {
                let chance = |&(t, e): &(usize, usize)| {
                    let right = f64::powi(1.0 - error_rate - erasure_rate, (code.length() - t - e) as i32);
                    right * (error_rate / (q - 1) as f64).powi(t as i32) * f64::powi(erasure_rate, e as i32)
                };
                let [exact, guessed] = failures.each_ref().map(|words| words.iter().map(chance).sum::<f64>());
                let channel = Channel::Symmetric { error_rate, erasure_rate };
                let [multistage, stages] = ["multistage", "stages"].map(|decoder| predicted(&code, decoder, channel));
                assert!((multistage - exact).abs() <= 1e-9 * exact, "{code}, {channel}: {multistage}, {exact}");
                assert!(
                    stages >= guessed * (1.0 - 1e-9) && stages <= multistage,
                    "{code}, {channel}: {stages}, {guessed}"
                );
            }
        }
    }
}

#[test]
fn stages_is_safe_and_close_on_many_codes() {
    const RATE: f64 = 4e-3;
    for (code, kind) in cases() {
        let tally = simulated_at(&code, kind, RATE, 25.0);
        assert!(RATE >= tally.interval().0, "{tally:?}");
        assert!(code.field().order() < 16 || RATE <= 10.0 * tally.interval().1, "{tally:?}");
    }
}

#[test]
fn hard_decisions_and_a_long_first_axis_are_predicted_as_they_are_decoded() {
    for (name, decoder, channel) in [
        ("hyp:q=16,d=40", "multistage", GAUSSIAN(0.72)),
        ("dvb", "multistage", GAUSSIAN(0.7)),
        ("hyp:q=1024,d=60,grid=1000x8", "stages", BOTH(0.0055)),
    ] {
        let simulation =
            Simulation::new(vec![DecoderChoice::new().named(decoder).unwrap().build(&code(name)).unwrap()], 1);
        let simulated = simulation.run(channel, 0..4000, &Progress::new()).unwrap()[0].word_error_rate();
        let rate = predicted(&code(name), decoder, channel);
        let deviation = (simulated / 4000.0).sqrt();
        let most = if decoder == "stages" { 2.0 } else { 1.0 } * (simulated + 3.0 * deviation);
        assert!(simulated > 0.01 && (simulated - 3.0 * deviation..most).contains(&rate), "{name}: {rate}, {simulated}");
    }
    let [long_first, long_last] = ["1000x8", "8x1000"].map(|grid| code(&format!("hyp:q=1024,d=60,grid={grid}")));
    assert_eq!(predicted(&long_first, "stages", BOTH(0.003)), predicted(&long_last, "stages", BOTH(0.003)));
}

#[test]
fn any_code_on_any_channel_has_a_chance_that_is_no_worse_for_guessing() {
    let rng = &mut rng(1);
    for _ in 0..300 {
        let code = random_code(rng, 600);
        let [error_rate, erasure_rate] =
            [(); 2].map(|()| [0.0, 1e-200, 1e-30, 1e-4, 0.03, 0.5][rng.random_range(0..6)]);
        let channel = Channel::Symmetric { error_rate, erasure_rate };
        let [multistage, stages] = ["multistage", "stages"].map(|decoder| predicted(&code, decoder, channel));
        assert!(
            0.0 <= stages && stages <= multistage && multistage <= 1.0,
            "{code}, {channel}: {stages}, {multistage}"
        );
    }
    for ebn0 in [-100.0, 100.0] {
        let rate = predicted(&code("hyp:q=16,d=81"), "stages", Channel::Gaussian { ebn0 });
        assert!((rate - f64::from(ebn0 < 0.0)).abs() < 1e-9, "{ebn0}: {rate}");
    }
}

#[test]
fn what_has_no_calculation_is_refused() {
    let code = code("hyp:q=9,d=20");
    let refusal = |choice: DecoderChoice, channel| {
        predict(&*choice.build(&code).unwrap(), channel, &Progress::new()).unwrap_err().to_string()
    };
    let plain = DecoderChoice::new();
    assert!(refusal(plain.best_effort(true), ERRORS(0.1)).contains("best-effort"));
    assert!(refusal(plain.radius(3), ERRORS(0.1)).contains("full radius"));
    assert!(refusal(plain, Channel::Fixed { errors: 3, erasures: 0 }).contains("3 errors"));
    assert!(refusal(plain, GAUSSIAN(0.5)).contains("not made of bits"));
    assert!(refusal(plain, ERRORS(f64::NAN)).contains("expected rates"));

    let cancelled = Progress::new();
    cancelled.cancel();
    assert!(matches!(predict(&Multistage::new(&code).guessing(), ERRORS(0.1), &cancelled), Err(Error::Cancelled)));
}

#[cfg(feature = "plot")]
#[test]
fn a_predicted_line_ends_at_the_foot_of_the_plot() {
    let decoder = Multistage::new(&code("g709"));
    let predictions = [0.0, 1e-4, 1e-3, 1e-2].map(|noise| predict(&decoder, ERRORS(noise), &Progress::new()).unwrap());
    let svg = hypcode::plot::predicted_error_rates(&[], &predictions).unwrap();
    assert!(
        svg.contains("exact word rate") && svg.contains("1e-15") && !svg.contains("1e-16") && !svg.contains("Bars")
    );
}
