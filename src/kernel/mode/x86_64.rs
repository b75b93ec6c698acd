//! On x86-64 the mode is in MXCSR. No code of fjopt uses the x87 unit.

#![allow(unsafe_code)]

use std::arch::asm;

/// The control bits of MXCSR.
pub(super) type Mode = u32;

/// All exceptions are masked, and the fields for rounding, flush-to-zero and denormals-are-zero are clear.
pub(super) const DEFAULT: Mode = 0x1f80;
/// The sticky flags of the exceptions that have occurred.
const STATUS_BITS: u32 = 0x3f;

/// Flush-to-zero with denormals-are-zero, rounding upward, rounding towards 0, and a trap on an invalid operation.
#[cfg(test)]
pub(super) const OTHERS: [Mode; 4] = [DEFAULT | 0x8040, DEFAULT | 0x4000, DEFAULT | 0x6000, DEFAULT & !0x80];

fn register() -> u32 {
    let mut bits = 0;
    // SAFETY: it writes only to `bits`.
    unsafe { asm!("stmxcsr [{}]", in(reg) &mut bits, options(nostack, preserves_flags)) };
    bits
}

pub(super) fn mode() -> Mode {
    register() & !STATUS_BITS
}

pub(super) fn set_mode(mode: Mode) {
    let bits = mode | (register() & STATUS_BITS);
    // SAFETY: the mode is the one that Rust assumes, or the one that the thread had when the host called.
    unsafe { asm!("ldmxcsr [{}]", in(reg) &bits, options(nostack)) };
}
