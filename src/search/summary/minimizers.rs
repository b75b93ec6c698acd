//! For a model with an objective: which of the boxes that are left hold exactly one local minimizer.

use super::clusters::NEAR;
use super::snapshot::Summary;
use crate::interval::Interval;
use crate::kernel::Compiled;
use crate::prune::{Workspace, holds_one_minimizer};
use crate::search::Minimizer;
use crate::search::worker::Context;

/// A Newton step needs room around a minimizer. These relative widenings are too small to make clusters touch.
pub(in crate::search) const NEWTON_ROOM: [f64; 2] = [1e-10, 0.4 * NEAR];
/// The step also solves for each integer, and gets this relative room for that.
const INTEGER_ROOM: f64 = 1e-14;
/// Text rounds the continuous sides of a box outward, to this many significant digits.
pub(crate) const PRINTED_DIGITS: i32 = 10;

/// **Theorem.** Presolve maps the local minimizers of the model one to one onto those of the program. Each continuous
/// input is a variable of the model, and the integer inputs follow from its integer variables. So if those have one value
/// each in the user's box, a point of that box has its inputs in the box that it was made from.
pub(in crate::search) fn list(context: &Context, summary: &Summary, clusters: &[Vec<Interval>]) -> Vec<Minimizer> {
    let (model, mut workspace) = (&context.model, Workspace::new(&context.model, &context.stop));
    let mut prove = |sides: Vec<Interval>| {
        let mut holds_one =
            |sides: &[Interval]| holds_one_minimizer(&mut workspace, &with_room_for_integers(model, sides));
        // A box between two that each hold exactly one minimizer does so too.
        (!context.stop.is_set() && holds_one(&sides) && holds_one(&around_printed(model, &sides))).then_some(())?;
        Some(summary.user_box(context, &sides))
            .filter(|region| summary.written.integers.iter().all(|&i| region[i].is_point()))
    };
    let mut describe = |cluster: &Vec<Interval>| {
        let proven = NEWTON_ROOM.into_iter().find_map(|share| prove(widened(model, cluster, share)));
        let unique = proven.is_some();
        Minimizer { region: proven.unwrap_or_else(|| summary.user_box(context, cluster)), unique, has_solution: false }
    };
    clusters.iter().map(&mut describe).collect()
}

/// Each continuous side, with the given radius added.
fn inflated(model: &Compiled, sides: &[Interval], radius: impl Fn(Interval) -> Interval) -> Vec<Interval> {
    let sides = sides.iter().zip(&model.bounds);
    sides.map(|(&side, limits)| if limits.is_integer { side } else { side + radius(side) }).collect()
}

pub(in crate::search) fn widened(model: &Compiled, sides: &[Interval], share: f64) -> Vec<Interval> {
    inflated(model, sides, |side| Interval::new(-share, share) * side.mag().max(1.0))
}

/// A box that holds this one as text prints it.
fn around_printed(model: &Compiled, sides: &[Interval]) -> Vec<Interval> {
    // The last place is at most 10^(1 - digits) of a number. Twice that covers a place that is misjudged.
    let share = 2.0 * 10f64.powi(1 - PRINTED_DIGITS);
    inflated(model, sides, |side| Interval::new(-share, share) * side.mag())
}

fn with_room_for_integers(model: &Compiled, sides: &[Interval]) -> Vec<Interval> {
    let mut sides = sides.to_vec();
    for &index in &model.integers {
        let radius = Interval::new(-INTEGER_ROOM, INTEGER_ROOM) * sides[index].mag().max(1.0);
        sides[index] += radius;
    }
    sides
}
