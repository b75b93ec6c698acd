//! Bounds from the logarithms of products, in which a length that is only `>= 0` is as good as one with bounds.
//!
//! **Premise.** Each node has a range, from [propagation](super::propagation).
//!
//! The logarithm of the size of a product, a power or an exponential is linear in some *columns*: the logarithms of the
//! sizes of other nodes, and the monomials of exponents. So the range of such a node gives linear *facts*. So does a
//! sum in which one term must outweigh each of the others, or is the only one without bounds.
//!
//! **Theorem.** If facts with multipliers y >= 0 sum exactly to a column, or to its negative, their limits sum to a
//! bound on that. A node may be 0, with the logarithm minus infinity. But no fact gives it a negative coefficient then,
//! so it cannot cancel. It is the column that is bounded from above, and that bound holds.

use dashu_base::Signed;
use rustc_hash::FxHashMap;

use super::Propagated;
use crate::interval::{Function, Interval, Rational};
use crate::ir::{Graph, Id, Monomial, Node, Polynomial, Term};
use crate::linalg::{Combination, add_combination};
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{End, Verdict};

/// The work of the form of one node.
const FORM_WORK: u64 = 600;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Column {
    LogOfSize(Id),
    Value(Monomial),
}

/// A combination of the columns is at most `limit`.
pub(crate) struct Fact {
    pub columns: Combination,
    pub limit: f64,
}

/// The logarithm of the size of something: a combination of the columns plus a constant.
#[derive(Clone)]
struct Form {
    columns: Combination,
    offset: Interval,
}

impl Form {
    fn constant(offset: Interval) -> Self {
        Self { columns: Combination::new(), offset }
    }

    fn plus(mut self, factor: &Rational, other: &Self) -> Self {
        add_combination(&mut self.columns, factor, &other.columns);
        self.offset += Interval::around(factor) * other.offset;
        self
    }
}

/// A region with facts that hold on it.
pub(crate) struct Logarithms<'a> {
    propagated: Propagated<'a>,
    columns: Vec<Column>,
    indices: FxHashMap<Column, usize>,
    forms: FxHashMap<Id, Form>,
    facts: Vec<Fact>,
    has_narrowed: bool,
}

/// The nodes and exponents of which the size of a node is the product, apart from a constant weight.
fn factors(graph: &Graph, id: Id) -> Option<Vec<(Id, Rational)>> {
    Some(match graph[id] {
        Node::Mul(a, b) => vec![(a, Rational::ONE), (b, Rational::ONE)],
        Node::Div(a, b) => vec![(a, Rational::ONE), (b, Rational::NEG_ONE)],
        Node::Powi(base, exponent) => vec![(base, exponent.into())],
        Node::Pow(base, exponent) => vec![(base, graph.real(exponent)?.exact().filter(|p| !p.is_zero())?.clone())],
        Node::Call(Function::Sqrt, base) => vec![(base, Rational::ONE / Rational::from(2))],
        Node::Call(Function::Abs, base) => vec![(base, Rational::ONE)],
        Node::Sum(ref terms) if terms.len() == 1 && graph.enclosure(terms[0].weight).mig() > 0.0 => {
            vec![(terms[0].node, Rational::ONE)]
        }
        _ => return None,
    })
}

/// A term of a sum, or the sum itself.
#[derive(Clone, Copy)]
struct Weighted(Interval, Id);

impl<'a> Logarithms<'a> {
    /// `expansion_budget` limits the products of terms that go into multiplying out the exponents.
    pub fn new(propagated: Propagated<'a>, mut expansion_budget: usize) -> Self {
        let model = propagated.propagation.model.clone();
        let (graph, (columns, indices, forms, facts)) = (&model.program.graph, Default::default());
        let mut logarithms = Self { propagated, columns, indices, forms, facts, has_narrowed: false };
        let nodes = graph.reachable(model.program.roots());
        for &id in &nodes {
            let form = logarithms.form(graph, id, &mut expansion_budget);
            logarithms.forms.insert(id, form);
        }
        let comparisons: Vec<[Weighted; 2]> = nodes.iter().flat_map(|&id| logarithms.comparisons(graph, id)).collect();
        let is_nonzero = logarithms.nonzero_nodes(graph, &nodes, &comparisons);
        for [small, large] in comparisons.into_iter().filter(|[_, large]| is_nonzero[large.1.index()]) {
            let quotient = logarithms.forms[&small.1].clone().plus(&Rational::NEG_ONE, &logarithms.forms[&large.1]);
            logarithms.add_fact(quotient, (large.0.abs() / small.0.abs()).log().or_entire().hi());
        }
        for &id in nodes.iter().filter(|&&id| !graph.is_constant(id)) {
            logarithms.add_range(logarithms.forms[&id].clone(), logarithms.range(id).abs().log());
            if let Some((leader, ratio)) = logarithms.ratio_to_leader(graph, id) {
                let quotient = logarithms.forms[&id].clone().plus(&Rational::NEG_ONE, &logarithms.forms[&leader]);
                logarithms.add_range(quotient, ratio.abs().log());
            }
        }
        logarithms.propagated.propagation.other_work += FORM_WORK * (nodes.len() + logarithms.facts.len()) as u64;
        logarithms
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }

