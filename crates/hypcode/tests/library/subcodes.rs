//! Subfield subcodes, shortening and puncturing, against the enumeration of their parents.

use std::collections::BTreeSet;

use hypcode::{
    BatchDecoder, BestEffort, Cause, Channel, Code, Comparison, Decoder, DecoderChoice, Encoder, Encoding, Error,
    Family, Field, Grid, Method, Multistage, Progress, Received, Roots, Simulation, SoftDecoder, SoftWord, Status,
    Work, predict,
};

use crate::support::*;

/// A subcode, and its codewords by definition.
struct Tiny {
    code: Code,
    codewords: Vec<Vec<u16>>,
}

/// The symbol of GF(r) that an element is, on Conway polynomials.
fn in_subfield(large: &Field, small: &Field, element: u16) -> Option<u16> {
    let index = (large.order() - 1) / (small.order() - 1);
    let Some(log) = large.log(element) else { return Some(0) };
    log.is_multiple_of(index).then(|| small.pow(small.generator(), log / index))
}

/// A code of few enough codewords to go through, on points with cosets or without.
fn tiny_parent(rng: &mut Rng) -> Code {
    loop {
        let q = [2, 3, 4, 4, 4, 8, 9, 9, 16, 16, 25][rng.random_range(0..11)];
        let field = Field::new(q).unwrap();
        let m = rng.random_range(1..=if q <= 4 { 3 } else { 2 });
        let grid = match rng.random_range(0..5) {
            0 => Grid::whole(&field, m).unwrap(),
            1 => Grid::units(&field, m).unwrap(),
            2 if q > 2 => {
                let n = rng.random_range(2..q);
                let roots = Roots::new(rng.random_range(0..3));
                let code = Code::cyclic(&field, n, rng.random_range(1..=n.min(16 / q.ilog2() as usize - 1)), roots);
                return code.unwrap();
            }
            _ => {
                let sides = Vec::from_iter((0..m).map(|_| rng.random_range(1..=q.min(6))));
                let grid = scattered(rng, &field, &sides);
                if rng.random_bool(0.3) { with_random_multipliers(rng, &grid) } else { grid }
            }
        };
        let all = tuples(grid.sides());
        let code = match rng.random_bool(0.6) {
            true => Code::new(&grid, Family::Hyperbolic { d: rng.random_range(1..=grid.length()) }),
            false => {
                let count = rng.random_range(0..=all.len().min(7));
                Code::from_exponents(&grid, choose(rng, all.len(), count).into_iter().map(|index| &all[index]))
            }
        };
        let code = code.unwrap();
        if (2..=64).contains(&code.length()) && (q as f64).powi(code.dimension() as i32) <= 20000.0 {
            return code;
        }
    }
}

fn tiny(rng: &mut Rng) -> Tiny {
    let parent = tiny_parent(rng);
    let large = parent.field();
    let n = parent.length();
    let orders = Vec::from_iter((2..=large.order()).filter(|&r| (1..5).any(|e| r.pow(e) == large.order())));
    let small = Field::new(orders[rng.random_range(0..orders.len())]).unwrap();
    let count = rng.random_range(usize::from(small == *large)..n.min(6));
    let cut = choose(rng, n, count);
    let (shortened, punctured) = cut.split_at(rng.random_range(0..=count));

    let restrict = |word: &Vec<u16>| {
        let word: Vec<u16> = word.iter().map(|&element| in_subfield(large, &small, element)).collect::<Option<_>>()?;
        let kept = (0..n).filter(|position| !cut.contains(position)).map(|position| word[position]);
        shortened.iter().all(|&position| word[position] == 0).then(|| Vec::from_iter(kept))
    };
    let codewords = BTreeSet::from_iter(all_codewords(&parent).iter().filter_map(restrict));

    // Each step counts the positions that the one before has left.
    let moved = |positions: &[usize], gone: &[usize]| {
        Vec::from_iter(
            positions.iter().map(|&position| position - gone.iter().filter(|&&other| other < position).count()),
        )
    };
    let code = parent.subfield(small.order()).unwrap();
    let code = match rng.random() {
        true => code.shorten(shortened).unwrap().puncture(&moved(punctured, shortened)),
        false => code.puncture(punctured).unwrap().shorten(&moved(shortened, punctured)),
    };
    Tiny { code: code.unwrap(), codewords: Vec::from_iter(codewords) }
}

