//! Chien's search for the roots of a polynomial among 1, β, β², …, in characteristic 2, with no product.
//!
//! Along those points, a term c·y^j runs through c, cβ^j, cβ^(2j), …. That is one cycle of the multiplication by β^j,
//! entered at c. So with those cycles written out, the values of a polynomial are a sum of slices. The table has the low
//! byte of each element alone. One point in 256 then looks like a root by chance, and those few are evaluated in full.

use std::sync::Arc;

use crate::{
    field::Field,
    kernel::{Arithmetic, Buffer, ByWidth, LogTables},
};

pub(crate) struct ChienTable {
    field: Arc<LogTables>,
    /// That of GF(2), whose sum of bytes is their XOR.
    bytes: Arc<dyn Arithmetic<u8>>,
    /// The logarithm of β.
    step: usize,
    /// For each power j from 1 on.
    terms: Vec<Cycles>,
}

/// The nonzero elements, in the cycles that the multiplication by one element takes them through.
struct Cycles {
    /// Cycle i starts at the element whose logarithm is i.
    count: usize,
    length: usize,
    /// The steps that add `count` to a logarithm.
    unit: usize,
    /// The cycles, one after another.
    low_bytes: Vec<u8>,
}

impl Cycles {
    fn new(field: &Field, factor: u16) -> Self {
        let tables = field.tables();
        let length = field.period(factor);
        let count = (field.order() - 1) / length;
        let mut low_bytes = Vec::with_capacity(count * length);
        let mut unit = 0;
        for cycle in 0..count {
            let mut log = cycle;
            for steps in 0..length {
                low_bytes.push(tables.exp(log) as u8);
                unit = if log == count { steps } else { unit };
                log = sum_of_logs(tables, log, tables.log(factor));
            }
        }
        Self { count, length, unit, low_bytes }
    }

    /// Adds the cycle of the element with this logarithm to `values`, from that element on, and round and round.
    fn add(&self, bytes: &dyn Arithmetic<u8>, log: usize, mut values: &mut [u8]) {
        let cycle = &self.low_bytes[log % self.count * self.length..][..self.length];
        let mut part = &cycle[log / self.count * self.unit % self.length..];
        while !values.is_empty() {
            let now;
            (now, values) = values.split_at_mut(part.len().min(values.len()));
            bytes.add(now, &part[..now.len()]);
            part = cycle;
        }
    }
}

#[inline(always)]
fn sum_of_logs(field: &LogTables, a: usize, b: usize) -> usize {
    (a + b).min((a + b).wrapping_sub(field.order - 1))
}

/// The working memory of a search.
#[derive(Default)]
pub(crate) struct ChienMemory {
    values: Buffer<u8>,
    logs: Vec<usize>,
}

impl ChienTable {
    /// For polynomials up to this degree. `binary` is GF(2), on the kernel to use.
    pub fn new(field: &Field, binary: &Field, beta: u16, degree: usize) -> Self {
        let ByWidth::Byte(bytes) = binary.arithmetic() else { unreachable!("bits are stored in bytes") };
        let terms = (1..=degree).map(|power| Cycles::new(field, field.pow(beta, power))).collect();
        Self { field: field.tables().clone(), bytes: bytes.clone(), step: field.tables().log(beta), terms }
    }

    /// Makes `roots` the i below `count` for which β^i is a root, in order. `polynomial` runs from its highest term down.
    pub fn find_roots(&self, polynomial: &[u16], count: usize, memory: &mut ChienMemory, roots: &mut Vec<u32>) {
        let ChienMemory { values, logs } = memory;
        let field = &*self.field;
        let (&constant, others) = polynomial.split_last().expect("a polynomial has a term");
        values.set_length(count);
        values.fill(constant as u8);
        for (&coefficient, cycles) in others.iter().rev().zip(&self.terms).filter(|(coefficient, _)| **coefficient != 0)
        {
            cycles.add(&*self.bytes, field.log(coefficient), values);
        }
        roots.clear();
        self.bytes.find_zeros(values, count, roots);

        logs.clear();
        logs.extend(polynomial.iter().rev().map(|&coefficient| field.log(coefficient)));
        roots.retain(|&index| {
            // Term by term, since each step of Horner's rule would wait for two tables.
            let log_of_point = index as usize * self.step % (field.order - 1);
            let mut log_of_power = 0;
            let mut value = 0;
            for &log in logs.iter() {
                value ^= field.exp(log + log_of_power);
                log_of_power = sum_of_logs(field, log_of_power, log_of_point);
            }
            value == 0
        });
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    use super::*;
    use crate::kernel::Kernel;

    #[test]
    fn it_finds_the_roots_that_evaluation_does() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for (q, kernel) in
            [4, 16, 64, 256, 1024, 4096].repeat(6).into_iter().zip(Kernel::available().into_iter().cycle())
        {
            let field = Field::new(q).unwrap();
            let beta = rng.random_range(1..q) as u16;
            let count = rng.random_range(1..=field.period(beta));
            let table = ChienTable::new(&field, &Field::new(2).unwrap().with_kernel(kernel).unwrap(), beta, 20);
            for degree in 0..=20 {
                let mut polynomial = Vec::from_iter((0..=degree).map(|_| rng.random_range(0..q) as u16));
                polynomial[0] = field.sub(polynomial[0], field.evaluate(&polynomial, field.pow(beta, count / 2)));
                let plain =
                    (0..count as u32).filter(|&i| field.evaluate(&polynomial, field.pow(beta, i as usize)) == 0);
                let plain = Vec::from_iter(plain);
                polynomial.reverse();
                let mut roots = Vec::new();
                table.find_roots(&polynomial, count, &mut ChienMemory::default(), &mut roots);
                assert_eq!(roots, plain, "GF({q}), β = {beta}, degree {degree}");
            }
        }
    }
}
