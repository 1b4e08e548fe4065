//! Graphs as rows of fields: edge lists, count tables and membership tables.

mod counts;
mod edges;
mod membership;

use iqp_model::graph::Network;

use super::Format;
use crate::records::{MAX_TITLE, Record, Records, SAMPLE};
use crate::{Error, Result, Warnings};

pub(super) fn read(
    text: &str,
    format: Option<Format>,
    header: Option<bool>,
    warnings: &mut Warnings,
) -> Result<Network> {
    let mut records = Records::new(text);
    let (mut ahead, mut sample) = (records.clone(), Vec::new());
    while sample.len() < SAMPLE {
        let mut record = Record::default();
        if !ahead.read(&mut record, &mut Warnings::default())? {
            break;
        }
        sample.push(record);
    }
    if sample.is_empty() {
        return Err(Error::syntax("the file holds only comments and empty rows"));
    }
    // A title has one field, or is prose that blanks have cut into words.
    let titles = sample
        .iter()
        .take(MAX_TITLE)
        .take_while(|record| records.is_by_blanks() || record.width() == 1)
        .count();
    let find = |sought: Format, titles: usize, is_header: &dyn Fn(&[Record]) -> bool| {
        let allowed = header != Some(false) && format.is_none_or(|format| format == sought);
        (0..=titles.min(sample.len() - 1))
            .find(|&row| allowed && is_header(&sample[row..]))
            .map(|row| (sought, row))
    };
    // Known names mark a header whatever stands above it.
    let found = find(Format::Counts, MAX_TITLE, &|rows| counts::columns(&rows[0]).is_some())
        .or_else(|| find(Format::Edges, MAX_TITLE, &|rows| edges::is_named_header(&rows[0], &sample)))
        .or_else(|| find(Format::Membership, titles, &|rows| membership::is_header(rows, format.is_some())))
        .or_else(|| {
            find(Format::Edges, titles, &|rows| {
                edges::differs_from_body(rows) || header == Some(true) && rows[0].width() > 1
            })
        });
    let Some((kind, row)) = found else {
        return match format {
            Some(Format::Counts) => {
                Err(Error::syntax("expected the header `hubs,count`").at(text, sample[0].line))
            }
            Some(Format::Membership) => Err(membership::no_header().at(text, sample[0].line)),
            None if membership::lacks_header(&sample) => {
                Err(membership::no_header().at(text, sample[0].line))
            }
            _ => Ok(Network::Listed(
                edges::read_bare(records, &sample[0], header.is_none(), warnings)?.finish(warnings),
            )),
        };
    };
    for _ in 0..=row {
        records.read(&mut Record::default(), warnings)?;
    }
    if row > 0 {
        records.warn_of_title(&sample[row], warnings);
    }
    let graph = match kind {
        Format::Counts => return counts::read(records, &sample[row], warnings).map(Network::Counted),
        Format::Membership => membership::read(records, &sample[row..], warnings)?,
        _ => edges::read_below(records, &sample[row], header.is_none(), warnings)?,
    };
    Ok(Network::Listed(graph.finish(warnings)))
}
