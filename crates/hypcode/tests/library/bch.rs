//! BCH codes: their names, their tables, and their packed bits.

use hypcode::{
    BatchDecoder, Code, Decoder, DecoderChoice, Encoder, Multistage, Progress, Received, Status, Stream, identify,
};

use crate::support::*;

/// The pairs (k, t) of the primitive binary BCH codes, as the textbooks print them.
#[rustfmt::skip]
const TABLES: [(usize, &[(usize, usize)]); 6] = [
    (7, &[(4, 1)]),
    (15, &[(11, 1), (7, 2), (5, 3)]),
    (31, &[(26, 1), (21, 2), (16, 3), (11, 5), (6, 7)]),
    (63, &[(57, 1), (51, 2), (45, 3), (39, 4), (36, 5), (30, 6), (24, 7), (18, 10), (16, 11), (10, 13), (7, 15)]),
    (127, &[
        (120, 1), (113, 2), (106, 3), (99, 4), (92, 5), (85, 6), (78, 7), (71, 9), (64, 10), (57, 11), (50, 13), (43, 14),
        (36, 15), (29, 21), (22, 23), (15, 27), (8, 31),
    ]),
    (255, &[
        (247, 1), (239, 2), (231, 3), (223, 4), (215, 5), (207, 6), (199, 7), (191, 8), (187, 9), (179, 10), (171, 11),
        (163, 12), (155, 13), (147, 14), (139, 15), (131, 18), (123, 19), (115, 21), (107, 22), (99, 23), (91, 25), (87, 26),
        (79, 27), (71, 29), (63, 30), (55, 31), (47, 42), (45, 43), (37, 45), (29, 47), (21, 55), (13, 59), (9, 63),
    ]),
];

#[test]
fn the_dimensions_are_those_of_the_published_tables() {
    for (n, table) in TABLES {
        let found = (2..n).rev().filter_map(|k| Some((k, Code::bch(n, k).ok()?.radius())));
        assert_eq!(Vec::from_iter(found), table, "n = {n}");
        for &(k, t) in table {
            assert_eq!(code(&format!("bch:n={n},t={t}")).to_string(), format!("bch:n={n},k={k}"));
        }
    }
}

#[test]
fn the_moduli_are_those_of_linux() {
    let moduli = [0x25, 0x43, 0x83, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x402b, 0x8003, 0x1002d];
    for (m, modulus) in (5..).zip(moduli) {
        let parent = code(&format!("bch:n={},t=2", 1 << (m - 1))).parent();
        assert_eq!(
            parent.field().modulus().iter().rev().fold(0, |number, &bit| 2 * number + usize::from(bit)),
            modulus
        );
    }
}

