//! The theorems that need integers, and those that must spare them, on models whose minimizers were enumerated.

use super::first_sides_of_parts;
use super::planted::{Case, assert_keeps_minimizers_of, propagation};
use crate::guess::{Ending, LinearProgram, WarmStart};
use crate::interval::Interval;
use crate::proof::*;
use crate::testing::random::integer;
use crate::testing::{interpreted, member, planted, program};

const MODELS: u64 = 400;

#[track_caller]
fn assert_keeps_minimizers(theorem: impl Fn(Case) -> Verdict) {
    assert_keeps_minimizers_of(planted((0..MODELS).map(integer::model)), theorem);
}

fn narrow_by_lasting_cuts(mut linearized: Linearized) -> Verdict {
    let (mut program, count) = (LinearProgram::new(&linearized.pool.nodes).unwrap(), linearized.lasting_cuts().len());
    program.watch(0..count);
    program.build(&mut linearized, &WarmStart::default());
    program.solve_with_watched_cuts(&mut linearized);
    match program.minimize(linearized.ranges(), f64::INFINITY) {
        Ending::Infeasible => linearized.refute(program.ray())?,
        _ => linearized.bound_objective(program.multipliers()).raise_and_narrow()?,
    }
    linearized.finish()
}

/// Asserts that every lasting cut holds at a feasible point, whose nodes are in `ranges`.
#[track_caller]
fn assert_cuts_hold(linearized: &Linearized, ranges: &[Interval], text: &str) {
    for cut in linearized.lasting_cuts() {
        let value = cut.terms.iter().fold(Interval::zero(), |sum, &(place, factor)| sum + ranges[place] * factor);
        assert!(!value.meet(cut.range).is_empty(), "{cut:?} is {value:?} in\n{text}");
    }
}

fn spoil(guess: &mut super::Hostile, cut: &mut Disjunction) {
    cut.below = guess.spoil(cut.below);
    let multipliers = cut.cases.iter_mut().flat_map(|case| &mut case.of_cuts);
    cut.target.iter_mut().chain(&mut cut.split).chain(multipliers).for_each(|term| term.1 = guess.spoil(term.1));
    if guess.random.usize(..4) == 0 {
        cut.split.iter_mut().for_each(|term| term.0 = guess.random.usize(..=term.0));
    }
}

/// Without a cutoff, a cut on the whole box has to hold at every feasible point. The minimizer is one that is known.
#[test]
fn implied_bounds_split_cuts_and_planes_hold_at_the_minimizer() {
    let (mut guess, mut counts) = (super::Hostile::new(1), [0; 3]);
    for case in planted((0..3 * MODELS).map(integer::model)) {
        let model = interpreted(case.program);
        let (mut whole, mut at_point) = (propagation(&model, &mut guess), propagation(&model, &mut guess));
        let mut point = Region::of(case.point.iter().map(Interval::around).collect());
        let ranges = at_point.on(&mut point, Cutoff::NONE).unwrap().ranges().to_vec();
        let (mut pool, mut region, convex) =
            (CutPool::new(&whole), Region::whole(&model).unwrap(), ConvexFunctions::of(&whole));
        let mut linearized = pool.open(whole.on(&mut region, Cutoff::NONE).unwrap());
        let mut program = LinearProgram::new(&linearized.pool.nodes).unwrap();
        program.build(&mut linearized, &WarmStart::default());
        if program.minimize(linearized.ranges(), f64::INFINITY) == Ending::Optimal {
            for mut cut in program.propose_cuts(&linearized) {
                counts[0] += usize::from(linearized.cut_by(&cut).is_some());
                spoil(&mut guess, &mut cut);
                linearized.cut_by(&cut);
            }
        }
        let known = linearized.lasting_cuts().len();
        if let Some(convex) = &convex {
            let near: Vec<f64> = model.outer_box().into_iter().map(|side| member(&mut guess.random, side)).collect();
            linearized.add_planes(convex, &mut Evaluator::new(&model), &guess.spoil_all(&near), |_, _, _| true);
        }
        counts[1] += linearized.lasting_cuts().len() - known;
        (0..ranges.len()).for_each(|place| linearized.probe(place, |_, _, _| true).unwrap());
        counts[2] += linearized.lasting_cuts().len() - known;
        assert_cuts_hold(&linearized, &ranges, &case.text);
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn probing_and_secants_on_parts_of_the_box() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let mut propagation = propagation(model, guess);
        let mut pool = CutPool::new(&propagation);
        let mut linearized = pool.open(propagation.on(region, cutoff)?);
        model.integers.iter().try_for_each(|&index| linearized.probe(index, |_, _, _| true))?;
        narrow_by_lasting_cuts(linearized)
    });
}

#[test]
fn a_lasting_cut_stays_within_its_box_and_its_cutoff() {
    let model = interpreted(program("var x >= 0, <= 9; var b binary; minimize f: x; s.t. c: x <= 99*b;").unwrap());
    let mut propagation = Propagation::new(&model, crate::guess::sweeps(true)).unwrap();
    let mut pool = CutPool::new(&propagation);
    let mut count_on = |top: f64, cutoff: f64, probes: bool| {
        let mut region = Region::of(vec![Interval::new(0.0, top), Interval::new(0.0, 1.0)]);
        let mut linearized = pool.open(propagation.on(&mut region, Cutoff::for_test(cutoff)).unwrap());
        probes.then(|| linearized.probe(1, |_, _, _| true).unwrap());
        linearized.lasting_cuts().len()
    };
    let count = count_on(4.0, 7.0, true);
    assert!(count > 0);
    assert_eq!([count_on(3.0, 6.0, false), count_on(3.0, 8.0, false), count_on(5.0, 7.0, false)], [count, 0, 0]);
}

#[test]
fn a_point_is_proven_only_at_integers() {
    let model = interpreted(program("var n integer, >= 0, <= 1; var x; minimize f: n; s.t. c: 2*n + x = 1;").unwrap());
    let mut verifier = Verifier::new(&model);
    assert!(verifier.by_evaluation(&[1.0, -1.0]).is_some() && verifier.by_evaluation(&[0.5, 0.0]).is_none());
    let for_variable = |variable: usize| Equation { row: 0, target: Target::Limit(End::Lower), variable };
    assert!(verifier.by_change_of_sign(&[0.0, 0.0], for_variable(0), 1.0).is_none());
    assert!(verifier.by_change_of_sign(&[0.0, 0.0], for_variable(1), 2.0).is_some());
}

#[test]
fn a_split_keeps_every_integer() {
    let model = interpreted(program("var n integer; minimize f: n;").unwrap());
    let parts = |side: Interval, at: f64| first_sides_of_parts(&model, &Region::of(vec![side]), Split::At(0, at));
    assert_eq!(parts(Interval::new(-1.5, 3.5), 0.25), [Interval::new(-1.0, 0.0), Interval::new(1.0, 3.0)]);
    // Between neighbouring binary64 numbers there are integers too.
    assert_eq!(parts(Interval::new(0.0, 1e20), 1e19), [Interval::new(0.0, 1e19), Interval::new(1e19, 1e20)]);
}
