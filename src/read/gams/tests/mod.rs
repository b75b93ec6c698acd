mod directives;
mod extended;
mod random;

use std::f64::consts::{E, FRAC_PI_2, PI};
use std::path::Path;

use crate::interval::parse_decimal;
use crate::problem::{Problem, Sense};
use crate::read::testing::{assert_refused, assert_same, bounds, corpus, read, value};
use crate::read::{Language, load_bytes, load_files};

const SOLVE: &str = "Model m / all /; Solve m using NLP minimizing z;";

fn gams(statements: &str) -> Problem {
    read(Language::Gams, format!("{statements}\n{SOLVE}"))
}

/// A model that minimizes `x`, with `statements` before its solve.
fn around(statements: &str) -> String {
    format!("Variables x, z; Equation e; e.. z =E= x;\n{statements}\n{SOLVE}")
}

/// The lower bound that `statements` give to `x`.
fn lower_bound(statements: &str) -> Option<f64> {
    let problem = read(Language::Gams, around(statements));
    problem.variables[0].lower.map(|bound| value(&problem, bound, &[0.0]).unwrap())
}

fn objective(problem: &Problem, point: &[f64]) -> Option<f64> {
    value(problem, problem.objective.as_ref().unwrap().expr, point)
}

fn with_objective(expression: &str) -> String {
    format!("Variables x, z; Equation e; e.. z =E= {expression};\n{SOLVE}")
}

fn at(expression: &str, x: f64) -> Option<f64> {
    objective(&read(Language::Gams, with_objective(expression)), &[x])
}

#[test]
fn operators_and_functions_have_their_values() {
    let cases = [
        ("2**x**2", 3.0, 64.0),
        ("-x**2", 3.0, -9.0),
        ("2**-x*3", 1.0, 1.5),
        ("12/x/2 - 1 - -x", 3.0, 4.0),
        ("[x + 1]*{x - 1}", 3.0, 8.0),
        ("SQR(x) + Power(x, 3) + power(x, -1)", -2.0, -4.5),
        ("errorf(x)", 1.0, 0.841_344_746_068_542_9),
        ("arctan2(x, 0) + arctan(x - 1)", 1.0, FRAC_PI_2),
        ("arcsin(x) + arccos(-x) - pi", 1.0, FRAC_PI_2),
        ("mod(x, 3)", -7.0, -1.0),
        ("round(x) + 10*trunc(x) + 100*frac(x)", -2.5, -73.0),
        ("round(x, 1) + floor(x) + ceil(x)", 1.25, 4.3),
        ("sign(x) + signpower(x, 2)", -3.0, -10.0),
        ("min(x, 1, 2) + 10*max(x, 1, 2)", 0.0, 20.0),
        ("log2(x) + log10(x + 2) + exp(1)", 8.0, 4.0 + E),
        ("entropy(x) + sigmoid(x)", 0.0, 0.5),
        ("edist(x, 4) + poly(x, 1, 2, 3) + fact(4)", 3.0, 63.0),
        ("logit(x) + centropy(x, 1, 0.25)", 0.75, 3f64.ln() + 0.75 * 0.8f64.ln()),
        ("centropy(x, 2) + ncpF(x, 3) + ncpF(x, 1, 4)", 0.0, 2.0),
        ("ifthen(x > 0, log(x), 7)", -1.0, 7.0),
        ("x$(x ge 2 and not x = 3) + pi$(x < 0 or x <> 1)", 2.0, 2.0 + PI),
        ("x + (1/0)$0", 2.0, 2.0),
    ];
    for (expression, x, expected) in cases {
        let found = at(expression, x).unwrap_or(f64::NAN);
        assert!((found - expected).abs() < 1e-14, "{expression} is {found}");
    }
}

#[test]
fn domains_are_those_of_gams() {
    let cases = [("x**2", -1.0), ("sqr(sqrt(x))", -1.0), ("0*log(x)", 0.0), ("x/x", 0.0), ("mod(1, x)", 0.0)];
    for (expression, x) in cases {
        assert_eq!(at(expression, x), None, "{expression}");
        assert!(at(expression, 1.0).is_some());
    }
}

#[test]
fn bounds_are_exact_and_the_last_assignment_holds() {
    let problem = gams(
        "Scalar a 'a tenth' / 0.1 /, b; Variables x, y, w / lo -1, up 1 /, z; Negative Variable y; Equation e;
         b = 3*a; x.fx = 5; x.lo = b; x.up = +INF; y.lo = x.lo - 1; y.l = -0.3; e.. z =e= b*x + y + w; b = 2;",
    );
    let decimal = |text| parse_decimal(text).ok();
    assert_eq!(bounds(&problem, 0), [decimal("0.3"), None]);
    assert_eq!(bounds(&problem, 1), [decimal("-0.7"), decimal("0")]);
    assert_eq!(bounds(&problem, 2), [decimal("-1"), decimal("1")]);
    assert_eq!([0, 1, 2].map(|index| problem.variables[index].start), [Some(5.0), Some(-0.3), None]);
    assert_eq!(objective(&problem, &[1.0, 0.0, 0.0]), Some(2.0));
}

