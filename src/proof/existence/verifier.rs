//! Proves that a thin box holds a feasible point. No tolerance takes part.
//!
//! **Theorem.** Let the program be defined on all of a box, and let each side lie within the bounds or be the enclosure
//! of bounds that admit a value. For an integer variable, let that side or that value be one integer. Let each row lie
//! within its limits on all of the box, apart from some that are *solved*: a [Newton step](crate::proof::matrices::gauss_seidel) or a
//! [surjection](super::surjection) on some variables shows that they all meet their limits, at one point for each
//! choice of the other variables. Then the box holds a feasible point, and the enclosure of the objective bounds the
//! optimum.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dashu_int::IBig;

use crate::interval::{Interval, Rational};
use crate::ir::{Id, Limits, Program};
use crate::kernel::{Compiled, Differentiated, Functions, Kernel};
use crate::proof::matrices::gauss_seidel::NewtonResult;
use crate::proof::matrices::{NewtonGuess, NewtonSystem};
use crate::proof::tree::{Cutoff, End};

#[derive(Clone)]
pub(crate) struct FeasiblePoint {
    pub(in crate::proof) upper: f64,
    pub(in crate::proof) variables: Vec<Interval>,
    pub(in crate::proof) integers: Vec<Option<IBig>>,
    /// The point in the inputs of the program, roughly. A hint.
    pub near: Vec<f64>,
    pub(in crate::proof) model: Arc<Compiled>,
    pub(in crate::proof) inputs: Vec<Interval>,
}

impl FeasiblePoint {
    /// What another search has proven. A save is trusted, as the memory of a run is.
    pub fn from_save(
        model: &Arc<Compiled>,
        upper: f64,
        variables: Vec<Interval>,
        integers: Vec<Option<IBig>>,
        near: Vec<f64>,
    ) -> Self {
        Self { upper, variables, integers, near, model: Arc::clone(model), inputs: model.outer_box() }
    }

    /// At least the objective at the point.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// A box that holds the point, in the variables of the model as written.
    pub fn variables(&self) -> &[Interval] {
        &self.variables
    }

    /// The exact value of each of those that is an integer variable. Binary64 may not hold it.
    pub fn integers(&self) -> &[Option<IBig>] {
        &self.integers
    }

    /// The program in which it was proven, and its box there.
    pub fn as_proven(&self) -> (&Program, &[Interval]) {
        (&self.model.program, &self.inputs)
    }
}

/// The bound from the best point, and the cutoff, which all threads share. Both only fall, so stale ones are valid too.
pub(crate) struct UpperBound {
    upper: AtomicU64,
    cutoff: AtomicU64,
}

fn lower(bits: &AtomicU64, value: f64) {
    bits.update(Relaxed, Relaxed, |bits| f64::from_bits(bits).min(value).to_bits());
}

impl UpperBound {
    pub fn none() -> Self {
        let [upper, cutoff] = [f64::INFINITY.to_bits(); 2].map(AtomicU64::new);
        Self { upper, cutoff }
    }

    /// At least the objective at some feasible point, or infinite.
    pub fn value(&self) -> f64 {
        f64::from_bits(self.upper.load(Relaxed))
    }

    /// The lowest so far. The regions prove no lower bound above it.
    pub fn cutoff(&self) -> Cutoff {
        Cutoff(f64::from_bits(self.cutoff.load(Relaxed)))
    }

    /// What is proven under this one alone bounds the optimum, up to the best objective.
    pub fn cutoff_at_best(&self) -> Cutoff {
        Cutoff(self.value())
    }

    pub fn lower_to(&self, point: &FeasiblePoint) {
        lower(&self.upper, point.upper);
        lower(&self.cutoff, point.upper);
    }

    /// Gives up the points above `value`, and with them any better lower bound. Without a point it does nothing,
    /// so that a search which excludes everything has proven infeasibility.
    pub fn lower_cutoff_to(&self, value: f64) {
        if self.value().is_finite() {
            lower(&self.cutoff, value);
        }
    }
}

/// A value for a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Limit(End),
    Between(f64),
}

