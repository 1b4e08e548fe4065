//! What a node gains from a relaxation: a proved bound, good points and a smaller box.

use iqp_lattice::Int;

use super::affine::Affine;
use super::local_search::Walk;
use super::{Node, fraction};
use crate::form::{Side, value};
use crate::log::Log;
use crate::search::{Flow, Visit};

impl Node {
    /// The threshold in the frame's doubles.
    pub(super) fn level(&self, visit: &mut Visit) -> f64 {
        visit.threshold(&self.frame.program).map_or(f64::INFINITY, |threshold| self.frame.level(&threshold))
    }

    /// Offers a point of the frame's box. Returns a side that it violates, if there is one.
    pub(super) fn offer(&self, point: &[i64], visit: &mut Visit) -> Flow<Option<Side>> {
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
    pub(super) fn search_near(&self, point: &[f64], work: u64, visit: &mut Visit) -> Flow {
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
    pub(super) fn prove(&self, function: &Affine, visit: &mut Visit) -> Flow<f64> {
        let least = function.least(&self.domain);
        if least.is_finite() {
            visit.prove(&self.frame.program, self.frame.bound(least), || function.leaf(&self.frame))?;
        }
        Ok(least)
    }

    pub(super) fn close_if_empty(&self, proof: &Affine, visit: &mut Visit) -> Flow {
        if proof.least(&self.domain) > 0.0 { Err(visit.close(|| proof.leaf(&self.frame))) } else { Ok(()) }
    }

    /// Proves the bound of `function`, tries its least `point` and shrinks the box. Says whether that cut the
    /// point off.
    pub(super) fn use_bound(&mut self, function: &Affine, point: &[f64], visit: &mut Visit) -> Flow<bool> {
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
}
