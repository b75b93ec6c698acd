//! A bounded simplex method in active-set form, for programs that nearly repeat.
//!
//! The pure Rust LP crates do not give multipliers, rays and warm starts at a few microseconds a solve.
//!
//! It minimizes `cost' y` with a finite range on each column and each row. Constraint `j` is the
//! bound of column `j`, and the rows follow. At a vertex, one constraint for each column is at a limit.

mod choice;
mod dual;
mod inverse;
mod lu;
mod primal;

use crate::linalg::{Sparse, add_multiple, add_sparse_multiple, refill, sparse_dot};
use inverse::{Inverse, change_basis};

/// A constraint may be missed by this.
const FEASIBLE: f64 = 1e-9;
/// A multiplier may have the wrong sign by this.
const OPTIMAL: f64 = 1e-11;
const LEAST_PIVOT: f64 = 1e-9;
/// A warm start takes a pivot that has this share of the largest, where that is at least the next number.
const WARM_PIVOT_SHARE: f64 = 0.1;
const LEAST_WARM_PIVOT: f64 = 1e-4;
/// A smaller entry of a direction or a combination is 0.
const NEGLIGIBLE: f64 = 1e-14;
/// One solve stops after this much work.
const MOST_WORK: u64 = 300_000_000;

const INACTIVE: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    /// The multipliers are a ray: the rows times them contradict the bounds.
    Infeasible,
    Stopped,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    columns: usize,
    rows: Sparse<f64>,
    /// The same by columns. Each entry has the number of its constraint.
    transposed: Vec<Vec<(usize, f64)>>,
    cost: Vec<(usize, f64)>,
    /// For each constraint: its limits, its value, its place among the active ones and whether it is then at its upper
    /// limit, and its change along the latest direction. So the values start with the point.
    lower: Vec<f64>,
    upper: Vec<f64>,
    values: Vec<f64>,
    places: Vec<usize>,
    at_upper: Vec<bool>,
    rates: Vec<f64>,
    /// The squared lengths by which Devex prices: of each constraint as a combination of the active ones in the dual
    /// method, and of the direction of each place in the primal one.
    weights: Vec<f64>,
    /// For each place: its constraint, the sign of a move off its limit or 0 if there is none, and its multiplier.
    active: Vec<usize>,
    inwards: Vec<f64>,
    duals: Vec<f64>,
    inverse: Inverse,
    /// A constraint as a combination of the active ones.
    combination: Vec<f64>,
    ray: Option<(usize, f64)>,
    /// Of the candidates for the choice at hand.
    scores: Vec<f64>,
    work: u64,
}

impl Simplex {
    pub fn work(&self) -> u64 {
        self.work + self.inverse.work()
    }

    pub fn point(&self) -> &[f64] {
        &self.values[..self.columns]
    }

    /// Starts a program without rows.
    pub fn reset(&mut self, bounds: impl Iterator<Item = [f64; 2]>) {
        self.lower.clear();
        self.upper.clear();
        for [lower, upper] in bounds {
            self.lower.push(lower);
            self.upper.push(upper);
        }
        let n = self.lower.len();
        self.columns = n;
        self.rows.clear();
        self.transposed.resize_with(n, Vec::new);
        self.transposed.iter_mut().for_each(Vec::clear);
        self.cost.clear();
        self.hold_all_columns();
        refill(&mut self.at_upper, n, false);
        for list in [&mut self.duals, &mut self.inwards, &mut self.values, &mut self.combination, &mut self.rates] {
            refill(list, n, 0.0);
        }
        self.inverse.reset(n);
        self.work += 10 * n as u64;
    }

    fn hold_all_columns(&mut self) {
        for list in [&mut self.places, &mut self.active] {
            list.clear();
            list.extend(0..self.columns);
        }
        self.places.resize(self.lower.len(), INACTIVE);
    }