#[test]
fn names_say_what_differs_from_the_default() {
    let names = [
        ("BCH: k=4096, t=8", "bch:n=4200,k=4096"),
        ("bch:k=8150,t=4", "bch:n=8206,k=8150"),
        ("bch:n=31,t=4", "bch:n=31,k=11"),
        ("bch:n=26,t=2,q=3,fcr=0", "bch:n=26,k=19,q=3,fcr=0"),
        ("bch:n=63,t=2,q=4,modulus=0x5b", "bch:n=63,k=54,q=4,modulus=0x5b"),
        ("bch:n=20,t=1,field=256", "bch:n=20,k=12,field=256"),
        ("bch:n=200,k=190,q=256", "rs:q=256,n=200,k=190,fcr=1"),
        ("rs:q=16,n=15,k=12,fcr=1,subfield=2", "bch:n=15,k=7"),
        ("dvb:subfield=16", "bch:n=204,k=173,q=16,fcr=0"),
        ("ccsds,subfield=2", "rs:q=256,n=255,k=223,fcr=112,prim=11,modulus=0x187,subfield=2"),
        ("Hyp_16(11,2),subfield=4", "hyp:q=16,d=11,m=2,subfield=4"),
        ("rs:q=16,k=5,grid=units,subfield=16", "rs:q=16,s=4,grid=units"),
    ];
    for (name, printed) in names {
        assert_eq!(code(name).to_string(), printed);
        assert_eq!(code(name), code(printed));
    }
    let refusals = [
        ("bch:n=31,k=20", "expected 16 or 21, or t"),
        ("bch:n=31", "two of n, k and t"),
        ("bch:n=31,t=16", "expected 0 to 15"),
        ("bch:n=31,k=21,t=3", "give k = 16"),
        ("bch:n=31,t=2,field=16", "n = 31 is out of range"),
        ("bch:n=31,t=2,field=81", "no power of q = 2"),
        ("bch:n=65536,t=2", "the limit on its length is 65535"),
        ("bch:k=65530,t=2", "the limit on its length is 65535"),
        ("bch:k=9,t=2^62", "the limit on its length is 65535"),
        ("bch:n=0,t=0", "n = 0 is out of range"),
        ("bch:n=5,t=1,q=6", "not a prime power"),
        ("BCH(31,21)", "expected bch:n="),
    ];
    for (name, reason) in refusals {
        let error = name.parse::<Code>().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn the_sync_word_of_pocsag_is_a_codeword() {
    let word = Vec::from_iter((1..32).rev().map(|bit| (0x7cd2_15d8_u32 >> bit & 1) as u16));
    assert!(Code::bch(31, 21).unwrap().contains(&word).unwrap());
}

fn packed(code: &Code, word: &[u16]) -> Vec<u8> {
    let byte = |bits: &[u16]| bits.iter().zip((0..8).rev()).map(|(&bit, shift)| (bit as u8) << shift).sum::<u8>();
    let (message, parity) = word.split_at(code.dimension());
    message.chunks(8).chain(parity.chunks(8)).map(byte).collect()
}

/// With erasures or confidences a word goes through the Reed-Solomon parent, which is the plain way.
#[test]
fn packed_bits_decode_as_the_parent_does() {
    let rng = &mut rng(1);
    let random = Vec::from_iter((0..60).map(|_| {
        let n: usize = rng.random_range(7..600);
        format!("bch:n={n},t={},fcr={}", rng.random_range(0..=n / 12), [1, 1, 0, 5][rng.random_range(0..4)])
    }));
    let fixed = [
        "bch:k=4096,t=4",
        "bch:k=8192,t=40",
        "bch:n=4095,t=90",
        "bch:n=255,k=9",
        "bch:n=23,k=12,field=2048,modulus=0xae3",
    ];
    for code in random.iter().map(String::as_str).chain(fixed).map(code) {
        let n = code.length();
        let decoder = Multistage::new(&code);
        let mut batch = BatchDecoder::new(&decoder);
        let mut encoder = Encoder::new(&code, code.encoding()).unwrap();
        for errors in
            [0, 1, 2, code.radius() / 2, code.radius(), code.radius(), code.radius() + 1, code.radius() + 2, n / 2]
        {
            let sent = codeword(rng, &code);
            assert!(code.parent().contains(&sent).unwrap(), "{code}");
            let mut bytes = vec![0xff; packed(&code, &sent).len()];
            encoder.encode_packed(&packed(&code, &sent[..code.dimension()]), &mut bytes).unwrap();
            assert_eq!(bytes, packed(&code, &sent), "{code}");

            let positions = some_of(rng, &Vec::from_iter(0..n), errors);
            let word = damaged(rng, code.field(), &sent, &positions);
            let plain = decoder.decode(Received::new(&word).with_confidences(&vec![1.0; n])).unwrap();
            assert!(errors > code.radius() || plain.codeword() == Some(&sent[..]), "{code}");
            assert_eq!(decoder.decode(Received::new(&word)).unwrap().candidates, plain.candidates, "{code}");

            let padding = packed(&code, &vec![1; n]).into_iter().map(|byte| !byte);
            let came =
                Vec::from_iter(packed(&code, &word).into_iter().zip(padding).map(|(byte, padding)| byte | padding));
            bytes.clone_from(&came);
            assert_eq!(batch.decode_packed(&mut bytes, &[], &Progress::new()).unwrap().status, plain.status, "{code}");
            assert_eq!(bytes, plain.codeword().map_or(came, |codeword| packed(&code, codeword)), "{code}");
        }
    }
}

#[test]
fn a_packed_stream_has_a_short_last_word_and_erasures() {
    let stream = Stream::packed(&code("bch:k=256,t=3")).unwrap();
    let data = Vec::from_iter(0..70_u8);
    let sent = stream.encode(&data).unwrap();
    assert_eq!(sent.len(), 70 + 3 * 4);
    let mut received = sent.clone();
    received[0] ^= 0b111;
    received[72] ^= 0b1111_1100;
    let erasures = Vec::from_iter(2 * 283..2 * 283 + 6);
    let outcomes = stream.decode(DecoderChoice::new(), &mut received, &erasures, &Progress::new()).unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.status == Status::Decoded));
    assert_eq!((stream.message(&received).unwrap(), received), (data, sent));

    let error = Stream::packed(&Code::bch(31, 21).unwrap()).unwrap().encode(&[0xff_u8; 3]).unwrap_err();
    assert!(error.to_string().contains("the last 3 bits of byte 2 must be zero"), "{error}");
    assert!(Stream::packed(&code("dvb")).is_err() && stream.encode(&[0_u16; 32]).is_err());
}

