//! The theorems about regions and points, on random models whose minimizers are known.

use std::sync::Arc;

use super::{Hostile, first_sides_of_parts};
use crate::guess::{self, Convexifier, Ending, LinearProgram, Multipliers, WarmStart};
use crate::interval::Interval;
use crate::kernel::Compiled;
use crate::proof::*;
use crate::testing::random::exact::{Rational, is_above, is_below, nearest};
use crate::testing::{Planted, box_around, holds, interpreted, member, planted_minimizers, program};

const MODELS: u64 = 1500;
const BOXES: usize = 8;

pub(super) struct Case<'a> {
    pub model: &'a Arc<Compiled>,
    pub region: &'a mut Region,
    pub cutoff: Cutoff,
    pub guess: &'a mut Hostile,
}

/// Applies a theorem to boxes around planted minimizers, which must stay. It has to change some of them.
#[track_caller]
pub(super) fn assert_keeps_minimizers(theorem: impl Fn(Case) -> Verdict) {
    assert_keeps_minimizers_of(planted_minimizers(0..MODELS), theorem);
}

#[track_caller]
pub(super) fn assert_keeps_minimizers_of(models: impl Iterator<Item = Planted>, theorem: impl Fn(Case) -> Verdict) {
    let (mut guess, mut effects) = (Hostile::new(1), 0);
    for Planted { text, program, point, optimum } in models {
        let model = interpreted(program);
        for _ in 0..BOXES {
            let sides = box_around(&mut guess.random, &point).into_iter().zip(model.outer_box());
            let sides: Vec<_> = sides.map(|(side, bounds)| side.meet(bounds)).collect();
            let above = [0.0, 0.0, guess.random.f64().powi(8), f64::INFINITY][guess.random.usize(..4)];
            let (mut region, cutoff) = (Region::of(sides.clone()), Cutoff::for_test(optimum.hi() + above));
            let verdict = theorem(Case { model: &model, region: &mut region, cutoff, guess: &mut guess });
            let is_clear = |gap: Gap| is_above(gap.from, &point[gap.index]) || is_below(gap.to, &point[gap.index]);
            let has_minimizer = region.sides.iter().zip(&point).all(|(&side, x)| holds(side, x))
                && region.gap.is_none_or(is_clear)
                && region.lower <= optimum.hi();
            assert!(verdict.is_ok() && has_minimizer, "{verdict:?}, {region:?} from {sides:?}, {cutoff:?}\n{text}");
            effects += usize::from(region.sides != sides || region.lower.is_finite());
        }
    }
    assert!(effects >= 20, "it changed only {effects} boxes");
}

#[test]
fn newton_on_the_gradient() {
    assert_keeps_minimizers(|Case { model, region, guess, .. }| {
        let mut evaluator = Evaluator::new(model);
        let Some(unconstrained) = evaluator.enclose(region).unconstrained() else { return Ok(()) };
        newton_on_gradient(unconstrained, &mut NewtonSystem::default(), guess)
    });
}

#[test]
fn the_fritz_john_conditions() {
    assert_keeps_minimizers(|Case { model, region, guess, .. }| {
        let (mut evaluator, mut active, mut system) =
            (Evaluator::new(model), ActiveSet::default(), NewtonSystem::default());
        let Some(conditions) = active.collect(evaluator.enclose(region)).conditions() else { return Ok(()) };
        let estimate =
            if guess.random.bool() { conditions.estimate(guess.number())? } else { Estimate::Unknown(conditions) };
        let form = if guess.random.bool() { Jacobian::Plain } else { Jacobian::TaylorMixed };
        match estimate {
            Estimate::Enclosed(enclosed) => enclosed.newton_step(&mut system, guess),
            Estimate::Unknown(conditions) => conditions.newton_step(form, &mut system, guess),
        }
    });
}

