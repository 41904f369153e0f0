//! Numbers in arguments: counts such as `1e6`, and ranges such as `5..9` and `3..6:0.5`.

use anyhow::{Result, anyhow, bail};
use hypcode::limits::MAX_LENGTH;

use crate::words::text::excerpt;

/// The most numbers in one range.
const MAX_RANGE: usize = 10_000;

/// Every whole number up to this is exact as a float.
const EXACT: f64 = (1_u64 << 53) as f64;

/// What one item of a list stands for.
#[derive(Clone)]
pub struct Numbers<T>(Vec<T>);

/// The numbers of a list, if it was given.
pub fn flattened<T: Copy>(items: &Option<Vec<Numbers<T>>>) -> Option<Vec<T>> {
    items.as_ref().map(|items| items.iter().flat_map(|item| item.0.iter().copied()).collect())
}

pub fn count(text: &str) -> Result<u64> {
    let as_float = || text.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && (0.0..=EXACT).contains(number));
    let number = text.parse().ok().or_else(|| as_float().map(|number| number as u64));
    number.ok_or_else(|| anyhow!("{} is not a count such as 1000 or 1e6", excerpt(text)))
}

pub fn positive_count(text: &str) -> Result<u64> {
    Some(count(text)?).filter(|&count| count > 0).ok_or_else(|| anyhow!("expected 1 or more"))
}

pub fn counts(text: &str) -> Result<Numbers<usize>> {
    counts_up_to(text, MAX_RANGE)
}

/// The same for the positions of a word, which may be many more.
pub fn positions(text: &str) -> Result<Numbers<usize>> {
    counts_up_to(text.trim(), MAX_LENGTH)
}

fn counts_up_to(text: &str, most: usize) -> Result<Numbers<usize>> {
    let Some([first, last, step]) = ends(text) else { return Ok(Numbers(vec![count(text)?.try_into()?])) };
    let first = count(first)?;
    let last = count(last)?;
    let step = count(step)?;
    let length = length(text, first as f64, last as f64, step as f64, most)?;
    (0..length as u64).map(|index| Ok((first + index * step).try_into()?)).collect::<Result<_>>().map(Numbers)
}

pub fn reals(text: &str) -> Result<Numbers<f64>> {
    let real = |text: &str| text.parse::<f64>().map_err(|_| anyhow!("{} is not a number", excerpt(text)));
    let Some([first, last, step]) = ends(text) else { return Ok(Numbers(vec![real(text)?])) };
    let first = real(first)?;
    let last = real(last)?;
    let step = real(step)?;
    // Sums of decimal fractions are a little off, and 0.1 + 0.2 must be the channel that 0.3 is.
    let digits = (11.0 - first.abs().max(last.abs()).log10()).clamp(0.0, 300.0) as usize;
    let value = |index: usize| Ok(real(&format!("{:.digits$}", first + index as f64 * step))? + 0.0);
    (0..length(text, first, last, step, MAX_RANGE)?).map(value).collect::<Result<_>>().map(Numbers)
}

/// The first number of a range, its last, and its step.
fn ends(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.split_once("..")?;
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    Some([first, last.strip_prefix('=').unwrap_or(last), step])
}

/// How many numbers a range has. Both ends belong to it.
fn length(text: &str, first: f64, last: f64, step: f64, most: usize) -> Result<usize> {
    if !(first <= last && step > 0.0 && (last - first + step).is_finite()) || text.contains("...") {
        bail!("{} is not a range such as 5..9 or 3..6:0.5, which rises", excerpt(text));
    }
    match ((last - first) / step + 1e-9) as usize {
        0 if first < last && !text.contains(':') => bail!("{} needs a step, as in 0.1..0.3:0.05", excerpt(text)),
        steps if steps >= most => bail!("{} has more numbers than the limit of {most}", excerpt(text)),
        steps => Ok(steps + 1),
    }
}
