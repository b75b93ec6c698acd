//! Finite sets of tuples, in the order in which their members came.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Result;
use super::budget::{Budget, check_size};
use crate::syntax::ampl::Constant;

/// A member of a set, or a subscript.
pub(super) type Key = Box<[Constant]>;

/// The positions of the members that have given values at some of their components.
type Slices = FxHashMap<Key, Rc<Vec<usize>>>;

#[derive(Debug)]
pub(super) enum Set {
    /// `count`, `step * count` and `first + step * count` fit in an `i64`, so computing a member cannot overflow.
    Range {
        first: i64,
        step: i64,
        count: usize,
    },
    Listed {
        members: IndexSet<Key, FxBuildHasher>,
        slices: RefCell<FxHashMap<Vec<usize>, Slices>>,
    },
}

impl Default for Set {
    fn default() -> Self {
        Self::Listed { members: IndexSet::default(), slices: RefCell::default() }
    }
}

impl Set {
    pub fn len(&self) -> usize {
        match self {
            Self::Range { count, .. } => *count,
            Self::Listed { members, .. } => members.len(),
        }
    }

    /// Puts the components of the member at `position` at the end of `key`.
    pub fn append(&self, position: usize, key: &mut Vec<Constant>) {
        match self {
            Self::Range { first, step, .. } => {
                key.push(Constant::Integer(first + step * position as i64));
            }
            Self::Listed { members, .. } => key.extend_from_slice(&members[position]),
        }
    }

    pub fn member(&self, position: usize) -> Vec<Constant> {
        let mut key = Vec::new();
        self.append(position, &mut key);
        key
    }

    pub fn members(&self) -> Result<impl Iterator<Item = Vec<Constant>>> {
        check_size(self.len())?;
        Ok((0..self.len()).map(|position| self.member(position)))
    }

    /// The least and the largest member, if the members are all the integers between them.
    pub fn consecutive_integers(&self) -> Option<[i64; 2]> {
        let integer = |position: usize| match self.member(position)[..] {
            [Constant::Integer(value)] => Some(value),
            _ => None,
        };
        let last = self.len().checked_sub(1)?;
        let extremes: Vec<i64> = match self {
            Self::Range { .. } => vec![integer(0)?, integer(last)?],
            Self::Listed { .. } => (0..=last).map(integer).collect::<Option<_>>()?,
        };
        let (&least, &largest) = (extremes.iter().min()?, extremes.iter().max()?);
        (largest.abs_diff(least) == last as u64).then_some([least, largest])
    }

    pub fn position(&self, key: &[Constant]) -> Option<usize> {
        match (self, key) {
            (&Self::Range { first, step, count }, &[Constant::Integer(value)]) => {
                let (offset, step) = (i128::from(value) - i128::from(first), i128::from(step));
                usize::try_from(offset / step).ok().filter(|&position| position < count && offset % step == 0)
            }
            (Self::Range { .. }, _) => None,
            (Self::Listed { members, .. }, _) => members.get_index_of(key),
        }
    }

    pub fn contains(&self, key: &[Constant]) -> bool {
        self.position(key).is_some()
    }

    pub fn can_grow(&self) -> bool {
        matches!(self, Self::Listed { slices, .. } if slices.borrow().is_empty())
    }

    /// Adds to a set that can grow, as the default one can. It is false if the member was there.
    pub fn insert(&mut self, key: &[Constant], budget: &mut Budget) -> Result<bool> {
        let Self::Listed { members, .. } = self else { unreachable!("a range is not built member by member") };
        check_size(members.len() + 1)?;
        budget.keep(1);
        budget.spend(key.iter().map(|component| 1 + component.words()).sum());
        budget.step()?;
        Ok(members.insert(key.into()))
    }

    /// The positions of the members that have `values` at `places`. An index keeps sums over slices linear.
    pub fn slice(&self, places: &[usize], values: &[Constant], budget: &mut Budget) -> Rc<Vec<usize>> {
        let Self::Listed { members, slices } = self else {
            return Rc::new(self.position(values).into_iter().collect());
        };
        let mut slices = slices.borrow_mut();
        let index = slices.entry(places.to_vec()).or_insert_with(|| {
            budget.keep(members.len() * places.len());
            let mut index = Slices::default();
            for (position, member) in members.iter().enumerate() {
                let part = places.iter().map(|&place| member[place].clone()).collect();
                Rc::make_mut(index.entry(part).or_default()).push(position);
            }
            index
        });
        index.get(values).cloned().unwrap_or_default()
    }
}
