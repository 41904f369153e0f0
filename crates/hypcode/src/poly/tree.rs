//! Products of linear factors, by halves, and the changes between Newton's basis and the monomials that they give.
//!
//! Level i cuts the roots into blocks of 2^i, of which the last may be short. Each block's product ∏ (z − root) is
//! monic, and is stored in the block's place without its leading 1.

use super::{algebra::Algebra, product::Convolver, scratch::Scratch};
use crate::kernel::{Buffer, CALL, Symbol};

/// Makes `product` the coefficients of ∏ (z − root), from the constant term up.
pub(crate) fn multiply_out<S: Symbol>(
    algebra: &Algebra<S>,
    scratch: &mut Scratch<S>,
    roots: &[u16],
    product: &mut Vec<S>,
) {
    product.clear();
    product.extend(roots.iter().map(|&root| S::of(algebra.field.neg(root))));
    halves(roots.len()).for_each(|half| join(algebra, scratch, product, half));
    product.push(S::of(1));
}

/// About the cycles for building a tree, or for one change of basis with it.
pub(crate) fn product_tree_cost<S: Symbol>(algebra: &Algebra<S>, roots: usize) -> f32 {
    let level = |half: usize| roots.div_ceil(2 * half) as f32 * (CALL + Convolver::cost(algebra, [half; 2], 2 * half));
    halves(roots).skip(3).map(level).sum::<f32>() + 3.0 * CALL * roots as f32
}

/// The sizes of the blocks on every level but the top.
fn halves(roots: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..roots.next_power_of_two().ilog2()).map(|level| 1 << level)
}

/// From one level to the next: (z^h + A)(z^g + B) = z^(h+g) + z^h B + z^g A + AB.
fn join<S: Symbol>(algebra: &Algebra<S>, scratch: &mut Scratch<S>, level: &mut [S], half: usize) {
    let Scratch { spare, convolver, .. } = scratch;
    for block in level.chunks_mut(2 * half).filter(|block| block.len() > half) {
        spare.set_length(block.len() + 1);
        spare[..block.len()].copy_from_slice(block);
        spare[block.len()] = S::of(1);
        block[..half].fill(S::default());
        convolver.add_product(algebra, block, 0, &spare[..half], &spare[half..]);
    }
}

/// Newton's basis for some roots y₀, y₁, …: its polynomial j is (z − y₀) … (z − y_(j−1)).
pub(crate) struct NewtonBasis<S> {
    levels: Vec<Vec<S>>,
}

impl<S: Symbol> NewtonBasis<S> {
    pub fn new(algebra: &Algebra<S>, scratch: &mut Scratch<S>, roots: impl Iterator<Item = u16>) -> Self {
        let mut levels: Vec<Vec<S>> = vec![roots.map(|root| S::of(algebra.field.neg(root))).collect()];
        for half in halves(levels[0].len().div_ceil(2)) {
            let mut level = levels[levels.len() - 1].clone();
            join(algebra, scratch, &mut level, half);
            levels.push(level);
        }
        Self { levels }
    }

    /// From coefficients in this basis to those of 1, z, z², ….
    ///
    /// A block is its lower half, plus its upper half times the product of the lower half's roots.
    pub fn to_monomial(&self, algebra: &Algebra<S>, scratch: &mut Scratch<S>, coefficients: &mut [S]) {
        let Scratch { spare, convolver, .. } = scratch;
        for half in halves(coefficients.len()) {
            self.visit(half, coefficients, spare, |block, product, spare| {
                spare.assign(&block[half..]);
                convolver.add_product(algebra, block, 0, product, spare);
            });
        }
    }

    /// The transpose: from a linear form's values on 1, z, z², … to its values on this basis.
    pub fn to_newton_forms(&self, algebra: &Algebra<S>, scratch: &mut Scratch<S>, values: &mut [S]) {
        let Scratch { spare, convolver, .. } = scratch;
        for half in halves(values.len()).rev() {
            self.visit(half, values, spare, |block, product, spare| {
                spare.set_length(half + block.len());
                let (reversed, before) = spare.split_at_mut(half);
                reversed.iter_mut().zip(product.iter().rev()).for_each(|(to, from)| *to = *from);
                before.copy_from_slice(block);
                convolver.add_product(algebra, &mut block[half..], half - 1, reversed, before);
            });
        }
    }

    /// Hands `step` each block that has an upper half, with the product of its lower half's roots.
    fn visit(
        &self,
        half: usize,
        line: &mut [S],
        spare: &mut Buffer<S>,
        mut step: impl FnMut(&mut [S], &[S], &mut Buffer<S>),
    ) {
        let products = self.levels[half.ilog2() as usize].chunks(2 * half);
        for (block, products) in line.chunks_mut(2 * half).zip(products).filter(|(block, _)| block.len() > half) {
            step(block, &products[..half], spare);
        }
    }
}
