//! The solver. `docs/method.md` explains it, and `docs/architecture.md` maps its modules.
//!
//! This crate is internal. The public interface is the `iqp` crate.

mod batch;
mod best;
mod blocks;
mod control;
mod curvature;
mod driver;
mod float;
mod form;
mod log;
mod narrow;
mod objective;
mod options;
mod paper;
mod products;
mod program;
mod scaling;
mod search;
mod subtree;
mod sweep;
mod wide;

use std::io::Write;

pub use batch::solve_lines;
pub use best::{Ranking, best};
pub use blocks::{Block, split};
pub use curvature::{Curvature, curvature};
use driver::Driver;
use iqp_model::Model;
pub use options::{Error, Method, Observer, Options, Outcome, Progress, Subtree};
pub use sweep::Sweep;

/// The most variables that may depend on one another through rows and products.
pub const MAX_VARIABLES: usize = 2000;

/// The most rows times variables in such a part.
pub const MAX_MATRIX_ENTRIES: usize = 10_000_000;

/// Solves `model`.
pub fn solve(model: &Model, options: &Options) -> Result<Outcome, Error> {
    Driver::new(options).run(model, None)
}

/// Solves `model` and writes a proof of the verdict to `certificate`. A limit without a bound claims nothing,
/// and nothing is written for it.
pub fn solve_with_certificate(
    model: &Model,
    options: &Options,
    certificate: &mut dyn Write,
) -> Result<Outcome, Error> {
    Driver::new(options).run(model, Some(certificate))
}

#[cfg(test)]
mod tests;
