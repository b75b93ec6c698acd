use std::io::{BufReader, BufWriter, Write};

use super::model::Written;
use super::{Certificate, Changes, Form, Shortfall, prepare};
use crate::problem::Problem;
use crate::read::{Language, load_bytes};

fn written(text: &str) -> Written {
    Written::new(&load_bytes("model", text.as_bytes(), Language::Ampl).unwrap().problem, Changes::default()).unwrap()
}

#[test]
fn the_checker_follows_each_kind_of_rewrite() {
    for (text, inputs, line) in [
        ("var x; var y; minimize f: x^2 + y; subject to c: 3*y - 0.1 = sin(x);", 1, "follows"),
        ("var x >= 1; var y; minimize f: x + y^2; subject to c: x*y = 2;", 1, "power -1"),
        ("var x >= 2, <= 2; var y; minimize f: sqrt(x + y^2)^2 + exp(log(y));", 1, "equal"),
        ("var x; var y; minimize f: x^2 + x*y + y^2;", 2, "number 3/4"),
        ("var x >= 1; var y >= 1; minimize f: x; subject to c: y/x + 2/x <= 1;", 2, "follows"),
        ("var x >= 0; var y >= 0; minimize f: x*log(2*x/y) + y*log10(y);", 2, "xlogx"),
        ("var x; minimize f: 2^x + 1/(1 + exp(-x));", 1, "exp"),
        ("var m integer; var n integer; minimize f: m^2; subject to c: 0.2*m + 0.6*n <= 0.5;", 2, "follows"),
    ] {
        let written = written(text);
        let (program, lines) = prepare(&written, Form::Presolved).unwrap_or_else(|| panic!("{text}"));
        assert!(program.bounds.len() == inputs && lines[written.sheet.text.len()..].contains(line), "{text}\n{lines}");
    }
}

#[test]
fn the_model_is_stated_without_simplification_and_with_all_its_domains() {
    let written = written("var x; minimize f: x/x + sqrt(x)^0 + (if x > 1 then 1/(x - 2) else 0);");
    let model = fjopt_check::Model::read(written.sheet.text.as_bytes()).unwrap().to_string();
    assert!(model.contains("minimize x/x + 1 + select(") && model.contains("has a value: sqrt(x);"), "{model}");
    let is_feasible =
        |x: &str| super::try_out(&[&written.sheet.text, &format!("point {x}\n")], &Default::default()).is_some();
    assert_eq!(["-1", "0", "1", "2", "3"].map(is_feasible), [false, false, true, false, true]);
}

/// A certificate in a file, and a model whose minimum is 1.
fn certificate() -> (Certificate, tempfile::NamedTempFile, Problem) {
    let problem = load_bytes("model", b"var x >= 1, <= 2; minimize f: x;", Language::Ampl).unwrap().problem;
    let file = tempfile::NamedTempFile::new().unwrap();
    let output: Box<dyn Write + Send> = Box::new(file.reopen().unwrap());
    (Certificate::new(Box::new(BufWriter::new(output))), file, problem)
}

#[test]
fn a_run_that_ends_early_leaves_the_long_steps_to_its_search() {
    let (unbegun, file, problem) = certificate();
    assert_eq!(unbegun.finish((0.0, 3.0)).unwrap(), [Shortfall::Everything]);
    // The search that was left behind writes nothing more.
    unbegun.begin(&problem, Changes::default(), Form::Presolved);
    assert_eq!(file.as_file().metadata().unwrap().len(), 0);

    let (stated, file, problem) = certificate();
    stated.state_model(Written::new(&problem, Changes::default()).map(Into::into));
    assert_eq!(stated.finish((f64::NEG_INFINITY, f64::INFINITY)).unwrap(), []);
    assert_eq!(fjopt_check::verify(BufReader::new(file), None, &Default::default()).unwrap().status(1e-6), "limit");
}
