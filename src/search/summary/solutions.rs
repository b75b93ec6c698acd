//! For a model without an objective: which of the boxes that are left hold a solution, and which only one.

use super::clusters::separated;
use super::minimizers::{NEWTON_ROOM, widened};
use super::snapshot::Summary;
use crate::feasible::{Effort, Prover, shrunk};
use crate::guess::MidpointInverse;
use crate::interval::{Interval, hull_of};
use crate::linalg::MOST_DENSE;
use crate::proof::{FeasiblePoint, holds_at_most_one_point};
use crate::search::worker::Context;
use crate::search::{Minimizer, UserBox};

fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.meet(b).is_empty())
}

fn has_at_most_one(context: &Context, cluster: &[Interval]) -> bool {
    let with_room = |share: f64| {
        let sides = widened(&context.model, cluster, share);
        holds_at_most_one_point(&context.model, &sides, &mut MidpointInverse::default())
    };
    cluster.len() <= MOST_DENSE && NEWTON_ROOM.into_iter().any(with_room)
}

/// Keeps each proof only if its box meets that of its own cluster and no other.
fn keep_located(proofs: &mut [Option<FeasiblePoint>], boxes: &[UserBox]) {
    let with_proof = |(proof, sides): (&Option<FeasiblePoint>, &UserBox)| {
        let point = proof.as_ref().map(FeasiblePoint::variables);
        hull_of([&sides[..]].into_iter().chain(point)).expect("there is a box")
    };
    let hulls: Vec<UserBox> = proofs.iter().zip(boxes).map(with_proof).collect();
    for group in separated(&Vec::from_iter(hulls.iter().map(Vec::as_slice)), 0.0) {
        for &own in &group {
            let is_here =
                |point: &[Interval]| group.iter().all(|&other| overlap(point, &boxes[other]) == (other == own));
            proofs[own].take_if(|proof| !is_here(proof.variables()));
        }
    }
}

/// The `clusters` hold every solution. So a proven one whose box meets just one cluster lies in that. If the cluster
/// has room for no other, the thin box of the proof takes its place.
pub(in crate::search) fn list(context: &Context, summary: &Summary, clusters: &[Vec<Interval>]) -> Vec<Minimizer> {
    let boxes: Vec<UserBox> = clusters.iter().map(|cluster| summary.user_box(context, cluster)).collect();
    let mut prover = Prover::new(&context.model, &context.stop);
    let mut prove = |cluster: &Vec<Interval>| {
        let middle: Vec<f64> = cluster.iter().map(|side| side.mid()).collect();
        let proof = (!context.stop.is_set()).then(|| prover.prove(&middle, Effort::Thorough))??;
        Some(shrunk(&proof, &context.stop).unwrap_or(proof))
    };
    let mut proofs: Vec<Option<FeasiblePoint>> = clusters.iter().map(&mut prove).collect();
    // Defined variables take no part, since a proof has none.
    let count = summary.written.bounds.len();
    keep_located(&mut proofs, &Vec::from_iter(boxes.iter().map(|sides| sides[..count].to_vec())));
    let describe = |((cluster, region), proof): ((&Vec<Interval>, UserBox), Option<FeasiblePoint>)| match proof {
        Some(proof) if has_at_most_one(context, cluster) => {
            Minimizer { region: summary.complete(proof.variables().to_vec()), unique: true, has_solution: true }
        }
        proof => Minimizer { region, unique: false, has_solution: proof.is_some() },
    };
    clusters.iter().zip(boxes).zip(proofs).map(describe).collect()
}
