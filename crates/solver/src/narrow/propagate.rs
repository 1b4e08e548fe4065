//! Shrinks a node's box by its rows, and by Lemmas 2 to 4 along the unit vectors.

use iqp_lattice::ldexp;

use super::frame::Frame;
use crate::float::{EPSILON, TINY};
use crate::form::Side;
use crate::log::{Log, outside_box};

/// The box has no point worth finding, and the log has the leaf that says so.
pub struct Closed;

/// A box within a frame, and the coordinates whose changes the rows have not seen yet.
#[derive(Clone)]
pub struct Domain {
    pub ends: Vec<[i32; 2]>,
    pub changed: Vec<usize>,
}

impl Domain {
    pub fn end(&self, i: usize, upper: bool) -> i64 {
        self.ends[i][usize::from(upper)].into()
    }

    pub fn width(&self, i: usize) -> i64 {
        self.end(i, true) - self.end(i, false)
    }

    pub fn free(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (0..self.ends.len()).filter(|&i| self.width(i) > 0)
    }

    /// Moves an end in to a `v` that lies in the range.
    pub fn set(&mut self, side: Side, v: i64) {
        self.ends[side.form][usize::from(side.upper)] = i32::try_from(v).expect("a value in the range");
        self.changed.push(side.form);
    }

    /// Moves an end in to `v`, where `leaf` closes the part beyond it.
    pub fn restrict(
        &mut self,
        side: Side,
        v: i64,
        log: &mut Log,
        leaf: impl FnOnce() -> String,
    ) -> Result<(), Closed> {
        if (v - self.end(side.form, !side.upper)) * side.sign() > 0 {
            log.step(leaf);
            return Err(Closed);
        }
        if (v - self.end(side.form, side.upper)) * side.sign() > 0 {
            log.split(side.opposite(), &(v - side.sign()));
            log.step(leaf);
            self.set(side, v);
        }
        Ok(())
    }

    /// Bounds coordinates by the rows of those that changed. Returns the work done.
    pub fn propagate(&mut self, frame: &Frame, log: &mut Log) -> Result<u64, Closed> {
        let (mut is_due, mut rows, mut work) = (vec![false; frame.rows.len()], Vec::new(), 0);
        // Wide ranges could creep for long, a unit at a time.
        for _ in 0..20 {
            for i in self.changed.drain(..) {
                let fresh =
                    frame.columns[i].iter().filter(|(r, _)| !std::mem::replace(&mut is_due[*r], true));
                rows.extend(fresh.map(|(r, _)| *r));
            }
            if rows.is_empty() {
                break;
            }
            for r in rows.drain(..) {
                is_due[r] = false;
                work += 2 * frame.rows[r].terms.len() as u64;
                self.propagate_row(&frame.rows[r], log)?;
            }
        }
        Ok(work)
    }

    fn propagate_row(&mut self, row: &super::frame::Row, log: &mut Log) -> Result<(), Closed> {
        let (mut least, mut most, mut swing) = (0, 0, 0);
        for &(i, a) in &row.terms {
            let [at_lower, at_upper] = self.ends[i].map(|end| a * i64::from(end));
            least += at_lower.min(at_upper);
            most += at_lower.max(at_upper);
            swing = swing.max((at_upper - at_lower).abs());
        }
        let slacks = [row.sides[0].map(|lower| most - lower), row.sides[1].map(|upper| upper - least)];
        let Some((slack, upper)) =
            slacks.into_iter().zip([false, true]).filter_map(|(s, upper)| Some((s?, upper))).min()
        else {
            return Ok(());
        };
        let leaf = || outside_box(row.side(upper));
        if slack < 0 {
            log.step(leaf);
            return Err(Closed);
        }
        if slack < swing {
            for &(i, a) in &row.terms {
                if a.abs() * self.width(i) > slack {
                    let side = Side { form: i, upper: upper == (a > 0) };
                    self.restrict(
                        side,
                        self.end(i, !side.upper) - side.sign() * (slack / a.abs()),
                        log,
                        leaf,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Discards points from which a unit step that no wall blocks would improve. Returns the work done.
    pub fn slide_coordinates(&mut self, frame: &Frame, log: &mut Log) -> Result<u64, Closed> {
        let mut work = 0;
        for _ in 0..10 {
            let known = self.changed.len();
            for i in (0..self.ends.len()).filter(|&i| frame.is_locked[i] != [true; 2]) {
                work += 2 * frame.neighbours[i].len() as u64;
                self.slide_coordinate(frame, i, log)?;
            }
            if self.changed.len() == known {
                break;
            }
        }
        Ok(work)
    }

    fn slide_coordinate(&mut self, frame: &Frame, i: usize, log: &mut Log) -> Result<(), Closed> {
        // The range of the gradient's entry, but for the coordinate's own part.
        let (mut middle, mut radius) = (0.0, 0.0);
        for &(j, h) in &frame.neighbours[i] {
            let [lower, upper] = self.ends[j].map(f64::from);
            middle += h * (lower + upper);
            radius += h.abs() * (upper - lower);
        }
        let (middle, radius, h) = (0.5 * middle + frame.c[i], 0.5 * radius, frame.h[i][i]);
        let mass = 3.0 * frame.row_mass[i] + frame.c[i].abs();
        let error = if frame.has_exact_gradients {
            0.0
        } else {
            (frame.neighbours[i].len() + 10) as f64 * EPSILON * mass + TINY
        };

        for from in Side::both(i).into_iter().filter(|side| !frame.is_locked[i][usize::from(!side.upper)]) {
            // In terms of w = sign·z, the step is from w to w + 1.
            let sign = from.sign();
            let wall = sign * i64::from(frame.walls[i][usize::from(!from.upper)]);
            let (first, last) =
                (sign * self.end(i, from.upper), (sign * self.end(i, !from.upper)).min(wall - 1));
            let least_rise =
                if frame.has_exact_gradients && frame.wins_ties[i] == from.upper { 1.0 } else { 0.0 };
            let room = ldexp(least_rise, -frame.exponent) - (sign as f64 * middle + radius + 0.5 * h + error);
            let improves = |w: i64| h * (w as f64) < room;
            if first <= last && improves(first) {
                let guess = if improves(last) { last } else { ((room / h) as i64).clamp(first, last) };
                let end =
                    [guess, guess - 1].into_iter().find(|&w| w >= first && improves(w)).unwrap_or(first);
                self.restrict(from, sign * (end + 1), log, || format!("move 1 along {}:{sign}", i + 1))?;
            }
        }
        if frame.is_two_valued(i) && frame.walls[i][1] - frame.walls[i][0] > 1 {
            for side in Side::both(i) {
                let [near, far] =
                    [side.upper, !side.upper].map(|upper| i64::from(frame.walls[i][usize::from(upper)]));
                if self.end(i, side.upper) != near {
                    self.restrict(side, far, log, || format!("slide {}:1", i + 1))?;
                }
            }
        }
        Ok(())
    }
}
