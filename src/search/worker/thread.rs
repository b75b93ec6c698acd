//! One thread's share of the search.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Instant;

use crossbeam_deque::{Stealer, Worker as Deque};
use serde_json::Value;

use super::goal::Goal;
use super::incumbent::Incumbent;
use super::rounding::NarrowDiscards;
use crate::feasible::Prover;
use crate::ir::Program;
use crate::kernel::{Compiled, Compiler, Stop};
use crate::proof::{Finished, Frontier, Keeps, Node, Region, SecondStart};
use crate::prune::{KnownSolution, Outcome, Step, StepLog, Workspace};
use crate::search::Settings;
use crate::search::save::{Question, Spent};

/// What all workers share.
pub(in crate::search) struct Context<'a> {
    pub model: Arc<Compiled>,
    pub settings: &'a Settings,
    pub incumbent: Incumbent,
    pub narrow_discards: NarrowDiscards,
    pub stop: Stop,
    /// The inputs on which to record the discarded boxes.
    pub map: Option<[usize; 2]>,
    pub known: Option<KnownSolution>,
    /// Set if the search is written out.
    pub question: Option<Question>,
    /// What it has taken before it was resumed.
    pub earlier: Option<Spent>,
}

impl<'a> Context<'a> {
    /// The objective of `program` is `scale` times the one that is minimized.
    pub fn new(program: Program, scale: f64, settings: &'a Settings, stop: Stop) -> Self {
        let model = Compiled::new(program, &Compiler::new(settings.engine));
        let keeps_all = settings.keeps() > Keeps::OneMinimizer;
        let mut incumbent = Incumbent::new(&model, Goal::new(settings, scale), keeps_all);
        incumbent.certificate.clone_from(&settings.certificate);
        let narrow_discards = NarrowDiscards::default();
        Self {
            model,
            settings,
            incumbent,
            narrow_discards,
            stop,
            map: None,
            known: None,
            question: None,
            earlier: None,
        }
    }
}

pub(in crate::search) type Progress = Result<(), Finished>;

/// The tools and the boxes of one worker, whatever its method.
pub(in crate::search) struct WorkerState {
    pub workspace: Workspace,
    pub prover: Prover,
    pub log: StepLog,
    pub frontier: Frontier,
    pub iterations: u64,
    /// The boxes and the work of other machines, which the first worker counts.
    pub by_others: Spent,
}

impl WorkerState {
    /// The work that a box causes apart from its pruners.
    pub const BOX_WORK: u64 = 300;

    pub fn new(context: &Context, frontier: Frontier) -> Self {
        Self {
            workspace: Workspace::new(&context.model, &context.stop),
            prover: Prover::new(&context.model, &context.stop),
            log: StepLog::new(context.map, context.known.clone()),
            frontier,
            iterations: 0,
            by_others: Spent::default(),
        }
    }

    /// Takes in the bounds that follow from the best point.
    pub fn follow(&mut self, incumbent: &Incumbent) {
        self.workspace.cutoff = incumbent.cutoff();
        self.workspace.closed_above = incumbent.closed_above();
        self.workspace.objective_unit = incumbent.unit();
        self.prover.objective_unit = incumbent.unit();
    }

    /// Runs a pruner under the name `step`.
    #[inline]
    pub fn run(
        &mut self,
        step: Step,
        region: &mut Region,
        pruner: impl FnOnce(&mut Workspace, &mut Region) -> Outcome,
    ) -> Progress {
        Ok(self.log.run(step, &mut self.workspace, region, pruner).verdict()?)
    }

    /// Asks to close a box whose bound is good enough.
    pub fn close_if_due(&self, region: &Region) -> Progress {
        if region.lower() > self.workspace.closed_above { Err(Finished::Closed) } else { Ok(()) }
    }

    pub fn work(&self) -> u64 {
        self.workspace.work() + Self::BOX_WORK * self.iterations
    }

    /// The work that was done for this search before it was resumed, and on other machines.
    pub fn work_elsewhere(&self, context: &Context) -> u64 {
        self.by_others.work.saturating_add(context.earlier.map_or(0, |earlier| earlier.work))
    }
}

/// A method: the pruners in their order, and the rules for splitting and for setting aside.
pub(in crate::search) trait Strategy: Clone + Send {
    /// Works on a node, and gives what is left of it back to the frontier.
    fn visit(&mut self, context: &Context, state: &mut WorkerState, node: Node);

    /// Asked of the first worker between epochs. `lower` is the least bound of a waiting box.
    fn second_start(&mut self, _context: &Context, _state: &mut WorkerState, _lower: f64) -> Option<SecondStart> {
        None
    }

    /// What it has learnt, for a save.
    fn experience(&self) -> Value {
        Value::Null
    }

