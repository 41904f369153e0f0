//! Every transform against its matrix, and every product against the schoolbook's.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use super::{points::difference_product, route::Route, values::FastMaps, *};
use crate::{
    code::Grid,
    field::Field,
    kernel::{Buffer, Kernel, Symbol, by_width, widened},
    poly::{Algebra, Convolver},
};

fn symbols<S: Symbol>(rng: &mut ChaCha8Rng, q: usize, count: usize) -> Vec<S> {
    (0..count).map(|_| S::of(rng.random_range(0..q) as u16)).collect()
}

fn fields(orders: &[usize]) -> impl Iterator<Item = Field> {
    orders.iter().flat_map(|&q| {
        let field = Field::new(q).unwrap();
        Kernel::available().into_iter().map(move |kernel| field.with_kernel(kernel).unwrap())
    })
}

/// The whole field, its first elements, its nonzero ones, progressions and any, with multipliers or without.
fn grids(rng: &mut ChaCha8Rng, field: &Field, longest: usize) -> Vec<Grid> {
    let q = field.order();
    let side = rng.random_range(q.min(longest) / 2..=q.min(longest)).max(1);
    let mut axes = vec![Vec::from_iter(0..side), sample(rng, q, side).into_vec(), Vec::from_iter(0..q.min(longest))];
    let (first, ratio) = (rng.random_range(1..q) as u16, field.generator());
    axes.push((0..side.min(q - 1)).map(|power| field.mul(first, field.pow(ratio, power)).into()).collect());
    let multiples = 0..side.min(field.characteristic()) as u16;
    axes.push(multiples.map(|multiple| field.add(ratio, field.mul(multiple, first)).into()).collect());
    if q <= longest {
        axes.extend([sample(rng, q, q).into_vec(), (1..q).rev().collect()]);
    }
    let mut grid = |points: Vec<usize>| {
        let plain = Grid::with_points(field, &[points.iter().map(|&point| point as u16).collect()]).unwrap();
        let multipliers = points.iter().map(|_| rng.random_range(1..q) as u16).collect();
        if rng.random_bool(0.5) { plain } else { plain.with_multipliers(&[multipliers]).unwrap() }
    };
    axes.into_iter().map(&mut grid).collect()
}

fn check_routes<S: Symbol>(rng: &mut ChaCha8Rng, axis: &std::sync::Arc<Axis<S>>, across: &std::sync::Arc<Axis<S>>) {
    let (side, lines, transformer) = (axis.side(), across.side(), &mut Transformer::default());
    let mut range = |is_whole: bool| {
        let ends = [rng.random_range(0..=side), rng.random_range(0..=side)];
        if is_whole { 0..side } else { ends[0].min(ends[1])..ends[0].max(ends[1]) }
    };
    let windows = [true, false].map(|is_whole| Window { read: range(is_whole), write: range(is_whole) });
    let word: Vec<S> = symbols(rng, axis.field.order, side * lines);
    let axes = [axis.clone(), across.clone()];
    let mut apply = |route, map, window: &Window, word: &[S]| {
        let mut out = word.to_vec();
        transformer.apply_by(route, None, &axes, 0, map, |_| window.clone(), &mut out).unwrap();
        out
    };
    for route in [Route::Lines, Route::Tiles] {
        let can = |map: Map| route == Route::Lines || (lines > 1 && axis.does_on_tiles(map));
        let name = |map| format!("{map:?} by {route:?} on {lines} lines of {side} in GF({})", axis.field.order);
        for map in [Map::Evaluate, Map::Interpolate, Map::ToNewton, Map::FromNewton, Map::Checks] {
            for window in windows.iter().filter(|_| can(map)) {
                let expected = apply(Route::Matrix, map, window, &word);
                assert!(apply(route, map, window, &word) == expected, "{}, {window:?}", name(map));
            }
        }
        if can(Map::ToGraded) {
            // Any basis will do, if it shows the degree of each line.
            let window = Window { read: 0..windows[1].read.end, write: 0..side };
            let graded = apply(Route::Matrix, Map::Evaluate, &window, &word);
            let graded = apply(route, Map::ToGraded, &windows[0], &graded);
            let degree = |word: &[S], line: usize| word.iter().skip(line).step_by(lines).rposition(|c| c.get() != 0);
            let sent = &word[..window.read.end * lines];
            assert!((0..lines).all(|line| degree(&graded, line) == degree(sent, line)), "{}", name(Map::ToGraded));
        }
    }
}

#[test]
fn every_route_gives_what_the_matrix_does() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let orders = [2, 3, 4, 7, 16, 27, 64, 128, 243, 251, 256, 257, 512, 625, 1019, 2048, 8209, 65536];
    for field in fields(&orders) {
        let is_long = field.order() > 1024;
        for grid in grids(rng, &field, 1100) {
            let lines = [1, 3, 70][rng.random_range(0..if is_long { 2 } else { 3 })].min(field.order());
            let both = Grid::with_points(&field, &[grid.points(0).to_vec(), (0..lines as u16).collect()]).unwrap();
            let both = both.with_multipliers(&[grid.multipliers(0).to_vec(), vec![1; lines]]).unwrap();
            by_width!(both.axes(), axes => check_routes(rng, &axes[0], &axes[1]));
        }
    }
}