    /// Adds a row whose entries are at most about 1. A side beyond the reach of the bounds is replaced
    /// by one just out of reach, so that any vertex can be made dual feasible.
    pub fn add_row(&mut self, entries: impl Iterator<Item = (usize, f64)>, [lower, upper]: [f64; 2]) {
        let (constraint, mut least, mut most, mut value) = (self.lower.len(), -1.0, 1.0, 0.0);
        self.rows.push_row(entries.inspect(|&(column, weight)| {
            let [a, b] = [self.lower[column], self.upper[column]].map(|bound| bound * weight);
            (least, most) = (least + a.min(b), most + a.max(b));
            value += weight * self.values[column];
            self.transposed[column].push((constraint, weight));
        }));
        self.lower.push(lower.max(least).min(most));
        self.upper.push(upper.min(most).max(least));
        self.values.push(value);
        self.places.push(INACTIVE);
        self.at_upper.push(false);
        self.rates.push(0.0);
    }

    fn combine(&mut self, constraint: usize) {
        let bound = [(constraint, 1.0)];
        let entries = constraint.checked_sub(self.columns).map_or(&bound[..], |row| self.rows.row(row));
        self.inverse.combine(entries, &self.places, &mut self.combination);
    }

    /// The rates of the move that raises the constraint in `place` by 1, and holds the other active ones.
    fn load_direction(&mut self, place: usize) {
        self.inverse.direction(place, &mut self.rates[..self.columns]);
    }

    /// Completes the rates of the columns with those of the rows.
    fn spread_rates(&mut self) {
        self.rates[self.columns..].fill(0.0);
        for (column, entries) in self.transposed.iter().enumerate() {
            let rate = self.rates[column];
            if rate.abs() > NEGLIGIBLE {
                add_sparse_multiple(&mut self.rates, rate, entries);
                self.work += 4 + entries.len() as u64;
            }
        }
        self.work += 2 * self.lower.len() as u64;
    }

    /// Puts the combined constraint in `place`, whose direction is loaded.
    fn exchange(&mut self, place: usize, entering: usize, at_upper: bool) {
        self.inverse.exchange(place, entering, &self.combination, &self.rates[..self.columns]);
        change_basis(&mut self.duals, place, &self.combination);
        self.places[self.active[place]] = INACTIVE;
        (self.active[place], self.places[entering]) = (entering, place);
        self.choose_limit(place, at_upper);
        if self.inverse.is_stale() {
            let rows: Vec<usize> = self.active.iter().filter_map(|active| active.checked_sub(self.columns)).collect();
            let is_held: Vec<bool> = (0..self.columns).map(|column| self.is_held(column)).collect();
            self.factor(&rows, &is_held, LEAST_PIVOT);
            (0..self.columns).for_each(|place| self.choose_limit(place, self.at_upper[self.active[place]]));
            self.load_duals();
            self.move_to_vertex();
        }
    }

    fn factor(&mut self, rows: &[usize], is_held: &[bool], least_pivot: f64) {
        self.hold_all_columns();
        let entries = rows.iter().map(|&row| self.rows.row(row));
        for (chosen, place) in self.inverse.factor(entries, is_held, least_pivot) {
            let constraint = self.columns + rows[chosen];
            (self.active[place], self.places[constraint], self.places[place]) = (constraint, place, INACTIVE);
        }
    }

    /// Before the first solve, makes rows active in place of bounds that are not `held`, where the pivots are sound.
    pub fn activate(&mut self, rows: &[usize], is_held: &[bool]) {
        if rows.is_empty() {
        } else if self.inverse.is_factored() {
            self.factor(rows, is_held, WARM_PIVOT_SHARE * LEAST_WARM_PIVOT);
        } else {
            rows.iter().for_each(|&row| self.pivot_in(self.columns + row, is_held));
        }
    }

    /// Late columns are preferred, which keeps the inverse sparse.
    fn pivot_in(&mut self, constraint: usize, is_held: &[bool]) {
        self.combine(constraint);
        let may_leave = |place: &usize| is_held.get(self.active[*place]) == Some(&false);
        let (mut candidates, size) =
            ((0..self.columns).filter(may_leave), |place: usize| self.combination[place].abs());
        let enough = candidates.clone().map(size).fold(LEAST_WARM_PIVOT, f64::max) * WARM_PIVOT_SHARE;
        if let Some(place) = candidates.rfind(|&place| size(place) >= enough) {
            self.load_direction(place);
            self.exchange(place, constraint, false);
        }
    }