#[test]
fn the_objective_variable_is_substituted_out() {
    for equation in ["z =E= 3 - x", "-(2*z - 4)/2 + 1 =E= x", "x =E= 3 - z", "0 =E= x - (3 - z)"] {
        let problem = gams(&format!("Variables x, z; Equations e, f; e.. {equation}; f.. z*z =L= 4; z.lo = 1;"));
        assert_eq!((problem.variables.len(), problem.defined[0].name.as_str()), (1, "z"));
        assert_eq!(objective(&problem, &[5.0]), Some(-2.0), "{equation}");
        let [bound, other] = &problem.constraints[..] else { panic!("its bound is a constraint") };
        let parts = [bound.lower.unwrap(), bound.body, other.body];
        assert_eq!(parts.map(|part| value(&problem, part, &[5.0]).unwrap()), [1.0, -2.0, 4.0]);
    }
}

#[test]
fn the_objective_variable_stays_where_it_has_no_definition() {
    for equation in ["z =G= x", "x*z =E= 1", "0*z =E= x", "1/z =E= x", "z + sqr(z) =E= x", "z - z =E= x"] {
        let problem = gams(&format!("Variables x, z; Equation e; e.. {equation};"));
        assert_eq!((problem.variables.len(), problem.constraints.len()), (2, 1), "{equation}");
    }
}

#[test]
fn a_model_as_people_write_it() {
    let text = "$title A tank\n$onText\nSet i;\n$offText\n$set HEIGHT 2\n$eolCom //\n* a comment\n\
        VARIABLES\n  R  radius in m\n  Cost 'in $; total'\nPOSITIVE VARIABLE r;\n\
        EQUATIONS price what we pay\n  spare;\nprice.. COST =e= %height%*r; // Set j;\nspare.. r =g= 9;\n\
        option nlp = conopt, limrow = 0;\nMODEL tank the tank / all - spare /;\ntank.optfile = 1;\n\
        SOLVE tank MAX cost USING nlp;\nDISPLAY r.l;";
    let variants = [text.to_owned(), format!("\u{feff}{}\x1a", text.replace('\n', "\r\n")), text.replace(' ', "\t")];
    for problem in variants.map(|text| read(Language::Gams, text)) {
        assert_eq!((problem.sense(), problem.variables[0].name.as_str()), (Sense::Maximize, "R"));
        assert_eq!((objective(&problem, &[4.0]), problem.constraints.len()), (Some(8.0), 0));
    }
}

#[test]
fn a_square_system_has_no_objective() {
    let problem = read(Language::Gams, "Variable x; Equation e; e.. x*x =E= 2; Model m /e/; Solve m using CNS;");
    assert!(problem.objective.is_none() && problem.constraints[0].lower == problem.constraints[0].upper);
}

#[test]
fn a_second_solve_gets_a_warning() {
    let text = with_objective("x") + "x.lo = 1; Solve m using NLP maximizing z;";
    let loaded = load_bytes("test", text.as_bytes(), Language::Gams).unwrap();
    assert!(loaded.warnings.to_string().contains("only the first solve"));
    assert_eq!((loaded.problem.sense(), loaded.problem.variables[0].lower), (Sense::Minimize, None));
}

#[test]
fn faults_in_expressions_are_named() {
    let cases = [
        ("sqrtt(x)", "did you mean `sqrt`?"),
        ("atan(x)", "did you mean `arctan`?"),
        ("x # note", "a comment is a line with `*`"),
        ("x^2", "GAMS has no `^`"),
        ("x \u{2212} 1", "typographic minus"),
        ("1,5*x", "decimal comma"),
        ("x/0", "this `/` has no value"),
        ("x + log(0)", "this `log` has no value"),
        ("power(x, 0.5)", "constant integer"),
        ("x**sqr(sqrt(2))", "cannot be told from an integer"),
        ("x*uniform(0, 1)", "random data"),
        ("gamma(x)", "not supported"),
        ("x + inf", "`inf` can be a bound"),
        ("x(1)", "indexed GAMS"),
        ("x('a')", "indexed GAMS"),
        ("sum(i, x)", "indexed GAMS"),
        ("1e99999*x", "out of range"),
        ("(x", "expected `)`"),
    ];
    for (expression, expected) in cases {
        assert_refused(Language::Gams, with_objective(expression), expected);
    }
}

