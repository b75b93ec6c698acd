//! The entries of the [journal](super::journal).

use super::{Id, Node};

/// The node `old` became `operation` when its operands were replaced by equal ones, and that was simplified to `new`.
#[derive(Clone, Debug)]
pub(crate) struct Rebuilt {
    pub old: Id,
    pub operation: Node,
    pub new: Id,
}

#[derive(Clone, Debug)]
pub(crate) enum Note {
    Rebuilt(Rebuilt),
    Equal(Id, Id),
    /// The difference of the `new` pair is `factor` times that of the `old` one. Each is a node and its limit.
    Restated {
        new: [Id; 2],
        factor: Id,
        old: [Id; 2],
    },
    /// Ids change their meaning: each input is now one of those before. Only each `old` is still in the former terms.
    Renamed {
        former_inputs: Vec<usize>,
        nodes: Vec<Rebuilt>,
    },
}
