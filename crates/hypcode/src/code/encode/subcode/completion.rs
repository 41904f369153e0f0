//! From the symbols at an information set of a monomial code, its *inputs*, to the whole codeword.

use std::{ops::Range, sync::Arc};

use super::{
    division::{DivisionMemory, Generator},
    staircase::{Staircase, StaircaseMemory},
};
use crate::{
    code::{
        Code,
        encode::{positions::ranges_of, transforms::Transforms},
    },
    error::Result,
    field::Extension,
    kernel::{Buffer, ByWidth, by_width, write_as},
    work::Cancelled,
};

/// A longer interior is completed by its staircase, which needs no elimination.
///
/// That has other inputs, so the codeword of a message depends on this number, and it cannot change.
const LONGEST_BY_ROWS: usize = 1024;

/// What is charged for each symbol of a word that goes through the transforms, or through a table of bits.
const SYMBOL_WORK: f64 = 16.0;

pub(crate) struct Completion {
    code: Code,
    way: Way,
    pub(super) inputs: Vec<Range<usize>>,
    /// Whether inputs in the subfield always give a word in the subfield.
    pub(super) stays_in_subfield: bool,
}

enum Way {
    /// The systematic encoder of a downset code.
    Transforms,
    /// The generator matrix, in reduced echelon form.
    Rows(Vec<Vec<u16>>),
    Division(Generator),
    Staircase(Staircase),
}

impl Completion {
    /// For any monomial code. If it is no downset, the elimination may be too much work.
    pub fn of_code(code: &Code) -> Result<Self> {
        if code.is_downset() {
            let inputs = code.message_positions();
            return Ok(Self { code: code.clone(), way: Way::Transforms, inputs, stays_in_subfield: false });
        }
        let rows = code.systematic_generator_matrix()?;
        let inputs = ranges_of(rows.iter().filter_map(|row| row.iter().position(|&entry| entry != 0)));
        Ok(Self { code: code.clone(), way: Way::Rows(rows), inputs, stays_in_subfield: false })
    }

    /// For a monomial code that has a basis of words over the subfield.
    pub fn of_interior(code: &Code) -> Result<Self> {
        let wants_staircase = code.length() > LONGEST_BY_ROWS && !code.is_downset();
        Ok(match wants_staircase.then(|| Staircase::new(code)).flatten() {
            Some(staircase) => {
                let inputs = staircase.inputs();
                Self { code: code.clone(), way: Way::Staircase(staircase), inputs, stays_in_subfield: true }
            }
            None => Self { stays_in_subfield: true, ..Self::of_code(code)? },
        })
    }

    /// For the words over the subfield in a cyclic code. They vanish at these powers of β, which are fewer than n.
    pub fn by_division(code: &Code, extension: &Extension, zeros: &[usize]) -> Self {
        let inputs = ranges_of(0..code.length() - zeros.len());
        let way = Way::Division(Generator::new(code, extension, zeros));
        Self { code: code.clone(), way, inputs, stays_in_subfield: true }
    }

    pub(super) fn length(&self) -> usize {
        self.code.length()
    }

    pub(super) fn generator(&self) -> Option<&Generator> {
        if let Way::Division(generator) = &self.way { Some(generator) } else { None }
    }

    /// Whether each symbol depends on the inputs before it alone.
    pub(super) fn is_causal(&self) -> bool {
        !matches!(self.way, Way::Staircase(_))
    }

    /// About what a word costs that has few inputs other than zero.
    pub(super) fn work(&self) -> f64 {
        let per_symbol = match &self.way {
            Way::Division(generator) if generator.bits().is_none() => generator.degree() as f64,
            Way::Staircase(_) => self.code.grid.sides().iter().sum::<usize>() as f64,
            _ => 0.0,
        };
        self.length() as f64 * (SYMBOL_WORK + per_symbol)
    }
}

/// The transforms, and room for a word in their width.
type Narrowed<S> = (Transforms<S>, Buffer<S>);

/// A [`Completion`] with its working memory.
pub(super) struct Completer {
    pub completion: Arc<Completion>,
    pub extension: Arc<Extension>,
    transforms: ByWidth<Narrowed<u8>, Narrowed<u16>>,
    division: DivisionMemory,
    staircase: Option<StaircaseMemory>,
}

impl Completer {
    pub fn new(completion: &Arc<Completion>, extension: &Arc<Extension>) -> Self {
        Self {
            completion: completion.clone(),
            extension: extension.clone(),
            transforms: by_width!(map completion.code.grid.axes(), axes => (Transforms::new(axes), Buffer::default())),
            division: DivisionMemory::default(),
            staircase: None,
        }
    }

    /// Takes a word over the parent's field that is zero off the inputs, and writes the rest of its codeword there.
    pub fn complete(&mut self, word: &mut [u16]) -> Result<(), Cancelled> {
        let Completion { code, way, inputs, .. } = &*self.completion;
        match way {
            Way::Transforms => by_width!(&mut self.transforms, (transforms, spare) => {
                write_as(word, spare, |word| transforms.complete(&code.closure, word))?;
            }),
            Way::Rows(rows) => {
                for (input, row) in inputs.iter().cloned().flatten().zip(rows) {
                    let factor = word[input];
                    if factor != 0 {
                        code.field().add_scaled(&mut word[input + 1..], factor, &row[input + 1..]);
                    }
                }
            }
            Way::Division(generator) => {
                self.extension.restrict_in_place(word);
                generator.complete(word, &mut self.division);
                self.extension.embed_in_place(word);
            }
            Way::Staircase(staircase) => {
                staircase.complete(word, self.staircase.get_or_insert_with(|| staircase.memory()))?
            }
        }
        Ok(())
    }
}
