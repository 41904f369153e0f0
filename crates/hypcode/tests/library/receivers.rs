//! Soft symbols as a receiver has them: in any order and sign, interleaved, randomized, and in the dual basis.

use hypcode::{
    Basis, BitOrder, Channel, Code, Decoder, DecoderChoice, LlrFormat, Progress, Randomizer, SoftDecoder,
    SoftStreamDecoding, SoftWord, Status, Stream, decode_soft_batch,
};

use crate::support::*;

const FORMATS: [(BitOrder, bool); 4] =
    [(BitOrder::Low, false), (BitOrder::High, false), (BitOrder::Low, true), (BitOrder::High, true)];

fn format((order, invert): (BitOrder, bool)) -> LlrFormat {
    LlrFormat::new().bit_order(order).invert(invert)
}

/// The LLRs of some bytes. At the `weak` places, one bit is slightly wrong.
fn capture(sent: &[u16], (order, invert): (BitOrder, bool), weak: impl Fn(usize) -> bool) -> Vec<f64> {
    let mut llrs = Vec::new();
    for (place, symbol) in sent.iter().enumerate() {
        for step in 0..8 {
            let bit = if order == BitOrder::High { 7 - step } else { step };
            let size = if weak(place) && bit == place % 7 { -0.5 } else { 9.0 + (place % 3) as f64 };
            llrs.push(if (symbol >> bit & 1 == 1) != invert { -size } else { size });
        }
    }
    llrs
}

fn decode(stream: &Stream, soft: SoftWord, format: LlrFormat) -> SoftStreamDecoding<u16> {
    stream.decode_soft(DecoderChoice::new().effort(0.05), soft, format, &Progress::new()).unwrap()
}

fn as_ccsds_sends(code: &Code, interleave: usize) -> Stream {
    Stream::framed(code, Basis::Dual, interleave).unwrap().with_randomizer(Randomizer::Ccsds).unwrap()
}

#[test]
fn the_randomizer_starts_again_with_each_frame() {
    let code = code("ccsds");
    let stream = as_ccsds_sends(&code, 2);
    let sequence = stream.encode(&[0_u8; 446]).unwrap();
    // The standard prints its first 40 bits.
    assert_eq!(sequence[..5], [0xff, 0x48, 0x0e, 0xc0, 0x9a]);
    assert_eq!(sequence[..255], sequence[255..]);

    let data = Vec::from_iter((0..500).map(|at| (at * 7) as u8));
    let sent = stream.encode(&data).unwrap();
    let plain = Stream::framed(&code, Basis::Dual, 2).unwrap().encode(&data).unwrap();
    assert_eq!(sent, Vec::from_iter(plain.iter().zip(sequence.iter().cycle()).map(|(byte, mask)| byte ^ mask)));
    let mut received = sent.clone();
    received[500..530].fill(0);
    stream.decode(DecoderChoice::new(), &mut received, &[], &Progress::new()).unwrap();
    assert_eq!(received, sent);
    assert_eq!(stream.message(&sent).unwrap(), data);
}

#[test]
fn soft_frames_decode_past_the_radius_in_every_format() {
    let code = code("ccsds:e=8,n=60");
    let data = symbols(&mut rng(1), code.field(), 3 * 44 + 3 * 10);
    for stream in [as_ccsds_sends(&code, 3), Stream::framed(&code, Basis::Conventional, 3).unwrap()] {
        let sent = stream.encode(&data).unwrap();
        // Twelve errors in each word, the three shortened ones too.
        let weak = |place: usize| place % 180 < 36;
        for form in FORMATS {
            let found = decode(&stream, SoftWord::Llrs(&capture(&sent, form, weak)), format(form));
            assert_eq!(found.codewords, sent, "{form:?}");
            assert_eq!(Vec::from_iter(found.outcomes.iter().map(|outcome| outcome.errors.len())), [12; 6]);
        }
        let mut logs = vec![-20.0; 256 * sent.len()];
        for (place, &symbol) in sent.iter().enumerate() {
            logs[256 * place + usize::from(symbol)] = -0.5;
            logs[256 * place + usize::from(symbol ^ 9)] = if weak(place) { 0.0 } else { -20.0 };
        }
        assert_eq!(decode(&stream, SoftWord::LogLikelihoods(&logs), LlrFormat::new()).codewords, sent);
    }
}

