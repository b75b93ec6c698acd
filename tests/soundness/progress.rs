//! Models that have to be solved within a counted work. On one thread that is the same on every run, so a change that
//! weakens the search fails here, on a machine of any speed.

use std::path::Path;
use std::time::Duration;

use fjopt::{Model, Options, Status};

/// Each line has the path of a model, and its budget.
const BUDGETS: &str = include_str!("progress.tsv");
const CORPUS: &str = "../shared/";
/// Only a guard against a search that does not end: each budget stands for a small part of a second.
const LIMIT: Duration = Duration::from_secs(60);

fn miss(path: &str, budget: u64) -> Option<String> {
    let model = Model::load(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    let solution = model.solve(&Options::new().threads(1).time_limit(LIMIT));
    let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
    let steps = report["stats"]["tests"].as_object().unwrap().values();
    let work: u64 = steps.map(|step| step["work"].as_u64().unwrap()).sum();
    let is_met = solution.status() == Status::Optimal && work <= budget;
    (!is_met).then(|| format!("{path} is {:?} after {work} of {budget}", solution.status()))
}

fn assert_within_budgets(is_wanted: fn(&str) -> bool) {
    let lines = BUDGETS.lines().filter(|line| !line.starts_with('#') && is_wanted(line));
    let budgets: Vec<_> = lines.map(|line| line.split_once('\t').unwrap()).collect();
    let misses: Vec<_> = budgets.iter().filter_map(|(path, budget)| miss(path, budget.parse().unwrap())).collect();
    assert!(!budgets.is_empty() && misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn the_shipped_models_are_solved_within_their_work() {
    assert_within_budgets(|path| !path.starts_with(CORPUS));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_models_are_solved_within_their_work() {
    assert_within_budgets(|path| path.starts_with(CORPUS));
}
