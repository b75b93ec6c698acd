//! The syntax of scalar GAMS.

mod directives;
mod scanner;
mod text;
mod token;
mod tree;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::{Deadline, Diagnostic, FileId, MOST_ERRORS, parse_error, quoted, stray_character};
use scanner::{Fault, Scanner, Spanned};
pub(crate) use text::{Switch, Text};
use token::Token;
pub(crate) use tree::{
    Assignment, Code, Declaration, Definition, Expression, Member, Node, Operation, Place, Relation, Setting,
    Statement, VariableKind,
};

lalrpop_mod!(
    #[allow(clippy::all, unused, private_interfaces)]
    grammar,
    "/gams.rs"
);

/// A model up to its first solve statement.
#[derive(Debug)]
pub(crate) struct Program {
    pub text: Text,
    pub code: Code,
    pub statements: Vec<Statement>,
    /// The names that are declared as variables after the solve.
    pub late_variables: Vec<Place>,
    /// The name and the value of each `option name = value` before the solve.
    pub options: Vec<(Place, Place)>,
}

/// Adds what it finds to `diagnostics`. After an error the program is incomplete.
pub(crate) fn parse(file: FileId, source: &str, deadline: &Deadline, diagnostics: &mut Vec<Diagnostic>) -> Program {
    let text = directives::preprocess(file, source, deadline, diagnostics);
    let (mut code, mut statements, mut tokens) = (Code::default(), Vec::new(), Vec::new());
    let (mut scanner, parser) = (Scanner::new(&text, deadline), grammar::StatementParser::new());
    let mut late_variables = Vec::new();
    while diagnostics.len() < MOST_ERRORS
        && let Some(outcome) = scanner.statement(&mut tokens)
    {
        match outcome {
            Err(Fault::Local(error)) => diagnostics.push(error),
            Err(Fault::Fatal(error)) => {
                diagnostics.push(error);
                break;
            }
            Ok(()) if tokens.is_empty() => {}
            Ok(()) => match parser.parse(&mut code, tokens.iter().copied().map(Ok)) {
                Ok(statement) => statements.push(statement),
                Err(error) => diagnostics.push(explain(&text, source, &tokens, error)),
            },
        }
        if matches!(tokens[..], [(_, Token::Solve, _), ..]) {
            let next_solve;
            (next_solve, late_variables) =
                scanner.epilogue().map_err(|error| diagnostics.push(error)).unwrap_or_default();
            diagnostics.extend(next_solve.map(|place| {
                Diagnostic::warning("only the first solve statement is used").label(text.span(place), "this is not run")
            }));
            break;
        }
    }
    let options = scanner.options;
    Program { text, code, statements, late_variables, options }
}

fn explain(text: &Text, source: &str, tokens: &[Spanned], error: ParseError<usize, Token, Diagnostic>) -> Diagnostic {
    let ParseError::UnrecognizedToken { token: (start, token, end), expected } = error else {
        unreachable!("each statement ends at its only `;`, and the lexer gives no errors")
    };
    let place = Place::new(start..end);
    let span = text.span(place);
    let is_equation = tokens.iter().take_while(|other| other.0 < start).any(|other| other.1 == Token::Dots);
    let rest = &text.lowercase[start..];
    match token {
        Token::Stray if rest.starts_with('^') => {
            text.error(place, "GAMS has no `^`").note("write `x**y` or `power(x, n)`")
        }
        Token::Stray if rest.starts_with('%') => {
            text.error(place, "this `%` names nothing that has a value").note("give it one with `$set NAME VALUE`")
        }
        Token::Stray if rest.starts_with(['#', '!']) => {
            stray_character(source, span).note("a comment is a line with `*` in its first column")
        }
        Token::Stray => stray_character(source, span),
        Token::Open if matches!(tokens, [(_, Token::Name, _), (at, ..), ..] if *at == start) => {
            text.indexed(Place::new(tokens[0].0..end))
        }
        Token::Description if tokens.windows(2).any(|pair| pair[0].1 == Token::Open && pair[1].0 == start) => {
            text.indexed(place)
        }
        Token::Semicolon if is_equation && expected.iter().any(|token| token == "\"=E=\"") => {
            let name = Place::new(tokens[0].0..tokens[0].2);
            text.error(name, format!("the equation {} has no relation", quoted(text.written(name))))
                .note("join its sides with `=E=`, `=L=` or `=G=`")
        }
        Token::Semicolon if start == end => text.error(place, "this statement ends too early"),
        _ => {
            let token = (span.start as usize, token, span.end as usize);
            parse_error(text.file, source, ParseError::UnrecognizedToken { token, expected })
        }
    }
}
