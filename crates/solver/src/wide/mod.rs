//! Nodes with numbers of any size and ranges of any width, in exact arithmetic.
//!
//! A visit eliminates the equalities, bounds the node by an exact convex program, and then branches by what
//! keeps that bound from closing it. If it is curvature, the node is bounded by products of slacks, and
//! slides. If it is integrality, the node splits on a flat lattice direction. A node that has become a small
//! box goes to [`crate::narrow`].
//!
//! Each path may take a fixed number of such *free* steps. After them it takes only the paper's, of which
//! there are boundedly many, so the size of the tree does not depend on the right-hand side.

mod convexify;
mod flat;
mod handover;
mod lemke;
mod presolve;
mod slide;
mod zoom;

use std::sync::Arc;

use iqp_lattice::{Basis, Int, dot};

use self::convexify::{Relaxed, Underestimate};
use self::flat::Shape;
pub use self::lemke::{Answer, minimise};
pub use self::presolve::propagate;
use self::slide::Slide;
use self::zoom::Zoom;
use crate::curvature::is_convex;
use crate::form::{Form, Side};
use crate::narrow;
use crate::products::Product;
use crate::program::Program;
use crate::search::{self, Exit, Flow, Visit};

/// A box this narrow is searched in a reduced basis.
const MODERATE_WIDTH: i64 = 1 << 12;

/// Past this dimension an exact node costs as much as thousands in doubles.
const LOW_DIMENSION: usize = 16;

const PROPAGATION_ROUNDS: usize = 6;

/// The free steps of each path.
pub fn free_steps(dimension: usize) -> usize {
    100 + 50 * dimension
}

/// What a node inherits to save work. It refers to the forms and coordinates of the node's program.
#[derive(Clone, Default)]
struct Hints {
    active: Vec<Side>,
    basis: Option<Arc<Basis>>,
    products: Vec<Product>,
    /// Whether the coordinates are new, so that their ranges come from propagation at best.
    is_box_loose: bool,
}

#[derive(Clone)]
pub struct Node {
    pub program: Program,
    free_steps: usize,
    /// Splits on flat directions since the widths of the forms were last measured.
    stale_steps: usize,
    /// Splits for curvature on the path.
    spatial_steps: usize,
    /// Whether products of slacks have cut the ranges down to the surroundings of an optimum.
    is_zoomed: bool,
    /// Whether products of slacks have just shown that curvature is not what keeps the node open.
    is_tight: bool,
    /// Whether the path has tried to box a node of high dimension.
    is_fenced: bool,
    hints: Hints,
}

impl Node {
    pub fn new(program: Program, free_steps: usize) -> Node {
        Node {
            program,
            free_steps,
            stale_steps: 0,
            spatial_steps: 0,
            is_zoomed: false,
            is_tight: false,
            is_fenced: false,
            hints: Hints::default(),
        }
    }

    /// About the memory that the node does not share with others.
    pub fn bytes(&self) -> usize {
        let k = self.program.dimension();
        400 + self.program.forms.len() * (size_of::<Form>() + 50) + 3 * k * k * size_of::<Int>()
    }

    fn with_program(&self, program: Program) -> search::Node {
        search::Node::Wide(Box::new(Node { program, hints: self.hints.clone(), ..*self }))
    }

    pub fn visit(&mut self, visit: &mut Visit) -> Flow {
        loop {
            let k = self.program.dimension() as u64;
            visit.work += 20_000 + 50 * k * k * k;
            visit.watch()()?;
            self.simplify(visit)?;
            if self.free_steps == 0 {
                self.take_paper_step(visit)?;
            } else {
                self.free_steps -= 1;
                self.take_free_step(visit)?;
            }
        }
    }

    /// Leaves a program without equalities and with at least one coordinate, or ends the visit.
    fn simplify(&mut self, visit: &mut Visit) -> Flow {
        let k = self.program.dimension();
        visit.check_ranges(&self.program)?;
        // Deep in a search on flat directions, ranges for the coordinates would only add rows.
        let wants_box = self.free_steps > 0 && (self.hints.basis.is_none() || self.program.is_boxed());
        if wants_box {
            let watch = visit.watch();
            propagate(&mut self.program, PROPAGATION_ROUNDS, &mut visit.log, &watch)?;
            visit.check_ranges(&self.program)?;
            self.hand_over_if_small(visit)?;
        }
        let eliminated = presolve::eliminate_equalities(&mut self.program, visit);
        if self.program.dimension() < k {
            self.hints = Hints { is_box_loose: true, ..Hints::default() };
        }
        eliminated?;
        if self.program.dimension() == 0 {
            visit.offer(&self.program, &[])?;
            visit.prove(&self.program, self.program.objective.constant.clone(), || "corner 1".into())?;
        }
        Ok(())
    }

