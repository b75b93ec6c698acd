//! The third part of a certificate: the steps on one box.

use std::fmt::{self, Write};

use crate::proof::{Aim, Deduction, End, Limit, Multiplier, Reason, Split};

/// `{:?}` gives the shortest decimal that reads back as the same number.
pub(super) fn write_box(out: &mut String, number: u64, deductions: &[Deduction], split: Option<Split>) -> fmt::Result {
    writeln!(out, "box {number}")?;
    for deduction in deductions {
        write_step(out, deduction)?;
        out.push('\n');
    }
    match split {
        Some(Split::At(index, value)) => writeln!(out, "split {index} {value:?}"),
        Some(Split::AroundGap) => unreachable!("no step with a trace leaves a gap"),
        None => Ok(()),
    }
}

fn write_step(out: &mut String, deduction: &Deduction) -> fmt::Result {
    match deduction {
        Deduction::Sweeps(count) => write!(out, "sweep {}", count.max(&1)),
        Deduction::Shaving(place, points) => {
            write!(out, "shave {place}")?;
            points.iter().try_for_each(|point| write!(out, " {point:?}"))
        }
        &Deduction::Cut(place, reason) => write_cut(out, place, reason),
        Deduction::Bound(aim, multipliers) => write_bound(out, *aim, multipliers),
        Deduction::SealedLeaks => write!(out, "seal"),
        Deduction::LeadingOrders(place, Limit::Far) => write!(out, "order {place} far"),
        Deduction::LeadingOrders(place, Limit::Near) => write!(out, "order {place} near"),
    }
}

fn write_cut(out: &mut String, place: usize, reason: Reason) -> fmt::Result {
    let side = |end: End| if end == End::Lower { "below" } else { "above" };
    write!(out, "cut {place} ")?;
    match reason {
        Reason::Range => write!(out, "range"),
        Reason::Corner([p, q]) => write!(out, "corner {p:?} {q:?}"),
        Reason::Line { end, slope, at: [a, b] } if a == b => write!(out, "line {} {slope:?} {a:?}", side(end)),
        Reason::Line { end, slope, at: [a, b] } => write!(out, "line {} {slope:?} {a:?} {b:?}", side(end)),
        Reason::Secant { end, slope, at: [k, _] } => write!(out, "secant {} {slope:?} {k:?}", side(end)),
        Reason::Maximum([own, first, second]) => write!(out, "max {own:?} {first:?} {second:?}"),
        Reason::Branch => write!(out, "branch"),
    }
}

fn write_bound(out: &mut String, aim: Aim, multipliers: &[(usize, Multiplier)]) -> fmt::Result {
    match aim {
        Aim::Objective => write!(out, "bound")?,
        Aim::Refutation => write!(out, "refute")?,
        Aim::End(place, End::Lower) => write!(out, "tighten {place} lower")?,
        Aim::End(place, End::Upper) => write!(out, "tighten {place} upper")?,
    }
    if let Some((_, Multiplier::Exact(_))) = multipliers.first() {
        out.push_str(" exactly");
    }
    multipliers.iter().try_for_each(|(cut, multiplier)| match multiplier {
        Multiplier::Rounded(value) => write!(out, " {cut} {value:?}"),
        Multiplier::Exact(value) => write!(out, " {cut} {value}"),
    })
}
