//! The linear program of a relaxation. It chooses cuts, and proposes multipliers for them.
//!
//! Each column is shifted and scaled to about [-1, 1], and each row is scaled to entries of at most about 1.

mod choice;
mod columns;
mod contact;
mod lasting;
mod rounding;
mod scores;
mod sources;
mod trial;

use std::sync::Arc;

use super::is_fractional;
use super::simplex::{Ending, Simplex};
use crate::interval::Interval;
use crate::linalg::{UNDERFLOW, power_of_two, refill};
use crate::proof::{CutId, End, Linearized, Nodes};
use choice::Key;
use columns::Columns;

/// Scaled columns end here, so that a missing bound is only a far one to the simplex method.
const FAR: f64 = 1e6;
/// The solution is likely to lie within this many times the size of a range's near end.
const USUAL_REACH: f64 = 1e3;
/// A range that is this many times wider than that is scaled by its near end.
const VERY_WIDE: f64 = 1e3;
/// A pull towards the missing bound of a column, so that its reduced cost errs to the safe side.
const COST_PERTURBATION: f64 = 1e-9;
/// The relative rounding error of a row at the origin, by which its limits are moved outward.
const ROW_NOISE: f64 = 1e-15;
/// A smaller multiplier is noise.
const LEAST_MULTIPLIER: f64 = 1e-13;
/// The dual method stops this far past a ceiling, so that the proof gets there too.
const CEILING_MARGIN: f64 = 1e-7;
/// A variable that some vertex puts this near an end has nothing to gain there: a share of a bounded range,
/// and a share of the scale of another.
const NEAR_END: f64 = 0.02;
const AT_END: f64 = 1e-9;

/// The cuts and the columns of a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct WarmStart {
    cuts: Vec<Key>,
    is_held: Vec<bool>,
}

impl WarmStart {
    /// Reuses the storage.
    pub fn copy_from(&mut self, other: &Self) {
        self.cuts.clone_from(&other.cuts);
        self.is_held.clone_from(&other.is_held);
    }

    /// One that equals only those of the same number.
    #[cfg(test)]
    pub fn numbered(number: usize) -> Self {
        Self { cuts: vec![Key::Row(number)], is_held: Vec::new() }
    }
}

/// A row of the simplex method: a cut, divided by `size`.
#[derive(Clone, Copy)]
struct Row {
    key: Key,
    cut: CutId,
    size: f64,
    /// For each end.
    has_limit: [bool; 2],
}

#[derive(Clone)]
pub(crate) struct LinearProgram {
    columns: Arc<Columns>,
    simplex: Simplex,
    rows: Vec<Row>,
    rows_by_key: Vec<Option<usize>>,
    cost: Vec<(usize, f64)>,
    cost_scale: f64,
    /// By place: the value at the origin of the scaled columns, that at the vertex, and its branching weight.
    origin: Vec<f64>,
    values: Vec<f64>,
    violations: Vec<f64>,
    /// By place, the value at the best known point, where tangents are worth having. Empty without one.
    anchor: Vec<f64>,
    /// By column.
    scales: Vec<f64>,
    /// A sparse combination of columns: all its entries, and the columns that have one.
    gathered: Vec<f64>,
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    /// The rows of the warm start.
    warm_rows: Vec<usize>,
    /// The lasting cuts that are checked at each vertex: those of the first box, and the latest tangent planes.
    watched: Vec<usize>,
    planes: Vec<usize>,
    work: u64,
}

/// The value of a sparse linear form at a point.
fn level(terms: &[(usize, f64)], point: &[f64]) -> f64 {
    terms.iter().map(|&(index, factor)| factor * point[index]).sum()
}

impl LinearProgram {
    /// `None` if the model is too large.
    pub fn new(nodes: &Arc<Nodes>) -> Option<Self> {
        let columns = Columns::of(nodes)?;
        let (places, count) = (nodes.operations.len(), columns.places.len());
        Some(Self {
            columns: Arc::new(columns),
            simplex: Simplex::default(),
            rows: Vec::new(),
            rows_by_key: Vec::new(),
            cost: Vec::new(),
            cost_scale: 1.0,
            origin: vec![0.0; places],
            values: vec![0.0; places],
            violations: vec![0.0; places],
            anchor: Vec::new(),
            scales: vec![1.0; count],
            gathered: vec![0.0; count],
            touched: Vec::new(),
            is_touched: vec![false; count],
            warm_rows: Vec::new(),
            watched: Vec::new(),
            planes: Vec::new(),
            work: 0,
        })
    }

    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    pub fn anchor_at(&mut self, point: &[f64]) {
        refill(&mut self.anchor, self.values.len(), 0.0);
        self.anchor[..point.len()].copy_from_slice(point);
        for place in point.len()..self.anchor.len() {
            self.anchor[place] = self.columns.approximate(place, &self.anchor);
        }
    }

