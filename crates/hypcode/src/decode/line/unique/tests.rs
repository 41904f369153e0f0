//! The decoders for long words and for many words, against the classical one.

use std::sync::Arc;

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use super::{CutOffs, lockstep::Probes, *};
use crate::{
    code::{Code, Family, Grid},
    field::Field,
    kernel::{Kernel, Rows, by_width},
    transform::Axis,
    work::cut_offs::TOGETHER,
};

fn random_code(rng: &mut ChaCha8Rng, q: usize, n: usize, checks: usize) -> Code {
    let kernels = Kernel::available();
    let field = Field::new(q).unwrap().with_kernel(kernels[rng.random_range(0..kernels.len())]).unwrap();
    let points = match rng.random_range(0..3) {
        0 => Vec::from_iter((0..n).map(|point| point as u16)),
        1 if n < q => (0..n).rev().map(|power| field.pow(field.generator(), power)).collect(),
        _ => sample(rng, q, n).iter().map(|point| point as u16).collect(),
    };
    let multipliers = (0..n).map(|_| rng.random_range(1..q) as u16).collect();
    let grid = Grid::with_points(&field, &[points]).unwrap();
    let grid = if rng.random() { grid } else { grid.with_multipliers(&[multipliers]).unwrap() };
    Code::new(&grid, Family::ReedSolomon { s: n - checks - 1 }).unwrap()
}

/// A codeword that is wrong at these positions. Equal errors at neighbouring points make syndromes vanish early.
fn damaged<S: Symbol>(rng: &mut ChaCha8Rng, code: &Code, positions: &[usize]) -> Vec<S> {
    let (field, is_equal) = (code.field(), rng.random_bool(0.3));
    let mut word = code.encode(&code.random_message(rng.random(), 0)).unwrap();
    for &at in positions {
        word[at] = field.add(word[at], if is_equal { 1 } else { rng.random_range(1..field.order()) as u16 });
    }
    word.into_iter().map(S::of).collect()
}

fn positions(rng: &mut ChaCha8Rng, n: usize, count: usize) -> Vec<usize> {
    if rng.random_bool(0.3) { (0..count).collect() } else { sample(rng, n, count).into_vec() }
}

fn sorted(is_found: bool, mut errata: Vec<Erratum>) -> Option<Vec<Erratum>> {
    errata.sort_by_key(|erratum| erratum.position);
    is_found.then_some(errata)
}

/// Holds the decoder with these cut-offs, or with its own, against the one that has none. Returns the words decoded.
fn compare<S: Symbol>(rng: &mut ChaCha8Rng, code: &Code, axis: &Arc<Axis<S>>, cut_offs: Option<CutOffs>) -> usize {
    let (n, checks) = (code.length(), code.length() - code.dimension());
    let [mut fast, mut classical] = [(); 2].map(|()| LineDecoder::new(axis));
    fast.cut_offs = cut_offs.unwrap_or(fast.cut_offs);
    classical.cut_offs.checks = usize::MAX;
    classical.cut_offs.crowded = usize::MAX;
    let some = rng.random_range(0..=checks);
    let mut decoded = 0;
    for (erased, errors) in [
        (0, checks / 2),
        (0, checks / 2 + 1),
        (0, checks.min(5) / 2),
        (checks, 0),
        (some, (checks - some) / 2),
        (some, (checks - some) / 2 + 1),
        (1, 0),
    ] {
        let positions = positions(rng, n, (erased + errors).min(n));
        let word: Vec<S> = damaged(rng, code, &positions);
        let erasures: Vec<u32> = positions[..erased].iter().map(|&at| at as u32).collect();
        let [found, expected] = [&mut fast, &mut classical].map(|decoder| {
            let mut errata = Vec::new();
            sorted(decoder.decode(checks, &word, &erasures, &mut errata), errata)
        });
        assert!(found == expected, "{code}, {errors} errors and {erased} erasures");
        assert!(2 * errors + erased > checks || found.as_ref().map(Vec::len) == Some(positions.len()), "{code}");
        decoded += usize::from(found.is_some());
    }
    decoded
}

#[test]
fn decoding_by_halves_finds_what_the_classical_decoder_does() {
    let (rng, mut decoded) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for q in [3, 4, 7, 9, 16, 125, 256, 257, 729, 1024].repeat(8) {
        let n = if rng.random() { q.min(300) } else { rng.random_range(2..=q.min(300)) };
        let (checks, base) = (rng.random_range(1..n), rng.random_range(1..40));
        let code = random_code(rng, q, n, checks);
        let cut_offs = CutOffs {
            checks: rng.random_range(0..checks),
            base,
            erasures: rng.random_range(0..checks),
            crowded: usize::MAX,
        };
        decoded += by_width!(code.grid().axes(), axes => compare(rng, &code, &axes[0], Some(cut_offs)));
    }
    // Past the radius, a word in a tiny field is often near another codeword.
    assert!(decoded > 80 * 5);
}

