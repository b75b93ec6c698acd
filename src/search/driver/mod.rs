//! Runs the workers in epochs, and decides between two epochs whether the search goes on.
//!
//! Between epochs every box is in some queue, so the lower bound is read there and needs no locks.

mod lending;
mod saving;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use super::save::State;
use super::{Cause, Method, Mismatch, Monitor, Outcome, memory};
use crate::proof::Frontier;
use crate::search::summary::snapshot::{Summary, is_unbounded, lower_bound};
use crate::search::worker::patience::{Patience, Standing};
use crate::search::worker::{Context, Epoch, EpochEnd, Strategy, Worker, WorkerState};
use lending::Lender;
pub(crate) use lending::work_on;
pub(super) use saving::may_give_way;

/// The first epoch runs on one thread, so that short runs start no others.
const EPOCH: Duration = Duration::from_millis(20);
/// The counted work of an epoch on one thread, where it costs next to nothing to end one.
const EPOCH_WORK: u64 = 2_000_000;
/// The time between two snapshots for whoever watches.
const SNAPSHOTS: Duration = Duration::from_millis(80);
/// For a plot, an early epoch is this many times shorter than the search so far.
const FINE_STEPS: u32 = 32;
/// After each epoch, this many of each worker's best boxes are dealt out evenly.
const REBALANCED: usize = 64;
/// A search of fewer boxes is not worth starting again.
const TRIVIAL_BOXES: u64 = 30;

struct Driver<'a, S> {
    context: &'a Context<'a>,
    workers: Vec<Worker<S>>,
    memory: memory::Limit,
    patience: Patience,
    start: Instant,
    last_save: Instant,
    /// Whether another search may yet take the place of this one.
    may_give_way: bool,
    /// Whether the other threads, or the cluster, have joined.
    is_shared: bool,
}

/// Goes on from `saved`, if that is given.
///
/// Once the search has proven not to be trivial, `gives_way` is asked whether another is to take its place. The result
/// is then `None`.
pub(super) fn run<S: Strategy>(
    strategy: S,
    context: &Context,
    saved: Option<State>,
    summary: &mut Summary,
    monitor: &Monitor,
    mut gives_way: Option<impl FnOnce() -> bool>,
) -> Option<Outcome> {
    let settings = context.settings;
    let mut driver = Driver { may_give_way: gives_way.is_some(), ..Driver::new(strategy, context) };
    if let Some(saved) = saved {
        let hints = driver.load(saved);
        monitor.publish(summary.snapshot(context, &driver.states(), Cause::Interrupted));
        driver.take_over(&hints);
    }
    let mut lender = settings.cluster.as_deref().map(Lender::new);
    let mut next_snapshot = driver.start;
    let cause = loop {
        match &mut lender {
            Some(lender) if driver.is_shared => lender.exchange(&mut driver),
            _ => driver.run_epoch(driver.epoch_end(), settings.boxes_of_a_slice.or(settings.most_boxes)),
        }
        if let Some(ending) = driver.ending(monitor) {
            break ending;
        }
        if driver.spent().boxes >= settings.boxes_of_a_slice.unwrap_or(TRIVIAL_BOXES) {
            if gives_way.take().is_some_and(|ask| ask()) {
                return None;
            }
            driver.may_give_way = false;
        }
        if Instant::now() >= next_snapshot || settings.fine_history {
            monitor.publish(summary.snapshot(context, &driver.states(), Cause::Interrupted));
            next_snapshot = Instant::now() + SNAPSHOTS;
        }
        driver.share_if_due();
        driver.consider_second_start();
        driver.rebalance();
        driver.save_if_due();
        settings.certificate.iter().for_each(|certificate| certificate.prove_point_if_due());
    };
    let pieces = lender.map(|lender| lender.finish(&mut driver));
    if !context.stop.is_set() {
        monitor.publish(summary.snapshot(context, &driver.states(), cause));
        driver.polish();
    }
    let mut outcome = summary.snapshot(context, &driver.states(), cause);
    outcome.stats.pieces = pieces;
    monitor.publish(outcome.clone());
    driver.save();
    Some(summary.finish(outcome, context, &driver.states()))
}

