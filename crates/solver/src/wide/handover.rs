//! When a wide node goes to the narrow search without an exact bound first.

use iqp_lattice::Int;

use super::flat::{self, Shape};
use super::{LOW_DIMENSION, Node};
use crate::form::{Form, Side};
use crate::narrow;
use crate::products::MAX_DIMENSION;
use crate::search::{Exit, Flow, Visit};

/// A box this narrow is searched in its own coordinates.
const SMALL_WIDTH: i64 = 32;

/// Equalities whose coefficients have this many bits between them leave so sparse a lattice that branching on
/// the variables is hopeless.
const SPARSE_LATTICE_BITS: i64 = 24;

impl Node {
    /// Ends the visit if the node is a box that branching on its own coordinates suits.
    pub(super) fn hand_over_if_small(&mut self, visit: &mut Visit) -> Flow {
        let program = &self.program;
        let is_large =
            program.coordinates().iter().filter(|form| !form.range.is_point()).count() > LOW_DIMENSION;
        let bits = |form: &Form| form.a.iter().map(|term| term.1.bits() - 1).max().unwrap_or(0);
        let lattice_bits: i64 = program.rows().iter().filter(|form| form.range.is_point()).map(bits).sum();
        if program.dimension() == 0 || (lattice_bits >= SPARSE_LATTICE_BITS && program.dimension() <= 64) {
            return Ok(());
        }
        let is_linear = program.objective.is_linear();
        // With many coordinates an exact node is dear, so doubles take wider boxes.
        let width = match (is_large, is_linear) {
            (false, _) => SMALL_WIDTH,
            (true, false) => 1 << 14,
            (true, true) => 1 << 21,
        };
        if narrow::fits(program, width)
            && (narrow::fits(program, 8) || !flat::is_skewed(&program.objective.h, &visit.watch())?)
        {
            return Err(narrow::adopt(program.clone(), false, visit));
        }
        if is_large && is_linear && !program.is_boxed() && !self.is_fenced {
            return Err(self.fence(width / 2, visit));
        }
        Ok(())
    }

    /// Splits a linear program in many unbounded coordinates into a large box, where doubles can work, and the
    /// rest, which its bound usually closes.
    fn fence(&mut self, width: i64, visit: &mut Visit) -> Exit {
        self.is_fenced = true;
        let k = self.program.dimension();
        let (mut sum, mut limit) = (vec![Int::ZERO; k], Int::from(width));
        let mut fences = Vec::new();
        for (i, form) in self.program.coordinates().iter().enumerate() {
            match Side::both(i).map(|side| form.range.end(side.upper).map(|end| (side, end))) {
                [None, None] => {
                    fences.extend(Side::both(i).map(|side| (side, Int::from(width * side.sign()))))
                }
                [Some((side, end)), None] | [None, Some((side, end))] => {
                    sum[i] = side.sign().into();
                    limit += &(end * side.sign());
                }
                _ => {}
            }
        }
        if sum.iter().any(|a| !a.is_zero()) {
            let (form, factor) = self.program.form_of(&sum, &mut visit.log);
            fences.push((Side { form, upper: factor.sign() < 0 }, limit * factor));
        }
        for (side, v) in fences {
            let outside = self.program.split_off(side, v, &mut visit.log);
            visit.child(self.with_program(outside), false);
        }
        visit.child(self.with_program(self.program.clone()), true);
        Exit::Settled
    }

    /// Tries the point nearest to the origin, so that there is one to report. Then ends the visit if the
    /// objective alone confines better points to a small box. Each path does this once.
    pub(super) fn hand_over_ellipsoid(&mut self, visit: &mut Visit) -> Flow {
        if std::mem::replace(&mut self.is_fenced, true) {
            return Ok(());
        }
        let nearest = |form: &Form| {
            form.range
                .upper
                .iter()
                .cloned()
                .fold(form.range.lower.iter().cloned().fold(Int::ZERO, Int::max), Int::min)
        };
        visit.offer(&self.program, &self.program.coordinates().iter().map(nearest).collect::<Vec<_>>())?;
        if self.program.dimension() <= MAX_DIMENSION
            && let Some((shape, point)) = Shape::of_ellipsoid(&self.program, visit)?
            && shape.widths.iter().all(|width| *width < 10.0)
            && let Some(boxed) = shape.boxed(&self.program, &point, visit)?
        {
            return Err(narrow::adopt(boxed, true, visit));
        }
        Ok(())
    }
}
