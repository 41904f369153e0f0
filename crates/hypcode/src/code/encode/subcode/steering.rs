//! The conditions that a completion leaves open, and the inputs that are set to meet them.
//!
//! A completed word must be zero at the shortened positions, and lie in the subfield. Each such *condition* is a linear
//! equation in the inputs, over the subfield. And an input that is punctured can hold no symbol of the message.
//!
//! ```text
//! plan:
//!     for each punctured input, and then each other from the last back:        (Selection::take)
//!         if it can meet a condition that those before it cannot, it steers that one
//!         else if it is punctured and can set a symbol that those cannot, it steers that, for the message
//!     invert the matrix of what those inputs do to what they steer               (inverse)
//! ```

use std::collections::BTreeSet;

use super::{Fate, completion::Completer};
use crate::{
    error::{Error, Result, check_limit},
    linalg::Echelon,
    work::{Cancelled, Progress, Work, limits::MAX_MATRIX_ENTRIES, uninterrupted},
};

/// A probe takes as much memory as so many entries of a matrix.
const ENTRIES_IN_A_PROBE: usize = 16;

/// One coordinate, over the subfield, of one symbol of a word.
#[derive(Clone, Copy)]
struct Probe {
    position: usize,
    coordinate: usize,
}

#[derive(Default)]
pub(super) struct Steering {
    /// There are as many of each.
    inputs: Vec<usize>,
    probes: Vec<Probe>,
    /// For each probe, the values of the inputs that raise it by 1 and leave the others.
    inverse: Vec<Vec<u16>>,
}

#[derive(Default)]
pub(super) struct SteeringMemory {
    trial: Vec<u16>,
    wanted: Vec<u16>,
    values: Vec<u16>,
}

impl Steering {
    /// The steering, and for each position of the parent, whether it holds a symbol of the message.
    pub fn new(completer: &mut Completer, fates: &[Fate], what: &dyn Fn() -> String) -> Result<(Self, Vec<bool>)> {
        let mut is_input = vec![false; fates.len()];
        completer.completion.inputs.iter().for_each(|range| is_input[range.clone()].fill(true));
        let is_input = &is_input;
        let inputs =
            |fate: Fate| (0..fates.len()).filter(move |&position| is_input[position] && fates[position] == fate);

        let mut selection = Selection::new(completer, is_input, fates, what)?;
        inputs(Fate::Punctured).try_for_each(|input| selection.take(input, true))?;
        inputs(Fate::Kept).rev().try_for_each(|input| selection.take(input, false))?;
        let mut steering = selection.steering;
        steering.inverse = steering.inverted(completer);

        let mut is_information = vec![false; fates.len()];
        inputs(Fate::Kept).for_each(|input| is_information[input] = true);
        steering.inputs.iter().for_each(|&input| is_information[input] = false);
        for probe in steering.probes.iter().filter(|probe| probe.coordinate == 0) {
            is_information[probe.position] = fates[probe.position] == Fate::Kept;
        }
        Ok((steering, is_information))
    }

    fn inverted(&self, completer: &mut Completer) -> Vec<Vec<u16>> {
        let size = self.inputs.len();
        let mut echelon = Echelon::new(&completer.extension.small, size);
        for (index, &input) in self.inputs.iter().enumerate() {
            let unit = (0..size).map(|other| u16::from(other == index));
            let dependent = echelon.push(response(completer, input, &self.probes).into_iter().chain(unit));
            assert!(dependent.is_none(), "each input was taken for a probe that those before it could not set");
        }
        let reduced = echelon.into_reduced(&Progress::new()).expect("nothing cancels it");
        reduced.into_iter().map(|(_, row)| row[size..].to_vec()).collect()
    }

    /// Takes a word that has the message at its positions, and zeros. Leaves the inputs of the codeword, and zeros.
    pub fn steer(
        &self,
        completer: &mut Completer,
        word: &mut [u16],
        memory: &mut SteeringMemory,
    ) -> Result<(), Cancelled> {
        let SteeringMemory { trial, wanted, values } = memory;
        if self.inputs.is_empty() {
            return Ok(());
        }
        // No probe is at an input. So it reads a symbol of the message, or the zero that its condition asks for.
        wanted.clear();
        wanted.extend(
            self.probes.iter().map(|probe| completer.extension.coordinate(word[probe.position], probe.coordinate)),
        );
        self.probes.iter().for_each(|probe| word[probe.position] = 0);
        word.clone_into(trial);
        completer.complete(trial)?;

        let extension = &completer.extension;
        values.clear();
        values.resize(self.inputs.len(), 0);
        for ((probe, &wanted), row) in self.probes.iter().zip(&*wanted).zip(&self.inverse) {
            let lacking = extension.small.sub(wanted, extension.coordinate(trial[probe.position], probe.coordinate));
            if lacking != 0 {
                extension.small.add_scaled(values, lacking, row);
            }
        }
        self.inputs.iter().zip(values).for_each(|(&input, value)| word[input] = extension.image(*value));
        Ok(())
    }
}

