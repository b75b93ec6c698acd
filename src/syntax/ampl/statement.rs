//! Declarations and commands.

use super::{Data, Expr, Inclusion, Indexing, Kind, Mode, Name, Relation, Setting, SymbolChange};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Set,
    Parameter,
    Variable,
    Minimize,
    Maximize,
    Constraint,
}

impl Class {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Set => "a set",
            Self::Parameter => "a parameter",
            Self::Variable => "a variable",
            Self::Minimize | Self::Maximize => "an objective",
            Self::Constraint => "a constraint",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Integer,
    Binary,
    Symbolic,
    Ordered,
    Circular,
    Dimen,
    Default,
    /// `:=`
    Assign,
    /// `=`
    Define,
    Compare(Relation),
    In,
    Within,
}

#[derive(Debug)]
pub(crate) struct Attribute {
    pub property: Property,
    pub span: Span,
    pub value: Option<Expr>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub class: Class,
    pub name: Name,
    /// The place of the name.
    pub span: Span,
    pub indexing: Option<Box<Indexing>>,
    pub attributes: Vec<Attribute>,
    /// The expression of an objective, or those of a constraint with the `relations` between them.
    pub sides: Vec<Expr>,
    pub relations: Vec<Relation>,
}

impl Declaration {
    pub fn new(class: Class, name: Name, span: Span, indexing: Option<Box<Indexing>>) -> Box<Self> {
        Box::new(Self { class, name, span, indexing, attributes: Vec::new(), sides: Vec::new(), relations: Vec::new() })
    }

    pub(super) fn with_sides(mut self: Box<Self>, first: Expr, others: Vec<(Relation, Expr)>) -> Box<Self> {
        (self.relations, self.sides) = match first.kind {
            Kind::Compare(relation) if others.is_empty() => (vec![relation], first.operands),
            Kind::Between(relations) if others.is_empty() => (relations.into(), first.operands),
            _ => {
                let relations = others.iter().map(|other| other.0).collect();
                (relations, [first].into_iter().chain(others.into_iter().map(|other| other.1)).collect())
            }
        };
        self
    }

    pub fn attribute(&self, property: Property) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.property == property)
    }

    fn value_of(&self, property: Property) -> Option<&Expr> {
        self.attribute(property)?.value.as_ref()
    }

    /// The expression that it always equals.
    pub fn definition(&self) -> Option<&Expr> {
        let assigned = self.value_of(Property::Assign).filter(|_| self.class != Class::Variable);
        self.value_of(Property::Define).or(assigned)
    }

    /// The expression that it equals unless data or a command say otherwise.
    pub fn formula(&self) -> Option<&Expr> {
        let of_objective = self.sides.first().filter(|_| self.class != Class::Constraint);
        let properties = [Property::Define, Property::Assign, Property::Default];
        properties.into_iter().find_map(|property| self.value_of(property)).or(of_objective)
    }
}

#[derive(Debug)]
pub(crate) struct Check {
    pub indexing: Option<Box<Indexing>>,
    pub condition: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Let,
    Fix,
    Unfix,
    Drop,
    Restore,
    Objective,
}

#[derive(Debug)]
pub(crate) struct Change {
    pub action: Action,
    pub indexing: Option<Box<Indexing>>,
    pub target: Expr,
    pub value: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Display,
    Print,
    Printf,
}

#[derive(Debug)]
pub(crate) struct Print {
    pub style: Style,
    /// The command is run for each member.
    pub indexing: Option<Box<Indexing>>,
    pub items: Vec<PrintItem>,
}

#[derive(Debug)]
pub(crate) struct PrintItem {
    pub indexing: Option<Box<Indexing>>,
    pub value: Expr,
    /// The value as it is written.
    pub label: String,
    /// Known once its names are resolved.
    pub is_set: bool,
}

/// What the grammar reads at once.
#[derive(Debug)]
pub(super) enum Phrase {
    Declaration(Box<Declaration>),
    Check(Check),
    Change(Change),
    Loop(Box<Indexing>),
    Condition(Expr),
}

/// A statement that may stand in a loop.
#[derive(Debug)]
pub(crate) enum Command {
    Change(Box<Change>),
    For(Box<Indexing>, Vec<Command>),
    /// The body, and what follows each pass. A `while` or an `until` is there as an `if` with a `break`.
    Repeat(Span, Vec<Command>, Vec<Command>),
    If(Box<Expr>, Vec<Command>, Vec<Command>),
    Break(Span),
    Continue(Span),
    /// `solve`, or a command that ends the script.
    Solve,
    /// Undoes every `fix`, `drop` and `objective`.
    ResetProblem,
    /// The settings of an `option` command that matter.
    Options(Vec<Setting>),
    ResetOptions,
    Print(Box<Print>),
    /// It would write or remove the file with this name.
    Write(String, Span),
    /// It is passed over with this warning, since its author may expect an effect.
    Doubtful(Diagnostic),
    /// It leaves the problem as it is.
    PassedOver,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Declaration(Box<Declaration>),
    Check(Check),
    Command(Command),
    Data(Data),
    DefaultSymbol(SymbolChange),
    /// Reads the file with this name.
    Include(String, Mode),
    /// Reads a file in the middle of a data statement.
    IncludeItems(Inclusion),
    Reset,
    /// Forgets the data of these names, or of all if there are none.
    ResetData(Vec<(Name, Span)>),
    /// Statements after `end;`, with the warning about them.
    Unread(Diagnostic),
}
