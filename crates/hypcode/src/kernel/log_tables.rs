//! Arithmetic on single elements, by logarithm tables.

/// The tables of GF(q) to a generator g.
///
/// Zero has the logarithm 2(q − 1), and the powers from there on are zero, so that a product needs no branch.
pub(crate) struct LogTables {
    pub order: usize,
    pub characteristic: usize,
    logs: Vec<u32>,
    powers: Vec<u16>,
    /// Zech's logarithms, log(1 + g^i), in the fields where adding is neither XOR nor modular.
    zech: Vec<u32>,
}

impl LogTables {
    /// Builds the tables from g^0, …, g^(q − 2).
    pub fn new(characteristic: usize, cycle: &[u16]) -> Self {
        let units = cycle.len();
        let mut logs = vec![2 * units as u32; units + 1];
        for (log, &power) in cycle.iter().enumerate() {
            logs[usize::from(power)] = log as u32;
        }
        let mut powers = cycle.repeat(2);
        powers.resize(4 * units + 1, 0);

        let mut zech = Vec::new();
        if characteristic != 2 && characteristic != units + 1 {
            // Adding 1 changes the lowest digit alone.
            let plus_one = |a: usize| a - a % characteristic + (a + 1) % characteristic;
            zech = cycle.iter().map(|&power| logs[plus_one(power.into())]).collect::<Vec<_>>().repeat(2);
        }
        Self { order: units + 1, characteristic, logs, powers, zech }
    }

    /// The logarithm of `a`; of zero, a number that takes every product to zero.
    #[inline(always)]
    pub fn log(&self, a: u16) -> usize {
        self.logs[usize::from(a)] as usize
    }

    /// g to the sum of at most two logarithms.
    #[inline(always)]
    pub fn exp(&self, log: usize) -> u16 {
        self.powers[log]
    }

    #[inline(always)]
    pub fn add(&self, a: u16, b: u16) -> u16 {
        if self.characteristic == 2 {
            a ^ b
        } else if self.zech.is_empty() {
            let sum = u32::from(a) + u32::from(b);
            sum.min(sum.wrapping_sub(self.order as u32)) as u16
        } else if a == 0 || b == 0 {
            a | b
        } else {
            let log = self.log(a);
            self.exp(log + self.zech[self.log(b) + self.order - 1 - log] as usize)
        }
    }

    #[inline(always)]
    pub fn neg(&self, a: u16) -> u16 {
        if self.characteristic == 2 { a } else { self.exp(self.log(a) + self.order / 2) }
    }

    #[inline(always)]
    pub fn sub(&self, a: u16, b: u16) -> u16 {
        self.add(a, self.neg(b))
    }

    #[inline(always)]
    pub fn mul(&self, a: u16, b: u16) -> u16 {
        self.exp(self.log(a) + self.log(b))
    }

    /// `a / b`, for `b` other than zero.
    #[inline(always)]
    pub fn div(&self, a: u16, b: u16) -> u16 {
        debug_assert_ne!(b, 0);
        self.exp(self.log(a) + self.order - 1 - self.log(b))
    }

    /// The logarithm of a quotient, from those of two elements other than zero.
    #[inline(always)]
    pub fn log_of_quotient(&self, a: usize, b: usize) -> usize {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.order - 1))
    }

    /// `a` to any power, with 0^0 = 1.
    pub fn pow(&self, a: u16, exponent: usize) -> u16 {
        if a == 0 {
            return u16::from(exponent == 0);
        }
        let units = self.order - 1;
        self.exp(self.log(a) * (exponent % units) % units)
    }
}
