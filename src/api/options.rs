//! What a program can ask of a search.

use std::time::Duration;

use crate::kernel::{Engine, in_default_mode};
use crate::search::{Method, Settings, Tolerance};

/// The options of a search. They have the meanings and the defaults of the flags of `fjopt run`.
///
/// ```
/// use fjopt::{Method, Options};
/// use std::time::Duration;
///
/// let options = Options::new().method(Method::LagNfj).eps(1e-9).time_limit(Duration::from_secs(60));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
}

#[track_caller]
fn positive(name: &str, value: f64) -> f64 {
    assert!(in_default_mode(|| value > 0.0 && value.is_finite()), "{name} must be positive and finite, but is {value}");
    value
}

impl Options {
    /// The default method on every core, with `eps` 1e-6 and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Stops when `upper - lower <= eps * max(1, min(|lower|, |upper|))`.
    ///
    /// # Panics
    /// If `eps` is not positive and finite.
    #[track_caller]
    pub fn eps(mut self, eps: f64) -> Self {
        self.settings.eps = positive("eps", eps);
        self
    }

    /// Goes on until also `upper - lower <= eps * min(|lower|, |upper|)`, unless the optimum may be 0.
    ///
    /// # Panics
    /// If `eps` is not positive and finite.
    #[track_caller]
    pub fn relative_eps(mut self, eps: f64) -> Self {
        self.settings.relative_eps = Some(positive("the relative eps", eps));
        self
    }

    /// Lets each constraint be missed by this amount, taken as its shortest decimal. Bounds stay exact.
    /// The result is then for that changed model.
    ///
    /// # Panics
    /// If `amount` is negative or not finite.
    #[track_caller]
    pub fn tolerance(mut self, amount: f64) -> Self {
        let is_allowed = in_default_mode(|| amount >= 0.0 && amount.is_finite());
        assert!(is_allowed, "the tolerance must be finite and not negative, but is {amount}");
        self.settings.tolerance = in_default_mode(|| Tolerance::of(amount));
        self
    }

    /// Stops after this time, with the enclosure so far.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit = Some(limit);
        self
    }

    /// Bounds the memory for queued boxes. The default is a share of the machine's.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.settings.memory_limit = Some(bytes);
        self
    }

    /// Sets the number of threads; 0 takes every core. A search on one thread repeats exactly.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = (count > 0).then_some(count);
        self
    }

    /// Replaces missing bounds by `-bound` and `bound`. The result then holds only within them.
    ///
    /// # Panics
    /// If `bound` is not positive and finite.
    #[track_caller]
    pub fn default_bound(mut self, bound: f64) -> Self {
        self.settings.default_bound = Some(positive("the default bound", bound));
        self
    }

    /// Encloses every global minimizer, where the search could otherwise stop once the gap is closed.
    pub fn all_minimizers(mut self, all: bool) -> Self {
        self.settings.all_minimizers = all;
        self
    }

    /// Chooses what evaluates interval kernels.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }
}
