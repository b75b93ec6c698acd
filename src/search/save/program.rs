//! A presolved program as a save holds it. These types are the format, and those of `ir` may change without it.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::number::Integer;
use super::{Float, Side};
use crate::interval::{Function, Operator, Rational, Real, Requirement};
use crate::ir::{Domain, Graph, Id, Node, Origin, Program, Range, Row, Term};

const REQUIREMENTS: [(&str, Requirement); 3] = [
    ("positive", Requirement::Positive),
    ("not_negative", Requirement::NonNegative),
    ("not_zero", Requirement::NonZero),
];

pub(crate) fn name_in<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, other)| *other == value).expect("the table is complete").0
}

pub(crate) fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(other, _)| *other == name).map(|&(_, value)| value)
}

fn function_named(name: &str) -> Option<Function> {
    Function::NAMED.into_iter().chain([Function::Step, Function::XLogX]).find(|function| function.name() == name)
}

/// The place of a node in the list. A node refers only to earlier ones.
type Place = usize;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredNode {
    Input(usize),
    Fraction(Integer, Integer),
    /// An enclosure, and the operation on constants that gives the number.
    Enclosed(Side, Option<(String, Vec<Place>)>),
    /// Weights and nodes.
    Sum(Vec<[Place; 2]>),
    Mul(Place, Place),
    Div(Place, Place),
    Powi(Place, i32),
    Pow(Place, Place),
    Call(String, Place),
    Max(Place, Place),
    Select(Place, Place, Place),
}

#[derive(Clone, Serialize, Deserialize)]
struct StoredInput {
    bounds: [Option<Place>; 2],
    is_integer: bool,
    start: Option<Float>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StoredProgram {
    nodes: Vec<StoredNode>,
    inputs: Vec<StoredInput>,
    objective: Place,
    rows: Vec<(Place, [Option<Place>; 2])>,
    domains: Vec<(Place, String)>,
    variables: Vec<Place>,
    /// These two serve only advice.
    redundant: Vec<usize>,
    residues: Vec<(Place, Float)>,
}

impl StoredNode {
    fn of(graph: &Graph, id: Id, place: impl Fn(Id) -> Place) -> Self {
        match graph[id] {
            Node::Input(index) => Self::Input(index),
            Node::Const(_) => match graph.real(id).and_then(Real::exact) {
                Some(value) => {
                    Self::Fraction(Integer(value.numerator().clone()), Integer(value.denominator().clone().into()))
                }
                None => Self::Enclosed(
                    Side(graph.enclosure(id)),
                    graph.origin(id).map(|origin| match origin {
                        Origin::Apply(operator, a, b) => (operator.name().into(), vec![place(a), place(b)]),
                        Origin::Call(function, a) => (function.name().into(), vec![place(a)]),
                    }),
                ),
            },
            Node::Sum(ref terms) => Self::Sum(terms.iter().map(|term| [term.weight, term.node].map(&place)).collect()),
            Node::Mul(a, b) => Self::Mul(place(a), place(b)),
            Node::Div(a, b) => Self::Div(place(a), place(b)),
            Node::Powi(a, exponent) => Self::Powi(place(a), exponent),
            Node::Pow(a, b) => Self::Pow(place(a), place(b)),
            Node::Call(function, a) => Self::Call(function.name().into(), place(a)),
            Node::Max(a, b) => Self::Max(place(a), place(b)),
            Node::Select(condition, a, b) => Self::Select(place(condition), place(a), place(b)),
        }
    }

