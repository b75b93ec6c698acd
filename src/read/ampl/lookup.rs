//! The members and values of entities, computed when they are first needed and forgotten when they go stale.

use std::rc::Rc;

use super::Result;
use super::arithmetic::{Value, undecidable};
use super::entity::{Cache, Content, Entity, Slot};
use super::set::Set;
use super::state::{State, locate};
use crate::syntax::ampl::{Attribute, Class, Constant, Declaration, Property};
use crate::syntax::{Diagnostic, Span, quoted};

impl State {
    /// Forgets all that was computed for an entity, or from it.
    pub fn forget(&mut self, id: usize) {
        self.forget_all(vec![id]);
    }

    fn forget_all(&mut self, mut stale: Vec<usize>) {
        while let Some(id) = stale.pop() {
            self.arithmetic.budget.spend(1);
            // Nothing is computed from an entity without its cache being made.
            if self.entities[id].cache.take().is_some() {
                stale.extend(&self.entities[id].dependents);
            }
        }
    }

    /// Gives a member a value, in place of any that it had.
    pub fn give(&mut self, id: usize, key: &[Constant], content: Content, span: Span) {
        self.arithmetic.budget.keep(1);
        self.arithmetic.budget.spend(key.len());
        let entity = &mut self.entities[id];
        entity.given.insert(key.into(), (content, span));
        match entity.cache.as_ref().map(|cache| cache.domain.position(key)) {
            None => {}
            Some(None) => self.forget(id),
            Some(Some(position)) => {
                entity.slots()[position] = Slot::Empty;
                let dependents = entity.dependents.clone();
                self.forget_all(dependents);
            }
        }
    }

    /// The subscripts of an entity.
    pub fn domain(&mut self, id: usize) -> Result<Rc<Set>> {
        if let Some(cache) = &self.entities[id].cache {
            return Ok(Rc::clone(&cache.domain));
        }
        let declaration = Rc::clone(&self.entities[id].declaration);
        let domain = self.in_frame(None, |state| state.members(declaration.indexing.as_deref()));
        let domain = domain.map_err(|error| locate(error, declaration.span))?;
        let Entity { given, overrides, .. } = &self.entities[id];
        self.arithmetic.budget.spend(2 * domain.len() + given.len());
        if let Some((key, &(_, span))) = given.iter().chain(overrides).find(|(key, _)| !domain.contains(key)) {
            return Err(self.no_such_member(id, key, span));
        }
        let slots = vec![Slot::Empty; domain.len()];
        self.entities[id].cache = Some(Cache { domain: Rc::clone(&domain), slots });
        Ok(domain)
    }

    #[cold]
    fn no_such_member(&self, id: usize, key: &[Constant], span: Span) -> Diagnostic {
        let declaration = &self.entities[id].declaration;
        Diagnostic::error(format!("{} does not exist", self.quoted(id, key)))
            .label(span, "the subscript is out of range")
            .label(declaration.span, "its subscripts are declared here")
    }

    /// The place of a subscript in the domain.
    pub fn position(&mut self, id: usize, key: &[Constant], span: Span) -> Result<usize> {
        self.domain(id)?.position(key).ok_or_else(|| self.no_such_member(id, key, span))
    }

    /// The content of a member, which is named at `span`.
    pub fn content(&mut self, id: usize, key: &[Constant], span: Span) -> Result<Content> {
        let position = self.position(id, key, span)?;
        match &mut self.entities[id].slots()[position] {
            Slot::Done(content) => return Ok(content.clone()),
            Slot::InProgress => return Err(self.circular(id, key, span)),
            slot => *slot = Slot::InProgress,
        }
        let outcome = self.compute(id, key, span);
        self.entities[id].slots()[position] = outcome.clone().map_or(Slot::Empty, Slot::Done);
        outcome
    }

    #[cold]
    fn circular(&self, id: usize, key: &[Constant], span: Span) -> Diagnostic {
        Diagnostic::error(format!("{} is defined in terms of itself", self.quoted(id, key))).at(span)
    }

