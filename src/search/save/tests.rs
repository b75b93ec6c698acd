//! Searches that are stopped after a few boxes and resumed, again and again.

use std::sync::Mutex;

use fastrand::Rng;
use sha2::{Digest, Sha256};

use std::fmt::Debug;
use std::io::Write;
use std::time::Duration;

use super::*;
use crate::prune::Step;
use crate::read::{Language, load_bytes};
use crate::search::SaveTarget;
use crate::search::{Method, Monitor, Outcome, Status, solve};
use crate::testing::{planted, random};

const VALLEYS: &str = "var x >= -2, <= 2; var y >= -2, <= 2; var n integer >= 0, <= 3;
    minimize f: sin(5*x) * cos(3*y) + x*y/7 + (n - sqrt(2))^2; subject to c: x^2 + exp(y) <= 3;";

#[derive(Debug, Default)]
struct InMemory(Mutex<Vec<u8>>);

impl SaveTarget for InMemory {
    fn period(&self) -> Duration {
        Duration::MAX
    }

    fn replace(&self, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) {
        let mut bytes = Vec::new();
        write(&mut bytes).unwrap();
        *self.0.lock().unwrap() = bytes;
    }
}

fn problem(text: &str) -> Problem {
    load_bytes("test", text.as_bytes(), Language::Ampl).unwrap().problem
}

/// Examines so many more boxes, and gives the new save.
fn go_on(problem: &Problem, settings: &Settings, from: Option<&[u8]>, boxes: u64) -> (Outcome, Vec<u8>) {
    let target = Arc::new(InMemory::default());
    let settings =
        Settings { threads: Some(1), most_boxes: Some(boxes), save: Some(target.clone()), ..settings.clone() };
    let save = from.map(|bytes| Save::read(bytes, problem, &settings).unwrap());
    let outcome = solve(problem, &settings, &Monitor::default(), save);
    (outcome, target.0.lock().unwrap().clone())
}

/// The outcome of each part. Each has to be within the one before.
fn in_parts(text: &str, settings: &Settings, sizes: impl IntoIterator<Item = u64>) -> Vec<Outcome> {
    let (problem, mut save, mut outcomes) = (problem(text), None, Vec::<Outcome>::new());
    for boxes in sizes {
        let (outcome, bytes) = go_on(&problem, settings, save.as_deref(), boxes);
        let is_within = |last: &Outcome| last.lower <= outcome.lower && outcome.upper <= last.upper;
        assert!(outcomes.last().is_none_or(is_within), "a bound is lost\n{text}\n{outcomes:?}\n{outcome:?}");
        save = Some(bytes);
        if outcomes.push_mut(outcome).status != Status::Limit {
            break;
        }
    }
    outcomes
}

#[test]
fn a_resumed_search_loses_no_bound_and_no_minimizer() {
    let (mut random, mut resumed) = (Rng::with_seed(1), 0);
    let models = (0..300).map(random::generate::model).chain((0..100).map(random::integer::planted_model));
    for model in planted(models) {
        let method = if random.usize(..6) == 0 { Method::LagNfj } else { Method::Auto };
        let settings = Settings { method, all_minimizers: random.usize(..4) == 0, ..Settings::default() };
        let outcomes = in_parts(&model.text, &settings, [1, 1, 2, 5, 30]);
        let last = outcomes.last().unwrap();
        assert!(last.lower <= model.optimum.hi() && model.optimum.lo() <= last.upper, "{}\n{last:?}", model.text);
        resumed += usize::from(outcomes.len() > 1);
    }
    assert!(resumed > 30, "only {resumed} searches were resumed");
}

/// The optimum of this model is found at once, so that luck with points takes no part.
#[test]
fn ten_stops_cost_few_boxes() {
    let text = include_str!("../../../models/paper/ex7_2_4.mod");
    let settings = Settings { without: vec![Step::Relaxation], ..Settings::default() };
    let (whole, _) = go_on(&problem(text), &settings, None, u64::MAX);
    let sizes = [whole.stats.iterations / 15; 10].into_iter().chain([whole.stats.iterations]);
    let parts = in_parts(text, &settings, sizes);
    let boxes: u64 = parts.iter().map(|part| part.stats.iterations).sum();
    assert_eq!((parts.len(), parts.last().unwrap().status), (11, Status::Optimal));
    assert!(10 * boxes <= 13 * whole.stats.iterations, "{boxes} against {}", whole.stats.iterations);
}

