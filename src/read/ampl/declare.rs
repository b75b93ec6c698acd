//! Checks a declaration and adds it to the model.

use std::rc::Rc;

use super::entity::Entity;
use super::resolve::{MOST_COMPONENTS, Resolver, SCALAR, Type};
use super::state::State;
use crate::syntax::Diagnostic;
use crate::syntax::ampl::{Attribute, Check, Class, Constant, Declaration, Kind, Meaning, Property, Relation};

/// A declaration with its domain takes the memory of about this many members.
const KEPT_WITH_A_DECLARATION: usize = 8;

impl State {
    pub fn declare(&mut self, mut declaration: Declaration) {
        let (id, name, span) = (self.entities.len(), declaration.name, declaration.span);
        self.arithmetic.budget.keep(KEPT_WITH_A_DECLARATION);
        let mut resolver = Resolver::new(self);
        if let Meaning::Entity(other) = resolver.state.names.meaning(name) {
            let error = Diagnostic::error(format!("{} is declared twice", resolver.state.names.quoted(name)))
                .at(span)
                .label(resolver.state.entities[other].declaration.span, "the first declaration is here");
            let is_data = declaration.class == Class::Parameter || declaration.class == Class::Set;
            resolver.report(if is_data { error.note("values for it belong after `data;`") } else { error });
            return;
        }
        resolver.constant_part = Some("the subscripts of a declaration");
        let arity = declaration.indexing.as_mut().map_or(Some(0), |indexing| resolver.indexing(indexing));
        // The name is known from here on, for recursive definitions.
        let outline = Declaration::new(declaration.class, name, span, None);
        resolver.state.entities.push(Entity::new(*outline, arity.unwrap_or(0)));
        resolver.state.names.define(name, if arity.is_some() { Meaning::Entity(id) } else { Meaning::Faulty });
        resolver.attributes(id, &mut declaration);
        resolver.constant_part = None;
        resolver.scalars(&mut declaration.sides);
        if declaration.class == Class::Constraint {
            resolver.relations(&declaration);
        }
        let (used, has_failed) = (resolver.used, resolver.has_failed);
        used.into_iter().for_each(|other| self.entities[other].dependents.push(id));
        if has_failed && declaration.class == Class::Set {
            self.names.define(name, Meaning::Faulty);
        }
        self.entities[id].declaration = Rc::new(declaration);
    }

    pub fn declare_check(&mut self, mut check: Check) {
        let mut resolver = Resolver::new(self);
        check.indexing.as_mut().map(|indexing| resolver.indexing(indexing));
        resolver.expect(&mut check.condition, SCALAR);
        self.checks.push(check);
    }
}

impl Resolver<'_> {
    fn attributes(&mut self, id: usize, declaration: &mut Declaration) {
        let is_formula = |attribute: &&Attribute| {
            matches!(attribute.property, Property::Define | Property::Assign | Property::Default)
        };
        let mut formulas = declaration.attributes.iter().filter(is_formula);
        if let (Some(first), Some(second)) = (formulas.next(), formulas.next()) {
            let error = Diagnostic::error("a declaration can have only one of `=`, `:=` and `default`");
            self.report(error.at(second.span).label(first.span, "the first is here"));
        }
        match declaration.class {
            Class::Set => self.set_attributes(id, &mut declaration.attributes),
            Class::Parameter => {
                declaration.attributes.iter_mut().for_each(|attribute| self.parameter_attribute(attribute))
            }
            _ => declaration.attributes.iter_mut().for_each(|attribute| self.variable_attribute(attribute)),
        }
    }

    fn misplaced(&mut self, attribute: &Attribute, class: Class) -> Type {
        self.fail(format!("{} cannot have this attribute", class.noun()), attribute.span)
    }

    fn set_attributes(&mut self, id: usize, attributes: &mut [Attribute]) {
        self.constant_part = Some("a set");
        attributes.sort_by_key(|attribute| attribute.property != Property::Dimen);
        let mut wanted = Type::Set(0);
        for attribute in attributes {
            let is_recursive = self.used.contains(&id);
            // A set that names itself before its dimension is known has taken it to be 1.
            let so_far = if is_recursive && wanted == Type::Set(0) { Type::Set(1) } else { wanted };
            wanted = match (attribute.property, &mut attribute.value) {
                (Property::Ordered | Property::Circular, _) => so_far,
                (Property::Dimen, Some(value)) => match value.kind {
                    Kind::Constant(Constant::Integer(count)) if (1..=MOST_COMPONENTS as i64).contains(&count) => {
                        self.unify(Type::Set(count as usize), so_far, value.span)
                    }
                    _ => self.fail(format!("`dimen` takes an integer from 1 to {MOST_COMPONENTS}"), value.span),
                },
                (Property::Within | Property::In, Some(value)) => self.container(value, so_far),
                (Property::Define | Property::Assign | Property::Default, Some(value)) => self.expect(value, so_far),
                _ => self.misplaced(attribute, Class::Set),
            };
            if let Type::Set(dimension @ 1..) = wanted {
                if self.used.contains(&id) && dimension != self.state.entities[id].dimension {
                    self.fail("a recursive set of tuples needs a `dimen`", attribute.span);
                }
                self.state.entities[id].dimension = dimension;
            }
        }
    }

    fn parameter_attribute(&mut self, attribute: &mut Attribute) {
        self.constant_part = Some("a parameter");
        match (attribute.property, &mut attribute.value) {
            (Property::Integer | Property::Binary | Property::Symbolic, _) => SCALAR,
            (Property::In | Property::Within, Some(set)) => self.container(set, Type::Set(1)),
            (Property::Dimen, _) | (_, None) => self.misplaced(attribute, Class::Parameter),
            (_, Some(value)) => self.expect(value, SCALAR),
        };
    }

    fn variable_attribute(&mut self, attribute: &mut Attribute) {
        let is_bound = matches!(attribute.property, Property::Compare(_) | Property::In);
        self.constant_part = is_bound.then_some("a bound");
        let refusal = |what: &str| Diagnostic::error(format!("{what} are not supported")).at(attribute.span);
        match (attribute.property, &mut attribute.value) {
            (Property::Integer | Property::Binary, _) => SCALAR,
            (Property::In, Some(set)) => self.container(set, Type::Set(1)),
            (Property::Compare(Relation::Less | Relation::Greater | Relation::NotEqual), _) => {
                self.report(refusal("strict bounds").note("write `<=` or `>=`"))
            }
            (Property::Compare(Relation::Equal), _) => self.fail("write `=` to define a variable", attribute.span),
            (Property::Dimen | Property::Within, _) | (_, None) => self.misplaced(attribute, Class::Variable),
            (_, Some(value)) => self.expect(value, SCALAR),
        };
    }

    fn relations(&mut self, constraint: &Declaration) {
        use Relation::{Equal, GreaterOrEqual, LessOrEqual};
        let message = match constraint.relations[..] {
            [LessOrEqual | GreaterOrEqual | Equal] | [LessOrEqual, LessOrEqual] | [GreaterOrEqual, GreaterOrEqual] => {
                return;
            }
            [] => "a constraint needs a `<=`, `>=` or `=`; logical constraints are not supported",
            [Relation::NotEqual] => "constraints with `!=` are not supported",
            [_] => "strict inequalities are not supported: write `<=` or `>=`",
            [_, _] => "a double inequality needs `<=` twice or `>=` twice",
            _ => "a constraint can have at most two relations",
        };
        self.fail(message, constraint.sides[0].span.to(constraint.sides[constraint.sides.len() - 1].span));
    }
}
