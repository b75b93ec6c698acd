//! The object that `run --json` prints. Fields may be added, but none is renamed or removed.

use std::fmt::Display;

use serde_json::{Value, json};

use super::words::{engine_name, sense_name, status_name, steers};
use super::{Detail, Report};
use crate::interval::Interval;

/// An infinity is `null`, and zero has no sign.
fn number(value: f64) -> Value {
    Value::from(value + 0.0)
}

/// One line, in which the characters that could steer a terminal are escaped.
pub(super) fn line(value: &impl Display) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        if steers(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}

/// An object of values that are text already. A [`Value`] cannot hold an integer of more than 64 bits.
fn object<'a>(fields: impl Iterator<Item = (&'a str, String)>) -> String {
    let fields: Vec<String> = fields.map(|(name, value)| format!("{}:{value}", Value::from(name))).collect();
    format!("{{{}}}", fields.join(","))
}

impl Report<'_> {
    pub fn json(self, detail: Detail) -> String {
        let fields = self.json_fields(detail);
        let text = |name: &str, value: &Value| {
            (name == "point").then(|| self.json_point()).flatten().unwrap_or_else(|| value.to_string())
        };
        let fields = fields.as_object().into_iter().flatten();
        line(&object(fields.map(|(name, value)| (name.as_str(), text(name, value)))))
    }

    fn json_point(self) -> Option<String> {
        let sides = self.point()?.map(|(side, integer)| match integer {
            Some(integer) => format!("[{integer},{integer}]"),
            None => json!([number(side.lo()), number(side.hi())]).to_string(),
        });
        Some(object(self.names().zip(sides)))
    }

    /// All but the point, which has only its place here.
    fn json_fields(self, detail: Detail) -> Value {
        let outcome = self.outcome;
        let minimizers = outcome.minimizers.as_ref();
        let needs_bounds: Vec<usize> = outcome.needs_bounds.iter().map(|&(index, _)| index).collect();
        json!({
            "status": status_name(outcome.status),
            "reason": self.reason(),
            "sense": self.sense().map(sense_name),
            "objective": {"lower": number(outcome.lower), "upper": number(outcome.upper)},
            "point": null,
            "minimizers": minimizers.map(|all| Value::from_iter(all.iter().map(|one| self.json_box(&one.region)))),
            "unique": minimizers.map(|all| Value::from_iter(all.iter().map(|one| one.unique))),
            "exists": minimizers.filter(|_| !self.has_objective()).map(|all| Value::from_iter(all.iter().map(|one| one.has_solution))),
            "near_point": outcome.near_point.as_ref().map(|near| json!({
                "values": Value::from_iter(self.names().zip(near.values.iter().copied().map(number))),
                "objective": number(near.objective),
                "violation": number(near.violation),
            })),
            "multipliers": Value::from_iter(self.active().map(|(name, multiplier)| (name, number(multiplier)))),
            "needs_bounds": self.variable_names(&needs_bounds),
            "default_bound": self.default_bound().map(|bound| json!({
                "bound": bound,
                "variables": self.variable_names(&outcome.default_bounded),
            })),
            "tolerance": self.tolerance(),
            "fragile": self.fragile().map(|miss| json!({
                "objective": number(miss.objective),
                "constraints": Value::from_iter(self.missed(miss).map(|(name, _)| name)),
                "tolerance": miss.tolerance(),
            })),
            "may_be_fragile": outcome.may_be_fragile,
            "conflict": self.json_conflict(),
            "output": detail.printed,
            "resumed": outcome.stats.earlier.map(|earlier| json!({"iterations": earlier.boxes, "seconds": earlier.seconds})),
            "stats": self.json_stats(detail.tests),
        })
    }

    fn json_box(self, sides: &[Interval]) -> Value {
        self.names().zip(sides).map(|(name, side)| (name, vec![number(side.lo()), number(side.hi())])).collect()
    }

    fn json_stats(self, tests: bool) -> Value {
        let stats = &self.outcome.stats;
        let mut object = json!({
            "seconds": stats.seconds,
            "iterations": stats.iterations,
            "wfe": stats.wfe,
            "fj_tests": stats.fj_tests,
            "fj_successes": stats.fj_successes,
            "engine": engine_name(stats),
            "result_boxes": stats.result_boxes,
            "queued": stats.queued,
            "threads": stats.threads,
        });
        if let Some(pieces) = stats.pieces {
            object["pieces"] = json!({"returned": pieces.returned, "lost": pieces.lost});
        }
        if tests {
            let tests = stats.tests.iter().map(|(step, did)| {
                let counts =
                    json!({"calls": did.calls, "discarded": did.discarded, "contracted": did.contracted, "work": did.work});
                (step.name(), counts)
            });
            object["tests"] = tests.collect();
        }
        object
    }
}

#[cfg(test)]
mod tests {
    use super::super::sample::{AWKWARD, optimal, show};
    use super::*;
    use crate::problem::Sense;
    use crate::search::{Cause, Minimizer, NearPoint, Outcome};

    fn parsed(outcome: &Outcome) -> Value {
        let text = show(Sense::Maximize, outcome, |report| report.json(Detail::default()));
        assert!(!text.contains("-0.0") && !text.trim_end().contains(steers), "{text}");
        serde_json::from_str(&text).unwrap()
    }

    #[test]
    fn numbers_and_names_round_trip() {
        let minimizers = Some(vec![Minimizer { region: vec![Interval::ENTIRE; 2], unique: true, has_solution: false }]);
        let report = parsed(&Outcome { minimizers, ..optimal() });
        assert_eq!((&report["status"], &report["sense"]), (&json!("optimal"), &json!("maximize")));
        assert_eq!(report["objective"], json!({"lower": -0.78615141, "upper": -0.78615137}));
        assert_eq!(report["point"], json!({"x": [0.0, 0.0], AWKWARD: [0.1, 0.1f64.next_up()]}));
        assert_eq!((&report["minimizers"][0]["x"], &report["unique"]), (&json!([null, null]), &json!([true])));
        assert_eq!(report["multipliers"], json!({"disk": -0.25}));
        assert_eq!(report["stats"]["engine"], "interpreter");
        assert!(report["reason"].is_null() && report["default_bound"].is_null());
    }

    #[test]
    fn an_open_gap_is_explained() {
        let report = parsed(&Outcome {
            near_point: Some(NearPoint { values: vec![1.0, 2.0], objective: 3.0, violation: 1e-9 }),
            needs_bounds: vec![(0, crate::search::FarSides::Both)],
            default_bounded: vec![1],
            ..Outcome::stopped(Cause::Memory)
        });
        assert_eq!(report["objective"], json!({"lower": null, "upper": null}));
        assert!(report["point"].is_null() && report["reason"].as_str().unwrap().contains("memory"));
        assert_eq!((&report["near_point"]["values"]["x"], &report["needs_bounds"]), (&json!(1.0), &json!(["x"])));
        assert_eq!(report["default_bound"], json!({"bound": 100.0, "variables": [AWKWARD]}));
    }
}
