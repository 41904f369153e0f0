//! Codes and encoders against their definitions.

use hypcode::{Code, Encoder, Encoding, Error, Family, Field, Grid};

use crate::support::*;

/// The polynomial's value at each point, term by term.
fn evaluate(code: &Code, message: &[u16]) -> Vec<u16> {
    let (grid, field) = (code.grid(), code.field());
    let exponents: Vec<_> = code.exponents().collect();
    let term = |point: &[usize], exponent: &[usize]| {
        (0..point.len()).fold(1, |term, j| {
            field.mul(term, field.mul(grid.multipliers(j)[point[j]], field.pow(grid.points(j)[point[j]], exponent[j])))
        })
    };
    tuples(grid.sides())
        .iter()
        .map(|point| dot(field, message, &exponents.iter().map(|a| term(point, a)).collect::<Vec<_>>()))
        .collect()
}

fn check_encoders(rng: &mut Rng, code: &Code, message: &[u16], codeword: &[u16]) {
    assert_eq!(code.message(codeword).unwrap(), message, "{:?}", code.grid());
    let systematic: Vec<u16> = code.message_positions().into_iter().flatten().map(|at| codeword[at]).collect();
    assert_eq!(code.encode_systematic(&systematic).unwrap(), codeword, "{code} on {:?}", code.grid());
    assert_eq!(code.message_systematic(codeword).unwrap(), systematic);
    if code.distance() > 1 {
        let errors = rng.random_range(1..code.distance());
        assert_eq!(code.message(&with_errors(rng, code.field(), codeword, errors)), Err(Error::NotACodeword), "{code}");
    }
}

#[test]
fn encoders_evaluate_and_invert() {
    for seed in 0..500 {
        let rng = &mut rng(seed);
        let code = random_code(rng, 300);
        let message = symbols(rng, code.field(), code.dimension());
        let codeword = code.encode(&message).unwrap();
        assert_eq!(codeword, evaluate(&code, &message), "seed {seed}");
        check_encoders(rng, &code, &message, &codeword);
    }
}

#[test]
fn long_axes_encode_and_invert() {
    let rng = &mut rng(1);
    let names = [
        "Hyp_256(513,2)",
        "Hyp_16(257,3)",
        "RM_2(5,12)",
        "Hyp_251(100,2)",
        "RS_2048(1500)",
        "RS_1031(1000)",
        "RS_1031(30)",
    ];
    for name in names.into_iter().chain([
        "hyp:q=256,d=100,grid=200x64",
        "hyp:q=1031,d=50,grid=3x1030",
        "hyp:q=2048,d=50,grid=1100x3",
    ]) {
        let message = symbols(rng, code(name).field(), code(name).dimension());
        let encodings: Vec<_> =
            on_every_kernel(&code(name)).iter().map(|code| code.encode(&message).unwrap()).collect();
        for (code, codeword) in on_every_kernel(&code(name)).iter().zip(&encodings) {
            assert_eq!(codeword, &encodings[0], "{name}");
            assert!(code.syndromes(codeword).unwrap().iter().all(|&syndrome| syndrome == 0), "{name}");
            check_encoders(rng, code, &message, codeword);
        }
    }
}

#[test]
fn each_missing_monomial_is_noticed() {
    // The arms of these codes are thin enough to be tested one at a time.
    for code in ["Hyp_251(12,2)", "hyp:q=251,d=9,grid=120x240"].map(code) {
        let sides = code.grid().sides();
        for exponent in tuples(sides).into_iter().filter(|exponent| !code.has_exponent(exponent)) {
            let monomial = Code::from_exponents(code.grid(), [&exponent]).unwrap().encode(&[1]).unwrap();
            assert!(!code.contains(&monomial).unwrap(), "{exponent:?} in {code}");
        }
    }
}

