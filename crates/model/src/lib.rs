//! Exact programs, graphs and verdicts: the data that every other crate of iqp shares.
//!
//! This crate is internal. The public interface is the `iqp` crate.

pub mod graph;
mod program;
mod verdict;

pub use program::{Interval, Model, Quadratic, Row, Sense, Variable, Violation};
pub use verdict::{Solution, Verdict};

/// An integer of any size.
pub type Integer = dashu_int::IBig;

/// A fraction of any size, in lowest terms.
pub type Rational = dashu_ratio::RBig;
