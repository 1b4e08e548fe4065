//! Models and outcomes as tuples.

use iqp_model::{Interval, Model, Quadratic, Rational, Row, Sense, Variable, Verdict};
use iqp_solver::Outcome;
use pyo3::prelude::*;

use crate::error::InputError;
use crate::number::{Number, numbers};

type Terms = Vec<(usize, Number)>;
type Side = Option<Number>;
pub type RowData = (String, Terms, Side, Side);

/// Whether to maximise, the variables, the objective's three parts, and the rows.
pub type ModelData =
    (bool, Vec<(String, Side, Side)>, Number, Terms, Vec<(usize, usize, Number)>, Vec<RowData>);

/// The status, the objective, the bound, the point, the ray, the nodes and the seconds.
pub type OutcomeData = (&'static str, Side, Side, Option<Vec<Number>>, Option<Vec<Number>>, u64, f64);

fn interval(lower: Side, upper: Side) -> Interval {
    Interval { lower: lower.map(|side| side.0), upper: upper.map(|side| side.0) }
}

pub fn model((maximize, variables, constant, linear, products, rows): ModelData) -> PyResult<Model> {
    let n = variables.len();
    let terms = linear.iter().chain(rows.iter().flat_map(|row| &row.1));
    if terms.map(|term| term.0).chain(products.iter().map(|term| term.0.max(term.1))).any(|index| index >= n)
    {
        return Err(InputError::new_err("a term names a variable that the model does not have"));
    }
    let exact = |terms: Terms| terms.into_iter().map(|(i, a)| (i, a.0)).collect();
    let variable = |(name, lower, upper)| Variable { name, bounds: interval(lower, upper) };
    let row = |(name, terms, lower, upper)| Row { name, terms: exact(terms), sides: interval(lower, upper) };
    Ok(Model {
        sense: if maximize { Sense::Maximize } else { Sense::Minimize },
        objective: Quadratic {
            constant: constant.0,
            linear: exact(linear),
            products: products.into_iter().map(|(i, j, q)| (i, j, q.0)).collect(),
        },
        variables: variables.into_iter().map(variable).collect(),
        rows: rows.into_iter().map(row).collect(),
    })
}

fn terms_data(terms: Vec<(usize, Rational)>) -> Terms {
    terms.into_iter().map(|(i, a)| (i, Number(a))).collect()
}

pub fn row_data(Row { name, terms, sides }: Row) -> RowData {
    (name, terms_data(terms), sides.lower.map(Number), sides.upper.map(Number))
}

pub fn model_data(Model { sense, objective, variables, rows }: Model) -> ModelData {
    let variable = |Variable { name, bounds }| (name, bounds.lower.map(Number), bounds.upper.map(Number));
    (
        sense == Sense::Maximize,
        variables.into_iter().map(variable).collect(),
        Number(objective.constant),
        terms_data(objective.linear),
        objective.products.into_iter().map(|(i, j, q)| (i, j, Number(q))).collect(),
        rows.into_iter().map(row_data).collect(),
    )
}

pub fn outcome_data(outcome: Outcome) -> OutcomeData {
    let (status, bound, solution, ray) = match outcome.verdict {
        Verdict::Optimal(best) => ("optimal", Some(best.objective.clone()), Some(best), None),
        Verdict::Infeasible => ("infeasible", None, None, None),
        Verdict::Unbounded { start, ray } => ("unbounded", None, Some(start), Some(numbers(ray))),
        Verdict::Limit { best, bound } => ("limit", bound, best, None),
    };
    let (objective, point) = solution.map(|found| (Number(found.objective), numbers(found.point))).unzip();
    (status, objective, bound.map(Number), point, ray, outcome.nodes, outcome.elapsed.as_secs_f64())
}
