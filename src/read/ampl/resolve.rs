//! Binds the names in a statement and checks its types, before anything is evaluated.
//!
//! So a slip is found even in a branch that is not taken, and the evaluator can rely on the shape of a tree.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::reference::short_copy;
use super::state::State;
use crate::syntax::ampl::{Class, Expr, Indexing, Infix, Item, Iteration, Kind, Meaning, Name};
use crate::syntax::{Diagnostic, MOST_ERRORS, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    /// A number, a string or a condition has one component, and a tuple more.
    Member(usize),
    /// The components of its members; 0 for the empty set, which fits any.
    Set(usize),
    /// It has an error, which is reported.
    Unknown,
}

pub(super) const SCALAR: Type = Type::Member(1);

/// The most components in a tuple, as in AMPL.
pub(super) const MOST_COMPONENTS: usize = 20;

impl Type {
    fn describe(self) -> String {
        match self {
            Self::Member(1) => "a single value".to_owned(),
            Self::Member(count) => format!("a tuple of {count}"),
            Self::Set(0) | Self::Unknown => "a set".to_owned(),
            Self::Set(1) => "a set of single values".to_owned(),
            Self::Set(count) => format!("a set of tuples of {count}"),
        }
    }
}

/// Adds to an error about the length of a list, if a comma in it stands between two numbers without a space.
pub(super) fn with_comma_hint(error: Diagnostic, list: &[Expr]) -> Diagnostic {
    let literal = |mut expr: &Expr, edge: fn(&[Expr]) -> Option<&Expr>| {
        while let Some(inner) = edge(&expr.operands) {
            expr = inner;
        }
        matches!(expr.kind, Kind::Constant(_)).then_some(expr.span)
    };
    let mut neighbours =
        list.windows(2).filter_map(|pair| literal(&pair[0], <[_]>::last).zip(literal(&pair[1], <[_]>::first)));
    match neighbours.find(|(whole, fraction)| whole.end + 1 == fraction.start) {
        Some((whole, fraction)) => error.label(whole.to(fraction), "if this is a decimal comma, write a point"),
        None => error,
    }
}

pub(super) struct Dummy {
    pub name: Name,
    /// The place of the index with this name that it hides.
    hides: Option<usize>,
    /// The set of single values that it runs over, if that is short to write.
    pub set: Option<Expr>,
}

pub(super) struct Resolver<'a> {
    pub state: &'a mut State,
    /// The entities that the statement names.
    pub used: IndexSet<usize, FxBuildHasher>,
    /// What is being resolved, if that may hold no variable.
    pub constant_part: Option<&'static str>,
    pub has_failed: bool,
    pub scope: Vec<Dummy>,
    /// For each name, the innermost index in `scope` that has it.
    pub places: FxHashMap<Name, usize>,
    /// The indices of sums that have ended, each with the place of its sum. For hints.
    pub ended: FxHashMap<Name, Span>,
}

impl<'a> Resolver<'a> {
    pub fn new(state: &'a mut State) -> Self {
        let (used, scope, places, ended) = Default::default();
        Self { state, used, constant_part: None, has_failed: false, scope, places, ended }
    }

    pub fn report(&mut self, error: Diagnostic) -> Type {
        self.has_failed = true;
        if self.state.diagnostics.len() <= MOST_ERRORS {
            self.state.diagnostics.push(error);
        }
        Type::Unknown
    }

    pub fn fail(&mut self, message: impl Into<String>, span: Span) -> Type {
        self.report(Diagnostic::error(message).at(span))
    }

