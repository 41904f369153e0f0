//! Reading hex and bit strings: symbols of a fixed number of digits, with or without anything between them.

use std::{collections::VecDeque, io::Read};

use anyhow::{Result, anyhow, bail};
use hypcode::Field;

use super::{
    cells::normalized,
    reader::{Expected, Word},
    rows::{Row, Rows},
    text::excerpt,
    write::Notation,
};

/// The most text in one line, which may hold many words.
const MAX_LINE: usize = 1 << 26;

/// The bytes in a line of `od` and of `xxd -p`.
const DUMP_WIDTHS: [usize; 2] = [16, 30];

/// A line holds whole words, and for a cyclic code perhaps a shortened one after them. Or it is one of the equal lines
/// of a dump, across which the words run.
pub struct StringReader<R> {
    rows: Rows<R>,
    row: Row,
    /// With the length of a whole word.
    expected: Expected,
    notation: Notation,
    skip_lines: usize,
    /// The symbols that no word has taken yet, and the line of the first.
    pending: VecDeque<Option<u16>>,
    pending_line: usize,
    /// The symbols in the first line and in the last.
    widths: Option<(usize, usize)>,
    /// Whether a word has run across lines, and what the user should be told once.
    has_joined: bool,
    remark: Option<String>,
    word: Vec<Option<u16>>,
}

impl<R: Read> StringReader<R> {
    pub fn new(input: R, expected: Expected, notation: Notation, skip_lines: usize) -> Self {
        Self {
            rows: Rows::new(input, MAX_LINE, expected.code.field().order()),
            row: Row::default(),
            expected,
            notation,
            skip_lines,
            pending: VecDeque::new(),
            pending_line: 0,
            widths: None,
            has_joined: false,
            remark: None,
            word: Vec::new(),
        }
    }

    /// Whether the next word would have to wait for more input.
    pub fn is_drained(&self) -> bool {
        self.pending.len() < self.expected.length && self.rows.is_drained()
    }

    /// From now on each line is read alone, and not as part of a dump. After an error, [`resume`](Self::resume).
    pub fn keep_to_lines(&mut self) {
        self.rows.keep_to_lines();
    }

    /// Goes on after the line that was no word.
    pub fn resume(&mut self) -> Result<()> {
        self.rows.skip_through(self.row.line)
    }

    /// The symbols that were read and not taken, with their line.
    pub fn rest(&self) -> (usize, usize) {
        (self.pending.len(), self.pending_line)
    }

    pub fn take_remark(&mut self) -> Option<String> {
        self.remark.take()
    }

    /// The next block and the line that it starts on, unless it is not of this length. With none, any line is a block.
    pub fn next(&mut self, length: Option<usize>) -> Result<Option<Word<'_, Option<u16>>>> {
        let whole = self.expected.fixed_length();
        while self.pending.is_empty() || (self.pending.len() < whole.unwrap_or(0) && self.is_dump()) {
            if !self.read_line()? {
                break;
            }
        }
        let block = self.pending.len().min(whole.unwrap_or(usize::MAX));
        if block == 0 || length.is_some_and(|length| length != block) {
            return Ok(None);
        }
        self.word.clear();
        self.word.extend(self.pending.drain(..block));
        Ok(Some((&self.word, std::mem::replace(&mut self.pending_line, self.row.line))))
    }

    /// A code that cannot be shortened leaves a short line no other reading.
    fn is_dump(&self) -> bool {
        let has_width = |(first, last)| self.notation == Notation::Hex && DUMP_WIDTHS.contains(&first) && last == first;
        let is_like_one = self.expected.code.roots().is_none() || self.has_joined || self.widths.is_some_and(has_width);
        is_like_one && !self.rows.is_by_lines()
    }

    fn read_line(&mut self) -> Result<bool> {
        if self.rows.is_by_lines() && self.rows.line() <= self.skip_lines {
            self.rows.skip_through(self.skip_lines)?;
        }
        while self.rows.line() <= self.skip_lines && self.rows.peek_line()?.is_some() {
            self.rows.take_line()?;
        }
        let last_line = self.row.line;
        let before = self.pending.len();
        if !self.rows.next(&mut self.row)? {
            self.row.line = last_line;
            return Ok(false);
        }
        let row = &self.row;
        let line = row.line;
        let Expected { noun, length, code, .. } = &self.expected;
        let symbols = symbols(&normalized(&row.text), code.field(), self.notation)
            .map_err(|reason| anyhow!("line {line}: {reason}"))?;
        if self.rows.is_by_lines() {
            let left = symbols.len() % length;
            let is_shortened = code.roots().is_some() && left > code.length() - code.dimension();
            if left > 0 && !is_shortened {
                bail!("line {line}: a {noun} ends after {left} symbols: expected {length} for {code}");
            }
        }
        let (first, last) = self.widths.unwrap_or((symbols.len(), symbols.len()));
        // Only its last line may make a dump ragged. Elsewhere a lost digit would shift all that follows.
        if before > 0 && (last != first || symbols.len() > first || row.after_gap) {
            bail!(
                "line {last_line}: {last} symbols, which ends inside a {noun} of {length}, and line {line} does not go on from it"
            );
        } else if before > 0 && !std::mem::replace(&mut self.has_joined, true) && code.roots().is_some() {
            self.remark = Some(format!(
                "lines of {first} symbols are joined, as those of a dump; if each is a {noun}, shorten n"
            ));
        }
        self.widths = Some((first, symbols.len()));
        self.pending_line = if before == 0 { line } else { self.pending_line };
        self.pending.extend(symbols);
        Ok(true)
    }
}

