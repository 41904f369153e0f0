//! Cutting a row into the texts of its symbols.

use std::borrow::Cow;

/// What is wrong, and its offset in the row.
pub type Fault = (usize, String);

/// The row without quotes, and with plain spaces and minus signs for those that word processors put in.
pub fn normalized(text: &[u8]) -> Cow<'_, str> {
    let text = String::from_utf8_lossy(text);
    if text.bytes().all(|byte| byte.is_ascii() && byte != b'"' && byte != b'\'') {
        return text;
    }
    let plain = |c: char| match c {
        '"' | '\'' | '“' | '”' | '‘' | '’' | '\u{feff}' | '\u{200b}' => None,
        '−' => Some('-'),
        _ => Some(if c.is_whitespace() && !c.is_ascii() { ' ' } else { c }),
    };
    text.chars().filter_map(plain).collect()
}

/// Hands `visit` the text of each symbol. With `formulas` one may have spaces in it, and if `alone` it may be the whole row.
pub fn split(
    row: &str,
    in_brackets: bool,
    formulas: bool,
    alone: bool,
    mut visit: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), Fault> {
    let offset = |part: &str| part.as_ptr() as usize - row.as_ptr() as usize;
    let text = row.trim_start().trim_end_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    // Where semicolons or tabs separate, a comma between digits is a decimal mark.
    let between_digits = |at: usize| {
        text[..at].ends_with(|c: char| c.is_ascii_digit()) && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let tabs = text.contains('\t') && !in_brackets;
    let decimal_commas =
        !in_brackets && (tabs || text.contains(';')) && text.match_indices(',').all(|(at, _)| between_digits(at));
    let separators: &[char] = match (text.contains(';'), text.contains(',')) {
        (true, _) if decimal_commas => &[';'],
        (false, commas) if tabs && (decimal_commas || !commas) => &['\t'],
        _ => &[',', ';'],
    };
    let separated = alone || text.contains(separators);

    for (index, cell) in text.split(separators).enumerate().filter(|_| !text.is_empty()) {
        let cell = cell.trim_ascii();
        if cell.is_empty() {
            return Err((
                offset(cell),
                format!(
                    "cell {} is empty, which could be an erasure or a stray separator: write {} for an erasure",
                    index + 1,
                    if formulas { "?" } else { "0" }
                ),
            ));
        }
        let is_operator = |c: char| "+*^".contains(c);
        let is_spaced_formula = formulas
            && cell.contains(['+', '-', '*', '^'])
            && cell.contains([' ', '\n', '\t'])
            && cell
                .split_ascii_whitespace()
                .any(|part| part.ends_with(is_operator) || part.ends_with('-') || part.starts_with(is_operator));
        if !is_spaced_formula {
            cell.split_ascii_whitespace().try_for_each(|part| visit(part).map_err(|reason| (offset(part), reason)))?;
        } else if separated {
            visit(cell).map_err(|reason| (offset(cell), reason))?;
        } else {
            let reason = "polynomials separated only by spaces are ambiguous: put commas between the symbols (in Sage, print a vector or a list, not a matrix)";
            return Err((offset(cell), reason.into()));
        }
    }
    Ok(())
}
