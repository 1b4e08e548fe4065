//! Membership tables: a column for each set, a row for each member, and an edge for each 1.

use std::collections::BTreeSet;

use crate::graph::GraphBuilder;
use crate::records::{Record, Records, column_name, is_numeric};
use crate::{Error, Result, Warnings, quoted};

fn truth(cell: &str) -> Option<bool> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is_any(&["0", "", "false", "no"]) {
        Some(false)
    } else if is_any(&["1", "true", "yes", "x"]) {
        Some(true)
    } else {
        cell.replace(',', ".")
            .parse()
            .ok()
            .filter(|value| [0.0, 1.0].contains(value))
            .map(|value: f64| value == 1.0)
    }
}

/// R writes no name above its row names, so the header is one field short.
fn offset(rows: &[Record]) -> usize {
    usize::from(
        rows[1..].iter().all(|row| row.width() == rows[0].width() + 1)
            && rows[1..].iter().any(|row| truth(row.get(0)).is_none()),
    )
}

/// The named columns whose cells are mostly 0 or 1, so that a slip in one is an error and not another format.
fn set_columns(rows: &[Record]) -> Vec<usize> {
    let (body, offset) = (&rows[1..], offset(rows));
    let is_set = |&column: &usize| {
        let others = body.iter().filter(|row| truth(row.get(column)).is_none()).count();
        let is_index = column == 0
            && (others > 0 && body.len() < 8 || ["id", "name"].contains(&&*column_name(rows[0].get(0))));
        !rows[0].get(column - offset).is_empty() && 3 * others <= body.len() && !is_index
    };
    (offset..offset + rows[0].width()).filter(is_set).collect()
}

/// Whether `rows` are the header and the start of a membership table.
pub(super) fn is_header(rows: &[Record], is_forced: bool) -> bool {
    let (header, sets) = (&rows[0], set_columns(rows).len());
    let has_names = (0..header.width()).any(|column| truth(header.get(column)).is_none());
    let has_one =
        rows[1..].iter().any(|row| (1..row.width()).any(|column| truth(row.get(column)) == Some(true)));
    // A few edges among the vertices 0 and 1 must not pass for one.
    let is_clear = header.width() > 2 && (header.width() > 3 || !is_numeric(header.get(0)))
        || rows.len() > 3 && !is_numeric(header.get(0)) && !is_numeric(header.get(1));
    has_names
        && if is_forced {
            sets > 0 && header.width() > 1
        } else {
            sets > 1 && 2 * sets > header.width() && has_one && is_clear
        }
}

/// Whether `rows` are zeros and ones in more columns than an edge list has.
pub(super) fn lacks_header(rows: &[Record]) -> bool {
    let is_binary = |row: &Record| {
        row.width() > 2 && (1..row.width()).all(|column| ["0", "1"].contains(&row.get(column)))
    };
    rows.len() > 2
        && rows.iter().all(is_binary)
        && (rows[0].width() > 3 || rows.iter().any(|row| row.get(2) == "0"))
}

pub(super) fn no_header() -> Error {
    Error::syntax(
        "a table of zeros and ones needs a header that names its columns; --format edges reads an edge list",
    )
}

/// Reads the rest of `records`, of which `rows` are the header and a sample.
pub(super) fn read(mut records: Records, rows: &[Record], warnings: &mut Warnings) -> Result<GraphBuilder> {
    let (header, columns, offset, text) = (&rows[0], set_columns(rows), offset(rows), records.text);
    let mut graph = GraphBuilder::default();
    for (set, &column) in (0..).zip(&columns) {
        if graph.vertex(header.get(column - offset)) != set {
            let message = format!("two columns are named {}", quoted(header.get(column - offset)));
            return Err(Error::syntax(message).at(text, header.place(column - offset)));
        }
    }
    let mut others = (0..offset + header.width()).filter(|column| columns.binary_search(column).is_err());
    let label_column = others.next();
    if let Some(column) = others.next() {
        let name = quoted(header.get(column - offset));
        warnings
            .warn("columns", || format!("columns that are not zeros and ones are ignored, such as {name}"));
    }
    // Each member's label and sets.
    let (mut members, mut record) = (Vec::new(), Record::default());
    while records.read(&mut record, warnings)? {
        if offset == 0 {
            records.check_width(&record, header)?;
        }
        let mut sets = Vec::new();
        for (set, &column) in (0..).zip(&columns).take_while(|&(_, &column)| column < record.width()) {
            let cell = record.get(column);
            let wrong = || {
                Error::syntax(format!("expected 0 or 1, found {}", quoted(cell)))
                    .at(text, record.place(column))
            };
            sets.extend(truth(cell).ok_or_else(wrong)?.then_some(set));
        }
        let label = label_column.map(|column| record.get(column)).filter(|label| !label.is_empty());
        members.push((label.map_or_else(|| format!("row {}", members.len() + 1), str::to_owned), sets));
    }
    let named_as_sets: BTreeSet<u32> =
        members.iter().filter_map(|(label, _)| graph.vertices.find(label)).collect();
    let is_square = members.len() == columns.len() && named_as_sets.len() == columns.len();
    if is_square {
        warnings.warn("square", || {
            "rows and columns have the same names, so the table is read as an adjacency matrix".into()
        });
    }
    for (row, (mut label, sets)) in (1..).zip(members) {
        while !is_square && graph.vertices.find(&label).is_some() {
            warnings.warn("labels", || {
                format!(
                    "the name {} repeats, so row numbers are added to tell such members apart",
                    quoted(&label)
                )
            });
            label = format!("{label} (row {row})");
        }
        let member = graph.vertex(&label);
        graph.edges.extend(sets.into_iter().map(|set| (member, set)));
    }
    Ok(graph)
}
