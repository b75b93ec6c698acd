//! A model, and the ways to read and solve one.

use std::convert::Infallible;
use std::fmt;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{Options, Solution, supervise};
use crate::certificate::{Certificate, Output, Shortfall};
use crate::kernel::{in_default_mode, in_host_mode};
use crate::problem::{Problem, Sense};
use crate::read::{Language, Loaded, load_bytes, load_files};
use crate::search::{self, Cause, Method, Monitor, Outcome};
use crate::syntax::Messages;

/// An optimization problem. It is cheap to clone, and can be solved many times.
#[derive(Clone)]
pub struct Model {
    pub(super) problem: Arc<Problem>,
    pub(super) warnings: Messages,
}

/// The state of a running search. The optimum is proven to lie between its bounds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The lower bound so far.
    pub lower: f64,
    /// The upper bound so far.
    pub upper: f64,
    /// The boxes examined so far.
    pub boxes: u64,
    /// The time since the search began.
    pub elapsed: Duration,
}

impl Progress {
    pub(crate) fn of(latest: &Outcome, elapsed: Duration) -> Self {
        Self { lower: latest.lower, upper: latest.upper, boxes: latest.stats.iterations, elapsed }
    }
}

impl Model {
    fn new(Loaded { problem, warnings, .. }: Loaded) -> Self {
        Self { problem: Arc::new(problem), warnings }
    }

    /// Reads an AMPL, scalar GAMS or `.nl` file. The extension tells the language, or else the content does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Messages> {
        Self::load_with_data(path, &[] as &[&Path])
    }

    /// Reads an AMPL model and its data files.
    pub fn load_with_data(path: impl AsRef<Path>, data: &[impl AsRef<Path>]) -> Result<Self, Messages> {
        let data: Vec<PathBuf> = data.iter().map(|path| path.as_ref().into()).collect();
        let path = path.as_ref();
        in_default_mode(|| load_files(path, &data)).map(Self::new)
    }

    /// Reads a model from text or bytes. It can include no file.
    ///
    /// ```
    /// use fjopt::{Language, Model};
    ///
    /// let error = Model::parse("var length; minimize f: lenght^2;", Language::Ampl).unwrap_err();
    /// assert!(error.to_string().contains("did you mean `length`?"));
    /// ```
    pub fn parse(source: impl AsRef<[u8]>, language: Language) -> Result<Self, Messages> {
        let bytes = source.as_ref();
        in_default_mode(|| load_bytes("<model>", bytes, language)).map(Self::new)
    }

    /// What the reader passed over, or had doubts about.
    pub fn warnings(&self) -> &Messages {
        &self.warnings
    }

    /// Whether the objective is minimized or maximized.
    pub fn sense(&self) -> Sense {
        self.problem.sense()
    }

    /// The names of the variables, in the order of the sides of a box.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.problem.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The names of the constraints, in the order of a [`Kernel`](crate::Kernel)'s results.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = &str> {
        self.problem.constraints.iter().map(|constraint| constraint.name.as_str())
    }

    /// Proves an enclosure of the global optimum.
    pub fn solve(&self, options: &Options) -> Solution {
        self.solve_with(options, |_| ControlFlow::Continue(()))
    }

    /// Solves by the default method, whichever the options name, and writes a certificate for the crate `fjopt-check`.
    /// The second result tells whether all of it was written. It proves the enclosure, and no list of minimizers.
    pub fn certify(&self, options: &Options, output: impl Write + Send + 'static) -> (Solution, io::Result<()>) {
        let output: Box<dyn Write + Send> = Box::new(HostWriter(output));
        let mut options = options.clone().method(Method::Auto);
        options.settings.certificate = Some(Arc::new(Certificate::new(Box::new(BufWriter::new(output)))));
        let solution = self.solve(&options);
        let written = in_default_mode(|| solution.finish_certificate()).and_then(|shortfalls| {
            let is_missing = shortfalls.contains(&Shortfall::Everything);
            if is_missing { Err(io::Error::other("the run ended before the model was written")) } else { Ok(()) }
        });
        (solution, written)
    }

    /// Solves, and calls `watch` on this thread about ten times a second. A break cancels the search,
    /// which then gives the enclosure so far.
    ///
    /// If one step of the search outlasts a cancellation or the time limit, this returns without it,
    /// and the step runs to its end in the background.
    ///
    /// ```
    /// use fjopt::{Language, Model, Options};
    /// use std::ops::ControlFlow;
    ///
    /// let model = Model::parse("var x >= -3, <= 3; minimize f: sin(5*x) + x^2;", Language::Ampl)?;
    /// let solution = model.solve_with(&Options::new(), |progress| {
    ///     eprintln!("{} boxes: [{}, {}]", progress.boxes, progress.lower, progress.upper);
    ///     if progress.upper < 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    /// });
    /// assert!(solution.upper() < 0.0);
    /// # Ok::<(), fjopt::Messages>(())
    /// ```
    pub fn solve_with(&self, options: &Options, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Solution {
        let (problem, settings) = (Arc::clone(&self.problem), options.settings.clone());
        let work = move |monitor: &Monitor| Ok::<_, Infallible>(search::solve(&problem, &settings, monitor));
        let observe = |monitor: &Monitor, elapsed| {
            let progress = Progress::of(&monitor.latest().unwrap_or(Outcome::stopped(Cause::Time)), elapsed);
            in_host_mode(|| watch(progress))
        };
        let Ok(outcome) = in_default_mode(|| supervise(options.settings.time_limit, work, observe));
        Solution {
            problem: Some(Arc::clone(&self.problem)),
            settings: options.settings.clone(),
            outcome,
            printed: None,
        }
    }
}

/// A caller's writer. Its code is the host's, and may change the floating-point mode of a thread of the search.
struct HostWriter<W>(W);

impl<W: Write> Write for HostWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        in_host_mode(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        in_host_mode(|| self.0.flush())
    }
}

/// A caller's writer, which is complete once it is flushed.
impl Output for BufWriter<Box<dyn Write + Send>> {
    fn complete(mut self: Box<Self>) -> io::Result<()> {
        self.flush()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Model");
        fields.field("variables", &self.variables().len()).field("constraints", &self.constraints().len());
        fields.finish_non_exhaustive()
    }
}
