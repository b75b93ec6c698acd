//! From a program as written, which is what a certificate speaks of, to one that is simplified.

use rustc_hash::FxHashMap;

use super::{Domain, Graph, Id, Node, Origin, Program, Range, Row};

impl Graph {
    /// In a verbatim graph, the node as it is, unless all its operands are constants.
    pub(super) fn as_written(&mut self, node: impl FnOnce() -> Node) -> Option<Id> {
        let node = self.is_verbatim.then(node)?;
        let varies = node.operands().any(|operand| !self.is_constant(operand));
        varies.then(|| self.intern(node))
    }

    /// A copy of a constant of another graph, whose earlier constants have `images` here.
    fn copy_constant(&mut self, from: &Self, id: Id, images: &FxHashMap<Id, Id>) -> Option<Id> {
        let value = from.real(id)?.clone();
        let origin = from.origin(id).map(|origin| match origin {
            Origin::Apply(operator, a, b) => Origin::Apply(operator, images[&a], images[&b]),
            Origin::Call(function, a) => Origin::Call(function, images[&a]),
        });
        Some(self.restore_constant(origin, value))
    }
}

impl Program {
    /// The same program in a new graph, which keeps a journal from its start.
    pub fn simplified(&self) -> Self {
        let (written, mut graph) = (&self.graph, Graph::default());
        graph.journal = Some(Vec::new());
        let variables = (0..self.bounds.len()).map(|index| graph.input(index)).collect();
        let mut images = FxHashMap::default();
        for id in written.ids() {
            images.extend(graph.copy_constant(written, id, &images).map(|image| (id, image)));
        }
        for id in written.reachable(self.roots()).into_iter().filter(|&id| !written.is_constant(id)) {
            let mut operation = written[id].on(|operand| images[&operand]);
            if let Node::Sum(terms) = &mut operation {
                terms.iter_mut().for_each(|term| term.weight = images[&term.weight]);
            }
            images.insert(id, graph.build_for(id, operation));
        }
        graph.note_renaming(0, 0..self.bounds.len());

        let range =
            |range: Range| Range { lower: range.lower.map(|id| images[&id]), upper: range.upper.map(|id| images[&id]) };
        Self {
            graph,
            bounds: self.bounds.iter().copied().map(range).collect(),
            is_integer: self.is_integer.clone(),
            start: self.start.clone(),
            objective: images[&self.objective],
            rows: self.rows.iter().map(|row| Row { node: images[&row.node], range: range(row.range) }).collect(),
            domains: self.domains.iter().map(|domain| Domain { node: images[&domain.node], ..*domain }).collect(),
            variables,
            redundant: Vec::new(),
        }
    }
}
