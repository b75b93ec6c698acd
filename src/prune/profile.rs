//! Refines the profile of a least-squares fit where it is lowest, and applies it to a box.

use std::cell::OnceCell;

use super::asymptotic::WAIT_FOR_SERIES;
use super::propagation::with_ranges;
use super::pruner::{Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::{Gauges, SERIES, least_squares};
use crate::interval::{Interval, Rational};
use crate::proof::{Anchor, Chart, Limit, Profile, Propagation, Region};

/// The profile serves every box, so it has a share of all work and needs no success on the one at hand.
pub(super) const SPEC: Spec = Spec::new("profile", [150, 30, 70])
    .with(Budget::Own)
    .running(Stage::BeforeRounds, |_| Some(Box::new(LazyProfile::default())));

/// The most of all work that goes into it.
const SHARE: f64 = 0.5;
/// The length of a series, beyond the terms that the constant columns can cancel.
const MORE_TERMS: usize = 5;
/// The most work for one computation in fractions.
const EXACT_WORK: u64 = 100_000_000;
/// A piece is left alone at this relative width, or when its bound is within this share of what its middle allows.
const LEAST_RELATIVE_WIDTH: f64 = 1e-9;
const SHARP: f64 = 1e-8;
/// The range in which a piece is cut, and the most pieces.
const NEAREST: f64 = 1e-30;
const FARTHEST: f64 = 1e30;
const MOST_PIECES: usize = 1000;
/// A piece that reaches 0 or infinity loses this factor at that end. One whose ends differ by the next is cut at their
/// geometric mean.
const LEAP: f64 = 4.0;
const WIDE_RATIO: f64 = 4.0;

/// Finding the profile costs more than most searches, so that waits.
#[derive(Clone, Default)]
struct LazyProfile(OnceCell<Option<(FitProfile, Gauges)>>);

impl Pruner for LazyProfile {
    fn applies_to(&self, _: &Region, Shared { propagation, work, .. }: &Shared) -> bool {
        let find = || Some((FitProfile::new(propagation)?, Gauges::new(propagation.program())));
        *work >= WAIT_FOR_SERIES && self.0.get_or_init(find).is_some()
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        let Some(Some((profile, gauges))) = self.0.get_mut() else { return Outcome::NotApplicable };
        profile.prune(workspace, region, &mut shared.propagation, gauges, (SHARE * shared.work as f64) as u64)
    }
}

#[derive(Clone)]
struct FitProfile {
    profile: Profile,
    /// For each piece.
    histories: Vec<History>,
}

#[derive(Clone, Copy, Default)]
struct History {
    splits: u32,
    /// Whether another split is thought to be of no use.
    is_settled: bool,
}

fn cut_point(range: Interval) -> Option<f64> {
    let (near, far, sign) = (range.mig(), range.mag(), if range.hi() > 0.0 { 1.0 } else { -1.0 });
    if range.lo() < 0.0 && range.hi() > 0.0 {
        return Some(0.0);
    }
    let size = match (near == 0.0, far.is_infinite()) {
        (true, true) => 1.0,
        (true, false) => far / LEAP,
        (false, true) => near * LEAP,
        (false, false) if far > WIDE_RATIO * near => near.sqrt() * far.sqrt(),
        (false, false) => range.mid().abs(),
    };
    ((NEAREST..FARTHEST).contains(&size) && range.width() > LEAST_RELATIVE_WIDTH * near).then_some(sign * size)
}

impl FitProfile {
    fn new(propagation: &Propagation) -> Option<Self> {
        Profile::new(propagation, EXACT_WORK).map(|profile| Self { profile, histories: vec![History::default()] })
    }

    /// The charts that may suit a piece, the likeliest first.
    fn charts(&self, range: Interval, gauges: &Gauges) -> Vec<Chart> {
        let chart = |anchor: Anchor, limit: Limit| Chart { anchor, limit, more_terms: MORE_TERMS, thin: SERIES.thin };
        let is_narrow = range.width() <= range.mig();
        let at_end = is_narrow.then(|| chart(Anchor::Rounded(range.lo()), Limit::Near));
        let anchor = gauges.named_anchor(self.profile.parameter(), range).filter(|_| range.is_bounded());
        let at_anchor = anchor.map(|anchor| chart(Anchor::Exact(anchor), Limit::Near));
        let far = (range.mig() > 0.0).then(|| chart(Anchor::Exact(Rational::ZERO), Limit::Far));
        [at_end, at_anchor, far].into_iter().flatten().collect()
    }

    fn bound(&mut self, index: usize, ceiling: f64, gauges: &Gauges) {
        for chart in self.charts(self.profile.pieces()[index].range, gauges) {
            let mut at_middle = f64::INFINITY;
            self.profile.bound(index, &chart, |residual| {
                let guess = least_squares(residual);
                at_middle = at_middle.min(guess.direction.iter().map(|entry| entry * entry).sum());
                guess
            });
            let lower = self.profile.pieces()[index].lower;
            self.histories[index].is_settled = lower > 0.0 && (at_middle - lower).abs() <= SHARP * lower;
            if lower > ceiling || self.histories[index].is_settled {
                return;
            }
        }
    }

    /// Splits the lowest piece that is below the ceiling, and of equal ones the oldest. Says whether there was one.
    fn refine(&mut self, ceiling: f64, gauges: &Gauges) -> bool {
        let pieces = self.profile.pieces();
        let open =
            (0..pieces.len()).filter(|&index| !self.histories[index].is_settled && pieces[index].lower <= ceiling);
        let splits = |index: usize| self.histories[index].splits;
        let lowest = open.min_by(|&a, &b| pieces[a].lower.total_cmp(&pieces[b].lower).then(splits(a).cmp(&splits(b))));
        let Some(index) = lowest.filter(|_| pieces.len() < MOST_PIECES) else { return false };
        let range = pieces[index].range;
        let Some(at) = cut_point(range).filter(|&at| range.lo() < at && at < range.hi()) else {
            self.histories[index].is_settled = true;
            return true;
        };
        self.profile.split(index, at);
        self.histories[index].splits += 1;
        self.histories.insert(index, self.histories[index]);
        [index, index + 1].into_iter().for_each(|part| self.bound(part, ceiling, gauges));
        true
    }

    /// Refines until the profile has had so much `work` in all.
    fn prune(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Region,
        propagation: &mut Propagation,
        gauges: &Gauges,
        work: u64,
    ) -> Outcome {
        with_ranges(workspace, region, propagation, |workspace, propagated| {
            let (before, ceiling) = (self.profile.work, propagated.propagation().range(self.profile.node()).hi());
            while self.profile.work < work
                && ceiling.is_finite()
                && !workspace.stop.is_set()
                && self.refine(ceiling, gauges)
            {}
            workspace.other_work += self.profile.work - before;
            self.profile.apply(propagated)
        })
    }
}
