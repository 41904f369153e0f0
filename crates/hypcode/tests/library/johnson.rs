//! The Johnson decoder against exhaustive search and against rm-outer, and on words made to be hard.

use hypcode::{
    Code, CosetSearch, Decoder, DecoderChoice, Error, Field, Grid, Johnson, Method, Progress, Received, Status, Work,
};

use crate::{
    structured::{KINDS, Kind, word},
    support::*,
};

fn codewords_of(decoder: &dyn Decoder, received: Received) -> Vec<Vec<u16>> {
    let decoding = decoder.decode(received).unwrap();
    assert_ne!(
        decoding.status,
        Status::Incomplete,
        "{} at {}: {received:?}",
        decoder.code().to_json(),
        decoder.radius()
    );
    decoding.candidates.into_iter().map(|candidate| candidate.codeword).collect()
}

/// The codewords within the radius, in the order of a list.
fn search(codewords: &[Vec<u16>], received: Received, radius: usize) -> Vec<Vec<u16>> {
    within_radius(codewords, received, radius).into_iter().map(|(_, codeword)| codeword.clone()).collect()
}

/// The largest integer below n − √(nκ), from its definition.
fn johnson_radius(n: usize, agreements: usize) -> Option<usize> {
    (0..n).rfind(|radius| (n - radius).pow(2) > n * agreements)
}

/// Small enough to search: in 1 to 4 variables, on any points, perhaps a dual, and perhaps no downset.
fn tiny_code(rng: &mut Rng) -> Code {
    loop {
        let mut code = random_code(rng, 70);
        if rng.random_bool(0.1) && code.dimension() > 1 {
            code = Code::from_exponents(code.grid(), code.exponents().skip(1)).unwrap();
        }
        if (2.0..20_000.0).contains(&(code.field().order() as f64).powi(code.closure().dimension() as i32))
            && code.length() > 3
        {
            return code;
        }
    }
}

#[test]
fn lists_equal_exhaustive_search_at_the_bound_and_past_it() {
    let (mut long_lists, mut variables) = (0, [0; 5]);
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let code = tiny_code(rng);
        let (codewords, n) = (all_codewords(&code), code.length());
        variables[code.grid().variables()] += 1;
        for past in [0, 0, 1, 3] {
            let erased = if rng.random_bool(0.6) { 0 } else { rng.random_range(0..code.distance()) };
            let radius = johnson_radius(n - erased, n - code.distance()).unwrap() + past;
            let kind = KINDS[rng.random_range(0..KINDS.len())];
            let (word, erasures) = (word(rng, &code.closure(), kind, radius.min(n)).0, choose(rng, n, erased));
            let received = Received::new(&word).with_erasures(&erasures);
            let decoder = Johnson::new(&code, (past > 0).then_some(radius));
            let expected = search(&codewords, received, radius);
            assert_eq!(codewords_of(&decoder, received), expected, "seed {seed}");
            long_lists += usize::from(expected.len() > 2);
        }
    }
    assert!(long_lists > 200 && variables[1..].iter().all(|&count| count > 20), "{long_lists}, {variables:?}");
}

#[test]
fn every_downset_of_small_grids_at_every_radius() {
    let rng = &mut rng(1);
    for (q, sides) in [(2, &[2, 2, 2][..]), (3, &[3, 2]), (4, &[2, 3]), (3, &[2, 1, 3])] {
        for code in all_downsets(&Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap()) {
            let (codewords, n) = (all_codewords(&code), code.length());
            for radius in 0..=n + 1 {
                let (word, erased) = (symbols(rng, code.field(), n), rng.random_range(0..=n) * (radius % 2));
                let erasures = choose(rng, n, erased);
                let received = Received::new(&word).with_erasures(&erasures);
                assert_eq!(
                    codewords_of(&Johnson::new(&code, Some(radius)), received),
                    search(&codewords, received, radius)
                );
            }
        }
    }
}

