//! What the names of a GAMS model stand for, and the declarations that say so.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::extended::Extended;
use crate::problem::Builder;
use crate::problem::{ExprId, Sign};
use crate::syntax::gams::{
    Declaration, Definition, Expression, Member, Place, Program, Setting, Statement, Text, VariableKind,
};
use crate::syntax::{Diagnostic, quoted};

/// An index into the list of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Variable(usize),
    Equation(usize),
    Scalar(usize),
    Model(usize),
}

impl Symbol {
    pub fn kind(self) -> &'static str {
        match self {
            Self::Variable(_) => "a variable",
            Self::Equation(_) => "an equation",
            Self::Scalar(_) => "a scalar",
            Self::Model(_) => "a model",
        }
    }
}

/// An infinite `.prior` makes a discrete variable continuous.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Priority {
    Finite,
    Infinite,
    Unknown,
}

#[derive(Debug)]
pub(super) struct VariableState {
    pub name: Place,
    /// With the place that gave it.
    pub kind: (VariableKind, Place),
    pub lower: Extended,
    pub upper: Extended,
    /// `None` until it is given one.
    pub level: Option<Extended>,
    pub priority: Priority,
    /// What it stands for in equations, once it has been used in one.
    pub expr: Option<ExprId>,
}

#[derive(Debug)]
pub(super) struct Equation<'a> {
    pub name: Place,
    pub definition: Option<&'a Definition>,
}

/// The state of a model while its statements are carried out.
pub(super) struct Reader<'a> {
    pub program: &'a Program,
    pub text: &'a Text,
    pub builder: Builder,
    /// By lowercase name, each with the place of its declaration.
    pub symbols: FxHashMap<&'a str, (Symbol, Place)>,
    pub variables: Vec<VariableState>,
    pub equations: Vec<Equation<'a>>,
    pub scalars: Vec<Option<Extended>>,
    /// The list of each model, and the number of equations declared before it.
    pub models: Vec<(&'a [Member], usize)>,
    /// Equal literals share one expression.
    pub literals: FxHashMap<&'a str, ExprId>,
}

