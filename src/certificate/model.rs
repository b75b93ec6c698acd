//! The first part of a certificate: the model as written.

use super::nodes::{Numbering, Sheet};
use crate::interval::Interval;
use crate::ir::{Graph, Id, Node, Program, Range, lower_verbatim};
use crate::problem::{Problem, Sense};

/// What the user has asked to change in the model. A certificate is about the changed one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    pub default_bound: Option<f64>,
    pub tolerance: Option<f64>,
}

pub(super) struct Written {
    pub program: Program,
    pub sense: Sense,
    pub sheet: Sheet,
    pub numbering: Numbering,
}

/// Whether some operands leave it without a value.
fn is_partial(node: &Node) -> bool {
    match *node {
        Node::Div(..) | Node::Powi(_, ..0) | Node::Pow(..) => true,
        Node::Call(function, _) => !function.is_defined_on(Interval::ENTIRE),
        _ => false,
    }
}

/// A name is only a label, but it has to stay on its line.
fn label(name: &str) -> String {
    name.replace(char::is_control, " ")
}

/// The program minimizes the negative of an objective that is maximized.
fn without_sign(graph: &mut Graph, negated: Id) -> Id {
    match &graph[negated] {
        Node::Sum(terms) => terms[0].node,
        _ => graph.neg(negated),
    }
}

impl Written {
    /// `None` if a constant has no exact form.
    pub fn new(problem: &Problem, changes: Changes) -> Option<Self> {
        let mut lowered = lower_verbatim(problem);
        if let Some(bound) = changes.default_bound {
            lowered.program.apply_default_bound(bound);
        }
        if let Some(tolerance) = changes.tolerance {
            lowered.loosen_constraints(&vec![tolerance; problem.constraints.len()]);
        }
        let mut sheet = Sheet::default();
        sheet.line("fjopt-certificate 1");
        let kind = |is_integer: bool| if is_integer { "integer" } else { "variable" };
        let variables = problem.variables.iter();
        let inputs = variables.map(|own| sheet.append(format_args!("{} {}", kind(own.is_integer), label(&own.name))));
        let numbering = Numbering::new(inputs.collect());
        let mut written = Self { program: lowered.program, sense: problem.sense(), sheet, numbering };

        // An equation of the point can then make any later node exactly 0.
        written.number(Id::ZERO)?;
        for (index, variable) in problem.variables.iter().enumerate() {
            let (input, range) = (written.program.variables[index], written.program.bounds[index]);
            written.require(input, range, &format!("bound of {}", variable.name))?;
        }
        for (row, origin) in written.program.rows.clone().into_iter().zip(lowered.origins) {
            written.require(row.node, row.range, origin.map_or("bound", |index| &problem.constraints[index].name))?;
        }
        // Each of these brings its domain, even if nothing uses its value.
        let graph = &written.program.graph;
        for id in Vec::from_iter(graph.ids().filter(|&id| is_partial(&graph[id]))) {
            written.number(id)?;
        }
        let Program { graph, objective, .. } = &mut written.program;
        let (sense, objective) = match problem.sense() {
            Sense::Minimize => ("minimize", *objective),
            Sense::Maximize => ("maximize", without_sign(graph, *objective)),
        };
        let objective = written.number(objective)?;
        written.sheet.line(format_args!("{sense} {objective}"));
        Some(written)
    }

    pub fn number(&mut self, id: Id) -> Option<usize> {
        self.numbering.number(&mut self.sheet, &self.program.graph, id)
    }

    fn require(&mut self, node: Id, range: Range, name: &str) -> Option<()> {
        let (body, name) = (self.number(node)?, label(name));
        if let Some(lower) = range.lower.filter(|_| !range.is_equality()) {
            let lower = self.number(lower)?;
            self.sheet.line(format_args!("require {lower} <= {body} {name}"));
        }
        if let Some(upper) = range.upper {
            let (upper, relation) = (self.number(upper)?, if range.is_equality() { "=" } else { "<=" });
            self.sheet.line(format_args!("require {body} {relation} {upper} {name}"));
        }
        Some(())
    }
}
