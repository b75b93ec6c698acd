//! Finds a point that misses the rows by no more than rounded data explain. Nothing here is proven.

use super::hold_integers;
use super::normal_equations::NormalEquations;
use crate::interval::Interval;
use crate::ir::{Id, Limits, Row};
use crate::kernel::{Functions, Stop};
use crate::linalg::Pivots;

/// The error of a row in binary64, as a share of the size of its terms.
const BINARY_ROUNDING: f64 = 1e-15;
/// The same for data that were typed to nine or ten digits.
const TYPED_ROUNDING: f64 = 1e-9;
/// However large the rows are, typed digits explain no more than this in all of them together.
const MOST_TYPED_MISS: f64 = 1e-7;
/// A tolerance is at least this many times each miss, so that a proof has room.
const ROOM: f64 = 10.0;
/// It is added to the squared singular values of the scaled Jacobian. Smaller ones count as 0.
const DAMPING: f64 = 1e-12;
const MOST_STEPS: usize = 60;
/// A step has to cut the miss to this share. At a singular solution it only halves it.
const PROGRESS: f64 = 0.9;
/// One step without progress may be an overshoot.
const MOST_IDLE_STEPS: usize = 2;
/// A row or a bound is active within this share of its size.
const ACTIVE: f64 = 1e-8;
/// A row is flat if its variables can change it by only this share of its size, or by next to nothing.
const FLAT: f64 = 1e-7;
const UNDERFLOW: f64 = 1e-200;
/// A row takes part in a dependency if it has this share of the largest weight there.
const TAKES_PART: f64 = 1e-5;

pub(crate) struct RoundedPoint {
    pub x: Vec<f64>,
    pub objective: f64,
    /// The rows that hang on rounding, each with a power of ten by which it would have to be loosened.
    pub conflict: Vec<(usize, f64)>,
    /// Whether those are active rows that depend on each other. Otherwise they are just the rows that it misses.
    pub has_dependency: bool,
}

/// A row at a point.
#[derive(Clone, Copy)]
struct RowState {
    /// From the value to the nearest limit.
    to_limit: f64,
    /// How far the value is outside the limits.
    miss: f64,
    /// The size of the terms, before any of them cancelled.
    size: f64,
    /// The miss that binary64 arithmetic explains.
    noise: f64,
    /// Whether the row has variables, and hardly changes with them.
    is_flat: bool,
}

impl RowState {
    /// The part of the miss that only typed digits could explain.
    fn typed_miss(&self) -> f64 {
        (self.miss - self.noise).max(0.0)
    }

    fn unexplained_miss(&self) -> f64 {
        (self.typed_miss() - TYPED_ROUNDING * self.size).max(0.0)
    }

    fn relative_miss(&self) -> f64 {
        self.miss / self.size.max(self.noise / BINARY_ROUNDING).max(f64::MIN_POSITIVE)
    }
}

impl RoundedPoint {
    /// Moves `x` as near to the rows as it gets, by damped Gauss-Newton steps. `None` if that is not near enough.
    pub fn near(functions: &mut Functions, x: Vec<f64>, stop: &Stop) -> Option<Self> {
        let mut descent = Descent::new(functions, x)?;
        descent.run(stop);
        let rows = descent.measure()?;
        let unproven = descent.unproven_rows();
        let is_rounding = rows.iter().all(|row| row.unexplained_miss() == 0.0)
            && rows.iter().map(RowState::typed_miss).sum::<f64>() <= MOST_TYPED_MISS;
        // A function that tends to its limit, as `tanh` does to 1, gets near it whatever the data are.
        if !is_rounding || unproven.iter().any(|&row| rows[row].is_flat) {
            return None;
        }
        let dependent = descent.dependent_rows(&rows);
        let has_dependency = dependent.is_some();
        let conflict = dependent.unwrap_or(unproven);
        // A proof may meet all rows but one, which then takes the misses of the others.
        let all_misses: f64 = conflict.iter().map(|&row| rows[row].relative_miss()).sum();
        let tolerance = |row: RowState| power_of_ten_above(ROOM * (all_misses * row.size).max(row.miss).max(row.noise));
        let conflict = conflict.into_iter().map(|row| (row, tolerance(rows[row]))).collect();
        Some(Self { objective: descent.functions.value(0).mid(), x: descent.x, conflict, has_dependency })
    }
}

/// For each row, the miss that rounded data could explain at points of the size of `x`. A variable counts as at least 1,
/// since it need not stay at 0.
pub(crate) fn rounding_errors(functions: &mut Functions, x: &[f64]) -> Vec<f64> {
    functions.evaluate(&x.iter().copied().map(Interval::point).collect::<Vec<_>>());
    let at_x = functions.differentiate();
    let error = |(row, (limits, _)): (usize, (&Limits, Interval))| {
        let terms = at_x.gradient(1 + row).map(|(i, slope)| slope.mag() * x[i].abs().max(1.0));
        let constants = limits.lower.into_iter().chain(limits.upper).map(Interval::mag);
        let size: f64 = terms.chain(constants).filter(|size| size.is_finite()).sum();
        (TYPED_ROUNDING * size).min(MOST_TYPED_MISS).max(BINARY_ROUNDING * size).min(f64::MAX)
    };
    at_x.rows().enumerate().map(error).collect()
}

