//! The syntax of AMPL: models, commands and data.

mod constant;
mod data;
mod explain;
mod letters;
mod names;
mod parser;
mod reading;
mod scanner;
mod setting;
mod statement;
mod token;
mod tree;

pub(crate) use constant::Constant;
pub(crate) use data::{Data, Datum, DatumKind, Inclusion, Subject, SymbolChange, check_default_symbol};
pub(crate) use letters::{continues_name, is_letter};
pub(crate) use names::{Meaning, Name, Names};
pub(crate) use parser::{Cursor, Mode};
pub(crate) use reading::Reading;
pub(crate) use setting::{OptionKind, Setting};
pub(crate) use statement::{
    Action, Attribute, Change, Check, Class, Command, Declaration, Print, PrintItem, Property, Statement, Style,
};
pub(crate) use tree::{Expr, Indexing, Infix, Item, Iteration, Kind, Relation};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused, private_interfaces)]
    grammar,
    "/ampl.rs"
);
