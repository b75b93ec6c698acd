//! From bytes to syntax trees: decoding, lexers, parsers and diagnostics.

pub(crate) mod ampl;
mod deadline;
mod decode;
mod diagnostic;
pub(crate) mod gams;
mod render;
mod source;
mod span;
pub(crate) mod table;
mod unexpected;

pub(crate) use deadline::Deadline;
pub(crate) use diagnostic::{Diagnostic, MOST_ERRORS, closest, quoted};
pub use render::Messages;
pub(crate) use source::{Lines, Sources, read_bytes};
pub(crate) use span::{FileId, Span};
pub(crate) use unexpected::{parse_error, read_number, stray_character};
