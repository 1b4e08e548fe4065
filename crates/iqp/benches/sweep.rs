//! A sweep against separate solves, on one thread. `bench/run sweep` runs it and reads its lines.
//!
//! The arguments are a count of right-hand sides, a percentage by which each side may move, and a model.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use iqp_formats::{ReadOptions, Source, Warnings, read_model};
use iqp_model::{Integer, Interval, Model, Rational, Row, Verdict};
use iqp_solver::{Options, Sweep, solve};

/// The sides of `row`, shifted together by a whole number that is at most `percent` of their size.
fn moved(row: &Row, percent: u32, rng: &mut fastrand::Rng) -> Interval {
    let Interval { lower, upper } = &row.sides;
    let size = upper.as_ref().or(lower.as_ref()).cloned().unwrap_or_default();
    // Enough random digits that the low ones of a huge side vary too.
    let words = size.to_string().len() / 18 + 1;
    let random = (0..words).fold(Integer::ZERO, |sum, _| (sum << 64) + rng.u64(..));
    let unit = Rational::from(random) / (Integer::ONE << (64 * words - 1)) - Rational::ONE;
    let shift = (size * unit * Rational::from(percent) / Rational::from(100)).trunc();
    let [lower, upper] = [lower, upper].map(|side| side.as_ref().map(|side| side + &shift));
    Interval { lower, upper }
}

/// What two right answers have in common.
fn essence(verdict: Verdict) -> (std::mem::Discriminant<Verdict>, Option<Rational>) {
    (
        std::mem::discriminant(&verdict),
        if let Verdict::Optimal(best) = verdict { Some(best.objective) } else { None },
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [count, percent, path] = &arguments[..] else {
        eprintln!("run this through `bench/run sweep`");
        return Ok(());
    };
    let mut warnings = Warnings::default();
    let source = Source::open(Path::new(path), &mut warnings)?;
    let (model, _) = read_model(&source, ReadOptions::default(), &mut warnings)?;
    let (percent, mut rng) = (percent.parse()?, fastrand::Rng::with_seed(0));
    let lines: Vec<Vec<_>> = (0..count.parse::<usize>()?)
        .map(|_| model.rows.iter().map(|row| moved(row, percent, &mut rng)).enumerate().collect())
        .collect();
    let options = Options { threads: 1, ..Options::default() };

    let (started, mut own, mut apart) = (Instant::now(), Model::clone(&model), Vec::new());
    for line in &lines {
        line.iter().for_each(|(row, sides)| own.rows[*row].sides = sides.clone());
        apart.push(essence(solve(&own, &options)?.verdict));
    }
    let separate = started.elapsed().as_secs_f64();

    let (started, mut sweep, mut differences) = (Instant::now(), Sweep::new(&model)?, 0);
    for (line, expected) in lines.iter().zip(apart) {
        differences += usize::from(essence(sweep.solve(line, &options)?.verdict) != expected);
    }
    println!("{separate} {} {differences}", started.elapsed().as_secs_f64());
    Ok(())
}
