//! Constraint propagation (HC4). It needs no smoothness.
//!
//! **Theorem.** Give each node of the graph a range that holds its value at every feasible point of a box that is not
//! above the cutoff. A forward pass cuts each range to the image of its operands' ranges, and a backward pass cuts the
//! operands to the preimage. Both keep that property. So does cutting the range of an integer node to its integers.

use std::sync::Arc;

use super::Deduction;
use super::trace::Trace;
use crate::interval::{Interval, Requirement};
use crate::ir::{Id, Integrality, Node, Program};
use crate::kernel::{Compiled, Propagator};
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{Cutoff, Excluded, Region, Verdict};

/// How long to go on. Any choice is sound.
#[derive(Clone, Copy)]
pub(crate) struct Sweeps {
    pub most: usize,
    /// With at least so many variables, the last but one of those goes on from a worklist, for the steps of so many
    /// sweeps.
    pub least_for_worklist: usize,
    pub worklist: usize,
    /// Whether a side has lost so much that another sweep is due.
    pub is_progress: fn(old: Interval, new: Interval) -> bool,
    /// Without backward passes, nodes get ranges but no box shrinks.
    pub has_backward_pass: bool,
}

impl Sweeps {
    /// Cuts the ranges of the variables to the `sides`, propagates, and cuts the sides to the result.
    pub(in crate::proof) fn run(self, kernel: &mut Propagator, sides: &mut [Interval]) -> Verdict {
        exclude_unless(sides.iter().enumerate().all(|(index, &side)| kernel.narrow(index, side)))?;
        for sweep in 0..self.most.max(1) {
            if sweep + 2 == self.most && sides.len() >= self.least_for_worklist {
                exclude_unless(kernel.sweep_and_follow(sides.len(), self.is_progress, self.worklist))?;
            } else {
                exclude_unless(kernel.sweep())?;
            }
            let mut has_progress = false;
            for (side, &new) in sides.iter_mut().zip(kernel.ranges()) {
                has_progress = has_progress || (self.is_progress)(*side, new);
                *side = new;
            }
            if !has_progress {
                break;
            }
        }
        Ok(())
    }
}

/// Each list of ranges here starts with those of the variables, and has the property for the box that they form.
#[derive(Clone)]
pub(crate) struct Propagation {
    pub(in crate::proof) model: Arc<Compiled>,
    pub(in crate::proof) kernel: Propagator,
    /// A sweep that finds no point leaves the kernel's ranges without meaning.
    has_ranges: bool,
    /// From the rows and the domains alone. These hold for any box.
    initial: Vec<Interval>,
    /// From which each box inside their own starts.
    shared: Vec<Interval>,
    objective: usize,
    /// The nodes whose domains leave out 0, which a closed range cannot say.
    nonzero: Vec<usize>,
    sweeps: Sweeps,
    pub(in crate::proof) other_work: u64,
    pub(in crate::proof) trace: Option<Trace>,
}

/// A region with a range for each node that has the property for it.
pub(crate) struct Propagated<'a> {
    pub(in crate::proof) region: &'a mut Region,
    pub(in crate::proof) propagation: &'a mut Propagation,
    pub(in crate::proof) cutoff: Cutoff,
    /// No other file can make a `Propagated`.
    _checked: (),
}

fn covers(ranges: &[Interval], region: &Region) -> bool {
    region.sides.iter().zip(ranges).all(|(side, &range)| side.is_subset(range))
}

impl Propagation {
    /// Excludes every point if the limits of two rows contradict each other.
    pub fn new(model: &Arc<Compiled>, sweeps: Sweeps) -> Result<Self, Excluded> {
        let (program, inputs) = (&model.program, model.bounds.len());
        let mut kernel =
            Propagator::new(&program.graph, inputs, program.roots(), sweeps.has_backward_pass, &model.compiler);
        let integrality = Integrality::of(program);
        let is_integer_operation = |&id: &Id| {
            integrality.holds(id) && !matches!(program.graph[id], Node::Input(_) | Node::Const(_) | Node::Sum(_))
        };
        let operations = program.graph.reachable(program.roots()).into_iter().filter(is_integer_operation);
        kernel
            .round_after_sweeps(model.integers.iter().copied().chain(operations.map(|id| kernel.place(id))).collect());
        let rows = program.rows.iter().zip(&model.rows).map(|(row, limits)| (row.node, limits.outer));
        let domains = program.domains.iter().map(|domain| (domain.node, domain.requirement.closure()));
        for (node, range) in rows.chain(domains) {
            exclude_unless(kernel.narrow(kernel.place(node), range))?;
        }
        let nonzero = program.domains.iter().filter(|domain| domain.requirement != Requirement::NonNegative);
        Ok(Self {
            model: Arc::clone(model),
            has_ranges: false,
            initial: kernel.ranges().to_vec(),
            shared: kernel.ranges().to_vec(),
            objective: kernel.place(program.objective),
            nonzero: nonzero.map(|domain| kernel.place(domain.node)).collect(),
            kernel,
            sweeps,
            other_work: 0,
            trace: None,
        })
    }

    /// From now on, each step on these ranges that has a [`Deduction`] is recorded. The worklist has none.
    pub fn start_trace(&mut self) {
        self.trace = Some(Trace::default());
        self.sweeps.least_for_worklist = usize::MAX;
    }

    pub fn is_traced(&self) -> bool {
        self.trace.is_some()
    }

    /// The steps since the last call.
    pub fn take_deductions(&mut self) -> Vec<Deduction> {
        self.trace.as_mut().map_or(Vec::new(), Trace::take)
    }

