//! A scalar optimization problem, as written: nothing is simplified or rounded.

use super::{ExprId, Exprs};
use crate::syntax::{Lines, Span};

/// Whether the objective is to be made small or large.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// The optimum is the infimum of the objective.
    #[default]
    Minimize,
    /// The optimum is the supremum of the objective.
    Maximize,
}

/// Its bounds are constant expressions; a missing one is infinite. A binary variable is an integer from 0 to 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    pub name: String,
    pub is_integer: bool,
    pub lower: Option<ExprId>,
    pub upper: Option<ExprId>,
    pub start: Option<f64>,
}

/// `lower <= body <= upper`. The sides may hold variables. An equality has one id on both sides.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub name: String,
    pub lower: Option<ExprId>,
    pub body: ExprId,
    pub upper: Option<ExprId>,
}

impl Constraint {
    /// Its body and its sides.
    pub fn parts(&self) -> impl Iterator<Item = ExprId> + use<> {
        [self.lower, Some(self.body), self.upper].into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub name: String,
    pub sense: Sense,
    pub expr: ExprId,
}

/// A declared variable that stands for an expression: a defined variable of AMPL, or the objective
/// variable of GAMS. It is reported with the point, and constrains nothing.
#[derive(Clone, Debug)]
pub(crate) struct Defined {
    pub name: String,
    pub value: ExprId,
}

/// What a `.sol` file repeats from the header of its `.nl` file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NlHeader {
    /// The numbers on the first line, without their count.
    pub options: Vec<i32>,
    /// AMPL's `vbtol`, which follows them if the second is 3.
    pub bound_tolerance: Option<f64>,
    pub variables: usize,
    pub constraints: usize,
}

/// Each list runs beside that of the [`Problem`], or is empty if the source has no such lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    pub variables: Vec<Span>,
    pub defined: Vec<Span>,
    pub constraints: Vec<Span>,
    pub objective: Option<Span>,
    pub lines: Lines,
}

/// What a reader has substituted out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitutions {
    /// Numbers in exponents, each with the fixed variable that it stands for.
    pub fixed_exponents: Vec<(ExprId, usize)>,
    pub objective: Option<ObjectiveVariable>,
}

/// The objective variable of GAMS, whose definition has taken its place.
#[derive(Clone, Debug)]
pub(crate) struct ObjectiveVariable {
    pub variable: Variable,
    pub place: Span,
    /// What stands for the variable in `equation` and `users`. The problem itself does not use it.
    pub expr: ExprId,
    /// The defining equation.
    pub equation: Constraint,
    pub equation_place: Span,
    /// The index of that equation among the constraints. The bounds of the variable stand there, if it has any.
    pub position: usize,
    /// The other constraints that hold the variable, by index, as the file has them.
    pub users: Vec<(usize, Constraint)>,
}

/// The feasible set is where bounds and constraints hold, and they and the objective are defined.
#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub exprs: Exprs,
    pub variables: Vec<Variable>,
    pub defined: Vec<Defined>,
    /// Without one, the objective is 0 and any feasible point is optimal.
    pub objective: Option<Objective>,
    pub constraints: Vec<Constraint>,
    /// The constraint that no tolerance loosens: it defines the objective variable of GAMS, or holds its bounds.
    pub exact_constraint: Option<usize>,
    pub substitutions: Substitutions,
    /// The numbers of variables and of constraints in the source, if the reader has left some out.
    pub declared: Option<(usize, usize)>,
    /// If it came from a `.nl` file. Its variables and constraints are then all there, in the file's order.
    pub nl_header: Option<NlHeader>,
    pub places: Places,
}

impl Problem {
    pub fn sense(&self) -> Sense {
        self.objective.as_ref().map_or(Sense::Minimize, |objective| objective.sense)
    }
}
