//! Lends pieces of a search to other machines, in the place of epochs.
//!
//! A *piece* is a save with some of the waiting boxes, and a *slice* is the time for which a machine works on it. The
//! boxes stay in the queue and count in the lower bound until the result is back. So a piece that is lost or
//! overdue costs only time.
//! Results go back into the one queue, and each new piece is dealt from its best boxes with the best point so far.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::Driver;
use crate::kernel::{Stop, in_host_mode};
use crate::proof::Queue;
use crate::prune::Step;
use crate::search::Cluster;
use crate::search::methods::auto::Auto;
use crate::search::methods::paper::Paper;
use crate::search::save::{self, Checksum, Header, Piece, Receipt, Refusal, Save, Slice, State};
use crate::search::worker::{Context, EpochEnd, Strategy};
use crate::search::{ENGINES, Method, Pieces, Settings};

/// The longest wait for a result, before the driver looks at its limits again.
const WAIT: Duration = Duration::from_millis(50);
/// What a piece costs apart from its setup, in seconds: the way there and back.
const LATENCY: f64 = 0.02;
/// A slice is so many times as long as that and the setup. While a machine has no piece, the second number holds.
const WORTH_THE_OVERHEAD: f64 = 30.0;
const WHILE_STARVING: f64 = 3.0;
/// A slice may also take this share of the search so far, up to the next number of seconds.
const SHARE_OF_THE_SEARCH: f64 = 0.1;
const LONG_SLICE: f64 = 30.0;
/// Slices end this many seconds before the time limit, so that their results count.
const TIME_TO_RETURN: f64 = 0.15;
/// A piece has few of the boxes that a machine examines in a slice. The others are their parts, which cost no traffic
/// and start warm. That share grows by a factor after a piece that has run out of boxes, and else shrinks.
const LEAST_SHARE: f64 = 0.05;
const GROWTH: f64 = 2.0;
const SHRINKING: f64 = 0.8;
const LEAST_BOXES: usize = 16;
const MOST_BYTES: usize = 2 << 20;
/// So many refused results in a row are no accident.
const MOST_REFUSED: u32 = 20;
/// A piece is overdue after this many times its slice and overhead, and the patience. It may wait for another.
const SLICES_TO_RETURN: f64 = 3.0;
/// The least patience, in seconds. It covers a machine that is slow to start.
const LEAST_PATIENCE: f64 = 5.0;
/// The patience is this many times the delay of the latest piece, be that back or overdue. So a setup or a foreign load
/// of any length is waited for in the end.
const PATIENCE_PER_DELAY: f64 = 2.0;
/// An adaptive cluster grows only while pieces wait. So one more is out for every so many slots.
const SLOTS_PER_SPARE: usize = 2;
/// Dask by default adds a worker for 5 s of work. A spare piece with a slice of fewer seconds than this would add none.
const LEAST_SPARE_SLICE: f64 = 2.5;

/// A piece that is out.
struct Loan {
    checksum: Checksum,
    sent: Instant,
    /// Its slice and overhead, in seconds.
    expected: f64,
    /// The seconds after which it is overdue.
    allowed: f64,
}

impl Loan {
    /// The patience that would have covered its delay so far.
    fn patience(&self) -> f64 {
        (PATIENCE_PER_DELAY * (self.sent.elapsed().as_secs_f64() - self.expected)).max(LEAST_PATIENCE)
    }
}

/// The methods of its cluster are the host's code, and are called `in_host_mode`.
pub(super) struct Lender<'a> {
    cluster: &'a dyn Cluster,
    /// The pieces that are out, by number.
    out: BTreeMap<u64, Loan>,
    next_number: u64,
    refused_in_a_row: u32,
    share: f64,
    /// The seconds that a piece gets beyond what it should need.
    patience: f64,
    target_duration: Option<Duration>,
    /// These two are of the latest result.
    setup_seconds: f64,
    boxes_a_second: f64,
    tally: Pieces,
}

impl<'a> Lender<'a> {
    pub fn new(cluster: &'a dyn Cluster) -> Self {
        let (out, tally) = Default::default();
        Self {
            cluster,
            out,
            next_number: 0,
            refused_in_a_row: 0,
            share: LEAST_SHARE,
            patience: LEAST_PATIENCE,
            target_duration: None,
            setup_seconds: 0.0,
            boxes_a_second: 0.0,
            tally,
        }
    }

