//! The only code that changes the rounding mode.
//!
//! Compiled kernels round upward, and Rust assumes rounding to nearest. So the mode changes only in
//! assembly, around a call, and the caller's mode is back before any of its code runs again.

use std::arch::naked_asm;

use crate::interval::Interval;
use crate::kernel::interpreter;
use crate::kernel::tape::Instruction;

/// MXCSR with all exceptions masked and subnormal numbers kept.
const NEAREST: u32 = 0x1f80;
const UPWARD: u32 = NEAREST | 0x4000;

/// Takes the slots, their count and instructions. False means that an intersection was empty.
pub(super) type Entry = unsafe extern "sysv64" fn(*mut Interval, usize, *const Instruction) -> bool;

/// Calls the [`Entry`] at `entry` with the first three arguments, while MXCSR is `mode`.
#[unsafe(naked)]
unsafe extern "sysv64" fn call_in_mode(
    slots: *mut Interval,
    count: usize,
    instructions: *const Instruction,
    entry: usize,
    mode: u32,
) -> bool {
    naked_asm!("push r8", "stmxcsr [rsp + 4]", "ldmxcsr [rsp]", "call rcx", "ldmxcsr [rsp + 4]", "pop r8", "ret",)
}

/// # Safety
/// `entry` must be the address of an [`Entry`] that stays within `slots` and `instructions`.
#[inline]
pub(super) unsafe fn run_upward(entry: usize, slots: &mut [Interval], instructions: *const Instruction) -> bool {
    // SAFETY: the caller's promise.
    unsafe { call_in_mode(slots.as_mut_ptr(), slots.len(), instructions, entry, UPWARD) }
}

/// The [`Entry`] by which a kernel hands one instruction to the interpreter.
#[unsafe(naked)]
pub(super) unsafe extern "sysv64" fn step_to_nearest(_: *mut Interval, _: usize, _: *const Instruction) -> bool {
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
    // SAFETY: a kernel passes on what `run_upward` gave it, and does nothing until this returns.
    unsafe { interpreter::step(&*instruction, std::slice::from_raw_parts_mut(slots, count)) }
}
