//! Whether an objective is convex, decided exactly.

use iqp_lattice::{Halt, Matrix, Watch, is_semidefinite, negated};
use iqp_model::{Model, Quadratic};

use crate::float::Mat;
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

/// Whether `h ⪰ 0`. Doubles settle most cases far sooner than exact elimination.
pub fn is_convex(h: Matrix, watch: Watch) -> Result<bool, Halt> {
    let half_bits: Vec<i64> = (0..h.len()).map(|i| h[i][i].bits() / 2).collect();
    let scaled = Mat::from_fn(h.len(), h.len(), |i, j| h[i][j].to_f64(-half_bits[i] - half_bits[j]));
    Ok(scaled.is_definite() || is_semidefinite(h, watch)?)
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
        concave = concave && is_convex(h.iter().map(|row| negated(row)).collect(), &|| Ok(())) == Ok(true);
        convex = convex && is_convex(h, &|| Ok(())) == Ok(true);
    }
    Ok(match (convex, concave) {
        (true, true) => Curvature::Linear,
        (true, false) => Curvature::Convex,
        (false, true) => Curvature::Concave,
        (false, false) => Curvature::Indefinite,
    })
}