#[test]
fn the_second_order_bound() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let near: Vec<f64> = region.sides.iter().map(|&side| member(&mut guess.random, side)).collect();
        let (mut evaluator, mut taylor, mut honest) =
            (Evaluator::new(model), Taylor::default(), Convexifier::default());
        let Some(smooth) = evaluator.smooth_on(region) else { return Ok(()) };
        let mut multipliers = Multipliers::default();
        multipliers.estimate_on_box(smooth.gradients());
        let (multipliers, near) = (guess.spoil_all(&multipliers.values), guess.spoil_all(&near));
        let factor = [1.0, 1e3, guess.number()][guess.random.usize(..3)];
        let weight = |square: &Square| Some(guess::square_weight(square).unwrap_or(1.0) * factor);
        let Some(mut quadratic) = taylor.expand(smooth, &multipliers, Some(&near), weight) else { return Ok(()) };
        quadratic.shift_diagonal(&guess.spoil_all(honest.shifts(&quadratic)));
        let modulus = honest.moduli(&quadratic).map_or(0.0, |moduli| moduli[guess.random.usize(..moduli.len())]);
        let Some(convex) = quadratic.prove_convex(guess.spoil(modulus)) else { return Ok(()) };
        let minimizer = guess.spoil_all(honest.minimizer(convex.quadratic(), 1.0));
        convex.bound(&minimizer, cutoff)
    });
}

pub(super) fn propagation(model: &Arc<Compiled>, guess: &mut Hostile) -> Propagation {
    let sweeps = Sweeps {
        most: guess.random.usize(..4),
        least_for_worklist: 0,
        worklist: guess.random.usize(..4),
        is_progress: |_, _| true,
        has_backward_pass: guess.random.bool(),
    };
    Propagation::new(model, sweeps).unwrap()
}

#[test]
fn propagation_after_another_box_then_shaving_and_growth() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let (mut propagation, count) = (propagation(model, guess), region.sides.len());
        let mut other =
            Region::of(region.sides.iter().map(|&side| Interval::point(member(&mut guess.random, side))).collect());
        let _ = propagation.on(&mut other, cutoff).map(drop);
        propagation.share();
        let variables: Vec<usize> = (0..3).map(|_| guess.random.usize(..count + 3)).collect();
        Shaving::default().shave(propagation.on(region, cutoff)?, &variables, guess.random.usize(..6))?;
        let [nodes, depth, refinements] = [(); 3].map(|()| guess.random.usize(..30));
        growth(propagation.on(region, cutoff)?, GrowthEffort { nodes, depth, refinements })
    });
}

/// Asks for every kind of cut at every node, with lines that touch anywhere at any slope. Gives their number.
fn add_hostile_cuts(linearized: &mut Linearized, guess: &mut Hostile) -> usize {
    for place in 0..linearized.ranges().len() {
        linearized.corner(place, [(); 2].map(|()| End::BOTH[guess.random.usize(..2)]));
        linearized.maximum(place);
        linearized.decided_branch(place);
        for side in linearized.curve_sides(place).into_iter().flatten() {
            let at = member(&mut guess.random, side.graph().range());
            let slope = guess.random.bool().then(|| guess.spoil(side.graph().expand(at).1.mid()));
            linearized.line(&side, Contact { at: guess.spoil(at), slope });
        }
    }
    linearized.below_cutoff() + 1
}

#[test]
fn each_cut_holds_by_itself() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let mut propagation = propagation(model, guess);
        let mut pool = CutPool::new(&propagation);
        let mut linearized = pool.open(propagation.on(region, cutoff)?);
        for id in 0..add_hostile_cuts(&mut linearized, guess) {
            let (place, factor) = linearized.cut(id).terms[0];
            for end in End::BOTH {
                linearized.tighten(place, end, [(id, end.inward() / factor)].into_iter())?;
            }
            linearized.refute([(id, guess.number())].into_iter())?;
        }
        linearized.seal_leaks()?;
        linearized.finish()
    });
}

