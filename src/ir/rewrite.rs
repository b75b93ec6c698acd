//! Rebuilds part of a graph with some nodes replaced, simplifying on the way.

use rustc_hash::FxHashMap;

use super::{Graph, Id, Node, Note, Rebuilt};

/// Maps nodes to their rebuilt forms. It remembers them, so many roots cost one pass.
#[derive(Default)]
pub(crate) struct Rewriter {
    images: FxHashMap<Id, Id>,
}

impl Rewriter {
    /// The image of `root`. `replace` is asked once about each node, given its plain rebuilt form.
    pub fn rewrite(&mut self, graph: &mut Graph, root: Id, mut replace: impl FnMut(&mut Graph, Id) -> Id) -> Id {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let height = pending.len();
            if !self.images.contains_key(&id) {
                pending.extend(graph[id].operands().filter(|operand| !self.images.contains_key(operand)));
                if pending.len() > height {
                    continue;
                }
                let rebuilt = graph.rebuild(id, |operand| self.images[&operand]);
                let image = replace(graph, rebuilt);
                self.images.insert(id, graph.note_equal(rebuilt, image));
            }
            pending.pop();
        }
        self.images[&root]
    }
}

impl Graph {
    /// The same operation on the images of its operands.
    pub fn rebuild(&mut self, id: Id, image: impl Fn(Id) -> Id) -> Id {
        if self[id].operands().all(|operand| image(operand) == operand) {
            return id;
        }
        self.build_for(id, self[id].on(image))
    }

    /// Simplifies an operation that takes the place of the node `old`.
    pub(super) fn build_for(&mut self, old: Id, operation: Node) -> Id {
        let new = match operation {
            Node::Input(_) | Node::Const(_) => self.intern(operation.clone()),
            Node::Sum(ref terms) => self.sum(terms.iter().copied()),
            Node::Mul(a, b) => self.mul(a, b),
            Node::Div(a, b) => self.div(a, b),
            Node::Powi(a, exponent) => self.powi(a, exponent),
            Node::Pow(a, b) => self.pow(a, b),
            Node::Call(function, a) => self.call(function, a),
            Node::Max(a, b) => self.max(a, b),
            Node::Select(condition, a, b) => self.select(condition, a, b),
        };
        self.note(|_| Note::Rebuilt(Rebuilt { old, operation, new }));
        new
    }

    /// Images of `roots` with each input replaced by `replacement(index)`, where that gives one.
    pub fn substitute(&mut self, roots: &mut [Id], replacement: impl Fn(usize) -> Option<Id>) {
        let mut images: FxHashMap<Id, Id> = FxHashMap::default();
        for id in self.reachable(roots.iter().copied()) {
            let image = match self[id] {
                Node::Input(index) => replacement(index).unwrap_or(id),
                _ => self.rebuild(id, |operand| images[&operand]),
            };
            images.insert(id, image);
        }
        roots.iter_mut().for_each(|root| *root = images[root]);
    }
}
