//! What integer variables add to the relaxation: implied bounds, rounding cuts, and trials for branching.

use super::{Relaxation, Vertex, minimize};
use crate::guess::{Candidate, WarmStart};
use crate::interval::Interval;
use crate::proof::{End, Propagation, Region};
use crate::prune::propagation::with_ranges;
use crate::prune::{Outcome, Workspace};

/// Probing stops after this much work, and keeps no implied bounds beyond the next number.
const MOST_PROBING_WORK: u64 = 50_000_000;
const MOST_IMPLIED_BOUNDS: usize = 20_000;
/// An implied bound is kept if its two cases differ by this share of the node's range.
const LEAST_IMPLICATION: f64 = 0.01;
/// Rounds of cuts end after so many, or after so many in a row that close less than the next share of the gap.
const MOST_ROUNDS: usize = 25;
const MOST_IDLE_ROUNDS: usize = 3;
const WORTH_A_ROUND: f64 = 2e-3;
const MOST_CUTTING_WORK: u64 = 200_000_000;
/// The rounds of tangents after each round of cuts.
const TANGENT_ROUNDS: usize = 3;
/// A cut of at most so many terms is still watched when it has no multiplier.
const SHORT_CUT: usize = 3;

impl Relaxation {
    /// Tries both values of each of the `variables` that has two.
    pub fn probe(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Region,
        propagation: &mut Propagation,
        variables: &[usize],
    ) -> Outcome {
        let work = self.work();
        self.forget_vertex();
        let outcome = with_ranges(workspace, region, propagation, |workspace, propagated| {
            let mut linearized = self.pool.open(propagated);
            let (known, last_work) =
                (linearized.lasting_cuts().len(), linearized.work_with_sweeps() + MOST_PROBING_WORK);
            for &index in variables {
                if linearized.work_with_sweeps() > last_work || workspace.stop.is_set() {
                    break;
                }
                let has_room = linearized.lasting_cuts().len() < MOST_IMPLIED_BOUNDS;
                linearized.probe(index, |_, end, [first, second]| {
                    let size = first.hull(second).width().min(first.mig().max(second.mig()).max(1.0));
                    has_room && (end.of(first) - end.of(second)).abs() > LEAST_IMPLICATION * size
                })?;
            }
            self.program.watch(known..linearized.lasting_cuts().len());
            linearized.finish()
        });
        workspace.other_work += self.work() - work;
        outcome
    }

    /// Rounds of cuts that last for the whole search. `warm` is read, and then renewed.
    pub fn cut(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Region,
        propagation: &mut Propagation,
        warm: &mut WarmStart,
    ) -> Outcome {
        let (work, mut idle_rounds, mut last) = (self.work(), 0, f64::NEG_INFINITY);
        self.forget_vertex();
        let mut outcome = Outcome::Kept;
        for round in 0..=MOST_ROUNDS {
            let is_last = round == MOST_ROUNDS || self.work() > work + MOST_CUTTING_WORK || workspace.stop.is_set();
            let mut has_new_cuts = false;
            outcome = with_ranges(workspace, region, propagation, |workspace, propagated| {
                let (mut linearized, program) = (self.pool.open(propagated), &mut self.program);
                program.build(&mut linearized, warm);
                program.solve_with_watched_cuts(&mut linearized);
                if minimize(program, &mut linearized, self.convex.as_ref(), workspace, TANGENT_ROUNDS, &mut 0)?
                    == Vertex::Unknown
                {
                    return Ok(());
                }
                program.save(warm);
                program.drop_slack_cuts(&linearized, SHORT_CUT);
                let value = program.value();
                let gap = workspace.gap_above(value);
                idle_rounds = if value - last > WORTH_A_ROUND * gap { 0 } else { idle_rounds + 1 };
                last = value;
                if !is_last && idle_rounds < MOST_IDLE_ROUNDS {
                    let guesses = program.propose_cuts(&linearized);
                    let cuts: Vec<usize> = guesses.iter().filter_map(|guess| linearized.cut_by(guess)).collect();
                    has_new_cuts = !cuts.is_empty();
                    program.watch(cuts);
                }
                linearized.bound_objective(program.multipliers()).raise_and_narrow()?;
                linearized.finish()
            });
            if outcome.is_discarded() || !has_new_cuts {
                break;
            }
        }
        workspace.other_work += self.work() - work;
        outcome
    }

    /// Whether the last optimal vertex has a fraction for an integer variable.
    pub fn has_fraction(&self) -> bool {
        self.program.has_fraction()
    }

    /// By about how much the objective at the vertex rises if a variable is rounded towards an end. It is infinite
    /// beyond the cutoff. `None` if the program has moved on from that vertex.
    pub fn try_rounding(&mut self, workspace: &mut Workspace, candidate: Candidate, towards: End) -> Option<f64> {
        let (work, value) = (self.work(), candidate.value);
        let side =
            if towards == End::Lower { Interval::at_most(value.floor()) } else { Interval::at_least(value.ceil()) };
        let rise = self.is_at_vertex.then(|| self.program.try_side(candidate.index, side, workspace.closed_above));
        workspace.other_work += self.work() - work;
        rise
    }
}
