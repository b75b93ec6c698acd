//! Which variables of a `.nl` file are integers. The header only counts them.
//!
//! The order is that of Tables 3 and 4 in Gay's "Hooking Your Solver to AMPL". Variables come in four groups:
//!
//! | nonlinear in | ends at |
//! |---|---|
//! | both constraints and objectives | `nlvb` |
//! | constraints alone | `nlvc` |
//! | objectives alone | `max(nlvc, nlvo)` |
//! | neither | the number of variables |
//!
//! Each group ends with its integers. Those of the last group start with the binaries.

use std::ops::Range;

use super::input::Input;
use crate::syntax::Diagnostic;

pub(super) struct Discrete {
    pub binaries: Range<usize>,
    /// `None` without integers: the order of the variables then has no bearing on the model.
    layout: Option<Layout>,
}

struct Layout {
    both: Range<usize>,
    constraints_alone: Range<usize>,
    objectives_alone: Range<usize>,
    /// The integers of each of the four groups.
    integers: [Range<usize>; 4],
    /// The error for rows that contradict it, placed in the header.
    contradiction: Diagnostic,
}

/// The indices of the variables that occur in the nonlinear parts of rows.
pub(super) struct NonlinearUses {
    pub constraints: Vec<usize>,
    pub objectives: Vec<usize>,
}

impl Layout {
    /// `None` if the counts do not fit together.
    fn new(input: &Input, variables: usize, nonlinear: [usize; 3], discrete: [usize; 5]) -> Option<Self> {
        let [nlvc, nlvo, nlvb] = nonlinear;
        let [binaries, other_linear, of_both, of_constraints, of_objectives] = discrete;
        let (both, constraints_alone, objectives_alone) = (0..nlvb, nlvb..nlvc, nlvc..nlvc.max(nlvo));
        let last = |group: &Range<usize>, count: usize| {
            Some(group.end.checked_sub(count).filter(|&start| start >= group.start)?..group.end)
        };
        let integers = [
            last(&both, of_both)?,
            last(&constraints_alone, of_constraints)?,
            last(&objectives_alone, of_objectives)?,
            last(&(objectives_alone.end..variables), binaries.checked_add(other_linear)?)?,
        ];
        let contradiction = input.error("the rows contradict the header, so it does not tell which are the integers");
        Some(Self { both, constraints_alone, objectives_alone, integers, contradiction })
    }

    /// A group may hold more than the rows use: JuMP counts every variable of a nonlinear row, and CasADi all.
    fn check(&self, uses: &NonlinearUses) -> Result<(), Diagnostic> {
        for (used, alone, row) in [
            (&uses.constraints, &self.constraints_alone, "a constraint"),
            (&uses.objectives, &self.objectives_alone, "an objective"),
        ] {
            if let Some(index) = used.iter().find(|index| !self.both.contains(index) && !alone.contains(index)) {
                let fault = format!("`v{index}` is nonlinear in {row}, but the header does not count it so");
                let advice = "the variables must be in AMPL's order; JuMP wrote another until May 2022";
                return Err(self.contradiction.clone().note(fault).note(advice));
            }
        }
        Ok(())
    }
}

impl Discrete {
    /// From the header's lines of `nonlinear` and `discrete` counts. `input` stands at the end of the second.
    pub fn new(input: &Input, variables: usize, nonlinear: &[usize], discrete: &[usize]) -> Result<Self, Diagnostic> {
        if discrete.iter().all(|&count| count == 0) {
            return Ok(Self { binaries: 0..0, layout: None });
        }
        let layout = Layout::new(input, variables, padded(nonlinear), padded(discrete))
            .ok_or_else(|| input.error("these counts of integer variables do not fit the other counts of variables"))?;
        let first_binary = layout.integers[3].start;
        Ok(Self { binaries: first_binary..first_binary + discrete[0], layout: Some(layout) })
    }

    pub fn is_integer(&self, index: usize) -> bool {
        self.layout.iter().flat_map(|layout| &layout.integers).any(|group| group.contains(&index))
    }

    /// Fails if the file has integers, and its rows show that its variables are in another order.
    pub fn check(&self, uses: impl FnOnce() -> NonlinearUses) -> Result<(), Diagnostic> {
        self.layout.as_ref().map_or(Ok(()), |layout| layout.check(&uses()))
    }
}

/// A writer may leave out the last counts of a line, which are then 0.
fn padded<const N: usize>(counts: &[usize]) -> [usize; N] {
    std::array::from_fn(|field| counts.get(field).copied().unwrap_or(0))
}
