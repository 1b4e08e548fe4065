//! Closes a node by listing the lattice points of an ellipsoid (Schnorr and Euchner; Buchheim, Caprara and Lodi).
//!
//! On the node `f ≥ least + |Uζ|² + Σ terms`, with `U` triangular. Fixing the coordinates from last to first
//! settles one square at each level, and the terms whose coordinates are then all fixed. So a node of this
//! search costs one inner product. Since `|ζᵢ| ≤ 1`, the rounding errors of all partial sums have one bound,
//! which is added to the level.

mod level;
mod share;

use iqp_lattice::Halt;

use self::level::{Level, Split, add_product};
use self::share::Prefix;
use super::Node;
use crate::float::{EPSILON, Mat, dot};
use crate::form::Side;
use crate::log::outside_box;
use crate::products::{Remainder, Term, View};
use crate::search::{Exit, Flow, Visit};

const PROBES: usize = 24;

/// One node of this search, in the units of [`Visit::work`].
pub const NODE_WORK: f64 = 25.0;

/// A node that is written to a certificate costs about as much as this many that are not.
const PROOF_COST: f64 = 4.0;

enum Stop {
    OverBudget,
    Exit(Exit),
}

struct Enumeration<'a, 'b> {
    node: &'a Node,
    view: &'a View,
    visit: &'a mut Visit<'b>,
    terms: &'a [Term],
    /// The `ζ` of each level, and last the constant.
    order: &'a [usize],
    levels: &'a [Level],
    u: &'a Mat,
    least: f64,
    error: f64,
    /// A partial sum above this closes its node.
    room: f64,
    zeta: Vec<f64>,
    point: Vec<i64>,
    nodes: u64,
    /// In quarters of [`NODE_WORK`].
    effort: u64,
    budget: u64,
    /// A search that reaches this many levels from the bottom lists its state in `prefixes`, and goes no further.
    floor: usize,
    prefixes: Vec<Prefix>,
}

/// Eliminates the weakest direction first, which leaves the large pivots to the top of the tree.
fn pivot_order(matrix: &Mat, weights: &[f64]) -> Vec<usize> {
    let (mut m, k) = (matrix.clone(), weights.len());
    let (mut left, mut order): (Vec<usize>, Vec<usize>) = ((0..k).collect(), Vec::new());
    while let Some(at) = (0..left.len()).min_by(|&a, &b| {
        let size = |at: usize| m[left[at]][left[at]] * weights[left[at]];
        size(a).total_cmp(&size(b))
    }) {
        let i = left.swap_remove(at);
        let pivot = m[i].to_vec();
        left.iter().for_each(|&j| crate::float::add_scaled(&mut m[j], -pivot[j] / pivot[i], &pivot));
        order.push(i);
    }
    order
}

/// Closes the node if that seems to take at most `budget` nodes of this search, and else changes nothing.
/// `remainder` is that of `terms`, whose last `penalties` are not to be settled.
pub fn enumerate(
    node: &Node,
    view: &View,
    remainder: &Remainder,
    terms: &[Term],
    penalties: usize,
    budget: f64,
    visit: &mut Visit,
) -> Flow {
    let k = view.free.len();
    let weights: Vec<f64> = (0..k).map(|at| view.spacing(at).powi(2)).collect();
    let mut order =
        if node.frame.is_reduced { (0..k).collect() } else { pivot_order(remainder.matrix(), &weights) };
    order.push(k);
    visit.work += (k * k * (k + 100) / 8) as u64;
    let Some(ellipsoid) = remainder.permuted(&order).ellipsoid() else { return Ok(()) };
    let row_mass = |i: usize| ellipsoid.factor[i].iter().map(|u| u.abs()).sum::<f64>();
    let mut mass: f64 = (0..k).map(|i| row_mass(i).powi(2)).sum();

    let mut levels: Vec<Level> = order[..k].iter().map(|&at| Level::new(node, view, at)).collect();
    let mut level_of = vec![0; k + 1];
    order.iter().enumerate().for_each(|(level, &at)| level_of[at] = level);
    for term in terms[..terms.len() - penalties].iter().filter(|term| term.multiplier != 0.0) {
        let factors = [term.p, term.q].map(|factor| &view.factors[factor].entries);
        let Some(level) =
            factors.iter().copied().flatten().map(|entry| level_of[entry.0]).filter(|&l| l < k).min()
        else {
            continue;
        };
        let [p, q] = factors.map(|entries| Split {
            rate: entries.iter().filter(|entry| level_of[entry.0] == level).map(|entry| entry.1).sum(),
            rest: entries.iter().map(|&(at, a)| (level_of[at], a)).filter(|entry| entry.0 != level).collect(),
        });
        mass += term.multiplier.abs()
            * factors.iter().map(|f| f.iter().map(|e| e.1.abs()).sum::<f64>()).product::<f64>();
        levels[level].add(term.multiplier, p, q, k);
    }

    let mut zeta = vec![0.0; k + 1];
    zeta[k] = 1.0;
    let mut search = Enumeration {
        node,
        view,
        terms,
        order: &order,
        levels: &levels,
        u: &ellipsoid.factor,
        least: ellipsoid.least,
        error: (8 * k + 2 * terms.len() + 40) as f64 * EPSILON * (mass + ellipsoid.least.abs()),
        room: 0.0,
        zeta,
        point: node.domain.ends.iter().map(|ends| ends[0].into()).collect(),
        nodes: 0,
        effort: 0,
        budget: 0,
        floor: usize::MAX,
        prefixes: Vec::new(),
        visit,
    };
    let budget = if search.visit.log.is_on() { budget / PROOF_COST } else { budget };
    search.run(budget.min(search.visit.nodes_left() as f64))
}

