//! What a model means, apart from how it is spelt. The fuzz targets use this file too.

use std::collections::BTreeSet;

use iqp_formats::{Format, ReadOptions, Source, Warnings, canonical, merged, model_text, read_model};
use iqp_model::{Integer, Model, Quadratic, Rational, Sense};

pub const FORMATS: [Format; 4] = [Format::Lp, Format::Mps, Format::Qplib, Format::Json];

/// `terms ≤ side`, scaled so that the first coefficient is ±1.
type HalfSpace = (Vec<(usize, Rational)>, Rational);

#[derive(Debug, PartialEq)]
pub struct Meaning {
    sense: Sense,
    objective: Quadratic,
    bounds: Vec<[Option<Integer>; 2]>,
    half_spaces: BTreeSet<HalfSpace>,
}

impl Meaning {
    pub fn of(model: &Model) -> Self {
        let mut half_spaces = BTreeSet::new();
        for row in &model.rows {
            let terms = merged(row.terms.iter().cloned());
            for (side, sign) in [(&row.sides.lower, -Rational::ONE), (&row.sides.upper, Rational::ONE)] {
                let Some(side) = side else { continue };
                // A row without terms says only whether the model is infeasible.
                let lead = terms.first().map_or(side, |term| &term.1);
                let scale = if lead.is_zero() { sign } else { sign / lead.clone().max(-lead) };
                half_spaces.insert((terms.iter().map(|(j, a)| (*j, a * &scale)).collect(), side * &scale));
            }
        }
        let bounds = model.variables.iter().map(|variable| &variable.bounds);
        Self {
            sense: model.sense,
            objective: canonical(model.objective.clone()),
            bounds: bounds
                .map(|b| [b.lower.as_ref().map(Rational::ceil), b.upper.as_ref().map(Rational::floor)])
                .collect(),
            half_spaces,
        }
    }
}

/// Writes `model` and reads it back, telling the format by content. Panics if the meaning changed.
pub fn round_trip(model: &Model, format: Format) -> iqp_formats::Result<Model> {
    let text = model_text(model, format, &mut Warnings::default())?;
    let source = Source::read("copy", text.as_bytes(), &mut Warnings::default())?;
    let read = read_model(&source, ReadOptions::default(), &mut Warnings::default());
    let (copy, _) = read.unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(Meaning::of(&copy), Meaning::of(model), "{text}");
    Ok(copy)
}
