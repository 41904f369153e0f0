//! The fast decoder against the textbook one after every stage, and the lemma that both rest on.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use super::{
    crosswise::Crosswise,
    lockstep::LockstepStages,
    stages::{ErrataDecoder, Reach, Stages},
    textbook::{self, PlainAxis, StageRecord},
};
use crate::{
    code::{Code, Family, Grid},
    decode::line::apply,
    field::Field,
    kernel::{Buffer, Kernel, by_width, narrowed, read_as, widened},
    work::cut_offs::TOGETHER,
};

/// A damaged codeword.
struct Damaged {
    code: Code,
    sent: Vec<u16>,
    word: Vec<u16>,
    erasures: Vec<usize>,
}

impl Damaged {
    /// A code in two or three variables, and damage near its distance that is scattered, or fills lines, or crosses them.
    fn random(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let kernels = Kernel::available();
        let q = [2, 3, 4, 7, 8, 9, 16, 27, 64, 257][rng.random_range(0..10)];
        let field = Field::new(q).unwrap().with_kernel(kernels[rng.random_range(0..kernels.len())]).unwrap();
        let longest: &[usize] = [&[12, 12][..], &[5, 4, 4], &[4, 70], &[40, 4]][rng.random_range(0..4)];
        let axis = |&longest: &usize| sample(rng, q, q.min(longest)).iter().map(|point| point as u16).collect();
        let grid = Grid::with_points(&field, &longest.iter().map(axis).collect::<Vec<_>>()).unwrap();
        let (n, side) = (grid.length(), grid.sides()[0]);
        let code = match rng.random_range(0..3) {
            0 => Code::new(&grid, Family::ReedMuller { s: rng.random_range(0..grid.top_degree()) }).unwrap().dual(),
            _ => Code::new(&grid, Family::Hyperbolic { d: rng.random_range(1..=n.min(90)) }),
        };
        let code = code.unwrap();

        let erased = if rng.random_bool(0.5) { 0 } else { rng.random_range(0..code.distance()) };
        let count =
            n.min(erased + (code.distance() - 1 - erased) / 2 + rng.random_range(0..4) / 2 * rng.random_range(1..4));
        let positions: Vec<usize> = match rng.random_range(0..4) {
            0 => (0..count).collect(),
            1 => (0..count).map(|index| index % side * (n / side) + index / side).collect(),
            _ => sample(rng, n, count).into_vec(),
        };
        let sent = code.encode(&code.random_message(seed, 0)).unwrap();
        let mut word = sent.clone();
        positions.iter().for_each(|&at| word[at] = field.add(word[at], rng.random_range(1..q) as u16));
        let erasures = sample(rng, count, erased).iter().map(|index| positions[index]).collect();
        Self { code, sent, word, erasures }
    }

    fn textbook(&self, word: &[u16], erasures: &[usize]) -> (Option<Vec<u16>>, Vec<StageRecord>) {
        let mut trace = Vec::new();
        (textbook::decode(&PlainAxis::all(self.code.grid()), self.code.downset(), word, erasures, &mut trace), trace)
    }

    /// 2t + e between the word and a codeword, on the positions that `counts`.
    fn errata_weight(&self, codeword: &[u16], counts: impl Fn(usize) -> bool) -> usize {
        let weight =
            |at: usize| if self.erasures.contains(&at) { 1 } else { 2 * usize::from(self.word[at] != codeword[at]) };
        (0..codeword.len()).filter(|&at| counts(at)).map(weight).sum()
    }

    fn is_within(&self, codeword: &[u16]) -> bool {
        self.errata_weight(codeword, |_| true) < self.code.distance()
    }
}

#[test]
fn every_stage_agrees_with_the_textbook() {
    let (mut stages_compared, mut failures) = (0, 0);
    for seed in 0..500 {
        let case = Damaged::random(seed);
        let (code, (expected, trace)) = (case.code.downset(), case.textbook(&case.word, &case.erasures));
        let erasures: Vec<u32> = case.erasures.iter().map(|&at| at as u32).collect();
        let mut found = case.word.clone();
        let is_found = by_width!(case.code.grid().axes(), axes => {
            let (spare, mut errata, mut fast) = (&mut Buffer::default(), Vec::new(), Stages::new(axes));
            let word = read_as(&case.word, spare);
            // The second pass starts from what the first has left behind.
            for _ in 0..2 {
                fast.start(code, &erasures).unwrap();
                for (b, stage) in trace.iter().enumerate() {
                    assert!(fast.run_stage(Reach::HalfDistance, code, b, word).unwrap(), "seed {seed}, stage {b}");
                    for (y, line) in stage.lines.iter().enumerate() {
                        assert_eq!(widened(fast.recurrences.estimates())[y], stage.estimates[y], "seed {seed}, stage {b}");
                        assert_eq!(fast.recurrences.ranking().weight(y), line.errata_weight(), "seed {seed}, stage {b}");
                        assert_eq!(fast.recurrences.state(y), (line.syndromes.clone(), line.locator.clone()), "seed {seed}");
                    }
                }
                assert!(trace.len() == code.stages() || !fast.run_stage(Reach::HalfDistance, code, trace.len(), word).unwrap(), "seed {seed}");
            }
            let is_found = ErrataDecoder::new(axes).decode(Reach::HalfDistance, code, word, &erasures, &mut errata);
            apply(case.code.field().tables(), &errata, &mut found);
            is_found
        });
        let within = |codeword: &Vec<u16>| case.is_within(codeword);
        assert_eq!(is_found.then_some(found).filter(within), expected.filter(within), "seed {seed}");
        stages_compared += trace.len();
        failures += usize::from(trace.len() < code.stages());
    }
    assert!(stages_compared > 2000 && failures > 20, "{stages_compared} stages, {failures} failures");
}

