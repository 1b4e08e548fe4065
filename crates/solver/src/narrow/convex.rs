//! Bounds a node with a convex objective, or all but convex, by its least real point.

use iqp_lattice::{Halt, Watch, ldexp};

use super::active_set::ActiveSet;
use super::affine::Affine;
use super::enumerate::enumerate;
use super::frame::Frame;
use super::{Branch, Node, fraction};
use crate::products::{MAX_DIMENSION, Remainder, View};
use crate::search::{Flow, Visit};

/// Larger enumerations are split into nodes first, which threads can share.
const ENUMERATION_NODES: f64 = 2e5;

/// The least shift, a power of two, that surely makes the objective strictly convex and well enough conditioned;
/// `None` if it would be more than a trace of the curvature.
pub fn shift(frame: &Frame, watch: Watch) -> Result<Option<f64>, Halt> {
    let k = frame.dimension();
    let mean = (0..k).map(|i| frame.h[i][i]).sum::<f64>() / k as f64;
    let shifts = [22, 19, 16, 13].map(|bits| ldexp(1.0, mean.log2().max(-2000.0) as i64 - bits));
    for shift in [0.0].into_iter().chain(shifts).filter(|_| (0..k).all(|i| frame.h[i][i] >= 0.0)) {
        if frame.shifted_hessian(shift / 2.0).proves_definite(watch)? {
            return Ok(Some(shift));
        }
    }
    Ok(None)
}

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
    let mut function = Affine::tangent(frame, &node.domain, solver.shift, &solver.point);
    function.subtract_rows(frame, solver.multipliers().into_iter());
    if node.use_bound(&function, &solver.point, visit)? {
        return Ok(None);
    }
    let point = &solver.point;
    if !function.uses_rows() && solver.shift == 0.0 && node.domain.free().count() <= MAX_DIMENSION {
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
