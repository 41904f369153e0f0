//! Soft input, and the Gaussian channel.

use hypcode::{
    Cause, Channel, Code, Decoder, DecoderChoice, Decoding, Error, Field, Grid, Method, Multistage, Progress, Received,
    Simulation, SoftDecoder, SoftWord, Status, Tally, Work,
};

use crate::{
    reference::{POINTS, tones},
    support::*,
};

fn decode(decoder: &SoftDecoder, word: SoftWord) -> Decoding {
    decoder.decode_soft(word, &Progress::new()).unwrap()
}

/// The same word as q log-likelihoods for each position.
fn by_symbols(code: &Code, llrs: &[f64]) -> Vec<f64> {
    let of_bit = |symbol: usize, bit: usize, llr: f64| (if symbol >> bit & 1 == 1 { -llr } else { llr }).min(0.0);
    let of_symbol = |llrs: &[f64], symbol| llrs.iter().enumerate().map(|(bit, &llr)| of_bit(symbol, bit, llr)).sum();
    llrs.chunks(code.field().degree())
        .flat_map(|llrs| (0..code.field().order()).map(move |symbol| of_symbol(llrs, symbol)))
        .collect()
}

fn likelihood(logs: &[f64], word: &[u16]) -> f64 {
    logs.chunks(logs.len() / word.len()).zip(word).map(|(logs, &symbol)| logs[usize::from(symbol)]).sum()
}

/// Holds a decoding against exhaustive search, and returns whether it is proved.
#[track_caller]
fn check(decoding: &Decoding, codewords: &[Vec<u16>], logs: &[f64]) -> bool {
    let best = codewords.iter().map(|codeword| likelihood(logs, codeword)).fold(f64::NEG_INFINITY, f64::max);
    assert!(decoding.codeword().is_none_or(|found| codewords.iter().any(|codeword| codeword == found)));
    if best == f64::NEG_INFINITY {
        assert_eq!(decoding.status, Status::Failed);
        return true;
    }
    let is_proved = decoding.status == Status::Decoded;
    assert!(!is_proved || likelihood(logs, decoding.codeword().unwrap()) >= best - 1e-6, "{decoding:?}");
    is_proved
}

/// A code with few enough words to try, on any grid, and now and then no downset.
fn tiny_code(rng: &mut Rng) -> Code {
    loop {
        let mut code = random_code(rng, 30);
        if rng.random_bool(0.2) {
            code = Code::from_exponents(code.grid(), code.exponents().skip(1)).unwrap();
        }
        if (code.field().order() as f64).powi(code.dimension() as i32) <= 5000.0 && code.field().order() <= 81 {
            return code;
        }
    }
}

#[test]
fn what_is_proved_is_the_likeliest_codeword_and_on_tiny_codes_all_is_proved() {
    let mut proved = [0; 2];
    for seed in 0..600 {
        let rng = &mut rng(seed);
        let code = tiny_code(rng);
        let (q, codewords, sent) = (code.field().order(), all_codewords(&code), codeword(rng, &code));
        // From pure noise to a clear word; with ties, impossible symbols, and numbers that dwarf the others.
        let (lead, kind) = (rng.random_range(0.0..4.0), seed % 4);
        let mut log = |index: usize| {
            let is_sent = usize::from(sent[index / q]) == index % q;
            let value: f64 = rng.random_range(-4.0..0.0) + if is_sent { lead } else { 0.0 };
            match kind {
                1 => value.round(),
                2 if index % q != index / q % q && rng.random_bool(0.15) => f64::NEG_INFINITY,
                3 if !is_sent && rng.random_bool(0.3) => -1e200,
                _ => value,
            }
        };
        let logs = Vec::from_iter((0..code.length() * q).map(&mut log));
        // At little effort the proof has to do without good passes, or gives up.
        for (proved, effort) in proved.iter_mut().zip([1.0, 0.002]) {
            let decoder = SoftDecoder::new(&code).with_effort(effort).unwrap();
            *proved += usize::from(check(&decode(&decoder, SoftWord::LogLikelihoods(&logs)), &codewords, &logs));
        }
    }
    assert!(proved[0] == 600 && (100..600).contains(&proved[1]), "{proved:?}");
}

