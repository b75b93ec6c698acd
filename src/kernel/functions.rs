//! The objective and the rows of a program on one box, with their derivatives on demand.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::{Approximation, Compiler, Kernel, Matrix, Propagator};
use crate::interval::Interval;
use crate::ir::{Derivatives, Graph, Id, Integrality, Lattice, Limits, Program};

/// A Hessian with more entries than the first number, and than the second for each variable, takes too long to build.
const MOST_HESSIAN_ENTRIES: (usize, usize) = (750_000, 50);
/// Each second derivative can take a pass over the objective, so [`Slopes`] has none beyond so many variables.
const MOST_SECOND_SLOPES: usize = 200;

/// A program with its kernels, each built at its first use and then shared by all threads.
pub(crate) struct Compiled {
    pub program: Program,
    pub bounds: Vec<Limits>,
    /// The indices of the integer variables.
    pub integers: Vec<usize>,
    /// The values that the objective can take at feasible points, if they are evenly spaced.
    pub lattice: Option<Lattice>,
    pub rows: Vec<Limits>,
    pub compiler: Arc<Compiler>,
    values: Kernel,
    variables: OnceLock<Kernel>,
    first: OnceLock<(Graph, Derivatives)>,
    second: OnceLock<(Graph, Derivatives)>,
    gradients: OnceLock<Matrix>,
    hessian: OnceLock<Matrix>,
    mixed: OnceLock<Matrix>,
    slopes: OnceLock<Slopes>,
    hessian_size: OnceLock<usize>,
}

/// Propagation over the derivatives of the objective by each variable, once and twice.
#[derive(Clone)]
pub(crate) struct Slopes {
    pub kernel: Propagator,
    /// Variables with the places of their derivatives. Some may be left out.
    pub first: Vec<(usize, usize)>,
    pub second: Vec<(usize, usize)>,
}

impl Compiled {
    pub fn new(program: Program, compiler: &Arc<Compiler>) -> Arc<Self> {
        let (graph, roots) = (&program.graph, program.roots().collect::<Vec<_>>());
        Arc::new(Self {
            bounds: (0..program.bounds.len()).map(|index| program.limits_of_input(index)).collect(),
            integers: (0..program.bounds.len()).filter(|&index| program.is_integer[index]).collect(),
            lattice: Integrality::of(&program).lattice(graph, program.objective),
            rows: program.rows.iter().map(|row| row.range.limits(graph)).collect(),
            compiler: compiler.clone(),
            values: Kernel::new(graph, program.bounds.len(), &roots, compiler),
            variables: OnceLock::new(),
            first: OnceLock::new(),
            second: OnceLock::new(),
            gradients: OnceLock::new(),
            hessian: OnceLock::new(),
            mixed: OnceLock::new(),
            slopes: OnceLock::new(),
            hessian_size: OnceLock::new(),
            program,
        })
    }

    /// The box that holds every point within the bounds. A side is empty if its bounds cross.
    pub fn outer_box(&self) -> Vec<Interval> {
        self.bounds.iter().map(|limits| limits.outer).collect()
    }

    /// Encloses some nodes of the program on a box.
    pub fn kernel_for(&self, nodes: &[Id]) -> Kernel {
        Kernel::new(&self.program.graph, self.bounds.len(), nodes, &self.compiler)
    }

    /// Encloses the variables of the model as written.
    pub fn variables(&self) -> Kernel {
        self.variables.get_or_init(|| self.kernel_for(&self.program.variables)).clone()
    }

    fn derive(&self, rows: fn(&Program, &mut Graph) -> Derivatives) -> (Graph, Derivatives) {
        let mut graph = self.program.graph.clone();
        let rows = rows(&self.program, &mut graph);
        (graph, rows)
    }

    fn first(&self) -> &(Graph, Derivatives) {
        self.first.get_or_init(|| self.derive(Program::gradients))
    }

    fn second(&self) -> &(Graph, Derivatives) {
        self.second.get_or_init(|| self.derive(Program::lagrangian_hessian))
    }

    /// The variables and the multipliers.
    fn lagrangian_inputs(&self) -> usize {
        self.bounds.len() + self.rows.len() + 1
    }

