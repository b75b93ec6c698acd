//! Fills parameters from the columns of a table that have their names.
//!
//! A column that is named like a set or an index gives the subscripts. Without one, a column that lists the members
//! does, or else one that joins the table to an earlier one, or else the order of the rows.

mod join;
mod summary;
mod unused;

use std::collections::HashSet;
use std::rc::Rc;

use super::Result;
use super::arithmetic::Value;
use super::entity::Content;
use super::reference::counted;
use super::set::Set;
use super::state::{State, locate};
use crate::interval::parse_decimal;
use crate::syntax::ampl::{Class, Constant, Expr, Item, Kind, Property};
use crate::syntax::table::{Cell, Notation, Table};
use crate::syntax::{Diagnostic, FileId, Span, quoted};
use join::Labels;
pub(super) use join::Listing;
pub(super) use unused::UnusedColumn;

const LONG_LAYOUT: &str =
    "give each value a row: `d {from in CITY, to in CITY}` takes the columns `from`, `to` and `d`";

type Keys = Vec<Vec<Constant>>;

/// Whether rows may stand for these members by their order alone. Names have none that a table would keep.
fn has_order(members: &Keys) -> bool {
    members.iter().all(|member| !matches!(member[0], Constant::Text(_)))
}

struct Columns<'a> {
    table: &'a Table,
    /// Parameters, each with its column.
    filled: Vec<(usize, usize)>,
    /// The others, as they are kept for later tables.
    labels: Rc<[Labels]>,
}

impl Columns<'_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.table.rows.iter().map(move |row| &row[column])
    }

    /// Those that fill no parameter.
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.table.header.len()).filter(|&column| self.filled.iter().all(|&(_, other)| other != column))
    }

    /// The one among `columns` with this name, or else with it in another letter case.
    fn named(&self, name: &str, columns: &[usize]) -> Result<Option<usize>> {
        let header = &self.table.header;
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            Vec::from_iter(columns.iter().copied().filter(|&at| is_match(&header[at].text)))
        };
        let exact = matching(&|text| text == name);
        match if exact.is_empty() { matching(&|text| text.to_lowercase() == name.to_lowercase()) } else { exact }[..] {
            [first, second, ..] => Err(Diagnostic::error(format!("two columns are named {}", quoted(name)))
                .at(header[second].span)
                .label(header[first].span, "the first is here")),
            ref found => Ok(found.first().copied()),
        }
    }
}

impl State {
    pub fn read_table(&mut self, text: &str, file: FileId) -> Result<()> {
        let parameters = self.of_class(&[Class::Parameter]);
        let lowercase: Vec<String> = parameters.iter().map(|&id| self.full_name(id, &[]).to_lowercase()).collect();
        let table =
            Table::read(text, file, &self.arithmetic.budget.deadline, |cell| lowercase.contains(&cell.to_lowercase()))?;
        let table = table.ok_or_else(|| self.no_header(file))?;
        if table.rows.is_empty() {
            return Err(Diagnostic::error("the table has no rows below its header").at(table.header[0].span));
        }
        let columns = self.match_columns(&table, &parameters)?;
        self.note_unused(&columns);
        let numeric = columns.filled.iter().filter(|&&(id, _)| !self.is_symbolic(id));
        let numeric: Vec<usize> = numeric.map(|&(_, column)| column).collect();
        let cells = numeric.iter().flat_map(|&column| columns.cells(column));
        let deadline = &self.arithmetic.budget.deadline;
        let notation = Notation::of(cells.take_while(|_| !deadline.has_passed()), table.has_semicolons)?;
        deadline.check()?;
        self.check_summaries(&columns, &numeric, notation)?;
        // In the order of their declarations, so that a count comes before what it counts.
        for &(id, column) in &columns.filled {
            self.check_open(id, table.header[column].span)?;
            let keys = self.keys(id, &columns, table.header[column].span)?;
            if self.entities[id].arity == 1 {
                self.keep_listing(id, &keys, &columns);
            }
            self.fill(id, keys, columns.cells(column), notation)?;
        }
        Ok(())
    }

    fn no_header(&self, file: FileId) -> Diagnostic {
        let lacking = self.of_class(&[Class::Parameter]).into_iter().filter(|&id| self.lacks_data(id));
        let names: Vec<String> = lacking.take(10).map(|id| self.quoted(id, &[])).collect();
        let error = Diagnostic::error("no column of this table is named like a parameter").at(file.span(0..0));
        if names.is_empty() { error } else { error.note(format!("these have no values yet: {}", names.join(", "))) }
    }

    fn is_symbolic(&self, id: usize) -> bool {
        self.entities[id].declaration.attribute(Property::Symbolic).is_some()
    }

    /// A `default` is no data.
    fn lacks_data(&self, id: usize) -> bool {
        let entity = &self.entities[id];
        entity.given.is_empty() && entity.overrides.is_empty() && entity.declaration.definition().is_none()
    }