    /// Sets up the program that minimizes the objective, from the vertex of `warm`.
    pub fn build(&mut self, linearized: &mut Linearized, warm: &WarmStart) {
        let ranges = linearized.ranges();
        for (column, (scale, &place)) in self.scales.iter_mut().zip(&self.columns.places).enumerate() {
            let (range, usual) = (ranges[place], USUAL_REACH * ranges[place].mig().max(1.0));
            (self.origin[place], *scale) = match 0.5 * range.width() {
                // A split fixes a basic column. Without its entries, the warm start would lose a row.
                0.0 if self.columns.has_integers && warm.is_held.get(column) == Some(&false) => (range.lo(), 1.0),
                0.0 => (range.lo(), 0.0),
                radius if radius <= VERY_WIDE * usual => (range.mid(), power_of_two(radius)),
                _ => (range.clamp(0.0), power_of_two(usual)),
            };
        }
        self.columns.fill_sums(&mut self.origin);
        self.simplex.reset(self.columns.places.iter().zip(&self.scales).map(|(&place, &scale)| {
            let scaled =
                |end: f64| if scale == 0.0 { 0.0 } else { ((end - self.origin[place]) / scale).clamp(-FAR, FAR) };
            [scaled(ranges[place].lo()), scaled(ranges[place].hi())]
        }));
        self.rows.clear();
        self.work += 15 * ranges.len() as u64;
        self.add_first_cuts(linearized, warm);
        self.aim_at(linearized.ranges(), self.columns.nodes.objective, End::Lower);
        self.simplex.make_dual_feasible();
    }

    pub fn save(&self, warm: &mut WarmStart) {
        warm.cuts.clear();
        warm.cuts.extend(self.simplex.multipliers().map(|(row, _)| self.rows[row].key));
        warm.is_held.clear();
        warm.is_held.extend((0..self.scales.len()).map(|column| self.simplex.is_held(column)));
    }

    /// Gathers the scaled columns of a combination of nodes, and returns the largest size.
    fn gather(&mut self, terms: &[(usize, f64)]) -> f64 {
        self.touched.drain(..).for_each(|column| (self.gathered[column], self.is_touched[column]) = (0.0, false));
        for &(place, factor) in terms.iter().filter(|(_, factor)| *factor != 0.0) {
            for &(column, weight) in &self.columns.forms[place] {
                let entry = factor * weight * self.scales[column];
                if entry != 0.0 && !self.is_touched[column] {
                    self.is_touched[column] = true;
                    self.touched.push(column);
                }
                self.gathered[column] += entry;
            }
        }
        self.work += 30 + 8 * self.touched.len() as u64;
        self.touched.iter().map(|&column| self.gathered[column].abs()).fold(0.0, f64::max)
    }

    /// Adds a cut as a row, unless it is useless. Returns its index.
    fn add(&mut self, linearized: &Linearized, key: Key, id: CutId) -> Option<usize> {
        let cut = linearized.cut(id);
        let size = self.gather(&cut.terms);
        let parts =
            cut.terms.iter().map(|&(place, factor)| if factor == 0.0 { 0.0 } else { factor * self.origin[place] });
        let at_origin: f64 = parts.clone().sum();
        let noise = ROW_NOISE * parts.map(f64::abs).sum::<f64>();
        if cut.range == Interval::ENTIRE || !(size > UNDERFLOW && size.is_finite() && noise.is_finite()) {
            return None;
        }
        let (size, shrink) = (power_of_two(size), power_of_two(size).recip());
        let entries = self.touched.iter().map(|&column| (column, self.gathered[column] * shrink));
        let limits = [cut.range.lo() - at_origin - noise, cut.range.hi() - at_origin + noise];
        self.simplex.add_row(entries, limits.map(|limit| limit * shrink));
        self.rows.push(Row { key, cut: id, size, has_limit: End::BOTH.map(|end| end.of(cut.range).is_finite()) });
        Some(self.rows.len() - 1)
    }