/// The binary64 number nearest to that power, so that it prints as one.
fn power_of_ten_above(value: f64) -> f64 {
    let exponent = value.log10().ceil().clamp(f64::from(f64::MIN_10_EXP), f64::from(f64::MAX_10_EXP));
    format!("1e{exponent}").parse().expect("the exponent is an integer")
}

struct Descent<'a> {
    functions: &'a mut Functions,
    x: Vec<f64>,
    ranges: Vec<Interval>,
    /// For each row, its finite slopes at the point that was last measured.
    gradients: Vec<Vec<(usize, f64)>>,
    /// Variables stay on a bound once they press against it, and rows at a limit once they break it.
    is_held: Vec<bool>,
    is_active: Vec<bool>,
}

/// The damped normal equations of the scaled Jacobian of some rows.
struct System {
    equations: NormalEquations,
    /// What each row was divided by.
    lengths: Vec<f64>,
}

impl<'a> Descent<'a> {
    fn new(functions: &'a mut Functions, x: Vec<f64>) -> Option<Self> {
        let ranges = hold_integers(&functions.model, &functions.model.outer_box(), &x);
        let is_active = functions.model.rows.iter().map(|limits| limits.is_equality).collect();
        let is_held = ranges.iter().map(|range| range.is_point()).collect();
        let x: Vec<f64> = x.iter().zip(&ranges).map(|(&x, range)| range.clamp(x)).collect();
        x.iter().all(|x| x.is_finite()).then_some(Self {
            functions,
            x,
            ranges,
            gradients: Vec::new(),
            is_held,
            is_active,
        })
    }

    /// The size that a variable near 0 is measured against.
    fn unit(&self) -> f64 {
        self.x.iter().fold(f64::MIN_POSITIVE, |largest, x| largest.max(x.abs())).min(1.0)
    }

    /// `None` where the model has no value.
    fn measure(&mut self) -> Option<Vec<RowState>> {
        self.functions.evaluate(&self.x.iter().copied().map(Interval::point).collect::<Vec<_>>());
        let at_x = self.functions.differentiate();
        let finite = |row: usize| at_x.gradient(1 + row).filter(|(_, slope)| slope.is_bounded());
        self.gradients =
            (0..self.is_active.len()).map(|row| finite(row).map(|(i, slope)| (i, slope.mid())).collect()).collect();
        let unit = self.unit();
        let rows: Vec<RowState> = (0..self.is_active.len()).map(|row| self.row_state(row, unit)).collect();
        let is_finite = rows.iter().all(|row| (row.to_limit + row.noise).is_finite());
        (is_finite && self.functions.is_defined() && self.functions.value(0).is_bounded()).then_some(rows)
    }

    fn slopes(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.gradients[row].iter().copied()
    }

    fn row_state(&self, row: usize, unit: f64) -> RowState {
        let (model, value) = (&self.functions.model, self.functions.value(1 + row));
        let (graph, limits) = (&model.program.graph, &model.rows[row]);
        let to_limits = [limits.lower, limits.upper].into_iter().flatten().map(|limit| (limit - value).mid());
        let to_limit = to_limits.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let largest_variable = self.slopes(row).map(|(i, _)| self.x[i].abs()).fold(0.0, f64::max);
        let Row { node, range } = model.program.rows[row];
        let in_terms = graph.terms(node).into_iter().map(|term| {
            graph.size_before_cancelling(term.weight) * if term.node == Id::ONE { 1.0 } else { largest_variable }
        });
        let in_limits = range.lower.into_iter().chain(range.upper).map(|limit| graph.size_before_cancelling(limit));
        let cancelled: f64 = in_terms.chain(in_limits).sum();
        let constant: f64 = graph
            .terms(node)
            .iter()
            .filter(|term| term.node == Id::ONE)
            .map(|term| graph.enclosure(term.weight).mag())
            .sum();
        let varying: f64 = self.slopes(row).map(|(i, slope)| (slope * self.x[i]).abs()).sum();
        let size = varying + constant + cancelled + value.mag();
        let reach: f64 = self.slopes(row).map(|(i, slope)| slope.abs() * self.x[i].abs().max(unit)).sum();
        let is_flat = self.slopes(row).next().is_some() && cancelled == 0.0 && reach <= FLAT * size + UNDERFLOW;
        let miss = (limits.outer.clamp(value.mid()) - value.mid()).abs();
        RowState { to_limit, miss, size, noise: value.width() + BINARY_ROUNDING * size.max(reach), is_flat }
    }

