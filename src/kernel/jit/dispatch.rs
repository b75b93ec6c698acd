//! One compiled loop that runs any tape.
//!
//! Compiling a tape takes as long as thousands of interpreted runs, so a long one is seldom worth it. This loop is
//! compiled once in a process, and has the same inline arithmetic behind a jump table.

use std::mem::offset_of;
use std::sync::OnceLock;

use cranelift_codegen::ir::types::{F64X2, I8, I32, I64};
use cranelift_codegen::ir::{Block, Function, InstBuilder, JumpTableData, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;

use super::frame::Frame;
use super::{Library, rounding};
use crate::interval::Interval;
use crate::kernel::tape::{Instruction, Op, Tape};

/// Each is a case of the loop. The other cases follow.
const INLINE: [Op; 15] = [
    Op::Add,
    Op::Sub,
    Op::Mul,
    Op::Scale,
    Op::Div,
    Op::Factor,
    Op::Copy,
    Op::Neg,
    Op::Abs,
    Op::Sqrt,
    Op::Max,
    Op::WithAbs,
    Op::Powi(2),
    Op::Powi(3),
    Op::Powi(4),
];
/// The interpreter gets the instruction: always, or unless the slots `a` and `twin` are equal.
const INTERPRETED: u32 = INLINE.len() as u32;
const REMEMBERED: u32 = INTERPRETED + 1;
const END: u32 = REMEMBERED + 1;

/// A pointer to it is also one to its instruction.
#[derive(Clone, Copy)]
#[repr(C)]
struct Step {
    instruction: Instruction,
    case: u32,
    twin: u32,
}

/// A tape as the loop takes it.
pub(crate) struct Dispatched {
    /// The last has the case [`END`].
    steps: Vec<Step>,
    slots: usize,
    entry: usize,
}

fn step(instruction: Instruction) -> Step {
    let inline = INLINE.iter().position(|&op| op == instruction.op);
    let (case, twin) = match (inline, instruction.skipped_if_equal()) {
        (Some(case), _) => (case as u32, instruction.a),
        (None, Some((first, twin))) if first == instruction.a => (REMEMBERED, twin),
        (None, _) => (INTERPRETED, instruction.a),
    };
    Step { instruction, case, twin }
}

impl Dispatched {
    /// `None` where the processor or the system does not allow it.
    pub fn new(tape: &Tape) -> Option<Self> {
        static LOOP: OnceLock<Option<Library>> = OnceLock::new();
        let library = LOOP.get_or_init(|| Library::compile(|config| [function(config)])).as_ref()?;
        let end = Step { case: END, ..step(*tape.instructions.first().filter(|_| super::is_within_slots(tape))?) };
        let steps = tape.instructions.iter().copied().map(step).chain([end]).collect();
        Some(Self { steps, slots: tape.initial.len(), entry: library.entries[0] })
    }

    /// Does what the interpreter does with the tape.
    #[inline]
    pub fn run(&self, slots: &mut [Interval]) -> bool {
        assert!(slots.len() == self.slots);
        // SAFETY: the loop is never freed. It reads the steps up to the last, and touches only the slots that `new`
        // checked. The assertion shows that those exist.
        unsafe { rounding::run_upward(self.entry, slots, self.steps.as_ptr().cast()) }
    }
}

struct Loop<'a> {
    frame: Frame<'a>,
    /// The address of the step at hand.
    step: Value,
}

