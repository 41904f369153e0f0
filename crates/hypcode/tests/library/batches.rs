//! Decoding in place with any decoder, names, and a decoder from outside the crate.

use hypcode::{
    BatchDecoder, Code, Decoder, DecoderChoice, Decoding, Encoder, Encoding, Error, Family, Field, Method, Multistage,
    Progress, Received, Result, Status, Work, decode_batch,
};

use crate::support::*;

#[test]
fn a_batch_gives_what_each_word_gives_alone() {
    let (rng, code) = (&mut rng(1), code("rs:q=8,k=2"));
    for (name, radius) in [("multistage", 3), ("best-effort", 3), ("rm-outer", 4)] {
        let decoder = DecoderChoice::new().radius(radius).named(name).unwrap().build(&code).unwrap();
        let words = symbols(rng, code.field(), 8 * 300);
        let erased: Vec<bool> = words.iter().map(|_| decoder.takes_erasures() && rng.random_bool(0.4)).collect();
        let confidences: Vec<f64> = words.iter().map(|_| rng.random_range(0.8..1.0)).collect();
        for confidences in [None, Some(&confidences[..]).filter(|_| decoder.takes_erasures())] {
            let mut bytes: Vec<u8> = words.iter().map(|&symbol| symbol as u8).collect();
            let outcomes = decode_batch(&*decoder, &mut bytes, Some(&erased), confidences, &Progress::new()).unwrap();
            assert!(outcomes.iter().any(|outcome| outcome.status != Status::Decoded));
            assert!(outcomes.iter().any(|outcome| !outcome.errors.is_empty()));
            for (at, mut outcome) in (0..).step_by(8).zip(outcomes) {
                let erasures: Vec<usize> = (0..8).filter(|position| erased[at + position]).collect();
                let received = Received::new(&words[at..at + 8]).with_erasures(&erasures);
                let received = confidences.map_or(received, |all| received.with_confidences(&all[at..at + 8]));
                let alone = decoder.decode(received).unwrap();
                let word: Vec<u16> = bytes[at..at + 8].iter().map(|&byte| byte.into()).collect();
                outcome.errors.sort_unstable();
                assert_eq!((outcome.status, outcome.cause), (alone.status, alone.cause));
                assert_eq!(word, alone.codeword().unwrap_or(received.symbols));
                assert_eq!(outcome.errors, alone.candidates.first().map_or(&[][..], |nearest| &nearest.errors));
                assert_eq!(outcome.others, alone.candidates.get(1..).unwrap_or_default());
            }
        }
        assert!(decode_batch(&*decoder, &mut [0_u8; 9], None, None, &Progress::new()).is_err());
        assert!(decode_batch(&*decoder, &mut [0_u8; 8], Some(&[false]), None, &Progress::new()).is_err());
    }
}

#[test]
fn short_words_together_give_what_each_gives_alone() {
    let sparse = Code::from_exponents(code("RS_16(0)").grid(), [[0], [2], [7]]).unwrap();
    for (code, radius) in [(code("dvb"), 8), (code("RS_256(223)"), 9), (code("pdf417:n=40,k=31"), 4), (sparse, 4)] {
        let (rng, decoder) = (&mut rng(2), Multistage::with_radius(&code, radius).unwrap());
        let word = |index: usize| {
            let sent = if index.is_multiple_of(5) { codeword(rng, &code.closure()) } else { codeword(rng, &code) };
            with_errors(rng, code.field(), &sent, index % (radius + 3))
        };
        let words: Vec<Vec<u16>> = (0..170).map(word).collect();
        let (mut all, mut alone) = (words.concat(), words.iter());
        let check = |word: &mut [u16], outcome: &hypcode::Outcome| {
            let received = alone.next().unwrap();
            let expected = decoder.decode(Received::new(received))?;
            assert_eq!((&*word, outcome.status), (expected.codeword().unwrap_or(received), expected.status), "{code}");
            assert_eq!(outcome.errors.len(), differences(word, received).len());
            Ok::<(), Error>(())
        };
        BatchDecoder::new(&decoder).decode_all(&mut all, &Progress::new(), check).unwrap();
        assert_eq!(alone.len(), 0);

        let cancelled = Progress::new();
        cancelled.cancel();
        let stopped = BatchDecoder::new(&decoder).decode_all(&mut all, &cancelled, |_, _| Ok(()));
        assert_eq!(stopped, Err(Error::Cancelled));

        all[code.length() * 70 + 3] = u16::MAX;
        let error = decode_batch(&decoder, &mut all, None, None, &Progress::new());
        assert!(matches!(error, Err(Error::NotInField { position: 3, .. })));
    }
}

