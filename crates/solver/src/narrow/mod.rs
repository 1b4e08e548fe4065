//! Nodes that are small boxes, searched by branching on coordinates with bounds computed in doubles.
//!
//! The objective's structure picks the bound: a linear program if it is linear or nearly so, the least real
//! point if it is strictly convex, and else products of slacks. Each bound carries a proved rounding error.

mod active_set;
mod affine;
mod branch;
mod convex;
mod cuts;
mod eliminate;
mod enumerate;
mod frame;
mod harvest;
mod linear;
mod local_search;
mod propagate;
mod semidefinite;
mod simplex;
mod strengthen;

use std::sync::Arc;

use iqp_lattice::{Int, Watch};

use self::active_set::ActiveSet;
use self::affine::Affine;
use self::branch::Branch;
use self::frame::Frame;
use self::linear::Linear;
use self::propagate::{Closed, Domain};
use crate::form::Range;
use crate::log::outside_box;
use crate::products::{MAX_DIMENSION, Product};
use crate::program::Program;
use crate::search::{self, Exit, Flow, Visit};

/// Below this, branching is done before cuts would have paid.
const MIN_CUT_DIMENSION: usize = 20;

impl From<Closed> for Exit {
    fn from(_: Closed) -> Exit {
        Exit::Settled
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Bounding {
    Linear,
    /// With this multiple of the coordinates' secants.
    Convex(f64),
    Semidefinite,
}

#[derive(Clone)]
pub struct Node {
    frame: Arc<Frame>,
    domain: Domain,
    bounding: Bounding,
    /// Whether the node is its whole frame, but for what has been ruled out.
    is_top: bool,
    /// The products that mattered to the parent's semidefinite bound.
    products: Option<Arc<Vec<Product>>>,

    /// The parent's branching: its coordinate, whether up, how far its point moves, and its value.
    origin: Option<(usize, bool, f64, f64)>,
}

/// A thread's warm starts, for the frame that it last worked in.
#[derive(Default)]
pub struct Workspace {
    frame: Option<Arc<Frame>>,
    linear: Option<Linear>,
    convex: Option<ActiveSet>,
}

/// The distance to the nearest integer.
fn fraction(x: f64) -> f64 {
    (x - x.round()).abs()
}

/// Whether every coordinate has a range of at most this width, which must be below 2²².
pub fn fits(program: &Program, width: i64) -> bool {
    program.coordinates().iter().all(|form| form.range.width().is_some_and(|own| own <= width.into()))
}

/// Makes a program that [`fits`] the root of a narrow search, as the only child of the node being visited.
pub fn adopt(program: Program, is_reduced: bool, visit: &mut Visit) -> Exit {
    match Node::root(program, is_reduced, visit) {
        Ok(root) => visit.child(search::Node::Narrow(root), true),
        Err(exit) => return exit,
    }
    Exit::Settled
}

impl Node {
    fn root(mut program: Program, is_reduced: bool, visit: &mut Visit) -> Flow<Node> {
        let watch = visit.watch();
        loop {
            visit.check_ranges(&program)?;
            if !program.remove_fixed(&mut visit.log, &watch)? {
                break;
            }
        }
        let offset = |range: &Range| {
            if range.contains(&Int::ZERO) { Int::ZERO } else { range.lower.clone().unwrap_or_default() }
        };
        let origin: Vec<Int> = program.coordinates().iter().map(|form| offset(&form.range)).collect();
        program.shift(&origin, &mut visit.log, &watch)?;
        program.anchor(&mut visit.log);
        let frame = Arc::new(Frame::new(program, is_reduced));
        let domain = Domain { ends: frame.walls.clone(), changed: (0..frame.dimension()).collect() };
        let mut root =
            Node { frame, domain, bounding: Bounding::Linear, is_top: true, products: None, origin: None };
        let function = Affine::corner(&root.frame, &root.domain);
        let least = root.prove(&function, visit)?;
        root.bounding = root.choose_bounding(root.level(visit) - least, &watch)?;
        Ok(root)
    }

    fn choose_bounding(&self, gap: f64, watch: Watch) -> Flow<Bounding> {
        let (program, k) = (&self.frame.program, self.frame.dimension());
        if program.objective.is_linear()
            || (gap.is_finite() && self.spreads().iter().sum::<f64>() < 0.01 * gap)
        {
            return Ok(Bounding::Linear);
        }
        // On binaries, products of slacks strengthen even a convex objective by much.
        let is_binary =
            2 * (0..k).filter(|&i| self.domain.width(i) == 1).count() > k && !self.frame.is_reduced;
        Ok(
            if (!is_binary || k > MAX_DIMENSION)
                && let Some(shift) = convex::shift(&self.frame, watch)?
            {
                Bounding::Convex(shift)
            } else if k <= MAX_DIMENSION {
                Bounding::Semidefinite
            } else {
                Bounding::Linear
            },
        )
    }

    pub fn bytes(&self) -> usize {
        300 + size_of_val(&self.domain.ends[..])
            + self.products.as_ref().map_or(0, |all| size_of_val(&all[..]) / 2)
    }

    /// The frame's program on the node's box.
    pub fn program(&self) -> Program {
        let mut program = self.frame.program.clone();
        for (form, [lower, upper]) in program.forms.iter_mut().zip(&self.domain.ends) {
            form.range = Range::between((*lower).into(), (*upper).into());
        }
        program
    }

    pub fn visit(&mut self, workspace: &mut Workspace, visit: &mut Visit) -> Flow {
        loop {
            let frame = &self.frame.clone();
            if !workspace.frame.as_ref().is_some_and(|last| Arc::ptr_eq(last, frame)) {
                *workspace = Workspace { frame: Some(frame.clone()), ..Workspace::default() };
            }
            visit.work += 300 + self.domain.propagate(frame, &mut visit.log)?;
            visit.work += self.domain.slide_coordinates(frame, &mut visit.log)?;
            visit.work += self.domain.propagate(frame, &mut visit.log)?;
            let needs_anchor = self.eliminate(visit)?;
            if self.domain.free().next().is_none() {
                let point: Vec<i64> = self.domain.ends.iter().map(|ends| ends[0].into()).collect();
                let side = self.offer(&point, visit)?;
                return Err(visit.close(|| side.map_or("corner 1".into(), outside_box)));
            }
            if needs_anchor || self.needs_new_frame() {
                return Err(adopt(self.program(), frame.is_reduced, visit));
            }
            if let (Bounding::Convex(shift), None) = (self.bounding, &workspace.convex) {
                workspace.convex = ActiveSet::new(frame, shift, &visit.watch())?;
            }
            let branch = match (self.bounding, &mut workspace.convex) {
                (Bounding::Semidefinite, _) => semidefinite::bound(self, visit)?,
                (Bounding::Convex(_), Some(solver)) => convex::bound(self, solver, visit)?,
                _ => workspace.linear.get_or_insert_with(|| Linear::new(frame)).bound(self, visit)?,
            };
            if let Some(branch) = branch.filter(|branch| self.domain.width(branch.coordinate) > 0) {
                if !std::mem::take(&mut self.is_top)
                    || frame.product_count > 0
                    || frame.dimension() < MIN_CUT_DIMENSION
                {
                    return Err(self.split(&branch, visit));
                }
                strengthen::strengthen(self, visit)?;
            }
            visit.watch()()?;
        }
    }

    /// Fixes the sparse components at their best points, if they are a fair part of a node that is dear to bound.
    /// Says whether it did. Certificates have no rule for this.
    fn eliminate(&mut self, visit: &mut Visit) -> Flow<bool> {
        let (frame, free) = (&*self.frame, self.domain.free().count());
        let is_dear = self.bounding == Bounding::Semidefinite || self.awaits_products();
        if visit.log.is_on() || free == 0 || !(self.is_top || is_dear) {
            return Ok(false);
        }
        // That is about the cost of a few semidefinite bounds.
        let mut plan = eliminate::Plan::new(frame, &self.domain, 4.0 * (free as f64).powi(3));
        let is_worthwhile = 8 * plan.len() >= free;
        if is_worthwhile {
            plan.solve(&mut self.domain)?;
        }
        visit.work += plan.work;
        Ok(is_worthwhile)
    }

    /// Whether so many coordinates are fixed that a frame without them is worth its cost.
    fn needs_new_frame(&self) -> bool {
        let (k, free) = (self.frame.dimension(), self.domain.free().count());
        (self.is_top && k > 20 && 4 * free < 3 * k) || (self.awaits_products() && 2 * free <= MAX_DIMENSION)
    }

    /// Whether only the size of the frame keeps the node from a semidefinite bound.
    fn awaits_products(&self) -> bool {
        self.frame.product_count > 0
            && self.bounding == Bounding::Linear
            && self.frame.dimension() > MAX_DIMENSION
    }
}
