//! Edge lists: two labels a row, or one for a vertex without edges.

use crate::error::line_number;
use crate::graph::GraphBuilder;
use crate::records::{Record, Records, is_numeric};
use crate::{Error, Result, Warnings, quoted};

/// What tools call the two ends of an edge.
const ENDS: [(&[&str], &[&str]); 9] = [
    (
        &["source", "src", "sourceid", "sourcenode"],
        &["target", "dst", "dest", "destination", "targetid", "targetnode"],
    ),
    (&["from", "fromid", "fromnode", "fromnodeid"], &["to", "toid", "tonode", "tonodeid"]),
    (&["node1", "nodea"], &["node2", "nodeb"]),
    (&["vertex1", "vertexa"], &["vertex2", "vertexb"]),
    (&["id1"], &["id2"]),
    (&["start", "startid", "startnode"], &["end", "endid", "endnode"]),
    (&["origin"], &["destination", "dest"]),
    (&["parent"], &["child"]),
    (&["tail"], &["head"]),
];

/// The columns of the two ends, if `record` names them.
fn named_columns(record: &Record) -> Option<(usize, usize)> {
    ENDS.iter().find_map(|(first, second)| record.find(first).zip(record.find(second)))
}

/// Whether `record` names the two ends, with words that are no labels elsewhere in `sample`.
pub(super) fn is_named_header(record: &Record, sample: &[Record]) -> bool {
    named_columns(record).is_some_and(|(first, second)| {
        let names = [record.get(first), record.get(second)];
        let uses_name = |row: &&Record| names.contains(&row.get(first)) || names.contains(&row.get(second));
        sample.iter().filter(uses_name).all(|row| row.line == record.line)
    })
}

/// Whether the first row has words where all rows below have numbers: in both ends, or in a third column.
pub(super) fn differs_from_body(rows: &[Record]) -> bool {
    let body = &rows[1..];
    let differs = |column: usize| {
        let mut cells = body.iter().map(|row| row.get(column)).filter(|cell| !cell.is_empty()).peekable();
        rows[0].width() > column
            && !is_numeric(rows[0].get(column))
            && cells.peek().is_some()
            && cells.all(is_numeric)
    };
    differs(0) && differs(1)
        || differs(2) && rows[0].width() <= body.iter().map(Record::width).max().unwrap_or(0)
}

/// Reads the rows below `header`.
pub(super) fn read_below(
    records: Records,
    header: &Record,
    is_guess: bool,
    warnings: &mut Warnings,
) -> Result<GraphBuilder> {
    // Data frames write their index first, under an empty name.
    let first = usize::from(header.get(0).is_empty() && header.width() > 2);
    let ends = named_columns(header).unwrap_or_else(|| {
        if is_guess {
            let line = line_number(records.text, header.line);
            warnings.warn("header", || {
                format!("line {line} is read as a header; if it is an edge, give --header no")
            });
        }
        (first, first + 1)
    });
    read(records, ends, Some(header).filter(|header| header.width() > 1), warnings).map(|(graph, _)| graph)
}

/// Reads a list without a header, and says so if its `first` row may be one after all.
pub(super) fn read_bare(
    records: Records,
    first: &Record,
    is_guess: bool,
    warnings: &mut Warnings,
) -> Result<GraphBuilder> {
    let text = records.text;
    let (graph, rows) = read(records, (0, 1), None, warnings)?;
    let is_apart = graph.edges.len() > 2 && graph.edges[1..].iter().all(|&(u, v)| u > 1 && v > 1);
    let may_be_names = is_apart && !is_numeric(first.get(0)) && !is_numeric(first.get(1));
    let may_be_counts = first.get(1).parse() == Ok(rows - 1)
        && first.get(0).parse().is_ok_and(|n: usize| n + 2 >= graph.vertices.labels.len().max(6));
    if is_guess && first.width() > 1 && (may_be_names || may_be_counts) {
        warnings.warn("header", || {
            format!(
                "line {}, {}, is read as an edge; if it is a header, give --header yes",
                line_number(text, first.line),
                quoted(first.line)
            )
        });
    }
    Ok(graph)
}

/// The graph, and the number of rows.
fn read(
    mut records: Records,
    (first, second): (usize, usize),
    header: Option<&Record>,
    warnings: &mut Warnings,
) -> Result<(GraphBuilder, usize)> {
    let (mut graph, mut record, mut rows) = (GraphBuilder::default(), Record::default(), 0);
    let text = records.text;
    while records.read(&mut record, warnings)? {
        rows += 1;
        // Files joined end to end repeat their header.
        if header.is_some_and(|header| header.line == record.line) {
            continue;
        }
        let ignored = (0..record.width())
            .find(|&column| column != first && column != second && record.get(column) != "{}");
        if let Some(column) = ignored {
            let extra = record.get(column);
            let is_weight = is_numeric(extra) || extra.starts_with('{');
            match header {
                Some(header) if !is_weight || header.width() > 2 => records.check_width(&record, header)?,
                None if !is_weight && records.is_by_blanks() => {
                    let advice = "quote labels that hold spaces, or name the columns in a header";
                    let message = format!(
                        "expected two labels and at most a weight, found {}; {advice}",
                        quoted(extra)
                    );
                    return Err(Error::syntax(message).at(text, record.place(column)));
                }
                _ => {}
            }
            warnings.warn("weights", || {
                format!(
                    "weights and other columns are ignored, such as {} in line {}: every edge counts once",
                    quoted(extra),
                    line_number(text, record.line)
                )
            });
        }
        match (record.get(first), record.get(second)) {
            ("", "") => {
                return Err(Error::syntax("this row has no label at either end").at(text, record.line));
            }
            (label, "") | ("", label) => {
                graph.vertex(label);
                warnings.warn("single", || {
                    format!(
                        "a row with one label is a vertex and no edge, such as {} in line {}",
                        quoted(label),
                        line_number(text, record.line)
                    )
                });
            }
            (u, v) => graph.edge(u, v),
        }
    }
    graph.vertices.warn_of_lookalikes(warnings);
    Ok((graph, rows))
}
