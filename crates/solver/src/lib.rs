//! The solver. This crate is internal; the public interface is the `iqp` crate.

mod options;

use iqp_model::Model;
pub use options::{Error, Method, Observer, Options, Outcome, Progress, Subtree};

/// Solves `model`.
pub fn solve(_model: &Model, _options: &Options) -> Result<Outcome, Error> {
    Err(Error::Unsupported("no method is built yet".into()))
}
