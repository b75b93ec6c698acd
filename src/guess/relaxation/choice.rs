//! Which cuts to ask for.

use super::columns::approximate_curve;
use super::contact::contact;
use super::{LinearProgram, WarmStart, level};
use crate::interval::Interval;
use crate::linalg::refill;
use crate::proof::{CurveSide, CutId, End, Linearized, Operation, Shape};

/// The most cuts that a node always gets.
const STANDARD_CUTS: usize = 4;
/// The corners of a product: two that bound it from below, and two from above.
const CORNERS: [[End; 2]; STANDARD_CUTS] =
    [[End::Lower, End::Lower], [End::Upper, End::Upper], [End::Lower, End::Upper], [End::Upper, End::Lower]];
/// A tangent is added if it cuts the vertex off by this share of its column's scale.
const LEAST_VIOLATION: f64 = 1e-8;
/// The slope may be infinite at 0, so a tangent for that end touches at this share of the range.
const OFF_ZERO: f64 = 1e-3;

/// Names a cut, so that its like can be made on another box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    Row(usize),
    Cutoff,
    /// A place, and the number of one of its standard cuts.
    Standard(usize, usize),
    /// A place, the end at which the tangent bounds it, and the point of contact.
    Tangent(usize, End, f64),
    Lasting(usize),
}

impl Key {
    pub fn is_row(self) -> bool {
        matches!(self, Self::Row(_) | Self::Cutoff | Self::Lasting(_))
    }
}

fn line(linearized: &mut Linearized, side: &CurveSide, at: f64) -> Option<CutId> {
    linearized.line(side, contact(side.graph(), at)?)
}

/// Tangents at both ends of a convex side, and else one line.
fn standard_lines(linearized: &mut Linearized, side: &CurveSide) -> [Option<CutId>; 2] {
    let range = side.graph().range();
    if side.graph().shape() != Shape::Convex {
        return [line(linearized, side, range.mid()), None];
    }
    [range.lo(), range.hi()].map(|end| {
        let inside = range.clamp(range.mid() + end.signum() * range.mig().max(1.0));
        line(linearized, side, if end.is_finite() { end } else { inside })
    })
}

impl LinearProgram {
    /// Adds the rows, the standard cuts and some tangents, and makes those of `warm` active.
    pub(super) fn add_first_cuts(&mut self, linearized: &mut Linearized, warm: &WarmStart) {
        let (columns, mut rows) = (self.columns.clone(), std::mem::take(&mut self.rows_by_key));
        let nodes = &columns.nodes;
        refill(&mut rows, STANDARD_CUTS * nodes.operations.len() + nodes.rows.len(), None);
        let (of_standard, of_rows) = rows.split_at_mut(STANDARD_CUTS * nodes.operations.len());
        for (index, &(place, range)) in nodes.rows.iter().enumerate() {
            if !linearized.ranges()[place].is_interior(range) {
                let cut = linearized.row(index);
                of_rows[index] = self.add(linearized, Key::Row(index), cut);
            }
        }
        for &place in &columns.places[nodes.inputs..] {
            for (index, cut) in self.standard_cuts(linearized, place).into_iter().enumerate() {
                of_standard[STANDARD_CUTS * place + index] =
                    cut.and_then(|cut| self.add(linearized, Key::Standard(place, index), cut));
            }
            self.add_tangents_at_anchor(linearized, place);
        }
        // Cuts go in before rows, since each replaces its own column and keeps the inverse sparse.
        let keys = |are_rows: bool| warm.cuts.iter().filter(move |key| key.is_row() == are_rows);
        for &key in keys(false).chain(keys(true)) {
            let row = match key {
                // A row that a split has made slack leaves by a dual step, which keeps the other multipliers right.
                Key::Row(index) if of_rows[index].is_none() && columns.has_integers => {
                    let cut = linearized.row(index);
                    self.add(linearized, key, cut)
                }
                Key::Row(index) => of_rows[index],
                Key::Cutoff => None,
                Key::Standard(place, index) => of_standard[STANDARD_CUTS * place + index],
                Key::Tangent(place, end, at) => self.add_tangent(linearized, place, end, at),
                Key::Lasting(index) => self.add_lasting(linearized, index),
            };
            self.warm_rows.extend(row);
        }
        self.simplex.activate(&self.warm_rows, &warm.is_held);
        self.warm_rows.clear();
        self.rows_by_key = rows;
    }