/// Where a value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// Between the slashes of a declaration.
    Data(Expression),
    Assignment(Expression),
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            text: &program.text,
            builder: Builder::default(),
            symbols: FxHashMap::default(),
            variables: Vec::new(),
            equations: Vec::new(),
            scalars: Vec::new(),
            models: Vec::new(),
            literals: FxHashMap::default(),
        }
    }

    pub fn quote(&self, place: Place) -> String {
        quoted(self.text.written(place))
    }

    pub fn find(&self, name: Place) -> Option<Symbol> {
        self.symbols.get(self.text.key(name)).map(|&(symbol, _)| symbol)
    }

    pub fn lookup(&self, name: Place) -> Result<Symbol, Diagnostic> {
        self.find(name).ok_or_else(|| self.undeclared(name))
    }

    pub fn undeclared(&self, name: Place) -> Diagnostic {
        let error = self.text.error(name, format!("{} is not declared", self.quote(name)));
        let mut descriptions = self.program.statements.iter().flat_map(|statement| match statement {
            Statement::Variables(_, items) | Statement::Equations(items) => &items[..],
            _ => &[],
        });
        let holds_name =
            |place: &Place| self.text.key(*place).split_whitespace().any(|word| word == self.text.key(name));
        match descriptions.find_map(|item| item.description.filter(holds_name)) {
            Some(place) => error.label(self.text.span(place), "this is a description: put commas between names"),
            None => {
                let known = self.symbols.values().map(|&(_, place)| self.text.written(place));
                error.suggest(self.text.written(name), known)
            }
        }
    }

    pub fn wrong_kind(&self, name: Place, found: Symbol, wanted: &str) -> Diagnostic {
        self.text.error(name, format!("{} is {}, not {wanted}", self.quote(name), found.kind()))
    }

    /// Gives `name` the meaning `fresh`, unless it has one of the same kind already.
    fn declare(&mut self, name: Place, fresh: Symbol) -> Result<Symbol, Diagnostic> {
        let (symbol, first) = match self.symbols.entry(self.text.key(name)) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => *entry.insert((fresh, name)),
        };
        if symbol.kind() == fresh.kind() {
            return Ok(symbol);
        }
        Err(self.wrong_kind(name, symbol, fresh.kind()).label(self.text.span(first), "declared here"))
    }

    /// Does what GAMS does with a statement when it compiles the file, before it runs any assignment.
    pub fn compile(&mut self, statement: &'a Statement, diagnostics: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        match statement {
            Statement::Variables(kind, items) => items.iter().try_for_each(|item| {
                diagnostics.extend(kind.and(item.description).and_then(|text| self.names_as_description(text)));
                self.declare_variable(*kind, item)
            }),
            Statement::Equations(items) => items.iter().try_for_each(|item| {
                let fresh = Symbol::Equation(self.equations.len());
                if self.declare(item.name, fresh)? == fresh {
                    self.equations.push(Equation { name: item.name, definition: None });
                }
                self.settings(fresh, item)
            }),
            Statement::Scalars(items) => items.iter().try_for_each(|item| {
                let symbol = self.declare(item.name, Symbol::Scalar(self.scalars.len()))?;
                if symbol == Symbol::Scalar(self.scalars.len()) {
                    self.scalars.push(None);
                }
                item.data.map_or(Ok(()), |value| self.assign(symbol, item.name, None, Source::Data(value)))
            }),
            Statement::Models(items) => items.iter().try_for_each(|item| self.declare_model(item)),
            Statement::Definition(definition) => self.define(definition),
            Statement::Assignment(_) | Statement::Solve(..) => Ok(()),
        }
    }

    /// `Positive Variables x y;` is valid, and leaves `y` as it was.
    fn names_as_description(&self, description: Place) -> Option<Diagnostic> {
        let is_variable = |word| matches!(self.symbols.get(word), Some((Symbol::Variable(_), _)));
        self.text.key(description).split_whitespace().all(is_variable).then(|| {
            Diagnostic::warning("GAMS reads this as a description, not as more variables")
                .label(self.text.span(description), "put commas between names")
        })
    }

    fn declare_variable(
        &mut self,
        kind: Option<VariableKind>,
        item: &Declaration<Vec<Setting>>,
    ) -> Result<(), Diagnostic> {
        let name = item.name;
        let symbol = self.declare(name, Symbol::Variable(self.variables.len()))?;
        let Symbol::Variable(index) = symbol else { unreachable!("`declare` keeps the kind") };
        if index == self.variables.len() {
            let kind = (VariableKind::Free, name);
            let [lower, upper] = [Sign::Minus, Sign::Plus].map(Extended::Infinite);
            self.variables.push(VariableState {
                name,
                kind,
                lower,
                upper,
                level: None,
                priority: Priority::Finite,
                expr: None,
            });
        }
        if let Some(kind) = kind.filter(|&kind| kind != self.variables[index].kind.0) {
            let (lower, upper) = match kind {
                VariableKind::Free => (None, None),
                VariableKind::Negative => (None, Some("0")),
                VariableKind::Binary => (Some("0"), Some("1")),
                VariableKind::Positive | VariableKind::Integer | VariableKind::Special(_) => (Some("0"), None),
            };
            let mut bound = |literal: Option<&'static str>, side| match literal {
                Some(literal) => self.literal(literal, name).map(Extended::plain),
                None => Ok(Extended::Infinite(side)),
            };
            let (lower, upper) = (bound(lower, Sign::Minus)?, bound(upper, Sign::Plus)?);
            let variable = &mut self.variables[index];
            (variable.kind, variable.lower, variable.upper) = ((kind, name), lower, upper);
        }
        self.settings(symbol, item)
    }

    fn settings(&mut self, symbol: Symbol, item: &Declaration<Vec<Setting>>) -> Result<(), Diagnostic> {
        let mut settings = item.data.iter().flatten();
        settings
            .try_for_each(|&(attribute, value)| self.assign(symbol, item.name, Some(attribute), Source::Data(value)))
    }

    fn declare_model(&mut self, item: &'a Declaration<Vec<Member>>) -> Result<(), Diagnostic> {
        let fresh = Symbol::Model(self.models.len());
        if self.declare(item.name, fresh)? != fresh {
            return Err(self.text.error(item.name, format!("the model {} is declared twice", self.quote(item.name))));
        }
        self.models.push((item.data.as_deref().unwrap_or(&[]), self.equations.len()));
        match item.data {
            Some(_) => Ok(()),
            None => {
                Err(self.text.error(item.name, "this model has no list of equations").note("write `/ all /` after it"))
            }
        }
    }

    fn define(&mut self, definition: &'a Definition) -> Result<(), Diagnostic> {
        let name = definition.name;
        match self.lookup(name)? {
            Symbol::Equation(index) => self.equations[index].definition.replace(definition).map_or(Ok(()), |first| {
                let error = self.text.error(name, format!("the equation {} is defined twice", self.quote(name)));
                Err(error.label(self.text.span(first.name), "first defined here"))
            }),
            other => Err(self.wrong_kind(name, other, "an equation")),
        }
    }
}
