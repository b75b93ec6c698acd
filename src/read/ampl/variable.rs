//! The variables of the problem: their bounds, their integrality and their fixed values.

use std::cmp::Ordering;

use super::Result;
use super::arithmetic::Value;
use super::options::FixedOutside;
use super::state::State;
use crate::interval::Operator;
use crate::problem::{Constraint, Defined, ExprId, Problem, Sign, Variable};
use crate::syntax::ampl::{Attribute, Class, Constant, Declaration, Expr, Kind, Property, Relation};
use crate::syntax::{Diagnostic, Span, quoted};

/// The operand of an `in` that names a set, and no interval.
fn discrete_set(attribute: &Attribute) -> Option<&Expr> {
    let set = attribute.value.as_ref().filter(|_| attribute.property == Property::In)?;
    (!matches!(set.kind, Kind::Interval(_) | Kind::Tuple)).then_some(set)
}

/// The attribute that makes a variable an integer.
fn integrality(declaration: &Declaration) -> Option<&Attribute> {
    declaration.attributes.iter().find(|attribute| {
        matches!(attribute.property, Property::Integer | Property::Binary) || discrete_set(attribute).is_some()
    })
}

impl State {
    pub fn has_integer_variables(&self) -> bool {
        self.of_class(&[Class::Variable]).into_iter().any(|id| integrality(&self.entities[id].declaration).is_some())
    }

    /// The least and the largest member of a set of consecutive integers.
    fn ends_of_run(&mut self, set: &Expr) -> Result<[Value; 2]> {
        let ends = self.set(set)?.consecutive_integers().ok_or_else(|| {
            let error = Diagnostic::error("variables with discrete values are not supported").at(set.span);
            error.note("the set must be one of consecutive integers, such as `1..5`; for a range, write `in [a, b]`")
        })?;
        Ok(ends.map(Value::from))
    }

    /// The lower and the upper bound that an attribute gives.
    fn ends(&mut self, attribute: &Attribute) -> Result<[Option<Value>; 2]> {
        if let Some(set) = discrete_set(attribute) {
            return Ok(self.ends_of_run(set)?.map(Some));
        }
        Ok(match (attribute.property, &attribute.value) {
            (Property::Binary, _) => [Some(0.into()), Some(1.into())],
            (Property::Compare(Relation::GreaterOrEqual), Some(lower)) => [Some(self.value(lower)?), None],
            (Property::Compare(Relation::LessOrEqual), Some(upper)) => [None, Some(self.value(upper)?)],
            (Property::In, Some(interval)) => {
                let mut ends = [None, None];
                for (place, end) in [interval.operands.first(), interval.operands.last()].into_iter().enumerate() {
                    let Some(end) = end else { continue };
                    let value = self.value(end)?;
                    if matches!(interval.kind, Kind::Interval(closed) if !closed[place]) && value.infinity().is_none() {
                        let error = Diagnostic::error("open intervals are not supported").at(attribute.span);
                        return Err(error.note("write `in [a, b]`: only an infinite end may be open"));
                    }
                    ends[place] = Some(value);
                }
                ends
            }
            _ => [None, None],
        })
    }

    /// The tightest lower and upper bound in a declaration.
    fn bounds(&mut self, declaration: &Declaration) -> Result<[Value; 2]> {
        let mut bounds = [Value::infinite(Sign::Minus), Value::infinite(Sign::Plus)];
        for attribute in &declaration.attributes {
            let ends = self.ends(attribute)?;
            for ((bound, end), tighter) in bounds.iter_mut().zip(ends).zip([Operator::Max, Operator::Min]) {
                let Some(end) = end else { continue };
                *bound = self.arithmetic.binary(tighter, bound, &end).map_err(|error| error.at(attribute.span))?;
            }
        }
        Ok(bounds)
    }