    pub fn set_cost(&mut self, cost: impl Iterator<Item = (usize, f64)>) {
        self.cost.clear();
        self.cost.extend(cost);
        self.load_duals();
    }

    fn load_duals(&mut self) {
        self.inverse.combine(&self.cost, &self.places, &mut self.duals);
    }

    /// Moves to the vertex at which each active constraint is at the limit that its multiplier asks for.
    pub fn make_dual_feasible(&mut self) {
        for place in 0..self.columns {
            let (constraint, dual) = (self.active[place], self.duals[place]);
            let is_upper_smaller = self.upper[constraint].abs() < self.lower[constraint].abs();
            self.choose_limit(place, if dual.abs() > OPTIMAL { dual < 0.0 } else { is_upper_smaller });
        }
        self.move_to_vertex();
    }

    fn choose_limit(&mut self, place: usize, at_upper: bool) {
        let constraint = self.active[place];
        let can_move = self.lower[constraint] < self.upper[constraint];
        self.at_upper[constraint] = at_upper;
        self.inwards[place] = f64::from(can_move) * if at_upper { -1.0 } else { 1.0 };
    }

    fn limit(&self, constraint: usize, at_upper: bool) -> f64 {
        if at_upper { self.upper[constraint] } else { self.lower[constraint] }
    }

    /// How far an active constraint has to rise to its limit.
    fn miss(&self, constraint: usize) -> f64 {
        self.limit(constraint, self.at_upper[constraint]) - self.values[constraint]
    }

    fn move_to_vertex(&mut self) {
        self.values.fill(0.0);
        self.close_misses();
        self.evaluate_rows();
    }

    /// Moves the point by what the values of the active constraints lack.
    fn close_misses(&mut self) {
        for (place, &constraint) in self.active.iter().enumerate() {
            self.combination[place] = self.miss(constraint);
        }
        self.inverse.solve(&self.combination, &self.places, &mut self.rates[..self.columns]);
        add_multiple(&mut self.values[..self.columns], 1.0, &self.rates);
    }

    fn evaluate_rows(&mut self) {
        let (point, values) = self.values.split_at_mut(self.columns);
        values.iter_mut().zip(self.rows.rows()).for_each(|(value, row)| *value = sparse_dot(row, point));
        self.work += (2 * self.rows.entry_count() + 2 * values.len()) as u64;
    }

    /// Rows with their multipliers, which are positive at a lower limit. After `Infeasible`, the ray.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let of = |place: usize| self.ray.map_or(self.duals[place], |(_, sign)| -sign * self.combination[place]);
        let all =
            self.active.iter().enumerate().map(move |(place, &constraint)| (constraint, of(place))).chain(self.ray);
        all.filter_map(|(constraint, multiplier)| Some((constraint.checked_sub(self.columns)?, multiplier)))
    }

    /// Narrows the bounds of a column that is not held, which keeps the vertex dual feasible. Says whether it could.
    pub fn narrow_basic_column(&mut self, column: usize, [lower, upper]: [f64; 2]) -> bool {
        let (lower, upper) = (lower.max(self.lower[column]), upper.min(self.upper[column]));
        let is_possible = !self.is_held(column) && lower <= upper;
        if is_possible {
            (self.lower[column], self.upper[column]) = (lower, upper);
        }
        is_possible
    }

    pub fn work_of_a_copy(&self) -> u64 {
        (40 * self.columns + 4 * self.rows.entry_count() + 8 * self.values.len()) as u64
    }

    /// The multiples of the active rows that sum to a column, together with some held columns.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.combine(column);
        let entries = self.active.iter().zip(&self.combination).filter(|(_, entry)| entry.abs() > LEAST_PIVOT);
        entries.filter_map(|(constraint, &entry)| Some((constraint.checked_sub(self.columns)?, entry)))
    }

    /// Whether a column is held at one of its bounds.
    pub fn is_held(&self, column: usize) -> bool {
        self.places[column] != INACTIVE
    }
}
