//! Interval branch and bound.
//!
//! Each module imports only those before it: `host`, `settings`, `memory`, `save`, `outcome`, `monitor`, `worker`,
//! `methods`, `summary`, `driver`, `run`, `questions`, `solve`.

mod driver;
mod host;
mod memory;
mod methods;
#[cfg(fjopt_misuse)]
#[path = "../../tests/misuse/outside_proof.rs"]
mod misuse;
mod monitor;
mod outcome;
mod questions;
mod run;
mod save;
mod settings;
mod solve;
mod summary;
#[cfg(test)]
mod tests;
mod worker;

pub(crate) use driver::work_on;
pub use host::Cluster;
pub(crate) use host::SaveTarget;
pub(crate) use monitor::Monitor;
pub use outcome::Status;
pub(crate) use outcome::{
    Active, Cause, Conflict, FarSides, Loosening, Minimizer, Mismatch, Moment, NearMiss, NearPoint, Outcome, Pieces,
    Stats, UserBox,
};
pub(crate) use save::{Refusal, Save, Spent};
pub use settings::Method;
pub(crate) use settings::{ENGINES, METHODS, Settings, Tolerance};
pub(crate) use solve::solve;
pub(crate) use summary::minimizers::PRINTED_DIGITS;