    /// Solves the convex program below the objective, if there is one, and proves its bound.
    fn relax(&mut self, visit: &mut Visit) -> Flow<Option<Relaxed>> {
        let function = Underestimate::new(&self.program, |_| true, &visit.watch())?;
        self.minimise(function, visit)
    }

    /// A secant costs nothing where its form is at an end. Close to an optimum the active sides are known, and
    /// with their secants alone the bound is exact.
    fn relax_on_active_sides(&mut self, visit: &mut Visit) -> Flow<Option<Relaxed>> {
        let is_active = |form: usize| {
            self.hints.active.iter().any(|side| side.form == form)
                || slide::is_thin(&self.program.forms[form])
        };
        match Underestimate::new(&self.program, is_active, &visit.watch())? {
            None => Ok(None),
            function => self.minimise(function, visit),
        }
    }

    /// Without a `function` this only tests whether the real polyhedron is empty.
    fn minimise(&mut self, function: Option<Underestimate>, visit: &mut Visit) -> Flow<Option<Relaxed>> {
        let watch = visit.watch();
        let zero = vec![Int::ZERO; self.program.dimension()];
        let (h, c) = function.as_ref().map_or((&[][..], &zero), |function| (&function.h, &function.c));
        let least = match lemke::minimise(&self.program, h, c, &self.hints.active, &watch)? {
            Answer::Minimum(least) => least,
            Answer::Empty(multipliers) => {
                return Err(visit.close(|| format!("corner 0{}", lemke::terms(&multipliers))));
            }
            Answer::Ray(y) => {
                // No secant changes along a ray, so the objective falls along it just as the underestimate does.
                self.program.follow_ray(&y, &mut visit.log);
                return self.relax(visit);
            }
        };
        self.hints.active = least.multipliers.iter().map(|term| term.0).collect();
        visit.offer(
            &self.program,
            &least.z.iter().map(|z| z.div_round(&least.denominator)).collect::<Vec<_>>(),
        )?;
        let Some(function) = function else { return Ok(None) };
        let relaxed = Relaxed::new(function, least);
        visit.prove(&self.program, relaxed.bound(), || relaxed.leaf())?;
        Ok(Some(relaxed))
    }

    fn take_free_step(&mut self, visit: &mut Visit) -> Flow {
        // In high dimensions an exact program costs more than any bound in doubles, so those go first.
        if self.program.dimension() > LOW_DIMENSION && !self.is_zoomed && !self.program.objective.is_linear()
        {
            self.hand_over_ellipsoid(visit)?;
            if self.program.is_boxed() && !is_convex(self.program.objective.h.clone(), &visit.watch())? {
                return self.branch_on_curvature(None, &Int::ZERO, visit);
            }
        }
        let Some(mut relaxed) = self.relax(visit)? else {
            return self.branch_on_curvature(None, &Int::ZERO, visit);
        };
        if self.is_zoomed
            && relaxed.errors(&self.program).iter().any(|error| !error.0.is_zero())
            && let Some(sharper) =
                self.relax_on_active_sides(visit)?.filter(|other| other.bound() > relaxed.bound())
        {
            relaxed = sharper;
        }
        let errors = relaxed.errors(&self.program);
        let error: Int = errors.iter().map(|error| error.0.clone()).sum();
        let rounding_cost = relaxed.rounding_cost(&self.program);
        let gap = visit.threshold(&self.program).map(|threshold| threshold - relaxed.bound());
        let is_tight = std::mem::take(&mut self.is_tight);
        if !is_tight && (error > &rounding_cost * 16 || gap.is_some_and(|gap| &error * 2 > gap)) {
            // Calling the box tight would hand it back to these secants, which is futile if they err this much.
            let tolerance = if error > &rounding_cost * 256 { Int::ZERO } else { rounding_cost };
            return self.branch_on_curvature(errors.iter().max().map(|error| error.1), &tolerance, visit);
        }
        self.branch_on_lattice(&relaxed, rounding_cost, visit)?;
        if !relaxed.is_integral() || self.program.forms.iter().any(|form| form.range.is_point()) {
            return Ok(());
        }
        // The least point is integral, so the secants alone keep the node open.
        match errors.iter().max() {
            Some((_, form)) => self.branch_on_curvature(Some(*form), &Int::ZERO, visit),
            None => Ok(()),
        }
    }

