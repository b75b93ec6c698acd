//! Chooses the variable to split, and the point.

use crate::interval::Interval;
use crate::proof::{Gap, Region, Split};
use crate::search::methods::split;

/// A side that is this much narrower than the widest has had more than its share of splits. At one depth in so many,
/// it gives way to the widest.
const NEGLECT: f64 = 1e-3;
const FAIRNESS_PERIOD: u32 = 4;
/// Every unbounded side counts as wider than this, and every bounded one as at most the next.
const UNBOUNDED: f64 = 1e7;
const WIDEST_BOUNDED: f64 = 0.1 * UNBOUNDED;
/// A side that was wider than this many times its size is measured by its size.
const WIDEST_FIRST_SIDE: f64 = 1e3;
/// A split goes around a gap that takes this share of its side.
const WIDE_GAP: f64 = 0.1;
/// The most bisections' worth of volume that one side counts for.
const LEAST_SHARE_LEFT: f64 = 1.0 / 16.0;
/// The relative width at which a minimizer is located. It doubles, triples and so on with each
/// `BOXES_FOR_A_GRID` boxes, so that a whole surface of minimizers ends in boxes of a coarser grid.
const LOCATED: f64 = 1e-4;
const BOXES_FOR_A_GRID: f64 = 2000.0;
/// When minimizers are located, a side near 0 counts as at most this wide, and a far one as less.
const WIDEST_TO_LOCATE: f64 = 10.0;

#[derive(Clone)]
pub(super) struct Branching {
    is_nonlinear: Vec<bool>,
    is_integer: Vec<bool>,
    /// The ranges of the inputs and then the nodes, after the first box.
    pub first: Vec<Interval>,
    /// How much each variable has to do with the gap.
    pub scores: Vec<f64>,
    pub located_boxes: f64,
}

/// 1 for a side that reaches 0, and slowly less for one further out.
fn nearness(side: Interval) -> f64 {
    1.0 / (1.0 + side.mig().ln_1p())
}

/// Now and then a side that the scores have neglected gets its turn, so that boxes shrink to points.
pub(super) fn is_turn_of_widest(region: &Region) -> bool {
    region.depth() % FAIRNESS_PERIOD == FAIRNESS_PERIOD - 1
}

impl Branching {
    pub fn new(is_nonlinear: Vec<bool>, is_integer: Vec<bool>, first: Vec<Interval>) -> Self {
        Self { is_nonlinear, is_integer, first, scores: Vec::new(), located_boxes: 0.0 }
    }

    /// How many bisections' worth of volume a box has lost in its nonlinear variables.
    pub fn halvings(&self, before: &[Interval], after: &[Interval]) -> f64 {
        let changed =
            (0..after.len()).filter(|&i| before[i] != after[i] && self.is_nonlinear[i] && after[i].is_bounded());
        -changed.map(|i| (after[i].width() / before[i].width()).max(LEAST_SHARE_LEFT)).product::<f64>().log2()
    }

    /// The width of a side, as a share of what it was. Of unbounded sides, that nearest to 0 is the widest,
    /// so they take turns.
    fn relative_width(&self, index: usize, side: Interval) -> f64 {
        let width = if side.is_bounded() {
            let whole = self.first[index].width().min(WIDEST_FIRST_SIDE * side.mig().max(1.0));
            (side.width() / whole).min(WIDEST_BOUNDED)
        } else {
            UNBOUNDED * (1.0 + nearness(side)) + f64::from(side == Interval::ENTIRE)
        };
        if self.is_nonlinear[index] || self.is_integer[index] { width } else { NEGLECT * width.min(1.0) }
    }

    /// Up to `count` variables worth shrinking, best first.
    pub fn best(&self, region: &Region, count: usize, list: &mut Vec<usize>) {
        list.clear();
        list.extend(self.splittable(region).filter(|&i| self.is_nonlinear[i] || !region.sides()[i].is_bounded()));
        list.sort_by(|&a, &b| self.scores[b].total_cmp(&self.scores[a]));
        list.truncate(count);
    }

    /// Once the gap is closed on a box, it is split only until it says where the minimizers are.
    pub fn choose_to_locate(&mut self, region: &Region) -> Option<Split> {
        self.located_boxes += 1.0;
        let width = |i: usize| {
            let side = region.sides()[i];
            let relative = side.width() / side.mig().max(1.0);
            if self.is_nonlinear[i] || self.is_integer[i] {
                relative.min(WIDEST_TO_LOCATE * nearness(side))
            } else {
                0.0
            }
        };
        let grid = LOCATED * (1.0 + self.located_boxes / BOXES_FOR_A_GRID);
        let (index, _) = self.highest(region, width).filter(|&(_, width)| width > grid)?;
        let side = region.sides()[index];
        Some(self.split_near(index, side, split::geometric_point(side).unwrap_or(side.mid())))
    }

