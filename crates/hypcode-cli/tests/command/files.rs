//! protect, verify and repair.

use serde_json::json;

use crate::Folder;

const NAME: &str = "größe.bin";

fn protected(length: u32) -> (Folder, Vec<u8>) {
    let (folder, bytes) = (Folder::new(), Vec::from_iter((0..length).map(|at| (at.wrapping_mul(at) >> 7) as u8)));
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