/// What one level adds to the partial sum, once the levels above it are fixed.
#[derive(Clone, Copy)]
struct Costs {
    /// The square is `(start + t·rate)²`.
    start: f64,
    rate: f64,
    terms: [f64; 3],
}

impl Enumeration<'_, '_> {
    fn run(&mut self, budget: f64) -> Flow {
        let top = self.levels.len();
        self.read_threshold();
        let mut rng = fastrand::Rng::with_seed(top as u64);
        self.dive(None)?;
        let mut estimate = 0.0;
        for _ in 0..PROBES {
            estimate += self.dive(Some(&mut rng))? / PROBES as f64;
            if estimate > budget {
                return Ok(());
            }
        }
        let length = self.visit.log.text().len();
        let lemma = self.visit.log.is_on().then(|| self.lemma());
        self.visit.log.step(|| lemma.unwrap_or_default());
        self.budget = (8.0 * budget) as u64;
        let result =
            if self.visit.log.is_on() { self.descend::<true>(top, 0.0) } else { self.descend_together() };
        self.visit.count(self.nodes);
        self.visit.work += self.effort * NODE_WORK as u64 / 4;
        match result {
            Ok(()) => Err(Exit::Settled),
            Err(Stop::Exit(exit)) => Err(exit),
            Err(Stop::OverBudget) => {
                self.visit.log.truncate(length);
                Ok(())
            }
        }
    }

    fn read_threshold(&mut self) {
        let threshold = self.visit.threshold(&self.node.frame.program);
        let level = threshold.map_or(f64::INFINITY, |threshold| self.view.level(&threshold));
        self.room = level - self.least + self.error + 4.0 * EPSILON * level.abs();
    }

    #[inline]
    fn costs(&self, at: usize) -> Costs {
        let (level, row) = (&self.levels[at], self.u.row(at));
        let mut terms = level.own;
        for (multiplier, p, q) in &level.shared {
            let [p0, q0] = [p, q].map(|split| split.rest.iter().map(|&(j, a)| a * self.zeta[j]).sum());
            add_product(&mut terms, *multiplier, [p0, p.rate], [q0, q.rate]);
        }
        let start = dot(&row[at + 1..], &self.zeta[at + 1..]) + row[at] * level.first;
        Costs { start, rate: row[at] * level.spacing, terms }
    }

    /// Sets the level's coordinate, and returns its square and its terms.
    #[inline]
    fn fix(&mut self, at: usize, costs: &Costs, t: i64) -> (f64, f64) {
        let level = &self.levels[at];
        let zeta = level.first + t as f64 * level.spacing;
        (self.zeta[at], self.point[level.coordinate]) = (zeta, level.lower + t);
        (
            (costs.start + t as f64 * costs.rate).powi(2),
            costs.terms[0] + zeta * (costs.terms[1] + zeta * costs.terms[2]),
        )
    }

