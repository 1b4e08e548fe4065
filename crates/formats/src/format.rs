//! Tells the format of a model file, and hands it to its reader or writer.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use flate2::{Compression, write::GzEncoder};
use iqp_model::{Model, Sense};

use crate::helpers::{self, Helper};
use crate::source::extension;
use crate::{Error, OutputFile, Result, Source, Warnings, json, lp, mps, qplib};

/// A format of model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// CPLEX's LP format.
    Lp,
    /// MPS, free or fixed.
    Mps,
    /// The format of the QPLIB library.
    Qplib,
    /// iqp's own form, with the matrices spelt out.
    Json,
}

impl Format {
    /// The format that the extension of `path` names, in any case and with or without `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        match &*extension(path)? {
            "lp" => Some(Self::Lp),
            "mps" | "qps" => Some(Self::Mps),
            "qplib" => Some(Self::Qplib),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    /// The format that `text` starts in.
    fn of_content(text: &str) -> Option<Self> {
        // QPLIB comes first because its opening line, a name, can be any word.
        if text.trim_start().starts_with('{') {
            Some(Self::Json)
        } else if qplib::opens_file(text) {
            Some(Self::Qplib)
        } else if lp::opens_file(text) {
            Some(Self::Lp)
        } else {
            mps::opens_file(text).then_some(Self::Mps)
        }
    }
}

/// How to read a model.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// The format, in place of the one that the extension or else the content shows.
    pub format: Option<Format>,
    /// Read `1e30` and `0.59999999999999998` as written in LP and MPS files too.
    pub literal_numbers: bool,
}

/// Reads a model, and lists the continuous helper variables that were removed from it.
pub fn read_model(
    source: &Source,
    options: ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Model, Vec<Helper>)> {
    let format = options.format.or_else(|| Format::of_path(source.name.as_ref()));
    parse(&source.text, format, options.literal_numbers, warnings)
        .map_err(|error| error.in_file(&source.name))
}

fn parse(
    text: &str,
    format: Option<Format>,
    literal: bool,
    warnings: &mut Warnings,
) -> Result<(Model, Vec<Helper>)> {
    if text.trim_start().is_empty() {
        return Err(Error::syntax("the file is empty"));
    }
    let plain = &*plain_punctuation(text);
    let Some(format) = format.or_else(|| Format::of_content(plain)) else {
        let message = "this does not start like an LP, MPS, QPLIB or JSON model; --format names the format";
        return Err(Error::syntax(message).at(text, text.trim_start()));
    };
    let (draft, advice) = match format {
        Format::Lp => {
            (lp::read(plain, literal, warnings)?, "list every variable under `Generals` or `Binaries`")
        }
        Format::Mps => {
            (mps::read(plain, literal, warnings)?, "put every column between INTORG and INTEND markers")
        }
        Format::Qplib => (qplib::read(plain)?, "give every variable the type 1"),
        Format::Json => return Ok((json::read(text)?, Vec::new())),
    };
    helpers::remove(draft, plain, advice, warnings)
}

/// The text of `model` in `format`.
pub fn model_text(model: &Model, format: Format, warnings: &mut Warnings) -> Result<String> {
    match format {
        Format::Lp => lp::write(model, warnings),
        Format::Mps => mps::write(model, warnings),
        Format::Qplib => qplib::write(model, warnings),
        Format::Json => json::write(model),
    }
}

/// Writes `model` to `path`, gzipped if that ends in `.gz`. The format defaults to that of the extension.
pub fn write_model(
    model: &Model,
    path: &Path,
    format: Option<Format>,
    warnings: &mut Warnings,
) -> Result<()> {
    let named = |error: Error| error.in_file(&path.display().to_string());
    let format = format.or_else(|| Format::of_path(path)).ok_or_else(|| {
        named(Error::unsupported("the extension names no format; use .lp, .mps, .qplib or .json"))
    })?;
    let file = OutputFile::create(path)?;
    let text = model_text(model, format, warnings).map_err(named)?;
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        return file.save(text.as_bytes());
    }
    let mut encoder = GzEncoder::new(file, Compression::default());
    let written = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    written.map_err(|cause| named(Error::io("write", &cause)))?.commit()
}

/// What a character pasted from a web page or a word processor stands for.
pub(crate) fn plain_spelling(c: char) -> Option<&'static str> {
    match c {
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(" "),
        '\u{200b}' | '\u{feff}' => Some(""),
        '−' => Some("-"),
        '≤' => Some("<="),
        '≥' => Some(">="),
        _ => None,
    }
}

fn plain_punctuation(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || text.chars().all(|c| plain_spelling(c).is_none()) {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match plain_spelling(c) {
            Some(spelling) => plain.push_str(spelling),
            None => plain.push(c),
        }
    }
    plain.into()
}

/// The lines of `text`. It is quicker than [`str::lines`] on the short lines of a model file.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes())
        .chain([text.len()])
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

pub(crate) fn parse_sense(word: &str) -> Option<Sense> {
    match &*word.to_ascii_lowercase() {
        "min" | "minimize" | "minimise" => Some(Sense::Minimize),
        "max" | "maximize" | "maximise" => Some(Sense::Maximize),
        _ => None,
    }
}

pub(crate) fn sense_word(sense: Sense) -> &'static str {
    match sense {
        Sense::Minimize => "minimize",
        Sense::Maximize => "maximize",
    }
}
