//! Vectors over GF(2), packed in limbs of 64 bits.

/// Puts the bits of `symbol` at `offset`.
pub(crate) fn insert_bits(bits: &mut [u64], offset: usize, symbol: u16) {
    let ones = (0..16).filter(|bit| symbol >> bit & 1 == 1);
    ones.for_each(|bit| bits[(offset + bit) / 64] |= 1 << ((offset + bit) % 64));
}

/// Gauss and Jordan's elimination, on the rows that are set in `unused`. Returns the row of each column's pivot.
///
/// The pivots are in the first columns that allow it. The last column is a right side, and has none.
pub(crate) fn eliminate_bits<const L: usize>(columns: &mut [[u64; L]], mut unused: [u64; L]) -> Vec<Option<usize>> {
    let mut rows = vec![None; columns.len() - 1];
    for index in 0..rows.len() {
        let mut pivot = columns[index];
        let Some(limb) = (0..L).find(|&limb| pivot[limb] & unused[limb] != 0) else { continue };
        let shift = (pivot[limb] & unused[limb]).trailing_zeros();
        rows[index] = Some(64 * limb + shift as usize);
        unused[limb] ^= 1 << shift;
        pivot[limb] ^= 1 << shift;
        // The earlier columns are zero in this row.
        for column in &mut columns[index..] {
            let has_row = (column[limb] >> shift & 1).wrapping_neg();
            (0..L).for_each(|limb| column[limb] ^= pivot[limb] & has_row);
        }
    }
    rows
}