/// Whether the first group of a line of hex digits is an offset: it alone has a colon, or it alone is wider.
fn has_offset(line: &str, groups: &[&str], width: usize) -> bool {
    let [first, middle @ .., _] = groups else { return false };
    let is_labelled = line.trim_start().strip_prefix(first).is_some_and(|rest| rest.starts_with(": "))
        && line.matches(':').count() == 1;
    let is_wider = |group: &&str| group.len() == middle[0].len() && group.len() < first.len();
    let digits = first.trim_start_matches("0x").len();
    is_labelled || ((width + 1..=8).contains(&digits) && !middle.is_empty() && middle.iter().all(is_wider))
}

/// The symbols in a line, each with its highest digit first.
fn symbols(line: &str, field: &Field, notation: Notation) -> Result<Vec<Option<u16>>, String> {
    let (radix, width) = notation.digits(field).expect("the notation has digits");
    let (name, prefix) = if radix == 16 { ("hex", "0x") } else { ("binary", "0b") };
    let lowered = line.to_ascii_lowercase();
    let groups = lowered.split(|c: char| c.is_whitespace() || ",;:-_".contains(c)).filter(|group| !group.is_empty());
    let groups: Vec<&str> = groups.collect();
    if radix == 16 && has_offset(&lowered, &groups, width) {
        return Err(format!(
            "{} looks like the offset of a dump: leave the offsets out, as `xxd -p` does",
            excerpt(groups[0])
        ));
    }

    let mut digits = String::new();
    for group in &groups {
        let bare = group.strip_prefix(prefix).filter(|rest| !rest.is_empty()).unwrap_or(group);
        if let Some(wrong) = bare.chars().find(|&c| c != '?' && !c.is_digit(radix)) {
            let hint = if wrong == '\\' { "; for Python's bytes, print data.hex()" } else { "" };
            return Err(format!(
                "{wrong:?} in {} is no {name} digit: expected those, or ? for an erasure{hint}",
                excerpt(group)
            ));
        }
        // In a list of numbers with prefixes, each is a symbol however many zeros pad it.
        let is_number = bare.len() < group.len() && groups.len() > 1;
        let bare = if is_number {
            &bare[bare.len().saturating_sub(width).min(bare.len() - bare.trim_start_matches('0').len())..]
        } else {
            bare
        };
        if is_number && bare.len() > width {
            return Err(format!("{} is not in {field}", excerpt(group)));
        }
        // Bits are grouped in any way. A short group of anything else is one symbol.
        let is_one = bare.len() < width && (radix == 16 || bare == "?" || bare.len() < group.len());
        if is_one {
            digits.extend(std::iter::repeat_n(if bare.contains('?') { '?' } else { '0' }, width - bare.len()));
        } else if radix == 16 && !bare.len().is_multiple_of(width) {
            return Err(format!("{} has {} digits, and a symbol of {field} has {width}", excerpt(group), bare.len()));
        }
        digits.push_str(bare);
    }
    if !digits.len().is_multiple_of(width) {
        return Err(format!("there are {} digits, and a symbol of {field} has {width}", digits.len()));
    }
    let symbol = |(position, at): (usize, usize)| match u16::from_str_radix(&digits[at..at + width], radix) {
        Ok(symbol) if usize::from(symbol) >= field.order() => Err(format!(
            "symbol {} at position {position} is {symbol}, which is not in {field}",
            &digits[at..at + width]
        )),
        // What is no number has a ? in it, and one lost digit loses the symbol.
        parsed => Ok(parsed.ok()),
    };
    (0..digits.len()).step_by(width).enumerate().map(symbol).collect()
}
