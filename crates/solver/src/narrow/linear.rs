//! Bounds a node by a linear program, and branches by pseudo-costs that strong branching starts off.

use super::affine::Affine;
use super::simplex::{Simplex, Status};
use super::{Branch, Node, fraction};
use crate::narrow::frame::Frame;
use crate::search::{Flow, Visit};

/// A coordinate is tried by strong branching until both its directions have this many observations.
const RELIABLE: f64 = 4.0;
const STRONG_CANDIDATES: usize = 12;
const STRONG_PIVOTS: usize = 30;

/// The mean rise of the bound for a unit of movement.
#[derive(Clone, Copy, Default)]
struct PseudoCost {
    sum: f64,
    count: f64,
}

/// A thread's state for the linear programs of one frame.
pub struct Linear {
    simplex: Simplex,
    /// Down and up for each coordinate, and last for all together.
    costs: Vec<[PseudoCost; 2]>,
}

impl Linear {
    pub fn new(frame: &Frame) -> Linear {
        Linear { simplex: Simplex::new(frame), costs: vec![Default::default(); frame.dimension() + 1] }
    }

    fn observe(&mut self, i: usize, up: bool, distance: f64, rise: f64) {
        if distance > 1e-6 && rise.is_finite() {
            for at in [i, self.costs.len() - 1] {
                let cost = &mut self.costs[at][usize::from(up)];
                *cost = PseudoCost { sum: cost.sum + rise.max(0.0) / distance, count: cost.count + 1.0 };
            }
        }
    }

    fn rises(&self, i: usize, x: f64) -> [f64; 2] {
        let mean = |up: usize| {
            let known = [self.costs[i][up], self.costs[self.costs.len() - 1][up]]
                .into_iter()
                .find(|cost| cost.count > 0.0);
            known.map_or(1.0, |cost| cost.sum / cost.count)
        };
        [mean(0) * (x - x.floor()), mean(1) * (x.ceil() - x)]
    }

    /// The fractional coordinate whose two branches promise the greatest product of rises.
    fn choose(&mut self, point: &[f64], level: f64, visit: &mut Visit) -> Flow<Option<(usize, [f64; 2])>> {
        let score = |rises: &[f64; 2]| rises[0].max(1e-9) * rises[1].max(1e-9);
        let fractional = (0..point.len()).filter(|&i| fraction(point[i]) > 1e-6);
        let mut candidates: Vec<(usize, [f64; 2])> =
            fractional.map(|i| (i, self.rises(i, point[i]))).collect();
        candidates.sort_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));
        let (value, mut tries) = (self.simplex.value(), 0);
        for (i, rises) in &mut candidates {
            if tries == STRONG_CANDIDATES || self.costs[*i].iter().all(|cost| cost.count >= RELIABLE) {
                continue;
            }
            tries += 1;
            for (up, end) in [(false, point[*i].floor()), (true, point[*i].ceil())] {
                let mut trial = self.simplex.clone();
                trial.set_end(*i, !up, end);
                let is_empty =
                    matches!(trial.solve(level, STRONG_PIVOTS, &visit.watch())?, Status::Empty(..));
                visit.work += trial.work;
                let rise = trial.value() - value;
                self.observe(*i, up, (end - point[*i]).abs(), rise);
                rises[usize::from(up)] = if is_empty || trial.value() > level { 1e9 } else { rise };
            }
        }
        Ok(candidates.into_iter().rev().max_by(|a, b| score(&a.1).total_cmp(&score(&b.1))))
    }

    /// Returns the branching, or `None` if the box has changed and should be bounded again.
    pub fn bound(&mut self, node: &mut Node, visit: &mut Visit) -> Flow<Option<Branch>> {
        let (frame, watch) = (&*node.frame.clone(), visit.watch());
        let mut function = Affine::corner(frame, &node.domain);
        let level = node.level(visit) - function.constant;
        self.simplex.load(frame, &function.slope, &node.domain, &watch)?;
        let most_pivots = 100 + 10 * (frame.dimension() + frame.rows.len());
        let mut status = self.simplex.solve(level + 1e-7 * (1.0 + level.abs()), most_pivots, &watch)?;
        if let Status::Empty(r, is_below) = status {
            let mut proof = Affine::zero(frame);
            proof.subtract_rows(frame, self.simplex.ray(r, is_below));
            node.close_if_empty(&proof, visit)?;
        }
        let value = self.simplex.value() + function.constant;
        if let Some((i, up, distance, before)) = node.origin.take() {
            self.observe(i, up, distance, value - before);
        }
        visit.work += std::mem::take(&mut self.simplex.work) + 2 * frame.product_count as u64;
        let point = self.simplex.point();
        function.subtract_rows(frame, self.simplex.multipliers());
        if node.use_bound(&function, &point, visit)? {
            return Ok(None);
        }
        if status == Status::Stopped {
            status = self.simplex.solve(f64::INFINITY, most_pivots, &watch)?;
        }
        if let Some(branch) = node.branch_on_products(&point, node.level(visit) - value) {
            return Ok(Some(branch));
        }
        let point = self.simplex.point();
        let choice = if status == Status::Optimal { self.choose(&point, level, visit)? } else { None };
        Ok(Some(match choice {
            Some((i, rises)) => Branch { prefer_up: rises[1] <= rises[0], value, ..Branch::at(i, point[i]) },
            None => node.any_branch(&point),
        }))
    }
}
