//! Interval values and gradients of a model's functions, without a search.

use std::fmt;

use super::model::Model;
use crate::kernel::{Engine, Evaluator, HostInterval as Interval, in_default_mode};

/// Encloses the objective and the constraint bodies of a model, and their gradients, on boxes.
///
/// A box has a side for each of [`Model::variables`], and need not lie within the
/// bounds. Each method panics on a box of another length.
///
/// ```
/// use fjopt::{Engine, Interval, ModelBuilder};
///
/// let builder = ModelBuilder::new();
/// let [x, y] = ["x", "y"].map(|name| builder.variable(name, 0.0, 10.0));
/// let mut kernel = builder.minimize(x * y)?.kernel(Engine::Jit);
///
/// let sides = [Interval::new(1.0, 2.0), Interval::new(3.0, 4.0)];
/// assert_eq!(kernel.values(&sides), [Interval::new(3.0, 8.0)]);
/// assert_eq!(kernel.gradients(&sides), [[(0, sides[1]), (1, sides[0])]]);
/// # Ok::<(), fjopt::Messages>(())
/// ```
#[derive(Clone)]
pub struct Kernel {
    evaluator: Evaluator,
    variables: usize,
}

impl Model {
    /// Prepares the model's functions for evaluation on boxes.
    pub fn kernel(&self, engine: Engine) -> Kernel {
        let evaluator = in_default_mode(|| Evaluator::new(&self.problem, engine));
        Kernel { evaluator, variables: self.problem.variables.len() }
    }
}

impl Kernel {
    /// The objective, then each constraint body. Each holds its values at those points of the box where
    /// the whole model is defined.
    #[track_caller]
    pub fn values(&mut self, sides: &[Interval]) -> &[Interval] {
        let evaluator = self.evaluator_for(sides);
        Interval::wrap(in_default_mode(|| evaluator.values(Interval::peel(sides))))
    }

    /// For each of the [`values`](Self::values), its partial derivatives that are not identically 0, by the index
    /// of the variable. Each holds the derivative at those points of the box where the whole model is smooth.
    #[track_caller]
    pub fn gradients(&mut self, sides: &[Interval]) -> Vec<Vec<(usize, Interval)>> {
        let mut rows = Vec::new();
        self.gradients_into(sides, &mut rows);
        rows
    }

    /// Replaces the contents of `rows` by the [`gradients`](Self::gradients). Once it has held them, this
    /// allocates nothing.
    ///
    /// ```
    /// use fjopt::{Engine, Interval, Language, Model};
    ///
    /// let mut kernel = Model::parse("var x; minimize f: x^2;", Language::Ampl)?.kernel(Engine::Auto);
    /// let mut rows = Vec::new();
    /// kernel.gradients_into(&[Interval::point(1.0)], &mut rows);
    /// let storage = rows[0].as_ptr();
    /// kernel.gradients_into(&[Interval::point(3.0)], &mut rows);
    /// assert_eq!(rows, [[(0, Interval::point(6.0))]]);
    /// assert_eq!(rows[0].as_ptr(), storage);
    /// # Ok::<(), fjopt::Messages>(())
    /// ```
    #[track_caller]
    pub fn gradients_into(&mut self, sides: &[Interval], rows: &mut Vec<Vec<(usize, Interval)>>) {
        let evaluator = self.evaluator_for(sides);
        in_default_mode(|| evaluator.gradients(Interval::peel(sides), rows));
    }

    /// Whether every function is proven to be defined on the whole box.
    #[track_caller]
    pub fn is_defined(&mut self, sides: &[Interval]) -> bool {
        let evaluator = self.evaluator_for(sides);
        in_default_mode(|| evaluator.is_defined(Interval::peel(sides)))
    }

    #[track_caller]
    fn evaluator_for(&mut self, sides: &[Interval]) -> &mut Evaluator {
        assert_eq!(sides.len(), self.variables, "a box needs one side for each variable");
        &mut self.evaluator
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Kernel").field("variables", &self.variables).finish_non_exhaustive()
    }
}