/// Damage of each kind in turn: at the radius, with erasures, light, too heavy, in whole lines, and none.
fn mixed_damage(rng: &mut Rng, code: &Code, kind: usize) -> (Vec<usize>, usize) {
    let (n, d, side) = (code.length(), code.distance(), code.grid().sides()[0]);
    let erased = if kind % 2 == 1 { rng.random_range(0..=d.min(n)) } else { 0 };
    let count = n.min(erased + (d - 1).saturating_sub(erased) / 2);
    let positions = match kind {
        0..12 => choose(rng, n, count),
        12 | 13 => choose(rng, n, erased + (count - erased) / 8),
        14 | 15 => choose(rng, n, n.min(count + 1 + d / 10)),
        16 | 17 => (0..count).map(|index| index % side * (n / side) + index / side).collect(),
        _ => choose(rng, n, erased),
    };
    (positions, erased)
}

#[test]
fn words_together_with_erasures_and_in_two_variables_give_what_each_gives_alone() {
    let rng = &mut rng(5);
    let names = ["ccsds", "RS_16(3)", "RS_27(9)", "kp4", "Hyp_32(257,2)", "Hyp_16(60,2)", "Hyp_9(30,2)", "RM_8(3,2)"];
    let others = ["Cube_5(1,2)", "hyp:q=1024,d=40,grid=16x9", "hyp:q=16,d=40,subfield=2", "rm:q=257,s=4,grid=12x5"];
    let grid = scattered(rng, &Field::new(49).unwrap(), &[20, 10]);
    let weighted = Code::new(&with_random_multipliers(rng, &grid), Family::Hyperbolic { d: 50 }).unwrap();
    let sparse = Code::from_exponents(code("RM_8(1,2)").grid(), [[0, 0], [1, 2], [2, 0]]).unwrap();
    for code in names.into_iter().chain(others).map(code).chain([weighted, sparse]) {
        let (n, smaller) = (code.length(), || Multistage::with_radius(&code, code.radius() * 3 / 4).unwrap());
        for decoder in [Multistage::new(&code), smaller(), smaller().guessing()] {
            let (mut words, mut erased) = (Vec::new(), vec![false; 170 * n]);
            for index in 0..170 {
                let sent = codeword(
                    rng,
                    &if index % 50 == 7 && code.parent() == code { code.closure() } else { code.clone() },
                );
                // The first group has no erasures, which a subcode needs to go together.
                let (positions, count) = mixed_damage(rng, &code, if index < 64 { index % 10 * 2 } else { index % 20 });
                words.extend(damaged(rng, code.field(), &sent, &positions));
                positions[..count].iter().for_each(|at| erased[index * n + at] = true);
            }
            let mut corrected = words.clone();
            let outcomes = decode_batch(&decoder, &mut corrected, Some(&erased), None, &Progress::new()).unwrap();
            for (at, mut outcome) in (0..).step_by(n).zip(outcomes) {
                let erasures = Vec::from_iter((0..n).filter(|position| erased[at + position]));
                let alone = decoder.decode(Received::new(&words[at..at + n]).with_erasures(&erasures)).unwrap();
                outcome.errors.sort_unstable();
                assert_eq!((outcome.status, outcome.cause), (alone.status, alone.cause), "{code}, word {}", at / n);
                assert_eq!(&corrected[at..at + n], alone.codeword().unwrap_or(&words[at..at + n]), "{code}");
                assert_eq!(outcome.errors, alone.candidates.first().map_or(&[][..], |nearest| &nearest.errors));
            }
        }
    }
}

