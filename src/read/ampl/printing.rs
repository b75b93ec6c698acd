//! Runs `display`, `print` and `printf` on the values that the solve has given to the variables.

use std::collections::HashMap;

use super::Result;
use super::arithmetic::Value;
use super::entity::Content;
use super::printf::{MOST_BYTES, PRINT_DIGITS, Shown, printf};
use super::resolve::{Resolver, Type};
use super::state::{State, locate};
use crate::interval::{Rational, Real};
use crate::syntax::Diagnostic;
use crate::syntax::ampl::{Class, Constant, Kind, Meaning, Print, PrintItem, Style};

/// As many as the report has.
const DISPLAY_DIGITS: usize = 7;
/// The widest enclosure that is printed as a number, as a share of its size.
const WIDEST_SHARE: f64 = 1e-8;
/// One of this width is printed whatever its size, since a residual has few digits. If it holds 0, it is printed as that.
const NEGLIGIBLE_WIDTH: f64 = 1e-9;

/// The subscripts, and the values or the members of a set.
type Row = (Vec<Constant>, Vec<Shown>);

/// The midpoint of a wide enclosure would be a wrong value.
fn printable(real: &Real) -> Result<f64> {
    let (enclosure, nearest) = (real.enclosure(), real.nearest());
    let width = enclosure.hi() - enclosure.lo();
    if enclosure.contains(0.0) && width <= NEGLIGIBLE_WIDTH {
        Ok(0.0)
    } else if width <= NEGLIGIBLE_WIDTH.max(WIDEST_SHARE * nearest.abs()) {
        Ok(nearest)
    } else {
        let message = format!("this value is known only to lie in [{:e}, {:e}]", enclosure.lo(), enclosure.hi());
        Err(Diagnostic::error(message).note("an overflow, a jump or a cancellation hides its digits"))
    }
}

impl Resolver<'_> {
    pub fn print(&mut self, print: &mut Print) {
        print.indexing.as_mut().map(|indexing| self.indexing(indexing));
        for item in &mut print.items {
            self.scoped(|resolver| {
                item.indexing.as_mut().map(|indexing| resolver.indexing(indexing));
                item.is_set = match resolver.collection(item) {
                    Some(class) => resolver.member(&mut item.value, true).is_some() && class == Class::Set,
                    None => matches!(resolver.resolve(&mut item.value), Type::Set(_)),
                };
            });
        }
    }

    /// The class of the name that an item is, if it stands for all its members.
    fn collection(&self, item: &PrintItem) -> Option<Class> {
        let Kind::Name(name) = item.value.kind else { return None };
        let Meaning::Entity(id) = self.state.names.meaning(name) else { return None };
        let entity = &self.state.entities[id];
        let is_whole = entity.arity > 0 && item.value.operands.is_empty() && !self.places.contains_key(&name);
        Some(entity.declaration.class).filter(|&class| is_whole && class != Class::Constraint)
    }
}

impl State {
    /// Gives each variable its value, by its full name.
    pub fn take_point(&mut self, point: &HashMap<String, Rational>) -> Result<()> {
        self.printed = Some(String::new());
        for id in self.of_class(&[Class::Variable]) {
            let span = self.entities[id].declaration.span;
            for key in self.domain(id)?.members()? {
                if let Some(value) = point.get(&self.full_name(id, &key)) {
                    self.give(id, &key, Content::Value(Value::Known(value.clone().into())), span);
                }
            }
        }
        Ok(())
    }

    fn shown(&self, value: &Value) -> Result<Shown> {
        Ok(match (value, self.arithmetic.real(value)) {
            (Value::Known(Constant::Text(text)), _) => Shown::Text(self.names.text(*text).to_owned()),
            (Value::Known(Constant::Infinity), _) => Shown::Number(f64::INFINITY, None),
            (Value::Known(Constant::MinusInfinity), _) => Shown::Number(f64::NEG_INFINITY, None),
            (_, Some(real)) => Shown::Number(printable(&real)?, real.integer().map(ToString::to_string)),
            (_, None) => return Err(Diagnostic::error("this may have no value at the point")),
        })
    }

    fn all_shown(&self, content: &Content) -> Result<Vec<Shown>> {
        match content {
            Content::Value(value) => Ok(vec![self.shown(value)?]),
            Content::Set(set) => set
                .members()?
                .map(|member| match &member[..] {
                    [only] => self.shown(&Value::Known(only.clone())),
                    _ => Ok(Shown::Text(format!("({})", self.listed(&member)))),
                })
                .collect(),
        }
    }

    fn rows(&mut self, item: &PrintItem) -> Result<Vec<Row>> {
        let (mut rows, scope, value) = (Vec::new(), self.dummies.len(), &item.value);
        self.for_each(item.indexing.as_deref(), |state| {
            if let Kind::Entity(id) = value.kind
                && state.entities[id].arity > value.operands.len()
            {
                for key in state.domain(id)?.members()? {
                    let content = state.content(id, &key, value.span)?;
                    rows.push((key, state.all_shown(&content)?));
                }
            } else {
                let (class, mut values) = (if item.is_set { Class::Set } else { Class::Parameter }, Vec::new());
                for component in value.components() {
                    let content = state.content_of(class, component)?;
                    values.extend(state.all_shown(&content)?);
                }
                rows.push((state.dummies[scope..].iter().map(|(_, index)| index.clone()).collect(), values));
            }
            state.arithmetic.budget.keep(rows.last().map_or(0, |row| row.1.len()));
            Ok(true)
        })
        .map_err(|error| locate(error, value.span))?;
        Ok(rows)
    }

    fn displayed(&self, item: &PrintItem, (key, values): &Row) -> String {
        let values: Vec<String> = values.iter().map(|value| value.with_digits(DISPLAY_DIGITS)).collect();
        match (&key[..], &item.indexing) {
            ([], _) => format!("{} = {}\n", item.label, values.join(" ")),
            (_, None) => format!("{}[{}] = {}\n", item.label, self.listed(key), values.join(" ")),
            _ => format!("{} at [{}] = {}\n", item.label, self.listed(key), values.join(" ")),
        }
    }

    fn text_of(&mut self, print: &Print) -> Result<String> {
        let mut rows = Vec::new();
        for item in &print.items {
            rows.extend(self.rows(item)?.into_iter().map(|row| (item, row)));
        }
        if print.style == Style::Display {
            return Ok(rows.iter().map(|(item, row)| self.displayed(item, row)).collect());
        }
        let values: Vec<Shown> = rows.into_iter().flat_map(|(_, (_, values))| values).collect();
        match (print.style, &values[..]) {
            (Style::Print, _) => {
                Ok(Vec::from_iter(values.iter().map(|value| value.with_digits(PRINT_DIGITS))).join(" ") + "\n")
            }
            (_, [Shown::Text(format), values @ ..]) => {
                printf(format, values).map_err(|error| error.at(print.items[0].value.span))
            }
            _ => Err(Diagnostic::error("`printf` starts with a format in quotes")),
        }
    }

    pub fn print(&mut self, print: &Print) -> Result<()> {
        self.for_each(print.indexing.as_deref(), |state| {
            let text = state.text_of(print)?;
            let printed = state.printed.get_or_insert_default();
            if printed.len() + text.len() > MOST_BYTES {
                return Err(Diagnostic::error(format!("a script may print at most {} MiB", MOST_BYTES >> 20)));
            }
            printed.push_str(&text);
            Ok(true)
        })
    }
}
