use super::write_mod;
use crate::problem::Problem;
use crate::read::testing::{assert_same, corpus, corpus_folder, read};
use crate::read::{Language, load_files};

fn gams(statements: &str) -> Problem {
    read(Language::Gams, format!("{statements}\nModel m / all /; Solve m using DNLP minimizing z;"))
}

/// The text, after a check that it is read back as the same problem.
fn converted(problem: &Problem, origin: &str) -> String {
    let text = write_mod(problem, origin);
    assert_same(problem, &read(Language::Ampl, &text), origin);
    text
}

fn objective_text(expression: &str) -> String {
    let problem = gams(&format!("Variables x, y, z; Equation e; e.. z =E= {expression}; y.lo = 0;"));
    let text = converted(&problem, expression);
    text.split_once("minimize z: ").unwrap().1.trim_end_matches(";\n").to_owned()
}

#[test]
fn a_model_keeps_its_names_and_literals() {
    let problem = gams(
        "Scalar rho / 7.80 /; Variables Radius, in, idle, z; Equations cost, fit, free_row;
         cost.. - (pi*sqr(Radius)*rho) + z =E= 1E1; fit.. (-2*in) + Radius =G= .5; free_row.. log(in) =N= 0;
         Radius.lo = 0.1; Radius.up = pi*rho; Radius.l = 0.3; idle.fx = 4;",
    );
    let expected = "# Converted by fjopt from a?b.gms.\n
param rho := 7.80;
param pi := 4*atan(1);\n
var Radius >= 0.1, <= pi*rho, := 0.3;
var in_1;\n
var idle = 4;\n
minimize z: pi*Radius^2*rho + 1E1;\n
subject to fit: -2*in_1 + Radius >= .5;
subject to free_row: log(in_1) - 0 <= Infinity;\n";
    assert_eq!(converted(&problem, "a\nb.gms"), expected);
}

#[test]
fn only_needed_brackets_are_written() {
    let cases = [
        ("((x)) + (y + (1 - x))", "x + y + 1 - x"),
        ("x - (y - 1) - (-x)", "x - (y - 1) + x"),
        ("x*(y/2)/(x*y)/(-3)", "-x*y/2/(x*y)/3"),
        ("-sqr(-x) + power(x + 1, -2)", "-(-x)^2 + (x + 1)^(-2)"),
        ("y**0.5**x + 2**(y**0.5)", "(y^0.5)^x + 2^(y^0.5)"),
        ("max(x, y, -1)*arctan2(x, y)", "max(x, y, -1)*atan2(x, y)"),
        ("1 + ifthen(x > y, x, y$x)", "1 + (if y < x then x else if x != 0 then y else 0)"),
    ];
    for (expression, expected) in cases {
        assert_eq!(objective_text(expression), expected);
    }
}

#[test]
fn a_real_power_keeps_its_domain() {
    assert_eq!(objective_text("x**2 + y**2 + (y + 1)**(-1)"), "sqrt(x)^4 + y^2 + (y + 1)^(-1)");
    assert_eq!(objective_text("x**(-1) + y**0"), "sqrt(x)^(-2) + log(y)^0");
}

#[test]
fn random_expressions_are_read_back_the_same() {
    const SHAPES: [&str; 22] = [
        "A + B",
        "A - B",
        "-A",
        "A*B",
        "A/B",
        "A**B",
        "A**2",
        "power(A, 3)",
        "power(A, -1)",
        "min(A, B)",
        "sin(A)",
        "errorf(A)",
        "entropy(A)",
        "mod(A, B)",
        "round(A)",
        "sign(A)",
        "ifthen(A, B, y)",
        "A$B",
        "A <= B",
        "A and B",
        "signpower(A, 1.5)",
        "log2(A)",
    ];
    fn grow(random: &mut fastrand::Rng, depth: u32) -> String {
        if depth == 0 {
            return random.choice(["x", "y", "(-x)", "(x - 0.3)", "(y/3)"]).unwrap().to_owned();
        }
        let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| grow(random, depth));
        format!("({})", random.choice(SHAPES).unwrap().replace('A', &a).replace('B', &b))
    }
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let expression = grow(&mut random, 4);
        converted(&gams(&format!("Variables x, y, z; Equation e; e.. z =E= {expression};")), &expression);
    }
}

#[test]
fn the_text_grows_in_proportion_and_is_wrapped() {
    for (opening, closing) in [("frac(", ")"), ("entropy(", ")"), ("sin(", ")"), ("1.5*x + ", ""), ("x/", "")] {
        let [short, long] = [300, 3000].map(|count| {
            let expression = format!("{}x{}", opening.repeat(count), closing.repeat(count));
            write_mod(&gams(&format!("Variables x, z; Equation e; e.. z =E= {expression};")), "long")
        });
        assert!(long.len() < 12 * short.len(), "{} and {} bytes for {opening}", short.len(), long.len());
        assert!(long.lines().all(|line| line.len() <= 100), "{opening}");
        assert_eq!(read(Language::Ampl, long).variables.len(), 1);
    }
}

#[test]
fn an_indexed_model_becomes_a_scalar_one() {
    let model = "set S := {'a b', 'a-b'}; var x {S} in [-1, 1/3]; var d = sum {s in S} x[s]; var same = d;
        maximize gain: d^2; subject to c {s in S}: -1 <= x[s]*same <= 2;";
    let text = converted(&read(Language::Ampl, model), "indexed");
    assert!(text.contains("var x_a_b >= -1, <= 1/3;") && text.contains("var d = x_a_b + x_a_b_1;"), "{text}");
}

#[test]
#[ignore = "needs ../shared"]
fn every_converted_corpus_file_has_the_same_values() {
    for path in [corpus("gams"), corpus("minlp"), corpus("ampl")]
        .concat()
        .into_iter()
        .chain([corpus_folder().join("nl/FinalPosture.nl")])
    {
        converted(&load_files(&path, &[]).unwrap().problem, &path.display().to_string());
    }
}
