//! Writing words.

use anyhow::{Result, bail};
use hypcode::{
    Field, Symbol,
    unstable::{Framing, Packing, widened},
};

/// How symbols are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Notation {
    /// 0 1 3 4
    #[default]
    Plain,
    /// (0, 1, z2, z2 + 1)
    Sage,
    /// [ 0*Z(3), Z(3)^0, Z(3^2), Z(3^2)^2 ]
    Gap,
    /// 00010a1f
    Hex,
    /// 00000001
    Bits,
}

impl Notation {
    /// For a string of digits, their radix and how many make a symbol.
    pub fn digits(self, field: &Field) -> Option<(u32, usize)> {
        let bits = field.order().next_power_of_two().ilog2() as usize;
        match self {
            Self::Hex => Some((16, bits.div_ceil(4))),
            Self::Bits => Some((2, bits)),
            _ => None,
        }
    }
}

/// Writes words of one field as text, or as raw bytes.
pub struct Writer {
    /// The text of each element; none for raw bytes.
    elements: Option<Vec<String>>,
    /// What stands before, between and after the symbols.
    punctuation: [&'static str; 3],
    erasure: String,
    wide: bool,
    framing: Framing,
    /// That of a word and that of a message, for packed bits.
    packings: Option<(Packing, Packing)>,
}

impl Writer {
    pub fn new(field: &Field, notation: Notation, raw: bool, framing: Framing) -> Result<Self> {
        if notation == Notation::Gap && !field.is_conway() {
            bail!("GAP's notation needs the Conway polynomial, and this code has another modulus");
        }
        let width = notation.digits(field).map_or(1, |(_, width)| width);
        let text = |&symbol: &u16| match notation {
            Notation::Plain => symbol.to_string(),
            Notation::Sage => sage(field, symbol),
            Notation::Gap => gap(field, symbol),
            Notation::Hex => format!("{symbol:0width$x}"),
            Notation::Bits => format!("{symbol:0width$b}"),
        };
        let punctuation = match notation {
            Notation::Plain => ["", " ", ""],
            Notation::Sage => ["(", ", ", ")"],
            Notation::Gap => ["[ ", ", ", " ]"],
            Notation::Hex | Notation::Bits => [""; 3],
        };
        let mut symbols: Vec<u16> = (0..field.order()).map(|element| element as u16).collect();
        framing.to_symbols(&mut symbols);
        let elements = (!raw).then(|| symbols.iter().map(text).collect());
        Ok(Self {
            elements,
            punctuation,
            erasure: "?".repeat(width),
            wide: field.order() > 256,
            framing,
            packings: None,
        })
    }

    pub fn packing(self, packings: Option<(Packing, Packing)>) -> Self {
        Self { packings, ..self }
    }

    /// Whether it writes packed bits.
    pub fn is_packed(&self) -> bool {
        self.packings.is_some()
    }

    /// Puts words of `length` elements under the randomizer, if there is one. `first` words came before.
    pub fn randomize<S: Symbol>(&self, words: &mut [S], length: usize, first: u64) {
        self.framing.randomize(words, length, first);
    }

    /// A word as JSON has it.
    pub fn numbers<S: Symbol>(&self, word: &[S]) -> Vec<u16> {
        let mut numbers = widened(word);
        self.framing.to_symbols(&mut numbers);
        numbers
    }

    /// Ends a batch. Raw words of `length` symbols are then put in their basis, and woven into frames.
    pub fn finish(&self, out: &mut [u8], length: usize) {
        if self.is_raw() && self.wide {
            self.framing.weave(out.as_chunks_mut::<2>().0, length);
        } else if self.is_raw() {
            self.framing.to_symbols(out);
            self.framing.weave(out, length);
        }
    }

    pub fn is_raw(&self) -> bool {
        self.elements.is_none()
    }

    /// Writes a word and ends its line. The erasures are in order.
    pub fn line<S: Symbol>(&self, out: &mut Vec<u8>, word: &[S], erasures: &[usize]) {
        self.word(out, word, erasures);
        out.extend(self.elements.as_ref().map(|_| b'\n'));
    }

    pub fn word<S: Symbol>(&self, out: &mut Vec<u8>, word: &[S], mut erasures: &[usize]) {
        if let Some((words, messages)) = self.packings {
            let packing = if word.len() == words.bits() { words } else { messages };
            let start = out.len();
            out.resize(start + packing.bytes(), 0);
            return packing.pack(word, &mut out[start..]);
        }
        let symbols = word.iter().map(|&symbol| -> u16 { symbol.into() });
        let Some(elements) = &self.elements else {
            return if self.wide {
                out.extend(symbols.flat_map(u16::to_le_bytes))
            } else {
                out.extend(symbols.map(|symbol| symbol as u8))
            };
        };
        let [before, between, after] = self.punctuation.map(str::as_bytes);
        out.extend_from_slice(before);
        for (position, symbol) in symbols.enumerate() {
            let erased = erasures.first() == Some(&position);
            erasures = &erasures[usize::from(erased)..];
            // These are a few bytes each, too few for a call to copy them.
            between.iter().filter(|_| position > 0).for_each(|&byte| out.push(byte));
            (if erased { &self.erasure } else { &elements[usize::from(symbol)] })
                .bytes()
                .for_each(|byte| out.push(byte));
        }
        out.extend_from_slice(after);
    }
}

/// A polynomial in Sage's default name for the generator, or in `a` over another modulus.
fn sage(field: &Field, element: u16) -> String {
    let p = field.characteristic();
    let name = if field.is_conway() { format!("z{}", field.degree()) } else { "a".into() };
    let term = |power: u32| {
        let coefficient = usize::from(element) / p.pow(power) % p;
        let factor = if coefficient == 1 { String::new() } else { format!("{coefficient}*") };
        match power {
            _ if coefficient == 0 => None,
            0 => Some(coefficient.to_string()),
            1 => Some(format!("{factor}{name}")),
            _ => Some(format!("{factor}{name}^{power}")),
        }
    };
    if element == 0 {
        "0".into()
    } else {
        (0..field.degree() as u32).rev().filter_map(term).collect::<Vec<_>>().join(" + ")
    }
}

/// A power of the generator of the least subfield that holds the element.
fn gap(field: &Field, element: u16) -> String {
    let p = field.characteristic();
    let e = field.degree();
    let Some(log) = field.log(element) else { return format!("0*Z({p})") };
    let index = |degree: usize| (field.order() - 1) / (p.pow(degree as u32) - 1);
    let degree = (1..e).find(|&degree| e.is_multiple_of(degree) && log.is_multiple_of(index(degree))).unwrap_or(e);
    let generator = if degree == 1 { format!("Z({p})") } else { format!("Z({p}^{degree})") };
    match log / index(degree) {
        1 => generator,
        power => format!("{generator}^{power}"),
    }
}
