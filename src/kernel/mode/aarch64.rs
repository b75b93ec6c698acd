//! On AArch64 the mode is in FPCR.

#![allow(unsafe_code)]

use std::arch::asm;

/// The bits of FPCR.
pub(super) type Mode = u64;

/// Results round to nearest, no exception traps, and subnormal numbers are kept.
pub(super) const DEFAULT: Mode = 0;

/// Flush-to-zero, rounding upward, and rounding towards 0. Most processors have no traps.
#[cfg(test)]
pub(super) const OTHERS: [Mode; 3] = [1 << 24, 1 << 22, 3 << 22];

pub(super) fn mode() -> Mode {
    let bits;
    // SAFETY: it only reads the register.
    unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack, preserves_flags)) };
    bits
}

pub(super) fn set_mode(mode: Mode) {
    // SAFETY: the mode is the one that Rust assumes, or the one that the thread had when the host called.
    unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
}
