//! Checks a certificate of fjopt. It shares no code with the solver, and it searches for nothing.
//!
//! A certificate has five parts, each with its module here: the `model`, facts from `presolve`, the tree of the
//! `search`, the `witness` of a feasible point, and the claim. `docs/certificate-format.md` gives the format.
//!
//! ```
//! let certificate = "fjopt-certificate 1\n0 = variable x\n1 = power 2 0\nminimize 1\n\
//!                    search 1 1 0 1\nbox 0\nsweep 1\npoint 0\nend 0 0\n";
//! let verified = fjopt_check::verify(certificate.as_bytes(), None, &Default::default())?;
//! assert_eq!((verified.lower, verified.upper), (0.0, 0.0));
//! # Ok::<(), fjopt_check::Refusal>(())
//! ```

#![warn(missing_docs)]

mod arithmetic;
mod input;
mod model;
mod presolve;
mod report;
mod search;
mod witness;

use std::io::BufRead;
use std::time::Instant;

pub use input::Refusal;
use input::{Checked, Lines, Words, ensure};
pub use model::{Model, Sense};
use presolve::Facts;
pub use report::Verified;
use search::{LowerBound, Space, Tree};

/// What a check may take. Each is tested after each line, and the time also within the proof of the point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// For the nodes and the waiting boxes, by a generous estimate. The default is 4 GiB.
    pub bytes: u64,
    /// By default there is none.
    pub deadline: Option<Instant>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 4 << 30, deadline: None }
    }
}

impl Limits {
    fn check(&self, bytes: u64) -> Checked {
        ensure(bytes <= self.bytes, "the check needs more memory than its limit")?;
        self.check_time()
    }

    fn check_time(&self) -> Checked {
        ensure(self.deadline.is_none_or(|deadline| Instant::now() < deadline), "the check has reached its time limit")
    }
}

/// Checks a certificate, be it compressed or not. If a model is `expected`, the certificate must be for that one.
///
/// The calling thread has to round to nearest and keep subnormal numbers, or else each certificate is refused.
pub fn verify(source: impl BufRead, expected: Option<&Model>, limits: &Limits) -> Result<Verified, Refusal> {
    let mut lines = Lines::new(source);
    check(&mut lines, expected, limits).map_err(|reason| Refusal { line: lines.number, reason })
}

fn starts_with(words: &Words, keywords: &[&str]) -> bool {
    words.peek().is_some_and(|word| keywords.contains(&word))
}

/// Checks the facts and the tree, and leaves the next line to be read again.
fn lower_bound(model: &Model, lines: &mut Lines, limits: &Limits) -> Checked<LowerBound> {
    let mut facts = Facts::of(model, limits)?;
    while !starts_with(&lines.expect()?, &["search", "point", "end"]) {
        lines.apply(|words| facts.apply(words))?;
        limits.check(facts.bytes())?;
    }
    let (mut words, line) = (lines.latest(), lines.number);
    if !words.accept("search") {
        let value = if facts.is_infeasible { f64::INFINITY } else { f64::NEG_INFINITY };
        return Ok(LowerBound { value, line, is_unfinished: true });
    }
    let space = Space::read(model, &facts, &mut words)?;
    let mut tree = Tree::new(&space, &facts, line);
    while !starts_with(&lines.expect()?, &["point", "end"]) {
        lines.apply(|words| tree.apply(words, lines.number))?;
        limits.check(facts.bytes() + tree.bytes())?;
    }
    Ok(tree.finish())
}

fn check(lines: &mut Lines, expected: Option<&Model>, limits: &Limits) -> Checked<Verified> {
    let model = Model::from_lines(lines, limits)?;
    expected.map_or(Ok(()), |expected| model.ensure_same_as(expected))?;
    let below = lower_bound(&model, lines, limits)?;
    // The goal is the objective times this sign, so the same map takes bounds there and back.
    let in_sense = |(lower, upper): (f64, f64)| match model.sense {
        Sense::Minimize => (lower + 0.0, upper + 0.0),
        Sense::Maximize => (0.0 - upper, 0.0 - lower),
    };
    let (mut words, mut above) = (lines.latest(), f64::INFINITY);
    if words.accept("point") {
        let objective = witness::check(&model, &mut words, limits)?;
        above = in_sense((objective.lo, objective.hi)).1;
        words = lines.expect()?;
    }

    ensure(words.accept("end"), "only the line `end` may follow the point")?;
    let mut bound = || words.parse("a bound", |value: &f64| !value.is_nan());
    let claim = (bound()?, bound()?);
    words.finish()?;
    let (lower, upper) = in_sense((below.value, above));
    let shortfall =
        format!("the certificate claims [{:?}, {:?}], and proves only [{lower:?}, {upper:?}]", claim.0, claim.1);
    ensure(above <= in_sense(claim).1, &shortfall)?;
    if below.value < in_sense(claim).0 {
        lines.number = below.line;
        return Err(format!("the bound of this part of the search falls short: {shortfall}"));
    }
    ensure(lines.next()?.is_none(), "there is text after the line `end`")?;
    // The source is the code of the caller, and may have changed the mode.
    arithmetic::ensure_default_mode()?;
    Ok(Verified { model: expected.cloned().unwrap_or(model), lower, upper, is_unfinished: below.is_unfinished })
}
