//! Algorithm 1 of Gencsi and G.-Tóth (2023), with the tests and rules of its section 5.

use super::split;
use crate::feasible::Effort;
use crate::kernel::{Compiled, Functions};
use crate::proof::{Evaluator, Node, Region, Split};
use crate::prune::{self, Step, Variant};
use crate::search::Method;
use crate::search::worker::{Context, Progress, Strategy, WorkerState};

/// Proofs for equalities may take this share of the work.
const SHARE_FOR_PROOFS: u64 = 10;
/// So many proofs from result boxes may fail, and one more for each so many boxes.
const FAILURES_AT_FIRST: u64 = 20;
const BOXES_FOR_A_FAILURE: u64 = 200;
/// The paper bisects. Only a side that reaches beyond this is cut geometrically.
const TOO_FAR_TO_BISECT: f64 = 1e15;

#[derive(Clone)]
pub(in crate::search) struct Paper {
    variant: Option<Variant>,
    has_equalities: bool,
    /// Result boxes from which an existence proof was tried in vain.
    failed_proofs: u64,
    midpoint: Vec<f64>,
}

impl Paper {
    pub fn new(context: &Context, method: Method) -> Self {
        let variant = match method {
            Method::Auto | Method::Ibbwo => None,
            Method::Nfj => Some(Variant::Naive),
            Method::Lag => Some(Variant::Lagrange),
            Method::LagNfj => Some(Variant::LagrangeNaive),
            Method::TayNfj => Some(Variant::Taylor),
        };
        let has_equalities = context.model.rows.iter().any(|limits| limits.is_equality);
        Self { variant, has_equalities, failed_proofs: 0, midpoint: Vec::new() }
    }

    fn evaluate_midpoint<'a>(&mut self, evaluator: &'a mut Evaluator, region: &Region) -> &'a Functions {
        let at_midpoint = evaluator.at_midpoint(region);
        self.midpoint.clear();
        self.midpoint.extend(at_midpoint.sides().iter().map(|side| side.lo()));
        at_midpoint
    }

    /// A feasible midpoint lowers the cutoff. With equalities, a point near it is proven now and then.
    fn midpoint_test(&mut self, context: &Context, state: &mut WorkerState, region: &Region) {
        let at_midpoint = self.evaluate_midpoint(&mut state.workspace.evaluator, region);
        let proof = if at_midpoint.value(0).hi() >= context.incumbent.upper() {
            None
        } else if !at_midpoint.is_infeasible() {
            state.prover.check(&self.midpoint)
        } else if self.has_equalities && SHARE_FOR_PROOFS * state.prover.work() < state.workspace.work() {
            state.prover.prove(&self.midpoint, Effort::Quick)
        } else {
            None
        };
        let stats = state.log.stats_mut(Step::Midpoint);
        stats.calls += 1;
        stats.contracted += u64::from(context.incumbent.offer(proof));
        state.follow(&context.incumbent);
    }

    fn discarding_tests(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Progress {
        bound(state, region)?;
        self.midpoint_test(context, state, region);
        state.run(Step::Centred, region, prune::centred_forms)?;
        if state.workspace.evaluator.enclose(region).values().is_slack() {
            state.run(Step::Monotonicity, region, prune::monotonicity)?;
            state.run(Step::Concavity, region, prune::concavity)?;
            state.run(Step::Newton, region, prune::newton)?;
        }
        let Some(variant) = self.variant else { return Ok(()) };
        let outcome =
            state.log.run_if_applicable(Step::FritzJohn, &mut state.workspace, region, |workspace, region| {
                prune::fritz_john(workspace, region, variant)
            });
        Ok(outcome.verdict()?)
    }

    /// Bounds a box, and stores it in the working list or, by the width rule, in the result list.
    fn store(&mut self, context: &Context, state: &mut WorkerState, mut node: Node) {
        let region = &mut *node;
        if let Err(reason) = bound(state, region) {
            return state.frontier.finish(node, reason);
        }
        let eps = context.settings.eps;
        let objective = state.workspace.evaluator.enclose(region).values().value(0);
        if objective.width() >= eps && widest(region).is_some_and(|index| region.sides()[index].width() >= eps) {
            return state.frontier.put(node);
        }
        // The midpoints of boxes around an active constraint are often all infeasible, so look nearby.
        let may_fail = FAILURES_AT_FIRST + state.iterations / BOXES_FOR_A_FAILURE;
        if !context.incumbent.is_closed_by(region.lower()) && self.failed_proofs < may_fail {
            self.evaluate_midpoint(&mut state.workspace.evaluator, region);
            let proof = state.prover.prove(&self.midpoint, Effort::Thorough);
            self.failed_proofs += u64::from(!context.incumbent.offer(proof));
        }
        state.frontier.set_aside(node);
    }
}

fn bound(state: &mut WorkerState, region: &mut Region) -> Progress {
    state.run(Step::Feasibility, region, prune::feasibility)?;
    state.run(Step::Cutoff, region, prune::cutoff)
}

/// The first of the widest sides that can be split. Among unbounded ones, that nearest to 0.
fn widest(region: &Region) -> Option<usize> {
    let sides = region.sides();
    let size = |index: usize| (sides[index].width(), if sides[index].is_bounded() { 0.0 } else { -sides[index].mig() });
    let splittable = (0..sides.len()).filter(|&index| split::can_split(sides[index]));
    splittable.reduce(|best, index| if size(index) > size(best) { index } else { best })
}

/// No side that is narrower than `eps` is split.
fn choose_split(model: &Compiled, region: &Region, eps: f64) -> Option<Split> {
    let is_wide = |index: usize| region.sides()[index].width() >= eps;
    if split::usable_gap(region).is_some_and(|gap| is_wide(gap.index)) {
        return Some(Split::AroundGap);
    }
    let index = widest(region).filter(|&index| is_wide(index))?;
    let side = region.sides()[index];
    let value = split::geometric_point(side).filter(|_| side.mag() > TOO_FAR_TO_BISECT).unwrap_or(side.mid());
    Some(Split::At(index, if model.bounds[index].is_integer { split::between_integers(side, value) } else { value }))
}

impl Strategy for Paper {
    fn visit(&mut self, context: &Context, state: &mut WorkerState, mut node: Node) {
        if let Err(reason) = self.discarding_tests(context, state, &mut node) {
            return state.frontier.finish(node, reason);
        }
        let Some(split) = choose_split(&context.model, &node, context.settings.eps) else {
            return self.store(context, state, node);
        };
        for part in state.frontier.split(node, &context.model, split).into_iter().flatten() {
            self.store(context, state, part);
        }
    }
}