    /// Returns if the ranges shrank so much that the node should be bounded again, or the point is integral.
    fn branch_on_lattice(&mut self, relaxed: &Relaxed, rounding_cost: Int, visit: &mut Visit) -> Flow {
        let (k, watch) = (self.program.dimension(), visit.watch());
        if self.stale_steps > 2 * k && self.program.forms.len() <= 8 * k {
            self.stale_steps = 0;
            let sides = (0..self.program.forms.len()).flat_map(Side::both).collect();
            return presolve::measure(&mut self.program, sides, visit).map(drop);
        }
        let gap_now = |program: &Program, visit: &mut Visit| {
            visit.threshold(program).map(|threshold| threshold - relaxed.bound() + 1)
        };
        let start = self.hints.basis.as_deref().cloned().unwrap_or_else(|| Basis::standard(k));
        let mut gap = gap_now(&self.program, visit);
        let is_poor = gap.as_ref().is_none_or(|gap| *gap > &rounding_cost * 16);
        let mut shape = Shape::new(
            &self.program,
            relaxed,
            gap.as_ref().filter(|_| !is_poor).unwrap_or(&rounding_cost),
            start,
            &watch,
        )?;
        if !visit.offer(&self.program, &flat::round(&shape.basis, &relaxed.least))?
            && is_poor
            && let Some(point) = flat::safe_point(
                &self.program,
                &shape.basis,
                &relaxed.function.h,
                &relaxed.function.c,
                &self.hints.active,
                &watch,
            )?
        {
            visit.offer(&self.program, &point)?;
        }
        visit.prove(&self.program, relaxed.bound(), || relaxed.leaf())?;
        let earlier = std::mem::replace(&mut gap, gap_now(&self.program, visit));
        if let Some(threshold) = visit.threshold(&self.program) {
            relaxed.tighten(&mut self.program, &threshold, &mut visit.log);
            if self.program.forms.iter().any(|form| form.range.is_point()) {
                return Ok(());
            }
        }
        if let Some(gap) = gap.as_ref().filter(|_| is_poor || gap != earlier) {
            shape = Shape::new(&self.program, relaxed, gap, shape.basis, &watch)?;
        }
        if shape.widths.iter().all(|width| *width < 10.0)
            && let Some(boxed) =
                shape.boxed(&self.program, &flat::round(&shape.basis, &relaxed.least), visit)?
        {
            return Err(narrow::adopt(boxed, true, visit));
        }
        let Some(dual) = shape.fractional_dual(&relaxed.least) else { return Ok(()) };
        let (form, factor) = self.program.form_of(dual, &mut visit.log);
        let (v, denominator) = (dot(dual, &relaxed.least.z) * factor, &relaxed.least.denominator);
        self.hints.basis = Some(Arc::new(shape.basis));
        self.stale_steps += 1;
        let below = v.div_floor(denominator);
        Err(self.split(form, v.div_round(denominator) == below, below, visit))
    }

