//! Random codes and words, and exhaustive search.

use hypcode::{Code, Family, Field, Grid, Kernel, Received};
pub use rand::RngExt;
use rand::{SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

pub type Rng = ChaCha8Rng;

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn code(name: &str) -> Code {
    name.parse().unwrap()
}

pub fn on_every_kernel(code: &Code) -> Vec<Code> {
    Kernel::available().into_iter().map(|kernel| code.with_kernel(kernel).unwrap()).collect()
}

pub fn symbols(rng: &mut Rng, field: &Field, count: usize) -> Vec<u16> {
    (0..count).map(|_| rng.random_range(0..field.order()) as u16).collect()
}

pub fn codeword(rng: &mut Rng, code: &Code) -> Vec<u16> {
    code.encode(&symbols(rng, code.field(), code.dimension())).unwrap()
}

/// Distinct numbers below `limit`, in random order.
pub fn choose(rng: &mut Rng, limit: usize, count: usize) -> Vec<usize> {
    sample(rng, limit, count).into_vec()
}

/// `word` with a random error at each position.
pub fn damaged(rng: &mut Rng, field: &Field, word: &[u16], positions: &[usize]) -> Vec<u16> {
    let mut word = word.to_vec();
    positions.iter().for_each(|&at| word[at] = field.add(word[at], rng.random_range(1..field.order()) as u16));
    word
}

pub fn with_errors(rng: &mut Rng, field: &Field, word: &[u16], errors: usize) -> Vec<u16> {
    let positions = choose(rng, word.len(), errors);
    damaged(rng, field, word, &positions)
}

pub fn differences(a: &[u16], b: &[u16]) -> Vec<usize> {
    (0..a.len()).filter(|&at| a[at] != b[at]).collect()
}

pub fn support(word: &[u16]) -> Vec<usize> {
    (0..word.len()).filter(|&at| word[at] != 0).collect()
}

pub fn dot(field: &Field, a: &[u16], b: &[u16]) -> u16 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
}

/// The tuples below `sides`, in lexicographic order.
pub fn tuples(sides: &[usize]) -> Vec<Vec<usize>> {
    sides.iter().fold(vec![vec![]], |tuples, &side| {
        tuples.iter().flat_map(|tuple| (0..side).map(move |last| [&tuple[..], &[last]].concat())).collect()
    })
}

pub fn all_words(q: usize, length: usize) -> Vec<Vec<u16>> {
    tuples(&vec![q; length]).iter().map(|word| word.iter().map(|&symbol| symbol as u16).collect()).collect()
}

/// Every codeword, as the span of the generator matrix.
pub fn all_codewords(code: &Code) -> Vec<Vec<u16>> {
    let field = code.field();
    code.generator_matrix().unwrap().iter().fold(vec![vec![0; code.length()]], |words, row| {
        let add = |word: &[u16], c: usize| {
            word.iter().zip(row).map(|(&a, &b)| field.add(a, field.mul(c as u16, b))).collect()
        };
        words.iter().flat_map(|word| (0..field.order()).map(move |c| add(word, c))).collect()
    })
}

/// The codewords within the radius, each with its number of errors, in the order of a list.
pub fn within_radius<'a>(codewords: &'a [Vec<u16>], received: Received, radius: usize) -> Vec<(usize, &'a Vec<u16>)> {
    let errors = |codeword: &[u16]| {
        differences(codeword, received.symbols).iter().filter(|at| !received.erasures.contains(at)).count()
    };
    let mut near: Vec<_> =
        codewords.iter().map(|codeword| (errors(codeword), codeword)).filter(|near| near.0 <= radius).collect();
    near.sort();
    near
}

/// Every downset code on a grid, from the zero code to the whole space.
pub fn all_downsets(grid: &Grid) -> Vec<Code> {
    let mut sets: Vec<Vec<Vec<usize>>> = vec![vec![]];
    for exponent in tuples(grid.sides()) {
        let lowered =
            |axis: usize| (0..exponent.len()).map(|j| exponent[j] - usize::from(j == axis)).collect::<Vec<_>>();
        let allows = |set: &&Vec<Vec<usize>>| {
            (0..exponent.len()).all(|axis| exponent[axis] == 0 || set.contains(&lowered(axis)))
        };
        let larger: Vec<_> =
            sets.iter().filter(allows).map(|set| [&set[..], std::slice::from_ref(&exponent)].concat()).collect();
        sets.extend(larger);
    }
    sets.into_iter().map(|set| Code::from_exponents(grid, set).unwrap()).collect()
}

/// A grid of up to four axes and about `length` points at most, on any kernel, with any points and multipliers.
pub fn random_grid(rng: &mut Rng, length: usize) -> Grid {
    const ORDERS: [usize; 20] = [2, 3, 4, 5, 7, 8, 9, 16, 25, 27, 31, 32, 64, 81, 128, 251, 256, 257, 729, 1024];
    let kernels = Kernel::available();
    let field = Field::new(ORDERS[rng.random_range(0..ORDERS.len())]).unwrap();
    let field = field.with_kernel(kernels[rng.random_range(0..kernels.len())]).unwrap();
    let (q, m) = (field.order(), rng.random_range(1..=4));
    let longest = q.min((length as f64).powf(1.0 / f64::from(m)) as usize + 1);
    let sides: Vec<usize> =
        (0..m).map(|_| if rng.random_bool(0.4) { longest } else { rng.random_range(1..=longest) }).collect();
    let grid =
        if rng.random_bool(0.6) { Grid::with_sides(&field, &sides).unwrap() } else { scattered(rng, &field, &sides) };
    if rng.random_bool(0.25) { with_random_multipliers(rng, &grid) } else { grid }
}

