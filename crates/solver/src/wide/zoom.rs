//! Bounds a boxed node that is not convex by products of slacks, and cuts its ranges to what the bound allows.

use iqp_lattice::{Basis, Int, negated, primitive};

use super::flat::safe_point;
use super::presolve::is_progress;
use crate::float::{Mat, eigenpairs};
use crate::form::{Side, dense};
use crate::products::{Accuracy, MAX_DIMENSION, Product, Relaxation};
use crate::program::Program;
use crate::search::{Flow, Visit};

const MAX_ROUNDS: usize = 8;

/// Up to this many products are taken at once, and not found by separation.
const ALL_PAIRS: usize = 40;

/// A gap below this, in the units of the view, is all that doubles can tell.
const RESOLUTION: f64 = 1e-5;

pub enum Zoom {
    /// The box is now a small part of what it was.
    Shrunk,
    /// The relaxation is tight over the reals, and its gap is due to integrality.
    Tight,
    /// The relaxation is loosest along the form `a`, which would best be split near the value `v`.
    Loose { a: Vec<Int>, v: Int },
    /// Doubles can tell no more: many points far apart are nearly optimal, or none is known.
    Stuck,
}

/// The sides of the rows and the lower bounds, and their products if they are few.
fn first_products(program: &Program) -> Vec<Product> {
    let is_wall = |side: &Side| side.form >= program.dimension() || !side.upper;
    let sides: Vec<Side> =
        program.sides().filter(|side| is_wall(side) && !program.is_redundant(*side)).collect();
    let mut products: Vec<Product> =
        sides.iter().take(4 * program.dimension()).map(|&side| Product::Slack(side)).collect();
    if sides.len() * (sides.len() + 1) / 2 <= ALL_PAIRS {
        let pairs = (0..sides.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        products.extend(pairs.map(|(i, j)| Product::Pair(sides[i], sides[j])));
    }
    products
}

/// Adds violated products while that pays. Returns the last relaxation and its gap.
fn separate(
    program: &Program,
    products: &mut Vec<Product>,
    visit: &mut Visit,
) -> Flow<Option<(Relaxation, f64)>> {
    let mut last: Option<(Relaxation, f64)> = None;
    for _ in 0..MAX_ROUNDS {
        let Some(mut relaxation) = Relaxation::solve(program, products, Accuracy::Fine, visit)? else {
            break;
        };
        let mut deeper = relaxation.points.iter().rev().take(3).map(|point| relaxation.view.nearest(point));
        if deeper.try_fold(true, |all_failed, z| Flow::Ok(all_failed && !visit.offer(program, &z)?))? {
            let units = Basis::standard(program.dimension());
            let (pull, hint) =
                (negated(&relaxation.view.nearest(relaxation.point())), relaxation.active_sides(program));
            if let Some(z) = safe_point(program, &units, &units.vectors, &pull, &hint, &visit.watch())? {
                visit.offer(program, &z)?;
            }
        }
        let least = relaxation.ellipsoid.least;
        let gap = visit
            .threshold(program)
            .map_or(f64::INFINITY, |threshold| relaxation.view.level(&threshold) - least);
        let gain = last.as_ref().map_or(f64::INFINITY, |(last, _)| least - last.ellipsoid.least);
        let violated = relaxation.violated(program, 3 * program.dimension() + 10);
        let is_done = violated.is_empty() || gap < RESOLUTION || gain < (0.3 * gap).min(1e-2);
        *products = relaxation.active_products();
        products.extend(violated);
        last = Some((relaxation, gap));
        if is_done {
            break;
        }
    }
    Ok(last)
}

/// `products` are those to start from, and become those that mattered.
pub fn zoom(
    program: &mut Program,
    products: &mut Vec<Product>,
    rounding_cost: &Int,
    visit: &mut Visit,
) -> Flow<Zoom> {
    let k = program.dimension();
    if k > MAX_DIMENSION {
        return Ok(Zoom::Stuck);
    }
    if products.is_empty() {
        *products = first_products(program);
    }
    let Some((relaxation, gap)) = separate(program, products, visit)? else { return Ok(Zoom::Stuck) };
    let Some(threshold) = visit.threshold(program) else { return Ok(Zoom::Stuck) };

    let volume = |program: &Program| {
        program.coordinates().iter().filter_map(|form| Some(form.range.width()?.bits())).sum::<i64>()
    };
    let (before, level) = (volume(program), relaxation.view.level(&threshold));
    relaxation.enclosure().tighten(program, level, 0..k, visit, is_progress)?;
    let has_shrunk = volume(program) + k as i64 <= before;
    let is_lattice_scale =
        threshold - relaxation.view.bound(relaxation.ellipsoid.least) < rounding_cost * 1000;
    if has_shrunk || (is_lattice_scale && relaxation.looseness().iter().sum::<f64>() < 0.5 * gap) {
        // A row that can still be active gets its second side, so that a secant can use it.
        let is_useful = |program: &Program, side: Side, v: &Int| {
            is_progress(program, side, v) && !program.is_redundant(side.opposite())
        };
        relaxation.enclosure().tighten(program, level, k..program.forms.len(), visit, is_useful)?;
        return Ok(if has_shrunk { Zoom::Shrunk } else { Zoom::Tight });
    }
    if gap < RESOLUTION {
        return Ok(Zoom::Stuck);
    }
    let Some(a) = loosest_form(program, &relaxation) else { return Ok(Zoom::Stuck) };
    Ok(Zoom::Loose { v: iqp_lattice::dot(&a, &relaxation.view.nearest(relaxation.point())), a })
}

/// The relaxation gains `−λ·variance` along each eigenvector of the Hessian. If one accounts for most of the
/// gain, this is a short integer form near it; otherwise it is the coordinate that accounts for most.
fn loosest_form(program: &Program, relaxation: &Relaxation) -> Option<Vec<Int>> {
    let (view, x, k) = (&relaxation.view, relaxation.point(), program.dimension());
    let looseness = relaxation.looseness();
    let at = (0..looseness.len()).max_by(|&i, &j| looseness[i].total_cmp(&looseness[j]))?;
    let coordinate = dense(&program.forms[view.free[at]].a, k);
    if view.free.len() < k || k > 64 {
        return Some(coordinate);
    }
    let h = &program.objective.h;
    let bits = h.iter().flatten().map(Int::bits).max()?;
    let finest = (0..k).map(|i| view.spacing(i)).fold(f64::INFINITY, f64::min);
    let unit = |i: usize| if finest > 0.0 { finest / view.spacing(i) } else { 1.0 };
    let covariance = Mat::from_fn(k, k, |i, j| (relaxation.moments[i][j] - x[i] * x[j]) * unit(i) * unit(j));
    let gain = |(value, vector): (f64, Vec<f64>)| {
        (-value * crate::float::dot(&covariance.combination(&vector)[..k], &vector), vector)
    };
    let gains: Vec<(f64, Vec<f64>)> =
        eigenpairs(Mat::from_fn(k, k, |i, j| h[i][j].to_f64(-bits))).into_iter().map(gain).collect();
    let total: f64 = gains.iter().map(|gain| gain.0.max(0.0)).sum();
    let Some((_, vector)) = gains.iter().find(|gain| gain.0 > 0.6 * total) else {
        return Some(coordinate);
    };
    let largest = vector.iter().fold(0.0, |most: f64, v| most.max(v.abs()));
    Some(primitive(vector.iter().map(|v| Int::floor((16.0 * v / largest).round(), 0)).collect()))
}
