//! `--set NAME=VALUE`. Such a value takes the place of any that the model, its data or its commands give.

use super::Result;
use super::arithmetic::Value;
use super::entity::Content;
use super::reference::counted;
use super::state::State;
use crate::interval::{Rational, parse_decimal};
use crate::syntax::ampl::{Class, Constant};
use crate::syntax::{Diagnostic, FileId, Span, quoted};

pub(super) struct Override {
    name: String,
    subscripts: Vec<String>,
    value: String,
    span: Span,
    is_used: bool,
}

fn number(text: &str) -> Option<Constant> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let quotient = || -> Option<Rational> {
        Some(parse_decimal(top).ok()? / parse_decimal(bottom).ok().filter(|bottom| !bottom.is_zero())?)
    };
    match text {
        "Infinity" => Some(Constant::Infinity),
        "-Infinity" => Some(Constant::MinusInfinity),
        _ => quotient().map(Constant::from),
    }
}

impl Override {
    pub fn parse(text: &str, file: FileId) -> Result<Self> {
        let span = file.span(0..text.trim_end().len());
        let malformed = || {
            Diagnostic::error("expected a name, `=` and a value").label(span, "such as `cap=2.5` or `cost[2,oak]=1/3`")
        };
        let (target, value) =
            text.split_once('=').filter(|(_, value)| !value.trim().is_empty()).ok_or_else(malformed)?;
        let (name, subscripts) = match target.trim().split_once('[') {
            Some((name, rest)) => (name, rest.strip_suffix(']').ok_or_else(malformed)?.split(',').collect()),
            None => (target, Vec::new()),
        };
        let subscripts = subscripts.into_iter().map(|subscript| subscript.trim().to_owned()).collect();
        Ok(Self { name: name.trim().to_owned(), subscripts, value: value.trim().to_owned(), span, is_used: false })
    }
}

impl State {
    /// A shell strips quotes, so a string needs none.
    fn literal(&mut self, text: &str) -> Constant {
        number(text).unwrap_or_else(|| Constant::Text(self.names.intern(text.trim_matches(['\'', '"']))))
    }

    /// Applies it to the entity that was just declared, if it names that.
    pub fn apply_override(&mut self, id: usize, given: &mut Override) -> Result<()> {
        if self.full_name(id, &[]) != given.name {
            return Ok(());
        }
        given.is_used = true;
        let (entity, name) = (&self.entities[id], quoted(&given.name));
        let error = |message: String| {
            Diagnostic::error(message).at(given.span).label(entity.declaration.span, "it is declared here")
        };
        if entity.declaration.class != Class::Parameter {
            return Err(error(format!("{name} is {}, and --set takes a parameter", entity.declaration.class.noun())));
        }
        if entity.arity != given.subscripts.len() {
            return Err(error(format!("{name} takes {}", counted(entity.arity, "subscript"))));
        }
        let key: Vec<Constant> = given.subscripts.iter().map(|subscript| self.literal(subscript)).collect();
        let value = Content::Value(Value::Known(self.literal(&given.value)));
        self.entities[id].overrides.insert(key[..].into(), (value, given.span));
        Ok(())
    }

    pub fn check_used(&self, given: &Override) -> Result<()> {
        let names: Vec<String> =
            self.of_class(&[Class::Parameter]).into_iter().map(|id| self.full_name(id, &[])).collect();
        let error = Diagnostic::error(format!("the model has no parameter {}", quoted(&given.name))).at(given.span);
        if given.is_used { Ok(()) } else { Err(error.suggest(&given.name, names.iter().map(String::as_str))) }
    }
}