    /// Gives each idle machine a piece, takes in the results that are back, and recalls the pieces that are overdue.
    pub fn exchange<S: Strategy>(&mut self, driver: &mut Driver<S>) {
        self.target_duration = in_host_mode(|| self.cluster.target_duration());
        let idle = self.most_out(driver).saturating_sub(self.out.len());
        if idle > 0 {
            self.lend(driver, idle);
        }
        for (number, result) in in_host_mode(|| self.cluster.receive(WAIT)) {
            let Some(loan) = self.out.remove(&number) else { continue };
            match result.map(|result| self.settle(driver, number, loan.checksum, &result)) {
                Some(Ok(())) => {
                    self.patience = loan.patience();
                    self.tally.returned += 1;
                    self.refused_in_a_row = 0;
                    continue;
                }
                Some(Err(refusal)) if self.refused_in_a_row == MOST_REFUSED => {
                    in_host_mode(|| self.cluster.complain(format!("a worker's result cannot be used: {refusal}")));
                }
                Some(Err(_)) => self.refused_in_a_row += 1,
                None => {}
            }
            driver.workers[0].state.frontier.recall(number);
            self.tally.lost += 1;
        }
        self.recall_overdue(driver);
    }

    /// A cluster can lose a piece without saying so.
    fn recall_overdue<S: Strategy>(&mut self, driver: &mut Driver<S>) {
        for (number, loan) in self.out.extract_if(.., |_, loan| loan.sent.elapsed().as_secs_f64() > loan.allowed) {
            self.patience = self.patience.max(loan.patience());
            in_host_mode(|| self.cluster.cancel(number));
            driver.workers[0].state.frontier.recall(number);
            self.tally.lost += 1;
        }
    }

    /// One piece for each slot, and the spare ones that let a cluster grow. One without machines has to see some load.
    fn most_out<S: Strategy>(&self, driver: &Driver<S>) -> usize {
        let slots = in_host_mode(|| self.cluster.slots()).max(1);
        let Some(seconds) = self.seconds(driver, false) else { return slots };
        let may_grow = self.target_duration.is_some() || seconds >= LEAST_SPARE_SLICE;
        // A spare piece starts up to a slice late, and its result has to count too.
        let is_in_time = self.seconds_left(driver).is_none_or(|left| left >= 2.0 * seconds);
        if may_grow && is_in_time { slots + slots.div_ceil(SLOTS_PER_SPARE) } else { slots }
    }

    /// The longest slice that ends within the time limit, if there is one.
    fn seconds_left<S: Strategy>(&self, driver: &Driver<S>) -> Option<f64> {
        let left = driver.context.stop.deadline?.saturating_duration_since(Instant::now());
        Some(left.as_secs_f64() - self.overhead() - TIME_TO_RETURN)
    }

    fn overhead(&self) -> f64 {
        self.setup_seconds + LATENCY
    }

    pub fn finish<S: Strategy>(self, driver: &mut Driver<S>) -> Pieces {
        driver.workers[0].state.frontier.recall_all();
        self.tally
    }

    /// `None` if it is too late for another slice.
    fn seconds<S: Strategy>(&self, driver: &Driver<S>, is_starving: bool) -> Option<f64> {
        let overhead = self.overhead();
        let by_search = (SHARE_OF_THE_SEARCH * driver.start.elapsed().as_secs_f64()).min(LONG_SLICE);
        let by_cluster = self.target_duration.unwrap_or_default().as_secs_f64();
        let usual = by_search.max(by_cluster).max(WORTH_THE_OVERHEAD * overhead);
        let wanted = if is_starving { WHILE_STARVING * overhead } else { usual };
        if driver.context.settings.boxes_of_a_slice.is_some() {
            return Some(wanted);
        }
        let seconds = self.seconds_left(driver).map_or(wanted, |left| wanted.min(left));
        (seconds > 0.0).then_some(seconds)
    }

    fn lend<S: Strategy>(&mut self, driver: &mut Driver<S>, idle: usize) {
        let (context, at_hand) = (driver.context, driver.workers[0].state.frontier.waiting().at_hand());
        let Some(seconds) = self.seconds(driver, at_hand < idle * LEAST_BOXES) else { return };
        let most_boxes = MOST_BYTES / driver.workers[0].state.frontier.waiting().bytes_of_a_box();
        let wanted = ((self.share * self.boxes_a_second * seconds) as usize).min(most_boxes).max(LEAST_BOXES);
        // One share is left for a machine that ends early.
        let size = wanted.min(at_hand.div_ceil(idle + usize::from(!self.out.is_empty())));
        let (frontier, first_number) = (&mut driver.workers[0].state.frontier, self.next_number);
        self.next_number += frontier.lend(first_number, idle.min(at_hand), size, context.incumbent.closed_above());
        if self.next_number > first_number {
            self.send(driver, first_number, seconds);
        }
    }

