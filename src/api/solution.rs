//! What a search proved.

use std::fmt;
use std::io;
use std::sync::Arc;

use serde_json::json;

use super::failure::{Failure, attempt};
use crate::certificate::Shortfall;
use crate::kernel::{HostInterval as Interval, in_default_mode};
use crate::problem::Problem;
use crate::report::{Conflict, Detail, Report, status_name};
use crate::search::{Outcome, Settings, Status};

/// The result of a search. Whatever the status, the optimum lies between [`lower`](Self::lower) and
/// [`upper`](Self::upper). `Display` writes the report of `fjopt run`.
///
/// A box has a side for each of [`Model::variables`](crate::Model::variables), then one for each variable
/// that stands for an expression, such as the objective variable of a GAMS model.
#[derive(Clone)]
pub struct Solution {
    /// `None` if the run stopped before the model was read.
    pub(crate) problem: Option<Arc<Problem>>,
    pub(crate) settings: Settings,
    pub(crate) outcome: Outcome,
    /// What the model's commands after `solve` have printed.
    pub(crate) printed: Option<String>,
}

/// The form of a report.
#[derive(Clone, Copy)]
pub(crate) enum Format {
    Text,
    Json,
}

impl Solution {
    /// Ends the certificate of the search, if it has one.
    pub(crate) fn finish_certificate(&self) -> io::Result<Vec<Shortfall>> {
        let Some(certificate) = &self.settings.certificate else { return Ok(Vec::new()) };
        if self.problem.is_none() {
            certificate.abandon();
            return Err(io::Error::other("the run ended before the model was read"));
        }
        let mut shortfalls = certificate.finish((self.outcome.lower, self.outcome.upper))?;
        let lists_any = self.outcome.minimizers.as_ref().is_some_and(|all| !all.is_empty());
        shortfalls.extend(lists_any.then_some(Shortfall::Minimizers));
        Ok(shortfalls)
    }

    pub(crate) fn report(&self) -> Report<'_> {
        Report { problem: self.problem.as_deref(), settings: &self.settings, outcome: &self.outcome }
    }

    fn write(&self, format: Format, detail: Detail) -> String {
        let detail = Detail { printed: self.printed.as_deref(), ..detail };
        match format {
            Format::Text => self.report().text(detail),
            Format::Json => self.report().json(detail),
        }
    }

    /// The report. If writing that panics, the status and the enclosure alone, with the failure.
    pub(crate) fn render(&self, format: Format, detail: Detail) -> (String, Result<(), Failure>) {
        let (status, lower, upper) = (status_name(self.status()), self.lower(), self.upper());
        let bare = || match format {
            // The shortest decimal of the next number outward lies outside the enclosure.
            Format::Text => format!("{status}: the optimum lies in [{:e}, {:e}]\n", lower.next_down(), upper.next_up()),
            Format::Json => format!("{}\n", json!({"status": status, "objective": {"lower": lower, "upper": upper}})),
        };
        let full = attempt("write the full report", || Ok(self.write(format, detail)));
        full.map_or_else(|failure| (bare(), Err(failure)), |text| (text, Ok(())))
    }

    /// How the search ended.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// A proven lower bound on the optimum. Both bounds of an infeasible model are +inf, or -inf if it maximizes.
    pub fn lower(&self) -> f64 {
        self.outcome.lower
    }

    /// A proven upper bound on the optimum.
    pub fn upper(&self) -> f64 {
        self.outcome.upper
    }

    /// Why the gap is open and what to try, in words.
    pub fn reason(&self) -> Option<String> {
        in_default_mode(|| self.report().reason())
    }

    /// A thin box that is proven to hold a feasible point whose objective is in the enclosure.
    pub fn point(&self) -> Option<&[Interval]> {
        self.outcome.point.as_deref().map(Interval::wrap)
    }

    /// The side of [`point`](Self::point) for the variable of this name.
    pub fn value(&self, name: &str) -> Option<Interval> {
        self.report().names().zip(self.point()?).find_map(|(other, &side)| (other == name).then_some(side))
    }

    /// Boxes whose union holds every global minimizer, with
    /// [`Options::all_minimizers`](crate::Options::all_minimizers) or a method of the paper.
    pub fn minimizers(&self) -> Option<impl ExactSizeIterator<Item = &[Interval]>> {
        Some(self.outcome.minimizers.as_ref()?.iter().map(|minimizer| Interval::wrap(&minimizer.region)))
    }

    /// The active constraints by name, each with the change of the optimum for a unit rise of its active side.
    /// These are estimates.
    pub fn multipliers(&self) -> impl Iterator<Item = (&str, f64)> {
        self.report().active()
    }

    /// For an infeasible model: constraints and bounds that are proven infeasible on their own.
    pub fn conflict(&self) -> Option<Conflict> {
        in_default_mode(|| self.report().conflict())
    }

    /// The object that `fjopt run --json --stats` prints.
    pub fn to_json(&self) -> String {
        in_default_mode(|| self.write(Format::Json, Detail { tests: true, ..Detail::default() }))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = in_default_mode(|| self.write(Format::Text, Detail { is_full: true, ..Detail::default() }));
        formatter.write_str(text.trim_end())
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Solution");
        in_default_mode(|| {
            fields.field("status", &self.status()).field("lower", &self.lower()).field("upper", &self.upper())
        });
        fields.field("point", &self.point()).finish_non_exhaustive()
    }
}
