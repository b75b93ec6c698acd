//! What the threads of a search share, and what each of them does.

pub(super) mod goal;
pub(super) mod incumbent;
pub(super) mod patience;
pub(super) mod rounding;
mod thread;

pub(super) use thread::*;
