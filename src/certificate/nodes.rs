//! The numbered nodes of a certificate, and the way there from a graph.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::interval::Operator;
use crate::ir::{Graph, Id, Node, Origin, Term};

/// Lines of a certificate. No node is defined twice in them.
#[derive(Clone, Default)]
pub(super) struct Sheet {
    pub text: String,
    numbers: FxHashMap<String, usize>,
    count: usize,
}

impl Sheet {
    pub fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    /// Adds a node that equals no other, and gives its number.
    pub fn append(&mut self, definition: impl std::fmt::Display) -> usize {
        let number = self.count;
        self.count += 1;
        self.line(format_args!("{number} = {definition}"));
        number
    }

    /// The number of a node. With a `twin`, it is also stated to be that operation on equal operands.
    fn define(&mut self, definition: String, twin: Option<usize>) -> usize {
        if let Some(&known) = self.numbers.get(&definition) {
            self.state_equal(twin.unwrap_or(known), known);
            return known;
        }
        let number = match twin {
            Some(twin) => self.append(format_args!("{definition} like {twin}")),
            None => self.append(&definition),
        };
        self.numbers.insert(definition, number);
        number
    }

    pub fn state_equal(&mut self, a: usize, b: usize) {
        if a != b {
            self.line(format_args!("equal {a} {b}"));
        }
    }
}

/// The numbers of the nodes of one graph. Each method that gives `None` has met a constant without an exact form.
#[derive(Clone)]
pub(super) struct Numbering {
    /// The numbers of the variables that the inputs stand for.
    pub inputs: Vec<usize>,
    known: FxHashMap<Id, usize>,
}

/// An inexact constant as the operation that gave it.
fn operation_of(graph: &Graph, id: Id) -> Option<Node> {
    if !graph.is_constant(id) || graph.is_exact(id) {
        return Some(graph[id].clone());
    }
    let sum =
        |a: Id, weight: Id, b: Id| Node::Sum([Term { weight: Id::ONE, node: a }, Term { weight, node: b }].into());
    Some(match graph.origin(id)? {
        Origin::Call(function, a) => Node::Call(function, a),
        Origin::Apply(Operator::Add, a, b) => sum(a, Id::ONE, b),
        Origin::Apply(Operator::Sub, a, b) => sum(a, Id::MINUS_ONE, b),
        Origin::Apply(Operator::Mul, a, b) => Node::Mul(a, b),
        Origin::Apply(Operator::Div, a, b) => Node::Div(a, b),
        Origin::Apply(Operator::Pow, a, b) => Node::Powi(a, graph.real(b)?.integer()?.try_into().ok()?),
        Origin::Apply(Operator::RealPow, a, b) => Node::Pow(a, b),
        Origin::Apply(Operator::Max, a, b) => Node::Max(a, b),
        Origin::Apply(Operator::Min | Operator::Atan2, ..) => return None,
    })
}

/// In a certificate, each term of a sum comes after its weight.
fn operands(operation: &Node) -> Vec<Id> {
    match operation {
        Node::Sum(terms) => terms.iter().flat_map(|term| [term.weight, term.node]).collect(),
        _ => operation.operands().collect(),
    }
}

impl Numbering {
    pub fn new(inputs: Vec<usize>) -> Self {
        Self { inputs, known: FxHashMap::default() }
    }

    pub fn known(&self, id: Id) -> Option<usize> {
        self.known.get(&id).copied()
    }

    /// Defines a node, after those of its operands that are new.
    pub fn number(&mut self, sheet: &mut Sheet, graph: &Graph, root: Id) -> Option<usize> {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if self.known.contains_key(&id) {
                continue;
            }
            let operation = operation_of(graph, id)?;
            let missing: Vec<Id> = operands(&operation).into_iter().filter(|id| !self.known.contains_key(id)).collect();
            if !missing.is_empty() {
                pending.push(id);
                pending.extend(missing.into_iter().rev());
                continue;
            }
            let number = match operation {
                Node::Input(index) => self.inputs[index],
                Node::Const(_) => sheet.define(format!("number {}", graph.real(id)?.exact()?), None),
                _ => self.define(sheet, graph, &operation, None)?,
            };
            self.known.insert(id, number);
        }
        Some(self.known[&root])
    }

    /// The same for an operation that need not be a node of the graph.
    pub fn define(&mut self, sheet: &mut Sheet, graph: &Graph, operation: &Node, twin: Option<usize>) -> Option<usize> {
        let mut definition = match *operation {
            Node::Input(index) => return Some(self.inputs[index]),
            Node::Const(_) => return None,
            Node::Sum(_) => "sum".to_owned(),
            Node::Mul(..) => "mul".to_owned(),
            Node::Div(..) => "div".to_owned(),
            Node::Powi(_, exponent) => format!("power {exponent}"),
            Node::Pow(..) => "pow".to_owned(),
            Node::Call(function, _) => function.name().to_owned(),
            Node::Max(..) => "max".to_owned(),
            Node::Select(..) => "select".to_owned(),
        };
        for operand in operands(operation) {
            let number = self.known(operand).or_else(|| self.number(sheet, graph, operand))?;
            write!(definition, " {number}").ok()?;
        }
        Some(sheet.define(definition, twin))
    }
}
