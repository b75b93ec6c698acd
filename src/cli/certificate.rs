//! `fjopt run --certificate`, and `fjopt verify`.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use fjopt_check::{Limits, Verified};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::arguments::{Input, Verify};
use super::files::{Draft, cannot_write};
use super::output::{EXIT_SUCCESS, Exit, Failure, Warn, print};
use crate::api::Solution;
use crate::certificate::{Certificate, Changes, Output, Shortfall, expected_model};
use crate::report::verified_text;
use crate::search::Tolerance;
use crate::syntax::Messages;

const BUFFER_BYTES: usize = 1 << 16;

/// A certificate on its way to its path.
struct CertificateFile {
    writer: Writer,
    path: PathBuf,
    warn: Warn,
}

enum Writer {
    Plain(BufWriter<Draft>),
    Compressed(Box<BufWriter<GzEncoder<Draft>>>),
}

impl CertificateFile {
    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.writer {
            Writer::Plain(writer) => writer,
            Writer::Compressed(writer) => writer,
        }
    }
}

impl Write for CertificateFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Output for CertificateFile {
    fn complete(self: Box<Self>) -> io::Result<()> {
        match self.writer {
            Writer::Plain(writer) => writer.into_inner()?.complete(),
            Writer::Compressed(writer) => writer.into_inner()?.finish()?.complete(),
        }
    }

    fn fail(self: Box<Self>, error: &io::Error) {
        let Self { writer, path, warn } = *self;
        drop(writer);
        let path = path.display();
        warn(&Messages::warning(format!("cannot write `{path}`: {error}; the search goes on without a certificate")));
    }
}

/// A path that cannot be written fails here, before any search.
pub(super) fn open(path: &Path, inputs: &[&Path], warn: Warn) -> Result<Certificate, Failure> {
    let draft = Draft::new(path, inputs).map_err(|error| cannot_write(path, error))?;
    let writer = if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
        Writer::Compressed(BufWriter::with_capacity(BUFFER_BYTES, GzEncoder::new(draft, Compression::fast())).into())
    } else {
        Writer::Plain(BufWriter::with_capacity(BUFFER_BYTES, draft))
    };
    Ok(Certificate::new(Box::new(CertificateFile { writer, path: path.to_owned(), warn })))
}

/// Ends the certificate of a run, and says where it proves less than the run.
pub(super) fn finish(path: &Path, solution: &Solution, warn: &Warn) -> Result<(), Failure> {
    let has_objective = solution.problem.as_ref().is_some_and(|problem| problem.objective.is_some());
    for shortfall in solution.finish_certificate().map_err(|error| cannot_write(path, error))? {
        warn(&Messages::warning(match shortfall {
            Shortfall::Search => {
                "the certificate leaves out the search: the checker cannot follow how this model is simplified"
            }
            Shortfall::Point => {
                "the certificate leaves out the best point: the checker cannot prove it feasible, or not in time"
            }
            Shortfall::Minimizers if has_objective => {
                "the certificate proves only the enclosure of the optimum, not where or how many the optimal points are"
            }
            Shortfall::Minimizers => {
                "the certificate proves at most that one solution exists, not where or how many the solutions are"
            }
            Shortfall::Everything => "no certificate is written: the run ended before it could state the model",
        }));
    }
    Ok(())
}

impl Verify {
    fn changes(&self) -> Changes {
        Changes {
            default_bound: self.default_bound,
            tolerance: self.tolerance.and_then(|amount| Tolerance::of(amount).given()),
        }
    }

    fn check(&self) -> Result<Verified, Failure> {
        let mut limits = Limits::default();
        limits.deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        limits.bytes = self.memory_limit.unwrap_or(limits.bytes);
        let (path, data) = self.files.split_last().expect("a certificate is required");
        let problem = Input { model: self.model.clone(), data: data.to_vec(), set: self.set.clone() }.read()?.problem;
        let expected = expected_model(&problem, self.changes()).map_err(|error| Failure::File(error.to_string()))?;
        let file =
            File::open(path).map_err(|error| Failure::File(format!("cannot read `{}`: {error}", path.display())))?;
        fjopt_check::verify(BufReader::with_capacity(BUFFER_BYTES, file), Some(&expected), &limits).map_err(|refusal| {
            let is_other_model = refusal.reason.contains("for another model");
            let hint = if is_other_model {
                "; give the data files, --set, --default-bound and --tolerance of the run"
            } else {
                ""
            };
            Failure::File(format!("{}:{}: {}{hint}", path.display(), refusal.line, refusal.reason))
        })
    }
}

pub(super) fn verify(arguments: &Verify) -> Result<Exit, Failure> {
    let verified = arguments.check()?;
    if arguments.json {
        print(&(verified.json(arguments.eps) + "\n"))?;
    } else {
        let model = if arguments.print_model { format!("{}\n", verified.model) } else { String::new() };
        print(&(model + &verified_text(&verified, arguments.eps, arguments.changes())))?;
    }
    Ok(EXIT_SUCCESS)
}