#[test]
fn llrs_give_the_likeliest_codeword_as_their_symbols_do() {
    for name in
        ["RM_2(1,5)", "RM_2(2,4)", "RS_8(2)", "Hyp_4(8,2)", "RS_16(2)", "rs:q=8,n=7,k=3,fcr=1", "rs:q=64,k=2,grid=9"]
    {
        let (rng, code) = (&mut rng(1), code(name));
        let (decoder, codewords) = (SoftDecoder::new(&code), all_codewords(&code));
        for trial in 0..30 {
            let llrs = Channel::Gaussian { ebn0: 1.0 }.llrs(&code, &codeword(rng, &code), 1, trial).unwrap();
            let logs = by_symbols(&code, &llrs);
            let best = codewords.iter().max_by(|a, b| likelihood(&logs, a).total_cmp(&likelihood(&logs, b))).unwrap();
            for word in [SoftWord::Llrs(&llrs), SoftWord::LogLikelihoods(&logs)] {
                let decoding = decode(&decoder, word);
                assert_eq!(decoding.codeword(), Some(&best[..]), "{name}, {trial}");
                assert!(decoding.status == Status::Decoded, "{name}, {trial}");
            }
        }
    }
}

#[test]
fn long_words_come_back_far_past_the_hard_limit_at_any_scale() {
    for (name, ebn0) in [
        ("Hyp_32(257,2)", 4.0),
        ("RM_2(3,8)", 3.5),
        ("rs:q=256,k=108,grid=255", 5.4),
        ("ccsds", 5.5),
        ("RS_32(15)", 4.0),
    ] {
        let (rng, code) = (&mut rng(2), code(name));
        let (decoder, mut too_hard) = (SoftDecoder::new(&code), 0);
        for (trial, scale) in (0..).zip([1.0, 1.0, 1.0, 1e-6, 40.0, 1e100]) {
            let sent = codeword(rng, &code);
            let llrs = Vec::from_iter(
                Channel::Gaussian { ebn0 }.llrs(&code, &sent, 2, trial).unwrap().iter().map(|llr| llr * scale),
            );
            let decoding = decode(&decoder, SoftWord::Llrs(&llrs));
            assert_eq!(decoding.codeword(), Some(&sent[..]), "{name}, {scale}");
            too_hard += usize::from(decoding.candidates[0].errors.len() > code.radius());
        }
        assert!(too_hard > 0, "{name}");
    }
}

/// Rates from 0.05 to 0.95, none with few enough codewords to try.
const LONG_CODES: [&str; 14] = [
    "RM_2(2,10)",
    "RM_2(2,8)",
    "RM_2(5,8)",
    "Hyp_16(169,2)",
    "Hyp_16(64,2)",
    "Hyp_16(6,2)",
    "Hyp_4(30,4)",
    "Hyp_9(20,2)",
    "RM_3(3,5)",
    "RS_31(12)",
    "rs:q=64,k=12,grid=63",
    "dvb",
    "ccsds",
    "rs:q=256,k=243",
];