    #[inline]
    pub(in crate::proof) fn record(&mut self, deduction: impl FnOnce() -> Deduction) {
        if let Some(trace) = &mut self.trace {
            trace.deductions.push(deduction());
        }
    }

    /// The latest ranges, for guesses.
    pub fn ranges(&self) -> &[Interval] {
        self.kernel.ranges()
    }

    /// A copy to try things out on, for guesses.
    pub fn sandbox(&self) -> Propagator {
        self.kernel.unwatched()
    }

    /// See [`Propagator::watch_margins`].
    pub fn watch_margins(&mut self) {
        let mut ranges = self.initial.clone();
        ranges
            .iter_mut()
            .zip(&self.model.bounds)
            .for_each(|(range, limits)| *range = range.meet(limits.outer).or_entire());
        self.kernel.watch_margins(ranges);
    }

    /// See [`Propagator::take_narrow_margin`].
    pub fn take_narrow_margin(&mut self) -> bool {
        self.kernel.take_narrow_margin()
    }

    /// The latest range of a node that the program uses.
    pub fn range(&self, id: Id) -> Interval {
        self.ranges()[self.kernel.place(id)]
    }

    /// The same for a constant, be that used or not.
    pub(in crate::proof) fn enclosure(&self, id: Id) -> Interval {
        let graph = &self.program().graph;
        if graph.is_constant(id) { graph.enclosure(id) } else { self.range(id) }
    }

    /// A range that holds for any box.
    pub(in crate::proof) fn range_everywhere(&self, id: Id) -> Interval {
        let bounds = if let Node::Input(index) = self.program().graph[id] {
            self.model.bounds[index].outer
        } else {
            Interval::ENTIRE
        };
        self.initial[self.kernel.place(id)].meet(bounds)
    }

    pub fn program(&self) -> &Program {
        &self.model.program
    }

    /// For a theorem that has a range for a node that is no constant.
    pub(in crate::proof) fn narrow(&mut self, id: Id, range: Interval) -> Verdict {
        exclude_unless(self.kernel.narrow(self.kernel.place(id), range))
    }

    pub(in crate::proof) fn must_be_nonzero(&self, id: Id) -> bool {
        self.nonzero.contains(&self.kernel.place(id))
    }

    pub fn work(&self) -> u64 {
        self.kernel.work() + self.other_work
    }

    /// Whether the ranges were propagated on this very box, under this cutoff.
    pub fn is_current(&self, region: &Region, cutoff: Cutoff) -> bool {
        self.has_ranges
            && self.ranges()[self.objective].hi() <= cutoff.value()
            && self.ranges().starts_with(&region.sides)
    }

    /// Makes the latest ranges the start of every later box inside theirs.
    pub fn share(&mut self) {
        if self.has_ranges {
            self.shared.copy_from_slice(self.kernel.ranges());
        }
    }

    /// Forgets what the last box taught.
    pub fn forget(&mut self) {
        self.has_ranges = false;
    }

    /// Brings the ranges to the region, and cuts the region down to them.
    pub fn on<'a>(&'a mut self, region: &'a mut Region, cutoff: Cutoff) -> Result<Propagated<'a>, Excluded> {
        assert_eq!(region.sides.len(), self.model.bounds.len(), "a box has a side for each variable");
        let is_current = self.is_current(region, cutoff);
        if !(self.has_ranges && covers(self.ranges(), region)) {
            self.kernel.restore(if covers(&self.shared, region) { &self.shared } else { &self.initial });
        }
        let mut propagated = Propagated { region, propagation: self, cutoff, _checked: () };
        if !is_current {
            propagated.sweep()?;
        }
        Ok(propagated)
    }
}

impl Propagated<'_> {
    pub fn ranges(&self) -> &[Interval] {
        self.propagation.ranges()
    }

    pub fn propagation(&self) -> &Propagation {
        self.propagation
    }

    /// What becomes of `ranges` if one variable is within `side`. `None` if no point is left. Nothing else changes.
    pub(in crate::proof) fn suppose(
        &mut self,
        ranges: &[Interval],
        index: usize,
        side: Interval,
    ) -> Option<Vec<Interval>> {
        let Propagation { kernel, sweeps, .. } = &mut *self.propagation;
        let (before, mut sides) = (kernel.ranges().to_vec(), ranges[..self.region.sides.len()].to_vec());
        sides[index] = side;
        kernel.restore(ranges);
        let after = sweeps.run(kernel, &mut sides).ok().map(|()| kernel.ranges().to_vec());
        kernel.restore(&before);
        after
    }

    /// Propagates again, after a theorem has narrowed some ranges.
    pub(in crate::proof) fn sweep(&mut self) -> Verdict {
        let before = self.propagation.kernel.sweeps();
        let verdict = self.sweep_until_idle();
        let count = self.propagation.kernel.sweeps() - before;
        self.propagation.record(|| Deduction::Sweeps(count));
        verdict
    }

    fn sweep_until_idle(&mut self) -> Verdict {
        let Self { region, propagation, cutoff, .. } = self;
        let Propagation { kernel, has_ranges, objective, nonzero, sweeps, .. } = &mut **propagation;
        *has_ranges = false;
        exclude_unless(kernel.narrow(*objective, Interval::at_most(cutoff.value())))?;
        sweeps.run(kernel, &mut region.sides)?;
        *has_ranges = true;
        exclude_unless(nonzero.iter().all(|&place| !kernel.ranges()[place].is_zero()))?;
        region.raise(kernel.ranges()[*objective].lo(), *cutoff)
    }
}