#[test]
fn lists_equal_those_of_rm_outer_on_reed_muller_codes() {
    let (rng, mut lists) = (&mut rng(2), 0);
    for code in
        ["RM_2(1,6)", "RM_3(1,3)", "RM_4(2,3)", "RM_8(4,2)", "RM_11(6,2)", "RM_16(9,2)", "RS_64(20)", "RS_81(50)"]
            .map(code)
    {
        let affordable = |radius| {
            DecoderChoice::new().method(Method::RmOuter).radius(radius).budget(Work::operations(6e7)).build(&code).ok()
        };
        let theirs = (0..=Johnson::new(&code, None).radius()).rev().find_map(affordable).unwrap();
        assert!(theirs.radius() > code.radius(), "{code}");
        let ours = Johnson::new(&code, Some(theirs.radius()));
        for kind in KINDS {
            let word = word(rng, &code, kind, theirs.radius()).0;
            let expected = codewords_of(&*theirs, Received::new(&word));
            assert_eq!(codewords_of(&ours, Received::new(&word)), expected, "{code}, {kind:?}");
            lists += usize::from(expected.len() > 1);
        }
    }
    assert!(lists > 20, "{lists}");
}

#[test]
fn hard_words_of_the_papers_codes_have_whole_lists() {
    let (rng, mut lists) = (&mut rng(3), 0);
    for (q, d) in [(32, 257), (32, 225), (32, 193), (32, 150), (32, 65), (32, 15), (9, 9), (11, 32), (16, 81)] {
        let code = Code::hyperbolic(q, d, 2).unwrap();
        let decoder = Johnson::new(&code, None);
        for kind in KINDS.repeat(4) {
            let (word, planted) = word(rng, &code, kind, decoder.radius());
            let list = codewords_of(&decoder, Received::new(&word));
            assert!(
                search(&planted, Received::new(&word), decoder.radius()).iter().all(|near| list.contains(near)),
                "{code}, {kind:?}"
            );
            assert!(
                list.iter()
                    .all(|found| code.contains(found).unwrap() && differences(found, &word).len() <= decoder.radius())
            );
            lists += usize::from(list.len() > 1);
        }
    }
    assert!(lists > 30, "{lists}");
}

#[test]
fn the_proof_closes_at_the_papers_largest_radius() {
    let (rng, code) = (&mut rng(4), code("Hyp_32(257,2)"));
    for _ in 0..5 {
        let (word, planted) = word(rng, &code, Kind::Random, 155);
        assert_eq!(codewords_of(&Johnson::new(&code, Some(155)), Received::new(&word)), planted);
    }
}

#[test]
fn a_list_is_whole_as_far_as_it_says_whatever_the_budget() {
    let (mut incomplete, mut past_half) = (0, 0);
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let code = tiny_code(rng);
        let radius = (Johnson::new(&code, None).radius() + 4).min(code.length());
        let (word, codewords) = (
            word(rng, &code.closure(), Kind::Between(3, crate::structured::Cut::Random), radius).0,
            all_codewords(&code),
        );
        for budget in [1.0, 1e5, 1e6, 3e6, 1e7] {
            let decoder = Johnson::new(&code, Some(radius)).with_budget(Work::operations(budget));
            let decoding = decoder.decode(Received::new(&word)).unwrap();
            let complete_to = decoding.complete_to.unwrap();
            assert_eq!(decoding.status == Status::Incomplete, complete_to < radius);
            let found: Vec<_> = decoding.candidates.into_iter().map(|candidate| candidate.codeword).collect();
            assert_eq!(search(&found, Received::new(&word), radius), found);
            assert_eq!(
                search(&found, Received::new(&word), complete_to),
                search(&codewords, Received::new(&word), complete_to),
                "seed {seed}"
            );
            incomplete += usize::from(complete_to < radius);
            past_half += usize::from((code.radius() + 1..radius).contains(&complete_to));
        }
    }
    assert!(incomplete > 150 && past_half > 30, "{incomplete}, {past_half}");
}

