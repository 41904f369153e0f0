//! The errors in a word of a binary BCH code, found on its packed bits.
//!
//! ```text
//! locate(word):
//!     divide it by the generator polynomial; if nothing is left, it is a codeword
//!     the remainder has the word's values at the roots: sum up those at β, β³, …          (find_syndromes)
//!     and square them for the others, since w(x²) = w(x)² over GF(2)
//!     find the locator by Berlekamp's algorithm, in which every second step is idle        (find_locator)
//!     find its roots by Chien's search, and see that they make a codeword
//! ```

use crate::{
    code::{BitGenerator, Code, Packing},
    kernel::{LogTables, Symbol, is_zero},
    poly::ChienMemory,
};

pub(crate) struct BchDecoder {
    code: Code,
    pub packing: Packing,
    /// The t of the code.
    radius: usize,
    memory: BchMemory,
    /// Room for a word that comes with a symbol for each bit.
    packed: Vec<u8>,
}

#[derive(Default)]
struct BchMemory {
    remainder: Vec<u64>,
    odd: Vec<u16>,
    /// The word's values at β, β², …, β^(2t).
    syndromes: Vec<u16>,
    /// From the constant term up, as is the locator from before it last grew longer.
    locator: Vec<u16>,
    previous: Vec<u16>,
    spare: Vec<u16>,
    chien: ChienMemory,
    degrees: Vec<u32>,
    corrected: Vec<u8>,
}

impl BchDecoder {
    /// None unless the code is binary, and has the roots β to β^(2t) for its radius t.
    pub fn new(code: &Code) -> Option<Self> {
        let radius = code.bit_generator()?.errors?;
        debug_assert_eq!(radius, code.radius());
        let packing = Packing::of_words(code).ok()?;
        Some(Self { code: code.clone(), packing, radius, memory: BchMemory::default(), packed: Vec::new() })
    }

    /// [`locate`](Self::locate) for a word with a symbol for each bit.
    pub fn locate_unpacked<S: Symbol>(&mut self, word: &[S], errors: &mut Vec<usize>) -> bool {
        let mut packed = std::mem::take(&mut self.packed);
        packed.resize(self.packing.bytes(), 0);
        self.packing.pack(word, &mut packed);
        let is_found = self.locate(&packed, errors);
        self.packed = packed;
        is_found
    }

    /// Returns whether a codeword is within the radius, and if so, makes `errors` the positions where it differs.
    pub fn locate(&mut self, word: &[u8], errors: &mut Vec<usize>) -> bool {
        let generator = self.code.bit_generator().expect("the code is a binary BCH code");
        let n = self.code.length();
        let k = self.code.dimension();
        let memory = &mut self.memory;
        errors.clear();
        generator.divide_word(word, k, &mut memory.remainder);
        if memory.remainder.iter().all(|&limb| limb == 0) {
            return true;
        }
        memory.find_syndromes(generator, self.radius);
        if is_zero(&memory.odd) || !memory.find_locator(generator.field.tables(), self.radius) {
            return false;
        }
        // Read from its highest term down, the locator has the root β^d for an error in the term of degree d.
        generator.chien().find_roots(&memory.locator, n, &mut memory.chien, &mut memory.degrees);
        if memory.degrees.len() + 1 < memory.locator.len() {
            return false;
        }
        errors.extend(memory.degrees.iter().rev().map(|&degree| n - 1 - degree as usize));

        // The generator may have more roots than were used.
        word.clone_into(&mut memory.corrected);
        errors.iter().for_each(|&position| self.packing.flip(&mut memory.corrected, position));
        generator.divide_word(&memory.corrected, k, &mut memory.remainder);
        memory.remainder.iter().all(|&limb| limb == 0)
    }
}

impl BchMemory {
    fn find_syndromes(&mut self, generator: &BitGenerator, t: usize) {
        let powers = generator.odd_powers();
        self.odd.clear();
        self.odd.resize(t, 0);
        for (index, &limb) in self.remainder.iter().enumerate() {
            let mut rest = limb;
            while rest != 0 {
                let bit = 64 * index + 63 - rest.trailing_zeros() as usize;
                self.odd.iter_mut().zip(&powers[bit * t..]).for_each(|(sum, power)| *sum ^= power);
                rest &= rest - 1;
            }
        }
        self.syndromes.clear();
        for (index, &odd) in self.odd.iter().enumerate() {
            self.syndromes.push(odd);
            let half = self.syndromes[index];
            self.syndromes.push(generator.field.mul(half, half));
        }
    }

    /// Makes the locator the shortest recurrence of the syndromes, and returns whether its length is t at most.
    fn find_locator(&mut self, field: &LogTables, t: usize) -> bool {
        let Self { syndromes, locator, previous, spare, .. } = self;
        locator.clear();
        locator.push(1);
        previous.clone_from(locator);
        // The step at which the locator last grew longer, plus 1, and by how much it was wrong then.
        let mut grown_at = 0;
        let mut last_discrepancy = 1;
        for step in (0..2 * t).step_by(2) {
            let terms = locator.iter().zip(syndromes[..=step].iter().rev());
            let discrepancy = terms.fold(0, |sum, (&coefficient, &syndrome)| sum ^ field.mul(coefficient, syndrome));
            if discrepancy == 0 {
                continue;
            }
            let length = locator.len() - 1;
            let grows = 2 * length <= step;
            if grows && step + 1 - length > t {
                return false;
            } else if grows {
                spare.clone_from(locator);
                locator.resize(step + 2 - length, 0);
            }
            let factor = field.log(field.div(discrepancy, last_discrepancy));
            for (coefficient, &term) in locator.iter_mut().skip(step + 1 - grown_at).zip(&*previous) {
                *coefficient ^= field.exp(factor + field.log(term));
            }
            if grows {
                std::mem::swap(previous, spare);
                grown_at = step + 1;
                last_discrepancy = discrepancy;
            }
        }
        true
    }
}
