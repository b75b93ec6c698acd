//! `fjopt bench`.

use std::path::Path;
use std::time::Duration;

use super::arguments::{Bench, Input};
use super::files::{check_replaceable, models_in, write_whole};
use super::output::{EXIT_OPEN, EXIT_SUCCESS, Exit, Failure, attempt, print, show, tell};
use super::session::{self, Ending, Session, Task};
use crate::read::load_until;
use crate::report::{self, Case, harmless};
use crate::search::Settings;
use crate::syntax::Deadline;

/// The paper's.
const DEFAULT_BOUND: f64 = 10_000.0;
const TIME_LIMIT: Duration = Duration::from_secs(10);

/// A model that cannot be read is left out. An interruption gives the tables of the models so far.
pub(super) fn bench(arguments: &Bench) -> Result<Exit, Failure> {
    let mut inputs = Vec::new();
    for path in &arguments.paths {
        inputs.extend(if path.is_dir() { models_in(path)? } else { vec![Input::with_own_data(path.clone())] });
    }
    let csv_file = arguments.csv.as_ref().and_then(Option::as_deref);
    // Finding the files of the models takes a reading of each, which only an existing file calls for.
    if let Some(path) = csv_file.filter(|path| path.is_file()) {
        check_replaceable(path, &inputs.iter().flat_map(Input::all_files).collect::<Vec<_>>())?;
    }
    let mut bench = report::Bench { methods: arguments.methods.clone(), cases: Vec::new() };
    let mut status = EXIT_SUCCESS;
    let session = Session::start(true);
    for (index, input) in inputs.iter().enumerate() {
        let name = case_name(&input.model, &inputs);
        if !arguments.search.quiet {
            tell(&format!("{} of {}: {}\n", index + 1, inputs.len(), harmless(&name)));
        }
        match run_case(name, input, arguments, &session) {
            Ok(Some(case)) => bench.cases.push(case),
            Ok(None) => {
                status = EXIT_OPEN;
                break;
            }
            Err(failure) => status = failure.report(),
        }
    }
    drop(session);
    if !bench.cases.is_empty() {
        let text = || if arguments.csv == Some(None) { bench.csv() } else { bench.tables() };
        let printed = attempt("write the tables", || print(&text()));
        csv_file.map_or(Ok(()), |path| attempt("write the records", || write_whole(path, &bench.csv(), &[])))?;
        printed?;
    }
    Ok(status)
}

/// The file's stem, or its whole path if another model has that stem.
fn case_name(model: &Path, inputs: &[Input]) -> String {
    let is_unique = inputs.iter().filter(|other| other.model.file_stem() == model.file_stem()).count() == 1;
    model.file_stem().filter(|_| is_unique).unwrap_or(model.as_os_str()).to_string_lossy().into_owned()
}

/// Each run reads the model anew, as `fjopt run` would. `None` if one was interrupted.
fn run_case(name: String, input: &Input, arguments: &Bench, session: &Session) -> Result<Option<Case>, Failure> {
    let mut outcomes = Vec::new();
    for &method in &arguments.methods {
        let asked = arguments.search.settings(method);
        let settings = Settings {
            default_bound: asked.default_bound.or(Some(DEFAULT_BOUND)),
            time_limit: asked.time_limit.or(Some(TIME_LIMIT)),
            threads: asked.threads.or(Some(1)),
            ..asked
        };
        let (input, shows_warnings) = (input.clone(), outcomes.is_empty());
        let read = move |_: &mut Settings, deadline: &Deadline| {
            let loaded = load_until(&input.model, &input.data, &input.set, deadline)?;
            if shows_warnings {
                show(&loaded.warnings);
            }
            Ok(Task { problem: loaded.problem, save: None, epilogue: None })
        };
        let Ending { solution, fault, .. } = session::solve(settings, read, session.watcher())?;
        outcomes.push(fault.map_or(Ok(solution.outcome), |fault| Err(Failure::File(fault)))?);
        if session.is_interrupted() {
            return Ok(None);
        }
    }
    Ok(Some(Case { name, outcomes }))
}
