//! The level above which the search needs no point.

/// It is at least the lowest cutoff, which counts in the lower bound of the result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cutoff(pub(in crate::proof) f64);

impl Cutoff {
    pub const NONE: Self = Self(f64::INFINITY);

    #[cfg(test)]
    pub fn for_test(value: f64) -> Self {
        Self(value)
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.0
    }
}
