//! `display`, `print` and `printf`. They are read only when they are run, after the solve.

use super::Parser;
use crate::syntax::Diagnostic;
use crate::syntax::ampl::scanner::Spanned;
use crate::syntax::ampl::statement::Phrase;
use crate::syntax::ampl::token::Token;
use crate::syntax::ampl::{Command, Indexing, Print, PrintItem, Style, setting};

/// The tokens up to the first outside all brackets for which `is_last` holds.
fn length_until(tokens: &[Spanned], is_last: impl Fn(&Token) -> bool) -> usize {
    let mut open = 0;
    let is_end = |token: &Spanned| {
        open += token.1.nesting();
        open <= 0 && is_last(&token.1)
    };
    tokens.iter().position(is_end).map_or(tokens.len(), |position| position + 1)
}

impl Parser<'_> {
    /// Takes an indexing from the front. Braces that end an item are a set.
    fn leading_indexing(&mut self, tokens: &mut &[Spanned]) -> Result<Option<Box<Indexing>>, Diagnostic> {
        let (braces, rest) = tokens.split_at(length_until(tokens, |_| true));
        let ([(start, Token::OpenCurly, _), ..], [(_, next, _), ..]) = (braces, rest) else { return Ok(None) };
        if matches!(
            next,
            Token::Comma
                | Token::Semicolon
                | Token::End
                | Token::Union
                | Token::Inter
                | Token::Cross
                | Token::Difference(_)
        ) {
            return Ok(None);
        }
        let Phrase::Loop(indexing) = self.phrase(&[&[(*start, Token::For, start + 1)], braces].concat())? else {
            unreachable!("the first token is `for`")
        };
        *tokens = rest;
        Ok(Some(indexing))
    }

    /// `tokens` ends with the `,` or the `;` after the item.
    fn item(&mut self, mut tokens: &[Spanned]) -> Result<PrintItem, Diagnostic> {
        let indexing = self.leading_indexing(&mut tokens)?;
        let ((start, _, end), inner) = tokens.split_last().expect("a statement has an end");
        let phrase =
            [&[(tokens[0].0, Token::While, tokens[0].0 + 1)], inner, &[(*start, Token::Semicolon, *end)]].concat();
        let Phrase::Condition(value) = self.phrase(&phrase)? else { unreachable!("the first token is `while`") };
        let label = self.scanner.text[tokens[0].0..*start].split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(PrintItem { indexing, value, label, is_set: false })
    }

    /// One that would write a file is passed over.
    pub(super) fn printing(&mut self, style: Style) -> Result<Command, Diagnostic> {
        let start = self.scanner.at;
        if self.scanner.skim(setting::redirection)?.is_some() {
            return Ok(Command::PassedOver);
        }
        self.scanner.at = start;
        // GMPL allows the colon without an indexing.
        self.scanner.take(":");
        let mut all = vec![self.scanner.token(false)?];
        while !matches!(all[all.len() - 1].1, Token::Semicolon | Token::End) {
            all.push(self.scanner.token(false)?);
        }
        // Without a colon, an indexing belongs to the first item. A format is no item.
        let mut tokens = &all[..];
        let has_colon = matches!(all.get(length_until(&all, |_| true)), Some((_, Token::Colon, _)));
        let indexing = if has_colon || style == Style::Printf { self.leading_indexing(&mut tokens)? } else { None };
        tokens = if indexing.is_some() && has_colon { &tokens[1..] } else { tokens };
        let mut items = Vec::new();
        while tokens.len() > 1 {
            let (item, rest) = tokens.split_at(length_until(tokens, |token| *token == Token::Comma));
            items.push(self.item(item)?);
            tokens = rest;
        }
        Ok(Command::Print(Box::new(Print { style, indexing, items })))
    }
}
