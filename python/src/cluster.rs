//! A cluster whose methods are written in Python.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use fjopt::embedded::Cluster;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{FileError, call_python};

#[derive(Debug)]
pub struct PythonCluster {
    pub object: Py<PyAny>,
    /// Whoever watches the search stops it once this is set.
    pub first_error: Arc<OnceLock<PyErr>>,
}

impl Cluster for PythonCluster {
    fn slots(&self) -> usize {
        call_python(&self.first_error, |py| self.object.call_method0(py, "slots")?.extract(py)).unwrap_or(0)
    }

    fn send(&self, number: u64, piece: Vec<u8>) {
        call_python(&self.first_error, |py| self.object.call_method1(py, "send", (number, piece)).map(drop));
    }

    fn target_duration(&self) -> Option<Duration> {
        let call = |py: Python<'_>| self.object.call_method0(py, "target_duration")?.extract::<Option<f64>>(py);
        Duration::try_from_secs_f64(call_python(&self.first_error, call)??).ok()
    }

    fn cancel(&self, number: u64) {
        call_python(&self.first_error, |py| self.object.call_method1(py, "cancel", (number,)).map(drop));
    }

    fn complain(&self, reason: String) {
        // An earlier exception stays.
        drop(self.first_error.set(FileError::new_err(reason)));
    }

    fn receive(&self, longest_wait: Duration) -> Vec<(u64, Option<Vec<u8>>)> {
        let results: Option<Vec<(u64, Option<PyBackedBytes>)>> = call_python(&self.first_error, |py| {
            self.object.call_method1(py, "receive", (longest_wait.as_secs_f64(),))?.extract(py)
        });
        let Some(results) = results else {
            std::thread::sleep(longest_wait);
            return Vec::new();
        };
        results.into_iter().map(|(number, result)| (number, result.map(|bytes| bytes.to_vec()))).collect()
    }
}