fn message_in(code: &Code, codeword: &[u16]) -> Vec<u16> {
    code.message_positions().into_iter().flatten().map(|position| codeword[position]).collect()
}

#[test]
fn a_subcode_has_the_codewords_of_its_definition() {
    let rng = &mut rng(1);
    let budget = Work::operations(1e9);
    for _ in 0..600 {
        let Tiny { code, codewords } = tiny(rng);
        let about = code.to_json();
        let field = code.field();
        let mut encoded = all_codewords(&code);
        encoded.sort();
        assert_eq!(encoded, codewords, "{about}");

        let message = symbols(rng, field, code.dimension());
        let codeword = code.encode(&message).unwrap();
        assert_eq!(
            (message_in(&code, &codeword), code.message(&codeword).unwrap()),
            (message.clone(), message),
            "{about}"
        );
        let word = with_errors(rng, field, &codeword, 1);
        let checks = code.parity_check_matrix().unwrap();
        assert_eq!(rank(field, &checks), code.length() - code.dimension());
        assert_eq!(code.syndromes(&word).unwrap(), Vec::from_iter(checks.iter().map(|row| dot(field, row, &word))));
        assert_eq!(code.contains(&word).unwrap(), codewords.contains(&word), "{about}");

        let distance = least_weight(&codewords);
        assert!(code.distance() <= distance, "{about}");
        assert_eq!(code.minimum_distance(budget, &Progress::new()).unwrap(), distance, "{about}");
        let counts = code.weight_distribution(budget, &Progress::new()).unwrap();
        let count = |weight: usize| codewords.iter().filter(|word| support(word).len() == weight).count().into();
        assert_eq!(counts, Vec::from_iter((0..=code.length()).map(count)), "{about}");
        let hierarchy = code.weight_hierarchy(budget, &Progress::new()).unwrap();
        let used = (0..code.length()).filter(|&position| codewords.iter().any(|word| word[position] != 0)).count();
        assert_eq!(hierarchy.weights.len(), code.dimension());
        assert!(hierarchy.weights.first().is_none_or(|&first| first <= distance), "{about}");
        assert!(
            hierarchy.weights.last().is_none_or(|&last| last == used || (last < used && !hierarchy.exact)),
            "{about}"
        );

        let read = Code::from_json(&about).unwrap();
        assert_eq!((&read, read.to_string(), read.distance()), (&code, code.to_string(), code.distance()));
        if !code.to_string().ends_with(']') {
            let named: Code = code.to_string().parse().unwrap();
            assert_eq!((&named, named.distance()), (&code, code.distance()));
        }
        assert!(on_every_kernel(&code).iter().all(|other| *other == code));
        if let Ok(dual) = code.dual() {
            assert_eq!(dual.dimension() + code.dimension(), code.length(), "{about}");
            assert!(dual.generator_matrix().unwrap().iter().all(|row| dot(field, row, &codeword) == 0), "{about}");
        }
    }
}

/// A word some way from a codeword, and some erasures.
fn received(rng: &mut Rng, Tiny { code, codewords }: &Tiny) -> (Vec<u16>, Vec<usize>) {
    let n = code.length();
    let sent = &codewords[rng.random_range(0..codewords.len())];
    let errors = rng.random_range(0..=(code.radius() + 2).min(n));
    let erasures = if rng.random() { 0 } else { rng.random_range(0..=code.distance().min(n)) };
    (with_errors(rng, code.field(), sent, errors), choose(rng, n, erasures))
}

