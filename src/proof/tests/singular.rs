//! The theorems for singular and unbounded boxes.

use super::Hostile;
use super::planted::{Case, assert_keeps_minimizers, propagation};
use crate::guess::{self, Ending, LinearProgram, LogProgram, Proposal, WarmStart, least_squares, repair_cuts};
use crate::interval::{Interval, Rational};
use crate::ir::Id;
use crate::kernel::Kernel;
use crate::proof::*;
use crate::testing::random::generate::Generator;
use crate::testing::random::{Model, Promise};
use crate::testing::{interpreted, member, program};

fn fraction(value: f64) -> Rational {
    Rational::try_from(value).unwrap_or_default()
}

fn any_limit(guess: &mut Hostile) -> Limit {
    if guess.random.bool() { Limit::Near } else { Limit::Far }
}

/// Any nodes, anchored at 0, inside their ranges or anywhere.
fn any_gauge(propagation: &Propagation, guess: &mut Hostile) -> Gauge {
    let program = propagation.program();
    let nodes: Vec<Id> = program.graph.reachable(program.roots());
    let member = |guess: &mut Hostile| {
        // The variables are among the first.
        let id = nodes[guess.random.usize(..nodes.len()).min(guess.random.usize(..nodes.len()))];
        let inside = member(&mut guess.random, propagation.range(id));
        (id, fraction([0.0, 0.0, inside, inside.round(), guess.number()][guess.random.usize(..5)]))
    };
    let members = (0..[1, 1, 1, 2, 3][guess.random.usize(..5)]).map(|_| member(guess)).collect();
    Gauge { limit: any_limit(guess), members }
}

fn any_effort(guess: &mut Hostile) -> SeriesEffort {
    SeriesEffort {
        terms: guess.random.usize(..6),
        thin: guess::SERIES.thin,
        large_t: guess.spoil(16.0),
        depth: 3,
        work: u64::MAX,
    }
}

#[test]
fn orders_of_growth() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let mut propagation = propagation(model, guess);
        let propagated = propagation.on(region, cutoff)?;
        let (gauge, effort) = (any_gauge(propagated.propagation(), guess), any_effort(guess));
        asymptotic(propagated, &[gauge], effort)
    });
}

/// The points lie very near a simple number or far out, where a series says more than an interval.
#[test]
fn a_series_holds_the_value_of_every_node() {
    let (mut guess, mut narrowed) = (Hostile::new(2), 0);
    for seed in 0..6000 {
        let mut generator = Generator::new(seed);
        let (objective, planted) = (generator.expression(3), generator.point.clone());
        let bounds = vec![[None, None]; planted.len()];
        let text = Model {
            bounds,
            integers: 0,
            objective,
            maximizes: false,
            constraints: Vec::new(),
            planted,
            promise: Promise::Nothing,
        }
        .ampl();
        let Some(model) = program(&text).map(interpreted) else { continue };
        let (limit, size) = (any_limit(&mut guess), 10.0_f64.powf(4.0 * guess.random.f64()));
        let s = if limit == Limit::Far { size } else { size.recip() };
        let (mut point, mut sides, mut members) = (Vec::new(), Vec::new(), Vec::new());
        let graph = &model.program.graph;
        let nodes = graph.reachable(model.program.roots());
        for &input in &model.program.variables {
            let (anchor, offset) = (f64::from(guess.random.i8(-1..=1)), s * (2.0 * guess.random.f64() - 1.0));
            let reach = [0.0, 0.99 * offset, 2.0 * offset, offset * f64::INFINITY][guess.random.usize(..4)];
            point.push(Interval::point(anchor + offset));
            sides.push(point[point.len() - 1].hull(Interval::point(anchor + reach)));
            members.extend((nodes.contains(&input) && members.len() < 2).then(|| (input, fraction(anchor))));
        }
        let mut at_point = Kernel::new(graph, point.len(), &nodes, &model.compiler);
        let values = at_point.outputs_on(&point);
        let is_defined =
            |domain: &crate::ir::Domain| domain.requirement.holds(values[nodes.binary_search(&domain.node).unwrap()]);
        if members.is_empty() || !model.program.domains.iter().all(is_defined) {
            continue;
        }
        let (mut propagation, mut region) =
            (Propagation::new(&model, guess::sweeps(false)).unwrap(), Region::of(sides));
        let propagated = propagation.on(&mut region, Cutoff::NONE).unwrap();
        let (before, gauge) = (propagated.ranges().to_vec(), Gauge { limit, members });
        let verdict = asymptotic(propagated, std::slice::from_ref(&gauge), any_effort(&mut guess));
        let is_held = nodes.iter().zip(&values).all(|(&id, &value)| !propagation.range(id).meet(value).is_empty());
        assert!(verdict.is_ok() && is_held, "{point:?} in {before:?} by {gauge:?} in\n{text}");
        narrowed += usize::from(propagation.ranges() != before);
    }
    assert!(narrowed > 300, "{narrowed} were narrowed");
}