impl<'a, S: Strategy> Driver<'a, S> {
    fn new(strategy: S, context: &'a Context) -> Self {
        Self {
            context,
            workers: vec![Worker::new(strategy, context, Frontier::new(&context.model, context.settings.keeps()))],
            memory: memory::Limit::new(context.settings.memory_limit),
            patience: Patience::default(),
            start: Instant::now(),
            last_save: Instant::now(),
            may_give_way: false,
            is_shared: false,
        }
    }

    fn states(&self) -> Vec<&WorkerState> {
        self.workers.iter().map(|worker| &worker.state).collect()
    }

    /// Other workers copy what the first has learnt from the first box. A cluster gets no search that may give way.
    fn share_if_due(&mut self) {
        let settings = self.context.settings;
        let is_under_way = self.start.elapsed() >= EPOCH || settings.boxes_of_a_slice.is_some();
        if self.is_shared || !is_under_way || self.workers[0].state.iterations == 0 {
            return;
        }
        if settings.cluster.is_some() {
            self.is_shared = !self.may_give_way;
        } else {
            self.start_threads();
            self.is_shared = true;
        }
    }

    fn start_threads(&mut self) {
        let threads =
            self.context.settings.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        for _ in 1..self.memory.address_space.affordable_threads(threads) {
            let Worker { strategy, state, .. } = &self.workers[0];
            self.workers.push(Worker::new(strategy.clone(), self.context, state.frontier.sibling()));
            self.context.model.compiler.other_threads.fetch_add(1, Relaxed);
        }
        // Each worker has only its share of the memory.
        if self.context.earlier.is_some() && self.workers.len() > 1 {
            Frontier::share_out(&mut self.frontiers());
        }
    }

    fn frontiers(&mut self) -> Vec<&mut Frontier> {
        self.workers.iter_mut().map(|worker| &mut worker.state.frontier).collect()
    }

    fn polish(&mut self) {
        let Worker { strategy, state, .. } = &mut self.workers[0];
        strategy.polish(self.context, state);
        let closed_above = self.context.incumbent.closed_above();
        self.workers.iter_mut().for_each(|worker| worker.state.frontier.purge(closed_above));
    }

    fn epoch_end(&self) -> EpochEnd {
        let (settings, work) = (self.context.settings, self.work());
        match (settings.threads, settings.fine_history) {
            (Some(1), false) => EpochEnd::Work(work + EPOCH_WORK),
            (Some(1), true) => EpochEnd::Work(work + EPOCH_WORK.min(1 + work / u64::from(FINE_STEPS))),
            (_, false) => EpochEnd::Time(Instant::now() + EPOCH),
            (_, true) => EpochEnd::Time(Instant::now() + EPOCH.min(self.start.elapsed() / FINE_STEPS)),
        }
    }

    fn run_epoch(&mut self, end: EpochEnd, most_boxes: Option<u64>) {
        let most_boxes = most_boxes.unwrap_or(u64::MAX);
        let stealers: Vec<_> = self.workers.iter().map(|worker| worker.offered.stealer()).collect();
        let most_bytes = self.memory_share().map_or(u64::MAX, memory::most_bytes);
        let ([idle, unaware], context) = ([0; 2].map(AtomicUsize::new), self.context);
        let epoch = Epoch { end, most_bytes, most_boxes, stealers: &stealers, idle, unaware };
        let (first, others) = self.workers.split_first_mut().expect("there is a worker");
        thread::scope(|scope| {
            for worker in others {
                // A worker that gets no thread keeps its boxes, and they are dealt out again.
                drop(thread::Builder::new().spawn_scoped(scope, || worker.run(context, &epoch)));
            }
            first.run(context, &epoch);
        });
        self.workers.iter_mut().for_each(Worker::take_back_offers);
    }

