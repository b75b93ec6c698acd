//! Points from which a local search can start.

use crate::interval::Interval;
use crate::kernel::Compiled;

/// A narrower side is searched all over. In a wider one, points of moderate size are likelier.
const MODERATE_WIDTH: f64 = 1e4;
/// Gradients often vanish at 0, so a start keeps this far from it.
const OFF_ZERO: f64 = 0.1;
/// The moderate sizes, of which each random start takes one.
const SPREADS: [f64; 3] = [1.0, 10.0, 1e3];

/// The model's start values, where it has them.
pub(crate) fn first_start(sides: &[Interval], given: &[Option<f64>]) -> Vec<f64> {
    let usual = |side: Interval| if side.width() < MODERATE_WIDTH { side.mid() } else { side.clamp(0.0) + OFF_ZERO };
    sides.iter().zip(given).map(|(&side, start)| start.unwrap_or(usual(side))).collect()
}

pub(crate) fn random_start(random: &mut fastrand::Rng, sides: &[Interval]) -> Vec<f64> {
    let spread = SPREADS[random.usize(..SPREADS.len())];
    let pick = |&side: &Interval| {
        let moderate = Interval::new(-spread, spread) * side.mig().max(1.0) + side.clamp(0.0);
        let part = if side.width() < MODERATE_WIDTH { side } else { side.meet(moderate) };
        part.clamp(part.lo() + random.f64() * part.width())
    };
    sides.iter().map(pick).collect()
}

/// A point anywhere in the bounded sides, however wide. The other variables get sizes to match.
pub(crate) fn far_start(random: &mut fastrand::Rng, sides: &[Interval]) -> Vec<f64> {
    let widest = sides.iter().filter(|side| side.is_bounded()).map(|side| side.mag()).fold(1.0, f64::max);
    let pick = |&side: &Interval| {
        let part = side.meet(Interval::new(-widest, widest) + side.clamp(0.0));
        part.clamp(part.lo() + random.f64() * part.width())
    };
    sides.iter().map(pick).collect()
}

/// The box with each integer variable at its integer that is nearest to `x`.
pub(crate) fn hold_integers(model: &Compiled, sides: &[Interval], x: &[f64]) -> Vec<Interval> {
    let mut held = sides.to_vec();
    model.integers.iter().for_each(|&index| held[index] = Interval::point(sides[index].clamp(x[index]).round()));
    held
}
