//! The leaves that bound the objective or prove a node empty.
//!
//! Each has a weight `σ ≥ 0` and terms that are not negative on the node. The witness makes the
//! *remainder* `σ·(objective − threshold) − Σ terms` at most 0, and the leaf shows that it is positive.

use dashu_base::DivEuclid;
use iqp_model::{Integer, Rational};

use crate::matrix::{self, Matrix};
use crate::node::{Node, Range};
use crate::sparse::{Vector, entry, substituted};
use crate::text::{Words, index, integer};
use crate::{Checked, require};

const MAX_EXPONENT: u32 = 1 << 24;

/// The affine function `sign·(form − value)`.
pub struct Factor {
    pub form: usize,
    sign: Integer,
    pub value: Integer,
}

/// `mantissa·2^exponent` times a product of factors that is not negative on the node.
struct Term {
    mantissa: Integer,
    exponent: i32,
    factors: Vec<Factor>,
}

/// A leaf's weight and terms, all multiplied by `2^−least` to make them integers.
pub struct Combination {
    pub weight: Integer,
    terms: Vec<Term>,
    least: i32,
}

fn multiplier(word: &str) -> Checked<(Integer, i32)> {
    let (mantissa, exponent) = word.split_once('p').unwrap_or((word, "0"));
    let mantissa = integer(mantissa)?;
    require(mantissa >= Integer::ZERO, "a multiplier is negative")?;
    let exponent = exponent.parse().ok().filter(|e: &i32| e.unsigned_abs() <= MAX_EXPONENT);
    Ok((mantissa, exponent.ok_or("an exponent is not an integer of size at most 2^24")?))
}

/// Reads a slack `j>v` or `j<v`, the square `j=v`, or `j@v` for `(form − v)(form − v − 1)`, which is not negative
/// at an integer.
fn read_factor(word: &str, node: &Node, factors: &mut Vec<Factor>) -> Checked {
    let at = word.find(['>', '<', '=', '@']).ok_or("a factor needs one of > < = @")?;
    let (form, kind, value) = (index(&word[..at], node.forms.len())?, &word[at..=at], &word[at + 1..]);
    if kind == "=" || kind == "@" {
        let value = integer(value)?;
        factors.extend([&value + u8::from(kind == "@"), value].map(|value| Factor {
            form,
            sign: Integer::ONE,
            value,
        }));
        return Ok(());
    }
    let Range { lower, upper } = node.range(form);
    let (end, sign) = if kind == ">" { (lower, Integer::ONE) } else { (upper, Integer::NEG_ONE) };
    let end = end.as_ref().ok_or_else(|| format!("form {form} has no bound on that side"))?;
    let value = if value.is_empty() { end.clone() } else { integer(value)? };
    if (end - &value) * &sign < Integer::ZERO {
        return Err(format!("the range of form {form} does not imply the factor"));
    }
    factors.push(Factor { form, sign, value });
    Ok(())
}

impl Combination {
    pub fn read(words: &mut Words, node: &Node) -> Checked<Combination> {
        let (weight, exponent) = multiplier(words.word()?)?;
        let mut terms = Vec::new();
        while let Some((number, rest)) =
            words.word_if(|word| word.contains('*')).and_then(|w| w.split_once('*'))
        {
            let ((mantissa, exponent), mut factors) = (multiplier(number)?, Vec::new());
            for word in rest.split('*') {
                read_factor(word, node, &mut factors)?;
                require(factors.len() <= 2, "a term has more than two factors")?;
            }
            terms.push(Term { mantissa, exponent, factors });
        }
        let least = terms.iter().map(|term| term.exponent).fold(exponent, i32::min);
        Ok(Combination { weight: weight << (exponent - least) as usize, terms, least })
    }

    fn multiplier(&self, term: &Term) -> Integer {
        &term.mantissa << (term.exponent - self.least) as usize
    }

    pub fn into_terms(mut self) -> impl Iterator<Item = (Integer, Vec<Factor>)> {
        std::mem::take(&mut self.terms).into_iter().map(move |term| (self.multiplier(&term), term.factors))
    }

