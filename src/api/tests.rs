//! The public interface, called by a host with another floating-point mode.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use crate::kernel::{in_other_modes, is_default};
use crate::{Engine, Interval, Language, Model, ModelBuilder, Options, Solver, Status};

/// Its values pass through subnormal numbers. The maximum is 121.678…, at 709.
const UNDERFLOW: &str = "var x >= 709, <= 740; maximize f: 1e310 * exp(-x);";
/// A subnormal number.
const TINY: f64 = 1e-310;

/// What `work` gives in the default mode, which it has to give in each other mode too.
#[track_caller]
fn in_any_mode(work: impl Fn() -> String) -> String {
    let expected = work();
    in_other_modes(&work).into_iter().for_each(|result| assert_eq!(result, expected));
    expected
}

#[test]
fn a_model_is_read_solved_and_printed_alike() {
    for engine in [Engine::Interpreter, Engine::Jit] {
        let report = in_any_mode(|| {
            let model = Model::parse(UNDERFLOW, Language::Ampl).unwrap();
            let solution = model.solve(&Options::new().threads(1).engine(engine));
            assert!(solution.status() == Status::Optimal && solution.lower() > 121.67 && solution.upper() < 121.68);
            let text = solution.to_string();
            format!("{}\n{solution:?}", text.rsplit_once('\n').expect("the last line has the time").0)
        });
        assert!(report.contains("121.678"), "{report}");
    }
}

#[test]
fn a_subnormal_number_in_a_built_model_keeps_its_meaning() {
    let objective = in_any_mode(|| {
        let builder = ModelBuilder::new();
        let x = builder.variable("x", TINY, 1.0);
        let model = builder.minimize(x * builder.decimal("1e310")).unwrap();
        let solution = model.solve(&Options::new().threads(1).tolerance(TINY));
        assert!(solution.upper() > 0.999 && solution.to_json().contains(r#""tolerance":1e-310"#));
        format!("{solution:?}")
    });
    assert!(objective.contains("1e-310"), "{objective}");
}

#[test]
fn kernels_and_intervals_enclose_alike() {
    let model = Model::parse("var x; minimize f: exp(-x) / 3;", Language::Ampl).unwrap();
    for engine in [Engine::Interpreter, Engine::Jit] {
        in_any_mode(|| {
            let (mut kernel, sides) = (model.kernel(engine), [Interval::point(720.0)]);
            let value = kernel.values(&sides)[0];
            assert!(value.lo().to_bits() > 0 && !value.contains(0.0));
            format!("{value:?} {:?} {}", kernel.gradients(&sides), kernel.is_defined(&sides))
        });
    }
    in_any_mode(|| {
        let (tiny, third) = (Interval::point(TINY), Interval::point(1.0) / 3.0);
        assert!(tiny != Interval::point(0.0) && Interval::new(TINY, 0.0).is_empty());
        format!("{:?}", [tiny * third, tiny + tiny, third - tiny, -tiny / third, Interval::ENTIRE * 0.0])
    });
}

#[test]
fn the_watcher_runs_in_the_mode_of_the_host() {
    let text = "var p {1..30} >= -9, <= 9; minimize f: sum {i in 1..30, j in i+1..30} sin(p[i] * p[j]);";
    let model = Model::parse(text, Language::Ampl).unwrap();
    in_other_modes(|| {
        let mut has_default_mode = None;
        model.solve_with(&Options::new().threads(1), |_| {
            has_default_mode = Some(is_default());
            ControlFlow::Break(())
        });
        assert_eq!(has_default_mode, Some(false));
    });
}

#[test]
fn a_solver_takes_a_subnormal_parameter_and_warns_in_the_mode_of_the_host() {
    let folder = tempfile::tempdir().unwrap();
    let [model, save] = ["a.mod", "s"].map(|name| folder.path().join(name));
    std::fs::write(&model, "param p; var x >= p, <= 1; minimize f: 1e310 * x;").unwrap();
    in_any_mode(|| {
        let solution = Solver::open(&model).options(Options::new().threads(1)).set("p", TINY).solve().unwrap();
        assert!(solution.upper() > 0.999);
        format!("{solution:?}")
    });
    // Resuming with a wider gap draws a warning on the calling thread.
    in_other_modes(|| {
        let (mut solver, (sender, modes)) = (Solver::open(&model), mpsc::channel());
        solver.set("p", "1e-310").save(&save, Duration::MAX).solve().unwrap();
        solver.on_warning(move |_| sender.send(is_default()).unwrap());
        solver.options(Options::new().eps(0.5)).resume(&save).solve().unwrap();
        assert_eq!(modes.try_recv(), Ok(false));
    });
}

#[derive(Clone, Default)]
struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_certificate_is_written_alike_and_the_checker_refuses_a_mode_that_it_cannot_trust() {
    // A certificate needs a factor within the range of binary64.
    let text = UNDERFLOW.replace("1e310", "1e307");
    let certificate = in_any_mode(|| {
        let (model, buffer) = (Model::parse(&text, Language::Ampl).unwrap(), Buffer::default());
        model.certify(&Options::new().threads(1), buffer.clone()).1.unwrap();
        String::from_utf8(buffer.0.lock().unwrap().clone()).unwrap()
    });
    let verify = || fjopt_check::verify(certificate.as_bytes(), None, &Default::default());
    assert!(verify().is_ok_and(|verified| verified.lower > 0.12167 && verified.upper < 0.12168));
    // The modes with other results come first. A trap is beyond the checker, which cannot read the control register.
    let mut untrusted = 0..3;
    in_other_modes(|| untrusted.next().inspect(|_| assert!(verify().unwrap_err().reason.contains("subnormal"))));
}