    /// Runs `work` with the indices of an entity set to `key`.
    pub fn at_member<T>(
        &mut self,
        id: usize,
        key: &[Constant],
        work: impl FnOnce(&mut Self, &Declaration) -> Result<T>,
    ) -> Result<T> {
        let declaration = Rc::clone(&self.entities[id].declaration);
        self.arithmetic.budget.spend(declaration.attributes.len());
        self.in_frame(Some((id, key)), |state| {
            state.bind(declaration.indexing.as_deref(), key);
            work(state, &declaration).map_err(|error| locate(error, declaration.span))
        })
    }

    fn compute(&mut self, id: usize, key: &[Constant], span: Span) -> Result<Content> {
        let entity = &self.entities[id];
        let default = || entity.default.clone().map(|(value, span)| (Content::Value(Value::Known(value)), span));
        let given = entity.overrides.get(key).or(entity.given.get(key)).cloned().or_else(default);
        if given.is_none() && entity.declaration.formula().is_none() {
            return self.without_value(id, key, span);
        }
        self.at_member(id, key, |state, declaration| {
            let (content, origin) = match (given, declaration.formula()) {
                (Some(given), _) => given,
                (None, Some(formula)) => (state.content_of(declaration.class, formula)?, formula.span),
                (None, None) => unreachable!("it has a value or a formula"),
            };
            state.validate(declaration, &content, origin)?;
            Ok(content)
        })
    }

    fn without_value(&self, id: usize, key: &[Constant], span: Span) -> Result<Content> {
        let declaration = &self.entities[id].declaration;
        if declaration.class == Class::Variable {
            return Ok(Content::Value(0.into()));
        }
        Err(Diagnostic::error(format!("{} has no value", self.quoted(id, key)))
            .label(span, "it is needed here")
            .label(declaration.span, "it is declared here")
            .note("give it one with `:=`, `default` or a data file"))
    }

    /// Checks a value of a parameter or a set, which comes from `origin`, against the declaration.
    #[inline(never)]
    fn validate(&mut self, declaration: &Declaration, content: &Content, origin: Span) -> Result<()> {
        if let Content::Value(Value::Known(text @ Constant::Text(_))) = content
            && declaration.attribute(Property::Symbolic).is_none()
        {
            let message = format!("expected a number, but {} is a string", quoted(&text.show(&self.names)));
            return Err(Diagnostic::error(message).at(origin).label(declaration.span, "this is not `symbolic`"));
        }
        for attribute in declaration.attributes.iter().filter(|_| declaration.class != Class::Variable) {
            if let Some(fault) = self.breach(attribute, content).map_err(|error| locate(error, attribute.span))? {
                return Err(Diagnostic::error(format!(
                    "{fault} is not allowed in {}",
                    self.names.quoted(declaration.name)
                ))
                .at(origin)
                .label(attribute.span, "it fails this condition"));
            }
        }
        Ok(())
    }

    /// What in `content` fails the condition that `attribute` may be.
    fn breach(&mut self, attribute: &Attribute, content: &Content) -> Result<Option<String>> {
        let value = match (content, attribute.property, &attribute.value) {
            (Content::Set(set), Property::Within | Property::In, Some(outer)) => {
                return Ok(self.first_outside(set, outer)?.map(|member| format!("the member {}", self.show(&member))));
            }
            (Content::Set(_), ..) => return Ok(None),
            (Content::Value(value), ..) => value,
        };
        let real = self.arithmetic.real(value);
        let holds = match (attribute.property, &attribute.value) {
            (Property::Integer, _) if real.as_ref().is_some_and(|real| real.may_be_integer()) => {
                return Err(undecidable("whether the value is an integer"));
            }
            (Property::Integer, _) => real.as_ref().is_none_or(|real| real.integer().is_some()),
            (Property::Binary, _) => [0.into(), 1.into()].contains(value),
            (Property::Compare(relation), Some(bound)) => {
                let bound = self.value(bound)?;
                self.compare(relation, value, &bound)? == true.into()
            }
            (Property::In | Property::Within, Some(set)) => self.membership(value, set)? == true.into(),
            _ => true,
        };
        Ok((!holds).then(|| match value {
            Value::Known(constant) => format!("the value {}", quoted(&constant.show(&self.names))),
            Value::Term(_) => format!("a value near {:?}", real.map_or(0.0, |real| real.enclosure().mid())),
        }))
    }
}
