use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::fritz_john::{fritz_john_where_it_pays, stationarity};
use super::second_order::{Expansion, second_order};
use super::*;
use crate::guess::{WarmStart, sweeps};
use crate::interval::Interval;
use crate::kernel::{Compiled, Stop};
use crate::proof::{Cutoff, Gap, Keeps, Propagation, Region};
use crate::testing::random::exact::{is_above, is_below};
use crate::testing::random::integer;
use crate::testing::{box_around, holds, interpreted, planted, planted_minimizers, program};

/// A pruner of the register, or one that a method calls by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Trial {
    Feasibility,
    Cutoff,
    Centred,
    Monotonicity,
    Registered(Step),
    Concavity,
    Newton,
    FritzJohn(Variant),
    Selective,
    Stationarity,
    Propagation,
    Shaving,
    Relaxation,
    Tightening,
    SecondOrder,
    Probing,
    IntegerCuts,
    Exact,
}

const VARIANTS: [Variant; 4] = [Variant::Naive, Variant::Lagrange, Variant::LagrangeNaive, Variant::Taylor];

/// Those that must keep every minimizer.
fn pruners() -> Vec<Trial> {
    use Trial::*;
    let plain = [Feasibility, Cutoff, Centred, Monotonicity, Concavity, Newton];
    plain
        .into_iter()
        .chain(VARIANTS.map(FritzJohn))
        .chain([Selective, Stationarity, Propagation, Shaving, Relaxation, Tightening, SecondOrder])
        .chain([Probing, IntegerCuts, Exact])
        .chain(Step::ALL.into_iter().filter(|step| step.spec().pruner.is_some()).map(Registered))
        .collect()
}

/// A model with the state that pruners carry from box to box.
struct Bench {
    model: Arc<Compiled>,
    workspace: Workspace,
    shared: Shared,
    keeps: Keeps,
    relaxation: Relaxation,
    warm: WarmStart,
    registered: BTreeMap<Step, Box<dyn Pruner>>,
    /// Hints, which may be as bad as they like. Without them, the multipliers are estimated.
    multipliers: Option<Vec<f64>>,
    near: Option<Vec<f64>>,
}

impl Bench {
    fn new(model: Arc<Compiled>) -> Self {
        let (workspace, propagation) =
            (Workspace::new(&model, &Stop::default()), Propagation::new(&model, sweeps(true)).unwrap());
        let relaxation = Relaxation::new(&propagation).unwrap();
        let register = |step: Step| Some((step, step.spec().pruner?.1(&model)?));
        Self {
            registered: Step::ALL.into_iter().filter_map(register).collect(),
            model,
            workspace,
            shared: Shared { propagation, anchor: None, work: super::asymptotic::WAIT_FOR_SERIES },
            keeps: Keeps::EveryMinimizer,
            relaxation,
            warm: WarmStart::default(),
            multipliers: None,
            near: None,
        }
    }

    /// What the pruner leaves of the box.
    fn run(&mut self, pruner: Trial, sides: &[Interval], level: f64) -> Option<Region> {
        let (mut whole, all) =
            (Region::for_test(sides, f64::NEG_INFINITY).keeping(self.keeps), Vec::from_iter(0..sides.len()));
        let Self { workspace, shared, relaxation, warm, near, multipliers, registered, .. } = self;
        shared.anchor =
            near.clone().zip(multipliers.clone()).map(|(x, multipliers)| Anchor { upper: level, x, multipliers });
        let propagation = &mut shared.propagation;
        let region = &mut whole;
        (workspace.cutoff, workspace.closed_above) = (Cutoff::for_test(level), level);
        let expansion = match near.as_ref().zip(multipliers.as_ref()) {
            Some((point, multipliers)) => Expansion::Near { point, multipliers },
            None => Expansion::AtMidpoint,
        };
        let outcome = match pruner {
            Trial::Feasibility => feasibility(workspace, region),
            Trial::Cutoff => cutoff(workspace, region),
            Trial::Centred => centred_forms(workspace, region),
            Trial::Monotonicity => monotonicity(workspace, region),
            Trial::Concavity => concavity(workspace, region),
            Trial::Newton => newton(workspace, region),
            Trial::FritzJohn(variant) => fritz_john(workspace, region, variant),
            Trial::Selective => fritz_john_where_it_pays(workspace, region),
            Trial::Stationarity => stationarity(workspace, region),
            Trial::SecondOrder => second_order(workspace, region, expansion),
            Trial::Propagation => propagate(workspace, region, propagation),
            Trial::Registered(step) => registered.get_mut(&step).map_or(Outcome::NotApplicable, |pruner| {
                // Its answer only saves time, so the pruner has to be sound either way.
                _ = pruner.applies_to(region, shared);
                pruner.propose(workspace, region, shared)
            }),
            Trial::Probing => relaxation.probe(workspace, region, propagation, &all),
            Trial::IntegerCuts => relaxation.cut(workspace, region, propagation, warm),
            Trial::Exact => exact_feasibility(workspace, region),
            Trial::Shaving => shave(workspace, region, propagation, &all),
            Trial::Relaxation | Trial::Tightening => {
                near.iter().for_each(|point| relaxation.anchor_at(point));
                match relaxation.bound(workspace, region, propagation, warm, 3) {
                    Outcome::Kept if pruner == Trial::Tightening => {
                        relaxation.tighten(workspace, region, propagation, &all)
                    }
                    outcome => outcome,
                }
            }
        };
        (!outcome.is_discarded()).then_some(whole)
    }
}

