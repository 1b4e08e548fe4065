//! Models and certificates in files.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use iqp_formats::{Format, ReadOptions, Source, Warnings, read_model, read_stream, write_model};
use iqp_proof::Claim;
use pyo3::prelude::*;

use crate::error::{CertificateError, InputError, from_formats};
use crate::model::{ModelData, model, model_data};
use crate::number::Number;

/// The model and its warnings.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    format: Option<String>,
    literal_numbers: bool,
) -> PyResult<(ModelData, Vec<String>)> {
    let named = |name: String| match &*name.to_ascii_lowercase() {
        "lp" => Ok(Format::Lp),
        "mps" => Ok(Format::Mps),
        "qplib" => Ok(Format::Qplib),
        "json" => Ok(Format::Json),
        _ => Err(InputError::new_err(format!("format is {name:?}, but must be lp, mps, qplib or json"))),
    };
    let options = ReadOptions { format: format.map(named).transpose()?, literal_numbers };
    let mut warnings = Warnings::default();
    let read = py.detach(|| read_model(&Source::open(&path, &mut warnings)?, options, &mut warnings));
    Ok((model_data(read.map_err(from_formats)?.0), warnings.into_messages()))
}

/// Returns the warnings.
#[pyfunction]
pub fn write(py: Python<'_>, data: ModelData, path: PathBuf) -> PyResult<Vec<String>> {
    let (model, mut warnings) = (model(data)?, Warnings::default());
    py.detach(|| write_model(&model, &path, None, &mut warnings)).map_err(from_formats)?;
    Ok(warnings.into_messages())
}

/// What the certificate proves, and its value.
#[pyfunction]
pub fn verify(py: Python<'_>, data: ModelData, path: PathBuf) -> PyResult<(&'static str, Option<Number>)> {
    let (model, name) = (model(data)?, path.display().to_string());
    let unreadable = |error: iqp_formats::Error| from_formats(error.in_file(&name));
    let file = File::open(&path).map_err(|cause| unreadable(iqp_formats::Error::io("read", &cause)))?;
    let mut file = Interruptible { file, polled: Instant::now(), signal: None };
    let checked = py.detach(|| read_stream(&mut file, |text| iqp_proof::verify(&model, text)));
    match file.signal.map_or(checked.map_err(unreadable), Err)? {
        Ok(Claim::Optimal(value)) => Ok(("optimal", Some(Number(value)))),
        Ok(Claim::Infeasible) => Ok(("infeasible", None)),
        Ok(Claim::Unbounded) => Ok(("unbounded", None)),
        Ok(Claim::Bound(value)) => Ok(("bound", Some(Number(value)))),
        Err(rejection) => Err(CertificateError::new_err((format!("{name}: {rejection}"), rejection.line))),
    }
}

/// A file whose reading ends at Ctrl-C, which is how a long check hears of it.
struct Interruptible {
    file: File,
    polled: Instant,
    signal: Option<PyErr>,
}

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.signal.is_none() && self.polled.elapsed() > Duration::from_millis(100) {
            self.polled = Instant::now();
            self.signal = Python::try_attach(|py| py.check_signals().err()).flatten();
        }
        if self.signal.is_some() { Err(io::ErrorKind::Other.into()) } else { self.file.read(buffer) }
    }
}