    fn range(&self, id: Id) -> Interval {
        self.propagated.propagation.enclosure(id)
    }

    /// What the ranges of the nodes say of a column.
    pub fn column_range(&self, column: &Column) -> Interval {
        match column {
            Column::LogOfSize(id) => self.range(*id).abs().log(),
            Column::Value(monomial) => {
                monomial.iter().fold(Interval::one(), |product, (&atom, &power)| product * self.range(atom).powi(power))
            }
        }
    }

    fn column(&mut self, column: Column) -> Form {
        let is_new = !self.indices.contains_key(&column);
        let index = *self.indices.entry(column.clone()).or_insert(self.columns.len());
        let form = Form { columns: Combination::from([(index, Rational::ONE)]), offset: Interval::zero() };
        if is_new {
            if let Column::Value(_) = column {
                self.add_range(form.clone(), self.column_range(&column));
            }
            self.columns.push(column);
        }
        form
    }

    /// A monomial with inexact constants lies between two multiples of the rest of it, if that has a sign.
    fn value(&mut self, graph: &Graph, monomial: Monomial) -> Form {
        let (constants, rest): (Monomial, Monomial) = monomial.iter().partition(|(atom, _)| graph.is_constant(**atom));
        let (whole, has_rest) = (Column::Value(monomial), !rest.is_empty());
        if constants.is_empty() || self.indices.contains_key(&whole) {
            return self.column(whole);
        }
        let factor = self.column_range(&Column::Value(constants));
        if !has_rest {
            return Form::constant(factor);
        }
        let rest = Column::Value(rest);
        let range = self.column_range(&rest);
        let (rest, whole) = (self.column(rest), self.column(whole));
        for end in [factor.lo(), factor.hi()] {
            if let Ok(exact) = Rational::try_from(end) {
                self.add_range(whole.clone().plus(&-exact, &rest), (factor - end) * range);
            }
        }
        whole
    }

    fn form(&mut self, graph: &Graph, id: Id, expansion_budget: &mut usize) -> Form {
        if graph.is_constant(id) && graph.enclosure(id).mig() > 0.0 {
            Form::constant(graph.enclosure(id).abs().log())
        } else if let Some(factors) = factors(graph, id) {
            let weight = Form::constant(graph.enclosure(graph.factored(id).weight).abs().log());
            factors.iter().fold(weight, |form, (factor, exponent)| form.plus(exponent, &self.forms[factor]))
        } else if let Node::Call(Function::Exp, exponent) = graph[id]
            && let Some(Polynomial(terms)) = Polynomial::of(graph, exponent, expansion_budget)
        {
            terms.into_iter().fold(Form::constant(Interval::zero()), |form, (monomial, coefficient)| {
                let value =
                    if monomial.is_empty() { Form::constant(Interval::one()) } else { self.value(graph, monomial) };
                form.plus(&coefficient, &value)
            })
        } else {
            self.column(Column::LogOfSize(id))
        }
    }

    fn add_fact(&mut self, form: Form, limit: f64) {
        let limit = (Interval::at_most(limit) - form.offset).hi();
        if limit.is_finite() && !form.columns.is_empty() {
            self.facts.push(Fact { columns: form.columns, limit });
        }
    }

    /// A finite lower end shows that the form is finite, and with it each of its columns.
    fn add_range(&mut self, form: Form, range: Interval) {
        if !range.is_empty() {
            self.add_fact(Form::constant(Interval::zero()).plus(&Rational::NEG_ONE, &form), -range.lo());
            self.add_fact(form, range.hi());
        }
    }

    /// Pairs whose first has at most the size of the second. A sum less its own value is 0. So if only one part of that
    /// can be negative, or only one positive, it outweighs each of the others.
    fn comparisons(&self, graph: &Graph, id: Id) -> Vec<[Weighted; 2]> {
        let Node::Sum(terms) = &graph[id] else { return Vec::new() };
        let terms = terms.iter().map(|term| Weighted(graph.enclosure(term.weight), term.node));
        let parts: Vec<Weighted> = terms.chain([Weighted(-Interval::one(), id)]).collect();
        let mut pairs = Vec::new();
        for sign in [1.0, -1.0].into_iter().filter(|_| parts.len() > 2) {
            let (negative, others): (Vec<Weighted>, Vec<Weighted>) =
                parts.iter().partition(|part| (part.0 * self.range(part.1) * sign).lo() < 0.0);
            if let [large] = negative[..] {
                pairs.extend(others.into_iter().filter(|small| small.0.mig() > 0.0).map(|small| [small, large]));
            }
        }
        pairs
    }

