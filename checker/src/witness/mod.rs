//! The upper bound: a feasible point.
//!
//! Each variable gets a fraction, or is an *unknown* near some number. There are as many equations as unknowns, and
//! [Krawczyk's test](krawczyk) proves that a thin box holds a solution. If the model is defined on that box and each
//! constraint holds at the solution, that is a feasible point.

mod instance;
mod krawczyk;

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use num_traits::{Signed, Zero};

use crate::Limits;
use crate::arithmetic::{Fraction, Interval};
use crate::input::{Checked, Words, ensure, quoted};
use crate::model::{Constraint, Model, Operation, Relation, Values};
use instance::Instance;

/// The test is dense, so its work grows with the cube of this.
const MOST_UNKNOWNS: usize = 2000;

enum Coordinate {
    Exact(Fraction),
    /// Its position among the unknowns.
    Unknown(usize),
}

struct Witness<'a> {
    model: &'a Model,
    limits: &'a Limits,
    coordinates: Vec<Coordinate>,
    centre: Vec<f64>,
    /// Pairs of nodes that are equal at the point.
    equations: Vec<(usize, usize)>,
}

/// Checks the line `point`, and encloses the objective there.
pub fn check(model: &Model, words: &mut Words, limits: &Limits) -> Checked<Interval> {
    let witness = Witness::read(model, words, limits)?;
    let unknowns = if witness.centre.is_empty() { Vec::new() } else { krawczyk::enclose_solution(&witness)? };
    let values = witness.evaluate(&unknowns, &witness.equations)?;
    witness.check_constraints(&values)?;
    Ok(values.ranges[model.objective])
}

impl<'a> Witness<'a> {
    fn read(model: &'a Model, words: &mut Words, limits: &'a Limits) -> Checked<Self> {
        let (mut coordinates, mut centre) = (Vec::new(), Vec::new());
        for variable in &model.variables {
            let coordinate = if words.accept("near") {
                centre.push(words.number()?);
                Coordinate::Unknown(centre.len() - 1)
            } else {
                Coordinate::Exact(words.fraction()?)
            };
            if variable.is_integer && !matches!(&coordinate, Coordinate::Exact(value) if value.is_integer()) {
                return Err(format!("{} is not an integer at the point", quoted(&variable.name)));
            }
            coordinates.push(coordinate);
        }
        let equations = words.rest(|words| {
            ensure(words.accept("solve"), "the point has more values than the model has variables")?;
            Ok((model.graph.read_reference(words)?, model.graph.read_reference(words)?))
        })?;
        ensure(equations.len() == centre.len(), "there are not as many equations as unknowns")?;
        ensure(centre.len() <= MOST_UNKNOWNS, "there are too many unknowns")?;
        Ok(Self { model, limits, coordinates, centre, equations })
    }

    /// Encloses the nodes at those points of a box where the `solved` equations hold, and proves that they have values.
    fn evaluate(&self, unknowns: &[Interval], solved: &[(usize, usize)]) -> Checked<Values> {
        let earlier_twin: HashMap<usize, usize> = solved.iter().map(|&(a, b)| (a.max(b), a.min(b))).collect();
        let mut values = Values::default();
        for (position, node) in self.model.graph.nodes.iter().enumerate() {
            self.limits.check_time()?;
            match node.operation {
                Operation::Variable(index) => match &self.coordinates[index] {
                    Coordinate::Exact(value) => values.push_exact(value.clone()),
                    Coordinate::Unknown(unknown) => values.push_unknown(unknowns[*unknown]),
                },
                _ => {
                    let range_of = |operand: usize| values.ranges[operand];
                    let is_defined = node.is_defined(range_of, |operand| values.is_exactly_nonzero(operand));
                    let image = node.image(range_of).filter(|_| is_defined);
                    values.push(node, image.ok_or_else(|| format!("node {position} may lack a value at the point"))?);
                }
            }
            if let Some(both) =
                earlier_twin.get(&position).and_then(|&twin| values.ranges[position].meet(values.ranges[twin]))
            {
                values.ranges[position] = both;
            }
        }
        Ok(values)
    }

    /// A constraint holds by its ranges, or in fractions, or since it differs by a constant from a combination of the
    /// equations.
    fn check_constraints(&self, values: &Values) -> Checked {
        let solved: HashSet<(usize, usize)> = self.equations.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        let mut instance = LazyCell::new(|| Instance::new(&self.model.graph, values, &self.equations));
        for &Constraint { ref name, left, relation, right } in &self.model.constraints {
            self.limits.check_time()?;
            let is_at_most = |a: usize, b: usize| values.ranges[a].hi <= values.ranges[b].lo;
            let is_plain = is_at_most(left, right) && (relation == Relation::AtMost || is_at_most(right, left));
            if is_plain || solved.contains(&(left, right)) {
                continue;
            }
            let excess = match values.exact[left].as_ref().zip(values.exact[right].as_ref()) {
                Some((left, right)) => Some(left - right),
                None => instance.difference(left, right),
            };
            let holds = |excess: Fraction| excess.is_zero() || (relation == Relation::AtMost && excess.is_negative());
            if !excess.is_some_and(holds) {
                return Err(format!("{} is not proven to hold at the point", quoted(name)));
            }
        }
        Ok(())
    }
}
