//! The discarded boxes, projected on two variables and coloured by the test that discarded them.

use std::collections::BTreeSet;

use plotters::prelude::*;

use super::{Area, Axis, Drawn, FONT, LEGEND_WIDTH, MAP_WIDTH, chart};
use crate::interval::Interval;
use crate::prune::Step;
use crate::report::Report;
use crate::search::Status;

/// An outline would hide a tile of fewer pixels.
const SMALLEST_OUTLINED: i32 = 4;
const MOST_MARKS: usize = 100;

fn color(step: Step) -> RGBColor {
    let [red, green, blue] = step.spec().colour;
    RGBColor(red, green, blue)
}

impl<'a> Report<'a> {
    pub(super) fn draw_map(self, area: &Area, variables: [usize; 2]) -> Drawn {
        let (map, legend) = area.split_horizontally(MAP_WIDTH - LEGEND_WIDTH);
        let (mark_name, marks) = self.marks();
        let [x, y] = [0, 1].map(|side| self.map_axis(side, marks.iter().map(|mark| mark[variables[side]].mid())));
        let names = self.variable_names(&variables);
        let chart = chart(&map, "Discarded boxes, by test", [(names[0], x), (names[1], y)])?;
        let (left, top) = map.get_base_pixel();
        let pixel = |across: f64, up: f64| {
            let (column, row) = chart.backend_coord(&(x.clamp(across), y.clamp(up)));
            (column - left, row - top)
        };

        let mut seen = BTreeSet::new();
        for tile in &self.outcome.tiles {
            let [across, up] = tile.sides;
            let corners = [pixel(across.lo(), up.hi()), pixel(across.hi(), up.lo())];
            let thickness = (corners[1].0 - corners[0].0).min(corners[1].1 - corners[0].1);
            if thickness > 0 && seen.insert((tile.step, corners)) {
                map.draw(&Rectangle::new(corners, color(tile.step).filled()))?;
                if thickness >= SMALLEST_OUTLINED {
                    map.draw(&Rectangle::new(corners, WHITE))?;
                }
            }
        }
        for sides in &marks {
            let [across, up] = variables.map(|variable| sides[variable].mid());
            draw_mark(&map, pixel(across, up))?;
        }
        let tests = seen.into_iter().map(|(step, _)| step).collect();
        draw_legend(&legend, &tests, (!marks.is_empty()).then_some(mark_name))
    }

    /// The boxes to mark, and what they are. Boxes that a limit left over say little about minimizers.
    fn marks(self) -> (&'static str, Vec<&'a [Interval]>) {
        match &self.outcome.minimizers {
            Some(all) if self.outcome.status != Status::Limit => {
                (self.optimizer(), all.iter().take(MOST_MARKS).map(|one| &one.region[..]).collect())
            }
            _ => ("best point", self.outcome.point.as_deref().into_iter().collect()),
        }
    }

    /// Spans the tiles and the marks. A free variable is split far out, so its farthest tiles are left off.
    fn map_axis(self, side: usize, marks: impl Iterator<Item = f64>) -> Axis {
        let sides = self.outcome.tiles.iter().map(|tile| tile.sides[side]);
        let mut ends: Vec<_> = sides.clone().flat_map(|side| [side.lo(), side.hi()]).collect();
        ends.retain(|end| end.is_finite());
        ends.sort_by(f64::total_cmp);
        let cut = if sides.into_iter().all(Interval::is_bounded) { 0 } else { ends.len() / 10 };
        Axis::over(ends[cut..ends.len() - cut].iter().copied().chain(marks), 0.02)
    }
}

fn draw_mark(area: &Area, centre: (i32, i32)) -> Drawn {
    area.draw(&Circle::new(centre, 6, BLACK.stroke_width(2)))
}

fn draw_legend(area: &Area, tests: &BTreeSet<Step>, mark: Option<&str>) -> Drawn {
    let top = |row: usize| 40 + 24 * row as i32;
    for (row, &step) in tests.iter().enumerate() {
        area.draw(&Rectangle::new([(2, top(row)), (18, top(row) + 16)], color(step).filled()))?;
    }
    if mark.is_some() {
        draw_mark(area, (10, top(tests.len()) + 8))?;
    }
    let mut labels = tests.iter().map(|step| step.name()).chain(mark).enumerate();
    labels.try_for_each(|(row, label)| area.draw(&Text::new(label, (26, top(row) + 3), (FONT, 15))))
}
