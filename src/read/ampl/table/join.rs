//! Matches the rows of a table with those of an earlier one, where no column gives the subscripts themselves.
//!
//! A *key* is a column with another label in each row: a name, a number or a date. Two keys with the same labels join
//! their tables. Without such a pair the rows are taken in order, and a warning says so if there is room for doubt.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Columns, Keys, has_order};
use crate::read::ampl::Result;
use crate::read::ampl::state::State;
use crate::syntax::ampl::{Class, Constant, Kind};
use crate::syntax::table::Cell;
use crate::syntax::{Diagnostic, FileId, quoted};

/// Of the columns that fill no parameter, only the first so many can be keys. Each pair of them is compared.
const MOST_KEYS: usize = 16;

const ADVICE: &str = "to give the subscripts, name a column of each table like the set or its index";

/// A column that fills no parameter.
#[derive(Debug)]
pub(super) struct Labels {
    header: Cell,
    cells: Vec<Cell>,
}

/// The rows from which a parameter with one subscript has got its values.
#[derive(Debug)]
pub(in crate::read::ampl) struct Listing {
    file: FileId,
    members: Keys,
    labels: Rc<[Labels]>,
}

/// A column whose labels are all different.
struct Key<'a> {
    column: &'a Labels,
    labels: Vec<Constant>,
    rows: FxHashMap<Constant, usize>,
}

/// A way to join two tables.
struct Join<'a> {
    /// Words count for more than numbers, which can agree by chance; and then equal headers count.
    evidence: (bool, bool),
    headers: [&'a Cell; 2],
    members: Keys,
}

impl Labels {
    pub fn of(columns: &Columns) -> Rc<[Self]> {
        let column =
            |at: usize| Self { header: columns.table.header[at].clone(), cells: columns.cells(at).cloned().collect() };
        columns.others().take(MOST_KEYS).map(column).collect()
    }

    fn is_named_like(&self, other: &Self) -> bool {
        self.header.text.to_lowercase() == other.header.text.to_lowercase()
    }

    fn is_equal_by_rows(&self, other: &Self) -> bool {
        self.cells.iter().zip(&other.cells).all(|(own, other)| own.text == other.text)
    }
}

impl Key<'_> {
    fn has_words(&self) -> bool {
        self.labels.iter().any(|label| matches!(label, Constant::Text(_)))
    }

    fn common_labels(&self, other: &Self) -> usize {
        self.labels.iter().filter(|label| other.rows.contains_key(label)).count()
    }
}

impl State {
    pub(super) fn keep_listing(&mut self, id: usize, members: &Keys, columns: &Columns) {
        let (file, labels) = (columns.table.header[0].span.file, Rc::clone(&columns.labels));
        self.entities[id].listing = Some(Rc::new(Listing { file, members: members.clone(), labels }));
    }

    /// The set that a parameter runs over, or the `n` of its `1..n`.
    fn index_entity(&self, id: usize) -> Option<usize> {
        let set = &self.entities[id].declaration.indexing.as_ref()?.items.first()?.set;
        let named = if matches!(set.kind, Kind::Range) { set.operands.get(1)? } else { set };
        if let Kind::Entity(entity) = named.kind { Some(entity) } else { None }
    }