/// A grid of random points in random order.
pub fn scattered(rng: &mut Rng, field: &Field, sides: &[usize]) -> Grid {
    let axis = |&side: &usize| choose(rng, field.order(), side).iter().map(|&point| point as u16).collect();
    Grid::with_points(field, &sides.iter().map(axis).collect::<Vec<_>>()).unwrap()
}

pub fn with_random_multipliers(rng: &mut Rng, grid: &Grid) -> Grid {
    let axis = |&side: &usize| (0..side).map(|_| rng.random_range(1..grid.field().order()) as u16).collect();
    grid.with_multipliers(&grid.sides().iter().map(axis).collect::<Vec<_>>()).unwrap()
}

/// A family's code or any other downset, or the dual of one.
pub fn random_code(rng: &mut Rng, length: usize) -> Code {
    let grid = random_grid(rng, length);
    let sides = grid.sides();
    let code = match rng.random_range(0..5) {
        0 | 1 => Code::new(&grid, Family::Hyperbolic { d: rng.random_range(1..=grid.length().div_ceil(2)) }),
        2 => Code::new(&grid, Family::ReedMuller { s: rng.random_range(0..sides.iter().sum::<usize>()) }),
        3 => Code::new(&grid, Family::Cube { s: rng.random_range(0..sides[0]) }),
        _ => {
            let mut corners: Vec<Vec<usize>> =
                (0..4).map(|_| sides.iter().map(|&side| rng.random_range(0..side)).collect()).collect();
            corners.sort();
            corners.dedup();
            Code::from_exponents(&grid, corners).map(|code| code.closure())
        }
    };
    if rng.random_bool(0.2) { code.unwrap().dual().unwrap() } else { code.unwrap() }
}

/// The product of `exponent[j]` random factors x_j − point: nonzero on a box of ∏ (side − exponent) points.
pub fn box_codeword(rng: &mut Rng, code: &Code, exponent: &[usize]) -> Vec<u16> {
    let (grid, field) = (code.grid(), code.field());
    (0..grid.variables()).fold(vec![1], |word, axis| {
        let (points, roots) = (grid.points(axis), choose(rng, grid.sides()[axis], exponent[axis]));
        let value = |(&x, &by): (&u16, &u16)| {
            roots.iter().fold(by, |value, &root| field.mul(value, field.sub(x, points[root])))
        };
        let line: Vec<u16> = points.iter().zip(grid.multipliers(axis)).map(value).collect();
        word.iter().flat_map(|&a| line.iter().map(move |&b| field.mul(a, b))).collect()
    })
}

/// A codeword of the least weight, in a downset code that is not zero.
pub fn lightest_codeword(rng: &mut Rng, code: &Code) -> Vec<u16> {
    let weight =
        |exponent: &Vec<usize>| exponent.iter().zip(code.grid().sides()).map(|(a, side)| side - a).product::<usize>();
    let lightest: Vec<_> = code.exponents().filter(|exponent| weight(exponent) == code.distance()).collect();
    let pick = rng.random_range(0..lightest.len());
    box_codeword(rng, code, &lightest[pick])
}

/// `word` moved towards `word + offset` at these positions.
pub fn towards(field: &Field, word: &[u16], offset: &[u16], positions: &[usize]) -> Vec<u16> {
    let mut word = word.to_vec();
    positions.iter().for_each(|&at| word[at] = field.add(word[at], offset[at]));
    word
}

/// `count` of these positions: the first, the last, or any.
pub fn some_of(rng: &mut Rng, positions: &[usize], count: usize) -> Vec<usize> {
    match rng.random_range(0..3) {
        0 => positions[..count].to_vec(),
        1 => positions[positions.len() - count..].to_vec(),
        _ => choose(rng, positions.len(), count).iter().map(|&index| positions[index]).collect(),
    }
}

/// The rank of a matrix, by elimination one entry at a time.
pub fn rank(field: &Field, rows: &[Vec<u16>]) -> usize {
    let mut rows = rows.to_vec();
    let mut rank = 0;
    while let Some(row) = rows.pop() {
        let Some(pivot) = row.iter().position(|&entry| entry != 0) else { continue };
        for other in &mut rows {
            let factor = field.mul(other[pivot], field.inverse(row[pivot]).unwrap());
            other.iter_mut().zip(&row).for_each(|(entry, &term)| *entry = field.sub(*entry, field.mul(factor, term)));
        }
        rank += 1;
    }
    rank
}

/// The least weight of these codewords but zero, or n + 1.
pub fn least_weight(codewords: &[Vec<u16>]) -> usize {
    codewords
        .iter()
        .map(|word| support(word).len())
        .filter(|&weight| weight > 0)
        .min()
        .unwrap_or(codewords[0].len() + 1)
}
