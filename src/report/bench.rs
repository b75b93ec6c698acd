//! Tables 2 to 4 of Gencsi and G.-Tóth (2023) for a set of runs, and the runs as CSV.

use super::table::{Align, table};
use super::words::{engine_name, harmless, status_name};
use crate::search::{Method, Outcome, Stats, Status};

/// The runs of one model, in the order of the methods.
pub(crate) struct Case {
    pub name: String,
    pub outcomes: Vec<Outcome>,
}

pub(crate) struct Bench {
    pub methods: Vec<Method>,
    pub cases: Vec<Case>,
}

/// A figure of a run, and how it is written.
#[derive(Clone, Copy)]
struct Measure {
    name: &'static str,
    of: fn(&Stats) -> f64,
    decimals: usize,
}

const TIME: Measure = Measure { name: "time (s)", of: |stats| stats.seconds, decimals: 4 };
const WFE: Measure = Measure { name: "WFE", of: |stats| stats.wfe as f64, decimals: 0 };
const RESULT_BOXES: Measure = Measure { name: "result boxes", of: |stats| stats.result_boxes as f64, decimals: 1 };
const ITERATIONS: Measure = Measure { name: "iterations", of: |stats| stats.iterations as f64, decimals: 0 };
const FJ_TESTS: Measure = Measure { name: "FJ tests", of: |stats| stats.fj_tests as f64, decimals: 0 };

const KEY: &str = "\
A row of Tables 3 and 4 gives its smallest figure, and the others as percentages of it. A dash stands for none.
* stopped at a limit; the run counts with what it had used by then
~ ended by the width rule, or by rounding errors, with the gap still open
";

impl Measure {
    fn absolute(self, values: &[f64]) -> Vec<String> {
        values.iter().map(|value| format!("{value:.*}", self.decimals)).collect()
    }

    fn relative(self, values: &[f64]) -> Vec<String> {
        let best = values.iter().copied().filter(|&value| value > 0.0).fold(f64::INFINITY, f64::min);
        let cell = |(&value, absolute): (&f64, String)| match value {
            0.0 => "-".to_owned(),
            _ if value == best => absolute,
            _ => format!("{:.0}%", 100.0 * value / best),
        };
        values.iter().zip(self.absolute(values)).map(cell).collect()
    }
}

fn row(name: &str, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(harmless(name)).chain(cells).collect()
}

/// A leading quote keeps a spreadsheet from running a name as a formula.
fn inert(name: &str) -> String {
    let name = harmless(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name }
}

impl Bench {
    pub fn tables(&self) -> String {
        let all: Vec<_> = self.cases.iter().collect();
        let mut finished = all.clone();
        finished.retain(|case| case.outcomes.iter().all(|outcome| outcome.status != Status::Limit));
        let mut sections = vec![
            self.by_model("Table 2. Computation time in seconds", TIME, Measure::absolute),
            self.by_model("Table 3. Weighted function evaluations (WFE)", WFE, Measure::relative),
            self.summary("Table 4. Averages", &all),
        ];
        if (1..all.len()).contains(&finished.len()) {
            let title = format!("Table 4 for the {} of {} that every method finished", finished.len(), all.len());
            sections.push(self.summary(&title, &finished));
        }
        sections.push(KEY.to_owned());
        sections.join("\n")
    }

    fn titled(&self, title: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
        let header = row("", self.methods.iter().map(|&method| method.name().to_owned()));
        format!("{title}\n{}", table(Align::Right, std::iter::once(header).chain(rows)))
    }

    fn averages(&self, cases: &[&Case], of: fn(&Stats) -> f64) -> Vec<f64> {
        let total = |column: usize| cases.iter().map(|case| of(&case.outcomes[column].stats)).sum::<f64>();
        (0..self.methods.len()).map(|column| total(column) / cases.len().max(1) as f64).collect()
    }

