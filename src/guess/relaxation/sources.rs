//! The sums of rows that are rounded to cuts: rows of the simplex tableau, and short chains of rows.

use super::rounding::{Equation, Item, Kind, Proposal};
use super::{LinearProgram, level};
use crate::guess::is_fractional;
use crate::proof::{Disjunction, End, Linearized};

/// In one round, so many rows of the tableau are tried, and so many chains.
const MOST_TABLEAU_ROWS: usize = 60;
const MOST_CHAINS: usize = 300;
/// The most rows in a chain.
const LONGEST_CHAIN: usize = 5;
/// A chain takes only rows whose slack is at most this, in the scaled columns.
const MOST_SLACK: f64 = 0.1;
/// A column is at a bound within this share of its scale.
const AT_BOUND: f64 = 1e-6;
/// A row counts as an equation if its range is at most this share of its size.
const EQUATION_WIDTH: f64 = 1e-12;
/// The deepest so many cuts of a round are kept, unless the cosine of their angle with a deeper one is above the next.
const MOST_CUTS: usize = 40;
const MOST_PARALLEL: f64 = 0.95;

/// A row of the program over the columns, in the units of its cut.
struct Expanded {
    entries: Vec<(usize, f64)>,
    /// The limit that is nearest at the vertex, and its distance. `None` for an equation.
    slack: Option<(End, f64)>,
}

impl LinearProgram {
    fn expand_rows(&mut self, linearized: &Linearized) -> Vec<Expanded> {
        let count = self.rows.len();
        let expand = |row: usize| {
            let cut = linearized.cut(self.rows[row].cut);
            self.gather(&cut.terms);
            let value = level(&cut.terms, &self.values);
            let slacks = End::BOTH.map(|end| (end, end.inward() * (value - end.of(cut.range))));
            let is_equation = cut.range.width() <= EQUATION_WIDTH * cut.range.mig();
            let entries = self.touched.iter().map(|&column| (column, self.gathered[column] / self.scales[column]));
            Expanded {
                entries: entries.collect(),
                slack: (!is_equation).then(|| slacks[usize::from(slacks[1].1 < slacks[0].1)]),
            }
        };
        (0..count).map(expand).collect()
    }

    /// The identity that a sum of rows, less their slacks, is constant.
    fn equation(&mut self, linearized: &Linearized, rows: &[Expanded], sum: &[(usize, f64)]) -> Equation {
        let mut by_column = vec![(0.0, 0.0); self.scales.len()];
        let mut items = Vec::new();
        for &(row, multiplier) in sum {
            for &(column, entry) in &rows[row].entries {
                let (sum, size) = &mut by_column[column];
                (*sum, *size) = (*sum + multiplier * entry, *size + (multiplier * entry).abs());
            }
            let (end, distance) = rows[row].slack.unwrap_or((End::Lower, 0.0));
            let kind = if rows[row].slack.is_some() { Kind::Slack(row) } else { Kind::Equation(row) };
            let width = if rows[row].slack.is_some() { f64::INFINITY } else { 0.0 };
            items.push(Item { kind, end, coefficient: -multiplier * end.inward(), distance, width });
            self.work += 5 * rows[row].entries.len() as u64;
        }
        for (column, &(sum, size)) in by_column.iter().enumerate() {
            let place = self.columns.places[column];
            let (range, value) = (linearized.ranges()[place], self.values[place]);
            let end = if value - range.lo() <= range.hi() - value { End::Lower } else { End::Upper };
            let kind =
                if self.columns.nodes.is_integer[place] { Kind::Integer(column) } else { Kind::Continuous(column) };
            if sum.abs() > super::rounding::CANCELLED * size {
                let distance = (value - end.of(range)).abs();
                items.push(Item { kind, end, coefficient: sum * end.inward(), distance, width: range.width() });
            }
        }
        self.work += 4 * by_column.len() as u64;
        Equation { items }
    }

