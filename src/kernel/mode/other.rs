//! On other processors the mode cannot be set. Arithmetic tests it, and any but the default one is refused.

use std::hint::black_box;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Default,
    Other,
}

pub(super) const DEFAULT: Mode = Mode::Default;

pub(super) fn mode() -> Mode {
    let one_plus = |ulps: f64| black_box(1.0) + black_box(ulps * f64::EPSILON);
    let rounds_to_nearest = one_plus(0.25) == 1.0 && one_plus(0.75) > 1.0;
    let keeps_subnormals = (black_box(f64::from_bits(1)) * black_box(3.0)).to_bits() == 3;
    if rounds_to_nearest && keeps_subnormals { Mode::Default } else { Mode::Other }
}

pub(super) fn set_mode(mode: Mode) {
    assert!(mode != DEFAULT, "fjopt needs a thread that rounds to nearest and keeps subnormal numbers");
}
