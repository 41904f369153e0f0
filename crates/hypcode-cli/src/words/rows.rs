//! Cutting text into rows: a line outside brackets, or the inside of a pair of them, over any number of lines.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, bail};

use super::{
    element::power,
    marks::{is_blank, is_element_call, is_error_cell, is_lead_in, is_macaulay2_type},
    text::excerpt,
};

/// The deepest nesting of brackets: one for each variable, and a few around.
const MAX_DEPTH: usize = hypcode::limits::MAX_VARIABLES + 4;

/// The most text of a galois array that is read ahead to find its order, which comes last.
const MAX_LOOK_AHEAD: usize = 1 << 26;

#[derive(Default)]
pub struct Row {
    /// Without comments. Line breaks are kept, so that a place in it tells its line.
    pub text: Vec<u8>,
    pub line: usize,
    /// The bracket that it stands in.
    pub bracket: Option<u8>,
    /// Whether a blank line comes before it, outside all brackets.
    pub after_gap: bool,
}

pub struct Rows<R> {
    input: BufReader<R>,
    /// Text that was read ahead and put back, last byte first.
    unread: Vec<u8>,
    after_return: bool,
    line: usize,
    /// The open brackets, each with its line and whether it holds others.
    open: Vec<(u8, usize, bool)>,
    /// Whether brackets have closed on this line, outside all others.
    closed_here: bool,
    /// The start of the next row, which was read to check what follows the last one.
    following: Row,
    /// The bytes read for the current row, and the most allowed.
    taken: usize,
    limit: usize,
    /// The field's order, which galois prints beside its arrays.
    q: usize,
    /// Whether a row must end on its line, so that a bad line cannot spoil the next.
    by_lines: bool,
    /// What is said after a byte that is not text.
    pub advice_on_binary: &'static str,
}

impl<R: Read> Rows<R> {
    pub fn new(input: R, limit: usize, q: usize) -> Self {
        let input = BufReader::with_capacity(1 << 18, input);
        Self {
            input,
            unread: Vec::new(),
            after_return: false,
            line: 1,
            open: Vec::new(),
            closed_here: false,
            following: Row::default(),
            taken: 0,
            limit,
            q,
            by_lines: false,
            advice_on_binary: "; for binary words, add --raw",
        }
    }

    /// From now on, no row goes on past its line.
    pub fn keep_to_lines(&mut self) {
        self.by_lines = true;
    }

    pub fn is_by_lines(&self) -> bool {
        self.by_lines
    }

    /// Drops all that is left up to the end of `line`, whatever it holds.
    pub fn skip_through(&mut self, line: usize) -> Result<()> {
        while self.line <= line {
            self.taken = 0;
            match self.byte() {
                Ok(None) => break,
                Err(error) if error.is::<io::Error>() => return Err(error),
                _ => {}
            }
        }
        self.open.clear();
        self.closed_here = false;
        self.following.text.clear();
        Ok(())
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the next row would have to wait for more input.
    pub fn is_drained(&self) -> bool {
        self.unread.iter().rev().chain(self.input.buffer()).all(|byte| b" \t\r\n,;])}".contains(byte))
    }

    /// The next byte, with every kind of line break as `\n`.
    #[inline]
    fn byte(&mut self) -> Result<Option<u8>> {
        loop {
            let byte = match self.unread.pop() {
                Some(byte) => byte,
                None => {
                    let Some(&byte) = self.input.fill_buf()?.first() else { return Ok(None) };
                    self.input.consume(1);
                    self.taken += 1;
                    if std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n' {
                        continue;
                    }
                    byte
                }
            };
            if self.by_lines && b"\r\n".contains(&byte) {
                self.taken = 0;
            }
            if self.taken > self.limit {
                bail!("line {}: no word ends within {} bytes, which is the limit for this code", self.line, self.limit);
            }
            return Ok(Some(match byte {
                b'\r' | b'\n' => {
                    self.line += 1;
                    b'\n'
                }
                // Form feeds, and the mark that DOS ends a file with.
                0x0b | 0x0c | 0x1a => b' ',
                ..b' ' if byte != b'\t' => {
                    bail!("line {}: the byte {byte:#04x} is not text{}", self.line, self.advice_on_binary)
                }
                _ => byte,
            }));
        }
    }

    /// The start of the next line, which stays unread; none at the end.
    pub fn peek_line(&mut self) -> Result<Option<String>> {
        let line = self.line;
        let mut text = Vec::new();
        while text.last() != Some(&b'\n') && text.len() < self.limit / 2 {
            let Some(byte) = self.byte()? else { break };
            text.push(byte);
        }
        self.line = line;
        self.unread.extend(text.iter().rev());
        Ok((!text.is_empty()).then(|| String::from_utf8_lossy(&text).into_owned()))
    }

