//! The keyword arguments of `solve`, as the solver's own options.

use std::fmt::Display;
use std::path::PathBuf;

use fjopt::Options;
use fjopt::embedded::{self, Files, ending_in, not_negative, positive, seconds};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};

use crate::errors::OptionError;

/// Its methods print and read numbers, so they need the default floating-point mode.
pub struct Keywords<'py>(pub Bound<'py, PyDict>);

/// The option is named as its flag, under which the manual describes it.
fn invalid(name: &str, value: impl Display, expected: impl Display) -> PyErr {
    OptionError::new_err(format!("invalid value '{value}' for '--{}': {expected}", name.replace('_', "-")))
}

/// A number means the decimal that Python prints for it, whatever its type.
pub fn printed(value: &Bound<'_, PyAny>) -> PyResult<String> {
    value.call_method1("__format__", ("",))?.extract()
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    positive(text).map(|count| count.ceil() as u64)
}

impl<'py> Keywords<'py> {
    fn item(&self, name: &str) -> PyResult<Bound<'py, PyAny>> {
        self.0.as_any().get_item(name)
    }

    pub fn is_on(&self, name: &str) -> PyResult<bool> {
        self.item(name)?.is_truthy()
    }

    /// `None` and `False` leave the default.
    fn given(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let is_default = |value: &Bound<'_, PyAny>| value.is_none() || value.is(PyBool::new(value.py(), false));
        Ok(Some(self.item(name)?).filter(|value| !is_default(value)))
    }

    fn value<T, E: Display>(&self, name: &str, read: impl FnOnce(&str) -> Result<T, E>) -> PyResult<Option<T>> {
        let Some(value) = self.given(name)? else { return Ok(None) };
        let text = printed(&value)?;
        read(&text).map(Some).map_err(|expected| invalid(name, &text, expected))
    }

    fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        let Some(value) = self.given(name)? else { return Ok(None) };
        let path = value.extract::<PathBuf>().ok().filter(|path| !path.as_os_str().is_empty());
        path.map(Some).ok_or_else(|| invalid(name, value, "expected the name of a file"))
    }

    pub fn options(&self) -> PyResult<Options> {
        fn apply<T>(options: &mut Options, set: fn(Options, T) -> Options, value: Option<T>) {
            if let Some(value) = value {
                *options = set(std::mem::take(options), value);
            }
        }
        let memory = if self.item("memory_limit")?.is_instance_of::<PyString>() { embedded::size } else { bytes };
        let mut options = Options::new().all_minimizers(self.is_on("all_minimizers")?);
        apply(&mut options, Options::method, self.value("method", embedded::method)?);
        apply(&mut options, Options::eps, self.value("eps", positive)?);
        apply(&mut options, Options::relative_eps, self.value("relative_eps", positive)?);
        apply(&mut options, Options::tolerance, self.value("tolerance", not_negative)?);
        apply(&mut options, Options::time_limit, self.value("time_limit", seconds)?);
        apply(&mut options, Options::memory_limit, self.value("memory_limit", memory)?);
        apply(&mut options, Options::threads, self.value("threads", embedded::threads)?);
        apply(&mut options, Options::default_bound, self.value("default_bound", positive)?);
        apply(&mut options, Options::engine, self.value("engine", embedded::engine)?);
        for names in self.item("without")?.try_iter()? {
            let names = printed(&names?)?;
            options = embedded::without(options, &names).map_err(|expected| invalid("without", &names, expected))?;
        }
        Ok(options)
    }

    pub fn files(&self) -> PyResult<Files> {
        let svg = |path: PathBuf| ending_in("svg", path.clone()).map_err(|why| invalid("plot", path.display(), why));
        Ok(Files {
            certificate: self.path("certificate")?,
            save: self.path("save")?,
            save_every: self.value("save_every", seconds)?,
            resume: self.path("resume")?,
            plot: self.path("plot")?.map(svg).transpose()?,
            plot_variables: self.item("plot_variables")?.extract()?,
            known_solution: self.path("known_solution")?,
        })
    }
}
