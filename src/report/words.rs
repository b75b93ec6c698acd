//! The names and sentences that the formats share.

use super::{Report, number};
use crate::problem::Sense;
use crate::search::{Cause, Loosening, Mismatch, Outcome, Stats, Status};

/// A point with a smaller violation is worth a tolerance.
const NEARLY_FEASIBLE: f64 = 1e-9;

pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        Status::Imprecise => "imprecise",
        Status::Limit => "limit",
    }
}

pub(super) fn sense_name(sense: Sense) -> &'static str {
    match sense {
        Sense::Minimize => "minimize",
        Sense::Maximize => "maximize",
    }
}

pub(super) fn engine_name(stats: &Stats) -> &'static str {
    if stats.compiled_kernels > 0 { "jit" } else { "interpreter" }
}

/// Whether a character could steer a terminal, reorder a line or be illegal in XML.
pub(super) fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// A name from a model or a path, as text that can only be read.
pub(crate) fn harmless(name: &str) -> String {
    name.replace(steers, "\u{fffd}")
}

/// A harmless name of at most `length` characters and an ellipsis.
pub(super) fn shortened(name: &str, length: usize) -> String {
    name.char_indices().nth(length).map_or_else(|| harmless(name), |(end, _)| harmless(&name[..end]) + "…")
}