#[test]
fn whatever_the_hard_decoder_restores_is_never_failed() {
    for (name, seed) in LONG_CODES.into_iter().flat_map(|name| (0..12).map(move |seed| (name, seed))) {
        let (rng, code) = (&mut rng(seed), code(name));
        let (n, q, sent) = (code.length(), code.field().order(), codeword(rng, &code));
        let erased = [0, rng.random_range(0..code.distance()), code.distance() - 1][seed as usize % 3];
        let count = erased + (code.distance() - 1 - erased) / 2;
        let start = rng.random_range(0..=n - count);
        let hit = if seed % 2 == 0 { choose(rng, n, count) } else { Vec::from_iter(start..start + count) };
        let (word, blanks) = (damaged(rng, code.field(), &sent, &hit), &hit[..erased]);
        assert_eq!(
            Multistage::new(&code).decode(Received::new(&word).with_erasures(blanks)).unwrap().codeword(),
            Some(&sent[..])
        );

        // The wrong symbols are the surest, and some right ones are barely known.
        let scale = [1.0, 1e-9, 300.0, 1e307][seed as usize / 3];
        let mut sureness = Vec::from_iter((0..n).map(|_| scale * [0.5, 4.0, 4.0, 12.0][rng.random_range(0..4)]));
        hit.iter().for_each(|&at| sureness[at] = if blanks.contains(&at) { 0.0 } else { 12.0 * scale });
        let bits = code.field().degree();
        let llr =
            |bit: usize| sureness[bit / bits] * if word[bit / bits] >> (bit % bits) & 1 == 1 { -1.0 } else { 1.0 };
        let log = |index: usize| if usize::from(word[index / q]) == index % q { 0.0 } else { -sureness[index / q] };
        let decoder = SoftDecoder::new(&code).with_effort(0.02).unwrap();
        let decoding = match q % 2 {
            0 => decode(&decoder, SoftWord::Llrs(&Vec::from_iter((0..n * bits).map(llr)))),
            _ => decode(&decoder, SoftWord::LogLikelihoods(&Vec::from_iter((0..n * q).map(log)))),
        };
        assert!(decoding.codeword().is_some_and(|found| code.contains(found).unwrap()), "{name}, seed {seed}");
    }
}

#[test]
fn a_burst_and_blanks_among_weak_bits_are_decoded() {
    let weak = [&[0.5][..], &[12.0; 7]].concat().repeat(40);
    for (name, llrs) in [
        ("ccsds", [&[0.0; 208][..], &weak, &[-4.0], &[12.0; 1511]].concat()),
        ("dvb", [&[-4.0; 32][..], &[4.0; 1600]].concat()),
    ] {
        let decoding = decode(&SoftDecoder::new(&code(name)), SoftWord::Llrs(&llrs));
        assert!(decoding.codeword().unwrap().iter().all(|&symbol| symbol == 0), "{name}");
    }
}

#[test]
fn a_burst_of_sure_and_wrong_bits_within_the_radius_does_not_give_a_chance_likeness() {
    for (name, symbols) in [("dab", 3), ("dab", 4), ("dvb", 7), ("ccsds", 14), ("uat:n=48", 6), ("Hyp_16(12,2)", 5)] {
        let (rng, code) = (&mut rng(14), code(name));
        let decoder = SoftDecoder::new(&code);
        for trial in 0..12 {
            let sent = codeword(rng, &code);
            let start = rng.random_range(0..code.length() - symbols);
            let word = damaged(rng, code.field(), &sent, &Vec::from_iter(start..start + symbols));
            let mut llrs = Channel::Gaussian { ebn0: 13.0 }.llrs(&code, &word, 7, trial).unwrap();
            llrs.iter_mut().for_each(|llr| *llr *= [1.0, 0.02, 0.3][trial as usize % 3]);
            assert_eq!(decode(&decoder, SoftWord::Llrs(&llrs)).codeword(), Some(&sent[..]), "{name}, {trial}");
        }
    }
}

/// Zero is in the lead from the start, so this tests the verdict alone, however little the passes find.
#[test]
fn a_codeword_that_true_likelihoods_favour_is_never_discarded() {
    for name in LONG_CODES.into_iter().filter(|name| code(name).field().characteristic() == 2) {
        let (code, mut favoured) = (code(name), 0);
        let (decoder, zero) = (SoftDecoder::new(&code).with_effort(1e-4).unwrap(), vec![0; code.length()]);
        let redundancy = (code.length() - code.dimension()) as f64 * (code.field().order() as f64).ln();
        for trial in 0..120 {
            let llrs = Channel::Gaussian { ebn0: trial as f64 / 20.0 - 1.5 }.llrs(&code, &zero, 3, trial).unwrap();
            if redundancy > llrs.iter().map(|llr| (-llr).exp().ln_1p()).sum() {
                favoured += 1;
                assert!(decode(&decoder, SoftWord::Llrs(&llrs)).codeword().is_some(), "{name}, trial {trial}");
            }
        }
        assert!((3..120).contains(&favoured), "{name}: {favoured}");
    }
}

