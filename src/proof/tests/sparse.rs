//! The theorems for large and for quadratic programs.

use super::Hostile;
use super::planted::{Case, assert_keeps_minimizers, assert_keeps_minimizers_of};
use crate::guess::{self, Convexifier, Semidefinite, ShortestSteps, snap_to_bounds, uniform_shifts};
use crate::interval::Interval;
use crate::kernel::Stop;
use crate::linalg::Cholesky;
use crate::proof::*;
use crate::testing::random::exact::nearest;
use crate::testing::random::generate;
use crate::testing::{interpreted, planted, planted_minimizers, program};

#[test]
fn stationarity_and_complementarity() {
    assert_keeps_minimizers(|Case { model, region, .. }| {
        let mut evaluator = Evaluator::new(model);
        evaluator.smooth_on(region).map_or(Ok(()), |smooth| Stationarity::default().narrow(smooth, guess::sweeps(true)))
    });
}

fn any_fact(guess: &mut Hostile, lifted: &Lifted) -> (QuadraticFact, f64) {
    let [a, b] = [(); 2].map(|()| guess.random.usize(..lifted.sides().len()));
    let (corners, signs) =
        ([(); 3].map(|()| guess.random.usize(..=lifted.size())), [(); 2].map(|()| guess.random.bool()));
    let facts = [QuadraticFact::Side(a), QuadraticFact::Product(a, b), QuadraticFact::Triangle(corners, signs)];
    (facts[guess.random.usize(..facts.len())], guess.number())
}

#[test]
fn the_bound_from_products() {
    let small = (0..600).map(generate::quadratic_model).filter(|model| model.bounds.len() < 8);
    assert_keeps_minimizers_of(planted(small), |Case { model, region, cutoff, guess }| {
        // The multipliers may come from the whole box, or from one that does not hold the region.
        let mut other = if guess.random.bool() { Region::whole(model).unwrap() } else { region.copy() };
        if guess.random.usize(..8) == 0 {
            other.sides[0] = other.sides[0] + 0.5;
        }
        let lifted = QuadraticProgram::of(model, usize::MAX).unwrap().lift(&other).unwrap();
        let mut honest = Semidefinite::new(&lifted);
        (0..guess.random.usize(..4)).for_each(|_| _ = honest.advance(&lifted));
        let mut multipliers: Vec<_> = honest.multipliers().collect();
        match guess.random.usize(..3) {
            0 => multipliers.iter_mut().for_each(|pair| pair.1 = guess.spoil(pair.1)),
            1 => multipliers.extend([(); 2].map(|()| any_fact(guess, &lifted))),
            _ => {}
        }
        let mut bound = ProductBound::default();
        let Some(mut quadratic) = bound.subtract(region, &lifted, multipliers.into_iter()) else { return Ok(()) };
        quadratic.shift_diagonal(&guess.spoil_all(&uniform_shifts(&quadratic).unwrap_or_default()));
        let Some(convex) = quadratic.prove_convex(0.0) else { return Ok(()) };
        let minimizer = Convexifier::default().minimizer(convex.quadratic(), 1.0).to_vec();
        convex.bound(&minimizer, cutoff)
    });
}

#[test]
fn each_fact_holds_at_a_feasible_point() {
    let mut guess = Hostile::new(4);
    for planted in planted((0..100).map(generate::quadratic_model)) {
        let model = interpreted(planted.program);
        let region = Region::whole(&model).unwrap();
        let lifted = QuadraticProgram::of(&model, usize::MAX).unwrap().lift(&region).unwrap();
        let t = region.sides.iter().zip(&planted.point).map(|(side, x)| (nearest(x) - side.mid()) * 2.0 / side.width());
        let v: Vec<f64> = std::iter::once(1.0).chain(t).collect();
        for _ in 0..1000 {
            let (fact, mut value, mut size) = (any_fact(&mut guess, &lifted).0, 0.0, 1.0);
            lifted.for_each_term(fact, |([i, j], entry)| {
                (value, size) = (value + entry.mid() * v[i] * v[j], size + entry.mag())
            });
            let miss = if lifted.is_equation(fact) { value.abs() } else { -value };
            assert!(miss < 1e-9 * size, "{fact:?} is {value} in\n{}", planted.text);
        }
    }
}

fn honest_ball(verifier: &mut Verifier, near: &[f64]) -> Option<Ball> {
    let (x, is_held) = snap_to_bounds(near, &verifier.model().bounds, 1e-14);
    ShortestSteps { is_held, radius: 1e-8, stop: &Stop::default(), work: &mut 0 }.run(verifier, x)
}

