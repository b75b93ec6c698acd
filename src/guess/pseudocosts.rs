//! Reliability branching.
//!
//! The *pseudo-cost* of an integer variable is the mean rise of the bound for each unit by which it was rounded, down
//! or up. Until that has been seen often enough, the rise is found by a trial.

use serde::{Deserialize, Serialize};

use crate::proof::End;

/// A pseudo-cost is reliable after so many observations.
const RELIABLE: f64 = 4.0;
/// Trials on a box stop after so many variables, or after the next number that bring no better one.
const MOST_TRIED: usize = 40;
const LOOKAHEAD: usize = 6;
/// In a score, a rise counts as at least this share of the mean pseudo-cost.
const LEAST_RISE: f64 = 1e-4;
/// For a part that is discarded, a smaller rounding counts as this.
const LEAST_DISTANCE: f64 = 0.1;

/// An integer variable whose value at the vertex is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub index: usize,
    pub value: f64,
}

impl Candidate {
    /// How far it is from the next integer towards an end.
    pub fn distance(self, towards: End) -> f64 {
        if towards == End::Lower { self.value - self.value.floor() } else { self.value.ceil() - self.value }
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    fn value(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct PseudoCosts {
    /// For each variable and each end.
    means: Vec<[Mean; 2]>,
    overall: Mean,
}

impl PseudoCosts {
    pub fn new(variables: usize) -> Self {
        Self { means: vec![Default::default(); variables], overall: Mean::default() }
    }

    /// Takes those of another search, if they are for as many variables.
    pub fn replace_by(&mut self, other: Self) {
        if other.means.len() == self.means.len() {
            *self = other;
        }
    }

    /// An infinite rise counts as a usual one for a whole step.
    pub fn observe(&mut self, candidate: Candidate, towards: End, rise: f64) {
        let (distance, usual) = (candidate.distance(towards), self.usual_cost());
        let mean = &mut self.means[candidate.index][towards as usize];
        if rise == f64::INFINITY {
            mean.add(usual / distance.max(LEAST_DISTANCE));
        } else if rise.is_finite() {
            mean.add(rise.max(0.0) / distance);
            self.overall.add(rise.max(0.0) / distance);
        }
    }

    fn usual_cost(&self) -> f64 {
        self.overall.value().filter(|&cost| cost > 0.0).unwrap_or(1.0)
    }

    fn expected_rises(&self, candidate: Candidate) -> [f64; 2] {
        let cost = |end: End| self.means[candidate.index][end as usize].value().unwrap_or(self.usual_cost());
        End::BOTH.map(|end| cost(end) * candidate.distance(end))
    }

    fn score(&self, rises: [f64; 2]) -> f64 {
        rises.iter().map(|rise| (rise / self.usual_cost()).max(LEAST_RISE)).product()
    }

    /// The best candidate with its rises. `trial` gives the rise towards an end, which is infinite if that part can be
    /// discarded, or `None` if no trial can be afforded.
    pub fn choose(
        &mut self,
        mut candidates: Vec<Candidate>,
        mut trial: impl FnMut(Candidate, End) -> Option<f64>,
    ) -> Option<(Candidate, [f64; 2])> {
        let expected = |candidate: Candidate| self.score(self.expected_rises(candidate));
        candidates.sort_by(|&a, &b| expected(b).total_cmp(&expected(a)));
        let (mut best, mut tried, mut idle) = (None, 0, 0);
        for candidate in candidates {
            let mut rises = self.expected_rises(candidate);
            let is_reliable = self.means[candidate.index].iter().all(|mean| mean.count >= RELIABLE);
            if !is_reliable && tried < MOST_TRIED && idle < LOOKAHEAD {
                (tried, idle) = (tried + 1, idle + 1);
                for end in End::BOTH {
                    let Some(rise) = trial(candidate, end) else { break };
                    rises[end as usize] = rise;
                    self.observe(candidate, end, rise);
                }
            }
            if rises.contains(&f64::INFINITY) {
                return Some((candidate, rises));
            }
            if best.is_none_or(|(_, best)| self.score(rises) > self.score(best)) {
                (best, idle) = (Some((candidate, rises)), 0);
            }
        }
        best
    }
}
