//! Text to models and back. This crate is internal; the public interface is the `iqp` crate.

mod error;
pub mod limits;
mod output;
mod source;
mod warning;

pub use error::{Error, ErrorKind, Result, quoted};
pub use output::OutputFile;
pub use source::Source;
pub use warning::Warnings;
