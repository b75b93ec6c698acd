//! What code outside `proof` must not be able to do. `tests/soundness/misuse.rs` compiles this as a part of `search`,
//! and expects on each marked line the error that it names, and no other.
#![allow(dead_code)]

use crate::interval::Interval;
use crate::kernel::Compiled;
use crate::proof::{Cutoff, Excluded, FeasiblePoint, Finished, Frontier, Keeps, LowerBound, Node, Region};

fn narrow(node: &mut Node) {
    _ = node.narrow(0, Interval::EMPTY); // E0624
    _ = node.raise(f64::INFINITY, Cutoff::NONE); // E0624
    node.sides[0] = Interval::EMPTY; // E0616
    node.lower = f64::INFINITY; // E0616
    node.gap = None; // E0616
    node.keeps = Keeps::OneMinimizer; // E0616
    node.depth = 0; // E0616
}

fn write_through_a_getter(node: &mut Node) {
    node.sides()[0] = Interval::EMPTY; // E0594
}

fn forge(model: &Compiled, point: &mut FeasiblePoint) {
    _ = Region::of(Vec::new()); // E0624
    _ = Region::whole(model); // E0624
    _ = Region::default(); // E0599
    _ = Node::default(); // E0599
    _ = Excluded(()); // E0423
    _ = Cutoff(0.0); // E0423
    _ = LowerBound(0.0); // E0423
    point.upper = 0.0; // E0616
}

fn clone(node: &Node) {
    _ = Node::clone(node); // E0277
    _ = Region::clone(node); // E0277
    _ = node.copy(); // E0624
}

fn settle_a_claim(node: Node) {
    node.claim.settle(); // E0616
}

fn use_a_node_that_is_back(frontier: &mut Frontier, node: Node) {
    frontier.finish(node, Finished::Closed);
    frontier.put(node); // E0382
}
