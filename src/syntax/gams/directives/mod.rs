//! Drops comments, carries out `$` directives and fills in `%name%`, line by line as GAMS does.

mod comments;
mod condition;
mod flow;
mod integer;
mod line;
mod names;
mod settings;

use super::Text;
use crate::syntax::{Deadline, Diagnostic, FileId, MOST_ERRORS, Span, quoted};
use comments::Comments;
use flow::Flow;
use line::{Line, take_argument, take_quoted, take_unspaced, take_word};
use names::{Arguments, BlockPart, Directive, State, after_dollar};
use settings::Settings;

/// The text that the lexer reads.
pub(super) fn preprocess(file: FileId, source: &str, deadline: &Deadline, diagnostics: &mut Vec<Diagnostic>) -> Text {
    let mut reader = Preprocessor {
        text: Text::new(file),
        flow: Flow::new(file, source),
        settings: Settings::default(),
        comments: Comments::default(),
        mode: Mode::Code,
    };
    while let Some(line) = reader.flow.next_line() {
        diagnostics.extend(deadline.check().and_then(|()| reader.line(line)).err());
        if matches!(reader.mode, Mode::Ended) || diagnostics.len() >= MOST_ERRORS {
            return reader.text;
        }
    }
    let open_comment = if let Mode::Text(start) = reader.mode { Some(start) } else { reader.comments.open };
    let unclosed = open_comment.map(|start| Diagnostic::error("this comment has no end").at(start));
    diagnostics.extend(unclosed.or_else(|| reader.flow.unclosed()));
    reader.text
}

#[derive(Clone, Copy)]
enum Mode {
    Code,
    /// After this `$onText`.
    Text(Span),
    Ended,
}

/// What is left of a line after a directive.
enum Rest {
    /// More of them. Their `$` may be left out.
    Directives,
    /// It is read as if it were a line of its own.
    Statement,
    Ignored,
}

struct Preprocessor<'a> {
    text: Text,
    flow: Flow<'a>,
    settings: Settings,
    comments: Comments,
    mode: Mode,
}

