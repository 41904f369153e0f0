//! Cyclic and shortened Reed-Solomon codes, against division by the generator polynomial.

use hypcode::{Code, DecoderChoice, Field, Method, Received, Roots, Status};

use crate::support::*;

/// The roots themselves.
fn elements(code: &Code) -> Vec<u16> {
    let (field, roots) = (code.field(), code.roots().unwrap());
    let x = if field.degree() == 1 { field.generator() } else { field.characteristic() as u16 };
    let step = field.pow(roots.generator.unwrap_or(x), roots.prim);
    (0..code.length() - code.dimension()).map(|i| field.pow(step, roots.fcr + i)).collect()
}

/// The message, and then minus its remainder, as a shift register finds it.
fn by_division(code: &Code, message: &[u16]) -> Vec<u16> {
    let field = code.field();
    let generator = elements(code).iter().fold(vec![1], |product: Vec<u16>, &root| {
        let lower = [0].into_iter().chain(product.iter().map(|&coefficient| field.mul(coefficient, root)));
        product.iter().chain(&[0]).zip(lower).map(|(&high, low)| field.sub(high, low)).collect()
    });
    let mut rest = [message, &vec![0; generator.len() - 1]].concat();
    for at in 0..message.len() {
        let quotient = rest[at];
        rest[at..].iter_mut().zip(&generator).for_each(|(rest, &g)| *rest = field.sub(*rest, field.mul(quotient, g)));
    }
    message.iter().copied().chain(rest[message.len()..].iter().map(|&symbol| field.neg(symbol))).collect()
}

pub fn random_cyclic(rng: &mut Rng, orders: &[usize], longest: usize) -> Code {
    loop {
        let q = orders[rng.random_range(0..orders.len())];
        let n = if rng.random_bool(0.3) { longest.min(q - 1) } else { rng.random_range(1..q.min(longest + 1)) };
        let (k, fcr, prim) = (rng.random_range(1..=n), rng.random_range(0..q), rng.random_range(1..q));
        let (modulus, generator) = (rng.random_range(q..2 * q), rng.random_range(1..q));
        let generator = if rng.random_bool(0.3) { format!(",generator={generator}") } else { String::new() };
        // A modulus that factors, or a step of short period, is refused.
        if let Ok(code) = format!("rs:q={q},n={n},k={k},fcr={fcr},prim={prim},modulus={modulus}{generator}").parse() {
            return code;
        }
    }
}

#[test]
fn encoding_is_division_and_syndromes_are_values_at_the_roots() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let code = random_cyclic(rng, &[2, 3, 8, 16, 27, 31, 256, 257, 929, 1024, 4096], 1500);
        let (field, n, k) = (code.field(), code.length(), code.dimension());
        let message = symbols(rng, field, k);
        let sent = code.encode(&message).unwrap();
        assert_eq!(sent, by_division(&code, &message), "{code}");
        assert_eq!(code.message(&sent).unwrap(), message);

        let positions = choose(rng, n, n - k);
        let erased = rng.random_range(0..=n - k);
        let word = damaged(rng, field, &sent, &positions[..(n - k + erased) / 2]);
        let value = |&root: &u16| word.iter().fold(0, |value, &symbol| field.add(field.mul(value, root), symbol));
        assert_eq!(code.syndromes(&word).unwrap(), Vec::from_iter(elements(&code).iter().map(value)), "{code}");
        let decoder = DecoderChoice::new().build(&code).unwrap();
        let decoding = decoder.decode(Received::new(&word).with_erasures(&positions[..erased])).unwrap();
        assert_eq!(decoding.codeword(), Some(&sent[..]), "{code}");

        for copy in [code.to_string().parse(), Code::from_json(&code.to_json())] {
            let copy = copy.unwrap();
            assert_eq!((&copy, copy.to_string()), (&code, code.to_string()));
        }
    }
}

#[test]
fn the_generator_matrix_is_systematic_and_the_checks_are_its_dual() {
    let code = code("rs:q=16,n=10,k=4,fcr=3,prim=7");
    for (index, row) in code.generator_matrix().unwrap().iter().enumerate() {
        assert_eq!(*row, by_division(&code, &Vec::from_iter((0..4).map(|place| u16::from(place == index)))));
        assert!(code.parity_check_matrix().unwrap().iter().all(|check| dot(code.field(), check, row) == 0));
    }
    // The same codewords, but another encoding.
    let by_coefficients = code.dual().unwrap().dual().unwrap();
    assert!(by_coefficients != code && by_coefficients.is_subcode_of(&code) && code.is_subcode_of(&by_coefficients));
}

