//! Subcodes and packed bits.

use serde_json::json;

use crate::{Folder, run};

#[test]
fn every_command_takes_a_derived_subcode_or_says_why_not() {
    let folder = Folder::new();
    let derived = folder.run("derive hyp:q=8,d=9 --subfield 2 --shorten 0..2,63 --puncture 5", "").ok();
    folder.write("code.json", &derived.text);
    let file = &derived.json()[0];
    assert_eq!(
        [&file["subfield"], &file["shortened"], &file["punctured"]],
        [&json!(2), &json!([0, 1, 2, 63]), &json!([5])]
    );
    let info = folder.run("info code.json --json", "").ok().json().remove(0);
    assert_eq!([&info["q"], &info["length"], &info["parent"]["code"]], [&json!(2), &json!(59), &json!("Hyp_8(9,2)")]);

    let sent = folder.run("encode code.json --random 20", "").ok().text;
    let received = folder.run("corrupt code.json --errors 2 --erasures 3", &sent).ok().text;
    for flags in ["", " --decoder johnson", " --decoder stages", " --decoder information-sets", " --best-effort"] {
        assert_eq!(folder.run(&format!("decode code.json{flags}"), &received).ok().text, sent, "{flags}");
    }
    folder.write("llrs", received.replace('1', "-2").replace('0', "2").replace('?', "0"));
    assert_eq!(folder.run("decode code.json --llr llrs", "").ok().text, sent);
    let messages = folder.run("decode code.json --message", &received).ok().text;
    assert_eq!(folder.run("encode code.json", messages).ok().text, sent);

    for line in [
        "simulate code.json --ebn0 5 --soft --trials 20",
        "predict code.json --error-rate 0.01",
        "weights code.json --distance --hierarchy --hull",
        "matrix code.json --parity-check",
        "derive code.json --dual",
        "export code.json --to magma",
        "compare code.json",
    ] {
        assert!(!folder.run(line, "").ok().text.is_empty(), "{line}");
    }
    for line in [
        "plot code.json",
        "predict code.json --error-rate 0.01 --decoder stages",
        "derive code.json --schur-product code.json",
    ] {
        folder.run(line, "").refused("it takes a monomial code, such as the parent Hyp_8(9,2)");
    }
}

#[test]
fn bad_positions_and_forms_are_refused() {
    run("derive RM_2(1,3) --shorten 8", "").refused("expected 0 to 7");
    run("derive RM_2(1,3) --shorten 1 --puncture 8", "").refused("expected 0 to 7");
    run("derive RM_2(1,3) --shorten 1..3 --puncture 3", "").refused("3 is both shortened and punctured");
    run("derive RM_2(1,3) --dual --shorten 1", "").refused("cannot be used with");
    run("derive RM_2(1,3) --dual --hull", "").refused("cannot be used with");
    run("derive RM_4(1,2) --subfield 2 --hermitian", "").refused("--hermitian goes with");
    run("weights RM_8(1,2) --hull --hermitian", "").refused("q = 8 is no square");
    run("encode RM_4(1,2) --raw --packed", "").refused("packing is for bits");
    run("encode bch:n=31,k=21 --raw --packed --interleave 2", "").refused("--interleave cannot");
    for flags in ["--notation bits", "--notation hex", "--skip-lines 1", "--notation sage --random 1"] {
        run(&format!("encode bch:k=16,t=1 --packed {flags}"), "1").refused("--packed goes with --raw");
    }
    run("decode bch:k=16,t=1 --packed --notation hex", "00").refused("--packed goes with --raw");
    run("encode dvb --interleave 2 --notation hex", "00").refused("cannot be used with");
    run("weights RM_2(1,3) --css --distance", "").refused("cannot be used with");
    run("encode bch:k=16,t=1 --raw", [49; 16]).refused("without --packed, a byte is one bit");
    run("info bch:n=23,k=12", "").refused("on a primitive element of GF(32)");
    run("info hyp:q=256,d=500,grid=200x100,subfield=2", "").refused("operations, and the limit is 1.0e11");
    run("decode ccsds --decoder information-sets", "").refused("--budget raises it");
    run("decode Hyp_64(257,2) --decoder information-sets", "").refused("the limit on k·n²");
    run("encode bch:n=31,k=21 --raw --packed", [0, 0, 0, 0, 0, 1]).refused("message 2: invalid packed message");
    run("decode bch:k=64,t=2 --raw --packed", [0; 12]).refused("was the input cut off?");
    run("decode fx25:n=48,k=32 --raw", [0; 40]).refused("expected 48 for fx25:n=48,k=32");
}

#[test]
fn hulls_have_a_dimension_and_may_be_zero() {
    // The power sums of 0 to 4 are 5, 3, 2, 2 and 4. So the Gram matrix has the rank 2, both for k = 2 and for k = 3.
    assert_eq!(run("derive rs:q=7,k=2,grid=5 --hull", "").ok().json()[0]["exponents"], json!([]));
    assert_eq!(run("derive rs:q=7,k=3,grid=5 --hull", "").ok().json()[0]["exponents"], json!([[0]]));
    assert_eq!(run("weights RS_9(3) --hull --json", "").ok().json()[0]["hull_dimension"], 4);
    assert_eq!(run("weights RS_9(3) --hull --hermitian --json", "").ok().json()[0]["hull_dimension"], 3);
}

#[test]
fn packed_sectors_are_corrected_and_found() {
    let folder = Folder::new();
    let data =
        Vec::from_iter((0..2148_u32).map(|index| (index.wrapping_mul(index).wrapping_mul(2_654_435_761) >> 24) as u8));
    let sent = folder.run("encode bch:k=4096,t=4 --raw --packed", &data).ok().bytes;
    assert_eq!((sent.len(), &sent[519..1031]), (2148 + 5 * 7, &data[512..1024]));
    let received = folder.run("corrupt bch:k=4096,t=4 --raw --packed --errors 4", &sent).ok().bytes;
    assert_eq!(sent.iter().zip(&received).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>(), 20);
    for flags in ["", " --best-effort"] {
        assert_eq!(folder.run(&format!("decode bch:k=4096,t=4 --raw --packed{flags}"), &received).ok().bytes, sent);
        assert_eq!(
            folder.run(&format!("decode bch:k=4096,t=4 --raw --packed --message{flags}"), &received).ok().bytes,
            data
        );
    }
    let identify = "identify --raw --packed --length 4148 --json";
    let worn = folder.run("corrupt bch:k=4096,t=4 --raw --packed --errors 2", &sent).ok().bytes;
    let found = folder.run(identify, &worn[..4 * 519]).ok().json().remove(0);
    assert_eq!([&found["code"], &found["field"]], [&json!("bch:n=4148,k=4096"), &json!(8192)]);

    let mut lost = sent[..519].to_vec();
    lost[1] ^= 0xff;
    let failed = folder.run("decode bch:k=4096,t=4 --raw --packed", &lost);
    assert_eq!((failed.status, &failed.bytes), (1, &lost));
    folder.write("mask", Vec::from_iter((0..4148).map(|bit| u8::from(bit / 8 == 1))));
    assert_eq!(folder.run("decode bch:k=4096,t=4 --raw --packed --erasure-mask mask", &lost).ok().bytes, sent[..519]);
}

#[test]
fn a_word_that_does_not_start_with_its_message_is_packed_whole() {
    assert_eq!(run("encode RM_2(1,3) --raw --packed", [0b1100_0000]).ok().bytes, [0b1010_1010]);
    assert_eq!(run("decode RM_2(1,3) --raw --packed --message", [0b1010_1011]).ok().bytes, [0b1100_0000]);
}
