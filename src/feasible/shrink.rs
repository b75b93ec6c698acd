//! Proves a reported point again, in a box of rounding size. A client gets the midpoint of that box.

use crate::guess::{ShortestSteps, refined};
use crate::interval::Interval;
use crate::kernel::Stop;
use crate::proof::{FeasiblePoint, Verifier};

/// A box is of rounding size up to this relative width.
const THIN_ENOUGH: f64 = 1e-12;
/// See [`ShortestSteps::radius`]. The point is near its rows already, so it needs little room.
const RADIUS: f64 = 1e-8;

fn relative_width(sides: &[Interval]) -> f64 {
    sides.iter().map(|side| side.width() / side.mag().max(1.0)).fold(0.0, f64::max)
}

/// A thinner box for a point whose objective is no worse. `None` if the box is thin, or no such proof is found.
pub(crate) fn shrunk(point: &FeasiblePoint, stop: &Stop) -> Option<FeasiblePoint> {
    let width = relative_width(point.variables());
    (width > THIN_ENOUGH).then_some(())?;
    let (mut verifier, sides) = (Verifier::of(point), point.as_proven().1);
    let bounds = sides.iter().zip(&verifier.model().bounds);
    let is_held = bounds.map(|(side, limits)| side.is_point() || limits.inner.is_empty()).collect();
    let centre = sides.iter().map(|side| side.mid()).collect();
    let ball = ShortestSteps { is_held, radius: RADIUS, stop, work: &mut 0 }.run(&mut verifier, centre)?;
    let ball = refined(ball, &mut verifier, stop)?;
    let thin = verifier.by_surjection(&ball, &mut Default::default())?;
    (thin.upper() <= point.upper() && relative_width(thin.variables()) < width).then_some(thin)
}
