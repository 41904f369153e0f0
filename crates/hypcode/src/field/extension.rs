//! GF(q^m) as a space of dimension m over GF(q).

use super::{Field, digits};
use crate::{error::Result, kernel::Symbol};

/// A field, a copy of it inside a larger one, and the basis 1, g, …, g^(m−1) for that one's generator g.
pub(crate) struct Extension {
    pub small: Field,
    pub large: Field,
    /// For each number below q^m, the element whose coordinates are its digits in base q. So the small field comes first.
    elements: Vec<u16>,
    /// The inverse of that.
    numbers: Vec<u16>,
}

impl Extension {
    pub fn new(small: &Field, degree: usize) -> Result<Self> {
        Ok(Self::between(small, &Field::new(small.order().pow(degree as u32))?.with_kernel(small.kernel())?))
    }

    /// The order of `large` is a power of that of `small`.
    pub fn between(small: &Field, large: &Field) -> Self {
        let q = small.order();
        let p = small.characteristic();
        // GF(p) is the same integers in both. So x goes to a root of its modulus, and an element, digit by digit.
        let root = root_for_x(small, large);
        let mut elements: Vec<u16> = (0..q).map(|element| large.evaluate(&digits(element, p), root)).collect();
        for number in q..large.order() {
            elements.push(large.add(elements[number % q], large.mul(large.generator(), elements[number / q])));
        }
        let mut numbers = vec![0; large.order()];
        elements.iter().enumerate().for_each(|(number, &element)| numbers[usize::from(element)] = number as u16);
        Self { small: small.clone(), large: large.clone(), elements, numbers }
    }

    /// m.
    pub fn degree(&self) -> usize {
        self.large.degree() / self.small.degree()
    }

    /// A symbol of the small field, as an element of the large one.
    #[inline]
    pub fn image(&self, symbol: u16) -> u16 {
        self.elements[usize::from(symbol)]
    }

    /// The inverse, for an element that lies in the small field.
    #[inline]
    pub fn preimage(&self, element: u16) -> Option<u16> {
        Some(self.numbers[usize::from(element)]).filter(|&number| usize::from(number) < self.small.order())
    }

    /// The factor of g^`power` in an element. It lies in the small field just if all but the first are zero.
    pub fn coordinate(&self, element: u16, power: usize) -> u16 {
        let q = self.small.order() as u32;
        (u32::from(self.numbers[usize::from(element)]) / q.pow(power as u32) % q) as u16
    }

    /// Whether each symbol of the small field is the same number in the large one.
    fn keeps_symbols(&self) -> bool {
        self.small.degree() == 1 || self.small == self.large
    }

    /// Replaces each symbol by its [`image`](Self::image).
    pub fn embed_in_place(&self, word: &mut [u16]) {
        if !self.keeps_symbols() {
            word.iter_mut().for_each(|symbol| *symbol = self.image(*symbol));
        }
    }

    /// The inverse, for a word that lies in the small field.
    pub fn restrict_in_place<S: Symbol>(&self, word: &mut [S]) {
        if !self.keeps_symbols() {
            word.iter_mut().for_each(|element| *element = S::of(self.numbers[usize::from(element.get())]));
        }
    }

    pub fn embed(&self, word: &[u16]) -> Vec<u16> {
        word.iter().map(|&symbol| self.image(symbol)).collect()
    }

    /// The word over the small field, if all its symbols lie there.
    pub fn restrict(&self, word: &[u16]) -> Option<Vec<u16>> {
        word.iter().map(|&element| self.preimage(element)).collect()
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

/// The least power of the large field's generator that is a root of the small one's modulus.
///
/// On Conway polynomials that is the first power that lies in the small field, as in Sage and GAP.
fn root_for_x(small: &Field, large: &Field) -> u16 {
    if small == large {
        return small.x();
    }
    let index = (large.order() - 1) / (small.order() - 1);
    let mut units = (1..small.order()).map(|power| large.tables().exp(index * power));
    units.find(|&unit| large.evaluate(small.modulus(), unit) == 0).expect("the subfield is there")
}
