//! Telling a title or a header row from a word with a mistake in it.

use super::{cells::normalized, element::Cell, marks::is_lead_in};

/// What programs write where a value or a word is missing.
const MISSING: [&str; 6] = ["failed", "nan", "na", "n/a", "null", "none"];

/// If `line` is a title or a header, why it is no word. A word has `length` cells.
///
/// A title has real words in it, and they are at least half of it. A header may also just number the columns.
pub fn why_no_word<C: Cell>(line: &str, cell: &mut C, length: usize) -> Option<String> {
    let line = normalized(line.split('#').next().unwrap_or(line).as_bytes());
    let starts_list = |at: usize| {
        is_lead_in(&line[..at]) || cells(&line[at + 1..]).take(2).filter(|text| starts_with_digit(text)).count() == 2
    };
    if line.match_indices(['(', '[', '{']).take(4).any(|(at, _)| starts_list(at)) || line.starts_with("Out[") {
        return None;
    }
    let cells = cells(&line).collect::<Vec<_>>();
    let mut faults = Vec::new();
    for &text in &cells {
        cell.start_row(false);
        faults.extend(cell.parse(text, None).err().map(|reason| (text, reason)));
    }
    cell.forget();
    let symbols = cells.len() - faults.len();

    let is_word =
        |text: &str| text.contains(char::is_alphabetic) && !starts_with_digit(text) && !text.starts_with("Z(");
    let is_rule = |text: &str| text.len() > 2 && text.chars().all(|c| "-=_*".contains(c));
    let is_date = |text: &str| starts_with_digit(text) && text.matches(['-', '/']).count() == 2;
    let looks_like_data = (cells.len() == length && cells.iter().any(|text| starts_with_digit(text)))
        || faults.iter().all(|(text, _)| MISSING.iter().any(|missing| text.eq_ignore_ascii_case(missing)));
    let is_title = faults.iter().any(|(text, _)| is_word(text) || is_rule(text) || is_date(text))
        && 2 * symbols <= cells.len()
        && symbols < length.max(2) - 1;
    // With a single number out of range, the row could as well be a word with a mistake.
    let is_header = faults.len() > 1 && numbers_columns(&line, length);
    faults.into_iter().next().filter(|_| (is_title && !looks_like_data) || is_header).map(|(_, reason)| reason)
}

/// Whether the line is 0, 1, 2, … or 1, 2, 3, …, with `length` numbers.
pub fn numbers_columns(line: &str, length: usize) -> bool {
    (0..2).any(|first| cells(line).map(|text| text.parse().ok()).eq((first..first + length).map(Some)))
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|text| !text.is_empty())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
