//! The forms in which spreadsheets write real numbers, and which could pass for other numbers.

use std::borrow::Cow;

use super::excerpt;

/// Whether the text is a number with a decimal comma, such as `-2,5` or `1,5E-3`.
fn has_decimal_comma(text: &str) -> bool {
    let is_between_digits = |(whole, rest): (&str, &str)| {
        whole.ends_with(|c: char| c.is_ascii_digit()) && rest.starts_with(|c: char| c.is_ascii_digit())
    };
    text.split_once(',').is_some_and(is_between_digits) && text.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// The row with a point for the comma in each quoted number, since the quotes are about to go.
pub fn with_quoted_commas_as_points(row: &[u8]) -> Cow<'_, [u8]> {
    if !row.contains(&b'"') {
        return row.into();
    }
    let part = |(index, part): (usize, &[u8])| match str::from_utf8(part) {
        Ok(text) if index % 2 == 1 && has_decimal_comma(&text.trim().replace('−', "-")) => {
            text.replace(',', ".").into_bytes()
        }
        _ => part.to_vec(),
    };
    Vec::from_iter(row.split(|&byte| byte == b'"').enumerate().map(part)).join(&b'"').into()
}

/// Whether the commas so far separate numbers, or may be decimal marks.
#[derive(Default)]
pub struct Commas {
    are_separators: bool,
    /// The line and the text of the first that may be either.
    doubt: Option<(usize, String)>,
}

impl Commas {
    /// `numbers` is how many the row was read as.
    pub fn see(&mut self, row: &str, bracket: Option<u8>, numbers: usize, line: usize) {
        if self.are_separators || !row.contains(',') {
            return;
        }
        let parts = || {
            row.trim_end_matches([' ', '\t', ',', ';']).split([' ', '\t', '\n', ';']).filter(|part| !part.is_empty())
        };
        if numbers == parts().count() {
            return;
        }
        let may_be_decimal = |part: &str| has_decimal_comma(part) || !part.contains([',', '.']);
        self.are_separators = !(matches!(bracket, None | Some(b'(')) && parts().all(may_be_decimal));
        self.doubt = self.doubt.take().or_else(|| Some((line, parts().find(|part| has_decimal_comma(part))?.into())));
    }

    /// Why the rows so far cannot be used, if nothing has shown what their commas are.
    pub fn objection(&self) -> Option<String> {
        let (line, text) = self.doubt.as_ref().filter(|_| !self.are_separators)?;
        let (one, two) = (text.replace(',', "."), text.replace(',', ", "));
        Some(format!(
            "line {line}: {} could be one number with a decimal comma, or two numbers: write {} or {}",
            excerpt(text),
            excerpt(&one),
            excerpt(&two)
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
