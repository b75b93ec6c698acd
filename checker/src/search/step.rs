//! The lines of a certificate that work on one box.

use super::cuts::{Line, Shape};
use super::duality::{Multipliers, Target};
use super::region::{Kept, Region};
use crate::input::{Checked, Words, ensure, quoted};

/// These bound the work of one line.
const MOST_SWEEPS: usize = 100;
const MOST_SLICES: usize = 100;

pub enum Step {
    Sweep(usize),
    Shave(usize, Vec<f64>),
    Cut(usize, Shape),
    Bound(Multipliers),
    Refute(Multipliers),
    Tighten(Target, Multipliers),
    Seal,
    Order(usize, f64),
}

fn read_line(words: &mut Words) -> Checked<Line> {
    let sign = words.one_of("`below` or `above`", &[("below", 1.0), ("above", -1.0)])?;
    let (slope, at) = (words.number()?, words.number()?);
    Ok(Line { sign, slope, at, reach: if words.peek().is_some() { words.number()? } else { at } })
}

fn read_shape(words: &mut Words) -> Checked<Shape> {
    Ok(match words.word()? {
        "range" => Shape::Range,
        "corner" => Shape::Corner(words.number()?, words.number()?),
        "line" => Shape::Line(read_line(words)?),
        "secant" => Shape::Secant(read_line(words)?),
        "max" => Shape::Max([words.number()?, words.number()?, words.number()?]),
        "branch" => Shape::Branch,
        other => return Err(format!("{} is no kind of cut", quoted(other))),
    })
}

fn read_multipliers(words: &mut Words, cuts: usize) -> Checked<Multipliers> {
    let cut = |words: &mut Words| words.index("a cut of this box", cuts);
    Ok(if words.accept("exactly") {
        Multipliers::Exact(words.rest(|words| Ok((cut(words)?, words.fraction()?)))?)
    } else {
        Multipliers::Rounded(words.rest(|words| Ok((cut(words)?, words.number()?)))?)
    })
}

impl Step {
    /// The box has so many `places` and `cuts`.
    pub fn read(words: &mut Words, places: usize, cuts: usize) -> Checked<Self> {
        let place = |words: &mut Words| words.index("a place", places);
        Ok(match words.word()? {
            "sweep" => Self::Sweep(words.parse("a number of sweeps up to 100", |&count| count <= MOST_SWEEPS)?),
            "shave" => {
                let (place, points) = (place(words)?, words.rest(Words::number)?);
                ensure(points.len() < MOST_SLICES, "there are too many slices")?;
                Self::Shave(place, points)
            }
            "cut" => Self::Cut(place(words)?, read_shape(words)?),
            "bound" => Self::Bound(read_multipliers(words, cuts)?),
            "refute" => Self::Refute(read_multipliers(words, cuts)?),
            "tighten" => {
                let target = (place(words)?, words.one_of("`lower` or `upper`", &[("lower", 1.0), ("upper", -1.0)])?);
                Self::Tighten(target, read_multipliers(words, cuts)?)
            }
            "seal" => Self::Seal,
            "order" => Self::Order(place(words)?, words.one_of("`far` or `near`", &[("far", 1.0), ("near", -1.0)])?),
            other => return Err(format!("{} is no step on a box", quoted(other))),
        })
    }

    pub fn apply(&self, region: &mut Region) -> Kept {
        match *self {
            Self::Sweep(count) => (0..count).try_for_each(|_| region.sweep())?,
            Self::Shave(place, ref points) => region.shave(place, points)?,
            Self::Cut(place, shape) => region.cuts.push(region.cut(place, shape)),
            Self::Bound(ref multipliers) => region.bound_goal(multipliers)?,
            Self::Refute(ref multipliers) => region.refute(multipliers)?,
            Self::Tighten(target, ref multipliers) => region.tighten(target, multipliers)?,
            Self::Seal => region.seal()?,
            Self::Order(place, power) => region.by_order(place, power)?,
        }
        region.raise(region.ranges[region.goal].lo)
    }
}
