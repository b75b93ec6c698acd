//! Numbers: intervals, fractions, and elementary functions.
//!
//! It assumes only that `+ - * /`, the square root and the fused multiply-add round to nearest, as IEEE 754 asks,
//! and keep subnormal numbers. `mode` tests that.
//! No crate has elementary functions with proven bounds in safe Rust, so they are written here.

mod elementary;
pub mod fraction;
mod function;
mod interval;
mod memo;
mod mode;
mod preimage;
#[cfg(test)]
mod tests;
mod wide;

pub use fraction::{Fraction, Literal};
pub use function::Function;
pub use interval::Interval;
pub use mode::ensure_default_mode;
