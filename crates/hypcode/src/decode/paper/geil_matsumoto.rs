//! Geil and Matsumoto's generalization of Sudan's list decoder.

use std::sync::Arc;

use crate::{
    code::{Code, Downset, Encoder, Encoding, Family, count_while},
    decode::decoder::{Decoder, Decoding, Received, distance},
    error::{Error, Result, check_range},
    linalg::Echelon,
    poly::series_roots,
    work::{
        Progress, Work,
        limits::{MAX_GEIL_MATSUMOTO_LENGTH, MAX_LIST},
    },
};

/// The list decoder of the paper's section 4, for any code in any number of variables.
///
/// Let H be the code's exponents, H_r those of the hyperbolic code of distance r + 1, and L(r, i) = {a : a + iH ⊆ H_r}.
/// If L(r, 0), …, L(r, t) have more than n elements together, some Q = Σ Q_i Y^i with the exponents of Q_i in L(r, i)
/// vanishes on the received word. For a codeword f within r, Q(f) is then too light for H_r, so f is a root of Q.
///
/// ```
/// use hypcode::{Code, Decoder, GeilMatsumoto};
///
/// let decoder = GeilMatsumoto::new(&Code::hyperbolic(16, 81, 2)?, None)?;
/// let sizes: Vec<usize> = decoder.sets().iter().map(Code::dimension).collect();
/// assert_eq!((decoder.radius(), sizes), (11, vec![227, 31]));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct GeilMatsumoto {
    code: Code,
    radius: usize,
    sets: Vec<Code>,
}

impl GeilMatsumoto {
    /// The decoder at `radius`, or at the largest.
    pub fn new(code: &Code, radius: Option<usize>) -> Result<Self> {
        code.require_monomial("Geil-Matsumoto decoding")?;
        if code.length() > MAX_GEIL_MATSUMOTO_LENGTH {
            let reason = format!("the length is {}, and the limit is {MAX_GEIL_MATSUMOTO_LENGTH}", code.length());
            return Err(Error::unsupported(format!("geil-matsumoto on {code}"), reason));
        }
        let largest = || count_while(code.length(), |radius| enough_sets(code, radius).is_some()).saturating_sub(1);
        let radius = radius.unwrap_or_else(largest);
        let Some(sets) = (radius < code.length()).then(|| enough_sets(code, radius)).flatten() else {
            check_range("the radius", radius, 0, largest())?;
            return Err(Error::unsupported(format!("geil-matsumoto on {code}"), "the code is zero"));
        };
        Ok(Self {
            code: code.clone(),
            radius,
            sets: sets.into_iter().map(|set| Code::of_downset(code.grid(), set)).collect(),
        })
    }

    /// The sets L(r, 0), …, L(r, t) in use, as codes. A list has at most t words.
    pub fn sets(&self) -> &[Code] {
        &self.sets
    }

