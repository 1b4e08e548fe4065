//! The sliding rules (Lemmas 2 to 4 of the paper).
//!
//! `anchor` and `push` replace the witness by one that a step along a lattice direction cannot improve,
//! and each proves that such a point exists. `move` and `slide` close a node where such a step would.

use iqp_model::Integer;

use crate::bound::Combination;
use crate::node::Node;
use crate::sparse::{Vector, dot, entry};
use crate::{Checked, require};

/// How the witness was chosen among the points inside the walls.
#[derive(Clone, PartialEq)]
pub enum Anchor {
    /// Anyhow; the walls mean nothing.
    None,
    /// It has the least objective and, among those that do, the lexicographically least variables.
    Optimum,
    /// A step along this direction leaves the walls or makes the objective greater.
    Pushed(Vector),
}

impl Node {
    fn with_anchor(&self, anchor: Anchor) -> Node {
        let mut node = Node { anchor, ..self.clone() };
        node.forms.iter_mut().for_each(|form| form.wall = form.range.clone());
        node
    }

    /// `anchor`: a bounded node has finitely many points, so one of them is least.
    pub fn anchored(&self) -> Checked<Node> {
        let is_bounded =
            (1..=self.dimension).all(|i| self.range(i).lower.is_some() && self.range(i).upper.is_some());
        require(is_bounded, "a coordinate is not bounded")?;
        Ok(self.with_anchor(Anchor::Optimum))
    }

    /// `push`: step along `y` while that stays in the node and costs nothing. This ends if a range blocks
    /// `y` or the objective curves upwards.
    pub fn pushed(&self, y: Vector) -> Checked<Node> {
        let is_blocked = self.forms.iter().any(|form| {
            let rate = dot(&form.a, &y);
            (rate > Integer::ZERO && form.range.upper.is_some())
                || (rate < Integer::ZERO && form.range.lower.is_some())
        });
        require(
            is_blocked || self.curvature(&y) > Integer::ZERO,
            "nothing ends the steps along the direction",
        )?;
        Ok(self.with_anchor(Anchor::Pushed(y)))
    }

    /// `½yᵀHy`.
    fn curvature(&self, y: &Vector) -> Integer {
        self.objective.terms.iter().map(|((i, j), q)| entry(y, *i) * entry(y, *j) * q).sum()
    }

    /// Checks that `z + y` is inside the walls for every `z` of the node.
    fn check_room(&self, y: &Vector) -> Checked {
        for (j, form) in (1..).zip(&self.forms) {
            let rate = dot(&form.a, y);
            let has_room = match (&form.wall.lower, &form.wall.upper) {
                (_, Some(wall)) if rate > Integer::ZERO => {
                    form.range.upper.as_ref().is_some_and(|u| u + rate <= *wall)
                }
                (Some(wall), _) if rate < Integer::ZERO => {
                    form.range.lower.as_ref().is_some_and(|l| l + rate >= *wall)
                }
                _ => true,
            };
            if !has_room {
                return Err(format!("the wall of form {j} may block the step"));
            }
        }
        Ok(())
    }

    /// `move`: the step `y` stays inside the walls, so at the witness it raises the objective by at least
    /// `least_rise`. The remainder is `σ·(least_rise − rise) − Σ terms`.
    pub fn check_move(&self, y: &Vector, combination: &Combination) -> Checked {
        let least_rise = match &self.anchor {
            Anchor::Optimum => {
                let first_change = self.variables.iter().map(|x| dot(x, y)).find(|change| !change.is_zero());
                Integer::from(first_change.ok_or("the direction is zero")? < Integer::ZERO)
            }
            Anchor::Pushed(direction) if direction == y => Integer::ONE,
            _ => return Err("no anchor covers the direction".into()),
        };
        self.check_room(y)?;
        let mut affine = vec![Integer::ZERO; self.dimension + 1];
        affine[0] = least_rise - self.curvature(y);
        for ((i, j), q) in &self.objective.terms {
            affine[*i] -= q * entry(y, *j);
            affine[*j] -= q * entry(y, *i);
        }
        affine.iter_mut().for_each(|c| *c *= &combination.weight);
        combination.check_affine(self, affine, &Integer::ONE)
    }

    /// `slide`: the rises along `y` and `−y` add up to `yᵀHy`, but at the optimum to at least 1.
    pub fn check_slide(&self, y: &Vector) -> Checked {
        require(self.anchor == Anchor::Optimum, "no anchor covers the direction")?;
        require(!y.is_empty(), "the direction is zero")?;
        require(self.curvature(y) <= Integer::ZERO, "the objective curves upwards along the direction")?;
        self.check_room(y)?;
        self.check_room(&y.iter().map(|(i, v)| (*i, -v)).collect())
    }
}
