//! The names under which the parts of a search are counted, drawn and switched off.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Step {
    Cutoff,
    Feasibility,
    Midpoint,
    Monotonicity,
    Concavity,
    Newton,
    Geometric,
    FritzJohn,
    Presolve,
    Propagation,
    Growth,
    Logarithmic,
    Asymptotic,
    Profile,
    Convexity,
    Differences,
    Centred,
    Shaving,
    Relaxation,
    Tightening,
    SecondOrder,
    Semidefinite,
    LocalSearch,
    Probing,
    IntegerCuts,
    StrongBranching,
    Rounding,
}

impl Step {
    pub const ALL: [Self; 27] = [
        Self::Cutoff,
        Self::Feasibility,
        Self::Midpoint,
        Self::Monotonicity,
        Self::Concavity,
        Self::Newton,
        Self::Geometric,
        Self::FritzJohn,
        Self::Presolve,
        Self::Propagation,
        Self::Growth,
        Self::Logarithmic,
        Self::Asymptotic,
        Self::Profile,
        Self::Convexity,
        Self::Differences,
        Self::Centred,
        Self::Shaving,
        Self::Relaxation,
        Self::Tightening,
        Self::SecondOrder,
        Self::Semidefinite,
        Self::LocalSearch,
        Self::Probing,
        Self::IntegerCuts,
        Self::StrongBranching,
        Self::Rounding,
    ];

    /// The parts of the default method, in the order in which they first run.
    pub const OF_AUTO: [Self; 22] = [
        Self::Presolve,
        Self::Propagation,
        Self::LocalSearch,
        Self::Differences,
        Self::Growth,
        Self::Logarithmic,
        Self::Convexity,
        Self::Geometric,
        Self::FritzJohn,
        Self::SecondOrder,
        Self::Newton,
        Self::Shaving,
        Self::Relaxation,
        Self::Midpoint,
        Self::Rounding,
        Self::Tightening,
        Self::Probing,
        Self::IntegerCuts,
        Self::StrongBranching,
        Self::Semidefinite,
        Self::Asymptotic,
        Self::Profile,
    ];

    /// Whether a run with a certificate may take it: it leaves a trace, or it neither shrinks a box nor raises a bound.
    /// The presolve before the search has a journal instead.
    pub fn is_certifiable(self) -> bool {
        let has_trace =
            matches!(self, Self::Propagation | Self::Shaving | Self::Relaxation | Self::Tightening | Self::Asymptotic);
        has_trace || self.finds_points() || self == Self::StrongBranching
    }

    /// Whether it may drop feasible points that are not above the cutoff, because others are as good.
    pub fn is_about_minimizers(self) -> bool {
        matches!(self, Self::Monotonicity | Self::Concavity | Self::Newton | Self::Geometric | Self::FritzJohn)
    }

    /// Whether it looks for feasible points.
    pub fn finds_points(self) -> bool {
        matches!(self, Self::LocalSearch | Self::Midpoint | Self::Rounding)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|step| step.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Cutoff => "cutoff",
            Self::Feasibility => "feasibility",
            Self::Midpoint => "midpoint",
            Self::Monotonicity => "monotonicity",
            Self::Concavity => "concavity",
            Self::Newton => "newton",
            Self::Geometric => "geometric",
            Self::FritzJohn => "fritz-john",
            Self::Presolve => "presolve",
            Self::Propagation => "propagation",
            Self::Growth => "growth",
            Self::Logarithmic => "logarithmic",
            Self::Asymptotic => "asymptotic",
            Self::Profile => "profile",
            Self::Convexity => "convexity",
            Self::Differences => "differences",
            Self::Centred => "centred-form",
            Self::Shaving => "shaving",
            Self::Relaxation => "relaxation",
            Self::Tightening => "tightening",
            Self::SecondOrder => "second-order",
            Self::Semidefinite => "semidefinite",
            Self::LocalSearch => "local-search",
            Self::Probing => "probing",
            Self::IntegerCuts => "integer-cuts",
            Self::StrongBranching => "strong-branching",
            Self::Rounding => "rounding",
        }
    }
}
