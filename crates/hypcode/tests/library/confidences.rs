//! Confidences beside erasures, and the causes of failure.

use hypcode::{BestEffort, Cause, Decoder, Error, Multistage, Progress, Received, Status, Supercode};

use crate::{plain, support::*};

#[test]
fn certainty_changes_nothing_at_any_radius_and_with_any_erasures() {
    let rng = &mut rng(1);
    for _ in 0..300 {
        let code = random_code(rng, 60);
        let (n, radius) = (code.length(), rng.random_range(0..=code.radius()));
        let (sent, errors) = (codeword(rng, &code), rng.random_range(0..=n.min(radius + 1)));
        let (word, erased) =
            (with_errors(rng, code.field(), &sent, errors), rng.random_range(0..=n.min(code.distance())));
        let (erasures, certain) = (choose(rng, n, erased), vec![1.0; n]);
        let received = Received::new(&word).with_erasures(&erasures);
        let make = || Multistage::with_radius(&code, radius).unwrap();
        for decoder in [&make() as &dyn Decoder, &BestEffort::new(Box::new(make()))] {
            assert_eq!(decoder.decode(received.with_confidences(&certain)), decoder.decode(received), "{code}");
        }
    }
    let decoder = Multistage::with_radius(&code("rs:q=7,k=1"), 1).unwrap();
    let received = Received::new(&[3, 3, 3, 5, 0, 0, 3]).with_erasures(&[4, 5]).with_confidences(&[1.0; 7]);
    assert_eq!(decoder.decode(received).unwrap().codeword(), Some(&[3; 7][..]));
}

#[test]
fn an_erasure_outweighs_its_confidence() {
    let received = Received::new(&[3, 3, 5, 5, 5, 5, 5]).with_erasures(&[2, 3, 4, 5]);
    let decoding = Multistage::new(&code("rs:q=7,k=1")).decode(received.with_confidences(&[0.9; 7])).unwrap();
    assert_eq!(decoding.codeword(), Some(&[3; 7][..]));
}

/// So many trials go through the sieve.
#[test]
fn many_levels_on_one_axis_agree_with_the_plain_decoder() {
    let (rng, full, mut outcomes) = (&mut rng(2), 1024, [0; 2]);
    for name in ["rs:q=32,k=8", "rs:q=27,k=4", "rs:q=257,k=9,grid=30"].repeat(40) {
        let code = if rng.random_bool(0.3) { code(name).dual().unwrap() } else { code(name) };
        let (sent, errors) = (codeword(rng, &code), rng.random_range(code.radius()..code.distance()));
        let word = with_errors(rng, code.field(), &sent, errors);
        let weight = |at: usize| match word[at] == sent[at] {
            true => rng.random_range(900..=full),
            false => rng.random_range(0..500),
        };
        let weights: Vec<u64> = (0..word.len()).map(weight).collect();
        let confidences: Vec<f64> = weights.iter().map(|&weight| weight as f64 / full as f64).collect();
        let decoding = Multistage::new(&code).decode(Received::new(&word).with_confidences(&confidences)).unwrap();
        let expected = plain::decode(&code, &word, &weights, full);
        assert_eq!(decoding.codeword(), expected.as_deref(), "{code}");
        outcomes[usize::from(expected.is_some())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn a_long_word_with_distinct_confidences_ends_and_can_be_cancelled() {
    for code in ["rs:q=4096,k=2048", "Hyp_32(257,2)"].map(code) {
        let word = symbols(&mut rng(3), code.field(), code.length());
        let confidences: Vec<f64> = (0..word.len()).map(|at| 1.0 - at as f64 * 1e-5).collect();
        let (received, decoder) = (Received::new(&word).with_confidences(&confidences), Multistage::new(&code));
        assert!(matches!(decoder.decode(received).unwrap().cause, Some(Cause::TooCostly { .. })));
        let cancelled = Progress::new();
        cancelled.cancel();
        assert_eq!(decoder.decode_with_progress(received, &cancelled), Err(Error::Cancelled));
    }
}

#[test]
fn a_failure_names_its_cause() {
    let (decoder, word) = (Multistage::new(&code("rs:q=5,k=2")), Received::new(&[0, 0, 1, 1, 3]));
    for (received, cause) in [
        (word, None),
        (word.with_erasures(&[4]), None),
        (word.with_erasures(&[0, 4]), Some("errors-and-erasures")),
        (word.with_erasures(&[0, 1, 2, 3]), Some("too-many-erasures")),
        (word.with_confidences(&[0.0, 0.0, 0.0, 0.0, 0.5]), Some("too-many-erasures")),
        (word.with_confidences(&[0.1; 5]), Some("too-little-confidence")),
        (word.with_confidences(&[0.9; 5]), Some("too-costly")),
    ] {
        let decoding = decoder.decode(received).unwrap();
        assert_eq!((decoding.status, decoding.cause.map(Cause::kind)), (Status::Failed, cause));
    }
}

#[test]
fn a_supercode_passes_on_erasures_and_the_distance_that_limits_them() {
    let decoder = Supercode::new(&code("rs:q=7,k=1"), Box::new(Multistage::new(&code("rs:q=7,k=3")))).unwrap();
    let decode = |erasures| decoder.decode(Received::new(&[0, 0, 0, 0, 2, 2, 2]).with_erasures(erasures)).unwrap();
    assert_eq!(decode(&[0, 1, 2, 3]).codeword(), Some(&[2; 7][..]));
    assert!(matches!(decode(&[0, 1, 2, 3, 4]).cause, Some(Cause::TooManyErasures { distance: 5, .. })));
}
