//! Bounds from a linear relaxation of the graph: on the objective, and on the variables.

mod integers;

use super::propagation::with_ranges;
use super::{Outcome, Workspace};
use crate::guess::{Ending, LinearProgram, WarmStart, repair_cuts};
use crate::interval::Interval;
use crate::linalg::refill;
use crate::proof::{ConvexFunctions, CutPool, End, Excluded, Linearized, Propagation, Region, Verdict};

/// Another round of tangents pays while the last one closed this share of the gap.
const WORTH_A_ROUND: f64 = 0.1;
/// Where no integer is left to branch on, tangents go on for up to so many rounds. They are the outer approximation.
const INTEGRAL_ROUNDS: usize = 15;
/// The work that exact multipliers may take: on the first box, where they settle a linear program, and on later ones.
const FIRST_REPAIR_WORK: u64 = 200_000_000;
const LATER_REPAIR_WORK: u64 = 100_000;
/// No further round of tangents starts after this much work, and no further variable is tightened.
const MOST_WORK: u64 = 100_000_000;
/// Tightening may take this much while a variable lacks a bound, since few other steps work without one.
const MOST_WORK_FOR_BOUNDS: u64 = 600_000_000;

#[derive(Clone)]
pub(crate) struct Relaxation {
    pool: CutPool,
    program: LinearProgram,
    /// Only a model with integers gets planes. Without them, one convex bound does better. A trace has none.
    convex: Option<ConvexFunctions>,
    /// The ranges with which the program was last solved to its optimum. Empty if it was not.
    solved_on: Vec<Interval>,
    /// Whether the simplex method is still at that vertex.
    is_at_vertex: bool,
    /// For each end of each variable to tighten, whether some vertex was near it.
    is_reached: Vec<[bool; 2]>,
}

/// Whether the program was solved to its optimum.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Vertex {
    Optimal,
    Unknown,
}

impl Relaxation {
    /// `None` if the model is too large.
    pub fn new(propagation: &Propagation) -> Option<Self> {
        let pool = CutPool::new(propagation);
        let program = LinearProgram::new(pool.nodes())?;
        let wants_planes = propagation.program().has_integers() && !propagation.is_traced();
        let convex = wants_planes.then(|| ConvexFunctions::of(propagation)).flatten();
        Some(Self { pool, program, convex, solved_on: Vec::new(), is_at_vertex: false, is_reached: Vec::new() })
    }

    fn work(&self) -> u64 {
        self.pool.work + self.program.work()
    }

    pub fn anchor_at(&mut self, point: &[f64]) {
        self.program.anchor_at(point);
    }

    /// The variables at the last optimal vertex.
    pub fn vertex(&self) -> &[f64] {
        self.program.vertex()
    }

    /// Whether [`Self::bound`] has reached an optimal vertex since [`Self::forget_vertex`].
    pub fn is_solved(&self) -> bool {
        !self.solved_on.is_empty()
    }

    pub fn forget_vertex(&mut self) {
        self.solved_on.clear();
        self.is_at_vertex = false;
    }

    /// The share of each variable in the errors at that vertex. `first` has the ranges of the nodes on the first box.
    pub fn score(&mut self, first: &[Interval], scores: &mut [f64]) {
        self.program.transfer_violations(&self.solved_on, first, scores);
    }

    /// Bounds the objective, and narrows the box by the reduced costs. Up to `rounds` times, tangents are added at the
    /// vertex. `warm` is read, and then renewed.
    pub fn bound(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Region,
        propagation: &mut Propagation,
        warm: &mut WarmStart,
        rounds: usize,
    ) -> Outcome {
        let work = self.work();
        self.forget_vertex();
        let allowed = if region.depth() == 0 { FIRST_REPAIR_WORK } else { LATER_REPAIR_WORK };
        let (mut repair_work, objective) = (allowed, self.pool.nodes().objective);
        let outcome = with_ranges(workspace, region, propagation, |workspace, propagated| {
            let (mut linearized, program) = (self.pool.open(propagated), &mut self.program);
            program.build(&mut linearized, warm);
            if minimize(program, &mut linearized, self.convex.as_ref(), workspace, rounds, &mut repair_work)?
                == Vertex::Optimal
            {
                program.save(warm);
                let bound = linearized.bound_objective(program.multipliers());
                program.weigh_violations(&bound);
                let has_leaked = !bound.is_finite();
                bound.raise_and_narrow()?;
                if has_leaked
                    && let Some(exact) =
                        repair_cuts(&linearized, Some(objective), program.multipliers(), &mut repair_work)
                {
                    linearized.raise_exactly(&exact)?;
                }
                self.solved_on.extend_from_slice(linearized.ranges());
                self.is_at_vertex = true;
            }
            linearized.finish()
        });
        workspace.other_work += self.work() - work + (allowed - repair_work);
        outcome
    }

