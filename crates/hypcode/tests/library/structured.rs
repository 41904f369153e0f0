//! Words that are hard for a list decoder. The benchmark draws them from here too.

use hypcode::Code;

use crate::support::*;

/// How a word is laid out. Rows run along the last axis and columns along the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Random,
    /// Between so many codewords that differ by light ones, with the positions dealt out in this order.
    Between(usize, Cut),
    /// As many errors in each column, or in each row.
    EqualColumns,
    EqualRows,
    /// Each column is nearly halfway to a light codeword of its own, so its nearest codeword may be the wrong one.
    MisleadingColumns,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    Rows,
    Columns,
    Random,
}

pub const KINDS: [Kind; 10] = [
    Kind::Random,
    Kind::Between(2, Cut::Rows),
    Kind::Between(2, Cut::Columns),
    Kind::Between(2, Cut::Random),
    Kind::Between(3, Cut::Rows),
    Kind::Between(3, Cut::Columns),
    Kind::Between(3, Cut::Random),
    Kind::EqualColumns,
    Kind::EqualRows,
    Kind::MisleadingColumns,
];

/// A word with exactly `errors` errors, and the codewords that it was made from, the one sent first.
pub fn word(rng: &mut Rng, code: &Code, kind: Kind, errors: usize) -> (Vec<u16>, Vec<Vec<u16>>) {
    let (field, n) = (code.field(), code.length());
    let columns = n / code.grid().sides()[0];
    let sent = codeword(rng, code);
    let mut planted = vec![sent.clone()];
    let mut word = sent.clone();
    // The positions in random order, and then dealt so that each line gets one in turn.
    let mut order = choose(rng, n, n);
    let mut deal = |line: &dyn Fn(usize) -> usize| {
        let mut seen = vec![0; n];
        order.sort_by_cached_key(|&at| (seen[line(at)] += 1, seen[line(at)]).1);
    };
    match kind {
        Kind::Random => {}
        Kind::EqualColumns => deal(&|at| at % columns),
        Kind::EqualRows => deal(&|at| at / columns),
        Kind::Between(count, cut) => {
            let mut left = errors;
            for others in (1..count).rev() {
                let light = light_codeword(rng, code);
                let mut positions: Vec<usize> =
                    order.iter().copied().filter(|&at| light[at] != 0 && word[at] == sent[at]).collect();
                match cut {
                    Cut::Rows => positions.sort_unstable(),
                    Cut::Columns => positions.sort_by_key(|at| at % columns),
                    Cut::Random => {}
                }
                // Sometimes it goes only just far enough for the other codeword to be as near.
                let half = support(&light).len().saturating_sub(errors).max(1);
                positions.truncate(if rng.random_bool(0.5) { left / others } else { (left / others).min(half) });
                word = towards(field, &word, &light, &positions);
                planted.push(towards(field, &sent, &light, &support(&light)));
                left -= positions.len();
            }
            // The other errors fall where the word is wrong for those codewords anyway, so that it stays near them.
            order.sort_by_key(|&at| planted.iter().filter(|codeword| codeword[at] == sent[at]).count());
        }
        Kind::MisleadingColumns => {
            let side = n / columns;
            let each = errors.div_ceil(rng.random_range(columns.div_ceil(2)..=columns)).min(side);
            let weight = (2 * each).saturating_sub(rng.random_range(0..3)).clamp(each.max(1), side);
            let mut exponent = vec![0; code.grid().variables()];
            exponent[0] = side - weight;
            for column in choose(rng, columns, (errors / each.max(1)).min(columns)) {
                let light = box_codeword(rng, code, &exponent);
                let positions: Vec<usize> =
                    (column..n).step_by(columns).filter(|&at| light[at] != 0).take(each).collect();
                word = towards(field, &word, &light, &positions);
            }
        }
    }
    order.retain(|&at| word[at] == sent[at]);
    let missing = errors - (n - order.len());
    (damaged(rng, field, &word, &order[..missing]), planted)
}

/// A multiple of a product of linear factors, of the least weight or nearly.
fn light_codeword(rng: &mut Rng, code: &Code) -> Vec<u16> {
    let weight =
        |exponent: &Vec<usize>| exponent.iter().zip(code.grid().sides()).map(|(a, side)| side - a).product::<usize>();
    let light: Vec<_> = code.exponents().filter(|exponent| weight(exponent) <= code.distance() * 11 / 10).collect();
    let (pick, factor) = (rng.random_range(0..light.len()), rng.random_range(1..code.field().order()) as u16);
    box_codeword(rng, code, &light[pick]).iter().map(|&symbol| code.field().mul(symbol, factor)).collect()
}
