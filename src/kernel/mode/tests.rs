use std::panic::catch_unwind;

use super::processor::{DEFAULT, OTHERS, mode, set_mode};
use super::{OnExit, in_default_mode, in_host_mode, opaquely};

/// What `work` gives in each mode that a host may have. It has to leave that mode as it is.
pub(crate) fn in_other_modes<T>(mut work: impl FnMut() -> T) -> Vec<T> {
    let _back = OnExit(|| set_mode(DEFAULT));
    let run = |other| {
        set_mode(other);
        let result = opaquely(&mut work);
        assert_eq!(mode(), other, "the host's mode is lost");
        result
    };
    OTHERS.map(run).into()
}

pub(crate) fn is_default() -> bool {
    mode() == DEFAULT
}

#[test]
fn work_has_the_default_mode_and_a_callback_that_of_the_host() {
    in_other_modes(|| {
        let host = mode();
        let nested = || in_default_mode(|| [mode(), in_host_mode(mode), in_host_mode(|| in_default_mode(mode))]);
        assert_eq!(in_default_mode(|| (nested(), mode())), ([DEFAULT, host, DEFAULT], DEFAULT));
    });
}

#[test]
fn a_panic_gives_the_mode_back() {
    in_other_modes(|| {
        assert!(catch_unwind(|| in_default_mode(|| panic!("in the work"))).is_err());
        assert!(catch_unwind(|| in_default_mode(|| in_host_mode(|| panic!("in a callback")))).is_err());
    });
}

#[test]
fn a_mode_that_a_callback_sets_reaches_the_host_and_not_the_work() {
    let _back = OnExit(|| set_mode(DEFAULT));
    let afterwards = in_default_mode(|| {
        in_host_mode(|| set_mode(OTHERS[0]));
        mode()
    });
    assert_eq!((afterwards, mode()), (DEFAULT, OTHERS[0]));
}

#[test]
fn a_thread_that_is_started_inside_has_the_default_mode() {
    let modes = in_other_modes(|| in_default_mode(|| std::thread::spawn(mode).join().unwrap()));
    assert!(modes.iter().all(|&mode| mode == DEFAULT));
}
