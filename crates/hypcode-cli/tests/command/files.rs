//! protect, verify and repair.

use serde_json::json;

use crate::Folder;

const NAME: &str = "größe.bin";

fn protected(length: u32) -> (Folder, Vec<u8>) {
    let (folder, bytes) =
        (Folder::new(), Vec::from_iter((0..length).map(|at| ((at.wrapping_mul(at) >> 7) ^ (at >> 12)) as u8)));
    folder.write(NAME, &bytes);
    folder.run(&format!("protect {NAME}"), "").ok();
    (folder, bytes)
}

#[test]
fn statuses_and_messages() {
    let (folder, bytes) = protected(500_000);
    let run = |command: &str| folder.run(&format!("{command} {NAME}"), "");
    assert_eq!(run("verify").ok().text, format!("{NAME}: intact; the parity file is intact\n"));
    run("protect").refused("--force");

    let edited = [&bytes[..5000], &[1; 100], &bytes[5100..]].concat();
    folder.write(NAME, &edited);
    std::fs::File::options().write(true).open(folder.path(NAME)).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    let found = run("verify --json");
    assert_eq!(
        (found.status, &found.json()[0]["damaged"], &found.json()[0]["file"]),
        (1, &json!([[4096, 8192]]), &json!(NAME))
    );
    let repair = run("repair").ok();
    assert!(repair.text.contains("repaired") && repair.remarks.contains("was modified after it was protected"));
    assert!(folder.read(NAME) == bytes && folder.read(&format!("{NAME}.damaged")) == edited);

    folder.write(NAME, [&bytes[..100_000], &[0; 100_000], &bytes[200_000..]].concat());
    let lost = run("repair");
    assert!(lost.status == 1 && lost.text.contains("past repair") && lost.text.contains("bytes 98304 to 200703"));
    assert_eq!((run("repair --output salvage").status, folder.read("salvage").len()), (1, 500_000));
}

