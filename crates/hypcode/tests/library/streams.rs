//! Data of any length, interleaved and in the dual basis.

use hypcode::{Basis, DecoderChoice, Progress, Status, Stream};

use crate::support::*;

#[test]
fn a_frame_is_its_words_in_turn_and_the_last_may_be_short() {
    let (rng, code) = (&mut rng(1), code("rs:q=929,n=20,k=14,fcr=1"));
    for (interleave, length) in [(1, 0), (1, 1), (1, 14), (1, 41), (3, 42), (3, 99)] {
        let stream = Stream::framed(&code, Basis::Conventional, interleave).unwrap();
        let data = symbols(rng, code.field(), length);
        let sent = stream.encode(&data).unwrap();
        assert_eq!(stream.message(&sent).unwrap(), data);
        for frame in sent.chunks(20 * interleave) {
            let word = |first: usize| Vec::from_iter(frame[first..].iter().step_by(interleave).copied());
            let code = code.shortened(frame.len() / interleave).unwrap();
            assert!((0..interleave).all(|first| code.contains(&word(first)).unwrap()));
        }
        // In the last frame, a burst of four erasures and one error for each word.
        let burst: Vec<usize> = (sent.len().saturating_sub(5 * interleave)..sent.len()).collect();
        let mut received = damaged(rng, code.field(), &sent, &burst);
        let outcomes = stream.decode(DecoderChoice::new(), &mut received, &burst[burst.len() / 5..], &Progress::new());
        let outcomes = outcomes.unwrap();
        assert_eq!((received, outcomes.len()), (sent, length.div_ceil(14 * interleave) * interleave));
        assert!(outcomes.iter().all(|outcome| outcome.status == Status::Decoded));
    }
}

#[test]
fn the_dual_basis_is_that_of_ccsds() {
    // The standard's matrix has the rows 8d, ef, ec, 86, fa, 99, af, 7b for x^7 … 1.
    let code = code("rs:q=256,n=2,k=1,fcr=1,modulus=0x187");
    let stream = Stream::framed(&code, Basis::Dual, 1).unwrap();
    // The parity of a is a·x.
    let expected = [0x7b, 0xaf, 0xaf, 0x99, 0x99, 0xfa, 0xfa, 0x86, 0x86, 0xec, 0xec, 0xef, 0xef, 0x8d];
    assert_eq!(stream.encode(&[0x7b_u8, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef]).unwrap(), expected);
}

#[test]
fn what_is_no_stream_is_refused_and_left_as_it_was() {
    let stream = Stream::framed(&code("ccsds"), Basis::Dual, 2).unwrap();
    let decode = |length: usize, erasures: &[usize]| {
        let mut received = vec![7_u8; length];
        let error = stream.decode(DecoderChoice::new(), &mut received, erasures, &Progress::new()).unwrap_err();
        assert_eq!(received, vec![7; length]);
        error
    };
    for (error, reason) in [
        (decode(510 + 64, &[]), "needs more than its 32 checks"),
        (decode(101, &[]), "2 interleaved words need a multiple"),
        (decode(510, &[510]), "510 is no position in 510 symbols"),
        (stream.encode(&[256_u16, 0]).unwrap_err(), "symbol 256 at position 0"),
        (Stream::new(&code("RS_256(9)")).unwrap_err(), "it takes a cyclic code"),
        (Stream::framed(&code("dvb"), Basis::Dual, 1).unwrap_err(), "modulus=0x187"),
        (Stream::framed(&code("dvb"), Basis::Conventional, 0).unwrap_err(), "interleaving = 0 is out of range"),
    ] {
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn one_stream_takes_blocks_of_any_lengths_and_any_decoders_in_turn() {
    let (rng, code) = (&mut rng(7), code("rs:q=256,n=30,k=20,fcr=1"));
    let stream = Stream::new(&code).unwrap();
    for length in [5, 5, 15, 20, 5, 45, 15] {
        let data = Vec::from_iter((0..length).map(|_| rng.random::<u8>()));
        let sent = stream.encode(&data).unwrap();
        assert_eq!(sent, Stream::new(&code).unwrap().encode(&data).unwrap());
        for radius in [Some(2), None, Some(2)] {
            let mut received = sent.clone();
            received[..3].iter_mut().for_each(|byte| *byte ^= 1);
            stream.decode(DecoderChoice::new().radius(radius), &mut received, &[], &Progress::new()).unwrap();
            assert_eq!(stream.message(&received).unwrap() == data, radius.is_none());
        }
    }
}
