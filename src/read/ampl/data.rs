//! Reads the lists and tables of data statements into sets and parameters.

use std::rc::Rc;

use super::Result;
use super::arithmetic::Value;
use super::entity::Content;
use super::reference::counted;
use super::resolve::Resolver;
use super::set::Set;
use super::state::{State, locate};
use crate::syntax::ampl::{Class, Constant, Data, Datum, DatumKind, Name, Property, Subject};
use crate::syntax::{Diagnostic, Span};

/// A subscript and what the data says about it.
struct Record<'a> {
    key: Vec<Constant>,
    values: &'a [Datum],
    /// Its last subscript or value.
    span: Span,
}

/// Cuts the items of a statement into records of `arity` subscripts and `width` values. A cell of a table is one.
struct Records<'a> {
    items: &'a [Datum],
    /// The subscripts that are given for all records from here on.
    template: Vec<Option<Constant>>,
    width: usize,
    is_transposed: bool,
}

impl<'a> Records<'a> {
    fn read(items: &'a [Datum], arity: usize, width: usize, take: &mut dyn FnMut(Record) -> Result<()>) -> Result<()> {
        let mut records = Self { items, template: vec![None; arity], width, is_transposed: false };
        while let Some((datum, rest)) = records.items.split_first() {
            let items = std::mem::replace(&mut records.items, rest);
            match &datum.kind {
                DatumKind::Assign => {}
                DatumKind::Template(template) if template.len() != arity => {
                    let (needed, count) = (counted(arity, "component"), template.len());
                    return Err(Diagnostic::error(format!("expected {needed}, but this has {count}")).at(datum.span));
                }
                DatumKind::Template(member) if width == 0 && !member.contains(&None) => {
                    take(Record { key: member.iter().flatten().cloned().collect(), values: &[], span: datum.span })?;
                }
                DatumKind::Template(template) => (records.template, records.is_transposed) = (template.clone(), false),
                DatumKind::Transpose => {
                    records.is_transposed = true;
                    if records.is_at_value() {
                        records.table(datum.span, take)?;
                    }
                }
                DatumKind::Colon => records.table(datum.span, take)?,
                DatumKind::Value(_) | DatumKind::Gap(_) => {
                    records.items = items;
                    let (labels, values) = records.row(records.free(), width)?;
                    let span = items[labels.len() + width - 1].span;
                    take(Record { key: records.key(labels)?, values, span })?;
                }
            }
        }
        Ok(())
    }

    fn free(&self) -> usize {
        self.template.iter().filter(|component| component.is_none()).count()
    }

    fn is_at_value(&self) -> bool {
        self.items.first().is_some_and(is_value)
    }

    fn key<'b>(&self, labels: impl IntoIterator<Item = &'b Datum>) -> Result<Vec<Constant>> {
        let mut labels = labels.into_iter();
        let mut next = || {
            let datum = labels.next().expect("there is a label for each free place");
            let gap = || Diagnostic::error("expected a subscript").label(datum.span, "this stands only for a value");
            datum.label().cloned().ok_or_else(gap)
        };
        self.template.iter().map(|given| given.clone().map_or_else(&mut next, Ok)).collect()
    }

    /// The next subscripts and the values that follow them.
    fn row(&mut self, labels: usize, values: usize) -> Result<(&'a [Datum], &'a [Datum])> {
        let count = self.items.iter().take(labels + values).take_while(|datum| is_value(datum)).count();
        let (row, rest) = self.items.split_at(count);
        if let Some(datum) = row.iter().skip(labels).find(|datum| datum.has_comma) {
            return Err(Diagnostic::error("a number cannot have a decimal comma")
                .label(datum.span, "write a decimal point, or a space after a comma that separates"));
        }
        if count < labels + values {
            return Err(Diagnostic::error("the data ends in the middle of a row")
                .label(row[0].span.to(row[count - 1].span), format!("this row has {}", counted(count, "item")))
                .note(format!("each row needs {} and {}", counted(labels, "subscript"), counted(values, "value"))));
        }
        self.items = rest;
        Ok(row.split_at(labels))
    }

    fn table(&mut self, span: Span, take: &mut dyn FnMut(Record) -> Result<()>) -> Result<()> {
        if self.free() < 2 || self.width > 1 {
            let error = Diagnostic::error("a table does not fit here");
            return Err(error.label(span, "a table gives one set or parameter with two free subscripts"));
        }
        let (columns, rest) = self.items.split_at(self.items.iter().take_while(|datum| is_value(datum)).count());
        let [Datum { kind: DatumKind::Assign, .. }, rest @ ..] = rest else {
            return Err(Diagnostic::error("expected `:=` after the column labels of this table").at(span));
        };
        self.items = rest;
        while self.is_at_value() {
            let (labels, cells) = self.row(self.free() - 1, columns.len())?;
            for (column, cell) in columns.iter().zip(cells) {
                let (before, after) = if self.is_transposed { (Some(column), None) } else { (None, Some(column)) };
                let key = self.key(before.into_iter().chain(labels).chain(after))?;
                take(Record { key, values: std::slice::from_ref(cell), span: cell.span })?;
            }
        }
        Ok(())
    }
}

fn is_value(datum: &Datum) -> bool {
    matches!(datum.kind, DatumKind::Value(_) | DatumKind::Gap(_))
}

