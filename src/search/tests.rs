//! Searches that are disturbed: threads are held up at random, as on a busy machine, or a step is false.

use std::io::{BufReader, BufWriter, Write};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use fastrand::Rng;

use super::{Cause, Method, Monitor, Settings, Status, Tolerance, solve};
use crate::certificate::Certificate;
use crate::interval::Interval;
use crate::proof::Region;
use crate::prune::Step;
use crate::read::{Language, load_bytes};
use crate::testing::planted_minimizers;

/// Longer than an epoch.
const LONG_STALL: Duration = Duration::from_millis(25);

#[derive(Debug)]
pub(crate) struct Stalls {
    /// The stalls that are still to come, last first. Each is taken by the next thread that asks for a box.
    plan: Mutex<Vec<Duration>>,
}

pub(super) fn stall(settings: &Settings) {
    let next = settings.stalls.as_ref().and_then(|stalls| stalls.plan.lock().unwrap().pop());
    thread::sleep(next.unwrap_or_default());
}

/// Long stalls around the first box, where the other threads start, and short ones later.
fn stalls(random: &mut Rng) -> Arc<Stalls> {
    let mut plan: Vec<Duration> = (0..30).map(|_| Duration::from_micros(random.u64(..300))).collect();
    plan.extend((0..4).map(|_| if random.bool() { LONG_STALL } else { Duration::ZERO }));
    Arc::new(Stalls { plan: Mutex::new(plan) })
}

#[test]
fn threads_that_stall_give_no_wrong_answer() {
    let (mut random, mut shared_searches) = (Rng::with_seed(1), 0);
    for planted in planted_minimizers(0..160) {
        let problem = load_bytes("test", planted.text.as_bytes(), Language::Ampl).unwrap().problem;
        let settings = Settings {
            method: if random.usize(..4) == 0 { Method::LagNfj } else { Method::Auto },
            threads: Some(3),
            all_minimizers: random.bool(),
            time_limit: Some(6 * LONG_STALL),
            stalls: Some(stalls(&mut random)),
            ..Settings::default()
        };
        let outcome = solve(&problem, &settings, &Monitor::default(), None);
        let is_enclosed = outcome.lower <= planted.optimum.hi() && planted.optimum.lo() <= outcome.upper;
        assert!(is_enclosed && outcome.status != Status::Infeasible, "{}\n{outcome:?}", planted.text);
        shared_searches += usize::from(outcome.stats.threads > 1);
    }
    assert!(shared_searches > 0, "no search went beyond its first thread");
}

#[test]
fn a_stall_before_the_first_box_does_not_change_the_answer() {
    let text = include_str!("../../models/paper/ex7_2_4.mod");
    let problem = load_bytes("test", text.as_bytes(), Language::Ampl).unwrap().problem;
    let stalls = Some(Arc::new(Stalls { plan: Mutex::new(vec![LONG_STALL; 3]) }));
    let [stalled, plain] = [stalls, None].map(|stalls| {
        solve(&problem, &Settings { threads: Some(2), stalls, ..Settings::default() }, &Monitor::default(), None)
    });
    assert_eq!((stalled.status, stalled.stats.threads), (Status::Optimal, 2));
    assert!(stalled.lower <= plain.upper && plain.lower <= stalled.upper);
}

/// The enclosure of a run with a certificate, and the verdict of the checker.
fn certified(false_step: Option<fn(&mut Region)>) -> ((f64, f64), Result<(), fjopt_check::Refusal>) {
    // The first midpoint is in the wide valley. The minimum, below -0.9, is in the narrow one at 8.
    let text = "var x >= 0, <= 10; minimize f: (x - 2)^2/1000 - exp(-10000*(x - 8)^2);";
    let problem = load_bytes("test", text.as_bytes(), Language::Ampl).unwrap().problem;
    let file = tempfile::NamedTempFile::new().unwrap();
    let output: Box<dyn Write + Send> = Box::new(file.reopen().unwrap());
    let certificate = Arc::new(Certificate::new(Box::new(BufWriter::new(output))));
    let settings = Settings {
        threads: Some(1),
        without: vec![Step::Relaxation, Step::LocalSearch, Step::Shaving],
        certificate: Some(certificate.clone()),
        false_step,
        ..Settings::default()
    };
    let outcome = solve(&problem, &settings, &Monitor::default(), None);
    certificate.finish((outcome.lower, outcome.upper)).unwrap();
    ((outcome.lower, outcome.upper), fjopt_check::verify(BufReader::new(file), None, &Default::default()).map(drop))
}

fn replace(region: &mut Region, side: Interval, lower: f64) {
    let number = region.number;
    *region = Region::for_test(&[side], lower).at_depth(region.depth());
    region.number = number;
}

#[test]
fn the_checker_catches_a_false_step() {
    let ((lower, _), verdict) = certified(None);
    assert!(lower < -0.9 && verdict.is_ok());
    let cuts_off_the_valley: fn(&mut Region) = |region| {
        let side = Interval::new(0.0, 7.0).meet(region.sides()[0]);
        replace(region, if side.is_empty() { region.sides()[0] } else { side }, region.lower());
    };
    let raises_the_bound: fn(&mut Region) = |region| replace(region, region.sides()[0], region.lower().max(0.5));
    for false_step in [cuts_off_the_valley, raises_the_bound] {
        let ((lower, _), verdict) = certified(Some(false_step));
        assert!(lower > -0.1, "the false step has not made the solver wrong");
        assert!(verdict.unwrap_err().reason.contains("falls short"));
    }
}

#[test]
fn a_search_whose_boxes_lack_their_proofs_is_not_optimal() {
    let text = "var x >= -2, <= 2; subject to c: x^2 = 2;";
    let problem = load_bytes("test", text.as_bytes(), Language::Ampl).unwrap().problem;
    let (settings, monitor) =
        (Settings { all_minimizers: true, threads: Some(1), ..Settings::default() }, Monitor::default());
    assert_eq!(solve(&problem, &settings, &monitor, None).status, Status::Optimal);
    // That is what a run gets whose time ends during the proofs.
    let snapshot = monitor.latest().unwrap();
    assert_eq!((snapshot.status, snapshot.cause), (Status::Limit, Some(Cause::Listing)));
}

#[test]
fn a_client_that_allows_for_rounding_gets_the_optimum_that_is_meant() {
    let text = "var pick {1..12, 1..3} binary; var size {1..12} >= 0, <= 0.6666666666666;
        minimize f: sum {j in 1..12} j*(1 - size[j])^2; s.t. one {j in 1..12}: sum {k in 1..3} pick[j,k] = 1;
        s.t. units {j in 1..12}: size[j] = 0.3333333333333*pick[j,2] + 0.6666666666667*pick[j,3];";
    let problem = load_bytes("test", text.as_bytes(), Language::Ampl).unwrap().problem;
    for (tolerance, optimum) in [(Tolerance::Exact, 78.0 * 4.0 / 9.0), (Tolerance::WhereFragile, 78.0 / 9.0)] {
        let outcome = solve(
            &problem,
            &Settings { tolerance, threads: Some(1), ..Settings::default() },
            &Monitor::default(),
            None,
        );
        assert!(outcome.status == Status::Optimal && (outcome.upper - optimum).abs() < 1e-4, "{outcome:?}");
    }
}