#[test]
fn no_pruner_removes_a_planted_minimizer() {
    let (mut random, pruners) = (Rng::with_seed(1), pruners());
    let mut effects = vec![0; pruners.len()];
    let count = std::env::var("PLANTED_MODELS").map_or(2500, |count| count.parse().unwrap());
    for planted in planted_minimizers(0..count).chain(planted((0..count / 5).map(integer::model))) {
        let (mut bench, optimum) = (Bench::new(interpreted(planted.program)), planted.optimum.hi());
        for _ in 0..8 {
            let sides = box_around(&mut random, &planted.point).into_iter().zip(bench.model.outer_box());
            let sides: Vec<_> = sides.map(|(side, bounds)| side.meet(bounds)).collect();
            let level = [optimum, optimum, optimum + random.f64().powi(8), f64::INFINITY][random.usize(..4)];
            let hint =
                |random: &mut Rng| [0.0, 1.0, -1.0, 6.0 * random.f64() - 3.0, 1e300, f64::NAN][random.usize(..6)];
            bench.multipliers =
                (random.usize(..3) == 0).then(|| bench.model.rows.iter().map(|_| hint(&mut random)).collect());
            bench.near =
                random.bool().then(|| sides.iter().map(|&side| crate::testing::member(&mut random, side)).collect());
            for (&pruner, effect) in pruners.iter().zip(&mut effects) {
                let left = bench.run(pruner, &sides, level);
                let has_minimizer = left.as_ref().is_some_and(|region| {
                    let is_clear = |gap: Gap| {
                        is_above(gap.from, &planted.point[gap.index]) || is_below(gap.to, &planted.point[gap.index])
                    };
                    region.sides().iter().zip(&planted.point).all(|(&side, x)| holds(side, x))
                        && region.gap().is_none_or(is_clear)
                        && region.lower() <= optimum
                });
                assert!(has_minimizer, "{pruner:?} made {left:?} of {sides:?} below {level:e} in\n{}", planted.text);
                *effect += usize::from(left.is_some_and(|left| left.sides() != sides || left.lower().is_finite()));
            }
        }
    }
    // Two of them can only discard a box, which is never right here.
    let idle = pruners.iter().zip(effects).filter(|(_, effects)| *effects < 20).map(|(pruner, _)| *pruner);
    assert_eq!(idle.collect::<Vec<_>>(), [Trial::Feasibility, Trial::FritzJohn(Variant::Lagrange)]);
}

const NONE: f64 = f64::INFINITY;

/// `x` and `y` lie between -4 and 4, unless the text declares them.
fn prune(pruner: Trial, text: &str, sides: &[(f64, f64)], level: f64) -> Option<Region> {
    prune_keeping(Keeps::EveryMinimizer, pruner, text, sides, level)
}

fn prune_keeping(keeps: Keeps, pruner: Trial, text: &str, sides: &[(f64, f64)], level: f64) -> Option<Region> {
    let names = ["x", "y"].into_iter().take(sides.len()).filter(|name| !text.contains(&format!("var {name}")));
    let text = names.map(|name| format!("var {name} >= -4, <= 4;")).collect::<String>() + text;
    let sides: Vec<_> = sides.iter().map(|&(lower, upper)| Interval::new(lower, upper)).collect();
    Bench { keeps, ..Bench::new(interpreted(program(&text).unwrap())) }.run(pruner, &sides, level)
}

#[track_caller]
fn discards(pruner: Trial, text: &str, sides: &[(f64, f64)], level: f64) {
    let left = prune(pruner, text, sides, level);
    assert!(left.is_none(), "{pruner:?} left {left:?}");
}

