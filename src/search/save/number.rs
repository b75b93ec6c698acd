//! Numbers as JSON strings, since a JSON number is neither infinite nor sure to be read exactly.

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use crate::interval::Interval;

/// The shortest decimal that rounds to this binary64 number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Float(pub f64);

impl From<Float> for String {
    fn from(value: Float) -> Self {
        format!("{:?}", value.0)
    }
}

impl TryFrom<String> for Float {
    type Error = std::num::ParseFloatError;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// Its two ends.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "[Float; 2]", from = "[Float; 2]")]
pub(crate) struct Side(pub Interval);

impl From<Side> for [Float; 2] {
    fn from(side: Side) -> Self {
        [side.0.lo(), side.0.hi()].map(Float)
    }
}

impl From<[Float; 2]> for Side {
    fn from([lower, upper]: [Float; 2]) -> Self {
        Self(Interval::new(lower.0, upper.0))
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(super) struct Integer(pub IBig);

impl From<Integer> for String {
    fn from(value: Integer) -> Self {
        value.0.to_string()
    }
}

impl TryFrom<String> for Integer {
    type Error = dashu_base::ParseError;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}
