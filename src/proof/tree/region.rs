//! A box of the search, and the only ways to change one.

use super::Cutoff;
use crate::interval::Interval;
use crate::kernel::Compiled;

/// The proof that the search needs no point of a region.
#[derive(Debug)]
pub(crate) struct Excluded(());

/// What a theorem makes of a region: it is kept, perhaps smaller, or excluded.
pub(crate) type Verdict = Result<(), Excluded>;

#[inline]
pub(in crate::proof) fn exclude_unless(is_possible: bool) -> Verdict {
    if is_possible { Ok(()) } else { Err(Excluded(())) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Lower,
    Upper,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub fn of(self, range: Interval) -> f64 {
        if self == Self::Lower { range.lo() } else { range.hi() }
    }

    /// 1 for the lower end and -1 for the upper: a bound at this end is a lower bound on that multiple.
    pub fn inward(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }
}

/// An open range of one variable in which the search needs no point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub index: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Split {
    /// At a value of a variable.
    At(usize, f64),
    AroundGap,
}

/// Which of the feasible points that are not above the cutoff have to stay, from the weakest demand to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keeps {
    OneMinimizer,
    EveryMinimizer,
    EveryPoint,
}

/// Outside `proof` it can be neither made nor copied, and only theorems change it.
#[derive(Debug)]
pub(crate) struct Region {
    pub(in crate::proof) sides: Vec<Interval>,
    pub(in crate::proof) lower: f64,
    pub(in crate::proof) gap: Option<Gap>,
    /// What a theorem has to keep of it.
    pub(super) keeps: Keeps,
    pub(super) depth: u32,
    /// Names a warm start for the relaxation. It only steers the search.
    pub warm_start: u32,
    /// Its number in a certificate. Its parts get this one and the next, so it is changed before a split.
    pub number: u64,
}

impl Region {
    pub(in crate::proof) fn of(sides: Vec<Interval>) -> Self {
        Self {
            sides,
            lower: f64::NEG_INFINITY,
            gap: None,
            keeps: Keeps::EveryMinimizer,
            depth: 0,
            warm_start: 0,
            number: 0,
        }
    }

    pub(in crate::proof) fn copy(&self) -> Self {
        Self { sides: self.sides.clone(), ..*self }
    }

    #[cfg(test)]
    pub fn for_test(sides: &[Interval], lower: f64) -> Self {
        Self { lower, ..Self::of(sides.to_vec()) }
    }

    #[cfg(test)]
    pub fn at_depth(self, depth: u32) -> Self {
        Self { depth, ..self }
    }

    #[cfg(test)]
    pub fn keeping(self, keeps: Keeps) -> Self {
        Self { keeps, ..self }
    }

    /// The box of the bounds, which is excluded if two of them cross.
    pub(in crate::proof) fn whole(model: &Compiled) -> Result<Self, Excluded> {
        let sides = model.outer_box();
        exclude_unless(sides.iter().all(|side| !side.is_empty()))?;
        Ok(Self::of(sides))
    }

    /// None of them is empty.
    #[inline]
    pub fn sides(&self) -> &[Interval] {
        &self.sides
    }

    /// A lower bound on the objective at the feasible points of the box that are not above the cutoff.
    #[inline]
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The number of splits that have led to it.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// Whether a theorem that `keeps` only so much may be applied to it.
    pub fn admits(&self, keeps: Keeps) -> bool {
        keeps >= self.keeps
    }

    /// The premise of every necessary condition: only minimizers have to stay, and a bounded box attains its infimum.
    pub(in crate::proof) fn admits_optimality_tests(&self) -> bool {
        self.admits(Keeps::EveryMinimizer) && self.is_bounded()
    }

    pub fn gap(&self) -> Option<Gap> {
        self.gap
    }

    pub fn is_bounded(&self) -> bool {
        self.sides.iter().all(|side| side.is_bounded())
    }

    #[inline]
    pub(in crate::proof) fn narrow(&mut self, index: usize, range: Interval) -> Verdict {
        let side = self.sides[index].meet(range);
        exclude_unless(!side.is_empty())?;
        self.sides[index] = side;
        Ok(())
    }

    /// Takes in a lower bound. A NaN is ignored.
    #[inline]
    pub(in crate::proof) fn raise(&mut self, lower: f64, cutoff: Cutoff) -> Verdict {
        self.lower = self.lower.max(lower);
        exclude_unless(self.lower <= cutoff.value())
    }

    /// Cuts the side of each integer variable down to its integers.
    pub(in crate::proof) fn round(&mut self, model: &Compiled) -> Verdict {
        model.integers.iter().try_for_each(|&index| self.narrow(index, self.sides[index].integers()))
    }

    /// Fills `part` with what lies towards one end of a split. The two parts hold all points of the region whose integer
    /// variables are integers, apart from its gap.
    pub(in crate::proof) fn part(&self, model: &Compiled, split: Split, end: End, part: &mut Self) -> Verdict {
        let gap = match split {
            Split::At(index, value) => Gap { index, from: value, to: value },
            Split::AroundGap => self.gap.expect("only a region with a gap is split around it"),
        };
        part.sides.clone_from(&self.sides);
        (part.lower, part.gap, part.keeps) = (self.lower, None, self.keeps);
        (part.depth, part.warm_start, part.number) = (self.depth + 1, self.warm_start, self.number + end as u64);
        part.narrow(
            gap.index,
            if end == End::Lower { Interval::at_most(gap.from) } else { Interval::at_least(gap.to) },
        )?;
        part.round(model)
    }
}
