//! The parameter t of an [asymptotic](super::asymptotic) expansion, by the distance s from its centre.

/// Where the box is thought to be singular.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// t = 1/s.
    Near,
    /// t = s.
    Far,
}
