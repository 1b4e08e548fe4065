//! Turns the records of RHS, RANGES and BOUNDS into intervals, once all of them are known.

use dashu_base::Abs;
use iqp_model::{Interval, Rational};

use crate::draft::Draft;
use crate::number::{Side, unreachable_side};
use crate::{Result, Warnings, quoted};

/// What fixes the sides of a row, each value with its place. The sections may come in any order.
pub(super) struct Sides<'a> {
    /// `L`, `G` or `E`.
    pub kind: u8,
    pub rhs: Option<(Side, &'a str)>,
    pub range: Option<(Side, &'a str)>,
}

/// The bound records that a column has had.
#[derive(Clone, Copy, Default)]
pub(super) struct Records {
    pub any: bool,
    pub lower: bool,
}

/// Applies the two defaults on which readers of MPS disagree.
pub(super) fn default_bounds(draft: &mut Draft, records: &[Records], warnings: &mut Warnings) {
    for ((variable, column), records) in draft.model.variables.iter_mut().zip(&draft.columns).zip(records) {
        let name = || quoted(column.place);
        if column.integer && !records.any {
            variable.bounds.upper = Some(Rational::ONE);
            warnings.warn("marker", || {
                format!(
                    "{} is read as binary, like every MARKER column without bounds; a PL or UP bound lifts that",
                    name()
                )
            });
        }
        if !records.lower && variable.bounds.upper.as_ref().is_some_and(|upper| *upper < Rational::ZERO) {
            variable.bounds.lower = None;
            warnings.warn("negative upper bound", || {
                format!(
                    "{} has a negative upper bound and no lower one, so its lower bound is -infinity",
                    name()
                )
            });
        }
    }
}

impl Sides<'_> {
    pub fn interval(self) -> Result<Interval> {
        let rhs = self.rhs.map_or(Side::Finite(Rational::ZERO), |(side, _)| side);
        let Some((range, _)) = self.range else {
            let lower = if self.kind == b'L' { None } else { rhs.clone().lower()? };
            return Ok(Interval { lower, upper: if self.kind == b'G' { None } else { rhs.upper()? } });
        };
        let Side::Finite(b) = rhs else { return Err(unreachable_side()) };
        let (negative, width) = match range {
            Side::Finite(range) => (range < Rational::ZERO, Some(range.abs())),
            infinite => (matches!(infinite, Side::MinusInfinity), None),
        };
        Ok(if self.kind == b'L' || self.kind == b'E' && negative {
            Interval { lower: width.map(|width| &b - width), upper: Some(b) }
        } else {
            Interval { upper: width.map(|width| &b + width), lower: Some(b) }
        })
    }
}
