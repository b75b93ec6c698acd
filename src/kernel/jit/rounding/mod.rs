//! The only code that computes with directed rounding.
//!
//! Compiled kernels round upward, and Rust assumes rounding to nearest. So the mode changes only in
//! assembly, around a call, and the caller's mode is back before any of its code runs again.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
mod processor;

use crate::interval::Interval;
use crate::kernel::interpreter;
use crate::kernel::tape::Instruction;
pub(super) use processor::{Entry, step_to_nearest};

/// # Safety
/// `entry` must be the address of an [`Entry`] that stays within `slots` and `instructions`.
#[inline]
pub(super) unsafe fn run_upward(entry: usize, slots: &mut [Interval], instructions: *const Instruction) -> bool {
    // SAFETY: the caller's promise.
    unsafe { processor::call_in_mode(slots.as_mut_ptr(), slots.len(), instructions, entry, processor::UPWARD) }
}

/// # Safety
/// The arguments must be those that [`run_upward`] gave a kernel, with the address of one of its instructions.
#[inline]
unsafe fn interpret(slots: *mut Interval, count: usize, instruction: *const Instruction) -> bool {
    // SAFETY: the caller's promise. The kernel does nothing until this returns.
    unsafe { interpreter::step(&*instruction, std::slice::from_raw_parts_mut(slots, count)) }
}
