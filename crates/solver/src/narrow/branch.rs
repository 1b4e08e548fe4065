//! Splits of one coordinate.

use super::Node;
use crate::form::Side;
use crate::search::{self, Exit, Visit};

/// A split of one coordinate next to the place `x` of the relaxed point, whose value is `value`.
pub struct Branch {
    pub coordinate: usize,
    pub x: f64,
    pub prefer_up: bool,
    pub value: f64,
}

impl Branch {
    pub fn at(coordinate: usize, x: f64) -> Branch {
        Branch { coordinate, x, prefer_up: x - x.floor() > 0.5, value: f64::NAN }
    }
}

impl Node {
    pub(super) fn split(&self, branch: &Branch, visit: &mut Visit) -> Exit {
        let i = branch.coordinate;
        let [lower, upper] = [false, true].map(|upper| self.domain.end(i, upper));
        let below = if self.frame.is_two_valued(i) {
            lower
        } else {
            (branch.x.floor() as i64).clamp(lower, upper - 1)
        };
        let end = |up: bool| below + i64::from(up);
        visit.log.split(Side { form: i, upper: !branch.prefer_up }, &end(branch.prefer_up));
        for up in [branch.prefer_up, !branch.prefer_up] {
            let mut child = Node { is_top: false, ..self.clone() };
            child.domain.set(Side { form: i, upper: !up }, end(up));
            child.origin = Some((i, up, (end(up) as f64 - branch.x).abs(), branch.value));
            visit.child(search::Node::Narrow(child), up == branch.prefer_up);
        }
        Exit::Settled
    }

    /// For each coordinate, a bound on how far its products are above [`Affine::corner`].
    pub(super) fn spreads(&self) -> Vec<f64> {
        let width = |i: usize| self.domain.width(i) as f64;
        let others =
            |i: usize| self.frame.neighbours[i].iter().map(|&(j, h)| h.abs() * width(j)).sum::<f64>();
        let spread = |i: usize| 0.5 * width(i) * (others(i) + self.frame.h[i][i].abs() * (width(i) - 1.0));
        (0..self.frame.dimension()).map(|i| if width(i) > 0.0 { spread(i) } else { 0.0 }).collect()
    }

    /// Halves the coordinate with the most in products, if they matter beside the `gap`.
    pub(super) fn branch_on_products(&self, point: &[f64], gap: f64) -> Option<Branch> {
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
        Some(self.halve(i, point))
    }

    /// Splits the widest coordinate, when the relaxation gives no better advice.
    pub(super) fn any_branch(&self, point: &[f64]) -> Branch {
        self.halve((0..self.frame.dimension()).max_by_key(|&i| self.domain.width(i)).unwrap_or(0), point)
    }

    /// Splits coordinate `i` in the middle, and prefers the side of `point`.
    fn halve(&self, i: usize, point: &[f64]) -> Branch {
        let middle = (self.domain.end(i, false) + self.domain.end(i, true)) as f64 / 2.0;
        Branch { prefer_up: point.get(i).is_some_and(|x| *x > middle), ..Branch::at(i, middle) }
    }
}
