//! The model with its exact values put in, for constraints that hold with no room for rounding errors.

use crate::arithmetic::{Fraction, Literal};
use crate::model::{Graph, Node, Operation, Values};
use crate::presolve::{Budget, Echelon, Polynomial, Unfolding};

/// For all constraints together: the work of expanding them, and that of combining them.
const MOST_WORK: u64 = 5_000_000;

/// Nodes of the model that are one operation on the same values are one node here.
pub struct Instance {
    graph: Graph,
    values: Values,
    images: Vec<usize>,
    equations: Echelon,
    budget: Budget,
}

impl Instance {
    pub fn new(model: &Graph, at_point: &Values, equations: &[(usize, usize)]) -> Self {
        let (mut graph, mut values, mut images) = (Graph::default(), Values::default(), Vec::new());
        for (position, node) in model.nodes.iter().enumerate() {
            let image = match &at_point.exact[position] {
                Some(value) => Node { operation: Operation::Number(Literal(value.clone())), operands: Vec::new() },
                None => node.on(&images),
            };
            images.push(graph.find(&image).unwrap_or_else(|| {
                match &at_point.exact[position] {
                    Some(value) => values.push_exact(value.clone()),
                    None => values.push_unknown(at_point.ranges[position]),
                }
                graph.push(image)
            }));
        }
        let mut instance =
            Self { graph, values, images, equations: Echelon::new(MOST_WORK), budget: Budget(MOST_WORK) };
        for &(a, b) in equations {
            // An equation that is left out can only make a constraint fail.
            instance.expand(a, b).and_then(|zero| instance.equations.insert(zero));
        }
        instance
    }

    fn expand(&mut self, a: usize, b: usize) -> Option<Polynomial> {
        let mut unfolding = Unfolding::new(&self.graph, &self.values, &mut self.budget);
        unfolding.expand(unfolding.difference(self.images[a], self.images[b]))
    }

    /// The value of `a - b` at the point, if the equations tell it.
    pub fn difference(&mut self, a: usize, b: usize) -> Option<Fraction> {
        self.expand(a, b).and_then(|difference| self.equations.value_of(difference))
    }
}
