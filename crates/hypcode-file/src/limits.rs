//! The limits on files.

/// The least overhead, in percent.
pub const MIN_OVERHEAD: f64 = 0.1;

/// The overhead unless another is given, in percent. Checksums and headers add about 0.1.
pub const DEFAULT_OVERHEAD: f64 = 5.3;

/// The greatest overhead, in percent.
pub const MAX_OVERHEAD: f64 = 100.0;

/// The longest file: 16 TiB.
pub const MAX_FILE_LENGTH: u64 = 1 << 44;

/// The most different headers in one parity file that are weighed. Those with the most copies are.
pub const MAX_RIVAL_HEADERS: usize = 8;