#[test]
fn a_search_that_was_saved_early_still_breaks_its_symmetries() {
    let text = "var p {1..4, 1..2} >= -1, <= 1; var d >= 0; maximize apart: d;
        subject to far {i in 1..4, j in i+1..4}: (p[i,1] - p[j,1])^2 + (p[i,2] - p[j,2])^2 >= d;";
    let rows = |bytes: &[u8]| Save::read_any(bytes).unwrap().0.program.rows.len();
    let settings = Settings { without: vec![Step::Relaxation], ..Settings::default() };
    let (early, first) = go_on(&problem(text), &settings, None, 3);
    let (later, second) = go_on(&problem(text), &settings, Some(&first), 5000);
    assert!(rows(&second) > rows(&first));
    assert!(early.lower <= later.lower && later.lower <= 4.0 && 4.0 <= later.upper && later.upper <= early.upper);
}

fn refusal(bytes: &[u8], problem: &Problem) -> Option<Refusal> {
    Save::read(bytes, problem, &Settings::default()).err()
}

#[test]
fn every_changed_byte_and_every_cut_is_refused() {
    let problem = problem(VALLEYS);
    let (_, save) = go_on(&problem, &Settings::default(), None, 2);
    assert!(refusal(&save, &problem).is_none());
    for at in 0..save.len() {
        let mut changed = save.clone();
        changed[at] ^= 1 << (at % 8);
        for bytes in [&changed[..], &save[..at], &[&save[..], &save[..=at]].concat()] {
            let refusal = refusal(bytes, &problem);
            assert!(matches!(refusal, Some(Refusal::Damaged(_) | Refusal::NoSave | Refusal::LaterFormat(_))), "{at}");
        }
    }
}

/// A save whose header is changed, with the right checksum.
fn rewritten(save: &[u8], change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let [first, header, rest] = Vec::from_iter(save.splitn(3, |&byte| byte == b'\n'))[..] else { unreachable!() };
    let mut header: Value = serde_json::from_slice(header).unwrap();
    change(&mut header);
    let bytes = [first, header.to_string().as_bytes(), &rest[..rest.len() - 32]].join(&b'\n');
    [&bytes[..], &Sha256::digest(&bytes)[..]].concat()
}

#[test]
fn hints_of_another_release_are_passed_over() {
    let problem = problem(VALLEYS);
    let (whole, _) = go_on(&problem, &Settings::default(), None, u64::MAX);
    let (_, save) = go_on(&problem, &Settings::default(), None, 2);
    let changes: [fn(&mut Value); 4] = [
        |header| header["hints"] = "another form".into(),
        |header| header["hints"]["experience"] = Value::Null,
        |header| header["hints"]["experience"]["first_box"] = serde_json::json!([["0", "0"], ["1", "1"], ["9", "9"]]),
        |header| header["hints"]["local"]["x"] = serde_json::json!([]),
    ];
    for change in changes {
        let (outcome, _) = go_on(&problem, &Settings::default(), Some(&rewritten(&save, change)), u64::MAX);
        assert!(outcome.status == Status::Optimal && outcome.lower <= whole.upper && whole.lower <= outcome.upper);
    }
}

#[test]
fn a_malformed_program_is_refused_whatever_its_checksum() {
    let problem = problem(VALLEYS);
    let (_, save) = go_on(&problem, &Settings::default(), None, 2);
    let changes: [fn(&mut Value); 6] = [
        |header| header["program"]["objective"] = 9999.into(),
        |header| header["program"]["nodes"][0] = serde_json::json!({"mul": [0, 0]}),
        |header| header["program"]["nodes"][0] = serde_json::json!({"fraction": ["1", "0"]}),
        |header| header["program"]["inputs"][0]["bounds"][0] = header["program"]["objective"].clone(),
        |header| header["point"]["near"] = serde_json::json!([]),
        |header| header["cutoff"] = "NaN".into(),
    ];
    for change in changes {
        assert!(matches!(refusal(&rewritten(&save, change), &problem), Some(Refusal::Damaged(_))));
    }
}
