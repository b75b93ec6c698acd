use super::model::Written;
use super::{Changes, Form, prepare};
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
