//! Decoding past the radius.

use hypcode::{
    Cause, Code, Decoder, DecoderChoice, Error, Method, Multistage, Progress, Received, Status, decode_batch,
};

use crate::support::*;

fn best_effort(code: &Code) -> Box<dyn Decoder> {
    DecoderChoice::new().best_effort(true).build(code).unwrap()
}

/// How many of `trials` words with random errors and erasures come back as sent.
fn successes(name: &str, errors: usize, erasures: usize, trials: usize) -> usize {
    let (rng, code) = (&mut rng(1), code(name));
    let decoder = best_effort(&code);
    let mut trial = || {
        let (sent, positions) = (codeword(rng, &code), choose(rng, code.length(), errors + erasures));
        let word = damaged(rng, code.field(), &sent, &positions);
        let decoding = decoder.decode(Received::new(&word).with_erasures(&positions[..erasures])).unwrap();
        assert_ne!(decoding.status, Status::Decoded);
        decoding.codeword() == Some(&sent[..])
    };
    (0..trials).filter(|_| trial()).count()
}

#[test]
fn random_errors_far_past_the_radius() {
    assert!(successes("Hyp_32(257,2)", 200, 0, 100) >= 99);
    assert!(successes("Hyp_32(257,2)", 220, 0, 50) >= 45);
    for (name, errors) in [
        ("Hyp_27(180,2)", 130),
        ("Hyp_16(257,3)", 250),
        ("Hyp_256(513,2)", 330),
        ("RM_2(2,7)", 17),
        ("RS_32(20)", 6),
        ("rs:q=256,k=32,grid=255", 130),
        ("RM_2(1,7)", 40),
        ("hyp:q=257,d=100,grid=30x40", 70),
    ] {
        assert!(successes(name, errors, 0, 10) >= 9, "{name}");
    }
}

#[test]
fn erasures_far_past_the_distance() {
    for (name, errors, erasures) in
        [("Hyp_32(257,2)", 0, 550), ("Hyp_32(257,2)", 50, 250), ("Hyp_16(257,3)", 0, 1000), ("Hyp_256(513,2)", 0, 1400)]
    {
        assert!(successes(name, errors, erasures, 5) == 5, "{name}, {errors}, {erasures}");
    }
}

/// The rank of some columns of a generator matrix.
fn rank_of_columns(code: &Code, columns: &[usize]) -> usize {
    let pick = |row: &Vec<u16>| columns.iter().map(|&column| row[column]).collect();
    rank(code.field(), &Vec::from_iter(code.generator_matrix().unwrap().iter().map(pick)))
}

#[test]
fn erasures_are_filled_exactly_when_they_determine_the_codeword() {
    let (mut filled, mut open) = (0, 0);
    for seed in 0..500 {
        let rng = &mut rng(seed);
        let mut code = random_code(rng, 200);
        if seed % 5 == 0 {
            code = Code::from_exponents(code.grid(), code.exponents().skip(1)).unwrap();
        }
        let (n, k) = (code.length(), code.dimension());
        let (sent, count) =
            (codeword(rng, &code), rng.random_range((code.distance() - 1).min(n - k)..=n.min(n - k + 2)));
        let positions = choose(rng, n, n);
        let (erasures, known) = positions.split_at(count);
        let word = damaged(rng, code.field(), &sent, erasures);
        let decoding = best_effort(&code).decode(Received::new(&word).with_erasures(erasures)).unwrap();
        match k - rank_of_columns(&code, known) {
            0 => {
                assert_eq!(decoding.codeword(), Some(&sent[..]), "seed {seed}");
                filled += usize::from(count >= code.distance());
            }
            free => {
                assert_eq!(decoding.status, Status::Failed, "seed {seed}");
                assert!(
                    matches!(decoding.cause, Some(Cause::SeveralCodewords { dimension, .. }) if dimension == free),
                    "seed {seed}"
                );
                open += 1;
            }
        }
    }
    assert!(filled > 50 && open > 50, "{filled}, {open}");
}

#[test]
fn in_two_variables_the_lines_alone_fill_all_that_is_determined() {
    let mut filled = 0;
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let code = code(["Hyp_8(12,2)", "Hyp_7(9,2)", "Hyp_9(20,2)", "rm:q=5,s=4,m=2"][seed as usize % 4]);
        let (n, k) = (code.length(), code.dimension());
        let (sent, positions) = (codeword(rng, &code), choose(rng, n, n));
        let (erasures, known) = positions.split_at(n - k - seed as usize / 4 % 5);
        let word = Vec::from_iter(damaged(rng, code.field(), &sent, erasures).into_iter().map(|symbol| symbol as u8));
        let found = hypcode::unstable::fill_by_lines(&code, &word, erasures, 1e9).unwrap();
        assert_eq!(found, (rank_of_columns(&code, known) == k).then_some(sent), "seed {seed}");
        filled += usize::from(found.is_some());
    }
    assert!((100..380).contains(&filled), "{filled}");
}

