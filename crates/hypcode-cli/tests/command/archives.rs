//! A folder of photos that is sorted, updated and repaired.
#![cfg(unix)]

use serde_json::json;

use crate::{Folder, Outcome};

/// `decay FILE [OFFSET]` changes a byte and keeps the time.
const DECAY: &str = "decay() { touch -r \"$1\" time; printf '\\377' | dd of=\"$1\" bs=1 seek=${2:-5000} conv=notrunc 2>/dev/null; touch -r time \"$1\"; }";

/// The protected folder `p`, of the 40 photos `10` to `49`, and its copy `good`.
fn photos() -> Folder {
    let folder = Folder::new();
    folder.shell("mkdir p; for n in $(seq 10 49); do seq ${n}0000 ${n}2999 >p/$n; touch -d \"2020-01-01 10:$n:00.$n\" p/$n; done; cp -a p good; hypcode protect p --overhead 10").ok();
    folder
}

fn sh(folder: &Folder, script: &str) -> Outcome {
    folder.shell(&format!("set -e; {DECAY}; {script}"))
}

const SORT: &str = "mkdir p/sorted; for n in $(seq 10 39); do mv p/$n \"p/sorted/caption $n\"; done; rm p/49; decay 'p/sorted/caption 12'";

#[test]
fn the_refusal_names_the_command_that_mends_only_the_damage() {
    let folder = photos();
    sh(&folder, &format!("{SORT}; hypcode protect p --update")).refused("with `hypcode repair p --only damaged`");
    let repair = sh(&folder, "hypcode repair p --only damaged --json").ok().json().remove(0);
    assert_eq!(
        [&repair["restored"], &repair["moved"], &repair["record"]],
        [&json!(["sorted/caption 12"]), &json!([]), &json!(null)]
    );
    sh(
        &folder,
        "cmp good/12 'p/sorted/caption 12'; [ ! -e p/49 -a ! -e p/10 ]; hypcode protect p --update; hypcode verify p",
    )
    .ok();
    sh(&folder, "mv p 'my p'; decay 'my p/40'; hypcode protect 'my p' --parity p.hyp --update")
        .refused("`hypcode repair 'my p' --parity p.hyp --only damaged`");
    sh(&folder, "hypcode repair good --only new").refused("damaged, missing, moved, edited");
}

#[test]
fn a_plain_repair_shows_and_records_both_names_of_each_move() {
    let folder = photos();
    let text = sh(&folder, &format!("{SORT}; mv p/40 $'p/=tab\\there'; hypcode repair p --no-backup; diff -r p good"))
        .ok()
        .text;
    let record = String::from_utf8(folder.read("p.hyp.moves")).unwrap();
    assert!((10..40).all(|n| text.contains(&format!("moved back: sorted/caption {n} to {n}\n"))), "{text}");
    assert!((10..40).all(|n| record.contains(&format!("./sorted/caption {n}\t./{n}\n"))), "{record}");
    assert!(record.ends_with("./=tab\\there\t./40\n") && text.contains("recorded in p.hyp.moves"));
    sh(&folder, "mv p/10 p/x; hypcode repair p; grep -q x p.hyp.moves.2; hypcode verify p*").ok();
}

#[test]
fn a_path_inside_is_verified_and_repaired_alone() {
    let folder = photos();
    sh(&folder, &format!("{SORT}; decay p/40; echo new >p/new; hypcode verify p/41; cd p; hypcode verify 42")).ok();
    assert_eq!(sh(&folder, "hypcode verify p/40 --json").json()[0]["changes"].as_array().unwrap().len(), 1);
    sh(&folder, "hypcode repair p/49 -o copy; cmp copy good/49; [ ! -e p/49 ]; hypcode repair p/49; cmp p/49 good/49")
        .ok();
    sh(&folder, "hypcode repair p/sorted; cmp good/12 'p/sorted/caption 12'; [ ! -e p/12 ]; hypcode repair p/13; cmp p/13 good/13").ok();
    assert_eq!(sh(&folder, "hypcode verify p/40").status, 1);
    sh(&folder, "hypcode verify p/new").refused("p/new is not among what p.hyp protects");
}

#[test]
fn decay_is_followed_through_a_rotation_and_a_swap() {
    for names in ["mv p/11 p/12; mv p/10 p/11; echo new >p/10", "mv p/10 p/x; mv p/11 p/10; mv p/x p/11"] {
        let folder = photos();
        sh(&folder, &format!("decay p/10; {names}; hypcode protect p --update")).refused("p/11 is damaged");
        sh(&folder, "hypcode repair p; cmp -s good/10 p/10 || cmp good/10 p/11; hypcode protect p --update").ok();
    }
}

