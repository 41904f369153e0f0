//! Code names and code files.

use hypcode::Code;

use crate::support::code;

#[test]
fn every_spelling_names_the_same_code() {
    let spellings: [(&str, &[&str]); 9] = [
        (
            "Hyp_32(257,2)",
            &[
                "hyp:q=32,d=257",
                " HYP : D = 257 , Q = 2^5 , m=2, ",
                "hyp_{32}( 257, 2 )",
                "Hyp32(257)",
                "hyperbolic:q=2**5,d=257",
                "Hyp_2^5(257,2)",
                "hyp:q=32,d=257,grid=32x32",
            ],
        ),
        ("RM_3(5,3)", &["rm:q=3,s=5,m=3", "Reed-Muller:q=3,s=5,m=3"]),
        ("Cube_32(23,2)", &["cube:q=32,s=23"]),
        ("RS_256(223)", &["rs:q=256,s=223", "rs:q=256,k=224", "rs_256 (223)"]),
        ("hyp:q=256,d=100,grid=200x64", &["hyp:q=256,d=100,m=2,grid=200 X 64"]),
        ("hyp:q=256,d=9,m=2,modulus=0x11b", &["hyp:q=256,d=9,modulus=283", "hyp:q=0x100,d=9,modulus=0X11B"]),
        ("rm:q=9,s=1,grid=3x4,modulus=10", &[]),
        ("rs:q=256,s=9,modulus=0x11b", &["rs:q=256,k=10,modulus=0x11b"]),
        (
            "rs:q=256,n=255,k=223,fcr=1",
            &["rs:q=256,k=223,fcr=1", "rs:q=2^8,n=255,s=222,fcr=1,prim=1,modulus=0x11d,generator=2"],
        ),
    ];
    for (name, others) in spellings {
        for other in others.iter().chain([&name]) {
            assert_eq!(code(other).to_string(), name, "{other}");
        }
    }
}

#[test]
fn bad_names_say_what_was_expected() {
    for (name, reason) in [
        ("", "not hyp, rm, cube or rs"),
        ("ldpc:q=2", "not hyp, rm, cube or rs"),
        ("bch:q=2", "two of n, k and t are needed"),
        ("hyp", "expected Hyp_q(d,m)"),
        ("hyp:q=6,d=3", "q = 6 is not a prime power"),
        ("hyp:q=32,d=1025", "d = 1025 is out of range: expected 1 to 1024"),
        ("hyp:q=32,d=0", "d = 0 is out of range"),
        ("hyp:q=32", "d is missing"),
        ("hyp:d=3", "q is missing"),
        ("hyp:q=32,s=3", "not one of q, d, m, grid"),
        ("hyp:q=32,d=3,d=4", "given twice"),
        ("hyp:q=32,d=2 57", "not a whole number"),
        ("hyp:q=32,d=-1", "not a whole number"),
        ("hyp:q=32,d", "key=value"),
        ("hyp:q=2^64,d=1", "too large"),
        ("hyp:q=4,d=99999999999999999999999", "too large"),
        ("hyp:q=2,d=1,m=25", "2^25 is too large"),
        ("hyp:q=2,d=1,m=0", "m = 0 is out of range"),
        ("hyp:q=4,d=1,grid=5x2", "side of the grid = 5"),
        ("hyp:q=4,d=1,m=3,grid=2x2", "the grid has 2 sides"),
        ("rs:q=4,k=0", "k = 0 is out of range"),
        ("rs:q=4,k=1,s=0", "both given"),
        ("rs:q=4,s=1,m=2", "one variable"),
        ("RS_4(1,2)", "expected RS_q(s)"),
        ("Cube_4(4,2)", "s = 4 is out of range"),
        ("RS(255,223)", "Choose ccsds; rs:q=256,n=255,k=223,fcr=0 as in reedsolo"),
        ("rs:q=929,n=20,k=10", "rs:q=929,n=20,k=10,fcr=1 as in galois and MATLAB; or rs:q=929,k=10,grid=20"),
        ("rs:q=256,k=10,prim=2", "fcr is missing"),
        ("rs:q=256,n=256,k=10,fcr=0", "n = 256 is out of range: expected 1 to 255"),
        ("rs:q=256,n=20,k=21,fcr=0", "k = 21 is out of range: expected 1 to 20"),
        ("rs:q=256,n=300,k=200", "no longer than its field"),
        ("rs:q=256,k=60,fcr=0,prim=3", "n may be at most 85"),
        ("rs:q=256,n=20,k=10,fcr=0,grid=20", "expected no grid or m"),
        ("rs:q=256,n=255,k=223,fcr=0,prim=3", "only 85 different powers"),
        ("rs:q=256,n=255,k=223,fcr=0,prim=0", "only 1 different powers"),
        ("rs:q=256,n=255,k=223,fcr=0,modulus=0x11b", "generator=3 with prim=1"),
        ("rs:q=256,n=9,k=5,fcr=0,generator=256", "the generator = 256 is out of range"),
        ("rs:q=256,k=5,modulus=0x1d", "0x1d is not monic of degree 8: GF(256) needs 0x100 to 0x1ff"),
        ("rs:q=256,k=5,modulus=0x100", "not irreducible"),
        ("rs:q=256,k=5,modulus=11d", "such as 0x11d or 285"),
        ("hyp:q=8,d=5,fcr=1", "not one of q, d, m, grid, modulus"),
        ("rs:q=256,n=256,k=223", "has n below q"),
        ("rs:q=256,k=30,fcr=0,modulus=0x11b", "only 51 different powers"),
        ("rs:q=256,k=223,fcr=0,prim=0x12d", "as in reedsolo, it is the modulus"),
        ("qr", "n is missing"),
        ("qr:n=26,k=16,fcr=1", "not one of q, n, k"),
        ("aztec:n=7,k=2", "q is missing"),
        ("aztec:q=32,n=7,k=2", "aztec has only 16, 64, 256, 1024, 4096"),
        ("ccsds:n=255,k=239", "ccsds has 32 checks"),
        ("ccsds:e=4", "expected one of ccsds, ccsds:e=8"),
        ("ccsds:e=8,n=255,k=223", "ccsds:e=8 has 16 checks"),
        ("uat", "expected one of uat:n=30, uat:n=48, uat:n=92"),
        ("uat:n=40", "expected one of uat:n=30"),
        ("uat:n=30,k=34", "uat:n=30 has 12 checks"),
        ("RS(255,239)", "Choose g709; ccsds:e=8; "),
        ("ccsds:n=32", "ccsds has 32 checks"),
    ] {
        let message = name.parse::<Code>().unwrap_err().to_string();
        assert!(message.contains(reason), "{name}: {message}");
    }
}

