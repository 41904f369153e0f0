//! `predict` and `design`.

use crate::{Folder, run};

#[test]
fn predictions_are_rows_for_each_channel_code_and_decoder() {
    let rows =
        run("predict g709 hyp:q=16,d=81 --error-rate 1e-3,0.1 --decoder multistage,stages --json", "").ok().json();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["exact"] == true)), [true, false].repeat(4));
    // Nine errors or more in 255 bytes, summed in exact fractions.
    assert!((rows[0]["word_error_rate"].as_f64().unwrap() / 8.72983412870e-12 - 1.0).abs() < 1e-9);
    assert_eq!((&rows[7]["error_rate"], &rows[7]["decoder"]), (&0.1.into(), &"stages".into()));

    run("predict g709 --ebn0 5 --soft", "").refused("simulate --soft");
    run("predict g709 --ebn0 5 --error-rate 0.1", "").refused("cannot be used with");
    run("predict g709 --error-rate 0.1 --decoder johnson", "").refused("multistage, stages");
    run("predict g709", "").refused("--error-rate");
}

#[test]
fn a_design_is_a_code_file_that_the_other_commands_take() {
    let folder = Folder::new();
    let design = folder.run("design --q 32 --grid 32x20 --error-rate 0.1 --rate 0.5 --distance 40", "").ok();
    assert!(design.remarks.contains("designed") && design.remarks.contains("hyp:q=32,d="), "{}", design.remarks);
    folder.write("code.json", &design.text);
    let info = &folder.run("info code.json --json", "").ok().json()[0];
    assert!(info["dimension"] == 320 && info["distance"].as_u64() >= Some(40));
    assert!(folder.run("plot code.json", "").ok().text.contains("grid=32x20, size 32"));

    folder
        .run("simulate code.json --decoder stages,best-effort --error-rate 0.16,0.18 --trials 50 --plot rates.svg", "")
        .ok();
    let svg = String::from_utf8(folder.read("rates.svg")).unwrap();
    assert!(svg.matches("safe estimate").count() == 1 && svg.contains("1e-9"));

    run("design --q 32 --error-rate 0.1,0.2 --rate 0.5", "").refused("one channel");
    run("design --q 32 --error-rate 0.1", "").refused("--dimension");
    run("design --q 32 --m 3 --grid 4x4 --error-rate 0.1 --rate 0.5", "").refused("cannot be used with");
    assert!(run("design --q 16 --error-rate 0.3 --rate 0.9", "").ok().remarks.contains("most words may fail"));
}
