//! Expands an AMPL model, with its data and commands, to a flat problem.
//!
//! Declarations are kept as written and evaluated when a value is first needed. A command forgets what was
//! computed from the thing that it changes.

mod arithmetic;
mod band;
mod budget;
mod builtin;
mod commands;
mod constraint;
mod data;
mod declare;
mod entity;
mod evaluate;
mod functions;
mod generate;
mod indexing;
mod infinity;
mod lookup;
mod options;
mod overrides;
mod printf;
mod printing;
mod reference;
mod resolve;
mod script;
mod set;
mod state;
mod switches;
mod table;
#[cfg(test)]
mod tests;
mod variable;

pub(super) use script::{Request, print, read};

type Result<T> = std::result::Result<T, crate::syntax::Diagnostic>;
