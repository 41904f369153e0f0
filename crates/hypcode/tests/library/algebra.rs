//! Codes made from codes, and systematic matrices, against plain linear algebra.

use hypcode::{Code, Field, Grid};
use rand::RngExt;

use crate::support::*;

type Rows = Vec<Vec<u16>>;

/// The reduced echelon form, without its zero rows.
fn echelon(field: &Field, mut rows: Rows) -> Rows {
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(index) = (rank..rows.len()).find(|&index| rows[index][column] != 0) else { continue };
        rows.swap(rank, index);
        let inverse = field.pow(rows[rank][column], field.order() - 2);
        let pivot = Vec::from_iter(rows[rank].iter().map(|&entry| field.mul(entry, inverse)));
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(&a, &b)| field.sub(a, field.mul(row[column], b))).collect();
        }
        rows[rank] = pivot;
        rank += 1;
    }
    rows.truncate(rank);
    rows
}

fn rows(code: &Code) -> Rows {
    code.generator_matrix().unwrap()
}

fn span(code: &Code) -> Rows {
    echelon(code.field(), rows(code))
}

/// Two codes on the same points: whole axes, the units, or any; downsets or not; the second perhaps a dual.
fn pair(seed: u64) -> [Code; 2] {
    let rng = &mut rng(seed);
    let field = Field::new([3, 4, 5, 7][rng.random_range(0..4)]).unwrap();
    let m = rng.random_range(1..=2);
    let grid = match seed % 3 {
        0 => Grid::whole(&field, m).unwrap(),
        1 => Grid::with_points(&field, &vec![Vec::from_iter(1..field.order() as u16); m]).unwrap(),
        _ => random_grid(rng, 16),
    };
    let [a, b] = [(); 2].map(|()| {
        let density = rng.random_range(0.05..0.5);
        let code =
            Code::from_exponents(&grid, tuples(grid.sides()).iter().filter(|_| rng.random_bool(density))).unwrap();
        if rng.random_bool(0.5) { code.closure() } else { code }
    });
    [a, if rng.random_bool(0.3) { b.dual().unwrap_or(b) } else { b }]
}

#[test]
fn sums_intersections_and_products_span_what_they_should() {
    for seed in 0..600 {
        let [a, b] = pair(seed);
        let (field, both) = (a.field(), echelon(a.field(), [rows(&a), rows(&b)].concat()));
        match (a.sum(&b), a.intersection(&b)) {
            (Ok(sum), Ok(shared)) => {
                assert_eq!(span(&sum), both, "seed {seed}");
                assert_eq!(shared.dimension() + both.len(), a.dimension() + b.dimension(), "seed {seed}");
                assert!(rows(&shared).iter().all(|row| a.contains(row).unwrap() && b.contains(row).unwrap()));
            }
            (sum, shared) => assert!(sum.is_err() && shared.is_err() && a.grid() != b.grid(), "seed {seed}"),
        }
        let mut products = Vec::new();
        for ours in rows(&a) {
            products.extend(rows(&b).iter().map(|row| ours.iter().zip(row).map(|(&x, &y)| field.mul(x, y)).collect()));
        }
        match a.schur_product(&b) {
            Ok(product) => assert_eq!(span(&product), echelon(field, products), "seed {seed}"),
            Err(_) => assert!(seed % 3 == 2 && !(a.is_downset() && b.is_downset()), "seed {seed}"),
        }
    }
}

#[test]
fn duals_and_hulls_are_orthogonal() {
    let mut sparse_duals = 0;
    for seed in 0..600 {
        let [code, _] = pair(seed);
        let (field, generator) = (code.field(), rows(&code));
        let products = |row: &Vec<u16>| Vec::from_iter(generator.iter().map(|other| dot(field, row, other)));
        let gram_rank = echelon(field, generator.iter().map(products).collect()).len();
        assert_eq!(code.is_self_orthogonal(), gram_rank == 0, "seed {seed}");
        match code.dual() {
            Ok(dual) => {
                assert_eq!(span(&dual), echelon(field, code.parity_check_matrix().unwrap()), "seed {seed}");
                sparse_duals += usize::from(!code.is_downset());
            }
            // On the units, every monomial code has a monomial dual.
            Err(_) => assert!(!code.is_downset() && seed % 3 != 1, "seed {seed}"),
        }
        match code.hull() {
            Ok(hull) => {
                assert_eq!(hull.dimension(), code.dimension() - gram_rank, "seed {seed}");
                assert!(
                    rows(&hull).iter().all(|row| code.contains(row).unwrap() && support(&products(row)).is_empty())
                );
            }
            Err(_) => assert!(seed % 3 == 2 || (seed % 3 == 0 && !code.is_downset()), "seed {seed}"),
        }
    }
    assert!(sparse_duals > 50, "{sparse_duals}");
}

#[test]
fn products_of_downsets_in_many_variables_add_their_exponents() {
    assert_eq!(code("RM_2(3,20)").schur_product(&code("RM_2(5,20)")).unwrap(), code("RM_2(8,20)"));
    let codes = all_downsets(&Grid::with_sides(&Field::new(3).unwrap(), &[2, 3, 2]).unwrap());
    for (a, b) in codes.iter().flat_map(|a| codes.iter().map(move |b| (a, b))) {
        let is_sum =
            |sum: &Vec<usize>| a.exponents().any(|x| b.exponents().any(|y| (0..3).all(|j| x[j] + y[j] == sum[j])));
        assert!(a.schur_product(b).unwrap().exponents().eq(tuples(a.grid().sides()).into_iter().filter(is_sum)));
    }
}

#[test]
fn systematic_matrices_have_the_identity_in_complementary_places() {
    for code in (0..200).flat_map(pair).chain([code("qr:n=26,k=16")]) {
        let (generator, checks) =
            (code.systematic_generator_matrix().unwrap(), code.systematic_parity_check_matrix().unwrap());
        assert_eq!(generator, span(&code), "{code}");
        let pivots = Vec::from_iter(generator.iter().map(|row| support(row)[0]));
        let others = Vec::from_iter((0..code.length()).filter(|position| !pivots.contains(position)));
        assert_eq!(checks.len(), others.len());
        for (check, own) in checks.iter().zip(&others) {
            assert!(others.iter().all(|position| check[*position] == u16::from(position == own)), "{code}");
            assert!(generator.iter().all(|row| dot(code.field(), row, check) == 0), "{code}");
        }
    }
}
