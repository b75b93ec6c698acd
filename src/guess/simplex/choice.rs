//! Picks from lists of scores. These loops take most of a step, so they are written without branches that depend on the
//! data, and the compiler turns them into vectors.

use super::LEAST_PIVOT;

/// A candidate with less than this share of the highest urgency stops the step later, or has a smaller pivot.
const NEARLY_AS_URGENT: f64 = 0.49;

#[inline]
pub(super) fn raise(weight: &mut f64, other: f64) {
    *weight = if other > *weight { other } else { *weight };
}

/// At least 0. A NaN is passed over.
#[inline]
fn highest(scores: &[f64]) -> f64 {
    let higher = |a: f64, b: f64| if b > a { b } else { a };
    let ((chunks, rest), mut lanes) = (scores.as_chunks::<8>(), [0.0; 8]);
    chunks.iter().for_each(|chunk| (0..8).for_each(|lane| lanes[lane] = higher(lanes[lane], chunk[lane])));
    rest.iter().copied().chain(lanes).fold(0.0, higher)
}

/// The last of the highest scores, if that is positive.
#[inline]
pub(super) fn best(scores: &[f64]) -> Option<usize> {
    let highest = highest(scores);
    (highest > 0.0).then(|| scores.iter().rposition(|&score| score == highest))?
}

/// For a candidate that stops a step after `room / pivot`, the inverse of that with some `slack` added to the room.
#[inline]
pub(super) fn urgency(room: f64, pivot: f64, slack: f64) -> f64 {
    let quotient = pivot / (if room > 0.0 { room } else { 0.0 } + slack);
    if pivot > LEAST_PIVOT { quotient } else { 0.0 }
}

/// Harris's rule: of the candidates that stop a step before the most urgent one has used up its slack, the one with the
/// largest pivot. `ratio` gives the room and the pivot of a candidate.
#[inline]
pub(super) fn harris(urgencies: &[f64], ratio: impl Fn(usize) -> (f64, f64)) -> Option<usize> {
    let (most, mut choice) = (highest(urgencies), (None, LEAST_PIVOT));
    for (index, &urgency) in urgencies.iter().enumerate().filter(|(_, urgency)| **urgency > NEARLY_AS_URGENT * most) {
        let (room, pivot) = ratio(index);
        if pivot >= choice.1 && (room * most <= pivot || urgency == most) {
            choice = (Some(index), pivot);
        }
    }
    choice.0
}
