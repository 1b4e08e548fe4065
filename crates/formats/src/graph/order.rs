//! An order as CSV.

use std::borrow::Cow;

use iqp_model::graph::{CountTable, Network, Order, Run};

/// The hubs of a type as a count table writes them, such as `A&C`.
fn type_name(table: &CountTable, index: usize) -> String {
    table.types[index].hubs.iter().map(|&hub| &*table.hubs[hub]).collect::<Vec<_>>().join("&")
}

/// `text` as one field. An apostrophe keeps a spreadsheet from running it as a formula.
fn field(text: &str) -> Cow<'_, str> {
    let is_negative_integer = text.strip_prefix('-').is_some_and(|rest| rest.parse::<u64>().is_ok());
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let guard = if is_formula && !is_negative_integer { "'" } else { "" };
    if guard.is_empty() && !text.contains([',', ';', '"', '\t', '\n', '\r']) && text.trim() == text {
        return text.into();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
}

/// One row for each vertex, or for each hub and run of a count table. Positions count from 1.
pub fn order_csv(network: &Network, order: &Order) -> String {
    let mut csv = String::new();
    match (network, order) {
        (Network::Listed(graph), Order::Vertices(vertices)) => {
            csv += "position,vertex\n";
            csv.extend(
                (1..)
                    .zip(vertices)
                    .map(|(position, &v): (u64, _)| format!("{position},{}\n", field(graph.labels().get(v)))),
            );
        }
        (Network::Counted(table), Order::Runs(runs)) => {
            csv += "position,hub,hubs,count\n";
            let mut position = 1;
            for &run in runs {
                csv += &match run {
                    Run::Hub(hub) => format!("{position},{},,1\n", field(&table.hubs[hub])),
                    Run::Type { index, count } => {
                        format!("{position},,{},{count}\n", field(&type_name(table, index)))
                    }
                };
                position += run.size();
            }
        }
        _ => {}
    }
    csv
}
