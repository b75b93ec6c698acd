//! What a caller can ask of a search.

use std::sync::Arc;
use std::time::Duration;

use super::{Cluster, SaveTarget};
use crate::certificate::{Certificate, Changes};
use crate::interval::Interval;
use crate::kernel::Engine;
use crate::proof::Keeps;
use crate::prune::Step;

/// A search method: the default one, or one of the five of Gencsi and G.-Tóth (2023).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Presolve, propagation, linear relaxations, local search and optimality tests.
    #[default]
    Auto,
    /// Interval branch and bound without a Fritz-John test.
    Ibbwo,
    /// One Newton step on the normalized Fritz-John system.
    Nfj,
    /// Enclosures of the Lagrange multipliers by interval LU.
    Lag,
    /// `Lag`, then `Nfj` from its multipliers.
    LagNfj,
    /// `Nfj` with the Taylor-mixed Jacobian.
    TayNfj,
}

/// The methods by name: the default one, then the paper's in its order.
pub(crate) const METHODS: [(&str, Method); 6] = [
    ("auto", Method::Auto),
    ("ibbwo", Method::Ibbwo),
    ("nfj", Method::Nfj),
    ("lag", Method::Lag),
    ("lag-nfj", Method::LagNfj),
    ("tay-nfj", Method::TayNfj),
];

pub(crate) const ENGINES: [(&str, Engine); 3] =
    [("auto", Engine::Auto), ("jit", Engine::Jit), ("interpreter", Engine::Interpreter)];

impl Method {
    pub(crate) fn name(self) -> &'static str {
        METHODS.iter().find(|&&(_, other)| other == self).expect("each method has a name").0
    }
}

/// By how much each constraint may be missed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tolerance {
    Exact,
    /// A positive number, which stands for its shortest decimal.
    Given(f64),
    /// Exact, unless rounding decides the result. Then the model is solved again, with a tolerance of that size.
    WhereFragile,
}

impl Tolerance {
    pub fn of(amount: f64) -> Self {
        if amount > 0.0 { Self::Given(amount) } else { Self::Exact }
    }

    pub fn given(self) -> Option<f64> {
        if let Self::Given(amount) = self { Some(amount) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub method: Method,
    pub eps: f64,
    /// A gap relative to the objective, which has to close as well as `eps`.
    pub relative_eps: Option<f64>,
    pub tolerance: Tolerance,
    /// Counts from the call of [`super::solve`].
    pub time_limit: Option<Duration>,
    /// Counted work, which ends a search as the time limit does.
    pub most_work: Option<u64>,
    /// The same for the boxes that one thread examines.
    pub most_boxes: Option<u64>,
    /// A cluster then gets even the smallest search, in slices that end after so many boxes.
    pub boxes_of_a_slice: Option<u64>,
    /// `None` takes every core.
    pub threads: Option<usize>,
    /// Bytes for queued boxes. `None` takes a share of the machine's memory.
    pub memory_limit: Option<u64>,
    pub default_bound: Option<f64>,
    pub all_minimizers: bool,
    pub engine: Engine,
    /// Parts of the default method to leave out, for measuring what they earn.
    pub without: Vec<Step>,
    /// Two indices into the problem's variables, on which to record the discarded boxes.
    pub map: Option<[usize; 2]>,
    /// Whether to record the bounds often enough to draw even a short run.
    pub fine_history: bool,
    /// A box around a global minimizer, by variable. The search stops at the first step that cuts it off.
    pub known_solution: Option<Vec<Interval>>,
    /// It needs the default method, and an exact or a given tolerance.
    pub certificate: Option<Arc<Certificate>>,
    /// It needs an exact or a given tolerance, and no known solution.
    pub save: Option<Arc<dyn SaveTarget>>,
    /// It needs the same, and no certificate.
    pub cluster: Option<Arc<dyn Cluster>>,
    /// Holds threads up, as a busy machine does.
    #[cfg(test)]
    pub stalls: Option<Arc<super::tests::Stalls>>,
    /// Changes each box after its pruners, without a proof.
    #[cfg(test)]
    pub false_step: Option<fn(&mut crate::proof::Region)>,
}

impl Settings {
    pub fn changes(&self) -> Changes {
        Changes { default_bound: self.default_bound, tolerance: self.tolerance.given() }
    }

    /// For a further search by the default method, that answers a question about the first and writes nothing.
    pub(super) fn for_trial(&self, most_work: u64) -> Self {
        let Self { threads, memory_limit, default_bound, engine, .. } = *self;
        Self { most_work: Some(most_work), threads, memory_limit, default_bound, engine, ..Self::default() }
    }

    /// Whether the search, or parts of it, will be written out.
    pub(super) fn writes_saves(&self) -> bool {
        self.save.is_some() || self.cluster.is_some()
    }

    pub(super) fn uses(&self, step: Step) -> bool {
        !self.without.contains(&step) && (self.certificate.is_none() || step.spec().is_certifiable)
    }

    /// Whether no step may drop a minimizer for the sake of another one.
    pub(super) fn keeps_every_minimizer(&self) -> bool {
        self.all_minimizers || self.known_solution.is_some()
    }

    /// What the theorems have to keep of each node.
    pub(super) fn keeps(&self) -> Keeps {
        if self.lists_minimizers() || self.keeps_every_minimizer() {
            Keeps::EveryMinimizer
        } else {
            Keeps::OneMinimizer
        }
    }

    pub(super) fn lists_minimizers(&self) -> bool {
        self.all_minimizers || self.method != Method::Auto
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            eps: 1e-6,
            relative_eps: None,
            tolerance: Tolerance::Exact,
            time_limit: None,
            most_work: None,
            boxes_of_a_slice: None,
            most_boxes: None,
            threads: None,
            memory_limit: None,
            default_bound: None,
            all_minimizers: false,
            engine: Engine::Auto,
            without: Vec::new(),
            map: None,
            fine_history: false,
            known_solution: None,
            certificate: None,
            save: None,
            cluster: None,
            #[cfg(test)]
            stalls: None,
            #[cfg(test)]
            false_step: None,
        }
    }
}