#[test]
fn a_code_of_low_rate_decodes_near_its_limit_at_any_scale() {
    let (rng, code) = (&mut rng(6), code("RM_2(2,8)"));
    let decoder = SoftDecoder::new(&code);
    let is_lost = |&trial: &u64| {
        let sent = codeword(rng, &code);
        let llrs = Channel::Gaussian { ebn0: 2.5 }.llrs(&code, &sent, 4, trial).unwrap();
        let scaled = Vec::from_iter(llrs.iter().map(|llr| llr * [1.0, 0.01, 30.0][trial as usize % 3]));
        decode(&decoder, SoftWord::Llrs(&scaled)).codeword() != Some(&sent[..])
    };
    assert!((0..150).filter(is_lost).count() <= 1);
}

#[test]
fn a_short_code_of_high_rate_fails_no_word_that_it_could_guess_at_any_scale() {
    for (name, ebn0) in [("rs:q=32,k=25", 3.0), ("RM_2(4,7)", 3.0), ("rs:q=16,k=11", 2.5)] {
        let (rng, code) = (&mut rng(10), code(name));
        let decoder = SoftDecoder::new(&code).with_effort(0.05).unwrap();
        let fails = |&trial: &u64| {
            let llrs = Channel::Gaussian { ebn0 }.llrs(&code, &codeword(rng, &code), 5, trial).unwrap();
            let scaled = Vec::from_iter(llrs.iter().map(|llr| llr * [1.0, 0.16, 30.0][trial as usize % 3]));
            decode(&decoder, SoftWord::Llrs(&scaled)).status == Status::Failed
        };
        assert!((0..300).filter(fails).count() <= 1, "{name}");
    }
}

#[test]
fn noise_fails_and_more_effort_is_advised_only_where_it_could_help() {
    for name in ["dvb", "ccsds", "rs:q=256,k=108,grid=255", "Hyp_16(169,2)", "Hyp_16(64,2)", "RM_2(4,10)"] {
        let (rng, code) = (&mut rng(7), code(name));
        let decoder = SoftDecoder::new(&code);
        for scale in [1e-3, 1.0, 3.0, 8.0, 30.0, 1e3] {
            let noise =
                Vec::from_iter((0..code.length() * code.field().degree()).map(|_| scale * rng.random_range(-1.0..1.0)));
            let decoding = decode(&decoder, SoftWord::Llrs(&noise));
            assert_eq!(decoding.status, Status::Failed, "{name}, {scale}");
            // Uniform noise has the moments of samples that a code of lower rate could decode.
            let is_plain = scale <= 1.0 && 4 * code.dimension() > 3 * code.length();
            assert!(!is_plain || decoding.cause == Some(Cause::TooNoisy), "{name}, {scale}");
        }
    }
    let code = code("ccsds");
    let cause = |llrs: &[f64]| decode(&SoftDecoder::new(&code), SoftWord::Llrs(llrs)).cause;
    let sent = codeword(&mut rng(8), &code);
    let llrs = Channel::Gaussian { ebn0: 3.4 }.llrs(&code, &sent, 1, 0).unwrap();
    let samples = Vec::from_iter(llrs.iter().map(|llr| llr / 9.0));
    assert_eq!([cause(&llrs), cause(&samples)], [Some(Cause::OutOfWork); 2]);
    assert_eq!(cause(&[&[f64::NEG_INFINITY][..], &[f64::INFINITY; 2039]].concat()), Some(Cause::Impossible));
}

