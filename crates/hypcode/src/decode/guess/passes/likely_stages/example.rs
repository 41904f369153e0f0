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
const ERRORS: [(usize, usize, u16); 6] = [(0, 0, 2), (3, 0, 1), (1, 3, 2), (1, 4, 4), (3, 4, 1), (4, 4, 2)];

/// A row for each stage, and the codeword in which they end. It also searches at a slice that is zero, to show that.
fn follow(code: &Code, word: &[u16]) -> (String, Option<Vec<u8>>) {
    let ByWidth::Byte(axes) = code.grid().axes() else { unreachable!("the field is small") };
    let code = code.downset();
    let ratio = (1.0 - ERROR_RATE) * (Q - 1) as f64 / ERROR_RATE;
    let beliefs =
        Vec::from_iter(word.iter().map(|&symbol| Belief::new(Q, [Likelihood::new(symbol, ratio)].into_iter())));
    let progress = Progress::new();
    let meter = &mut Meter::new(u64::MAX, &progress);
    let whole = LikelyStages::new(axes).guess(code, &beliefs, None, None, meter);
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
            assert_eq!(whole.as_ref(), Some(&codeword));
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
fn the_manual_shows_what_the_stages_do() {
    let code = Code::hyperbolic(Q, 9, 2).unwrap();
    let sent = code.encode(&code.random_message(0, 0)).unwrap();
    let mut word = sent.clone();
    ERRORS.iter().for_each(|&(x, y, value)| word[x * Q + y] = code.field().add(word[x * Q + y], value));
    assert_eq!(Multistage::new(&code).corrector().guess(&mut word.clone(), &[]), Ok(None));

    let (table, found) = follow(&code, &word);
    assert_eq!(found.map(|found| widened(&found)), Some(sent));
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/guessing.md")).unwrap();
    assert!(page.contains(&table), "the table is now:\n{table}");
    assert!(page.contains(spaced(&word).trim_matches('`')));
}
