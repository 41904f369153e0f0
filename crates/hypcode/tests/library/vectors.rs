//! Results computed by SageMath and GUAVA, and the paper's table. They are not part of the project, so these tests
//! run only when asked: `HYPCODE_VECTORS=FOLDER cargo test -- --ignored vectors`.

use hypcode::{
    Basis, Channel, Code, DecoderChoice, Designer, Field, Grid, Method, Progress, Received, Simulation, Status, Stream,
    Target, identify,
};
use serde_json::Value;

use crate::support::*;

fn load(name: &str) -> Value {
    let folder = std::env::var("HYPCODE_VECTORS").expect("HYPCODE_VECTORS names the folder of vectors");
    serde_json::from_str(&std::fs::read_to_string(format!("{folder}/{name}.json")).unwrap()).unwrap()
}

fn get<T: serde::de::DeserializeOwned>(case: &Value, key: &str) -> T {
    serde_json::from_value(case[key].clone()).unwrap()
}

fn cases(name: &str) -> Vec<Value> {
    let cases: Vec<Value> = get(&load(name), "cases");
    assert!(!cases.is_empty());
    cases
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn conway_polynomials() {
    let all = load("conway");
    assert_eq!(all.as_object().unwrap().len(), 93);
    for q in all.as_object().unwrap().keys() {
        assert_eq!(Field::new(q.parse().unwrap()).unwrap().modulus(), get::<Vec<u16>>(&all, q), "GF({q})");
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn guava_distances_and_weights() {
    for case in cases("guava_distance") {
        let code = Code::hyperbolic(get(&case, "q"), get(&case, "d"), get(&case, "m")).unwrap();
        assert_eq!(
            [code.length(), code.dimension(), code.distance()],
            ["n", "k", "minimum_distance"].map(|key| get::<usize>(&case, key))
        );
        if code.dimension() <= 8 {
            let mut weights = vec![0; code.length() + 1];
            all_codewords(&code).iter().for_each(|word| weights[support(word).len()] += 1);
            assert_eq!(weights, get::<Vec<usize>>(&case, "weight_distribution"));
        }
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn sage_reed_muller_codewords() {
    for case in cases("sage_reed_muller") {
        let (q, m) = (get(&case, "q"), get(&case, "m"));
        let code = Code::reed_muller(q, get(&case, "order"), m).unwrap();
        assert_eq!(
            [code.length(), code.dimension(), code.distance()],
            ["length", "dimension", "minimum_distance"].map(|key| get::<usize>(&case, key))
        );
        let sage_grid = Grid::with_points(code.field(), &vec![get(&case, "field_order"); m]).unwrap();
        let in_sage_order = Code::new(&sage_grid, code.family().unwrap()).unwrap();

        for (terms, expected) in get::<Vec<Vec<(Vec<usize>, u16)>>>(&case, "polynomials")
            .iter()
            .zip(get::<Vec<Vec<u16>>>(&case, "codewords"))
        {
            let coefficient =
                |exponent: Vec<usize>| terms.iter().find(|term| term.0 == exponent).map_or(0, |term| term.1);
            let codeword = code.encode(&code.exponents().map(coefficient).collect::<Vec<_>>()).unwrap();
            let at = |point: &Vec<usize>| codeword[point.iter().fold(0, |position, x| position * q + x)];
            assert_eq!(get::<Vec<Vec<usize>>>(&case, "points").iter().map(at).collect::<Vec<_>>(), expected);
            assert!(in_sage_order.contains(&expected).unwrap());
        }
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn sage_lists() {
    for case in cases("sage_list_decoding") {
        let code = Code::reed_solomon(get(&case, "q"), get::<usize>(&case, "k") - 1).unwrap();
        let decoder =
            DecoderChoice::new().method(Method::RmOuter).radius(get::<usize>(&case, "radius")).build(&code).unwrap();
        let decoding = decoder.decode(Received::new(&get::<Vec<u16>>(&case, "received"))).unwrap();
        let mut list: Vec<_> = decoding.candidates.into_iter().map(|candidate| candidate.codeword).collect();
        list.sort();
        assert_eq!(list, get::<Vec<Vec<u16>>>(&case, "list"));
        assert_eq!(
            list.iter().map(|word| code.message(word).unwrap()).collect::<Vec<_>>(),
            get::<Vec<Vec<u16>>>(&case, "messages")
        );
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn blocks_of_the_standards() {
    for case in cases("standard_rs") {
        let (rng, code) = (&mut rng(1), code(&get::<String>(&case, "code")));
        let sent: Vec<u16> = get(&case, "codeword");
        assert_eq!(code.encode(&sent[..get(&case, "k")]).unwrap(), sent, "{code}");
        let word = with_errors(rng, code.field(), &sent, code.radius());
        let decoding = DecoderChoice::new().build(&code).unwrap().decode(Received::new(&word)).unwrap();
        assert_eq!(decoding.codeword(), Some(&sent[..]), "{code}");

        // Two of the blocks have too few checks to tell on their own.
        let found = identify(&[sent], None, &Progress::new()).unwrap();
        let expected = (code.field().order() > 16).then_some(&code);
        assert_eq!((found.fits.first().map(|fit| &fit.code), found.too_few), (expected, expected.is_none()));
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn satellite_frames_with_bursts() {
    let (rng, stream) = (&mut rng(1), Stream::framed(&code("ccsds"), Basis::Dual, 4).unwrap());
    let hex = get::<Vec<String>>(&load("standard_rs"), "frames").concat();
    let sent: Vec<u16> =
        (0..hex.len()).step_by(2).map(|at| u16::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
    assert_eq!((sent.len(), &stream.encode(&stream.message(&sent).unwrap()).unwrap()), (2040, &sent));
    for (start, length, is_erased) in [(0, 64, false), (957, 127, false), (1900, 128, true), (300, 65, false)] {
        let burst: Vec<usize> = (start..start + length).collect();
        let mut received = damaged(rng, &Field::new(256).unwrap(), &sent, &burst);
        let erasures = if is_erased { &burst[..] } else { &[] };
        let outcomes = stream.decode(DecoderChoice::new(), &mut received, erasures, &Progress::new()).unwrap();
        let failed = outcomes.iter().filter(|outcome| outcome.status == Status::Failed).count();
        // A frame takes 64 errors, so one word of the last is past its radius.
        assert_eq!((failed, received == sent), (usize::from(length == 65), length != 65), "{start}");
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn the_papers_table() {
    let table = load("paper_figures");
    assert_eq!(table.as_array().unwrap().len(), 9);
    for case in table.as_array().unwrap() {
        let code = Code::hyperbolic(get(case, "q"), get(case, "d"), get(case, "m")).unwrap();
        assert_eq!(
            [code.length(), code.dimension(), code.distance()],
            ["length", "dimension", "distance"].map(|key| get::<usize>(case, key))
        );
        for (name, expected) in case["decoders"].as_object().unwrap() {
            let mut figures = serde_json::to_value(name.parse::<Method>().unwrap().plan(&code, None).unwrap()).unwrap();
            figures.as_object_mut().unwrap().remove("log10_work");
            assert_eq!(&figures, expected, "{name} on {code}");
        }
    }
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn a_binary_design_is_no_worse_than_the_polar_code_of_5g() {
    let polar = Code::from_json(&load("polar_5g").to_string()).unwrap();
    let channel = Channel::Gaussian { ebn0: 1.75 };
    let design =
        Designer::new(polar.grid(), channel).soft(true).design(Target::Dimension(512), &Progress::new()).unwrap();
    let decoders = [&design.code, &polar].map(|code| DecoderChoice::new().soft(true).build(code).unwrap());
    let tallies = Simulation::new(decoders.into(), 1).run(channel, 0..500, &Progress::new()).unwrap();
    assert!(tallies[0].correct >= tallies[1].correct, "{tallies:?}");
}

#[test]
#[ignore = "needs HYPCODE_VECTORS"]
fn joyners_toric_codes() {
    let rng = &mut rng(1);
    for case in cases("toric") {
        let file = serde_json::json!({"q": case["q"], "points": "units", "exponents": case["exponents"]});
        let code = Code::from_json(&file.to_string()).unwrap();
        let distance = code.minimum_distance(hypcode::Work::operations(1e11), &Progress::new()).unwrap();
        assert_eq!((code.dimension(), distance), (get(&case, "dimension"), get(&case, "distance")), "{case}");
        let radius = (distance - 1) / 2;
        let sent = codeword(rng, &code);
        let word = with_errors(rng, code.field(), &sent, radius);
        let decoding = DecoderChoice::new().radius(radius).build(&code).unwrap().decode(Received::new(&word)).unwrap();
        assert_eq!((decoding.status, decoding.codeword()), (Status::Decoded, Some(&sent[..])), "{case}");
    }
}
