//! Schoolbook arithmetic modulo p and a polynomial, which the tables of a field are built with.

/// The most base-p digits that an element has.
const DIGITS: usize = 16;

/// GF(p)\[x\] modulo a monic polynomial. An element is the integer whose base-p digits are its coefficients.
pub(super) struct Ring<'a> {
    p: u32,
    /// The modulus without its leading 1.
    tail: &'a [u16],
}

impl<'a> Ring<'a> {
    pub fn new(p: usize, modulus: &'a [u16]) -> Self {
        Self { p: p as u32, tail: &modulus[..modulus.len() - 1] }
    }

    pub fn order(&self) -> usize {
        self.p.pow(self.tail.len() as u32) as usize
    }

    /// The class of x.
    pub fn x(&self) -> u16 {
        (if let [constant] = self.tail { (self.p - u32::from(*constant)) % self.p } else { self.p }) as u16
    }

    fn digits(&self, element: u16) -> [u32; DIGITS] {
        let (mut digits, mut rest) = ([0; DIGITS], u32::from(element));
        for digit in &mut digits[..self.tail.len()] {
            (*digit, rest) = (rest % self.p, rest / self.p);
        }
        digits
    }

    /// `a * b`, in a time that grows with the degree of `b`.
    pub fn mul(&self, a: u16, b: u16) -> u16 {
        let p = self.p;
        let degree = self.tail.len();
        let a = self.digits(a);
        let b = self.digits(b);
        let mut product = [0; DIGITS];
        for &digit in b.iter().rev().skip_while(|&&digit| digit == 0) {
            let overflow = (p - product[degree - 1]) % p;
            for i in (0..degree).rev() {
                let shifted = if i == 0 { 0 } else { product[i - 1] };
                let sum = u64::from(shifted + overflow * u32::from(self.tail[i])) + u64::from(digit * a[i]);
                product[i] = (sum % u64::from(p)) as u32;
            }
        }
        product[..degree].iter().rev().fold(0, |element, digit| element * p + digit) as u16
    }

    pub fn pow(&self, base: u16, exponent: usize) -> u16 {
        (0..usize::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The value at `point` of a polynomial over GF(p).
    pub fn evaluate(&self, polynomial: &[u16], point: u16) -> u16 {
        polynomial.iter().rev().fold(0, |value, &coefficient| {
            let value = u32::from(self.mul(value, point));
            (value - value % self.p + (value + u32::from(coefficient)) % self.p) as u16
        })
    }

    /// Whether the powers of `element` are all but zero, which also shows that the ring is a field.
    pub fn is_generator(&self, element: u16) -> bool {
        let units = self.order() - 1;
        self.pow(element, units) == 1
            && prime_factors(units).into_iter().all(|factor| self.pow(element, units / factor) != 1)
    }

    /// A monic factor of the modulus of lower degree, if it has one.
    pub fn factor(&self) -> Option<Vec<u16>> {
        let modulus = [self.tail, &[1]].concat();
        let candidates = (1..=self.tail.len() / 2).flat_map(|degree| {
            (0..self.p.pow(degree as u32)).map(move |tail| {
                self.digits(tail as u16)[..degree].iter().map(|&digit| digit as u16).chain([1]).collect()
            })
        });
        candidates.into_iter().find(|factor: &Vec<u16>| {
            let quotient = Ring::new(self.p as usize, factor);
            quotient.evaluate(&modulus, quotient.x()) == 0
        })
    }
}

/// The distinct primes that divide `number`, in order.
pub(crate) fn prime_factors(mut number: usize) -> Vec<usize> {
    let mut factors = Vec::new();
    let mut candidate = 2;
    while number > 1 {
        if candidate * candidate > number {
            candidate = number;
        }
        if number.is_multiple_of(candidate) {
            factors.push(candidate);
            while number.is_multiple_of(candidate) {
                number /= candidate;
            }
        }
        candidate += 1;
    }
    factors
}