    /// Goes down one path: at random, to estimate the size of the tree (Knuth), or else greedily (Babai).
    fn dive(&mut self, mut rng: Option<&mut fastrand::Rng>) -> Flow<f64> {
        let (mut sum, mut width, mut size) = (0.0, 1.0, 1.0);
        for at in (0..self.levels.len()).rev() {
            let (costs, level) = (self.costs(at), &self.levels[at]);
            let reach = (self.room - sum).max(0.0).sqrt().min(1e3 * costs.rate);
            let ends = [-reach, reach]
                .map(|edge| ((edge - costs.start) / costs.rate).clamp(0.0, level.width as f64));
            let (values, stride) = match level.is_two_valued {
                true => (0..=level.width, level.width as usize),
                false => (ends[0] as i64..=ends[1].ceil() as i64, 1),
            };
            let (mut count, mut choice) = (0, None);
            for t in values.step_by(stride) {
                let (square, terms) = self.fix(at, &costs, t);
                let total = sum + square + terms;
                if total <= self.room {
                    count += 1;
                    let is_better = || choice.is_none_or(|(_, best)| total < best);
                    if rng.as_mut().map_or_else(is_better, |rng| rng.usize(..count) == 0) {
                        choice = Some((t, total));
                    }
                }
            }
            self.visit.work += NODE_WORK as u64;
            let Some((t, total)) = choice else { return Ok(size) };
            self.fix(at, &costs, t);
            (sum, width) = (total, width * count as f64);
            size += width;
        }
        self.try_point().map(|_| size)
    }

    /// Offers the point that all levels fix. Returns a side that it violates, if there is one.
    fn try_point(&mut self) -> Flow<Option<Side>> {
        let side = self.node.offer(&self.point, self.visit)?;
        self.read_threshold();
        Ok(side)
    }

    /// The inequality that every leaf rests on. Half of `error` makes it strict, and half covers the sums.
    fn lemma(&self) -> String {
        let row =
            |at: usize| self.order.iter().copied().zip(self.u.row(at).iter().copied()).skip(at).collect();
        let rows: Vec<_> = (0..self.levels.len()).map(row).collect();
        self.view.lemma(self.node.frame.program.forms.len(), self.terms, &rows, self.least - 0.5 * self.error)
    }

    /// Searches the first `count` levels.
    fn descend<const PROVE: bool>(&mut self, count: usize, sum: f64) -> Result<(), Stop> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(1 << 10) {
            self.visit.watch()().map_err(|Halt| Stop::Exit(Exit::Halted))?;
            self.read_threshold();
        }
        if self.effort > self.budget {
            return Err(Stop::OverBudget);
        }
        if count == self.floor {
            self.prefixes.push(Prefix { zeta: self.zeta.clone(), point: self.point.clone(), sum });
            return Ok(());
        }
        let Some(at) = count.checked_sub(1) else {
            self.effort += self.point.len() as u64;
            let side = self.try_point().map_err(Stop::Exit)?;
            self.visit.log.step(|| side.map_or("corner 1".into(), outside_box));
            return Ok(());
        };
        self.effort += 2 + self.levels[at].shared.len() as u64;
        let costs = self.costs(at);
        let Level { coordinate, lower, width, is_two_valued, .. } = self.levels[at];
        // Values up to `below` lie under the centre of the square, and the others over it.
        let centre = -costs.start / costs.rate;
        let (below, is_down_first) = match is_two_valued {
            true => (0, 2.0 * centre < width as f64),
            false => {
                let below = (centre.clamp(-1.0, width as f64) + 1.0) as i64 - 1;
                (below, centre - (below as f64) < 0.5)
            }
        };
        if PROVE && (0..width).contains(&below) {
            self.visit.log.split(
                Side { form: coordinate, upper: is_down_first },
                &(lower + below + i64::from(!is_down_first)),
            );
        }
        for is_down in [is_down_first, !is_down_first] {
            let side = Side { form: coordinate, upper: is_down };
            let (mut t, last) = if is_down { (below, 0) } else { (below + 1, width) };
            if is_two_valued && t != last {
                if PROVE {
                    self.visit.log.split(side.opposite(), &(lower + last - 1));
                    self.visit.log.step(|| format!("slide {}:1", coordinate + 1));
                }
                t = last;
            }
            while (0..=width).contains(&t) {
                self.effort += 1;
                let (square, terms) = self.fix(at, &costs, t);
                let slope = (costs.start + t as f64 * costs.rate) * side.sign() as f64;
                if t != last && slope > 0.0 && sum + square > self.room {
                    // The square only grows from here on.
                    if PROVE {
                        self.visit.log.word("sum");
                    }
                    break;
                }
                if PROVE && t != last {
                    self.visit.log.split(side.opposite(), &(lower + t));
                }
                if sum + square + terms <= self.room {
                    self.descend::<PROVE>(at, sum + square + terms)?;
                } else if PROVE {
                    self.visit.log.word("sum");
                }
                t += side.sign();
            }
        }
        Ok(())
    }
}
