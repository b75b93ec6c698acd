//! `fjopt bench`.

use std::path::Path;
use std::time::Duration;

use super::arguments::{Bench, Input};
use super::input::models_in;
use super::output::{EXIT_OPEN, EXIT_SUCCESS, Exit, complain, print, tell};
use super::signals::Signals;
use crate::api::{Failure, Run, attempt, check_replaceable, write_whole};
use crate::report::{self, Case, harmless};
use crate::search::Settings;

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
    let signals = Signals::catch(true);
    for (index, input) in inputs.iter().enumerate() {
        let name = case_name(&input.model, &inputs);
        if !arguments.search.quiet {
            tell(&format!("{} of {}: {}\n", index + 1, inputs.len(), harmless(&name)));
        }
        match run_case(name, input, arguments, &signals) {
            Ok(Some(case)) => bench.cases.push(case),
            Ok(None) => {
                status = EXIT_OPEN;
                break;
            }
            Err(failure) => status = complain(failure),
        }
    }
    drop(signals);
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
fn run_case(name: String, input: &Input, arguments: &Bench, signals: &Signals) -> Result<Option<Case>, Failure> {
    let mut outcomes = Vec::new();
    for &method in &arguments.methods {
        let asked = arguments.search.settings(method);
        let mut solver = input.solver();
        solver.options.settings = Settings {
            default_bound: asked.default_bound.or(Some(DEFAULT_BOUND)),
            time_limit: asked.time_limit.or(Some(TIME_LIMIT)),
            threads: asked.threads.or(Some(1)),
            ..asked
        };
        solver.runs_epilogue = false;
        if !outcomes.is_empty() {
            // The first run has shown them.
            solver.on_warning(|_| {});
        }
        let mut run = Run::open(&solver)?;
        let solution = run.solve(signals.watcher())?;
        run.finish(&solution)?;
        outcomes.push(solution.outcome);
        if signals.is_interrupted() {
            return Ok(None);
        }
    }
    Ok(Some(Case { name, outcomes }))
}
