//! The monotonicity test, in the geometrical form of Gencsi and G.-Tóth that also allows active rows.
//!
//! **Premise.** The program is smooth around the box. Take a direction along one variable in which, all over the box,
//! the objective does not rise and no row moves towards a limit that it reaches.
//!
//! **Theorem.** (a) Each feasible point of the box can move that way, staying feasible and no worse, to the face of
//! the box or to a bound. So that face is as good as the box. (b) Suppose that the objective falls strictly, that each
//! such row moves strictly away or does not hold the variable, and that no bound lies that way. Then the move goes on
//! past the box, which so holds no local minimizer. If it is also bounded, it is excluded.
//!
//! An integer variable moves by whole steps. So (a) holds with the last integer as the face, and (b) does not hold.
//! A move along which the objective may be constant keeps only one minimizer.

use crate::interval::Interval;
use crate::ir::Limits;
use crate::linalg::refill;
use crate::proof::forms::Smooth;
use crate::proof::forms::evaluation::Passage;
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{End, Keeps, Verdict};

/// The fastest rise of a function with this slope, on a move towards an end.
fn fastest_rise(slope: Interval, towards: End) -> f64 {
    if towards == End::Upper { slope.hi() } else { -slope.lo() }
}

pub(in crate::proof) fn reaches(limits: &Limits, value: Interval, end: End) -> bool {
    if end == End::Upper { limits.reaches_upper(value) } else { limits.reaches_lower(value) }
}

/// The part of a side that holds its last point within the bounds, towards an end. That is no single number where
/// the bound is only enclosed. `None` if the side has no such end.
pub(in crate::proof) fn face(side: Interval, bounds: &Limits, end: End) -> Option<Interval> {
    let face = match end {
        End::Lower => Interval::at_most(bounds.lower.map_or(side.lo(), Interval::hi).max(side.lo())),
        End::Upper => Interval::at_least(bounds.upper.map_or(side.hi(), Interval::lo).min(side.hi())),
    };
    // The last integer is at most one step further in.
    let face = if bounds.is_integer { Interval::new(face.lo().floor(), face.hi().ceil()) } else { face };
    end.of(side).is_finite().then(|| face.meet(side))
}

pub(crate) fn monotonicity(mut smooth: Smooth) -> Verdict {
    if !smooth.region.admits(Keeps::EveryMinimizer) {
        return Ok(());
    }
    let may_break_ties = smooth.region.admits(Keeps::OneMinimizer);
    find_passages(&mut smooth);
    let Smooth { region, on_box, scratch, .. } = smooth;
    refill(&mut scratch.by_variable, region.sides.len(), Interval::zero());
    on_box.gradient(0).for_each(|(index, slope)| scratch.by_variable[index] = slope);
    for (index, (&slope, passages)) in scratch.by_variable.iter().zip(&scratch.passages).enumerate() {
        let is_downhill = |&end: &End| {
            let rise = fastest_rise(slope, end);
            passages[end as usize] != Passage::Blocked && (rise < 0.0 || (rise == 0.0 && may_break_ties))
        };
        let Some(end) = End::BOTH.into_iter().find(is_downhill) else { continue };
        let (side, bounds) = (region.sides[index], &on_box.model.bounds[index]);
        let is_strict = fastest_rise(slope, end) < 0.0 && passages[end as usize] == Passage::Free;
        let leaves_box = is_strict && !bounds.is_integer && !reaches(bounds, side, end) && region.is_bounded();
        exclude_unless(!leaves_box)?;
        if let Some(face) = face(side, bounds, end) {
            region.narrow(index, face)?;
        }
    }
    Ok(())
}

pub(in crate::proof) fn find_passages(Smooth { region, on_box, scratch, .. }: &mut Smooth) {
    refill(&mut scratch.passages, region.sides.len(), [Passage::Free; 2]);
    for (row, (limits, value)) in on_box.rows().enumerate() {
        for limit in End::BOTH.into_iter().filter(|&limit| reaches(limits, value, limit)) {
            for (index, slope) in on_box.gradient(1 + row) {
                let outward = if limit == End::Upper { slope } else { -slope };
                for (passage, end) in scratch.passages[index].iter_mut().zip(End::BOTH) {
                    *passage = (*passage).max(match fastest_rise(outward, end) {
                        ..0.0 => Passage::Free,
                        0.0 => Passage::Grazing,
                        _ => Passage::Blocked,
                    });
                }
                scratch.work += 5;
            }
        }
    }
}
