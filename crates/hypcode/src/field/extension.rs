//! GF(q^m) as a space of dimension m over GF(q).

use super::{Field, digits};
use crate::error::Result;

/// A field, a copy of it inside a larger one, and the basis 1, g, …, g^(m−1) for that one's generator g.
pub(crate) struct Extension {
    pub large: Field,
    image: Vec<u16>,
    preimage: Vec<Option<u16>>,
}

impl Extension {
    pub fn new(small: &Field, degree: usize) -> Result<Self> {
        let q = small.order();
        let p = small.characteristic();
        let large = Field::new(q.pow(degree as u32))?.with_kernel(small.kernel())?;
        // GF(p) is the same integers in both. So x goes to a root of its modulus, and an element, digit by digit.
        let root = (0..=u16::MAX).find(|&x| large.evaluate(small.modulus(), x) == 0).expect("the subfield is there");
        let image: Vec<u16> = (0..q).map(|element| large.evaluate(&digits(element, p), root)).collect();

        let mut preimage = vec![None; large.order()];
        image.iter().enumerate().for_each(|(element, &image)| preimage[usize::from(image)] = Some(element as u16));
        Ok(Self { large, image, preimage })
    }

    pub fn embed(&self, word: &[u16]) -> Vec<u16> {
        word.iter().map(|&symbol| self.image[usize::from(symbol)]).collect()
    }

    /// The word over the small field, if all its symbols lie there.
    pub fn restrict(&self, word: &[u16]) -> Option<Vec<u16>> {
        word.iter().map(|&symbol| self.preimage[usize::from(symbol)]).collect()
    }

    /// The element for each point of a grid, in the grid's order.
    pub fn flatten<'a>(&self, axes: impl Iterator<Item = &'a [u16]>) -> Vec<u16> {
        let field = &self.large;
        axes.fold(vec![0], |points, axis| {
            let axis = self.embed(axis);
            points
                .iter()
                .flat_map(|&high| axis.iter().map(move |&low| field.add(field.mul(high, field.generator()), low)))
                .collect()
        })
    }
}
