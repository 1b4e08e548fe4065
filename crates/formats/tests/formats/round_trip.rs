//! Whatever is written reads back as the same model.

use fastrand::Rng;
use iqp_formats::{ErrorKind, Format, Warnings, model_text};
use iqp_model::{Interval, Model, Quadratic, Rational, Row, Sense, Variable};

use crate::meaning::{FORMATS, Meaning, round_trip};
use crate::{read, try_read};

const NAMES: &str = "x|y|x1|c1|_x|x_2|obj|RHS|BOUND|RANGE|'MARKER'|MARKER|'INTORG'|End|st|free|inf|inflow|bin|subject|to|\
                     e1|E|2x|1|.5|a b|a_b|a\nb|a:b|x[1,2]|x[|a+b|a\\b|#|*c|$|$d|\"|größe|量|a\u{a0}b|−|x/2|(|\0||obj_lo";

fn number(rng: &mut Rng, decimal: bool) -> Rational {
    let small = Rational::from(rng.i32(-9..=9));
    match rng.u8(0..8) {
        0 => small * Rational::from(10).pow(rng.isize(-30..330)),
        1 => small / Rational::from(if decimal { 8 } else { 21 }),
        2 => Rational::from(rng.i128(..)),
        // Exactly the 17-digit printing of 0.6, and its half, which the writers double.
        3 => Rational::from(59_999_999_999_999_998u64) / Rational::from(rng.u64(1..=2) * 10u64.pow(17)),
        _ => small,
    }
}

fn interval(rng: &mut Rng) -> Interval {
    let lower = rng.bool().then(|| number(rng, false));
    let upper = if rng.u8(0..4) == 0 { lower.clone() } else { rng.bool().then(|| number(rng, false)) };
    Interval { lower, upper }
}

fn random_model(rng: &mut Rng) -> Model {
    let mut names: Vec<&str> = NAMES.split('|').collect();
    rng.shuffle(&mut names);
    let n = if rng.u8(0..20) == 0 { 40 } else { rng.usize(0..6) };
    let terms = |rng: &mut Rng, decimal| {
        (0..rng.usize(0..=n)).map(|_| (rng.usize(0..n), number(rng, decimal))).collect()
    };
    let products =
        (0..rng.usize(0..=2 * n)).map(|_| (rng.usize(0..n), rng.usize(0..n), number(rng, true))).collect();
    let row = |rng: &mut Rng| Row {
        name: names[rng.usize(0..8)].into(),
        terms: terms(rng, false),
        sides: interval(rng),
    };
    Model {
        sense: if rng.bool() { Sense::Minimize } else { Sense::Maximize },
        objective: Quadratic { constant: number(rng, true), linear: terms(rng, true), products },
        variables: names[..n]
            .iter()
            .map(|&name| Variable { name: name.into(), bounds: interval(rng) })
            .collect(),
        rows: (0..rng.usize(0..5)).map(|_| row(rng)).collect(),
    }
}

#[test]
fn random_models_keep_their_meaning_in_every_format() {
    for seed in 0..1000 {
        let model = random_model(&mut Rng::with_seed(seed));
        for format in FORMATS {
            let copy = round_trip(&model, format).unwrap();
            for (old, new) in model.variables.iter().zip(&copy.variables) {
                if format == Format::Json || ["x", "_x", "x_2", "a_b", "größe", "量"].contains(&&*old.name)
                {
                    assert_eq!(old.name, new.name, "seed {seed}, {format:?}");
                }
            }
        }
    }
}

#[test]
fn damaged_files_never_panic_and_what_passes_can_be_written() {
    let mut accepted = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let format = FORMATS[rng.usize(0..4)];
        let mut text: Vec<char> =
            model_text(&random_model(rng), format, &mut Warnings::default()).unwrap().chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (from, to) = (rng.usize(0..text.len()), rng.usize(0..text.len()));
            text[to] = text[from];
        }
        if let Ok((model, _)) = try_read(&String::from_iter(text), Some(format)) {
            round_trip(&model, Format::Json).unwrap();
            accepted += 1;
        }
    }
    assert!(accepted > 50);
}

#[test]
fn the_comparison_sees_a_factor_of_two() {
    let model = |text| Meaning::of(&read(text));
    assert_ne!(model(r#"{"Q": [[0, 1], [0, 0]]}"#), model(r#"{"Q": [[0, 1], [1, 0]]}"#));
    assert_ne!(model(r#"{"A": [[1]], "b": [1]}"#), model(r#"{"A": [[2]], "b": [1]}"#));
}

#[test]
fn an_objective_without_a_decimal_is_refused_with_the_factor_that_would_help() {
    let model = read(r#"{"c": ["1/6", "1/7"]}"#);
    for format in [Format::Lp, Format::Mps, Format::Qplib] {
        let error = round_trip(&model, format).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.message().ends_with("by 21"), "{error}");
    }
}

#[test]
fn a_renaming_is_announced_and_takes_nobody_elses_name() {
    let (model, mut warnings) = (read(r#"{"names": ["a b", "a_b", "end"]}"#), Warnings::default());
    let copy = read(&model_text(&model, Format::Lp, &mut warnings).unwrap());
    assert_eq!(copy.variables.iter().map(|v| &*v.name).collect::<Vec<_>>(), ["a_b_2", "a_b", "_end"]);
    assert_eq!(
        warnings.into_messages(),
        ["variable `a b` is renamed `a_b_2` to suit LP, and 1 more likewise"]
    );
}
