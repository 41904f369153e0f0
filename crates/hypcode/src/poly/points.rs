//! What a set of points determines.

use crate::kernel::LogTables;

/// The product of x − y over the `others` y, leaving out x itself.
pub(crate) fn differences(field: &LogTables, x: u16, others: &[u16]) -> u16 {
    let log: usize = others.iter().filter(|&&y| y != x).map(|&y| field.log(field.sub(x, y))).sum();
    field.exp(log % (field.order - 1))
}

/// The barycentric weights 1 / ∏ (x − y), over the other points y, of each point x.
pub(crate) fn weights(field: &LogTables, points: &[u16]) -> Vec<u16> {
    if 2 * points.len() <= field.order {
        return points.iter().map(|&x| field.div(1, differences(field, x, points))).collect();
    }
    // Over the whole field the product is −1, so the points left out say the same.
    let mut present = vec![false; field.order];
    points.iter().for_each(|&x| present[usize::from(x)] = true);
    let absent: Vec<u16> = (0..field.order).filter(|&y| !present[y]).map(|y| y as u16).collect();
    points.iter().map(|&x| field.neg(differences(field, x, &absent))).collect()
}

/// The coefficients of ∏ (z − x) over the points, from the constant term up.
pub(crate) fn vanishing(field: &LogTables, points: &[u16]) -> Vec<u16> {
    let mut product = vec![0; points.len() + 1];
    product[points.len()] = 1;
    if points.len() == field.order {
        product[1] = field.neg(1);
        return product;
    }
    // The product so far stands at the top end, and grows downwards.
    for (done, &x) in points.iter().enumerate() {
        for power in points.len() - done - 1..points.len() {
            product[power] = field.sub(product[power], field.mul(x, product[power + 1]));
        }
    }
    product
}
