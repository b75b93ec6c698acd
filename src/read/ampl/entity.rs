//! A declared name, with what it was given and what has been computed for it.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arithmetic::Value;
use super::set::{Key, Set};
use super::switches::Switches;
use super::table::Listing;
use crate::syntax::Span;
use crate::syntax::ampl::{Constant, Declaration};

#[derive(Clone, Debug)]
pub(super) enum Content {
    Value(Value),
    Set(Rc<Set>),
}

#[derive(Clone, Debug)]
pub(super) enum Slot {
    Empty,
    InProgress,
    Done(Content),
}

/// All that is derived from the declaration and from what was given.
#[derive(Debug)]
pub(super) struct Cache {
    pub domain: Rc<Set>,
    /// One for each member of the domain.
    pub slots: Vec<Slot>,
}

#[derive(Debug)]
pub(super) struct Entity {
    pub declaration: Rc<Declaration>,
    /// The number of subscripts.
    pub arity: usize,
    /// For a set, the number of components in a member.
    pub dimension: usize,
    /// The entities whose declarations name this one.
    pub dependents: Vec<usize>,
    /// The values from data and commands, with their places.
    pub given: IndexMap<Key, (Content, Span), FxBuildHasher>,
    /// The values from `--set`, which hide all others.
    pub overrides: IndexMap<Key, (Content, Span), FxBuildHasher>,
    /// The default of a data statement.
    pub default: Option<(Constant, Span)>,
    /// The rows of the table that gave its values, if it has one subscript.
    pub listing: Option<Rc<Listing>>,
    /// The variables that are fixed, or the constraints and objectives that are dropped.
    pub switched: Switches,
    pub cache: Option<Cache>,
}

impl Entity {
    pub fn new(declaration: Declaration, arity: usize) -> Self {
        let (dependents, given, overrides, listing, switched) = Default::default();
        let declaration = Rc::new(declaration);
        Self {
            declaration,
            arity,
            dimension: 1,
            dependents,
            given,
            overrides,
            default: None,
            listing,
            switched,
            cache: None,
        }
    }

    pub fn slots(&mut self) -> &mut [Slot] {
        self.cache.as_mut().map_or(&mut [], |cache| &mut cache.slots)
    }

    /// Makes the members of a variable stand for these values, and the others be computed anew.
    pub fn replace_values(&mut self, values: impl IntoIterator<Item = Value>) {
        let mut values = values.into_iter();
        self.slots().fill_with(|| values.next().map_or(Slot::Empty, |value| Slot::Done(Content::Value(value))));
    }
}
