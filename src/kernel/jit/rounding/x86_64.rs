//! On x86-64 the mode is in MXCSR. Kernels follow the System V convention, on Windows too.

use std::arch::naked_asm;

use crate::interval::Interval;
use crate::kernel::tape::Instruction;

/// All exceptions are masked, and subnormal numbers are kept.
const NEAREST: u32 = 0x1f80;
pub(super) const UPWARD: u32 = NEAREST | 0x4000;

/// Takes the slots, their count and instructions. False means that an intersection was empty.
pub(crate) type Entry = unsafe extern "sysv64" fn(*mut Interval, usize, *const Instruction) -> bool;

/// Calls the [`Entry`] at `entry` with the first three arguments, while MXCSR is `mode`.
#[unsafe(naked)]
pub(super) unsafe extern "sysv64" fn call_in_mode(
    slots: *mut Interval,
    count: usize,
    instructions: *const Instruction,
    entry: usize,
    mode: u32,
) -> bool {
    naked_asm!("push r8", "stmxcsr [rsp + 4]", "ldmxcsr [rsp]", "call rcx", "ldmxcsr [rsp + 4]", "pop r8", "ret",)
}

/// The [`Entry`] by which a kernel hands one instruction to the interpreter.
#[unsafe(naked)]
pub(crate) unsafe extern "sysv64" fn step_to_nearest(_: *mut Interval, _: usize, _: *const Instruction) -> bool {
    naked_asm!(
        "lea rcx, [rip + {step}]",
        "mov r8d, {mode}",
        "jmp {call}",
        step = sym step,
        mode = const NEAREST,
        call = sym call_in_mode,
    )
}

/// A panic here aborts, so it cannot unwind past the restoring of the mode.
unsafe extern "sysv64" fn step(slots: *mut Interval, count: usize, instruction: *const Instruction) -> bool {
    // SAFETY: only a kernel leads here.
    unsafe { super::interpret(slots, count, instruction) }
}
