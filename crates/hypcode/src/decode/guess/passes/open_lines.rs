//! Filling erasures line by line, in a word that has no errors.
//!
//! A line with e erasures is settled by the first e syndromes of its error, and is *open* until they are known.
//!
//! 1. Each stage finds one more syndrome of every open line, as long as its slice has checks enough for them.
//! 2. Where it has too few, later stages may have some to spare. A line's later syndromes follow linearly from its first
//!    e, so all the remaining checks are one linear system in the syndromes that are still unknown.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    code::Downset,
    decode::{
        line::{Erratum, LineDecoder},
        multistage::{ErrataDecoder, Reach},
    },
    field::Field,
    kernel::{Buffer, Symbol, widened},
    linalg::Echelon,
    transform::{Axis, Map},
    work::{Cancelled, check_watched, limits::MAX_UNKNOWNS},
};

/// A word, seen as its lines along the first axis.
pub(super) struct OpenLines<'a, S> {
    axes: &'a [Arc<Axis<S>>],
    code: &'a Downset,
    word: Buffer<S>,
    lines: usize,
    /// The next stage. Invariant: each open line has so many syndromes, and more erasures.
    stage: usize,
    open: BTreeMap<u32, OpenLine<S>>,
    decoder: LineDecoder<S>,
}

#[derive(Default)]
struct OpenLine<S> {
    erasures: Vec<u32>,
    /// The first syndromes of its error.
    syndromes: Vec<S>,
}

impl<'a, S: Symbol> OpenLines<'a, S> {
    /// For two axes or more.
    pub fn new(axes: &'a [Arc<Axis<S>>], code: &'a Downset, symbols: &[u16], erasures: &[usize]) -> Self {
        let lines = symbols.len() / axes[0].side();
        let mut word = Buffer::default();
        word.assign(symbols);
        let mut open = BTreeMap::<u32, OpenLine<S>>::new();
        for &position in erasures {
            open.entry((position % lines) as u32).or_default().erasures.push((position / lines) as u32);
        }
        Self { axes, code, word, lines, stage: 0, open, decoder: LineDecoder::new(&axes[0]) }
    }

    /// Step 1: the stages, with the open lines erased.
    pub fn run_stages(&mut self) {
        let mut inner = ErrataDecoder::new(&self.axes[1..]);
        let mut errata = Vec::new();
        while self.stage < self.code.stages() && !self.open.is_empty() {
            let slice = self.code.slice_of_stage(self.stage);
            let mut syndromes = self.syndromes(self.stage);
            // What the slice finds wrong with a line's syndrome is that of its error.
            if slice.size > 0 {
                let erasures = Vec::from_iter(self.open.keys().copied());
                let is_found = inner.decode(Reach::Any, slice, &syndromes, &erasures, &mut errata);
                if !is_found || errata.iter().any(|erratum| !self.open.contains_key(&erratum.position)) {
                    return;
                }
                syndromes.fill(S::default());
                errata.iter().for_each(|erratum| syndromes[erratum.position as usize] = S::of(erratum.value));
            }
            self.open.iter_mut().for_each(|(&number, line)| line.syndromes.push(syndromes[number as usize]));
            self.stage += 1;
            self.close_settled_lines();
        }
    }