#[test]
fn a_shortened_word_lacks_leading_zeros() {
    let (long, message) = (code("ccsds"), [7, 0, 200]);
    let sent = long.encode(&[&[0; 220][..], &message].concat()).unwrap();
    assert_eq!(long.shortened(35).unwrap().encode(&message).unwrap(), sent[220..]);
    assert!(long.shortened(32).unwrap_err().to_string().contains("expected 33 to 255"));
    assert!(code("RS_8(2)").shortened(7).unwrap_err().to_string().contains("it takes a cyclic code"));
}

#[test]
fn lists_and_best_effort_go_past_the_usual_decoders() {
    let (rng, code) = (&mut rng(1), code("qr:n=26,k=9"));
    let sent = codeword(rng, &code);
    for (choice, errors, status) in [
        (DecoderChoice::new().method(Method::Johnson), 11, Status::Decoded),
        (DecoderChoice::new().method(Method::RmOuter).radius(10), 10, Status::Decoded),
        (DecoderChoice::new().best_effort(true), 9, Status::Guessed),
    ] {
        let word = with_errors(rng, code.field(), &sent, errors);
        let decoding = choice.build(&code).unwrap().decode(Received::new(&word)).unwrap();
        assert_eq!((decoding.status, decoding.codeword()), (status, Some(&sent[..])), "{errors}");
    }
}

#[test]
fn the_standards_have_their_parameters() {
    for (standard, name) in [
        ("qr:n=26,k=16", "rs:q=256,n=26,k=16,fcr=0"),
        ("Data-Matrix:n=8,k=3", "rs:q=256,n=8,k=3,fcr=1,modulus=0x12d"),
        ("aztec:q=16,n=7,k=2", "rs:q=16,n=7,k=2,fcr=1"),
        ("aztec:q=64,n=7,k=2", "rs:q=64,n=7,k=2,fcr=1,modulus=0x43"),
        ("aztec:q=256,n=7,k=2", "rs:q=256,n=7,k=2,fcr=1,modulus=0x12d"),
        ("aztec:q=1024,n=7,k=2", "rs:q=1024,n=7,k=2,fcr=1,modulus=0x409"),
        ("aztec:q=4096,n=7,k=2", "rs:q=4096,n=7,k=2,fcr=1,modulus=0x1069"),
        ("pdf417:n=112,k=48", "rs:q=929,n=112,k=48,fcr=1"),
        ("DVB", "rs:q=256,n=204,k=188,fcr=0"),
        ("G.709", "rs:q=256,n=255,k=239,fcr=0"),
        ("ccsds", "rs:q=256,n=255,k=223,fcr=112,prim=11,modulus=0x187"),
        ("ccsds:n=200", "rs:q=256,n=200,k=168,fcr=112,prim=11,modulus=0x187"),
        ("ccsds:k=168", "rs:q=256,n=200,k=168,fcr=112,prim=11,modulus=0x187"),
        ("ccsds:e=16", "rs:q=256,n=255,k=223,fcr=112,prim=11,modulus=0x187"),
        ("ccsds:e=8", "rs:q=256,n=255,k=239,fcr=120,prim=11,modulus=0x187"),
        ("ccsds:k=100,E=8", "rs:q=256,n=116,k=100,fcr=120,prim=11,modulus=0x187"),
        ("dab", "rs:q=256,n=120,k=110,fcr=0"),
        ("uat:n=30", "rs:q=256,n=30,k=18,fcr=120,modulus=0x187"),
        ("uat:k=34", "rs:q=256,n=48,k=34,fcr=120,modulus=0x187"),
        ("uat:n=92,k=72", "rs:q=256,n=92,k=72,fcr=120,modulus=0x187"),
        ("kp4", "rs:q=1024,n=544,k=514,fcr=0,modulus=0x409"),
    ] {
        assert_eq!(code(standard).to_string(), name);
    }
    let pdf417 = Code::cyclic(&Field::new(929).unwrap(), 7, 3, Roots::new(1).with_generator(3));
    assert_eq!(pdf417, Ok(code("pdf417:n=7,k=3")));
}

#[test]
fn the_longest_words_survive_errors_and_erasures_in_every_kind_of_field() {
    for name in [
        "rs:q=65536,k=32768",
        "rs:q=65521,k=32760,fcr=1",
        "rs:q=63001,k=5000,grid=9000",
        "rs:q=65536,n=9000,k=4000,fcr=9,prim=7",
    ] {
        let (rng, code) = (&mut rng(4), code(name));
        let (message, checks) = (symbols(rng, code.field(), code.dimension()), code.distance() - 1);
        let sent = code.encode_systematic(&message).unwrap();
        assert!(sent[..message.len()] == message && code.contains(&sent).unwrap(), "{name}");
        let positions = choose(rng, code.length(), checks / 4 * 3);
        let word = damaged(rng, code.field(), &sent, &positions);
        let received = Received::new(&word).with_erasures(&positions[..checks / 2]);
        assert!(
            DecoderChoice::new().build(&code).unwrap().decode(received).unwrap().codeword() == Some(&sent[..]),
            "{name}"
        );
    }
}
