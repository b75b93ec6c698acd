//! The second part of a certificate: from the model as written to the program that is searched.

use super::model::Written;
use super::nodes::{Numbering, Sheet};
use crate::ir::{Graph, Id, Node, Note, Program, Rebuilt};

struct Rewrites<'a> {
    sheet: Sheet,
    /// The graph of which the numbering speaks.
    graph: &'a Graph,
    numbering: Numbering,
}

/// The text up to the first box, for a program that came from the written one with this journal.
pub(super) fn prove(written: &Written, program: &Program, journal: Vec<Note>) -> Option<String> {
    let (sheet, numbering) = (written.sheet.clone(), written.numbering.clone());
    let mut rewrites = Rewrites { sheet, graph: &written.program.graph, numbering };
    let goal = rewrites.number(written.program.objective)?;
    for note in journal {
        rewrites.follow(note, &program.graph)?;
    }
    rewrites.list_places(goal, program)?;
    Some(rewrites.sheet.text)
}

impl<'a> Rewrites<'a> {
    fn number(&mut self, id: Id) -> Option<usize> {
        self.numbering.number(&mut self.sheet, self.graph, id)
    }

    fn rebuild(&mut self, old: usize, Rebuilt { operation, new, .. }: &Rebuilt) -> Option<()> {
        let unsimplified = self.numbering.define(&mut self.sheet, self.graph, operation, Some(old))?;
        let new = self.number(*new)?;
        self.sheet.state_equal(unsimplified, new);
        Some(())
    }

    /// After the first renaming, all ids are those of the `last` graph.
    fn follow(&mut self, note: Note, last: &'a Graph) -> Option<()> {
        match note {
            Note::Rebuilt(rebuilt) => {
                let old = self.number(rebuilt.old)?;
                self.rebuild(old, &rebuilt)?;
            }
            Note::Equal(a, b) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                self.sheet.state_equal(a, b);
            }
            Note::Restated { new: [a, b], factor, old: [p, q] } => {
                let [a, b, w, p, q] = [a, b, factor, p, q].map(|id| self.number(id));
                self.sheet.line(format_args!("follows {} {} {} {} {}", a?, b?, w?, p?, q?));
            }
            Note::Renamed { former_inputs, nodes } => {
                let old: Vec<usize> = nodes.iter().map(|rebuilt| self.number(rebuilt.old)).collect::<Option<_>>()?;
                self.numbering =
                    Numbering::new(former_inputs.iter().map(|&index| self.numbering.inputs[index]).collect());
                self.graph = last;
                old.into_iter().zip(&nodes).try_for_each(|(old, rebuilt)| self.rebuild(old, rebuilt))?;
            }
        }
        Some(())
    }

    /// In the order in which propagation keeps its ranges: the inputs, and then the other nodes.
    fn list_places(&mut self, goal: usize, program: &Program) -> Option<()> {
        let mut places = self.numbering.inputs.clone();
        for id in program.graph.reachable(program.roots()) {
            if !matches!(program.graph[id], Node::Input(_)) {
                places.push(self.number(id)?);
            }
        }
        let objective = self.number(program.objective)?;
        let place = places.iter().position(|&number| number == objective)?;
        let list: String = places.iter().map(|number| format!(" {number}")).collect();
        self.sheet.line(format_args!("search {goal} {place}{list}"));
        Some(())
    }
}
