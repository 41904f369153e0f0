//! The forms in which spreadsheets write real numbers, and which could pass for other numbers.

use std::borrow::Cow;

use super::text::excerpt;

/// Whether the text is a number with a decimal comma, such as `-2,5` or `1,5E-3`.
fn has_decimal_comma(text: &str) -> bool {
    let is_between_digits = |(whole, rest): (&str, &str)| {
        whole.ends_with(|c: char| c.is_ascii_digit()) && rest.starts_with(|c: char| c.is_ascii_digit())
    };
    text.split_once(',').is_some_and(is_between_digits) && text.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// Whether the text is a number whose thousands are marked with `mark`, such as `1,200` or `-1.200,5`.
fn has_thousands(text: &str, mark: char) -> bool {
    let whole = text.trim_start_matches(['-', '+']).split(if mark == ',' { '.' } else { ',' }).next().unwrap_or("");
    let are_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    whole.split_once(mark).is_some_and(|(first, rest)| {
        let starts_one = (1..=3).contains(&first.len()) && !first.starts_with('0') && are_digits(first);
        starts_one && rest.split(mark).all(|group| group.len() == 3 && are_digits(group))
    })
}

/// Whether a text with a comma in it may be one number.
fn may_be_one_number(text: &str) -> bool {
    let is_grouped = |mark: char, point: char| {
        has_thousands(text, mark)
            && text.split_once(point).is_some_and(|(_, rest)| rest.bytes().all(|byte| byte.is_ascii_digit()))
    };
    has_decimal_comma(text) || is_grouped(',', '.') || is_grouped('.', ',')
}

/// What the commas so far have shown of themselves.
#[derive(Default)]
pub struct Commas {
    are_separators: bool,
    /// The line and the text of the first that may separate two numbers, or lie in one.
    doubt: Option<(usize, String)>,
    /// Whether one in quotes was a decimal mark for sure.
    are_decimal: bool,
    /// The same for the first in quotes that may also mark thousands.
    quoted_doubt: Option<(usize, String)>,
}

impl Commas {
    pub fn see_header(&mut self, line: &str) {
        self.are_separators |= line.contains(',') && !line.contains(", ");
    }

    /// The row with a point for the comma in each quoted number, since the quotes are about to go.
    pub fn unquote<'a>(&mut self, row: &'a [u8], line: usize) -> Cow<'a, [u8]> {
        if !row.contains(&b'"') {
            return row.into();
        }
        let part = |(index, part): (usize, &[u8])| {
            let text = String::from_utf8_lossy(part).trim().replace('−', "-");
            if index % 2 == 0 || !has_decimal_comma(&text) {
                return part.to_vec();
            } else if has_thousands(&text, ',') {
                self.quoted_doubt.get_or_insert_with(|| (line, text.clone()));
            } else {
                self.are_decimal = true;
            }
            text.replace(',', ".").into_bytes()
        };
        Vec::from_iter(row.split(|&byte| byte == b'"').enumerate().map(part)).join(&b'"').into()
    }

    /// `numbers` is how many the row was read as. In parentheses it may be a tuple or an accountant's, and shows nothing.
    pub fn see(&mut self, row: &str, bracket: Option<u8>, numbers: usize, line: usize) {
        if self.are_separators || !row.contains(',') || bracket == Some(b'(') {
            return;
        }
        let parts = || {
            row.trim_end_matches([' ', '\t', ',', ';']).split([' ', '\t', '\n', ';']).filter(|part| !part.is_empty())
        };
        if numbers == parts().count() && !row.contains(", ") {
            return;
        }
        self.are_separators = bracket.is_some() || !parts().all(|part| may_be_one_number(part) || !part.contains(','));
        self.doubt = self.doubt.take().or_else(|| Some((line, parts().find(|part| may_be_one_number(part))?.into())));
    }

    /// For when the rows so far have been dropped.
    pub fn forget_doubts(&mut self) {
        self.doubt = None;
        self.quoted_doubt = None;
    }

    /// Why the rows so far cannot be used, if nothing has shown what their commas are.
    pub fn objection(&self) -> Option<String> {
        if let Some((line, text)) = self.quoted_doubt.as_ref().filter(|_| !self.are_decimal) {
            let small = text.replace(',', ".");
            let large = text.replace(',', "");
            return Some(format!("line {line}: {} could be {small} or {large}: write one of those", excerpt(text)));
        }
        let (line, text) = self.doubt.as_ref().filter(|_| !self.are_separators)?;
        let mark = if has_decimal_comma(text) { "a decimal comma" } else { "its thousands marked" };
        Some(format!(
            "line {line}: {} could be one number with {mark}, or two numbers: write each as in 1200.5, and a space after a comma between two",
            excerpt(text)
        ))
    }
}

/// Why a row cannot be used, if it is a number in parentheses, which accountants write for a negative one.
pub fn objection_to_parentheses(row: &str, bracket: Option<u8>) -> Option<String> {
    let text = row.trim();
    let is_unsigned = text.starts_with(|c: char| c.is_ascii_digit() || c == '.') && text.parse::<f64>().is_ok();
    (bracket == Some(b'(') && is_unsigned).then(|| {
        format!("({text:.40}) could be a negative number, as in accounting, or a list of one: write -{text:.40} or {text:.40}")
    })
}