impl Target {
    /// Its enclosure, if it is proven to meet the limits.
    pub fn value(self, limits: &Limits) -> Option<Interval> {
        match self {
            Self::Limit(End::Lower) => limits.lower.filter(|_| limits.is_attainable),
            Self::Limit(End::Upper) => limits.upper.filter(|_| limits.is_attainable),
            Self::Between(value) => (value.is_finite() && limits.inner.contains(value)).then(|| Interval::point(value)),
        }
    }
}

/// A row that is to be solved for a variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    pub row: usize,
    pub target: Target,
    pub variable: usize,
}

#[derive(Clone)]
pub(crate) struct Verifier {
    pub(in crate::proof) functions: Functions,
    variables: Kernel,
    pub(in crate::proof) sides: Vec<Interval>,
    system: NewtonSystem,
    pub(in crate::proof) other_work: u64,
}

impl Verifier {
    pub fn new(model: &Arc<Compiled>) -> Self {
        let (sides, system) = Default::default();
        Self { functions: Functions::new(model), variables: model.variables(), sides, system, other_work: 0 }
    }

    /// For the program in which a point was proven.
    pub fn of(point: &FeasiblePoint) -> Self {
        Self::new(&point.model)
    }

    pub fn model(&self) -> &Arc<Compiled> {
        &self.functions.model
    }

    pub fn work(&self) -> u64 {
        self.functions.work() + self.system.work + self.other_work
    }

    pub fn weighted_evaluations(&self) -> u64 {
        self.functions.weighted_evaluations()
    }

    /// Evaluates the program at `x`. A variable whose bounds have no binary64 number between them takes their
    /// enclosure.
    pub fn evaluate(&mut self, x: &[f64]) -> &Functions {
        let bounds = &self.functions.model.bounds;
        let side = |(&x, limits): (&f64, &Limits)| {
            if limits.inner.is_empty() { limits.outer.or_entire() } else { Interval::point(x) }
        };
        self.sides.clear();
        self.sides.extend(x.iter().zip(bounds).map(side));
        self.functions.evaluate(&self.sides);
        &self.functions
    }

