//! Probing: what follows from each value of an integer variable that has only two.
//!
//! **Premise.** Each node has a range, from [propagation](crate::proof::ranges::propagation), and the integer y is k or k + 1.
//!
//! **Theorem.** Propagate each case. The hull of the two ranges of a node x holds for the whole box. And for any m,
//! x + m y lies in the hull of what it is in the two cases. With m chosen so that the cases agree at one end, that is
//! an *implied bound*. For the sum of a row that holds y, it is the row with a tightened coefficient.

use super::Linearized;
use super::cut::{Cut, Terms};
use crate::interval::Interval;
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{End, Verdict};

impl Linearized<'_> {
    /// Keeps the implied bounds for which `is_wanted` holds, given the place, the end and the ranges in the two cases.
    pub fn probe(&mut self, index: usize, mut is_wanted: impl FnMut(usize, End, [Interval; 2]) -> bool) -> Verdict {
        let side = self.pool.ranges[index].integers();
        let has_two_values = side.is_bounded() && Interval::point(side.lo()) + 1.0 == Interval::point(side.hi());
        if !(has_two_values && index < self.pool.nodes.inputs && self.pool.nodes.is_integer[index]) {
            return Ok(());
        }
        let values = [side.lo(), side.hi()];
        let cases = values.map(|value| self.propagated.suppose(&self.pool.ranges, index, Interval::point(value)));
        let [first, second] = match &cases {
            [Some(first), Some(second)] => [first, second],
            [Some(only), None] | [None, Some(only)] => [only, only],
            [None, None] => return exclude_unless(false),
        };
        let mut implied = Vec::new();
        for (place, (&first, &second)) in first.iter().zip(second).enumerate() {
            self.narrow(place, first.hull(second))?;
            for end in End::BOTH {
                let slope = end.of(first) - end.of(second);
                if slope.is_finite() && slope != 0.0 && place != index && is_wanted(place, end, [first, second]) {
                    let both =
                        (first + Interval::point(slope) * values[0]).hull(second + Interval::point(slope) * values[1]);
                    let range =
                        if end == End::Lower { Interval::at_least(both.lo()) } else { Interval::at_most(both.hi()) };
                    implied.push(Cut { terms: Terms::Three([(place, 1.0), (index, slope), (index, 0.0)]), range });
                }
            }
        }
        self.pool.work += 10 * first.len() as u64;
        self.keep(implied);
        Ok(())
    }
}