    /// `⌊σ·value⌋`.
    pub fn weighted(&self, value: &Rational) -> Integer {
        (value * &self.weight).floor()
    }

    /// `σ·threshold`.
    pub fn weighted_threshold(&self, node: &Node) -> Checked<Integer> {
        match &node.objective.threshold {
            Some(threshold) => Ok(&self.weight * threshold),
            None if self.weight.is_zero() => Ok(Integer::ZERO),
            None => Err("a proof of infeasibility cannot use the objective".into()),
        }
    }

    /// Checks that `affine − scale·Σ terms` is positive on the box of the coordinates' ranges.
    pub fn check_affine(&self, node: &Node, mut affine: Vec<Integer>, scale: &Integer) -> Checked {
        for term in &self.terms {
            let [factor] = &term.factors[..] else { return Err("only `square` takes products".into()) };
            let multiplier = self.multiplier(term) * scale * &factor.sign;
            affine[0] += &multiplier * &factor.value;
            node.forms[factor.form - 1].a.iter().for_each(|(i, a)| affine[*i] -= &multiplier * a);
        }
        let mut least = affine[0].clone();
        for (i, c) in affine.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero()) {
            let end = if *c > Integer::ZERO { &node.range(i).lower } else { &node.range(i).upper };
            least += c * end
                .as_ref()
                .ok_or_else(|| format!("the remainder falls for ever along coordinate {i}"))?;
        }
        require(least > Integer::ZERO, "the remainder is not positive on the box")
    }

    /// Checks the remainder once `replace` has added, for each `σ·q·zᵢ·zⱼ`, `scale` times an affine function
    /// such that together they do not exceed these products.
    fn check_linearised(
        &self,
        node: &Node,
        mut affine: Vec<Integer>,
        scale: &Integer,
        replace: impl Fn(&mut [Integer], usize, usize, Integer) -> Checked,
    ) -> Checked {
        affine[0] -= self.weighted_threshold(node)? * scale;
        if !self.weight.is_zero() {
            for ((i, j), q) in &node.objective.terms {
                match i {
                    0 => affine[*j] += q * &self.weight * scale,
                    _ => replace(&mut affine, *i, *j, q * &self.weight)?,
                }
            }
        }
        self.check_affine(node, affine, scale)
    }

    /// `corner`: each product is replaced by an affine function that is below it on the box.
    pub fn check_corner(&self, node: &Node) -> Checked {
        self.check_linearised(
            node,
            vec![Integer::ZERO; node.dimension + 1],
            &Integer::from(2),
            |affine, i, j, q| {
                let ((li, ui), (lj, uj)) = (ends(node, i)?, ends(node, j)?);
                // If q·(zᵢ − a)(zⱼ − b) ≥ 0 then q·zᵢ·zⱼ ≥ q·(b·zᵢ + a·zⱼ − a·b). Two such are added.
                let mut add = |a: &Integer, b: &Integer, q: &Integer| {
                    affine[i] += q * b;
                    affine[j] += q * a;
                    affine[0] -= q * a * b;
                };
                if q < Integer::ZERO {
                    add(li, uj, &q);
                    add(ui, lj, &q);
                } else {
                    add(li, &(lj + Integer::from(i == j)), &(q * 2));
                }
                Ok(())
            },
        )
    }

    /// `tangent`: `objective + shift·Σ(zᵢ − lowerᵢ)(zᵢ − upperᵢ)` is below the objective on the box. If it is
    /// convex, it is above its tangent at `point/denominator`.
    pub fn check_tangent(
        &self,
        node: &Node,
        shift: &Rational,
        denominator: &Integer,
        point: &Vector,
    ) -> Checked {
        require(
            *denominator > Integer::ZERO && *shift >= Rational::ZERO,
            "the denominator or the shift has the wrong sign",
        )?;
        let (top, bottom) = (shift.numerator(), &Integer::from(shift.denominator().clone()));
        if node.objective.convex_with.borrow().as_ref() != Some(shift) {
            let mut hessian = matrix::zero(node.dimension + 1)?;
            for ((i, j), q) in node.objective.terms.iter().filter(|term| term.0.0 != 0) {
                hessian[i - 1][j - 1] += q * bottom;
                hessian[j - 1][i - 1] += q * bottom;
            }
            (0..node.dimension).for_each(|i| hessian[i][i] += top * 2);
            hessian[node.dimension][node.dimension] = Integer::ONE;
            require(matrix::is_positive(hessian), "the shifted objective is not convex")?;
            node.objective.convex_with.replace(Some(shift.clone()));
        }
        // Everything is multiplied by the shift's denominator and by the square of the point's.
        let tangent = |affine: &mut [Integer], i: usize, j: usize, q: Integer| {
            let (pi, pj) = (entry(point, i), entry(point, j));
            if !pi.is_zero() || !pj.is_zero() {
                affine[i] += &q * pj * denominator;
                affine[j] += &q * pi * denominator;
                affine[0] -= q * pi * pj;
            }
        };
        let (mut affine, square) = (vec![Integer::ZERO; node.dimension + 1], denominator * denominator);
        for i in (1..=node.dimension).filter(|_| !top.is_zero()) {
            let ((lower, upper), q) = (ends(node, i)?, top * &self.weight);
            affine[i] -= &q * &square * (lower + upper);
            affine[0] += &q * &square * lower * upper;
            tangent(&mut affine, i, i, q);
        }
        self.check_linearised(node, affine, &(square * bottom), |affine, i, j, q| {
            tangent(affine, i, j, q * bottom);
            Ok(())
        })
    }

    /// `square`: with the fixed coordinates put in, the remainder is positive at every real point.
    pub fn check_square(&self, node: &Node) -> Checked {
        self.check_above(node, &self.weighted_threshold(node)?)
    }

    /// Checks that `σ·objective − Σ terms > base` at every real point with the fixed coordinates put in.
    pub fn check_above(&self, node: &Node, base: &Integer) -> Checked {
        // Any origin gives the same answer; one inside the box suits the quick test of the matrix.
        let (free, images) = node.free_coordinates(|range| match (&range.lower, &range.upper) {
            (Some(lower), Some(upper)) => (lower + upper).div_euclid(Integer::from(2)),
            _ => Integer::ZERO,
        });
        let mut m = matrix::zero(free + 1)?;
        let one = &images[0];
        add_product(&mut m, &-base, one, one);
        for ((i, j), q) in node.objective.terms.iter().filter(|_| !self.weight.is_zero()) {
            if !images[*i].is_empty() && !images[*j].is_empty() {
                add_product(&mut m, &(q * &self.weight), &images[*i], &images[*j]);
            }
        }
        for term in &self.terms {
            let mut multiplier = -self.multiplier(term);
            let mut vectors = Vec::new();
            for Factor { form, sign, value } in &term.factors {
                let entries = node.forms[form - 1].a.iter().map(|(i, a)| (*i, a));
                vectors.push(substituted(entries.chain([(0, &-value)]), &images));
                multiplier *= sign;
            }
            add_product(&mut m, &multiplier, &vectors[0], vectors.get(1).unwrap_or(one));
        }
        require(matrix::is_positive(m), "the remainder is not positive everywhere")
    }
}

fn ends(node: &Node, i: usize) -> Checked<(&Integer, &Integer)> {
    let Range { lower, upper } = node.range(i);
    lower.as_ref().zip(upper.as_ref()).ok_or_else(|| format!("coordinate {i} is not bounded"))
}

/// `m += factor·(uvᵀ + vuᵀ)`, where the constant has the last row and column.
fn add_product(m: &mut Matrix, factor: &Integer, u: &Vector, v: &Vector) {
    let last = m.len() - 1;
    let place = |i: &usize| i.checked_sub(1).unwrap_or(last);
    for (i, a) in u {
        let scaled = factor * a;
        for (j, b) in v {
            let value = &scaled * b;
            m[place(i)][place(j)] += &value;
            m[place(j)][place(i)] += value;
        }
    }
}
