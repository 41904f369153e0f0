//! Input past a limit, under a cap on memory and on processor time, and output that cannot be written.
#![cfg(target_os = "linux")]

use crate::Folder;

#[test]
fn past_a_limit_the_refusal_is_immediate() {
    let folder = Folder::new();
    folder.write("deep.json", "[".repeat(1 << 20));
    folder.write("wide.json", format!("{{\"q\": 2, \"exponents\": [[{}0]]}}", "0,".repeat(100_000)));
    for (script, reason) in [
        ("hypcode info hyp:q=2,d=1,m=99999999999", "is too large"),
        ("hypcode info hyp:q=65536,d=1", "65536^2 is too large"),
        ("hypcode info hyp:q=131072,d=1,m=1", "expected 2 to 65536"),
        ("hypcode info hyp:q=2^99999999999,d=1", "too large"),
        ("hypcode info hyp:q=4,d=184467440737095516160", "too large"),
        ("hypcode info /dev/zero", "longer than the limit"),
        ("hypcode info deep.json", "invalid code file"),
        ("hypcode info wide.json", "is too large"),
        ("hypcode choose -q 2 -m 4000000000 --radius 1", "is too large"),
        ("hypcode matrix hyp:q=4096,d=3 --generator", "matrix is too large"),
        ("hypcode matrix rm:q=2,s=1,m=24 --parity-check", "matrix is too large"),
        ("hypcode decode hyp:q=32,d=257 /dev/zero", "not text"),
        ("yes 1 | tr '\\n' ' ' | hypcode decode hyp:q=32,d=257", "no word ends within"),
        ("yes '' | hypcode decode hyp:q=32,d=257", "no word ends within"),
        ("yes title | hypcode decode hyp:q=32,d=257", "line 1"),
        ("hypcode decode hyp:q=256,d=513 --decoder rm-inner", "budget"),
        ("hypcode decode hyp:q=1024,d=4097 --decoder geil-matsumoto", "budget"),
        ("hypcode decode hyp:q=256,d=2000000,m=3 --decoder geil-matsumoto", "the limit is 1048576"),
        ("hypcode decode hyp:q=4096,d=16000000 --radius 16500000", "largest on offer"),
        ("hypcode decode hyp:q=32,d=257 --radius 18446744073709551615", "largest on offer"),
        ("hypcode decode rs:q=5,k=2 --threads 99999", "1..=1024"),
        ("hypcode corrupt rs:q=5,k=2 --errors 18446744073709551615 --erasures 2", "out of range"),
        ("hypcode simulate rs:q=5,k=2 --errors 1 --first-trial 18446744073709551615", "more than 2^64"),
        ("mkfifo pipe; hypcode protect pipe", "not a regular file"),
    ] {
        folder
            .shell(&format!(
                "export RAYON_NUM_THREADS=2 MALLOC_ARENA_MAX=1; ulimit -d 400000 -t 10; {script} {}",
                if script.contains('|') { "" } else { "</dev/null" }
            ))
            .refused(reason);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    let commands = [
        "encode hyp:q=32,d=257 --random 99999999999",
        "decode rs:q=2,k=1 --raw /dev/zero",
        "matrix hyp:q=32,d=257 --generator",
        "info hyp:q=256,d=513 --json",
    ];
    for command in commands {
        let outcome = Folder::new().shell(&format!("set -o pipefail; hypcode {command} | head -c 1"));
        assert_eq!((outcome.status, &outcome.remarks[..]), (0, ""), "{command}");
        Folder::new().shell(&format!("hypcode {command} > /dev/full")).refused("No space left");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_longest_codes_are_derived_read_back_and_weighed_in_512_mib() {
    let jobs = [
        "derive hyp:q=4096,d=16000000 --dual >dual.json && hypcode info dual.json",
        "derive rm:q=2,s=11,m=24 --dual >dual.json && hypcode info dual.json",
        "weights rm:q=2,s=12,m=24 --hierarchy --threads 1 >/dev/null",
    ];
    jobs.into_iter().for_each(|job| {
        drop(crate::Folder::new().shell(&format!("ulimit -v 524288; export RAYON_NUM_THREADS=1; hypcode {job}")).ok())
    });
}
