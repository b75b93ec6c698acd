//! Polynomials in the nodes, with exact coefficients. An exponent may be negative.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_traits::{One, Zero};

use crate::arithmetic::{Fraction, fraction};

/// Nodes with their exponents, none of which is 0. The highest node comes first.
pub type Monomial = Vec<(usize, i32)>;

/// Terms, which need not have different monomials.
pub type Polynomial = Vec<(Monomial, Fraction)>;

/// The [work](fraction::work) that is left.
pub struct Budget(pub u64);

impl Budget {
    /// `None` if there is not enough.
    pub fn spend(&mut self, work: u64) -> Option<()> {
        self.0 = self.0.checked_sub(work)?;
        Some(())
    }
}

pub fn constant(value: Fraction) -> Polynomial {
    vec![(Vec::new(), value)]
}

pub fn power_of(node: usize, exponent: i32) -> Polynomial {
    vec![(if exponent == 0 { Vec::new() } else { vec![(node, exponent)] }, Fraction::one())]
}

/// `None` if an exponent overflows.
pub fn multiply_monomials(a: &Monomial, b: &Monomial) -> Option<Monomial> {
    let mut product = a.clone();
    for &(node, exponent) in b {
        match product.binary_search_by(|&(other, _)| node.cmp(&other)) {
            Ok(position) => product[position].1 = product[position].1.checked_add(exponent)?,
            Err(position) => product.insert(position, (node, exponent)),
        }
    }
    product.retain(|&(_, exponent)| exponent != 0);
    Some(product)
}

pub fn multiply(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let pairs = a.iter().flat_map(|first| b.iter().map(move |second| (first, second)));
    pairs.map(|((m, c), (n, d))| Some((multiply_monomials(m, n)?, c * d))).collect()
}

pub fn subtract(mut a: Polynomial, b: Polynomial) -> Polynomial {
    a.extend(b.into_iter().map(|(monomial, coefficient)| (monomial, -coefficient)));
    a
}

/// Adds to one coefficient of a sum that has none of 0, and pays for the result.
pub fn accumulate<K: Ord>(
    sum: &mut BTreeMap<K, Fraction>,
    key: K,
    addend: Fraction,
    budget: &mut Budget,
) -> Option<()> {
    budget.spend(fraction::work(&addend))?;
    match sum.entry(key) {
        Entry::Vacant(_) if addend.is_zero() => {}
        Entry::Vacant(entry) => drop(entry.insert(addend)),
        Entry::Occupied(mut entry) => {
            budget.spend(fraction::work(entry.get()))?;
            *entry.get_mut() += addend;
            if entry.get().is_zero() {
                entry.remove();
            }
        }
    }
    Some(())
}

/// Polynomials that are 0 at a point. Each is listed by its last monomial, as the terms that this equals.
pub struct Echelon {
    rows: BTreeMap<Monomial, Polynomial>,
    budget: Budget,
}

impl Echelon {
    pub fn new(work: u64) -> Self {
        Self { rows: BTreeMap::new(), budget: Budget(work) }
    }

    /// A polynomial with the same value at the point, whose last monomial is that of no row.
    fn reduce(&mut self, polynomial: Polynomial) -> Option<BTreeMap<Monomial, Fraction>> {
        let (mut sum, budget) = (BTreeMap::new(), &mut self.budget);
        polynomial.into_iter().try_for_each(|(monomial, own)| accumulate(&mut sum, monomial, own, budget))?;
        while let Some(row) = sum.last_key_value().and_then(|(last, _)| self.rows.get(last)) {
            let (_, factor) = sum.pop_last()?;
            for (monomial, coefficient) in row {
                budget.spend(monomial.len() as u64)?;
                accumulate(&mut sum, monomial.clone(), coefficient * &factor, budget)?;
            }
        }
        Some(sum)
    }

    pub fn insert(&mut self, zero: Polynomial) -> Option<()> {
        let mut rest = self.reduce(zero)?;
        let (last, pivot) = rest.pop_last()?;
        self.budget.spend(rest.len() as u64 * fraction::work(&pivot))?;
        self.rows.insert(last, rest.into_iter().map(|(monomial, own)| (monomial, -own / &pivot)).collect());
        Some(())
    }

    /// Its value at the point, if it is a combination of the rows and a constant.
    pub fn value_of(&mut self, polynomial: Polynomial) -> Option<Fraction> {
        match self.reduce(polynomial)?.pop_last() {
            None => Some(Fraction::zero()),
            Some((monomial, value)) => monomial.is_empty().then_some(value),
        }
    }
}
