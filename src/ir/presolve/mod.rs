//! Exact reductions of a program. Each keeps the optimum, and the map to the model's variables.
//!
//! All arithmetic is that of the graph's constants, so nothing is rounded. A step that depends on the
//! order or the sign of constants is taken only where that is proven.
//!
//! Most steps hold at each single point, and so for integer variables too. The others move a variable or replace it.
//! Each of those says what it does with an integer.
//!
//! If the graph keeps a [journal](super::journal), only steps run that note their reasons there, or that drop a row.

mod denominators;
mod dependent;
mod diophantine;
mod echelon;
mod eliminate;
mod forcing;
mod fractions;
mod invariance;
mod logarithms;
mod poles;
mod rows;
mod signs;
mod squares;
mod symmetry;
#[cfg(test)]
mod tests;
mod zeros;

pub(crate) use symmetry::{may_have_symmetries, without_symmetries};

use super::rewrite::Rewriter;
use super::{Graph, Id, Node, Program};

/// What a reduced program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Some minimizer is kept.
    Optimum,
    AllMinimizers,
    /// As few equations as possible are left, whatever that does to bounds on the objective.
    FeasiblePoint,
}

/// Each round costs a pass over the graph.
const MOST_ROUNDS: usize = 40;

/// `None` means that the program is proven infeasible.
pub(crate) fn presolve(mut program: Program, purpose: Purpose) -> Option<Program> {
    let needs_notes = program.graph.has_journal();
    rows::tidy(&mut program)?;
    if purpose != Purpose::FeasiblePoint {
        fractions::reformulate(&mut program);
        logarithms::reformulate(&mut program);
        denominators::reformulate(&mut program);
        if !needs_notes {
            poles::reformulate(&mut program);
        }
        rows::tidy(&mut program)?;
    }
    for _ in 0..MOST_ROUNDS {
        if !needs_notes {
            forcing::fix_forced_variables(&mut program);
        }
        let mut replacements = eliminate::choose(&mut program, purpose);
        let is_idle = |replacements: &[Option<Id>]| replacements.iter().all(Option::is_none);
        if is_idle(&replacements) && purpose == Purpose::Optimum {
            replacements = invariance::redundant_inputs(&program);
            let is_fixed =
                |node: Id| matches!(program.graph[node], Node::Input(index) if replacements[index].is_some());
            program.redundant.extend((0..program.variables.len()).filter(|&index| is_fixed(program.variables[index])));
        }
        if !is_idle(&replacements) {
            program.replace_inputs(&replacements);
        } else if needs_notes || !(zeros::reformulate(&mut program) || diophantine::change_variables(&mut program)) {
            break;
        }
        rows::tidy(&mut program)?;
    }
    dependent::drop_dependent_equations(&mut program, purpose)?;
    if purpose != Purpose::FeasiblePoint {
        squares::reformulate(&mut program);
    }
    if purpose == Purpose::Optimum {
        invariance::keep_one_period(&mut program);
    }
    Some(program)
}

impl Program {
    /// Every node that the program refers to, apart from constants.
    fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let rows = self.rows.iter_mut().map(|row| &mut row.node);
        let domains = self.domains.iter_mut().map(|domain| &mut domain.node);
        std::iter::once(&mut self.objective).chain(rows).chain(domains).chain(&mut self.variables)
    }

    fn substitute(&mut self, replacement: impl Fn(usize) -> Option<Id>) {
        let mut nodes: Vec<Id> = self.nodes_mut().map(|node| *node).collect();
        self.graph.substitute(&mut nodes, replacement);
        self.nodes_mut().zip(nodes).for_each(|(node, image)| *node = image);
    }

    /// Rebuilds every node, and puts `replace` of it in its place.
    fn rewrite(&mut self, mut replace: impl FnMut(&mut Graph, Id) -> Id) {
        let (mut rewriter, mut nodes) = (Rewriter::default(), self.nodes_mut().map(|node| *node).collect::<Vec<_>>());
        nodes.iter_mut().for_each(|node| *node = rewriter.rewrite(&mut self.graph, *node, &mut replace));
        self.nodes_mut().zip(nodes).for_each(|(node, image)| *node = image);
    }

    /// Whether an input is proven to be allowed to take a constant value.
    fn allows(&self, index: usize, value: Id) -> bool {
        self.bounds[index].admits(&self.graph, value) == Some(true) && self.fits_kind(index, value)
    }

    /// The same, whatever its bounds are.
    fn fits_kind(&self, index: usize, value: Id) -> bool {
        !self.is_integer[index] || self.graph.is_integer_constant(value)
    }

    /// Removes the inputs that have a replacement, in terms of the other inputs. Their bounds become rows.
    /// The replacement of an integer has to be an integer.
    fn replace_inputs(&mut self, replacements: &[Option<Id>]) {
        let mut kept = 0;
        let mut renamed = Vec::new();
        for (index, replacement) in replacements.iter().enumerate() {
            renamed.push(replacement.is_none().then(|| self.graph.input(kept)));
            if let &Some(node) = replacement {
                self.rows.push(super::Row { node, range: self.bounds[index] });
            } else {
                (self.bounds[kept], self.start[kept]) = (self.bounds[index], self.start[index]);
                self.is_integer[kept] = self.is_integer[index];
                kept += 1;
            }
        }
        self.bounds.truncate(kept);
        self.is_integer.truncate(kept);
        self.start.truncate(kept);
        self.substitute(|index| replacements[index]);
        let start = self.graph.journal_length();
        self.substitute(|index| renamed[index]);
        self.graph.note_renaming(start, (0..renamed.len()).filter(|&index| renamed[index].is_some()));
    }

    /// For each input, whether it is under a nonlinear operation or in a domain.
    pub fn nonlinear_inputs(&self) -> Vec<bool> {
        let (mut is_under, mut inputs) = (vec![false; self.graph.len()], vec![false; self.bounds.len()]);
        self.domains.iter().for_each(|domain| is_under[domain.node.index()] = true);
        for id in self.graph.reachable(self.roots()).into_iter().rev() {
            match &self.graph[id] {
                &Node::Input(index) => inputs[index] = is_under[id.index()],
                Node::Sum(_) if !is_under[id.index()] => {}
                node => node.operands().for_each(|operand| is_under[operand.index()] = true),
            }
        }
        inputs
    }
}
