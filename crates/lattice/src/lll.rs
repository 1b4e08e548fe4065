//! Lattice reduction (Lenstra, Lenstra and Lovász), in the manner of Nguyen and Stehlé's L².
//!
//! The basis and its Gram matrix are exact; doubles only choose the steps. So the result is always a
//! basis of the same lattice, and rounding can at worst leave it less reduced.

use crate::basis::add_row;
use crate::{Basis, Halt, Int, Matrix, Watch, congruence, ldexp};

/// Lovász's constant.
const DELTA: f64 = 0.99;

/// Gram–Schmidt data of the vectors `bᵢ/2^e[i]`, whose lengths are near 1 whatever the size of `bᵢ`.
struct Reduction<'a> {
    basis: &'a mut Basis,
    gram: Matrix,
    e: Vec<i64>,
    /// `mu[i][j] = ⟨bᵢ, bⱼ*⟩/|bⱼ*|²` for `j < i`.
    mu: Vec<Vec<f64>>,
    /// `norm[j] = |bⱼ*|²`, valid before the current vector.
    norm: Vec<f64>,
}

impl Reduction<'_> {
    fn orthogonalise(&mut self, k: usize) {
        self.e[k] = self.gram[k][k].bits() / 2;
        for j in 0..k {
            let known: f64 = (0..j).map(|i| self.mu[j][i] * self.mu[k][i] * self.norm[i]).sum();
            self.mu[k][j] = (self.gram[k][j].to_f64(-self.e[k] - self.e[j]) - known) / self.norm[j];
        }
    }

    /// One pass of size reduction on vector `k`. Returns whether it changed.
    fn shorten(&mut self, k: usize) -> bool {
        let mut changed = false;
        for j in (0..k).rev() {
            let shift = self.e[k] - self.e[j];
            let size = ldexp(self.mu[k][j], shift);
            if size.abs() <= 0.51 || !self.mu[k][j].is_finite() {
                continue;
            }
            let q = if size.abs() < 1e15 {
                Int::floor(size.round(), 0)
            } else {
                Int::floor(self.mu[k][j], shift)
            };
            let scaled = q.to_f64(-shift);
            for i in 0..j {
                self.mu[k][i] -= scaled * self.mu[j][i];
            }
            self.basis.subtract(k, &q, j);
            let q = -q;
            add_row(&mut self.gram, k, &q, j);
            let correction = &q * &self.gram[k][j];
            self.gram[k][k] += &correction;
            for i in 0..self.gram.len() {
                self.gram[i][k] = self.gram[k][i].clone();
            }
            changed = true;
        }
        changed
    }

    /// The squared length of vector `k` orthogonal to the first `count` vectors.
    fn projected(&self, k: usize, count: usize) -> f64 {
        let known: f64 = (0..count).map(|j| self.mu[k][j] * self.mu[k][j] * self.norm[j]).sum();
        self.gram[k][k].to_f64(-2 * self.e[k]) - known
    }

    fn swap(&mut self, k: usize) {
        self.basis.swap(k - 1, k);
        self.gram.swap(k - 1, k);
        self.gram.iter_mut().for_each(|row| row.swap(k - 1, k));
    }
}

impl Basis {
    /// LLL-reduces the first `r` vectors in the positive definite `metric`. Returns `log₂|bᵢ*|` for each
    /// of them: along `duals[i]`, with the later coordinates fixed, the unit ball is `2/|bᵢ*|` wide.
    pub fn reduce(&mut self, r: usize, metric: &[Vec<Int>], watch: Watch) -> Result<Vec<f64>, Halt> {
        let gram = congruence(metric, &self.vectors[..r], watch)?;
        let bits = (0..r).map(|i| gram[i][i].bits()).max().unwrap_or(0) as usize;
        let mut state =
            Reduction { basis: self, gram, e: vec![0; r], mu: vec![vec![0.0; r]; r], norm: vec![1.0; r] };
        let mut k = 0;
        // The usual potential argument allows this many steps; more would mean that rounding cycles.
        for step in 0..100 * r * r * (bits + 1) {
            if k == r {
                break;
            }
            if step % 16 == 15 || r > 64 {
                watch()?;
            }
            state.orthogonalise(k);
            for _ in 0..bits / 8 + 4 {
                if !state.shorten(k) {
                    break;
                }
                state.orthogonalise(k);
                if bits > 2000 {
                    watch()?;
                }
            }
            let is_out_of_order = k > 0
                && ldexp(state.projected(k, k - 1), 2 * (state.e[k] - state.e[k - 1]))
                    < DELTA * state.norm[k - 1];
            if is_out_of_order {
                state.swap(k);
                k -= 1;
            } else {
                state.norm[k] = state.projected(k, k).max(1e-200);
                k += 1;
            }
        }
        Ok((0..r).map(|i| state.norm[i].log2() / 2.0 + state.e[i] as f64).collect())
    }
}
