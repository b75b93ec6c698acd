//! The floating-point mode that the interval arithmetic assumes. Safe code cannot set it, but can find it out.

use std::hint::black_box;

use crate::input::{Checked, ensure};

/// Refuses a thread that rounds in a direction, or that reads or writes a subnormal number as 0.
pub fn ensure_default_mode() -> Checked {
    let one_plus = |ulps: f64| black_box(1.0) + black_box(ulps * f64::EPSILON);
    let rounds_to_nearest = one_plus(0.25) == 1.0 && one_plus(0.75) > 1.0;
    let keeps_subnormals = (black_box(f64::from_bits(1)) * black_box(3.0)).to_bits() == 3;
    ensure(
        rounds_to_nearest && keeps_subnormals,
        "nothing can be checked on a thread that flushes subnormal numbers or does not round to nearest; \
         a library that was built with -ffast-math may be loaded",
    )
}
