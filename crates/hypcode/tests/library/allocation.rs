//! The reusable encoder and corrector allocate nothing for each word.

use hypcode::{BatchDecoder, Code, Encoder, Encoding, Multistage, Progress};

use crate::support::*;

#[test]
fn the_hot_path_does_not_allocate() {
    let names = ["Hyp_32(257,2)", "Hyp_27(180,2)", "Hyp_256(513,2)", "Hyp_16(257,3)", "RS_256(223)", "RS_257(200)"];
    // Sides too long for their matrices to be kept, and a code that is no downset.
    let long = ["rs:q=1031,k=20", "rs:q=2048,k=1020,grid=1040", "hyp:q=1031,d=9,grid=1025x2", "rs:q=4096,k=1000"];
    let sparse = Code::from_exponents(code("RM_7(1,2)").grid(), [[0, 0], [2, 1], [0, 3]]).unwrap();
    for code in names.into_iter().chain(long).map(code).chain([sparse]) {
        let (rng, decoder, progress) = (&mut rng(1), Multistage::new(&code), Progress::new());
        let (mut corrector, mut batch) = (decoder.corrector(), BatchDecoder::new(&decoder));
        let encodings = [Encoding::Coefficients, Encoding::Systematic];
        let mut encoders: Vec<_> = encodings.iter().flat_map(|&encoding| Encoder::new(&code, encoding)).collect();
        assert_eq!(encoders.len(), 1 + usize::from(code.is_downset()));
        let (mut message, mut word) = (symbols(rng, code.field(), code.dimension()), vec![0; code.length()]);
        let mut send = |positions: &[usize]| {
            for encoder in &mut encoders {
                encoder.encode(&message, &mut word).unwrap();
                positions.iter().for_each(|&at| word[at] = code.field().add(word[at], 1));
                assert_eq!(corrector.correct(&mut word, &positions[..2]).unwrap(), Some(code.radius() - 3));
                word[0] = code.field().add(word[0], 1);
                assert_eq!(batch.decode(&mut word, &[], None, &progress).unwrap().errors, [0]);
                encoder.message(&word, &mut message).unwrap();
            }
        };
        let warm_up = if code.grid().sides()[0] > 1024 { 2 } else { 15 };
        let patterns: Vec<_> = (0..2 * warm_up).map(|_| choose(rng, code.length(), code.radius() - 1)).collect();
        patterns[..warm_up].iter().for_each(|positions| send(positions));
        assert_eq!(
            allocation_counter::measure(|| patterns[warm_up..].iter().for_each(|positions| send(positions)))
                .count_total,
            0,
            "{code}"
        );
    }
}

#[test]
fn a_decoder_lends_its_memory_to_each_new_batch_decoder() {
    let (decoder, progress) = (Multistage::new(&code("Hyp_32(257,2)")), Progress::new());
    let decode = || assert!(BatchDecoder::new(&decoder).decode(&mut [0_u8; 1024], &[], None, &progress).is_ok());
    decode();
    assert_eq!(allocation_counter::measure(decode).count_total, 0);
}

#[test]
fn ever_more_damage_allocates_only_now_and_then() {
    let (rng, code) = (&mut rng(2), code("rs:q=4096,k=3400"));
    let (sent, mut corrector) = (codeword(rng, &code), Multistage::new(&code).corrector());
    let mut allocations = 0;
    for errors in 1..=232 {
        let positions = choose(rng, code.length(), 2 * errors);
        let mut word = damaged(rng, code.field(), &sent, &positions);
        let correct = || assert_eq!(corrector.correct(&mut word, &positions[..errors]), Ok(Some(errors)));
        let count = allocation_counter::measure(correct).count_total;
        allocations += if errors > 32 { count } else { 0 };
    }
    assert!(allocations <= 30, "{allocations}");
}

#[test]
fn systematic_encoding_keeps_its_tables_for_every_tile() {
    let code = code("hyp:q=2053,d=300000,grid=1100x1300");
    let (message, mut word) = (code.random_message(1, 0), vec![0; code.length()]);
    let mut encoder = Encoder::new(&code, Encoding::Systematic).unwrap();
    let mut encode = || encoder.encode(&message, &mut word).unwrap();
    encode();
    assert_eq!(allocation_counter::measure(encode).count_total, 0);
    assert!(code.contains(&word).unwrap());
}