impl State {
    pub fn read_data(&mut self, data: &Data) -> Result<()> {
        if let Some(warning) = &data.warning {
            self.warn(warning.clone());
        }
        let (set, columns) = match &data.subject {
            Subject::Set(name, span) => return self.set_data(*name, *span, &data.items),
            Subject::Values(name, span) => (None, &[(*name, *span)][..]),
            Subject::Columns(set, columns) => (*set, &columns[..]),
        };
        let mut ids = Vec::new();
        for &(name, span) in columns {
            let Some(id) = self.receiver(name, span, false)? else { return Ok(()) };
            if let Some(default) = &data.default {
                self.entities[id].default = Some(default.clone());
                self.forget(id);
            }
            ids.push(id);
        }
        let arity = self.entities[ids[0]].arity;
        let check_arity = |own: usize, span: Span| match own == arity {
            true => Ok(()),
            false => Err(Diagnostic::error("this does not have as many subscripts as the first column").at(span)),
        };
        ids.iter().zip(columns).try_for_each(|(&id, column)| check_arity(self.entities[id].arity, column.1))?;
        let mut members = Set::default();
        Records::read(&data.items, arity, ids.len(), &mut |record| {
            if set.is_some() {
                self.add_member(&mut members, &record)?;
            }
            ids.iter().zip(record.values).try_for_each(|(&id, datum)| self.give_datum(id, &record.key, datum))
        })?;
        let Some((name, span)) = set else { return Ok(()) };
        let Some(id) = self.receiver(name, span, true)? else { return Ok(()) };
        check_arity(if self.entities[id].arity == 0 { self.entities[id].dimension } else { usize::MAX }, span)?;
        self.give_once(id, &[], Content::Set(Rc::new(members)), span)
    }

    /// The entity that data is given for, unless its name has an error that is reported.
    fn receiver(&mut self, name: Name, span: Span, is_set: bool) -> Result<Option<usize>> {
        let Some(id) = Resolver::new(self).entity(name, span) else { return Ok(None) };
        let class = self.entities[id].declaration.class;
        if (class == Class::Set) != is_set || matches!(class, Class::Minimize | Class::Maximize) {
            let message =
                format!("{} is {}, so this statement cannot give its data", self.quoted(id, &[]), class.noun());
            return Err(Diagnostic::error(message).at(span));
        }
        self.check_open(id, span).map(|()| Some(id))
    }

    fn give_datum(&mut self, id: usize, key: &[Constant], datum: &Datum) -> Result<()> {
        let DatumKind::Value(value) = &datum.kind else { return Ok(()) };
        if matches!(value, Constant::Text(_)) && self.entities[id].declaration.attribute(Property::Symbolic).is_none() {
            let (member, found) = (self.quoted(id, key), self.show(std::slice::from_ref(value)));
            let gap =
                self.options.default_symbol().map(|symbol| format!(", and a missing value is written `{symbol}`"));
            return Err(Diagnostic::error(format!("{member} needs a number, but gets {found}"))
                .at(datum.span)
                .note(format!("data holds no expressions{}", gap.unwrap_or_default())));
        }
        self.give_once(id, key, Content::Value(Value::Known(value.clone())), datum.span)
    }

    pub fn give_once(&mut self, id: usize, key: &[Constant], content: Content, span: Span) -> Result<()> {
        let entity = &self.entities[id];
        if let Some(&(_, first)) = entity.given.get(key).filter(|_| entity.declaration.class != Class::Variable) {
            let error = Diagnostic::error(format!("{} is given twice", self.quoted(id, key)));
            return Err(error.at(span).label(first, "the first value is here"));
        }
        self.give(id, key, content, span);
        self.arithmetic.budget.step().map_err(|error| error.at(span))
    }

    fn add_member(&mut self, set: &mut Set, record: &Record) -> Result<()> {
        if set.insert(&record.key, &mut self.arithmetic.budget).map_err(|error| locate(error, record.span))? {
            return Ok(());
        }
        Err(Diagnostic::error(format!("the member {} is given twice", self.show(&record.key))).at(record.span))
    }

    fn set_data(&mut self, name: Name, span: Span, items: &[Datum]) -> Result<()> {
        let Some(id) = self.receiver(name, span, true)? else { return Ok(()) };
        let (arity, dimension) = (self.entities[id].arity, self.entities[id].dimension);
        let (key, items) = match items {
            _ if arity == 0 => (Vec::new(), items),
            [Datum { kind: DatumKind::Template(key), .. }, rest @ ..] if key.len() == arity && !key.contains(&None) => {
                (key.iter().flatten().cloned().collect(), rest)
            }
            _ => {
                let message = format!("{} takes {}", self.quoted(id, &[]), counted(arity, "subscript"));
                return Err(Diagnostic::error(message).at(span));
            }
        };
        let (plus, minus) = (self.names.intern("+"), self.names.intern("-"));
        let mut set = Set::default();
        Records::read(items, dimension, 0, &mut |record| match record.values {
            [] => self.add_member(&mut set, &record),
            [cell] if cell.label() == Some(&Constant::Text(plus)) => self.add_member(&mut set, &record),
            [cell] if cell.label() == Some(&Constant::Text(minus)) => Ok(()),
            _ => Err(Diagnostic::error("the table of a set holds `+` and `-`").at(record.span)),
        })?;
        self.give_once(id, &key, Content::Set(Rc::new(set)), span)
    }

    pub fn reset_data(&mut self, names: &[(Name, Span)]) {
        let named = names.iter().filter_map(|&(name, span)| Resolver::new(self).entity(name, span)).collect();
        for id in if names.is_empty() { (0..self.entities.len()).collect::<Vec<_>>() } else { named } {
            self.entities[id].given.clear();
            self.entities[id].default = None;
            self.entities[id].listing = None;
            self.forget(id);
        }
    }
}