/// The first few names, and the number of the rest.
pub(super) fn some_of(names: &[&str]) -> String {
    const SHOWN: usize = 8;
    let shown = harmless(&names[..names.len().min(SHOWN)].join(", "));
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

pub(super) fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn mismatch_words(mismatch: Mismatch) -> String {
    let finding = match mismatch {
        Mismatch::Infeasible => "the known solution is not feasible in the model".to_owned(),
        Mismatch::CutOffBy(step) => format!("the step {} has cut off the known solution", step.name()),
        Mismatch::Beaten => "a proven point is better than the known solution".to_owned(),
    };
    format!("{finding}; if its box does hold a global optimizer, this is a fault in fjopt")
}

impl Report<'_> {
    /// What the optimum is called.
    pub(super) fn optimum(self) -> &'static str {
        match self.sense() {
            Some(Sense::Minimize) => "minimum",
            Some(Sense::Maximize) => "maximum",
            None => "optimum",
        }
    }

    /// What a point that attains the optimum is called.
    pub(super) fn optimizer(self) -> &'static str {
        if self.sense() == Some(Sense::Maximize) { "maximizer" } else { "minimizer" }
    }

    /// What was proven, in a sentence.
    pub(super) fn verdict(self) -> String {
        let outcome = self.outcome;
        let (optimum, enclosure) = (self.optimum(), || number::enclosure(outcome.lower, outcome.upper));
        match self.problem.map(|problem| &problem.objective) {
            _ if outcome.status == Status::Infeasible => "it is proven that no feasible point exists".to_owned(),
            None => "the run was stopped before the model was read, so nothing is proven".to_owned(),
            Some(None)
                if let Some(all) = outcome.minimizers.as_ref().filter(|all| all.iter().any(|own| own.has_solution)) =>
            {
                let proven = counted(all.iter().filter(|own| own.has_solution).count() as u64, "solution", "solutions");
                format!(
                    "the model is proven to have {} {proven}",
                    if all.iter().all(|own| own.unique) { "exactly" } else { "at least" }
                )
            }
            Some(None) if outcome.point.is_some() => {
                "a feasible point is proven; the model has no objective".to_owned()
            }
            Some(None) => "it is not known if a feasible point exists; the model has no objective".to_owned(),
            Some(Some(objective)) => {
                let name = shortened(&objective.name, 40);
                format!("the global {optimum} of {name} is proven to lie in {}", enclosure())
            }
        }
    }

    fn equation_count(self) -> usize {
        let constraints = self.problem.iter().flat_map(|problem| &problem.constraints);
        constraints.filter(|own| own.lower.is_some() && own.lower == own.upper).count()
    }

    /// Why the run gives less than was asked, and what to try.
    pub fn reason(self) -> Option<String> {
        let is_nearly_feasible = self.outcome.near_point.as_ref().is_some_and(|near| near.violation <= NEARLY_FEASIBLE);
        let (why, advice) = match self.outcome.cause? {
            Cause::Time if is_nearly_feasible && self.tolerance().is_none() => (
                "the time limit was reached",
                "a point is nearly feasible, so if equations are redundant or data rounded, try --tolerance 1e-8",
            ),
            Cause::KnownSolution(mismatch) => return Some(mismatch_words(mismatch)),
            Cause::UnprovenPoint => ("a point that looks feasible has no proof yet", "allow more time"),
            Cause::Time => {
                ("the time limit was reached", "allow more time, ask for a larger eps, or tighten the bounds")
            }
            Cause::Memory => {
                ("the memory limit was reached", "allow more memory, ask for a larger eps, or tighten the bounds")
            }
            Cause::Interrupted => ("the run was interrupted", "let it run longer"),
            Cause::WidthRule => {
                ("the paper's width rule ended the search with the gap open", "use the method auto, or a smaller eps")
            }
            Cause::Listing => ("the boxes that are left have no proofs yet", "allow more time"),
            Cause::Count => (
                "not every box is proven to hold exactly one solution, so their number is open",
                "such a box may hold a multiple root, close ones or a continuum: solve again with its sides as bounds",
            ),
            Cause::RelativeGap if (self.outcome.lower..=self.outcome.upper).contains(&0.0) => (
                "the gap is within eps, but no relative gap can close while the enclosure holds 0",
                "if the optimum may be 0, leave out --relative-eps",
            ),
            Cause::RelativeGap => (
                "the gap is within eps, but not within --relative-eps, since the objective is tiny beside its terms",
                "rewrite it so that they do not cancel, or ask for a larger relative gap",
            ),
            Cause::Resolution if self.outcome.point.is_none() => (
                "boxes became too small to split, and no point is proven feasible",
                match self.equation_count() {
                    0 | 1 => "loosen constraints that can only just be met, or try --tolerance 1e-8",
                    _ => "remove redundant equalities, or loosen constraints that can only just be met",
                },
            ),
            Cause::Resolution => (
                "boxes became too small to split, so rounding errors or a singularity keep the gap open",
                "ask for a larger eps, or rescale the model",
            ),
        };
        Some(format!("{why}; {}", self.particular_advice().as_deref().unwrap_or(advice)))
    }

    pub(super) fn relative_gap_note(self) -> Option<String> {
        let Outcome { lower, upper, misses_relative_gap, .. } = *self.outcome;
        let note = if (lower..=upper).contains(&0.0) {
            "the gap is within eps, but the optimum may be 0 or only tiny; if it is tiny, the point may be far off"
        } else {
            "the gap is within eps, but wide for so small an objective; --relative-eps insists on a relative gap"
        };
        misses_relative_gap.then(|| note.to_owned())
    }

    /// Says that the result is for a loosened model, if it is.
    pub(super) fn tolerance_note(self) -> Option<String> {
        let Some(Loosening::For(miss)) = &self.outcome.loosening else {
            let tolerance = self.tolerance()?;
            return Some(format!(
                "the result is for the model in which each constraint may be missed by the tolerance {tolerance:e}"
            ));
        };
        let amounts: Vec<String> = self.missed(miss).map(|(name, amount)| format!("{name} by {amount:e}")).collect();
        Some(format!(
            "rounding decides the exact model, which tolerance=0 solves; \
             this result is for a tolerance that allows missing {}",
            some_of(&amounts.iter().map(String::as_str).collect::<Vec<_>>())
        ))
    }

    /// Says which constraints hang on rounding, and what can be done about it.
    pub(super) fn near_miss_note(self) -> Option<String> {
        let Some(miss) = &self.outcome.near_miss else {
            let note = "MAY BE FRAGILE: the search may have discarded points by a margin of rounding size, and could \
                        not settle whether one is better; to allow for rounded data, try --tolerance 1e-9";
            return self.outcome.may_be_fragile.then(|| note.to_owned());
        };
        let names = some_of(&self.missed(miss).map(|(name, _)| name).collect::<Vec<_>>());
        let point = match self.problem.and_then(|problem| problem.objective.as_ref()) {
            Some(_) => format!("a point with the objective {}", number::about(miss.objective, 7)),
            None => "a point".to_owned(),
        };
        let advice = match miss.tolerance() {
            Some(tolerance) => format!("to allow for that, use --tolerance {tolerance:e}"),
            None => "it lies far out, so give bounds and use --tolerance".to_owned(),
        };
        let mark = if miss.beats_enclosure { "FRAGILE" } else { "NOT PROVEN" };
        Some(format!("{mark}: by an estimate, {point} misses {names} only by rounding; {advice}"))
    }

    /// Says that the result is for a boxed model, if it is.
    pub(super) fn default_bound_note(self) -> Option<String> {
        let bound = self.default_bound()?;
        let names = some_of(&self.variable_names(&self.outcome.default_bounded));
        Some(format!("the result holds only within the default bound of {bound:?}, which was given to {names}"))
    }
}
