//! Expressions as a list of nodes, each after its operands. A node is named by its position.

use std::collections::HashMap;
use std::ops::Index;

use crate::arithmetic::{Function, Interval, Literal, fraction};
use crate::input::{Checked, Words, ensure, quoted};

/// No integer exponent is larger in size.
const HIGHEST_DEGREE: u32 = 1 << 20;
/// About what is kept for each node, here and elsewhere: in general, and for each operand.
const NODE_BYTES: u64 = 600;
const OPERAND_BYTES: u64 = 64;
const LITERAL_COPIES: u64 = 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Its position among the variables.
    Variable(usize),
    Number(Literal),
    /// The operands come in pairs, and their products are added.
    Sum,
    Mul,
    Div,
    /// An integer power. Anything to the 0 is 1.
    Power(i32),
    /// A real power.
    Pow,
    Call(Function),
    Max,
    /// The second operand where the first is positive, and else the third.
    Select,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub operation: Operation,
    pub operands: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    positions: HashMap<Node, usize>,
    pub bytes: u64,
}

impl Index<usize> for Graph {
    type Output = Node;
    fn index(&self, node: usize) -> &Node {
        &self.nodes[node]
    }
}

impl Graph {
    /// Counts the longest exact value too, which even a short line can bring about.
    pub fn push(&mut self, node: Node) -> usize {
        let position = self.nodes.len();
        let literal_bits =
            if let Operation::Number(Literal(number)) = &node.operation { fraction::bits(number) } else { 0 };
        self.bytes += NODE_BYTES + OPERAND_BYTES * node.operands.len() as u64;
        self.bytes += (fraction::MOST_BITS + LITERAL_COPIES * literal_bits) / 8;
        self.positions.entry(node.clone()).or_insert(position);
        self.nodes.push(node);
        position
    }

    pub fn find(&self, node: &Node) -> Option<usize> {
        self.positions.get(node).copied()
    }

    pub fn read_reference(&self, words: &mut Words) -> Checked<usize> {
        words.index("an earlier node", self.nodes.len())
    }

    /// Reads the `17 =` with which the line of a node starts.
    pub fn read_label(&self, words: &mut Words) -> Checked {
        let next = self.nodes.len();
        words.parse(&format!("a keyword that fits here, or the next node, {next}"), |&label: &usize| label == next)?;
        ensure(words.accept("="), "`=` is missing")
    }

    /// Reads any node but a variable.
    pub fn read_node(&self, words: &mut Words) -> Checked<Node> {
        let is_degree = |degree: &i32| degree.unsigned_abs() <= HIGHEST_DEGREE;
        let (operation, count) = match words.word()? {
            "number" => (Operation::Number(Literal(words.fraction()?)), Some(0)),
            "sum" => (Operation::Sum, None),
            "mul" => (Operation::Mul, Some(2)),
            "div" => (Operation::Div, Some(2)),
            "power" => (Operation::Power(words.parse("an integer exponent", is_degree)?), Some(1)),
            "pow" => (Operation::Pow, Some(2)),
            "max" => (Operation::Max, Some(2)),
            "select" => (Operation::Select, Some(3)),
            name => match Function::NAMES.iter().find(|known| known.0 == name) {
                Some(&(_, function)) => (Operation::Call(function), Some(1)),
                None => return Err(format!("{} is no operation", quoted(name))),
            },
        };
        let mut operands = Vec::new();
        while words.peek().is_some_and(|word| word != "like") {
            operands.push(self.read_reference(words)?);
        }
        let fits = count.map_or(operands.len() % 2 == 0, |count| operands.len() == count);
        ensure(fits, "the number of operands is wrong")?;
        Ok(Node { operation, operands })
    }
}

impl Node {
    /// The same operation on the images of its operands.
    pub fn on(&self, images: &[usize]) -> Self {
        Self {
            operation: self.operation.clone(),
            operands: self.operands.iter().map(|&operand| images[operand]).collect(),
        }
    }

    /// The weights and the terms of a sum.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.operands.chunks_exact(2).map(|pair| (pair[0], pair[1]))
    }

    /// Encloses its values wherever it has one, given a range for each operand. `None` if it has none.
    #[inline]
    pub fn image(&self, range_of: impl Fn(usize) -> Interval) -> Option<Interval> {
        let of = |position: usize| range_of(self.operands[position]);
        Some(match self.operation {
            Operation::Variable(_) => Interval::ENTIRE,
            Operation::Number(Literal(ref number)) => fraction::enclose(number),
            Operation::Sum => {
                self.terms().fold(Interval::ZERO, |sum, (weight, term)| sum + range_of(weight) * range_of(term))
            }
            Operation::Mul => of(0) * of(1),
            Operation::Div => of(0) / of(1),
            Operation::Power(exponent) => of(0).power(exponent),
            Operation::Pow => of(0).pow(of(1))?,
            Operation::Call(function) => function.on(of(0))?,
            Operation::Max => of(0).max(of(1)),
            Operation::Select => self.branch(&range_of).map_or_else(|| of(1).hull(of(2)), &range_of),
        })
    }

    /// The operand that a selection or a maximum equals, if the ranges decide that.
    pub fn branch(&self, range_of: impl Fn(usize) -> Interval) -> Option<usize> {
        match (&self.operation, &self.operands[..]) {
            (Operation::Select, &[test, then, otherwise]) if then == otherwise || range_of(test).lo > 0.0 => Some(then),
            (Operation::Select, &[test, _, otherwise]) if range_of(test).hi <= 0.0 => Some(otherwise),
            (Operation::Max, &[a, b]) if a == b || range_of(a).lo >= range_of(b).hi => Some(a),
            (Operation::Max, &[a, b]) if range_of(b).lo >= range_of(a).hi => Some(b),
            _ => None,
        }
    }

    /// Whether it has a value for all operands in their ranges, of which some are also known not to be 0.
    pub fn is_defined(&self, range_of: impl Fn(usize) -> Interval, is_nonzero: impl Fn(usize) -> bool) -> bool {
        let of = |position: usize| range_of(self.operands[position]);
        let avoids_zero = |position: usize| !of(position).contains(0.0) || is_nonzero(self.operands[position]);
        let is_positive = |position: usize| of(position).lo >= 0.0 && avoids_zero(position);
        match self.operation {
            Operation::Div => avoids_zero(1),
            Operation::Power(..0) => avoids_zero(0),
            Operation::Pow => is_positive(0) || (of(0).lo >= 0.0 && is_positive(1)),
            Operation::Call(Function::Log | Function::Log10) => is_positive(0),
            Operation::Call(function) => function.is_defined_on(of(0)),
            _ => true,
        }
    }

    /// Whether some operands leave it without a value.
    pub fn is_partial(&self) -> bool {
        !self.is_defined(|_| Interval::ENTIRE, |_| false)
    }
}