impl Preprocessor<'_> {
    fn line(&mut self, line: Line) -> Result<(), Diagnostic> {
        if let Mode::Text(_) = self.mode {
            if let Some((Directive::OffText, _)) = Directive::leading(&line.text) {
                self.mode = Mode::Code;
            }
            return Ok(());
        }
        let line = self.settings.fill_in(line).inspect_err(|_| self.mode = Mode::Ended)?;
        let mut rest = &*line.text;
        while self.comments.open.is_none() {
            if rest.is_empty() || rest.starts_with('*') {
                return Ok(());
            }
            let Some(directives) = after_dollar(rest) else { break };
            rest = self.directives(&line, directives)?.trim_start();
        }
        self.comments.strip(&line, rest, &mut self.text);
        Ok(())
    }

    /// One line may hold several. Gives the statement after them, which may be empty.
    fn directives<'l>(&mut self, line: &Line, mut rest: &'l str) -> Result<&'l str, Diagnostic> {
        while !self.comments.is_blank(rest) {
            let start = rest.trim();
            rest = rest.trim_start().trim_start_matches('$');
            let word = take_word(&mut rest);
            if word.is_empty() {
                return Err(line.error(start, "expected the name of a `$` directive"));
            }
            let directive = Directive::named(word).ok_or_else(|| {
                line.error(word, format!("the directive {} is not supported", quoted(&format!("${word}"))))
                    .note("it could change the model; fjopt reads one self-contained file, and runs no command")
            })?;
            let outcome = self.carry_out(directive, line, word, &mut rest);
            // After such an error it is not known which line comes next.
            if outcome.is_err() && matches!(directive, Directive::Block(_) | Directive::Goto | Directive::Abort) {
                self.mode = Mode::Ended;
            }
            match outcome? {
                Rest::Directives => {}
                Rest::Statement => return Ok(rest),
                Rest::Ignored => break,
            }
        }
        Ok("")
    }

    /// Takes the arguments of the directive, which is spelled `word`, from `rest`.
    fn carry_out(
        &mut self,
        directive: Directive,
        line: &Line,
        word: &str,
        rest: &mut &str,
    ) -> Result<Rest, Diagnostic> {
        match directive {
            Directive::Harmless(Arguments::None) => {}
            Directive::Harmless(Arguments::One) => {
                take_argument(rest);
                return Ok(remark_or_directives(rest));
            }
            Directive::Harmless(Arguments::RestOfLine) => return Ok(Rest::Ignored),
            Directive::Turn(switch, State::On) => self.text.turn_on(switch),
            Directive::Turn(switch, State::Off) => self.text.turn_off(switch),
            Directive::OnText => return Ok(self.enter(Mode::Text(line.span(word)))),
            Directive::OffText => return Err(line.error(word, "this `$offText` has no `$onText`")),
            Directive::LineComments(state) => self.comments.at_line_end = state,
            Directive::InlineComments(state) => self.comments.inline = state,
            Directive::LineMark => {
                self.comments.line_mark = take_mark(line, word, rest)?;
                self.comments.at_line_end = State::On;
            }
            Directive::InlineMarks => {
                self.comments.opening_mark = take_mark(line, word, rest)?;
                self.comments.closing_mark = take_mark(line, word, rest)?;
                self.comments.inline = State::On;
            }
            Directive::Set(scope) => {
                let name = take_name(line, word, rest)?;
                let value = self.take_value(line, rest)?;
                self.settings.set(scope, name, value.to_owned());
            }
            Directive::Eval(scope) => {
                let name = take_name(line, word, rest)?;
                let value = integer::evaluate(line, self.take_value(line, rest)?)?;
                self.settings.set(scope, name, value.to_string());
            }
            Directive::Drop(scope) => self.settings.remove(scope, take_name(line, word, rest)?),
            Directive::If(test) => {
                if test.decide(line, rest, &self.settings)? {
                    return Ok(Rest::Statement);
                }
                if self.comments.is_blank(rest) {
                    self.flow.skip_statement()?;
                }
                return Ok(Rest::Ignored);
            }
            Directive::Block(part) => {
                let is_read = self.flow.block(line, word, part, || match part {
                    BlockPart::IfThen(test) | BlockPart::ElseIf(test) => test.decide(line, rest, &self.settings),
                    BlockPart::Else | BlockPart::EndIf => Ok(true),
                })?;
                return Ok(if is_read { Rest::Statement } else { Rest::Ignored });
            }
            Directive::Label => {
                take_argument(rest);
                self.flow.met_labels.insert(line.start);
                return Ok(remark_or_directives(rest));
            }
            Directive::Goto => return self.flow.jump(line, take_argument(rest)).map(|()| Rest::Ignored),
            Directive::MaxGoto => {
                let count = take_argument(rest).parse();
                self.flow.most_jumps = count.map_err(|_| line.error(word, "expected a number of jumps after this"))?;
            }
            Directive::Exit => return Ok(self.enter(Mode::Ended)),
            Directive::Abort => return Err(line.error(word, "the model stops itself here with an error")),
        }
        Ok(Rest::Directives)
    }

    /// Takes a string in quotes that only directives follow, or else the rest of the line.
    fn take_value<'l>(&self, line: &Line, rest: &mut &'l str) -> Result<&'l str, Diagnostic> {
        let whole = *rest;
        match take_quoted(rest) {
            Some(value) if self.comments.is_blank(rest) || rest.trim_start().starts_with('$') => Ok(value),
            _ => {
                *rest = "";
                self.comments.before_comment(line, whole)
            }
        }
    }

    fn enter(&mut self, mode: Mode) -> Rest {
        self.mode = mode;
        Rest::Ignored
    }
}

/// People write remarks after a label. Text that could be a directive is read as one.
fn remark_or_directives(mut rest: &str) -> Rest {
    let is_directive = rest.trim_start().starts_with('$') || Directive::named(take_word(&mut rest)).is_some();
    if is_directive { Rest::Directives } else { Rest::Ignored }
}

fn take_mark(line: &Line, directive: &str, rest: &mut &str) -> Result<String, Diagnostic> {
    let mark = take_unspaced(rest);
    match mark.len() {
        1 | 2 => Ok(mark.to_owned()),
        _ => Err(line.error(directive, "a comment needs a mark of one or two characters")),
    }
}

fn take_name<'l>(line: &Line, directive: &str, rest: &mut &'l str) -> Result<&'l str, Diagnostic> {
    let name = take_word(rest);
    if name.is_empty() || rest.starts_with(['=', '%']) {
        return Err(line.error(directive, "expected a name after this, with a space before any value"));
    }
    Ok(name)
}