#[test]
fn an_easy_word_takes_no_more_work_at_a_greater_effort() {
    for (name, ebn0) in [("RM_2(3,7)", 4.0), ("ccsds", 6.0), ("Hyp_32(257,2)", 5.0), ("RS_32(15)", 5.5)] {
        let code = code(name);
        let llrs = Channel::Gaussian { ebn0 }.llrs(&code, &codeword(&mut rng(9), &code), 1, 0).unwrap();
        let work = |effort: f64| {
            let (decoder, progress) = (SoftDecoder::new(&code).with_effort(effort).unwrap(), Progress::new());
            (decoder.decode_soft(SoftWord::Llrs(&llrs), &progress).unwrap(), progress.done())
        };
        assert_eq!(work(1.0), work(100.0), "{name}");
    }
}

#[test]
fn a_greater_effort_replaces_a_neighbour_of_the_codeword_sent() {
    let code = code("RM_2(4,10)");
    let wrong = |effort: f64| simulate(SoftDecoder::new(&code).with_effort(effort).unwrap(), 2.25, 0..40).wrong;
    let counts = [wrong(0.02), wrong(2.0)];
    assert!(4 * counts[1] < counts[0], "{counts:?}");
}

#[test]
fn the_first_words_of_each_reference_point_keep_its_rate() {
    for point in POINTS {
        let words = point.words / 10;
        let lost = point.link.count(&SoftDecoder::new(&point.code()), words).lost as f64;
        let expected = point.rate * words as f64;
        assert!(lost <= expected + 3.0 * expected.sqrt() + 1.0, "{}: {lost} of {words}", point.name);
    }
}

/// The greatest likelihood of a codeword, by Viterbi's algorithm on the trellis of partial syndromes.
fn by_trellis(code: &Code, logs: &[f64]) -> f64 {
    let field = code.field();
    let checks = code.parity_check_matrix().unwrap();
    let states = tuples(&vec![field.order(); checks.len()]);
    let mut best = vec![f64::NEG_INFINITY; states.len()];
    best[0] = 0.0;
    for (position, logs) in logs.chunks(field.order()).enumerate() {
        let mut next = vec![f64::NEG_INFINITY; states.len()];
        for (state, so_far) in states.iter().zip(best) {
            for (symbol, log) in (0..).zip(logs) {
                let sums = state
                    .iter()
                    .zip(&checks)
                    .map(|(&sum, row)| field.add(sum as u16, field.mul(symbol, row[position])));
                let number = sums.fold(0, |number, sum| number * field.order() + usize::from(sum));
                next[number] = next[number].max(so_far + log);
            }
        }
        best = next;
    }
    best[0]
}

#[test]
fn a_code_with_few_checks_gets_the_likeliest_codeword_as_a_trellis_does() {
    for (name, esn0, words) in [
        ("Hyp_7(4,2)", 8.0, 3),
        ("Hyp_9(3,2)", 8.0, 20),
        ("Hyp_4(4,2)", 6.0, 20),
        ("Hyp_3(3,4)", 7.0, 20),
        ("RS_13(10)", 6.0, 20),
        ("RM_2(4,6)", 7.0, 20),
        ("Hyp_5(4,2)", -5.0, 10),
    ] {
        let (rng, code) = (&mut rng(11), code(name));
        let decoder = SoftDecoder::new(&code);
        for trial in 0..words {
            let sent = codeword(rng, &code);
            let logs = tones(rng, code.field().order(), &sent, esn0);
            let decoding = decode(&decoder, SoftWord::LogLikelihoods(&logs));
            assert_eq!(decoding.status, Status::Decoded, "{name}, {trial}");
            assert!((likelihood(&logs, decoding.codeword().unwrap()) - by_trellis(&code, &logs)).abs() < 1e-9);
        }
    }
}

