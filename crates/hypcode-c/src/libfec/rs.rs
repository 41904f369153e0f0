//! A cyclic Reed-Solomon code, as libfec's functions see it.

use std::{ffi::c_int, ops::Range};

use hypcode::{
    Basis, Code, Corrector, Encoder, Encoding, Field, Multistage, Result, Roots, Symbol,
    unstable::{Framing, Pool, narrowed, widened},
};

use crate::border::invalid;

/// The arguments of `init_rs_char` and `init_rs_int`, under libfec's names.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub symsize: c_int,
    pub gfpoly: c_int,
    pub fcr: c_int,
    pub prim: c_int,
    pub nroots: c_int,
    pub pad: c_int,
}

pub(super) const CCSDS: Recipe = Recipe { symsize: 8, gfpoly: 0x187, fcr: 112, prim: 11, nroots: 32, pad: 0 };

/// A symbol as C holds it, with the narrowest type in which hypcode takes it.
pub trait Data: Copy + Default + Ord + Into<u32> + From<Self::Symbol> {
    type Symbol: Symbol;
}

impl Data for u8 {
    type Symbol = u8;
}

impl Data for u32 {
    type Symbol = u16;
}

pub struct Rs<D: Data> {
    code: Code,
    framing: Framing,
    search: RootSearch,
    memory: Pool<Memory<D::Symbol>>,
}

struct Memory<S> {
    encoder: Encoder,
    corrector: Corrector,
    message: Vec<S>,
    word: Vec<S>,
    erasures: Vec<usize>,
    /// The positions that were changed, the turn of each, and its place in the order of the turns.
    changed: Vec<u32>,
    turns: Vec<u16>,
    ranks: Vec<u16>,
}

fn within(name: &'static str, number: c_int, range: Range<usize>) -> Result<usize> {
    let outside = || invalid(name, format!("{number} is out of range: expected {} to {}", range.start, range.end - 1));
    usize::try_from(number).ok().filter(|number| range.contains(number)).ok_or_else(outside)
}

/// A number of C's that must be from 0 to below `end`.
pub fn below(name: &'static str, number: c_int, end: usize) -> Result<usize> {
    within(name, number, 0..end)
}

impl<D: Data> Rs<D> {
    pub fn new(recipe: Recipe, basis: Basis) -> Result<Self> {
        let bits = within("symsize", recipe.symsize, 1..8 * size_of::<D::Symbol>() + 1)?;
        let q = 1 << bits;
        // libfec reads only the bits below the leading term.
        let coefficient = |power: usize| if power < bits { (recipe.gfpoly >> power & 1) as u16 } else { 1 };
        let field = Field::with_modulus(q, &Vec::from_iter((0..=bits).map(coefficient)))?;
        let roots = Roots::new(below("fcr", recipe.fcr, q)?).with_prim(below("prim", recipe.prim, q)?);
        let checks = below("nroots", recipe.nroots, q - 1)?;
        let n = q - 1 - below("pad", recipe.pad, q - 1 - checks)?;
        // The whole code is refused just unless x and its power both generate the field, as libfec's tables need.
        let not_primitive =
            |_| invalid("gfpoly or prim", format!("x^prim must have all {} nonzero elements as its powers", q - 1));
        let code = Code::cyclic(&field, q - 1, q - 1 - checks, roots).map_err(not_primitive)?.shortened(n)?;
        let search = RootSearch { pad: (q - 1 - n) as u32, prim: roots.prim as u32, symsize: bits as u32 };
        Ok(Self { framing: Framing::new(&code, basis, 1)?, code, search, memory: Pool::default() })
    }

    pub fn dimension(&self) -> usize {
        self.code.dimension()
    }

    pub fn checks(&self) -> usize {
        self.code.length() - self.code.dimension()
    }