fn spoilt(guess: &mut Hostile, multipliers: Vec<(usize, Rational)>) -> Vec<(usize, Rational)> {
    let spoil = |(index, multiplier): (usize, Rational)| match guess.random.usize(..16) {
        0 => (index + 1, multiplier),
        1 => (index, -multiplier),
        2 => (index, fraction(guess.number())),
        _ => (index, multiplier),
    };
    multipliers.into_iter().map(spoil).collect()
}

#[test]
fn facts_on_logarithms() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let mut propagation = propagation(model, guess);
        let mut logarithms = Logarithms::new(propagation.on(region, cutoff)?, guess.random.usize(..300));
        let count = logarithms.columns().len();
        let mut honest = LogProgram::new(count, logarithms.facts());
        for _ in 0..count.min(4) {
            let (column, end) = (guess.random.usize(..count), End::BOTH[guess.random.usize(..2)]);
            if let Some(Proposal::Bound(found) | Proposal::Refutation(found)) =
                honest.push(logarithms.facts(), column, end)
            {
                let multipliers = spoilt(guess, found);
                logarithms.refute(&multipliers)?;
                End::BOTH.into_iter().try_for_each(|end| logarithms.bound(column, end, &multipliers))?;
            }
        }
        logarithms.finish()
    });
}

#[test]
fn bounds_from_exact_multipliers() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        region.sides = model.outer_box();
        let mut propagation = propagation(model, guess);
        let mut pool = CutPool::new(&propagation);
        let (mut honest, objective) = (LinearProgram::new(pool.nodes()).unwrap(), pool.nodes().objective);
        let mut linearized = pool.open(propagation.on(region, cutoff)?);
        honest.build(&mut linearized, &WarmStart::default());
        if honest.minimize(linearized.ranges(), f64::INFINITY) == Ending::Optimal {
            linearized.bound_objective(honest.multipliers());
            let repaired = repair_cuts(&linearized, Some(objective), honest.multipliers(), &mut 10_000_000);
            let rounded = || honest.multipliers().map(|(id, multiplier)| (id, fraction(multiplier))).collect();
            let multipliers = spoilt(guess, repaired.unwrap_or_else(rounded));
            linearized.refute_exactly(&multipliers)?;
            linearized.raise_exactly(&multipliers)?;
        }
        Ok(())
    });
}

