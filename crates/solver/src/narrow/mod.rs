//! Nodes that are small boxes, searched by branching on coordinates with bounds computed in doubles.
//!
//! The objective's structure picks the bound: a linear program if it is linear or nearly so, the least real
//! point if it is strictly convex, and else products of slacks. Each bound carries a proved rounding error.

mod active_set;
mod affine;
mod convex;
mod cuts;
mod enumerate;
mod frame;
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
use self::frame::Frame;
use self::linear::Linear;
use self::local_search::Walk;
use self::propagate::{Closed, Domain};
use crate::form::{Range, Side, value};
use crate::log::{Log, outside_box};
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

/// A split of one coordinate next to the place `x` of the relaxed point, whose value is `value`.
struct Branch {
    coordinate: usize,
    x: f64,
    prefer_up: bool,
    value: f64,
}

impl Branch {
    fn at(coordinate: usize, x: f64) -> Branch {
        Branch { coordinate, x, prefer_up: x - x.floor() > 0.5, value: f64::NAN }
    }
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
            if self.domain.free().next().is_none() {
                let point: Vec<i64> = self.domain.ends.iter().map(|ends| ends[0].into()).collect();
                let side = self.offer(&point, visit)?;
                return Err(visit.close(|| side.map_or("corner 1".into(), outside_box)));
            }
            if self.needs_new_frame() {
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

    /// Whether so many coordinates are fixed that a frame without them is worth its cost.
    fn needs_new_frame(&self) -> bool {
        let (k, free) = (self.frame.dimension(), self.domain.free().count());
        let admits_products =
            self.frame.product_count > 0 && self.bounding == Bounding::Linear && k > MAX_DIMENSION;
        (self.is_top && k > 20 && 4 * free < 3 * k) || (admits_products && 2 * free <= MAX_DIMENSION)
    }

    fn split(&self, branch: &Branch, visit: &mut Visit) -> Exit {
        let i = branch.coordinate;
        let [lower, upper] = [false, true].map(|upper| self.domain.end(i, upper));
        let below = if self.frame.is_two_valued(i) {
            lower
        } else {
            (branch.x.floor() as i64).clamp(lower, upper - 1)
        };
        visit.log.split(Side { form: i, upper: true }, &below);
        for (up, end) in [(false, below), (true, below + 1)] {
            let mut child = Node { is_top: false, ..self.clone() };
            child.domain.set(Side { form: i, upper: !up }, end);
            child.origin = Some((i, up, (end as f64 - branch.x).abs(), branch.value));
            visit.child(search::Node::Narrow(child), up == branch.prefer_up);
        }
        Exit::Settled
    }

    /// The threshold in the frame's doubles.
    fn level(&self, visit: &mut Visit) -> f64 {
        visit.threshold(&self.frame.program).map_or(f64::INFINITY, |threshold| self.frame.level(&threshold))
    }

    /// Offers a point of the frame's box. Returns a side that it violates, if there is one.
    fn offer(&self, point: &[i64], visit: &mut Visit) -> Flow<Option<Side>> {
        let program = &self.frame.program;
        let mut exact = None;
        let mut z =
            || exact.get_or_insert_with(|| point.iter().map(|&z| Int::from(z)).collect::<Vec<_>>()).clone();
        for row in &self.frame.rows {
            let activity = row.terms.iter().map(|&(i, a)| a * point[i]).sum();
            if row.violation(activity) > 0 {
                return Ok(Some(row.side(row.sides[1].is_some_and(|upper| activity > upper))));
            }
        }
        for row in self.frame.rows.iter().filter(|row| row.shift > 0) {
            let (form, activity) = (&program.forms[row.form], value(&program.forms[row.form].a, &z()));
            if !form.range.contains(&activity) {
                return Ok(Some(row.side(form.range.upper.as_ref().is_some_and(|upper| activity > *upper))));
            }
        }
        visit.work += 10 * (point.len() * point.len()) as u64;
        visit.offer(program, &z()).map(|_| None)
    }

    /// Rounds `point`, one coordinate at a time with the rows propagated, and searches from there for about
    /// `work`.
    fn search_near(&self, point: &[f64], work: u64, visit: &mut Visit) -> Flow {
        let (frame, mut domain) = (&*self.frame, self.domain.clone());
        let mut order: Vec<usize> = domain.free().collect();
        let urgency =
            |&i: &usize| fraction(point[i]) - f64::from(point[i].round() > domain.end(i, false) as f64);
        order.sort_by(|a, b| urgency(a).total_cmp(&urgency(b)));
        let mut is_consistent = true;
        for i in order {
            let v = (point[i].round() as i64).clamp(domain.end(i, false), domain.end(i, true));
            if domain.width(i) > 0 {
                Side::both(i).into_iter().for_each(|side| domain.set(side, v));
                is_consistent = is_consistent && domain.propagate(frame, &mut Log::new(false)).is_ok();
            }
        }
        let mut walk = Walk::new(frame, domain.ends.iter().map(|ends| ends[0].into()).collect());
        walk.iterate(work.min(100_000_000), &mut fastrand::Rng::with_seed(visit.work));
        visit.work += walk.work;
        if walk.value <= self.level(visit) + 1e-9 * walk.value.abs() {
            self.offer(&walk.point, visit)?;
        }
        Ok(())
    }

    /// Proves the least value of `function`, and returns it.
    fn prove(&self, function: &Affine, visit: &mut Visit) -> Flow<f64> {
        let least = function.least(&self.domain);
        if least.is_finite() {
            visit.prove(&self.frame.program, self.frame.bound(least), || function.leaf(&self.frame))?;
        }
        Ok(least)
    }

    fn close_if_empty(&self, proof: &Affine, visit: &mut Visit) -> Flow {
        if proof.least(&self.domain) > 0.0 { Err(visit.close(|| proof.leaf(&self.frame))) } else { Ok(()) }
    }

    /// Proves the bound of `function`, tries its least `point` and shrinks the box. Says whether that cut the
    /// point off.
    fn use_bound(&mut self, function: &Affine, point: &[f64], visit: &mut Visit) -> Flow<bool> {
        let least = self.prove(function, visit)?;
        let version = visit.version();
        if point.iter().all(|x| fraction(*x) < 1e-5) {
            let inside = |(i, x): (usize, &f64)| {
                (x.round() as i64).clamp(self.domain.end(i, false), self.domain.end(i, true))
            };
            let walk = Walk::new(&self.frame, point.iter().enumerate().map(inside).collect());
            if walk.value <= self.level(visit) + 1e-9 * walk.value.abs() {
                self.offer(&walk.point, visit)?;
            }
        }
        if visit.is_time_for_heuristics() && point.iter().all(|x| x.is_finite()) {
            let start = visit.work;
            self.search_near(point, 20 * (point.len() as u64).pow(2), visit)?;
            visit.charge_heuristics(visit.work - start);
        }
        if visit.version() != version {
            self.prove(function, visit)?;
        }
        let level = self.level(visit);
        function.tighten(&self.frame, &mut self.domain, least, level, &mut visit.log)?;
        if self.domain.changed.is_empty() {
            return Ok(false);
        }
        visit.work += self.domain.propagate(&self.frame, &mut visit.log)?;
        let is_outside =
            |(x, ends): (&f64, &[i32; 2])| *x < f64::from(ends[0]) - 1e-6 || *x > f64::from(ends[1]) + 1e-6;
        Ok(point.iter().zip(&self.domain.ends).any(is_outside))
    }

    /// For each coordinate, a bound on how far its products are above [`Affine::corner`].
    fn spreads(&self) -> Vec<f64> {
        let width = |i: usize| self.domain.width(i) as f64;
        let others =
            |i: usize| self.frame.neighbours[i].iter().map(|&(j, h)| h.abs() * width(j)).sum::<f64>();
        let spread = |i: usize| 0.5 * width(i) * (others(i) + self.frame.h[i][i].abs() * (width(i) - 1.0));
        (0..self.frame.dimension()).map(|i| if width(i) > 0.0 { spread(i) } else { 0.0 }).collect()
    }

    /// Halves the coordinate with the most in products, if they matter beside the `gap`.
    fn branch_on_products(&self, point: &[f64], gap: f64) -> Option<Branch> {
        let spreads = Some(self).filter(|_| self.frame.product_count > 0)?.spreads();
        if gap.is_finite() && spreads.iter().sum::<f64>() < 0.1 * gap {
            return None;
        }
        // Raising a coordinate that the point has above its lower end brings its products into the bound.
        let score = |&i: &usize| {
            spreads[i] * (0.1 + (point[i] - self.domain.end(i, false) as f64) / self.domain.width(i) as f64)
        };
        let i =
            self.domain.free().filter(|&i| spreads[i] > 0.0).max_by(|a, b| score(a).total_cmp(&score(b)))?;
        let middle = (self.domain.end(i, false) + self.domain.end(i, true)) as f64 / 2.0;
        Some(Branch { prefer_up: point[i] > middle, ..Branch::at(i, middle) })
    }

    /// Splits the widest coordinate, when the relaxation gives no better advice.
    fn any_branch(&self, point: &[f64]) -> Branch {
        let i = (0..self.frame.dimension()).max_by_key(|&i| self.domain.width(i)).unwrap_or(0);
        let middle = (self.domain.end(i, false) + self.domain.end(i, true)) as f64 / 2.0;
        Branch { prefer_up: point.get(i).is_some_and(|x| *x > middle), ..Branch::at(i, middle) }
    }
}