    fn round(&mut self, linearized: &Linearized, rows: &[Expanded], equation: Equation) -> Option<Proposal> {
        self.work += 300 * equation.items.len() as u64;
        let rounded = equation.best_rounding()?;
        let mut normal = vec![0.0; self.scales.len()];
        for (item, factor) in rounded.factors() {
            match item.kind {
                Kind::Integer(column) | Kind::Continuous(column) => normal[column] += factor,
                Kind::Slack(row) => {
                    rows[row].entries.iter().for_each(|&(column, entry)| normal[column] += factor * entry)
                }
                Kind::Equation(_) => {}
            }
        }
        let place = |column: usize| self.columns.places[column];
        let range = |column: usize| linearized.ranges()[place(column)];
        rounded.propose(normal, &self.scales, place, range, |row| self.rows[row].cut)
    }

    fn gomory_cuts(&mut self, linearized: &Linearized, rows: &[Expanded], found: &mut Vec<Proposal>) {
        let (columns, value) = (self.columns.clone(), |column: usize| self.values[self.columns.places[column]]);
        let is_candidate =
            |&column: &usize| columns.nodes.is_integer[columns.places[column]] && is_fractional(value(column));
        let mut candidates: Vec<usize> = (0..self.scales.len()).filter(is_candidate).collect();
        let nearness = |column: usize| (value(column) - value(column).round()).abs();
        candidates.sort_by(|&a, &b| nearness(b).total_cmp(&nearness(a)));
        for column in candidates.into_iter().take(MOST_TABLEAU_ROWS) {
            let unscaled = |(row, entry): (usize, f64)| (row, entry * self.scales[column] / self.rows[row].size);
            let sum: Vec<(usize, f64)> = self.simplex.tableau_row(column).map(unscaled).collect();
            let equation = self.equation(linearized, rows, &sum);
            found.extend(self.round(linearized, rows, equation));
        }
    }

    /// Starting from one row, further rows cancel the continuous columns that are far from their bounds.
    fn chain_cuts(&mut self, linearized: &Linearized, rows: &[Expanded], found: &mut Vec<Proposal>) {
        let slack = |row: usize| rows[row].slack.map_or(0.0, |(_, distance)| distance / self.rows[row].size);
        let mut tight: Vec<usize> = (0..rows.len()).filter(|&row| slack(row) <= MOST_SLACK).collect();
        tight.sort_by(|&a, &b| slack(a).total_cmp(&slack(b)).then(rows[a].entries.len().cmp(&rows[b].entries.len())));
        let mut by_column = vec![Vec::new(); self.scales.len()];
        for &row in &tight {
            rows[row].entries.iter().for_each(|&(column, entry)| by_column[column].push((row, entry)));
        }
        tight.retain(|&row| matches!(self.rows[row].key, super::Key::Row(_)));
        for start in tight.into_iter().take(MOST_CHAINS) {
            let mut sum = vec![(start, 1.0)];
            for _ in 0..LONGEST_CHAIN {
                let equation = self.equation(linearized, rows, &sum);
                let cancellable = equation.items.iter().filter_map(|item| {
                    let Kind::Continuous(column) = item.kind else { return None };
                    let is_new =
                        |&&(row, entry): &&(usize, f64)| entry != 0.0 && sum.iter().all(|&(used, _)| used != row);
                    let &(row, entry) = by_column[column].iter().find(is_new)?;
                    let weight = (item.coefficient * item.distance).abs();
                    let multiplier = -item.coefficient * item.end.inward() / entry;
                    (item.distance > AT_BOUND * self.scales[column]).then_some((weight, (row, multiplier)))
                });
                let next = cancellable.max_by(|a, b| a.0.total_cmp(&b.0));
                let count = found.len();
                found.extend(self.round(linearized, rows, equation));
                let Some((_, link)) = next.filter(|_| found.len() == count) else { break };
                sum.push(link);
            }
        }
    }

    /// Guesses for cuts that remove the vertex at hand.
    pub fn propose_cuts(&mut self, linearized: &Linearized) -> Vec<Disjunction> {
        let (rows, mut found) = (self.expand_rows(linearized), Vec::new());
        self.gomory_cuts(linearized, &rows, &mut found);
        self.chain_cuts(linearized, &rows, &mut found);
        found.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let mut chosen: Vec<Proposal> = Vec::new();
        for proposal in found {
            self.work += (chosen.len() * self.scales.len()) as u64;
            if chosen.len() < MOST_CUTS && chosen.iter().all(|other| other.cosine(&proposal) < MOST_PARALLEL) {
                chosen.push(proposal);
            }
        }
        chosen.into_iter().map(|proposal| proposal.guess).collect()
    }
}
