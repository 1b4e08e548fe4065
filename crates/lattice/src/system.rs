//! Linear systems, by fraction-free Gauss–Jordan elimination.

use crate::{Int, Matrix};

/// For `[A | B]` with `A` square, returns `X` and `d > 0` with `A·X = d·B`. `None` if `A` is singular.
pub fn solve(mut m: Matrix) -> Option<(Matrix, Int)> {
    let (n, mut previous) = (m.len(), Int::ONE);
    for i in 0..n {
        let r = (i..n).find(|&r| !m[r][i].is_zero())?;
        m.swap(i, r);
        let pivot = std::mem::take(&mut m[i]);
        for row in m.iter_mut().filter(|row| !row.is_empty()) {
            for j in i + 1..row.len() {
                row[j] = Int::eliminate(&row[j], &pivot[i], &row[i], &pivot[j], &previous);
            }
        }
        previous = pivot[i].clone();
        m[i] = pivot;
    }
    let x = m.iter().map(|row| row[n..].iter().map(|v| v * previous.sign()).collect()).collect();
    Some((x, previous.abs()))
}