    pub fn add_cutoff(&mut self, linearized: &mut Linearized) {
        let cut = linearized.below_cutoff();
        self.add(linearized, Key::Cutoff, cut);
    }

    /// Makes the cost drive a node to one end.
    fn aim_at(&mut self, ranges: &[Interval], place: usize, end: End) {
        self.cost_scale = power_of_two(self.gather(&[(place, end.inward())]));
        self.cost.clear();
        self.cost.extend(self.touched.iter().map(|&column| (column, self.gathered[column] / self.cost_scale)));
        let perturbations = self.columns.places.iter().enumerate().filter_map(|(column, &place)| {
            let sign = f64::from(ranges[place].hi().is_finite()) - f64::from(ranges[place].lo().is_finite());
            (sign != 0.0).then_some((column, sign * COST_PERTURBATION))
        });
        self.simplex.set_cost(self.cost.iter().copied().chain(perturbations));
    }

    /// Minimizes the objective by the dual method, which may stop once it has passed `ceiling`.
    pub fn minimize(&mut self, ranges: &[Interval], ceiling: f64) -> Ending {
        let ceiling = (ceiling - self.origin[self.columns.nodes.objective]) / self.cost_scale + CEILING_MARGIN;
        let ending = self.simplex.solve_dual(|point| level(&self.cost, point) > ceiling);
        if ending == Ending::Optimal {
            for (column, &place) in self.columns.places.iter().enumerate() {
                self.values[place] = ranges[place].clamp(self.unscaled(column));
            }
            self.columns.fill_sums(&mut self.values);
        }
        ending
    }

    /// Drives a variable to one end by the primal method, from the vertex at hand.
    pub fn push_variable(&mut self, ranges: &[Interval], index: usize, end: End) {
        self.aim_at(ranges, index, end);
        self.simplex.solve_primal();
    }

    fn unscaled(&self, column: usize) -> f64 {
        self.origin[self.columns.places[column]] + self.scales[column] * self.simplex.point()[column]
    }

    /// Whether the vertex at hand has a variable near one end of its range.
    pub fn is_near_end(&self, index: usize, range: Interval, end: End) -> bool {
        let near = if range.is_bounded() { NEAR_END * range.width() } else { AT_END * self.scales[index] };
        let at = self.unscaled(index);
        if end == End::Lower { at <= range.lo() + near } else { at >= range.hi() - near }
    }

    /// The variables at the vertex that minimizes the objective.
    pub fn vertex(&self) -> &[f64] {
        &self.values[..self.columns.nodes.inputs]
    }

    /// The integer variables there.
    fn integer_values(&self) -> impl Iterator<Item = f64> {
        let values = self.vertex().iter().zip(&self.columns.nodes.is_integer);
        values.filter_map(|(&value, is_integer)| is_integer.then_some(value))
    }

    pub fn has_fraction(&self) -> bool {
        self.integer_values().any(is_fractional)
    }

    /// Whether there are integer variables, and none is a fraction.
    pub fn is_integral(&self) -> bool {
        self.columns.has_integers && !self.has_fraction()
    }

    /// The objective there.
    pub fn value(&self) -> f64 {
        self.values[self.columns.nodes.objective]
    }

    /// Each row with a multiplier that its limits can use, in the units of the cut and of a target of size `scale`.
    fn row_multipliers(&self, scale: f64) -> impl Iterator<Item = (&Row, f64)> {
        let significant = self.simplex.multipliers().filter(|(_, multiplier)| multiplier.abs() > LEAST_MULTIPLIER);
        significant.filter_map(move |(row, multiplier)| {
            let row = &self.rows[row];
            let multiplier = multiplier * scale / row.size;
            let end = if multiplier > 0.0 { End::Lower } else { End::Upper };
            (row.has_limit[end as usize] && multiplier.is_finite()).then_some((row, multiplier))
        })
    }

    /// For the node that was last aimed at.
    pub fn multipliers(&self) -> impl Iterator<Item = (CutId, f64)> {
        self.row_multipliers(self.cost_scale).map(|(row, multiplier)| (row.cut, multiplier))
    }

    /// After [`Ending::Infeasible`], multipliers that make the cuts contradict the ranges.
    pub fn ray(&self) -> impl Iterator<Item = (CutId, f64)> {
        self.row_multipliers(1.0).map(|(row, multiplier)| (row.cut, multiplier))
    }
}
