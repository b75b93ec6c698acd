//! What a search is asked: its model, and the options that decide which points it may drop.

use serde::{Deserialize, Serialize};

use super::fingerprint::fingerprint;
use super::{Float, Refusal, named};
use crate::problem::Problem;
use crate::search::{METHODS, Settings, Tolerance};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Question {
    pub(super) model: String,
    method: String,
    eps: Float,
    relative_eps: Option<Float>,
    tolerance: Option<Float>,
    default_bound: Option<Float>,
    all_minimizers: bool,
}

fn flag(name: &str, value: Option<Float>) -> String {
    value.map_or(format!("no --{name}"), |value| format!("--{name} {:?}", value.0))
}

impl Question {
    pub fn new(problem: &Problem, settings: &Settings) -> Self {
        Self {
            model: fingerprint(problem),
            method: settings.method.name().to_owned(),
            eps: Float(settings.eps),
            relative_eps: settings.relative_eps.map(Float),
            tolerance: settings.tolerance.given().map(Float),
            default_bound: settings.default_bound.map(Float),
            all_minimizers: settings.all_minimizers,
        }
    }

    /// `None` if the method is unknown.
    pub fn settings(&self) -> Option<Settings> {
        Some(Settings {
            method: named(&METHODS, &self.method)?,
            eps: self.eps.0,
            relative_eps: self.relative_eps.map(|eps| eps.0),
            tolerance: self.tolerance.map_or(Tolerance::Exact, |amount| Tolerance::of(amount.0)),
            default_bound: self.default_bound.map(|bound| bound.0),
            all_minimizers: self.all_minimizers,
            ..Settings::default()
        })
    }

    /// The options that have to stay as they are.
    fn flags(&self) -> [String; 4] {
        [
            flag("tolerance", self.tolerance),
            flag("default-bound", self.default_bound),
            format!("--method {}", self.method),
            format!("{}--all-minimizers", if self.all_minimizers { "" } else { "no " }),
        ]
    }

    /// Whether a search for this question can go on to answer the `next`.
    pub(super) fn admits(&self, next: &Self) -> Result<(), Refusal> {
        if self.model != next.model {
            return Err(Refusal::OtherModel);
        }
        if let Some((own, other)) = self.flags().into_iter().zip(next.flags()).find(|(own, other)| own != other) {
            return Err(Refusal::OtherOptions(format!("{own}, and this run has {other}")));
        }
        if let Some([other, own]) = next.narrower_gap(self) {
            return Err(Refusal::OtherOptions(format!("{own}, and has dropped boxes that {other} would need")));
        }
        Ok(())
    }

    pub(super) fn with_gaps(&self, eps: f64, relative_eps: Option<f64>) -> Self {
        Self { eps: Float(eps), relative_eps: relative_eps.map(Float), ..self.clone() }
    }

    /// The first flag by which it asks for a narrower gap than the `other`, and that flag of the other.
    pub(super) fn narrower_gap(&self, other: &Self) -> Option<[String; 2]> {
        let gaps = [("eps", Some(self.eps), Some(other.eps)), ("relative-eps", self.relative_eps, other.relative_eps)];
        let width = |gap: Option<Float>| gap.map_or(f64::INFINITY, |gap| gap.0);
        let (name, own, other) = gaps.into_iter().find(|&(_, own, other)| width(own) < width(other))?;
        Some([own, other].map(|gap| flag(name, gap)))
    }
}