#[track_caller]
fn keeps(pruner: Trial, text: &str, sides: &[(f64, f64)], level: f64, point: &[f64]) -> Region {
    let left = prune(pruner, text, sides, level).unwrap_or_else(|| panic!("{pruner:?} discarded the box"));
    assert!(left.sides().iter().zip(point).all(|(side, &x)| side.contains(x)), "{pruner:?} left {left:?}");
    left
}

#[test]
fn natural_and_centred_bounds() {
    let disk = "minimize f: x; s.t. c: x^2 <= 1;";
    discards(Trial::Feasibility, disk, &[(1.5, 2.0)], NONE);
    keeps(Trial::Feasibility, disk, &[(1.0, 2.0)], NONE, &[1.0]);
    discards(Trial::Feasibility, "minimize f: log(x);", &[(-1.0, 0.0)], NONE);
    keeps(Trial::Feasibility, "minimize f: sqrt(x);", &[(-1.0, 0.0)], NONE, &[0.0]);
    discards(Trial::Cutoff, disk, &[(0.5, 1.0)], 0.25);
    keeps(Trial::Cutoff, disk, &[(0.5, 1.0)], 0.5, &[0.5]);
    for pruner in [Trial::Centred, Trial::SecondOrder] {
        discards(pruner, "minimize f: x^2 - 2*x;", &[(0.9, 1.1)], -1.1);
        keeps(pruner, "minimize f: x^2 - 2*x;", &[(0.9, 1.1)], -1.0, &[1.0]);
        keeps(pruner, "minimize f: floor(x);", &[(0.9, 1.5)], 0.0, &[0.9]);
    }
}

#[test]
fn monotonicity_and_the_geometrical_test() {
    for demand in [Keeps::EveryMinimizer, Keeps::OneMinimizer] {
        let left = |pruner, text, sides: &[(f64, f64)]| prune_keeping(demand, pruner, text, sides, NONE);
        let discards = |pruner, text, sides: &[(f64, f64)]| assert!(left(pruner, text, sides).is_none(), "{text}");
        let keeps = |pruner, text, sides: &[(f64, f64)], point: &[f64]| {
            let holds = |own: &Region| own.sides().iter().zip(point).all(|(side, &x)| side.contains(x));
            left(pruner, text, sides).filter(holds).expect(text)
        };
        let geometric = Trial::Registered(Step::Geometric);
        for pruner in [Trial::Monotonicity, geometric] {
            discards(pruner, "minimize f: x;", &[(1.0, 2.0)]);
            assert!(keeps(pruner, "minimize f: x;", &[(-4.0, 2.0)], &[-4.0]).sides()[0].is_point());
            keeps(pruner, "minimize f: x; s.t. c: x^3 >= 1;", &[(1.0, 2.0)], &[1.0]);
            keeps(pruner, "minimize f: abs(x);", &[(0.0, 2.0)], &[0.0]);
            keeps(pruner, "minimize f: x + x^2.5;", &[(0.0, 2.0)], &[0.0]);
            let tenth = [0.1_f64.next_down(), 0.1];
            for end in tenth {
                keeps(pruner, "var x >= 0.1; minimize f: x;", &[(tenth[0], 2.0)], &[end]);
            }
            // The infimum is approached as x grows, and no point attains it.
            let far = keeps(pruner, "var x; minimize f: -x;", &[(1.0, NONE)], &[1e300]);
            assert!(!far.is_bounded());
            let flat = keeps(pruner, "minimize f: x*y^2;", &[(1.0, 2.0), (-1.0, 1.0)], &[1.0, 0.0]);
            assert_eq!(flat.sides()[0].is_point(), demand == Keeps::OneMinimizer);
        }
        discards(geometric, "minimize f: x; s.t. c: x + y <= 1;", &[(0.0, 1.0), (0.0, 1.0)]);
        keeps(geometric, "minimize f: x; s.t. c: x^3 >= 0;", &[(0.0, 1.0)], &[0.0]);
        keeps(geometric, "minimize f: x; s.t. c: x = y^2;", &[(0.0, 1.0), (-1.0, 1.0)], &[0.0, 0.0]);
    }
}

#[test]
fn no_pruner_takes_a_feasible_point_from_a_box_that_has_to_keep_them_all() {
    let models = ["minimize f: x + y;", "minimize f: -x^2 - y^2;", "minimize f: x^2 + y^2; s.t. c: x*y <= 2.25;"];
    for (pruner, text) in pruners().into_iter().flat_map(|pruner| models.map(|text| (pruner, text))) {
        let left = prune_keeping(Keeps::EveryPoint, pruner, text, &[(1.0, 1.5); 2], NONE);
        let is_whole = left.is_some_and(|left| left.sides() == [Interval::new(1.0, 1.5); 2] && left.gap().is_none());
        assert!(is_whole, "{pruner:?} on {text}");
    }
}

