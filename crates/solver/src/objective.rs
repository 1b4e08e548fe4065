//! A quadratic with integer values at integer points.

use iqp_lattice::{Halt, Int, Matrix, Watch, apply, content, dot};

use crate::form::Sparse;

/// `f(z) = ½zᵀHz + c·z + constant`, with `H` symmetric and even on its diagonal.
#[derive(Clone, Debug)]
pub struct Objective {
    pub h: Matrix,
    pub c: Vec<Int>,
    pub constant: Int,
    /// Any two values at integer points differ by a multiple of this.
    step: Int,
}

impl Objective {
    pub fn new(h: Matrix, c: Vec<Int>, constant: Int) -> Objective {
        // ½Hᵢᵢz² + cᵢz = Hᵢᵢ·z(z−1)/2 + (½Hᵢᵢ + cᵢ)·z
        let unit_rises: Vec<Int> = (0..c.len()).map(|i| (&h[i][i] >> 1) + &c[i]).collect();
        let step = content(unit_rises.iter().chain(h.iter().flatten()));
        Objective { h, c, constant, step }
    }

    pub fn linear(c: Vec<Int>) -> Objective {
        Objective::new(vec![vec![Int::ZERO; c.len()]; c.len()], c, Int::ZERO)
    }

    pub fn is_linear(&self) -> bool {
        self.h.iter().flatten().all(Int::is_zero)
    }

    pub fn value(&self, z: &[Int]) -> Int {
        (&dot(z, &apply(&self.h, z)) >> 1) + dot(&self.c, z) + &self.constant
    }

    /// `Hz + c`.
    pub fn gradient(&self, z: &[Int]) -> Vec<Int> {
        apply(&self.h, z).into_iter().zip(&self.c).map(|(hz, c)| hz + c).collect()
    }

    /// The least value that `f` might take from `bound` upwards.
    pub fn round_up(&self, bound: Int) -> Int {
        if self.step <= Int::ONE {
            return bound;
        }
        (bound - &self.constant).div_ceil(&self.step) * &self.step + &self.constant
    }

    /// The greatest value that `f` might take below `best`.
    pub fn value_below(&self, best: &Int) -> Int {
        self.round_up(best.clone()) - std::cmp::max(&self.step, &Int::ONE)
    }

    /// `f` in new coordinates `z'`, where `zᵢ = offset[i] + images[i]·z'`.
    pub fn substituted(
        &self,
        dimension: usize,
        images: &[Sparse],
        offset: &[Int],
        watch: Watch,
    ) -> Result<Objective, Halt> {
        let image = |row: &[Int]| {
            let mut result = vec![Int::ZERO; dimension];
            for (a, image) in row.iter().zip(images).filter(|(a, _)| !a.is_zero()) {
                image.iter().for_each(|(j, b)| result[*j].add_product(a, b));
            }
            result
        };
        let mut h = vec![vec![Int::ZERO; dimension]; dimension];
        for (row, targets) in self.h.iter().zip(images) {
            if !targets.is_empty() && row.iter().any(|entry| !entry.is_zero()) {
                watch()?;
                let row = image(row);
                targets.iter().for_each(|(i, b)| iqp_lattice::add_multiple(&mut h[*i], b, &row));
            }
        }
        Ok(Objective::new(h, image(&self.gradient(offset)), self.value(offset)))
    }
}
