//! The public library, used as a program uses it.

use std::fs;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;

use fjopt::{Engine, Interval, Language, Method, Model, ModelBuilder, Options, Sense, Solution, Solver, Status};

#[track_caller]
fn assert_optimal(solution: &Solution, optimum: f64) {
    assert_eq!(solution.status(), Status::Optimal, "{solution}");
    assert!(solution.lower() <= optimum && optimum <= solution.upper(), "{solution}");
}

/// Thirty repelling points on a line with many wells: far beyond any rigorous search.
fn endless() -> Model {
    let builder = ModelBuilder::new();
    let points: Vec<_> = (0..30).map(|index| builder.variable(format!("p{index}"), -9.0, 9.0)).collect();
    let pairs = points.iter().enumerate().flat_map(|(index, &a)| points[..index].iter().map(move |&b| (a, b)));
    builder.minimize(builder.sum(pairs.map(|(a, b)| (a * b).sin() + 1.0 / (1.0 + (a - b).pow(2.0))))).unwrap()
}

#[test]
fn each_language_is_read_from_memory() {
    let nl = "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n\
              O0 1\no5\nv0\nn2\nb\n0 -3 2\nk0\nG0 1\n0 0\n";
    let gams =
        "Variables x, z; Equations e; e.. z =E= x*x; x.lo = -3; x.up = 2; Model m /all/; Solve m using NLP max z;";
    for (text, language) in
        [("var x >= -3, <= 2; maximize z: x^2;", Language::Ampl), (gams, Language::Gams), (nl, Language::Nl)]
    {
        let model = Model::parse(text, language).unwrap();
        assert_eq!((model.sense(), model.variables().len()), (Sense::Maximize, 1));
        assert_optimal(&model.solve(&Options::new()), 9.0);
        assert!(Model::parse(b"\xff\0?", language).is_err());
    }
}

#[test]
fn files_are_read_with_their_data() {
    let folder = tempfile::tempdir().unwrap();
    let [model, data] = ["a.mod", "a.dat"].map(|name| folder.path().join(name));
    fs::write(&model, "param least; var x >= least; minimize f: x;").unwrap();
    fs::write(&data, "param least := 3;").unwrap();
    assert_optimal(&Model::load_with_data(&model, &[data]).unwrap().solve(&Options::new()), 3.0);
    assert!(Model::load(&model).unwrap_err().to_string().contains("least"));
}

