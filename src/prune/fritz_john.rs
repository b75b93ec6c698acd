//! The Fritz-John tests of Gencsi and G.-Tóth (2023).

use super::newton::MOST_FOR_NEWTON;
use super::pruner::{Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::{NORMALIZATION_WEIGHT, UNIQUENESS, sweeps};
use crate::interval::Interval;
use crate::linalg::MOST_DENSE;
use crate::proof::{self, Estimate, Jacobian, Keeps, Region};

pub(super) const SPEC: Spec = Spec::new("fritz-john", [238, 119, 51])
    .with(Budget::of(0.005, 3.0))
    .running(Stage::Round, |_| Some(Box::new(FritzJohn)));

/// The conditions without multipliers, and then those with them.
#[derive(Clone)]
struct FritzJohn;

impl Pruner for FritzJohn {
    fn applies_to(&self, region: &Region, _: &Shared) -> bool {
        region.admits(Keeps::EveryMinimizer)
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, _: &mut Shared) -> Outcome {
        let has_multipliers = region.sides().len() <= MOST_FOR_NEWTON && !workspace.evaluator.model().rows.is_empty();
        match stationarity(workspace, region) {
            Outcome::Kept | Outcome::NotApplicable if has_multipliers => fritz_john_where_it_pays(workspace, region),
            outcome => outcome,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    /// One Newton step from multipliers in [0, 1].
    Naive,
    /// Enclosures of the multipliers alone.
    Lagrange,
    /// A Newton step from the enclosures.
    LagrangeNaive,
    /// `Naive` with the Taylor-mixed Jacobian.
    Taylor,
}

/// As in the paper, it skips a box that has no active constraint, or on which both limits of one may be active.
pub(crate) fn fritz_john(workspace: &mut Workspace, region: &mut Region, variant: Variant) -> Outcome {
    let Workspace { evaluator, active, newton, preconditioner, .. } = workspace;
    let variables = region.sides().len();
    let candidates = active.collect(evaluator.enclose(region));
    if candidates.count() == 0 || !candidates.is_one_sided() || variables + candidates.count() > MOST_DENSE {
        return Outcome::NotApplicable;
    }
    let Some(conditions) = candidates.conditions() else { return Outcome::NotApplicable };
    let estimate = match variant {
        Variant::Naive | Variant::Taylor => Ok(Estimate::Unknown(conditions)),
        Variant::Lagrange | Variant::LagrangeNaive => conditions.estimate(NORMALIZATION_WEIGHT),
    };
    let jacobian = if variant == Variant::Taylor { Jacobian::TaylorMixed } else { Jacobian::Plain };
    let verdict = estimate.and_then(|estimate| match estimate {
        _ if variant == Variant::Lagrange => Ok(()),
        Estimate::Enclosed(enclosed) => enclosed.newton_step(newton, preconditioner),
        Estimate::Unknown(conditions) => conditions.newton_step(jacobian, newton, preconditioner),
    });
    verdict.into()
}

/// The form for the default method. It also encloses the multipliers where both limits of a constraint may be active.
pub(super) fn fritz_john_where_it_pays(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    let Workspace { evaluator, active, newton, preconditioner, .. } = workspace;
    let variables = region.sides().len();
    let candidates = active.collect(evaluator.enclose(region));
    // With more constraints than variables the multipliers cannot be enclosed, so the gradients are not worth
    // computing.
    if !(1..=variables).contains(&candidates.count()) || variables + candidates.count() > MOST_DENSE {
        return Outcome::NotApplicable;
    }
    let Some(conditions) = candidates.conditions() else { return Outcome::NotApplicable };
    let verdict = conditions.estimate(NORMALIZATION_WEIGHT).and_then(|estimate| match estimate {
        // Where a multiplier may be 0, the Jacobian of m_k g_k may be singular, and the costly step seldom narrows.
        Estimate::Enclosed(enclosed) if enclosed.multipliers().iter().all(|multiplier| !multiplier.contains(0.0)) => {
            enclosed.newton_step(newton, preconditioner)
        }
        _ => Ok(()),
    });
    verdict.into()
}

/// The conditions that need no multipliers.
pub(super) fn stationarity(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    let Workspace { evaluator, stationarity, .. } = workspace;
    let smooth = region.is_bounded().then(|| evaluator.smooth_on(region)).flatten();
    smooth.map(|smooth| stationarity.narrow(smooth, sweeps(true))).into()
}

pub(crate) fn holds_one_minimizer(workspace: &mut Workspace, sides: &[Interval]) -> bool {
    proof::holds_one_minimizer(&mut workspace.evaluator, sides, &UNIQUENESS, &mut workspace.preconditioner)
}
