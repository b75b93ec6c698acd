//! The solver protocol of Gay's "Hooking Your Solver to AMPL": `fjopt STUB -AMPL [key=value...]` reads
//! `STUB.nl` and writes `STUB.sol`.

mod options;

use std::env;
use std::ffi::{OsStr, OsString};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::arguments::Arguments;
use super::output::{EXIT_SUCCESS, Exit, complain, print};
use super::run::exit_code;
use super::signals::Signals;
use crate::api::{Failure, Run, Solution, attempt, is_same_file, write_whole};
use crate::read::load_nl_header;
use crate::search::Tolerance;
use options::Options;

/// The bits of the option `wantsol`. The report has the point and the multipliers.
const WRITE_SOL: u8 = 1;
const SHOW_VALUES: u8 = 2 | 4;
const HIDE_MESSAGE: u8 = 8;

/// A command line in the form of the protocol.
pub(super) struct Call<'a> {
    stub: Option<&'a OsStr>,
    lists_options: bool,
    /// `-AMPL` and `-s` ask for the `.sol` file.
    wants_sol: bool,
    assignments: Vec<String>,
}

impl<'a> Call<'a> {
    /// `None` for the words of another command.
    pub fn of(words: &'a [OsString]) -> Option<Self> {
        let mut call = Self { stub: None, lists_options: false, wants_sol: false, assignments: Vec::new() };
        let is_protocol_flag = |word: &OsString| word.to_str().is_some_and(|word| word.starts_with("-AMPL"));
        let is_command = Arguments::command().find_subcommand(words.first()?).is_some() || words[0] == "help";
        if is_command && !words.get(1).is_some_and(is_protocol_flag) {
            return None;
        }
        for word in words {
            match word.to_str() {
                Some("-=") => call.lists_options = true,
                Some("-s") => call.wants_sol = true,
                _ if is_protocol_flag(word) => call.wants_sol = true,
                // fjopt echoes no option, so `-e` has nothing to suppress.
                Some("-e" | "--") => {}
                _ if call.stub.is_none() => call.stub = Some(word),
                _ => call.assignments.push(word.to_string_lossy().into_owned()),
            }
        }
        let has_model = call.stub.is_some_and(|stub| call.wants_sol || nl_path(stub).is_file());
        (call.lists_options || has_model).then_some(call)
    }

    /// The client reads the ending from the `.sol` file, so each run that writes one succeeds.
    pub fn answer(self) -> Result<Exit, Failure> {
        let Some(stub) = self.stub.filter(|_| !self.lists_options) else {
            return print(&options::listing()).map(|()| EXIT_SUCCESS);
        };
        let variable = env::var_os("fjopt_options").unwrap_or_default();
        let Options { run: flags, wantsol, version } =
            Options::read(&variable.to_string_lossy(), &self.assignments, nl_path(stub))?;
        if version {
            print(&Arguments::command().render_version())?;
        }
        let (mut solver, model) = (flags.solver(), &flags.input.model);
        let sol = model.with_extension("sol");
        if let Some((kind, _)) = solver.files.outputs().find(|(_, path)| is_same_file(path, &sol)) {
            return Err(Failure::Usage(format!("{kind} needs a file of its own")));
        }
        // The client has rounded the data already. But a certificate or a save is about one model, known in advance.
        let is_model_fixed = [&flags.certificate, &flags.save, &flags.resume].into_iter().any(Option::is_some);
        if flags.search.tolerance.is_none() && !is_model_fixed {
            solver.options.settings.tolerance = Tolerance::WhereFragile;
        }
        let mut run = Run::open(&solver)?;
        // Signals are caught until the writing is over, so that a second one cannot lose the file.
        let signals = Signals::catch(flags.search.quiet);
        let solution = ManuallyDrop::new(run.solve(signals.watcher())?);
        let write = || attempt("write the .sol file", || write_sol(&solution, model, &sol));
        let written = (self.wants_sol || wantsol & WRITE_SOL != 0).then(write);
        let finished = run.finish(&solution);
        drop(signals);
        let is_silent = wantsol & HIDE_MESSAGE != 0 && wantsol & SHOW_VALUES == 0;
        let printed = if is_silent { Ok(()) } else { flags.print(&solution) };
        let presented = run.plot(&solution).and(printed).and(finished);
        let Some(written) = written else { return presented.map(|()| exit_code(solution.status())) };
        if let Err(failure) = presented {
            complain(failure);
        }
        written.map(|()| EXIT_SUCCESS)
    }
}

fn write_sol(solution: &Solution, model: &Path, sol: &Path) -> Result<(), Failure> {
    let header = match solution.problem.as_ref().and_then(|problem| problem.nl_header.clone()) {
        Some(header) => header,
        None => load_nl_header(model)?,
    };
    write_whole(sol, &solution.report().sol(&header), &[model])
}

/// AMPL passes the stub, and Pyomo the whole name.
fn nl_path(stub: &OsStr) -> PathBuf {
    let (given, extended) = (Path::new(stub), PathBuf::from(OsString::from_iter([stub, OsStr::new(".nl")])));
    let is_whole = given.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("nl"));
    if is_whole && !extended.exists() { given.to_owned() } else { extended }
}
