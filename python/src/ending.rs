//! The result of a run, as Python's values.

use fjopt::Interval;
use fjopt::embedded::Reports;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt};

use crate::errors::exception;

/// A run that has ended. A box has a pair of ends for each name.
#[pyclass(frozen, get_all, module = "fjopt._native")]
pub struct Ending {
    status: &'static str,
    reason: Option<String>,
    lower: f64,
    upper: f64,
    point: Option<Py<PyDict>>,
    minimizers: Option<Vec<Py<PyDict>>>,
    json: String,
    text: String,
    svg: String,
    /// The exception that has stopped the search, or else the one for a file that is not written.
    error: Option<Py<PyAny>>,
}

/// A side that has `integers` gets that exact value at both ends.
fn sides(py: Python<'_>, names: &[String], sides: &[Interval], integers: &[Option<String>]) -> PyResult<Py<PyDict>> {
    // As in the JSON, zero has no sign, and an end that is no number is missing.
    let end = |value: f64, missing: f64| if value.is_finite() { value + 0.0 } else { missing };
    let by_name = PyDict::new(py);
    for (index, (name, side)) in names.iter().zip(sides).enumerate() {
        if let Some(Some(digits)) = integers.get(index) {
            let integer = py.get_type::<PyInt>().call1((digits,))?;
            by_name.set_item(name, (&integer, &integer))?;
        } else {
            by_name.set_item(name, (end(side.lo(), f64::NEG_INFINITY), end(side.hi(), f64::INFINITY)))?;
        }
    }
    Ok(by_name.unbind())
}

impl Ending {
    /// It needs the default floating-point mode.
    pub fn new(py: Python<'_>, reports: Reports, stopped_by: Option<PyErr>) -> PyResult<Self> {
        let Reports { solution, status, reason, names, integers, json, text, svg, failure } = reports;
        let point = solution.point().map(|point| sides(py, &names, point, &integers)).transpose()?;
        let minimizers = solution.minimizers().map(|all| all.map(|one| sides(py, &names, one, &[])).collect());
        let error = stopped_by.or(failure.map(exception)).map(|error| error.into_value(py).into_any());
        let (lower, upper, minimizers) = (solution.lower(), solution.upper(), minimizers.transpose()?);
        Ok(Self { status, reason, lower, upper, point, minimizers, json, text, svg, error })
    }
}
