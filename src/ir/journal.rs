//! A record of rewrites, from which a certificate proves them. No result of the solver depends on it.

use super::{Graph, Id, Note};

impl Graph {
    /// Presolve then leaves out the steps that have no note.
    pub(super) fn has_journal(&self) -> bool {
        self.journal.is_some()
    }

    /// Ends the record.
    pub fn take_journal(&mut self) -> Vec<Note> {
        self.journal.take().unwrap_or_default()
    }

    pub(super) fn note(&mut self, note: impl FnOnce(&mut Self) -> Note) {
        if self.has_journal() {
            let note = note(self);
            self.journal.get_or_insert_default().push(note);
        }
    }

    /// Gives `new`.
    pub(super) fn note_equal(&mut self, old: Id, new: Id) -> Id {
        if old != new {
            self.note(|_| Note::Equal(old, new));
        }
        new
    }

    pub(super) fn journal_length(&self) -> usize {
        self.journal.as_ref().map_or(0, Vec::len)
    }

    /// Says that the nodes which were rebuilt since the journal had the length `start` have other inputs.
    pub(super) fn note_renaming(&mut self, start: usize, former_inputs: impl Iterator<Item = usize>) {
        let Some(journal) = &mut self.journal else { return };
        let rebuilt = |note: Note| if let Note::Rebuilt(rebuilt) = note { Some(rebuilt) } else { None };
        let nodes = journal.drain(start..).filter_map(rebuilt).collect();
        journal.push(Note::Renamed { former_inputs: former_inputs.collect(), nodes });
    }
}
