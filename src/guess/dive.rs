//! Rounds a point: fixes its integer variables in turn, and propagates what each choice does to the others.

use super::sweeps;
use crate::interval::Interval;
use crate::kernel::Propagator;

/// With more integers than this, several are fixed at once.
const MOST_CHOICES: usize = 200;
/// A group that fails is halved, at most so many times in one dive.
const MOST_HALVINGS: usize = 50;
/// The sweeps after one choice.
const MOST_SWEEPS: usize = 4;

#[derive(Clone)]
pub(crate) struct Dive {
    kernel: Propagator,
    integers: Vec<usize>,
    saved: Vec<Interval>,
}

impl Dive {
    pub fn new(kernel: Propagator, integers: &[usize]) -> Self {
        Self { kernel, integers: integers.to_vec(), saved: Vec::new() }
    }

    pub fn work(&self) -> u64 {
        self.kernel.work()
    }

    /// Puts each variable within its range, and propagates. If no point is left, that is undone.
    fn choose(&mut self, choices: impl IntoIterator<Item = (usize, f64)>) -> bool {
        self.saved.clear();
        self.saved.extend_from_slice(self.kernel.ranges());
        for (index, value) in choices {
            self.kernel.narrow(index, Interval::point(self.saved[index].clamp(value)));
        }
        let is_progress = sweeps(true).is_progress;
        for _ in 0..MOST_SWEEPS {
            let before = self.kernel.ranges().to_vec();
            if !self.kernel.sweep() {
                self.kernel.restore(&self.saved);
                return false;
            }
            if !before.iter().zip(self.kernel.ranges()).any(|(&old, &new)| is_progress(old, new)) {
                break;
            }
        }
        true
    }

    /// A box within the `ranges` of the nodes, in which each integer variable has one value near that in `x`.
    pub fn round(&mut self, ranges: &[Interval], x: &[f64]) -> Option<&[Interval]> {
        self.kernel.restore(ranges);
        let mut order = self.integers.clone();
        let nearest = |&index: &usize| (index, x[index].round());
        if !self.choose(order.iter().map(nearest)) {
            let doubt = |index: usize| (x[index] - x[index].round()).abs();
            order.sort_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
            let second_nearest = |&index: &usize| {
                let (nearest, range) = (x[index].round(), ranges[index]);
                let is_upward = nearest == range.lo() || (x[index] > nearest && nearest < range.hi());
                (index, nearest + if is_upward { 1.0 } else { -1.0 })
            };
            let mut pending: Vec<&[usize]> = order.chunks(order.len().div_ceil(MOST_CHOICES)).rev().collect();
            let mut halvings_left = MOST_HALVINGS;
            while let Some(group) = pending.pop() {
                let is_fixed = group.iter().all(|&index| self.kernel.ranges()[index].is_point());
                if is_fixed || self.choose(group.iter().map(nearest)) {
                    continue;
                }
                if let [only] = group {
                    self.choose([second_nearest(only)]).then_some(())?;
                } else {
                    halvings_left = halvings_left.checked_sub(1)?;
                    let (first, second) = group.split_at(group.len() / 2);
                    pending.extend([second, first]);
                }
            }
        }
        Some(&self.kernel.ranges()[..x.len()])
    }
}
