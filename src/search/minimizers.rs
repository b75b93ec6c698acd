//! Merges the boxes that are left into a short list that holds every global minimizer.

use super::worker::Context;
use crate::interval::Interval;
use crate::prune::{Workspace, holds_one_minimizer};

/// With more clusters than this, ever wider spaces between them are bridged.
const MOST_CLUSTERS: usize = 2000;
/// A stopped search may have millions of boxes, and its result is due at once.
const MOST_CLUSTERS_WHEN_STOPPED: usize = 20;
/// The factor by which those spaces grow.
const COARSENING: f64 = 4.0;
/// Boxes this close, relative to their position, belong to one minimizer.
const NEAR: f64 = 1e-5;
/// A Newton step needs room around a minimizer. These relative widenings are too small to make clusters touch.
pub(super) const NEWTON_ROOM: [f64; 2] = [1e-10, 0.4 * NEAR];
/// Text rounds the sides of a box outward, to this many significant digits.
pub(crate) const PRINTED_DIGITS: i32 = 10;

fn absorb(cluster: &mut [Interval], sides: &[Interval]) {
    cluster.iter_mut().zip(sides).for_each(|(own, &other)| *own = own.hull(other));
}

pub(super) fn hull<'a>(mut boxes: impl Iterator<Item = &'a [Interval]>) -> Option<Vec<Interval>> {
    let mut hull = boxes.next()?.to_vec();
    boxes.for_each(|sides| absorb(&mut hull, sides));
    Some(hull)
}

fn touches(a: &[Interval], b: &[Interval], reach: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a.lo() - b.hi()).max(b.lo() - a.hi()) <= reach * a.mig().max(1.0))
}

/// Adds a box to clusters of which no two touch.
fn insert(clusters: &mut Vec<Vec<Interval>>, sides: &[Interval], reach: f64) {
    if clusters.iter().rev().any(|cluster| sides.iter().zip(cluster).all(|(side, own)| side.is_subset(*own))) {
        return;
    }
    let mut merged = sides.to_vec();
    while let Some(position) = clusters.iter().rposition(|cluster| touches(cluster, &merged, reach)) {
        absorb(&mut merged, &clusters.swap_remove(position));
    }
    clusters.push(merged);
}

/// Boxes of which no two touch, that together hold all of these.
pub(super) fn merge<'a>(boxes: impl Iterator<Item = &'a [Interval]>, is_finished: bool) -> Vec<Vec<Interval>> {
    let most = if is_finished { MOST_CLUSTERS } else { MOST_CLUSTERS_WHEN_STOPPED };
    let (mut clusters, mut reach) = (Vec::new(), NEAR);
    for sides in boxes {
        insert(&mut clusters, sides, reach);
        while clusters.len() > most {
            reach *= COARSENING;
            std::mem::take(&mut clusters).iter().for_each(|cluster| insert(&mut clusters, cluster, reach));
        }
    }
    clusters.sort_by(|a, b| {
        a.iter()
            .zip(b)
            .map(|(a, b)| a.lo().total_cmp(&b.lo()))
            .find(|order| order.is_ne())
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    clusters
}

/// Each cluster, and whether it is proven to hold exactly one local minimizer.
pub(super) fn prove_unique(context: &Context, clusters: Vec<Vec<Interval>>) -> Vec<(Vec<Interval>, bool)> {
    let mut workspace = Workspace::new(&context.model, &context.stop);
    let mut is_unique = |sides: &Vec<Interval>| {
        let mut holds_one = |sides: &[Interval]| holds_one_minimizer(&mut workspace, sides);
        // A box between two that each hold exactly one minimizer does so too.
        !context.stop.is_set() && holds_one(sides) && holds_one(&around_printed(sides))
    };
    let mut prove =
        |sides: &[Interval]| NEWTON_ROOM.into_iter().map(|share| widened(sides, share)).find(&mut is_unique);
    clusters.into_iter().map(|sides| prove(&sides).map_or((sides, false), |wider| (wider, true))).collect()
}

pub(super) fn widened(sides: &[Interval], share: f64) -> Vec<Interval> {
    sides.iter().map(|&side| side + Interval::new(-share, share) * side.mag().max(1.0)).collect()
}

/// A box that holds this one as text prints it.
fn around_printed(sides: &[Interval]) -> Vec<Interval> {
    // The last place is at most 10^(1 - digits) of a number. Twice that covers a place that is misjudged.
    let share = 2.0 * 10f64.powi(1 - PRINTED_DIGITS);
    sides.iter().map(|&side| side + Interval::new(-share, share) * side.mag()).collect()
}