#[test]
fn the_order_of_the_variables_changes_no_result() {
    for (q, sides, weights, degree, esn0) in [
        (2, &[2; 8][..], &[4, 5, 6, 7, 8, 10, 12, 14][..], 30, 4.0),
        (3, &[3, 3, 3, 3, 3], &[2, 3, 4, 6, 9], 20, 4.5),
        (8, &[8, 1, 4, 8], &[1, 1, 3, 4], 18, 5.5),
    ] {
        let rng = &mut rng(12);
        let is_member =
            |exponent: &Vec<usize>| exponent.iter().zip(weights).map(|(a, w)| a * w).sum::<usize>() <= degree;
        let exponents = Vec::from_iter(tuples(sides).into_iter().filter(is_member));
        let order = choose(rng, sides.len(), sides.len());
        let shuffled = |tuple: &[usize]| Vec::from_iter(order.iter().map(|&axis| tuple[axis]));
        let grid = |sides: &[usize]| Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap();
        let code = Code::from_exponents(&grid(sides), &exponents).unwrap();
        let other = Code::from_exponents(&grid(&shuffled(sides)), exponents.iter().map(|a| shuffled(a))).unwrap();
        // The position in the first code of each position of the other.
        let points = tuples(sides);
        let mut places = Vec::from_iter(0..points.len());
        places.sort_by_key(|&place| shuffled(&points[place]));

        let decoders = [&code, &other].map(|code| SoftDecoder::new(code).with_effort(0.2).unwrap());
        let mut right = [0; 2];
        for _ in 0..40 {
            let sent = codeword(rng, &code);
            let logs = tones(rng, q, &sent, esn0);
            let moved = Vec::from_iter(places.iter().flat_map(|place| &logs[place * q..][..q]).copied());
            let sent_moved = Vec::from_iter(places.iter().map(|&place| sent[place]));
            right[0] += i32::from(decode(&decoders[0], SoftWord::LogLikelihoods(&logs)).codeword() == Some(&sent));
            right[1] +=
                i32::from(decode(&decoders[1], SoftWord::LogLikelihoods(&moved)).codeword() == Some(&sent_moved));
        }
        // Only the exact stages take the axes as given.
        assert!((10..40).contains(&right[0]) && (right[0] - right[1]).abs() <= 1, "GF({q}): {right:?}");
    }
}

#[test]
fn stopping_early_loses_few_words_at_any_scale_and_in_whole_numbers() {
    for (name, ebn0, words) in [
        ("RM_2(2,6)", 2.0, 600),
        ("RM_2(3,7)", 2.0, 600),
        ("RM_2(1,9)", -1.0, 300),
        ("RM_2(5,8)", 3.5, 300),
        ("rs:q=32,k=26", 3.0, 100),
        ("Hyp_8(8,2)", 3.5, 100),
        ("Hyp_16(4,2)", 6.0, 100),
    ] {
        let (rng, code) = (&mut rng(13), code(name));
        let decoder = SoftDecoder::new(&code);
        let mut missed = 0;
        for trial in 0..words {
            let sent = codeword(rng, &code);
            let llrs = Channel::Gaussian { ebn0 }.llrs(&code, &sent, 6, trial).unwrap();
            let received = |llr: &f64| {
                [*llr, llr / 50.0, llr * 2.5, (llr * 12.0).round().clamp(-127.0, 127.0)][trial as usize % 4]
            };
            let llrs = Vec::from_iter(llrs.iter().map(received));
            let logs = by_symbols(&code, &llrs);
            let found = decode(&decoder, SoftWord::Llrs(&llrs));
            missed +=
                u64::from(found.codeword().is_none_or(|found| likelihood(&logs, found) < likelihood(&logs, &sent)));
        }
        assert!(missed <= 1 + words / 300, "{name}: {missed}");
    }
}

#[test]
fn a_binary_code_that_is_no_downset_is_decoded_with_its_own_checks() {
    let parent = code("RM_2(4,7)");
    let is_kept = |exponent: &Vec<usize>| exponent.iter().sum::<usize>() != 3;
    let code = Code::from_exponents(parent.grid(), parent.exponents().filter(is_kept)).unwrap();
    let tally = simulate(SoftDecoder::new(&code), 3.5, 0..100);
    assert!(tally.failed == 0 && tally.wrong <= 10, "{tally:?}");
}