#[test]
fn a_list_that_is_too_long_is_still_whole_as_far_as_it_fits() {
    let (rng, code) = (&mut rng(8), code("hyp:q=5,d=9"));
    let word = word(rng, &code, Kind::Random, 3).0;
    let decoding =
        Johnson::new(&code, Some(25)).with_budget(Work::operations(3e10)).decode(Received::new(&word)).unwrap();
    assert!(decoding.status == Status::Incomplete && decoding.complete_to >= Some(9), "{:?}", decoding.complete_to);
}

#[test]
fn the_kernel_changes_nothing_even_where_the_budget_runs_out() {
    let (rng, code) = (&mut rng(5), code("Hyp_16(81,2)"));
    let word = word(rng, &code, Kind::Random, 60).0;
    let decode = |code: &Code| {
        Johnson::new(code, Some(90)).with_budget(Work::operations(1e8)).decode(Received::new(&word)).unwrap()
    };
    let first = decode(&code);
    assert_eq!(first.status, Status::Incomplete);
    assert!(on_every_kernel(&code).iter().all(|code| decode(code) == first));
}

#[test]
fn a_search_shows_its_progress_and_can_be_cancelled_inside_a_word() {
    let code = code("Hyp_32(257,2)");
    let (word, progress) = (symbols(&mut rng(6), code.field(), 1024), Progress::new());
    let decoder = Johnson::new(&code, Some(400)).with_budget(Work::operations(1e15));
    std::thread::scope(|threads| {
        let search = threads.spawn(|| decoder.decode_with_progress(Received::new(&word), &progress));
        while progress.done() < 10_000_000 && !search.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert_eq!(search.join().unwrap(), Err(Error::Cancelled));
    });
}

#[test]
fn erasures_shrink_the_radius_and_confidences_are_refused() {
    let decoder = Johnson::new(&code("rs:q=7,k=2"), None);
    let decode = |erasures| decoder.decode(Received::new(&[0, 0, 1, 3, 6, 3, 1]).with_erasures(erasures)).unwrap();
    let shrunk = decode(&[0, 1, 2]);
    assert_eq!((decoder.radius(), shrunk.radius), (4, Some(1)));
    assert_eq!(shrunk.cause.unwrap().to_string(), "no codeword is within the radius of 1 that the erasures leave");
    assert_eq!(decode(&[0, 1, 2, 3, 4, 5]).cause.unwrap().kind(), "too-many-erasures");
    assert!(decoder.decode(Received::new(&[0; 7]).with_confidences(&[1.0; 7])).is_err());
}

#[test]
fn a_coset_search_over_an_incomplete_list_is_incomplete() {
    let base = Johnson::new(&code("rs:q=7,k=1"), Some(5)).with_budget(Work::operations(1.0));
    let decoding =
        CosetSearch::new(&code("rs:q=7,k=2"), Box::new(base)).unwrap().decode(Received::new(&[0, 0, 0, 0, 1, 1, 1]));
    assert!(decoding.is_ok_and(
        |found| (found.status, found.complete_to) == (Status::Incomplete, Some(3)) && !found.candidates.is_empty()
    ));
}

#[test]
fn a_radius_alone_reaches_the_bound_on_every_code() {
    for code in ["Hyp_32(257,2)", "Hyp_16(1000,3)", "hyp:q=257,d=60,grid=9x20", "RM_2(2,7)", "RS_32(7)"].map(code) {
        let radius = Johnson::new(&code, None).radius();
        let (word, planted) = word(&mut rng(7), &code, Kind::Random, radius);
        let decoder = DecoderChoice::new().radius(radius).build(&code).unwrap();
        assert!(codewords_of(&*decoder, Received::new(&word)).contains(&planted[0]), "{code}");
    }
}
