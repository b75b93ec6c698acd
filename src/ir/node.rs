//! The operations of the graph.

use crate::interval::{Function, Operator};

/// A node of a [`Graph`](super::Graph). Operands have smaller ids than their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

impl Id {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const MINUS_ONE: Self = Self(2);

    pub(super) fn at(index: usize) -> Self {
        Self(index.try_into().expect("memory ends before 2^32 nodes"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constant times a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub weight: Id,
    pub node: Id,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// A variable, or after those a multiplier or a midpoint.
    Input(usize),
    Const(usize),
    /// Terms in the order of their nodes. A constant term has the node [`Id::ONE`].
    Sum(Box<[Term]>),
    Mul(Id, Id),
    Div(Id, Id),
    /// An integer power. The size of its exponent is at most 2^20.
    Powi(Id, i32),
    /// A real power, whose base is not negative.
    Pow(Id, Id),
    Call(Function, Id),
    Max(Id, Id),
    /// The second where the first is 1, and the third where it is 0.
    Select(Id, Id, Id),
}

impl Node {
    /// The operands, without the weights of a sum.
    pub fn operands(&self) -> impl Iterator<Item = Id> + '_ {
        let (terms, fixed): (&[Term], [Option<Id>; 3]) = match *self {
            Self::Input(_) | Self::Const(_) => (&[], [None; 3]),
            Self::Sum(ref terms) => (terms, [None; 3]),
            Self::Powi(a, _) | Self::Call(_, a) => (&[], [Some(a), None, None]),
            Self::Mul(a, b) | Self::Div(a, b) | Self::Pow(a, b) | Self::Max(a, b) => (&[], [Some(a), Some(b), None]),
            Self::Select(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
        };
        terms.iter().map(|term| term.node).chain(fixed.into_iter().flatten())
    }

    /// The same operation on the images of its operands.
    pub(super) fn on(&self, image: impl Fn(Id) -> Id) -> Self {
        match *self {
            Self::Input(_) | Self::Const(_) => self.clone(),
            Self::Sum(ref terms) => {
                Self::Sum(terms.iter().map(|term| Term { node: image(term.node), ..*term }).collect())
            }
            Self::Mul(a, b) => Self::Mul(image(a), image(b)),
            Self::Div(a, b) => Self::Div(image(a), image(b)),
            Self::Powi(a, exponent) => Self::Powi(image(a), exponent),
            Self::Pow(a, b) => Self::Pow(image(a), image(b)),
            Self::Call(function, a) => Self::Call(function, image(a)),
            Self::Max(a, b) => Self::Max(image(a), image(b)),
            Self::Select(condition, a, b) => Self::Select(image(condition), image(a), image(b)),
        }
    }
}

/// How an inexact constant came about. Its enclosure does not identify it; this does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Apply(Operator, Id, Id),
    Call(Function, Id),
}
