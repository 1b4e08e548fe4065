//! Count tables: the row `A&C,120` stands for 120 vertices adjacent to exactly the hubs `A` and `C`.

use iqp_model::graph::CountTable;

use crate::error::line_number;
use crate::graph::TableBuilder;
use crate::number::Numbers;
use crate::records::{Record, Records, column_name};
use crate::{Error, Result, Warnings, quoted};

/// The columns of the hubs and of the count, if `record` names them.
pub(super) fn columns(record: &Record) -> Option<(usize, usize)> {
    record.find(&["hubs", "hub"]).zip(record.find(&["count", "counts"]))
}

pub(super) fn read(mut records: Records, header: &Record, warnings: &mut Warnings) -> Result<CountTable> {
    let (hubs_column, count_column) = columns(header).unwrap_or((0, 1));
    if header.width() > 2 {
        warnings.warn("columns", || "columns other than `hubs` and `count` are ignored".into());
    }
    let (mut table, mut record, mut numbers) =
        (TableBuilder::default(), Record::default(), Numbers::new(true));
    let text = records.text;
    while records.read(&mut record, warnings)? {
        records.check_width(&record, header)?;
        if columns(&record).is_some() {
            continue;
        }
        let at_count = |error: Error| error.at(text, record.place(count_column));
        let count =
            parse_count(record.get(count_column), records.separator, &mut numbers).map_err(at_count)?;
        let hubs = record.get(hubs_column);
        if ["total", "grandtotal", "sum"].contains(&&*column_name(hubs))
            && u128::from(count) == table.counted()
        {
            warnings.warn("total", || {
                format!("line {} is skipped as the total of the rows above", line_number(text, record.line))
            });
            continue;
        }
        let names: Vec<&str> = hubs.split('&').map(str::trim).filter(|_| !hubs.is_empty()).collect();
        if names.contains(&"") {
            return Err(
                Error::syntax("a hub's name is missing beside `&`").at(text, record.place(hubs_column))
            );
        }
        table.add(names, count, warnings).map_err(at_count)?;
    }
    table.hubs.warn_of_lookalikes(warnings);
    Ok(table.finish())
}

/// A whole number as people and spreadsheets write it: `1200`, `1,200`, `1 200`, `1200.0` or `1.2e3`.
fn parse_count(word: &str, separator: Option<char>, numbers: &mut Numbers) -> Result<u64> {
    let is_grouped = |mark: &char| {
        let lengths: Vec<usize> = word.split(*mark).map(str::len).collect();
        let is_plain = word.chars().all(|c| c.is_ascii_digit() || c == *mark) && !word.starts_with('0');
        is_plain
            && lengths.len() > 1
            && (1..=3).contains(&lengths[0])
            && lengths[1..].iter().all(|&length| length == 3)
    };
    let plain = match [',', '.', ' ', '_', '\'', '’', '\u{a0}', '\u{202f}'].into_iter().find(is_grouped) {
        // A count is whole, so only `1.000` and `1,000` can be read two ways. Where commas separate, a point is
        // the decimal mark.
        Some(mark @ ('.' | ','))
            if word.len() < 8 && word.ends_with("000") && !(mark == ',' && separator == Some(',')) =>
        {
            let whole = &word[..word.len() - 4];
            return Err(Error::syntax(format!(
                "the count {} is ambiguous; write {whole} or {whole}000",
                quoted(word)
            )));
        }
        Some(mark) if mark != '.' || word.len() > 7 || separator != Some(',') => word.replace(mark, ""),
        _ => word.replace(',', "."),
    };
    let not_a_count =
        || Error::syntax(format!("expected a count, a whole number from 0 up, found {}", quoted(word)));
    let value = numbers
        .exact(&plain)
        .map_err(|error| if error.kind() == crate::ErrorKind::TooLarge { error } else { not_a_count() })?;
    if !value.is_int() || value < 0.into() {
        return Err(not_a_count());
    }
    // What does not fit is past the limit of the table, whose message follows.
    Ok(u64::try_from(value.numerator()).unwrap_or(u64::MAX))
}