#[test]
fn an_update_that_drops_or_changes_contents_keeps_the_last_three_ways_back() {
    let losses = [
        "rm p/1?",
        "for n in $(seq 11 49); do head -c 21000 /dev/zero >p/$n; done",
        "head -c 19000 p/10 >p/copy; rm p/10",
        "decay p/10; touch -d '2020-01-01 11:00' p/1[0-8]",
    ];
    for loss in losses {
        sh(&photos(), &format!("cp p.hyp first; {loss}; hypcode protect p --update; cmp first p.hyp.prev")).ok();
    }
    let folder = photos();
    sh(&folder, "mv p/10 p/x; echo more >>p/11; echo new >p/new; hypcode protect p --update; [ ! -e p.hyp.prev ]").ok();
    sh(&folder, "for n in 2 3 4 5; do cp p.hyp $n; rm p/1$n; hypcode protect p --update; done").ok();
    sh(&folder, "cmp 5 p.hyp.prev; cmp 4 p.hyp.prev.2; cmp 3 p.hyp.prev.3; [ ! -e p.hyp.prev.4 ]").ok();
    sh(&folder, "rm p/16; hypcode protect p --update --keep 1; [ \"$(echo p.hyp*)\" = 'p.hyp p.hyp.prev' ]").ok();
    let remarks = sh(&folder, "hypcode protect p --update --parity unmounted.hyp").ok().remarks;
    assert!(remarks.contains("there was no parity file unmounted.hyp to update"), "{remarks}");
}

#[test]
fn going_back_is_not_undone_by_the_current_parity() {
    for subject in ["p", "p/10"] {
        let folder = photos();
        sh(&folder, "hypcode protect p/10 --parity one.hyp; decay p/10; touch p/10").ok();
        let parity = if subject == "p" { "p.hyp" } else { "one.hyp" };
        let back = format!(
            "hypcode protect {subject} --parity {parity} --update; hypcode repair {subject} --parity {parity}.prev --revert"
        );
        assert!(sh(&folder, &back).ok().remarks.contains(&format!("{parity} is the parity of other contents")));
        let remarks =
            sh(&folder, &format!("hypcode repair {subject} --parity {parity}; cmp p/10 good/10")).ok().remarks;
        assert!(remarks.contains("is as the earlier"), "{remarks}");
        sh(
            &folder,
            &format!(
                "hypcode protect {subject} --parity {parity} --update; hypcode verify {subject} --parity {parity}"
            ),
        )
        .ok();
    }
}

#[test]
fn a_photo_that_was_cut_short_or_zeroed_is_no_success() {
    for damage in [": >p/10", "truncate -s 100 p/10", "truncate -s 9000 p/10", "head -c 21000 /dev/zero >p/10"] {
        let folder = photos();
        let outcome = sh(&folder, &format!("{damage}; hypcode repair p --json"));
        assert_eq!((outcome.status, &outcome.json()[0]["suspect"]), (1, &json!(["10"])), "{damage}");
        sh(&folder, "hypcode repair p --only edited; cmp p/10 good/10; echo short >p/10; hypcode repair p").ok();
    }
}

#[test]
fn what_is_ignored_is_neither_new_nor_protected() {
    let folder = photos();
    let patterns = r"\xef\xbb\xbf# notes\r\n*.tmp\r\n!keep.tmp\r\n/cache/\r\n{a,b}\r\n4[89]\r\n";
    let files =
        "mkdir -p p/cache p/sub/cache; touch p/{x.tmp,keep.tmp,cache/x,sub/cache/x,sub/y.tmp,sub/z,a} 'p/{a,b}'";
    sh(
        &folder,
        &format!("printf '{patterns}' >p/.hypignore; {files}; printf 'z\\n!y.tmp' >p/sub/.hypignore; decay p/49"),
    )
    .ok();
    let changes = sh(&folder, "hypcode verify p --json").json().remove(0)["changes"].take();
    let paths = Vec::from_iter(changes.as_array().unwrap().iter().map(|change| change["path"].as_str().unwrap()));
    assert_eq!(
        paths,
        ["49", ".hypignore", "a", "keep.tmp", "sub", "sub/.hypignore", "sub/cache", "sub/cache/x", "sub/y.tmp"]
    );
    let remarks =
        sh(&folder, "cp p.hyp first; hypcode protect p --update; cmp first p.hyp.prev; rm p/48; hypcode verify p")
            .ok()
            .remarks;
    assert!(
        remarks.contains("p/48 is in a .hypignore, and no longer protected; the same goes for 1 more"),
        "{remarks}"
    );
    sh(&folder, "printf 'a\\n\\377\\n' >p/.hypignore; hypcode protect p --update")
        .refused(".hypignore, line 2: this is not text");
    sh(&folder, "hypcode repair p --revert; hypcode verify p").ok();
}