    /// Gets ready for boxes that another search has left in the queue.
    fn take_over(&mut self, _context: &Context, _state: &mut WorkerState, _experience: &Value) {}

    /// Takes in what another machine has learnt about the same search.
    fn learn(&mut self, _experience: &Value) {}

    /// Improves the best point and the bound once the search is over.
    fn polish(&mut self, _context: &Context, _state: &mut WorkerState) {}
}

pub(in crate::search) struct Worker<S> {
    pub strategy: S,
    pub state: WorkerState,
    /// Boxes on offer to idle workers.
    pub offered: Deque<Node>,
}

/// When a stretch of work is over.
#[derive(Clone, Copy)]
pub(in crate::search) enum EpochEnd {
    Time(Instant),
    /// For a search on one thread, in which no clock may take part if it is to repeat exactly.
    Work(u64),
}

impl EpochEnd {
    fn is_reached(self, work: u64) -> bool {
        match self {
            Self::Time(end) => Instant::now() >= end,
            Self::Work(end) => work >= end,
        }
    }
}

/// The terms of one stretch of work, between two meetings of all workers.
pub(in crate::search) struct Epoch<'a> {
    pub end: EpochEnd,
    /// The bytes that each worker may hold.
    pub most_bytes: u64,
    /// The boxes that each worker may have examined, in all epochs together.
    pub most_boxes: u64,
    pub stealers: &'a [Stealer<Node>],
    pub idle: AtomicUsize,
    /// The workers that have not yet seen the end. The others go on meanwhile, so that one long box idles nobody.
    pub unaware: AtomicUsize,
}

/// One worker's count in [`Epoch::unaware`].
struct Attendance<'a> {
    epoch: &'a Epoch<'a>,
    is_aware: bool,
}

impl Attendance<'_> {
    fn become_aware(&mut self) {
        if !std::mem::replace(&mut self.is_aware, true) {
            self.epoch.unaware.fetch_sub(1, SeqCst);
        }
    }

    fn is_over(&mut self, work: u64) -> bool {
        if self.epoch.end.is_reached(work) {
            self.become_aware();
        }
        self.is_aware && self.epoch.unaware.load(SeqCst) == 0
    }
}

impl Drop for Attendance<'_> {
    fn drop(&mut self) {
        self.become_aware();
    }
}

/// The clock is read after this much work.
const WORK_BETWEEN_CHECKS: u64 = 50_000;

impl<S: Strategy> Worker<S> {
    pub fn new(strategy: S, context: &Context, frontier: Frontier) -> Self {
        Self { strategy, state: WorkerState::new(context, frontier), offered: Deque::new_fifo() }
    }

    pub fn run(&mut self, context: &Context, epoch: &Epoch) {
        epoch.unaware.fetch_add(1, SeqCst);
        let mut attendance = Attendance { epoch, is_aware: false };
        let mut next_check = 0;
        loop {
            #[cfg(test)]
            crate::search::tests::stall(context.settings);
            let state = &mut self.state;
            state.follow(&context.incumbent);
            let closed_above = state.workspace.closed_above;
            if context.map.is_some() && state.frontier.waiting().lower() > closed_above {
                state.frontier.waiting().boxes(f64::INFINITY).for_each(|sides| state.log.record_cut_off(sides));
            }
            let work = state.work();
            if work >= next_check {
                next_check = work + WORK_BETWEEN_CHECKS;
                if attendance.is_over(work) || context.stop.is_set() || state.frontier.bytes() > epoch.most_bytes {
                    return;
                }
            }
            if state.frontier.waiting().len() > 1
                && epoch.idle.load(SeqCst) > self.offered.len()
                && let Some(node) = state.frontier.next(closed_above)
            {
                self.offered.push(node);
            }
            if let Some(node) = state.frontier.next(closed_above) {
                state.iterations += 1;
                self.strategy.visit(context, state, node);
                if state.log.lost_by.is_some() || state.iterations >= epoch.most_boxes {
                    return;
                }
            } else if let Some(stolen) = steal(epoch, work) {
                state.frontier.put(stolen);
            } else {
                return;
            }
        }
    }

    pub fn take_back_offers(&mut self) {
        std::iter::from_fn(|| self.offered.pop()).for_each(|node| self.state.frontier.put(node));
    }
}

/// Waits for a box until the epoch ends or all workers are idle.
fn steal(epoch: &Epoch, work: u64) -> Option<Node> {
    epoch.idle.fetch_add(1, SeqCst);
    loop {
        if let Some(node) = epoch.stealers.iter().find_map(|stealer| stealer.steal().success()) {
            epoch.idle.fetch_sub(1, SeqCst);
            return Some(node);
        }
        if epoch.idle.load(SeqCst) >= epoch.stealers.len() || epoch.end.is_reached(work) {
            return None;
        }
        std::thread::yield_now();
    }
}
