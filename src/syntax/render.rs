//! Shows diagnostics with their source lines, safely and briefly whatever the file holds.

use std::fmt;
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, FileId, MOST_ERRORS, Sources, Span};

/// A longer line is cut to this many bytes around the place.
const WIDEST_LINE: usize = 160;
const LONGEST_MESSAGE: usize = 600;

/// The errors or warnings from reading a model. `Display` shows them without colour.
#[derive(Clone, Default)]
pub struct Messages {
    plain: String,
    colored: String,
}

impl Messages {
    pub(crate) fn new(sources: &Sources, diagnostics: &[Diagnostic]) -> Self {
        let (mut plain, mut colored) = (Buffer::no_color(), Buffer::ansi());
        let mut in_order: Vec<_> = diagnostics.iter().collect();
        in_order.sort_by_key(|diagnostic| !diagnostic.is_error());
        let left_out = diagnostics.len().saturating_sub(MOST_ERRORS);
        let summary = (left_out > 0).then(|| Diagnostic::warning(format!("{left_out} more messages are not shown")));
        for diagnostic in in_order.into_iter().take(MOST_ERRORS).chain(&summary) {
            let (excerpts, report) = prepare(sources, diagnostic);
            for buffer in [&mut plain, &mut colored] {
                term::emit_to_write_style(buffer, &term::Config::default(), &excerpts, &report)
                    .expect("labels lie in their excerpts, and writing to memory succeeds");
            }
        }
        let text = |buffer: Buffer| String::from_utf8_lossy(buffer.as_slice()).into_owned();
        Self { plain: text(plain), colored: text(colored) }
    }

    /// One warning without a place.
    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self::new(&Sources::default(), &[Diagnostic::warning(text)])
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.plain.is_empty()
    }

    /// The text, in whole lines, with or without the escape codes that colour a terminal.
    pub fn render(&self, color: bool) -> &str {
        if color { &self.colored } else { &self.plain }
    }
}

impl fmt::Display for Messages {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.plain.trim_end())
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Messages {}

/// Replaces what could steer a terminal or reorder the line.
fn harmless(text: &str) -> String {
    let steers = |c: char| {
        c.is_control() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars().map(|c| if c != '\t' && steers(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

fn brief(text: &str) -> String {
    let end = text.floor_char_boundary(LONGEST_MESSAGE);
    harmless(&text[..end]) + if end < text.len() { "…" } else { "" }
}

/// The part of a line that is shown. To codespan it is a file of one line.
struct Excerpt {
    file: FileId,
    window: Range<usize>,
    name: String,
    text: String,
    line: usize,
    /// The number of characters of the line that are cut off at the start, less the one that marks the cut.
    hidden: usize,
    starts_cut: bool,
}

impl Excerpt {
    fn around(sources: &Sources, file: FileId, place: usize) -> Self {
        let text = sources.text(file);
        let line_start = text[..place].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[place..].find('\n').map_or(text.len(), |at| place + at);
        let wanted = place.saturating_sub(WIDEST_LINE / 2).min(line_end.saturating_sub(WIDEST_LINE));
        let start = text.floor_char_boundary(wanted.max(line_start));
        let end = text.ceil_char_boundary(line_end.min(start + WIDEST_LINE));
        let cut = |is_cut: bool| if is_cut { "…" } else { "" };
        Self {
            file,
            window: start..end,
            name: brief(sources.name(file)),
            text: [cut(start > line_start), &harmless(&text[start..end]), cut(end < line_end)].concat(),
            line: 1 + text[..line_start].bytes().filter(|&byte| byte == b'\n').count(),
            hidden: text[line_start..start].chars().count().saturating_sub(1),
            starts_cut: start > line_start,
        }
    }

    /// Where a place in the file is in the excerpt.
    fn offset(&self, sources: &Sources, place: usize) -> usize {
        let before = &sources.text(self.file)[self.window.start..place.clamp(self.window.start, self.window.end)];
        harmless(before).len() + if self.starts_cut { '…'.len_utf8() } else { 0 }
    }
}

struct Excerpts(Vec<Excerpt>);

impl Excerpts {
    /// The excerpt that shows the start of `span`, and the range of the span in it.
    fn show(&mut self, sources: &Sources, span: Span) -> (usize, Range<usize>) {
        let text = sources.text(span.file);
        // The end of the file is shown at the end of its last line.
        let start = text.floor_char_boundary((span.start as usize).min(text.len() - 1));
        let end = text.ceil_char_boundary(span.end as usize).max(start);
        let holds = |excerpt: &Excerpt| excerpt.file == span.file && excerpt.window.contains(&start);
        let index = self.0.iter().position(holds).unwrap_or_else(|| {
            self.0.push(Excerpt::around(sources, span.file, start));
            self.0.len() - 1
        });
        (index, self.0[index].offset(sources, start)..self.0[index].offset(sources, end))
    }
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(&self.0[id].name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, id: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].line)
    }

    fn column_number(&'a self, id: usize, _: usize, byte: usize) -> Result<usize, files::Error> {
        Ok(1 + self.0[id].hidden + self.0[id].text[..byte].chars().count())
    }

    fn line_range(&'a self, id: usize, _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.0[id].text.len())
    }
}

fn prepare(sources: &Sources, Diagnostic(parts): &Diagnostic) -> (Excerpts, codespan::Diagnostic<usize>) {
    let mut excerpts = Excerpts(Vec::new());
    let labels = parts.labels.iter().enumerate().map(|(index, (span, text))| {
        let (excerpt, range) = excerpts.show(sources, *span);
        let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        Label::new(style, excerpt, range).with_message(brief(text))
    });
    let report = codespan::Diagnostic::new(if parts.is_error { Severity::Error } else { Severity::Warning })
        .with_message(brief(&parts.message))
        .with_labels(labels.collect())
        .with_notes(parts.notes.iter().map(|note| brief(note)).collect());
    (excerpts, report)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, place: Range<usize>) -> Messages {
        let mut sources = Sources::default();
        let file = sources.add("a.mod", text.as_bytes()).unwrap();
        Messages::new(&sources, &[Diagnostic::error("no \x1b[2J good").label(file.span(place), "here")])
    }

    #[test]
    fn a_huge_line_is_cut_and_keeps_its_column() {
        let text = format!("var x;\n{}oops{}", "é+".repeat(50_000), "+x".repeat(50_000));
        let messages = shown(&text, 150_007..150_011).to_string();
        assert!(messages.len() < 700, "{messages}");
        assert!(messages.contains("a.mod:2:100001") && messages.contains("+oops+") && messages.contains(" ^^^^ here"));
    }

    #[test]
    fn control_characters_do_not_reach_the_terminal() {
        let messages = shown("var \x1b]0;x\x07 \u{9b} \u{202e} y;", 0..30);
        assert!(messages.render(false).chars().all(|c| c == '\n' || !(c.is_control() || c == '\u{202e}')));
        assert!(messages.render(true).contains("\x1b[0m") && !messages.render(true).contains("\x1b[2J"));
    }

    #[test]
    fn any_span_can_be_shown() {
        let text = format!("é\n\n{}\né", "é\u{7}abcdefghijklmnopqrstuvwxyz".repeat(8));
        for start in 0..text.len() + 3 {
            for length in [0, 1, 300] {
                assert!(shown(&text, start..start + length).to_string().contains("^ here"));
            }
        }
    }
}
