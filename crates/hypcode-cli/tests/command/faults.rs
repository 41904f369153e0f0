//! A system that fails reads, syncs and changes of mode, and one that sends signals.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use serde_json::json;

use crate::{Folder, Outcome};

const EIO: &str = "Input/output error (os error 5)";

/// A protected file `f`, a copy `good`, and the library that makes calls fail.
fn faulty() -> Folder {
    let folder = Folder::new();
    folder.write("faults.c", include_str!("faults.c"));
    folder.shell("cc -shared -fPIC faults.c -o faults.so -ldl && seq 200000 | tee good >f && hypcode protect f").ok();
    folder
}

fn with_fault(folder: &Folder, fault: &str, arguments: &str) -> Outcome {
    folder.shell(&format!("LD_PRELOAD=./faults.so {fault} hypcode {arguments}"))
}

#[test]
fn read_errors_are_named_with_their_ranges() {
    let (folder, named) = (faulty(), json!([{"range": [8192, 16384], "error": EIO}]));
    let text = with_fault(&folder, "BAD_READ=/f", "verify f").text;
    assert!(text.contains(&format!("bytes 8192 to 16383 cannot be read: {EIO}\n  the disk may be failing")), "{text}");
    assert_eq!(with_fault(&folder, "BAD_READ=/f", "verify f --json").json()[0]["unreadable"], named);
    assert_eq!(with_fault(&folder, "BAD_READ=/f.hyp", "verify f --json").json()[0]["parity_unreadable"], named);
    for arguments in ["protect f --force --json", "protect f --parity new --json"] {
        let outcome = with_fault(&folder, "BAD_READ=/f", arguments);
        outcome.refused("f: bytes 8192 to 16383 cannot be read");
        assert_eq!(outcome.json()[0]["unreadable"], named);
    }
    let remarks = with_fault(&folder, "BAD_READ=/f.hyp", "protect f --force").ok().remarks;
    assert!(remarks.contains("f.hyp: bytes 8192 to 16383 cannot be read"), "{remarks}");
    assert_eq!(with_fault(&folder, "BAD_READ=/f", "repair f --json").ok().json()[0]["before"]["unreadable"], named);
    assert!(folder.read("f") == folder.read("good"));
}

#[test]
fn both_folders_of_a_link_are_synced_and_a_failure_is_reported() {
    let folder = faulty();
    folder.shell("mkdir links store; mv f store; mv f.hyp links; ln -s ../store/f links/f").ok();
    for (bad, name) in [("/links", "links/f.damaged"), ("/store", "store/f")] {
        folder.shell("printf X | dd of=store/f conv=notrunc").ok();
        let remarks = with_fault(&folder, &format!("BAD_SYNC={bad}"), "repair links/f").ok().remarks;
        assert!(remarks.contains(&format!("{name} was written, but its folder could not be synced")), "{remarks}");
    }
}

#[test]
fn a_refused_change_of_mode_or_owner_keeps_the_work_and_widens_nothing() {
    let folder = faulty();
    let repair = |setup: &str, fault: &str| {
        folder.shell(&format!("{setup}; printf X | dd of=f conv=notrunc")).ok();
        let warnings = with_fault(&folder, fault, "repair f --json").ok().json()[0]["warnings"].to_string();
        assert!(folder.read("f") == folder.read("good"));
        (warnings, folder.shell("stat -c %a f").text)
    };
    let (warnings, mode) = repair("chmod 644 f", "BAD_CHMOD=");
    assert!(warnings.contains("its permissions could not be set to 0644") && mode == "600\n", "{warnings}");
    // Only the superuser can set this up.
    if folder.shell("chgrp 4242 f").status == 0 {
        let (warnings, mode) = repair("chmod 2664 f", "BAD_CHOWN=");
        assert!(warnings.contains("it has another group") && mode == "644\n", "{warnings}");
    }
}

