//! The least sum of squares as a function of the one parameter that does not enter linearly (variable projection).
//!
//! **Premise.** A node is a [separable](Separable) sum of squares.
//!
//! **Theorem.** An orthogonal projection shortens the residual, and the right one removes all constant columns. On a
//! range of the parameter, write each other column as a [series](super::asymptotic) with vectors as coefficients, and
//! project those. A column may be divided by any positive order, since its factor takes that up. So one that overflows,
//! fades or nears the constant columns keeps its direction. What is left has a [lower bound](residual) that holds for
//! all factors. Pieces of the range, each with such a bound, hold for every box.

mod projector;
mod residual;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::asymptotic::{Algebra, Coefficient, Order, Series};
use super::{Limit, Propagated, Propagation};
use crate::interval::{Interval, Rational};
use crate::ir::{Id, Separable};
use crate::proof::tree::Verdict;
use projector::Projector;
pub(crate) use residual::{Expanded, Residual, ResidualGuess};

/// The work of one entry of a projection.
const ENTRY_WORK: u64 = 20;

/// Where the parameter is in `range`, the node is at least `lower`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub range: Interval,
    pub lower: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Anchor {
    /// For a place where terms may have to cancel.
    Exact(Rational),
    /// It keeps the coefficients out of fractions, which are slow.
    Rounded(f64),
}

/// The guess for the series: the parameter is `anchor` plus or minus s, and t is s or 1/s.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub anchor: Anchor,
    pub limit: Limit,
    /// The length of a series, beyond the number of constant columns.
    pub more_terms: usize,
    /// As in [`super::SeriesEffort`].
    pub thin: f64,
}

struct Fit {
    separable: Separable,
    projector: Projector,
    /// The columns that are not constant, each with the signs of its factor.
    varying: Vec<(usize, Interval)>,
    /// The nodes of their entries and of the offsets, each after its operands.
    nodes: Vec<Id>,
    exact_work: u64,
}

#[derive(Clone)]
pub(crate) struct Profile {
    fit: Arc<Fit>,
    /// In order. They cover the bounds of the parameter.
    pieces: Vec<Piece>,
    pub work: u64,
}

