//! Whether an objective is convex, decided exactly.

use iqp_lattice::{is_semidefinite, negated};
use iqp_model::{Model, Quadratic};

use crate::float::{EPSILON, Mat};
use crate::{Error, blocks, driver, scaling};

/// The shape of an objective as written, whatever the sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curvature {
    /// It has no products.
    Linear,
    /// Its Hessian is positive semidefinite and not 0.
    Convex,
    /// Its Hessian is negative semidefinite and not 0.
    Concave,
    /// It curves both ways.
    Indefinite,
}

/// Whether `h ⪰ 0`. A Cholesky factor in doubles, of `h` less a margin for its errors (see
/// `products::ellipsoid`), settles most cases far sooner than exact elimination.
fn is_convex(h: Vec<Vec<iqp_lattice::Int>>) -> bool {
    let n = h.len();
    let margin = 1.0 - (2 * (n + 4) * n) as f64 * EPSILON;
    let half_bits: Vec<i64> = (0..n).map(|i| h[i][i].bits() / 2).collect();
    let entry =
        |i: usize, j: usize| h[i][j].to_f64(-half_bits[i] - half_bits[j]) * if i == j { margin } else { 1.0 };
    Mat::from_fn(n, n, entry).factor() || is_semidefinite(h, &|| Ok(())) == Ok(true)
}

/// The curvature of the model's objective.
pub fn curvature(model: &Model) -> Result<Curvature, Error> {
    let objective = Quadratic { products: model.objective.products.clone(), ..Quadratic::default() };
    let products = Model { objective, variables: model.variables.clone(), ..Model::default() };
    let blocks = blocks::split(&products);
    let parts = blocks.iter().map(|block| &block.model).chain(blocks.is_empty().then_some(&products));
    let (mut convex, mut concave) = (true, true);
    for part in parts.filter(|part| !part.objective.products.is_empty()) {
        driver::check_size(part)?;
        let h = scaling::objective(part).0.h;
        concave = concave && is_convex(h.iter().map(|row| negated(row)).collect());
        convex = convex && is_convex(h);
    }
    Ok(match (convex, concave) {
        (true, true) => Curvature::Linear,
        (true, false) => Curvature::Convex,
        (false, true) => Curvature::Concave,
        (false, false) => Curvature::Indefinite,
    })
}
