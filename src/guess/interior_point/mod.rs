//! A primal-dual interior-point method with a filter line search, for local minimizers.
//!
//! The solvers on crates.io that handle nonlinear equalities wrap C or Fortran, or are under the EPL.

mod line_search;
mod restoration;
mod run;
mod settings;
mod step;
mod system;
mod unknown;

use std::sync::Arc;

use super::HUGE;
use crate::interval::Interval;
use crate::kernel::{Approximation, Compiled, Stop};
use run::{Phase, Run};
use settings::*;
use system::System;
use unknown::Unknown;

#[derive(Clone, Debug)]
pub(crate) struct LocalSolution {
    pub x: Vec<f64>,
    /// For each row; positive at an upper limit.
    pub multipliers: Vec<f64>,
    pub objective: f64,
    /// The largest violation of a row, relative to the size of its gradient.
    pub violation: f64,
}

#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    Anywhere(&'a [f64]),
    NearSolution(&'a [f64]),
    /// The first run only looks for a point that meets the rows.
    RowsFirst(&'a [f64]),
}

impl<'a> Start<'a> {
    pub fn point(self) -> &'a [f64] {
        let (Self::Anywhere(point) | Self::NearSolution(point) | Self::RowsFirst(point)) = self;
        point
    }
}

/// The objective is wanted to about `relative * max(|objective|, unit)`.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub relative: f64,
    pub unit: f64,
}

/// The scales come from the start. If the end is of another size, or was not reached, another run may pay.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Restart {
    Promising,
    Useless,
}

#[derive(Clone)]
pub(crate) struct InteriorPoint {
    model: Arc<Compiled>,
    stop: Stop,
    kernels: Option<(Approximation, Approximation)>,
    system: System,
    /// The work at which the solve at hand ends.
    last_work: u64,
}

impl InteriorPoint {
    pub fn new(model: &Arc<Compiled>, stop: &Stop) -> Self {
        Self { model: model.clone(), stop: stop.clone(), kernels: None, system: System::default(), last_work: 0 }
    }

    pub fn work(&self) -> u64 {
        self.system.work + self.kernels.as_ref().map_or(0, |(first, second)| first.work + second.work)
    }

    /// Searches `sides` for a local minimizer.
    pub fn solve(&mut self, sides: &[Interval], start: Start, accuracy: Accuracy) -> Option<LocalSolution> {
        self.model.has_affordable_hessian().then_some(())?;
        self.last_work = self.work() + MOST_WORK;
        let (mut solution, mut verdict) = self.run(sides, start, accuracy)?;
        for _ in 0..MOST_RESTARTS {
            if verdict == Restart::Useless || self.work() > self.last_work {
                break;
            }
            let next = self.run(sides, Start::NearSolution(&solution.x), accuracy);
            match next.filter(|(next, _)| next.violation <= solution.violation.max(HARMLESS_VIOLATION)) {
                Some(next) => (solution, verdict) = next,
                None => break,
            }
        }
        Some(solution)
    }

    fn run(&mut self, sides: &[Interval], start: Start, accuracy: Accuracy) -> Option<(LocalSolution, Restart)> {
        let are_rows_first = matches!(start, Start::RowsFirst(_));
        let (start, barrier) = match start {
            Start::Anywhere(point) | Start::RowsFirst(point) => (point, COLD_BARRIER),
            Start::NearSolution(point) => (point, WARM_BARRIER),
        };
        let model = &self.model;
        let (first, second) =
            self.kernels.get_or_insert_with(|| (model.approximate_gradients(), model.approximate_hessian()));
        let push = (barrier * PUSH_SHARE).max(LEAST_PUSH);
        let mut unknowns: Vec<Unknown> =
            start.iter().zip(sides).map(|(&x, &side)| Unknown::new(x, side, push, barrier)).collect();
        let x: Vec<f64> = unknowns.iter().map(|unknown| unknown.value).collect();
        let sizes: Vec<f64> =
            x.iter().zip(sides).map(|(x, side)| x.abs().max(1.0).min(side.width()).max(HUGE.recip())).collect();
        first.evaluate(&x);
        let steepness =
            |function: usize| first.row(function).map(|(i, slope)| (slope * sizes[i]).abs()).fold(0.0, f64::max);
        let scale = |function: usize| {
            let unit = if function == 0 { accuracy.unit } else { 1.0 };
            steepness(function).clamp(LEAST_STEEPNESS * unit, HUGE).recip()
        };
        let scales: Vec<f64> = (0..=model.rows.len()).map(scale).collect();
        for (row, limits) in model.rows.iter().enumerate() {
            let range = limits.outer * scales[1 + row];
            let range = if range.width() <= THIN_ROW { Interval::point(range.mid()) } else { range };
            unknowns.push(Unknown::new(first.value(1 + row) * scales[1 + row], range, push, barrier));
        }
        let multipliers: Vec<f64> = unknowns[x.len()..].iter().map(|row| row.duals[1] - row.duals[0]).collect();
        let next_multipliers = multipliers.clone();
        let mut run = Run {
            first,
            second,
            system: &mut self.system,
            unknowns,
            x,
            sizes,
            gradient: Vec::new(),
            scales,
            multipliers,
            next_multipliers,
            barrier,
            damping: 0.0,
            filter: Vec::new(),
            phase: Phase::Optimization,
            last_work: self.last_work,
        };
        run.measure(0.0)?;
        if are_rows_first {
            run.restore(RESTORED, &self.stop);
        }
        let has_converged = !are_rows_first && run.iterate(accuracy, &self.stop);
        run.measure(0.0)?;
        let excess = |(row, limits): (usize, &crate::ir::Limits)| {
            let value = run.first.value(1 + row);
            (value - limits.outer.clamp(value)).abs() * run.scales[1 + row]
        };
        let solution = LocalSolution {
            multipliers: run
                .multipliers
                .iter()
                .zip(&run.scales[1..])
                .map(|(multiplier, scale)| multiplier * scale / run.scales[0])
                .collect(),
            objective: run.first.value(0),
            violation: model.rows.iter().enumerate().map(excess).fold(0.0, f64::max),
            x: run.x,
        };
        let is_well_scaled = run.scales[0] * solution.objective.abs().max(accuracy.unit) > WELL_SCALED;
        let is_final = (has_converged && is_well_scaled) || solution.violation > HOPELESS_VIOLATION;
        Some((solution, if is_final { Restart::Useless } else { Restart::Promising }))
    }
}
