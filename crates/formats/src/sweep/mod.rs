//! Tables of right-hand sides: what their columns mean, and how they are read.

mod columns;

pub use columns::Columns;