fn spoilt(mut ball: Ball, guess: &mut Hostile) -> Ball {
    let noise = [0.0, 1e-13, 1e-9, 1e-4, 0.3][guess.random.usize(..5)];
    let boldness = [1.0, 1.0, 1e3, 1e9][guess.random.usize(..4)];
    ball.centre.iter_mut().for_each(|x| *x += noise * (guess.random.f64() - 0.5));
    (ball.least_singular_value, ball.reach) =
        (guess.spoil(ball.least_singular_value) * boldness, guess.spoil(ball.reach));
    if guess.random.usize(..4) == 0 {
        ball.offset = Some(ball.centre.iter().map(|_| guess.spoil(noise)).collect());
    }
    if guess.random.usize(..3) == 0 {
        ball.scales.iter_mut().for_each(|scale| *scale = guess.spoil(*scale));
    }
    if guess.random.usize(..3) == 0 {
        for equation in &mut ball.equations {
            (equation.leeway, equation.weight) =
                (guess.spoil(equation.leeway) * boldness, guess.spoil(equation.weight));
        }
    }
    ball
}

#[test]
fn no_surjection_beats_a_planted_optimum() {
    let (mut guess, mut factor, mut proofs) = (Hostile::new(5), Cholesky::default(), [0; 2]);
    for planted in planted_minimizers(0..3000).chain(planted((0..20).map(generate::chain_model))) {
        let mut verifier = Verifier::new(&interpreted(planted.program));
        let near: Vec<f64> = planted.point.iter().map(nearest).collect();
        let Some(ball) = honest_ball(&mut verifier, &near).filter(|ball| !ball.equations.is_empty()) else { continue };
        for ball in (0..30).map(|_| spoilt(ball.clone(), &mut guess)).chain([ball.clone()]) {
            let Some(point) = verifier.by_surjection(&ball, &mut factor) else { continue };
            assert!(point.upper() >= planted.optimum.lo(), "{:?} from {ball:?}\n{}", point.variables(), planted.text);
            proofs[usize::from(near.len() > 100)] += 1;
        }
    }
    assert!(proofs[0] > 500 && proofs[1] > 20, "{proofs:?}");
}

#[test]
fn no_ball_holds_a_solution_where_there_is_none() {
    let mut guess = Hostile::new(6);
    for (rows, is_feasible) in [
        ("s.t. a: x^2 + y^2 = 0.01;", true),
        ("s.t. a: x^2 + y^2 = -1e-30;", false),
        ("s.t. a: x^2 + y^2 <= -1e-30;", false),
        ("s.t. a: x + y = 0; s.t. b: 3*x + 3*y = 1e-30;", false),
        ("s.t. a: x + y = 2.0000000001;", false),
        ("s.t. a: x + y >= 2.0000000001;", false),
        ("s.t. a: x + y + floor(x + y) = -1e-9;", false),
    ] {
        let text = format!("var x >= -1, <= 1; var y >= -1, <= 1; minimize f: x; {rows}");
        let mut verifier = Verifier::new(&interpreted(program(&text).unwrap()));
        let limits = verifier.model().rows.clone();
        let proves = |_: &usize| {
            let [at, scale, sigma, leeway] =
                [[0.0, 1e-9, 0.0707, 1.0], [1.0, 1e-3, 1.0, 0.0], [1.0, 0.1, 1e-9, 1e9], [0.0, 0.0, 1.0, 1e9]]
                    .map(|choices| choices[guess.random.usize(..4)]);
            let equation = |row: usize| {
                let end = if limits[row].lower.is_some() { End::Lower } else { End::Upper };
                LooseEquation { row, target: Target::Limit(end), leeway, weight: 1.0 }
            };
            let equations = (0..limits.len()).map(equation).collect();
            let ball = Ball {
                centre: vec![at; 2],
                offset: None,
                scales: vec![scale; 2],
                equations,
                least_singular_value: sigma,
                reach: 1.5,
            };
            let ball = if guess.random.bool() { spoilt(ball, &mut guess) } else { ball };
            verifier.by_surjection(&ball, &mut Cholesky::default()).is_some()
        };
        assert_eq!((0..4000).filter(proves).count() > 0, is_feasible, "{rows}");
    }
}

#[test]
fn a_worklist_takes_a_bound_to_the_end_of_a_chain() {
    let text = "var x {0..200}; minimize f: x[0]; s.t. start: x[0] = 1;
                s.t. step {i in 1..200}: x[i] = x[i-1] + cos(x[i-1])^2;";
    let model = interpreted(program(text).unwrap());
    let last_side = |sweeps: Sweeps| {
        let mut region = Region::whole(&model).unwrap();
        Propagation::new(&model, sweeps).unwrap().on(&mut region, Cutoff::NONE).unwrap();
        region.sides[200]
    };
    let (last, side) = ((0..200).fold(1.0_f64, |x, _| x + x.cos().powi(2)), last_side(guess::sweeps(true)));
    assert!(side.width() < 1e-9 && (side + Interval::new(-1e-12, 1e-12)).contains(last), "{side:?}");
    assert!(!last_side(Sweeps { worklist: 0, ..guess::sweeps(true) }).is_bounded());
}