    /// Runs `work`, and takes the indices that it brings into scope out again.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let outcome = work(self);
        for dummy in self.scope.drain(outer..).rev() {
            match dummy.hides {
                Some(place) => self.places.insert(dummy.name, place),
                None => self.places.remove(&dummy.name),
            };
        }
        outcome
    }

    /// The type that is both `found` and `wanted`.
    pub fn unify(&mut self, found: Type, wanted: Type, span: Span) -> Type {
        match (found, wanted) {
            (Type::Unknown, _) | (_, Type::Unknown) => Type::Unknown,
            (Type::Set(0), other @ Type::Set(_)) | (other @ Type::Set(_), Type::Set(0)) => other,
            _ if found == wanted => found,
            _ => self.fail(format!("expected {}, but this is {}", wanted.describe(), found.describe()), span),
        }
    }

    pub fn expect(&mut self, expr: &mut Expr, wanted: Type) -> Type {
        let found = self.resolve(expr);
        if matches!(found, Type::Member(2..)) && wanted == SCALAR {
            let error = Diagnostic::error("expected a single value, but this is a tuple").at(expr.span);
            return self.report(with_comma_hint(error, &expr.operands));
        }
        self.unify(found, wanted, expr.span)
    }

    pub fn scalars(&mut self, exprs: &mut [Expr]) -> Type {
        for expr in exprs {
            self.expect(expr, SCALAR);
        }
        SCALAR
    }

    /// What follows `in` or `within` outside braces, which may be an interval.
    pub fn container(&mut self, expr: &mut Expr, wanted: Type) -> Type {
        if matches!(expr.kind, Kind::Tuple) {
            expr.kind = Kind::Interval([false; 2]);
        }
        if !matches!(expr.kind, Kind::Interval(_)) {
            return self.expect(expr, wanted);
        }
        if expr.operands.len() != 2 {
            return self
                .report(with_comma_hint(Diagnostic::error("an interval has two ends").at(expr.span), &expr.operands));
        }
        self.scalars(&mut expr.operands);
        self.unify(Type::Set(1), wanted, expr.span)
    }

    pub fn resolve(&mut self, expr: &mut Expr) -> Type {
        match self.infer(expr) {
            Type::Member(count) | Type::Set(count) if count > MOST_COMPONENTS => self.too_wide(expr.span),
            found => found,
        }
    }

    fn too_wide(&mut self, span: Span) -> Type {
        self.fail(format!("a tuple can have at most {MOST_COMPONENTS} components"), span)
    }

    fn infer(&mut self, expr: &mut Expr) -> Type {
        let (operands, span) = (&mut expr.operands, expr.span);
        match &mut expr.kind {
            Kind::Between([first, second]) if !first.is_in_line_with(*second) => {
                self.fail("the two comparisons of a double inequality must point the same way", span)
            }
            Kind::Constant(_) | Kind::Negate | Kind::Not | Kind::Compare(_) | Kind::Between(_) => {
                self.scalars(operands)
            }
            &mut Kind::Name(name) => self.reference(expr, name),
            Kind::Call(name) if self.state.names.text(*name) == "arity" => self.arity(expr),
            Kind::Call(name) if self.state.names.text(*name) == "indexarity" => self.index_arity(expr),
            Kind::Call(name) => self.call(*name, operands, span),
            Kind::Chain(operators) => self.chain(operators[0].family(), operands),
            Kind::In(_) | Kind::Within(_) => self.inclusion(expr),
            Kind::If => self.conditional(operands, span),
            Kind::Range => {
                self.scalars(operands);
                Type::Set(1)
            }
            Kind::Tuple => {
                self.scalars(operands);
                Type::Member(operands.len())
            }
            Kind::Braces(indexing) if indexing.items.is_empty() && indexing.condition.is_some() => {
                self.fail("`{if ...}` is no set: it can only index a statement or a sum", span)
            }
            Kind::Braces(indexing) => {
                self.scoped(|resolver| resolver.indexing(indexing)).map_or(Type::Unknown, Type::Set)
            }
            Kind::Iterated(iteration, indexing) => self.scoped(|resolver| {
                let outer = resolver.scope.len();
                resolver.indexing(indexing);
                resolver.ended.extend(resolver.scope[outer..].iter().map(|dummy| (dummy.name, span)));
                match iteration {
                    Iteration::Setof => resolver.set_of(&mut operands[0]),
                    Iteration::Union | Iteration::Inter => resolver.expect(&mut operands[0], Type::Set(0)),
                    _ => resolver.scalars(operands),
                }
            }),
            Kind::Interval(_) => {
                let error = Diagnostic::error("an interval cannot stand here: group with `(` and `)`").at(span);
                let hint = "a list of values comes with its subscripts, as data: `data; param a := 1 10  2 20  3 30;`";
                self.report(if operands.len() > 1 { error.note(hint) } else { error })
            }
            Kind::Suffix(_) => self.fail("suffixes are not supported in expressions", span),
            Kind::Entity(_) | Kind::Dummy(_) | Kind::NewDummy(_) => unreachable!("a tree is resolved once"),
        }
    }

    /// The type of a set that could hold `member`.
    fn set_of(&mut self, member: &mut Expr) -> Type {
        match self.resolve(member) {
            Type::Member(count) => Type::Set(count),
            other => self.unify(other, SCALAR, member.span),
        }
    }

    fn inclusion(&mut self, expr: &mut Expr) -> Type {
        let left = &mut expr.operands[0];
        let wanted = if matches!(expr.kind, Kind::In(_)) { self.set_of(left) } else { self.expect(left, Type::Set(0)) };
        self.container(&mut expr.operands[1], wanted);
        SCALAR
    }

    fn conditional(&mut self, operands: &mut [Expr], span: Span) -> Type {
        self.expect(&mut operands[0], SCALAR);
        let then = match self.resolve(&mut operands[1]) {
            tuple @ Type::Member(_) => self.unify(tuple, SCALAR, operands[1].span),
            other => other,
        };
        match operands.get_mut(2) {
            Some(otherwise) => self.expect(otherwise, then),
            None if matches!(then, Type::Set(_)) => self.fail("an `if` that gives a set needs an `else`", span),
            None => then,
        }
    }

    fn chain(&mut self, family: Infix, operands: &mut [Expr]) -> Type {
        match family {
            Infix::Union => operands.iter_mut().fold(Type::Set(0), |wanted, operand| self.expect(operand, wanted)),
            Infix::Cross => {
                operands.iter_mut().fold(Type::Set(0), |left, right| match (left, self.expect(right, Type::Set(0))) {
                    (Type::Set(left), Type::Set(right)) => Type::Set(left + right.max(1)),
                    _ => Type::Unknown,
                })
            }
            _ => self.scalars(operands),
        }
    }

    /// Brings the indices into scope, and gives the number of components in a tuple.
    pub fn indexing(&mut self, indexing: &mut Indexing) -> Option<usize> {
        let mut arity = Some(0);
        let (mut listed, mut is_unclear) = (Type::Unknown, false);
        for (place, item) in indexing.items.iter_mut().enumerate() {
            let found = self.resolve(&mut item.set);
            if place == 0 && item.pattern.is_empty() && matches!(found, Type::Member(_)) {
                (indexing.is_list, listed) = (true, found);
            }
            if item.pattern.is_empty() && found == Type::Unknown {
                (arity, is_unclear) = (None, is_unclear || place == 0);
            } else if is_unclear && item.pattern.is_empty() {
                // After an error it is not known whether these are members or sets.
            } else if indexing.is_list && item.pattern.is_empty() && indexing.condition.is_none() {
                self.unify(found, listed, item.set.span);
            } else if indexing.is_list {
                self.fail("a list of members can have no index and no condition", item.set.span);
            } else {
                let own = self.item(item, found);
                arity = arity.zip(own).map(|(before, own)| before + own);
            }
        }
        self.scalars(indexing.condition.as_mut_slice());
        indexing.is_list |= indexing.items.is_empty() && indexing.condition.is_none();
        if arity > Some(MOST_COMPONENTS) {
            self.too_wide(indexing.span);
            return None;
        }
        if let Type::Member(count) = listed { Some(count) } else { arity }
    }

    fn item(&mut self, item: &mut Item, found: Type) -> Option<usize> {
        let width = item.pattern.len();
        let found = self.unify(found, Type::Set(width), item.set.span);
        let mut new = Vec::new();
        for part in &mut item.pattern {
            match part.kind {
                Kind::Name(name) if part.operands.is_empty() && (width == 1 || !self.has_value(name)) => {
                    part.kind = Kind::NewDummy(name);
                    new.push((name, part.span));
                }
                _ => _ = self.expect(part, SCALAR),
            }
        }
        if width > 0 && new.is_empty() {
            self.fail("this names no new index", item.pattern[0].span.to(item.pattern[width - 1].span));
        }
        let start = self.scope.len();
        for &(name, span) in &new {
            let hides = self.places.insert(name, self.scope.len());
            if hides.is_some_and(|place| place >= start) {
                self.fail(format!("the index {} is named twice", self.state.names.quoted(name)), span);
            }
            let set = if width == 1 { short_copy(&item.set) } else { None };
            self.scope.push(Dummy { name, hides, set });
        }
        let Type::Set(dimension) = found else { return None };
        item.arity = if width > 0 { new.len() } else { dimension.max(1) };
        Some(item.arity)
    }

    /// Whether a name in a pattern selects a slice.
    fn has_value(&self, name: Name) -> bool {
        let is_scalar = |id: usize| {
            self.state.entities[id].arity == 0 && self.state.entities[id].declaration.class == Class::Parameter
        };
        self.places.contains_key(&name)
            || matches!(self.state.names.meaning(name), Meaning::Entity(id) if is_scalar(id))
    }
}