#[test]
fn bounds_from_multipliers() {
    assert_keeps_minimizers(|Case { model, region, cutoff, guess }| {
        let (mut propagation, count) = (propagation(model, guess), region.sides.len());
        let mut pool = CutPool::new(&propagation);
        let mut honest = LinearProgram::new(pool.nodes()).unwrap();
        let mut linearized = pool.open(propagation.on(region, cutoff)?);
        honest.build(&mut linearized, &WarmStart::default());
        let cuts = add_hostile_cuts(&mut linearized, guess);
        let mut spoilt = |honest: &LinearProgram| {
            let stray = guess.random.bool().then(|| (guess.random.usize(..cuts + 2), guess.number()));
            honest.multipliers().map(|(id, multiplier)| (id, guess.spoil(multiplier))).chain(stray).collect::<Vec<_>>()
        };
        let is_solved = honest.minimize(linearized.ranges(), f64::INFINITY) == Ending::Optimal;
        linearized.refute(spoilt(&honest).into_iter())?;
        linearized.bound_objective(spoilt(&honest).into_iter()).raise_and_narrow()?;
        honest.add_cutoff(&mut linearized);
        for (index, end) in (0..count).filter(|_| is_solved).flat_map(|index| End::BOTH.map(|end| (index, end))) {
            honest.push_variable(linearized.ranges(), index, end);
            linearized.tighten(index, end, spoilt(&honest).into_iter())?;
        }
        linearized.seal_leaks()?;
        linearized.finish()
    });
}

#[test]
fn cuts_are_not_kept_for_a_wider_box() {
    let model = interpreted(program("var x >= 0, <= 4; minimize f: -x^2;").unwrap());
    let mut propagation = Propagation::new(&model, guess::sweeps(true)).unwrap();
    let (mut pool, [mut narrow, mut wide]) =
        (CutPool::new(&propagation), [1.0, 4.0].map(|end| Region::of(vec![Interval::new(0.0, end)])));
    let linearized = pool.open(propagation.on(&mut narrow, Cutoff::NONE).unwrap());
    let [_, above] = (0..linearized.ranges().len()).find_map(|place| linearized.curve_sides(place)).unwrap();
    assert!(pool.reopen(propagation.on(&mut wide, Cutoff::NONE).unwrap()).is_none());
    let mut linearized = pool.open(propagation.on(&mut wide, Cutoff::NONE).unwrap());
    assert_eq!(linearized.line(&above, Contact { at: 0.0, slope: None }), None);
}

#[test]
fn no_proven_point_beats_a_planted_optimum() {
    let (mut guess, mut proofs) = (Hostile::new(2), [0; 3]);
    for planted in planted_minimizers(0..2 * MODELS) {
        let model = interpreted(planted.program);
        let (count, rows) = (model.bounds.len(), model.rows.len());
        let good: Vec<f64> = planted.point.iter().map(nearest).collect();
        for _ in 0..BOXES {
            let x: Vec<f64> = good.iter().map(|&x| guess.spoil(x)).collect();
            let equation = |_| {
                let target = [Target::Limit(End::Lower), Target::Limit(End::Upper), Target::Between(guess.number())];
                let [row, variable, kind] = [rows, count, 3].map(|count| guess.random.usize(..count));
                Equation { row, target: target[kind], variable }
            };
            let equations: Vec<Equation> = (0..rows.min(count).min(1 + proofs[0] % 3)).map(equation).collect();
            let radii = [guess.number(), 1e-9].map(|radius| move |_| radius);

            let mut restriction = Restriction::of(&model, &x);
            let (index, end) = (guess.random.usize(..count), End::BOTH[guess.random.usize(..2)]);
            restriction.fix_variable(index, &planted.point[index] + Rational::from(guess.random.i8(-1..=1)));
            restriction.hold_variable(guess.random.usize(..count), end);
            equations.iter().take(1).for_each(|equation| restriction.hold_row(equation.row, end));
            let restricted = restriction.presolved().and_then(|restriction| {
                let x: Vec<f64> = restriction.program().start.iter().map(|start| start.unwrap_or(0.0)).collect();
                restriction.verifier().by_evaluation(&x)
            });

            let mut verifier = Verifier::new(&model);
            let by_newton = verifier.by_newton(&x, &equations, radii, &mut guess).filter(|_| !equations.is_empty());
            for (point, proofs) in [verifier.by_evaluation(&x), by_newton, restricted].iter().zip(&mut proofs) {
                let Some(point) = point else { continue };
                assert!(
                    point.upper() >= planted.optimum.lo(),
                    "{:?} from {equations:?}\n{}",
                    point.variables(),
                    planted.text
                );
                *proofs += 1;
            }
        }
    }
    assert!(proofs.iter().all(|&count| count > 50), "{proofs:?}");
}

