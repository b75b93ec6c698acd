//! The Fritz-John conditions on a box.
//!
//! **Premise.** The box is bounded, and the program is smooth around it.
//!
//! **Theorem** (John 1948). At a local minimizer there are multipliers m, not all 0, with
//! m_0 f' + sum of m_k g_k' = 0 and m_k g_k = 0. Here m_0 and the multipliers of inequalities g_k <= 0 are at least 0.
//!
//! The g_k are the program's own bounds and rows. A face of the box is none of them, and nor is the cutoff. One that
//! is slack all over the box has the multiplier 0, and is left out.
//!
//! A minimizer is also one where each integer variable is held at its value. That equation takes the place of the
//! variable's bounds, and its multiplier has no sign. So no condition is left on the derivative by an integer.

use crate::interval::Interval;
use crate::ir::Limits;
use crate::kernel::{Differentiated, Functions};
use crate::linalg::{Dense, refill};
use crate::proof::forms::Smooth;
use crate::proof::forms::evaluation::Enclosure;

#[derive(Clone, Copy, Debug)]
pub(in crate::proof) enum Source {
    Bound(usize),
    /// The index of a function.
    Row(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::proof) enum Kind {
    AtLeast,
    AtMost,
    Equality,
    /// Either of two limits may be active, or an integer has several values. Its multiplier has no sign, and no single
    /// g_k stands for it.
    EitherLimit,
}

/// A bound or a row that may be active on the box.
#[derive(Clone, Copy, Debug)]
pub(in crate::proof) struct Constraint {
    pub source: Source,
    pub kind: Kind,
    limit: Interval,
}

impl Constraint {
    fn of(source: Source, limits: &Limits, value: Interval) -> Option<Self> {
        if limits.is_integer {
            let limit = value.integers().or_entire();
            let is_held = limit.is_point() && limit.is_subset(limits.inner);
            return Some(Self { source, kind: if is_held { Kind::Equality } else { Kind::EitherLimit }, limit });
        }
        let (kind, limit) = match (limits.reaches_lower(value), limits.reaches_upper(value)) {
            (false, false) => return None,
            _ if limits.is_equality => (Kind::Equality, limits.upper),
            (true, false) => (Kind::AtLeast, limits.lower),
            (false, true) => (Kind::AtMost, limits.upper),
            (true, true) => (Kind::EitherLimit, limits.upper),
        };
        Some(Self { source, kind, limit: limit? })
    }

    pub fn has_sign(&self) -> bool {
        matches!(self.kind, Kind::AtLeast | Kind::AtMost)
    }

    /// Turns a change of the source into one of g_k.
    pub fn signed(&self, x: Interval) -> Interval {
        if self.kind == Kind::AtLeast { -x } else { x }
    }

    /// g_k.
    pub fn value(&self, on: &Functions) -> Interval {
        self.signed(match self.source {
            Source::Bound(index) => on.sides()[index] - self.limit,
            Source::Row(function) => on.value(function) - self.limit,
        })
    }

    /// Visits the entries of g_k'.
    pub fn for_each_slope(&self, on: &Differentiated, mut visit: impl FnMut(usize, Interval)) {
        match self.source {
            Source::Bound(index) => visit(index, self.signed(Interval::one())),
            Source::Row(function) => on.gradient(function).for_each(|(index, slope)| visit(index, self.signed(slope))),
        }
    }
}

/// The storage of the Fritz-John theorems.
#[derive(Clone, Default)]
pub(crate) struct ActiveSet {
    pub(in crate::proof) constraints: Vec<Constraint>,
    /// That of the objective, then one for each constraint.
    pub(in crate::proof) multipliers: Vec<Interval>,
    pub(in crate::proof) matrix: Dense<Interval>,
}

/// A region with the constraints that may be active on it.
pub(crate) struct Candidates<'a> {
    enclosure: Enclosure<'a>,
    active: &'a mut ActiveSet,
}

/// A region that meets the premise, with the constraints that may be active on it.
pub(crate) struct Conditions<'a> {
    pub(in crate::proof) smooth: Smooth<'a>,
    pub(in crate::proof) active: &'a mut ActiveSet,
}

impl ActiveSet {
    /// Lists the bounds, then the rows. Any order is sound. This one is that of section 4.3 of Gencsi and G.-Tóth:
    /// by falling sup g / (sup g - inf g).
    pub fn collect<'a>(&'a mut self, enclosure: Enclosure<'a>) -> Candidates<'a> {
        let on_box = enclosure.values();
        let bounds = on_box.model.bounds.iter().zip(on_box.sides()).enumerate();
        let bounds = bounds.map(|(index, (limits, &side))| Constraint::of(Source::Bound(index), limits, side));
        let rows = on_box.rows().enumerate();
        let rows = rows.map(|(row, (limits, value))| Constraint::of(Source::Row(1 + row), limits, value));
        self.constraints.clear();
        self.constraints.extend(bounds.chain(rows).flatten());
        let rank = |constraint: &Constraint| match constraint.source {
            Source::Bound(_) => f64::INFINITY,
            Source::Row(_) => constraint.value(on_box).hi() / constraint.value(on_box).width(),
        };
        if self.is_one_sided() {
            self.constraints.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        }
        Candidates { enclosure, active: self }
    }

    pub(in crate::proof) fn is_one_sided(&self) -> bool {
        self.constraints.iter().all(|constraint| constraint.kind != Kind::EitherLimit)
    }

    /// m_0 f' + sum of m_k g_k'.
    pub(in crate::proof) fn lagrangian_gradient(
        &self,
        on: &Differentiated,
        multipliers: &[Interval],
        sum: &mut Vec<Interval>,
    ) {
        refill(sum, on.model.bounds.len(), Interval::zero());
        on.gradient(0).for_each(|(i, slope)| sum[i] = multipliers[0] * slope);
        for (constraint, &multiplier) in self.constraints.iter().zip(&multipliers[1..]) {
            constraint.for_each_slope(on, |i, slope| sum[i] += multiplier * slope);
        }
    }

    /// The weight of each function in that Lagrangian, as the kernels of second derivatives take them.
    pub(in crate::proof) fn function_weights(
        &self,
        on: &Functions,
        multipliers: &[Interval],
        weights: &mut Vec<Interval>,
    ) {
        refill(weights, 1 + on.model.rows.len(), Interval::zero());
        weights[0] = multipliers[0];
        for (constraint, &multiplier) in self.constraints.iter().zip(&multipliers[1..]) {
            if let Source::Row(function) = constraint.source {
                weights[function] = constraint.signed(multiplier);
            }
        }
    }
}

impl<'a> Candidates<'a> {
    pub fn count(&self) -> usize {
        self.active.constraints.len()
    }

    /// Whether each inequality can be active at only one limit.
    pub fn is_one_sided(&self) -> bool {
        self.active.is_one_sided()
    }

    /// Checks the premise.
    pub fn conditions(self) -> Option<Conditions<'a>> {
        if !self.enclosure.region.admits_optimality_tests() {
            return None;
        }
        Some(Conditions { smooth: self.enclosure.smooth()?, active: self.active })
    }
}
