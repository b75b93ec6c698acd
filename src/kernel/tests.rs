use std::hint::black_box;
use std::sync::Arc;

use fastrand::Rng;

use super::{Compiled, Compiler, Engine, Functions, Propagator};
use crate::interval::Interval;
use crate::ir::Program;
use crate::testing::random::exact::{Doubt, Rational, exactly};
use crate::testing::random::expression::Expr;
use crate::testing::random::generate::{self, Generator};
use crate::testing::{around, box_around, interpreted, interval, member, program};

/// A model that minimizes a random expression, and a point near which to look at it.
fn random_expression(seed: u64) -> Option<(Expr, String, Program, Vec<Rational>)> {
    let (mut generator, mut model) = (Generator::new(seed), Generator::new(seed).model());
    (model.objective, model.constraints) = (generator.expression(1 + seed as usize % 3), Vec::new());
    let text = model.ampl();
    program(&text).map(|program| (model.objective, text, program, generator.point))
}

fn random_box(random: &mut Rng, near: &[Rational]) -> Vec<Interval> {
    if random.bool() { box_around(random, near) } else { near.iter().map(|_| interval(random)).collect() }
}

fn members(random: &mut Rng, sides: &[Interval]) -> Vec<f64> {
    sides.iter().map(|&side| member(random, side)).collect()
}

fn thin(point: &[f64]) -> Vec<Interval> {
    point.iter().copied().map(Interval::point).collect()
}

fn propagator(program: &Program, compiler: &Arc<Compiler>) -> Propagator {
    Propagator::new(&program.graph, program.bounds.len(), program.roots(), true, compiler)
}

#[test]
fn values_hold_the_exact_ones_and_sweeps_keep_every_solution() {
    let (mut random, mut defined, mut undefined) = (Rng::with_seed(1), 0, 0);
    for (expr, text, program, near) in (0..1500).filter_map(random_expression) {
        let mut sweeper = propagator(&program, &Compiler::new(Engine::Interpreter));
        let (objective, start) = (sweeper.place(program.objective), sweeper.ranges().to_vec());
        let mut functions = Functions::new(&interpreted(program));
        for _ in 0..4 {
            let sides = random_box(&mut random, &near);
            let point = members(&mut random, &sides);
            let value = expr.at(&point.iter().copied().map(exactly).collect::<Vec<_>>());
            for sides in [sides, thin(&point)] {
                let context = || format!("at {point:?} in {sides:?} of\n{text}");
                functions.evaluate(&sides);
                if value == Err(Doubt::Undefined) {
                    undefined += 1;
                    assert!(!functions.is_defined() && !functions.is_smooth(), "no value {}", context());
                } else if let Ok(value) = &value {
                    defined += 1;
                    let enclosure = functions.value(0);
                    assert!(value.meets(enclosure.lo(), enclosure.hi()) && !functions.is_infeasible(), "{}", context());
                    sweeper.restore(&start);
                    let is_kept = sides.iter().enumerate().all(|(index, &side)| sweeper.narrow(index, side))
                        && sweeper.narrow(objective, around(value))
                        && sweeper.sweep_and_follow(sides.len(), |old, new| old != new, 3)
                        && (0..3).all(|_| sweeper.sweep());
                    let has_point = sweeper.ranges().iter().zip(&point).all(|(range, &x)| range.contains(x));
                    assert!(is_kept && has_point, "a sweep lost the point {}", context());
                }
            }
        }
    }
    assert!(defined > 5000 && undefined > 500, "{defined} and {undefined} points");
}

/// Each function, then each partial derivative of the Lagrangian.
fn system(functions: &mut Functions, point: &[f64], multipliers: &[Interval]) -> Vec<Interval> {
    functions.evaluate(&thin(point));
    let functions = functions.differentiate();
    let mut slopes = vec![Interval::zero(); point.len()];
    for (function, &multiplier) in multipliers.iter().enumerate() {
        functions.gradient(function).for_each(|(index, slope)| slopes[index] += multiplier * slope);
    }
    (0..multipliers.len()).map(|function| functions.value(function)).chain(slopes).collect()
}

