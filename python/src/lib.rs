//! `fjopt._native`. It passes plain values between Python and the solver, and holds the GIL only to call Python.

mod cluster;
mod ending;
mod errors;
mod options;

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock, mpsc};

use fjopt::embedded::{self, Blueprint, Handover, Layout, in_default_mode};
use fjopt::{Sense, Solver};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyCFunction, PyDict};

use cluster::PythonCluster;
use ending::Ending;
use errors::{call_python, exception};
use options::{Keywords, printed};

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
    Arc::new(move |is_stopped| {
        let lists: Option<Lists> = call_python(&mistake, |py| {
            let is_stopped = PyCFunction::new_closure(py, None, None, move |_, _| is_stopped())?;
            list.call1(py, (is_stopped,))?.extract(py)
        })?;
        lists.map(Blueprint::from)
    })
}

/// The path of a model with those of its data, or the function that lists a `Model`.
#[derive(FromPyObject)]
enum Source {
    Files(PathBuf, Vec<PathBuf>),
    Model(Py<PyAny>),
}

/// `watcher` has the methods `warn` and `watch`, which are called on this thread.
#[pyfunction]
fn solve(
    py: Python<'_>,
    source: Source,
    parameters: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)>,
    keywords: Bound<'_, PyDict>,
    cluster: Option<Py<PyAny>>,
    watcher: Py<PyAny>,
    fine_history: bool,
) -> PyResult<Ending> {
    let [first_error, mistake] = [(); 2].map(|()| Arc::new(OnceLock::new()));
    let keywords = Keywords(keywords);
    let (mut options, files) = in_default_mode(|| PyResult::Ok((keywords.options()?, keywords.files()?)))?;
    let layout = Layout { stats: keywords.is_on("stats")?, full: keywords.is_on("full")?, fine_history };
    if let Some(object) = cluster {
        options = embedded::with_cluster(options, Arc::new(PythonCluster { object, first_error: first_error.clone() }));
    }
    let mut solver = match source {
        Source::Files(model, data) => Solver::open_with_data(model, &data),
        Source::Model(list) => embedded::solver_of(handover(list, mistake.clone())),
    };
    for (name, value) in parameters {
        solver.set(&printed(&name)?, in_default_mode(|| printed(&value))?);
    }
    let (sender, warnings) = mpsc::channel();
    solver.options(options).on_warning(move |messages| drop(sender.send(messages.to_string())));
    let (error, watcher) = (&*first_error, &watcher);
    let reports = py.detach(move || {
        let pass_on_warnings = |py: Python<'_>| {
            warnings.try_iter().try_for_each(|text| watcher.call_method1(py, "warn", (text,)).map(drop))
        };
        let reports = embedded::solve(solver, files, layout, |progress, line| {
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
    let (reports, stopped_by) = (reports.map_err(exception)?, first_error.get().map(|error| error.clone_ref(py)));
    in_default_mode(|| Ending::new(py, reports, stopped_by))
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
    in_default_mode(|| function.call0())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Ending, call_in_default_mode, command, solve, work_on};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