    /// A bound or a side, which is none if it is infinite with the sign `open`.
    pub fn side(&mut self, value: &Value, open: Sign) -> Result<Option<ExprId>> {
        match value.infinity() {
            Some(sign) if sign == open => Ok(None),
            Some(_) => Err(Diagnostic::error("no number meets this infinite bound")),
            None => self.arithmetic.term(value).map(Some),
        }
    }

    pub fn variable(&mut self, id: usize, key: &[Constant]) -> Result<Variable> {
        let entity = &self.entities[id];
        let (is_fixed, origin) = (entity.switched.is_out(key), entity.given.get(key).map(|given| given.1));
        let has_value =
            is_fixed || origin.is_some() || entity.default.is_some() || entity.declaration.formula().is_some();
        let value = has_value.then(|| self.current(id, key)).transpose()?;
        let start = value.as_ref().and_then(|value| self.arithmetic.real(value)).map(|real| real.enclosure().mid());
        let name = self.kept_name(id, key);
        self.at_member(id, key, |state, declaration| {
            let mut bounds = state.bounds(declaration)?;
            let is_integer = integrality(declaration).is_some() && !state.options.relaxes_integers()?;
            if let Some(value) = value.filter(|_| is_fixed) {
                let span = origin.unwrap_or(declaration.span);
                let value = state.fixed_value(&name, value, bounds, span)?;
                if is_integer && state.arithmetic.real(&value).is_some_and(|real| real.integer().is_none()) {
                    let message = format!("the integer variable {} is not fixed at an exact integer", quoted(&name));
                    return Err(Diagnostic::error(message).at(span));
                }
                bounds = [value.clone(), value];
            }
            let (lower, upper) = (state.side(&bounds[0], Sign::Minus)?, state.side(&bounds[1], Sign::Plus)?);
            Ok(Variable { name, is_integer, lower, upper, start })
        })
    }

    /// The value that a fixed variable takes, when `value` was given to it at `span`.
    fn fixed_value(&mut self, name: &str, value: Value, [lower, upper]: [Value; 2], span: Span) -> Result<Value> {
        let exceeds = |a, b| {
            let order = self.arithmetic.order(a, b).map_err(|error| error.at(span));
            order.map(|order| order.is_some_and(Ordering::is_gt))
        };
        let (is_below, is_above) = (exceeds(&lower, &value), exceeds(&value, &upper));
        if self.options.fixed_outside == FixedOutside::MovesToBound {
            if exceeds(&lower, &upper)? {
                let message = format!("{} cannot be fixed within its bounds, since they cross", quoted(name));
                return Err(Diagnostic::error(message).at(span));
            }
            return Ok(match (is_below?, is_above?) {
                (true, _) => lower,
                (_, true) => upper,
                _ => value,
            });
        }
        if matches!(is_below, Ok(true)) || matches!(is_above, Ok(true)) {
            let warning = Diagnostic::warning(format!("{} is fixed outside its bounds", quoted(name)));
            self.warn(warning.label(span, "this value takes their place"));
        }
        Ok(value)
    }

    /// The bounds of a defined variable are a constraint.
    pub fn defined(&mut self, id: usize, key: &[Constant], problem: &mut Problem) -> Result<()> {
        let (name, value) = (self.kept_name(id, key), self.current(id, key)?);
        self.at_member(id, key, |state, declaration| {
            if let Some(attribute) = integrality(declaration) {
                let error = Diagnostic::error("a defined variable cannot be an integer").at(attribute.span);
                return Err(error.note("declare it without `=`, and make its definition a constraint"));
            }
            let (value, bounds) = (state.arithmetic.term(&value)?, state.bounds(declaration)?);
            let (lower, upper) = (state.side(&bounds[0], Sign::Minus)?, state.side(&bounds[1], Sign::Plus)?);
            if lower.is_some() || upper.is_some() {
                problem.constraints.push(Constraint { name: name.clone(), lower, body: value, upper });
            }
            problem.defined.push(Defined { name, value });
            Ok(())
        })
    }
}