#[test]
fn derivatives_satisfy_the_mean_value_inclusion() {
    let (mut random, mut smooth) = (Rng::with_seed(2), 0);
    let models =
        (0..500).map(generate::model).filter_map(|model| Some((program(&model.ampl())?, model.ampl(), model.planted)));
    let expressions = (0..1500).filter_map(random_expression).map(|(_, text, program, near)| (program, text, near));
    for (program, text, near) in models.chain(expressions) {
        let count = 1 + program.rows.len();
        let mut functions = Functions::new(&interpreted(program));
        for _ in 0..4 {
            let sides = box_around(&mut random, &near);
            let (point, centre) = (members(&mut random, &sides), members(&mut random, &sides));
            let multipliers: Vec<_> = (0..count).map(|_| Interval::point(4.0 * random.f64() - 2.0)).collect();
            let [there, here] = [&point, &centre].map(|at| system(&mut functions, at, &multipliers));
            functions.evaluate(&sides);
            if !functions.is_smooth() {
                continue;
            }
            smooth += 1;
            let step = |j: usize, slope: Interval| slope * (Interval::point(point[j]) - centre[j]);
            let (mut plain, mut mixed) = (here.clone(), here);
            let mut functions = functions.differentiate();
            (0..count).for_each(|row| functions.gradient(row).for_each(|(j, slope)| plain[row] += step(j, slope)));
            for (i, j, entry) in functions.hessian(&multipliers).entries() {
                plain[count + i] += step(j, entry);
                plain[count + j] += if i == j { Interval::zero() } else { step(i, entry) };
            }
            let matrix = functions.mixed(&multipliers, &thin(&centre));
            mixed.iter_mut().enumerate().for_each(|(row, sum)| matrix.row(row).for_each(|(j, x)| *sum += step(j, x)));
            for (row, value) in there.iter().enumerate() {
                let is_included = [plain[row], mixed[row]].map(|form| !form.meet(*value).is_empty());
                assert_eq!(is_included, [true; 2], "row {row} from {centre:?} to {point:?} in {sides:?} of\n{text}");
            }
        }
    }
    assert!(smooth > 3000, "{smooth} smooth boxes");
}

#[test]
fn a_box_that_touches_a_kink_a_jump_or_an_edge_is_not_smooth() {
    let objectives =
        ["abs(x)", "max(x, 0)", "sqrt(x)^2", "x^2.5", "x/x", "exp(log(x))", "floor(x)", "if x > 0 then x else 1"];
    for objective in objectives {
        let mut functions = Functions::new(&interpreted(program(&format!("var x; minimize f: {objective};")).unwrap()));
        for (lower, upper, is_smooth) in [(0.0, 0.5, false), (-0.5, 0.0, false), (0.25, 0.5, true)] {
            functions.evaluate(&[Interval::new(lower, upper)]);
            assert_eq!(functions.is_smooth(), is_smooth, "{objective} from {lower} to {upper}");
        }
    }
}

#[test]
fn the_polar_angle_is_right_in_every_quadrant_and_on_every_axis() {
    let mut functions = Functions::new(&interpreted(program("var y; var x; minimize f: atan2(y, x);").unwrap()));
    let places = [-3.0, -1e-9, 0.0, 1e-9, 2.0_f64];
    for (y, x) in places.into_iter().flat_map(|y| places.map(|x| (y, x))) {
        functions.evaluate(&thin(&[y, x]));
        assert!(functions.is_defined() && (functions.value(0) - y.atan2(x)).mag() < 1e-14, "at {y}, {x}");
        assert!(y != 0.0 || x > 0.0 || !functions.is_smooth(), "the angle jumps at {y}, {x}");
    }
}

#[cfg(has_jit)]
mod compiled {
    use super::*;
    use crate::interval::Function;
    use crate::kernel::interpreter;
    use crate::kernel::jit::{Dispatched, Machine};
    use crate::kernel::tape::{Instruction, Op, Tape};

    fn rounds_to_nearest() -> bool {
        let (one, tiny) = black_box((1.0, 1e-30));
        black_box(one + tiny) == one && black_box(one - tiny) == one
    }

    #[test]
    fn every_instruction_agrees_with_the_interpreter() {
        use Op::*;
        let calls = Function::NAMED.into_iter().chain([Function::Step, Function::XLogX]);
        let forward = [Copy, Neg, Add, Sub, Mul, Scale, Div, Abs, Max, Sqrt, Select, SinCos].into_iter();
        let forward = forward.chain((2..12).map(Powi)).chain([false, true].map(|remembers| Pow { remembers }));
        let backward = [Factor, WithAbs, AtMost, Winner, Branch(false), Branch(true), IntegerBase(3), RealBase];
        let forward = forward.chain(calls.clone().map(Call)).flat_map(|op| [(op, false), (op, true)]);
        let mut random = Rng::with_seed(3);
        for (op, narrows) in forward.chain(backward.into_iter().chain(calls.map(Preimage)).map(|op| (op, true))) {
            let instructions = vec![Instruction { op, narrows, out: 0, a: 1, b: 2, c: 3 }];
            let tape = Tape { instructions, initial: vec![Interval::ENTIRE; 4] };
            let (machine, dispatched) = (Machine::compile(&tape).unwrap(), Dispatched::new(&tape).unwrap());
            for _ in 0..20_000 {
                let mut slots = [(); 4].map(|()| interval(&mut random));
                match op {
                    Scale => slots[2] = slots[2].abs().max(Interval::point(1e-300)).min(Interval::point(1e300)),
                    WithAbs => slots[1] = slots[1].abs(),
                    _ if random.usize(..10) == 0 => slots[random.usize(2..4)] = slots[1],
                    _ => {}
                }
                let [mut compiled, mut looped, mut plain] = [slots; 3];
                let is_left = machine.run(&tape.instructions, &mut compiled);
                assert_eq!(is_left, dispatched.run(&mut looped), "{op:?} on {slots:?}");
                assert!(!is_left || compiled == looped, "{op:?} on {slots:?} gives {compiled:?} and {looped:?}");
                assert!(rounds_to_nearest(), "after {op:?}");
                assert_eq!(is_left, interpreter::run(&tape.instructions, &mut plain), "{op:?} on {slots:?}");
                assert!(!is_left || compiled == plain, "{op:?} on {slots:?} gives {compiled:?} and {plain:?}");
                assert!(is_left || narrows, "{op:?} on {slots:?} is empty");
            }
        }
    }

