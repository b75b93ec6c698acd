use super::{Purpose, invariance, presolve, without_symmetries};
use crate::interval::{Function, Interval, Requirement};
use crate::ir::{Id, Node, Program, lower};
use crate::kernel::{Functions, Kernel};
use crate::read::{Language, load_bytes};
use crate::testing::random::edges;
use crate::testing::random::exact::Span;
use crate::testing::random::write::Spelling;
use crate::testing::{around, holds, interpreted, planted_minimizers, program};

#[test]
fn presolve_keeps_a_planted_minimizer() {
    let mut smaller = 0;
    for planted in planted_minimizers(0..6000) {
        for purpose in [Purpose::Optimum, Purpose::AllMinimizers, Purpose::FeasiblePoint] {
            let context = format!("for {purpose:?} of\n{}", planted.text);
            let model = interpreted(presolve(planted.program.clone(), purpose).expect(&context));
            let (reduced, mut sides) = (&model.program, model.outer_box());
            if purpose == Purpose::Optimum && has_invariance(&planted.program) {
                continue;
            }
            for (&node, x) in reduced.variables.iter().zip(&planted.point) {
                if let Node::Input(index) = reduced.graph[node] {
                    sides[index] = sides[index].meet(around(&Span::point(x.clone())));
                    assert!(holds(sides[index], x), "a bound {context}");
                }
            }
            let mut functions = Functions::new(&model);
            functions.evaluate(&sides);
            assert!(!functions.is_infeasible() && !functions.value(0).meet(planted.optimum).is_empty(), "{context}");
            let mut variables = Kernel::new(&reduced.graph, sides.len(), &reduced.variables, &model.compiler);
            variables.evaluate(&sides);
            let is_same_point = planted.point.iter().enumerate().all(|(index, x)| holds(variables.output(index), x));
            assert!(is_same_point || purpose != Purpose::AllMinimizers, "{context}");
            smaller += usize::from(sides.len() < planted.point.len());
        }
    }
    assert!(smaller > 1000, "{smaller} programs lost a variable");
}

/// The operand on whose sign it depends whether a node has a value.
fn critical_operand(node: &Node) -> Option<(Id, Requirement)> {
    match *node {
        Node::Call(Function::Log | Function::Log10, a) => Some((a, Requirement::Positive)),
        Node::Call(Function::Sqrt | Function::XLogX, a) | Node::Pow(a, _) => Some((a, Requirement::NonNegative)),
        Node::Div(_, a) | Node::Powi(a, ..0) => Some((a, Requirement::NonZero)),
        _ => None,
    }
}

#[test]
fn no_rewrite_leaves_a_node_without_a_value_at_the_edge_of_a_domain() {
    let mut on_edge = 0;
    for model in (0..4000).map(edges::model) {
        let (text, language) =
            model.gams(Spelling::Plain).map_or((model.ampl(), Language::Ampl), |text| (text, Language::Gams));
        let written = lower(&load_bytes("test", text.as_bytes(), language).unwrap().problem).program;
        let program = presolve(written, Purpose::AllMinimizers).expect(&text);
        let mut sides = vec![Interval::ENTIRE; program.bounds.len()];
        for (&node, x) in program.variables.iter().zip(&model.planted) {
            if let Node::Input(index) = program.graph[node] {
                sides[index] = around(&Span::point(x.clone()));
            }
        }
        let nodes = program.graph.reachable(program.roots());
        let (operands, requirements): (Vec<Id>, Vec<Requirement>) =
            nodes.into_iter().filter_map(|id| critical_operand(&program.graph[id])).unzip();
        let values = interpreted(program).kernel_for(&operands).outputs_on(&sides);
        assert!(!requirements.iter().zip(&values).any(|(requirement, &value)| requirement.fails(value)), "{text}");
        on_edge += usize::from(values.iter().any(|value| value.is_zero()));
    }
    assert!(on_edge > 300, "{on_edge}");
}

/// Presolve may then keep another minimizer than the planted one. The hunt judges the optimum of those models.
fn has_invariance(program: &Program) -> bool {
    let mut program = presolve(program.clone(), Purpose::AllMinimizers).unwrap();
    let bounds = program.bounds.clone();
    invariance::keep_one_period(&mut program);
    program.bounds != bounds || invariance::redundant_inputs(&program).iter().any(Option::is_some)
}

fn reduced(text: &str) -> Option<Program> {
    presolve(program(text).unwrap(), Purpose::Optimum)
}

#[test]
fn equations_are_dropped_or_refuted_only_in_exact_arithmetic() {
    let with = |last: &str| {
        reduced(&format!(
            "var x; var y; minimize f: x*y; s.t. a: x^2 + y^2 = 0.1; s.t. b: x*y + y^2 = 0.2; s.t. c: {last};"
        ))
    };
    assert_eq!(with("x^2 + x*y + 2*y^2 = 0.3").unwrap().rows.len(), 2);
    assert!(with("x^2 + x*y + 2*y^2 = 0.300000000000000000001").is_none());
    assert_eq!(with("x^2 + x*y + 2.000000000000000000001*y^2 = 0.3").unwrap().rows.len(), 3);
}

#[test]
fn a_row_binds_only_if_no_bound_stops_its_variable_first() {
    let with = |bound: &str| reduced(&format!("var x; var t {bound}; minimize f: t + x^4; s.t. c: t >= x^2;")).unwrap();
    assert_eq!([with("").bounds.len(), with("<= 1").bounds.len(), with(">= 1").bounds.len()], [1, 1, 2]);
}

