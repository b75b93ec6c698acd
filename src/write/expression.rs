//! Writes expressions with the fewest brackets, from an explicit stack.
//!
//! Arithmetic is exact, so sums and products are regrouped and signs move to the front of a term.

use std::borrow::Cow;
use std::cell::OnceCell;

use dashu_base::{Abs, Signed};

use super::line::{Joint, Statement};
use super::names::Names;
use crate::interval::{Function, Operator, Rational, decimal_literal};
use crate::problem::Constants;
use crate::problem::{Comparison, Expr, ExprId, Problem, Sign};

/// A fraction is written as a quotient if its decimals are longer than this.
const LONGEST_LITERAL: usize = 1200;

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Conditional,
    Sum,
    Product,
    Power,
    Atom,
}

/// A piece of a statement. An expression comes with the level that it needs to go without brackets.
pub(super) enum Item<'a> {
    Text(Cow<'a, str>),
    Break(Joint),
    Value(ExprId, Level),
    /// The value without the sign that can be drawn out of it.
    Unsigned(ExprId, Level),
    Term {
        sign: Sign,
        id: ExprId,
        is_first: bool,
    },
}

use Item::{Break, Term, Unsigned, Value};

pub(super) fn text<'a>(text: impl Into<Cow<'a, str>>) -> Item<'a> {
    Item::Text(text.into())
}

pub(super) struct Printer<'a> {
    problem: &'a Problem,
    constants: &'a Constants,
    names: &'a Names,
    /// For each expression, the sign that can be drawn out of it.
    signs: Vec<Sign>,
    /// Enclosures of the expressions within the bounds of the variables.
    ranges: OnceCell<Constants>,
    /// For each expression, whether it is written as an integer, and whether it has no other variables than integers.
    integers: OnceCell<(Vec<bool>, Vec<bool>)>,
    /// The named expression whose declaration is being written.
    declaring: Option<ExprId>,
}

impl<'a> Printer<'a> {
    pub fn new(problem: &'a Problem, constants: &'a Constants, names: &'a Names) -> Self {
        let mut printer = Self {
            problem,
            constants,
            names,
            signs: Vec::new(),
            ranges: OnceCell::new(),
            integers: OnceCell::new(),
            declaring: None,
        };
        for (_, expr) in problem.exprs.iter() {
            printer.signs.push(match *expr {
                Expr::Number(ref number) if number.is_negative() => Sign::Minus,
                Expr::Sum(ref terms) if let [(sign, only)] = terms[..] => sign.times(printer.sign(only)),
                Expr::Binary(Operator::Mul | Operator::Div, a, b) => printer.sign(a).times(printer.sign(b)),
                _ => Sign::Plus,
            });
        }
        printer
    }

    /// Appends the statement that `items` make. In it, `declaring` does not go by its name.
    pub fn write(&mut self, declaring: Option<ExprId>, mut items: Vec<Item<'a>>, output: &mut String) {
        self.declaring = declaring;
        let mut statement = Statement::default();
        items.reverse();
        while let Some(item) = items.pop() {
            match item {
                Item::Text(text) => statement.push(&text),
                Break(joint) => statement.joint(joint),
                Value(id, level) if self.sign(id) == Sign::Plus => items.push(Unsigned(id, level)),
                Value(id, level) => enclose(&mut items, level, (Level::Sum, self.term(Sign::Plus, id, true))),
                Unsigned(id, level) => enclose(&mut items, level, self.unsigned(self.core(id))),
                Term { sign, id, is_first } => items.extend(self.term(sign, id, is_first).into_iter().rev()),
            }
        }
        statement.write_to(output);
    }

