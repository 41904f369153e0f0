//! Results on standard output: lines, JSON, and tables.

use std::{
    fmt::Display,
    io::{self, BufWriter, Write},
};

use anyhow::{Result, bail};
use comfy_table::{CellAlignment, presets};
use hypcode::{Code, Tally, limits::MAX_CODE_FILE};
use serde::Serialize;

/// Like `println!`, but a closed pipe is an error and no panic.
pub fn line(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Writes one JSON value on a line.
pub fn json_to(out: &mut impl Write, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(out.write_all(b"\n")?)
}

pub fn json(value: &impl Serialize) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    json_to(&mut out, value)?;
    Ok(out.flush()?)
}

pub fn code_file(code: &Code) -> Result<()> {
    let text = code.to_json();
    if text.len() as u64 >= MAX_CODE_FILE {
        bail!("the code file of {code} would be longer than the limit of {MAX_CODE_FILE} bytes");
    }
    line(text)
}

pub fn table(header: &[&str], rows: &[Vec<String>]) -> Result<()> {
    line(aligned(header, rows))
}

/// Aligned columns. Those that start with a digit in every row go to the right.
pub fn aligned(header: &[&str], rows: &[Vec<String>]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if rows.iter().all(|row| {
            row[index].is_empty() || row[index].starts_with(|c: char| c.is_ascii_digit() || "<-".contains(c))
        }) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

pub fn csv_row(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells)?;
    Ok(io::stdout().write_all(&writer.into_inner()?)?)
}

pub fn rate(rate: f64) -> String {
    if rate >= 0.01 || rate == 0.0 { format!("{rate:.3}") } else { format!("{rate:.1e}") }
}

/// Below 1e-100, a calculation may have lost the digits.
pub fn predicted_rate(predicted: f64) -> String {
    if predicted < 1e-100 { "< 1e-100".into() } else { rate(predicted) }
}

/// The word error rate, or if no word failed, its upper bound.
pub fn measured_rate(tally: &Tally) -> String {
    if tally.correct == tally.trials {
        format!("< {}", rate(tally.interval().1))
    } else {
        rate(tally.word_error_rate())
    }
}

/// A time to three digits, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = [(seconds, "s"), (seconds * 1e3, "ms")]
        .into_iter()
        .find(|(value, _)| *value >= 1.0)
        .unwrap_or((seconds * 1e6, "µs"));
    format!("{value:.*} {unit}", if value < 10.0 { 2 } else { usize::from(value < 100.0) })
}