impl Profile {
    /// `exact_work` limits each computation in fractions.
    pub fn new(propagation: &Propagation, exact_work: u64) -> Option<Self> {
        let separable = Separable::find(propagation.program())?;
        let graph = &separable.graph;
        let (mut constant, mut varying) = (Vec::new(), Vec::new());
        for (index, column) in separable.columns.iter().enumerate() {
            let range = propagation.range_everywhere(column.factor) - graph.enclosure(column.shift);
            match column.entries.iter().map(|&entry| graph.real(entry)?.exact().cloned()).collect() {
                Some(entries) => constant.push(entries),
                None => varying.push((index, range * Interval::at_least(0.0))),
            }
        }
        let entries = varying.iter().flat_map(|&(index, _)| &separable.columns[index].entries);
        let nodes = graph.reachable(entries.chain(&separable.offsets).copied());
        let mut budget = exact_work;
        let projector = Projector::new(&separable.weights, constant, &mut budget)?;
        let work = exact_work - budget;
        let whole = Piece { range: propagation.range_everywhere(separable.parameter), lower: f64::NEG_INFINITY };
        Some(Self {
            fit: Arc::new(Fit { separable, projector, varying, nodes, exact_work }),
            pieces: vec![whole],
            work,
        })
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub fn node(&self) -> Id {
        self.fit.separable.node
    }

    pub fn parameter(&self) -> Id {
        self.fit.separable.parameter
    }

    /// The second part follows the first.
    pub fn split(&mut self, index: usize, at: f64) {
        let Piece { range, lower } = self.pieces[index];
        if range.lo() < at && at < range.hi() {
            self.pieces[index].range = Interval::new(range.lo(), at);
            self.pieces.insert(index + 1, Piece { range: Interval::new(at, range.hi()), lower });
        }
    }

    /// Raises the bound of a piece.
    pub fn bound(&mut self, index: usize, chart: &Chart, mut guess: impl FnMut(&Residual) -> ResidualGuess) {
        let anchor = match chart.anchor {
            Anchor::Exact(ref anchor) => anchor.clone().into(),
            Anchor::Rounded(anchor) if anchor.is_finite() => Coefficient::Within(Interval::point(anchor)),
            Anchor::Rounded(_) => return,
        };
        let offset = self.pieces[index].range - anchor.range();
        let mut cases = Vec::new();
        if offset.contains(0.0) {
            cases.push((Interval::one(), 0));
        }
        for sign in [1, -1] {
            let s = (offset * sign as f64).meet(Interval::at_least(0.0));
            cases.extend((s.hi() > 0.0).then(|| (chart.limit.t_of(s), sign)));
        }
        let mut least = f64::INFINITY;
        for (t, sign) in cases {
            let mut algebra = Algebra::new(t, self.fit.projector.rank() + chart.more_terms, chart.thin);
            let parameter = algebra.add_constant(&Series::term(chart.limit.order_of_s(), sign), anchor.clone());
            if let Some(residual) = self.fit.residual(&mut algebra, parameter) {
                least = least.min(residual.least_square(&guess(&residual)));
            }
            self.work += algebra.work;
        }
        let separable = &self.fit.separable;
        let lower = (Interval::at_least(least) + separable.graph.enclosure(separable.constant)).lo();
        self.pieces[index].lower = self.pieces[index].lower.max(lower);
    }

    /// Cuts the parameter down to the pieces that the range of the node allows, and raises that range.
    pub fn apply(&self, mut propagated: Propagated) -> Verdict {
        let propagation = &mut *propagated.propagation;
        let (side, values) = (propagation.range(self.parameter()), propagation.range(self.node()));
        let (mut kept, mut lower) = (Interval::EMPTY, f64::INFINITY);
        for piece in self.pieces.iter().filter(|piece| piece.lower <= values.hi() && !piece.range.meet(side).is_empty())
        {
            (kept, lower) = (kept.hull(piece.range.meet(side)), lower.min(piece.lower));
        }
        propagation.other_work += 3 * self.pieces.len() as u64;
        if kept == side && lower <= values.lo() {
            return Ok(());
        }
        for (id, range) in [(self.parameter(), kept), (self.node(), Interval::at_least(lower))] {
            propagation.narrow(id, range)?;
        }
        propagated.sweep()
    }
}

impl Fit {
    /// The projected residual. `None` if some entry has no value.
    fn residual(&self, algebra: &mut Algebra, parameter: Series) -> Option<Residual> {
        let Separable { graph, columns, offsets, .. } = &self.separable;
        let mut known = vec![Series::default(); graph.len()];
        for &id in &self.nodes {
            let is_parameter = id == self.separable.parameter;
            let series =
                if is_parameter { parameter.clone() } else { algebra.apply(graph, id, |id| known[id.index()].clone()) };
            series.0.iter().all(|(_, coefficient)| !coefficient.range().is_empty()).then_some(())?;
            known[id.index()] = series;
        }
        let offset = self.projected(algebra, offsets, &known);
        let offset = Expanded(offset.into_iter().map(|(order, vector)| (algebra.range_of(&order), vector)).collect());
        let mut kept = Vec::new();
        for &(index, signs) in &self.varying {
            let terms = self.projected(algebra, &columns[index].entries, &known);
            let Some(unit) = terms.last().map(|(order, _)| order.clone()) else { continue };
            let relative = terms.into_iter().map(|(order, vector)| (algebra.range_of(&(&order / &unit)), vector));
            kept.push((Expanded(relative.collect()), signs));
        }
        Some(Residual { rows: offsets.len(), offset, columns: kept })
    }

    /// The orders of a column from the least on, each with its projected coefficients unless those are exactly 0.
    fn projected(&self, algebra: &mut Algebra, entries: &[Id], known: &[Series]) -> Vec<(Order, Vec<Interval>)> {
        let mut by_order: BTreeMap<&Order, Vec<Coefficient>> = BTreeMap::new();
        for (row, entry) in entries.iter().enumerate() {
            for (order, coefficient) in &known[entry.index()].0 {
                by_order.entry(order).or_insert_with(|| vec![0.into(); entries.len()])[row] = coefficient.clone();
            }
        }
        let size = (entries.len() * (1 + self.projector.rank())) as u64;
        let (mut terms, mut budget) = (Vec::new(), self.exact_work);
        for (order, coefficients) in by_order {
            let vector = self.projector.project(coefficients.iter().map(Coefficient::range));
            algebra.work += ENTRY_WORK * size;
            if vector.iter().all(|entry| entry.contains(0.0))
                && let Some(exact) = coefficients.iter().map(|entry| entry.exact().cloned()).collect::<Option<Vec<_>>>()
                && self.projector.spans(&exact, &mut budget)
            {
                continue;
            }
            terms.push((order.clone(), vector));
        }
        algebra.work += self.exact_work - budget;
        terms
    }
}