#[test]
fn a_crowded_line_gives_what_the_classical_decoder_does() {
    let (rng, mut decoded) = (&mut ChaCha8Rng::seed_from_u64(4), 0);
    for q in [3, 4, 7, 9, 16, 64, 125, 243, 251, 256].repeat(20) {
        let n = if rng.random() { q } else { rng.random_range(2..=q) };
        let checks = rng.random_range(1..n);
        let code = random_code(rng, q, n, checks);
        decoded += by_width!(code.grid().axes(), axes => {
            compare(rng, &code, &axes[0], Some(CutOffs { crowded: 1, ..CutOffs::of(&axes[0]) }))
        });
    }
    assert!(decoded > 200 * 5);
}

#[test]
fn both_sides_of_the_cut_off_agree() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (q, past) in [(8192, 0), (65536, 1), (65521, 1), (6561, 1), (5329, 0)] {
        let best = |code: Code| code.with_kernel(Kernel::best()).unwrap();
        let cut_off = by_width!(best(random_code(rng, q, 2, 1)).grid().axes(), axes => LineDecoder::new(&axes[0]).cut_offs.checks);
        let code = best(random_code(rng, q, cut_off + 500, cut_off + past));
        by_width!(code.grid().axes(), axes => compare(rng, &code, &axes[0], None));
    }
}

fn compare_lockstep<S: Symbol>(rng: &mut ChaCha8Rng, code: &Code, axis: &Arc<Axis<S>>) {
    let (n, most_checks) = (code.length(), code.length() - code.dimension());
    let (mut lockstep, mut line) = (Lockstep::new(axis, most_checks), LineDecoder::new(axis));
    let fewer = rng.random_range(1..=most_checks);
    for (checks, most_errors, most_erased) in [
        (most_checks, most_checks / 2 + 2, 0),
        (most_checks, 0, 0),
        (most_checks, 1, most_checks + 1),
        (fewer, fewer / 2, fewer),
        (most_checks, n, 2),
    ] {
        let word = |_| {
            let erased = rng.random_range(0..=most_erased.min(n));
            let count = n.min(erased + rng.random_range(0..=most_errors));
            let positions = positions(rng, n, count);
            // The first erased symbol is right.
            let word = damaged::<S>(rng, code, &positions[erased.min(1)..]);
            (word, Vec::from_iter(positions[..erased].iter().map(|&at| at as u32)))
        };
        let words: Vec<(Vec<S>, Vec<u32>)> = (0..TOGETHER).map(word).collect();
        let tile = Vec::from_iter((0..n).flat_map(|at| words.iter().map(move |(word, _)| word[at])));
        let erase = |recurrences: &mut LockstepRecurrences<S>| {
            for (lane, (_, erasures)) in words.iter().enumerate() {
                erasures.iter().for_each(|&at| recurrences.erase(lane, at as usize));
            }
        };
        let mut found = vec![Vec::new(); TOGETHER];
        let is_lost = lockstep.decode(checks, Rows::new(&tile, TOGETHER), erase, |lane, one| found[lane].push(one));
        for (((word, erasures), found), is_lost) in words.iter().zip(found).zip(is_lost) {
            let mut errata = Vec::new();
            let expected = sorted(line.decode(checks, word, erasures, &mut errata), errata);
            assert_eq!(sorted(!is_lost, found), expected, "{code}, {checks} checks: {word:?}, {erasures:?}");
        }
    }
}

#[test]
fn words_in_lockstep_are_decoded_as_they_are_alone() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for q in [3, 4, 5, 8, 9, 16, 81, 251, 256, 929, 1024].repeat(5) {
        let n = if rng.random() { q.min(260) } else { rng.random_range(3..=q.min(260)) };
        let checks = rng.random_range(2..n.min(65));
        let code = random_code(rng, q, n, checks);
        by_width!(code.grid().axes(), axes => compare_lockstep(rng, &code, &axes[0]));
    }
    // The slower a kernel's products are, the sooner it takes the FFT.
    for (q, n, checks) in [(64, 64, 40), (256, 256, 32), (256, 255, 33), (256, 180, 64), (1024, 544, 30)] {
        let code = random_code(rng, q, n, checks);
        for kernel in Kernel::available() {
            let code = code.with_kernel(kernel).unwrap();
            by_width!(code.grid().axes(), axes => {
                assert!(kernel != Kernel::Portable || Probes::new(&axes[0], checks).count() == q);
                compare_lockstep(rng, &code, &axes[0])
            });
        }
    }
}
