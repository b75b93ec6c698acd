//! Bounds on unbounded variables from a linear program in logarithms.

use super::propagation::with_ranges;
use super::pruner::{Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::{LogProgram, Proposal};
use crate::proof::{Column, End, Logarithms, Propagation, Region, Verdict};

pub(super) const SPEC: Spec = Spec::new("logarithmic", [0, 120, 130])
    .with(Budget::of(0.03, 20.0))
    .running(Stage::Round, |_| Some(Box::new(Logarithmic)));

/// Larger programs are left to the other pruners.
const MOST_NODES: usize = 1500;
const MOST_COLUMNS: usize = 250;
/// The columns that are bounded. Those of the variables are among the first.
const MOST_TARGETS: usize = 24;
/// The products of terms that may go into multiplying out the exponents.
const EXPANSION_BUDGET: usize = 20_000;

#[derive(Clone)]
struct Logarithmic;

impl Pruner for Logarithmic {
    fn applies_to(&self, region: &Region, _: &Shared) -> bool {
        !region.is_bounded() && region.depth() > 0
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        logarithms(workspace, region, &mut shared.propagation)
    }
}

fn logarithms(workspace: &mut Workspace, region: &mut Region, propagation: &mut Propagation) -> Outcome {
    if propagation.ranges().len() > MOST_NODES {
        return Outcome::NotApplicable;
    }
    with_ranges(workspace, region, propagation, |workspace, propagated| {
        let mut logarithms = Logarithms::new(propagated, EXPANSION_BUDGET);
        let mut is_coupled = vec![false; logarithms.columns().len()];
        let coupling = logarithms.facts().iter().filter(|fact| fact.columns.len() > 1);
        coupling.flat_map(|fact| fact.columns.keys()).for_each(|&column| is_coupled[column] = true);
        let coupled: Vec<usize> = (0..is_coupled.len()).filter(|&column| is_coupled[column]).collect();
        if coupled.is_empty() || is_coupled.len() > MOST_COLUMNS {
            return Ok(());
        }
        let mut program = LogProgram::new(is_coupled.len(), logarithms.facts());
        let verdict = bound_open_ends(&mut logarithms, &mut program, coupled);
        workspace.other_work += program.work();
        verdict.and_then(|()| logarithms.finish())
    })
}

/// The monomials of exponents go first, since their bounds are new facts.
fn bound_open_ends(logarithms: &mut Logarithms, program: &mut LogProgram, mut columns: Vec<usize>) -> Verdict {
    columns.sort_by_key(|&column| matches!(logarithms.columns()[column], Column::LogOfSize(_)));
    columns.truncate(MOST_TARGETS);
    for (column, end) in columns.into_iter().flat_map(|column| End::BOTH.map(|end| (column, end))) {
        let of_column = &logarithms.columns()[column];
        if matches!(of_column, Column::LogOfSize(_)) && end.of(logarithms.column_range(of_column)).is_finite() {
            continue;
        }
        match program.push(logarithms.facts(), column, end) {
            Some(Proposal::Bound(multipliers)) => logarithms.bound(column, end, &multipliers)?,
            Some(Proposal::Refutation(multipliers)) => return logarithms.refute(&multipliers),
            None => {}
        }
    }
    Ok(())
}
