//! Lowers a problem to the graph, and records the domain of each operation on the way.
//!
//! Inside an `if`, only the branch taken must be defined. There each operation is made total, by
//! giving it a safe operand outside its domain, and a 0-1 node says whether it was really defined.
//! The outermost `if` turns that node into one domain.

use std::cell::LazyCell;

use dashu_base::Signed;
use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::{Domain, Graph, Id, Program, Range, Row, Term};
use crate::interval::Requirement::{self, NonNegative, NonZero, Positive};
use crate::interval::{Function, Operator, Real, parse_decimal};
use crate::problem::{Comparison, Constants, Defined, Expr, ExprId, Exprs, Problem, Sense, Sign};

pub(crate) struct Lowered {
    pub program: Program,
    /// For each row, the constraint that it came from, if any.
    pub origins: Vec<Option<usize>>,
    /// See [`Problem::exact_constraint`].
    pub exact_constraint: Option<usize>,
    /// The body of each constraint as written.
    pub bodies: Vec<Id>,
    /// For each defined variable, its value and a node that is 1 where it has one.
    pub defined: Vec<(Id, Id)>,
}

impl Lowered {
    /// Moves the limits of each constraint outward by the shortest decimal of its tolerance. Bounds stay as they are.
    pub fn loosen_constraints(&mut self, tolerances: &[f64]) {
        let Program { graph, rows, .. } = &mut self.program;
        for (row, origin) in rows.iter_mut().zip(&self.origins) {
            let Some(constraint) = origin.filter(|_| *origin != self.exact_constraint) else { continue };
            let decimal = parse_decimal(&format!("{:e}", tolerances[constraint])).expect("a tolerance is finite");
            let tolerance = graph.constant(decimal.into());
            row.range.lower = row.range.lower.map(|lower| graph.sub(lower, tolerance));
            row.range.upper = row.range.upper.map(|upper| graph.add(upper, tolerance));
        }
    }
}

#[derive(Clone, Copy)]
struct Value {
    node: Id,
    /// 1 where the expression is defined, else 0. Outside an `if` it is the constant 1.
    defined: Id,
    is_boolean: bool,
    /// Whether it holds a variable as written, even one that cancels.
    varies: bool,
}

#[derive(Default)]
struct Lowering {
    graph: Graph,
    domains: Vec<Domain>,
    /// Inside an `if`, the definedness of the expression at hand.
    guard: Option<Id>,
    /// See [`Problem::signed_integer_powers`].
    signed_powers: FxHashSet<ExprId>,
}

/// Marks what `roots` need. An `if` is left to the guarded pass unless `into_branches` is set.
fn needed(exprs: &Exprs, roots: impl Iterator<Item = ExprId>, into_branches: bool) -> Vec<bool> {
    let mut needed = vec![false; exprs.len()];
    roots.for_each(|root| needed[root.index()] = true);
    for (id, expr) in exprs.iter().rev() {
        if needed[id.index()] && (into_branches || !matches!(expr, Expr::If(..))) {
            expr.operands().for_each(|operand| needed[operand.index()] = true);
        }
    }
    needed
}

pub(crate) fn lower(problem: &Problem) -> Lowered {
    lower_into(Graph::default(), problem, &problem.defined)
}

/// Folds constants and simplifies nothing. The domains then just say that each node of the graph has a value.
///
/// The result is the model of a certificate. A change to it would make old ones fail to match their files.
pub(crate) fn lower_verbatim(problem: &Problem) -> Lowered {
    let mut graph = Graph::default();
    graph.is_verbatim = true;
    let mut lowered = lower_into(graph, problem, &[]);
    lowered.program.graph.is_verbatim = false;
    lowered
}