#[test]
fn multistage_finds_just_the_codeword_within_half_the_distance() {
    let rng = &mut rng(2);
    for _ in 0..500 {
        let tiny = tiny(rng);
        let Tiny { code, codewords } = &tiny;
        let radius = if rng.random() { code.radius() } else { rng.random_range(0..=code.radius()) };
        let decoder = Multistage::with_radius(code, radius).unwrap();
        let stages = Multistage::with_radius(code, radius).unwrap().guessing();
        let mut batch = BatchDecoder::new(&decoder);
        let mut plain_words = Vec::new();
        for _ in 0..30 {
            let (word, erasures) = received(rng, &tiny);
            let received = Received::new(&word).with_erasures(&erasures);
            let near = within_radius(codewords, received, radius);
            let wanted = near.iter().find(|(errors, _)| 2 * errors + erasures.len() < code.distance());
            let about = format!("{} at {radius}, {word:?} less {erasures:?}", code.to_json());

            let decoding = decoder.decode(received).unwrap();
            assert_eq!(decoding.codeword(), wanted.map(|(_, codeword)| &codeword[..]), "{about}");
            assert_eq!(
                matches!(decoding.cause, Some(Cause::TooManyErasures { .. })),
                erasures.len() >= code.distance()
            );
            let sure = decoder.decode(received.with_confidences(&vec![1.0; word.len()])).unwrap();
            assert_eq!((sure.codeword(), sure.cause), (decoding.codeword(), decoding.cause), "{about}");
            let mut in_place = word.clone();
            let errors = batch.decode(&mut in_place, &erasures, None, &Progress::new()).unwrap().errors.len();
            assert_eq!((errors, &in_place), wanted.copied().unwrap_or((0, &word)), "{about}");
            let guess = stages.decode(received).unwrap();
            assert_eq!(guess.status == Status::Decoded, wanted.is_some(), "{about}");
            assert!(guess.candidates.iter().all(|found| codewords.contains(&found.codeword)), "{about}");
            plain_words.extend(word);
        }
        let expected =
            Vec::from_iter(plain_words.chunks(code.length()).map(|word| decoder.decode(Received::new(word)).unwrap()));
        let mut expected = expected.iter();
        let check = |word: &mut [u16], outcome: &hypcode::Outcome| {
            let decoding = expected.next().unwrap();
            assert_eq!((outcome.status, outcome.is_codeword.then_some(&*word)), (decoding.status, decoding.codeword()));
            Ok::<(), Error>(())
        };
        batch.decode_all(&mut plain_words, &Progress::new(), check).unwrap();
    }
}

#[test]
fn every_list_is_whole() {
    let rng = &mut rng(3);
    let mut names = BTreeSet::new();
    for _ in 0..300 {
        let tiny = tiny(rng);
        let Tiny { code, codewords } = &tiny;
        let base = DecoderChoice::new().budget(Work::operations(3e6));
        let by_radius = base.radius(rng.random_range(0..=code.length().min(code.radius() + 4)));
        for choice in Method::ALL[1..].iter().map(|&method| base.method(method)).chain([by_radius; 3]) {
            let Ok(decoder) = choice.build(code) else { continue };
            let (word, erasures) = received(rng, &tiny);
            let takes_erasures = decoder.takes_erasures() && decoder.name() != "multistage";
            let received = Received::new(&word).with_erasures(if takes_erasures { &erasures } else { &[] });
            let decoding = decoder.decode(received).unwrap();
            let about = format!("{} on {}, {received:?}", decoder.name(), code.to_json());
            if matches!(decoding.cause, Some(Cause::TooManyErasures { .. })) {
                assert!(received.erasures.len() >= code.distance() || code.distance() == 1, "{about}");
                continue;
            }
            let whole_to = if decoding.status == Status::Incomplete {
                decoding.complete_to
            } else {
                decoding.radius.or(Some(decoder.radius()))
            };
            let Some(radius) = whole_to else { continue };
            let found = decoding.candidates.iter().map(|found| (found.errors.len(), &found.codeword));
            assert_eq!(
                Vec::from_iter(found.filter(|found| found.0 <= radius)),
                within_radius(codewords, received, radius),
                "{about}"
            );
            names.insert(decoder.name().to_string());
        }
        assert_eq!(Comparison::new(code).plans[0].radius, code.radius());
    }
    assert_eq!(names.len(), Method::ALL.len() + 1, "{names:?}");
}