    fn name(&self, id: ExprId) -> Option<&'a str> {
        self.names.exprs[id.index()].as_deref().filter(|_| self.declaring != Some(id))
    }

    /// `None` if it goes by a name.
    fn inline(&self, id: ExprId) -> Option<&'a Expr> {
        self.name(id).is_none().then(|| &self.problem.exprs[id])
    }

    fn sign(&self, id: ExprId) -> Sign {
        self.inline(id).map_or(Sign::Plus, |_| self.signs[id.index()])
    }

    /// What is inside any sums of one term.
    fn core(&self, mut id: ExprId) -> ExprId {
        while let Some(Expr::Sum(terms)) = self.inline(id)
            && let [(_, only)] = terms[..]
        {
            id = only;
        }
        id
    }

    /// The terms of a sum that has several.
    fn terms(&self, id: ExprId, is_first: bool) -> Option<Vec<Item<'a>>> {
        let terms = match *self.inline(id)? {
            Expr::Sum(ref terms) if terms.len() > 1 => &terms[..],
            Expr::Binary(Operator::Add, a, b) => &[(Sign::Plus, a), (Sign::Plus, b)],
            Expr::Binary(Operator::Sub, a, b) => &[(Sign::Plus, a), (Sign::Minus, b)],
            _ => return None,
        };
        Some(
            terms
                .iter()
                .enumerate()
                .map(|(at, &(sign, id))| Term { sign, id, is_first: is_first && at == 0 })
                .collect(),
        )
    }

    fn term(&self, sign: Sign, id: ExprId, is_first: bool) -> Vec<Item<'a>> {
        let rest = Unsigned(id, Level::Product);
        match sign.times(self.sign(id)) {
            Sign::Plus if let Some(terms) = self.terms(self.core(id), is_first) => terms,
            Sign::Plus if is_first => vec![rest],
            Sign::Minus if is_first => vec![text("-"), rest],
            Sign::Plus => vec![Break(Joint::Term), text(" + "), rest],
            Sign::Minus => vec![Break(Joint::Term), text(" - "), rest],
        }
    }

    fn unsigned(&self, id: ExprId) -> (Level, Vec<Item<'a>>) {
        let atom = |name| (Level::Atom, vec![text(name)]);
        let product = |a, sign, b, level| {
            (Level::Product, vec![Unsigned(a, Level::Product), Break(Joint::Factor), text(sign), Unsigned(b, level)])
        };
        match self.problem.exprs[id] {
            _ if let Some(name) = self.name(id) => atom(name),
            Expr::Variable(index) => atom(&self.names.variables[index]),
            Expr::Number(ref number) => self
                .problem
                .exprs
                .spelling(id)
                .filter(|_| !number.is_negative())
                .map_or_else(|| unsigned_number(number), atom),
            Expr::Sum(_) | Expr::Binary(Operator::Add | Operator::Sub, ..) => {
                self.terms(id, true).map_or_else(|| atom("0"), |terms| (Level::Sum, terms))
            }
            Expr::Binary(Operator::Mul, a, b) => product(a, "*", b, Level::Product),
            Expr::Binary(Operator::Div, a, b) => product(a, "/", b, Level::Power),
            Expr::Binary(Operator::RealPow, a, b) if let Some(power) = self.power_with_domain(a, b) => power,
            Expr::Binary(operator @ (Operator::Pow | Operator::RealPow), a, b)
                if self.could_pass_for_integer(operator, b) =>
            {
                (Level::Power, vec![Value(a, Level::Atom), text("^("), Value(b, Level::Product), text("/1)")])
            }
            Expr::Binary(Operator::Pow | Operator::RealPow, a, b) => {
                (Level::Power, vec![Value(a, Level::Atom), text("^"), Value(b, Level::Atom)])
            }
            Expr::Binary(Operator::Min, ..) => call("min", &self.chain(Operator::Min, id)),
            Expr::Binary(Operator::Max, ..) => call("max", &self.chain(Operator::Max, id)),
            Expr::Binary(Operator::Atan2, a, b) => call("atan2", &[a, b]),
            Expr::Call(Function::Step, a) => {
                (Level::Conditional, vec![text("if "), Value(a, Level::Sum), text(" >= 0 then 1 else 0")])
            }
            Expr::Call(Function::XLogX, a) => {
                let test = [text("if "), Value(a, Level::Sum), text(" == 0 then 0 else "), Value(a, Level::Product)];
                (Level::Conditional, test.into_iter().chain([text("*")]).chain(call("log", &[a]).1).collect())
            }
            Expr::Call(function, a) => call(function.name(), &[a]),
            Expr::Compare(..) => self.conditional(id, text("1"), text("0")),
            Expr::If(test, a, b) => self.conditional(test, Value(a, Level::Sum), Value(b, Level::Conditional)),
        }
    }

    /// The operands of `operator` applied from left to right.
    fn chain(&self, operator: Operator, mut id: ExprId) -> Vec<ExprId> {
        let mut operands = Vec::new();
        while let Some(&Expr::Binary(other, left, right)) = self.inline(id)
            && other == operator
        {
            operands.push(right);
            id = left;
        }
        operands.push(id);
        operands.reverse();
        operands
    }

    fn conditional(&self, test: ExprId, then: Item<'a>, otherwise: Item<'a>) -> (Level, Vec<Item<'a>>) {
        let (left, sign, right) = match self.inline(test) {
            Some(&Expr::Compare(comparison, a, b)) => (a, comparison, Value(b, Level::Sum)),
            _ => (test, Comparison::NotEqual, text("0")),
        };
        let sign = match sign {
            Comparison::Less => " < ",
            Comparison::LessOrEqual => " <= ",
            Comparison::Equal => " == ",
            Comparison::NotEqual => " != ",
        };
        let mut items = vec![text("if "), Value(left, Level::Sum), text(sign), right];
        items.extend([Break(Joint::Clause), text(" then "), then, Break(Joint::Clause), text(" else "), otherwise]);
        (Level::Conditional, items)
    }

    /// Whether the exponent of a real power has only integer variables. Written as it is, it might allow any base.
    fn could_pass_for_integer(&self, operator: Operator, exponent: ExprId) -> bool {
        let (is_integer, has_only_integers) = self.integers.get_or_init(|| {
            let mut has_only_integers = Vec::new();
            for (_, expr) in self.problem.exprs.iter() {
                has_only_integers.push(match *expr {
                    Expr::Variable(index) => self.problem.variables[index].is_integer,
                    _ => expr.operands().all(|operand| has_only_integers[operand.index()]),
                });
            }
            (self.problem.integer_expressions(), has_only_integers)
        });
        let is_real_power = operator == Operator::RealPow || !is_integer[exponent.index()];
        is_real_power && has_only_integers[exponent.index()] && self.constants.get(exponent).is_none()
    }

    /// With an integer exponent, `^` would allow a negative base. `None` unless that makes a difference.
    fn power_with_domain(&self, base: ExprId, exponent: ExprId) -> Option<(Level, Vec<Item<'a>>)> {
        let degree = self.constants.real(exponent)?.integer()?;
        let ranges = self.ranges.get_or_init(|| self.constants.within_bounds(self.problem));
        let least = ranges.real(base).map(|range| range.enclosure().lo());
        if least.is_some_and(|least| least > 0.0 || (least == 0.0 && !degree.is_zero())) {
            return None;
        }
        let mut items = call(if degree.is_zero() { "log" } else { "sqrt" }, &[base]).1;
        let doubled = degree + degree;
        items.push(text(if degree.is_negative() { format!("^({doubled})") } else { format!("^{doubled}") }));
        Some((Level::Power, items))
    }
}

/// Puts an expression on the stack, in brackets if it binds less tightly than `needed`.
fn enclose<'a>(stack: &mut Vec<Item<'a>>, needed: Level, (level, items): (Level, Vec<Item<'a>>)) {
    stack.extend((level < needed).then(|| text(")")));
    stack.extend(items.into_iter().rev());
    stack.extend((level < needed).then(|| text("(")));
}

fn call<'a>(name: &'a str, arguments: &[ExprId]) -> (Level, Vec<Item<'a>>) {
    let separated = arguments.iter().flat_map(|&id| [text(", "), Break(Joint::Clause), Value(id, Level::Conditional)]);
    (Level::Atom, [text(name), text("(")].into_iter().chain(separated.skip(2)).chain([text(")")]).collect())
}

fn unsigned_number<'a>(number: &Rational) -> (Level, Vec<Item<'a>>) {
    let size = number.clone().abs();
    match decimal_literal(&size).filter(|literal| literal.len() <= LONGEST_LITERAL) {
        Some(literal) => (Level::Atom, vec![text(literal)]),
        None => (Level::Product, vec![text(size.to_string())]),
    }
}