    fn by_model(&self, title: &str, measure: Measure, write: fn(Measure, &[f64]) -> Vec<String>) -> String {
        let rows = self.cases.iter().map(|case| {
            let values: Vec<_> = case.outcomes.iter().map(|outcome| (measure.of)(&outcome.stats)).collect();
            let marked = |(cell, outcome): (String, &Outcome)| match outcome.status {
                Status::Limit => format!("*{cell}"),
                Status::Imprecise => format!("~{cell}"),
                _ => cell,
            };
            row(&case.name, write(measure, &values).into_iter().zip(&case.outcomes).map(marked))
        });
        let averages = self.averages(&Vec::from_iter(&self.cases), measure.of);
        self.titled(title, rows.chain([row("average", write(measure, &averages))]))
    }

    fn summary(&self, title: &str, cases: &[&Case]) -> String {
        let rows = [TIME, WFE, RESULT_BOXES, ITERATIONS, FJ_TESTS]
            .map(|measure| row(measure.name, measure.relative(&self.averages(cases, measure.of))));
        let successes = self.averages(cases, |stats| stats.fj_successes as f64);
        let rates = successes.iter().zip(self.averages(cases, FJ_TESTS.of)).map(|(successes, tests)| {
            if tests > 0.0 { format!("{:.0}%", 100.0 * successes / tests) } else { "-".to_owned() }
        });
        self.titled(title, rows.into_iter().chain([row("success rate", rates)]))
    }

    /// One record a run. An infinite bound is an empty field.
    pub fn csv(&self) -> String {
        const HEADER: &str = "model,method,status,lower,upper,seconds,engine,\
                              wfe,result_boxes,iterations,fj_tests,fj_successes\n";
        let mut writer = csv::Writer::from_writer(Vec::from(HEADER));
        for case in &self.cases {
            for (&method, Outcome { status, lower, upper, stats, .. }) in self.methods.iter().zip(&case.outcomes) {
                let numbers = [*lower, *upper, stats.seconds].map(|value| value.is_finite().then_some(value + 0.0));
                let counts = [stats.wfe, stats.result_boxes, stats.iterations, stats.fj_tests, stats.fj_successes];
                let names = (inert(&case.name), method.name(), status_name(*status));
                writer.serialize((names, numbers, engine_name(stats), counts)).expect("writing to memory succeeds");
            }
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory succeeds")).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::super::sample::optimal;
    use super::*;
    use crate::search::Cause;

    fn bench() -> Bench {
        let run = |base: Outcome, seconds, wfe, fj_tests| {
            let stats = Stats { seconds, wfe, fj_tests, fj_successes: fj_tests.min(2), ..Stats::default() };
            Outcome { stats, ..base }
        };
        let stopped = Outcome::stopped(Cause::Time);
        let cases = vec![
            Case { name: "easy".into(), outcomes: vec![run(optimal(), 2.0, 300, 0), run(optimal(), 1.0, 200, 4)] },
            Case { name: "=1,2".into(), outcomes: vec![run(stopped, 10.0, 100, 0), run(optimal(), 3.0, 400, 12)] },
        ];
        Bench { methods: vec![Method::Ibbwo, Method::Lag], cases }
    }

    #[test]
    fn tables_are_relative_to_the_best_and_mark_limits() {
        let tables = bench().tables().split_whitespace().collect::<Vec<_>>().join(" ");
        for part in [
            "ibbwo lag easy 2.0000 1.0000 =1,2 *10.0000 3.0000 average 6.0000 2.0000",
            "easy 150% 200 =1,2 *100 400% average 200 150%",
            "time (s) 300% 2.0000 WFE 200 150%",
            "FJ tests - 8 success rate - 25% Table 4 for the 1 of 2",
            "FJ tests - 4 success rate - 50%",
        ] {
            assert!(tables.contains(part), "{part} in {tables}");
        }
    }

    #[test]
    fn csv_has_no_live_formula() {
        let csv = bench().csv();
        let lines: Vec<_> = csv.lines().collect();
        assert_eq!(lines[2], "easy,lag,optimal,-0.78615141,-0.78615137,1.0,interpreter,200,0,0,4,2");
        assert_eq!(lines[3], "\"'=1,2\",ibbwo,limit,,,10.0,interpreter,100,0,0,0,0");
        assert_eq!(lines[0].split(',').count(), 12);
    }
}
