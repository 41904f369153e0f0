//! Finding codes from samples, and none in noise.

use hypcode::{Basis, Code, Field, Identification, Progress, Stream, identify};

use crate::{cyclic::random_cyclic, support::*};

fn found(words: &[Vec<u16>]) -> Identification {
    identify(words, None, &Progress::new()).unwrap()
}

fn samples(rng: &mut Rng, code: &Code, errors: &[usize]) -> Vec<Vec<u16>> {
    let sample = |&errors: &usize| {
        let sent = codeword(rng, code);
        with_errors(rng, code.field(), &sent, errors)
    };
    errors.iter().map(sample).collect()
}

#[test]
fn any_code_is_found_from_a_few_words_of_which_some_are_damaged() {
    let mut tried = 0;
    for seed in 0..30 {
        let rng = &mut rng(seed);
        let code = random_cyclic(rng, &[16, 27, 64, 113, 256, 256, 929, 1024], 300);
        let checks = code.length() - code.dimension();
        if checks < 4 || code.dimension() < 4 {
            continue;
        }
        let words = samples(rng, &code, &[checks, 1, 0, checks / 2, 0, 0, 0, 0]);
        let fit = found(&words).fits.into_iter().next().unwrap_or_else(|| panic!("{code}"));
        assert!(fit.code.dimension() == code.dimension() && fit.code.is_subcode_of(&code), "{code}: {}", fit.code);
        assert!(fit.clean == 5 && fit.corrected >= 2, "{code}: {fit:?}");
        tried += 1;
    }
    assert!(tried > 15);
}

#[test]
fn the_standards_are_named_even_when_every_word_is_damaged() {
    for (name, errors) in [
        ("qr:n=26,k=16", &[0][..]),
        ("datamatrix:n=8,k=3", &[0]),
        ("aztec:q=4096,n=400,k=300", &[30]),
        ("pdf417:n=112,k=48", &[3, 9]),
        ("dvb", &[8; 6]),
        ("ccsds", &[16, 16]),
        ("ccsds:n=100", &[40, 5]),
        ("ccsds:e=8", &[6, 6]),
        ("ccsds:e=8,n=100", &[3, 5]),
        ("dab", &[4; 4]),
        ("uat:n=30", &[6; 3]),
        ("uat:n=48", &[7; 3]),
        ("uat:n=92", &[10, 10]),
        ("kp4", &[10]),
    ] {
        let code = code(name);
        let fit = found(&samples(&mut rng(1), &code, errors)).fits.into_iter().next().expect(name);
        assert_eq!((&fit.code, fit.standard.as_deref(), fit.basis), (&code, Some(name), Basis::Conventional));
    }
}

#[test]
fn unusual_codes_and_layouts_are_found() {
    let rng = &mut rng(2);
    for (name, errors) in [
        ("rs:q=256,n=60,k=40,fcr=9,prim=7,modulus=0x169", &[3, 4][..]),
        ("rs:q=256,n=255,k=239,fcr=1,modulus=0x11b,generator=3", &[0, 0]),
        ("rs:q=256,n=51,k=41,fcr=1,prim=5", &[0, 0]),
        ("rs:q=256,n=40,k=38,fcr=0,modulus=0x1f5", &[0; 9]),
        ("rs:q=256,n=40,k=39,fcr=0", &[0; 9]),
        ("rs:q=8,n=7,k=3,fcr=1", &[0; 12]),
        ("rs:q=16,n=10,k=4,fcr=1", &[0; 12]),
        ("rs:q=256,n=255,k=22,fcr=179,prim=86,modulus=0x171", &[233, 0, 0, 0, 0, 0]),
        ("rs:q=113,n=112,k=14,fcr=1,prim=9", &[98, 1, 0, 49, 0, 0, 0, 0]),
        ("rs:q=65536,n=300,k=280,fcr=1,modulus=0x1100b", &[4, 0]),
    ] {
        let fits = found(&samples(rng, &code(name), errors)).fits;
        assert_eq!(Vec::from_iter(fits.iter().map(|fit| fit.code.to_string())), [name]);
    }
    let stream = Stream::framed(&code("ccsds"), Basis::Dual, 1).unwrap();
    let sent = stream.encode(&symbols(rng, &Field::new(256).unwrap(), 500)).unwrap();
    let fit = &found(&Vec::from_iter(sent.chunks(255).map(<[u16]>::to_vec))).fits[0];
    assert_eq!((&fit.code, fit.basis, fit.clean), (&code("ccsds"), Basis::Dual, 3));
}

#[test]
fn noise_gets_no_name() {
    let rng = &mut rng(3);
    let mut noise = |alphabet: &[u16], length: usize, count: usize| -> Vec<Vec<u16>> {
        (0..count).map(|_| (0..length).map(|_| alphabet[rng.random_range(0..alphabet.len())]).collect()).collect()
    };
    let sparse: Vec<u16> = (0..16).chain([0; 150]).collect();
    let sets = [
        noise(&Vec::from_iter(0..256), 32, 12),
        noise(&Vec::from_iter(0..16), 15, 64),
        noise(&Vec::from_iter(0..7), 6, 64),
        noise(&[0, 1], 15, 64),
        noise(&[0, 31], 31, 64),
        noise(&sparse, 15, 64),
        noise(&Vec::from_iter(0..16), 5, 20).iter().map(|period| period.repeat(3)).collect(),
    ];
    for (index, words) in sets.iter().enumerate() {
        let identification = found(words);
        assert_eq!((identification.fits, identification.too_few), (vec![], index == 6), "{:?}", words[0]);
    }
}

#[test]
fn too_few_samples_are_called_so() {
    let code = code("aztec:q=16,n=7,k=2");
    let word = code.encode(&[5, 6]).unwrap();
    let multiples: Vec<Vec<u16>> = (0..16).map(|by| word.iter().map(|&a| code.field().mul(a, by)).collect()).collect();
    for words in [vec![], vec![vec![0; 7]], vec![word.clone()], vec![word.clone(); 9], multiples] {
        let identification = found(&words);
        assert!(identification.fits.is_empty() && identification.too_few, "{words:?}");
    }
    assert_eq!(found(&[word, code.encode(&[1, 9]).unwrap()]).fits[0].code, code);
    let error = identify(&[vec![1, 2], vec![3, 16]], Some(16), &Progress::new()).unwrap_err();
    assert!(error.to_string().contains("in word 2, symbol 16 at position 1"), "{error}");
}
