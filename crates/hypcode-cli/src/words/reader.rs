//! Putting rows together into words.

use std::io::Read;

use anyhow::{Context, Result, anyhow, bail};
use hypcode::Code;
use serde_json::Value;

use super::{
    cells::{normalized, split},
    decimals::{Commas, objection_to_parentheses},
    element::Cell,
    marks::{is_blank, is_comment},
    rows::{Row, Rows},
    title::{numbers_columns, why_no_word},
};

/// The most lines of title and header before the first word.
const MAX_TITLE_LINES: usize = 10;

/// The most text for one word, with the comments and blank lines before it: so much, and so much for each digit.
const MAX_WORD_TEXT: (usize, usize) = (1 << 20, 32);

/// What is being read.
#[derive(Clone)]
pub struct Expected {
    /// `word`, `message`, or the name of a soft word.
    pub noun: &'static str,
    pub length: usize,
    /// The shorter rows that a word may be made of: one symbol, or a line or a plane of the grid.
    pieces: Vec<usize>,
    pub code: Code,
    /// Whether each row is a word, of at most that length.
    is_any_length: bool,
    is_sample: bool,
}

impl Expected {
    pub fn word(code: &Code) -> Self {
        // A word that lacks some points of its grid has no lines.
        let sides = if code.length() == code.grid().length() { code.grid().sides() } else { &[1] };
        let pieces = (1..=sides.len()).map(|axis| sides[axis..].iter().product()).collect();
        Self { noun: "word", length: code.length(), pieces, code: code.clone(), is_any_length: false, is_sample: false }
    }

    pub fn message(code: &Code) -> Self {
        Self {
            noun: "message",
            length: code.dimension(),
            pieces: vec![1],
            code: code.clone(),
            is_any_length: false,
            is_sample: false,
        }
    }

    /// A frame of soft words, with `width` numbers for each position. A row may also hold those of one, or one number.
    pub fn soft(code: &Code, noun: &'static str, width: usize, interleave: usize) -> Self {
        let word = Self::word(code);
        let pieces = word.pieces.iter().map(|piece| piece * width).chain([1]).collect();
        Self { noun, length: word.length * width * interleave, pieces, ..word }
    }

    /// What its cells are called.
    fn cells(&self) -> &'static str {
        if ["word", "message"].contains(&self.noun) { "symbol" } else { "number" }
    }

    /// A word of a code that is not known. `any` has its field, and its length or else the most that it may have.
    pub fn sample(any: &Code, has_length: bool) -> Self {
        Self { is_any_length: !has_length, is_sample: true, ..Self::word(any) }
    }

    pub fn is_message(&self) -> bool {
        self.noun == "message"
    }

    pub fn fixed_length(&self) -> Option<usize> {
        (!self.is_any_length).then_some(self.length)
    }

    fn wrong_length(&self, line: usize, found: usize) -> anyhow::Error {
        let found_text = format!("line {line}: {found} {}{}", self.cells(), if found == 1 { "" } else { "s" });
        let hint = match found {
            _ if self.is_sample => return anyhow!("{found_text}, and --length is {}", self.length),
            _ if self.noun == "word" && found == self.code.dimension() => {
                "; that is the length of a message, so encode it first"
            }
            _ if self.is_message() && found == self.code.length() => "; that is the length of a word",
            _ if self.code.roots().is_some() && found < self.length => "; a smaller n and k name a shortened code",
            _ => "",
        };
        anyhow!("{found_text}, and a {} of {} has {}{hint}", self.noun, self.code, self.length)
    }
}

/// The cells of a word, and the line that it starts on.
pub(super) type Word<'a, T> = (&'a [T], usize);

/// The one reader of words in text.
pub struct TextReader<R, C: Cell> {
    rows: Rows<R>,
    row: Row,
    cell: C,
    expected: Expected,
    /// The lines skipped as a title, with why each is no word; none before they are looked for.
    titles: Option<Vec<(usize, String)>>,
    /// The first line of the last word, if a blank line stood inside it.
    broken_word: Option<usize>,
    skip_lines: usize,
    commas: Commas,
    remarks: Vec<String>,
    words_read: usize,
    word: Vec<C::Value>,
    first_line: usize,
}