#[test]
fn erasures_that_hide_a_codeword_fail() {
    let (rng, code) = (&mut rng(2), code("Hyp_16(81,2)"));
    let (sent, erasures) = (codeword(rng, &code), support(&lightest_codeword(rng, &code)));
    let decoding = best_effort(&code).decode(Received::new(&sent).with_erasures(&erasures)).unwrap();
    assert_eq!((decoding.status, decoding.cause.unwrap().kind()), (Status::Failed, "several-codewords"));
}

#[test]
fn a_guess_is_the_nearest_codeword_in_a_small_code() {
    for (seed, name) in
        (0..).zip(["RM_2(1,6)", "RM_2(2,4)", "Hyp_4(8,2)", "RS_8(2)", "RM_3(1,3)", "Hyp_5(16,2)", "RS_13(2)"])
    {
        let (rng, code) = (&mut rng(seed), code(name));
        let (decoder, codewords) = (best_effort(&code), all_codewords(&code));
        for _ in 0..25 {
            let errors = rng.random_range(code.radius() + 1..=code.distance() * 3 / 4);
            let word = with_errors(rng, code.field(), &codewords[1], errors);
            let nearest = within_radius(&codewords, Received::new(&word), errors)[0].0;
            assert_eq!(decoder.decode(Received::new(&word)).unwrap().candidates[0].errors.len(), nearest, "{name}");
        }
    }
}

/// Between two codewords, the stages may go to the further one.
#[test]
fn no_codeword_within_the_johnson_radius_is_passed_over() {
    let (rng, code) = (&mut rng(6), code("Hyp_16(100,2)"));
    let (decoder, radius) = (best_effort(&code), hypcode::Johnson::new(&code, None).radius());
    for _ in 0..30 {
        let (sent, light) = (codeword(rng, &code), lightest_codeword(rng, &code));
        let shared = rng.random_range(code.distance() / 2 - 10..=code.distance() / 2);
        let moved = some_of(rng, &support(&light), shared);
        let word = with_errors(rng, code.field(), &towards(code.field(), &sent, &light, &moved), radius - shared);
        let found = decoder.decode(Received::new(&word)).unwrap();
        assert!(found.candidates[0].errors.len() <= differences(&word, &sent).len());
    }
}

#[test]
fn confidences_carry_it_further() {
    let (rng, code) = (&mut rng(3), code("Hyp_32(257,2)"));
    let (decoder, sent, doubtful) = (best_effort(&code), codeword(rng, &code), choose(rng, 1024, 380));
    let word = damaged(rng, code.field(), &sent, &doubtful[..320]);
    let confidences: Vec<f64> = (0..1024).map(|at| if doubtful.contains(&at) { 0.2 } else { 0.95 }).collect();
    assert_eq!(decoder.decode(Received::new(&word)).unwrap().status, Status::Failed);
    assert_eq!(
        decoder.decode(Received::new(&word).with_confidences(&confidences)).unwrap().codeword(),
        Some(&sent[..])
    );
}

#[test]
fn inside_the_radius_nothing_changes_and_outside_a_guess_is_a_codeword() {
    let mut guesses = 0;
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let mut code = random_code(rng, 150);
        if seed % 5 == 0 {
            code = Code::from_exponents(code.grid(), code.exponents().skip(1)).unwrap();
        }
        let (sent, n) = (codeword(rng, &code), code.length());
        let (errors, erased) = (rng.random_range(0..=code.distance().min(n)), rng.random_range(0..=n / 8));
        let (word, erasures) = (with_errors(rng, code.field(), &sent, errors), choose(rng, n, erased));
        let received = Received::new(&word).with_erasures(&erasures);
        let (sure, guess) =
            (Multistage::new(&code).decode(received).unwrap(), best_effort(&code).decode(received).unwrap());
        if guess.status == Status::Guessed {
            assert!(sure.status == Status::Failed && code.contains(guess.codeword().unwrap()).unwrap(), "seed {seed}");
            guesses += 1;
        } else {
            assert_eq!((guess.status, guess.candidates), (sure.status, sure.candidates), "seed {seed}");
        }
    }
    assert!(guesses > 20, "{guesses}");
}