    fn consider_second_start(&mut self) {
        let lower = self.standing().queued;
        let (first, others) = self.workers.split_first_mut().expect("there is a worker");
        let Some(start) = first.strategy.second_start(self.context, &mut first.state, lower) else { return };
        others.iter_mut().for_each(|worker| worker.strategy = first.strategy.clone());
        let others = others.iter_mut().map(|worker| &mut worker.state.frontier);
        first.state.frontier.start_again(others, &self.context.model, start);
    }

    fn rebalance(&mut self) {
        let is_depth_first = |worker: &Worker<S>| worker.state.frontier.waiting().is_depth_first();
        if self.workers.len() > 1 && !self.workers.iter().any(is_depth_first) {
            let closed_above = self.context.incumbent.closed_above();
            Frontier::rebalance(&mut self.frontiers(), REBALANCED, closed_above);
        }
    }

    /// Why the search ends now. The cause counts only if the goal is not reached.
    fn ending(&mut self, monitor: &Monitor) -> Option<Cause> {
        let (context, incumbent, standing) = (self.context, &self.context.incumbent, self.standing());
        if let Some(mismatch) = self.mismatch() {
            return Some(Cause::KnownSolution(mismatch));
        }
        if self.patience.gives_up_relative_gap(context, standing) {
            self.keep_proven_bound();
            incumbent.settle_for_eps();
        }
        let is_empty = standing.queued > incumbent.closed_above()
            || self.workers.iter().all(|worker| worker.state.frontier.waiting().len() == 0);
        let is_unbounded = is_unbounded(incumbent.goal, standing.queued.min(standing.results), incumbent.upper());
        if is_empty || is_unbounded || self.patience.gives_up_gap(context, standing) {
            Some(if context.settings.method == Method::Auto { Cause::Resolution } else { Cause::WidthRule })
        } else if context.stop.is_set() {
            Some(monitor.cause_of_stop())
        } else if context.settings.most_work.is_some_and(|most| standing.work >= most)
            || context.settings.most_boxes.is_some_and(|most| self.workers[0].state.iterations >= most)
        {
            Some(Cause::Time)
        } else if self.patience.gives_up_proof(context, standing) {
            Some(Cause::UnprovenPoint)
        } else {
            self.is_out_of_memory().then_some(Cause::Memory)
        }
    }

    /// Notes the bound that is proven so far, before a lower cutoff hides it. A certificate knows only the lowest.
    fn keep_proven_bound(&mut self) {
        if self.context.settings.certificate.is_some() {
            return;
        }
        let proven = lower_bound(self.context, &self.states());
        self.workers[0].state.frontier.remember(proven);
    }

    fn work(&self) -> u64 {
        self.workers.iter().map(|worker| worker.state.work()).sum()
    }

    fn standing(&self) -> Standing {
        let least = |of: fn(&WorkerState) -> f64| {
            self.workers.iter().map(|worker| of(&worker.state)).fold(f64::INFINITY, f64::min)
        };
        let incumbent = &self.context.incumbent;
        Standing {
            queued: incumbent.round_up(least(|state| state.frontier.waiting().lower())),
            results: incumbent.round_up(least(|state| state.frontier.results().lower())),
            work: self.spent().work,
        }
    }

    /// How the search contradicts the known solution, if there is one.
    fn mismatch(&self) -> Option<Mismatch> {
        let is_beaten = self.context.incumbent.upper() < self.context.known.as_ref()?.objective.lo();
        let step = self.workers.iter().find_map(|worker| worker.state.log.lost_by);
        step.map(Mismatch::CutOffBy).or(is_beaten.then_some(Mismatch::Beaten))
    }

    fn memory_share(&self) -> Option<u64> {
        self.memory.bytes.map(|limit| limit / self.workers.len() as u64)
    }

    fn is_out_of_memory(&mut self) -> bool {
        self.memory.renew(self.workers.iter().map(|worker| worker.state.frontier.bytes()).sum());
        let Some(share) = self.memory_share() else { return false };
        let closed_above = self.context.incumbent.closed_above();
        self.workers.iter_mut().for_each(|worker| memory::economize(&mut worker.state.frontier, share, closed_above));
        self.workers.iter().any(|worker| worker.state.frontier.bytes() >= memory::most_bytes(share))
    }
}