#[test]
fn a_domain_outlives_its_expression() {
    for objective in ["sqrt(x)^2", "exp(log(x))", "x/x", "0*log(x)", "(1/x)^-1", "x^0.5 - sqrt(x)", "x*log(x)"] {
        let program = reduced(&format!("var x >= -1, <= 1; minimize f: x^2 + {objective};")).unwrap();
        let mut functions = Functions::new(&interpreted(program));
        functions.evaluate(&[Interval::new(-1.0, 1.0)]);
        assert!(!functions.is_defined() || functions.model.outer_box()[0].lo() >= 0.0, "{objective}");
    }
}

/// The numbers of variables, of rows and of lower bounds at 0 that breaking the symmetries leaves.
fn without(text: &str) -> Option<[usize; 3]> {
    let program = without_symmetries(&reduced(text).unwrap())?;
    let at_zero = program.bounds.iter().filter(|range| range.lower == Some(Id::ZERO)).count();
    Some([program.bounds.len(), program.rows.len(), at_zero])
}

#[test]
fn a_renaming_must_keep_the_objective_the_rows_the_domains_and_the_bounds() {
    let with = |z: &str, term: &str| {
        without(&format!(
            "var x >= 1; var y >= 1; var z {z}; minimize f: x*y*z + abs(x - y) + abs(z - y) + abs(x - z) {term};"
        ))
    };
    assert_eq!(with(">= 1", ""), Some([3, 2, 0]));
    for (z, term) in
        [(">= 2", ""), (">= 1", "+ z/1e30"), (">= 1", "+ 0*log(z - 1)"), (">= 1", "; s.t. c: x + y <= z^2")]
    {
        assert_eq!(with(z, term).map(|[_, rows, _]| rows - usize::from(term.contains(';'))), Some(1), "{z} {term}");
    }
    // Only the cyclic shifts keep this, so the first is least and the others have no order.
    assert_eq!(without("var x {0..3} >= 1; minimize f: sum {i in 0..3} x[i]^x[(i + 1) mod 4];"), Some([4, 3, 0]));
}

#[test]
fn a_rotation_must_keep_the_bounds() {
    let with = |bound: &str, objective: &str| {
        let rows = "s.t. a: p[1]^2 + p[2]^2 = 1; s.t. b: q[1]^2 + q[2]^2 = 4;";
        without(&format!("var p {{1..2}}; var q {{1..2}} {bound}; minimize f: {objective}; {rows}"))
    };
    let (inner, cross) = ("p[1]*q[1] + p[2]*q[2]", "p[1]*q[2] - p[2]*q[1]");
    assert_eq!(
        [with(">= -2, <= 2", inner), with("", &format!("{inner} + 2*({cross})"))],
        [Some([3, 2, 2]), Some([3, 2, 1])]
    );
    assert_eq!([with(">= -1.9", cross), with("", "p[1]*q[1] + 2*p[2]*q[2]")], [None, None]);
}

#[test]
fn only_a_row_that_is_exactly_tight_forces_its_variables() {
    let count = |row: &str| {
        let text = format!("var x >= 0.1, <= 1; var y >= -1, <= 0.2; minimize f: sin(x*y); s.t. c: {row};");
        presolve(program(&text).unwrap(), Purpose::AllMinimizers).map(|program| program.bounds.len())
    };
    for row in ["3*x - y <= 0.1", "y - 3*x >= -0.1", "x + y >= 1.2"] {
        assert_eq!(count(row), Some(0), "{row}");
    }
    for row in ["3*x - y <= 0.100000000000000000001", "3*x - y >= 0.1", "x + y <= 0.3", "3*x - y + x*y <= 0.1"] {
        assert_eq!(count(row), Some(2), "{row}");
    }
}

#[test]
fn a_large_program_gets_no_more_terms() {
    let text = "var x {0..200} >= 0, <= 9; var u {1..200}; minimize f: sum {i in 1..200} u[i]^2 - x[200];
                s.t. step {i in 1..200}: x[i] = 0.9*x[i-1] + u[i];";
    let terms = |program: &Program| program.rows.iter().map(|row| program.graph.terms(row.node).len()).sum::<usize>();
    let written = program(text).unwrap();
    assert!(terms(&presolve(written.clone(), Purpose::Optimum).unwrap()) <= terms(&written));
}

#[test]
fn a_symmetry_neither_turns_integers_nor_exchanges_them_for_other_variables() {
    let reduced = |first: &str, second: &str| {
        let text = format!("var x {first}; var y {second}; minimize f: sin(x^2 + y^2);");
        without_symmetries(&program(&text).unwrap()).map(|program| (program.bounds.len(), program.rows.len()))
    };
    assert_eq!(reduced("", ""), Some((1, 0)));
    assert_eq!(reduced("integer", "integer"), Some((2, 1)));
    assert_eq!(reduced("integer", ""), Some((2, 0)));
}

#[test]
fn an_equation_in_unbounded_integers_loses_a_variable() {
    let text =
        "var a integer; var b integer; var c integer; minimize f: a^2 + b^2 + c^2; s.t. e: 6*a + 10*b + 15*c = 1;";
    let reduced = presolve(program(text).unwrap(), Purpose::AllMinimizers).unwrap();
    assert!(reduced.is_integer == [true; 2] && reduced.rows.is_empty());
    for inputs in [[0, 0], [3, -7]] {
        let value =
            |index: usize| reduced.graph.integer_value(reduced.variables[index], |input| Some(inputs[input].into()));
        assert_eq!(6 * value(0).unwrap() + 10 * value(1).unwrap() + 15 * value(2).unwrap(), 1.into());
    }
}