    fn matrix(&self, (graph, rows): &(Graph, Derivatives), inputs: usize) -> Matrix {
        Matrix::new(graph, inputs, rows, &self.compiler)
    }

    /// Whether the steps that need second derivatives may ask for them.
    pub fn has_affordable_hessian(&self) -> bool {
        let n = self.bounds.len();
        let most = MOST_HESSIAN_ENTRIES.0.max(MOST_HESSIAN_ENTRIES.1 * n);
        n * (n + 1) / 2 <= most || *self.hessian_size.get_or_init(|| self.program.hessian_size()) <= most
    }

    pub fn slopes(&self) -> Slopes {
        let build = || {
            let (mut graph, n) = (self.program.graph.clone(), self.bounds.len());
            let first = graph.gradient(self.program.objective, n);
            let own = |&(index, node): &(usize, Id)| graph.gradient_in(node, index..index + 1).pop();
            let second: Vec<(usize, Id)> = first.iter().filter(|_| n <= MOST_SECOND_SLOPES).filter_map(own).collect();
            let kernel =
                Propagator::new(&graph, n, first.iter().chain(&second).map(|pair| pair.1), true, &self.compiler);
            let places =
                |nodes: Vec<(usize, Id)>| nodes.into_iter().map(|(index, id)| (index, kernel.place(id))).collect();
            Slopes { first: places(first), second: places(second), kernel }
        };
        self.slopes.get_or_init(build).clone()
    }

    /// The functions in floating point, with a row for the gradient of each.
    pub fn approximate_gradients(&self) -> Approximation {
        let ((graph, rows), functions) = (self.first(), self.program.roots().collect::<Vec<_>>());
        Approximation::new(graph, self.bounds.len(), rows, &functions)
    }

    /// The lower triangle of the Lagrangian's Hessian in floating point. Multipliers follow the variables.
    pub fn approximate_hessian(&self) -> Approximation {
        Approximation::new(&self.second().0, self.lagrangian_inputs(), &self.second().1, &[])
    }
}

/// Function 0 is the objective, and function `1 + i` is row `i`.
#[derive(Clone)]
pub(crate) struct Functions {
    pub model: Arc<Compiled>,
    values: Kernel,
    gradients: Option<Matrix>,
    hessian: Option<Matrix>,
    mixed: Option<Matrix>,
}

impl Functions {
    pub fn new(model: &Arc<Compiled>) -> Self {
        Self { model: model.clone(), values: model.values.clone(), gradients: None, hessian: None, mixed: None }
    }

    /// Moves to a box.
    #[inline]
    pub fn evaluate(&mut self, sides: &[Interval]) {
        // A longer list would overwrite the kernel's constants.
        assert_eq!(sides.len(), self.model.bounds.len(), "a box has a side for each variable");
        self.values.evaluate(sides);
    }

    pub fn sides(&self) -> &[Interval] {
        self.values.inputs(self.model.bounds.len())
    }

    #[inline]
    pub fn value(&self, function: usize) -> Interval {
        self.values.output(function)
    }

    /// The limits and the enclosure of each row.
    #[inline]
    pub fn rows(&self) -> impl Iterator<Item = (&Limits, Interval)> {
        self.model.rows.iter().enumerate().map(|(row, limits)| (limits, self.value(1 + row)))
    }

    #[inline]
    fn all_domains(&self, test: impl Fn(crate::interval::Requirement, Interval) -> bool) -> bool {
        let (first, mut domains) = (1 + self.model.rows.len(), self.model.program.domains.iter().enumerate());
        domains.all(|(index, domain)| test(domain.requirement, self.value(first + index)))
    }

    /// Whether the model as written is defined on all of the box.
    pub fn is_defined(&self) -> bool {
        self.all_domains(|requirement, value| requirement.holds(value))
    }

    /// Whether the model as written is defined and smooth on a neighbourhood of the box.
    pub fn is_smooth(&self) -> bool {
        self.values.is_smooth() && self.all_domains(|requirement, value| requirement.holds_nearby(value))
    }

    /// Whether some row or domain fails on all of the box.
    pub fn is_infeasible(&self) -> bool {
        self.rows().any(|(limits, value)| limits.outer.meet(value).is_empty())
            || !self.all_domains(|requirement, value| !requirement.fails(value))
    }

