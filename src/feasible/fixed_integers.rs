//! Fixes the integer variables, and solves for the others.
//!
//! A switch that is off leaves rows without an interior, on which the local solver and Newton's method both fail. So
//! they get what exact presolve leaves of the model.

use super::restrict::{Held, fix_integers, hold_near_limits, presolved};
use super::{Effort, Prover};
use crate::guess::{Accuracy, InteriorPoint, LocalSolution, Start};
use crate::interval::Interval;
use crate::ir::Node;
use crate::kernel::Compiled;
use crate::proof::{FeasiblePoint, Restriction};

/// No proof is tried from a local solution with a larger violation.
const WORTH_A_PROOF: f64 = 1e-5;
/// Where a proof fails, what is this near a limit is held there, and the rest is solved again.
const NEAR_LIMIT: f64 = 1e-7;
const HOLDS: [Held; 2] = [Held::Variables, Held::VariablesAndLinearRows];
/// The barrier would push a variable without a cost or a bound out for ever. So each stays within this many times the
/// size of the start.
const REACH: f64 = 100.0;
/// The work of building the kernels, for each node.
const KERNEL_WORK_PER_NODE: u64 = 500;

pub(crate) struct Completion {
    /// It has no multipliers.
    pub local: LocalSolution,
    pub proof: Option<FeasiblePoint>,
}

/// A restriction's prover, and a local solution in its inputs.
#[derive(Clone)]
struct Solved {
    prover: Prover,
    local: LocalSolution,
}

impl Prover {
    /// Searches from `x`, and proves the result if its objective is below `wanted`.
    pub fn complete(&mut self, x: &[f64], accuracy: Accuracy, wanted: f64) -> Option<Completion> {
        let fixed = fix_integers(self.verifier.model(), x)?;
        let restriction = presolved(self, fixed)?;
        let mut solved = self.solve_restricted(&restriction, accuracy, |start| Start::Anywhere(start))?;
        let x = self.in_own_inputs(solved.prover.verifier.model(), &solved.local.x, x);
        let local = LocalSolution { x, multipliers: Vec::new(), ..solved.local };
        if local.violation > WORTH_A_PROOF || local.objective >= wanted {
            return Some(Completion { local, proof: None });
        }
        let mut proof = self
            .prove_solved(&mut solved, Effort::Quick)
            .or_else(|| self.prove_by_holding(solved.clone(), accuracy))
            .or_else(|| self.prove_solved(&mut solved, Effort::Thorough));
        proof.iter_mut().for_each(|proof| proof.near.clone_from(&local.x));
        Some(Completion { local, proof })
    }

    fn prove_solved(&mut self, Solved { prover, local }: &mut Solved, effort: Effort) -> Option<FeasiblePoint> {
        self.charged(prover, |prover| prover.prove(&local.x, effort))
    }

    /// Holds more and more of what is near a limit, and solves for the rest each time.
    fn prove_by_holding(&mut self, mut solved: Solved, accuracy: Accuracy) -> Option<FeasiblePoint> {
        for held in HOLDS {
            let Solved { prover, local } = &mut solved;
            let narrower = self.charged(prover, |prover| hold_near_limits(prover, &local.x, NEAR_LIMIT, held))?;
            solved = self.solve_restricted(&narrower, accuracy, |start| Start::NearSolution(start))?;
            if let Some(proof) = self.prove_solved(&mut solved, Effort::Quick) {
                return Some(proof);
            }
        }
        None
    }

    /// Counts the work of another prover as that of this one.
    fn charged<T>(&mut self, inner: &mut Self, task: impl FnOnce(&mut Self) -> T) -> T {
        let (work, result) = (inner.work(), task(inner));
        self.work += inner.work() - work;
        result
    }

    fn solve_restricted(
        &mut self,
        restriction: &Restriction,
        accuracy: Accuracy,
        kind_of_start: impl Fn(&[f64]) -> Start,
    ) -> Option<Solved> {
        let mut inner = Self::with(restriction.verifier(), &self.stop);
        inner.objective_unit = self.objective_unit;
        let model = inner.verifier.model();
        let start: Vec<f64> = model.program.start.iter().map(|start| start.unwrap_or(0.0)).collect();
        let mut solver = InteriorPoint::new(model, &self.stop);
        let reach = REACH * start.iter().fold(1.0, |largest: f64, x| largest.max(x.abs()));
        let near_start = |(side, &x): (Interval, &f64)| side.meet(Interval::new(-reach, reach) + side.clamp(x));
        let sides: Vec<Interval> = model.outer_box().into_iter().zip(&start).map(near_start).collect();
        let local = solver.solve(&sides, kind_of_start(&start), accuracy);
        self.work += solver.work() + KERNEL_WORK_PER_NODE * model.program.graph.len() as u64;
        Some(Solved { prover: inner, local: local? })
    }

    /// A point of a restriction, in the inputs of the whole. Those that are no variable of the model stay as in `x`.
    fn in_own_inputs(&self, restricted: &Compiled, point: &[f64], x: &[f64]) -> Vec<f64> {
        let values = restricted.variables().outputs_on(&point.iter().copied().map(Interval::point).collect::<Vec<_>>());
        let (program, mut x) = (&self.verifier.model().program, x.to_vec());
        for (&node, value) in program.variables.iter().zip(values) {
            if let Node::Input(index) = program.graph[node] {
                x[index] = value.mid();
            }
        }
        x
    }
}