#[test]
fn a_dash_is_no_file_and_what_a_kill_left_is_named() {
    let folder = photos();
    sh(&folder, "hypcode repair p -o -").refused("./- for one named -");
    sh(&folder, "hypcode protect p --parity -").refused("cannot write to standard output");
    assert!(!folder.path("-").exists());
    for command in ["verify p", "repair p", "protect p --update"] {
        let remarks = sh(&folder, &format!("touch .hypcode-abc123 p/.hypcode-def456; hypcode {command}")).ok().remarks;
        assert!(
            ["./.hypcode-abc123", "p/.hypcode-def456"]
                .iter()
                .all(|name| remarks.contains(&format!("{name} is a temporary file")))
        );
    }
    let text = sh(&folder, "seq 400000 >f; hypcode protect f --overhead 100").ok().text;
    assert!(text.contains("Only a copy restores a deleted file"), "{text}");
    sh(&folder, "rm f; hypcode repair f").refused("Only a copy restores a deleted file");
}

#[test]
fn with_any_parity_file_a_subfolder_is_no_whole_archive() {
    let folder = photos();
    sh(&folder, "mkdir p/best; mv p/10 p/best/beach; rm p/11; hypcode protect p --update; decay p/best/beach").ok();
    sh(
        &folder,
        "hypcode repair p/best --parity p.hyp.prev --no-backup; cmp good/10 p/best/beach; [ $(ls p/best) = beach ]",
    )
    .ok();
    sh(&folder, "mv p q; mv p.hyp other; decay q/best/beach; hypcode repair q/best --parity other; hypcode verify q/12 --parity other").ok();
    sh(&folder, "mkdir p; mv q p/copy; hypcode verify p/copy --parity other").ok();
    sh(&folder, "hypcode verify p.hyp.prev").refused("name p with --parity p.hyp.prev");
}

#[test]
fn no_side_door_takes_decay_in() {
    let folder = photos();
    sh(&folder, "decay p/10; hypcode protect p/10 --update").refused("p/10 is damaged");
    assert!(
        sh(&folder, "hypcode protect p/11 --update; rm p/11.hyp")
            .ok()
            .remarks
            .contains("to take its changes in, update p")
    );
    let there_and_back =
        "hypcode protect p --update --accept-damage; hypcode repair p --parity p.hyp.old; hypcode protect p --update";
    sh(&folder, &format!("{there_and_back}; rm p.hyp.old; decay p/10; hypcode protect p --update"))
        .refused("p/10 is damaged");
    let remarks = sh(&folder, "ln p/10 p/link; hypcode repair p/10; rm p/link").ok().remarks;
    assert!(remarks.contains("p/link was another name of a damaged file"), "{remarks}");
    let patterns = |text: &str| {
        format!("echo '{text}' >p/.hypignore; touch -d 2020-01-01 p/.hypignore; hypcode protect p --update")
    };
    sh(&folder, &patterns(".x")).ok();
    sh(&folder, &patterns(".*")).refused("p/.hypignore is damaged");
}

#[test]
fn a_second_in_common_makes_no_photo_another() {
    let folder = photos();
    let at = |file: &str| format!("touch -d 2020-01-01 {file}");
    sh(
        &folder,
        &format!("{}; hypcode protect p --update; rm p/10; seq 500000 502999 >p/burst; {}", at("p/10"), at("p/burst")),
    )
    .ok();
    assert!(sh(&folder, "hypcode verify p").text.contains("1 missing, 1 new"));
    for blank in ["head -c 21000 /dev/zero", ":"] {
        sh(&folder, &format!("{blank} >p/burst; {}; hypcode protect p --update", at("p/burst")))
            .refused("p/burst is damaged");
    }
}

#[test]
fn what_was_not_restored_is_no_success_and_has_its_reason() {
    let folder = photos();
    let outcome = sh(&folder, "mv p/10 p/11; hypcode repair p/11");
    assert!(outcome.status == 1 && outcome.text.contains("its old name is taken"), "{}", outcome.text);
    sh(&folder, "hypcode repair p; hypcode repair p --only missing -o out; [ -d out ]").ok();
    let outcome = sh(&folder, "rm p/[123]?; hypcode repair p/10 -o x");
    assert!(outcome.status == 1 && outcome.text.contains("more is lost than") && !outcome.text.contains("written"));
    sh(&folder, "cat good/[123]? | split -b 10000 - p/part; hypcode repair p; rm p/part*; diff -r p good").ok();
}
