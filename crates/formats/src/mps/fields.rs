//! Splits a line of MPS data into its fields.

use std::ops::Range;

use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Blanks separate the fields.
    Free,
    /// Each field has its columns, so names may hold blanks.
    Fixed,
}

const MOST_FIELDS: usize = 6;

/// The columns of the fixed fields, from 0. Numbers may run on into the gap that follows them.
const COLUMNS: [Range<usize>; MOST_FIELDS] = [1..3, 4..12, 14..22, 24..38, 39..47, 49..72];

/// The fields of one line that are not empty.
#[derive(Default)]
pub(super) struct Fields<'a> {
    words: [&'a str; MOST_FIELDS],
    count: usize,
}

impl<'a> Fields<'a> {
    /// Splits `line`. A `$` opens a comment, unless it starts one of the first two fields or a known name.
    pub fn split(line: &'a str, layout: Layout, is_name: impl Fn(&str) -> bool) -> Result<Self> {
        let mut fields = Self::default();
        let is_comment =
            |word: &str, count| word.starts_with('$') && (word == "$" || count >= 2) && !is_name(word);
        if layout == Layout::Free {
            for word in line.split_ascii_whitespace() {
                if is_comment(word, fields.count) {
                    break;
                }
                fields.push(word)?;
            }
            return Ok(fields);
        }

        let is_ascii = line.is_ascii();
        let offset = |column: usize| match is_ascii {
            true => column.min(line.len()),
            false => line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset),
        };
        let mut end = 0;
        for columns in COLUMNS {
            let (gap, word) =
                (&line[end..offset(columns.start)], &line[offset(columns.start)..offset(columns.end)]);
            if is_comment(word.trim_ascii(), fields.count) {
                return Ok(fields);
            }
            fields.check_gap(gap)?;
            if !word.trim_ascii().is_empty() {
                fields.push(word.trim_ascii())?;
            }
            end = offset(columns.end);
        }
        fields.check_gap(&line[end..])?;
        Ok(fields)
    }

    fn check_gap(&self, gap: &str) -> Result<()> {
        match gap.bytes().all(|byte| byte == b' ') {
            true => Ok(()),
            false => {
                Err(Error::syntax("this line does not keep to the columns of fixed MPS, as those above do"))
            }
        }
    }

    fn push(&mut self, word: &'a str) -> Result<()> {
        let slot =
            self.words.get_mut(self.count).ok_or_else(|| Error::syntax("this line has too many fields"))?;
        *slot = word;
        self.count += 1;
        Ok(())
    }

    pub fn as_slice(&self) -> &[&'a str] {
        &self.words[..self.count]
    }
}