    /// Ends at the best point that it has seen.
    fn run(&mut self, stop: &Stop) {
        let (mut best, mut least) = (self.x.clone(), [f64::INFINITY; 2]);
        let (mut previous, mut idle_steps) = (least, 0);
        for _ in 0..MOST_STEPS {
            let Some(rows) = self.measure().filter(|_| !stop.is_set()) else { break };
            let constraints = self.constraint_count();
            self.is_active.iter_mut().zip(&rows).for_each(|(is_active, row)| *is_active |= row.miss != 0.0);
            // What rounding cannot explain comes first, so that the noise of a large row does not hide a small one.
            let miss = [rows.iter().map(RowState::unexplained_miss).sum(), rows.iter().map(|row| row.miss).sum()];
            if miss < least {
                (best, least) = (self.x.clone(), miss);
            }
            if miss == [0.0; 2] || !self.step(&rows) {
                break;
            }
            let has_progress = miss < previous.map(|miss| PROGRESS * miss) || self.constraint_count() > constraints;
            (previous, idle_steps) = (miss, if has_progress { 0 } else { idle_steps + 1 });
            if idle_steps == MOST_IDLE_STEPS {
                break;
            }
        }
        self.x = best;
    }

    fn constraint_count(&self) -> usize {
        self.is_active.iter().chain(&self.is_held).filter(|&&is_set| is_set).count()
    }

    /// The shortest step to the linearized active rows. Says whether there is one.
    fn step(&mut self, rows: &[RowState]) -> bool {
        let active: Vec<usize> = (0..rows.len()).filter(|&row| self.is_active[row]).collect();
        let unit = self.unit();
        let scale = |i: usize| if self.is_held[i] { 0.0 } else { self.x[i].abs().max(unit) };
        let scales: Vec<f64> = (0..self.x.len()).map(scale).collect();
        let Some(mut system) = self.system(&active, rows, &scales) else { return false };
        let misses = active.iter().zip(&system.lengths).map(|(&row, length)| rows[row].to_limit / length);
        let step = system.equations.shortest_solution(misses.collect());
        if !step.iter().zip(&scales).all(|(step, scale)| (step * scale).is_finite()) {
            return false;
        }
        for i in 0..self.x.len() {
            let moved = self.x[i] + step[i] * scales[i];
            let clamped = self.ranges[i].clamp(moved);
            self.is_held[i] |= clamped != moved && clamped == self.x[i];
            self.x[i] = clamped;
        }
        true
    }

    fn system(&self, chosen: &[usize], rows: &[RowState], scales: &[f64]) -> Option<System> {
        let (mut equations, mut lengths) = (NormalEquations::default(), Vec::new());
        for &row in chosen {
            // A row whose terms have cancelled stays short, so it does not pull the point away.
            let length: f64 = self.slopes(row).map(|(i, slope)| (slope * scales[i]).abs()).sum();
            let length = length.max(rows[row].size).max(f64::MIN_POSITIVE);
            equations.rows.push_row(self.slopes(row).map(|(i, slope)| (i, slope * scales[i] / length)));
            lengths.push(length);
        }
        let is_regular = equations.factor(scales.len(), |_, entry| entry + DAMPING, Pivots::MustBePositive);
        is_regular.then_some(System { equations, lengths })
    }

    /// The support of the left null space of the active rows' Jacobian, with the active bounds held.
    /// Solving the damped system twice takes an arbitrary vector to its part in that space.
    fn dependent_rows(&self, rows: &[RowState]) -> Option<Vec<usize>> {
        let is_active = |row: &RowState| row.to_limit.abs() <= ACTIVE * row.size + row.noise;
        // A row in integers alone has no slope to depend on others by.
        let is_integer = |index: usize| self.functions.model.bounds[index].is_integer;
        let is_met_by_integers = |row: usize| rows[row].miss == 0.0 && self.slopes(row).all(|(i, _)| is_integer(i));
        let has_integers = self.functions.model.program.has_integers();
        let takes_part = |&row: &usize| is_active(&rows[row]) && !(has_integers && is_met_by_integers(row));
        let active: Vec<usize> = (0..rows.len()).filter(takes_part).collect();
        let unit = self.unit();
        let scale = |(&x, range): (&f64, &Interval)| {
            let size = x.abs().max(unit);
            if (x - range.lo()).min(range.hi() - x) <= ACTIVE * size { 0.0 } else { size }
        };
        let mut system = self.system(&active, rows, &self.x.iter().zip(&self.ranges).map(scale).collect::<Vec<_>>())?;
        let mut random = fastrand::Rng::with_seed(1);
        let mut weights: Vec<f64> = active.iter().map(|_| 1.0 + random.f64()).collect();
        for _ in 0..2 {
            system.equations.factor.solve(&mut weights);
            weights.iter_mut().for_each(|weight| *weight *= DAMPING);
        }
        let largest = weights.iter().fold(0.0, |largest, weight| weight.abs().max(largest));
        let dependent = active.iter().zip(&weights).filter(|(_, weight)| weight.abs() > TAKES_PART * largest);
        (largest > TAKES_PART).then(|| dependent.map(|(&row, _)| row).collect())
    }

    fn unproven_rows(&self) -> Vec<usize> {
        let rows = self.functions.rows().enumerate();
        rows.filter(|(_, (limits, value))| !value.is_subset(limits.inner)).map(|(row, _)| row).collect()
    }
}
