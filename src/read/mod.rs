//! From text to a flat problem: one folder for each language.

mod ampl;
mod gams;
mod load;
mod nl;
#[cfg(test)]
pub(crate) mod testing;

pub use load::Language;
pub(crate) use load::{
    Epilogue, Loaded, files_of, load_bytes, load_files, load_nl_header, load_until, load_with_overrides,
};