#[test]
fn concavity_and_newton() {
    discards(Trial::Concavity, "minimize f: -x^2;", &[(-1.0, 1.0)], NONE);
    assert!(keeps(Trial::Concavity, "minimize f: -x^2;", &[(-1.0, 4.0)], NONE, &[4.0]).sides()[0].is_point());
    discards(Trial::Newton, "minimize f: (x - 1)^2;", &[(2.0, 3.0)], NONE);
    assert!(keeps(Trial::Newton, "minimize f: (x - 1)^2;", &[(0.0, 3.0)], NONE, &[1.0]).sides()[0].width() < 1e-12);
    for pruner in [Trial::Concavity, Trial::Newton] {
        keeps(pruner, "minimize f: -x^2; s.t. c: x^2 <= 1;", &[(0.5, 1.0)], NONE, &[1.0]);
        keeps(pruner, "minimize f: -x^2;", &[(3.0, 4.0)], NONE, &[4.0]);
        keeps(pruner, "minimize f: 9*abs(x) - x^2;", &[(0.0, 1.0)], NONE, &[0.0]);
        keeps(pruner, "var x; minimize f: -x^2;", &[(1.0, NONE)], NONE, &[1e300]);
    }
}

#[test]
fn fritz_john_tests() {
    for pruner in VARIANTS.map(Trial::FritzJohn).into_iter().chain([Trial::Selective]) {
        discards(pruner, "minimize f: x; s.t. c: 2*x <= 2;", &[(0.99, 1.01)], NONE);
        keeps(pruner, "minimize f: -x; s.t. c: 2*x <= 2;", &[(0.99, 1.01)], NONE, &[1.0]);
        let (on_circle, lowest) = ([(0.59, 0.61), (0.79, 0.81)], [(-1.01, -0.99), (-0.01, 0.01)]);
        for constraint in ["x^2 + y^2 <= 1", "x^2 + y^2 = 1", "-x^2 - y^2 = -1"] {
            let text = format!("minimize f: x; s.t. c: {constraint};");
            // One step from multipliers that may be anything is too weak for this box.
            if !matches!(pruner, Trial::FritzJohn(Variant::Naive | Variant::Taylor)) {
                discards(pruner, &text, &on_circle, NONE);
            }
            keeps(pruner, &text, &lowest, NONE, &[-1.0, 0.0]);
        }
        // The objective's multiplier is 0 at a cusp.
        let cusp = "var x; var y >= 0; minimize f: -x; s.t. c: y <= (1 - x)^3;";
        keeps(pruner, cusp, &[(0.99, 1.01), (0.0, 0.01)], NONE, &[1.0, 0.0]);
        keeps(pruner, "minimize f: abs(x) + y; s.t. c: y >= 0;", &[(0.0, 0.01), (0.0, 0.01)], NONE, &[0.0, 0.0]);
        keeps(pruner, "var x; var y >= 0; minimize f: y - x;", &[(1.0, NONE), (0.0, 1.0)], NONE, &[1e300, 0.0]);
    }
}

#[test]
fn stationarity_moves_only_the_variables_that_no_row_holds() {
    let (pruner, inside, whole) = (Trial::Stationarity, [(-3.0, 3.0); 2], [(-4.0, 4.0); 2]);
    let held = "minimize f: (x - 1)^2 + y; s.t. c: y^3 >= 1;";
    assert!(keeps(pruner, held, &inside, NONE, &[1.0, 1.0]).sides()[0].width() < 1e-12);
    assert_eq!(keeps(pruner, "minimize f: (x - 1)^2;", &[(-4.0, 3.0)], NONE, &[1.0]).sides()[0].lo(), 1.0);
    keeps(pruner, "minimize f: (x - 5)^2;", &[(0.0, 4.0)], NONE, &[4.0]);
    keeps(pruner, "minimize f: x; s.t. c: x^3 >= 0;", &inside[..1], NONE, &[0.0]);
    discards(pruner, "minimize f: x*y - x^2; s.t. c: y^2 >= 1;", &inside, NONE);
    let on_bounds = keeps(pruner, "minimize f: x*y - x^2; s.t. c: y^2 <= 1;", &whole, NONE, &[4.0, -1.0]);
    assert_eq!(on_bounds.gap(), Some(Gap { index: 0, from: -4.0, to: 4.0 }));
    assert_eq!(keeps(pruner, "minimize f: -x^2; s.t. c: x^2 <= 1;", &whole[..1], NONE, &[1.0]).gap(), None);
}

