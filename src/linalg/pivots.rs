//! The treatment of small pivots in a Cholesky factorization.

/// What to do with a pivot that is too small.
#[derive(Clone, Copy)]
pub(crate) enum Pivots {
    MustBePositive,
    /// A row whose pivot has at most this share of its diagonal depends on earlier ones, and is left out.
    SkipBelow(f64),
}

impl Pivots {
    /// The diagonal entry of the factor. An infinite one makes its column 0, and its part of each solution.
    #[inline]
    pub(super) fn root(self, diagonal: f64, pivot: f64) -> Option<f64> {
        match self {
            Self::SkipBelow(share) if pivot <= share * diagonal => Some(f64::INFINITY),
            _ => (pivot > 0.0 && pivot.is_finite()).then(|| pivot.sqrt()),
        }
    }
}
