//! The segments that follow the header, in any order.

mod complete;

use std::cmp::Ordering::{Greater, Less};

use rustc_hash::FxHashMap;

use super::discrete::NonlinearUses;
use super::header::Header;
use super::input::Input;
use crate::interval::Operator;
use crate::problem::Builder;
use crate::problem::{Constraint, ExprId, Objective, Problem, Sense, Sign, Variable};
use crate::syntax::{Deadline, Diagnostic};

type Terms = Vec<(Sign, ExprId)>;
type Bounds = [Option<ExprId>; 2];

/// A constraint or an objective is the sum of two parts, which come in different segments.
#[derive(Clone, Default)]
struct Row {
    nonlinear: Option<ExprId>,
    linear: Option<Terms>,
}

/// The index into the pairs that are kept for constraints and for objectives.
#[derive(Clone, Copy)]
enum Kind {
    Constraint,
    Objective,
}

impl Kind {
    fn plural(self) -> &'static str {
        ["constraints", "objectives"][self as usize]
    }
}

pub(super) struct Reader<'a> {
    pub input: Input<'a>,
    pub header: Header,
    pub builder: Builder,
    /// By the bits of the value. Equal numbers share an expression, so a range with equal ends is an equality.
    pub numbers: FxHashMap<u64, ExprId>,
    /// The variables and then the defined ones.
    pub variables: Vec<Option<ExprId>>,
    starts: Vec<Option<f64>>,
    bounds: Vec<Bounds>,
    ranges: Vec<Bounds>,
    rows: [Vec<Row>; 2],
    entries: [usize; 2],
    /// Whether there was a `k` segment, which counts the entries of the `J` segments by columns.
    has_columns: bool,
    /// The kind of row that the last `J` or `G` segment was for.
    last_linear: Option<Kind>,
    /// Of the first objective.
    sense: Sense,
    deadline: &'a Deadline,
}

impl<'a> Reader<'a> {
    pub fn new(input: Input<'a>, header: Header, deadline: &'a Deadline) -> Self {
        Self {
            input,
            builder: Builder::default(),
            numbers: FxHashMap::default(),
            variables: vec![None; header.echo.variables + header.defined],
            starts: vec![None; header.echo.variables],
            bounds: Vec::new(),
            ranges: Vec::new(),
            rows: [header.echo.constraints, header.objectives].map(|count| vec![Row::default(); count]),
            entries: [0; 2],
            has_columns: false,
            last_linear: None,
            sense: Sense::Minimize,
            header,
            deadline,
        }
    }

    pub fn end_record(&mut self) -> Result<(), Diagnostic> {
        self.deadline.check()?;
        self.builder.check_size().map_err(|message| self.input.error(message))?;
        self.input.end_record()
    }

    pub fn segment(&mut self) -> Result<(), Diagnostic> {
        match self.input.letter()? {
            b'C' => self.nonlinear_part(Kind::Constraint),
            b'O' => self.nonlinear_part(Kind::Objective),
            b'J' => self.linear_part(Kind::Constraint),
            b'G' => self.linear_part(Kind::Objective),
            b'V' => self.definition(),
            // As in the AMPL Solver Library, a later segment takes the place of an earlier one.
            b'b' => self.sides(self.starts.len()).map(|sides| self.bounds = sides),
            b'r' => self.sides(self.rows[0].len()).map(|sides| self.ranges = sides),
            b'x' => self.list(|reader| {
                let index = reader.input.index(reader.starts.len(), "variables")?;
                reader.input.real().map(|start| reader.starts[index] = start.is_finite().then_some(start))
            }),
            b'd' => self.list(|reader| reader.input.count().and_then(|_| reader.input.real()).map(drop)),
            b'k' | b'K' => {
                self.has_columns = true;
                self.list(|reader| reader.input.count().map(drop))
            }
            b'S' => self.suffix(),
            b'F' => Err(self.input.error("imported functions are not supported")),
            b'L' => Err(self.input.error("logical constraints are not supported")),
            _ => Err(self.input.error("expected the letter of a segment").note("a count before this may be too small")),
        }
    }

    /// Ends the present record, and reads `count` more.
    fn records<T>(
        &mut self,
        count: usize,
        read: impl Fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.end_record()?;
        let note = |error: Diagnostic, index| error.note(format!("this should be entry {index} of {count}"));
        let record = |index| {
            let item = read(self).map_err(|error| note(error, index))?;
            self.end_record().map(|()| item)
        };
        (1..=count).map(record).collect()
    }

    fn list(&mut self, read: impl Fn(&mut Self) -> Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        let count = self.input.count()?;
        self.records(count, read).map(drop)
    }

    fn row(&mut self, kind: Kind, is_read: fn(&Row) -> bool) -> Result<usize, Diagnostic> {
        let index = self.input.index(self.rows[kind as usize].len(), kind.plural())?;
        if is_read(&self.rows[kind as usize][index]) {
            Err(self.input.error("this segment comes twice"))
        } else {
            Ok(index)
        }
    }

    fn nonlinear_part(&mut self, kind: Kind) -> Result<(), Diagnostic> {
        let index = self.row(kind, |row| row.nonlinear.is_some())?;
        if matches!(kind, Kind::Objective) && self.input.integer()? != 0 && index == 0 {
            self.sense = Sense::Maximize;
        }
        self.end_record()?;
        self.rows[kind as usize][index].nonlinear = Some(self.expression()?);
        Ok(())
    }

    fn linear_part(&mut self, kind: Kind) -> Result<(), Diagnostic> {
        let (index, count) = (self.row(kind, |row| row.linear.is_some())?, self.input.count()?);
        self.rows[kind as usize][index].linear = Some(self.terms(count)?);
        self.entries[kind as usize] += count;
        self.last_linear = Some(kind);
        Ok(())
    }

