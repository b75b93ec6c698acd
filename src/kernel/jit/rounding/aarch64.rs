//! On AArch64 the mode is in FPCR. With all its bits clear, results round to nearest, no exception traps, and subnormal
//! numbers are kept.

use std::arch::naked_asm;

use crate::interval::Interval;
use crate::kernel::tape::Instruction;

/// The field `RMode` is 1, for rounding towards plus infinity.
pub(super) const UPWARD: u64 = 1 << 22;

/// Takes the slots, their count and instructions. False means that an intersection was empty.
pub(crate) type Entry = unsafe extern "C" fn(*mut Interval, usize, *const Instruction) -> bool;

/// The body of a function that makes one call while FPCR is the register `$mode`.
macro_rules! in_mode {
    ($mode:literal, $call:literal $($operands:tt)*) => {
        naked_asm!(
            // A landing pad where branch targets are checked, and else no operation.
            "hint #34",
            "stp x29, x30, [sp, #-32]!",
            "mov x29, sp",
            "mrs x9, fpcr",
            "str x9, [sp, #16]",
            concat!("msr fpcr, ", $mode),
            $call,
            "ldr x9, [sp, #16]",
            "msr fpcr, x9",
            "ldp x29, x30, [sp], #32",
            "ret"
            $($operands)*
        )
    };
}

/// Calls the [`Entry`] at `entry` with the first three arguments, while FPCR is `mode`.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn call_in_mode(
    slots: *mut Interval,
    count: usize,
    instructions: *const Instruction,
    entry: usize,
    mode: u64,
) -> bool {
    in_mode!("x4", "blr x3")
}

/// The [`Entry`] by which a kernel hands one instruction to the interpreter.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn step_to_nearest(_: *mut Interval, _: usize, _: *const Instruction) -> bool {
    in_mode!("xzr", "bl {step}", step = sym step)
}

/// A panic here aborts, so it cannot unwind past the restoring of the mode.
unsafe extern "C" fn step(slots: *mut Interval, count: usize, instruction: *const Instruction) -> bool {
    // SAFETY: only a kernel leads here.
    unsafe { super::interpret(slots, count, instruction) }
}
