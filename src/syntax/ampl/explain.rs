//! Says in the user's terms why a statement cannot be read.

use lalrpop_util::ParseError;

use super::Class;
use super::scanner::{Scanner, Spanned};
use super::token::Token;
use crate::syntax::{Diagnostic, Span, closest, parse_error, quoted};

const COMMON_STATEMENTS: [&str; 14] = [
    "set", "param", "var", "minimize", "maximize", "subject", "s.t.", "check", "let", "fix", "data", "solve",
    "display", "include",
];

fn refusal(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} are not supported")).at(span)
}

/// The error for a statement of AMPL that could change the problem, and that fjopt does not carry out.
pub(super) fn unsupported_statement(word: &str, span: Span) -> Option<Diagnostic> {
    Some(match word {
        "function" | "load" | "call" => refusal("imported functions", span),
        "node" | "arc" => {
            refusal("`node` and `arc` declarations", span).note("write the flows as `var` and `subject to`")
        }
        "table" | "read" => refusal("`table` and `read` statements", span).note("give the values in a data file"),
        "problem" | "environ" => refusal("named problems", span).note("use `objective`, `drop` and `fix`"),
        "redeclare" | "delete" | "purge" | "update" | "solution" | "cd" => refusal(&format!("`{word}` commands"), span),
        _ => return None,
    })
}

fn unsupported_word(word: &str, span: Span) -> Option<Diagnostic> {
    Some(match word {
        "complements" => refusal("complementarity constraints", span),
        "<<" => refusal("piecewise-linear terms", span).note("write them with `min`, `max` or `if`"),
        "==>" | "<==" | "<==>" | "alldiff" | "atleast" | "atmost" | "exactly" | "numberof" => {
            refusal("logical constraints", span)
        }
        _ => return None,
    })
}

pub(super) fn explain(
    scanner: &Scanner,
    tokens: &[Spanned],
    error: ParseError<usize, Token, Diagnostic>,
) -> Diagnostic {
    let (file, text) = (scanner.file, scanner.text);
    let ParseError::UnrecognizedToken { token: (start, found, end), .. } = &error else {
        return parse_error(file, text, error);
    };
    let (span, word) = (file.span(*start..*end), &text[*start..*end]);
    let index = tokens.iter().rposition(|token| token.0 == *start).unwrap_or(0);
    let before = &tokens[index.saturating_sub(1)];
    let (before_span, before_word) = (file.span(before.0..before.2), &text[before.0..before.2]);
    if let Some(error) = unsupported_word(word, span).or_else(|| unsupported_word(before_word, before_span)) {
        return error;
    }
    let has_no_keyword = tokens[0].0 == tokens[0].2;
    match (&tokens[0].1, found) {
        _ if has_no_keyword && index == 2 && !scanner.names.is_declared(before_word) => {
            let error = Diagnostic::error(format!("{} starts no statement", quoted(before_word))).at(before_span);
            let sense =
                ["minimize", "maximize"].into_iter().find(|sense| before_word.eq_ignore_ascii_case(&sense[..3]));
            return match sense.or_else(|| closest(before_word, COMMON_STATEMENTS)) {
                Some(other) => error.note(format!("did you mean `{other}`?")),
                None => error.note("a constraint is written `subject to NAME: ...;`"),
            };
        }
        (Token::SubjectTo, Token::Or | Token::And | Token::Not | Token::Quantifier(_) | Token::In) if index > 2 => {
            return refusal("logical constraints", span);
        }
        (Token::Declare(Class::Variable), _) if matches!(word, "coeff" | "cover" | "obj") => {
            return refusal("columnwise coefficients", span)
                .note("write the terms in the constraints and the objective");
        }
        (Token::Declare(Class::Set), Token::By) if before_word == "ordered" || before_word == "circular" => {
            return refusal("sets that are ordered `by` another", span);
        }
        (Token::Declare(_), _) if index == 1 && Token::reserved(word).is_some() => {
            return Diagnostic::error(format!("`{word}` is a reserved word")).label(span, "choose another name");
        }
        _ if [before_word, word].contains(&"include") && !scanner.names.is_declared("include") => {
            let error = Diagnostic::error("`include` is not supported inside a declaration or a command").at(span);
            return error.note("it may stand between statements, or among the items of data");
        }
        _ => {}
    }
    let opener = unclosed(&tokens[..index]).filter(|_| {
        matches!(found, Token::Semicolon | Token::End | Token::Close | Token::CloseSquare | Token::CloseCurly)
    });
    let is_juxtaposed = before.1.ends_operand()
        && matches!(found, Token::Name(_) | Token::Open)
        && index > 2
        && !text[before.2..*start].contains('\n');
    let is_data = matches!(tokens[0].1, Token::Declare(Class::Set | Class::Parameter))
        && (*found == Token::Colon
            || matches!((&before.1, found), (Token::Constant(_) | Token::Name(_), Token::Constant(_))));
    let lacks_name = matches!(tokens[0].1, Token::SubjectTo | Token::Optimize(_)) && index <= 2;
    let lists_names = matches!((&tokens[0].1, &before.1, found), (Token::Declare(_), Token::Comma, Token::Name(_)));
    let starts_with_bound =
        matches!((&tokens[0].1, index, found), (Token::Declare(Class::Variable), 1, Token::Constant(_) | Token::Minus));
    let error = parse_error(file, text, error);
    match opener {
        _ if lists_names => {
            let keyword = &text[tokens[0].0..tokens[0].2];
            error.note(format!("each name needs its own statement: `{keyword} x; {keyword} y;`"))
        }
        _ if starts_with_bound => error.note("bounds come after the name: `var x >= 0, <= 1;`"),
        Some(opener) => error.label(file.span(opener.0..opener.2), "this is not closed"),
        None if is_data => error.note("lists and tables of values belong after `data;`, or in a data file"),
        None if lacks_name => error.note("a name and a `:` come before the expression"),
        None if is_juxtaposed => error.note("a product needs a `*`"),
        None => error,
    }
}

/// The last opening bracket without a partner.
fn unclosed(tokens: &[Spanned]) -> Option<&Spanned> {
    let mut depth = 0;
    tokens.iter().rev().find(|token| {
        depth += token.1.nesting();
        depth > 0
    })
}
