//! `fjopt._native`. It passes plain values between Python and the solver, and holds the GIL only to call Python.

mod cluster;

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock, mpsc};

use fjopt::Sense;
use fjopt::embedded::{self, Blueprint, Failure, Handover, Request};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyCFunction;

use cluster::PythonCluster;

pyo3::import_exception!(fjopt._errors, ModelError);
pyo3::import_exception!(fjopt._errors, FileError);
pyo3::import_exception!(fjopt._errors, OptionError);

fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::Model(messages) => ModelError::new_err(messages.to_string()),
        Failure::File(message) => FileError::new_err(message),
        Failure::Usage(message) => OptionError::new_err(message),
    }
}

type Ends = [Option<usize>; 2];

/// The fields of a [`Blueprint`].
#[derive(FromPyObject)]
struct Lists {
    operations: Vec<(String, Vec<usize>)>,
    variables: Vec<(String, bool, Ends, Option<f64>)>,
    constraints: Vec<(String, usize, Ends)>,
    objective: Option<usize>,
    is_maximized: bool,
}

impl From<Lists> for Blueprint {
    fn from(Lists { operations, variables, constraints, objective, is_maximized }: Lists) -> Self {
        let sense = if is_maximized { Sense::Maximize } else { Sense::Minimize };
        Self { operations, variables, constraints, objective: objective.map(|place| (sense, place)) }
    }
}

/// Calls `list`, whose argument tells whether to stop, and which then gives `None`. Its exception is the `mistake`.
fn handover(list: Py<PyAny>, mistake: Arc<OnceLock<PyErr>>) -> Handover {
    Box::new(move |is_stopped| {
        let lists: Option<Lists> = call_python(&mistake, |py| {
            let is_stopped = PyCFunction::new_closure(py, None, None, move |_, _| is_stopped())?;
            list.call1(py, (is_stopped,))?.extract(py)
        })?;
        lists.map(Blueprint::from)
    })
}

/// A run that has ended.
#[pyclass(frozen, get_all, module = "fjopt._native")]
struct Ending {
    lower: f64,
    upper: f64,
    json: String,
    text: String,
    svg: String,
    /// The exception that has stopped the search, or else the one for a file that is not written.
    error: Option<Py<PyAny>>,
}

/// `watcher` has the methods `warn` and `watch`, which are called on this thread.
#[pyfunction]
fn solve(
    py: Python<'_>,
    words: Vec<OsString>,
    model: Option<Py<PyAny>>,
    cluster: Option<Py<PyAny>>,
    watcher: Py<PyAny>,
    is_plotted: bool,
) -> PyResult<Ending> {
    let [first_error, mistake] = [(); 2].map(|()| Arc::new(OnceLock::new()));
    let (sender, warnings) = mpsc::channel();
    let request = Request {
        words,
        model: model.map(|list| handover(list, mistake.clone())),
        cluster: cluster.map(|object| Arc::new(PythonCluster { object, first_error: first_error.clone() }) as _),
        is_plotted,
        warn: Box::new(move |text| drop(sender.send(text))),
    };
    let (error, watcher) = (&*first_error, &watcher);
    let reports = py.detach(move || {
        let pass_on_warnings = |py: Python<'_>| {
            warnings.try_iter().try_for_each(|text| watcher.call_method1(py, "warn", (text,)).map(drop))
        };
        let reports = embedded::solve(request, |progress, line| {
            let state = (progress.lower, progress.upper, progress.boxes, progress.elapsed.as_secs_f64(), line);
            call_python(error, |py| {
                py.check_signals()?;
                pass_on_warnings(py)?;
                watcher.call_method1(py, "watch", state).map(drop)
            });
            if error.get().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        call_python(error, pass_on_warnings);
        reports
    });
    if let Some(mistake) = mistake.get() {
        return Err(mistake.clone_ref(py));
    }
    let embedded::Reports { enclosure: (lower, upper), json, text, svg, failure } = reports.map_err(exception)?;
    let error = first_error.get().map(|error| error.clone_ref(py)).or(failure.map(exception));
    Ok(Ending { lower, upper, json, text, svg, error: error.map(|error| error.into_value(py).into_any()) })
}

/// After a first exception, which is kept, nothing more is called.
fn call_python<T>(first_error: &OnceLock<PyErr>, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    if first_error.get().is_some() {
        return None;
    }
    Python::try_attach(call)?.map_err(|error| first_error.set(error)).ok()
}

#[pyfunction]
fn work_on(py: Python<'_>, piece: PyBackedBytes) -> PyResult<Vec<u8>> {
    py.detach(|| embedded::work_on(&piece)).map_err(exception)
}

#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| embedded::command(words))
}

#[pyfunction]
fn call_in_default_mode<'py>(function: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    embedded::in_default_mode(|| function.call0())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Ending, call_in_default_mode, command, solve, work_on};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
