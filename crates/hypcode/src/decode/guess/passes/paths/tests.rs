use std::collections::BTreeSet;

use rand::RngExt;

use super::*;
use crate::{code::Grid, field::Field, work::Progress};

/// The closure of a few monomials, with at most 2¹² codewords. Some sides are 1.
fn small_code(rng: &mut ChaCha8Rng) -> Code {
    loop {
        let sides = Vec::from_iter((0..rng.random_range(1..8)).map(|_| 1 + usize::from(rng.random_bool(0.9))));
        let grid = Grid::with_sides(&Field::new(2).unwrap(), &sides).unwrap();
        let count = rng.random_range(0..8);
        let mut exponent = |_| Vec::from_iter(sides.iter().map(|&side| usize::from(side == 2 && rng.random_bool(0.3))));
        let code = Code::from_exponents(&grid, BTreeSet::from_iter((0..count).map(&mut exponent))).unwrap().closure();
        if code.dimension() <= 12 {
            return code;
        }
    }
}

#[test]
fn a_list_has_true_costs_and_every_codeword_below_its_floor() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let named = [(1, 3), (1, 7), (2, 3), (2, 4), (3, 3)].map(|(s, m)| Code::reed_muller(2, s, m).unwrap());
    let mut below_floors = 0;
    for trial in 0..600 {
        let code = named.get(trial % 20).cloned().unwrap_or_else(|| small_code(rng));
        // Whole numbers make ties.
        let rounded = |llr: f32| if trial % 3 == 0 { llr.round() } else { llr };
        let llrs = Vec::from_iter((0..code.length()).map(|_| rounded(rng.random_range(-3.0..3.0))));
        let cost = |word: &[u16]| {
            let of_bit = |(&llr, &bit): (&f32, &u16)| f64::from(if bit == 1 { llr } else { -llr }).max(0.0);
            llrs.iter().zip(word).map(of_bit).sum::<f64>()
        };
        let width =
            Width { size: 1 << rng.random_range(0..7), beam: [0.0, 2.0, f32::INFINITY][rng.random_range(0..3)] };
        let mut paths = Paths::new(&code);
        paths.start(|position| llrs[position]);
        paths.follow(width, &mut Meter::new(u64::MAX, &Progress::new())).unwrap();

        let arrivals = Vec::from_iter(paths.arrivals(f64::INFINITY));
        assert!((1..=width.size).contains(&arrivals.len()), "trial {trial}");
        for arrival in &arrivals {
            assert!(code.contains(&arrival.codeword).unwrap(), "trial {trial}");
            assert!((cost(&arrival.codeword) - f64::from(arrival.cost)).abs() <= paths.rounding(), "trial {trial}");
        }
        let check = |codeword: &[u16]| {
            if cost(codeword) < paths.floor() {
                assert!(arrivals.iter().any(|arrival| arrival.codeword == codeword), "trial {trial}");
                below_floors += 1;
            }
            Ok(())
        };
        code.field().visit_span(vec![0; code.length()], &code.generator_matrix().unwrap(), check).unwrap();
    }
    assert!(below_floors > 500, "{below_floors}");
}

#[test]
fn a_code_is_symmetric_if_most_of_its_variables_are_and_its_automorphisms_keep_it() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let grid = Grid::whole(&Field::new(2).unwrap(), 7).unwrap();
    // The monomials up to a weighted degree.
    let with_weights = |weights: [usize; 7], most: usize| {
        let degree = |number: &u32| (0..7).map(|bit| weights[bit] * (number >> bit & 1) as usize).sum::<usize>();
        Code::of_numbers(&grid, (0..128).filter(|number| degree(number) <= most).collect())
    };
    for (code, is_symmetric) in [
        (with_weights([1; 7], 3), true),
        (with_weights([1, 2, 1, 1, 2, 1, 1], 3), true),
        (with_weights([1, 2, 1, 3, 2, 1, 2], 4), false),
        (with_weights([1, 2, 3, 4, 5, 6, 7], 12), false),
    ] {
        let paths = Paths::new(&code);
        assert_eq!(paths.is_symmetric(), is_symmetric);
        let arranged = Code::of_downset(&grid, paths.arrangement.code.clone());
        for symmetry in paths.symmetry.iter().cycle().take(10) {
            let mut images = Vec::new();
            symmetry.draw(rng, &mut images);
            assert!(!images.is_sorted());
            for row in arranged.generator_matrix().unwrap() {
                assert!(arranged.contains(&Vec::from_iter(images.iter().map(|&image| row[image as usize]))).unwrap());
            }
            images.sort_unstable();
            assert!(images.into_iter().eq(0..128));
        }
    }
}