#[test]
fn values_weights_and_vanishing_polynomials_match_their_definitions() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for field in fields(&[2, 3, 8, 9, 256, 257, 1024, 2187, 4096, 65521, 65536]) {
        for grid in grids(rng, &field, 4096) {
            by_width!(grid.axes(), axes => {
                let (axis, points) = (&axes[0], grid.points(0));
                let spots = sample(rng, points.len(), points.len().min(20));
                let (weights, vanishing) = (axis.barycentric(), widened(axis.vanishing()));
                assert_eq!(vanishing[points.len()..], [1]);
                for terms in [0, 1, points.len() / 2, points.len() + 1] {
                    let (polynomial, mut values) = (symbols(rng, field.order(), terms), Buffer::default());
                    FastMaps::default().values(axis, &polynomial, &mut values);
                    for x in spots.iter() {
                        assert_eq!(widened(&values[x..=x])[0], field.evaluate(&widened(&polynomial), points[x]), "{grid:?}");
                    }
                }
                for x in spots.iter() {
                    assert_eq!(field.mul(weights[x], difference_product(field.tables(), points[x], points)), 1, "{grid:?}");
                    assert_eq!(field.evaluate(&vanishing, points[x]), 0, "{grid:?}");
                }
            });
        }
    }
}

/// Coefficient `power` of the product, by its definition.
fn coefficient<S: Symbol>(field: &Field, a: &[S], b: &[S], power: usize) -> u16 {
    let terms = (power + 1).saturating_sub(b.len())..a.len().min(power + 1);
    terms.fold(0, |sum, i| field.add(sum, field.mul(a[i].get(), b[power - i].get())))
}

fn check_products<S: Symbol>(rng: &mut ChaCha8Rng, field: &Field, algebra: &Algebra<S>, lengths: [usize; 2]) {
    let (q, convolver) = (field.order(), &mut Convolver::default());
    for (depth, columns) in [(1, 1), (2, 1), (2, 2)] {
        let mut matrix = |count: usize, length: usize| -> Vec<Vec<S>> {
            let entry = |index: usize| match index {
                // The largest digits everywhere are the worst case for rounding.
                0 if columns == 2 => vec![S::of((q - 1) as u16); length],
                _ => symbols(rng, q, length - index.min(length)),
            };
            (0..count).map(entry).collect()
        };
        let (left, right) = (matrix(depth * depth, lengths[0]), matrix(depth * columns, lengths[1]));
        let total = lengths[0] + lengths[1];
        let skip = if columns == 2 { 0 } else { rng.random_range(0..=total) };
        let count = if columns == 2 { total } else { rng.random_range(0..=total + 2 - skip) };
        let before: Vec<Vec<S>> = (0..depth * columns).map(|_| symbols(rng, q, count)).collect();
        let mut out = before.clone();
        let [a, b] = [&left, &right].map(|matrix| Vec::from_iter(matrix.iter().map(Vec::as_slice)));
        convolver.add_products(algebra, &mut Vec::from_iter(out.iter_mut().map(Vec::as_mut_slice)), skip, &a, &b);
        for entry in 0..out.len() {
            let ends = [0, count.saturating_sub(2), count.saturating_sub(1)].into_iter().filter(|&at| at < count);
            for at in sample(rng, count, count.min(24)).into_iter().chain(ends) {
                let term = |step: usize| {
                    coefficient(
                        field,
                        a[entry / columns * depth + step],
                        b[step * columns + entry % columns],
                        skip + at,
                    )
                };
                let expected = (0..depth).fold(before[entry][at].get(), |sum, step| field.add(sum, term(step)));
                assert_eq!(out[entry][at].get(), expected, "{lengths:?} from {skip} in {field} on {}", field.kernel());
            }
        }
    }
}

#[test]
fn products_are_right_at_every_length() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for field in fields(&[2, 5, 243, 256, 1024, 8191, 16384, 59049, 63001, 65521, 65536]) {
        let mut lengths = vec![[0, 5], [1, 1], [3, 9], [70, 200], [513, 513], [1024, 1025], [100, 4000], [4097, 4100]];
        lengths.retain(|lengths| lengths[1] <= 2 * field.order().max(5));
        if field.kernel() == Kernel::best() && field.order() > 8000 && field.degree() != 10 {
            lengths.push([field.order(); 2]);
        }
        for lengths in lengths {
            by_width!(field.arithmetic(), arithmetic => {
                check_products(rng, &field, &Algebra::new(field.tables(), arithmetic), lengths)
            });
        }
    }
}

#[test]
fn giant_steps_reach_the_powers_past_the_kept_rows() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for field in fields(&[4096, 4099, 4913]) {
        let points = Vec::from_iter(sample(rng, field.order(), 2500).iter().map(|point| point as u16));
        by_width!(Grid::with_points(&field, std::slice::from_ref(&points)).unwrap().axes(), axes => {
            // 419 rows are kept.
            for terms in [0, 419, 420, 448, 1000] {
                let line = symbols(rng, field.order(), points.len());
                let (mut values, mut sums) = (line.clone(), line[..terms].to_vec());
                axes[0].evaluate_by_powers(&mut values, terms, &mut Buffer::default());
                axes[0].power_sums_by_powers(&mut line.repeat(2), &mut sums);
                let (line, values, sums) = (widened(&line), widened(&values), widened(&sums));
                assert!(points.iter().zip(values).step_by(7).all(|(&x, value)| value == field.evaluate(&line[..terms], x)));
                for (power, &sum) in sums.iter().enumerate().rev().step_by(13) {
                    let terms = points.iter().zip(&line).map(|(&x, &value)| field.mul(value, field.pow(x, power)));
                    assert_eq!(sum, terms.fold(0, |sum, term| field.add(sum, term)), "{field}, power {power}");
                }
            }
        });
    }
}