#[cfg(unix)]
#[test]
fn a_folder_from_start_to_end() {
    let folder = Folder::new();
    let run = |command: &str| folder.run(command, "");
    folder.shell("mkdir -p set/in && cd set && for n in 1 2 3 4 5 6; do seq $n 900 >in/$n; done && touch -t 200001010000 in/*").ok();
    folder.shell("cp -a set good && cd set && hypcode protect .").ok();
    run("protect set/").refused("--update");
    run("protect good --format 1").refused("a folder format 2");
    assert!(run("protect set --update").ok().text.contains("unchanged"));

    folder.shell(r"cd set/in; rm 1; mv 2 ../two; echo more >>3; printf X | dd of=4 conv=notrunc; touch -r 5 4").ok();
    folder.write("set/line\nbreak", "new");
    let found = run("verify set.hyp");
    let lines =
        ["1 damaged, 1 missing, 1 moved, 1 edited, 1 new", "it is repairable", "moved: in/2, now two", "damaged: in/4"];
    let more = ["after a plain copy damage looks like an edit", r"new: line\nbreak"];
    assert!(found.status == 1 && lines.iter().chain(&more).all(|line| found.text.contains(line)), "{}", found.text);
    assert_eq!(run("verify set --json").json()[0]["changes"][4]["path"], "line\nbreak");
    run("protect set --update").refused("set/in/4 is damaged");

    let repair = &run("repair set --json").ok().json()[0];
    assert_eq!([&repair["restored"], &repair["left"]], [&json!(["in/1", "in/2", "in/4"]), &json!(["in/3"])]);
    assert!(run("repair set --revert").ok().text.contains("kept: in/3.damaged"));
    folder.shell("rm set/line* set/in/*.damaged; diff -r set good").ok();

    folder.shell("rm -r set").ok();
    let lost = run("repair set");
    assert!(lost.status == 1 && lost.text.contains("not restored: in/6"), "{}", lost.text);
    folder.shell("mkdir set").ok();
    run("protect set --update").refused("as when a disk is not mounted");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_kill_loses_nothing_in_a_folder() {
    let folder = Folder::new();
    folder.shell("mkdir set; cd set; for n in 1 2 3 4 5 6 7 8; do seq $n 99999 >$n; done; cd ..; cp -a set good").ok();
    folder.run("protect set", "").ok();
    let hurt =
        "rm -f set/*.damaged*; for n in 1 5 8; do printf X | dd of=set/$n conv=notrunc; touch -r good/$n set/$n; done";
    folder.shell(&format!("{hurt}; cp -a set bad")).ok();
    for command in ["repair", "protect --accept-damage"] {
        assert_eq!(folder.shell(&format!("trap '' XFSZ; ulimit -f 100; hypcode {command} set")).status, 2);
        folder.shell("diff -r set bad").ok();
    }
    for delay in (0..12).map(|step| f64::from(step) * 0.01) {
        folder.shell(&format!("{hurt}; hypcode repair set & sleep {delay}; kill -KILL $!; wait"));
        folder.shell("for n in 1 2 3 4 5 6 7 8; do cmp set/$n good/$n || cmp set/$n bad/$n || exit 1; done").ok();
    }
    folder.run("repair set", "").ok();
    assert_eq!(folder.run("verify set", "").ok().text, "set: intact; the parity file is intact\n");
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let (folder, _) = protected(10);
    folder.write("other", "text");
    folder.run("protect absent other --overhead 20%", "").refused("(os error 2)");
    let outcome = folder.run(&format!("verify other absent {NAME}"), "");
    assert_eq!((outcome.status, outcome.text.matches(": intact").count()), (2, 2));
    assert_eq!(folder.run("verify other other.hyp", "").ok().text.lines().count(), 1);

    folder.run("protect other --parity kept", "").ok();
    folder.write("other", "text, and more");
    assert_eq!(folder.run("verify other --parity kept --json", "").json()[0]["cause"], "resized");
    assert!(folder.run("repair other --parity kept", "").ok().text.contains("and 10 removed from its end"));
}

#[test]
fn a_missing_file_is_named_and_its_parity_is_not_protected_in_its_place() {
    let folder = Folder::new();
    ["a", "b", "plain.hyp"].iter().for_each(|name| folder.write(name, name));
    folder.run("protect a b plain.hyp", "").ok();
    std::fs::remove_file(folder.path("b")).unwrap();
    let names = folder.names();
    for command in ["verify", "repair", "protect", "protect --force"] {
        let outcome = folder.run(&format!("{command} --json {}", names.join(" ")), "");
        outcome.refused("b is missing, though its parity file b.hyp is there");
        let lines = outcome.json();
        assert_eq!((lines.len(), &lines[1]["file"], &lines[1]["missing"]), (3, &json!("b"), &json!(true)));
        assert_eq!(folder.names(), names);
    }
    folder.run("protect b.hyp --parity b.hyp.hyp", "").ok();
    assert!(folder.run("verify b.hyp b.hyp.hyp", "").ok().remarks.contains("b is missing"));
    folder.write("c.hyp", "");
    folder.run("protect c.hyp", "").refused("c is missing");
}

#[test]
fn refusals_say_how_to_go_on() {
    let (folder, bytes) = protected(10_000);
    let run = |command: &str| folder.run(&format!("{command} {NAME}"), "");
    folder.write(NAME, [&bytes[..], b"more"].concat());
    run("repair --no-backup").refused("has grown by 4 bytes");
    folder.write(NAME, "");
    run("protect --force").refused("add --accept-damage");
    assert!(run("protect --accept-damage").ok().remarks.contains(&format!("is kept as {NAME}.hyp.old")));
    assert_eq!(folder.run(&format!("verify {}", folder.names().join(" ")), "").ok().text.lines().count(), 1);
}

#[test]
fn the_kernel_is_heeded() {
    let (folder, _) = protected(10);
    let absent = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    for command in ["protect --force", "verify", "repair"] {
        folder.run(&format!("{command} {NAME} --kernel portable"), "").ok();
        folder.run(&format!("{command} {NAME} --kernel {absent}"), "").refused("kernel is not available");
    }
    #[cfg(unix)]
    {
        folder.shell("HYPCODE_KERNEL= hypcode info rs:q=5,k=2").ok();
        folder.shell("HYPCODE_KERNEL=fast hypcode verify *").refused("HYPCODE_KERNEL: invalid kernel");
        assert!(folder.shell("HYPCODE_KERNEL=portable hypcode info rs:q=5,k=2").text.contains("portable"));
    }
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded() {
    let (folder, _) = protected(10);
    folder.write("other.bin", "text");
    folder.run("protect o*.bin", "").ok();
    assert_eq!(folder.run("verify *", "").ok().text.matches(": intact").count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_kill_leaves_both_files_whole() {
    let (folder, bytes) = protected(8 << 20);
    let (damaged, parity) = ([&[9], &bytes[1..]].concat(), folder.read(&format!("{NAME}.hyp")));
    folder.write(NAME, &damaged);
    // A limit on the size of files fails a write as a full disk does, or with its signal left on, kills mid-write.
    for (trap, status) in [("trap '' XFSZ", 2), ("ulimit -c 0", 153)] {
        for command in ["repair", "protect --force"] {
            assert_eq!(
                folder.shell(&format!("{trap}; ulimit -f 100; hypcode {command} {NAME}; exit $?")).status,
                status
            );
            assert!(folder.read(NAME) == damaged && folder.read(&format!("{NAME}.hyp")) == parity);
            assert!(status != 2 || folder.names().len() == 2);
        }
    }
    for delay in (0..20).map(|step| f64::from(step) * 0.008) {
        folder.write(NAME, &damaged);
        folder.shell(&format!("hypcode repair --no-backup {NAME} & sleep {delay}; kill -KILL $!; wait"));
        assert!([&damaged, &bytes].contains(&&folder.read(NAME)) && folder.read(&format!("{NAME}.hyp")) == parity);
    }
}