#[test]
fn a_soft_word_is_proved_only_for_the_likeliest_codeword() {
    let rng = &mut rng(4);
    let mut proved = 0;
    for _ in 0..400 {
        let Tiny { code, codewords } = tiny(rng);
        let q = code.field().order();
        let sent = &codewords[rng.random_range(0..codewords.len())];
        let bits = if q.is_power_of_two() && rng.random() { q.ilog2() as usize } else { 0 };
        let mut numbers = Vec::new();
        for &symbol in sent {
            let signs = (0..bits).map(|bit| if symbol >> bit & 1 == 1 { -1.0 } else { 1.0 });
            let peaks = (0..q).filter(|_| bits == 0).map(|other| if other == usize::from(symbol) { 2.5 } else { 0.0 });
            numbers.extend(signs.chain(peaks).map(|level| level + rng.random_range(-1.5..1.5)));
        }
        let likelihood = |word: &[u16]| -> f64 {
            let of = |(own, &symbol): (&[f64], &u16)| match bits {
                0 => own[usize::from(symbol)],
                _ => (0..bits).filter(|bit| symbol >> bit & 1 == 1).map(|bit| -own[bit]).sum(),
            };
            numbers.chunks(numbers.len() / word.len()).zip(word).map(of).sum()
        };
        let word = if bits > 0 { SoftWord::Llrs(&numbers) } else { SoftWord::LogLikelihoods(&numbers) };
        let decoding = SoftDecoder::new(&code).decode_soft(word, &Progress::new()).unwrap();
        assert!(decoding.candidates.iter().all(|found| codewords.contains(&found.codeword)));
        if decoding.status == Status::Decoded {
            let best = codewords.iter().map(|word| likelihood(word)).fold(f64::MIN, f64::max);
            assert!(likelihood(decoding.codeword().unwrap()) > best - 1e-6, "{} {numbers:?}", code.to_json());
            proved += 1;
        }
    }
    assert!(proved >= 395, "{proved}");
}

#[test]
fn best_effort_fills_any_erasures_that_leave_one_codeword() {
    let rng = &mut rng(5);
    for _ in 0..400 {
        let Tiny { code, codewords } = tiny(rng);
        let decoder = BestEffort::new(Box::new(Multistage::new(&code)));
        let sent = &codewords[rng.random_range(0..codewords.len())];
        let count = rng.random_range(0..=code.length());
        let erasures = choose(rng, code.length(), count);
        let word = damaged(rng, code.field(), sent, &erasures);
        let received = Received::new(&word).with_erasures(&erasures);
        let decoding = decoder.decode(received).unwrap();
        match (within_radius(&codewords, received, 0).len(), decoding.cause) {
            (1, _) => assert_eq!(decoding.codeword(), Some(&sent[..]), "{}", code.to_json()),
            (fits, Some(Cause::SeveralCodewords { dimension, .. })) => {
                assert_eq!(fits, code.field().order().pow(dimension as u32))
            }
            other => panic!("{other:?} for {}", code.to_json()),
        }
        let noise = symbols(rng, code.field(), code.length());
        let guess = decoder.decode(Received::new(&noise)).unwrap();
        assert!(guess.candidates.iter().all(|found| codewords.contains(&found.codeword)));
    }
}