fn lower_into(graph: Graph, problem: &Problem, defined: &[Defined]) -> Lowered {
    let mut lowering = Lowering { graph, signed_powers: problem.signed_integer_powers(), ..Lowering::default() };
    let variables: Vec<Id> = (0..problem.variables.len()).map(|index| lowering.graph.input(index)).collect();
    let (plain, guarded) = lowering.all_expressions(problem, defined);
    let node = |id: ExprId| plain[id.index()].expect("roots are lowered").node;
    let Lowering { mut graph, mut domains, .. } = lowering;

    let (mut rows, mut origins) = (Vec::new(), Vec::new());
    let mut bounds = Vec::new();
    for (variable, &input) in problem.variables.iter().zip(&variables) {
        let (range, others) = split_sides(&mut graph, input, variable.lower.map(node), variable.upper.map(node));
        bounds.push(range);
        rows.extend(others);
    }
    origins.resize(rows.len(), None);
    for (index, constraint) in problem.constraints.iter().enumerate() {
        let body = node(constraint.body);
        let (range, others) = split_sides(&mut graph, body, constraint.lower.map(node), constraint.upper.map(node));
        rows.extend((!range.is_free()).then_some(Row { node: body, range }).into_iter().chain(others));
        origins.resize(rows.len(), Some(index));
    }
    let written = problem.objective.as_ref().map_or(Id::ZERO, |objective| node(objective.expr));
    let objective = if problem.sense() == Sense::Maximize { graph.neg(written) } else { written };
    let mut seen = FxHashSet::default();
    domains.retain(|&domain| seen.insert(domain));

    let value = |id: ExprId| plain[id.index()].or(guarded[id.index()]).expect("defined variables are lowered");
    let start = problem.variables.iter().map(|variable| variable.start).collect();
    let is_integer = problem.variables.iter().map(|variable| variable.is_integer).collect();
    Lowered {
        program: Program {
            graph,
            bounds,
            is_integer,
            start,
            objective,
            rows,
            domains,
            variables,
            redundant: Vec::new(),
        },
        origins,
        exact_constraint: problem.exact_constraint,
        bodies: problem.constraints.iter().map(|constraint| node(constraint.body)).collect(),
        defined: defined.iter().map(|defined| value(defined.value)).map(|v| (v.node, v.defined)).collect(),
    }
}

/// The constant sides of `lower <= body <= upper` as a range, and the other sides as rows.
fn split_sides(graph: &mut Graph, body: Id, lower: Option<Id>, upper: Option<Id>) -> (Range, Vec<Row>) {
    let constant = |side: Option<Id>| side.filter(|&side| graph.is_constant(side));
    let range = Range { lower: constant(lower), upper: constant(upper) };
    let mut rows = Vec::new();
    for side in [lower, upper.filter(|_| upper != lower)].into_iter().flatten() {
        if !graph.is_constant(side) {
            let zero_if = |here: Option<Id>| (here == Some(side)).then_some(Id::ZERO);
            rows.push(Row {
                node: graph.sub(body, side),
                range: Range { lower: zero_if(lower), upper: zero_if(upper) },
            });
        }
    }
    (range, rows)
}

impl Lowering {
    /// The value of each needed expression outside any `if`, and inside one.
    fn all_expressions(&mut self, problem: &Problem, defined: &[Defined]) -> (Vec<Option<Value>>, Vec<Option<Value>>) {
        let exprs = &problem.exprs;
        let bounds = problem.variables.iter().flat_map(|variable| [variable.lower, variable.upper]);
        let sides = problem.constraints.iter().flat_map(|row| [row.lower, Some(row.body), row.upper]);
        let objective = problem.objective.iter().map(|objective| objective.expr);
        let is_plain = needed(exprs, bounds.chain(sides).flatten().chain(objective), false);
        let branches = exprs.iter().filter(|(id, expr)| is_plain[id.index()] && matches!(expr, Expr::If(..)));
        let unused = defined.iter().map(|defined| defined.value).filter(|id| !is_plain[id.index()]);
        let is_guarded = needed(exprs, branches.map(|(id, _)| id).chain(unused), true);

        let constants = LazyCell::new(|| Constants::of(exprs));
        let as_read = |id: ExprId| constants.real(id).cloned();
        let (mut plain, mut guarded) = (vec![None; exprs.len()], vec![None; exprs.len()]);
        for (id, expr) in exprs.iter() {
            if is_guarded[id.index()] {
                self.guard = Some(Id::ONE);
                guarded[id.index()] = Some(self.expression(id, expr, &guarded, as_read));
                self.guard = None;
            }
            if is_plain[id.index()] {
                plain[id.index()] = Some(match (expr, guarded[id.index()]) {
                    (Expr::If(..), Some(value)) => {
                        self.require(value.defined);
                        Value { defined: Id::ONE, ..value }
                    }
                    _ => self.expression(id, expr, &plain, as_read),
                });
            }
        }
        (plain, guarded)
    }

