//! Definiteness of a symmetric matrix, by fraction-free elimination (Bareiss).
//!
//! After the pivots before `i`, entry `(i, i)` is a principal minor, and has the sign of the Schur
//! complement's. Only the upper triangle is kept up to date.

use crate::{Halt, Int, Matrix, Watch, dot, primitive};

fn eliminate_below(m: &mut Matrix, i: usize, previous: &Int, watch: Watch) -> Result<(), Halt> {
    let (done, rest) = m.split_at_mut(i + 1);
    let pivot = &done[i];
    for (r, row) in (i + 1..).zip(rest) {
        if r % 16 == 15 || previous.bits() > 2000 {
            watch()?;
        }
        for j in r..row.len() {
            row[j] = Int::eliminate(&row[j], &pivot[i], &pivot[r], &pivot[j], previous);
        }
    }
    Ok(())
}

/// Whether `yᵀmy ≥ 0` for all `y`.
pub fn is_semidefinite(mut m: Matrix, watch: Watch) -> Result<bool, Halt> {
    let mut previous = Int::ONE;
    for i in 0..m.len() {
        if (i..m.len()).any(|j| m[j][j].sign() < 0) {
            return Ok(false);
        }
        if !m[i][i].is_zero() {
            eliminate_below(&mut m, i, &previous, watch)?;
            previous = m[i][i].clone();
        } else if m[i][i..].iter().any(|entry| !entry.is_zero()) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A primitive `y` with `yᵀmy ≤ 0`, or `None` when `m` is positive definite.
pub fn non_positive_direction(mut m: Matrix, watch: Watch) -> Result<Option<Vec<Int>>, Halt> {
    let mut previous = Int::ONE;
    for i in 0..m.len() {
        if m[i][i].sign() <= 0 {
            // Minimise over the coordinates before i. By Cramer's rule the result is integral.
            let mut y = vec![Int::ZERO; m.len()];
            y[i] = previous;
            for r in (0..i).rev() {
                y[r] = (-dot(&m[r][r + 1..=i], &y[r + 1..=i])).div_floor(&m[r][r]);
            }
            return Ok(Some(primitive(y)));
        }
        eliminate_below(&mut m, i, &previous, watch)?;
        previous = m[i][i].clone();
    }
    Ok(None)
}