#[test]
fn a_choice_of_the_soft_decoder_drops_no_setting() {
    let (soft, code) = (DecoderChoice::new().soft(true), code("RS_8(2)"));
    for (choice, setting) in [
        (soft.radius(2), "radius"),
        (soft.budget(Work::operations(1e3)), "budget"),
        (soft.method(Method::Johnson), "method"),
    ] {
        assert!(choice.build(&code).unwrap_err().to_string().contains(&format!("a {setting} for the soft decoder")));
    }
}

#[test]
fn an_odd_field_gains_from_second_choices() {
    let (rng, code) = (&mut rng(3), code("Hyp_27(180,2)"));
    let sent = codeword(rng, &code);
    let word = with_errors(rng, code.field(), &sent, 260);
    let log = |index: usize| match (index % 27) as u16 {
        symbol if symbol == word[index / 27] => 0.0,
        symbol if symbol == sent[index / 27] => -0.5,
        symbol if symbol == (word[index / 27] + 1) % 27 => -2.0,
        _ => -8.0,
    };
    let logs = Vec::from_iter((0..code.length() * 27).map(log));
    assert_eq!(decode(&SoftDecoder::new(&code), SoftWord::LogLikelihoods(&logs)).codeword(), Some(&sent[..]));
}

#[test]
fn certainty_erasures_and_noise() {
    let (rng, code) = (&mut rng(4), code("Hyp_32(257,2)"));
    let (decoder, sent) = (SoftDecoder::new(&code), codeword(rng, &code));
    let sign = |bit: usize| if sent[bit / 5] >> (bit % 5) & 1 == 1 { -1.0 } else { 1.0 };
    let mut llrs = Vec::from_iter((0..5120).map(|bit| sign(bit) * f64::INFINITY));
    choose(rng, 1024, 540).into_iter().for_each(|position| llrs[5 * position..][..5].fill(0.0));
    let decoding = decode(&decoder, SoftWord::Llrs(&llrs));
    assert_eq!((decoding.status, decoding.codeword()), (Status::Decoded, Some(&sent[..])));

    // One certain bit is wrong, so no codeword is possible.
    let certain =
        Vec::from_iter((0..5120).map(|bit| sign(bit) * if bit == 7 { -f64::INFINITY } else { f64::INFINITY }));
    let noise = Vec::from_iter((0..5120).map(|_| rng.random_range(-3.0..3.0)));
    for llrs in [certain, noise] {
        assert_eq!(decode(&decoder, SoftWord::Llrs(&llrs)).status, Status::Failed);
    }
}

#[test]
fn bad_input_is_refused_and_long_work_stops() {
    let (code, progress) = (code("RS_4(1)"), &Progress::new());
    let refusal = |word| SoftDecoder::new(&code).decode_soft(word, progress).unwrap_err().to_string();
    assert!(refusal(SoftWord::Llrs(&[0.0, 0.0, 0.0, 0.0, 0.0, f64::NAN, 0.0, 0.0])).contains("of position 2, is NaN"));
    assert!(refusal(SoftWord::Llrs(&[0.0; 4])).contains('8'));
    assert!(refusal(SoftWord::LogLikelihoods(&[f64::NEG_INFINITY; 16])).contains("every symbol at position 0"));
    assert!(SoftWord::Llrs(&[]).length_for(&self::code("RS_5(1)")).is_err());
    assert!(SoftWord::LogLikelihoods(&[]).length_for(&self::code("RS_65536(9)")).is_err());
    assert!(Multistage::new(&code).decode_soft(SoftWord::Llrs(&[0.0; 8]), progress).is_err());
    assert!(
        [0.0, f64::NAN, f64::INFINITY].into_iter().all(|effort| SoftDecoder::new(&code).with_effort(effort).is_err())
    );

    let (long, rng) = (SoftDecoder::new(&self::code("Hyp_32(257,2)")).with_effort(1e6).unwrap(), &mut rng(5));
    let noise = Vec::from_iter((0..5120).map(|_| rng.random_range(-3.0..3.0)));
    let stopped = std::thread::scope(|threads| {
        threads.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(50));
            progress.cancel();
        });
        long.decode_soft(SoftWord::Llrs(&noise), progress)
    });
    assert_eq!(stopped, Err(Error::Cancelled));
}

