//! What the Python package and the tests need of the command line. It is no part of the library's interface.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::{panic, thread};

use clap::Parser;

use super::arguments::Run;
use super::job::Job;
pub use super::output::Failure;
pub use crate::api::Blueprint;
use crate::api::{Options, Progress, SEARCH_STACK_BYTES};
use crate::read::Loaded;
use crate::report::progress_line;
pub use crate::search::Cluster;
use crate::search::{self, Cause, Monitor, Outcome};
use crate::syntax::Messages;

/// Runs a command, whose first word names the program, and gives its exit status.
pub fn command(words: Vec<OsString>) -> u8 {
    super::command(words)
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Words {
    #[command(flatten)]
    run: Run,
}

/// A run as `fjopt run` would make it.
pub struct Request {
    /// Those after `run`.
    pub words: Vec<OsString>,
    /// A model in the place of the file that they name.
    pub blueprint: Option<Blueprint>,
    /// The machines that do the search.
    pub cluster: Option<Arc<dyn Cluster>>,
    /// Whether even a short run is to have a plot worth seeing.
    pub is_plotted: bool,
    /// Takes the text of warnings, from any thread.
    pub warn: Box<dyn Fn(String) + Send + Sync>,
}

/// The result of a run in each format.
pub struct Reports {
    /// The enclosure, whose infinite ends have no sign in JSON.
    pub enclosure: (f64, f64),
    /// What `--json` prints.
    pub json: String,
    /// What is printed without it.
    pub text: String,
    /// What `--plot` writes.
    pub svg: String,
    /// Why one of its files is not written.
    pub failure: Option<Failure>,
}

/// The first paragraph of a complaint about flags, which says what is wrong.
fn complaint(error: &clap::Error) -> Failure {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    Failure::Usage(Vec::from_iter(lines.map(str::trim)).join(" "))
}

/// Calls `watch` on this thread about ten times a second, with the progress also as a line. A break ends the search.
pub fn solve(request: Request, mut watch: impl FnMut(Progress, String) -> ControlFlow<()>) -> Result<Reports, Failure> {
    let Request { words, blueprint, cluster, is_plotted, warn } = request;
    let Words { run } = Words::try_parse_from(words).map_err(|error| complaint(&error))?;
    if cluster.is_some() && (run.certificate.is_some() || run.known_solution.is_some()) {
        return Err(Failure::Usage("a cluster can neither write a certificate nor follow a known solution".into()));
    }
    let given = blueprint.map(Blueprint::build).transpose()?;
    let given = given.map(|(problem, warnings)| Loaded { problem, warnings, files: Vec::new(), epilogue: None });
    let warn = move |messages: &Messages| {
        if !messages.is_empty() {
            warn(messages.to_string());
        }
    };
    let mut job = Job::new(&run, Arc::new(warn))?;
    job.settings.cluster = cluster;
    job.settings.fine_history |= is_plotted;
    let solution = job.solve(given, |monitor: &Monitor, elapsed| {
        let latest = monitor.latest().unwrap_or(Outcome::stopped(Cause::Time));
        watch(Progress::of(&latest, elapsed), progress_line(&latest, elapsed.as_secs_f64()))
    })?;
    let failure = job.finish(&solution).and(run.plot(&solution)).err();
    let (report, detail) = (solution.report(), run.detail(&solution));
    let enclosure = (solution.lower(), solution.upper());
    Ok(Reports { enclosure, json: report.json(detail), text: report.text(detail), svg: report.svg(), failure })
}

/// Has a cluster do the search.
pub fn with_cluster(mut options: Options, cluster: Arc<dyn Cluster>) -> Options {
    options.settings.cluster = Some(cluster);
    options
}

/// What a machine of a [`Cluster`] does with a piece.
pub fn work_on(piece: &[u8]) -> Result<Vec<u8>, Failure> {
    let cannot = |reason: String| Failure::File(format!("cannot work on a piece of a search: {reason}"));
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().stack_size(SEARCH_STACK_BYTES).spawn_scoped(scope, || search::work_on(piece));
        let result = worker.map_err(|error| cannot(error.to_string()))?.join();
        result.unwrap_or_else(|panic| panic::resume_unwind(panic)).map_err(|refusal| cannot(refusal.to_string()))
    })
}