#[test]
fn propagation_and_shaving() {
    let (square, wide) = ([(0.0, 4.0); 2], [(-4.0, 4.0); 2]);
    discards(Trial::Propagation, "minimize f: x; s.t. a: x + y <= 1; s.t. b: x*y >= 2;", &square, NONE);
    assert_eq!(keeps(Trial::Propagation, "minimize f: sqrt(x)^2;", &wide[..1], NONE, &[0.0]).sides()[0].lo(), 0.0);

    let apart = "minimize f: x; s.t. a: x*y >= 1; s.t. b: x*(y + 0.1) <= -1;";
    keeps(Trial::Propagation, apart, &wide, NONE, &[]);
    discards(Trial::Shaving, apart, &wide, NONE);
}

#[test]
fn growth_bounds_a_free_variable_only_under_a_leading_power() {
    let line = [(-NONE, NONE)];
    assert!(!keeps(Trial::Propagation, "var x; minimize f: x^4 - 4*x^3;", &line, 0.0, &[]).is_bounded());
    assert!(keeps(Trial::Registered(Step::Growth), "var x; minimize f: x^4 - 4*x^3;", &line, 0.0, &[4.0]).is_bounded());
    keeps(Trial::Registered(Step::Growth), "var x; minimize f: x^4 - 1e-9*x^5;", &line, 0.0, &[1e50]);
    keeps(
        Trial::Registered(Step::Growth),
        "var x; var y; minimize f: x^2 + y^2 - 2*x*y;",
        &[line[0]; 2],
        0.0,
        &[1e50, 1e50],
    );
}

#[test]
fn a_relaxation_combines_rows_that_propagation_takes_one_by_one() {
    let (text, square) =
        ("minimize f: x + y; s.t. a: 65*x + 64*y >= 129; s.t. b: 64*x + 65*y >= 129;", [(0.0, 4.0); 2]);
    keeps(Trial::Propagation, text, &square, 1.999, &[]);
    discards(Trial::Relaxation, text, &square, 1.999);
    assert!(keeps(Trial::Relaxation, text, &square, 2.0, &[1.0, 1.0]).lower() > 1.999);
    assert!(keeps(Trial::Tightening, text, &square, 2.001, &[1.0, 1.0]).sides().iter().all(|side| side.width() < 0.2));
}

#[test]
fn the_second_order_bound_ends_on_a_huge_hessian() {
    for size in [1e50, 1e85, 1e100, 1e300] {
        keeps(Trial::SecondOrder, "var x; var y; minimize f: x*y;", &[(-size, size); 2], 0.0, &[size, -size]);
    }
}

#[test]
fn probing_cuts_and_exact_checks_do_what_the_relaxation_cannot() {
    let (three, unit) = ("var x binary; var y binary; var z binary;", [(0.0, 1.0); 3]);
    let odd = format!("{three} minimize f: x; s.t. a: x + y = 1; s.t. b: y + z = 1; s.t. c: x + z = 1;");
    keeps(Trial::Relaxation, &odd, &unit, NONE, &[]);
    discards(Trial::Probing, &odd, &unit, NONE);

    let knapsack = format!("{three} minimize f: -x - y - z; s.t. c: 5*x + 6*y + 7*z <= 10;");
    assert!(keeps(Trial::Relaxation, &knapsack, &unit, NONE, &[]).lower() < -1.8);
    assert!(keeps(Trial::IntegerCuts, &knapsack, &unit, NONE, &[1.0, 0.0, 0.0]).lower() > -1.000_001);

    let third = |miss: &str| format!("var x integer; minimize f: x; s.t. c: 1/x <= 1/3 - {miss};");
    keeps(Trial::Propagation, &third("1e-30"), &[(3.0, 3.0)], NONE, &[3.0]);
    discards(Trial::Exact, &third("1e-30"), &[(3.0, 3.0)], NONE);
    keeps(Trial::Exact, &third("0"), &[(3.0, 3.0)], NONE, &[3.0]);
}

#[test]
fn secants_and_planes_tighten_the_relaxation_of_integers() {
    let parabola = keeps(Trial::Relaxation, "var x integer; minimize f: x^2 - x;", &[(-3.0, 3.0)], NONE, &[0.0, 1.0]);
    assert!(parabola.lower() > -1e-9);
    let cone = "var x; var y integer; minimize f: sqrt(x^2 + y^2) - 0.6*x - 0.8*y;";
    assert!(keeps(Trial::Relaxation, cone, &[(1.0, 9.0); 2], NONE, &[3.0, 4.0]).lower() > -0.1);
}