impl Loop<'_> {
    fn field(&mut self, offset: usize) -> Value {
        self.frame.vectors.0.ins().uload32(MemFlagsData::trusted(), self.step, offset as i32)
    }

    /// The address of the slot that a field of the step names.
    fn address(&mut self, offset: usize) -> Value {
        let (slot, slots) = (self.field(offset), self.frame.arguments[0]);
        let builder = &mut self.frame.vectors.0;
        let shift = builder.ins().iconst(I64, i64::from(size_of::<Interval>().ilog2()));
        let distance = builder.ins().ishl(slot, shift);
        builder.ins().iadd(slots, distance)
    }

    fn load(&mut self, offset: usize) -> Value {
        let address = self.address(offset);
        self.frame.vectors.0.ins().load(F64X2, MemFlagsData::trusted(), address, 0)
    }

    /// Stores a result, narrowed if the instruction says so, and goes on to `next`.
    fn store(&mut self, result: Value, next: Block) {
        let (address, flags) = (self.address(offset_of!(Instruction, out)), MemFlagsData::trusted());
        let (vectors, failure) = (&mut self.frame.vectors, self.frame.failure);
        let (narrowing, plain) = (vectors.0.create_block(), vectors.0.create_block());
        let narrows = vectors.0.ins().load(I8, flags, self.step, offset_of!(Instruction, narrows) as i32);
        vectors.0.ins().brif(narrows, narrowing, &[], plain, &[]);

        vectors.0.switch_to_block(plain);
        vectors.0.ins().store(flags, result, address, 0);
        vectors.0.ins().jump(next, &[]);

        vectors.0.switch_to_block(narrowing);
        let old = vectors.0.ins().load(F64X2, flags, address, 0);
        let both = vectors.smaller(old, result);
        vectors.0.ins().store(flags, both, address, 0);
        let width = vectors.width(both);
        let lanes = vectors.is_negative(width);
        let is_empty = vectors.0.ins().vany_true(lanes);
        vectors.0.ins().brif(is_empty, failure, &[], next, &[]);
    }
}

/// An [`rounding::Entry`] that takes steps for its instructions.
fn function(config: TargetFrontendConfig) -> Function {
    Frame::build(config, |mut frame| {
        let builder = &mut frame.vectors.0;
        let [head, store, next] = [(); 3].map(|()| builder.create_block());
        let cases: Vec<Block> = (0..=END).map(|_| builder.create_block()).collect();
        let (step, result) = (builder.append_block_param(head, I64), builder.append_block_param(store, F64X2));
        builder.ins().jump(head, &[frame.arguments[2].into()]);

        builder.switch_to_block(head);
        let case = builder.ins().load(I32, MemFlagsData::trusted(), step, offset_of!(Step, case) as i32);
        let targets: Vec<_> = cases.iter().map(|&case| builder.func.dfg.block_call(case, &[])).collect();
        let table = builder.create_jump_table(JumpTableData::new(targets[END as usize], &targets[..END as usize]));
        builder.ins().br_table(case, table);

        let mut body = Loop { frame, step };
        for (op, &case) in INLINE.into_iter().zip(&cases) {
            body.frame.vectors.0.switch_to_block(case);
            let offsets = [offset_of!(Instruction, a), offset_of!(Instruction, b), offset_of!(Instruction, out)];
            let operands = offsets.map(|offset| body.load(offset));
            let result = body.frame.vectors.apply(op, |_, operand| operands[operand as usize]).expect("it is inline");
            body.frame.vectors.0.ins().jump(store, &[result.into()]);
        }
        body.frame.vectors.0.switch_to_block(store);
        body.store(result, next);

        body.frame.vectors.0.switch_to_block(cases[REMEMBERED as usize]);
        let [a, twin] = [offset_of!(Instruction, a), offset_of!(Step, twin)].map(|offset| body.load(offset));
        body.frame.branch_on_equality(a, twin, next, cases[INTERPRETED as usize]);
        body.frame.vectors.0.switch_to_block(cases[INTERPRETED as usize]);
        body.frame.call_interpreter(step, next);

        let builder = &mut body.frame.vectors.0;
        builder.switch_to_block(next);
        let size = builder.ins().iconst(I64, size_of::<Step>() as i64);
        let following = builder.ins().iadd(step, size);
        builder.ins().jump(head, &[following.into()]);
        builder.switch_to_block(cases[END as usize]);
        body.frame
    })
}
