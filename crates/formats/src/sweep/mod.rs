//! Tables of right-hand sides: what their columns mean, and how they are read.

mod columns;
mod table;

pub use columns::Columns;
pub use table::Table;