impl<R: Read, C: Cell> TextReader<R, C> {
    /// Reads UTF-8 from `input`.
    pub fn new(input: R, cell: C, expected: Expected) -> Self {
        let field = expected.code.field();
        let mut rows = Rows::new(
            input,
            MAX_WORD_TEXT.0
                + MAX_WORD_TEXT.1 * ((field.degree() + 1) * expected.code.length()).max(2 * expected.length),
            field.order(),
        );
        if expected.cells() == "number" {
            // With soft input, --raw is about the output.
            rows.advice_on_binary = "";
        }
        Self {
            rows,
            row: Row::default(),
            cell,
            expected,
            titles: None,
            broken_word: None,
            skip_lines: 0,
            commas: Commas::default(),
            remarks: Vec::new(),
            words_read: 0,
            word: Vec::new(),
            first_line: 0,
        }
    }

    /// Whether the next word would have to wait for more input.
    pub fn is_drained(&self) -> bool {
        self.rows.is_drained()
    }

    /// The same reader, which first skips so many lines.
    pub fn skipping(self, skip_lines: usize) -> Self {
        Self { skip_lines, ..self }
    }

    /// From now on each line is read alone, with no title before them. After an error, [`resume`](Self::resume).
    pub fn keep_to_lines(&mut self) {
        self.rows.keep_to_lines();
        self.expected.pieces.clear();
    }

    /// Goes on after the line that was no word.
    pub fn resume(&mut self) -> Result<()> {
        self.commas.forget_doubts();
        self.rows.skip_through(self.row.line)
    }

    /// What the user should know about how the text was read, since this was last called.
    pub fn take_remarks(&mut self) -> Vec<String> {
        self.remarks.extend(self.cell.take_remark());
        std::mem::take(&mut self.remarks)
    }