#[test]
fn code_files_are_read_strictly() {
    let read = |text: &str| Code::from_json(text).map_err(|error| error.to_string());
    assert_eq!(read(r#"{"exponents": [[1.0], [0]], "q": 5.0, "points": null}"#), Ok(code("RS_5(1)")));
    assert_eq!(read("# mine\n{\"name\": \"x\",\n  // five\n\"q\": 5, \"exponents\": [[0], [1]]}"), Ok(code("RS_5(1)")));
    let name = |exponents: &str| read(&format!(r#"{{"q": 5, "exponents": {exponents}}}"#)).unwrap().to_string();
    assert_ne!(name("[[0,0],[1,0]]"), name("[[0,0],[0,1]]"));
    for (text, reason) in [
        (r#"{"q": 5, "exponents": [[0]], "family": ["rs", 1]}"#, "with these exponents"),
        (r#"{"q": 5}"#, "missing field `exponents`"),
        (r#"{"q": 5, "exponents": [[0]], "point": []}"#, "unknown field `point`"),
        ("{\"q\": 5,\n\"exponents\": [[0.5]]}", "0.5 is not a whole number from 0 to 4294967295 at line 2"),
        (r#"{"q": 5, "exponents": [[0], [0, 1]]}"#, "[0, 1] does not fit"),
        (r#"{"q": 5, "exponents": []}"#, "must give the grid"),
        (r#"{"q": 5, "exponents": [[0]], "points": [[65536]]}"#, "65536 is not in GF(5)"),
        (r#"{"q": 9, "exponents": [[0]], "modulus": [2, 0, 1]}"#, "not irreducible"),
        (r#"{"q": 3, "exponents": [[0]], "multipliers": [[1, 0, 1]]}"#, "on axis 0, the one at position 1 is 0"),
        (r#"{"q": 3, "exponents": [[0]], "multipliers": [[1, 3, 1]]}"#, "symbol 3 at position 1"),
        (r#"{"q": 3, "exponents": [[0]], "multipliers": [[1, 1]]}"#, "there are 2: expected 3"),
        (r#"{"q": 3, "exponents": [[0]], "multipliers": []}"#, "there are 0 lists: expected 1"),
        (r#"{"q": 2, "exponents": [[0]], "multipliers": [[1, 1]], "weighted": true}"#, "both given"),
        (r#"{"q": 5, "exponents": [[0]], "points": [[2, 1]], "cyclic": {"fcr": 0, "prim": 1}}"#, "another code"),
    ] {
        assert!(read(text).unwrap_err().contains(reason), "{text}: {:?}", read(text));
    }
}

#[test]
fn the_first_release_wrote_a_dual_as_weighted() {
    let stored =
        r#"{"q":7,"exponents":[[0],[1]],"points":[[0,1,2,3]],"modulus":[4,1],"weighted":true,"family":["rs",1]}"#;
    let dual = Code::from_json(stored).unwrap();
    assert_eq!(dual, code("rs:q=7,k=2,grid=4").dual().unwrap());
    assert_eq!(dual.grid().multipliers(0), [1, 4, 3, 6]);
    assert!(dual.to_json().contains(r#""multipliers":[[1,4,3,6]]"#));
    assert_eq!(Code::from_json(&dual.to_json()).unwrap().to_string(), dual.to_string());
}
