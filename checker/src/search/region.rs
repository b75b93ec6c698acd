//! The nodes of the search, and what is known of them on the box at hand.

use std::collections::HashMap;

use super::cuts::Cut;
use super::duality::LeakingBound;
use crate::arithmetic::{Fraction, Interval};
use crate::input::{Checked, Words};
use crate::model::{Node, Operation};
use crate::presolve::Facts;

/// A node of the search. Steps name it by its *place*, which is its position in the line `search`.
pub struct Place {
    /// Its operands are places. Those of a sum are only its terms, and a constant has none.
    pub node: Node,
    /// For a sum: the ranges of its weights, and their positions in the graph.
    pub weights: Vec<Interval>,
    pub weight_nodes: Vec<usize>,
    pub is_integer: bool,
    pub is_nonzero: bool,
}

/// What a step gives: `None` if no point of the box counts.
pub type Kept = Option<()>;

pub struct Region<'a> {
    pub places: &'a [Place],
    /// By position in the graph.
    pub exact: &'a [Option<Fraction>],
    pub goal: usize,
    pub cutoff: f64,
    /// They hold at each point of the box that counts, as do the next three.
    pub ranges: Vec<Interval>,
    pub lower: f64,
    pub cuts: Vec<Cut>,
    pub leaking: Vec<LeakingBound>,
    /// For each place, its image in the latest forward pass.
    pub images: Vec<Interval>,
}

/// Reads the nodes of the search, each after its operands. Gives their places, and their positions in the graph.
pub fn read_places(facts: &Facts, words: &mut Words) -> Checked<(Vec<Place>, Vec<usize>)> {
    let nodes = words.rest(|words| facts.graph.read_reference(words))?;
    let (mut places, mut place_of) = (Vec::new(), HashMap::new());
    for &position in &nodes {
        let node = &facts.graph[position];
        let (weights, operands) = match node.operation {
            _ if facts.values.is_constant[position] => Default::default(),
            Operation::Sum => node.terms().unzip(),
            _ => (Vec::new(), node.operands.clone()),
        };
        let operands = operands.iter().map(|operand| place_of.get(operand).copied()).collect::<Option<_>>();
        let operands = operands.ok_or_else(|| format!("node {position} is listed before one of its operands"))?;
        if place_of.insert(position, places.len()).is_some() {
            return Err(format!("node {position} is listed twice"));
        }
        places.push(Place {
            node: Node { operation: node.operation.clone(), operands },
            weights: weights.iter().map(|&weight| facts.range(weight)).collect(),
            weight_nodes: weights,
            is_integer: facts.is_integer(position),
            is_nonzero: facts.class(position).is_nonzero,
        });
    }
    Ok((places, nodes))
}

impl Place {
    pub fn is_sum(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The weights and the places of the terms of a sum.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Interval, usize)> + '_ {
        self.weights.iter().copied().zip(self.node.operands.iter().copied())
    }

    /// The values in a range that it can take.
    #[inline]
    pub fn admit(&self, range: Interval) -> Option<Interval> {
        let range = if self.is_integer { range.integers()? } else { range };
        (!(self.is_nonzero && range == Interval::ZERO)).then_some(range)
    }
}

impl Region<'_> {
    #[inline]
    pub fn narrow(&mut self, place: usize, range: Interval) -> Kept {
        self.ranges[place] = self.places[place].admit(self.ranges[place].meet(range)?)?;
        Some(())
    }

    /// Takes in a lower bound on the goal.
    pub fn raise(&mut self, lower: f64) -> Kept {
        self.lower = self.lower.max(lower);
        (self.lower <= self.cutoff).then_some(())
    }

    /// **Theorem.** If some cases cover the box, the hull of the ranges that they leave holds on all of it.
    pub fn by_cases<C>(&mut self, cases: impl IntoIterator<Item = C>, narrow: impl Fn(&mut Self, C) -> Kept) -> Kept {
        let (start, mut hull) = (self.ranges.clone(), None::<Vec<Interval>>);
        for case in cases {
            self.ranges.copy_from_slice(&start);
            if narrow(self, case).is_some() {
                let hull = hull.get_or_insert_with(|| self.ranges.clone());
                hull.iter_mut().zip(&self.ranges).for_each(|(hull, &range)| *hull = hull.hull(range));
            }
        }
        self.ranges = hull?;
        Some(())
    }
}
