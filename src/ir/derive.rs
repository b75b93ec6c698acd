//! Symbolic differentiation in reverse mode. A gradient costs as much as its function's subgraph.
//!
//! The results are derivatives only where the model is smooth; kernels report whether it is.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Graph, Id, Node, Program, Term};
use crate::interval::Function;

/// Sparse rows of derivatives: pairs of a variable and a node.
pub(crate) type Derivatives = Vec<Vec<(usize, Id)>>;

impl Graph {
    /// The nonzero partial derivatives of `root` by the first `variables` inputs, in their order.
    pub fn gradient(&mut self, root: Id, variables: usize) -> Vec<(usize, Id)> {
        self.gradient_in(root, 0..variables)
    }

    /// The same for a range of inputs.
    pub fn gradient_in(&mut self, root: Id, variables: Range<usize>) -> Vec<(usize, Id)> {
        let mut gradient = Vec::new();
        let mut adjoints = BTreeMap::from([(root, vec![Term { weight: Id::ONE, node: Id::ONE }])]);
        while let Some((id, parts)) = adjoints.pop_last() {
            let adjoint = self.sum(parts);
            match self[id].clone() {
                _ if adjoint == Id::ZERO => {}
                Node::Input(index) if variables.contains(&index) => gradient.push((index, adjoint)),
                Node::Sum(terms) => {
                    for term in terms.iter().filter(|term| term.node != Id::ONE) {
                        adjoints.entry(term.node).or_default().push(Term { weight: term.weight, node: adjoint });
                    }
                }
                node => {
                    for (position, operand) in node.operands().enumerate() {
                        if !matches!(self[operand], Node::Const(_))
                            && !matches!(self[operand], Node::Input(i) if !variables.contains(&i))
                        {
                            let node = self.chain(id, position, adjoint);
                            adjoints.entry(operand).or_default().push(Term { weight: Id::ONE, node });
                        }
                    }
                }
            }
        }
        gradient.sort_unstable();
        gradient
    }

    /// `adjoint` times the derivative of a nonlinear node by its operand at `position`.
    fn chain(&mut self, id: Id, position: usize, adjoint: Id) -> Id {
        let partial = match (self[id].clone(), position) {
            (Node::Mul(_, other), 0) | (Node::Mul(other, _), _) => other,
            (Node::Div(_, b), 0) => return self.div(adjoint, b),
            (Node::Div(a, b), _) => {
                let (top, square) = (self.neg(a), self.powi(b, 2));
                self.div(top, square)
            }
            (Node::Powi(a, exponent), _) => {
                let (weight, power) = (self.integer(exponent.into()), self.powi(a, exponent - 1));
                self.scale(weight, power)
            }
            (Node::Pow(a, b), 0) => {
                let lowered = self.sub(b, Id::ONE);
                let power = self.pow(a, lowered);
                self.mul(b, power)
            }
            (Node::Pow(a, _), _) => {
                let log = self.call(Function::Log, a);
                self.mul(id, log)
            }
            (Node::Call(function, a), _) => self.slope(function, a, id),
            (Node::Max(a, b), _) => {
                let lead = self.sub(a, b);
                let first_wins = self.call(Function::Step, lead);
                if position == 0 { first_wins } else { self.sub(Id::ONE, first_wins) }
            }
            (Node::Select(condition, ..), 1) => return self.select(condition, adjoint, Id::ZERO),
            (Node::Select(condition, ..), 2) => return self.select(condition, Id::ZERO, adjoint),
            (Node::Select(..) | Node::Input(_) | Node::Const(_) | Node::Sum(_), _) => Id::ZERO,
        };
        self.mul(adjoint, partial)
    }

    /// `constant + sign * a^2`.
    fn shifted_square(&mut self, constant: Id, sign: Id, a: Id) -> Id {
        let square = self.powi(a, 2);
        self.sum([Term { weight: constant, node: Id::ONE }, Term { weight: sign, node: square }])
    }

    /// `scale / sqrt(a)`.
    fn over_root(&mut self, scale: Id, a: Id) -> Id {
        let root = self.call(Function::Sqrt, a);
        self.div(scale, root)
    }

