//! Writes a problem as a scalar `.mod` file that has exactly the same feasible set and objective.

mod expression;
mod line;
mod names;
#[cfg(test)]
mod tests;

use crate::interval::{decimal_literal, parse_decimal};
use crate::problem::Constants;
use crate::problem::{Constraint, ExprId, Problem, Sense, Variable};
use expression::{Item, Level, Printer, text};
use line::Joint;
use names::Names;

/// The text of the file. Its first line names `origin` as the source.
pub(crate) fn write_mod(problem: &Problem, origin: &str) -> String {
    let constants = Constants::of(&problem.exprs);
    let names = Names::of(problem, &constants);
    let mut printer = Printer::new(problem, &constants, &names);
    let mut sections: [String; 6] = Default::default();
    let [title, parameters, variables, definitions, objective, constraints] = &mut sections;
    *title = format!("# Converted by fjopt from {}.\n", origin.replace(char::is_control, "?"));
    let declaration = |head: String, id| vec![text(head), Item::Value(id, Level::Conditional)];
    for (id, _) in problem.exprs.iter() {
        match (&names.exprs[id.index()], constants.real(id)) {
            (Some(name), Some(_)) => printer.write(Some(id), declaration(format!("param {name} := "), id), parameters),
            (Some(name), None) => printer.write(Some(id), declaration(format!("var {name} = "), id), definitions),
            (None, _) => {}
        }
    }
    for (variable, name) in problem.variables.iter().zip(&names.variables) {
        printer.write(None, variable_items(variable, name), variables);
    }
    for alias in &names.aliases {
        printer.write(None, declaration(format!("var {} = ", alias.name), alias.value), definitions);
    }
    if let Some((goal, name)) = problem.objective.as_ref().zip(names.objective.as_ref()) {
        let sense = if goal.sense == Sense::Minimize { "minimize" } else { "maximize" };
        printer.write(None, declaration(format!("{sense} {name}: "), goal.expr), objective);
    }
    names.constraints.iter().for_each(|row| printer.write(None, constraint_items(row), constraints));
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// One expression on one line, for a message.
pub(crate) fn excerpt(problem: &Problem, id: ExprId) -> String {
    let (constants, names, mut text) = (Constants::of(&problem.exprs), Names::for_excerpt(problem, id), String::new());
    Printer::new(problem, &constants, &names).write(Some(id), vec![Item::Value(id, Level::Conditional)], &mut text);
    text.trim_end_matches(";\n").lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

fn clause(relation: &str, side: ExprId) -> [Item<'_>; 3] {
    [Item::Break(Joint::Clause), text(relation), Item::Value(side, Level::Sum)]
}

fn variable_items<'a>(variable: &Variable, name: &'a str) -> Vec<Item<'a>> {
    // The shortest decimal that gives the same start.
    let start = variable.start.and_then(|start| decimal_literal(&parse_decimal(&format!("{start:e}")).ok()?));
    let attributes = [
        variable.lower.map(|lower| clause(" >= ", lower)),
        variable.upper.map(|upper| clause(" <= ", upper)),
        start.map(|start| [Item::Break(Joint::Clause), text(" := "), text(start)]),
    ];
    let kind = variable.is_integer.then(|| vec![text(" integer")]);
    let attributes = kind.into_iter().chain(attributes.into_iter().flatten().map(Vec::from));
    let separated = attributes.flat_map(|attribute| [text(",")].into_iter().chain(attribute));
    [text("var "), text(name)].into_iter().chain(separated.skip(1)).collect()
}

fn constraint_items(row: &Constraint) -> Vec<Item<'_>> {
    let mut items = vec![text("subject to "), text(&row.name), text(": ")];
    let body = Item::Value(row.body, Level::Sum);
    match (row.lower, row.upper) {
        (Some(lower), Some(upper)) if lower != upper => {
            items.extend([Item::Value(lower, Level::Sum), text(" <= "), body].into_iter().chain(clause(" <= ", upper)));
        }
        (Some(side), Some(_)) => items.extend([body].into_iter().chain(clause(" = ", side))),
        (Some(lower), None) => items.extend([body].into_iter().chain(clause(" >= ", lower))),
        (None, Some(upper)) => items.extend([body].into_iter().chain(clause(" <= ", upper))),
        // It still asks that its body be defined.
        (None, None) => items.extend([body, Item::Break(Joint::Clause), text(" <= Infinity")]),
    }
    items
}