#[test]
fn distance_is_the_least_weight_of_every_downset() {
    for (q, sides) in [(3, &[3, 3][..]), (2, &[2, 2, 2]), (4, &[2, 3]), (5, &[5]), (3, &[2, 1, 3])] {
        for code in all_downsets(&Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap()) {
            let weights =
                all_codewords(&code).into_iter().map(|word| support(&word).len()).filter(|&weight| weight > 0);
            assert_eq!(weights.min().unwrap_or(code.length() + 1), code.distance(), "{}", code.to_json());
        }
    }
}

#[test]
fn families_and_their_neighbours_follow_the_definitions() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let grid = random_grid(rng, 200);
        let (sides, all) = (grid.sides(), tuples(grid.sides()));
        let (d, s) = (rng.random_range(1..=grid.length()), rng.random_range(0..sides[0]));
        let those = |keep: &dyn Fn(&[usize]) -> bool| all.iter().filter(|a| keep(a)).cloned().collect::<Vec<_>>();
        let exponents = |family| Code::new(&grid, family).unwrap().exponents().collect::<Vec<_>>();
        let (sum, max) = (|a: &[usize]| a.iter().sum::<usize>(), |a: &[usize]| *a.iter().max().unwrap());
        assert_eq!(
            exponents(Family::Hyperbolic { d }),
            those(&|a| a.iter().zip(sides).map(|(a, n)| n - a).product::<usize>() >= d)
        );
        assert_eq!(exponents(Family::ReedMuller { s: 2 * s }), those(&|a| sum(a) <= 2 * s));
        assert_eq!(exponents(Family::Cube { s }), those(&|a| max(a) <= s));

        let code = Code::new(&grid, Family::Hyperbolic { d }).unwrap();
        let around = |size: &dyn Fn(&[usize]) -> usize| code.exponents().map(|a| size(&a)).max().unwrap();
        let inside = |size: &dyn Fn(&[usize]) -> usize| {
            those(&|a| !code.has_exponent(a)).iter().map(|a| size(a) - 1).min().unwrap_or(around(size))
        };
        assert_eq!(code.reed_muller_around().family(), Some(Family::ReedMuller { s: around(&sum) }));
        assert_eq!(code.reed_muller_inside().unwrap().family(), Some(Family::ReedMuller { s: inside(&sum) }));
        assert_eq!(code.cube_around().family(), Some(Family::Cube { s: around(&max) }));
        assert_eq!(code.cube_inside().unwrap().family(), Some(Family::Cube { s: inside(&max) }));
    }
}

#[test]
fn matrices_syndromes_and_duals_agree() {
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let mut code = random_code(rng, 50);
        if seed % 2 == 0 {
            code = Code::from_exponents(code.grid(), code.exponents().filter(|_| rng.random_bool(0.7))).unwrap();
        }
        let (field, generator, checks) =
            (code.field(), code.generator_matrix().unwrap(), code.parity_check_matrix().unwrap());
        assert_eq!(
            (rank(field, &generator), rank(field, &checks)),
            (code.dimension(), code.length() - code.dimension())
        );
        assert!(
            generator
                .iter()
                .all(|row| code.contains(row).unwrap() && checks.iter().all(|check| dot(field, row, check) == 0)),
            "seed {seed}"
        );

        for word in [symbols(rng, field, code.length()), codeword(rng, &code.closure())] {
            let syndromes: Vec<u16> = checks.iter().map(|check| dot(field, check, &word)).collect();
            assert_eq!(code.syndromes(&word).unwrap(), syndromes, "seed {seed}");
            assert_eq!(code.contains(&word).unwrap(), support(&syndromes).is_empty());
        }
        let stored = Code::from_json(&code.to_json()).unwrap();
        assert_eq!((&stored, stored.to_string()), (&code, code.to_string()));
        match code.dual() {
            Ok(dual) if !code.is_downset() => assert!(checks.iter().all(|check| dual.contains(check).unwrap())),
            Ok(dual) => {
                assert_eq!((dual.generator_matrix().unwrap(), dual.dual().unwrap()), (checks, code), "seed {seed}")
            }
            Err(_) => assert!(!code.is_downset() && code.encode_systematic(&vec![0; code.dimension()]).is_err()),
        }
    }
}

