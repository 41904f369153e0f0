//! Pellikaan and Wu's list decoder for Reed-Muller codes.

use std::{fmt, sync::OnceLock};

use super::coset::CosetSearch;
use crate::{
    code::{Code, Family, Grid},
    decode::{
        decoder::{Decoder, Decoding, Received},
        line::{ListDecoder, ListMethod, johnson_radius},
    },
    error::{Error, Result, check_range},
    field::Extension,
    work::{Pool, Progress, Work, limits::MAX_REED_MULLER_LENGTH},
};

/// The list decoder of a Reed-Muller or Reed-Solomon code, for any radius below n − √(n(n − δ)).
///
/// With GF(q)^m seen as the field GF(q^m), a Reed-Muller code of distance δ lies in the Reed-Solomon code of that
/// distance. The decoder lists that code's words, by Wu's rational interpolation or Guruswami and Sudan's, whichever
/// is cheaper, and keeps those in the Reed-Muller code. Where the radius is so near the bound that it is cheaper still,
/// it guesses the top coefficients, and lists the rest in a code of larger distance.
///
/// ```
/// use hypcode::{Code, Decoder, PellikaanWu, Received};
///
/// let decoder = PellikaanWu::new(&Code::reed_solomon(7, 1)?, None)?;
/// assert_eq!(decoder.radius(), 4); // half the distance is 2
/// assert_eq!(decoder.decode(Received::new(&[0, 0, 0, 0, 1, 1, 1]))?.candidates.len(), 2);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct PellikaanWu {
    code: Code,
    radius: usize,
    route: Listing,
    /// For m > 1, the large field and the decoder of the Reed-Solomon code over it.
    lifted: OnceLock<Result<(Extension, Box<Self>)>>,
    /// For m = 1, the search through the guessed coefficients, if there are any.
    search: OnceLock<Result<CosetSearch>>,
    lists: Pool<ListDecoder>,
}

/// How a Reed-Solomon code is listed: by `method`, for each value of its `guessed` top coefficients.
#[derive(Clone, Copy, Debug)]
struct Listing {
    guessed: usize,
    method: ListMethod,
    work: Work,
}

impl Listing {
    /// Guessing must seem this many times cheaper, since each call has costs that the estimate leaves out.
    const MARGIN: usize = 4;

    fn cheapest(q: usize, n: usize, distance: usize, radius: usize) -> Self {
        let route = |guessed: usize| {
            let method = ListMethod::choose(n, distance + guessed, radius);
            Self { guessed, method, work: method.work(n, distance + guessed).repeated(q, guessed) }
        };
        let direct = route(0);
        (1..=n - distance)
            .take_while(|&guessed| Work::operations(1.0).repeated(q, guessed) < direct.work)
            .map(route)
            .filter(|route| route.work.repeated(Self::MARGIN, 1) < direct.work)
            .fold(direct, |best, route| if route.work < best.work { route } else { best })
    }
}

impl PellikaanWu {
    /// The decoder at `radius`, or at the largest. In more than one variable it needs the whole grid, and n ≤ 65536.
    pub fn new(code: &Code, radius: Option<usize>) -> Result<Self> {
        code.require_monomial("Pellikaan-Wu decoding")?;
        let grid = code.grid();
        let n = code.length();
        let refuse = |reason: String| Err(Error::unsupported(format!("Pellikaan-Wu decoding of {code}"), reason));
        if grid.variables() > 1 && !grid.is_whole() {
            return refuse("it needs the whole field on every axis".into());
        }
        if n > MAX_REED_MULLER_LENGTH {
            return refuse(format!("the length is {n}, and the limit is {MAX_REED_MULLER_LENGTH}"));
        }
        if code.reed_muller_around().dimension() != code.dimension() {
            return refuse("it is not a Reed-Muller code; rm-outer takes any code".into());
        }
        let largest = johnson_radius(n, code.distance());
        let radius = radius.unwrap_or(largest);
        check_range("the radius", radius, 0, largest)?;
        let q = if grid.variables() == 1 { code.field().order() } else { n };
        Ok(Self::by_route(code, radius, Listing::cheapest(q, n, code.distance(), radius)))
    }

    fn by_route(code: &Code, radius: usize, route: Listing) -> Self {
        let lifted = OnceLock::new();
        let search = OnceLock::new();
        Self { code: code.clone(), radius, route, lifted, search, lists: Pool::default() }
    }

    fn lift(&self) -> Result<(Extension, Box<Self>)> {
        let grid = self.code.grid();
        let extension = Extension::new(grid.field(), grid.variables())?;
        let points = extension.flatten((0..grid.variables()).map(|axis| grid.points(axis)));
        let multipliers = extension.embed(&self.code.multipliers());
        let line = Grid::with_points(&extension.large, &[points])?.with_multipliers(&[multipliers])?;
        let code = Code::new(&line, Family::ReedSolomon { s: self.code.length() - self.code.distance() })?;
        Ok((extension, Box::new(Self::by_route(&code, self.radius, self.route))))
    }

    fn guess_top(&self) -> Result<CosetSearch> {
        let rest =
            Code::new(self.code.grid(), Family::ReedSolomon { s: self.code.dimension() - 1 - self.route.guessed })?;
        let work = self.route.method.work(rest.length(), rest.distance());
        CosetSearch::new(
            &self.code,
            Box::new(Self::by_route(&rest, self.radius, Listing { guessed: 0, work, ..self.route })),
        )
    }

    /// The list of a valid word of a Reed-Solomon code.
    fn list(&self, word: &[u16], progress: &Progress) -> Result<Vec<Vec<u16>>> {
        if self.route.guessed == 0 {
            let decode = |lists: &mut ListDecoder| lists.decode(word, self.radius, self.route.method, progress);
            return self.lists.with(|| ListDecoder::new(&self.code), decode);
        }
        let search = self.search.get_or_init(|| self.guess_top()).as_ref().map_err(Clone::clone)?;
        let candidates = search.decode_with_progress(Received::new(word), progress)?.candidates;
        Ok(candidates.into_iter().map(|candidate| candidate.codeword).collect())
    }
}

impl Decoder for PellikaanWu {
    fn name(&self) -> &str {
        "pellikaan-wu"
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn work(&self) -> Work {
        self.route.work
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        if self.code.grid().variables() == 1 {
            return Ok(Decoding::new(received, self.list(received.symbols, progress)?));
        }
        let (extension, reed_solomon) = self.lifted.get_or_init(|| self.lift()).as_ref().map_err(Clone::clone)?;
        let list = reed_solomon.list(&extension.embed(received.symbols), progress)?;
        Decoding::new(received, list.iter().filter_map(|word| extension.restrict(word))).within(&self.code)
    }
}

impl fmt::Debug for PellikaanWu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PellikaanWu")
            .field("code", &self.code)
            .field("radius", &self.radius)
            .field("route", &self.route)
            .finish_non_exhaustive()
    }
}
