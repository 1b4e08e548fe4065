//! Bounds a node with any objective by products of slacks, and tries two quick ways to finish it.

use std::sync::Arc;

use super::enumerate::{NODE_WORK, enumerate};
use super::{Bounding, Branch, Node};
use crate::form::Side;
use crate::products::{Accuracy, Product, Relaxation};
use crate::search::{Flow, Visit};

/// An enumeration may be expected to take as long as this many relaxations.
const ENUMERATION_SHARE: f64 = 2.0;

/// A search with linear bounds may take as long as this many.
const LINEAR_SHARE: u64 = 4;

/// The cost of a relaxation grows with the cube of the number of products.
const MAX_PRODUCTS: usize = 1500;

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
        let budget = ENUMERATION_SHARE * relaxation.work as f64 / NODE_WORK;
        enumerate(node, view, &relaxation.remainder, &relaxation.terms, relaxation.penalties, budget, visit)?;
        // A linear bound is a thousand times cheaper, and where rows or sliding fix much, that is enough.
        let cheap = Node { bounding: Bounding::Linear, is_top: false, origin: None, ..node.clone() };
        visit.attempt(cheap, LINEAR_SHARE * relaxation.work)?;

        let gap =
            visit.threshold(&program).map_or(f64::INFINITY, |t| view.level(&t)) - relaxation.ellipsoid.least;
        let d = view.dimension();
        products = relaxation.active_products();
        let count = if is_root { (d / 2).max(products.len()) } else { d / 3 } + 5;
        let violated = relaxation.violated(&program, count.min(MAX_PRODUCTS.saturating_sub(products.len())));
        let is_stalled = violated.is_empty() || gap.is_nan() || gap >= 0.85 * last_gap;
        products.extend(violated);
        if is_stalled || !is_root {
            break (relaxation, point);
        }
        last_gap = gap;
    };
    node.products = Some(Arc::new(products));

    if let Some(threshold) = visit.threshold(&program) {
        let (level, k) = (relaxation.view.level(&threshold), program.dimension());
        relaxation.enclosure().tighten(&mut program, level, 0..k, visit, |_, _, _| true)?;
        for side in (0..k).flat_map(Side::both) {
            let end = program.end(side).and_then(|end| end.word());
            if let Some(end) = end.filter(|&end| end != node.domain.end(side.form, side.upper)) {
                node.domain.set(side, end);
            }
        }
    }
    let (view, looseness) = (&relaxation.view, relaxation.looseness());
    let score = |&at: &usize| looseness[at].max(0.0) + 1e-6 * super::fraction(point[view.free[at]]);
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