#[test]
fn faults_in_statements_are_named() {
    let cases = [
        ("Set i / 1*3 /;", "nlp=convert"),
        ("Variable x(i);", "indexed GAMS"),
        ("Variable z; Binary Variable b; Equation e; e.. z =E= b;", "solve it `using MINLP`"),
        ("Variable z; SOS1 Variable s; Equation e; e.. z =E= s;", "SOS1 variables are not supported"),
        ("Variable z; Semicont Variable s; Equation e; e.. z =E= s;", "semicontinuous variables are not supported"),
        ("Variables cost, z; Equation e; e.. z =E= cots;", "did you mean `cost`?"),
        ("Variables z x; Equation e; e.. z =E= x;", "put commas between names"),
        ("Variable z; Equation e; e.. z + 1;", "has no relation"),
        ("Variable z; Equation e;", "has no definition"),
        ("Variable z; Equation e; e.. z =E= 1; e.. z =E= 2;", "defined twice"),
        ("Variable z; z = 1;", "not a scalar"),
        ("Variable z; z.lo = inf;", "cannot be this infinity"),
        ("Variable z; display z.l\nz.lo = 1;", "`;` may be missing"),
        ("$include other.gms", "`$include` is not supported"),
        ("$call ls", "runs no command"),
        ("$onText", "this comment has no end"),
    ];
    for (statements, expected) in cases {
        assert_refused(Language::Gams, format!("{statements}\n{SOLVE}"), expected);
    }
    assert_refused(Language::Gams, "Variable z;", "no solve statement");
    assert_refused(Language::Gams, with_objective("x").replace("NLP", "MPEC"), "complementarity");
    assert_refused(Language::Gams, with_objective("x") + "Positive Variable x;", "declared again after the solve");
}

#[test]
fn the_type_of_the_model_and_the_priority_decide_what_is_an_integer() {
    for (statements, kind, is_integer, ends) in [
        ("Binary Variable x;", "MINLP", true, [Some(0), Some(1)]),
        ("Integer Variable x;", "MIP", true, [Some(0), None]),
        ("Integer Variable x; x.lo = -3; x.up = 9; x.prior = 2;", "MIQCP", true, [Some(-3), Some(9)]),
        ("Binary Variable x;", "RMINLP", false, [Some(0), Some(1)]),
        ("Binary Variable x; x.prior = inf;", "MINLP", false, [Some(0), Some(1)]),
        ("Binary Variable x; x.fx = 1;", "NLP", true, [Some(1), Some(1)]),
    ] {
        let problem = read(Language::Gams, around(statements).replace("NLP", kind));
        let expected = (is_integer, ends.map(|end: Option<i32>| end.map(Into::into)));
        assert_eq!(
            (problem.variables[0].is_integer, crate::read::testing::bounds(&problem, 0)),
            expected,
            "{statements}"
        );
    }
}

#[test]
fn options_are_refused_only_where_they_change_the_model() {
    let relaxed = |statements| around(statements).replace("NLP", "RMINLP");
    assert_refused(Language::Gams, format!("option sys10 = 1;{}", with_objective("x**2")), "`sys10`");
    assert_refused(Language::Gams, relaxed("Integer Variable x; option limrow = 0, intVarUp = 1;"), "`intVarUp`");
    assert_refused(Language::Gams, around("option zeroRes = 1e-8;"), "`zeroRes`");
    read(Language::Gams, format!("option sys10 = 1;{}", with_objective("x**2.5")));
    read(Language::Gams, format!("option sys10 = 0, zeroRes = 0;{}", with_objective("x**2")));
    read(Language::Gams, relaxed("Integer Variable x; x.up = 7; option intVarUp = 1;"));
}

#[test]
fn several_errors_come_in_one_run() {
    let text = format!("Variable z; Equations e, f;\ne.. z =E= one;\nf.. z =L= two;\n{SOLVE}");
    let errors = load_bytes("test", text.as_bytes(), Language::Gams).unwrap_err().to_string();
    assert!(errors.contains("test:2:11") && errors.contains("test:3:11"), "{errors}");
}

#[test]
fn long_expressions_are_read_and_endless_ones_refused() {
    assert_eq!(at(&"+ x".repeat(100_000), 1.0), Some(100_000.0));
    assert_eq!(at(&format!("x{}", "*x".repeat(100_000)), 1.0), Some(1.0));
    let nested = |depth| format!("{}x{}", "abs(".repeat(depth), ")".repeat(depth));
    assert_eq!(at(&nested(10_000), -1.0), Some(1.0));
    assert_refused(Language::Gams, with_objective(&nested(2_000_000)), "nested more than 10000 deep");
    assert_refused(Language::Gams, with_objective(&"+ 1e2000*1e-1999*x".repeat(10_000)), "very long numbers");
    let doubling = format!("$set a 1\n{}", "$set a %a%%a%\n".repeat(64));
    assert_refused(Language::Gams, doubling, "expand to more than");
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus_is_read_without_a_warning() {
    let files = corpus("gams");
    assert_eq!(files.len(), 331);
    for path in files {
        let loaded = load_files(&path, &[]).unwrap_or_else(|errors| panic!("{errors}"));
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_paper_models_are_those_of_the_corpus() {
    let files = corpus("paper");
    assert_eq!(files.len(), 20);
    for path in files {
        let ours = Path::new("models/paper").join(path.file_name().unwrap()).with_extension("mod");
        let [theirs, rewritten] = [&path, &ours].map(|path| load_files(path, &[]).unwrap().problem);
        assert_same(&theirs, &rewritten, &ours.display().to_string());
    }
}