#[test]
fn a_built_model_gives_a_typed_result() {
    let builder = ModelBuilder::new();
    let [x, y] = ["x", "y"].map(|name| builder.variable(name, -5.0, f64::INFINITY));
    builder.subject_to("floor", (x + y).at_least(2.0));
    builder.subject_to("slack", x.at_most(y + 10.0));
    let model = builder.minimize(x * x + y * y).unwrap();
    let solution = model.solve(&Options::new().eps(1e-9).threads(1).memory_limit(1 << 28));
    assert_optimal(&solution, 2.0);
    assert!(solution.upper() - solution.lower() <= 2e-9 && solution.reason().is_none());
    assert!((solution.value("y").unwrap().mid() - 1.0).abs() < 1e-3 && solution.value("z").is_none());
    let multipliers: Vec<_> = solution.multipliers().collect();
    assert!(matches!(multipliers[..], [("floor", rate)] if (rate - 2.0).abs() < 1e-2), "{multipliers:?}");
    assert!(solution.to_json().starts_with(r#"{"status":"optimal""#));

    let boxed = model.solve(&Options::new().method(Method::LagNfj).default_bound(10.0));
    assert!(boxed.minimizers().unwrap().any(|sides| sides.iter().all(|side| side.contains(1.0))), "{boxed}");
}

#[test]
fn operators_and_functions_mean_what_they_do_in_rust() {
    macro_rules! check {
        ($x:ident: $($formula:expr),*) => {$(
            let builder = ModelBuilder::new();
            let $x = builder.variable("x", 0.0, 1.0);
            let value = builder.minimize($formula).unwrap().kernel(Engine::Auto).values(&[Interval::point(0.3)])[0];
            let $x = 0.3f64;
            let expected = $formula;
            assert!((value.mid() - expected).abs() < 1e-12, "{}", stringify!($formula));
        )*};
    }
    check!(x: 2.0 - x, x - 2.0, 2.0 / x, x / 2.0, -x * x + x, x.min(0.1), x.max(0.1), (-x).abs(), x.sqrt(), x.exp());
    check!(x: x.ln(), x.log10(), x.sin(), x.cos(), x.tan(), x.asin(), x.acos(), x.atan(), x.sinh(), x.cosh(), x.tanh());
}

#[test]
fn a_decimal_is_not_its_binary_neighbour() {
    let builder = ModelBuilder::new();
    let difference = builder.minimize(builder.decimal("0.1") - 0.1).unwrap();
    assert!(difference.kernel(Engine::Auto).values(&[])[0].hi() < 0.0);
}

#[test]
fn mistakes_in_building_are_errors() {
    let (builder, other) = (ModelBuilder::new(), ModelBuilder::new());
    let [x, _] = [0.0, f64::INFINITY].map(|lower| builder.variable("x", lower, 1.0));
    let objective = x * f64::NAN + builder.decimal("1,5") + other.variable("y", 0.0, 1.0);
    let errors = builder.minimize(objective).unwrap_err().to_string();
    for part in ["inf is used", "NaN is used", "`1,5`", "another builder", "`x` is used twice"] {
        assert!(errors.contains(part), "{part} in {errors}");
    }
}

#[test]
fn a_kernel_knows_its_domain() {
    let model = Model::parse("var x; maximize f: sqrt(x); subject to c: 3*x <= 1;", Language::Ampl).unwrap();
    assert!(model.constraints().eq(["c"]));
    for engine in [Engine::Interpreter, Engine::Jit] {
        let mut kernel = model.kernel(engine);
        assert_eq!(kernel.values(&[Interval::new(1.0, 4.0)]), [Interval::new(1.0, 2.0), Interval::new(3.0, 12.0)]);
        assert!(kernel.is_defined(&[Interval::new(0.0, 4.0)]) && !kernel.is_defined(&[Interval::new(-1.0, 4.0)]));
    }
}

#[test]
#[should_panic(expected = "one side for each variable")]
fn a_kernel_refuses_a_short_box() {
    endless().kernel(Engine::Interpreter).values(&[Interval::ENTIRE]);
}

#[test]
fn a_search_is_watched_and_cancelled() {
    let mut seen = f64::NEG_INFINITY;
    let solution = endless().solve_with(&Options::new().threads(1), |progress| {
        seen = progress.lower;
        if seen.is_finite() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(solution.status(), Status::Limit);
    assert!(solution.reason().unwrap().contains("interrupted") && seen.is_finite() && solution.lower().is_finite());
}

#[test]
fn a_time_limit_is_named() {
    let solution = endless().solve(&Options::new().time_limit(Duration::from_millis(50)));
    assert!(solution.status() == Status::Limit && solution.reason().unwrap().contains("time limit"), "{solution}");
}

#[test]
fn models_and_results_cross_threads() {
    let model = Model::parse("var x >= 1; minimize f: x;", Language::Ampl).unwrap();
    let solution = std::thread::scope(|scope| scope.spawn(|| model.solve(&Options::new())).join().unwrap());
    assert_optimal(&solution, 1.0);
}

/// The minimum is -sqrt(2 r).
const DISK: &str = "param r; var x; var y; minimize cost: x + y; subject to disk: x^2 + y^2 <= r;";

#[test]
fn a_solver_reads_again_only_after_a_parameter_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("disk.mod");
    fs::write(&path, DISK).unwrap();
    let mut solver = Solver::open(&path);
    let refusal = solver.solve().unwrap_err();
    assert!(refusal.to_string().contains("`r`") && refusal.solution().is_none(), "{refusal}");
    assert_optimal(&solver.set("r", 2).solve().unwrap(), -2.0);
    assert_optimal(&solver.set("r", "1/2").solve().unwrap(), -1.0);

    fs::remove_file(&path).unwrap();
    assert_optimal(&solver.solve().unwrap(), -1.0);
    assert!(solver.set("r", 8).solve().unwrap_err().to_string().contains("no such file"));
    assert!(Solver::new(endless()).set("r", 8).solve().unwrap_err().to_string().contains("`set`"));
}

#[test]
fn a_solver_warns_and_runs_the_commands_after_solve_each_time() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.mod");
    fs::write(&path, "var x >= 3, <= 4; minimize f: x; maximize g: x; solve; printf 'x is %d', x;").unwrap();
    let (mut solver, (sender, warnings)) = (Solver::open(path), mpsc::channel());
    solver.on_warning(move |messages| sender.send(messages.to_string()).unwrap());
    for _ in 0..2 {
        assert!(solver.solve().unwrap().to_json().contains(r#""output":"x is 3""#));
        assert!(warnings.try_recv().unwrap().contains("objective") && warnings.try_recv().is_err());
    }
}

#[test]
fn a_cancelled_search_is_saved_and_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let save = folder.path().join("s");
    let stop_after_a_box = |progress: fjopt::Progress| match progress.boxes {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let mut solver = Solver::new(endless());
    let first = solver.save(&save, Duration::MAX).solve_with(stop_after_a_box).unwrap();
    let second = solver.resume(&save).solve_with(stop_after_a_box).unwrap();
    assert!(first.lower() <= second.lower() && second.upper() <= first.upper(), "{first}\n{second}");
    assert!(second.to_json().contains(r#""resumed":{"#));

    let other = Model::parse("var x >= 1; minimize f: x;", Language::Ampl).unwrap();
    assert!(Solver::new(other).resume(&save).solve().unwrap_err().to_string().contains("another model"));
}

#[test]
fn a_save_replaces_no_file_of_a_loaded_model() {
    let folder = tempfile::tempdir().unwrap();
    let [model, part] = ["a.mod", "empty.mod"].map(|name| folder.path().join(name));
    fs::write(&model, "include empty.mod;\nvar x >= 1; minimize f: x;").unwrap();
    fs::write(&part, "").unwrap();
    for mut solver in [Solver::new(Model::load(&model).unwrap()), Solver::open(&model)] {
        let refusal = solver.save(&part, Duration::MAX).solve().unwrap_err();
        assert!(refusal.to_string().contains("it is an input"), "{refusal}");
    }
    assert!(fs::read(part).unwrap().is_empty());
}

#[test]
#[cfg(target_os = "linux")]
fn a_save_that_fails_leaves_the_solution() {
    let model = Model::parse("var x >= 1; minimize f: x;", Language::Ampl).unwrap();
    let failure = Solver::new(model).save("/dev/full", Duration::MAX).solve().unwrap_err();
    assert!(failure.to_string().contains("cannot write"), "{failure}");
    assert_optimal(failure.solution().unwrap(), 1.0);
}

#[test]
fn a_conflict_is_named() {
    let builder = ModelBuilder::new();
    let [x, y] = ["x", "y"].map(|name| builder.variable(name, 0.0, 1.0));
    builder.subject_to("slack", (x + y).at_most(5.0));
    assert!(builder.minimize(x).unwrap().solve(&Options::new()).conflict().is_none());
    builder.subject_to("gap", (x - y).at_least(2.0));
    let conflict = builder.minimize(x).unwrap().solve(&Options::new()).conflict().unwrap();
    assert_eq!([conflict.constraints, conflict.lower_bounds, conflict.upper_bounds], [["gap"], ["y"], ["x"]]);
    assert!(conflict.is_minimal && !conflict.needs_objective);
}
