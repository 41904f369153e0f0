//! Every limit of the library. Input past one is refused at once, unless the limit says what happens instead.

/// The largest field order q.
pub const MAX_ORDER: usize = 1 << 16;

/// The largest code length n.
pub const MAX_LENGTH: usize = 1 << 24;

/// The most variables m. Only a grid with sides of 1 gets here within [`MAX_LENGTH`].
pub const MAX_VARIABLES: usize = 64;

/// The largest length for the decoders that go through a Reed-Muller code, which compute in a field of n elements.
pub const MAX_REED_MULLER_LENGTH: usize = MAX_ORDER;

/// The most bytes of a code file that the command and Python read.
pub const MAX_CODE_FILE: u64 = 1 << 26;

/// The most entries in a generator or parity-check matrix.
pub const MAX_MATRIX_ENTRIES: usize = 1 << 27;

/// The most coefficients that a Reed-Solomon list decoder holds while it interpolates.
pub const MAX_INTERPOLATION_ENTRIES: usize = 1 << 30;

/// The largest length for the Geil-Matsumoto decoder. Its work grows as the square, and even planning it takes long.
pub const MAX_GEIL_MATSUMOTO_LENGTH: usize = 1 << 20;

/// The longest list that the Geil-Matsumoto decoder plans for, and that the Johnson decoder holds.
pub const MAX_LIST: usize = 1 << 16;

/// The most symbols in a list of the Johnson decoder, unless it has 16 codewords or fewer. A longer list is incomplete.
pub const MAX_LIST_SYMBOLS: usize = 1 << 24;

/// The most lines along the first axis that the Johnson decoder follows, at some hundred bytes each.
pub const MAX_LINES: usize = 1 << 20;

/// The estimated field operations on one word past which a decoder is refused, unless the budget is raised.
pub const DEFAULT_BUDGET: f64 = 1e11;

/// The most calls of a coset search, whatever the budget.
pub const MAX_CALLS: u64 = 1 << 62;

/// The estimated operations that best effort spends on one word, in its passes and again on lists.
pub const BEST_EFFORT_WORK: usize = 1 << 28;

/// The same for each symbol, where that comes to more.
pub const BEST_EFFORT_WORK_PER_SYMBOL: usize = 1 << 10;

/// The most unknowns, and the most operations, with which best effort solves for the erasures that the stages leave.
pub const MAX_UNKNOWNS: usize = 1 << 13;

/// See [`MAX_UNKNOWNS`].
pub const MAX_ELIMINATION_WORK: f64 = 1e12;

/// The estimated operations that the soft decoder spends on one word at the effort 1.
pub const SOFT_WORK: usize = 1 << 27;

/// The same for each symbol, where that comes to more.
pub const SOFT_WORK_PER_SYMBOL: usize = 1 << 13;

/// The greatest effort of the soft decoder.
pub const MAX_EFFORT: f64 = 1e6;

/// The most numbers in a soft word.
pub const MAX_SOFT_NUMBERS: usize = 1 << 27;

/// The largest length for a design that measures: with soft input, or for best effort.
pub const MAX_MEASURED_LENGTH: usize = 1 << 16;

/// The least word error rate that such a design can be asked for.
pub const MIN_MEASURED_RATE: f64 = 1e-3;

/// The most samples that [`identify`](crate::identify) weighs. It leaves out any more.
pub const MAX_SAMPLES: usize = 64;

/// The most pairs of monomials in a Schur product, unless both codes are downsets.
pub const MAX_PRODUCT_PAIRS: u64 = 1 << 28;

/// The steps in each half of the search for the variables that give a toric code its best parent. It then takes the best so far.
pub const VARIABLES_WORK: usize = 1 << 22;

/// The greatest k·n² of a code that is decoded by information sets.
pub const MAX_INFORMATION_SET_WORK: f64 = 1e9;

/// The most bits in a weight distribution, counted as n times those of q^k.
pub const MAX_DISTRIBUTION_BITS: u64 = 1 << 30;
