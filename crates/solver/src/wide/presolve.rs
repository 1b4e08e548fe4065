//! Exact reductions of a wide node: ranges from rows and from linear programs, and equalities.

use iqp_lattice::{Basis, Halt, Int, Matrix, Watch, apply, dot};

use super::lemke::{Answer, minimise, terms};
use crate::form::{Side, dense};
use crate::log::{Log, outside_box};
use crate::program::Program;
use crate::search::{Exit, Flow, Visit};

/// Whether moving an end to `v` makes it finite or takes a fair part off the range.
pub fn is_progress(program: &Program, side: Side, v: &Int) -> bool {
    let range = &program.forms[side.form].range;
    match (range.end(side.upper), range.width()) {
        (None, _) => true,
        (Some(end), Some(width)) => (v - end) * side.sign() * 16 > width,
        (Some(_), None) => false,
    }
}

/// Bounds each coordinate by each row and the ranges of the row's other coordinates.
/// That can creep on for as long as the ranges are wide, so it stops after so many `rounds`.
pub fn propagate(program: &mut Program, rounds: usize, log: &mut Log, watch: Watch) -> Flow {
    for _ in 0..rounds {
        let mut has_changed = false;
        for row in (program.dimension()..program.forms.len()).flat_map(Side::both) {
            if row.form % 64 == 63 {
                watch()?;
            }
            has_changed |= propagate_side(program, row, log)?;
        }
        if !has_changed {
            break;
        }
    }
    Ok(())
}

fn propagate_side(program: &mut Program, row: Side, log: &mut Log) -> Flow<bool> {
    let Some(end) = program.end(row) else { return Ok(false) };
    let a = program.forms[row.form].a.clone();
    // The side of each coordinate that makes the slack greatest, and that slack without the infinite ones.
    let best_side = |(i, a): &(usize, Int)| Side { form: *i, upper: a.sign() == row.sign() };
    let (mut slack, mut infinite) = (-end, 0);
    for term in a.iter() {
        match program.end(best_side(term)) {
            Some(end) => slack.add_product(&term.1, end),
            None => infinite += 1,
        }
    }
    let slack = slack * row.sign();
    if infinite == 0 && slack.sign() < 0 {
        log.step(|| outside_box(row));
        return Err(Exit::Settled);
    }
    let mut has_changed = false;
    for term in a.iter() {
        let side = best_side(term);
        let start = match (program.end(side), infinite) {
            (Some(end), 0) => end.clone(),
            (None, 1) => Int::ZERO,
            _ => continue,
        };
        let v = start + slack.div_floor(&term.1.abs()) * side.sign();
        if is_progress(program, side.opposite(), &v) {
            program.restrict(side.opposite(), v, log, |_| outside_box(row));
            has_changed = true;
        }
    }
    Ok(has_changed)
}

/// Moves `sides` in to the real polyhedron. Stops early with a ray along which the objective curves downwards,
/// if it comes across one.
pub fn measure(program: &mut Program, sides: Vec<Side>, visit: &mut Visit) -> Flow<Option<Vec<Int>>> {
    let mut hint = Vec::new();
    for side in sides {
        let a = dense(&program.forms[side.form].a, program.dimension());
        let c: Vec<Int> = a.iter().map(|a| a * side.sign()).collect();
        match minimise(program, &[], &c, &hint, &visit.watch())? {
            Answer::Empty(multipliers) => {
                return Err(visit.close(|| format!("corner 0{}", terms(&multipliers))));
            }
            Answer::Ray(y) if dot(&y, &apply(&program.objective.h, &y)).sign() < 0 => return Ok(Some(y)),
            Answer::Ray(_) => {}
            Answer::Minimum(least) => {
                let v = dot(&c, &least.z).div_ceil(&least.denominator) * side.sign();
                program.restrict(side, v, &mut visit.log, |_| {
                    format!("corner 0 {}*{}{}", least.denominator, side.opposite(), terms(&least.multipliers))
                });
                visit.check_ranges(program)?;
                hint = least.multipliers.iter().map(|term| term.0).collect();
            }
        }
    }
    Ok(None)
}

/// `Σ weight·aaᵀ` over `(form, weight)` pairs, added to `m`.
pub fn add_squares(
    m: &mut Matrix,
    program: &Program,
    weights: impl Iterator<Item = (usize, Int)>,
    watch: Watch,
) -> Result<(), Halt> {
    for (form, weight) in weights.filter(|(_, weight)| !weight.is_zero()) {
        let a = &program.forms[form].a;
        if a.len() > 20 || a[0].1.bits() > 1000 {
            watch()?;
        }
        for (i, left) in a.iter() {
            let scaled = left * &weight;
            a.iter().for_each(|(j, right)| m[*i][*j].add_product(&scaled, right));
        }
    }
    Ok(())
}

/// `I + Σ aaᵀ` over the rows: a vector is short in it when it changes no form by much.
pub fn row_metric(program: &Program, watch: Watch) -> Result<Matrix, Halt> {
    let mut metric = Basis::standard(program.dimension()).vectors;
    let rows = (program.dimension()..program.forms.len()).map(|form| (form, Int::ONE));
    add_squares(&mut metric, program, rows, watch).map(|()| metric)
}

/// Replaces the equalities by `z = z₀ + Y·z'`, where `Y` is a reduced basis of their whole integer kernel.
pub fn eliminate_equalities(program: &mut Program, visit: &mut Visit) -> Flow {
    let watch = visit.watch();
    loop {
        while program.remove_fixed(&mut visit.log, &watch)? {
            visit.check_ranges(program)?;
        }
        let k = program.dimension();
        let mut equalities = program.rows().iter().filter(|form| form.range.is_point()).peekable();
        if equalities.peek().is_none() {
            return Ok(());
        }
        let (mut basis, metric) = (Basis::standard(k), row_metric(program, &watch)?);
        let mut r = k;
        for form in equalities {
            r = basis.restrict(r, &dense(&form.a, k), &watch)?;
            // Entries would otherwise double in length with each equality.
            if basis.vectors[..r].iter().flatten().any(|entry| entry.bits() > 20) {
                basis.reduce(r, &metric, &watch)?;
            }
        }
        basis.reduce(r, &metric, &watch)?;
        // The equalities are now triangular in the last coordinates, and fix them one by one.
        program.rebase(&basis.vectors, &mut visit.log, &watch)?;
    }
}
