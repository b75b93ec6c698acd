//! Translates instructions to Cranelift IR. Arithmetic is inline; the rest goes to the interpreter.

use std::collections::VecDeque;

use cranelift_codegen::ir::types::{F64X2, I64};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;

use super::arithmetic::Vectors;
use super::frame::Frame;
use crate::interval::Interval;
use crate::kernel::tape::{Instruction, Slot};

/// Slots whose values stay in registers. With more, the register allocator spills them.
const CACHED: usize = 5;

struct Translator<'a> {
    frame: Frame<'a>,
    /// The least width of an intersection since the last check.
    least_width: Option<Value>,
    cache: Cache,
}

struct Cache {
    slots: Value,
    latest: VecDeque<(Slot, Value)>,
}

/// An [`Entry`](super::rounding::Entry) that runs `chunk`, which starts at the instruction `first` of its tape.
pub(super) fn function(chunk: &[Instruction], first: usize, config: TargetFrontendConfig) -> Function {
    Frame::build(config, |frame| {
        let cache = Cache { slots: frame.arguments[0], latest: VecDeque::new() };
        let mut translator = Translator { frame, least_width: None, cache };
        for (index, instruction) in chunk.iter().enumerate() {
            match translator.inline(instruction) {
                Some(result) => translator.store(instruction, result),
                None => translator.interpret(instruction, first + index),
            }
        }
        translator.check();
        translator.frame
    })
}

fn offset(slot: Slot) -> i32 {
    i32::try_from(slot as usize * size_of::<Interval>()).expect("a larger tape is not compiled")
}

impl Cache {
    fn load(&self, vectors: &mut Vectors, slot: Slot) -> Value {
        let cached = self.latest.iter().find(|&&(cached, _)| cached == slot).map(|&(_, value)| value);
        cached.unwrap_or_else(|| vectors.0.ins().load(F64X2, MemFlagsData::trusted(), self.slots, offset(slot)))
    }

    fn store(&mut self, vectors: &mut Vectors, slot: Slot, value: Value) {
        vectors.0.ins().store(MemFlagsData::trusted(), value, self.slots, offset(slot));
        self.latest.retain(|&(cached, _)| cached != slot);
        self.latest.push_front((slot, value));
        self.latest.truncate(CACHED);
    }
}

impl Translator<'_> {
    fn inline(&mut self, &Instruction { op, a, b, out, .. }: &Instruction) -> Option<Value> {
        self.frame.vectors.apply(op, |vectors, operand| self.cache.load(vectors, [a, b, out][operand as usize]))
    }

    fn store(&mut self, instruction: &Instruction, mut result: Value) {
        let vectors = &mut self.frame.vectors;
        if instruction.narrows {
            let old = self.cache.load(vectors, instruction.out);
            result = vectors.smaller(old, result);
            let width = vectors.width(result);
            self.least_width = Some(self.least_width.map_or(width, |least| vectors.smaller(least, width)));
        }
        self.cache.store(vectors, instruction.out, result);
    }

    /// Leaves if an intersection was empty. Only inline arithmetic ever sees what follows from one.
    fn check(&mut self) {
        if let Some(least) = self.least_width.take() {
            let (lanes, builder) = (self.frame.vectors.is_negative(least), &mut self.frame.vectors.0);
            let (is_empty, next) = (builder.ins().vany_true(lanes), builder.create_block());
            builder.ins().brif(is_empty, self.frame.failure, &[], next, &[]);
            builder.switch_to_block(next);
        }
    }

    fn interpret(&mut self, instruction: &Instruction, index: usize) {
        self.check();
        let next = self.frame.vectors.0.create_block();
        if let Some((first, second)) = instruction.skipped_if_equal() {
            let [first, second] = [first, second].map(|slot| self.cache.load(&mut self.frame.vectors, slot));
            let call = self.frame.vectors.0.create_block();
            self.frame.branch_on_equality(first, second, next, call);
            self.frame.vectors.0.switch_to_block(call);
        }
        let builder = &mut self.frame.vectors.0;
        let distance = builder.ins().iconst(I64, (index * size_of::<Instruction>()) as i64);
        let address = builder.ins().iadd(self.frame.arguments[2], distance);
        self.frame.call_interpreter(address, next);
        self.frame.vectors.0.switch_to_block(next);
        self.cache.latest.clear();
    }
}
