//! The worked example in docs/guessing.md: its table is what the stages give.

use super::{Deeper, LikelyLines, LikelyStages};
use crate::{
    code::Code,
    decode::{
        guess::passes::belief::{Belief, Likelihood},
        multistage::Multistage,
    },
    kernel::{ByWidth, widened},
    transform::Map,
    work::{Meter, Progress},
};

const Q: usize = 5;

/// What best effort assumes: δ errors in n symbols.
const ERROR_RATE: f64 = 9.0 / 25.0;

/// The row, the column and the value of each error.
const ERRORS: [(usize, usize, u16); 6] = [(0, 1, 1), (2, 1, 1), (4, 1, 3), (3, 3, 2), (0, 0, 0), (0, 0, 0)];

/// A row for each stage, and the codeword in which they end.
fn follow(code: &Code, word: &[u16]) -> (String, Option<Vec<u8>>) {
    let ByWidth::Byte(axes) = code.grid().axes() else { unreachable!("the field is small") };
    let code = code.downset();
    let ratio = (1.0 - ERROR_RATE) * (Q - 1) as f64 / ERROR_RATE;
    let beliefs =
        Vec::from_iter(word.iter().map(|&symbol| Belief::new(Q, [Likelihood::new(symbol, ratio)].into_iter())));
    let progress = Progress::new();
    let meter = &mut Meter::new(u64::MAX, &progress);
    let LikelyStages { mut search, deeper } = LikelyStages::new(axes);
    let Deeper { mut slices, mut exact } = *deeper.unwrap();
    let mut lines = LikelyLines::new(&axes[0], &beliefs, None);
    let mut table = String::new();
    for stage in 0..=code.stages() {
        lines.search(&mut search, stage, meter).unwrap();
        let best = Vec::from_iter(lines.posteriors.iter().flatten().map(|posterior| posterior.candidates.first()));
        let weights = spaced(best.iter().map(|error| error.map_or("-".into(), |error| error.errata.len().to_string())));
        let chances = percent(best.iter().map(|error| error.map_or(0.0, |error| error.chance)));
        table += &format!("| {stage} | {weights} | {chances} |");
        if let Some(codeword) = lines.finish(&mut exact, code, meter) {
            return (table, Some(codeword));
        } else if stage == code.stages() {
            break;
        }
        let check = axes[0].row(Map::Checks, stage);
        let received = lines.received_syndromes(&check);
        let predictions = lines.predictions(&check, &received);
        let sent = match code.slice_of_stage(stage) {
            slice if slice.size == 0 => vec![0; Q],
            slice => match slices.guess(slice, &predictions, None, None, meter) {
                Some(sent) => sent,
                None => break,
            },
        };
        let values = spaced(predictions.iter().map(|belief| belief.value));
        let chances = percent(predictions.iter().map(|belief| belief.chance(belief.value)));
        table += &format!(" {values} | {chances} | {} |\n", spaced(&sent));
        lines.learn(&check, &received, &sent);
    }
    (table, None)
}

fn spaced<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("`{}`", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" "))
}

fn percent(chances: impl Iterator<Item = f64>) -> String {
    spaced(chances.map(|chance| format!("{:.0}", 100.0 * chance)))
}

#[test]
fn search_example() {
    use rand::{RngExt, SeedableRng};
    let code = Code::hyperbolic(Q, 9, 2).unwrap();
    let sent = code.encode(&code.random_message(0, 0)).unwrap();
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let mut shown = 0;
    for _ in 0..20000 {
        let mut word = sent.clone();
        let mut errors =
            Vec::from_iter(rand::seq::index::sample(&mut rng, 25, 6).into_iter().map(|at| (at / 5, at % 5, 0)));
        errors.sort_by_key(|e| (e.1, e.0));
        for e in &mut errors {
            e.2 = rng.random_range(1..5u16);
            word[e.0 * 5 + e.1] = (word[e.0 * 5 + e.1] + e.2) % 5;
        }
        if Multistage::new(&code).corrector().guess(&mut word.clone(), &[]).unwrap().is_some() {
            continue;
        }
        let (table, found) = follow(&code, &word);
        if found.is_some_and(|found| widened(&found) == sent) && table.lines().count() >= 4 {
            println!("{errors:?}\n{}\n{table}\n", spaced(&word));
            shown += 1;
            if shown == 8 {
                break;
            }
        }
    }
}
