//! The model that a certificate is about.
//!
//! A point is *feasible* if its integer variables are integers, every node of the model has a value there, and every
//! constraint holds. The optimum is the infimum or the supremum of the objective over those points.

mod graph;
mod print;
mod values;

use std::collections::BTreeSet;
use std::io::BufRead;

pub use graph::{Graph, Node, Operation};
pub use values::Values;

use crate::Limits;
use crate::arithmetic::ensure_default_mode;
use crate::input::{Checked, Lines, Refusal, Words, ensure, quoted};

const VERSION: &str = "1";

/// Whether the objective is to be made small or large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The optimum is an infimum.
    Minimize,
    /// The optimum is a supremum.
    Maximize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Equal,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub is_integer: bool,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub name: String,
    pub left: usize,
    pub relation: Relation,
    pub right: usize,
}

/// The model at the start of a certificate. It prints as text for a person.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<Variable>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) sense: Sense,
    pub(crate) objective: usize,
}

impl Model {
    /// Reads a certificate up to its objective, and checks no proof.
    pub fn read(source: impl BufRead) -> Result<Self, Refusal> {
        let mut lines = Lines::new(source);
        Self::from_lines(&mut lines, &Limits::default()).map_err(|reason| Refusal { line: lines.number, reason })
    }

    pub(crate) fn from_lines(lines: &mut Lines, limits: &Limits) -> Checked<Self> {
        let mut header = lines.next()?.ok_or("the file is empty")?;
        ensure(header.accept("fjopt-certificate"), "this is no certificate of fjopt")?;
        let version = header.word()?;
        ensure(version == VERSION, &format!("this checker knows version {VERSION}, and not {}", quoted(version)))?;
        header.finish()?;
        ensure_default_mode()?;
        let (graph, variables, constraints) = Default::default();
        let mut model = Self { graph, variables, constraints, sense: Sense::Minimize, objective: 0 };
        let mut name_bytes = 0;
        loop {
            let mut words = lines.expect()?;
            if words.peek().is_some_and(|word| word.ends_with("imize")) {
                model.sense =
                    words.one_of("a sense", &[("minimize", Sense::Minimize), ("maximize", Sense::Maximize)])?;
                model.objective = model.graph.read_reference(&mut words)?;
                return words.finish().map(|()| model);
            }
            name_bytes += model.read_line(&mut words)? as u64;
            words.finish()?;
            limits.check(model.graph.bytes + name_bytes)?;
        }
    }

    /// Gives the bytes that it keeps beside the graph.
    fn read_line(&mut self, words: &mut Words) -> Checked<usize> {
        if words.accept("require") {
            let left = self.graph.read_reference(words)?;
            let relation = words.one_of("`<=` or `=`", &[("<=", Relation::AtMost), ("=", Relation::Equal)])?;
            let right = self.graph.read_reference(words)?;
            let constraint = self.constraints.push_mut(Constraint { name: words.name(), left, relation, right });
            return Ok(2 * size_of::<Constraint>() + constraint.name.len());
        }
        self.graph.read_label(words)?;
        let is_integer = words.accept("integer");
        if is_integer || words.accept("variable") {
            self.graph.push(Node { operation: Operation::Variable(self.variables.len()), operands: Vec::new() });
            return Ok(self.variables.push_mut(Variable { name: words.name(), is_integer }).name.len());
        }
        self.graph.push(self.graph.read_node(words)?);
        Ok(0)
    }

    /// For each node, its position in `shared`, where equal expressions are one node.
    fn merge_into(&self, shared: &mut Graph) -> Vec<usize> {
        let mut images: Vec<usize> = Vec::new();
        for node in &self.graph.nodes {
            let image = node.on(&images);
            images.push(shared.find(&image).unwrap_or_else(|| shared.push(image)));
        }
        images
    }

    /// Names and the order of the nodes do not matter.
    pub(crate) fn ensure_same_as(&self, expected: &Self) -> Checked {
        let differ = |what: &str| format!("the certificate is for another model: {what}");
        let kinds = |model: &Self| Vec::from_iter(model.variables.iter().map(|variable| variable.is_integer));
        ensure(kinds(self) == kinds(expected), &differ("the variables differ"))?;
        let mut shared = Graph::default();
        let (ours, theirs) = (self.merge_into(&mut shared), expected.merge_into(&mut shared));
        let has_same_objective = (self.sense, ours[self.objective]) == (expected.sense, theirs[expected.objective]);
        ensure(has_same_objective, &differ("the objective differs"))?;
        let form = |row: &Constraint, images: &[usize]| (images[row.left], row.relation, images[row.right]);
        let mut pairs = self.constraints.iter().zip(&expected.constraints);
        if let Some((_, row)) = pairs.find(|(own, other)| form(own, &ours) != form(other, &theirs)) {
            return Err(differ(&format!("the constraints differ from {} on", quoted(&row.name))));
        }
        ensure(self.constraints.len() == expected.constraints.len(), &differ("the number of constraints differs"))?;
        let partial =
            |images: Vec<usize>| BTreeSet::from_iter(images.into_iter().filter(|&at| shared[at].is_partial()));
        ensure(partial(ours) == partial(theirs), &differ("the domains differ"))
    }
}
