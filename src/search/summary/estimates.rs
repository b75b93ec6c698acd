//! The parts of a result that are not proven: a nearly feasible point, and the multipliers.

use super::snapshot::Summary;
use crate::guess::{LocalSolution, Multipliers};
use crate::interval::Interval;
use crate::kernel::Functions;
use crate::search::worker::Context;
use crate::search::{Active, NearPoint};

/// A constraint or a bound is active within this share of its size.
const ACTIVE: f64 = 1e-6;

fn thin(point: impl IntoIterator<Item = f64>) -> Vec<Interval> {
    point.into_iter().map(Interval::point).collect()
}

impl Summary {
    pub fn near_point(&self, context: &Context, local: &LocalSolution) -> Option<NearPoint> {
        let values: Vec<f64> =
            self.user_box(context, &thin(local.x.iter().copied())).iter().map(|side| side.mid()).collect();
        let mut functions = Functions::new(&self.written);
        functions.evaluate(&thin(values[..self.written.bounds.len()].iter().copied()));
        let all = functions.rows().chain(self.written.bounds.iter().zip(functions.sides().iter().copied()));
        let violation = all.map(|(limits, value)| (value - limits.outer.clamp(value.mid())).mag()).fold(0.0, f64::max);
        let objective = self.in_sense(functions.value(0).mid(), functions.value(0).mid()).0;
        violation.is_finite().then_some(NearPoint { values, objective, violation })
    }

    pub fn active(&self, point: &[Interval]) -> Vec<Active> {
        if self.origins.is_empty() {
            return Vec::new();
        }
        let near = |value: Interval| value + Interval::new(-ACTIVE, ACTIVE) * value.mag().max(1.0);
        let (mut functions, mut multipliers) = (Functions::new(&self.written), Multipliers::default());
        functions.evaluate(&thin(point.iter().map(|side| side.mid())));
        let at_point = functions.differentiate();
        let can_move = |i: usize| self.written.bounds[i].is_slack(near(point[i])) && !self.written.bounds[i].is_integer;
        let weight = |i: usize| f64::from(can_move(i)) * point[i].mag().max(1.0);
        multipliers.estimate(&at_point, weight, |row| near(at_point.value(1 + row)));
        let mut active: Vec<Active> = Vec::new();
        for (row, _) in at_point.rows().enumerate().filter(|(_, (limits, value))| !limits.is_slack(near(*value))) {
            let multiplier = self.in_sense(-multipliers.values[row], -multipliers.values[row]).0;
            match (self.origins[row], active.last_mut()) {
                (Some(constraint), Some(last)) if last.constraint == constraint => last.multiplier += multiplier,
                (Some(constraint), _) => active.push(Active { constraint, multiplier }),
                (None, _) => {}
            }
        }
        active
    }
}