    /// `as_read` gives the value that the readers found for a constant.
    fn expression(
        &mut self,
        id: ExprId,
        expr: &Expr,
        values: &[Option<Value>],
        as_read: impl Fn(ExprId) -> Option<Real>,
    ) -> Value {
        let value = |id: ExprId| values[id.index()].expect("operands come first");
        if self.guard.is_some() && !matches!(expr, Expr::If(..)) {
            expr.operands().for_each(|operand| self.also_needs(value(operand).defined));
        }
        let mut is_boolean = false;
        let node = match *expr {
            Expr::Number(ref number) => self.graph.constant(Real::Exact(number.clone())),
            Expr::Variable(index) => self.graph.input(index),
            Expr::Sum(ref terms) => self.graph.sum(terms.iter().map(|&(sign, term)| Term {
                weight: if sign == Sign::Plus { Id::ONE } else { Id::MINUS_ONE },
                node: value(term).node,
            })),
            Expr::Binary(Operator::Pow, a, b) if self.signed_powers.contains(&id) => {
                self.signed_power(value(a).node, value(b).node)
            }
            Expr::Binary(Operator::Pow, a, b) if value(b).varies => self.real_power(value(a).node, value(b).node),
            Expr::Binary(Operator::Pow, a, b) => self.constant_power(value(a).node, value(b).node, || as_read(b)),
            Expr::Binary(operator, a, b) => self.binary(operator, value(a).node, value(b).node),
            Expr::Call(function, a) => self.call(function, value(a).node),
            Expr::Compare(comparison, a, b) => {
                is_boolean = true;
                self.compare(comparison, value(a).node, value(b).node)
            }
            Expr::If(condition, then, otherwise) => {
                let (condition, then, otherwise) = (value(condition), value(then), value(otherwise));
                let taken = if condition.is_boolean { condition.node } else { self.indicator(condition.node, NonZero) };
                let branch_defined = self.graph.select(taken, then.defined, otherwise.defined);
                self.also_needs(condition.defined);
                self.also_needs(branch_defined);
                is_boolean = then.is_boolean && otherwise.is_boolean;
                self.graph.select(taken, then.node, otherwise.node)
            }
        };
        let varies = matches!(expr, Expr::Variable(_)) || expr.operands().any(|operand| value(operand).varies);
        Value { node, defined: self.guard.unwrap_or(Id::ONE), is_boolean: is_boolean || node <= Id::ONE, varies }
    }

    /// Makes it a domain that a 0-1 node is 1. A verbatim graph says that by the reciprocal of the node.
    fn require(&mut self, defined: Id) {
        self.restrict(Id::ONE, &[(defined, Positive)], Id::ONE);
        if self.graph.is_verbatim {
            self.graph.powi(defined, -1);
        }
    }

    fn also_needs(&mut self, defined: Id) {
        self.guard = self.guard.map(|guard| self.graph.select(defined, guard, Id::ZERO));
    }

    /// 1 where `node` meets the requirement, else 0.
    fn indicator(&mut self, node: Id, requirement: Requirement) -> Id {
        let at_least_zero = self.graph.call(Function::Step, node);
        let negated = self.graph.neg(node);
        let at_most_zero = self.graph.call(Function::Step, negated);
        let fails = match requirement {
            NonNegative => return at_least_zero,
            Positive => at_most_zero,
            NonZero => self.graph.mul(at_least_zero, at_most_zero),
        };
        self.graph.sub(Id::ONE, fails)
    }

    fn compare(&mut self, comparison: Comparison, a: Id, b: Id) -> Id {
        if let Some(order) = self.graph.compare(a, b) {
            return if comparison.holds_for(order) { Id::ONE } else { Id::ZERO };
        }
        let excess = self.graph.sub(b, a);
        match comparison {
            Comparison::Less => self.indicator(excess, Positive),
            Comparison::LessOrEqual => self.indicator(excess, NonNegative),
            Comparison::NotEqual => self.indicator(excess, NonZero),
            Comparison::Equal => {
                let differ = self.indicator(excess, NonZero);
                self.graph.sub(Id::ONE, differ)
            }
        }
    }

    /// Records that an operation needs `conditions`, and returns the operand to use.
    fn restrict(&mut self, mut operand: Id, conditions: &[(Id, Requirement)], safe: Id) -> Id {
        for &(node, requirement) in conditions {
            let domain = Domain { node, requirement };
            if domain.is_met(&self.graph) {
                continue;
            }
            if self.guard.is_some() {
                let holds = self.indicator(node, requirement);
                self.also_needs(holds);
                operand = self.graph.select(holds, operand, safe);
            } else {
                self.domains.push(domain);
            }
        }
        operand
    }

    fn call(&mut self, function: Function, a: Id) -> Id {
        let operand = match function {
            Function::Sqrt | Function::XLogX => self.restrict(a, &[(a, NonNegative)], Id::ZERO),
            Function::Log | Function::Log10 => self.restrict(a, &[(a, Positive)], Id::ONE),
            Function::Tan => {
                let cos = self.graph.call(Function::Cos, a);
                self.restrict(a, &[(cos, NonZero)], Id::ZERO)
            }
            Function::Asin | Function::Acos | Function::Atanh => {
                let requirement = if function == Function::Atanh { Positive } else { NonNegative };
                let (above, below) = (self.graph.add(Id::ONE, a), self.graph.sub(Id::ONE, a));
                self.restrict(a, &[(above, requirement), (below, requirement)], Id::ZERO)
            }
            Function::Acosh => {
                let above = self.graph.sub(a, Id::ONE);
                self.restrict(a, &[(above, NonNegative)], Id::ONE)
            }
            _ => a,
        };
        self.graph.call(function, operand)
    }

