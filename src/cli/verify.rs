//! `fjopt verify`.

use std::fs::File;
use std::io::BufReader;
use std::time::Instant;

use fjopt_check::{Limits, Verified};

use super::arguments::{Input, Verify};
use super::output::{EXIT_SUCCESS, Exit, print};
use crate::api::Failure;
use crate::certificate::{Changes, expected_model};
use crate::report::verified_text;
use crate::search::Tolerance;

const BUFFER_BYTES: usize = 1 << 16;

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
