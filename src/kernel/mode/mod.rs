//! The floating-point mode of a thread, which the host owns.
//!
//! Outside compiled kernels all arithmetic assumes the *default mode* of IEEE 754: rounding to nearest, gradual
//! underflow and no traps. A host may have another. A library that was linked with `-ffast-math` turns on flush-to-zero
//! as it is loaded, and then an enclosure of a subnormal number is `[0, 0]`.
//!
//! So each entry from the host goes through [`in_default_mode`], and each call back through [`in_host_mode`]. A new
//! thread has the mode of its parent or else the default one, so threads that are started inside need nothing more.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), path = "other.rs")]
mod processor;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) mod tests;

use std::cell::Cell;
use std::hint::black_box;

use processor::{DEFAULT, Mode};

thread_local! {
    /// The mode to give back to the host. `None` while the host's own code runs.
    static HOST: Cell<Option<Mode>> = const { Cell::new(None) };
}

/// Runs a closure as its scope ends, be it by a panic.
struct OnExit<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnExit<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// A write to the control register stalls the processor, and a read does not.
fn switch_to(mode: Mode) {
    if processor::mode() != mode {
        processor::set_mode(mode);
    }
}

/// The compiler does not know that arithmetic depends on the mode. It cannot move any out of a call that it cannot see.
fn opaquely<T>(work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    black_box::<&mut dyn FnMut()>(&mut || result = work.take().map(|work| work()))();
    result.expect("the work has run")
}

/// Runs `work` in the default mode, and then puts the host's mode back. Calls may be nested.
pub fn in_default_mode<T>(work: impl FnOnce() -> T) -> T {
    let _outermost = HOST.get().is_none().then(|| {
        HOST.set(Some(processor::mode()));
        OnExit(|| HOST.take().into_iter().for_each(switch_to))
    });
    switch_to(DEFAULT);
    opaquely(work)
}

/// Runs code of the host in the host's mode, and then goes on in the present one. If that code changes the mode, as by
/// loading a library, the host keeps the new one.
pub(crate) fn in_host_mode<T>(callback: impl FnOnce() -> T) -> T {
    let (host, own) = (HOST.take(), processor::mode());
    let _back = OnExit(|| {
        HOST.set(host.map(|_| processor::mode()));
        switch_to(own);
    });
    host.into_iter().for_each(switch_to);
    opaquely(callback)
}
