//! Bounds a node with a strictly convex objective by its least real point.

use super::active_set::ActiveSet;
use super::affine::Affine;
use super::enumerate::enumerate;
use super::{Branch, Node, fraction};
use crate::products::{Remainder, View};
use crate::search::{Flow, Visit};

/// Larger enumerations are split into nodes first, which threads can share.
const ENUMERATION_NODES: f64 = 2e5;

/// Returns the branching, or `None` if the box has changed and should be bounded again.
pub fn bound(node: &mut Node, solver: &mut ActiveSet, visit: &mut Visit) -> Flow<Option<Branch>> {
    let frame = &*node.frame.clone();
    let level = node.level(visit);
    if let Some(ray) = solver.solve(frame, &node.domain, level + 1e-5 * level.abs(), &visit.watch())? {
        let mut proof = Affine::zero(frame);
        proof.subtract_rows(frame, ray.into_iter());
        node.close_if_empty(&proof, visit)?;
    }
    visit.work += std::mem::take(&mut solver.work);
    let mut function = Affine::tangent(frame, &solver.point);
    function.subtract_rows(frame, solver.multipliers().into_iter());
    if node.use_bound(&function, &solver.point, visit)? {
        return Ok(None);
    }
    let point = &solver.point;
    if !function.uses_rows() {
        let program = node.program();
        let view = View::new(&program);
        enumerate(node, &view, &Remainder::new(&view, true, &[]), &[], 0, ENUMERATION_NODES, visit)?;
        if let Some(i) = node.domain.free().next_back().filter(|_| frame.is_reduced) {
            return Ok(Some(Branch::at(i, point[i])));
        }
    }
    let score = |&i: &usize| fraction(point[i]) * (1.0 - fraction(point[i])) / solver.flexibility(i);
    let fractional = node.domain.free().filter(|&i| fraction(point[i]) > 1e-6);
    Ok(Some(match fractional.max_by(|a, b| score(a).total_cmp(&score(b))) {
        Some(i) => Branch::at(i, point[i]),
        None => node.any_branch(point),
    }))
}
