//! Holds an answer against the contract. A complaint is a proof that the answer is wrong.

use fjopt::{Solution, Status};

use crate::random::exact::{Doubt, Rational, Span, exactly, is_above, is_below, is_positive, nearest};
use crate::random::{Model, Promise, Relation, generate};

pub type Verdict = Result<(), String>;
type Sides = Vec<(f64, f64)>;

#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    pub lower: f64,
    pub upper: f64,
    pub point: Option<Sides>,
    pub minimizers: Option<Vec<Sides>>,
}

pub fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

impl Answer {
    pub fn of(solution: &Solution) -> Self {
        let ends = |sides: &[fjopt::Interval]| sides.iter().map(|side| (side.lo(), side.hi())).collect();
        Self {
            status: solution.status(),
            lower: solution.lower(),
            upper: solution.upper(),
            point: solution.point().map(ends),
            minimizers: solution.minimizers().map(|boxes| boxes.map(ends).collect()),
        }
    }

    /// Whether the status means what the contract says, at the default `eps`.
    pub fn is_consistent(&self) -> bool {
        let Self { lower, upper, .. } = *self;
        let is_narrow = || {
            let allowed = exactly(1e-6) * exactly(lower.abs().min(upper.abs()).max(1.0));
            exactly(upper) - exactly(lower) <= allowed
        };
        lower <= upper
            && match self.status {
                Status::Optimal => self.point.is_some() && lower.is_finite() && upper.is_finite() && is_narrow(),
                Status::Infeasible => self.point.is_none() && lower == upper && lower.is_infinite(),
                Status::Unbounded => self.point.is_some() && (upper < -1e100 || lower > 1e100),
                _ => true,
            }
    }
}

/// The box must be able to hold a feasible point whose objective is in the enclosure.
fn judge_point(model: &Model, answer: &Answer, point: &Sides) -> Verdict {
    let mut sides = Vec::new();
    for (&(lo, hi), [lower, upper]) in point.iter().zip(&model.bounds) {
        let is_within =
            lower.as_ref().is_none_or(|x| is_above(hi, x)) && upper.as_ref().is_none_or(|x| is_below(lo, x));
        ensure(lo <= hi && is_within, "the point is outside the bounds")?;
        sides.extend((lo.is_finite() && hi.is_finite()).then(|| Span { lo: exactly(lo), hi: exactly(hi) }));
    }
    // Beyond 2^53 a side encloses its integer.
    let is_one_integer =
        |&(lo, hi): &(f64, f64)| (lo == hi && lo == lo.floor()) || lo.abs().max(hi.abs()) >= 2_f64.powi(53);
    let mut integers =
        point.iter().enumerate().filter(|&(index, _)| index < model.bounds.len() && model.is_integer(index));
    ensure(integers.all(|(_, side)| is_one_integer(side)), "an integer variable is no integer")?;
    if sides.len() < model.bounds.len() {
        return Ok(());
    }
    for row in &model.constraints {
        let may_hold = (&row.left - &row.right).on(&sides).map(|excess| {
            (row.relation == Relation::AtLeast || !is_positive(&excess.lo))
                && (row.relation == Relation::AtMost || !is_positive(&-excess.hi))
        });
        ensure(may_hold.unwrap_or_else(|doubt| doubt == Doubt::Unknown), "the point breaks a constraint")?;
    }
    let fits = model.objective.on(&sides).map(|value| value.meets(answer.lower, answer.upper));
    ensure(fits.unwrap_or_else(|doubt| doubt == Doubt::Unknown), "the objective at the point is not in the enclosure")
}

/// `attained` has enclosures of the objective at points that are known to be feasible.
pub fn judge_enclosure(model: &Model, (lower, upper): (f64, f64), attained: &[Span]) -> Verdict {
    let planted = model.planted_value();
    for value in attained.iter().chain(&planted) {
        let is_bounded = if model.maximizes { is_above(upper, &value.lo) } else { is_below(lower, &value.hi) };
        ensure(is_bounded, &format!("a feasible point has the objective {:e}", nearest(&value.lo)))?;
    }
    let optimum = planted.filter(|_| model.promise == Promise::Optimal);
    ensure(optimum.is_none_or(|optimum| optimum.meets(lower, upper)), "the enclosure misses the planted optimum")
}

pub fn judge(model: &Model, answer: &Answer, attained: &[Span]) -> Verdict {
    ensure(answer.is_consistent(), "the status does not fit the enclosure")?;
    judge_enclosure(model, (answer.lower, answer.upper), attained)?;
    match &answer.point {
        Some(point) => judge_point(model, answer, point)?,
        None => {
            let claimed = if model.maximizes { -answer.lower } else { answer.upper };
            ensure(claimed == f64::INFINITY, "a bound has no point to rest on")?;
        }
    }
    if model.promise == Promise::Optimal && model.planted_value().is_some() {
        let holds =
            |sides: &Sides| sides.iter().zip(&model.planted).all(|(&(lo, hi), x)| is_below(lo, x) && is_above(hi, x));
        ensure(
            answer.minimizers.as_ref().is_none_or(|boxes| boxes.iter().any(holds)),
            "no box has the planted minimizer",
        )?;
    }
    Ok(())
}

#[test]
fn forged_answers_are_refused() {
    use crate::random::Constraint;
    use crate::random::expression::{number, variable};

    let tenth = Rational::ONE / Rational::from(10);
    let model = Model {
        bounds: vec![[Some(Rational::ZERO), Some(Rational::ONE)]],
        objective: variable(0),
        constraints: vec![Constraint { left: variable(0), relation: Relation::AtLeast, right: number(tenth.clone()) }],
        planted: vec![tenth],
        promise: Promise::Optimal,
        ..generate::model(0)
    };
    let (below, at) = (0.1_f64.next_down(), |x: f64| Some(vec![(x, x)]));
    let right = Answer { status: Status::Optimal, lower: below, upper: 0.1, point: at(0.1), minimizers: None };
    assert_eq!(judge(&model, &right, &[]), Ok(()));
    let none = Answer {
        status: Status::Infeasible,
        lower: f64::INFINITY,
        upper: f64::INFINITY,
        point: None,
        minimizers: None,
    };
    for (forged, complaint) in [
        (Answer { lower: 0.1, ..right.clone() }, "a feasible point"),
        (none, "a feasible point"),
        (Answer { lower: 0.0, ..right.clone() }, "the status"),
        (Answer { point: at(below), ..right.clone() }, "breaks a constraint"),
        (Answer { point: at(2.0), ..right.clone() }, "outside the bounds"),
        (Answer { point: at(0.5), ..right.clone() }, "not in the enclosure"),
        (Answer { status: Status::Limit, point: None, ..right.clone() }, "no point"),
        (Answer { upper: below, point: Some(vec![(below, 0.1)]), ..right.clone() }, "misses the planted"),
        (Answer { minimizers: Some(vec![vec![(0.1, 0.2)]]), ..right.clone() }, "no box"),
    ] {
        assert!(judge(&model, &forged, &[]).unwrap_err().contains(complaint), "{complaint}");
    }
    assert!(judge(&Model { integers: 1, ..model }, &right, &[]).unwrap_err().contains("no integer"));
}
