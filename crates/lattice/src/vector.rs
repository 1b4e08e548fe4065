//! Dense integer vectors and matrices.

use crate::{Halt, Int, Watch};

/// A dense matrix, by rows.
pub type Matrix = Vec<Vec<Int>>;

/// `a·b`.
pub fn dot(a: &[Int], b: &[Int]) -> Int {
    let mut sum = Int::ZERO;
    a.iter().zip(b).for_each(|(a, b)| sum.add_product(a, b));
    sum
}

/// `m·v`.
pub fn apply(m: &[Vec<Int>], v: &[Int]) -> Vec<Int> {
    let support: Vec<usize> = (0..v.len()).filter(|&j| !v[j].is_zero()).collect();
    let entry = |row: &Vec<Int>| {
        let mut sum = Int::ZERO;
        support.iter().for_each(|&j| sum.add_product(&row[j], &v[j]));
        sum
    };
    m.iter().map(entry).collect()
}

/// `to += factor·v`.
pub fn add_multiple(to: &mut [Int], factor: &Int, v: &[Int]) {
    if !factor.is_zero() {
        to.iter_mut().zip(v).for_each(|(to, v)| to.add_product(factor, v));
    }
}

/// `−v`.
pub fn negated(v: &[Int]) -> Vec<Int> {
    v.iter().map(|v| -v).collect()
}

/// The greatest common divisor of the entries; 0 when all are 0.
pub fn content<'a>(entries: impl IntoIterator<Item = &'a Int>) -> Int {
    let mut g = Int::ZERO;
    for entry in entries {
        g = g.gcd(entry);
        if g == Int::ONE {
            break;
        }
    }
    g
}

/// The shortest integer vector that points the same way as `v`.
pub fn primitive(v: Vec<Int>) -> Vec<Int> {
    let g = content(&v);
    if g <= Int::ONE { v } else { v.iter().map(|v| v.div_floor(&g)).collect() }
}

/// The matrix of `vᵢᵀ·m·vⱼ` for a symmetric `m`.
pub fn congruence(m: &[Vec<Int>], vectors: &[Vec<Int>], watch: Watch) -> Result<Matrix, Halt> {
    let mut images = Vec::with_capacity(vectors.len());
    for v in vectors {
        watch()?;
        images.push(apply(m, v));
    }
    vectors.iter().map(|v| watch().map(|()| apply(&images, v))).collect()
}
