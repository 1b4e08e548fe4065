//! What the nodes below one small box share: its program, and that program in machine numbers.

use iqp_lattice::Int;

use crate::float::{EPSILON, Mat, TINY};
use crate::form::{Form, Side};
use crate::program::Program;

/// Sums below 2⁵⁰ are exact in doubles and far from overflowing a word.
const EXACT_BITS: i64 = 50;

/// `sides[0] ≤ Σ a·z ≤ sides[1]`, which the form divided by `2^shift` implies on the frame's box.
#[derive(Clone)]
pub struct Row {
    pub form: usize,
    pub terms: Vec<(usize, i64)>,
    /// `None` where the box implies the side.
    pub sides: [Option<i64>; 2],
    /// 0 unless the coefficients are too long for machine numbers.
    pub shift: i64,
    /// No point of the box has a sum greater than this in size.
    pub reach: i64,
}

impl Row {
    fn new(program: &Program, form: usize, radius: &[i64]) -> Option<Row> {
        let Form { a, range, .. } = &program.forms[form];
        let reach: Int = a.iter().map(|(i, a)| a.abs() * radius[*i]).sum();
        let shift = (reach.bits() - EXACT_BITS).max(0);
        let terms: Vec<(usize, i64)> =
            a.iter().map(|(i, a)| (*i, (a >> shift).word().unwrap_or(0))).collect();
        // Each coefficient lost less than 1.
        let lost: i64 = if shift == 0 { 0 } else { terms.iter().map(|(i, _)| radius[*i]).sum::<i64>() + 1 };
        let reach: i64 = terms.iter().map(|(i, a)| a.abs() * radius[*i]).sum();
        let sides = Side::both(form).map(|side| {
            let end = range.end(side.upper).filter(|_| !program.is_redundant(side))?;
            ((end >> shift) - lost * side.sign()).clamp((-reach - 1).into(), (reach + 1).into()).word()
        });
        let terms: Vec<_> = terms.into_iter().filter(|term| term.1 != 0).collect();
        (sides != [None, None]).then_some(Row { form, terms, sides, shift, reach })
    }

    pub fn side(&self, upper: bool) -> Side {
        Side { form: self.form, upper }
    }

    /// How far `activity` lies outside the sides.
    pub fn violation(&self, activity: i64) -> i64 {
        self.sides[0]
            .map_or(0, |lower| lower - activity)
            .max(self.sides[1].map_or(0, |upper| activity - upper))
            .max(0)
    }
}

/// The objective in doubles is `(f − constant)/2^exponent = ½zᵀhz + c·z`.
#[derive(Clone)]
pub struct Frame {
    /// Anchored, so the frame's box and rows are the walls.
    pub program: Program,
    /// The forms after this many are cuts.
    pub own_forms: usize,
    pub walls: Vec<[i32; 2]>,
    /// The greatest size of each coordinate, and at least 1.
    pub radius: Vec<f64>,
    pub rows: Vec<Row>,
    /// `(row, coefficient)` for each coordinate.
    pub columns: Vec<Vec<(usize, i64)>>,
    /// Whether a row can block a step down or up along each coordinate.
    pub is_locked: Vec<[bool; 2]>,
    /// Whether a step down along each coordinate, and not one up, is preferred at equal value.
    pub wins_ties: Vec<bool>,
    pub exponent: i64,
    pub h: Mat,
    pub c: Vec<f64>,
    /// The nonzero entries of each row of `h`, but for the diagonal.
    pub neighbours: Vec<Vec<(usize, f64)>>,
    /// The number of nonzero entries of `h`.
    pub product_count: usize,
    /// `Σⱼ|hᵢⱼ|·radius[j]`.
    pub row_mass: Vec<f64>,
    /// Whether every partial sum of a gradient's entry is exact.
    pub has_exact_gradients: bool,
    /// Whether the basis is reduced, so that the last coordinates are the flattest.
    pub is_reduced: bool,
}

fn columns(rows: &[Row], k: usize) -> Vec<Vec<(usize, i64)>> {
    let mut columns = vec![Vec::new(); k];
    for (r, row) in rows.iter().enumerate() {
        row.terms.iter().for_each(|&(i, a)| columns[i].push((r, a)));
    }
    columns
}

