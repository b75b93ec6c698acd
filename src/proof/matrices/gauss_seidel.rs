//! One interval Newton step, by preconditioned Gauss-Seidel with splitting (Hansen and Sengupta).
//!
//! **Premise.** For each t in the box of the unknowns, F(t) = r + J (t - centre) with some r in `residual` and some
//! J in `jacobian`. The mean value theorem gives that for a smooth F, if the centre is in the box.
//!
//! **Theorem.** For any matrix P, a zero of F also solves P r + P J (t - centre) = 0. Solving each equation for its
//! own unknown therefore keeps every zero. Suppose also that the box is bounded and holds the centre, that `jacobian`
//! encloses the derivative of F on it, and that each unknown is mapped into the interior of its range. Then the box
//! holds exactly one zero.

use crate::interval::Interval;
use crate::linalg::{Dense, LARGEST_FACTOR, UNDERFLOW, add_multiple, refill};
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{Gap, Region, Verdict};

pub(crate) trait NewtonGuess {
    /// The matrix P. The inverse of `middle` is a good one.
    fn preconditioner(&mut self, middle: &mut Dense<f64>) -> Option<&Dense<f64>>;

    /// How many times in a row the two parts of an auxiliary unknown may be followed each by itself.
    fn most_splits(&self) -> usize;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::proof) enum NewtonResult {
    NoZero,
    /// With the widest range of one unknown that holds no zero.
    Narrowed(Option<Gap>),
    ExactlyOneZero,
}

#[derive(Clone, Default)]
pub(crate) struct NewtonSystem {
    pub(in crate::proof) jacobian: Dense<Interval>,
    pub(in crate::proof) residual: Vec<Interval>,
    pub(in crate::proof) unknowns: Vec<Interval>,
    centre: Vec<f64>,
    /// The unknowns less the centre.
    offsets: Vec<Interval>,
    middle: Dense<f64>,
    /// Each row has the midpoints of the matrix and the residual, and then their radii.
    mids_and_radii: Dense<f64>,
    sums: Vec<f64>,
    pub work: u64,
}

impl NewtonSystem {
    /// Starts a system of zeros, for unknowns with these ranges and centres.
    pub(in crate::proof) fn reset(&mut self, unknowns: impl Iterator<Item = (Interval, f64)>) {
        self.unknowns.clear();
        self.centre.clear();
        for (range, centre) in unknowns {
            self.unknowns.push(range);
            self.centre.push(centre);
        }
        let size = self.unknowns.len();
        self.jacobian.reset(size, size, Interval::zero());
        refill(&mut self.residual, size, Interval::zero());
    }

    pub(in crate::proof) fn set_symmetric(&mut self, i: usize, j: usize, entry: Interval) {
        (self.jacobian[(i, j)], self.jacobian[(j, i)]) = (entry, entry);
    }

    /// Cuts the region down to the zeros. The first `count` unknowns are those of its variables that `variable` names.
    pub(in crate::proof) fn narrow(
        &mut self,
        region: &mut Region,
        count: usize,
        variable: impl Fn(usize) -> usize,
        guess: &mut impl NewtonGuess,
    ) -> Verdict {
        let result = self.step(count, guess);
        exclude_unless(result != NewtonResult::NoZero)?;
        if let NewtonResult::Narrowed(Some(gap)) = result {
            region.gap = Some(Gap { index: variable(gap.index), ..gap });
        }
        (0..count).try_for_each(|unknown| region.narrow(variable(unknown), self.unknowns[unknown]))
    }

    /// Narrows the unknowns. Gaps are reported for the first `reported` of them; the others are auxiliary.
    pub(in crate::proof) fn step(&mut self, reported: usize, guess: &mut impl NewtonGuess) -> NewtonResult {
        let n = self.unknowns.len();
        self.work += (100 + n * n * (30 + n / 2)) as u64;
        self.precondition(guess);
        self.offsets.clear();
        self.offsets.extend(self.unknowns.iter().zip(&self.centre).map(|(&unknown, &centre)| unknown - centre));
        self.sweep(0, reported, guess.most_splits())
    }