    /// Every output of every kernel on some boxes, with those of a sweep if it leaves anything.
    fn outputs(program: &Program, near: &[Rational], engine: Engine) -> Vec<Vec<Interval>> {
        let (compiler, mut random, count) = (Compiler::new(engine), Rng::with_seed(4), 1 + program.rows.len());
        let model = Compiled::new(program.clone(), &compiler);
        let (mut functions, mut sweeper) = (Functions::new(&model), propagator(program, &compiler));
        let start = sweeper.ranges().to_vec();
        let on_a_box = |_| {
            let sides = random_box(&mut random, near);
            let multipliers: Vec<_> = (0..count).map(|_| interval(&mut random)).collect();
            functions.evaluate(&sides);
            let mut functions = functions.differentiate();
            let mut all: Vec<_> = (0..program.roots().count()).map(|root| functions.value(root)).collect();
            all.extend((0..count).flat_map(|row| functions.gradient(row)).map(|entry| entry.1));
            all.extend(functions.hessian(&multipliers).entries().map(|entry| entry.2));
            let mixed = functions.mixed(&multipliers, &thin(&members(&mut random, &sides)));
            all.extend((0..count + sides.len()).flat_map(|row| mixed.row(row)).map(|entry| entry.1));
            sweeper.restore(&start);
            let rows = program.rows.iter().zip(&model.rows).map(|(row, limits)| (row.node, limits.outer));
            let rows: Vec<_> = rows.chain([(program.objective, interval(&mut random))]).collect();
            let is_left = sides.iter().enumerate().all(|(index, &side)| sweeper.narrow(index, side))
                && rows.into_iter().all(|(node, range)| sweeper.narrow(sweeper.place(node), range))
                && (0..2).all(|_| sweeper.sweep());
            all.extend(sweeper.ranges().iter().filter(|_| is_left));
            all
        };
        let outputs = (0..200).map(on_a_box).collect();
        assert_eq!(compiler.compiled_kernels() >= 4, engine == Engine::Jit);
        outputs
    }

    #[test]
    fn the_engines_agree_on_random_models() {
        for model in (0..60).map(generate::model) {
            let Some(program) = program(&model.ampl()) else { continue };
            let [compiled, plain] =
                [Engine::Jit, Engine::Interpreter].map(|engine| outputs(&program, &model.planted, engine));
            compiled.iter().zip(&plain).for_each(|(compiled, plain)| assert_eq!(compiled, plain, "{}", model.ampl()));
        }
    }

    #[test]
    fn a_tape_of_several_chunks_agrees_too() {
        let text = "var x; var y; minimize f: sum {i in 1..300} (if x > i then sin(i*x) else y/(x + i));";
        let (program, near) = (program(text).unwrap(), [Rational::ONE, Rational::ONE]);
        let [compiled, looped, plain] = [Engine::Jit, Engine::Auto, Engine::Interpreter].map(|engine| {
            let tape = crate::kernel::emit::Emitter::forward(&program.graph, 2, program.roots(), false).tape;
            assert!(tape.instructions.len() > 2000);
            let mut slots = tape.initial.clone();
            slots[..2].copy_from_slice(&box_around(&mut Rng::with_seed(5), &near));
            assert!(match engine {
                Engine::Jit => Machine::compile(&tape).unwrap().run(&tape.instructions, &mut slots),
                Engine::Auto => Dispatched::new(&tape).unwrap().run(&mut slots),
                Engine::Interpreter => interpreter::run(&tape.instructions, &mut slots),
            });
            slots
        });
        assert!(compiled == plain && looped == plain);
    }

    #[test]
    fn each_thread_keeps_its_rounding_mode() {
        let program = program("var x; minimize f: exp(x + 1e-30) + x/3;").unwrap();
        let model = Compiled::new(program, &Compiler::new(Engine::Jit));
        let run = || {
            let mut functions = Functions::new(&model);
            (0..20_000).all(|step| {
                functions.evaluate(&[Interval::point(f64::from(step) / 1000.0)]);
                rounds_to_nearest() && !functions.value(0).is_point()
            })
        };
        std::thread::scope(|scope| {
            assert!([(); 3].map(|()| scope.spawn(run)).into_iter().all(|thread| thread.join().unwrap()))
        });
        assert!(rounds_to_nearest() && model.compiler.compiled_kernels() == 1);
    }
}
