//! Lower bounds for any quadratic on a box, from products of slacks.
//!
//! A product of two slacks is not negative on the node, so `f − Σ μ·product` is below `f` there for any
//! `μ ≥ 0`. If that function is convex, its least value is a bound. The best `μ` solve a semidefinite
//! program: with the products of each coordinate's own two bounds it is the optimised diagonal shift, and
//! other pairs add the inequalities of Sherali and Adams. Doubles find `μ`; `ellipsoid` proves the bound.

mod ellipsoid;
mod equalities;
mod interior_point;
mod relaxation;
mod separation;
mod view;

pub use ellipsoid::{Enclosure, Remainder};
pub use relaxation::{Accuracy, Bounded, MAX_DIMENSION, Relaxation};
pub use view::{Product, Term, View};
