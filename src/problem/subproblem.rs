//! Copies some constraints and variables into a problem of their own, at a cost in proportion to their size.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constraint, Expr, ExprId, Problem, Variable};

impl Problem {
    /// The problem without an objective that has the `constraints`, the variables in them and the `further` ones.
    /// `variable` describes each variable, given its index in `self`. All expressions are those of `self`.
    pub fn subproblem(
        &self,
        constraints: Vec<Constraint>,
        further: impl Iterator<Item = usize>,
        variable: impl Fn(usize) -> Variable,
    ) -> Self {
        let mut ids = self.subexpressions(constraints.iter().flat_map(Constraint::parts));
        let used =
            ids.iter().filter_map(|&id| if let Expr::Variable(index) = self.exprs[id] { Some(index) } else { None });
        let mut indices: Vec<usize> = used.chain(further).collect();
        indices.sort_unstable();
        indices.dedup();
        let variables: Vec<Variable> = indices.iter().map(|&index| variable(index)).collect();
        ids.extend(self.subexpressions(variables.iter().flat_map(|own| [own.lower, own.upper]).flatten()));
        ids.sort_unstable();
        ids.dedup();

        let (mut subproblem, mut images) = (Self::default(), FxHashMap::default());
        for id in ids {
            let image = match self.exprs[id] {
                Expr::Variable(index) => Expr::Variable(indices.binary_search(&index).expect("a bound is a constant")),
                ref expr => expr.on(|operand| images[&operand]),
            };
            images.insert(id, subproblem.exprs.push(image));
        }
        let image = |id: ExprId| images[&id];
        let bounded = |own: Variable| Variable { lower: own.lower.map(image), upper: own.upper.map(image), ..own };
        subproblem.variables = variables.into_iter().map(bounded).collect();
        let copied = |own: Constraint| Constraint {
            lower: own.lower.map(image),
            body: image(own.body),
            upper: own.upper.map(image),
            ..own
        };
        subproblem.constraints = constraints.into_iter().map(copied).collect();
        subproblem
    }

    /// The `roots` and all their parts, each once.
    fn subexpressions(&self, roots: impl Iterator<Item = ExprId>) -> Vec<ExprId> {
        let mut seen = FxHashSet::default();
        let mut ids: Vec<ExprId> = roots.filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&id) = ids.get(next) {
            ids.extend(self.exprs[id].operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        ids
    }
}