#[test]
fn a_long_word_that_is_cancelled_stays_as_it_was_and_spoils_no_other() {
    for code in ["rs:q=8192,k=4000", "Hyp_128(3000,2)", "hyp:q=1031,d=500,grid=1031x5"].map(code) {
        let (rng, decoder, cancelled) = (&mut rng(3), Multistage::new(&code), Progress::new());
        let (sent, mut batch) = (codeword(rng, &code), BatchDecoder::new(&decoder));
        let received = with_errors(rng, code.field(), &sent, code.radius());
        let mut word = received.clone();
        cancelled.cancel();
        assert_eq!(batch.decode(&mut word, &[], None, &cancelled), Err(Error::Cancelled));
        assert_eq!(decoder.decode_with_progress(Received::new(&word), &cancelled), Err(Error::Cancelled));
        let erasures = Vec::from_iter(0..code.distance() - 1);
        assert_eq!(batch.decode(&mut word, &erasures, None, &cancelled), Err(Error::Cancelled));
        assert!(word == received);
        assert_eq!(decoder.decode(Received::new(&word)).unwrap().codeword(), Some(&sent[..]));
        batch.decode(&mut word, &[], None, &Progress::new()).unwrap();
        assert!(word == sent, "{code}");
    }
}

#[test]
fn names_are_read_in_any_case_and_with_underscores() {
    let choice = DecoderChoice::new();
    assert_eq!(choice.named(" RM_Outer"), Ok(choice.method(Method::RmOuter)));
    assert_eq!(choice.named("best_effort"), Ok(choice.best_effort(true)));
    assert_eq!(choice.named("cube-outer+best-effort"), Ok(choice.method(Method::CubeOuter).best_effort(true)));
    assert!(["", "+", "rm-outer+cube-outer", "best-effort+best-effort"].iter().all(|name| choice.named(name).is_err()));
}

/// Returns the zero word. Its name must not earn it another decoder's fast path.
#[derive(Debug)]
struct Zero(Code);

impl Decoder for Zero {
    fn name(&self) -> &str {
        "multistage"
    }

    fn code(&self) -> &Code {
        &self.0
    }

    fn radius(&self) -> usize {
        0
    }

    fn work(&self) -> Work {
        Work::operations(1.0)
    }

    fn decode_with_progress(&self, received: Received<'_>, _: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        Ok(Decoding::new(received, [vec![0; self.0.length()]]))
    }
}

#[test]
fn a_decoder_from_outside_checks_its_input_and_runs_in_batches() {
    let (decoder, mut word) = (Zero(code("rs:q=3,k=1")), [2_u16; 3]);
    assert!(matches!(decoder.decode(Received::new(&[0, 0, 3])), Err(Error::NotInField { position: 2, .. })));
    decode_batch(&decoder, &mut word, None, None, &Progress::new()).unwrap();
    assert_eq!(word, [0; 3]);
}

#[test]
fn short_messages_together_give_what_each_gives_alone() {
    let rng = &mut rng(4);
    let names = ["ccsds", "kp4", "RS_256(191)", "RS_256(190)", "pdf417:n=40,k=31", "RS_27(0)", "RS_7(6)", "Hyp_8(9,2)"];
    let grid = scattered(rng, &Field::new(625).unwrap(), &[100]);
    let weighted = Code::new(&with_random_multipliers(rng, &grid), Family::ReedSolomon { s: 60 }).unwrap();
    for code in names.map(code).iter().chain([&weighted]).flat_map(on_every_kernel) {
        let (n, k) = (code.length(), code.dimension());
        let mut encoder = Encoder::new(&code, Encoding::Systematic).unwrap();
        for count in [0, 70, 100] {
            let (mut messages, mut words) = (symbols(rng, code.field(), count * k), vec![9; count * n]);
            encoder.encode_all(&messages, &mut words).unwrap();
            let alone = messages.chunks(k).flat_map(|message| code.encode_systematic(message).unwrap());
            assert!(alone.eq(words.iter().copied()), "{code}");
            assert!(encoder.encode_all(&[&messages[..], &[0]].concat(), &mut words).is_err());
            if let Some(symbol) = messages.get_mut(30 * k) {
                *symbol = u16::MAX;
                let error = encoder.encode_all(&messages, &mut words);
                assert!(matches!(error, Err(Error::NotInField { position: 0, .. })));
            }
        }
    }
}