    pub fn next(&mut self) -> Result<Option<Word<'_, C::Value>>> {
        let first_line = self.read_word();
        // A wrong reading of the commas would also explain a wrong length.
        if let Some(objection) = self.commas.objection().filter(|_| C::IS_REAL) {
            bail!(objection);
        }
        Ok(first_line?.map(|line| (&self.word[..], line)))
    }

    /// Returns the line that the next word starts on, if there is one.
    fn read_word(&mut self) -> Result<Option<usize>> {
        if self.titles.is_none() {
            self.titles = Some(self.skip_titles()?);
        }
        self.word.clear();
        let mut piece = 0;
        let mut broken = false;
        while self.rows.next(&mut self.row)? {
            let before = self.word.len();
            self.parse_row()?;
            let line = self.row.line;
            let found = self.word.len() - before;
            if self.expected.is_any_length {
                self.words_read += 1;
                return Ok(Some(line));
            } else if before == 0 {
                if let Some(start) =
                    self.broken_word.take().filter(|_| !self.row.after_gap && found < self.expected.length)
                {
                    bail!(
                        "line {line}: the {} from line {start} ends here, though a blank line stands inside it: are rows missing?",
                        self.expected.noun
                    );
                }
                if found != self.expected.length && !self.expected.pieces.contains(&found) {
                    return Err(self.expected.wrong_length(line, found));
                }
                piece = found;
                self.first_line = line;
            } else if before == piece && found == self.expected.length {
                return Err(self.expected.wrong_length(self.first_line, piece));
            } else if found != piece {
                bail!(
                    "line {line}: {found} {}s, and the rows of this {}, from line {}, have {piece}",
                    self.expected.cells(),
                    self.expected.noun,
                    self.first_line
                );
            }
            broken |= before > 0 && self.row.after_gap;
            if self.word.len() == self.expected.length {
                self.broken_word = broken.then_some(self.first_line);
                self.words_read += 1;
                return Ok(Some(self.first_line));
            }
        }
        match self.titles.iter().flatten().next() {
            _ if !self.word.is_empty() => Err(self.expected.wrong_length(self.first_line, self.word.len())),
            Some((line, reason)) if self.words_read == 0 => bail!("line {line}: {reason}"),
            _ => Ok(None),
        }
    }

    fn skip_titles(&mut self) -> Result<Vec<(usize, String)>> {
        let mut titles: Vec<(usize, String)> = Vec::new();
        if self.rows.is_by_lines() {
            return self.rows.skip_through(self.skip_lines).map(|()| titles);
        }
        while let Some(line) = self.rows.peek_line()? {
            let is_comment = self.rows.line() <= self.skip_lines || is_comment(&line);
            if !is_comment && !is_blank(line.as_bytes()) {
                let Some(reason) = why_no_word(&line, &mut self.cell, self.expected.length) else {
                    if line.contains([',', ';', '\t'])
                        && self.expected.length > 2
                        && numbers_columns(&line, self.expected.length)
                    {
                        self.remarks.push(format!(
                            "line {0} is read as a {1}; if it numbers the columns, add --skip-lines {0}",
                            self.rows.line(),
                            self.expected.noun
                        ));
                    }
                    break;
                };
                self.remarks.push(format!("line {} is taken as a title or header", self.rows.line()));
                titles.push((self.rows.line(), reason));
                self.commas.see_header(&line);
            }
            if titles.len() > MAX_TITLE_LINES {
                bail!("line {}: {}", titles[0].0, titles[0].1);
            }
            self.rows.take_line()?;
        }
        Ok(titles)
    }

    /// Appends the row's symbols to the word.
    fn parse_row(&mut self) -> Result<()> {
        let row = &mut self.row;
        let length = self.expected.length;
        if row.text.starts_with(b"{\"") {
            row.text = list_in_object(&row.text, self.expected.noun)
                .with_context(|| format!("line {}", row.line))?
                .into_bytes();
        }
        let bytes = if C::HAS_FORMULAS { row.text[..].into() } else { self.commas.unquote(&row.text, row.line) };
        let text = normalized(&bytes);
        if let Some(objection) = C::IS_REAL.then(|| objection_to_parentheses(&text, row.bracket)).flatten() {
            bail!("line {}: {objection}", row.line);
        }
        let before = self.word.len();
        self.cell.start_row(row.bracket.is_some() && !row.text.contains(&b'"') && !row.text.contains(&b'\''));
        let push = |part: &str| {
            let value = self
                .cell
                .parse(part, row.bracket)
                .map_err(|reason| format!("position {}: {reason}", self.word.len()))?;
            self.word.push(value);
            Ok(())
        };
        // A row with no separator is one spaced polynomial only if a sign stands between each two terms.
        let alone = length == 1
            || !text
                .split_whitespace()
                .zip(text.split_whitespace().skip(1))
                .any(|(a, b)| !["+", "-"].contains(&a) && !["+", "-"].contains(&b));
        split(&text, row.bracket.is_some(), C::HAS_FORMULAS, alone, push).map_err(|(offset, reason)| {
            let separator = if reason.starts_with("position") { "," } else { ":" };
            anyhow!("line {}{separator} {reason}", row.line + text[..offset].matches('\n').count())
        })?;
        let found = self.word.len() - before;
        let end = &text[text.trim_end_matches([' ', ',', ';', '\t']).len()..];
        if C::IS_REAL {
            self.commas.see(&text, row.bracket, found, row.line);
        }
        if found < length && found + end.matches([',', ';', '\t']).count() == length {
            bail!(
                "line {}: the last cell is empty, which could be an erasure or a missing symbol: write {} for an erasure",
                row.line,
                if C::HAS_FORMULAS { "?" } else { "0" }
            );
        }
        Ok(())
    }
}

/// The word or message in a line of this command's own `--json` output, as plain text.
fn list_in_object(line: &[u8], noun: &str) -> Result<String> {
    let object: Value =
        serde_json::from_slice(line).map_err(|_| anyhow!("expected a whole JSON object on one line, or a list"))?;
    let object = object.pointer("/candidates/0").unwrap_or(&object);
    let Some(symbols) =
        object.get(noun).or_else(|| object.get("codeword").filter(|_| noun == "word")).and_then(Value::as_array)
    else {
        bail!("the JSON object has no list under the key {noun:?}");
    };
    let mut cells: Vec<String> = symbols.iter().map(Value::to_string).collect();
    for erasure in
        object.get("erasures").filter(|_| object.get("word").is_some()).and_then(Value::as_array).into_iter().flatten()
    {
        let cell = erasure.as_u64().and_then(|position| cells.get_mut(position as usize));
        *cell.ok_or_else(|| anyhow!("the erasure {erasure} is no position in the word"))? = "?".into();
    }
    Ok(cells.join(","))
}
