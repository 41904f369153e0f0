//! The worked example in docs/multistage.md: its table and its picture are what the decoder gives.
//!
//! `scripts/figures` sets `HYPCODE_DRAW`, with which this writes the picture instead of checking it.

use std::{fs, path::Path};

use super::{
    Multistage,
    textbook::{self, PlainAxis, StageRecord},
};
use crate::{
    code::Code,
    decode::decoder::{Decoder, Received},
};

const SIDE: usize = 5;

/// The row, the column and the value of each error.
const ERRORS: [(usize, usize, u16); 4] = [(0, 1, 1), (2, 1, 1), (4, 1, 3), (3, 3, 2)];

struct Example {
    code: Code,
    sent: Vec<u16>,
    word: Vec<u16>,
    stages: Vec<StageRecord>,
}

impl Example {
    fn run() -> Self {
        let code = Code::hyperbolic(SIDE, 9, 2).unwrap();
        let sent = code.encode(&code.random_message(0, 0)).unwrap();
        let mut word = sent.clone();
        ERRORS.iter().for_each(|&(x, y, value)| word[x * SIDE + y] = code.field().add(word[x * SIDE + y], value));
        let mut stages = Vec::new();
        assert_eq!(
            textbook::decode(&PlainAxis::all(code.grid()), code.downset(), &word, &[], &mut stages),
            Some(sent.clone())
        );
        assert_eq!(Multistage::new(&code).decode(Received::new(&word)).unwrap().codeword(), Some(&sent[..]));
        Self { code, sent, word, stages }
    }

    fn table(&self) -> String {
        let row = |(b, stage): (usize, &StageRecord)| {
            let slice = self.code.downset().slice_of_stage(b);
            let cost = |y: usize| match stage.estimates[y] == stage.decoded[y] {
                true => b + 1 - stage.reliabilities[y],
                false => b + 1 + stage.reliabilities[y],
            };
            let (slice, cost) = match slice.size {
                0 => ("zero".into(), String::new()),
                k => (
                    format!("k = {k}, d = {}", slice.distance),
                    format!("{} < {}", (0..SIDE).map(cost).sum::<usize>(), (b + 1) * slice.distance),
                ),
            };
            let cells = [
                b.to_string(),
                slice,
                spaced(&stage.estimates),
                spaced(&stage.reliabilities),
                spaced(&stage.decoded),
                cost,
                spaced(stage.lines.iter().map(|line| line.syndromes[b])),
                spaced(stage.lines.iter().map(|line| line.errata_weight())),
            ];
            format!("| {} |\n", cells.join(" | "))
        };
        self.stages.iter().enumerate().map(row).collect()
    }

    fn picture(&self) -> String {
        const WRONG: &str = "#f2b48c";
        const UNRELIABLE: &str = "#d9d9d9";
        let white_unless = |condition: bool, colour| if condition { colour } else { "white" };
        let received = |x: usize, y: usize| {
            let at = x * SIDE + y;
            (self.word[at].to_string(), white_unless(self.word[at] != self.sent[at], WRONG))
        };
        let estimate = |b: usize, y: usize| {
            let stage = &self.stages[b];
            let colour = match stage.reliabilities[y] {
                0 => UNRELIABLE,
                _ => white_unless(stage.estimates[y] != stage.decoded[y], WRONG),
            };
            let small = format!(r#"<tspan font-size="11" dy="4">{}</tspan>"#, stage.reliabilities[y]);
            (format!("{}{small}", stage.estimates[y]), colour)
        };
        let syndrome = |b: usize, y: usize| {
            let syndrome = self.stages[b].lines[y].syndromes[b];
            (syndrome.to_string(), white_unless(ERRORS.iter().any(|error| error.1 == y), "#cfe5f5"))
        };
        let panels = [
            panel(0, "1. The received word", "x", ["Each column is a line.", "Orange: the errors."], received),
            panel(
                1,
                "2. Each stage's estimates",
                "b",
                ["Small: the reliability. Grey: it is 0.", "Orange: wrong, yet trusted."],
                estimate,
            ),
            panel(
                2,
                "3. The error's syndromes",
                "b",
                ["Each stage finds one row.", "Blue: the lines with errors."],
                syndrome,
            ),
        ];
        let head = r#"<svg xmlns="http://www.w3.org/2000/svg" width="840" height="300" font-family="sans-serif" font-size="13" text-anchor="middle">"#;
        format!("{head}\n<rect width=\"840\" height=\"300\" fill=\"white\"/>\n{}</svg>\n", panels.concat())
    }
}

fn spaced<T: ToString>(numbers: impl IntoIterator<Item = T>) -> String {
    format!("`{}`", numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" "))
}

/// A titled square of cells, each with its text and its colour.
fn panel(
    index: usize,
    title: &str,
    rows: &str,
    notes: [&str; 2],
    cell: impl Fn(usize, usize) -> (String, &'static str),
) -> String {
    const CELL: usize = 36;
    let left = 65 + 275 * index;
    let top = 60;
    let text = |x: usize, y: usize, size: usize, text: &str| {
        format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\">{text}</text>\n")
    };
    let middle = left + CELL * SIDE / 2;
    let mut svg = text(middle, 26, 16, title) + &text(middle, 265, 13, notes[0]) + &text(middle, 283, 13, notes[1]);
    for row in 0..SIDE {
        let y = top + CELL * row;
        svg += &text(left - 22, y + 23, 12, &format!("{rows} = {row}"));
        svg += &text(left + CELL * row + CELL / 2, top - 8, 12, &format!("y={row}"));
        for column in 0..SIDE {
            let (x, (content, colour)) = (left + CELL * column, cell(row, column));
            svg += &format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{CELL}\" height=\"{CELL}\" fill=\"{colour}\" stroke=\"#777\"/>"
            );
            svg += &text(x + CELL / 2, y + 24, 17, &content);
        }
    }
    svg
}

#[test]
fn the_page_shows_what_the_decoder_does() {
    let example = Example::run();
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let picture = docs.join("images/stages.svg");
    if std::env::var_os("HYPCODE_DRAW").is_some() {
        fs::write(&picture, example.picture()).unwrap();
    }
    assert!(fs::read_to_string(picture).unwrap() == example.picture(), "run scripts/figures");
    let page = fs::read_to_string(docs.join("multistage.md")).unwrap();
    for part in [example.table(), spaced(&example.word).replace('`', "")] {
        assert!(page.contains(&part), "the page lacks:\n{part}");
    }
}
