//! An order as CSV.

use iqp_model::graph::{CountTable, Network, Order, Run};

use crate::csv_field;

/// The hubs of a type as a count table writes them, such as `A&C`.
fn type_name(table: &CountTable, index: usize) -> String {
    table.types[index].hubs.iter().map(|&hub| &*table.hubs[hub]).collect::<Vec<_>>().join("&")
}

/// One row for each vertex, or for each hub and run of a count table. Positions count from 1.
pub fn order_csv(network: &Network, order: &Order) -> String {
    let mut csv = String::new();
    match (network, order) {
        (Network::Listed(graph), Order::Vertices(vertices)) => {
            csv += "position,vertex\n";
            csv.extend((1..).zip(vertices).map(|(position, &v): (u64, _)| {
                format!("{position},{}\n", csv_field(graph.labels().get(v)))
            }));
        }
        (Network::Counted(table), Order::Runs(runs)) => {
            csv += "position,hub,hubs,count\n";
            let mut position = 1;
            for &run in runs {
                csv += &match run {
                    Run::Hub(hub) => format!("{position},{},,1\n", csv_field(&table.hubs[hub])),
                    Run::Type { index, count } => {
                        format!("{position},,{},{count}\n", csv_field(&type_name(table, index)))
                    }
                };
                position += run.size();
            }
        }
        _ => {}
    }
    csv
}
