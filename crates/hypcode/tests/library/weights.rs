//! Weights, against enumeration and published values.

use hypcode::{BigUint, Code, Error, Family, Field, Grid, Progress, Work};
use rand::RngExt;

use crate::support::*;

fn budget() -> Work {
    Work::operations(1e11)
}

fn distribution(code: &Code) -> Vec<BigUint> {
    code.weight_distribution(budget(), &Progress::new()).unwrap()
}

fn hierarchy(code: &Code) -> Vec<usize> {
    let found = code.weight_hierarchy(budget(), &Progress::new()).unwrap();
    assert!(found.exact, "{code}");
    found.weights
}

fn counted(code: &Code) -> Vec<BigUint> {
    let mut counts = vec![0_u64; code.length() + 1];
    all_codewords(code).iter().for_each(|word| counts[support(word).len()] += 1);
    counts.into_iter().map(BigUint::from).collect()
}

/// For each set of positions, the dimension of the codewords that lie on it.
fn dimensions_on_sets(code: &Code) -> Vec<u32> {
    let mut counts = vec![0_usize; 1 << code.length()];
    all_codewords(code).iter().for_each(|word| counts[support(word).iter().map(|at| 1 << at).sum::<usize>()] += 1);
    for bit in (0..code.length()).map(|position| 1 << position) {
        (0..counts.len()).filter(|set| set & bit != 0).for_each(|set| counts[set] += counts[set ^ bit]);
    }
    counts.iter().map(|count| count.ilog(code.field().order())).collect()
}

/// The relative weights by their definition.
fn enumerated(outer: &[u32], inner: &[u32]) -> Vec<usize> {
    let least = |r| (0..outer.len()).filter(|&set| outer[set] - inner[set] >= r).map(usize::count_ones).min();
    (1..).map_while(least).map(|size| size as usize).collect()
}

fn tiny_grids() -> Vec<Grid> {
    let grid = |q, sides: &[usize]| Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap();
    let rng = &mut rng(0);
    let weighted = with_random_multipliers(rng, &grid(4, &[2, 4]));
    vec![grid(2, &[2, 2, 2]), grid(3, &[3, 3]), grid(3, &[2, 2, 2]), grid(4, &[3, 2]), grid(5, &[5]), weighted]
}

#[test]
fn distributions_are_those_counted() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let grid = random_grid(rng, if seed % 3 == 0 { 200 } else { 8 });
        let most = 20_000_usize.ilog(grid.field().order()) as usize;
        let count = rng.random_range(0..=most.min(grid.length()));
        let all = tuples(grid.sides());
        let code = Code::from_exponents(&grid, choose(rng, all.len(), count).iter().map(|&index| &all[index])).unwrap();
        let counts = counted(&code);
        assert_eq!(distribution(&code), counts, "seed {seed}");
        let least = (1..counts.len()).find(|&weight| counts[weight].bits() > 0).unwrap_or(counts.len());
        assert_eq!(code.minimum_distance(budget(), &Progress::new()), Ok(least), "seed {seed}");
    }
    for code in tiny_grids().iter().flat_map(all_downsets) {
        assert_eq!(distribution(&code), counted(&code), "{code}");
    }
}

#[test]
fn the_search_finds_the_distance_that_the_distribution_has() {
    for seed in 0..40 {
        let (q, m, k) = [(2, 6, 24), (3, 3, 13), (4, 2, 8), (5, 2, 9), (7, 2, 7)][seed as usize % 5];
        let grid = Grid::whole(&Field::new(q).unwrap(), m).unwrap();
        let all = tuples(grid.sides());
        let exponents = choose(&mut rng(seed), all.len(), k - seed as usize % 3);
        let code = Code::from_exponents(&grid, exponents.iter().map(|&index| &all[index])).unwrap();
        let least = distribution(&code)[1..].iter().position(|count| count.bits() > 0).unwrap() + 1;
        assert_eq!(code.minimum_distance(budget(), &Progress::new()), Ok(least), "seed {seed}");
    }
}

#[test]
fn published_values_come_out() {
    let counts = distribution(&code("RM_2(2,7)"));
    assert_eq!([&counts[32], &counts[48], &counts[56]].map(ToString::to_string), ["10668", "5291328", "112881664"]);
    // The extended Hamming code has n(n − 1)(n − 2)/24 words of weight 4.
    assert_eq!(distribution(&code("RM_2(6,8)"))[4], BigUint::from(256_u32 * 255 * 254 / 24));
    assert_eq!(distribution(&code("RM_2(0,20)"))[1 << 20], BigUint::from(1_u8));
    assert_eq!(distribution(&code("ccsds")).iter().sum::<BigUint>(), BigUint::from(256_u32).pow(223));

    assert_eq!(hierarchy(&code("RM_2(1,4)")), [8, 12, 14, 15, 16]);
    let relative = code("RM_5(2,2)").relative_weight_hierarchy(&code("RM_5(1,2)"), budget(), &Progress::new()).unwrap();
    assert_eq!((relative.weights, relative.exact), (vec![15, 19, 22], true));

    let grid = Grid::with_points(&Field::new(16).unwrap(), &[Vec::from_iter(1..16)]).unwrap();
    let shifted = Code::from_exponents(&grid, (10..15).map(|power| [power])).unwrap();
    assert_eq!(shifted.minimum_distance(Work::operations(1.0), &Progress::new()), Ok(11));
}

