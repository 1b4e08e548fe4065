//! Which side of which row each column of a sweep sets.

use std::collections::HashMap;

use iqp_model::{Interval, Model, Rational};

use crate::{Error, Result, quoted};

/// The columns of a sweep.
///
/// A row's name stands for its one side, or for both sides of an equality. `NAME.lower` and `NAME.upper` stand
/// for one side of any row.
#[derive(Clone, Debug)]
pub struct Columns {
    /// Each row that changes: its index, its sides in the model, and the columns for its lower and upper side.
    rows: Vec<(usize, Interval, [Option<usize>; 2])>,
    width: usize,
}

impl Columns {
    /// The columns with these `names`. An error comes with the position of the name that caused it.
    pub fn new(model: &Model, names: &[impl AsRef<str>]) -> std::result::Result<Self, (usize, Error)> {
        let (index, mut rows) = (RowIndex::new(model), HashMap::new());
        for (column, name) in names.iter().map(AsRef::as_ref).enumerate() {
            let (row, ends) = index.resolve(name).map_err(|error| (column, error))?;
            let sources: &mut [Option<usize>; 2] = rows.entry(row).or_default();
            for (source, is_set) in sources.iter_mut().zip(ends) {
                if is_set && source.replace(column).is_some() {
                    let message = format!("{} sets a side that an earlier column sets", quoted(name));
                    return Err((column, Error::syntax(message)));
                }
            }
        }
        let mut rows: Vec<_> =
            rows.into_iter().map(|(row, sources)| (row, model.rows[row].sides.clone(), sources)).collect();
        rows.sort_by_key(|row| row.0);
        Ok(Self { rows, width: names.len() })
    }

    /// How many there are.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The rows that change and their new sides, given one value for each column.
    pub fn sides(&self, values: &[Rational]) -> Vec<(usize, Interval)> {
        let side = |source: Option<usize>, own: &Option<Rational>| {
            source.map(|column| &values[column]).or(own.as_ref()).cloned()
        };
        let changed = self.rows.iter().map(|(row, own, [lower, upper])| {
            (*row, Interval { lower: side(*lower, &own.lower), upper: side(*upper, &own.upper) })
        });
        changed.collect()
    }
}

pub(super) struct RowIndex<'a> {
    model: &'a Model,
    /// `None` for a name that several rows have.
    positions: HashMap<&'a str, Option<usize>>,
    /// The same in lower case, for a name that no row has as written.
    folded: HashMap<String, Option<usize>>,
}

impl<'a> RowIndex<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (mut positions, mut folded) = (HashMap::new(), HashMap::new());
        for (position, row) in model.rows.iter().enumerate() {
            positions.entry(&*row.name).and_modify(|known| *known = None).or_insert(Some(position));
            folded.entry(row.name.to_lowercase()).and_modify(|known| *known = None).or_insert(Some(position));
        }
        Self { model, positions, folded }
    }

    /// The row that `name` stands for, and whether it sets the lower and the upper side.
    pub fn resolve(&self, name: &str) -> Result<(usize, [bool; 2])> {
        let spellings = [("", None), (".lower", Some([true, false])), (".upper", Some([false, true]))];
        let exact = |(suffix, ends)| Some((*self.positions.get(name.strip_suffix(suffix)?)?, ends));
        let folded =
            |(suffix, ends)| Some((*self.folded.get(name.to_lowercase().strip_suffix(suffix)?)?, ends));
        let found = spellings.into_iter().find_map(exact).or_else(|| spellings.into_iter().find_map(folded));
        let (row, ends) = found.ok_or_else(|| self.unknown(name))?;
        let row = row.ok_or_else(|| Error::syntax(format!("several rows answer to {}", quoted(name))))?;
        match (ends, &self.model.rows[row].sides) {
            (Some(ends), _) => Ok((row, ends)),
            (None, Interval { lower, upper })
                if lower.is_some() != upper.is_some() || (lower.is_some() && lower == upper) =>
            {
                Ok((row, [lower.is_some(), upper.is_some()]))
            }
            _ => Err(Error::syntax(format!(
                "row {} has no single right-hand side; add `.lower` or `.upper` to the column's name",
                quoted(name)
            ))),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let rows = &self.model.rows;
        let first: Vec<String> = rows.iter().take(5).map(|row| quoted(&row.name)).collect();
        let hint = match rows.len() {
            0 => "it has no rows at all".into(),
            1..=5 => format!("it has {}", first.join(", ")),
            _ => format!("it has {} and more", first.join(", ")),
        };
        Error::syntax(format!("the model has no row named {}; {hint}", quoted(name)))
    }
}
