//! CRC-32C, of some bytes and of a window that slides over them.

/// Castagnoli's polynomial, lowest power in the highest bit.
const POLYNOMIAL: u32 = 0x82f6_3b78;

pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    crc32c::crc32c(bytes)
}

/// Moves the checksum of a window on by one byte. A CRC is linear, so the byte that leaves can be subtracted.
pub(crate) struct Rolling {
    entering: [u32; 256],
    leaving: [u32; 256],
}

impl Rolling {
    pub fn new(window: usize) -> Self {
        let divide = |byte: usize| (0..8).fold(byte as u32, |rest, _| (rest >> 1) ^ (POLYNOMIAL * (rest & 1)));
        let plain = Self { entering: std::array::from_fn(divide), leaving: [0; 256] };
        let mut bytes = vec![0; window];
        let of_zeros = checksum(&bytes);
        // A window with one byte before zeros must roll into a window of zeros.
        let leaving = std::array::from_fn(|byte| {
            bytes[0] = byte as u8;
            plain.roll(checksum(&bytes), 0, 0) ^ of_zeros
        });
        Self { leaving, ..plain }
    }

    #[inline]
    pub fn roll(&self, sum: u32, leaving: u8, entering: u8) -> u32 {
        self.entering[usize::from(sum as u8 ^ entering)] ^ (sum >> 8) ^ self.leaving[usize::from(leaving)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rolling_gives_the_checksum_of_every_window() {
        let mut bytes = [0; 5000];
        blake3::Hasher::new().finalize_xof().fill(&mut bytes);
        for window in [1, 507, 4096] {
            let rolling = Rolling::new(window);
            let mut sum = checksum(&bytes[..window]);
            for start in 1..=bytes.len() - window {
                sum = rolling.roll(sum, bytes[start - 1], bytes[start + window - 1]);
                assert_eq!(sum, checksum(&bytes[start..][..window]));
            }
        }
    }
}
