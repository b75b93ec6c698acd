//! Tells models apart by what they mean. Saves of every release hold this, so it must not change.
//!
//! Each expression is hashed with the hashes of its operands. So names, comments, start values, the files that data come
//! from, and the order and sharing of expressions make no difference.

use sha2::{Digest, Sha256};

use super::Checksum;
use crate::problem::{Comparison, Expr, ExprId, Problem, Sense, Sign};

/// What an expression is apart from its operands.
fn label(expr: &Expr) -> String {
    match expr {
        Expr::Number(value) => format!("number {}/{}", value.numerator(), value.denominator()),
        Expr::Variable(index) => format!("variable {index}"),
        Expr::Sum(terms) => terms.iter().map(|&(sign, _)| if sign == Sign::Plus { '+' } else { '-' }).collect(),
        Expr::Binary(operator, ..) => operator.name().to_owned(),
        Expr::Call(function, _) => function.name().to_owned(),
        Expr::Compare(Comparison::Less, ..) => "<".to_owned(),
        Expr::Compare(Comparison::LessOrEqual, ..) => "<=".to_owned(),
        Expr::Compare(Comparison::Equal, ..) => "=".to_owned(),
        Expr::Compare(Comparison::NotEqual, ..) => "!=".to_owned(),
        Expr::If(..) => "if".to_owned(),
    }
}

/// A missing part counts as zeros.
fn add(sum: &mut Sha256, label: &str, parts: impl IntoIterator<Item = Option<ExprId>>, hashes: &[Checksum]) {
    sum.update(label);
    sum.update("\n");
    parts.into_iter().for_each(|part| sum.update(part.map_or(Checksum::default(), |id| hashes[id.index()])));
}

/// In hexadecimal digits.
pub(super) fn fingerprint(problem: &Problem) -> String {
    let mut hashes: Vec<Checksum> = Vec::with_capacity(problem.exprs.len());
    for (_, expr) in problem.exprs.iter() {
        let mut sum = Sha256::new();
        add(&mut sum, &label(expr), expr.operands().map(Some), &hashes);
        hashes.push(sum.finalize().into());
    }
    let mut sum = Sha256::new();
    for variable in &problem.variables {
        let kind = if variable.is_integer { "integer" } else { "continuous" };
        add(&mut sum, kind, [variable.lower, variable.upper], &hashes);
    }
    for constraint in &problem.constraints {
        add(&mut sum, "constraint", [constraint.lower, Some(constraint.body), constraint.upper], &hashes);
    }
    if let Some(objective) = &problem.objective {
        let sense = if objective.sense == Sense::Minimize { "minimize" } else { "maximize" };
        add(&mut sum, sense, [Some(objective.expr)], &hashes);
    }
    sum.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
