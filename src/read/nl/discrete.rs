//! Which variables of a `.nl` file are integers. The header only counts them.
//!
//! Variables come in four groups: nonlinear in both constraints and objectives, in constraints alone, in objectives
//! alone, and linear. Each ends with its integers, and those of the last start with the binaries.
//!
//! Writers differ on the two middle groups. In AMPL's count of the objectives' nonlinear variables, those of the
//! constraints are included. JuMP leaves them out, puts the smaller group first, and calls every variable of a
//! nonlinear row nonlinear. So for a header like JuMP's, the rows have to tell.

use std::ops::Range;

/// The first three groups.
struct Layout {
    both: Range<usize>,
    constraints: Range<usize>,
    objectives: Range<usize>,
    /// The integers of all four.
    integers: [Range<usize>; 4],
}

pub(super) struct Discrete {
    pub binaries: Range<usize>,
    /// At least one is there if there are integers.
    of_ampl: Option<Layout>,
    of_jump: Option<Layout>,
}

/// For each variable, whether it is in some part of the constraints, and of the objectives.
pub(super) type Uses = Vec<[bool; 2]>;

impl Layout {
    /// `counts` has the number of integers in each group. `None` if they do not fit.
    fn new([both, constraints, objectives]: [Range<usize>; 3], variables: usize, counts: [usize; 4]) -> Option<Self> {
        let linear = constraints.end.max(objectives.end)..variables;
        let last = |group: &Range<usize>, count: usize| {
            Some(group.end.checked_sub(count).filter(|&start| start >= group.start)?..group.end)
        };
        let integers = [
            last(&both, counts[0])?,
            last(&constraints, counts[1])?,
            last(&objectives, counts[2])?,
            last(&linear, counts[3])?,
        ];
        Some(Self { both, constraints, objectives, integers })
    }

    fn is_integer(&self, index: usize) -> bool {
        self.integers.iter().any(|group| group.contains(&index))
    }

    fn uses(&self, index: usize) -> [bool; 2] {
        [&self.constraints, &self.objectives].map(|alone| alone.contains(&index) || self.both.contains(&index))
    }
}

impl Discrete {
    /// From the lines of the header that count nonlinear and discrete variables. `None` if no layout fits them.
    pub fn new(variables: usize, nonlinear: &[usize], discrete: &[usize], may_be_from_jump: bool) -> Option<Self> {
        if discrete.iter().all(|&count| count == 0) {
            return Some(Self { binaries: 0..0, of_ampl: None, of_jump: None });
        }
        let count = |counts: &[usize], field: usize| counts.get(field).copied().unwrap_or(0);
        let [in_constraints, in_objectives, in_both] = [0, 1, 2].map(|field| count(nonlinear, field));
        let [binaries, other_linear, of_both, of_constraints, of_objectives] =
            [0, 1, 2, 3, 4].map(|field| count(discrete, field));
        let linear = binaries.checked_add(other_linear)?;
        let layout = |constraints: Range<usize>, objectives: Range<usize>| {
            Layout::new(
                [0..in_both, constraints, objectives],
                variables,
                [of_both, of_constraints, of_objectives, linear],
            )
        };
        let of_ampl = layout(in_both..in_constraints, in_constraints..in_constraints.max(in_objectives));
        let all = in_constraints.checked_add(in_objectives)?.checked_sub(in_both).filter(|_| may_be_from_jump);
        let of_jump = all.and_then(|all| match in_objectives > in_constraints {
            true => layout(in_both..in_constraints, in_constraints..all),
            false => layout(in_objectives..all, in_both..in_objectives),
        });
        let first_linear = of_ampl.as_ref().or(of_jump.as_ref())?.integers[3].start;
        Some(Self { binaries: first_linear..first_linear + binaries, of_ampl, of_jump })
    }

    /// For each variable, whether it is an integer. `None` if that depends on the writer, and the rows do not tell it.
    /// `uses` gives those in the nonlinear parts of the rows, and those anywhere in a row that has such a part.
    pub fn integers(&self, variables: usize, uses: impl FnOnce() -> [Uses; 2]) -> Option<Vec<bool>> {
        let list = |layout: &Layout| (0..variables).map(|index| layout.is_integer(index)).collect::<Vec<_>>();
        let (ampl, jump) = match (&self.of_ampl, &self.of_jump) {
            (Some(ampl), Some(jump)) if list(ampl) != list(jump) => (ampl, jump),
            (Some(only), _) | (_, Some(only)) => return Some(list(only)),
            (None, None) => return Some(vec![false; variables]),
        };
        let [in_parts, in_rows] = uses();
        let fits_ampl = in_parts.iter().enumerate().all(|(index, &uses)| uses == ampl.uses(index));
        // JuMP also counts a variable whose coefficient is 0.
        let fits_jump = in_rows
            .iter()
            .enumerate()
            .all(|(index, uses)| uses.iter().zip(jump.uses(index)).all(|(&is_used, may_be)| may_be || !is_used));
        (fits_ampl != fits_jump).then(|| list(if fits_ampl { ampl } else { jump }))
    }
}