    /// If one term of a sum is unbounded and is not 0, its node with the range of the sum divided by that.
    fn ratio_to_leader(&self, graph: &Graph, id: Id) -> Option<(Id, Interval)> {
        let Node::Sum(terms) = &graph[id] else { return None };
        let (bounded, unbounded): (Vec<&Term>, Vec<&Term>) =
            terms.iter().partition(|term| self.range(term.node).is_bounded());
        let [leader] = unbounded[..] else { return None };
        let rest = bounded
            .iter()
            .fold(Interval::zero(), |sum, term| sum + graph.enclosure(term.weight) * self.range(term.node));
        let divisor = Some(self.range(leader.node)).filter(|range| range.mig() > 0.0 && !bounded.is_empty())?;
        Some((leader.node, graph.enclosure(leader.weight) + rest / divisor))
    }

    /// A product that is not 0 has no factor that is, and a divisor is not 0. Nor is what outweighs such a node.
    fn nonzero_nodes(&self, graph: &Graph, nodes: &[Id], comparisons: &[[Weighted; 2]]) -> Vec<bool> {
        let mut is_nonzero = vec![false; graph.len()];
        for &id in nodes {
            is_nonzero[id.index()] = self.range(id).mig() > 0.0 || matches!(graph[id], Node::Call(Function::Exp, _));
        }
        let products: Vec<(Id, Vec<(Id, Rational)>)> =
            nodes.iter().filter_map(|&id| Some((id, factors(graph, id)?))).collect();
        for (id, factors) in products.iter().rev() {
            for (factor, exponent) in factors {
                is_nonzero[factor.index()] |= is_nonzero[id.index()] || exponent.is_negative();
            }
        }
        for (id, factors) in &products {
            is_nonzero[id.index()] |= factors.iter().all(|(factor, _)| is_nonzero[factor.index()]);
        }
        comparisons.iter().for_each(|[small, large]| is_nonzero[large.1.index()] |= is_nonzero[small.1.index()]);
        is_nonzero
    }

    /// The limit of the facts times their multipliers, if those are not negative and give exactly the `target`.
    fn limit(&self, target: &Combination, multipliers: &[(usize, Rational)]) -> Option<f64> {
        let (mut sum, mut limit) = (Combination::new(), Interval::zero());
        for (fact, multiplier) in multipliers {
            let fact = self.facts.get(*fact).filter(|_| !multiplier.is_negative())?;
            add_combination(&mut sum, multiplier, &fact.columns);
            limit += Interval::around(multiplier) * fact.limit;
        }
        (sum == *target).then_some(limit.hi())
    }

    /// Excludes the region if the multipliers make 0 negative.
    pub fn refute(&self, multipliers: &[(usize, Rational)]) -> Verdict {
        exclude_unless(self.limit(&Combination::new(), multipliers).is_none_or(|limit| limit >= 0.0))
    }

    /// Bounds one end of a column. That of a monomial becomes a fact on the logarithms of its atoms.
    pub fn bound(&mut self, column: usize, end: End, multipliers: &[(usize, Rational)]) -> Verdict {
        let sign = if end == End::Upper { Rational::ONE } else { Rational::NEG_ONE };
        let Some(limit) = self.limit(&Combination::from([(column, sign)]), multipliers) else { return Ok(()) };
        let range = Interval::at_most(limit) * -end.inward();
        match self.columns[column].clone() {
            Column::LogOfSize(id) => self.narrow(id, self.range(id).with_abs(range.exp())),
            Column::Value(monomial) => self.bound_monomial(column, &monomial, range),
        }
    }

    fn bound_monomial(&mut self, column: usize, monomial: &Monomial, mut range: Interval) -> Verdict {
        let own = self.column(self.columns[column].clone());
        self.add_range(own, range);
        for fact in self.facts.iter().filter(|fact| fact.columns.len() == 1) {
            if let Some(coefficient) = fact.columns.get(&column) {
                range = range.meet(Interval::at_most(fact.limit) / Interval::around(coefficient));
            }
        }
        exclude_unless(!range.is_empty())?;
        if let Some((&atom, 1)) = monomial.first_key_value().filter(|_| monomial.len() == 1) {
            return self.narrow(atom, range);
        }
        let add_atom = |form: Form, (atom, &power): (&Id, &i32)| Some(form.plus(&power.into(), self.forms.get(atom)?));
        if let Some(form) = monomial.iter().try_fold(Form::constant(Interval::zero()), add_atom) {
            self.add_range(form, range.abs().log());
        }
        Ok(())
    }

    fn narrow(&mut self, id: Id, range: Interval) -> Verdict {
        let propagation = &mut *self.propagated.propagation;
        if propagation.program().graph.is_constant(id) {
            return Ok(());
        }
        self.has_narrowed = true;
        propagation.narrow(id, range)
    }

    /// Hands the ranges back to propagation.
    pub fn finish(mut self) -> Verdict {
        if self.has_narrowed { self.propagated.sweep() } else { Ok(()) }
    }
}
