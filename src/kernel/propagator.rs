//! Forward-backward propagation (HC4) over the shared graph, as one kernel.

use std::sync::{Arc, OnceLock};

use super::code::{Code, Compiler};
use super::emit::Emitter;
use super::margins::{Watch, lost_integer};
use super::tape::Slot;
use super::worklist::Worklist;
use crate::interval::Interval;
use crate::ir::{Graph, Id};

/// The work of one step from the worklist.
const STEP_WORK: u64 = 30;

/// Keeps a range for each input and node. A sweep narrows them, and keeps every point at which all
/// nodes are defined and in their ranges.
#[derive(Clone)]
pub(crate) struct Propagator {
    code: Code,
    slots: Arc<[Slot]>,
    ranges: usize,
    /// The places whose values are integers.
    integers: Arc<[usize]>,
    sweeps: u64,
    worklist: Arc<OnceLock<Worklist>>,
    steps: u64,
    watch: Option<Watch>,
}

impl Propagator {
    /// Without `backward`, a sweep only evaluates.
    pub fn new(
        graph: &Graph,
        inputs: usize,
        roots: impl IntoIterator<Item = Id>,
        backward: bool,
        compiler: &Arc<Compiler>,
    ) -> Self {
        let mut emitter = Emitter::forward(graph, inputs, roots, true);
        if backward {
            emitter.backward();
        }
        let (slots, ranges) = (emitter.slots.into(), emitter.node_slots);
        Self {
            code: Code::new(emitter.tape, compiler),
            slots,
            ranges,
            integers: Arc::default(),
            sweeps: 0,
            worklist: Arc::default(),
            steps: 0,
            watch: None,
        }
    }

    /// From now on each sweep ends by cutting the ranges at these places down to their integers.
    pub fn round_after_sweeps(&mut self, places: Vec<usize>) {
        self.integers = places.into();
    }

    /// From now on, [`Self::take_narrow_margin`] reports on the sweeps. `initial` has the ranges that the model alone gives.
    pub fn watch_margins(&mut self, initial: Vec<Interval>) {
        self.watch = Some(Watch::new(initial));
    }

    /// Whether a sweep since the last call has refuted a choice of the integers only by a margin of rounding size.
    pub fn take_narrow_margin(&mut self) -> bool {
        self.watch.as_mut().is_some_and(|watch| std::mem::take(&mut watch.has_seen_one))
    }

    fn review(&mut self, supposed: Option<(usize, f64)>) {
        if let Some(watch) = &mut self.watch {
            watch.review(&self.code.tape().instructions, &self.integers, &self.code.slots, supposed);
        }
    }

    #[inline]
    fn round(&mut self) -> bool {
        for position in 0..self.integers.len() {
            let place = self.integers[position];
            let (range, whole) = (self.code.slots[place], self.code.slots[place].integers());
            if range != whole
                && let Some(integer) = lost_integer(range)
            {
                self.review(Some((place, integer)));
            }
            if whole.is_empty() {
                return false;
            }
            self.code.slots[place] = whole;
        }
        true
    }

    /// A copy that watches no margins.
    pub fn unwatched(&self) -> Self {
        Self { watch: None, ..self.clone() }
    }

    /// Where [`Self::ranges`] holds a node. The inputs come first, and operands before their users.
    #[inline]
    pub fn place(&self, id: Id) -> usize {
        self.slots[id.index()] as usize
    }

    #[inline]
    pub fn ranges(&self) -> &[Interval] {
        &self.code.slots[..self.ranges]
    }

    /// Replaces all ranges. None may be empty.
    #[inline]
    pub fn restore(&mut self, ranges: &[Interval]) {
        self.code.slots[..self.ranges].copy_from_slice(ranges);
    }

    /// Intersects one range. False means that nothing would be left.
    #[inline]
    pub fn narrow(&mut self, place: usize, range: Interval) -> bool {
        let both = self.code.slots[place].meet(range);
        if !both.is_empty() {
            self.code.slots[place] = both;
        }
        !both.is_empty()
    }

    /// False means that no point is left. The ranges must then be restored before their next use.
    #[inline]
    pub fn sweep(&mut self) -> bool {
        self.sweeps += 1;
        if let Some(watch) = &mut self.watch {
            watch.before.clear();
            watch.before.extend_from_slice(&self.code.slots[..self.ranges]);
        }
        if !self.code.run() {
            self.review(None);
            return false;
        }
        self.round()
    }

    /// The same, and then it follows the inputs that have made progress through a worklist, for at most the steps of
    /// so many `sweeps`.
    pub fn sweep_and_follow(
        &mut self,
        inputs: usize,
        is_progress: fn(Interval, Interval) -> bool,
        sweeps: usize,
    ) -> bool {
        let before = self.ranges()[..inputs].to_vec();
        if !self.sweep() {
            return false;
        }
        let changed: Vec<usize> =
            (0..inputs).filter(|&input| is_progress(before[input], self.ranges()[input])).collect();
        let worklist = self.worklist.get_or_init(|| Worklist::new(self.code.tape()));
        let most_steps = sweeps.saturating_mul(self.code.tape().instructions.len());
        let steps = worklist.run(&mut self.code.slots, changed.into_iter(), is_progress, most_steps);
        self.steps += steps.unwrap_or(0) as u64;
        steps.is_some() && self.round()
    }

    pub fn sweeps(&self) -> u64 {
        self.sweeps
    }

    pub fn work(&self) -> u64 {
        self.sweeps * self.code.work + self.steps * STEP_WORK
    }
}
