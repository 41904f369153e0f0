//! Hulls and Hermitian duals, against the Gram matrix.

use hypcode::{Code, Error, Progress, Work};

use crate::support::*;

/// A small code of any kind.
fn any_code(rng: &mut Rng) -> Code {
    let mut code = random_code(rng, 40);
    if rng.random_bool(0.3) {
        code = Code::from_exponents(code.grid(), code.exponents().filter(|_| rng.random())).unwrap();
    }
    match rng.random_range(0..8) {
        0 if code.length() > 1 => code.puncture(&[0]).unwrap(),
        1 if code.length() > 1 => code.shorten(&[1]).unwrap(),
        2 => code.subfield(code.field().order().isqrt()).unwrap_or(code),
        _ => code,
    }
}

#[test]
fn the_hull_is_what_the_gram_matrix_lacks_of_its_rank() {
    let rng = &mut rng(1);
    let budget = Work::operations(1e9);
    let named = [
        "rs:q=7,k=3,grid=5",
        "hyp:q=4,d=9",
        "rm:q=9,s=4",
        "hyp:q=9,d=7,grid=units",
        "bch:n=15,k=7",
        "bch:n=15,t=2,q=4",
        "rs:q=16,n=9,k=3,fcr=2",
    ];
    let codes = Vec::from_iter(named.map(code).into_iter().chain((0..500).map(|_| any_code(rng))));
    for code in codes {
        let field = code.field();
        let about = code.to_json();
        let rows = code.generator_matrix().unwrap();
        let root = field.order().isqrt();
        assert_eq!(
            code.hermitian_dual().is_err() && code.is_hermitian_self_orthogonal().is_err(),
            root * root != field.order()
        );
        for s in [1, root].into_iter().filter(|&s| s == 1 || s * s == field.order()) {
            let product = |a: &[u16], b: &[u16]| dot(field, a, &Vec::from_iter(b.iter().map(|&b| field.pow(b, s))));
            let is_orthogonal = |other: &Code| {
                other.generator_matrix().unwrap().iter().all(|a| rows.iter().all(|b| product(a, b) == 0))
            };
            let gram = Vec::from_iter(rows.iter().map(|a| rows.iter().map(|b| product(a, b)).collect()));
            let dimension = code.dimension() - rank(field, &gram);

            let found = if s == 1 { Code::hull_dimension } else { Code::hermitian_hull_dimension }(
                &code,
                budget,
                &Progress::new(),
            );
            assert_eq!(found, Ok(dimension), "{about}");
            let is_inside =
                if s == 1 { code.is_self_orthogonal() } else { code.is_hermitian_self_orthogonal().unwrap() };
            assert_eq!(is_inside, dimension == code.dimension(), "{about}");
            match if s == 1 { code.hull() } else { code.hermitian_hull() } {
                Ok(hull) => assert!(
                    hull.dimension() == dimension && hull.is_subcode_of(&code) && is_orthogonal(&hull),
                    "{about}"
                ),
                Err(error) => {
                    assert!(dimension > 0 && error.to_string().contains(&format!("dimension {dimension},")), "{error}")
                }
            }
            match if s == 1 { code.dual() } else { code.hermitian_dual() } {
                Ok(dual) => {
                    assert!(dual.dimension() + code.dimension() == code.length() && is_orthogonal(&dual), "{about}")
                }
                Err(_) => assert!(!code.is_downset()),
            }
        }
    }
}

#[test]
fn a_long_hull_takes_no_elimination_where_exponents_show_it() {
    let none = Work::operations(1.0);
    let long = code("hyp:q=256,d=513");
    // The dual has eight exponents that the code lacks: 254 or 255, with 0 or 1.
    assert_eq!(long.hull_dimension(none, &Progress::new()), Ok(long.length() - long.dimension() - 8));
    assert!(long.hermitian_hull_dimension(none, &Progress::new()).is_ok());
    assert!(matches!(
        code("hyp:q=256,d=513,grid=200x200").hull_dimension(none, &Progress::new()),
        Err(Error::TooMuchWork { .. })
    ));
}