    /// A variable that is only in the nonlinear part has the coefficient 0 here.
    fn terms(&mut self, count: usize) -> Result<Terms, Diagnostic> {
        let terms = self.records(count, |reader| {
            let (variable, coefficient) = (reader.variable()?, reader.input.real()?);
            let sign = if coefficient < 0.0 { Sign::Minus } else { Sign::Plus };
            Ok(match coefficient.abs() {
                0.0 => None,
                1.0 => Some((sign, variable)),
                size => {
                    Some(reader.number(size).map(|size| (sign, reader.builder.binary(Operator::Mul, size, variable)))?)
                }
            })
        })?;
        Ok(terms.into_iter().flatten().collect())
    }

    fn join(&mut self, nonlinear: ExprId, mut linear: Terms) -> ExprId {
        if !self.builder.is_literal_zero(nonlinear) {
            linear.insert(0, (Sign::Plus, nonlinear));
        }
        self.builder.sum(linear)
    }

    fn definition(&mut self) -> Result<(), Diagnostic> {
        let index = self.input.index(self.variables.len(), "variables and defined variables")?;
        if index < self.starts.len() || self.variables[index].is_some() {
            return Err(self.input.error(format!("the index {index} is taken by another variable")));
        }
        let (count, _only_user) = (self.input.count()?, self.input.integer()?);
        let (linear, nonlinear) = (self.terms(count)?, self.expression()?);
        self.variables[index] = Some(self.join(nonlinear, linear));
        Ok(())
    }

    fn sides(&mut self, count: usize) -> Result<Vec<Bounds>, Diagnostic> {
        self.records(count, |reader| match reader.input.letter()? {
            b'0' => Ok([reader.side(f64::NEG_INFINITY)?, reader.side(f64::INFINITY)?]),
            b'1' => Ok([None, reader.side(f64::INFINITY)?]),
            b'2' => Ok([reader.side(f64::NEG_INFINITY)?, None]),
            b'3' => Ok([None; 2]),
            b'4' => reader.input.real().and_then(|value| reader.number(value)).map(|value| [Some(value); 2]),
            b'5' => Err(reader.input.error("complementarity is not supported")),
            _ => Err(reader.input.error("expected a kind of bound, from 0 to 4")),
        })
    }

    fn side(&mut self, missing: f64) -> Result<Option<ExprId>, Diagnostic> {
        let value = self.input.real()?;
        (value != missing).then(|| self.number(value)).transpose()
    }

    /// Suffixes only guide a solver, but for those that declare special ordered sets.
    fn suffix(&mut self) -> Result<(), Diagnostic> {
        let (is_real, count) = (self.input.count()? & 4 != 0, self.input.count()?);
        if matches!(self.input.name()?, b"sosno" | b"sos") && count > 0 {
            return Err(self.input.error("special ordered sets (SOS) are not supported"));
        }
        let value = |input: &mut Input| if is_real { input.real().map(drop) } else { input.integer().map(drop) };
        self.records(count, |reader| reader.input.count().and_then(|_| value(&mut reader.input))).map(drop)
    }

    fn nonlinear_uses(&self) -> NonlinearUses {
        let [constraints, objectives] = self.rows.each_ref().map(|rows| {
            let is_used = self.builder.exprs().used_by(rows.iter().filter_map(|row| row.nonlinear));
            let occurs = |&index: &usize| self.variables[index].is_some_and(|id| is_used[id.index()]);
            (0..self.starts.len()).filter(occurs).collect()
        });
        NonlinearUses { constraints, objectives }
    }

    /// Cuts the bounds of the binary variables to 0 and 1.
    fn bound_binaries(&mut self) {
        for index in self.header.discrete.binaries.clone() {
            for (bound, (limit, beyond)) in self.bounds[index].iter_mut().zip([(0, Less), (1, Greater)]) {
                let order = bound.and_then(|bound| self.builder.constants().real(bound)?.compare(&limit.into()));
                if order.is_none_or(|order| order == beyond) {
                    *bound = Some(self.builder.integer(limit));
                }
            }
        }
    }

    /// The problem, with the variables and constraints in the order of the file, and named by their indices.
    pub fn finish(mut self) -> Result<Problem, Diagnostic> {
        self.check_complete()?;
        self.header.discrete.check(|| self.nonlinear_uses())?;
        let [bodies, objectives] = std::mem::take(&mut self.rows).map(|rows| {
            let whole = |row: Row| row.nonlinear.map(|part| self.join(part, row.linear.unwrap_or_default()));
            rows.into_iter().filter_map(whole).collect::<Vec<_>>()
        });
        self.bound_binaries();
        let variable = |(index, ([lower, upper], start)): (usize, (Bounds, _))| Variable {
            name: format!("v{index}"),
            is_integer: self.header.discrete.is_integer(index),
            lower,
            upper,
            start,
        };
        let constraint = |(index, ([lower, upper], body)): (usize, (Bounds, _))| Constraint {
            name: format!("c{index}"),
            lower,
            body,
            upper,
        };
        Ok(Problem {
            variables: self.bounds.into_iter().zip(self.starts).enumerate().map(variable).collect(),
            constraints: self.ranges.into_iter().zip(bodies).enumerate().map(constraint).collect(),
            objective: objectives.first().map(|&expr| Objective { name: "o0".to_owned(), sense: self.sense, expr }),
            exprs: self.builder.finish(),
            nl_header: Some(self.header.echo),
            ..Problem::default()
        })
    }
}