#[test]
fn llrs_in_the_dual_basis_give_the_likeliest_codeword() {
    let stream = Stream::framed(&code("rs:q=256,n=3,k=1,fcr=1,modulus=0x187"), Basis::Dual, 1).unwrap();
    let codewords = stream.encode(&Vec::from_iter(0..256_u16)).unwrap();
    let rng = &mut rng(2);
    for _ in 0..100 {
        let llrs = Vec::from_iter((0..24).map(|_| rng.random_range(-4.0..4.0)));
        let cost = |word: &&[u16]| (0..24).map(|at| f64::from(word[at / 8] >> (at % 8) & 1) * llrs[at]).sum::<f64>();
        let likeliest = codewords.chunks(3).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap();
        let found = decode(&stream, SoftWord::Llrs(&llrs), LlrFormat::new());
        assert_eq!(found.codewords, likeliest);
        assert_eq!(found.outcomes[0].status, Status::Decoded);
    }
}

#[test]
fn the_format_in_which_failed_words_decode_is_found() {
    let rng = &mut rng(3);
    for (name, either_sign) in [("ccsds:n=100", false), ("ccsds", true)] {
        let code = code(name);
        let stream = as_ccsds_sends(&code, 1);
        let sent = stream.encode(&symbols(rng, code.field(), code.dimension())).unwrap();
        for form in FORMATS {
            // The first word is noise, and the second has too many errors for hard decisions.
            let mut llrs = capture(&symbols(rng, code.field(), code.length()), form, |_| false);
            llrs.extend(capture(&sent, form, |place| place < 20));
            let found = decode(&stream, SoftWord::Llrs(&llrs), LlrFormat::new());
            let visible = format((form.0, form.1 && !either_sign));
            let expected = (visible != LlrFormat::new()).then_some((1, visible, either_sign));
            assert_eq!(found.misreading.map(|it| (it.word, it.format, it.either_sign)), expected, "{name} {form:?}");
        }
    }
}

#[test]
fn a_batch_is_decoded_as_its_words_are_alone() {
    let code = code("RS_16(7)");
    let decoder = SoftDecoder::new(&code).with_effort(0.01).unwrap();
    let rng = &mut rng(4);
    let channel = Channel::Gaussian { ebn0: 2.0 };
    let mut llrs =
        Vec::from_iter((0..9).flat_map(|index| channel.llrs(&code, &codeword(rng, &code), 1, index).unwrap()));
    let mut words = vec![0_u16; 9 * 16];
    let progress = Progress::new();
    let outcomes = decode_soft_batch(&decoder, SoftWord::Llrs(&llrs), &mut words, &progress).unwrap();
    assert_eq!([progress.done(), progress.total()], [9, 9]);
    for ((numbers, word), outcome) in llrs.chunks(64).zip(words.chunks(16)).zip(outcomes) {
        let alone = decoder.decode_soft(SoftWord::Llrs(numbers), &Progress::new()).unwrap();
        assert_eq!((alone.status, alone.codeword()), (outcome.status, outcome.is_codeword.then_some(word)));
    }

    llrs[130] = f64::NAN;
    let mut refusal = |llrs| decode_soft_batch(&decoder, SoftWord::Llrs(llrs), &mut words, &progress).unwrap_err();
    assert!(refusal(&llrs).to_string().contains("word 2: invalid list of LLRs: number 2"));
    assert!(refusal(&llrs[1..]).to_string().contains("575"));
}

#[test]
fn what_is_no_soft_stream_is_refused() {
    let stream = as_ccsds_sends(&code("ccsds"), 2);
    let refusal =
        |soft, format| stream.decode_soft::<u8>(DecoderChoice::new(), soft, format, &Progress::new()).unwrap_err();
    let plain = LlrFormat::new();
    let in_basis =
        |basis| SoftWord::LlrsInBasis { llrs: &[1.0; 8], basis }.hard_decisions(&code("RS_4(1)")).unwrap_err();
    for (error, reason) in [
        (refusal(SoftWord::Llrs(&[1.0; 801]), plain), "a symbol has 8 numbers"),
        (refusal(SoftWord::Llrs(&[1.0; 808]), plain), "2 interleaved words need a multiple"),
        (refusal(SoftWord::Llrs(&[1.0; 16]), plain), "needs more than its 32 checks"),
        (refusal(SoftWord::Llrs(&[f64::NAN; 800]), plain), "number 0, of position 0, is NaN"),
        (refusal(SoftWord::LogLikelihoods(&[]), plain.invert(true)), "those are for LLRs"),
        (Stream::new(&code("kp4")).unwrap().with_randomizer(Randomizer::Ccsds).unwrap_err(), "needs q=256"),
        (in_basis(&[3, 3]), "3 is a sum of the elements before it"),
    ] {
        assert!(error.to_string().contains(reason), "{error}");
    }
}