#[test]
fn each_word_of_a_long_packed_stream_gets_its_own_erasures() {
    let stream = Stream::packed(&code("bch:k=256,t=3")).unwrap();
    let sent = stream.encode(&[0x5a_u8; 200 * 32 + 5]).unwrap();
    let mut received = sent.clone();
    // Six wrong bits are too many unless they are erased. They come backwards, and twice.
    let damaged = [0, 63, 64, 130, 199, 200];
    damaged.iter().for_each(|word| received[word * 36] ^= 0b1111_1100);
    let erasures = Vec::from_iter(damaged.iter().flat_map(|word| word * 283..word * 283 + 6).rev()).repeat(2);
    let progress = Progress::new();
    let outcomes = stream.decode(DecoderChoice::new(), &mut received, &erasures, &progress).unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.status == Status::Decoded && outcome.errors.is_empty()));
    assert_eq!((outcomes.len(), progress.done(), received), (201, 201, sent));
}

#[test]
fn identify_finds_binary_codes() {
    let rng = &mut rng(2);
    let cases = [
        ("bch:n=31,k=21", 12, 0),
        ("bch:n=31,k=21", 30, 1),
        ("bch:n=63,k=39", 8, 2),
        ("bch:n=127,t=5,modulus=0x89", 6, 3),
        ("bch:n=200,t=6,modulus=0x1cf", 4, 2),
        ("bch:n=100,t=4,fcr=0", 8, 1),
        ("bch:n=250,t=3,fcr=17", 6, 0),
        ("bch:k=4096,t=4", 24, 4),
        ("bch:k=4096,t=8,modulus=0x2027", 3, 3),
        ("bch:k=4096,t=8,field=16384", 2, 0),
        ("bch:k=8192,t=40", 3, 40),
    ];
    for (name, count, errors) in cases {
        let code = code(name);
        let sent = Vec::from_iter((0..count).map(|_| codeword(rng, &code)));
        let words = Vec::from_iter(sent.iter().map(|word| with_errors(rng, code.field(), word, errors)));
        let found = identify(&words, None, &Progress::new()).unwrap();
        assert_eq!(found.fits.first().map(|fit| fit.code.to_string()), Some(code.to_string()));
    }
    for length in [15, 31, 63, 200, 1000] {
        let noise = Vec::from_iter((0..20).map(|_| symbols(rng, Code::bch(7, 4).unwrap().field(), length)));
        assert_eq!(identify(&noise, Some(2), &Progress::new()).unwrap().fits, []);
    }
}

#[test]
fn identify_takes_a_few_words_at_the_radius_and_no_parity_that_they_have_by_chance() {
    let samples = |name: &str, count: usize, seed: u64| {
        let (rng, code) = (&mut rng(seed), code(name));
        let sent = Vec::from_iter((0..count).map(|_| codeword(rng, &code)));
        let words = Vec::from_iter(sent.iter().map(|word| with_errors(rng, code.field(), word, code.radius())));
        (identify(&words, None, &Progress::new()).unwrap(), code)
    };
    for (name, seeds) in [("bch:k=8192,t=40", 6), ("bch:k=8192,t=24", 4), ("bch:k=4096,t=8", 8), ("bch:n=255,t=18", 24)]
    {
        for seed in 0..seeds {
            let (found, code) = samples(name, 4, seed);
            assert_eq!(found.fits.first().map(|fit| fit.code.to_string()), Some(code.to_string()), "seed {seed}");
        }
    }
    // With 4 errors, a word leaves under 3 bits of evidence.
    let (found, _) = samples("bch:k=4096,t=4", 6, 0);
    assert!(found.fits.is_empty() && found.too_few);
}

#[test]
fn best_effort_corrects_an_error_or_two_more() {
    let rng = &mut rng(3);
    let cases = [
        ("bch:k=4096,t=8", 1),
        ("bch:k=8192,t=40", 1),
        ("bch:n=255,t=18", 2),
        ("bch:n=242,t=12,q=3", 1),
        ("hyp:q=16,d=21,subfield=2", 2),
    ];
    for (name, more) in cases {
        let code = code(name);
        let decoder = DecoderChoice::new().best_effort(true).build(&code).unwrap();
        for _ in 0..3 {
            let sent = codeword(rng, &code);
            let decoding =
                decoder.decode(Received::new(&with_errors(rng, code.field(), &sent, code.radius() + more))).unwrap();
            assert_eq!((decoding.status, decoding.codeword()), (Status::Guessed, Some(&sent[..])), "{name}");
        }
    }
}
