//! Bases of `Zⁿ` with their duals, and integer kernels.

use crate::{Halt, Int, Matrix, Watch, add_multiple, apply};

/// A basis of `Zⁿ`. `duals[i]·vectors[j]` is 1 when `i = j` and 0 otherwise, so `duals[i]·x` is the
/// `i`-th coordinate of `x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis {
    /// The basis vectors.
    pub vectors: Matrix,
    /// The coordinate forms.
    pub duals: Matrix,
}

/// `m[to] += factor·m[from]`.
pub(crate) fn add_row(m: &mut Matrix, to: usize, factor: &Int, from: usize) {
    let source = std::mem::take(&mut m[from]);
    add_multiple(&mut m[to], factor, &source);
    m[from] = source;
}

impl Basis {
    /// The unit vectors.
    pub fn standard(n: usize) -> Basis {
        let unit = |i| (0..n).map(|j| Int::from(i64::from(i == j))).collect();
        let vectors: Matrix = (0..n).map(unit).collect();
        Basis { duals: vectors.clone(), vectors }
    }

    /// `vectors[i] −= q·vectors[j]`.
    pub(crate) fn subtract(&mut self, i: usize, q: &Int, j: usize) {
        add_row(&mut self.vectors, i, &-q, j);
        add_row(&mut self.duals, j, q, i);
    }

    pub(crate) fn swap(&mut self, i: usize, j: usize) {
        self.vectors.swap(i, j);
        self.duals.swap(i, j);
    }

    /// Recombines the first `r` vectors by Euclid's algorithm so that `a` vanishes on all but the last
    /// of them. Returns how many of them it vanishes on, `r − 1` or `r`; these are a basis of the whole
    /// integer kernel of `a` in the lattice of the `r`.
    pub fn restrict(&mut self, r: usize, a: &[Int], watch: Watch) -> Result<usize, Halt> {
        let mut values = apply(&self.vectors[..r], a);
        loop {
            let nonzero = (0..r).rev().filter(|&i| !values[i].is_zero());
            let Some(least) = nonzero.min_by_key(|&i| values[i].abs()) else { return Ok(r) };
            let divisor = values[least].clone();
            let mut is_alone = true;
            for i in 0..r {
                if i != least && !values[i].is_zero() {
                    let q = values[i].div_round(&divisor);
                    values[i] -= &(&q * &divisor);
                    self.subtract(i, &q, least);
                    is_alone &= values[i].is_zero();
                }
            }
            if is_alone {
                self.vectors[least..r].rotate_left(1);
                self.duals[least..r].rotate_left(1);
                return Ok(r - 1);
            }
            watch()?;
        }
    }

    /// A basis of `Zⁿ` and an `r` such that its first `r` vectors generate the integer kernel of `rows`.
    pub fn kernel(
        n: usize,
        rows: impl IntoIterator<Item = Vec<Int>>,
        watch: Watch,
    ) -> Result<(Basis, usize), Halt> {
        let (mut basis, mut r) = (Basis::standard(n), n);
        for row in rows {
            watch()?;
            r = basis.restrict(r, &row, watch)?;
        }
        Ok((basis, r))
    }
}