    fn binary(&mut self, operator: Operator, a: Id, b: Id) -> Id {
        // A certificate has no such operations, not even on constants.
        let is_spelled_out = self.graph.is_verbatim && matches!(operator, Operator::Min | Operator::Atan2);
        if !is_spelled_out && let Some(value) = self.graph.fold(operator, a, b) {
            return value;
        }
        match operator {
            Operator::Add => self.graph.add(a, b),
            Operator::Sub => self.graph.sub(a, b),
            Operator::Mul => self.graph.mul(a, b),
            Operator::Div => {
                let divisor = self.restrict(b, &[(b, NonZero)], Id::ONE);
                self.graph.div(a, divisor)
            }
            Operator::Pow => unreachable!("its exponent decides which kind of power it is"),
            Operator::RealPow => self.real_power(a, b),
            Operator::Max => self.graph.max(a, b),
            Operator::Min => {
                let (a, b) = (self.graph.neg(a), self.graph.neg(b));
                let largest = self.graph.max(a, b);
                self.graph.neg(largest)
            }
            Operator::Atan2 => self.angle(a, b),
        }
    }

    /// Where folding leaves it open whether the exponent is an integer, its value as read decides. If that
    /// leaves it open too, reading has shown that both kinds of power have the same domain.
    fn constant_power(&mut self, base: Id, exponent: Id, as_read: impl FnOnce() -> Option<Real>) -> Id {
        let folded = self.graph.real(exponent).filter(|value| !value.may_be_integer()).cloned();
        match folded.or_else(as_read).as_ref().and_then(Real::integer) {
            Some(integer) => self.integer_power(base, integer.clone()),
            None => self.binary(Operator::RealPow, base, exponent),
        }
    }

    fn integer_power(&mut self, base: Id, exponent: IBig) -> Id {
        let base = if exponent.is_negative() { self.restrict(base, &[(base, NonZero)], Id::ONE) } else { base };
        self.graph.powi(base, exponent)
    }

    /// For an exponent n that is always an integer: `|x|^n`, with a sign if x is negative and n is odd. `0^0` is 1.
    fn signed_power(&mut self, base: Id, exponent: Id) -> Id {
        let (has_exponent, size) = (self.indicator(exponent, NonZero), self.graph.call(Function::Abs, base));
        let size =
            if self.graph.enclosure(size).lo() > 0.0 { size } else { self.graph.select(has_exponent, size, Id::ONE) };
        let (power, two) = (self.real_power(size, exponent), self.graph.integer(2));
        let half = self.graph.div(exponent, two);
        let whole_half = self.graph.call(Function::Floor, half);
        let rest = self.graph.sub(half, whole_half);
        let (is_odd, negated) = (self.indicator(rest, Positive), self.graph.neg(power));
        let (has_no_sign, of_negative) = (self.indicator(base, NonNegative), self.graph.select(is_odd, negated, power));
        self.graph.select(has_no_sign, power, of_negative)
    }

    fn real_power(&mut self, base: Id, exponent: Id) -> Id {
        let base = match self.graph.compare(exponent, Id::ZERO) {
            Some(sign) => self.restrict(base, &[(base, if sign.is_gt() { NonNegative } else { Positive })], Id::ONE),
            None if self.graph.enclosure(base).lo() > 0.0 => base,
            None => {
                let larger = self.graph.max(base, exponent);
                self.restrict(base, &[(base, NonNegative), (larger, Positive)], Id::ONE)
            }
        };
        self.graph.pow(base, exponent)
    }

    /// With r the distance to the origin, half the angle is atan(y / (r + x)). On the left that
    /// cancels, so there the angle is measured from the negative axis.
    fn angle(&mut self, y: Id, x: Id) -> Id {
        let squares = [x, y].map(|side| Term { weight: Id::ONE, node: self.graph.powi(side, 2) });
        let (sum, two) = (self.graph.sum(squares), self.graph.integer(2));
        let radius = self.graph.call(Function::Sqrt, sum);
        let [right, left] = [self.graph.add(radius, x), self.graph.sub(radius, x)].map(|divisor| {
            let is_safe = self.indicator(divisor, Positive);
            let divisor = self.graph.select(is_safe, divisor, Id::ONE);
            let slope = self.graph.div(y, divisor);
            let half = self.graph.call(Function::Atan, slope);
            self.graph.scale(two, half)
        });
        let pi = self.graph.call(Function::Acos, Id::MINUS_ONE);
        let (minus_pi, is_up, is_right) =
            (self.graph.neg(pi), self.indicator(y, NonNegative), self.indicator(x, NonNegative));
        let axis = self.graph.select(is_up, pi, minus_pi);
        let from_axis = self.graph.sub(axis, left);
        self.graph.select(is_right, right, from_axis)
    }
}
