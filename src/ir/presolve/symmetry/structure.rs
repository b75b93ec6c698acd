//! A program as a labelled graph in which the order of terms, of factors and of rows has no meaning.
//!
//! Equal vertices are one vertex. So a renaming of the variables that maps the root to itself leaves the objective and
//! the feasible set as they are.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::expanded::{Expanded, arguments};
use crate::interval::{Function, Rational, Requirement};
use crate::ir::{Id, Monomial, Node, Polynomial, Program};

/// Deeper programs are not examined.
const DEPTH: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Variable(usize),
    Constant(Id),
    Sum,
    Term(Rational),
    Power(i32),
    Call(Function),
    Max,
    /// A real power or a selection, and the position of an operand in it.
    Ordered,
    Operand(usize),
    /// A polynomial and its negative.
    EitherSign,
    Objective,
    NotPositive,
    Domain(Requirement),
    Bounds(Option<Id>, Option<Id>),
    Integer,
    Root,
}

/// Its children are sorted.
pub(super) type Vertex = (Label, Vec<usize>);

/// The variables come first, the root last, and each vertex after its children.
pub(super) struct Structure {
    pub vertices: Vec<Vertex>,
    indices: FxHashMap<Vertex, usize>,
}

struct Builder<'a> {
    program: &'a Program,
    expanded: &'a Expanded,
    structure: Structure,
    /// The vertex of each factor, by its atom and its exponent.
    factors: FxHashMap<(Id, i32), usize>,
}

impl Builder<'_> {
    fn vertex(&mut self, label: Label, mut children: Vec<usize>) -> usize {
        children.sort_unstable();
        let Structure { vertices, indices } = &mut self.structure;
        *indices.entry((label, children)).or_insert_with_key(|vertex| {
            vertices.push(vertex.clone());
            vertices.len() - 1
        })
    }

    fn sum(&mut self, polynomial: &Polynomial, scale: &Rational, depth: usize) -> Option<usize> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &polynomial.0 {
            let factors =
                monomial.iter().map(|(&atom, &exponent)| self.factor(atom, exponent, depth)).collect::<Option<_>>()?;
            terms.push(self.vertex(Label::Term(coefficient * scale), factors));
        }
        Some(self.vertex(Label::Sum, terms))
    }

    fn argument(&mut self, id: Id, ignores_sign: bool, depth: usize) -> Option<usize> {
        let polynomial = &self.expanded.polynomials[&id];
        let plain = self.sum(polynomial, &Rational::ONE, depth)?;
        if !ignores_sign {
            return Some(plain);
        }
        let negated = self.sum(polynomial, &Rational::NEG_ONE, depth)?;
        Some(self.vertex(Label::EitherSign, vec![plain, negated]))
    }

    fn factor(&mut self, atom: Id, exponent: i32, depth: usize) -> Option<usize> {
        if let Some(&known) = self.factors.get(&(atom, exponent)) {
            return Some(known);
        }
        let (node, depth) = (&self.program.graph[atom], depth.checked_sub(1)?);
        let arguments = arguments(node, atom);
        let is_even = matches!(node, Node::Call(Function::Abs | Function::Cos | Function::Cosh, _));
        let ignores_sign = is_even || (arguments == [atom] && exponent % 2 == 0);
        let children: Vec<usize> =
            arguments.into_iter().map(|id| self.argument(id, ignores_sign, depth)).collect::<Option<_>>()?;
        let base = match *node {
            Node::Input(index) => index,
            Node::Const(_) => self.vertex(Label::Constant(atom), children),
            Node::Call(function, _) => self.vertex(Label::Call(function), children),
            Node::Max(..) => self.vertex(Label::Max, children),
            Node::Pow(..) | Node::Select(..) => {
                let operands = children
                    .into_iter()
                    .enumerate()
                    .map(|(position, child)| self.vertex(Label::Operand(position), vec![child]));
                let operands = operands.collect();
                self.vertex(Label::Ordered, operands)
            }
            Node::Sum(_) | Node::Mul(..) | Node::Div(..) | Node::Powi(..) => children[0],
        };
        let factor = self.vertex(Label::Power(exponent), vec![base]);
        self.factors.insert((atom, exponent), factor);
        Some(factor)
    }

    /// `sign (node - limit) <= 0`, scaled so that its largest coefficient has the size 1.
    fn side(&mut self, node: Id, limit: Id, sign: Rational) -> Option<usize> {
        let mut polynomial = self.expanded.polynomials[&node].clone();
        match self.program.graph.real(limit)?.exact() {
            Some(exact) => polynomial.add_term(Monomial::new(), -exact),
            None => polynomial.add_term(Monomial::from([(limit, 1)]), Rational::NEG_ONE),
        }
        let largest = polynomial.0.values().map(|coefficient| coefficient.clone().abs()).max()?;
        let sum = self.sum(&polynomial, &(sign / largest), DEPTH)?;
        Some(self.vertex(Label::NotPositive, vec![sum]))
    }
}

impl Structure {
    pub fn of(program: &Program, expanded: &Expanded) -> Option<Self> {
        let structure = Self { vertices: Vec::new(), indices: FxHashMap::default() };
        let mut builder = Builder { program, expanded, structure, factors: FxHashMap::default() };
        (0..program.bounds.len()).for_each(|index| _ = builder.vertex(Label::Variable(index), Vec::new()));
        let objective = builder.argument(program.objective, false, DEPTH)?;
        let mut parts = vec![builder.vertex(Label::Objective, vec![objective])];
        for (index, range) in program.bounds.iter().enumerate() {
            parts.push(builder.vertex(Label::Bounds(range.lower, range.upper), vec![index]));
            parts.extend(program.is_integer[index].then(|| builder.vertex(Label::Integer, vec![index])));
        }
        for row in &program.rows {
            for (limit, sign) in [(row.range.upper, Rational::ONE), (row.range.lower, Rational::NEG_ONE)] {
                if let Some(limit) = limit {
                    parts.push(builder.side(row.node, limit, sign)?);
                }
            }
        }
        for domain in &program.domains {
            let node = builder.argument(domain.node, domain.requirement == Requirement::NonZero, DEPTH)?;
            parts.push(builder.vertex(Label::Domain(domain.requirement), vec![node]));
        }
        parts.sort_unstable();
        parts.dedup();
        builder.vertex(Label::Root, parts);
        Some(builder.structure)
    }

    /// Whether `images` is a permutation of the variables that maps the root to itself.
    pub fn is_symmetry(&self, images: &[usize]) -> bool {
        let (count, mut images) = (images.len(), images.to_vec());
        if !(0..count).all(|variable| images.contains(&variable)) {
            return false;
        }
        for (label, children) in &self.vertices[count..] {
            let mut children: Vec<usize> = children.iter().map(|&child| images[child]).collect();
            children.sort_unstable();
            match self.indices.get(&(label.clone(), children)) {
                Some(&image) => images.push(image),
                None => return false,
            }
        }
        images.last() == Some(&(self.vertices.len() - 1))
    }
}
