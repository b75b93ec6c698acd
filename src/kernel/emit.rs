//! Turns graph nodes into instructions, forward and backward.

use rustc_hash::FxHashMap;

use super::tape::{Instruction, Op, Slot, Tape};
use crate::interval::{Function, Interval};
use crate::ir::{Graph, Id, Node, Term};

fn slot(index: usize) -> Slot {
    index.try_into().expect("memory ends before 2^32 slots")
}

pub(super) struct Emitter<'a> {
    graph: &'a Graph,
    pub tape: Tape,
    /// The slot of each node that has one.
    pub slots: Vec<Slot>,
    /// The slots below this hold the inputs and the nodes.
    pub node_slots: usize,
    is_constant: Vec<bool>,
    constants: FxHashMap<[u64; 2], Slot>,
    /// The sine and the cosine of an argument.
    circles: FxHashMap<Slot, (Slot, Slot)>,
    narrows: bool,
}

impl<'a> Emitter<'a> {
    /// The code that evaluates `roots`. With `narrows`, each node is intersected with its slot.
    pub fn forward(graph: &'a Graph, inputs: usize, roots: impl IntoIterator<Item = Id>, narrows: bool) -> Self {
        let order = graph.reachable(roots);
        let mut slots = vec![Slot::MAX; graph.len()];
        let mut initial = vec![Interval::ENTIRE; inputs];
        let mut is_constant = vec![false; inputs];
        for &id in &order {
            slots[id.index()] = if let Node::Input(index) = graph[id] {
                slot(index)
            } else {
                initial.push(graph.enclosure(id));
                is_constant.push(graph.is_constant(id));
                slot(initial.len() - 1)
            };
        }
        let (node_slots, tape) = (initial.len(), Tape { instructions: Vec::new(), initial });
        let (constants, circles) = Default::default();
        let mut emitter = Self { graph, tape, slots, node_slots, is_constant, constants, circles, narrows };
        order.into_iter().for_each(|id| emitter.node(id));
        emitter
    }

    fn allocate(&mut self, value: Interval, is_constant: bool) -> Slot {
        self.tape.initial.push(value);
        self.is_constant.push(is_constant);
        slot(self.tape.initial.len() - 1)
    }

    fn temporary(&mut self) -> Slot {
        self.allocate(Interval::ENTIRE, false)
    }

    /// A slot for the last argument of a call. It starts empty, which equals no argument.
    fn memory(&mut self) -> Slot {
        self.allocate(Interval::EMPTY, false)
    }

    fn constant(&mut self, value: Interval) -> Slot {
        let key = [value.lo().to_bits(), value.hi().to_bits()];
        self.constants.get(&key).copied().unwrap_or_else(|| {
            let slot = self.allocate(value, true);
            self.constants.insert(key, slot);
            slot
        })
    }

    fn push(&mut self, op: Op, out: Slot, [a, b, c]: [Slot; 3]) {
        let narrows = self.narrows && (out as usize) < self.node_slots;
        self.tape.instructions.push(Instruction { op, narrows, out, a, b, c });
    }

    fn compute(&mut self, op: Op, operands: [Slot; 3]) -> Slot {
        let out = self.temporary();
        self.push(op, out, operands);
        out
    }

    fn node(&mut self, id: Id) {
        let out = self.slots[id.index()];
        let mut operands = [out; 3];
        if let Node::Sum(terms) = &self.graph[id] {
            return self.sum(terms, out);
        }
        for (position, operand) in self.graph[id].operands().enumerate() {
            operands[position..].fill(self.slots[operand.index()]);
        }
        let [a, b, _] = operands;
        // A costly operation writes a temporary, which keeps its plain result for the backward pass.
        let (op, operands) = match self.graph[id] {
            Node::Input(_) | Node::Const(_) | Node::Sum(_) => return,
            Node::Mul(..) => (Op::Mul, operands),
            Node::Div(..) => (Op::Div, operands),
            Node::Max(..) => (Op::Max, operands),
            Node::Select(..) => (Op::Select, operands),
            Node::Call(Function::Sqrt, _) => (Op::Sqrt, operands),
            Node::Call(Function::Abs, _) => (Op::Abs, operands),
            Node::Powi(_, 2) => (Op::Powi(2), operands),
            Node::Powi(_, exponent @ 3..) => (Op::Copy, [self.compute(Op::Powi(exponent.unsigned_abs()), operands); 3]),
            Node::Powi(_, exponent) => {
                let degree = exponent.unsigned_abs();
                let power = if degree == 1 { a } else { self.compute(Op::Powi(degree), operands) };
                let power = if degree > 2 { self.compute(Op::Copy, [power; 3]) } else { power };
                (Op::Div, [self.constant(Interval::one()), power, power])
            }
            Node::Pow(_, exponent) => {
                let (remembers, memory) = (self.graph.is_constant(exponent), self.memory());
                (Op::Copy, [self.compute(Op::Pow { remembers }, [a, b, memory]); 3])
            }
            Node::Call(function @ (Function::Sin | Function::Cos), _) => {
                let (sin, cos) = self.circles.get(&a).copied().unwrap_or_else(|| {
                    let (cos, memory) = (self.temporary(), self.memory());
                    (self.compute(Op::SinCos, [a, cos, memory]), cos)
                });
                self.circles.insert(a, (sin, cos));
                (Op::Copy, [if function == Function::Sin { sin } else { cos }; 3])
            }
            Node::Call(function, _) => {
                let memory = self.memory();
                (Op::Copy, [self.compute(Op::Call(function), [a, a, memory]); 3])
            }
        };
        self.push(op, out, operands);
    }

