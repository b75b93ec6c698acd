//! The solve statement: which equations it takes, and the problem that they make.

use std::collections::BTreeSet;

use super::extended::Extended;
use super::objective::isolate;
use super::symbols::{Priority, Reader, Symbol, VariableState};
use crate::interval::Real;
use crate::problem::{
    Constraint, Defined, Expr, ExprId, Objective, ObjectiveVariable, Places, Problem, Sense, Variable,
};
use crate::syntax::gams::{Definition, Node, Place, Relation, VariableKind};
use crate::syntax::{Diagnostic, MOST_ERRORS};

const TYPES: [&str; 11] = ["lp", "qcp", "nlp", "dnlp", "cns", "mip", "miqcp", "minlp", "rmip", "rmiqcp", "rminlp"];

/// The most entries that the lists of a solved model, and of the models in it, may expand to.
const MOST_MEMBERS: usize = 20_000_000;

/// What the type of a model makes of integer variables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Integers {
    Kept,
    Relaxed,
    /// As in GAMS, they are an error unless they are fixed.
    Unexpected,
}

impl Integers {
    fn in_type(key: &str) -> Self {
        match key {
            "mip" | "miqcp" | "minlp" => Self::Kept,
            "rmip" | "rmiqcp" | "rminlp" => Self::Relaxed,
            _ => Self::Unexpected,
        }
    }
}

struct Request {
    model: usize,
    integers: Integers,
    /// With the index of the variable.
    objective: Option<(Sense, usize)>,
}

/// An equation that gives the objective variable as an expression in the others.
#[derive(Clone, Copy)]
struct Substitution {
    /// The place of the equation in the model.
    equation: usize,
    variable: usize,
    /// The variable as it was before, and the two sides of the equation in terms of that.
    expr: ExprId,
    sides: [ExprId; 2],
}