#[test]
fn intersections_keep_the_shared_exponents() {
    for seed in 0..100 {
        let rng = &mut rng(seed);
        let a = random_code(rng, 100);
        let sparse =
            Code::from_exponents(a.grid(), tuples(a.grid().sides()).into_iter().filter(|_| rng.random_bool(0.1)))
                .unwrap();
        for b in [sparse.closure(), sparse] {
            let shared: Vec<_> = a.exponents().filter(|exponent| b.has_exponent(exponent)).collect();
            assert_eq!(a.intersection(&b).unwrap().exponents().collect::<Vec<_>>(), shared);
            assert_eq!(
                (a.is_subcode_of(&b), b.is_subcode_of(&a)),
                (shared.len() == a.dimension(), shared.len() == b.dimension())
            );
        }
    }
    assert!(code("RS_5(1)").intersection(&code("RS_7(1)")).is_err());
}

#[test]
fn an_encoder_takes_either_width_and_is_reusable() {
    let (rng, code) = (&mut rng(2), code("Hyp_16(50,2)"));
    let mut encoder = Encoder::new(&code, Encoding::Systematic).unwrap();
    let (mut word, mut back) = (vec![9_u8; code.length()], vec![0_u8; code.dimension()]);
    for _ in 0..3 {
        let message = symbols(rng, code.field(), code.dimension());
        let bytes: Vec<u8> = message.iter().map(|&symbol| symbol as u8).collect();
        encoder.encode(&bytes, &mut word).unwrap();
        assert!(word.iter().map(|&byte| u16::from(byte)).eq(code.encode_systematic(&message).unwrap()));
        encoder.message(&word, &mut back).unwrap();
        assert_eq!(back, bytes);
    }
    let mut wide = Encoder::new(&crate::support::code("RS_257(0)"), Encoding::Coefficients).unwrap();
    assert!(wide.encode(&[1_u8], &mut [0; 257]).unwrap_err().to_string().contains("use u16"));
}

#[test]
fn bad_input_is_named() {
    let (code, field) = (code("RS_5(1)"), Field::new(5).unwrap());
    assert_eq!(code.encode(&[1]), Err(Error::WrongLength { name: "message", found: 1, expected: 2 }));
    assert_eq!(code.contains(&[0, 0, 5, 9, 0]), Err(Error::NotInField { value: 5, position: 2, q: 5 }));
    assert!(
        Grid::with_points(&field, &[vec![0, 1], vec![2, 2]])
            .unwrap_err()
            .to_string()
            .contains("axis 1, 2 is there twice")
    );
    assert!(Grid::with_points(&field, &[vec![7]]).unwrap_err().to_string().contains("symbol 7"));
    assert!(Code::from_exponents(code.grid(), [[5]]).unwrap_err().to_string().contains("[5] does not fit"));
    assert!(Code::from_exponents(code.grid(), std::iter::repeat([1])).unwrap_err().to_string().contains("twice"));
    assert!(matches!(Code::hyperbolic(2, 1, usize::MAX), Err(Error::GridTooLarge { .. })));
    assert!(matches!(Code::hyperbolic(256, 513, 2).unwrap().generator_matrix(), Err(Error::MatrixTooLarge { .. })));
}

#[test]
fn the_longest_codes_have_their_parameters() {
    let reed_muller = code("RM_2(12,24)");
    assert_eq!((reed_muller.dimension(), reed_muller.distance()), (9_740_686, 4096));
    assert_eq!(reed_muller.dual().unwrap(), code("RM_2(11,24)"));
    assert_eq!(code("Cube_4096(4000,2)").distance(), 96 * 96);
    assert_eq!(code("Hyp_256(16777216,3)").dimension(), 1);
}