    /// For guesses.
    pub fn unchecked_gradients(&mut self, x: &[f64]) -> Differentiated<'_> {
        self.evaluate(x);
        self.functions.differentiate()
    }

    /// Proves `x` itself.
    pub fn by_evaluation(&mut self, x: &[f64]) -> Option<FeasiblePoint> {
        self.evaluate(x);
        self.conclude([])
    }

    /// Proves a solution of the `equations` near `x`. Each of the `radii` is tried in turn: it says how far around
    /// its value a variable is widened.
    pub fn by_newton(
        &mut self,
        x: &[f64],
        equations: &[Equation],
        radii: impl IntoIterator<Item = impl Fn(f64) -> f64>,
        guess: &mut impl NewtonGuess,
    ) -> Option<FeasiblePoint> {
        let at_x = self.evaluate(x);
        let mut columns = vec![None; x.len()];
        let mut residuals = Vec::new();
        for (column, &Equation { row, target, variable }) in equations.iter().enumerate() {
            let is_inside = x[variable].is_finite() && at_x.model.bounds[variable].inner.contains(x[variable]);
            if !is_inside || columns[variable].replace(column).is_some() {
                return None;
            }
            residuals.push(at_x.value(1 + row) - target.value(&at_x.model.rows[row])?);
        }
        let is_solved = radii.into_iter().any(|radius| {
            for &Equation { variable, .. } in equations {
                let radius = radius(x[variable]).abs();
                let inner = self.functions.model.bounds[variable].inner;
                self.sides[variable] = (Interval::new(-radius, radius) + x[variable]).meet(inner);
            }
            self.solve_in_sides(x, equations, &columns, &residuals, guess)
        });
        if is_solved { self.conclude(equations.iter().map(|equation| equation.row)) } else { None }
    }

    /// **Theorem** (Bolzano). A continuous row that is on both sides of its target at the ends of a side meets it
    /// between them. A program without jumps is continuous where it is defined.
    pub fn by_change_of_sign(&mut self, x: &[f64], equation: Equation, radius: f64) -> Option<FeasiblePoint> {
        let (Equation { row, target, variable }, model) = (equation, self.model().clone());
        let side = (Interval::new(-radius, radius) + x[variable]).meet(model.bounds[variable].inner);
        let (target, mut end) = (target.value(&model.rows[row])?, x.to_vec());
        (side.is_bounded() && x[variable].is_finite()).then_some(())?;
        let [left, right] = [side.lo(), side.hi()].map(|value| {
            end[variable] = value;
            (self.evaluate(&end).value(1 + row) - target).or_entire()
        });
        let has_change = (left.hi() < 0.0 && right.lo() > 0.0) || (left.lo() > 0.0 && right.hi() < 0.0);
        (has_change && !model.program.has_jumps()).then_some(())?;
        self.sides[variable] = side;
        self.functions.evaluate(&self.sides);
        self.conclude([row])
    }

    /// If the sides hold a solution, this narrows them to it and evaluates the program there.
    fn solve_in_sides(
        &mut self,
        x: &[f64],
        equations: &[Equation],
        columns: &[Option<usize>],
        residuals: &[Interval],
        guess: &mut impl NewtonGuess,
    ) -> bool {
        self.functions.evaluate(&self.sides);
        if !self.functions.is_smooth() || !self.sides.iter().all(|side| side.is_bounded()) {
            return false;
        }
        let on_box = self.functions.differentiate();
        self.system.reset(equations.iter().map(|equation| (self.sides[equation.variable], x[equation.variable])));
        self.system.residual.copy_from_slice(residuals);
        for (k, equation) in equations.iter().enumerate() {
            for (variable, slope) in on_box.gradient(1 + equation.row) {
                if let Some(column) = columns[variable] {
                    self.system.jacobian[(k, column)] = slope;
                }
            }
        }
        if self.system.step(0, guess) != NewtonResult::ExactlyOneZero {
            return false;
        }
        equations.iter().zip(&self.system.unknowns).for_each(|(equation, &side)| self.sides[equation.variable] = side);
        self.functions.evaluate(&self.sides);
        true
    }

    /// Checks the rest of the theorem on the evaluated sides.
    pub(in crate::proof) fn conclude(&mut self, solved_rows: impl IntoIterator<Item = usize>) -> Option<FeasiblePoint> {
        let mut solved: Vec<usize> = solved_rows.into_iter().collect();
        solved.sort_unstable();
        let (functions, model) = (&self.functions, &self.functions.model);
        let row_holds = |(row, (limits, value)): (usize, (&Limits, Interval))| {
            value.is_subset(limits.inner) || solved.binary_search(&row).is_ok()
        };
        let is_feasible = functions.rows().enumerate().all(row_holds)
            && self.sides.iter().zip(&model.bounds).all(|(&side, limits)| is_allowed(side, limits))
            && functions.is_defined();
        is_feasible.then_some(())?;
        let variables = self.variables.outputs_on(&self.sides);
        let integer_value = |(&node, side): (&Id, &Interval)| match integer_of(*side) {
            None => model.program.graph.integer_value(node, |index| self.integer_input(index)),
            known => known,
        };
        let upper = functions.value(0).hi();
        Some(FeasiblePoint {
            upper: model.lattice.as_ref().map_or(upper, |lattice| lattice.round_down(upper)),
            integers: model.program.variables.iter().zip(&variables).map(integer_value).collect(),
            variables,
            near: self.sides.iter().map(|side| side.mid()).collect(),
            model: Arc::clone(model),
            inputs: self.sides.clone(),
        })
    }

    /// The value of an integer input whose side is allowed.
    fn integer_input(&self, index: usize) -> Option<IBig> {
        let program = &self.model().program;
        let lower_bound = || program.graph.real(program.bounds[index].lower?)?.integer().cloned();
        program.is_integer[index].then(|| integer_of(self.sides[index]).or_else(lower_bound))?
    }
}

fn integer_of(side: Interval) -> Option<IBig> {
    (side.is_point() && side == side.integers()).then(|| Some(Rational::try_from(side.lo()).ok()?.floor()))?
}

/// The theorem's premise on one side.
fn is_allowed(side: Interval, limits: &Limits) -> bool {
    let encloses_bounds = limits.is_attainable && side == limits.outer;
    match limits.is_integer {
        false => side.is_subset(limits.inner) || encloses_bounds,
        true if limits.inner.is_empty() => encloses_bounds,
        true => side.is_subset(limits.inner) && side.is_point() && side == side.integers(),
    }
}