#[test]
fn the_dual_of_a_subfield_subcode_is_the_trace_of_the_dual() {
    let names = [
        "hyp:q=8,d=7",
        "hyp:q=9,d=10,grid=units",
        "rm:q=4,s=5,m=3",
        "rs:q=64,n=40,k=34,fcr=3",
        "hyp:q=16,d=5,grid=9x7",
    ];
    for (name, r) in names.into_iter().zip([2, 3, 2, 4, 4]) {
        let parent = code(name);
        let large = parent.field();
        let subcode = parent.subfield(r).unwrap();
        let degree = large.order().ilog(r);
        let trace = |element: u16| (0..degree).fold(0, |sum, power| large.add(sum, large.pow(element, r.pow(power))));
        let mut traces = Vec::new();
        for row in parent.parity_check_matrix().unwrap() {
            for factor in (0..degree).map(|power| large.pow(large.generator(), power as usize)) {
                let traced =
                    row.iter().map(|&entry| in_subfield(large, subcode.field(), trace(large.mul(factor, entry))));
                traces.push(traced.collect::<Option<Vec<_>>>().unwrap());
            }
        }
        assert_eq!(rank(subcode.field(), &traces), subcode.length() - subcode.dimension(), "{name}");
        let codeword = codeword(&mut rng(6), &subcode);
        assert!(traces.iter().all(|row| dot(subcode.field(), row, &codeword) == 0), "{name}");
        match subcode.dual() {
            Ok(dual) => assert!(
                traces.iter().all(|row| dual.contains(row).unwrap()) && dual.dual().unwrap().is_subcode_of(&subcode)
            ),
            Err(error) => assert!(name.contains("9x7") && error.to_string().contains("parity-check matrix"), "{name}"),
        }
    }
}

/// These are too long for an elimination, and are completed by recurrences.
#[test]
fn a_long_subfield_subcode_lies_in_its_parent_and_decodes() {
    let rng = &mut rng(7);
    let names = [
        "hyp:q=64,d=41,subfield=2",
        "hyp:q=64,d=700,grid=units,subfield=4",
        "hyp:q=16,d=30,m=3,subfield=2",
        "rm:q=4,s=11,m=6,subfield=2",
        "hyp:q=49,d=30,subfield=7",
        "rs:q=2048,k=2000,subfield=2",
        "rs:q=2187,k=2100,grid=units,subfield=3",
        "hyp:q=256,d=513,subfield=2",
    ];
    for whole in names.map(code) {
        let n = whole.length();
        let cut = [whole.shorten(&[0, n / 3, n - 1]).unwrap(), whole.puncture(&[1, n / 2, n - 2]).unwrap()];
        let parent = whole.parent();
        let large = parent.field();
        let lifted =
            |&symbol: &u16| (0..=u16::MAX).find(|&element| in_subfield(large, whole.field(), element) == Some(symbol));
        assert!(
            parent.contains(&codeword(rng, &whole).iter().filter_map(lifted).collect::<Vec<_>>()).unwrap(),
            "{whole}"
        );
        assert!(whole.distance() >= parent.distance());
        for code in cut.iter().chain([&whole]) {
            let message = symbols(rng, code.field(), code.dimension());
            let sent = code.encode(&message).unwrap();
            assert_eq!(message_in(code, &sent), message, "{whole}");
            let word = with_errors(rng, code.field(), &sent, code.radius());
            assert_eq!(
                Multistage::new(code).decode(Received::new(&word)).unwrap().codeword(),
                Some(&sent[..]),
                "{whole}"
            );
        }
    }
}

#[test]
fn cosets_and_elimination_give_one_dimension() {
    for (name, r) in [
        ("hyp:q=16,d=11", 4),
        ("rm:q=9,s=11", 3),
        ("cube:q=16,s=12,grid=units", 4),
        ("rs:q=81,k=60", 9),
        ("rs:q=729,n=90,k=80,fcr=4", 3),
    ] {
        let parent = code(name);
        let grid = parent.grid();
        // Multipliers in the subfield change no dimension, and these leave no cosets.
        let field = parent.field();
        let unit = field.pow(field.generator(), (field.order() - 1) / (r - 1));
        let mut multipliers = Vec::from_iter((0..grid.variables()).map(|axis| grid.multipliers(axis).to_vec()));
        multipliers[0][1] = field.mul(multipliers[0][1], unit);
        let scaled = grid.with_multipliers(&multipliers).unwrap();
        let moved = Code::from_exponents(&scaled, parent.exponents()).unwrap();
        assert_eq!(moved.subfield(r).unwrap().dimension(), parent.subfield(r).unwrap().dimension(), "{name}");
    }
}