    fn with_memory<R>(&self, work: impl FnOnce(&mut Memory<D::Symbol>) -> R) -> R {
        let make = || Memory {
            encoder: Encoder::new(&self.code, Encoding::Systematic).expect("a cyclic code is systematic"),
            corrector: Multistage::new(&self.code).corrector(),
            message: vec![Default::default(); self.code.dimension()],
            word: vec![Default::default(); self.code.length()],
            erasures: Vec::new(),
            changed: Vec::new(),
            turns: Vec::new(),
            ranks: Vec::new(),
        };
        self.memory.with(make, work)
    }

    /// Writes `data` as elements at the end of `elements`, after zeros.
    fn load(&self, data: &[D], elements: &mut [D::Symbol]) -> Result<()> {
        let q = self.code.field().order();
        let greatest: u32 = data.iter().copied().fold(D::default(), D::max).into();
        if greatest as usize >= q {
            return Err(invalid("data", format!("{greatest} is not in GF({q}): expected 0 to {}", q - 1)));
        }
        let (zeros, rest) = elements.split_at_mut(elements.len() - data.len());
        zeros.fill(Default::default());
        rest.iter_mut().zip(data).for_each(|(element, &symbol)| *element = narrowed(symbol.into() as u16));
        self.framing.to_elements(rest);
        Ok(())
    }

    /// `data` is a message, less some leading zeros.
    pub fn encode(&self, data: &[D], parity: &mut [D]) -> Result<()> {
        self.with_memory(|Memory { encoder, message, word, .. }| {
            self.load(data, message)?;
            encoder.encode(message, word)?;
            let found = &mut word[message.len()..];
            self.framing.to_symbols(found);
            parity.iter_mut().zip(found).for_each(|(out, &mut symbol)| *out = D::from(symbol));
            Ok(())
        })
    }

    /// Corrects `data`, which is a word less some leading zeros. All positions count from its start.
    ///
    /// If it can, it hands `report` each position that it changed with its index, and returns how many they are.
    pub fn decode(&self, data: &mut [D], erased: &[c_int], report: impl Fn(usize, c_int)) -> Result<Option<usize>> {
        let zeros = self.code.length() - data.len();
        self.with_memory(|Memory { corrector, word, erasures, changed, turns, ranks, .. }| {
            self.load(data, word)?;
            erasures.clear();
            for &position in erased {
                erasures.push(zeros + below("eras_pos", position, data.len())?);
            }
            erasures.sort_unstable();
            erasures.dedup();
            if erasures.len() > self.checks() {
                // libfec lets a codeword pass before it looks at the erasures.
                return Ok(self.code.contains(&widened(word))?.then_some(0));
            } else if corrector.correct(word, erasures)?.is_none() {
                return Ok(None);
            }
            changed.clear();
            corrector.errors().for_each(|position| changed.push(position as u32));
            if changed.iter().any(|&position| position < zeros as u32) {
                return Ok(None);
            }

            self.framing.to_symbols(word);
            let is_changed = |&&position: &&usize| D::from(word[position]).into() != data[position - zeros].into();
            changed.extend(erasures.iter().filter(is_changed).map(|&position| position as u32));
            turns.clear();
            turns.extend(changed.iter().map(|&position| self.search.turn_of(position)));
            // Counting has no branch to mispredict, as sorting a few numbers has.
            ranks.clear();
            ranks.extend(turns.iter().map(|turn| turns.iter().map(|other| u16::from(other < turn)).sum::<u16>()));
            for (&position, &rank) in changed.iter().zip(&*ranks) {
                data[position as usize - zeros] = D::from(word[position as usize]);
                report(rank.into(), (position as usize - zeros) as c_int);
            }
            Ok(Some(changed.len()))
        })
    }
}

/// libfec lists the positions in the order in which its search for roots meets them.
struct RootSearch {
    pad: u32,
    prim: u32,
    symsize: u32,
}

impl RootSearch {
    /// (pad + position + 1)·prim modulo 2^symsize − 1, from 1 up.
    fn turn_of(&self, position: u32) -> u16 {
        let fold = |number: u32| (number >> self.symsize) + (number & ((1 << self.symsize) - 1));
        fold(fold((self.pad + position + 1) * self.prim)) as u16
    }
}
