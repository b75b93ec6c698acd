//! Expressions, as written.

use std::cmp::Ordering;
use std::ops::Index;

use crate::interval::{Function, Operator, Rational};

/// The place of an expression in [`Exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ExprId(u32);

impl ExprId {
    fn at(index: usize) -> Self {
        Self(index.try_into().expect("memory ends before 2^32 expressions"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    pub fn times(self, other: Self) -> Self {
        if self == other { Self::Plus } else { Self::Minus }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    /// Whether it holds between two numbers that are in this order.
    pub fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
        }
    }
}

/// One operation. A constant that is no fraction, such as `4*atan(1)`, stays an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Number(Rational),
    /// An index into [`Problem::variables`].
    Variable(usize),
    /// Any number of terms. One negative term is a negation.
    Sum(Vec<(Sign, ExprId)>),
    Binary(Operator, ExprId, ExprId),
    Call(Function, ExprId),
    /// 1 where the comparison holds, else 0.
    Compare(Comparison, ExprId, ExprId),
    /// The second where the first is not 0, else the third. Only the branch taken must be defined.
    If(ExprId, ExprId, ExprId),
}

impl Expr {
    pub fn operands(&self) -> impl Iterator<Item = ExprId> + '_ {
        let (terms, fixed): (&[(Sign, ExprId)], [Option<ExprId>; 3]) = match *self {
            Self::Number(_) | Self::Variable(_) => (&[], [None; 3]),
            Self::Sum(ref terms) => (terms, [None; 3]),
            Self::Call(_, a) => (&[], [Some(a), None, None]),
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => (&[], [Some(a), Some(b), None]),
            Self::If(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
        };
        terms.iter().map(|&(_, term)| term).chain(fixed.into_iter().flatten())
    }

    /// The same operation on the images of its operands.
    pub(super) fn on(&self, image: impl Fn(ExprId) -> ExprId) -> Self {
        match *self {
            Self::Number(_) | Self::Variable(_) => self.clone(),
            Self::Sum(ref terms) => Self::Sum(terms.iter().map(|&(sign, term)| (sign, image(term))).collect()),
            Self::Binary(operator, a, b) => Self::Binary(operator, image(a), image(b)),
            Self::Call(function, a) => Self::Call(function, image(a)),
            Self::Compare(comparison, a, b) => Self::Compare(comparison, image(a), image(b)),
            Self::If(condition, a, b) => Self::If(image(condition), image(a), image(b)),
        }
    }
}

/// Expressions in one list, each after its operands, so that no walk needs recursion.
/// They may be shared, and some may be unused.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exprs {
    list: Vec<Expr>,
    /// How the source wrote a number, or what it called a constant, in the order of the ids.
    spellings: Vec<(ExprId, Box<str>)>,
}

impl Exprs {
    pub fn push(&mut self, expr: Expr) -> ExprId {
        self.list.push(expr);
        ExprId::at(self.list.len() - 1)
    }

    /// Adds a number with its literal, or another constant with its name. Only the `.mod` writer uses these.
    pub fn push_spelled(&mut self, expr: Expr, spelling: &str) -> ExprId {
        let id = self.push(expr);
        self.spellings.push((id, spelling.into()));
        id
    }

    pub fn spelling(&self, id: ExprId) -> Option<&str> {
        let at = self.spellings.binary_search_by_key(&id, |&(other, _)| other).ok()?;
        Some(&self.spellings[at].1)
    }

    /// Gives each variable a new index. One that gets none must be unused, and becomes 0.
    pub fn renumber_variables(&mut self, new_index: impl Fn(usize) -> Option<usize>) {
        for expr in &mut self.list {
            if let Expr::Variable(old) = *expr {
                *expr = new_index(old).map_or(Expr::Number(Rational::ZERO), Expr::Variable);
            }
        }
    }

    /// Puts a number or a variable in the place of an expression, for all its users.
    pub(super) fn replace(&mut self, id: ExprId, leaf: Expr) {
        self.list[id.index()] = leaf;
    }

    /// For each expression, whether it is one of the `roots` or a part of one.
    pub fn used_by(&self, roots: impl IntoIterator<Item = ExprId>) -> Vec<bool> {
        self.used_without(roots, |_| None)
    }

    /// The same, but each expression may name an operand that does not count.
    pub fn used_without(
        &self,
        roots: impl IntoIterator<Item = ExprId>,
        skipped: impl Fn(&Expr) -> Option<ExprId>,
    ) -> Vec<bool> {
        let mut used = vec![false; self.len()];
        roots.into_iter().for_each(|root| used[root.index()] = true);
        for (id, expr) in self.iter().rev() {
            if used[id.index()] {
                let skipped = skipped(expr);
                expr.operands()
                    .filter(|&operand| Some(operand) != skipped)
                    .for_each(|operand| used[operand.index()] = true);
            }
        }
        used
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (ExprId, &Expr)> {
        self.list.iter().enumerate().map(|(index, expr)| (ExprId::at(index), expr))
    }
}

impl Index<ExprId> for Exprs {
    type Output = Expr;
    fn index(&self, id: ExprId) -> &Expr {
        &self.list[id.index()]
    }
}