    /// `earlier` has the ids of the nodes before it.
    fn restore(&self, graph: &mut Graph, earlier: &[Id], inputs: usize) -> Option<Id> {
        let id = |place: Place| earlier.get(place).copied();
        let node = match *self {
            Self::Fraction(Integer(ref top), Integer(ref bottom)) => {
                let value = (!bottom.is_zero()).then(|| Rational::from_parts_signed(top.clone(), bottom.clone()))?;
                return Some(graph.constant(Real::Exact(value)));
            }
            Self::Enclosed(Side(enclosure), ref origin) => {
                let origin = match origin.as_ref().map(|(name, operands)| (name, &operands[..])) {
                    None => None,
                    Some((name, &[a])) => Some(Origin::Call(function_named(name)?, id(a)?)),
                    Some((name, &[a, b])) => Some(Origin::Apply(Operator::named(name)?, id(a)?, id(b)?)),
                    Some(_) => return None,
                };
                return (!enclosure.is_empty()).then(|| graph.restore_constant(origin, Real::Enclosed(enclosure)));
            }
            Self::Input(index) => (index < inputs).then_some(Node::Input(index))?,
            Self::Sum(ref terms) => {
                let term = |&[weight, node]: &[Place; 2]| Some(Term { weight: id(weight)?, node: id(node)? });
                Node::Sum(terms.iter().map(term).collect::<Option<_>>()?)
            }
            Self::Mul(a, b) => Node::Mul(id(a)?, id(b)?),
            Self::Div(a, b) => Node::Div(id(a)?, id(b)?),
            Self::Powi(a, exponent) => Node::Powi(id(a)?, exponent),
            Self::Pow(a, b) => Node::Pow(id(a)?, id(b)?),
            Self::Call(ref name, a) => Node::Call(function_named(name)?, id(a)?),
            Self::Max(a, b) => Node::Max(id(a)?, id(b)?),
            Self::Select(condition, a, b) => Node::Select(id(condition)?, id(a)?, id(b)?),
        };
        graph.restore(node)
    }
}

impl StoredProgram {
    pub fn of(program: &Program) -> Self {
        let (graph, used) = (&program.graph, program.nodes_in_use());
        let places: FxHashMap<Id, Place> = used.iter().copied().zip(0..).collect();
        let place = |id: Id| places[&id];
        let ends = |range: Range| [range.lower.map(place), range.upper.map(place)];
        let input = |index: usize| StoredInput {
            bounds: ends(program.bounds[index]),
            is_integer: program.is_integer[index],
            start: program.start[index].map(Float),
        };
        let domain = |domain: &Domain| (place(domain.node), name_in(&REQUIREMENTS, domain.requirement).to_owned());
        Self {
            nodes: used.iter().map(|&id| StoredNode::of(graph, id, place)).collect(),
            inputs: (0..program.bounds.len()).map(input).collect(),
            objective: place(program.objective),
            rows: program.rows.iter().map(|row| (place(row.node), ends(row.range))).collect(),
            domains: program.domains.iter().map(domain).collect(),
            variables: program.variables.iter().copied().map(place).collect(),
            redundant: program.redundant.clone(),
            residues: used.iter().filter_map(|&id| Some((place(id), Float(graph.residue(id)?)))).collect(),
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.inputs.len()
    }

    /// `None` if it is malformed.
    pub(super) fn restore(&self) -> Option<Program> {
        let (mut graph, mut ids) = (Graph::default(), Vec::new());
        for node in &self.nodes {
            ids.push(node.restore(&mut graph, &ids, self.dimension())?);
        }
        let id = |place: Place| ids.get(place).copied();
        for &(constant, size) in &self.residues {
            graph.restore_residue(id(constant)?, size.0);
        }
        let limit = |place: Option<Place>| match place {
            None => Some(None),
            Some(place) => id(place).filter(|&id| graph.is_constant(id)).map(Some),
        };
        let range = |[lower, upper]: [Option<Place>; 2]| Some(Range { lower: limit(lower)?, upper: limit(upper)? });
        let row = |&(node, ends): &(Place, _)| Some(Row { node: id(node)?, range: range(ends)? });
        let domain = |(node, name): &(Place, String)| {
            Some(Domain { node: id(*node)?, requirement: named(&REQUIREMENTS, name)? })
        };
        Some(Program {
            bounds: self.inputs.iter().map(|input| range(input.bounds)).collect::<Option<_>>()?,
            is_integer: self.inputs.iter().map(|input| input.is_integer).collect(),
            start: self.inputs.iter().map(|input| input.start.map(|start| start.0)).collect(),
            objective: id(self.objective)?,
            rows: self.rows.iter().map(row).collect::<Option<_>>()?,
            domains: self.domains.iter().map(domain).collect::<Option<_>>()?,
            variables: self.variables.iter().copied().map(id).collect::<Option<_>>()?,
            redundant: self.redundant.iter().copied().filter(|&index| index < self.variables.len()).collect(),
            graph,
        })
    }
}
