//! The paper's recursive decoder for cube codes.

use crate::{
    code::{Code, Family},
    decode::{
        decoder::{Decoder, Decoding, Received, distance},
        multistage::{Corrector, Multistage},
    },
    error::{Error, Result, check_range},
    work::{Pool, Progress, Work, watch},
};

/// Decodes a cube code by Reed-Solomon decoding along one axis after another.
///
/// If each line corrects t errors, it corrects (t + 1)^m − 1: a slab goes wrong only with (t + 1)^(m−1) errors, so at
/// most t slabs do. Each axis needs only the first s + 1 lines across those already done, which makes
/// Σ (s + 1)^(m−1−i) q^i calls.
///
/// ```
/// use hypcode::{Code, CubeDecoder, Decoder, Received};
///
/// let decoder = CubeDecoder::new(&Code::cube(32, 23, 2)?, None)?;
/// assert_eq!((decoder.radius(), decoder.calls()), (24, 56));
/// assert_eq!(decoder.decode(Received::new(&[0; 1024]))?.calls, 56);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct CubeDecoder {
    code: Code,
    radius: usize,
    /// The Reed-Solomon decoder of each axis.
    lines: Vec<Multistage>,
    correctors: Pool<Vec<Corrector>>,
}

impl CubeDecoder {
    /// The decoder at `radius`, or at the largest, on any grid.
    pub fn new(code: &Code, radius: Option<usize>) -> Result<Self> {
        code.require_monomial("cube decoding")?;
        let cube = code.cube_around();
        let Some(Family::Cube { s }) = cube.family().filter(|_| cube.dimension() == code.dimension()) else {
            return Err(Error::unsupported(
                format!("cube decoding of {code}"),
                "it is not a cube code; cube-outer takes any code",
            ));
        };
        let grid = code.grid();
        let line =
            |axis: usize| Code::of_family(&grid.only([axis]), Family::ReedSolomon { s: s.min(grid.sides()[axis] - 1) });
        let lines: Vec<_> = (0..grid.variables()).map(|axis| Multistage::new(&line(axis))).collect();
        let largest = lines.iter().map(|line| line.radius() + 1).product::<usize>() - 1;
        let radius = radius.unwrap_or(largest);
        check_range("the radius", radius, 0, largest)?;
        Ok(Self { code: code.clone(), radius, lines, correctors: Pool::default() })
    }

    /// The paper's f(m): how often one word calls a Reed-Solomon decoder.
    pub fn calls(&self) -> u64 {
        self.calls_by_axis().map(|(_, calls)| calls as u64).sum()
    }

    fn calls_by_axis(&self) -> impl Iterator<Item = (&Multistage, usize)> {
        self.lines.iter().rev().scan(self.code.length(), |size, line| {
            let calls = *size / line.code().length();
            *size = calls * line.code().dimension();
            Some((line, calls))
        })
    }

    /// The systematic message of the nearest codeword if it is within the radius, and the number of calls made.
    fn message(&self, correctors: &mut [Corrector], word: &[u16], progress: &Progress) -> Result<(Vec<u16>, u64)> {
        let mut word = word.to_vec();
        let mut calls = 0;
        for (line, corrector) in self.lines.iter().zip(correctors).rev() {
            let side = line.code().length();
            let kept = line.code().dimension();
            for line in word.chunks_exact_mut(side) {
                progress.check()?;
                // A line that fails is one more error for the next axis.
                corrector.correct(line, &[])?;
                calls += 1;
            }
            // This axis moves to the front, so that the next one is last.
            word = (0..kept).flat_map(|x| word[x..].iter().step_by(side)).copied().collect();
        }
        Ok((word, calls))
    }
}

impl Decoder for CubeDecoder {
    fn name(&self) -> &str {
        "cube"
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn work(&self) -> Work {
        let encoding =
            Work::operations(self.code.length() as f64 * self.code.grid().sides().iter().sum::<usize>() as f64);
        self.calls_by_axis().fold(encoding, |work, (line, calls)| work.plus(line.work().repeated(calls, 1)))
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        let make = || self.lines.iter().map(Multistage::corrector).collect();
        let (message, calls) =
            self.correctors.with(make, |correctors| self.message(correctors, received.symbols, progress))?;
        let codeword = watch(progress, self.code.length(), || self.code.encode_systematic(&message))?;
        let within = distance(&codeword, received.symbols) <= self.radius;
        Ok(Decoding { calls, ..Decoding::new(received, within.then_some(codeword)) })
    }
}
