//! Straight-line interval programs, and the engines that run them.

mod code;
mod emit;
mod evaluator;
mod forward;
mod functions;
mod host_interval;
mod inspect;
mod interpreter;
#[cfg(has_jit)]
mod jit;
#[cfg(not(has_jit))]
#[path = "no_jit.rs"]
mod jit;
mod margins;
mod mode;
mod propagator;
mod sparse;
mod stop;
mod tape;
#[cfg(test)]
mod tests;
mod worklist;

pub(crate) use code::Compiler;
pub use code::Engine;
pub(crate) use evaluator::Evaluator;
pub(crate) use forward::Kernel;
pub(crate) use functions::{Compiled, Differentiated, Functions, Slopes};
pub use host_interval::Interval as HostInterval;
pub(crate) use inspect::{Listing, inspect};
pub use mode::in_default_mode;
pub(crate) use mode::in_host_mode;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) use mode::tests::{in_other_modes, is_default};
pub(crate) use propagator::Propagator;
pub(crate) use sparse::{Approximation, Matrix};
pub(crate) use stop::Stop;
