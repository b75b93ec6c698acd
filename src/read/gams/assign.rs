//! Assignments to scalars and to attributes.

use std::cmp::Ordering::Equal;

use super::extended::{Doubt, Extended, Zero};
use super::symbols::{Priority, Reader, Source, Symbol};
use crate::problem::{Expr, Sign};
use crate::syntax::Diagnostic;
use crate::syntax::gams::{Assignment, Expression, Place, Switch};

/// Attributes that only guide a solver.
const HINTS: [&str; 4] = ["m", "scale", "prior", "stage"];

impl Reader<'_> {
    pub fn execute(&mut self, assignment: &Assignment) -> Result<(), Diagnostic> {
        let symbol = self.lookup(assignment.name)?;
        if self.holds(assignment.condition)? {
            return self.assign(symbol, assignment.name, assignment.attribute, Source::Assignment(assignment.value));
        }
        // An assignment makes a scalar usable even where its condition is false.
        if let Symbol::Scalar(index) = symbol
            && self.scalars[index].is_none()
        {
            self.scalars[index] = Some(Extended::plain(self.literal("0", assignment.name)?));
        }
        Ok(())
    }

    /// Decides the `$` condition of an assignment or an equation.
    pub fn holds(&mut self, condition: Option<Expression>) -> Result<bool, Diagnostic> {
        let Some(condition) = condition else { return Ok(true) };
        let value = self.constant(condition)?;
        let truth = value.truth(&self.builder).and_then(|truth| truth.ok_or(Doubt::TooClose));
        truth.map_err(|doubt| self.explain(doubt, condition.place))
    }

    /// `zero_in_data` is what `$onEps` makes of a 0.
    fn value(&mut self, source: Source, zero_in_data: Zero) -> Result<Extended, Diagnostic> {
        let (Source::Data(expression) | Source::Assignment(expression)) = source;
        let is_changed = matches!(source, Source::Data(_)) && self.text.is_on(Switch::Eps, expression.place);
        Ok(match self.constant(expression)? {
            Extended::Finite(id, Zero::Plain) if is_changed && self.builder.constants().sign(id) == Some(Equal) => {
                Extended::Finite(id, zero_in_data)
            }
            value => value,
        })
    }

    pub fn assign(
        &mut self,
        symbol: Symbol,
        name: Place,
        attribute: Option<Place>,
        source: Source,
    ) -> Result<(), Diagnostic> {
        let Some(attribute) = attribute else {
            let Symbol::Scalar(index) = symbol else {
                let note =
                    "a variable is assigned through `.lo`, `.up`, `.fx` or `.l`; an equation is defined with `..`";
                return Err(self.wrong_kind(name, symbol, "a scalar").note(note));
            };
            self.scalars[index] = Some(match self.value(source, Zero::Eps)? {
                Extended::Finite(value, zero) => {
                    let named = Expr::Sum(vec![(Sign::Plus, value)]);
                    Extended::Finite(self.builder.push_spelled(named, self.text.written(name)), zero)
                }
                special => special,
            });
            return Ok(());
        };
        match (symbol, self.text.key(attribute).trim_start_matches('.')) {
            (Symbol::Model(_), _) | (Symbol::Equation(_), "l") => Ok(()),
            (Symbol::Variable(index), "prior") => {
                self.variables[index].priority = match self.value(source, Zero::Plain) {
                    Ok(Extended::Infinite(Sign::Plus)) => Priority::Infinite,
                    Ok(_) => Priority::Finite,
                    Err(_) => Priority::Unknown,
                };
                Ok(())
            }
            (Symbol::Variable(_) | Symbol::Equation(_), key) if HINTS.contains(&key) => Ok(()),
            (Symbol::Variable(index), key @ ("lo" | "up" | "fx" | "l")) => {
                // The manual describes `$onEps` for parameters only.
                let value = self.value(source, Zero::Unknown)?;
                let (Source::Data(Expression { place, .. }) | Source::Assignment(Expression { place, .. })) = source;
                let variable = &mut self.variables[index];
                match (key, value) {
                    ("l", _) => variable.level = Some(value),
                    (_, Extended::Missing) => return Err(self.text.error(place, format!("`.{key}` cannot be `NA`"))),
                    ("lo", Extended::Finite(..) | Extended::Infinite(Sign::Minus)) => variable.lower = value,
                    ("up", Extended::Finite(..) | Extended::Infinite(Sign::Plus)) => variable.upper = value,
                    (_, Extended::Finite(..)) => {
                        (variable.lower, variable.upper, variable.level) = (value, value, Some(value));
                    }
                    _ => return Err(self.text.error(place, format!("`.{key}` cannot be this infinity"))),
                }
                Ok(())
            }
            (_, key) => {
                let error =
                    self.text.error(attribute, format!("cannot set {} of {}", self.quote(attribute), symbol.kind()));
                let is_variable = matches!(symbol, Symbol::Variable(_));
                Err(if is_variable { error.suggest(key, ["lo", "up", "fx"].into_iter().chain(HINTS)) } else { error })
            }
        }
    }
}
