//! An error or a warning about a model, with its places in the files.

use super::Span;

/// A reader stops after this many errors.
pub(crate) const MOST_ERRORS: usize = 20;

/// The most characters of a name or a literal that a message repeats.
const LONGEST_QUOTE: usize = 60;

/// It is one pointer wide, so that a `Result` with it stays small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic(pub(super) Box<Parts>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Parts {
    pub is_error: bool,
    pub message: String,
    /// The first is the place of the fault. The others explain it.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Parts { is_error: true, message: message.into(), labels: Vec::new(), notes: Vec::new() }))
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::error(message).into_warning()
    }

    pub fn into_warning(mut self) -> Self {
        self.0.is_error = false;
        self
    }

    /// Marks a place without words.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Marks a place. The first one marked gets the carets.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    /// Adds "did you mean" if one of the `known` names is close to `name`.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(name, known) {
            Some(other) => self.note(format!("did you mean {}?", quoted(other))),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// The number of its notes.
    pub fn notes(&self) -> usize {
        self.0.notes.len()
    }

    /// The place of the fault.
    pub fn span(&self) -> Option<Span> {
        self.0.labels.first().map(|&(span, _)| span)
    }
}

/// The known name that `name` is most likely a slip for.
pub(crate) fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_QUOTE {
        return None;
    }
    let (lowercase, most) = (name.to_lowercase(), (name.len() + 1) / 3);
    let near = known.into_iter().filter(|other| *other != name && other.len().abs_diff(name.len()) <= most);
    let rated = near.map(|other| (strsim::osa_distance(&lowercase, &other.to_lowercase()), other));
    rated.filter(|&(distance, _)| distance <= most).min().map(|(_, other)| other)
}

/// Text from a model in backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn only_near_names_are_suggested() {
        let known = ["length", "width", "x", "Cost"];
        assert_eq!(closest("lenght", known), Some("length"));
        assert_eq!(closest("X", known), Some("x"));
        assert_eq!(closest("cost", known), Some("Cost"));
        assert_eq!(closest("y", known), None);
        assert_eq!(closest("depth2", known), None);
    }
}
