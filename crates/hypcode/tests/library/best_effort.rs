//! Decoding past the radius.

use hypcode::{Code, Decoder, DecoderChoice, Error, Multistage, Progress, Received, Status};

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
        ("hyp:q=257,d=100,grid=30x40", 70),
    ] {
        assert!(successes(name, errors, 0, 10) >= 9, "{name}");
    }
}

#[test]
fn erasures_far_past_the_distance() {
    for (name, errors, erasures) in
        [("Hyp_32(257,2)", 0, 380), ("Hyp_32(257,2)", 50, 250), ("Hyp_16(257,3)", 0, 600), ("Hyp_256(513,2)", 0, 800)]
    {
        assert!(successes(name, errors, erasures, 5) == 5, "{name}, {errors}, {erasures}");
    }
}

/// Whether stages along the first axis determine the erased symbols: at stage b, the lines with more than b
/// erasures must be erasures that the slice can fill.
fn stages_determine(exponents: &[Vec<usize>], sides: &[usize], erased: &[bool]) -> bool {
    let Some((&side, rest)) = sides.split_first() else { return !erased[0] || exponents.is_empty() };
    let lines = erased.len() / side;
    (0..side).all(|stage| {
        let slice: Vec<_> = exponents.iter().filter(|a| a[0] == side - 1 - stage).map(|a| a[1..].to_vec()).collect();
        let unknown: Vec<bool> = (0..lines)
            .map(|line| erased[line..].iter().step_by(lines).filter(|&&erased| erased).count() > stage)
            .collect();
        stages_determine(&slice, rest, &unknown)
    })
}

#[test]
fn erasures_are_filled_whenever_the_stages_determine_them() {
    let mut past_the_distance = 0;
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let code = random_code(rng, 300);
        let (sent, count) =
            (codeword(rng, &code), rng.random_range(code.distance() - 1..=code.length() - code.dimension()));
        let erasures = choose(rng, code.length(), count);
        let erased: Vec<bool> = (0..code.length()).map(|at| erasures.contains(&at)).collect();
        if stages_determine(&code.exponents().collect::<Vec<_>>(), code.grid().sides(), &erased) {
            let word = damaged(rng, code.field(), &sent, &erasures);
            let decoding = best_effort(&code).decode(Received::new(&word).with_erasures(&erasures)).unwrap();
            assert_eq!(decoding.codeword(), Some(&sent[..]), "seed {seed}");
            past_the_distance += usize::from(count >= code.distance());
        }
    }
    assert!(past_the_distance > 50, "{past_the_distance}");
}

#[test]
fn erasures_that_hide_a_codeword_fail() {
    let (rng, code) = (&mut rng(2), code("Hyp_16(81,2)"));
    let (sent, erasures) = (codeword(rng, &code), support(&lightest_codeword(rng, &code)));
    assert_eq!(
        best_effort(&code).decode(Received::new(&sent).with_erasures(&erasures)).unwrap().status,
        Status::Failed
    );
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
            assert_eq!(guess, sure, "seed {seed}");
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