    /// Multiplies the system by P in midpoint-radius form, or leaves it as it is if a product could overflow.
    /// With the unit roundoff u, a dot product of n terms errs by less than (n + 1) u times the sum of their sizes.
    fn precondition(&mut self, guess: &mut impl NewtonGuess) {
        let n = self.residual.len();
        let dot_error = (n + 4) as f64 * f64::EPSILON;
        self.middle.reset(n, n, 0.0);
        self.mids_and_radii.reset(n, 2 * (n + 1), 0.0);
        for i in 0..n {
            let (mids, radii) = self.mids_and_radii.row_mut(i).split_at_mut(n + 1);
            for (j, &entry) in self.jacobian.row(i).iter().chain([&self.residual[i]]).enumerate() {
                let mid = entry.mid();
                let radius = (entry.hi() - mid).max(mid - entry.lo());
                if !(mid.abs() < LARGEST_FACTOR && radius < LARGEST_FACTOR) {
                    return;
                }
                (mids[j], radii[j]) = (mid, radius + dot_error * mid.abs());
            }
            self.middle.row_mut(i).copy_from_slice(&mids[..n]);
        }
        let is_usable = |p: &&Dense<f64>| (p.rows, p.columns) == (n, n) && p.all(|entry| entry.abs() < LARGEST_FACTOR);
        let Some(preconditioner) = guess.preconditioner(&mut self.middle).filter(is_usable) else { return };
        for i in 0..n {
            refill(&mut self.sums, 2 * (n + 1), 0.0);
            let (mids, radii) = self.sums.split_at_mut(n + 1);
            for (k, &factor) in preconditioner.row(i).iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
                let (row_mids, row_radii) = self.mids_and_radii.row(k).split_at(n + 1);
                add_multiple(mids, factor, row_mids);
                add_multiple(radii, factor.abs(), row_radii);
            }
            for (j, entry) in self.jacobian.row_mut(i).iter_mut().chain([&mut self.residual[i]]).enumerate() {
                // The share of the midpoint covers the roundings of the two ends, and the factor those of the radius.
                let radius = (radii[j] + f64::EPSILON * mids[j].abs()) * (1.0 + 2.0 * dot_error) + UNDERFLOW;
                *entry = Interval::new(mids[j] - radius, mids[j] + radius);
            }
        }
    }

    fn sweep(&mut self, first: usize, reported: usize, splits: usize) -> NewtonResult {
        let (mut is_inside, mut widest) = (true, None::<Gap>);
        for i in first..self.unknowns.len() {
            let (row, old, centre) = (self.jacobian.row(i), self.unknowns[i], self.centre[i]);
            let others = row.iter().zip(&self.offsets).enumerate().filter(|&(j, _)| j != i);
            // The equation is `pivot * offset = rest`.
            let rest = others.fold(-self.residual[i], |rest, (_, (&entry, &offset))| rest - entry * offset);
            let pivot = row[i];
            let new = if !pivot.contains(0.0) {
                let image = rest / pivot + centre;
                is_inside &= image.is_interior(old) && old.is_bounded() && old.contains(centre);
                old.meet(image)
            } else if rest.contains(0.0) {
                is_inside = false;
                continue;
            } else {
                is_inside = false;
                let (a, b) = rest.split_quotient(pivot);
                let (a, b) = (old.meet(a + centre), old.meet(b + centre));
                let gap = Gap { index: i, from: a.hi().min(b.hi()), to: a.lo().max(b.lo()) };
                if a.is_empty() || b.is_empty() || gap.from >= gap.to {
                    a.hull(b)
                } else if i < reported {
                    widest = widest.filter(|widest| widest.to - widest.from > gap.to - gap.from).or(Some(gap));
                    a.hull(b)
                } else {
                    self.survivor(i, a, splits).hull(self.survivor(i, b, splits))
                }
            };
            if new.is_empty() {
                return NewtonResult::NoZero;
            }
            (self.unknowns[i], self.offsets[i]) = (new, new - centre);
        }
        if is_inside { NewtonResult::ExactlyOneZero } else { NewtonResult::Narrowed(widest) }
    }

    /// `part`, unless the rest of the sweep leaves no zero with unknown `i` in it.
    fn survivor(&mut self, i: usize, part: Interval, splits: usize) -> Interval {
        let Some(splits) = splits.checked_sub(1) else { return part };
        let saved = (self.unknowns.clone(), self.offsets.clone());
        (self.unknowns[i], self.offsets[i]) = (part, part - self.centre[i]);
        let result = self.sweep(i + 1, 0, splits);
        (self.unknowns, self.offsets) = saved;
        if result == NewtonResult::NoZero { Interval::EMPTY } else { part }
    }
}