#[test]
fn hierarchies_and_css_distances_are_those_enumerated() {
    let (mut exact, mut bounds) = (0, 0);
    for grid in tiny_grids() {
        let (rng, all) = (&mut rng(1), tuples(grid.sides()));
        let mut codes = all_downsets(&grid);
        codes
            .extend((0..12).map(|_| Code::from_exponents(&grid, all.iter().filter(|_| rng.random_bool(0.5))).unwrap()));
        let dimensions = Vec::from_iter(codes.iter().map(dimensions_on_sets));
        for (code, outer) in codes.iter().zip(&dimensions) {
            for (subcode, inner) in codes.iter().zip(&dimensions).filter(|(subcode, _)| subcode.is_subcode_of(code)) {
                let truth = enumerated(outer, inner);
                let found = code.relative_weight_hierarchy(subcode, budget(), &Progress::new()).unwrap();
                assert_eq!(found.weights.len(), truth.len());
                assert!(found.weights.iter().zip(&truth).all(|(bound, truth)| bound <= truth), "{code} {subcode}");
                assert!(!found.exact || found.weights == truth, "{code} {subcode}");
                assert!(found.exact || !code.is_downset() || subcode.dimension() > 0, "{code}");
                *(if found.exact { &mut exact } else { &mut bounds }) += 1;
                if truth.is_empty() {
                    continue;
                }
                // The dual has |S| − k + dim C(complement of S) on a set S.
                let whole = outer.len() - 1;
                let gains = |set: &usize| outer[whole] - outer[whole ^ set] > inner[whole] - inner[whole ^ set];
                let expected = [truth[0], (0..=whole).filter(gains).map(usize::count_ones).min().unwrap() as usize];
                for budget in [budget(), Work::operations(1.0)] {
                    let css = code.css(subcode, budget, &Progress::new()).unwrap();
                    assert!(css.distance_z <= expected[0] && css.distance_x <= expected[1], "{code} {subcode}");
                    assert!(!css.exact || [css.distance_z, css.distance_x] == expected, "{code} {subcode}");
                    assert!(css.exact || budget.log10() == 0.0);
                }
            }
        }
    }
    assert!(exact > 500 && bounds > 10, "{exact} {bounds}");
}

#[test]
fn the_search_agrees_with_weis_duality_and_the_formula() {
    // At the rate one half, neither code's weights are derived from the other's.
    for (q, sides) in [(8, &[4, 4][..]), (7, &[3, 6]), (3, &[3, 2, 3]), (2, &[2, 2, 2, 2])] {
        let grid = Grid::with_sides(&Field::new(q).unwrap(), sides).unwrap();
        for code in all_downsets(&grid).iter().filter(|code| 2 * code.dimension() == code.length()) {
            let mut all = hierarchy(code);
            all.extend(hierarchy(&code.dual().unwrap()).iter().map(|weight| code.length() + 1 - weight));
            all.sort_unstable();
            assert_eq!(all, Vec::from_iter(1..=code.length()), "{code}");
        }
    }
    // One more monomial sends a Reed-Muller code through the search, and lowers no weight by more than one place.
    let grid = Grid::with_sides(&Field::new(9).unwrap(), &[9, 7]).unwrap();
    let inner = Code::new(&grid, Family::ReedMuller { s: 4 }).unwrap();
    let outer = Code::from_exponents(&grid, inner.exponents().chain([vec![2, 3]])).unwrap();
    let outer = hierarchy(&outer);
    assert!(hierarchy(&inner).iter().zip(outer.windows(2)).all(|(weight, pair)| (pair[0]..=pair[1]).contains(weight)));
}

#[test]
fn work_past_the_budget_is_refused() {
    let (small, progress) = (Work::operations(1e3), Progress::new());
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::TooMuchWork { .. }));
    assert!(is_refused(code("RM_2(2,7)").weight_distribution(small, &progress).err()));
    assert!(is_refused(code("Hyp_8(100,3)").weight_hierarchy(small, &progress).err()));
    let grid = Grid::whole(&Field::new(8).unwrap(), 2).unwrap();
    let sparse = Code::from_exponents(&grid, (1..7).map(|a| [a, a * 3 % 7])).unwrap();
    assert!(is_refused(sparse.minimum_distance(small, &progress).err()));
    let unlimited = Work::operations(f64::INFINITY);
    assert!(code("Hyp_32(257,2)").weight_distribution(unlimited, &progress).is_err());
    assert!(code("RM_5(1,2)").css(&code("RM_5(2,2)"), unlimited, &progress).is_err());
    progress.cancel();
    assert_eq!(code("RM_2(2,7)").weight_distribution(unlimited, &progress), Err(Error::Cancelled));
}