    /// Sends the loans from this number on.
    fn send<S: Strategy>(&mut self, driver: &Driver<S>, first_number: u64, seconds: f64) {
        let settings = driver.context.settings;
        let slice = Slice {
            seconds,
            most_boxes: settings.boxes_of_a_slice,
            engine: save::name_in(&ENGINES, settings.engine).to_owned(),
            without: settings.without.iter().map(|step| step.name().to_owned()).collect(),
        };
        // A short piece may have to wait for a long one.
        let longest = self.out.values().map(|loan| loan.expected).fold(seconds + self.overhead(), f64::max);
        let (expected, allowed) = (seconds + self.overhead(), SLICES_TO_RETURN * longest + self.patience);
        let mut header = Header { set_aside: 0, piece: Some(Piece::Lent(slice)), ..driver.header() };
        for (number, boxes) in driver.workers[0].state.frontier.waiting().loans_from(first_number) {
            header.waiting = boxes.len() as u64;
            let (bytes, checksum) = in_memory(&header, &[boxes]);
            self.out.insert(number, Loan { checksum, sent: Instant::now(), expected, allowed });
            in_host_mode(|| self.cluster.send(number, bytes));
        }
    }

    fn settle<S: Strategy>(
        &mut self,
        driver: &mut Driver<S>,
        number: u64,
        sent: Checksum,
        result: &[u8],
    ) -> Result<(), Refusal> {
        let (header, rest) = Save::read_any(result)?.0.state.into_parts();
        let receipt = match &header.piece {
            Some(Piece::Returned(receipt)) if receipt.checksum == sent => receipt,
            _ => return Err(Refusal::Damaged("it answers another piece")),
        };
        let hints = driver.take_point(&header);
        let first = &mut driver.workers[0];
        first.strategy.learn(&hints.experience);
        first.state.frontier.settle(number, rest);
        first.state.by_others.boxes += header.spent.boxes;
        first.state.by_others.work += header.spent.work;
        for (name, counts) in &receipt.steps {
            Step::named(name).into_iter().for_each(|step| first.state.log.stats_mut(step).add(*counts));
        }
        self.share = (self.share * if header.waiting == 0 { GROWTH } else { SHRINKING }).clamp(LEAST_SHARE, 1.0);
        self.setup_seconds = receipt.setup_seconds;
        self.boxes_a_second = header.spent.boxes as f64 / header.spent.seconds;
        Ok(())
    }
}

fn in_memory(header: &Header, queues: &[&Queue]) -> (Vec<u8>, Checksum) {
    let mut bytes = Vec::new();
    let checksum = save::write(&mut bytes, header, queues).expect("writing to memory succeeds");
    (bytes, checksum)
}

/// Works on a piece for its slice, on one thread. The result has its bounds, and the boxes that are left.
pub(crate) fn work_on(piece: &[u8]) -> Result<Vec<u8>, Refusal> {
    let start = Instant::now();
    let (Save { program, state }, checksum) = Save::read_any(piece)?;
    let (Some(Piece::Lent(slice)), Some(asked)) = (&state.header.piece, state.header.question.settings()) else {
        return Err(Refusal::Damaged("it is no piece to work on"));
    };
    let settings = Settings {
        engine: save::named(&ENGINES, &slice.engine).unwrap_or_default(),
        without: slice.without.iter().filter_map(|name| Step::named(name)).collect(),
        ..asked
    };
    let question = Some(state.header.question.clone());
    let context = &Context { question, ..Context::new(program, state.header.scale.0, &settings, Stop::default()) };
    let errand = Errand { slice: slice.clone(), state, checksum, start };
    Ok(match settings.method {
        Method::Auto => errand.run(Auto::new(context).map_err(|_| Refusal::Damaged("it has no point"))?, context),
        method => errand.run(Paper::new(context, method), context),
    })
}

struct Errand {
    slice: Slice,
    state: State,
    checksum: Checksum,
    start: Instant,
}

impl Errand {
    fn run<S: Strategy>(self, strategy: S, context: &Context) -> Vec<u8> {
        let mut driver = Driver::new(strategy, context);
        let hints = driver.load(self.state);
        driver.take_over(&hints);
        // The slice starts now, so that no setup is too long for it.
        let setup_seconds = self.start.elapsed().as_secs_f64();
        driver.start = Instant::now();
        let end = driver.start + Duration::try_from_secs_f64(self.slice.seconds).unwrap_or_default();
        driver.run_epoch(EpochEnd::Time(end), self.slice.most_boxes);
        let state = &mut driver.workers[0].state;
        state.frontier.purge(context.incumbent.closed_above());
        let closed = state.frontier.waiting().closed_while_waiting();
        state.log.stats_mut(Step::Cutoff).add([closed, closed, 0, 0]);
        let steps = Step::ALL.map(|step| (step.name().to_owned(), state.log.stats(step).counts())).into();
        let receipt = Receipt { checksum: self.checksum, setup_seconds, steps };
        in_memory(&Header { piece: Some(Piece::Returned(receipt)), ..driver.header() }, &driver.queues()).0
    }
}
