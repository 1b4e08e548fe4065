//! Failures as the exceptions of `iqp._errors`.

use iqp_formats::ErrorKind;
use pyo3::{PyErr, import_exception};

import_exception!(iqp._errors, CertificateError);
import_exception!(iqp._errors, FormatError);
import_exception!(iqp._errors, InputError);
import_exception!(iqp._errors, InternalError);
import_exception!(iqp._errors, TooLargeError);
import_exception!(iqp._errors, UnsupportedError);

pub fn from_formats(error: iqp_formats::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        ErrorKind::Syntax => {
            let (line, column) = error.position().unzip();
            FormatError::new_err((message, line, column))
        }
        ErrorKind::Unsupported => UnsupportedError::new_err(message),
        ErrorKind::TooLarge => TooLargeError::new_err(message),
    }
}

pub fn from_solver(error: iqp_solver::Error) -> PyErr {
    match error {
        iqp_solver::Error::TooLarge(message) => TooLargeError::new_err(message),
        iqp_solver::Error::Unsupported(message) => UnsupportedError::new_err(message),
        iqp_solver::Error::Certificate(cause) => cause.into(),
        iqp_solver::Error::Internal(_) => InternalError::new_err(error.to_string()),
    }
}

pub fn from_arrange(error: iqp_arrange::Error) -> PyErr {
    match error {
        iqp_arrange::Error::Cover(message) => InputError::new_err(message),
        iqp_arrange::Error::TooLarge(message) => TooLargeError::new_err(message),
        iqp_arrange::Error::Solver(error) => from_solver(error),
        iqp_arrange::Error::Internal(_) => InternalError::new_err(error.to_string()),
    }
}
