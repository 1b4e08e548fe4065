//! The LP format of CPLEX, with the dialects of the programs that export it.

mod lexer;
mod read;
mod write;

pub(crate) use lexer::opens_file;
pub(crate) use read::read;
pub(crate) use write::write;