#[test]
fn a_corrector_guesses_in_place() {
    let (rng, code) = (&mut rng(4), code("Hyp_32(257,2)"));
    let (mut corrector, sent) = (Multistage::new(&code).corrector(), codeword(rng, &code));
    let rows: Vec<usize> = (0..9 * 32 - 8).collect();
    for (errors, erasures, outcome) in
        [(129, &[][..], Some(129)), (170, &[], Some(170)), (0, &rows, Some(0)), (400, &[], None)]
    {
        let received = with_errors(rng, code.field(), &sent, errors);
        let received = damaged(rng, code.field(), &received, erasures);
        let mut word = received.clone();
        assert_eq!(corrector.guess(&mut word, erasures).unwrap(), outcome);
        assert_eq!(&word, if outcome.is_some() { &sent } else { &received });
    }
}

#[test]
fn the_decoder_stages_is_the_corrector_s_guess() {
    // The words of the second code are decoded together, a word in each lane.
    for (name, radius, most) in [("Hyp_32(257,2)", 129, 300), ("dvb", 4, 12)] {
        let (rng, code) = (&mut rng(6), code(name));
        let decoder = DecoderChoice::new().radius(radius).named("stages").unwrap().build(&code).unwrap();
        assert!(decoder.name() == "stages" && decoder.guesses());
        let sent = codeword(rng, &code);
        let words: Vec<_> = (0..64).map(|index| with_errors(rng, code.field(), &sent, index * most / 64)).collect();
        let mut all = words.concat();
        let outcomes = decode_batch(&*decoder, &mut all, None, None, &Progress::new()).unwrap();
        let mut corrector = Multistage::new(&code).corrector();
        for ((received, in_batch), outcome) in words.iter().zip(all.chunks(code.length())).zip(&outcomes) {
            let mut word = received.clone();
            let errors = corrector.guess(&mut word, &[]).unwrap();
            let status = match errors {
                Some(errors) if errors <= radius => Status::Decoded,
                Some(_) => Status::Guessed,
                None => Status::Failed,
            };
            let alone = decoder.decode(Received::new(received)).unwrap();
            assert_eq!((alone.status, alone.codeword()), (status, errors.map(|_| &word[..])));
            assert_eq!((outcome.status, outcome.is_codeword, in_batch), (status, errors.is_some(), &word[..]));
            assert_eq!(outcome.errors.len(), errors.unwrap_or(0));
        }
        for status in [Status::Decoded, Status::Guessed, Status::Failed] {
            assert!(outcomes.iter().any(|outcome| outcome.status == status), "{name}: {status}");
        }
    }
}

#[test]
fn the_stages_guess_far_past_the_radius_where_the_checks_suit_the_noise() {
    // The checks at each pair of stages, for 2% of errors. The first slices are zero, and the next are mostly erased.
    let pairs = [256, 256, 256, 256, 248, 219, 179, 137, 99, 69, 48, 34, 24, 18, 13, 10, 8, 7, 6, 5, 4, 4, 3, 3];
    let checks = |stage: usize| pairs.get(stage.div_ceil(2)).copied().unwrap_or(0);
    let exponents = (0..256).flat_map(|stage| (0..256 - checks(stage)).map(move |j| [255 - stage, j]));
    let code = Code::from_exponents(code("Hyp_256(2,2)").grid(), exponents).unwrap();
    for code in on_every_kernel(&code) {
        let (rng, mut corrector) = (&mut rng(7), Multistage::new(&code).corrector());
        let sent = codeword(rng, &code);
        for errors in [1310, 700, 1310] {
            let mut word = with_errors(rng, code.field(), &sent, errors);
            assert_eq!(corrector.guess(&mut word, &[]), Ok(Some(errors)));
            assert!(word == sent);
        }
    }
}

#[test]
fn stages_beside_other_settings() {
    let (code, stages) = (code("Hyp_4(4,2)"), DecoderChoice::new().stages(true));
    assert_eq!(DecoderChoice::new().named("stages+best-effort"), Ok(stages.best_effort(true)));
    assert!(stages.best_effort(true).build(&code).unwrap().takes_confidences());
    assert!(stages.build(&code).unwrap().decode(Received::new(&[0; 16]).with_confidences(&[1.0; 16])).is_err());
    for refused in [stages.radius(2), stages.method(Method::Johnson), stages.soft(true)] {
        assert!(matches!(refused.build(&code), Err(Error::Unsupported { .. })));
    }
}

#[test]
fn hopeless_long_words_end() {
    for (name, errors) in [("RS_4096(3071)", 600), ("Hyp_256(513,2)", 2000), ("RM_2(5,12)", 1500)] {
        assert_eq!(successes(name, errors, 0, 1), 0, "{name}");
    }
}

#[test]
fn guessing_stops_when_it_is_cancelled() {
    let (code, progress) = (code("Hyp_32(257,2)"), Progress::new());
    let word = symbols(&mut rng(5), code.field(), code.length());
    progress.cancel();
    assert_eq!(best_effort(&code).decode_with_progress(Received::new(&word), &progress), Err(Error::Cancelled));
}