    /// `vertex` is the solution of the relaxation, if the scores come from it. `None` if no side can be split.
    pub fn choose(&self, region: &Region, vertex: Option<&[f64]>) -> Option<Split> {
        let width = |i: usize| self.relative_width(i, region.sides()[i]);
        let (widest, largest) = self.highest(region, width)?;
        let is_wide = |gap: Gap| gap.to - gap.from > WIDE_GAP * region.sides()[gap.index].width();
        if split::usable_gap(region).is_some_and(is_wide) {
            return Some(Split::AroundGap);
        }
        // Scores say little while an unbounded side keeps the relaxation from giving a bound.
        let is_far = largest >= UNBOUNDED && (vertex.is_none() || region.lower() == f64::NEG_INFINITY);
        let has_had_its_share = |i: usize| is_turn_of_widest(region) && width(i) < NEGLECT * largest.min(1.0);
        let scored = self
            .highest(region, |i| self.scores[i])
            .filter(|&(i, score)| score > 0.0 && !is_far && !has_had_its_share(i));
        let index = scored.map_or(widest, |(index, _)| index);
        let side = region.sides()[index];
        let towards_vertex =
            vertex.filter(|_| scored.is_some()).map(|vertex| 0.5 * side.mid() + 0.5 * side.clamp(vertex[index]));
        Some(self.split_near(index, side, split::geometric_point(side).or(towards_vertex).unwrap_or(side.mid())))
    }

    fn split_near(&self, index: usize, side: Interval, value: f64) -> Split {
        Split::At(index, if self.is_integer[index] { split::between_integers(side, value) } else { value })
    }

    fn splittable(&self, region: &Region) -> impl Iterator<Item = usize> {
        let sides = region.sides();
        (0..sides.len())
            .filter(|&i| split::can_split(sides[i]) || (self.is_integer[i] && split::can_part_integers(sides[i])))
    }

    /// The first variable of the highest score among those that can be split, with that score.
    fn highest(&self, region: &Region, score: impl Fn(usize) -> f64) -> Option<(usize, f64)> {
        self.splittable(region).map(|i| (i, score(i))).reduce(|best, next| if next.1 > best.1 { next } else { best })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INF: f64 = f64::INFINITY;

    fn region(sides: [(f64, f64); 2], depth: u32) -> Region {
        Region::for_test(&sides.map(|(lower, upper)| Interval::new(lower, upper)), 0.0).at_depth(depth)
    }

    /// For two nonlinear variables that were in [0, 8].
    fn scored(scores: [f64; 2]) -> Branching {
        Branching {
            scores: scores.to_vec(),
            ..Branching::new(vec![true; 2], vec![false; 2], vec![Interval::new(0.0, 8.0); 2])
        }
    }

    #[test]
    fn the_highest_score_is_split_between_its_middle_and_the_vertex() {
        let square = region([(0.0, 8.0), (0.0, 4.0)], 0);
        assert_eq!(scored([1.0, 2.0]).choose(&square, None), Some(Split::At(1, 2.0)));
        assert_eq!(scored([1.0, 2.0]).choose(&square, Some(&[0.0, 9.0])), Some(Split::At(1, 3.0)));
        assert_eq!(scored([0.0, 0.0]).choose(&square, Some(&[0.0, 9.0])), Some(Split::At(0, 4.0)));
    }

    #[test]
    fn a_neglected_side_gets_its_turn() {
        let choices = (0..FAIRNESS_PERIOD)
            .map(|depth| scored([0.0, 1.0]).choose(&region([(0.0, 8.0), (0.0, 1e-6)], depth), None));
        assert_eq!(choices.filter(|&choice| choice == Some(Split::At(0, 4.0))).count(), 1);
    }

    #[test]
    fn unbounded_sides_come_first_and_take_turns() {
        let choose = |sides| scored([1.0, 0.0]).choose(&region(sides, 0), None);
        assert_eq!(choose([(0.0, 8.0), (-INF, INF)]), Some(Split::At(1, 0.0)));
        assert_eq!(choose([(256.0, INF), (16.0, INF)]), Some(Split::At(1, 256.0)));
        assert_eq!(choose([(1.0, 1.0), (1e200, INF)]), None);
    }

    #[test]
    fn a_minimizer_is_located_on_a_grid_that_gets_coarser() {
        let (mut branching, narrow) = (scored([0.0; 2]), region([(1.0, 1.0), (1.0, 1.0 + 3.0 * LOCATED)], 0));
        assert!(matches!(branching.choose_to_locate(&narrow), Some(Split::At(1, _))));
        branching.located_boxes = 3.0 * BOXES_FOR_A_GRID;
        assert_eq!(branching.choose_to_locate(&narrow), None);
    }

    #[test]
    fn only_nonlinear_sides_count_as_volume() {
        let (before, after) = ([Interval::new(0.0, 8.0); 2], [Interval::new(0.0, 2.0), Interval::point(0.0)]);
        assert_eq!(scored([0.0; 2]).halvings(&before, &after), 2.0 + 4.0);
        assert_eq!(Branching::new(vec![true, false], vec![false; 2], before.to_vec()).halvings(&before, &after), 2.0);
    }
}