    /// Minimizes and maximizes each of the `variables` below the cutoff, from the vertex of [`Self::bound`].
    pub fn tighten(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Region,
        propagation: &mut Propagation,
        variables: &[usize],
    ) -> Outcome {
        if !self.is_solved() {
            return Outcome::NotApplicable;
        }
        let work = self.work();
        let outcome = with_ranges(workspace, region, propagation, |workspace, propagated| {
            let Some(linearized) = self.pool.reopen(propagated) else { return Ok(()) };
            self.is_at_vertex = false;
            refill(&mut self.is_reached, variables.len(), [false; 2]);
            tighten(&mut self.program, linearized, workspace, variables, &mut self.is_reached)
        });
        workspace.other_work += self.work() - work;
        outcome
    }
}

/// Solves the program, with rounds of tangents. It stops early where that is enough for a proof.
fn minimize(
    program: &mut LinearProgram,
    linearized: &mut Linearized,
    convex: Option<&ConvexFunctions>,
    workspace: &mut Workspace,
    rounds: usize,
    repair_work: &mut u64,
) -> Result<Vertex, Excluded> {
    let (mut ceiling, mut last, mut round) = (workspace.cutoff.value(), f64::NEG_INFINITY, 0);
    let last_work = program.work() + MOST_WORK;
    loop {
        match program.minimize(linearized.ranges(), ceiling) {
            Ending::Infeasible => {
                linearized.refute(program.ray())?;
                if let Some(exact) = repair_cuts(linearized, None, program.ray(), repair_work) {
                    linearized.refute_exactly(&exact)?;
                }
                return Ok(Vertex::Unknown);
            }
            Ending::Stopped => {
                linearized.bound_objective(program.multipliers()).raise()?;
                if ceiling == f64::INFINITY || program.work() > last_work {
                    return Ok(Vertex::Unknown);
                }
                ceiling = f64::INFINITY;
            }
            Ending::Optimal => {
                let value = program.value();
                let gap = workspace.gap_above(value);
                let has_paid = value - last >= WORTH_A_ROUND * gap;
                let is_due = (round < rounds && has_paid) || (round < INTEGRAL_ROUNDS && program.is_integral());
                if !is_due || program.work() > last_work || gap < 0.0 {
                    return Ok(Vertex::Optimal);
                }
                if let Some(functions) = convex {
                    program.add_planes(linearized, functions, &mut workspace.evaluator);
                }
                if program.separate(linearized) == 0 {
                    return Ok(Vertex::Optimal);
                }
                (round, last) = (round + 1, value);
            }
        }
    }
}

fn tighten(
    program: &mut LinearProgram,
    mut linearized: Linearized,
    workspace: &Workspace,
    variables: &[usize],
    is_reached: &mut [[bool; 2]],
) -> Verdict {
    let is_bounded = variables.iter().all(|&index| linearized.ranges()[index].is_bounded());
    let last_work = program.work() + linearized.work() + if is_bounded { MOST_WORK } else { MOST_WORK_FOR_BOUNDS };
    program.add_cutoff(&mut linearized);
    for (position, end) in (0..variables.len()).flat_map(|position| End::BOTH.map(|end| (position, end))) {
        if program.work() + linearized.work() > last_work || workspace.stop.is_set() {
            break;
        }
        for (is_reached, &index) in is_reached.iter_mut().zip(variables).skip(position) {
            for end in End::BOTH {
                is_reached[end as usize] |= program.is_near_end(index, linearized.ranges()[index], end);
            }
        }
        if !is_reached[position][end as usize] {
            program.push_variable(linearized.ranges(), variables[position], end);
            linearized.tighten(variables[position], end, program.multipliers())?;
        }
    }
    linearized.seal_leaks()?;
    linearized.finish()
}