#[test]
fn inclusion_is_of_codewords_on_any_points_and_multipliers() {
    let (mut nested, field) = (0, Field::new(9).unwrap());
    let points = [vec![vec![0, 1, 3]], vec![vec![3, 1, 0]], vec![vec![0, 1, 2, 4]], vec![vec![0, 1], vec![1, 5]]];
    let codes: Vec<Code> =
        points.iter().flat_map(|points| all_downsets(&Grid::with_points(&field, points).unwrap())).collect();
    let codes: Vec<Code> = codes.iter().flat_map(|code| [code.clone(), code.dual().unwrap()]).collect();
    for b in &codes {
        let codewords = std::collections::HashSet::<Vec<u16>>::from_iter(all_codewords(b));
        for a in codes.iter().filter(|a| a.length() == b.length() && a.grid() != b.grid()) {
            let expected = a.generator_matrix().unwrap().iter().all(|row| codewords.contains(row));
            assert_eq!((a.is_subcode_of(b), a == b), (expected, false), "{} {}", a.to_json(), b.to_json());
            assert!(!expected || a.intersection(b).unwrap() == *a);
            nested += usize::from(expected && a.dimension() > 0 && b.dimension() < b.length());
        }
    }
    assert!(nested > 5, "{nested}");

    // Too long for a basis. On 0 to 254 the dual's multipliers are x − 255 over a constant, of degree 1.
    let inside_dual = |k: usize| code(&format!("rs:q=256,k={k},grid=255")).dual().unwrap();
    assert!(inside_dual(155).is_subcode_of(&code("rs:q=256,k=101,grid=255")));
    assert!(!inside_dual(155).is_subcode_of(&code("rs:q=256,k=100,grid=255")));
    let error = inside_dual(155).intersection(&code("rs:q=256,k=100,grid=255")).unwrap_err();
    assert!(error.to_string().contains("different column multipliers"), "{error}");
}

#[test]
fn only_among_downsets_is_the_hyperbolic_code_the_largest() {
    let grid = Grid::with_points(&Field::new(5).unwrap(), &[vec![1, 2, 3, 4], vec![1, 2, 3, 4]]).unwrap();
    let best = all_downsets(&grid).iter().filter(|code| code.distance() >= 10).map(Code::dimension).max();
    assert_eq!((best, Code::new(&grid, Family::Hyperbolic { d: 10 }).unwrap().dimension()), (Some(3), 3));
    let other = Code::from_exponents(&grid, [[0, 0], [0, 1], [1, 0], [3, 3]]).unwrap();
    assert_eq!(
        all_codewords(&other).iter().map(|word| support(word).len()).filter(|&weight| weight > 0).min(),
        Some(10)
    );
}

#[test]
fn corners_state_a_downset_and_stand_in_for_too_many_exponents() {
    for seed in 0..100 {
        let code = random_code(&mut rng(seed), 200);
        let is_corner = |exponent: &Vec<usize>| {
            let raised = |axis: usize| {
                Vec::from_iter(exponent.iter().enumerate().map(|(other, &a)| a + usize::from(other == axis)))
            };
            !(0..exponent.len()).any(|axis| code.has_exponent(&raised(axis)))
        };
        let mut file: serde_json::Value = serde_json::from_str(&code.to_json()).unwrap();
        file["corners"] = Vec::from_iter(code.exponents().filter(is_corner)).into();
        assert!(Code::from_json(&file.to_string()).unwrap_err().to_string().contains("both given"));
        file.as_object_mut().unwrap().remove("exponents");
        assert_eq!(Code::from_json(&file.to_string()).unwrap(), code);
    }
    for (name, corners) in [("RM_2(2,21)", Some(1330)), ("Hyp_4096(16000000,2)", None)] {
        let dual = code(name).dual().unwrap();
        let text = dual.to_json();
        let count = serde_json::from_str::<serde_json::Value>(&text).unwrap()["corners"].as_array().unwrap().len();
        assert!(corners.is_none_or(|corners| corners == count) && count < 4096, "{name}: {count}");
        assert_eq!(Code::from_json(&text).unwrap(), dual);
    }
    assert!(Code::from_json(r#"{"q": 4}"#).unwrap_err().to_string().contains("missing field `exponents`"));
}
