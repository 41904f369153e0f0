//! The limits on files and folders.

/// The latest format of parity files, which is the one written unless another is asked for.
pub const LATEST_FORMAT: u16 = 2;

/// The least overhead, in percent.
pub const MIN_OVERHEAD: f64 = 0.1;

/// The overhead unless another is given, in percent. Checksums and headers add about 0.2.
pub const DEFAULT_OVERHEAD: f64 = 5.3;

/// The greatest overhead, in percent.
pub const MAX_OVERHEAD: f64 = 100.0;

/// The parity files that updates have replaced and keep, unless another number is given.
pub const DEFAULT_KEEP: usize = 3;

/// The longest file, and the most in a folder's files together: 16 TiB.
pub const MAX_FILE_LENGTH: u64 = 1 << 44;

/// The most files, folders and links in a folder, with itself.
pub const MAX_ENTRIES: usize = 1 << 24;

/// The most bytes in a path inside a folder, and in the target of a symbolic link.
pub const MAX_PATH_LENGTH: usize = 4096;

/// The most bytes in a folder's manifest, which holds its names and checksums.
pub const MAX_MANIFEST_LENGTH: u64 = 1 << 35;

/// The most bytes in a `.hypignore`.
pub const MAX_IGNORE_LENGTH: u64 = 1 << 20;

/// The most times that `protect` starts on a folder, leaving out more busy files each time.
pub const MAX_PASSES: usize = 16;

/// The most different headers in one parity file that are weighed. Those with the most copies are.
pub const MAX_RIVAL_HEADERS: usize = 8;
