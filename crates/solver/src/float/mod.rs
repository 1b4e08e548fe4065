//! Dense linear algebra in doubles, for small matrices that are factored very often.

mod eigen;
mod kernels;
mod matrix;

pub use eigen::eigenpairs;
pub use kernels::{add_scaled, dot};
pub use matrix::Mat;

/// Twice the unit roundoff. It also covers the error of `Int::to_f64`.
pub const EPSILON: f64 = f64::EPSILON;

/// Covers every error from underflow, in sums whose terms have been scaled to a moderate size.
pub const TINY: f64 = 1e-250;