impl<'a> Reader<'a> {
    pub fn solve(
        mut self,
        keyword: Place,
        words: &[Place],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Problem, Diagnostic> {
        let request = self.request(keyword, words)?;
        let mut equations = Vec::new();
        for index in self.members(request.model)? {
            let name = self.equations[index].name;
            let undefined = || self.text.error(name, format!("the equation {} has no definition", self.quote(name)));
            let definition = self.equations[index].definition.ok_or_else(undefined)?;
            if self.holds(definition.condition)? {
                equations.push((name, definition));
            }
        }
        let declared = Some((self.variables.len(), equations.len()));
        let substitution = request.objective.and_then(|(_, index)| self.substitute(index, &equations));
        let (mut constraints, mut places) = (Vec::with_capacity(equations.len()), Places::default());
        for (at, &(name, definition)) in equations.iter().enumerate() {
            let name = self.text.written(name).to_owned();
            match substitution {
                Some(Substitution { equation, variable: index, .. }) if equation == at => {
                    let (lower, upper) = (self.variables[index].lower.finite(), self.variables[index].upper.finite());
                    let body = self.variable(index);
                    constraints.extend(lower.or(upper).map(|_| Constraint { name, lower, body, upper }));
                }
                _ => match self.constraint(name, definition) {
                    Ok(constraint) => constraints.push(constraint),
                    Err(error) if diagnostics.len() + 1 >= MOST_ERRORS => return Err(error),
                    Err(error) => diagnostics.push(error),
                },
            }
            places.constraints.resize(constraints.len(), self.text.span(definition.name));
        }
        let objective = request.objective.map(|(sense, index)| {
            let name = self.text.written(self.variables[index].name).to_owned();
            Objective { name, sense, expr: self.variable(index) }
        });
        self.check_options()?;
        let mut problem = Problem { objective, constraints, declared, places, ..Problem::default() };
        if let Some(substitution) = substitution {
            let own = self.objective_variable(substitution, &equations);
            problem.places.objective = Some(own.equation_place);
            problem.exact_constraint = own.variable.lower.or(own.variable.upper).map(|_| own.position);
            problem.substitutions.objective = Some(own);
        }
        self.add_variables(problem, substitution.map(|own| own.variable), request.integers)
    }

    fn request(&self, keyword: Place, words: &[Place]) -> Result<Request, Diagnostic> {
        let malformed = |place| {
            let error = self.text.error(place, "cannot read this solve statement");
            error.note("it has the form `Solve m using NLP minimizing z;`")
        };
        let model = match self.lookup(words[0])? {
            Symbol::Model(index) => index,
            other => return Err(self.wrong_kind(words[0], other, "a model")),
        };
        let (mut kind, mut objective) = (None, None);
        for pair in words[1..].chunks(2) {
            let &[word, name] = pair else { return Err(malformed(pair[0])) };
            let sense = match self.text.key(word) {
                "using" | "use" | "us" if kind.is_none() => {
                    kind = Some(name);
                    continue;
                }
                "min" | "minimize" | "minimizing" | "minimising" if objective.is_none() => Sense::Minimize,
                "max" | "maximize" | "maximizing" | "maximising" if objective.is_none() => Sense::Maximize,
                _ => return Err(malformed(word)),
            };
            objective = match self.lookup(name)? {
                Symbol::Variable(index) => Some((sense, index)),
                other => return Err(self.wrong_kind(name, other, "a variable")),
            };
        }
        let kind = kind.ok_or_else(|| malformed(keyword))?;
        match self.text.key(kind) {
            "mcp" | "mpec" | "rmpec" => Err(self.text.error(kind, "complementarity is not supported")),
            key if !TYPES.contains(&key) => Err(self
                .text
                .error(kind, format!("the model type {} is not supported", self.quote(kind)))
                .suggest(key, TYPES)),
            "cns" if objective.is_some() => Err(self.text.error(kind, "a CNS model has no objective")),
            key if key != "cns" && objective.is_none() => Err(malformed(keyword)),
            key => Ok(Request { model, integers: Integers::in_type(key), objective }),
        }
    }

    /// The equations of a model, in the order of their declarations.
    fn members(&self, model: usize) -> Result<BTreeSet<usize>, Diagnostic> {
        let (mut lists, mut work) = (Vec::<BTreeSet<usize>>::new(), 0);
        for &(members, declared) in &self.models[..=model] {
            let mut list = BTreeSet::new();
            for member in members {
                if let Some(partner) = member.partner {
                    return Err(self.text.error(partner, "complementarity is not supported"));
                }
                let named = match self.text.key(member.name) {
                    "all" => (0..declared).collect(),
                    _ => match self.lookup(member.name)? {
                        Symbol::Equation(index) => BTreeSet::from([index]),
                        Symbol::Model(index) if index < lists.len() => lists[index].clone(),
                        other => return Err(self.wrong_kind(member.name, other, "an equation or an earlier model")),
                    },
                };
                work += named.len();
                if work > MOST_MEMBERS {
                    let message = format!("the lists of the models have more than {MOST_MEMBERS} entries");
                    return Err(self.text.error(member.name, message));
                }
                if member.is_removed {
                    named.iter().for_each(|index| _ = list.remove(index));
                } else {
                    list.extend(named);
                }
            }
            lists.push(list);
        }
        Ok(lists.swap_remove(model))
    }

    fn mentions(&self, definition: &Definition, variable: usize) -> bool {
        let (code, key) = (&self.program.code, self.text.key(self.variables[variable].name));
        let mut nodes = code.of(definition.left).iter().chain(code.of(definition.right));
        nodes.any(|&(node, place)| node == Node::Name && self.text.key(place) == key)
    }

    /// Lets the variable stand for its definition, if just one equality gives one.
    fn substitute(&mut self, variable: usize, equations: &[(Place, &Definition)]) -> Option<Substitution> {
        let mut found = None;
        for (equation, &(_, definition)) in equations.iter().enumerate() {
            if definition.relation == Relation::Equal && self.mentions(definition, variable) {
                let expr = self.variable(variable);
                // An error comes up again when the equation is read as a constraint.
                let sides = [self.side(definition.left).ok()?, self.side(definition.right).ok()?];
                if let Some(value) = isolate(&mut self.builder, expr, sides[0], sides[1])
                    && found.replace((Substitution { equation, variable, expr, sides }, value)).is_some()
                {
                    return None;
                }
            }
        }
        let (substitution, value) = found.filter(|_| is_continuous(self.variables[variable].kind.0))?;
        self.variables[variable].expr = Some(value);
        Some(substitution)
    }

    /// What it takes to undo a substitution. The other equations that hold the variable are read again without it.
    fn objective_variable(&mut self, own: Substitution, equations: &[(Place, &Definition)]) -> ObjectiveVariable {
        let state = &self.variables[own.variable];
        let (name, place) = (self.text.written(state.name).to_owned(), self.text.span(state.name));
        let variable =
            Variable { name, lower: state.lower.finite(), upper: state.upper.finite(), ..Variable::default() };
        let has_bounds = variable.lower.or(variable.upper).is_some();

        let value = self.variables[own.variable].expr.replace(own.expr);
        let mut users = Vec::new();
        for (at, &(name, definition)) in equations.iter().enumerate() {
            if at != own.equation && self.mentions(definition, own.variable) {
                let index = at - usize::from(at > own.equation && !has_bounds);
                // An error has come up at the first reading.
                users.extend(self.constraint(self.text.written(name).to_owned(), definition).map(|user| (index, user)));
            }
        }
        self.variables[own.variable].expr = value;

        let ((name, definition), [body, right]) = (equations[own.equation], own.sides);
        ObjectiveVariable {
            variable,
            place,
            expr: own.expr,
            equation: Constraint {
                name: self.text.written(name).to_owned(),
                lower: Some(right),
                body,
                upper: Some(right),
            },
            equation_place: self.text.span(definition.name),
            position: own.equation,
            users,
        }
    }

    fn constraint(&mut self, name: String, definition: &Definition) -> Result<Constraint, Diagnostic> {
        let (body, right) = (self.side(definition.left)?, self.side(definition.right)?);
        let (lower, body, upper) = match definition.relation {
            Relation::Equal => (Some(right), body, Some(right)),
            Relation::AtMost => (None, body, Some(right)),
            Relation::AtLeast => (Some(right), body, None),
            Relation::None => (None, self.builder.subtract(body, right), None),
            Relation::Unsupported(kind) => {
                return Err(self.text.error(definition.name, format!("{kind} equations are not supported")));
            }
        };
        Ok(Constraint { name, lower, body, upper })
    }

    /// As in GAMS, a variable that the equations do not use is no part of the problem. It is only reported.
    fn add_variables(
        mut self,
        mut problem: Problem,
        substituted: Option<usize>,
        integers: Integers,
    ) -> Result<Problem, Diagnostic> {
        let roots = problem.constraints.iter().flat_map(Constraint::parts);
        let used =
            self.builder.exprs().used_by(roots.chain(problem.objective.as_ref().map(|objective| objective.expr)));
        let mut new_index = vec![None; self.variables.len()];
        for (index, slot) in new_index.iter_mut().enumerate() {
            let state = &self.variables[index];
            let name = self.text.written(state.name).to_owned();
            match state.expr.filter(|expr| used[expr.index()]) {
                Some(value) if substituted == Some(index) => problem.defined.push(Defined { name, value }),
                Some(_) => {
                    let is_integer = self.is_integer(state, integers)?;
                    let level = state.level.and_then(|level| self.builder.constants().real(level.finite()?));
                    let start = level.map(Real::nearest);
                    *slot = Some(problem.variables.len());
                    problem.places.variables.push(self.text.span(state.name));
                    problem.variables.push(Variable {
                        name,
                        is_integer,
                        lower: state.lower.finite(),
                        upper: state.upper.finite(),
                        start,
                    });
                }
                None => problem.defined.push(Defined { name, value: self.resting_level(index) }),
            }
        }
        problem.exprs = self.builder.finish();
        problem.exprs.renumber_variables(|old| new_index[old]);
        Ok(problem)
    }

    fn is_integer(&self, variable: &VariableState, integers: Integers) -> Result<bool, Diagnostic> {
        let (kind, place) = variable.kind;
        let is_fixed = variable.lower.finite().is_some() && variable.lower.finite() == variable.upper.finite();
        match (kind, integers) {
            (VariableKind::Special(kind), _) => {
                Err(self.text.error(place, format!("{kind} variables are not supported")))
            }
            (_, Integers::Relaxed) => Ok(false),
            _ if is_continuous(kind) || variable.priority == Priority::Infinite => Ok(false),
            _ if variable.priority == Priority::Unknown => {
                Err(self.text.error(place, "it cannot be decided whether the `.prior` of this variable is infinite"))
            }
            (_, Integers::Unexpected) if !is_fixed => {
                let error = self.text.error(place, "the type of the model does not allow this integer variable");
                Err(error.note("solve it `using MINLP`, or `using RMINLP` to make the variable continuous"))
            }
            _ => Ok(true),
        }
    }

    /// The level of a variable, moved into its bounds.
    fn resting_level(&mut self, index: usize) -> ExprId {
        let state = &self.variables[index];
        let level = state.level.and_then(Extended::finite).unwrap_or_else(|| self.builder.push(Expr::Number(0.into())));
        let constants = self.builder.constants();
        let order = |bound: ExprId| constants.real(level)?.compare(constants.real(bound)?);
        let below = state.lower.finite().filter(|&bound| order(bound).is_none_or(|order| order.is_lt()));
        below.or(state.upper.finite().filter(|&bound| order(bound).is_none_or(|order| order.is_gt()))).unwrap_or(level)
    }
}

fn is_continuous(kind: VariableKind) -> bool {
    matches!(kind, VariableKind::Free | VariableKind::Positive | VariableKind::Negative)
}
