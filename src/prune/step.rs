//! The register of the steps of a search. Under these names they are counted, drawn, scheduled and switched off.

use super::pruner::{Budget, Spec};
use super::{
    asymptotic, convexity, differences, fritz_john, geometric, growth, logarithms, newton, profile, second_order,
};

macro_rules! steps {
    (auto { $($own:ident: $own_spec:expr,)* } paper { $($other:ident: $other_spec:expr,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Step { $($own,)* $($other,)* }

        impl Step {
            pub const OF_AUTO: [Self; [$(Self::$own),*].len()] = [$(Self::$own),*];
            pub const ALL: [Self; [$(Self::$own,)* $(Self::$other),*].len()] = [$(Self::$own,)* $(Self::$other),*];
        }

        static SPECS: [Spec; Step::ALL.len()] = [$($own_spec,)* $($other_spec),*];
    };
}

// The pruners of a stage run in this order. A step with its `Spec` written out here has a fixed place in its method.
steps! {
    auto {
        Presolve: Spec::new("presolve", [120, 120, 120]),
        Propagation: Spec::new("propagation", [238, 221, 136]).certifiable(),
        LocalSearch: Spec::new("local-search", [17, 119, 51]).finding_points().with(Budget::of(0.05, 2.0)),
        Profile: profile::SPEC,
        Differences: differences::SPEC,
        Growth: growth::SPEC,
        Logarithmic: logarithms::SPEC,
        Convexity: convexity::SPEC,
        Geometric: geometric::SPEC,
        FritzJohn: fritz_john::SPEC,
        SecondOrder: second_order::SPEC,
        Newton: newton::SPEC,
        Shaving: Spec::new("shaving", [187, 204, 51]).certifiable().with(Budget::of(0.02, 2.0)),
        Relaxation: Spec::new("relaxation", [255, 170, 187]).certifiable().with(Budget::of(0.2, 20.0)),
        Midpoint: Spec::new("midpoint", [153, 221, 255]).finding_points().with(Budget::of(0.03, 2.0)),
        Rounding: Spec::new("rounding", [17, 119, 51]).finding_points().with(Budget::of(0.03, 2.0)),
        Tightening: Spec::new("tightening", [153, 136, 221]).certifiable().with(Budget::of(0.05, 5.0)),
        Probing: Spec::new("probing", [100, 130, 0]),
        IntegerCuts: Spec::new("integer-cuts", [200, 90, 140]),
        StrongBranching: Spec::new("strong-branching", [255, 170, 187]).certifiable(),
        Semidefinite: Spec::new("semidefinite", [102, 17, 0]),
        Asymptotic: asymptotic::SPEC,
    }
    paper {
        Cutoff: Spec::new("cutoff", [119, 170, 221]),
        Feasibility: Spec::new("feasibility", [200, 200, 200]),
        Centred: Spec::new("centred-form", [51, 102, 170]),
        Monotonicity: Spec::new("monotonicity", [68, 187, 153]),
        Concavity: Spec::new("concavity", [170, 170, 0]),
    }
}

impl Step {
    #[inline]
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|step| step.name() == name)
    }
}
