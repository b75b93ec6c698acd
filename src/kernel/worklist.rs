//! Propagation that runs only the instructions whose operands have shrunk.
//!
//! A sweep takes a bound through one row of a chain, at the cost of all rows. This follows it to the end.

use std::collections::VecDeque;

use super::interpreter;
use super::tape::{Instruction, Op, Slot, Tape};
use crate::interval::Interval;
use crate::linalg::Sparse;

pub(super) struct Worklist {
    /// After a sweep, each temporary slot holds its value at every point that is left, so it may be narrowed too.
    /// Only the result of an operation that remembers its argument must stay plain.
    instructions: Vec<Instruction>,
    /// For each slot, the instructions that read it.
    readers: Sparse<()>,
}

impl Worklist {
    pub fn new(tape: &Tape) -> Self {
        let narrowing =
            |&step: &Instruction| Instruction { narrows: step.narrows || step.skipped_if_equal().is_none(), ..step };
        let (mut operands, mut readers) = (Sparse::default(), Sparse::default());
        for &Instruction { a, b, c, .. } in &tape.instructions {
            let slots = [Some(a), (b != a).then_some(b), (c != a && c != b).then_some(c)];
            operands.push_row(slots.into_iter().flatten().map(|slot| (slot as usize, ())));
        }
        readers.transpose_from(&operands, tape.initial.len());
        Self { instructions: tape.instructions.iter().map(narrowing).collect(), readers }
    }

    /// Goes on from a sweep that has narrowed the slots `changed`. Gives the number of steps, which is at most
    /// `most_steps`, or `None` if an intersection was empty.
    pub fn run(
        &self,
        slots: &mut [Interval],
        changed: impl Iterator<Item = usize>,
        is_progress: fn(Interval, Interval) -> bool,
        most_steps: usize,
    ) -> Option<usize> {
        let (mut queue, mut is_queued) = (VecDeque::new(), vec![false; self.instructions.len()]);
        let wake = |slot: usize, queue: &mut VecDeque<usize>, is_queued: &mut [bool]| {
            let readers = self.readers.row(slot).iter().map(|&(reader, ())| reader);
            queue.extend(readers.filter(|&reader| !std::mem::replace(&mut is_queued[reader], true)));
        };
        changed.for_each(|slot| wake(slot, &mut queue, &mut is_queued));
        for step in 0..most_steps {
            let Some(next) = queue.pop_front() else { return Some(step) };
            let instruction = &self.instructions[next];
            let written: [Slot; 2] =
                [instruction.out, if instruction.op == Op::SinCos { instruction.b } else { instruction.out }];
            let old = written.map(|slot| slots[slot as usize]);
            is_queued[next] = false;
            interpreter::step(instruction, slots).then_some(())?;
            for (slot, old) in written.into_iter().zip(old) {
                if is_progress(old, slots[slot as usize]) {
                    wake(slot as usize, &mut queue, &mut is_queued);
                }
            }
        }
        Some(most_steps)
    }
}
