//! Where one method gives way to a faster one. They change the time alone, except where one says otherwise.
//!
//! Each has its unit first. They are grouped by the section of `bench/run` that measures them: run it before and after
//! a change. Other choices are made for each case from the estimates in `kernel::Costs`, mostly in `transform::route`.

use std::ops::RangeInclusive;

// `bench/run peers worst`: the codes in two variables, beside libfec and in their worst cases.

/// Lines in a tile: one vector's worth, so that a tile of bytes stays in the first cache.
pub(crate) const TILE_LINES: usize = 64;

/// Points. Up to this side, a vector kernel has a whole line in a few vectors, and the route is fixed.
pub(crate) const SHORT_SIDE: usize = 256;

/// Points. On these sides, a matrix is cheaper than the change of basis that the additive FFT needs for the monomials.
pub(crate) const CHEAPER_THAN_BASES: RangeInclusive<usize> = 4..=32;

/// Syndromes taken in one pass over a word, which costs little more than a pass for one.
pub(crate) const ROWS_IN_A_PASS: usize = 4;

/// Syndromes that cost as much as moving the word into tiles and back.
pub(crate) const MOVING_IN_ROWS: usize = 12;

/// Syndromes that a first transform gives, where that is much cheaper than all. They serve lines of up to 15 errors.
pub(crate) const FIRST_SYNDROMES: usize = 32;

/// Stages that cost as much as testing whether a whole word is a codeword.
pub(crate) const TEST_IN_STAGES: usize = 16;

/// Stages. The word is decoded across its untested lines from this stage on, once there have been so many stages for each
/// such line, if that may save so many more.
pub(crate) const CROSSWISE_FIRST_STAGE: usize = 13;
pub(crate) const CROSSWISE_STAGES_FOR_A_LINE: usize = 3;
pub(crate) const CROSSWISE_STAGES_SAVED: usize = 32;

/// Lines for each untested one, whose weight may reach half the stages done. With more, the errors look random.
pub(crate) const CROSSWISE_HEAVY_LINES: usize = 3;

/// Lines in a block of recurrences, at least. With short vectors, fewer would spend more on calls than they save.
pub(crate) const MIN_BLOCK: usize = 32;

// `bench/run standards`: short Reed-Solomon words, alone and in batches.

/// Errata. From so many on, the values for Forney's formula on a short line are found at the roots alone, if those are few.
pub(crate) const AT_ROOTS: usize = 8;

/// Words of a batch that are taken at once, one in each lane.
pub(crate) const TOGETHER: usize = 64;

/// Words: the fewest for which that pays.
pub(crate) const FEWEST_TOGETHER: usize = 24;

/// Checks. With more, one word fills the vectors well enough by itself.
pub(crate) const MAX_CHECKS_TOGETHER: usize = 64;

/// Symbols: the longest word in two variables that goes with others. More would not stay in the second cache.
pub(crate) const LONGEST_TOGETHER: usize = 2048;

/// Groups of such words that go one by one, after a group of which most had few errors, or had to be decoded again.
pub(crate) const GROUPS_APART: usize = 16;

// `bench/run bch`: binary BCH codes.

/// Errors: the most that are corrected on packed bits. The tables take as many bytes for each as the field has elements.
pub(crate) const MOST_ERRORS_ON_BITS: usize = 256;

// `bench/run threads python`: batches on several threads.

/// Estimated operations. A word within this takes only microseconds, so the threads take such words in groups.
pub(crate) const QUICK_WORK: f64 = 2e5;

/// Estimated operations. One word within this takes some milliseconds at most, so Python needs no thread to watch it.
pub(crate) const BRIEF_WORK: f64 = 1e8;

/// Symbols. A shorter word takes too little time to be worth watching for a cancel.
pub(crate) const WATCHED_LENGTH: usize = 1 << 12;

// `bench/run sweep fields`: neighbouring fields side by side, in one to three variables.