/// What the probes read in the codeword that has 1 at this input, and 0 at the others.
fn response(completer: &mut Completer, input: usize, probes: &[Probe]) -> Vec<u16> {
    let mut word = vec![0; completer.completion.length()];
    word[input] = 1;
    uninterrupted(|| completer.complete(&mut word));
    probes.iter().map(|probe| completer.extension.coordinate(word[probe.position], probe.coordinate)).collect()
}

/// The choice of the inputs that steer.
struct Selection<'a> {
    completer: &'a mut Completer,
    /// The conditions, in the order of their positions. Then, if an input is punctured, the symbols that may take its place.
    probes: Vec<Probe>,
    conditions: usize,
    /// The conditions that no input steers yet.
    open: BTreeSet<usize>,
    /// The responses of the inputs that steer a condition, and what those leave of the responses that steer a symbol.
    of_conditions: Echelon,
    of_symbols: Echelon,
    steering: Steering,
    work: f64,
    what: &'a dyn Fn() -> String,
}

impl<'a> Selection<'a> {
    /// Refuses at once an elimination that may pass the budget.
    fn new(
        completer: &'a mut Completer,
        is_input: &[bool],
        fates: &[Fate],
        what: &'a dyn Fn() -> String,
    ) -> Result<Self> {
        let coordinates = if completer.completion.stays_in_subfield { 1 } else { completer.extension.degree() };
        let others = || (0..fates.len()).filter(|&position| !is_input[position]);
        let conditions_at = |position: usize| usize::from(fates[position] != Fate::Shortened)..coordinates;
        let count =
            |fate: Fate| (0..fates.len()).filter(|&position| is_input[position] && fates[position] == fate).count();
        let hidden = count(Fate::Punctured);
        let spare = || others().filter(|&position| hidden > 0 && fates[position] == Fate::Kept);

        let conditions: usize = others().map(|position| conditions_at(position).len()).sum();
        let columns = conditions + spare().count();
        let rows = hidden + if conditions > 0 { count(Fate::Kept) } else { 0 };
        let rank = rows.min(hidden + conditions);
        let eliminating = (rows * rank) as f64 * columns as f64 + 2.0 * (rank as f64).powi(3);
        let work = eliminating + 2.0 * rank as f64 * completer.completion.work();
        check_limit(what, Work::operations(work))?;
        if (rank + ENTRIES_IN_A_PROBE) * columns > MAX_MATRIX_ENTRIES {
            return Err(Error::MatrixTooLarge { rows: rank + ENTRIES_IN_A_PROBE, columns });
        }

        let mut probes = Vec::with_capacity(columns);
        for position in others() {
            probes.extend(conditions_at(position).map(|coordinate| Probe { position, coordinate }));
        }
        probes.extend(spare().map(|position| Probe { position, coordinate: 0 }));
        let field = &completer.extension.small;
        Ok(Self {
            of_conditions: Echelon::new(field, conditions),
            of_symbols: Echelon::new(field, columns - conditions),
            completer,
            probes,
            conditions,
            open: (0..conditions).collect(),
            steering: Steering::default(),
            work: 0.0,
            what,
        })
    }

    /// Lets an input steer, if it can do something new.
    fn take(&mut self, input: usize, is_punctured: bool) -> Result<()> {
        let completion = &self.completer.completion;
        let is_in_reach = |&condition: &usize| !completion.is_causal() || self.probes[condition].position > input;
        if !is_punctured && !self.open.last().is_some_and(is_in_reach) {
            return Ok(());
        }
        // How many words it takes is not known beforehand.
        self.work += completion.work();
        check_limit(self.what, Work::operations(self.work))?;

        let steered = match self.of_conditions.push(response(self.completer, input, &self.probes)) {
            None => self.of_conditions.last_pivot(),
            Some(symbols) if is_punctured => match self.of_symbols.push(symbols) {
                None => self.conditions + self.of_symbols.last_pivot(),
                Some(_) => return Ok(()),
            },
            Some(_) => return Ok(()),
        };
        self.open.remove(&steered);
        self.steering.inputs.push(input);
        self.steering.probes.push(self.probes[steered]);
        Ok(())
    }
}
