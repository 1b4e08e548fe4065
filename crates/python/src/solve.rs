//! The ways to solve a model.

use std::ops::ControlFlow;
use std::path::PathBuf;

use iqp_formats::sweep::Columns;
use iqp_formats::{OutputFile, Sink};
use iqp_model::Rational;
use iqp_solver::{Options, Subtree};
use pyo3::prelude::*;

use crate::error::{InputError, from_formats, from_solver};
use crate::model::{ModelData, OutcomeData, RowData, model, model_data, outcome_data, row_data};
use crate::number::{Number, numbers};
use crate::settings::options;

/// The outcome, and why the `certificate` could not be written if it could not.
#[pyfunction]
pub fn solve(
    data: ModelData,
    settings: &Bound<'_, PyAny>,
    certificate: Option<PathBuf>,
) -> PyResult<(OutcomeData, Option<String>)> {
    let (model, options) = (model(data)?, options(settings)?);
    settings.py().detach(|| {
        let Some(path) = certificate else {
            return Ok((outcome_data(iqp_solver::solve(&model, &options).map_err(from_solver)?), None));
        };
        let mut sink = Sink::new(OutputFile::create(&path).map_err(from_formats)?);
        let outcome = iqp_solver::solve_with_certificate(&model, &options, &mut sink).map_err(from_solver)?;
        let trouble = match sink.commit() {
            Ok(is_written) => (!is_written).then(|| "the search stopped before it had proved a bound".into()),
            Err(error) => Some(error.to_string()),
        };
        Ok((outcome_data(outcome), trouble))
    })
}

type Open = Vec<(Vec<RowData>, Option<Number>)>;

/// The outcome, and the rows and bound of each subtree that a limit left open.
#[pyfunction]
pub fn search(data: ModelData, settings: &Bound<'_, PyAny>) -> PyResult<(OutcomeData, Open)> {
    let (model, options) = (model(data)?, Options { keep_open: true, ..options(settings)? });
    let mut outcome = settings.py().detach(|| iqp_solver::solve(&model, &options)).map_err(from_solver)?;
    let subtree = |Subtree { rows, bound }| (rows.into_iter().map(row_data).collect(), bound.map(Number));
    let open = outcome.open.drain(..).map(subtree).collect();
    Ok((outcome_data(outcome), open))
}

/// The parts that share no row and no product, with their variables; none if there is just one.
#[pyfunction]
pub fn blocks(data: ModelData) -> PyResult<Vec<(Vec<usize>, ModelData)>> {
    let blocks = iqp_solver::split(&model(data)?);
    Ok(blocks.into_iter().map(|block| (block.variables, model_data(block.model))).collect())
}

type Ranked = Vec<(Number, Vec<Number>)>;

/// The outcome, and the value and point of each of the best `count`.
#[pyfunction]
pub fn best(data: ModelData, settings: &Bound<'_, PyAny>, count: usize) -> PyResult<(OutcomeData, Ranked)> {
    let (model, options) = (model(data)?, options(settings)?);
    let ranking = settings.py().detach(|| iqp_solver::best(&model, count, &options)).map_err(from_solver)?;
    let points = ranking.points.into_iter().map(|found| (Number(found.objective), numbers(found.point)));
    Ok((outcome_data(ranking.outcome), points.collect()))
}

/// An outcome for each line, or for the first few if the run was stopped.
#[pyfunction]
pub fn sweep(
    data: ModelData,
    settings: &Bound<'_, PyAny>,
    names: Vec<String>,
    lines: Vec<Vec<Number>>,
) -> PyResult<Vec<OutcomeData>> {
    let (model, options) = (model(data)?, options(settings)?);
    let columns =
        Columns::new(&model, &names).map_err(|(_, error)| InputError::new_err(error.to_string()))?;
    if lines.iter().any(|line| line.len() != names.len()) {
        return Err(InputError::new_err("a line does not have one value for each column"));
    }
    let sides =
        |line: usize| columns.sides(&lines[line].iter().map(|v| v.0.clone()).collect::<Vec<Rational>>());
    let mut outcomes = Vec::new();
    let keep = |outcome| {
        outcomes.push(outcome_data(outcome));
        ControlFlow::Continue(())
    };
    settings
        .py()
        .detach(|| iqp_solver::solve_lines(&model, lines.len(), sides, &options, keep))
        .map_err(from_solver)?;
    Ok(outcomes)
}
