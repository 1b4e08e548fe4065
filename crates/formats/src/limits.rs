//! What the readers take on. `docs/formats.md` states the same figures.

/// Bytes in a file, before and after decompression.
pub const MAX_BYTES: usize = 256 << 20;

/// Variables in a model.
pub const MAX_VARIABLES: usize = 1_000_000;

/// Rows in a model.
pub const MAX_ROWS: usize = 5_000_000;

/// Digits in one number as written.
pub const MAX_DIGITS: usize = 100_000;

/// The size of the exponent in one number.
pub const MAX_EXPONENT: usize = 10_000;

/// Arrays and objects open at once in a JSON file.
pub const MAX_NESTING: usize = 16;