#[test]
fn no_line_costs_more_than_its_own_errata() {
    let mut tight = 0;
    for case in (0..500).map(Damaged::random).filter(|case| case.is_within(&case.sent)) {
        let (found, trace) = case.textbook(&case.word, &case.erasures);
        assert_eq!(found.as_ref(), Some(&case.sent));
        // A codeword's estimates are its own syndromes, since it has no error to predict.
        let (_, truth) = case.textbook(&case.sent, &[]);
        for (b, (stage, truth)) in trace.iter().zip(truth).enumerate() {
            assert_eq!(stage.decoded, truth.estimates);
            for (y, &reliability) in stage.reliabilities.iter().enumerate() {
                let is_right = stage.estimates[y] == truth.estimates[y];
                let cost = if is_right { b + 1 - reliability } else { b + 1 + reliability };
                let errata = case.errata_weight(&case.sent, |at| at % stage.lines.len() == y);
                assert!(cost <= errata, "{}: line {y} at stage {b}", case.code);
                tight += usize::from(!is_right && reliability > 0 && cost == errata);
            }
        }
    }
    assert!(tight > 100, "{tight}");
}

/// A codeword, and the same with errors at these positions.
fn with_errors(rng: &mut ChaCha8Rng, code: &Code, positions: impl Iterator<Item = usize>) -> (Vec<u16>, Vec<u16>) {
    let field = code.field();
    let sent = code.encode(&code.random_message(rng.random(), 0)).unwrap();
    let mut word = sent.clone();
    positions.for_each(|at| word[at] = field.add(sent[at], rng.random_range(1..field.order()) as u16));
    (sent, word)
}

/// A word that they lose is decoded again, so no other test would see them lose all.
#[test]
fn the_stages_in_lockstep_seldom_lose_random_errors_at_the_radius() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let names = ["Hyp_32(257,2)", "Hyp_31(240,2)", "Hyp_16(60,2)", "hyp:q=512,d=100,grid=40x20"];
    for (name, kernel) in names.into_iter().flat_map(|name| Kernel::available().into_iter().map(move |on| (name, on))) {
        let code = name.parse::<Code>().unwrap().with_kernel(kernel).unwrap();
        let pair = |_| {
            let positions = sample(rng, code.length(), code.radius());
            with_errors(rng, &code, positions.into_iter())
        };
        let (sent, mut words): (Vec<_>, Vec<_>) = (0..TOGETHER).map(pair).unzip();
        let is_lost = by_width!(code.grid().axes(), axes => {
            let tile = Vec::from_iter((0..code.length()).flat_map(|at| words.iter().map(move |word| narrowed(word[at]))));
            let mut stages = LockstepStages::new(axes.first_chunk().unwrap(), code.downset());
            stages.decode(code.downset(), &tile, &[], |word, one| apply(code.field().tables(), &[one], &mut words[word]))
        });
        let found = Vec::from_iter((0..TOGETHER).filter(|&word| !is_lost[word]));
        assert!(found.len() > 56 && found.iter().all(|&word| words[word] == sent[word]), "{code}: {}", found.len());
    }
}

#[test]
fn a_few_heavy_lines_are_decoded_crosswise_to_the_same_codeword() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let (mut shortcuts, mut too_far) = (0, 0);
    for name in
        ["Hyp_64(129,2)", "Hyp_61(200,2)", "hyp:q=128,d=300,grid=128x40", "hyp:q=257,d=160,grid=80x90"].repeat(40)
    {
        let code: Code = name.parse().unwrap();
        let (n, side) = (code.length(), code.grid().sides()[0]);
        let count = rng.random_range(1..5);
        let heavy = sample(rng, n / side, count);
        let erased = if rng.random() { 0 } else { rng.random_range(0..30) };
        let mut positions = Vec::new();
        let (count, scattered) =
            (erased + (code.distance() - 1 - erased) / 2 + rng.random_range(0..6) / 5, rng.random_range(0..30));
        while positions.len() < count {
            let in_line = rng.random_range(0..side) * (n / side) + heavy.index(rng.random_range(0..heavy.len()));
            let at = if positions.len() < scattered || positions.contains(&in_line) {
                rng.random_range(0..n)
            } else {
                in_line
            };
            positions.extend((!positions.contains(&at)).then_some(at));
        }
        let (sent, word) = with_errors(rng, &code, positions.iter().copied());
        let erasures = Vec::from_iter(sample(rng, count, erased).iter().map(|index| positions[index] as u32));
        let (mut errata, mut is_shortcut) = (Vec::new(), false);
        let is_found = by_width!(code.grid().axes(), axes => {
            let (spare, mut crosswise) = (&mut Buffer::default(), Crosswise::new(axes, code.downset()).unwrap());
            let word = read_as(&word, spare);
            let mut decoder = ErrataDecoder::new(axes);
            decoder.decode_with(Reach::HalfDistance, code.downset(), word, &erasures, &mut errata, &mut |lines, errata| {
                is_shortcut = crosswise.applies(lines, code.downset(), word, &erasures, errata);
                is_shortcut
            })
        });
        let mut found = word.clone();
        apply(code.field().tables(), &errata, &mut found);
        let is_within = 2 * count - erased < code.distance();
        assert!(if is_within { is_found && found == sent && errata.len() == count } else { !is_shortcut }, "{code}");
        shortcuts += usize::from(is_shortcut);
        too_far += usize::from(!is_within);
    }
    assert!(shortcuts > 60 && too_far > 10, "{shortcuts}, {too_far}");
}