    /// A slot with the size of the term, and whether the term is its negative.
    fn term(&mut self, term: Term) -> (Slot, bool) {
        let (weight, node) = (self.graph.enclosure(term.weight), self.slots[term.node.index()]);
        if term.node == Id::ONE {
            return (self.constant(weight), false);
        }
        let is_negative = weight.hi() < 0.0;
        let size = if is_negative { -weight } else { weight };
        if size == Interval::one() {
            return (node, is_negative);
        }
        let is_plain = size.lo() > 1e-300 && size.hi() < 1e300;
        let size = self.constant(size);
        (self.compute(if is_plain { Op::Scale } else { Op::Mul }, [node, size, size]), is_negative)
    }

    fn sum(&mut self, terms: &[Term], out: Slot) {
        let (mut total, mut is_negative) = self.term(terms[0]);
        for &term in &terms[1..] {
            let (size, term_is_negative) = self.term(term);
            total = match (is_negative, term_is_negative) {
                (false, true) => self.compute(Op::Sub, [total, size, size]),
                (true, false) => self.compute(Op::Sub, [size, total, total]),
                _ => self.compute(Op::Add, [total, size, size]),
            };
            is_negative &= term_is_negative;
        }
        if is_negative || terms.len() == 1 {
            self.push(if is_negative { Op::Neg } else { Op::Copy }, out, [total; 3]);
        } else if let Some(last) = self.tape.instructions.last_mut() {
            (last.out, last.narrows) = (out, self.narrows);
        }
    }

    fn narrow(&mut self, op: Op, out: Slot, [a, b, c]: [Slot; 3]) {
        if !self.is_constant[out as usize] {
            self.tape.instructions.push(Instruction { op, narrows: true, out, a, b, c });
        }
    }

    /// Appends the backward pass of HC4: each instruction, last first, narrows its operands.
    pub fn backward(&mut self) {
        let forward = self.tape.instructions.clone();
        // The plain result of a costly operation stays as it is. It is inverted where it is copied to its node.
        let mut inverses: FxHashMap<Slot, (Op, Slot, Slot)> = FxHashMap::default();
        for &Instruction { op, out, a, b, .. } in &forward {
            let inverse = match op {
                Op::Pow { .. } => Op::RealBase,
                Op::Call(function) => Op::Preimage(function),
                Op::Powi(degree @ 3..) => Op::IntegerBase(degree),
                Op::SinCos => {
                    inverses.insert(b, (Op::Preimage(Function::Cos), a, b));
                    Op::Preimage(Function::Sin)
                }
                _ => continue,
            };
            inverses.insert(out, (inverse, a, b));
        }
        for Instruction { op, out, a, b, c, .. } in forward.into_iter().rev() {
            match op {
                Op::Copy if let Some(&(inverse, operand, second)) = inverses.get(&a) => {
                    self.narrow(inverse, operand, [out, a, second])
                }
                Op::Copy | Op::Neg => self.narrow(op, a, [out; 3]),
                Op::Add => {
                    self.narrow(Op::Sub, b, [out, a, a]);
                    self.narrow(Op::Sub, a, [out, b, b]);
                }
                Op::Sub => {
                    self.narrow(Op::Sub, b, [a, out, out]);
                    self.narrow(Op::Add, a, [out, b, b]);
                }
                Op::Mul => {
                    self.narrow(Op::Factor, b, [out, a, a]);
                    self.narrow(Op::Factor, a, [out, b, b]);
                }
                Op::Scale => {
                    let reciprocal = self.constant(self.tape.initial[b as usize].recip());
                    self.narrow(Op::Scale, a, [out, reciprocal, reciprocal]);
                }
                Op::Div => {
                    self.narrow(Op::Factor, b, [a, out, out]);
                    self.narrow(Op::Mul, a, [out, b, b]);
                }
                Op::Abs => self.narrow(Op::WithAbs, a, [out; 3]),
                Op::Sqrt => self.narrow(Op::Powi(2), a, [out; 3]),
                Op::Powi(2) => {
                    let root = self.compute(Op::Sqrt, [out; 3]);
                    self.narrow(Op::WithAbs, a, [root; 3]);
                }
                Op::Max => {
                    for (operand, other) in [(a, b), (b, a)] {
                        self.narrow(Op::AtMost, operand, [out; 3]);
                        self.narrow(Op::Winner, operand, [out, other, other]);
                    }
                }
                Op::Select => {
                    self.narrow(Op::Branch(true), b, [out, a, a]);
                    self.narrow(Op::Branch(false), c, [out, a, a]);
                }
                Op::Powi(_) | Op::Pow { .. } | Op::Call(_) | Op::SinCos => {}
                Op::Factor
                | Op::WithAbs
                | Op::AtMost
                | Op::Winner
                | Op::Branch(_)
                | Op::Preimage(_)
                | Op::IntegerBase(_)
                | Op::RealBase => {
                    unreachable!("{op:?} is not a forward operation")
                }
            }
        }
    }
}
