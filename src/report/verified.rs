//! What the checker has established, for a person.

use fjopt_check::Verified;

use crate::certificate::Changes;

pub(crate) fn verified_text(verified: &Verified, eps: f64, changes: Changes) -> String {
    let notes = [
        changes.default_bound.map(|bound| format!("  this holds only within the default bound {bound:e}\n")),
        changes
            .tolerance
            .map(|amount| format!("  this is for the model whose constraints may be missed by {amount:e}\n")),
    ];
    format!("verified, {}: {verified}\n{}", verified.status(eps), String::from_iter(notes.into_iter().flatten()))
}
