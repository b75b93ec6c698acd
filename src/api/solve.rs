//! The calls by which a Rust program solves.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::failure::Failure;
use super::model::Model;
use super::options::Options;
use super::run::Run;
use super::solution::Solution;
use super::solver::Solver;
use crate::certificate::{Certificate, Output, Shortfall};
use crate::kernel::{in_default_mode, in_host_mode};
use crate::search::{Cause, Method, Monitor, Outcome};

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
    /// The time since the call.
    pub elapsed: Duration,
}

/// Lets the host watch a search, in its own floating-point mode. `describe` adds what else it wants of a snapshot.
pub(super) fn host_watcher<T>(
    describe: impl Fn(&Outcome, f64) -> T,
    mut watch: impl FnMut(Progress, T) -> ControlFlow<()>,
) -> impl FnMut(&Monitor, Duration) -> ControlFlow<()> {
    move |monitor, elapsed| {
        let latest = monitor.latest().unwrap_or(Outcome::stopped(Cause::Time));
        let progress = Progress { lower: latest.lower, upper: latest.upper, boxes: latest.stats.iterations, elapsed };
        let description = describe(&latest, elapsed.as_secs_f64());
        in_host_mode(|| watch(progress, description))
    }
}

/// Why a [`Solver`] gave no result, or not all that was asked. Its text is the diagnostic of `fjopt run`.
#[derive(Debug)]
pub struct Error {
    failure: Failure,
    solution: Option<Box<Solution>>,
}

impl Error {
    /// What the search has proven, if the failure came after its start, as that of a save can.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.failure {
            Failure::Model(messages) => messages.fmt(formatter),
            Failure::File(message) | Failure::Usage(message) => formatter.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

impl Solver {
    /// Reads the model unless that was done, and proves an enclosure of its optimum. The time limit covers both.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with(|_| ControlFlow::Continue(()))
    }

    /// Solves, and calls `watch` as [`Model::solve_with`] does.
    pub fn solve_with(&self, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Solution, Error> {
        in_default_mode(|| {
            let early = |failure| Error { failure, solution: None };
            let mut run = Run::open(self).map_err(early)?;
            let solution = run.solve(host_watcher(|_, _| (), |progress, ()| watch(progress))).map_err(early)?;
            match run.finish(&solution) {
                Ok(()) => Ok(solution),
                Err(failure) => Err(Error { failure, solution: Some(solution.into()) }),
            }
        })
    }
}

impl Model {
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
    pub fn solve_with(&self, options: &Options, watch: impl FnMut(Progress) -> ControlFlow<()>) -> Solution {
        // With no file to read or write, only a fault in fjopt can fail.
        let solved = Solver::new(self.clone()).options(options.clone()).solve_with(watch);
        Solution { problem: Some(Arc::clone(&self.problem)), ..solved.unwrap_or_else(|fault| panic!("{fault}")) }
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
