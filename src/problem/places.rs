//! Where the parts of a problem stand in its files, for advice.

use super::{ExprId, Problem};

impl Problem {
    /// Such as `line 3`.
    pub fn place_of_variable(&self, index: usize) -> Option<String> {
        self.places.lines.describe(*self.places.variables.get(index)?)
    }

    pub fn place_of_constraint(&self, index: usize) -> Option<String> {
        self.places.lines.describe(*self.places.constraints.get(index)?)
    }

    pub fn place_of_objective(&self) -> Option<String> {
        self.places.lines.describe(self.places.objective?)
    }

    /// That of the first definition, objective or constraint that holds the expression.
    pub fn place_of_expression(&self, target: ExprId) -> Option<String> {
        let mut holds = Vec::with_capacity(self.exprs.len());
        for (id, expr) in self.exprs.iter() {
            holds.push(id == target || expr.operands().any(|operand| holds[operand.index()]));
        }
        let (places, holds) = (&self.places, |id: ExprId| holds[id.index()]);
        let defined = self.defined.iter().map(|defined| holds(defined.value)).zip(&places.defined);
        let objective = self.objective.iter().map(|objective| holds(objective.expr)).zip(&places.objective);
        let constraints = self.constraints.iter().map(|row| row.parts().any(holds)).zip(&places.constraints);
        let (_, &span) = defined.chain(objective).chain(constraints).find(|(is_held, _)| *is_held)?;
        places.lines.describe(span)
    }
}
