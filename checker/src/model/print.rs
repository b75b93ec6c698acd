//! A model as text for a person. A long expression that is used again gets a name, so the text stays short.
//!
//! Names come from the certificate. One that could pass for anything but its own variable is replaced by `$` and the
//! number of its node.

use std::collections::HashMap;
use std::fmt;

use num_traits::{One, Signed};

use super::{Model, Node, Operation, Relation, Sense};
use crate::arithmetic::{Function, Literal};

/// An expression gets a name if it is longer than this and is used twice, or longer than the next.
const LONGEST_REPEATED: usize = 60;
const LONGEST_INNER: usize = 2000;

/// How tightly the outermost operator of an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

struct Printer<'a> {
    model: &'a Model,
    texts: Vec<(String, Binding)>,
}

/// A word, perhaps with subscripts in one pair of brackets.
fn is_plain(name: &str) -> bool {
    let (word, subscripts) = name.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((name, ""));
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && subscripts.chars().all(|c| c.is_ascii_alphanumeric() || "_,.-'\"".contains(c))
        && name.len() <= LONGEST_REPEATED
}

impl Printer<'_> {
    fn operand(&self, node: usize, least: Binding) -> String {
        let (text, binding) = &self.texts[node];
        if *binding < least { format!("({text})") } else { text.clone() }
    }

    fn sum(&self, node: &Node) -> String {
        let mut text = String::new();
        for (weight, term) in node.terms() {
            let (sign, factor) = match &self.model.graph[weight].operation {
                Operation::Number(Literal(number)) if number.abs().is_one() && number.is_negative() => {
                    (" - ", String::new())
                }
                Operation::Number(Literal(number)) if number.is_one() => (" + ", String::new()),
                _ => (" + ", self.operand(weight, Binding::Product) + "*"),
            };
            let sign = if text.is_empty() { sign.trim_matches([' ', '+']) } else { sign };
            text += &format!("{sign}{factor}{}", self.operand(term, Binding::Product));
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn expression(&self, node: &Node) -> (String, Binding) {
        let of = |position: usize, least: Binding| self.operand(node.operands[position], least);
        let call = |name: &str| {
            let operands: Vec<String> = (0..node.operands.len()).map(|position| of(position, Binding::Sum)).collect();
            (format!("{name}({})", operands.join(", ")), Binding::Atom)
        };
        match &node.operation {
            Operation::Variable(index) => (self.model.variables[*index].name.clone(), Binding::Atom),
            Operation::Number(Literal(number)) if number.is_negative() => (number.to_string(), Binding::Sum),
            Operation::Number(Literal(number)) if number.is_integer() => (number.to_string(), Binding::Atom),
            Operation::Number(Literal(number)) => (number.to_string(), Binding::Product),
            Operation::Sum => (self.sum(node), Binding::Sum),
            Operation::Mul => (format!("{}*{}", of(0, Binding::Product), of(1, Binding::Power)), Binding::Product),
            Operation::Div => (format!("{}/{}", of(0, Binding::Product), of(1, Binding::Power)), Binding::Product),
            Operation::Power(exponent) => (format!("{}^{exponent}", of(0, Binding::Atom)), Binding::Power),
            Operation::Pow => call("pow"),
            Operation::Max => call("max"),
            Operation::Select => call("select"),
            Operation::Call(function) => {
                call(Function::NAMES.iter().find(|known| known.1 == *function).map_or("", |known| known.0))
            }
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bearers: HashMap<&str, usize> = HashMap::new();
        self.variables.iter().for_each(|variable| *bearers.entry(&variable.name).or_default() += 1);
        let mut uses = vec![0_usize; self.graph.nodes.len()];
        let sides = self.constraints.iter().flat_map(|constraint| [constraint.left, constraint.right]);
        let operands = self.graph.nodes.iter().flat_map(|node| node.operands.iter().copied());
        operands.chain(sides).chain([self.objective]).for_each(|node| uses[node] += 1);
        let mut printer = Printer { model: self, texts: Vec::new() };
        for (position, node) in self.graph.nodes.iter().enumerate() {
            let (mut text, binding) = printer.expression(node);
            if let Operation::Variable(index) = node.operation {
                if !is_plain(&text) || bearers[&text[..]] > 1 {
                    text = format!("${position}");
                }
                writeln!(out, "var {text}{};", if self.variables[index].is_integer { " integer" } else { "" })?;
            }
            let longest = if uses[position] > 1 { LONGEST_REPEATED } else { LONGEST_INNER };
            if uses[position] == 0 && !node.operands.is_empty() {
                writeln!(out, "has a value: {text};")?;
            } else if text.len() > longest {
                writeln!(out, "let ${position} = {text};")?;
            }
            printer.texts.push(if text.len() > longest {
                (format!("${position}"), Binding::Atom)
            } else {
                (text, binding)
            });
        }
        let text = |node: usize| &printer.texts[node].0;
        writeln!(
            out,
            "{} {};",
            if self.sense == Sense::Minimize { "minimize" } else { "maximize" },
            text(self.objective)
        )?;
        self.constraints.iter().try_for_each(|constraint| {
            let relation = if constraint.relation == Relation::Equal { "=" } else { "<=" };
            writeln!(
                out,
                "subject to {}: {} {relation} {};",
                constraint.name.replace([':', ';'], " "),
                text(constraint.left),
                text(constraint.right)
            )
        })
    }
}
