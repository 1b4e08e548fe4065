//! The MPS format, free and fixed, with the quadratic sections of CPLEX, Gurobi, MOSEK and SCIP.

mod cells;
mod fields;
mod intervals;
mod quadratic;
mod read;
mod write;

pub(crate) use read::{opens_file, read};
pub(crate) use write::write;
