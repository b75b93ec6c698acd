//! The result of a run, for a person.

use super::table::{Align, table};
use super::words::{counted, engine_name, harmless, status_name};
use super::{Detail, Report, number};
use crate::search::{Outcome, Stats, Status};

/// The most that are called certain.
const OBJECTIVE_DIGITS: i32 = 15;

impl Report<'_> {
    pub fn text(self, detail: Detail) -> String {
        let stats = &self.outcome.stats;
        let sections = [
            Some(self.headline()),
            self.conflict_section(detail),
            self.point_section(detail),
            self.active_section(detail),
            self.minimizers_section(detail),
            detail.printed.filter(|printed| !printed.is_empty()).map(printed_section),
            detail.tests.then(|| tests_section(stats)),
            Some(effort_line(stats)),
        ];
        sections.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    pub(super) fn headline(self) -> String {
        let Outcome { status, lower, upper, .. } = *self.outcome;
        let has_objective = self.has_objective();
        let has_value = has_objective && self.outcome.point.is_some();
        let notes = [
            number::certain_digits(lower, upper, OBJECTIVE_DIGITS)
                .filter(|_| has_value)
                .map(|digits| format!("certain digits: {digits} (the gap is at most {})", number::gap(lower, upper))),
            (status == Status::Unbounded)
                .then(|| "no finite bound was found, and a feasible point has an objective beyond 1e100".to_owned()),
            (has_objective && !has_value && status != Status::Infeasible)
                .then(|| "no point is proven feasible, so the model may have none".to_owned()),
            self.reason(),
            self.relative_gap_note(),
            self.default_bound_note(),
            self.tolerance_note(),
            self.near_miss_note(),
        ];
        let notes: String = notes.into_iter().flatten().map(|note| format!("  {note}\n")).collect();
        format!("{}: {}\n{notes}", status_name(status), self.verdict())
    }
}

fn effort_line(stats: &Stats) -> String {
    let effort = |boxes: u64, seconds: f64| format!("{} in {seconds:.3} s", counted(boxes, "box", "boxes"));
    let earlier =
        stats.earlier.map(|earlier| format!(", after {} before the save", effort(earlier.boxes, earlier.seconds)));
    format!("{}{}\n", effort(stats.iterations, stats.seconds), earlier.unwrap_or_default())
}

/// Lines and tabs stay, and nothing else can steer a terminal.
fn printed_section(printed: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(harmless)).join("\t") + "\n";
    printed.lines().map(line).collect()
}

fn tests_section(stats: &Stats) -> String {
    let all_work = stats.tests.iter().map(|(_, did)| did.work as f64).sum::<f64>().max(1.0);
    let header = ["test", "calls", "discarded", "contracted", "work"].map(String::from).to_vec();
    let rows = stats.tests.iter().map(|(step, did)| {
        let share = format!("{:.1}%", 100.0 * did.work as f64 / all_work);
        vec![
            step.name().to_owned(),
            did.calls.to_string(),
            did.discarded.to_string(),
            did.contracted.to_string(),
            share,
        ]
    });
    let totals = [
        ("weighted function evaluations", stats.wfe.to_string()),
        ("Fritz-John tests", stats.fj_tests.to_string()),
        ("Fritz-John successes", stats.fj_successes.to_string()),
        ("result boxes", stats.result_boxes.to_string()),
        ("queued boxes", stats.queued.to_string()),
        ("engine", engine_name(stats).to_owned()),
        ("compiled kernels", stats.compiled_kernels.to_string()),
        ("threads", stats.threads.to_string()),
    ];
    format!(
        "Statistics\n{}\n{}",
        table(Align::Right, std::iter::once(header).chain(rows)),
        table(Align::Right, totals.map(|(name, value)| vec![name.to_owned(), value]))
    )
}

/// The state of a running search, without an end of line.
pub(crate) fn progress_line(snapshot: &Outcome, seconds: f64) -> String {
    let Outcome { lower, upper, ref stats, .. } = *snapshot;
    let (enclosure, gap) = (number::enclosure(lower, upper), number::gap(lower, upper));
    format!("{seconds:.1} s  {enclosure}  gap {gap}  {} boxes, {} queued", stats.iterations, stats.queued)
}

#[cfg(test)]
mod tests {
    use super::super::sample::{optimal, show};
    use super::*;
    use crate::interval::Interval;
    use crate::problem::Sense;
    use crate::search::{Cause, Minimizer, NearPoint};

    fn text(sense: Sense, outcome: &Outcome) -> String {
        show(sense, outcome, |report| report.text(Detail::default()))
    }

    #[test]
    fn an_optimum_is_stated_outward_and_names_stay_text() {
        let expected = "\
optimal: the global minimum of cost is proven to lie in [-0.78615141, -0.78615137]
  certain digits: -0.7861514 (the gap is at most 4e-8)

A proven feasible point with an objective in that range, rounded to 7 digits
  x                  0
  =y['<b>&\"\u{fffd}[2J\u{fffd}\u{fffd}']  0.1
These are the digits of this point. Those of a minimizer may differ: --all-minimizers proves them.

Active constraints and their multipliers (estimates)
  disk  -0.25

0 boxes in 0.000 s
";
        assert_eq!(text(Sense::Minimize, &optimal()), expected);
    }

    #[test]
    fn what_is_not_proven_is_marked() {
        let outcome = Outcome {
            upper: 7.0,
            near_point: Some(NearPoint { values: vec![1.5, f64::NAN], objective: 3.0, violation: 1e-9 }),
            needs_bounds: vec![(0, crate::search::FarSides::Both)],
            default_bounded: vec![0],
            ..Outcome::stopped(Cause::Time)
        };
        let text = text(Sense::Maximize, &outcome);
        assert!(text.starts_with("limit: the global maximum of cost is proven to lie in [-inf, 7]\n"), "{text}");
        for part in ["NOT PROVEN", "violation 1e-9", "time limit", "give bounds to x\n", "default bound of 100"] {
            assert!(text.contains(part), "{part} in {text}");
        }
        assert!(!text.contains("certain digits"));
    }

    #[test]
    fn only_unique_minimizers_are_called_so() {
        let minimizers = [false, true].map(|unique| Minimizer {
            region: vec![Interval::new(1.0, 2.0); 2],
            unique,
            has_solution: false,
        });
        let text = text(Sense::Minimize, &Outcome { minimizers: Some(minimizers.to_vec()), ..optimal() });
        assert!(
            text.contains("lies in 2 boxes\nbox 1\n") && text.contains("box 2, proven to hold exactly one"),
            "{text}"
        );
    }
}
