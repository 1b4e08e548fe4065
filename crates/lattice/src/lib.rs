//! Exact linear algebra over the integers: kernels, definiteness and lattice reduction.
//!
//! This crate is internal. The public interface is the `iqp` crate.

mod basis;
mod definite;
mod int;
mod lll;
mod system;
mod vector;

pub use basis::Basis;
pub use definite::{is_semidefinite, non_positive_direction};
pub use int::{Int, ldexp};
pub use system::solve;
pub use vector::{Matrix, add_multiple, apply, congruence, content, dot, negated, primitive};

/// A long computation was told to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt;

/// Asked often during a long computation whether it may go on.
pub type Watch<'a> = &'a dyn Fn() -> Result<(), Halt>;