/// Points: the longest side whose matrices are kept. A longer one makes each row as it is needed.
pub(crate) const KEPT_SIDE: usize = 1024;

/// Calls to a kernel. No transform is quicker than so many, so a matrix that is needs no comparison.
pub(crate) const QUICKEST_TRANSFORM: f32 = 256.0;

/// Lines in a tile for a matrix, unless a vector is wider. Each tile has its own window, so narrow ones skip more.
pub(crate) const MATRIX_LINES: usize = 32;

/// Rows of a triangular matrix that are multiplied at a time, each only as far as the diagonal.
pub(crate) const TRIANGLE_BAND: usize = 16;

/// Outputs. A tile whose window is at least so long, and [`STEEP_RATIO`] times that of its middle line, goes line by line.
pub(crate) const STEEP_WINDOW: usize = 96;
pub(crate) const STEEP_RATIO: usize = 4;

/// Products for each symbol that cost as much as clearing a word and moving it into tiles and back.
pub(crate) const PASS_IN_PRODUCTS: f32 = 8.0;

/// A radix. Small primes are joined up to this, since each stage of the multiplicative FFT is also a pass over memory.
pub(crate) const JOINED_RADIX: usize = 10;

/// Erasures that are filled one element at a time.
pub(crate) const FEW_ERASURES: usize = 32;

/// Erasures. A short line with at least so many, and [`CROWDED_PERCENT`] of its points, is decoded on the others.
pub(crate) const CROWDED_ERASURES: usize = 32;
pub(crate) const CROWDED_PERCENT: usize = 40;

// `bench/run lengths fields`: one long line.

/// Symbols of a line that the additive FFT folds at a time, so that they stay in the first cache.
pub(crate) const FOLDED_SYMBOLS: usize = 1 << 13;

/// Symbols in the pieces of a line for a change of basis, whose steps move a quarter of a block.
pub(crate) const SHORTEST_PIECE: usize = 32;
pub(crate) const LONGEST_PIECE: usize = 256;

/// Rows of powers for baby steps. They are read again and again, so they should stay in the cache.
pub(crate) const BABY_STEPS: usize = 32;

/// Products of two terms. Up to so many are not worth a call to the kernel.
pub(crate) const TINY_PRODUCT: usize = 48;

/// Products of two terms. Up to so many, no transform is worth considering.
pub(crate) const SHORT_PRODUCT: usize = 1 << 12;

/// Terms of the shorter factor that are taken at a time. More would multiply more of the padding.
pub(crate) const SCHOOLBOOK_BAND: usize = 64;

/// Where Berlekamp and Massey's algorithm goes by halves.
///
/// A single step costs in proportion to the kernel's products, and a long product depends less on them. So a slow
/// kernel, which takes a cycle or more for a product, changes over sooner.
pub(crate) struct ByHalves {
    /// Checks: the most for which it goes step by step throughout.
    pub checks: usize,
    /// Steps: the most in a half that is not divided again.
    pub base: usize,
}

pub(crate) const HALVES_ON_SLOW_KERNELS: ByHalves = ByHalves { checks: 512, base: 128 };
pub(crate) const HALVES_IN_BINARY_FIELDS: ByHalves = ByHalves { checks: 2048, base: 256 };
pub(crate) const HALVES_IN_ODD_FIELDS: ByHalves = ByHalves { checks: 1280, base: 256 };

// No section has these cases. Time `hypcode decode` on a grid of unequal sides, and with `--confidences`.

/// Points. An axis takes the last place if it is longer than this, and [`MOVED_RATIO`] times as long as the last.
/// The order of the axes also decides what the stages guess past the radius.
pub(crate) const MOVED_SIDE: usize = 256;
pub(crate) const MOVED_RATIO: usize = 4;

/// Trials on a Reed-Solomon word with confidences before the others are sieved. Setting up the sieve costs about as much.
pub(crate) const UNSIEVED_TRIALS: usize = 3;
