//! Runs the workers in epochs, and decides between two epochs whether the search goes on.
//!
//! Between epochs every box is in some queue, so the lower bound is read there and needs no locks.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use super::patience::{Patience, Standing};
use super::summary::{Summary, is_unbounded};
use super::worker::{Context, Epoch, EpochEnd, SecondStart, Strategy, Worker, WorkerState};
use super::{Cause, Method, Mismatch, Monitor, Outcome, memory};
use crate::proof::Region;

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
    memory_limit: Option<u64>,
    patience: Patience,
}

/// Once the search has proven not to be trivial, `gives_way` is asked whether another is to take its place. The result
/// is then `None`.
pub(super) fn run<S: Strategy>(
    strategy: S,
    context: &Context,
    summary: &mut Summary,
    monitor: &Monitor,
    gives_way: impl FnOnce() -> bool,
) -> Option<Outcome> {
    let mut gives_way = Some(gives_way);
    let mut first = Worker::new(strategy, context);
    if let Ok(region) = Region::whole(&context.model) {
        first.state.queue.push(&region);
    }
    let memory_limit = context.settings.memory_limit;
    let mut driver = Driver { context, workers: vec![first], memory_limit, patience: Patience::default() };
    let (start, mut has_threads) = (Instant::now(), false);
    let mut next_snapshot = start;
    let cause = loop {
        driver.run_epoch(driver.epoch_end(start));
        if let Some(ending) = driver.ending(monitor) {
            break ending;
        }
        if gives_way.take_if(|_| driver.workers[0].state.iterations >= TRIVIAL_BOXES).is_some_and(|ask| ask()) {
            return None;
        }
        if Instant::now() >= next_snapshot || context.settings.fine_history {
            monitor.publish(summary.snapshot(context, &driver.states(), Cause::Interrupted));
            next_snapshot = Instant::now() + SNAPSHOTS;
        }
        // Other workers copy what the first has learnt from the first box.
        if !has_threads && start.elapsed() >= EPOCH && driver.workers[0].state.iterations > 0 {
            driver.start_threads();
            has_threads = true;
        }
        driver.consider_second_start();
        driver.rebalance();
    };
    if !context.stop.is_set() {
        monitor.publish(summary.snapshot(context, &driver.states(), cause));
        let Worker { strategy, state, .. } = &mut driver.workers[0];
        strategy.polish(context, state);
        let closed_above = context.incumbent.closed_above();
        driver.workers.iter_mut().for_each(|worker| worker.state.queue.purge(closed_above));
    }
    let outcome = summary.snapshot(context, &driver.states(), cause);
    monitor.publish(outcome.clone());
    Some(summary.finish(outcome, context, &driver.states()))
}

impl<S: Strategy> Driver<'_, S> {
    fn states(&self) -> Vec<&WorkerState> {
        self.workers.iter().map(|worker| &worker.state).collect()
    }

    fn start_threads(&mut self) {
        let threads =
            self.context.settings.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        for _ in 1..threads {
            self.workers.push(Worker::new(self.workers[0].strategy.clone(), self.context));
            self.context.model.compiler.other_threads.fetch_add(1, Relaxed);
        }
    }

    fn epoch_end(&self, start: Instant) -> EpochEnd {
        let (settings, work) = (self.context.settings, self.work());
        match (settings.threads, settings.fine_history) {
            (Some(1), false) => EpochEnd::Work(work + EPOCH_WORK),
            (Some(1), true) => EpochEnd::Work(work + EPOCH_WORK.min(1 + work / u64::from(FINE_STEPS))),
            (_, false) => EpochEnd::Time(Instant::now() + EPOCH),
            (_, true) => EpochEnd::Time(Instant::now() + EPOCH.min(start.elapsed() / FINE_STEPS)),
        }
    }

    fn run_epoch(&mut self, end: EpochEnd) {
        let stealers: Vec<_> = self.workers.iter().map(|worker| worker.offered.stealer()).collect();
        let most_bytes = self.memory_share().map_or(u64::MAX, memory::most_bytes);
        let (epoch, context) = (
            Epoch { end, most_bytes, stealers: &stealers, idle: AtomicUsize::new(0), unaware: AtomicUsize::new(0) },
            self.context,
        );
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
        let Worker { strategy, state, .. } = &mut self.workers[0];
        let Some(start) = strategy.second_start(self.context, state, lower) else { return };
        let strategy = strategy.clone();
        for worker in &mut self.workers {
            worker.state.queue.drop_waiting();
            worker.strategy = strategy.clone();
        }
        if let SecondStart::From(regions) = start {
            regions.iter().for_each(|region| self.workers[0].state.queue.push(region));
        }
    }

    fn rebalance(&mut self) {
        if self.workers.len() == 1 || self.workers.iter().any(|worker| worker.state.queue.is_depth_first) {
            return;
        }
        let (closed_above, mut region, mut best) =
            (self.context.incumbent.closed_above(), Region::default(), Vec::new());
        for Worker { state, .. } in &mut self.workers {
            best.extend(
                (0..REBALANCED).map_while(|_| state.queue.pop(closed_above, &mut region).then(|| region.clone())),
            );
        }
        best.sort_by(|a, b| a.lower().total_cmp(&b.lower()));
        for (region, turn) in best.iter().zip((0..self.workers.len()).cycle()) {
            self.workers[turn].state.queue.push(region);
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
            || self.workers.iter().all(|worker| worker.state.queue.len() == 0);
        let is_unbounded = is_unbounded(incumbent.goal, standing.queued.min(standing.results), incumbent.upper());
        if is_empty || is_unbounded || self.patience.gives_up_gap(context, standing) {
            Some(if context.settings.method == Method::Auto { Cause::Resolution } else { Cause::WidthRule })
        } else if context.stop.is_set() {
            Some(monitor.cause_of_stop())
        } else if context.settings.most_work.is_some_and(|most| standing.work >= most) {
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
        let bounds = self.workers.iter().map(|worker| worker.state.proven_bound());
        let proven = bounds.fold(self.context.incumbent.cutoff().value(), f64::min);
        self.workers[0].state.raise_sharp_bound(proven);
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
            queued: incumbent.round_up(least(|state| state.queue.lower())),
            results: incumbent.round_up(least(|state| state.results.lower())),
            work: self.work(),
        }
    }

    /// How the search contradicts the known solution, if there is one.
    fn mismatch(&self) -> Option<Mismatch> {
        let is_beaten = self.context.incumbent.upper() < self.context.known.as_ref()?.objective.lo();
        let step = self.workers.iter().find_map(|worker| worker.state.log.lost_by);
        step.map(Mismatch::CutOffBy).or(is_beaten.then_some(Mismatch::Beaten))
    }

    fn memory_share(&self) -> Option<u64> {
        self.memory_limit.map(|limit| limit / self.workers.len() as u64)
    }

    fn is_out_of_memory(&mut self) -> bool {
        let bytes: u64 = self.workers.iter().map(|worker| worker.state.bytes()).sum();
        if self.memory_limit.is_none() && bytes > memory::SMALL_QUEUE {
            self.memory_limit = Some(memory::default_limit());
        }
        let Some(share) = self.memory_share() else { return false };
        let closed_above = self.context.incumbent.closed_above();
        self.workers.iter_mut().for_each(|worker| memory::economize(&mut worker.state, share, closed_above));
        self.workers.iter().any(|worker| worker.state.bytes() >= memory::most_bytes(share))
    }
}