    /// The set L(`radius`, `i`) of `code`, as a code, whether or not the decoder reaches that radius.
    ///
    /// ```
    /// use hypcode::{Code, GeilMatsumoto};
    ///
    /// let code = Code::hyperbolic(16, 81, 2)?;
    /// assert_eq!(GeilMatsumoto::set(&code, 8, 1)?, Code::cube(16, 5, 2)?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn set(code: &Code, radius: usize, i: usize) -> Result<Code> {
        code.require_monomial("a set of Geil and Matsumoto")?;
        check_range("the radius", radius, 0, code.length() - 1)?;
        check_range("i", i, 0, MAX_LIST)?;
        Ok(Code::of_downset(code.grid(), sets(code, radius).nth(i).expect("the sets never end")))
    }

    /// The rows Q_i, each with the coefficient of an exponent at that exponent's number.
    ///
    /// Q_0 can be any codeword of H_r, so the others need only make a sum that passes the checks of H_r.
    fn interpolate(&self, word: &[u16], progress: &Progress) -> Result<Vec<Vec<u16>>> {
        let field = self.code.field();
        let n = word.len();
        let outer = &self.sets[0];
        let multipliers = self.code.multipliers();
        let divided = Vec::from_iter((0..n).map(|at| field.div(word[at], multipliers[at])));
        let term = |power: usize, number: usize| -> Vec<u16> {
            let monomial = self.code.monomial(&self.code.grid().indices(number));
            monomial.iter().zip(&divided).map(|(&value, &symbol)| field.mul(value, field.pow(symbol, power))).collect()
        };
        let unknowns = || {
            self.sets
                .iter()
                .enumerate()
                .skip(1)
                .flat_map(|(power, set)| set.numbers().map(move |number| (power, number)))
        };

        let mut echelon = Echelon::new(field, n - outer.dimension());
        let mut solution = Vec::new();
        progress.start((n - outer.dimension() + 1) as u64);
        for (power, number) in unknowns() {
            progress.check()?;
            progress.advance(1);
            if let Some(factors) = echelon.push_until_dependent(outer.syndromes(&term(power, number))?) {
                solution = factors;
                break;
            }
        }

        let (mut rows, mut negated_sum) = (vec![Vec::new(); self.sets.len()], vec![0; n]);
        let mut set = |power: usize, number: usize, coefficient: u16| {
            rows[power].resize(number, 0);
            rows[power].push(coefficient);
        };
        for ((power, number), coefficient) in unknowns().zip(solution) {
            set(power, number, coefficient);
            field.add_scaled(&mut negated_sum, field.neg(coefficient), &term(power, number));
        }
        outer.numbers().zip(outer.message(&negated_sum)?).for_each(|(number, coefficient)| set(0, number, coefficient));
        Ok(rows)
    }
}

/// L(r, 0), L(r, 1), …. Each is the exponents a with a + H inside the one before.
fn sets(code: &Code, radius: usize) -> impl Iterator<Item = Arc<Downset>> + '_ {
    let sides = code.grid().sides();
    let first = Family::Hyperbolic { d: radius + 1 }.exponents(sides);
    // Adding the exponents of the constants, or none, changes nothing.
    std::iter::successors(Some(first), |set| {
        Some(if set.size == 0 || code.downset().size <= 1 { set.clone() } else { set.erode(code.downset(), sides) })
    })
}

/// The first sets, as many as have more than n elements together, if that happens.
fn enough_sets(code: &Code, radius: usize) -> Option<Vec<Arc<Downset>>> {
    let mut taken = Vec::new();
    let mut total = 0;
    for set in sets(code, radius).take(MAX_LIST + 1).take_while(|set| set.size > 0) {
        total += set.size;
        taken.push(set);
        if total > code.length() {
            return Some(taken);
        }
    }
    None
}

impl Decoder for GeilMatsumoto {
    fn name(&self) -> &str {
        "geil-matsumoto"
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn work(&self) -> Work {
        let n = self.code.length() as f64;
        let list = self.sets.len() as f64;
        let unknowns = n - self.sets[0].dimension() as f64 + 1.0;
        let transform = n * self.code.grid().sides().iter().sum::<usize>() as f64;
        Work::operations(unknowns * transform + unknowns.powi(3) + (n * list).powi(2))
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        // Q_i f^i never leaves the grid's box, so writing each exponent as its number turns the equation into one in a
        // single variable. That is Kronecker's substitution.
        let rows = self.interpolate(received.symbols, progress)?;
        let numbers: Vec<usize> = self.code.numbers().collect();
        let terms = numbers.last().map_or(0, |last| last + 1);
        let mut encoder = Encoder::new(&self.code, Encoding::Coefficients)?;
        let mut list = Vec::new();
        for root in
            series_roots(self.code.field(), rows, terms, |number| numbers.binary_search(&number).is_ok(), progress)?
        {
            let mut codeword = vec![0; self.code.length()];
            encoder.encode(&numbers.iter().map(|&number| root[number]).collect::<Vec<_>>(), &mut codeword)?;
            list.extend((distance(&codeword, received.symbols) <= self.radius).then_some(codeword));
        }
        Ok(Decoding::new(received, list))
    }
}