    /// Reads to the end of the line, and returns what was there.
    pub fn take_line(&mut self) -> Result<Vec<u8>> {
        let mut text = self.take_through(b'\n')?;
        text.pop_if(|last| *last == b'\n');
        Ok(text)
    }

    fn take_through(&mut self, last: u8) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        while text.last() != Some(&last) {
            if self.by_lines && text.last() == Some(&b'\n') {
                bail!("line {}: it ends before its {}", self.line - 1, char::from(last));
            }
            let Some(byte) = self.byte()? else { break };
            text.push(byte);
        }
        Ok(text)
    }

    fn next_is_digit(&mut self) -> Result<bool> {
        let line = self.line;
        let next = self.byte()?;
        self.line = line;
        self.unread.extend(next);
        Ok(next.is_some_and(|byte| byte.is_ascii_digit()))
    }

    /// Reads the next row that is not blank. A line that is a JSON object is one row, with its braces.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        std::mem::swap(row, &mut self.following);
        self.taken = 0;
        row.after_gap = false;
        if row.text.is_empty() {
            self.restart(row);
        }
        let found = self.scan(row, false)?;
        let mut following = std::mem::take(&mut self.following);
        self.restart(&mut following);
        if found && row.bracket.is_some() {
            // What stands after a list can change its meaning, so that is checked before the list is used.
            self.scan(&mut following, true)?;
        }
        self.following = following;
        Ok(found)
    }

    /// Reads on into `row`, and returns whether it is complete. With `briefly`, a line break or a new list stops it.
    fn scan(&mut self, row: &mut Row, briefly: bool) -> Result<bool> {
        loop {
            self.take_plain(row);
            let Some(mut byte) = self.byte()? else { return self.finish(row) };
            let depth = self.open.len();
            let mut commented = false;
            if byte == b'#'
                || (b"%`".contains(&byte) && is_blank(&row.text))
                || (byte == b'/' && row.text.pop_if(|last| *last == b'/').is_some())
            {
                let line = self.line;
                let comment = self.take_line()?;
                if byte == b'#' && is_error_cell(&comment) {
                    let cell = String::from_utf8_lossy(
                        comment.split(|byte| b",;\t ".contains(byte)).next().unwrap_or_default(),
                    );
                    bail!("line {line}: #{cell:.20} is a spreadsheet's error: write the symbol, or ? for an erasure");
                }
                byte = b'\n';
                commented = true;
            }
            match byte {
                b'\n' if self.by_lines => {
                    if self.finish(row)? {
                        return Ok(true);
                    }
                }
                // GAP ends a line with a backslash when it breaks it inside a symbol.
                b'\n' if row.text.pop_if(|last| *last == b'\\').is_some() => {}
                b'\n' if self.open.is_empty() => {
                    if self.end_line(row, commented)? {
                        return Ok(true);
                    }
                }
                // Macaulay2 draws a rule between the lines of a long list.
                b'\n' if row.text.ends_with(b"---") => {
                    row.text.truncate(row.text.iter().rposition(|&byte| byte != b'-').map_or(0, |last| last + 1));
                    row.text.push(byte);
                }
                // IPython's prompt.
                b'[' if row.text.trim_ascii() == b"Out" => {
                    self.take_through(b':')?;
                    row.text.clear();
                }
                b'(' if row.text.ends_with(b"GF") && self.next_is_digit()? => {
                    let order = self.take_through(b')')?;
                    self.check_order(
                        String::from_utf8_lossy(&order).split([',', ')']).next().unwrap_or(""),
                        self.line,
                    )?;
                    row.text.truncate(row.text.len() - 2);
                }
                b'(' if is_element_call(&row.text) => {
                    row.text.push(byte);
                    row.text.extend(self.take_through(b')')?.iter().filter(|inner| !b"\\\n".contains(inner)));
                }
                b'"' if matches!(self.open[..], [(b'{', ..)]) && row.text.trim_ascii().is_empty() => {
                    self.open.clear();
                    row.text = [&b"{\""[..], &self.take_line()?].concat();
                    return Ok(true);
                }
                b'(' | b'[' | b'{' => self.open_bracket(byte, row)?,
                b')' | b']' | b'}' => {
                    if self.close_bracket(byte, row)? {
                        return Ok(true);
                    }
                }
                _ => row.text.push(byte),
            }
            if briefly && (byte == b'\n' || self.open.len() > depth) {
                return Ok(false);
            }
        }
    }

    /// Copies a run of digits and separators at once, since most text is nothing else.
    fn take_plain(&mut self, row: &mut Row) {
        if self.unread.is_empty() && !self.after_return {
            let count = self.input.buffer().iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b' ' | b',')).count();
            row.text.extend_from_slice(&self.input.buffer()[..count]);
            self.input.consume(count);
            self.taken += count;
        }
    }

    fn restart(&self, row: &mut Row) {
        row.text.clear();
        row.line = self.line;
        row.bracket = None;
    }

    fn finish(&mut self, row: &mut Row) -> Result<bool> {
        match self.open.last() {
            Some(&(bracket, line, _)) if self.by_lines => {
                bail!("line {line}: the {} is not closed on its line", char::from(bracket))
            }
            Some(&(bracket, line, _)) => bail!("line {line}: the {} is never closed", char::from(bracket)),
            None => self.end_line(row, false),
        }
    }

    /// Returns whether the line that ends is a row.
    fn end_line(&mut self, row: &mut Row, commented: bool) -> Result<bool> {
        if std::mem::take(&mut self.closed_here) {
            self.check_between(row)?;
        } else if is_blank(&row.text) {
            row.after_gap |= !commented;
        } else if !is_macaulay2_type(&row.text) {
            return Ok(true);
        }
        self.restart(row);
        Ok(false)
    }

    fn open_bracket(&mut self, bracket: u8, row: &mut Row) -> Result<()> {
        if !is_lead_in(&String::from_utf8_lossy(&row.text)) {
            bail!(
                "line {}: {} stands before the {}: expected a list alone",
                self.line,
                excerpt(&String::from_utf8_lossy(&row.text)),
                char::from(bracket)
            );
        }
        if self.open.len() == MAX_DEPTH {
            bail!("line {}: brackets nest deeper than the limit of {MAX_DEPTH}", self.line);
        }
        if bracket == b'(' && row.text.trim_ascii_end().ends_with(b"GF") {
            self.check_order_ahead()?;
        }
        if let Some((.., holds_others)) = self.open.last_mut() {
            *holds_others = true;
        }
        self.open.push((bracket, self.line, false));
        self.restart(row);
        Ok(())
    }

    /// Returns whether the brackets held a row.
    fn close_bracket(&mut self, closing: u8, row: &mut Row) -> Result<bool> {
        let Some((bracket, _, holds_others)) =
            self.open.pop().filter(|&(bracket, ..)| matches!(&[bracket, closing], b"()" | b"[]" | b"{}"))
        else {
            bail!("line {}: the {} closes nothing", self.line, char::from(closing));
        };
        self.closed_here = self.open.is_empty();
        if holds_others {
            self.check_between(row)?;
            self.restart(row);
        }
        row.bracket = Some(bracket).filter(|_| !holds_others);
        Ok(!holds_others)
    }

    /// Checks the order at the end of a galois array, before any of its rows is used. The text stays unread.
    fn check_order_ahead(&mut self) -> Result<()> {
        let line = self.line;
        let taken = self.taken;
        let mut text = Vec::new();
        let mut in_comment = false;
        while (in_comment || text.last() != Some(&b')')) && text.len() < MAX_LOOK_AHEAD {
            self.taken = 0;
            let Some(byte) = self.byte()? else { break };
            in_comment = byte != b'\n' && (in_comment || b"#%/".contains(&byte));
            text.push(byte);
            if self.by_lines && byte == b'\n' {
                break;
            }
        }
        let end = text.strip_suffix(b")").and_then(|array| array.rsplit(|&byte| byte == b']').next());
        let end = String::from_utf8_lossy(end.unwrap_or_default());
        if let Some(order) = end.split(',').find_map(|item| item.trim().strip_prefix("order=")) {
            self.check_order(order, self.line)?;
        }
        self.line = line;
        self.taken = taken;
        self.unread.extend(text.iter().rev());
        Ok(())
    }

    fn check_order(&self, order: &str, line: usize) -> Result<()> {
        if power(order) != Some(self.q) {
            bail!("line {line}: the list has order {}, and the code is over GF({})", excerpt(order), self.q);
        }
        Ok(())
    }

    /// Checks the text after a closing bracket: separators, and what NumPy and galois say about an array.
    fn check_between(&self, row: &Row) -> Result<()> {
        for item in String::from_utf8_lossy(&row.text).split([',', ';']).filter(|item| !is_blank(item.as_bytes())) {
            match item.trim().split_once('=') {
                Some(("dtype", _)) => {}
                Some(("order", order)) => self.check_order(order, row.line)?,
                _ => bail!("line {}: {} stands after a list: expected the next list", row.line, excerpt(item)),
            }
        }
        Ok(())
    }
}