#[test]
fn crossed_bounds_admit_no_point() {
    let model = interpreted(program("var x >= 2, <= 1; minimize f: x;").unwrap());
    assert!(Region::whole(&model).is_err() && Verifier::new(&model).by_evaluation(&[1.5]).is_none());
}

#[test]
#[should_panic(expected = "a side for each variable")]
fn a_box_that_is_too_long_cannot_overwrite_a_constant() {
    let mut evaluator = Evaluator::new(&interpreted(program("var x; minimize f: x + 5;").unwrap()));
    holds_one_minimizer(&mut evaluator, &[Interval::one(); 2], &guess::UNIQUENESS, &mut Hostile::new(1));
}

#[test]
fn no_guess_makes_a_box_unique_that_is_not() {
    let mut guess = Hostile::new(3);
    let widenings: [fn(Interval) -> Interval; 4] = [|_| Interval::EMPTY, |m| -m, |m| m + 1.0, guess::UNIQUENESS.widen];
    let mut count_proofs = |text: &str, sides: &[(f64, f64)]| {
        let mut evaluator = Evaluator::new(&interpreted(program(text).unwrap()));
        let sides: Vec<_> = sides.iter().map(|&(lower, upper)| Interval::new(lower, upper)).collect();
        let is_proven = |&round: &usize| {
            let (penalties, widen) = ([guess.number(), 16.0], widenings[round % widenings.len()]);
            let hints = UniquenessGuess {
                normalization_weight: guess.number(),
                widen,
                penalties: &penalties,
                most_unknowns: 9,
            };
            holds_one_minimizer(&mut evaluator, &sides, &hints, &mut guess)
        };
        (0..400).filter(is_proven).count()
    };
    let (ring, east) = ("var x; var y; s.t. c: x^2 + y^2 = 1;", [(0.999, 1.001), (-0.001, 0.001)]);
    assert!(count_proofs(&format!("{ring} minimize f: -x;"), &east) > 0);
    assert_eq!(count_proofs(&format!("{ring} minimize f: x;"), &east), 0);
    assert_eq!(count_proofs("var x; minimize f: (x^2 - 1)^2;", &[(-1.5, 1.5)]), 0);
    assert_eq!(count_proofs("var x; minimize f: -x; s.t. c: x^3 >= 1;", &east[..1]), 0);
}

#[test]
fn a_nan_neither_raises_a_bound_nor_splits_points_away() {
    let model = interpreted(program("var x; minimize f: x;").unwrap());
    let mut region = Region::for_test(&[Interval::new(0.0, 1.0)], 1.0);
    assert!(region.raise(f64::NAN, Cutoff::for_test(2.0)).is_ok() && region.lower == 1.0);
    for at in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, 0.0, 0.5] {
        let parts = first_sides_of_parts(&model, &region, Split::At(0, at));
        let covered = parts.into_iter().fold(Interval::EMPTY, Interval::hull);
        assert_eq!(covered, region.sides[0], "{at}");
    }
}
