//! Failures as Python's exceptions, and Python's exceptions on their way through a search.

use std::sync::OnceLock;

use fjopt::embedded::Failure;
use pyo3::prelude::*;

pyo3::import_exception!(fjopt._errors, ModelError);
pyo3::import_exception!(fjopt._errors, FileError);
pyo3::import_exception!(fjopt._errors, OptionError);

pub fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::Model(messages) => ModelError::new_err(messages.to_string()),
        Failure::File(message) => FileError::new_err(message),
        Failure::Usage(message) => OptionError::new_err(message),
    }
}

/// After a first exception, which is kept, nothing more is called.
pub fn call_python<T>(first_error: &OnceLock<PyErr>, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    if first_error.get().is_some() {
        return None;
    }
    Python::try_attach(call)?.map_err(|error| first_error.set(error)).ok()
}
