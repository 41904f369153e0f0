//! The questions about a code.

use serde_json::json;

use crate::{Folder, run};

#[test]
fn weights_come_under_the_names_of_their_flags() {
    let answer = run("weights RM_2(1,3) --distance --distribution --hierarchy --json", "").ok().json().remove(0);
    let counts = ["1", "0", "0", "0", "14", "0", "0", "0", "1"];
    let expected =
        json!({"code": "RM_2(1,3)", "distance": 4, "distribution": counts, "hierarchy": [4, 6, 7, 8], "exact": true});
    assert_eq!(answer, expected);
    let css = run("weights RM_2(2,4) --subcode RM_2(1,4) --css --json", "").ok().json().remove(0);
    assert_eq!(css["css"], json!({"length": 16, "dimension": 6, "distance_z": 4, "distance_x": 4, "exact": true}));
}

#[test]
fn questions_without_an_answer_are_refused() {
    run("weights RM_2(2,7) --distribution --budget 1e6", "").refused("--budget raises it");
    run("weights hyp:q=32,d=257 --distribution", "").refused("no budget allows");
    run("weights RM_2(1,4) --subcode RM_2(2,4) --hierarchy", "").refused("does not lie in");
    run("derive RM_2(1,4) --schur-product RM_3(1,2)", "").refused("different");
    run("export RM_2(1,4) --to maple", "").refused("none of json, sage, gap, magma");
}

#[test]
fn exported_and_derived_codes_are_read_back() {
    let folder = Folder::new();
    let rows = |name: &str| folder.run(&format!("matrix {name} --systematic"), "").ok().text;
    for (line, same) in [
        ("export qr:n=26,k=16 --to json", "qr:n=26,k=16"),
        ("derive RM_5(2,2) --dual", "RM_5(5,2)"),
        ("derive RM_5(5,2) --hull", "RM_5(2,2)"),
        ("derive RM_5(1,2) --schur-product RM_5(2,2)", "RM_5(3,2)"),
        ("derive RM_5(1,2) --sum Cube_5(1,2)", "Cube_5(1,2)"),
        ("derive RM_5(1,2) --intersection Cube_5(1,2)", "RM_5(1,2)"),
    ] {
        folder.write("code.json", folder.run(line, "").ok().text);
        assert_eq!(rows("code.json"), rows(same), "{line}");
    }
    assert_eq!(run("matrix RS_5(2) --parity-check --systematic", "").ok().text, "4 3 2 1 0\n2 3 4 0 1\n");
}