    /// Branches where the node is too far from convex. `loosest` is the form whose secant errs most.
    fn branch_on_curvature(
        &mut self,
        loosest: Option<usize>,
        rounding_cost: &Int,
        visit: &mut Visit,
    ) -> Flow {
        let (k, watch) = (self.program.dimension(), visit.watch());
        let is_box_loose = std::mem::take(&mut self.hints.is_box_loose);
        let loose = (0..k)
            .flat_map(Side::both)
            .filter(|&side| is_box_loose || self.program.end(side).is_none())
            .collect();
        if let Some(ray) = presolve::measure(&mut self.program, loose, visit)? {
            self.program.follow_ray(&ray, &mut visit.log);
            return Ok(());
        }
        if self.program.coordinates().iter().any(|form| form.range.is_point()) {
            return Ok(());
        }
        let mut advice = None;
        if self.program.is_boxed() {
            if !self.program.is_anchored {
                self.program.anchor(&mut visit.log);
            }
            match zoom::zoom(&mut self.program, &mut self.hints.products, rounding_cost, visit)? {
                Zoom::Shrunk => {
                    self.is_zoomed = true;
                    return Ok(());
                }
                Zoom::Tight => {
                    (self.is_zoomed, self.is_tight) = (true, true);
                    return Ok(());
                }
                Zoom::Loose { a, v } => advice = Some((a, v)),
                Zoom::Stuck => {}
            }
        }
        // A split has two children and keeps the frame, so it comes first. In a flat valley both children stay
        // open, so splits are rationed, and most tightly in few dimensions, where a slide has few children.
        if advice.is_none() || self.spatial_steps > (k * k / 16).min(2 * k) {
            let directions = slide::free_directions(&self.program, &watch)?;
            // Halving a wide flat valley doubles the tree once for each bit of its width.
            let width = loosest.and_then(|form| self.program.forms[form].range.width());
            let is_split_poor = width.is_some_and(|width| width >= Int::from(MODERATE_WIDTH))
                || (advice.is_none() && loosest.is_none());
            if let Some(y) = slide::concave_direction(&self.program, &directions, &watch)?
                && (is_split_poor || slide::is_decisive(&self.program, &y))
            {
                return self.slide(&y, visit);
            }
        }
        self.spatial_steps += 1;
        match (advice, loosest) {
            (Some((a, v)), _) => {
                let (form, factor) = self.program.form_of(&a, &mut visit.log);
                if form >= k {
                    presolve::measure(&mut self.program, Side::both(form).into(), visit)?;
                }
                self.split_range(form, Some(v * factor), visit)
            }
            (None, Some(form)) => self.split_range(form, None, visit),
            (None, None) => self.take_paper_step(visit),
        }
    }

    /// Splits a finite range near `v`, or in the middle, so that each part keeps at most three quarters.
    fn split_range(&mut self, form: usize, v: Option<Int>, visit: &mut Visit) -> Flow {
        let Some((lower, upper)) =
            self.program.forms[form].range.ends().filter(|(lower, upper)| lower < upper)
        else {
            return Ok(());
        };
        let (quarter, middle) = (&(upper - lower) >> 2, &(lower + upper) >> 1);
        let v = v.unwrap_or_else(|| middle.clone()).min(upper - &quarter - 1).max(lower + quarter);
        Err(self.split(form, v <= middle, v, visit))
    }

    /// Makes one more form thin, or once no direction is free, halves a thin form.
    fn take_paper_step(&mut self, visit: &mut Visit) -> Flow {
        let watch = visit.watch();
        if self.free_steps == 0 {
            self.relax(visit)?;
        }
        let directions = slide::free_directions(&self.program, &watch)?;
        let concave = slide::concave_direction(&self.program, &directions, &watch)?;
        if let Some(y) = concave.as_ref().or(directions.first()) {
            return self.slide(y, visit);
        }
        let thin = (0..self.program.forms.len()).filter(|&form| slide::is_thin(&self.program.forms[form]));
        thin.min_by_key(|&form| self.program.forms[form].range.width())
            .map_or(Ok(()), |form| self.split_range(form, None, visit))
    }

    fn slide(&mut self, y: &[Int], visit: &mut Visit) -> Flow {
        // The children share only the forms that the node has now.
        let template = self.clone();
        let adopt = |program, visit: &mut Visit| visit.child(template.with_program(program), false);
        Slide { program: &mut self.program, visit, adopt }.along(y)?;
        self.hints = Hints::default();
        slide::factor_out(&mut self.program, y, visit)
    }

    /// Branches into `form ≤ v` and `form > v`.
    fn split(&mut self, form: usize, prefer_below: bool, v: Int, visit: &mut Visit) -> Exit {
        let below = self.program.split_off(Side { form, upper: true }, v, &mut visit.log);
        visit.child(self.with_program(below), prefer_below);
        visit.child(self.with_program(self.program.clone()), !prefer_below);
        Exit::Settled
    }
}