#[test]
fn the_profile_of_a_fit() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let mut propagation = propagation(model, guess);
        let propagated = propagation.on(region, cutoff)?;
        let Some(mut profile) = Profile::new(propagated.propagation(), guess.random.u64(..2_000_000)) else {
            return Ok(());
        };
        let side = propagated.propagation().range(profile.parameter());
        profile.split(0, side.hi().next_up());
        profile.split(0, side.lo().next_down());
        for index in 0..profile.pieces().len() {
            let inside = member(&mut guess.random, side);
            let anchors =
                [Anchor::Rounded(guess.spoil(inside)), Anchor::Exact(fraction(inside)), Anchor::Exact(Rational::ZERO)];
            let anchor = anchors[guess.random.usize(..3)].clone();
            let chart = Chart {
                anchor,
                limit: any_limit(guess),
                more_terms: guess.random.usize(..6),
                thin: guess::SERIES.thin,
            };
            profile.bound(index, &chart, |residual| {
                let ResidualGuess { direction, inverse, scales } = least_squares(residual);
                let inverse = inverse.iter().map(|row| guess.spoil_all(row)).collect();
                ResidualGuess { direction: guess.spoil_all(&direction), inverse, scales: guess.spoil_all(&scales) }
            });
        }
        profile.apply(propagated)
    });
}

#[test]
fn the_tangent_of_a_convex_lagrangian() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let Some(convex) = ConvexObjective::of(model) else { return Ok(()) };
        let near: Vec<f64> = region.sides.iter().map(|&side| member(&mut guess.random, side)).collect();
        let multipliers: Vec<f64> = model.rows.iter().map(|_| guess.number()).collect();
        let (mut evaluator, radius) = (Evaluator::new(model), guess.number());
        let Some(mut tangent) = convex.tangent(&mut evaluator, region, &guess.spoil_all(&near), &multipliers) else {
            return Ok(());
        };
        tangent.bound_by_plane(cutoff)?;
        tangent.bound_by_curvature(&mut evaluator, |_| radius, cutoff).unwrap_or(Ok(()))
    });
}

#[test]
fn only_what_is_convex_is_called_so() {
    let is_convex = |objective: &str| {
        let text = format!("var x; var y; var p >= 0; minimize f: {objective};");
        ConvexObjective::of(&interpreted(program(&text).unwrap())).is_some()
    };
    let convex =
        ["log(exp(x) + 2*exp(y))", "sqrt(1 + x^2 + (x - y)^2)", "x^2/p", "-log(1/(1 + exp(x)))", "1/p^1.5 - sqrt(x)"];
    convex.into_iter().for_each(|objective| assert!(is_convex(objective), "{objective}"));
    let others = [
        "log(exp(x) - exp(y))",
        "sqrt(x^2 - 1)",
        "x^2/y",
        "1/x^2",
        "x^3",
        "(x^2 - 1)^2",
        "abs(x^2 - 1)",
        "x*p",
        "p^0.5",
    ];
    let more =
        ["exp(-x^2)", "log(1 + x^2)", "(x^2 - 1)^1.5", "-log(x^2)", "cosh(x^2 - 1)", "-max(x, y)", "x^2/(1 + p^2)"];
    others.into_iter().chain(more).for_each(|objective| assert!(!is_convex(objective), "{objective}"));
}

#[test]
fn divided_differences() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let effort = DifferenceEffort { depth: guess.random.usize(1..5), expansions: guess.random.usize(..500) };
        let Some(differences) = Differences::of(&model.program, effort) else { return Ok(()) };
        differences.narrow(propagation(model, guess).on(region, cutoff)?)
    });
}

#[test]
fn a_change_of_sign_proves_a_root_unless_it_may_be_a_jump_or_a_pole() {
    let is_proven = |left: &str| {
        let model = interpreted(program(&format!("var x; minimize f: x; s.t. c: ({left}) = 0;")).unwrap());
        let equation = Equation { row: 0, target: Target::Limit(End::Lower), variable: 0 };
        Verifier::new(&model).by_change_of_sign(&[1.41], equation, 0.01).is_some()
    };
    assert!(is_proven("(x^2 - 2)^3") && is_proven("min(2 - x^2, 6 - 3*x^2)"));
    for left in [
        "(x^2 - 2)^2 + 1e-9",
        "floor(x^2 - 2) + 0.5",
        "if x^2 > 2 then 1 else -1",
        "1/(x^2 - 2)",
        "max(x^2 - 2, 0)^max(2 - x^2, 0) - 0.5",
    ] {
        assert!(!is_proven(left), "{left}");
    }
}
