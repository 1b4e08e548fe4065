//! The defining property of each routine, on seeded random input.

use dashu_base::DivEuclid;
use dashu_int::IBig;
use fastrand::Rng;
use iqp_lattice::{
    Basis, Halt, Int, Matrix, apply, congruence, dot, is_semidefinite, non_positive_direction,
};

fn go_on() -> Result<(), Halt> {
    Ok(())
}

fn random_matrix(rng: &mut Rng, rows: usize, columns: usize, size: i64) -> Matrix {
    (0..rows).map(|_| (0..columns).map(|_| rng.i64(-size..=size).into()).collect()).collect()
}

fn gram(vectors: &Matrix) -> Matrix {
    vectors.iter().map(|v| apply(vectors, v)).collect()
}

fn assert_unimodular(basis: &Basis) {
    let product: Matrix = basis.duals.iter().map(|dual| apply(&basis.vectors, dual)).collect();
    assert_eq!(product, Basis::standard(product.len()).vectors);
}

#[test]
fn words_agree_with_big_integers_at_every_boundary() {
    let mut values = Vec::new();
    for power in [0, 31, 32, 53, 63, 64, 127, 128, 200] {
        for offset in -1..=1 {
            let value: IBig = (IBig::ONE << power) + offset;
            values.extend([-value.clone(), value]);
        }
    }
    for a in &values {
        let x = Int::from(a.clone());
        assert_eq!(-&x, Int::from(-a));
        assert_eq!(&x << 70, Int::from(a << 70));
        assert_eq!(&x << 63, Int::from(a << 63));
        assert_eq!(&x >> 70, x.div_floor(&(&Int::ONE << 70)));
        assert!((x.to_f64(0) - a.to_f64().value()).abs() <= a.to_f64().value().abs() * f64::EPSILON);
        for b in &values {
            let y = Int::from(b.clone());
            assert_eq!((&x + &y, &x - &y, &x * &y), ((a + b).into(), (a - b).into(), (a * b).into()));
            assert_eq!(x.cmp(&y), a.cmp(b));
            let mut sum = x.clone();
            sum.add_product(&x, &y);
            assert_eq!(sum, Int::from(a + a * b));
            if *b > IBig::ZERO {
                assert_eq!(x.div_floor(&y), Int::from(a.div_euclid(b)));
                assert_eq!(x.div_ceil(&-&y), Int::from(-a.div_euclid(b)));
            }
            if !b.is_zero() {
                assert_eq!(Int::eliminate(&x, &y, &y, &y, &y), Int::from(a - b));
                let g = x.gcd(&y);
                assert_eq!((x.div_floor(&g) * &g, y.div_floor(&g) * &g), (x.clone(), y.clone()));
            }
        }
    }
}

#[test]
fn doubles_convert_exactly() {
    assert_eq!(Int::floor(-0.75, 1), Int::from(-2));
    assert_eq!(Int::floor(1.5, 2000), &Int::from(3) << 1999);
    assert_eq!(Int::floor(f64::from_bits(1), 1074), Int::ONE);
    assert_eq!((&Int::from(3) << 1999).to_f64(-2000), 1.5);
}

#[test]
fn kernels_are_whole_lattices() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let (m, n) = (rng.usize(0..4), rng.usize(1..7));
        let rows = random_matrix(&mut rng, m, n, 30);
        let (basis, r) = Basis::kernel(n, rows.clone(), &go_on).unwrap();
        assert_unimodular(&basis);
        assert!(basis.vectors[..r].iter().all(|v| apply(&rows, v).iter().all(Int::is_zero)));
        // The other vectors have independent images, so nothing more lies in the kernel.
        let images = basis.vectors[r..].iter().map(|v| apply(&rows, v)).collect();
        assert_eq!(non_positive_direction(gram(&images), &go_on), Ok(None));
    }
}

#[test]
fn reduction_undoes_a_huge_skew() {
    let mut rng = Rng::with_seed(2);
    for bits in [3, 40, 400] {
        let n = 8;
        let mut skewed = Basis::standard(n).vectors;
        for _ in 0..30 {
            let (i, j) = (rng.usize(0..n), rng.usize(1..n));
            let source = skewed[(i + j) % n].clone();
            iqp_lattice::add_multiple(&mut skewed[i], &((&Int::from(rng.i64(-9..9)) << bits) + 1), &source);
        }
        let (metric, mut basis) = (gram(&skewed), Basis::standard(n));
        basis.reduce(n, &metric, &go_on).unwrap();
        assert_unimodular(&basis);
        let reduced = congruence(&metric, &basis.vectors, &go_on).unwrap();
        assert!((0..n).all(|i| reduced[i][i] <= Int::from(2)), "{reduced:?}");
    }
}

#[test]
fn definiteness_follows_the_construction() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let n = rng.usize(2..7);
        let mut m = gram(&random_matrix(&mut rng, n, n - 1, 5));
        assert_eq!(is_semidefinite(m.clone(), &go_on), Ok(true));
        let y = non_positive_direction(m.clone(), &go_on).unwrap().expect("the rank is below n");
        assert!(y.iter().any(|v| !v.is_zero()) && dot(&y, &apply(&m, &y)).is_zero());
        let used = y.iter().position(|v| !v.is_zero()).unwrap();
        m[used][used] -= &Int::ONE;
        assert_eq!(is_semidefinite(m.clone(), &go_on), Ok(false));
        (0..n).for_each(|i| m[i][i] += &Int::from(2));
        assert_eq!(non_positive_direction(m, &go_on), Ok(None));
    }
}

#[test]
fn systems_are_solved_or_singular() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let n = rng.usize(1..6);
        let system = random_matrix(&mut rng, n, n + 1, 2);
        let a: Matrix = system.iter().map(|row| row[..n].to_vec()).collect();
        match iqp_lattice::solve(system.clone()) {
            Some((x, d)) => {
                assert_eq!(apply(&a, &x.concat()), system.iter().map(|row| &row[n] * &d).collect::<Vec<_>>())
            }
            None => assert!(non_positive_direction(gram(&a), &go_on).unwrap().is_some()),
        }
    }
}