impl Frame {
    /// For a program that [`super::fits`] and is centred near its box.
    pub fn new(program: Program, is_reduced: bool) -> Frame {
        let (k, f) = (program.dimension(), &*program.objective);
        let end = |side: Side| program.end(side).and_then(Int::word).and_then(|v| i32::try_from(v).ok());
        let walls: Vec<[i32; 2]> =
            (0..k).map(|i| Side::both(i).map(|side| end(side).expect("a small box"))).collect();
        let radius: Vec<i64> = walls.iter().map(|[l, u]| i64::from(l.abs().max(u.abs()).max(1))).collect();
        let rows: Vec<Row> =
            (k..program.forms.len()).filter_map(|form| Row::new(&program, form, &radius)).collect();
        let columns = columns(&rows, k);
        let mut is_locked = vec![[false; 2]; k];
        for form in program.rows() {
            for (i, a) in form.a.iter() {
                for upper in [false, true] {
                    is_locked[*i][usize::from(upper)] |= form.wall.end(upper == (a.sign() > 0)).is_some();
                }
            }
        }
        let mut wins_ties = vec![true; k];
        // The first of the model's variables that a step changes decides.
        for (i, a) in program.embedding.rows.iter().rev().flatten() {
            wins_ties[*i] = a.sign() > 0;
        }
        let exponent = f.h.iter().flatten().chain(&f.c).map(Int::bits).max().unwrap_or(0);
        let h = Mat::from_fn(k, k, |i, j| f.h[i][j].to_f64(-exponent));
        let others =
            |i: usize| (0..k).filter(|&j| j != i && !f.h[i][j].is_zero()).map(|j| (j, h[i][j])).collect();
        let radius: Vec<f64> = radius.into_iter().map(|r| r as f64).collect();
        let row_mass: Vec<f64> =
            (0..k).map(|i| h.row(i).iter().zip(&radius).map(|(h, r)| h.abs() * r).sum()).collect();
        let heaviest = row_mass.iter().fold(0.0, |most: f64, mass| most.max(*mass)) + 2.0;
        Frame {
            c: f.c.iter().map(|c| c.to_f64(-exponent)).collect(),
            product_count: f.h.iter().flatten().filter(|h| !h.is_zero()).count(),
            neighbours: (0..k).map(others).collect(),
            has_exact_gradients: heaviest.log2() + (exponent as f64) < EXACT_BITS as f64,
            own_forms: program.forms.len(),
            program,
            walls,
            radius,
            rows,
            columns,
            is_locked,
            wins_ties,
            exponent,
            h,
            row_mass,
            is_reduced,
        }
    }

    /// The frame of `program`, which is that of `plain` with cuts. Only forms that are kept become rows.
    pub fn with_cuts(plain: &Frame, mut program: Program, is_kept: impl Fn(usize) -> bool) -> Frame {
        program.forms[..plain.dimension()].clone_from_slice(plain.program.coordinates());
        let radius: Vec<i64> = plain.radius.iter().map(|&r| r as i64).collect();
        let forms = (plain.dimension()..program.forms.len()).filter(|&form| is_kept(form));
        let rows: Vec<Row> = forms.filter_map(|form| Row::new(&program, form, &radius)).collect();
        Frame { columns: columns(&rows, plain.dimension()), rows, program, ..plain.clone() }
    }

    pub fn dimension(&self) -> usize {
        self.c.len()
    }

    /// `h + 2·shift·I`.
    pub fn shifted_hessian(&self, shift: f64) -> Mat {
        let mut h = self.h.clone();
        (0..self.dimension()).for_each(|i| h[i][i] += 2.0 * shift);
        h
    }

    /// A double that the objective in doubles does not exceed where `f ≤ threshold`.
    pub fn level(&self, threshold: &Int) -> f64 {
        let level = (threshold - &self.program.objective.constant).to_f64(-self.exponent);
        level + level.abs() * 4.0 * EPSILON + TINY
    }

    /// The least integer value of `f` where the objective in doubles is at least `bound`.
    pub fn bound(&self, bound: f64) -> Int {
        &self.program.objective.constant - Int::floor(-bound, self.exponent)
    }

    /// Whether only the two ends of coordinate `i` can be optimal, because it can slide.
    pub fn is_two_valued(&self, i: usize) -> bool {
        self.is_locked[i] == [false; 2] && self.program.objective.h[i][i].sign() <= 0
    }
}