    fn standard_cuts(&mut self, linearized: &mut Linearized, place: usize) -> [Option<CutId>; STANDARD_CUTS] {
        let is_pushed = self.columns.is_pushed[place];
        self.work += 150;
        match self.columns.nodes.operations[place] {
            Operation::Product(..) => CORNERS.map(|corner| {
                let bounded_end = if corner[0] == corner[1] { End::Lower } else { End::Upper };
                is_pushed[bounded_end as usize].then(|| linearized.corner(place, corner))?
            }),
            Operation::Quotient(..) => CORNERS.map(|corner| linearized.corner(place, corner)),
            Operation::Max(..) => {
                let [first, second, chord] = linearized.maximum(place);
                [first, second, chord, None]
            }
            Operation::Select(..) => [linearized.decided_branch(place), None, None, None],
            _ => {
                let Some(sides) = linearized.curve_sides(place) else { return [None; STANDARD_CUTS] };
                self.work += 200;
                let lines =
                    |end: usize| if is_pushed[end] { standard_lines(linearized, &sides[end]) } else { [None; 2] };
                let [[first, second], [third, fourth]] = std::array::from_fn(lines);
                [first, second, third, fourth]
            }
        }
    }

    fn add_tangents_at_anchor(&mut self, linearized: &mut Linearized, place: usize) {
        if let Operation::Curve(_, argument) = self.columns.nodes.operations[place]
            && let Some(&at) = self.anchor.get(argument)
            && Interval::point(at).is_interior(linearized.ranges()[argument])
        {
            End::BOTH.into_iter().for_each(|end| _ = self.add_tangent(linearized, place, end, at));
        }
    }

    fn tangent(&mut self, linearized: &mut Linearized, place: usize, end: End, at: f64) -> Option<CutId> {
        let sides = self.columns.is_pushed[place][end as usize].then(|| linearized.curve_sides(place))??;
        let side = Some(&sides[end as usize]).filter(|side| side.graph().shape() != Shape::Concave)?;
        line(linearized, side, at).inspect(|_| self.work += 100)
    }

    fn add_tangent(&mut self, linearized: &mut Linearized, place: usize, end: End, at: f64) -> Option<usize> {
        let cut = self.tangent(linearized, place, end, at)?;
        self.add(linearized, Key::Tangent(place, end, at), cut)
    }

    /// Adds the tangents and the lasting cuts that cut off the vertex, and gives their number.
    pub fn separate(&mut self, linearized: &mut Linearized) -> usize {
        let (columns, count) = (self.columns.clone(), self.rows.len());
        for (column, &place) in columns.places.iter().enumerate() {
            let Operation::Curve(curve, argument) = columns.nodes.operations[place] else { continue };
            let (range, x) = (linearized.ranges()[argument], self.values[argument]);
            let at = if x == 0.0 && range.lo() == 0.0 { OFF_ZERO * range.width().min(1.0) } else { x };
            let error = approximate_curve(curve, x) - self.values[place];
            let end = if error < 0.0 { End::Upper } else { End::Lower };
            let noise = LEAST_VIOLATION * self.scales[column];
            self.work += 20;
            if error.abs() > noise
                && let Some(id) = self.tangent(linearized, place, end, at)
            {
                let cut = linearized.cut(id);
                let at_vertex = level(&cut.terms, &self.values);
                if at_vertex < cut.range.lo() - noise {
                    self.add(linearized, Key::Tangent(place, end, at), id);
                }
            }
        }
        if columns.has_integers {
            self.separate_lasting(linearized);
        }
        self.rows.len() - count
    }
}
