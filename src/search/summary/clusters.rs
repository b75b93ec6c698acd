//! Merges boxes that touch, so that each minimizer or solution gets one box.

use crate::interval::{Interval, extend_hull};

/// Boxes this close, relative to their position, belong to one minimizer.
pub(in crate::search) const NEAR: f64 = 1e-5;
/// With more clusters than this that no plane separates, ever wider spaces between them are bridged.
const MOST_TANGLED: usize = 2000;
/// A stopped search may have millions of boxes, and its result is due at once.
const MOST_WHEN_STOPPED: usize = 20;
/// The factor by which those spaces grow.
const COARSENING: f64 = 4.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum Detail {
    /// Every cluster that can be told apart.
    Fine,
    /// A few boxes.
    Coarse,
}

fn touches(a: &[Interval], b: &[Interval], reach: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a.lo() - b.hi()).max(b.lo() - a.hi()) <= reach * a.mig().max(1.0))
}

/// Groups of indices into `boxes`. Any two groups lie on opposite sides of a slab that is normal to an axis, and whose
/// relative width exceeds `reach`. So only boxes of one group need to be compared.
pub(in crate::search) fn separated(boxes: &[&[Interval]], reach: f64) -> Vec<Vec<usize>> {
    let dimension = boxes.first().map_or(0, |sides| sides.len());
    // Each group has the next axis to try, and the number of axes in a row that have not split it.
    let (mut pending, mut groups) = (vec![(Vec::from_iter(0..boxes.len()), 0, 0)], Vec::new());
    while let Some((mut group, axis, failures)) = pending.pop() {
        if group.len() <= 1 || failures == dimension {
            groups.push(group);
            continue;
        }
        group.sort_by(|&a, &b| boxes[a][axis].lo().total_cmp(&boxes[b][axis].lo()));
        let mut end = f64::NEG_INFINITY;
        let runs = group.chunk_by(|&a, &b| {
            end = end.max(boxes[a][axis].hi());
            let start = boxes[b][axis].lo();
            start <= end || start - end <= reach * start.abs().max(end.abs()).max(1.0)
        });
        let failures = |run: &[usize]| if run.len() == group.len() { failures + 1 } else { 1 };
        pending.extend(runs.map(|run| (run.to_vec(), (axis + 1) % dimension, failures(run))));
    }
    groups
}

/// Adds a box to clusters of which no two touch.
fn insert(clusters: &mut Vec<Vec<Interval>>, sides: &[Interval], reach: f64) {
    if clusters.iter().rev().any(|cluster| sides.iter().zip(cluster).all(|(side, own)| side.is_subset(*own))) {
        return;
    }
    let mut merged = sides.to_vec();
    while let Some(position) = clusters.iter().rposition(|cluster| touches(cluster, &merged, reach)) {
        extend_hull(&mut merged, &clusters.swap_remove(position));
    }
    clusters.push(merged);
}

fn at_most<'a>(most: usize, boxes: impl Iterator<Item = &'a [Interval]>) -> Vec<Vec<Interval>> {
    let (mut clusters, mut reach) = (Vec::new(), NEAR);
    for sides in boxes {
        insert(&mut clusters, sides, reach);
        while clusters.len() > most {
            reach *= COARSENING;
            std::mem::take(&mut clusters).iter().for_each(|cluster| insert(&mut clusters, cluster, reach));
        }
    }
    clusters
}

/// Boxes of which no two touch, that together hold all of these.
pub(in crate::search) fn merge<'a>(boxes: impl Iterator<Item = &'a [Interval]>, detail: Detail) -> Vec<Vec<Interval>> {
    let mut clusters = match detail {
        Detail::Coarse => at_most(MOST_WHEN_STOPPED, boxes),
        Detail::Fine => {
            let boxes: Vec<&[Interval]> = boxes.collect();
            let merged = |group: Vec<usize>| at_most(MOST_TANGLED, group.into_iter().map(|index| boxes[index]));
            separated(&boxes, NEAR).into_iter().flat_map(merged).collect()
        }
    };
    clusters.sort_by(|a, b| {
        let mut orders = a.iter().zip(b).map(|(a, b)| a.lo().total_cmp(&b.lo()));
        orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
    });
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_are_disjoint_and_hold_every_box() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (count, mut side) = (random.usize(..60), || {
                let start = f64::from(random.u8(..40));
                Interval::new(start, start + f64::from(random.u8(..4)))
            });
            let boxes: Vec<[Interval; 2]> = (0..count).map(|_| [side(), side()]).collect();
            let clusters = merge(boxes.iter().map(|sides| &sides[..]), Detail::Fine);
            for sides in &boxes {
                let met: Vec<_> = clusters.iter().filter(|cluster| touches(cluster, sides, 0.0)).collect();
                assert!(met.len() == 1 && sides.iter().zip(met[0]).all(|(side, &own)| side.is_subset(own)));
            }
        }
    }

    #[test]
    fn any_number_of_separate_points_stay_apart() {
        let grid: Vec<[Interval; 2]> =
            (0..10_000).map(|index| [index / 100, index % 100].map(|x| Interval::point(f64::from(x)))).collect();
        assert_eq!(merge(grid.iter().map(|sides| &sides[..]), Detail::Fine).len(), grid.len());
    }
}