fn simulate(decoder: impl Decoder + 'static, ebn0: f64, trials: std::ops::Range<u64>) -> Tally {
    Simulation::new(vec![Box::new(decoder)], 7)
        .run(Channel::Gaussian { ebn0 }, trials, &Progress::new())
        .unwrap()
        .remove(0)
}

/// The chance that a bit is wrong, by Simpson's rule on the normal density.
fn bit_error_chance(code: &Code, ebn0: f64) -> f64 {
    let start = (2.0 * code.dimension() as f64 / code.length() as f64 * 10_f64.powf(ebn0 / 10.0)).sqrt();
    let density = |step: usize| (-(start + step as f64 / 200.0).powi(2) / 2.0).exp() / std::f64::consts::TAU.sqrt();
    (0..1000).map(|pair| density(2 * pair) + 4.0 * density(2 * pair + 1) + density(2 * pair + 2)).sum::<f64>() / 600.0
}

#[test]
fn hard_decisions_meet_the_closed_form() {
    for (name, ebn0) in
        [("RM_2(1,5)", 3.0), ("RS_16(10)", 4.0), ("RS_16(10)", 6.0), ("Hyp_8(20,2)", 5.0), ("RM_2(1,4)", -2.0)]
    {
        let code = code(name);
        let (n, wrong) =
            (code.length() as i32, 1.0 - (1.0 - bit_error_chance(&code, ebn0)).powi(code.field().degree() as i32));
        let ways = |t: i32| (0..t).map(|index| f64::from(n - index) / f64::from(index + 1)).product::<f64>();
        let within: f64 = (0..=code.radius() as i32).map(|t| ways(t) * wrong.powi(t) * (1.0 - wrong).powi(n - t)).sum();
        let rate = simulate(Multistage::new(&code), ebn0, 0..8000).word_error_rate();
        assert!((rate - (1.0 - within)).abs() < 3.5 * (within * (1.0 - within) / 8000.0).sqrt(), "{name}: {rate}");
    }
    // A code that corrects nothing has the bit error rate of uncoded BPSK.
    let code = code("rs:q=16,k=16");
    let rate = simulate(Multistage::new(&code), 4.0, 0..4000).bit_error_rate().unwrap();
    assert!((rate / bit_error_chance(&code, 4.0) - 1.0).abs() < 0.06, "{rate}");
}

#[test]
fn soft_runs_split_and_keep_their_noise() {
    let code = code("RM_2(1,5)");
    let run = |trials| simulate(SoftDecoder::new(&code), 3.0, trials);
    let (whole, merged) = (run(0..3000), run(0..1234).merge(&run(1234..3000)).unwrap());
    assert_eq!(
        (whole.wrong, whole.failed, whole.bit_errors, whole.bits),
        (merged.wrong, 0, merged.bit_errors, Some(18_000))
    );
    assert!((whole.interval().0..whole.interval().1).contains(&0.011) && whole.decoder == "soft");
    assert_eq!(serde_json::from_str::<Tally>(&serde_json::to_string(&whole).unwrap()).unwrap().channel, whole.channel);

    // Seeded words are the same in every release.
    let llrs = Channel::Gaussian { ebn0: 3.0 }.llrs(&code, &[0; 32], 1, 2).unwrap();
    assert_eq!(llrs[..2], [3.751967769452247, 3.5325399026042894]);

    let simulation = Simulation::new(vec![Box::new(SoftDecoder::new(&code))], 0);
    assert!(simulation.check(Channel::Fixed { errors: 1, erasures: 0 }).is_err());
    assert!(simulation.check(Channel::Gaussian { ebn0: f64::NAN }).is_err());
    assert!(Channel::Gaussian { ebn0: 3.0 }.llrs(&self::code("RS_5(1)"), &[0; 5], 0, 0).is_err());
}