    /// Whether no row reaches a limit on the box.
    pub fn is_slack(&self) -> bool {
        self.rows().all(|(limits, value)| limits.is_slack(value))
    }

    /// Encloses the derivatives at those points of the box where they exist. The result borrows the functions,
    /// so it cannot outlive the box.
    pub fn differentiate(&mut self) -> Differentiated<'_> {
        let (model, n) = (&self.model, self.model.bounds.len());
        let shared = || model.gradients.get_or_init(|| model.matrix(model.first(), n)).clone();
        self.gradients.get_or_insert_with(shared).kernel.evaluate(self.values.inputs(n));
        Differentiated(self)
    }

    pub fn work(&self) -> u64 {
        let derivatives = [&self.gradients, &self.hessian, &self.mixed];
        self.values.work() + derivatives.into_iter().flatten().map(|matrix| matrix.kernel.work()).sum::<u64>()
    }

    /// The paper's measure: 1 for the values, n for the gradients, and n^2 / 2 for a Hessian.
    /// The mixed Jacobian counts as a Hessian and the gradients for each of its n columns.
    pub fn weighted_evaluations(&self) -> u64 {
        let n = self.model.bounds.len() as u64;
        let runs = |matrix: &Option<Matrix>| matrix.as_ref().map_or(0, |matrix| matrix.kernel.runs);
        let mixed = runs(&self.mixed) * n;
        self.values.runs + n * (runs(&self.gradients) + mixed) + n * n * (runs(&self.hessian) + mixed) / 2
    }
}

/// Functions with their derivatives on the same box.
pub(crate) struct Differentiated<'a>(&'a mut Functions);

/// The Hessian of a weighted sum of the functions.
#[derive(Clone, Copy)]
pub(crate) struct Hessian<'a> {
    model: &'a Compiled,
    matrix: &'a Matrix,
}

impl Deref for Differentiated<'_> {
    type Target = Functions;

    #[inline]
    fn deref(&self) -> &Functions {
        self.0
    }
}

impl Differentiated<'_> {
    /// The partial derivatives that are not 0 everywhere, by rising index.
    #[inline]
    pub fn gradient(&self, function: usize) -> impl Iterator<Item = (usize, Interval)> + Clone + '_ {
        self.0.gradients.as_ref().expect("they were built for this value").row(function)
    }

    pub fn hessian(&mut self, weights: &[Interval]) -> Hessian<'_> {
        let Functions { model, values, hessian, .. } = &mut *self.0;
        assert_eq!(weights.len(), 1 + model.rows.len(), "each function has a weight");
        let shared = || model.hessian.get_or_init(|| model.matrix(model.second(), model.lagrangian_inputs())).clone();
        let (matrix, n) = (hessian.get_or_insert_with(shared), model.bounds.len());
        matrix.kernel.set(n, weights);
        matrix.kernel.evaluate(values.inputs(n));
        Hessian { model, matrix }
    }

    /// The rows of [`Program::mixed_jacobian`]. They enclose slopes about `centre`.
    pub fn mixed(&mut self, weights: &[Interval], centre: &[Interval]) -> &Matrix {
        let Functions { model, values, mixed, .. } = &mut *self.0;
        let n = model.bounds.len();
        assert_eq!((weights.len(), centre.len()), (1 + model.rows.len(), n), "each function and variable has a value");
        let build = || model.matrix(&model.derive(Program::mixed_jacobian), model.lagrangian_inputs() + n);
        let matrix = mixed.get_or_insert_with(|| model.mixed.get_or_init(build).clone());
        matrix.kernel.set(n, weights);
        matrix.kernel.set(model.lagrangian_inputs(), centre);
        matrix.kernel.evaluate(values.inputs(n));
        matrix
    }
}

impl<'a> Hessian<'a> {
    pub fn model(self) -> &'a Compiled {
        self.model
    }

    /// The entries of the lower triangle, with their rows and columns.
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (usize, usize, Interval)> + 'a {
        (0..self.model.bounds.len()).flat_map(move |i| self.matrix.row(i).map(move |(j, entry)| (i, j, entry)))
    }
}
