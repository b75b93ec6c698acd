//! A linear inequality in the nodes.

use std::ops::Deref;
use std::sync::Arc;

use crate::interval::Interval;

/// A sum of factors times nodes lies in `range`. In the cut of one node's operation, that node comes first.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub terms: Terms,
    pub range: Interval,
}

/// Places with their factors, of which some may be 0.
#[derive(Clone, Debug)]
pub(crate) enum Terms {
    Three([(usize, f64); 3]),
    Many(Arc<[(usize, f64)]>),
}

impl Deref for Terms {
    type Target = [(usize, f64)];

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Three(terms) => terms,
            Self::Many(terms) => terms,
        }
    }
}
