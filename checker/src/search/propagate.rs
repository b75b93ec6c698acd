//! Constraint propagation.
//!
//! **Theorem.** A node lies in the image of its operands' ranges, and each operand in the preimage of the node's range.

use super::region::{Kept, Place, Region};
use crate::arithmetic::Interval;
use crate::model::Operation;

/// Most weights are 1 or -1.
#[inline]
fn weighted(weight: Interval, term: Interval) -> Interval {
    if weight == Interval::ONE {
        term
    } else if weight == -Interval::ONE {
        -term
    } else {
        weight * term
    }
}

impl Region<'_> {
    /// One pass forward over all places, and one backward.
    pub fn sweep(&mut self) -> Kept {
        let places = self.places;
        for (at, place) in places.iter().enumerate().filter(|(_, place)| !place.node.operands.is_empty()) {
            self.forward(at, place)?;
        }
        let mut partial_sums = Vec::new();
        for (at, place) in places.iter().enumerate().rev().filter(|(_, place)| !place.node.operands.is_empty()) {
            // A range that is all of its image says nothing about the operands.
            if self.ranges[at] == self.images[at] {
            } else if place.is_sum() {
                self.backward_through_sum(at, place, &mut partial_sums)?;
            } else {
                self.backward(at, place)?;
            }
        }
        Some(())
    }

    /// Sweeps each slice between consecutive `points`. With both infinities, they cover the line in any order.
    pub fn shave(&mut self, place: usize, points: &[f64]) -> Kept {
        let starts = [f64::NEG_INFINITY].iter().chain(points);
        let slices = starts.zip(points.iter().chain(&[f64::INFINITY]));
        self.by_cases(slices, |region, (&from, &to)| {
            region.narrow(place, Interval::at_least(from).meet(Interval::at_most(to))?)?;
            region.sweep()
        })
    }

    #[inline]
    fn forward(&mut self, at: usize, place: &Place) -> Kept {
        let image = if place.is_sum() {
            place.terms().map(|(weight, term)| weighted(weight, self.ranges[term])).reduce(|a, b| a + b)?
        } else {
            place.node.image(|operand| self.ranges[operand])?
        };
        self.images[at] = image;
        self.narrow(at, image)
    }

    /// From the last term to the first, each is the sum so far less the terms before it.
    fn backward_through_sum(&mut self, at: usize, place: &Place, before: &mut Vec<(Interval, Interval)>) -> Kept {
        before.clear();
        let mut sum = Interval::ZERO;
        for (weight, term) in place.terms() {
            let product = weighted(weight, self.ranges[term]);
            before.push((sum, product));
            sum = sum + product;
        }
        sum = self.ranges[at];
        for ((weight, term), &(earlier, product)) in place.terms().rev().zip(before.iter().rev()) {
            let narrowed = product.meet(sum - earlier)?;
            if narrowed != product {
                self.narrow(term, self.ranges[term].factor_of(narrowed, weight)?)?;
            }
            sum = earlier.meet(sum - narrowed)?;
            if sum == earlier {
                break;
            }
        }
        Some(())
    }

    fn narrow_factor(&mut self, factor: usize, product: Interval, other: Interval) -> Kept {
        self.narrow(factor, self.ranges[factor].factor_of(product, other)?)
    }

    fn backward(&mut self, at: usize, place: &Place) -> Kept {
        let (result, first) = (self.ranges[at], self.ranges[place.node.operands[0]]);
        match (&place.node.operation, &place.node.operands[..]) {
            (Operation::Mul, &[a, b]) => {
                self.narrow_factor(b, result, first)?;
                self.narrow_factor(a, result, self.ranges[b])
            }
            (Operation::Div, &[a, b]) => {
                self.narrow_factor(b, first, result)?;
                self.narrow(a, result * self.ranges[b])
            }
            (&Operation::Power(exponent), &[base]) if exponent != 0 => {
                let degree = exponent.unsigned_abs();
                let power =
                    if exponent > 0 { result } else { first.natural_power(degree).factor_of(Interval::ONE, result)? };
                self.narrow(base, first.root_of(power, degree)?)
            }
            (Operation::Pow, &[base, exponent]) => self.narrow(base, first.base_of(result, self.ranges[exponent])?),
            (Operation::Call(function), &[operand]) => self.narrow(operand, function.preimage(first, result)?),
            (Operation::Max, &[a, b]) => [(a, b), (b, a)].into_iter().try_for_each(|(operand, other)| {
                let is_larger = self.ranges[other].hi < result.lo;
                self.narrow(operand, if is_larger { result } else { Interval::at_most(result.hi) })
            }),
            _ => {
                place.node.branch(|operand| self.ranges[operand]).map_or(Some(()), |branch| self.narrow(branch, result))
            }
        }
    }
}