    /// The derivative of `function` at `a`, where `value` is the function there.
    fn slope(&mut self, function: Function, a: Id, value: Id) -> Id {
        let (plus, minus, two) = (Id::ONE, Id::MINUS_ONE, self.integer(2));
        match function {
            Function::Sqrt => {
                let half = self.powi(two, -1);
                self.div(half, value)
            }
            Function::Exp => value,
            Function::Log => self.powi(a, -1),
            Function::Log10 => {
                let (ten, reciprocal) = (self.integer(10), self.powi(a, -1));
                let log_ten = self.call(Function::Log, ten);
                self.div(reciprocal, log_ten)
            }
            Function::Sin => self.call(Function::Cos, a),
            Function::Cos => {
                let sin = self.call(Function::Sin, a);
                self.neg(sin)
            }
            Function::Tan => self.shifted_square(plus, plus, value),
            Function::Tanh => self.shifted_square(plus, minus, value),
            Function::Sinh => self.call(Function::Cosh, a),
            Function::Cosh => self.call(Function::Sinh, a),
            Function::Atan | Function::Atanh => {
                let divisor = self.shifted_square(plus, if function == Function::Atan { plus } else { minus }, a);
                self.powi(divisor, -1)
            }
            Function::Asin | Function::Acos => {
                let radicand = self.shifted_square(plus, minus, a);
                self.over_root(if function == Function::Asin { plus } else { minus }, radicand)
            }
            Function::Asinh | Function::Acosh => {
                let radicand = self.shifted_square(if function == Function::Asinh { plus } else { minus }, plus, a);
                self.over_root(plus, radicand)
            }
            Function::Erf => {
                let (pi, exponent) = (self.call(Function::Acos, minus), self.shifted_square(Id::ZERO, minus, a));
                let (weight, bell) = (self.over_root(two, pi), self.call(Function::Exp, exponent));
                self.scale(weight, bell)
            }
            Function::Abs => {
                let step = self.call(Function::Step, a);
                self.sum([Term { weight: two, node: step }, Term { weight: minus, node: Id::ONE }])
            }
            Function::Floor | Function::Ceil | Function::Step => Id::ZERO,
            Function::XLogX => {
                let log = self.call(Function::Log, a);
                self.add(log, Id::ONE)
            }
        }
    }
}

/// The derivatives of a program with `n` variables and `k` functions are built in a copy of its graph.
/// Inputs `n..n + k` are a multiplier for each function, so a change of the active set is only a change
/// of input. Inputs `n + k..2n + k` are the midpoints of the Taylor-mixed form.
impl Program {
    pub fn gradients(&self, graph: &mut Graph) -> Derivatives {
        self.functions().map(|function| graph.gradient(function, self.bounds.len())).collect()
    }

    /// About the most entries that the next function can give. A long sum under one square is enough to make it full.
    pub fn hessian_size(&self) -> usize {
        let (n, mut supports, mut entries) = (self.bounds.len(), vec![0_usize; self.graph.len()], 0_usize);
        for id in self.graph.reachable(self.functions()) {
            let node = &self.graph[id];
            let support = node.operands().map(|operand| supports[operand.index()]).sum::<usize>().min(n);
            supports[id.index()] = if matches!(node, Node::Input(_)) { 1 } else { support };
            entries = entries.saturating_add(match *node {
                Node::Sum(_) => 0,
                Node::Mul(a, b) => supports[a.index()] * supports[b.index()],
                _ => support * (support + 1) / 2,
            });
        }
        entries.min(n * (n + 1) / 2)
    }

    /// The lower triangle of the Hessian of the Lagrangian: the sum of multipliers times functions.
    pub fn lagrangian_hessian(&self, graph: &mut Graph) -> Derivatives {
        let n = self.bounds.len();
        let mut products = Vec::new();
        for (index, function) in self.functions().enumerate() {
            let multiplier = graph.input(n + index);
            products.push(Term { weight: Id::ONE, node: graph.intern(Node::Mul(function, multiplier)) });
        }
        let lagrangian = graph.sum(products);
        let mut rows = vec![Vec::new(); n];
        for (row, partial) in graph.gradient(lagrangian, n) {
            rows[row] = graph.gradient(partial, row + 1);
        }
        rows
    }

    /// The Taylor-mixed form of the gradients, followed by that of the whole Hessian of the Lagrangian.
    /// Column `j` takes the variables up to `j` from the box, and the later ones from the midpoint.
    pub fn mixed_jacobian(&self, graph: &mut Graph) -> Derivatives {
        let (n, functions) = (self.bounds.len(), self.rows.len() + 1);
        let mut columns: Vec<Vec<(usize, Id)>> = vec![Vec::new(); n];
        for (row, gradient) in self.gradients(graph).into_iter().enumerate() {
            gradient.into_iter().for_each(|(column, node)| columns[column].push((row, node)));
        }
        for (row, entries) in self.lagrangian_hessian(graph).into_iter().enumerate() {
            for (column, node) in entries {
                columns[column].push((functions + row, node));
                columns[row].extend((column != row).then_some((functions + column, node)));
            }
        }
        let midpoints: Vec<Id> = (0..n).map(|index| graph.input(n + functions + index)).collect();
        let mut rows = vec![Vec::new(); functions + n];
        for (column, entries) in columns.iter().enumerate() {
            let mut nodes: Vec<Id> = entries.iter().map(|&(_, node)| node).collect();
            graph.substitute(&mut nodes, |index| midpoints.get(index).copied().filter(|_| index > column));
            entries.iter().zip(nodes).for_each(|(&(row, _), node)| rows[row].push((column, node)));
        }
        rows
    }
}
