//! For a model without an objective: which of the boxes that are left hold a solution, and which only one.

use super::minimizers::{NEWTON_ROOM, widened};
use super::summary::Summary;
use super::worker::Context;
use super::{Minimizer, UserBox};
use crate::feasible::{Effort, Prover};
use crate::guess::MidpointInverse;
use crate::interval::Interval;
use crate::linalg::MOST_DENSE;
use crate::proof::holds_at_most_one_point;

fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.meet(b).is_empty())
}

fn has_at_most_one(context: &Context, cluster: &[Interval]) -> bool {
    let with_room = |share: f64| {
        let mut sides = widened(cluster, share);
        context.model.integers.iter().for_each(|&index| sides[index] = cluster[index]);
        holds_at_most_one_point(&context.model, &sides, &mut MidpointInverse::default())
    };
    cluster.len() <= MOST_DENSE && NEWTON_ROOM.into_iter().any(with_room)
}

/// The `clusters` hold every solution. So a proven one whose box meets just one cluster lies in that. If the cluster
/// has room for no other, the thin box of the proof takes its place.
pub(super) fn list(context: &Context, summary: &Summary, clusters: &[Vec<Interval>]) -> Vec<Minimizer> {
    let boxes: Vec<UserBox> = clusters.iter().map(|cluster| summary.user_box(context, cluster)).collect();
    let mut prover = Prover::new(&context.model, &context.stop);
    let mut describe = |(own, cluster): (usize, &Vec<Interval>)| {
        let middle: Vec<f64> = cluster.iter().map(|side| side.mid()).collect();
        let proof = (!context.stop.is_set()).then(|| prover.prove(&middle, Effort::Thorough)).flatten();
        let is_here =
            |point: &[Interval]| boxes.iter().enumerate().all(|(other, sides)| overlap(point, sides) == (other == own));
        match proof.filter(|proof| is_here(proof.variables())) {
            Some(proof) if has_at_most_one(context, cluster) => {
                Minimizer { region: summary.complete(proof.variables().to_vec()), unique: true, has_solution: true }
            }
            proof => Minimizer { region: boxes[own].clone(), unique: false, has_solution: proof.is_some() },
        }
    };
    clusters.iter().enumerate().map(&mut describe).collect()
}