    /// Step 2: the linear system, for two axes. It does nothing unless the system has one solution, within `budget` field operations.
    pub fn solve_remaining_stages(&mut self, field: &Field, budget: f64) -> Result<(), Cancelled> {
        let [axis, across] = self.axes else { return Ok(()) };
        let stages = self.stage..self.code.stages();
        let unknowns: usize = self.open.values().map(OpenLine::unknowns).sum();
        let equations: usize = stages.clone().map(|stage| self.code.slice_of_stage(stage).checks()).sum();
        let work = equations as f64 * (unknowns as f64).powi(2);
        if unknowns == 0 || unknowns > equations.min(MAX_UNKNOWNS) || work > budget {
            return Ok(());
        }

        let forms = Vec::from_iter(self.open.iter().map(|(&number, line)| (number, line.forms(axis, stages.end))));
        let mut system = Echelon::new(field, unknowns);
        for stage in stages {
            // The word's syndromes, less those of its error, pass the checks of the slice.
            let mut syndromes = self.syndromes(stage);
            for (number, forms) in &forms {
                let syndrome = &mut syndromes[*number as usize];
                *syndrome = S::of(field.sub(syndrome.get(), forms[stage].constant));
            }
            for check in 0..self.code.slice_of_stage(stage).checks() {
                check_watched()?;
                let check = across.row(Map::Checks, check);
                let factors = forms.iter().flat_map(|(number, forms)| {
                    let by = check[*number as usize];
                    forms[stage].factors.iter().map(move |&factor| field.mul(by, factor))
                });
                let terms = check.iter().zip(&syndromes).map(|(&by, syndrome)| field.mul(by, syndrome.get()));
                if !system.push_equation(factors, terms.fold(0, |sum, term| field.add(sum, term))) {
                    return Ok(());
                }
            }
            if system.is_determined() {
                let mut solution = system.solution().into_iter().map(S::of);
                for line in self.open.values_mut() {
                    line.syndromes.extend(solution.by_ref().take(line.unknowns()));
                }
                self.close_settled_lines();
                break;
            }
        }
        Ok(())
    }

    /// The word, and the erasures that are left, in order.
    pub fn finish(self) -> (Vec<u16>, Vec<usize>) {
        let mut left = Vec::new();
        for (number, line) in self.open {
            left.extend(line.erasures.iter().map(|&row| row as usize * self.lines + number as usize));
        }
        left.sort_unstable();
        (widened(&self.word), left)
    }

    /// One syndrome of each line of the word.
    fn syndromes(&self, stage: usize) -> Vec<S> {
        let axis = &self.axes[0];
        let mut sums = vec![S::default(); self.lines];
        for (row, check) in self.word.chunks(self.lines).zip(axis.row(Map::Checks, stage)) {
            axis.arithmetic.add_scaled(&mut sums, check, row);
        }
        sums
    }

    fn close_settled_lines(&mut self) {
        let mut errata = Vec::new();
        for (&number, line) in self.open.iter().filter(|(_, line)| line.unknowns() == 0) {
            errata.clear();
            self.decoder.set_syndromes(&line.syndromes);
            self.decoder.solve(line.erasures.len(), &line.erasures, &mut errata);
            for &Erratum { position, value } in &errata {
                let symbol = &mut self.word[position as usize * self.lines + number as usize];
                *symbol = S::of(self.axes[0].field.sub(symbol.get(), value));
            }
        }
        self.open.retain(|_, line| line.unknowns() > 0);
    }
}

/// A syndrome of a line's error, as an affine function of that line's unknown syndromes.
struct Form {
    constant: u16,
    factors: Vec<u16>,
}

impl<S: Symbol> OpenLine<S> {
    fn unknowns(&self) -> usize {
        self.erasures.len() - self.syndromes.len()
    }

    /// The first `count` syndromes: the known ones, the unknown ones, and then those that the erasures' locator predicts.
    fn forms(&self, axis: &Axis<S>, count: usize) -> Vec<Form> {
        let field = &axis.field;
        let constant = |constant: u16| Form { constant, factors: vec![0; self.unknowns()] };
        let mut forms = Vec::from_iter(self.syndromes.iter().map(|syndrome| constant(syndrome.get())));
        for unknown in 0..self.unknowns() {
            let mut form = constant(0);
            form.factors[unknown] = 1;
            forms.push(form);
        }

        // Λ = ∏ (1 − xz) over the erased points, and T_b = −Λ_1 T_(b−1) − Λ_2 T_(b−2) − …
        let mut locator = vec![1];
        for &row in &self.erasures {
            locator.push(0);
            for i in (1..locator.len()).rev() {
                locator[i] = field.sub(locator[i], field.mul(axis.points[row as usize], locator[i - 1]));
            }
        }
        while forms.len() < count {
            let mut next = constant(0);
            for (&by, earlier) in locator[1..].iter().zip(forms.iter().rev()) {
                next.constant = field.sub(next.constant, field.mul(by, earlier.constant));
                for (factor, &other) in next.factors.iter_mut().zip(&earlier.factors) {
                    *factor = field.sub(*factor, field.mul(by, other));
                }
            }
            forms.push(next);
        }
        forms
    }
}
