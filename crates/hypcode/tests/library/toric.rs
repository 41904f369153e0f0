//! Codes on the units, which are decoded in the best variables.

use hypcode::{Code, Decoder, DecoderChoice, Field, Grid, Johnson, Multistage, Progress, Received, Status, Work};

use crate::support::*;

#[test]
fn a_shifted_or_spread_run_of_exponents_is_a_reed_solomon_code() {
    let field = Field::new(16).unwrap();
    for exponents in [[10, 11, 12, 13, 14], [-2, -1, 0, 1, 2], [3, 10, 17, 24, 31]] {
        let code = Code::toric(&field, 1, exponents.map(|a| [a])).unwrap();
        assert_eq!((code.distance(), code.radius(), Johnson::new(&code, None).radius()), (11, 5, 7));
        let sent = codeword(&mut rng(1), &code);
        let word = with_errors(&mut rng(2), &field, &sent, 5);
        assert_eq!(Multistage::new(&code).decode(Received::new(&word)).unwrap().codeword(), Some(&sent[..]));
    }
}

#[test]
fn a_downset_in_any_variables_keeps_its_distance() {
    let rng = &mut rng(3);
    for (q, m, d) in [(5, 2, 6), (7, 2, 12), (8, 2, 20), (9, 2, 30), (16, 2, 100), (32, 2, 700), (4, 3, 12), (5, 3, 30)]
    {
        let downset = code(&format!("hyp:q={q},d={d},m={m},grid=units"));
        for _ in 0..5 {
            let mut exponents =
                Vec::from_iter(downset.exponents().map(|a| Vec::from_iter(a.into_iter().map(|a| a as i64))));
            // Shears and shifts, which are invertible.
            for step in 0..6 {
                let factor = rng.random_range(-3..=3);
                let shift = rng.random_range(-9..9);
                exponents.iter_mut().for_each(|a| a[step % m] += factor * a[(step + 1) % m] + shift);
            }
            let code = Code::toric(downset.field(), m, exponents).unwrap();
            assert_eq!(
                (code.dimension(), code.distance()),
                (downset.dimension(), downset.distance()),
                "{}",
                code.to_json()
            );
            let sent = codeword(rng, &code);
            let word = with_errors(rng, code.field(), &sent, code.radius());
            assert_eq!(Multistage::new(&code).decode(Received::new(&word)).unwrap().codeword(), Some(&sent[..]));
        }
    }
}

#[test]
fn a_radius_reaches_half_the_true_distance_and_further() {
    let rng = &mut rng(4);
    for _ in 0..150 {
        let (q, m) = [(3, 3), (4, 2), (5, 2), (7, 2), (8, 1), (11, 1), (13, 1)][rng.random_range(0..7)];
        let count = rng.random_range(1..=4);
        let exponents = Vec::from_iter((0..count).map(|_| Vec::from_iter((0..m).map(|_| rng.random_range(-9..9)))));
        let code = Code::toric(&Field::new(q).unwrap(), m, exponents).unwrap();
        if code.is_downset() {
            continue;
        }
        let codewords = all_codewords(&code);
        let distance = least_weight(&codewords);
        assert!(code.distance() <= distance, "{}", code.to_json());
        assert_eq!(code.minimum_distance(Work::operations(1e9), &Progress::new()).unwrap(), distance);
        for radius in [code.radius(), (distance - 1) / 2, distance / 2 + 1] {
            let decoder = DecoderChoice::new().radius(radius).build(&code).unwrap();
            // Half way to the nearest other codeword is the worst case.
            let lightest = codewords.iter().find(|word| support(word).len() == distance).unwrap();
            let word = towards(
                code.field(),
                &codeword(rng, &code),
                lightest,
                &some_of(rng, &support(lightest), radius.min(distance)),
            );
            let decoding = decoder.decode(Received::new(&word)).unwrap();
            let found = Vec::from_iter(decoding.candidates.iter().map(|found| (found.errors.len(), &found.codeword)));
            assert_eq!(
                (decoding.status, found),
                (Status::Decoded, within_radius(&codewords, Received::new(&word), radius))
            );
        }
    }
}

#[test]
fn a_code_file_takes_any_integers_on_the_units() {
    let read = |text: &str| Code::from_json(text).map_err(|error| error.to_string());
    let code = read(r#"{"q": 3, "points": "units", "exponents": [[1, 0], [3, 4.0], [-1, -2]]}"#).unwrap();
    assert_eq!(code, Code::from_exponents(&Grid::units(code.field(), 2).unwrap(), [[1, 0]]).unwrap());
    assert_eq!((code.length(), code.dimension(), code.distance()), (4, 1, 4));
    assert_eq!(read(&code.to_json()).unwrap(), code);
    let refusals = [
        (r#"{"q": 3, "exponents": [[-1, 0]]}"#, r#""points": "units" may be negative"#),
        (r#"{"q": 3, "points": "torus", "exponents": [[1]]}"#, r#"or "units""#),
        (r#"{"q": 3, "points": "units", "exponents": [[1], [1, 2]]}"#, "one for each axis"),
        (r#"{"q": 3, "points": "units", "exponents": []}"#, "a list for each axis"),
    ];
    for (text, reason) in refusals {
        assert!(read(text).unwrap_err().contains(reason), "{:?}", read(text));
    }
}
