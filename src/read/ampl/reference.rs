//! Resolves the uses of names: indices, declared things and functions.

use super::builtin::{Builtin, RANDOM};
use super::resolve::{Resolver, SCALAR, Type, with_comma_hint};
use crate::interval::Rational;
use crate::syntax::ampl::{Class, Expr, Kind, Meaning, Name};
use crate::syntax::{Diagnostic, MOST_ERRORS, Span};

/// The most nodes in the set that `ord(i)` or `next(i)` may leave unsaid. Each such call holds a copy of it.
const LARGEST_IMPLIED_SET: usize = 16;

pub(super) fn short_copy(set: &Expr) -> Option<Expr> {
    let mut room = LARGEST_IMPLIED_SET;
    set.plain_copy(&mut room)
}

/// Puts a count in the place of a call.
fn replace_by(call: &mut Expr, count: usize) -> Type {
    call.kind = Kind::Constant(Rational::from(count).into());
    call.operands.clear();
    SCALAR
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Resolver<'_> {
    /// The entity that a name stands for. An error is reported at its first use only.
    pub fn entity(&mut self, name: Name, span: Span) -> Option<usize> {
        match self.state.names.meaning(name) {
            Meaning::Entity(id) => return Some(id),
            _ if self.is_reported(name) => self.has_failed = true,
            _ => _ = self.report(self.undeclared(name, span)),
        }
        self.state.names.define(name, Meaning::Faulty);
        None
    }

    /// An error after `solve` is not reported, so a faulty name alone does not show that one was.
    fn is_reported(&self, name: Name) -> bool {
        self.state.diagnostics.len() > MOST_ERRORS
            || (self.state.names.meaning(name) == Meaning::Faulty && self.state.has_errors())
    }

    fn undeclared(&self, name: Name, span: Span) -> Diagnostic {
        let names = &self.state.names;
        let error = Diagnostic::error(format!("{} is not declared", names.quoted(name))).at(span);
        match names.text(name) {
            _ if let Some(&owner) = self.ended.get(&name) => error
                .label(owner, "that index reaches only to the end of this")
                .note("a `+` or a `-` ends a sum, so bracket its terms: `sum {i in I} (a[i] + b[i])`"),
            "e" => error.note("AMPL has no such constant: write `exp(x)` for `e^x`"),
            "pi" | "Pi" | "PI" => error.note("AMPL has no such constant: declare it with `:= 4*atan(1)`"),
            "inf" | "Inf" | "INF" | "infinity" => error.note("did you mean `Infinity`?"),
            "to_come" => Diagnostic::error("columnwise coefficients are not supported").at(span),
            text if Builtin::named(text).is_some() => error.note("a function takes its argument in `(` and `)`"),
            text => {
                let declared = self.state.entities.iter().map(|entity| entity.declaration.name);
                error.suggest(
                    text,
                    declared.chain(self.scope.iter().map(|dummy| dummy.name)).map(|name| names.text(name)),
                )
            }
        }
    }

    /// Resolves a name that must be declared, with its subscripts. It may stand for all members if `allows_whole`.
    pub fn member(&mut self, expr: &mut Expr, allows_whole: bool) -> Option<usize> {
        let Kind::Name(name) = expr.kind else { unreachable!("the caller has seen a name") };
        let id = self.entity(name, expr.span);
        self.scalars(&mut expr.operands);
        let (entity, count) = (&self.state.entities[id?], expr.operands.len());
        if count != entity.arity && !(count == 0 && allows_whole) {
            let (name, needed) = (self.state.names.quoted(name), counted(entity.arity, "subscript"));
            let error = Diagnostic::error(format!("{name} takes {needed}, but has {count} here")).at(expr.span);
            self.report(error.label(entity.declaration.span, "it is declared here"));
            return None;
        }
        expr.kind = Kind::Entity(id?);
        id
    }

    pub fn reference(&mut self, expr: &mut Expr, name: Name) -> Type {
        if let Some(&place) = self.places.get(&name) {
            if !expr.operands.is_empty() {
                return self.fail(format!("the index {} takes no subscript", self.state.names.quoted(name)), expr.span);
            }
            expr.kind = Kind::Dummy(place);
            return SCALAR;
        }
        let Some(id) = self.member(expr, false) else { return Type::Unknown };
        self.used.insert(id);
        let entity = &self.state.entities[id];
        let message = match (entity.declaration.class, self.constant_part) {
            (Class::Set, _) => return Type::Set(entity.dimension),
            (Class::Parameter, _) | (Class::Variable, None) => return SCALAR,
            (Class::Minimize | Class::Maximize, None) if self.state.printed.is_some() => return SCALAR,
            (Class::Variable, Some(part)) => {
                format!("{part} cannot depend on the variable {}", self.state.names.quoted(name))
            }
            (class, _) => format!("{} is {}, and has no value here", self.state.names.quoted(name), class.noun()),
        };
        self.fail(message, expr.span)
    }

    pub fn call(&mut self, name: Name, arguments: &mut Vec<Expr>, span: Span) -> Type {
        let known = self.state.functions.get(&name).copied();
        let Some(builtin) = known.or_else(|| Builtin::named(self.state.names.text(name))) else {
            return self.unknown_function(name, span);
        };
        self.state.functions.insert(name, builtin);
        let dimension = if builtin == Builtin::Card { 0 } else { 1 };
        for (place, argument) in arguments.iter_mut().enumerate() {
            self.expect(argument, if builtin.set_argument() == Some(place) { Type::Set(dimension) } else { SCALAR });
        }
        // `ord(i)` and `next(i)` take the set that the index runs over.
        if let ([Expr { kind: Kind::Dummy(place), .. }], Some(1)) = (&arguments[..], builtin.set_argument())
            && let Some(set) = self.scope[*place].set.as_ref().and_then(short_copy)
        {
            arguments.push(set);
        }
        let (least, most) = builtin.arguments();
        if !(least..=most).contains(&arguments.len()) {
            let (limit, count) = if arguments.len() < least { ("at least ", least) } else { ("at most ", most) };
            let needed = format!("{}{}", if least == most { "" } else { limit }, counted(count, "argument"));
            let message = format!("{} takes {needed}, but has {} here", self.state.names.quoted(name), arguments.len());
            self.report(with_comma_hint(Diagnostic::error(message).at(span), arguments));
        }
        SCALAR
    }

    /// The number of components in the members of a set, which is known without any data.
    pub fn arity(&mut self, call: &mut Expr) -> Type {
        let [set] = &mut call.operands[..] else { return self.fail("`arity` takes one set", call.span) };
        match self.expect(set, Type::Set(0)) {
            Type::Set(dimension) => replace_by(call, dimension.max(1)),
            _ => Type::Unknown,
        }
    }

    /// The number of subscripts that a name takes.
    pub fn index_arity(&mut self, call: &mut Expr) -> Type {
        match &call.operands[..] {
            [only @ Expr { kind: Kind::Name(name), .. }] if only.operands.is_empty() => self
                .entity(*name, only.span)
                .map_or(Type::Unknown, |id| replace_by(call, self.state.entities[id].arity)),
            _ => self.fail("`indexarity` takes one declared name", call.span),
        }
    }

    fn unknown_function(&mut self, name: Name, span: Span) -> Type {
        let (text, quoted) = (self.state.names.text(name), self.state.names.quoted(name));
        let error = match self.state.names.meaning(name) {
            _ if self.is_reported(name) => {
                self.has_failed = true;
                return Type::Unknown;
            }
            Meaning::Entity(_) => Diagnostic::error(format!("{quoted} is not a function"))
                .note("subscripts stand in `[` and `]`, and a product needs a `*`"),
            _ if RANDOM.contains(&text) => Diagnostic::error(format!("random data is not supported: {quoted}"))
                .note("a proof needs one definite problem: give the numbers as data"),
            _ => {
                let error = Diagnostic::error(format!("there is no function {quoted}"));
                match text {
                    "log2" => error.note("write `log(x)/log(2)`"),
                    "ln" => error.note("did you mean `log`?"),
                    "pow" | "power" | "sqr" => error.note("write a power with `^`"),
                    _ => error.suggest(text, Builtin::all().map(|(name, _)| name)),
                }
            }
        };
        self.report(error.at(span))
    }
}
