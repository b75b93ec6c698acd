//! What the Python package and the tests need of the command line. It is no part of the library's interface.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{panic, thread};

use clap::Parser;

use super::arguments::Run;
use super::job::Job;
pub use super::output::Failure;
use super::output::contain;
use super::run::{bare_json, bare_text};
pub use crate::api::Blueprint;
use crate::api::{Options, Progress, SEARCH_STACK_BYTES, Solution, watch_over};
pub use crate::kernel::in_default_mode;
use crate::kernel::in_host_mode;
use crate::read::Loaded;
use crate::report::progress_line;
pub use crate::search::Cluster;
use crate::search::{self, Cause, Monitor, Outcome};
use crate::syntax::Messages;

/// Runs a command, whose first word names the program, and gives its exit status.
pub fn command(words: Vec<OsString>) -> u8 {
    in_default_mode(|| super::command(words))
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Words {
    #[command(flatten)]
    run: Run,
}

/// Lists a model of the host, on another thread. It gives `None` if it fails, or once its argument says to stop.
pub type Handover = Box<dyn FnOnce(Box<dyn Fn() -> bool + Send + Sync>) -> Option<Blueprint> + Send>;

/// A run as `fjopt run` would make it.
pub struct Request {
    /// Those after `run`.
    pub words: Vec<OsString>,
    /// A model in the place of the file that they name.
    pub model: Option<Handover>,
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
    let start = Instant::now();
    let observe = |monitor: &Monitor, _| {
        let (latest, elapsed) = (monitor.latest().unwrap_or(Outcome::stopped(Cause::Time)), start.elapsed());
        let (progress, line) = (Progress::of(&latest, elapsed), progress_line(&latest, elapsed.as_secs_f64()));
        in_host_mode(|| watch(progress, line))
    };
    in_default_mode(|| answer(request, start, observe))
}

/// Takes over the host's model. That counts as reading: the limit and the watcher can stop it, and the inner error is
/// then the result.
fn receive(
    model: Handover,
    time_limit: Option<Duration>,
    observe: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
) -> Result<Result<Loaded, Box<Outcome>>, Messages> {
    let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let work = move |monitor: &Monitor| {
        let stop = monitor.stop(deadline);
        let is_stopped = Box::new({
            let stop = stop.clone();
            move || stop.is_set()
        });
        let built = in_host_mode(|| model(is_stopped)).map(Blueprint::build).transpose()?;
        let loaded = built.map(|(problem, warnings)| Loaded { problem, warnings, files: Vec::new(), epilogue: None });
        let cause = if stop.is_set() { monitor.cause_of_stop() } else { Cause::Interrupted };
        Ok(loaded.filter(|_| !stop.is_set()).ok_or_else(|| Outcome::stopped(cause).into()))
    };
    watch_over(time_limit, work, observe).unwrap_or_else(|given_up| Ok(Err(given_up)))
}

fn answer(
    Request { words, model, cluster, is_plotted, warn }: Request,
    start: Instant,
    mut observe: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
) -> Result<Reports, Failure> {
    let Words { run } = Words::try_parse_from(words).map_err(|error| complaint(&error))?;
    if cluster.is_some() && (run.certificate.is_some() || run.known_solution.is_some()) {
        return Err(Failure::Usage("a cluster can neither write a certificate nor follow a known solution".into()));
    }
    let warn = move |messages: &Messages| {
        if !messages.is_empty() {
            warn(messages.to_string());
        }
    };
    let mut job = Job::new(&run, Arc::new(warn))?;
    job.settings.cluster = cluster;
    job.settings.fine_history |= is_plotted;
    let given = model.map(|model| receive(model, job.settings.time_limit, &mut observe)).transpose()?;
    job.settings.time_limit = job.settings.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
    let mut solution = match given.transpose() {
        Ok(given) => job.solve(given, observe)?,
        Err(outcome) => Solution { problem: None, settings: job.settings.clone(), outcome: *outcome, printed: None },
    };
    solution.outcome.stats.seconds = start.elapsed().as_secs_f64();
    let mut failure = job.finish(&solution).and(run.plot(&solution)).err();
    let (report, detail) = (solution.report(), run.detail(&solution));
    let enclosure = (solution.lower(), solution.upper());
    let mut or_else = |made: Result<String, String>, substitute: String| {
        made.unwrap_or_else(|fault| {
            failure.get_or_insert(Failure::File(fault));
            substitute
        })
    };
    let json = or_else(contain("write the full report", || report.json(detail)), bare_json(&solution));
    let text = or_else(contain("write the full report", || report.text(detail)), bare_text(&solution));
    let svg = or_else(contain("draw the plot", || report.svg()), String::new());
    Ok(Reports { enclosure, json, text, svg, failure })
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
        let work = || in_default_mode(|| search::work_on(piece));
        let worker = thread::Builder::new().stack_size(SEARCH_STACK_BYTES).spawn_scoped(scope, work);
        let result = worker.map_err(|error| cannot(error.to_string()))?.join();
        result.unwrap_or_else(|panic| panic::resume_unwind(panic)).map_err(|refusal| cannot(refusal.to_string()))
    })
}
