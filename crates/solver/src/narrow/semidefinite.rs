//! Bounds a node with any objective by products of slacks, and tries to finish it by enumeration.

use std::sync::Arc;

use super::enumerate::{NODE_WORK, enumerate};
use super::{Branch, Node};
use crate::form::Side;
use crate::products::{Accuracy, Product, Relaxation};
use crate::search::{Flow, Visit};

pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Returns the branching, or `None` if the box has changed and should be bounded again.
pub fn bound(node: &mut Node, visit: &mut Visit) -> Flow<Option<Branch>> {
    let mut program = node.program();
    let rows = || program.sides().filter(|side| side.form >= program.dimension()).map(Product::Slack);
    let is_root = node.products.is_none();
    let mut products =
        node.products.as_deref().map_or_else(|| rows().take(program.dimension()).collect(), Vec::clone);
    let mut last_gap = f64::INFINITY;
    let (relaxation, point) = loop {
        let Some(mut relaxation) = Relaxation::solve(&program, &products, Accuracy::Rough, visit)? else {
            return Ok(Some(node.any_branch(&[])));
        };
        let view = &relaxation.view;
        let place = |i: usize| {
            let lower = node.domain.end(i, false);
            let steps = |at| (relaxation.point()[at] - view.position(at, &lower.into())) / view.spacing(at);
            lower as f64 + view.place(i).map_or(0.0, steps)
        };
        let point: Vec<f64> = (0..program.dimension()).map(place).collect();
        node.search_near(&point, relaxation.work / if is_root { 2 } else { 16 }, visit)?;
        let budget = tune("ENUM", 4.0) * relaxation.work as f64 / NODE_WORK;
        enumerate(node, view, &relaxation.remainder, &relaxation.terms, relaxation.penalties, budget, visit)?;

        let gap =
            visit.threshold(&program).map_or(f64::INFINITY, |t| view.level(&t)) - relaxation.ellipsoid.least;
        if std::env::var("D").is_ok() {
            eprintln!(
                "narrow d {} m {} it {} gap {gap:.3e} loose {:.3e} work {} / {}",
                view.dimension(),
                relaxation.terms.len(),
                relaxation.points.len(),
                relaxation.looseness().iter().sum::<f64>(),
                relaxation.work,
                visit.work
            );
        }
        let d = view.dimension();
        products = relaxation.active_products();
        let room = ((tune("MAXP", 4.0) * d as f64) as usize).saturating_sub(products.len());
        let violated =
            relaxation.violated(&program, room.clamp(d / 4 + 1, (tune("ADD", 1.0) * d as f64) as usize + 5));
        let is_stalled = violated.is_empty() || gap.is_nan() || gap >= tune("STALL", 0.85) * last_gap;
        products.extend(violated);
        if is_stalled || !is_root {
            break (relaxation, point);
        }
        last_gap = gap;
    };
    node.products = Some(Arc::new(products));

    if let Some(threshold) = visit.threshold(&program) {
        let (level, k) = (relaxation.view.level(&threshold), program.dimension());
        relaxation.enclosure().tighten(&mut program, level, 0..k, &mut visit.log, |_, _, _| true);
        visit.check_ranges(&program)?;
        for side in (0..k).flat_map(Side::both) {
            let end = program.end(side).and_then(|end| end.word());
            if let Some(end) = end.filter(|&end| end != node.domain.end(side.form, side.upper)) {
                node.domain.set(side, end);
            }
        }
    }
    let (view, x, looseness) = (&relaxation.view, relaxation.point(), relaxation.looseness());
    let rule = tune("RULE", 0.0);
    let score = |&at: &usize| {
        let variance = relaxation.moments[at][at] - x[at] * x[at];
        let spread = if rule == 0.0 {
            looseness[at]
        } else if rule == 1.0 {
            variance
        } else if rule == 2.0 {
            (0..x.len())
                .map(|j| (view.objective[at][j] * (relaxation.moments[at][j] - x[at] * x[j])).abs())
                .sum()
        } else {
            (0..x.len()).map(|j| (relaxation.moments[at][j] - x[at] * x[j]).powi(2)).sum()
        };
        spread.max(0.0) + 1e-6 * super::fraction(point[view.free[at]])
    };
    let free = (0..view.free.len()).filter(|&at| node.domain.width(view.free[at]) > 0);
    Ok(free.max_by(|a, b| score(a).total_cmp(&score(b))).map(|at| {
        let i = view.free[at];
        let [lower, upper] = node.domain.ends[i].map(f64::from);
        // Each part keeps at most three quarters of the range.
        let quarter = ((upper - lower) / 4.0).floor();
        let branch = Branch::at(i, point[i].clamp(lower + quarter, upper - quarter));
        Branch { prefer_up: 2.0 * point[i] > lower + upper, ..branch }
    }))
}
