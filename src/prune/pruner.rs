//! What a step of the default method is: a [`Spec`] that describes it, and a [`Pruner`] that runs it.

use dyn_clone::DynClone;

use super::{Outcome, Workspace};
use crate::kernel::Compiled;
use crate::proof::{Propagation, Region};

/// Guesses a witness, and hands it to a theorem. Each thread has a clone.
pub(crate) trait Pruner: DynClone + Send {
    /// A test that costs nothing. A pruner that fails it is neither counted nor charged.
    fn applies_to(&self, _region: &Region, _shared: &Shared) -> bool {
        true
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome;
}

dyn_clone::clone_trait_object!(Pruner);

/// What the pruners of one thread may use beside their [`Workspace`].
#[derive(Clone)]
pub(crate) struct Shared {
    pub propagation: Propagation,
    pub anchor: Option<Anchor>,
    /// The counted work of the thread so far.
    pub work: u64,
}

/// The best proven point, with the multipliers of the best local solution.
#[derive(Clone)]
pub(crate) struct Anchor {
    pub upper: f64,
    pub x: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// When a pruner is offered a box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Once on each box but the first, before its rounds.
    BeforeRounds,
    /// In each round, between propagation and the relaxation.
    Round,
    /// Once on each box but the first, after its rounds. A box that cannot be split gets it again, whatever the budget.
    AfterRounds,
}

/// How often a step runs.
#[derive(Clone, Copy)]
pub(crate) enum Budget {
    /// While its account with the schedule is not in debt.
    Account {
        /// The share of all work that it gets for nothing.
        share: f64,
        /// What a discarded box earns, as a multiple of what the other steps spend on a box.
        reward: f64,
    },
    /// On every box. It limits its work by itself.
    Own,
}

/// `None` if the pruner is of no use on this model.
pub(crate) type Constructor = fn(&Compiled) -> Option<Box<dyn Pruner>>;

pub(crate) struct Spec {
    /// As `--stats` and `--without` have it.
    pub name: &'static str,
    /// Red, green and blue, for the boxes that it has discarded in a plot.
    pub colour: [u8; 3],
    pub budget: Budget,
    /// Whether it runs on the first box in spite of its budget, since it can close a convex model there.
    pub is_due_at_root: bool,
    /// Whether a run with a certificate may take it: it leaves a trace, or it neither shrinks a box nor raises a bound.
    pub is_certifiable: bool,
    pub finds_points: bool,
    /// `None` for a step that its method calls by itself.
    pub pruner: Option<(Stage, Constructor)>,
}

impl Budget {
    /// That of a step which seldom pays, and is kept for the models where it does.
    const MODEST: Self = Self::of(0.01, 3.0);

    pub const fn of(share: f64, reward: f64) -> Self {
        Self::Account { share, reward }
    }
}

impl Spec {
    pub const fn new(name: &'static str, colour: [u8; 3]) -> Self {
        let budget = Budget::MODEST;
        Self { name, colour, budget, is_due_at_root: false, is_certifiable: false, finds_points: false, pruner: None }
    }

    pub const fn running(self, stage: Stage, constructor: Constructor) -> Self {
        Self { pruner: Some((stage, constructor)), ..self }
    }

    pub const fn with(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    pub const fn due_at_root(self) -> Self {
        Self { is_due_at_root: true, ..self }
    }

    pub const fn certifiable(self) -> Self {
        Self { is_certifiable: true, ..self }
    }

    pub const fn finding_points(self) -> Self {
        Self { finds_points: true, ..self.certifiable() }
    }
}
