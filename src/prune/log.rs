//! Keeps account of what each step did and cost.

use super::{KnownSolution, Outcome, Step, Workspace};
use crate::interval::Interval;
use crate::proof::Region;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StepStats {
    pub calls: u64,
    pub discarded: u64,
    pub contracted: u64,
    /// Counted work, in units of roughly a nanosecond.
    pub work: u64,
}

impl StepStats {
    pub fn counts(self) -> [u64; 4] {
        [self.calls, self.discarded, self.contracted, self.work]
    }

    /// Adds the [`Self::counts`] of others.
    pub fn add(&mut self, [calls, discarded, contracted, work]: [u64; 4]) {
        self.calls += calls;
        self.discarded += discarded;
        self.contracted += contracted;
        self.work += work;
    }
}

/// A box that a step discarded or shrank, projected on the two variables of `Settings::map`.
/// Tiles overlap: a smaller one belongs on top of a larger one. Sides may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    pub sides: [Interval; 2],
    pub step: Step,
}

const MOST_TILES: usize = 3000;
/// In an area, a side counts as at most this wide, and at least its inverse.
const WIDEST: f64 = 1e100;

#[derive(Clone, Default)]
pub(crate) struct StepLog {
    stats: [StepStats; Step::ALL.len()],
    /// The two variables on which to record tiles.
    map: Option<[usize; 2]>,
    tiles: Vec<Tile>,
    /// Smaller tiles are no longer among the largest.
    least_area: f64,
    before: Vec<Interval>,
    known: Option<KnownSolution>,
    /// The first step that has cut it off.
    pub lost_by: Option<Step>,
}

fn area(tile: &Tile) -> f64 {
    tile.sides.iter().map(|side| side.width().clamp(WIDEST.recip(), WIDEST)).product()
}

impl StepLog {
    pub fn new(map: Option<[usize; 2]>, known: Option<KnownSolution>) -> Self {
        Self { map, known, ..Self::default() }
    }

    /// Runs a pruner under the name `step`.
    #[inline]
    pub fn run(
        &mut self,
        step: Step,
        workspace: &mut Workspace,
        region: &mut Region,
        pruner: impl FnOnce(&mut Workspace, &mut Region) -> Outcome,
    ) -> Outcome {
        self.before.clear();
        self.before.extend_from_slice(region.sides());
        let (work, gap) = (workspace.work(), region.gap());
        let watched = self.known.as_ref().filter(|known| known.must_stay_in(region, workspace.cutoff));
        let outcome = pruner(workspace, region);
        let is_discarded = outcome.is_discarded();
        if watched.is_some_and(|known| is_discarded || known.is_lost_from(region)) {
            self.lost_by.get_or_insert(step);
        }
        let stats = &mut self.stats[step as usize];
        stats.calls += 1;
        stats.work += workspace.work() - work;
        stats.discarded += u64::from(is_discarded);
        stats.contracted += u64::from(!is_discarded && (self.before != region.sides() || gap != region.gap()));
        if let Some(map) = self.map {
            let sides = map.map(|index| self.before[index]);
            if is_discarded || sides != map.map(|index| region.sides()[index]) {
                self.record(Tile { sides, step });
            }
        }
        outcome
    }

    /// The same, but it counts no call where the pruner does not apply. The paper counts its tests so.
    pub fn run_if_applicable(
        &mut self,
        step: Step,
        workspace: &mut Workspace,
        region: &mut Region,
        pruner: impl FnOnce(&mut Workspace, &mut Region) -> Outcome,
    ) -> Outcome {
        let outcome = self.run(step, workspace, region, pruner);
        self.stats[step as usize].calls -= u64::from(matches!(outcome, Outcome::NotApplicable));
        outcome
    }

    /// Adds the tile of a box that the cutoff removes while it waits.
    pub fn record_cut_off(&mut self, sides: &[Interval]) {
        if let Some(map) = self.map {
            self.record(Tile { sides: map.map(|index| sides[index]), step: Step::Cutoff });
        }
    }

    /// The box as it was before the last pruner.
    pub fn before(&self) -> &[Interval] {
        &self.before
    }

    pub fn stats_mut(&mut self, step: Step) -> &mut StepStats {
        &mut self.stats[step as usize]
    }

    pub fn stats(&self, step: Step) -> StepStats {
        self.stats[step as usize]
    }

    fn record(&mut self, tile: Tile) {
        if area(&tile) > self.least_area {
            self.tiles.push(tile);
        }
        if self.tiles.len() >= 2 * MOST_TILES {
            self.tiles = Self::largest_tiles([&*self]);
            self.least_area = self.tiles.last().map_or(0.0, area);
        }
    }

    pub fn largest_tiles<'a>(ledgers: impl IntoIterator<Item = &'a Self>) -> Vec<Tile> {
        let mut tiles: Vec<Tile> = ledgers.into_iter().flat_map(|log| log.tiles.iter().copied()).collect();
        tiles.sort_by(|a, b| area(b).total_cmp(&area(a)));
        tiles.truncate(MOST_TILES);
        tiles
    }
}