    fn keys_among<'a>(&mut self, columns: &'a [Labels]) -> Vec<Key<'a>> {
        let key = |column: &'a Labels| {
            self.arithmetic.budget.spend(column.cells.len());
            let labels: Vec<_> = column.cells.iter().map(|cell| self.label(cell)).collect();
            let rows: FxHashMap<_, _> = labels.iter().cloned().zip(0..).collect();
            (rows.len() == labels.len()).then_some(Key { column, labels, rows })
        };
        columns.iter().filter_map(key).collect()
    }

    /// The subscripts of the rows, if a table over the same members has been read that tells them.
    /// `in_order` are those members.
    pub(super) fn joined_keys(&mut self, id: usize, columns: &Columns, in_order: &Keys) -> Result<Option<Keys>> {
        let (domain, index, file) = (self.domain(id)?, self.index_entity(id), columns.table.header[0].span.file);
        // One for each table, with the entity that it shares with this parameter.
        let mut earlier: Vec<(Rc<Listing>, Option<usize>)> = Vec::new();
        for other in self.of_class(&[Class::Parameter]) {
            let Some(listing) = self.entities[other].listing.clone() else { continue };
            let shared = index.filter(|_| self.index_entity(other) == index);
            let is_new = earlier.iter().all(|known| (known.0.file, known.1) != (listing.file, shared));
            let has_same_members =
                || listing.members.len() == domain.len() && listing.members.iter().all(|key| domain.contains(key));
            match listing.file == file {
                true if shared.is_some() && has_same_members() => return Ok(Some(listing.members.clone())),
                false if is_new && has_same_members() => earlier.push((listing, shared)),
                _ => {}
            }
        }
        if earlier.is_empty() {
            return Ok(None);
        }
        let own_keys = self.keys_among(&columns.labels);
        let (mut joins, mut doubts) = (Vec::new(), Vec::new());
        for (listing, shared) in &earlier {
            for theirs in self.keys_among(&listing.labels) {
                for own in &own_keys {
                    let evidence = (own.has_words(), own.column.is_named_like(theirs.column));
                    let (common, headers) = (own.common_labels(&theirs), [&own.column.header, &theirs.column.header]);
                    // Without a shared set, two tables of one length may well be about different things.
                    if common == in_order.len() && (shared.is_some() || evidence == (true, true)) {
                        let member = |label| listing.members[theirs.rows[label]].clone();
                        joins.push(Join { evidence, headers, members: own.labels.iter().map(member).collect() });
                    } else if evidence.1 && 2 * common >= in_order.len() && !own.column.is_equal_by_rows(theirs.column)
                    {
                        let is_set = shared.is_some_and(|entity| self.entities[entity].declaration.class == Class::Set);
                        doubts.push(near_miss(own, &theirs, is_set));
                    }
                }
            }
            doubts.extend(shared.and_then(|_| unconfirmed_order(&columns.labels, &listing.labels)));
        }
        // Row numbers that agree do not outweigh names that nearly do.
        let has_words = joins.iter().any(|join| join.evidence.0);
        if let Some(error) = doubts.iter().find(|doubt| doubt.is_error() && !has_words) {
            return Err(error.clone());
        }
        if joins.is_empty() && has_order(in_order) {
            doubts.into_iter().take(1).for_each(|warning| self.warn(warning));
        }
        self.best_join(joins, in_order)
    }

    fn best_join(&mut self, mut joins: Vec<Join>, in_order: &Keys) -> Result<Option<Keys>> {
        let strongest = joins.iter().map(|join| join.evidence).max();
        joins.retain(|join| Some(join.evidence) == strongest);
        let Some(best) = joins.first() else { return Ok(None) };
        let [own, theirs] = best.headers.map(|header| header.span);
        if let Some(rival) = joins.iter().find(|other| other.members != best.members) {
            return Err(Diagnostic::error("the rows match those of an earlier table in two ways")
                .label(own, "by this column")
                .label(rival.headers[0].span, "and by this one")
                .note(ADVICE));
        }
        if !best.evidence.0 && best.members != *in_order {
            let warning = Diagnostic::warning("the rows are matched with those of an earlier table by these numbers");
            self.warn(warning.at(own).label(theirs, "the same numbers are here").note(ADVICE));
        }
        joins.iter().flat_map(|join| join.headers).for_each(|header| self.mark_used(header));
        Ok(Some(best.members.clone()))
    }
}

/// For two keys with one header that share at least half of their labels, but do not join.
/// Over one set that is a mistake. Over `1..n` the rows are in order by definition, and may be shifted on purpose.
fn near_miss(own: &Key, theirs: &Key, is_over_one_set: bool) -> Diagnostic {
    let stranger = own.labels.iter().position(|label| !theirs.rows.contains_key(label));
    match stranger.filter(|_| is_over_one_set).map(|row| &own.column.cells[row]) {
        Some(cell) => Diagnostic::error(format!("{} is in no row of the earlier table", quoted(&cell.text)))
            .label(cell.span, "but others in this column are")
            .label(theirs.column.header.span, "they are in this column"),
        None => joined_in_order(&own.column.header),
    }
}

/// The order alone is beyond doubt if the tables have no labels, or if their columns of one name agree row by row.
fn unconfirmed_order(own: &[Labels], theirs: &[Labels]) -> Option<Diagnostic> {
    let pairs = own.iter().flat_map(|column| theirs.iter().map(move |other| (column, other)));
    let mut namesakes = pairs.filter(|(column, other)| column.is_named_like(other)).peekable();
    let doubtful = match namesakes.peek() {
        Some(_) => namesakes.find(|(column, other)| !column.is_equal_by_rows(other))?.0,
        None => own.first().or(theirs.first())?,
    };
    Some(joined_in_order(&doubtful.header))
}

fn joined_in_order(header: &Cell) -> Diagnostic {
    Diagnostic::warning("two tables are joined by the order of their rows")
        .label(header.span, "the other table does not confirm this column")
        .note(ADVICE)
}
