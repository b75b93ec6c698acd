//! The file of `--certificate`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::draft::{Draft, cannot_write};
use crate::api::failure::{Failure, Warn};
use crate::api::solution::Solution;
use crate::certificate::{Certificate, Output, Shortfall};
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
pub(crate) fn open(path: &Path, warn: Warn) -> Result<Certificate, Failure> {
    let draft = Draft::new(path).map_err(|error| cannot_write(path, error))?;
    let writer = if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
        Writer::Compressed(BufWriter::with_capacity(BUFFER_BYTES, GzEncoder::new(draft, Compression::fast())).into())
    } else {
        Writer::Plain(BufWriter::with_capacity(BUFFER_BYTES, draft))
    };
    Ok(Certificate::new(Box::new(CertificateFile { writer, path: path.to_owned(), warn })))
}

/// Ends the certificate of a run, and says where it proves less than the run.
pub(crate) fn finish(path: &Path, solution: &Solution, warn: &Warn) -> Result<(), Failure> {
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