    /// A column that is spelled like one declared name is not taken for another.
    fn match_columns<'a>(&self, table: &'a Table, parameters: &[usize]) -> Result<Columns<'a>> {
        let mut columns = Columns { table, filled: Vec::new(), labels: Rc::default() };
        let is_data = |text: &str| {
            self.of_class(&[Class::Parameter, Class::Set]).iter().any(|&id| self.full_name(id, &[]) == text)
        };
        let is_taken: Vec<bool> =
            table.header.iter().map(|cell| self.names.is_declared(&cell.text) && is_data(&cell.text)).collect();
        for &id in parameters {
            let name = self.full_name(id, &[]);
            let is_free = |column: usize| !is_taken[column] && self.entities[id].declaration.definition().is_none();
            let allowed: Vec<usize> =
                (0..is_taken.len()).filter(|&column| table.header[column].text == name || is_free(column)).collect();
            let Some(column) = columns.named(&name, &allowed)? else { continue };
            if let Some(&(other, _)) = columns.filled.iter().find(|filled| filled.1 == column) {
                let message = format!("this column could be {} or {}", self.quoted(other, &[]), quoted(&name));
                return Err(Diagnostic::error(message).at(table.header[column].span));
            }
            columns.filled.push((id, column));
        }
        columns.labels = Labels::of(&columns);
        Ok(columns)
    }

    fn label(&mut self, cell: &Cell) -> Constant {
        parse_decimal(&cell.text)
            .ok()
            .filter(|_| !cell.text.contains(['d', 'D']))
            .map_or_else(|| Constant::Text(self.names.intern(&cell.text)), Constant::from)
    }

    /// The entity that an expression names, if that has no subscripts and no data.
    fn waiting(&self, expr: &Expr) -> Option<usize> {
        if let Kind::Entity(id) = expr.kind {
            Some(id).filter(|&id| expr.operands.is_empty() && self.lacks_data(id))
        } else {
            None
        }
    }

    /// Gives the `n` of `1..n` the number of rows, if it has no value.
    fn count_rows(&mut self, item: &Item, rows: usize, span: Span) {
        if let (Kind::Range, [Expr { kind: Kind::Constant(Constant::Integer(1)), .. }, last]) =
            (&item.set.kind, &item.set.operands[..])
            && let Some(count) = self.waiting(last)
        {
            self.give(count, &[], Content::Value(Value::from(rows as i64)), span);
        }
    }

    /// Gives a set these members, if it has none.
    fn offer_members(&mut self, item: &Item, keys: &Keys, span: Span) -> Result<()> {
        let Some(id) = self.waiting(&item.set) else { return Ok(()) };
        let mut set = Set::default();
        for key in keys {
            set.insert(key, &mut self.arithmetic.budget).map_err(|error| locate(error, span))?;
        }
        self.give(id, &[], Content::Set(Rc::new(set)), span);
        Ok(())
    }

    /// For each row, the subscripts that belong to one item of an indexing, if columns are named for them.
    /// They are taken out of the `unused` ones, so that no column gives two subscripts.
    fn named_keys(&mut self, item: &Item, columns: &Columns, unused: &mut Vec<usize>) -> Result<Option<Keys>> {
        let mut found = Vec::new();
        for part in &item.pattern {
            if let Kind::NewDummy(name) = part.kind {
                found.extend(columns.named(self.names.text(name), unused)?);
            }
        }
        if let (Kind::Entity(set), 1, []) = (&item.set.kind, item.arity, &found[..]) {
            found.extend(columns.named(&self.full_name(*set, &[]), unused)?);
        }
        unused.retain(|column| !found.contains(column));
        if found.len() == item.arity {
            found.iter().for_each(|&column| self.mark_used(&columns.table.header[column]));
        }
        let mut label = |cell: &Cell| match cell.text.is_empty() {
            true => Err(Diagnostic::error("this cell is empty, but it names a subscript").at(cell.span)),
            false => Ok(self.label(cell)),
        };
        let keys = columns.table.rows.iter().map(|row| found.iter().map(|&column| label(&row[column])).collect());
        (found.len() == item.arity).then(|| keys.collect()).transpose()
    }

    /// The subscripts of a parameter in each row. `span` is its name in the header.
    fn keys(&mut self, id: usize, columns: &Columns, span: Span) -> Result<Keys> {
        let (declaration, rows) = (Rc::clone(&self.entities[id].declaration), columns.table.rows.len());
        let (mut keys, is_list) = (vec![Vec::new(); rows], self.entities[id].arity == 1);
        let mut unused: Vec<usize> = columns.others().collect();
        for item in declaration.indexing.iter().flat_map(|indexing| &indexing.items) {
            if is_list {
                self.count_rows(item, rows, span);
            }
            let Some(own) = self.named_keys(item, columns, &mut unused)? else {
                if !is_list {
                    let error =
                        Diagnostic::error(format!("{} needs a column for each subscript", self.quoted(id, &[])))
                            .at(span);
                    return Err(error
                        .label(item.set.span, "name one like this set, or like its index")
                        .note(LONG_LAYOUT));
                }
                let members = self.row_names(columns);
                self.offer_members(item, &members, span)?;
                return self.keys_in_order(id, columns, span);
            };
            self.offer_members(item, &own, span)?;
            keys.iter_mut().zip(own).for_each(|(key, own)| key.extend(own));
        }
        Ok(keys)
    }

    /// The first column that has another name in each row, or else the rows' numbers.
    ///
    /// A column of words comes before one that has names such as `2x4` among its words. One of dates, or mostly of
    /// numbers, gives no members, so that a model can count its rows.
    fn row_names(&mut self, columns: &Columns) -> Keys {
        let rows = columns.table.rows.len();
        let is_word = |cell: &Cell| cell.text.starts_with(char::is_alphabetic);
        let mut chosen: Option<(usize, Keys)> = None;
        for column in columns.others().filter(|&column| columns.cells(column).any(is_word)) {
            let has_only_words = columns.cells(column).all(is_word);
            let is_unfit = columns.cells(column).any(|cell| cell.text.is_empty())
                || 2 * columns.cells(column).filter(|cell| cell.is_number()).count() > rows;
            if is_unfit || (chosen.is_some() && !has_only_words) {
                continue;
            }
            let keys: Keys = columns.cells(column).map(|cell| vec![self.label(cell)]).collect();
            if keys.iter().collect::<HashSet<_>>().len() == rows {
                chosen = Some((column, keys));
                if has_only_words {
                    break;
                }
            }
        }
        chosen.map_or_else(|| (1..=rows as i64).map(|row| vec![Constant::Integer(row)]).collect(), |chosen| chosen.1)
    }

    /// The rows are the members in their order. But unless those are 1 to n, a column that lists just them comes first,
    /// and next a join with an earlier table.
    fn keys_in_order(&mut self, id: usize, columns: &Columns, span: Span) -> Result<Keys> {
        let (domain, rows) = (self.domain(id)?, columns.table.rows.len());
        let error = |state: &Self, what: String| {
            Diagnostic::error(format!("{} {what}", state.quoted(id, &[])))
                .at(span)
                .label(state.entities[id].declaration.span, "it is declared here")
        };
        if domain.len() != rows {
            return Err(error(
                self,
                format!("has {}, but the table has {}", counted(domain.len(), "member"), counted(rows, "row")),
            ));
        }
        let members: Keys = domain.members()?.collect();
        if members.iter().zip(1..).all(|(member, row)| member[..] == [Constant::Integer(row)]) {
            return Ok(self.joined_keys(id, columns, &members)?.unwrap_or(members));
        }
        let mut stranger = None;
        for column in columns.others() {
            let keys: Keys = columns.cells(column).map(|cell| vec![self.label(cell)]).collect();
            let Some(row) = keys.iter().position(|key| !domain.contains(key)) else {
                self.mark_used(&columns.table.header[column]);
                return Ok(keys);
            };
            let is_meant = 2 * keys.iter().filter(|key| domain.contains(key)).count() >= rows;
            stranger = stranger.or(is_meant.then(|| &columns.table.rows[row][column]));
        }
        if let Some(cell) = stranger {
            let message = format!("{} is no subscript of {}", quoted(&cell.text), self.quoted(id, &[]));
            return Err(Diagnostic::error(message).label(cell.span, "but others in this column are"));
        }
        match self.joined_keys(id, columns, &members)? {
            Some(keys) => Ok(keys),
            None if has_order(&members) => Ok(members),
            None => Err(error(self, "needs a column that lists its subscripts".to_owned())),
        }
    }

    fn fill<'a>(
        &mut self,
        id: usize,
        keys: Keys,
        cells: impl Iterator<Item = &'a Cell>,
        notation: Notation,
    ) -> Result<()> {
        let entity = &self.entities[id];
        // One cell is enough for a single number, and it may be repeated.
        let is_single = entity.arity == 0;
        let may_be_empty = is_single || entity.default.is_some() || entity.declaration.formula().is_some();
        let mut previous = None;
        for (key, cell) in keys.into_iter().zip(cells) {
            if cell.text.is_empty() && !may_be_empty {
                let error = Diagnostic::error(format!("{} has an empty cell", self.quoted(id, &key))).at(cell.span);
                return Err(error.note("fill it in, remove the row, or declare a `default`"));
            }
            if cell.text.is_empty() || (is_single && previous.replace(&cell.text) == Some(&cell.text)) {
                continue;
            }
            let value = if self.is_symbolic(id) { self.label(cell) } else { notation.read(cell)?.into() };
            self.give_once(id, &key, Content::Value(Value::Known(value)), cell.span)?;
        }
        Ok(())
    }
}