#[test]
fn the_codes_of_fx25_have_their_zeros_between_data_and_parity() {
    let rng = &mut rng(8);
    for (n, k) in [(255, 239), (144, 128), (80, 64), (48, 32), (160, 128), (96, 64), (64, 32), (192, 128), (128, 64)] {
        let name = format!("fx25:n={n},k={k}");
        let short = code(&name);
        let whole = code(&format!("rs:q=256,n=255,k={},fcr=1", 255 - n + k));
        assert_eq!(short.to_string(), if n < 255 { name } else { whole.to_string() });
        assert_eq!((short.length(), short.dimension(), short.distance()), (n, k, n - k + 1));
        let data = symbols(rng, short.field(), k);
        let padded = whole.encode(&[data.clone(), vec![0; 255 - n]].concat()).unwrap();
        assert_eq!(short.encode(&data).unwrap(), [&data, &padded[255 - n + k..]].concat());
    }
}

#[test]
fn a_punctured_reed_solomon_code_has_its_own_subfield_subcode() {
    let punctured = code("rs:q=8,k=5").shorten(&[6]).unwrap().puncture(&[1, 2]).unwrap();
    let mut wanted = all_codewords(&punctured);
    wanted.retain(|word| word.iter().all(|&symbol| symbol < 2));
    let mut found = all_codewords(&punctured.subfield(2).unwrap());
    wanted.sort();
    found.sort();
    assert_eq!(found, wanted);
    let refusal = code("hyp:q=4,d=4").puncture(&[0]).unwrap().subfield(2).unwrap_err();
    assert!(refusal.to_string().contains("take the subfield, and then puncture"), "{refusal}");
}

#[test]
fn a_prediction_for_a_subcode_is_what_a_simulation_finds() {
    let channel = Channel::Symmetric { error_rate: 0.03, erasure_rate: 0.02 };
    for code in [code("bch:n=63,t=3"), code("hyp:q=8,d=9,subfield=2").puncture(&[3, 60]).unwrap()] {
        let rate = predict(&Multistage::new(&code), channel, &Progress::new()).unwrap().word_error_rate;
        let simulation = Simulation::new(vec![Box::new(Multistage::new(&code))], 1);
        let tally = &simulation.run(channel, 0..20000, &Progress::new()).unwrap()[0];
        assert!(
            ((tally.wrong + tally.failed) as f64 / 20000.0 / rate - 1.0).abs() < 0.08,
            "{code}: {rate} and {tally:?}"
        );
    }
}

#[test]
fn what_a_subcode_cannot_do_is_refused_plainly() {
    let parent = code("hyp:q=16,d=11");
    let binary = parent.subfield(2).unwrap();
    let refusals = [
        (parent.subfield(8).err(), "GF(16) has none of order 8: expected one of 2, 4, 16"),
        (parent.shorten(&[256]).err(), "expected 0 to 255"),
        (parent.puncture(&[4, 4]).err(), "4 is there twice"),
        (parent.puncture(&Vec::from_iter(0..256)).err(), "expected one to be left"),
        (Code::from_json(r#"{"q":4,"exponents":[[0]],"shortened":[1],"punctured":[1]}"#).err(), "1 is both"),
        (Encoder::new(&binary, Encoding::Coefficients).err(), "it takes a monomial code"),
        (binary.schur_product(&binary).err(), "such as the parent Hyp_16(11,2)"),
        (binary.sum(&parent).err(), "neither lies in the other"),
        (
            DecoderChoice::new().method(Method::RmOuter).build(&binary.puncture(&[0]).unwrap()).err(),
            "takes no erasures",
        ),
        ("hyp:q=256,d=3000,grid=200x200,subfield=2".parse::<Code>().err(), "the limit is 1.0e11"),
    ];
    for (error, reason) in refusals {
        let error = error.map_or("no error".into(), |error| error.to_string());
        assert!(error.contains(reason), "{error} lacks {reason}");
    }
}