#[test]
fn a_file_system_needs_neither_hard_links_nor_a_rename_that_refuses() {
    let folder = faulty();
    folder.shell("rm f.hyp").ok();
    with_fault(&folder, "NO_LINKS=", "protect f").ok();
    with_fault(&folder, "NO_LINKS=", "protect f").refused("exists already");
    folder.shell("printf X | dd of=f conv=notrunc").ok();
    with_fault(&folder, "NO_LINKS=", "protect f --update").ok();
    with_fault(&folder, "NO_LINKS=", "repair f --parity f.hyp.prev").ok();
    assert!(folder.read("f") == folder.read("good"));
}

/// The protected folder `p` holds `f` and `log`.
fn with_a_log() -> Folder {
    let folder = faulty();
    folder.shell("mkdir p; mv f p; seq 2000 | tee first >p/log; touch -d 2020-01-01 p/*; hypcode protect p").ok();
    folder
}

#[test]
fn a_busy_file_is_named_and_stops_nothing() {
    for (fault, is_pinned) in [("BUSY=/log", true), ("BUSY=/log REWRITTEN=", false)] {
        let folder = with_a_log();
        folder.shell("printf X | dd of=p/f conv=notrunc; touch -d 2020-01-01 p/f").ok();
        let text = with_fault(&folder, fault, "verify p").text;
        assert!(text.contains("1 damaged, 1 busy") && text.contains("busy: log"), "{text}");
        with_fault(&folder, fault, "protect p --update").refused("p/f is damaged");
        assert!(with_fault(&folder, fault, "repair p").ok().text.contains("busy, and left alone: log"));
        assert!(folder.read("p/f") == folder.read("good"));

        let update = with_fault(&folder, fault, "protect p --update --json").ok().json().remove(0);
        assert_eq!([&update["changes"][0]["path"], &update["changes"][0]["state"]], ["log", "busy"]);
        assert_eq!(update["old_parity"].is_null(), is_pinned);
        let parity = if is_pinned { "p.hyp" } else { "p.hyp.prev" };
        folder.shell(&format!("rm p/log; hypcode repair p/log --parity {parity} && cmp p/log first")).ok();
        assert!(with_fault(&folder, fault, "protect p --parity fresh.hyp").ok().text.contains("busy: log"));
    }
}

#[test]
fn an_update_reads_each_file_once() {
    let folder = with_a_log();
    folder.shell("cp good f; hypcode protect f --force").ok();
    for (change, subject) in [("true", "p"), ("touch p/new", "p"), ("true", "f"), ("touch -d 2020-01-01 f", "f")] {
        folder.shell(change).ok();
        let remarks = with_fault(&folder, "COUNTED=/f", &format!("protect {subject} --update")).ok().remarks;
        let read: usize = remarks.lines().filter_map(|line| line.strip_prefix("read ")?.parse::<usize>().ok()).sum();
        assert_eq!(read, folder.read("good").len(), "{change}, {subject}");
    }
}

/// Runs an endless simulation, and sends it signals once it listens for them.
fn signalled(setup: &str, signals: &str) -> Outcome {
    Folder::new().shell(&format!(
        "set -m; ({setup}; exec hypcode simulate rs:q=5,k=2 --errors 2,1 --max-failures 1 --trials 999999999999 --json >out) &
        until [ -s out ]; do sleep 0.01; done
        for signal in {signals}; do kill -$signal $!; sleep 0.2; done
        wait $!; status=$?; cat out; exit $status"
    ))
}

#[test]
fn a_signal_ends_a_simulation_with_its_counts_unless_it_is_ignored() {
    for (setup, signals, status) in
        [("true", "TERM", 143), ("true", "HUP", 129), ("trap '' INT HUP", "INT HUP TERM", 143)]
    {
        let outcome = signalled(setup, signals);
        assert_eq!((outcome.status, &outcome.json()[1]["errors"]), (status, &json!(1)), "{signals}");
    }
}
