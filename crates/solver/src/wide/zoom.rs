//! Bounds a boxed node that is not convex by products of slacks, and cuts its ranges to what the bound allows.

use iqp_lattice::Int;

use super::presolve::is_progress;
use crate::form::Side;
use crate::products::{Accuracy, MAX_DIMENSION, Product, Relaxation};
use crate::program::Program;
use crate::search::{Flow, Visit};

const MAX_ROUNDS: usize = 8;

/// Up to this many products are taken at once, and not found by separation.
const ALL_PAIRS: usize = 100;

pub enum Zoom {
    /// Some range is now a small part of what it was.
    Shrunk,
    /// The relaxation is loosest in this coordinate; it would best be split after this value.
    Loose(usize, Int),
    /// Doubles could not bound the node.
    Failed,
}

/// The products to start from: those of the rows, which are often enough, or else the rows themselves.
fn first_products(program: &Program) -> Vec<Product> {
    let is_wall = |side: &Side| side.form >= program.dimension() || !side.upper;
    let sides: Vec<Side> =
        program.sides().filter(|side| is_wall(side) && !program.is_redundant(*side)).collect();
    let mut products: Vec<Product> =
        sides.iter().take(4 * program.dimension()).map(|&side| Product::Slack(side)).collect();
    if sides.len() * (sides.len() + 1) / 2 <= ALL_PAIRS {
        products.extend(
            (0..sides.len())
                .flat_map(|j| (0..j).map(move |i| (i, j)))
                .map(|(i, j)| Product::Pair(sides[i], sides[j])),
        );
    }
    products
}

/// `products` are those to start from, and become those that mattered.
pub fn zoom(program: &mut Program, products: &mut Vec<Product>, visit: &mut Visit) -> Flow<Zoom> {
    let k = program.dimension();
    if k > MAX_DIMENSION {
        return Ok(Zoom::Failed);
    }
    if products.is_empty() {
        *products = first_products(program);
    }
    let mut last: Option<Relaxation> = None;
    for _ in 0..MAX_ROUNDS {
        let Some(mut relaxation) = Relaxation::solve(program, products, Accuracy::Fine, visit)? else {
            break;
        };
        for point in relaxation.points.iter().rev() {
            if visit.offer(program, &relaxation.view.nearest(point))? {
                break;
            }
        }
        let least = relaxation.ellipsoid.least;
        let level =
            visit.threshold(program).map_or(f64::INFINITY, |threshold| relaxation.view.level(&threshold));
        let gain = last.as_ref().map_or(f64::INFINITY, |last| least - last.ellipsoid.least);
        let violated = relaxation.violated(program, 3 * k + 10);
        let is_done = violated.is_empty() || level - least < 1e-5 || gain < (0.2 * (level - least)).min(1e-2);
        *products = relaxation.active_products();
        products.extend(violated);
        last = Some(relaxation);
        if is_done {
            break;
        }
    }
    let Some(relaxation) = last else { return Ok(Zoom::Failed) };

    if let Some(threshold) = visit.threshold(program) {
        let volume = |program: &Program| {
            program.coordinates().iter().filter_map(|form| Some(form.range.width()?.bits())).sum::<i64>()
        };
        let (before, level) = (volume(program), relaxation.view.level(&threshold));
        relaxation.enclosure().tighten(
            program,
            level,
            0..program.forms.len(),
            &mut visit.log,
            |program, side, v| {
                // A row gets its second side only if that makes it narrow beside the box.
                let range = &program.forms[side.form].range;
                let a = &program.forms[side.form].a;
                let reach = program.activity(a, side.upper).zip(range.end(!side.upper));
                let is_narrow = reach.is_some_and(|(reach, end)| {
                    (v - end).abs() * 2 < (reach - end).abs() + 2 || (v - end).bits() + 4 < end.bits()
                });
                is_progress(program, side, v) && (range.ends().is_some() || is_narrow)
            },
        );
        visit.check_ranges(program)?;
        if volume(program) + k as i64 <= before {
            return Ok(Zoom::Shrunk);
        }
    }
    let looseness = relaxation.looseness();
    let Some(at) = (0..looseness.len()).max_by(|&i, &j| looseness[i].total_cmp(&looseness[j])) else {
        return Ok(Zoom::Failed);
    };
    let i = relaxation.view.free[at];
    Ok(Zoom::Loose(i, relaxation.view.round(i, relaxation.point(), 0)))
}
