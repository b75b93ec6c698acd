//! A search as a file, in the format of `docs/saving.md`.
//!
//! The boxes of a search speak of the presolved program, and presolve changes between releases. So a save holds that
//! program too, and a resumed search never presolves.

mod file;
mod fingerprint;
mod number;
mod program;
mod question;
#[cfg(test)]
mod tests;

use std::fmt::{self, Debug};
use std::io::{self, Read};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Settings;
use crate::interval::Interval;
use crate::ir::{Node, Program};
use crate::kernel::Compiled;
use crate::problem::Problem;
use crate::proof::Queue;
use crate::proof::{FeasiblePoint, Saved};
pub(super) use file::{Checksum, RELEASE, write};
pub(super) use number::{Float, Side};
pub(super) use program::{StoredProgram, name_in, named};
pub(super) use question::Question;

/// Why a save cannot be used.
#[derive(Debug)]
pub(crate) enum Refusal {
    Unreadable(io::Error),
    NoSave,
    LaterFormat(String),
    Damaged(&'static str),
    /// The bytes of its boxes.
    TooLarge(u64),
    Piece,
    OtherModel,
    /// How the options differ.
    OtherOptions(String),
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) => write!(formatter, "{error}"),
            Self::NoSave => write!(formatter, "it is no saved search"),
            Self::LaterFormat(version) => write!(formatter, "it has format {version}, which needs a later fjopt"),
            Self::Damaged(sign) => write!(formatter, "it is damaged: {sign}"),
            Self::TooLarge(bytes) => {
                write!(formatter, "its boxes take {} MiB, too much for the limit of `ulimit` on memory", bytes >> 20)
            }
            Self::Piece => write!(formatter, "it is only a piece of a search"),
            Self::OtherModel => {
                write!(formatter, "it is for another model, or for other data; give the files and --set of its run")
            }
            Self::OtherOptions(difference) => write!(formatter, "it was made with {difference}"),
        }
    }
}

/// All of a save but its boxes. Bounds are on the objective of the program.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub written_by: String,
    pub question: Question,
    pub program: StoredProgram,
    /// The program's objective is this positive number times the one that is minimized.
    pub scale: Float,
    pub point: Option<Point>,
    /// The lowest that any box was pruned with.
    pub cutoff: Float,
    /// The lowest bound of a box that was closed.
    pub closed: Float,
    /// A lower bound on the optimum.
    pub lower: Float,
    pub waiting: u64,
    pub set_aside: u64,
    pub spent: Spent,
    /// Set if the boxes are only some of the search's.
    pub piece: Option<Piece>,
    /// What steers the search. No result rests on it, so what a release does not understand is passed over.
    pub hints: Value,
}

/// What a search has taken so far.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Spent {
    pub boxes: u64,
    pub seconds: f64,
    pub work: u64,
}

/// A piece of a search on its way to another machine, or back.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Piece {
    Lent(Slice),
    Returned(Receipt),
}

/// How to work on a piece.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Slice {
    pub seconds: f64,
    pub most_boxes: Option<u64>,
    pub engine: String,
    pub without: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Receipt {
    /// That of the piece as it was lent.
    pub checksum: Checksum,
    /// The time before the first box.
    pub setup_seconds: f64,
    /// For each step: its calls, the boxes that it has discarded and contracted, and its work.
    pub steps: Vec<(String, [u64; 4])>,
}

/// A proven point.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Point {
    upper: Float,
    variables: Vec<Side>,
    integers: Vec<Option<number::Integer>>,
    /// A hint, in the inputs of the program.
    near: Vec<Float>,
}

impl Point {
    pub fn of(point: &FeasiblePoint) -> Self {
        Self {
            upper: Float(point.upper()),
            variables: point.variables().iter().copied().map(Side).collect(),
            integers: point.integers().iter().map(|value| value.clone().map(number::Integer)).collect(),
            near: point.near.iter().copied().map(Float).collect(),
        }
    }

    pub fn in_model(self, model: &Arc<Compiled>) -> FeasiblePoint {
        let variables = self.variables.into_iter().map(|side| side.0).collect();
        let integers = self.integers.into_iter().map(|value| Some(value?.0)).collect();
        let near = self.near.into_iter().map(|x| x.0).collect();
        FeasiblePoint::from_save(model, self.upper.0, variables, integers, near)
    }

    fn fits(&self, program: &Program) -> bool {
        let count = program.variables.len();
        self.variables.len() == count && self.integers.len() == count && self.near.len() == program.bounds.len()
    }

    /// The same point with a hint for another program of its model.
    fn moved_to(self, program: &Program) -> Self {
        let mut near = vec![0.0; program.bounds.len()];
        for (&variable, side) in program.variables.iter().zip(&self.variables) {
            if let Node::Input(index) = program.graph[variable] {
                near[index] = side.0.mid();
            }
        }
        let within_bounds = |(index, x)| Float(program.limits_of_input(index).outer.clamp(x));
        Self { near: near.into_iter().enumerate().map(within_bounds).collect(), ..self }
    }
}

/// A save that has been read.
pub(crate) struct Save {
    pub(super) program: Program,
    pub(super) state: State,
}

/// Where a search of some program stands.
pub(super) struct State {
    pub header: Header,
    pub waiting: Queue,
    pub set_aside: Queue,
}

impl State {
    pub fn into_parts(self) -> (Header, Saved) {
        let Self { header, waiting, set_aside } = self;
        let saved = Saved { waiting, set_aside, closed: header.closed.0, lower: header.lower.0 };
        (header, saved)
    }
}

impl Save {
    /// Reads a save of the whole search of this problem.
    pub fn read(input: impl Read, problem: &Problem, settings: &Settings) -> Result<Self, Refusal> {
        let (save, _) = Self::read_any(input)?;
        let header = &save.state.header;
        if header.piece.is_some() {
            return Err(Refusal::Piece);
        }
        header.question.admits(&Question::new(problem, settings))?;
        if save.program.variables.len() != problem.variables.len() {
            return Err(Refusal::Damaged("its program does not fit the model"));
        }
        Ok(save)
    }

    pub(super) fn read_any(input: impl Read) -> Result<(Self, Checksum), Refusal> {
        let (state, checksum) = file::read(input)?;
        let Header { program, point, scale, cutoff, closed, lower, spent, .. } = &state.header;
        let program = program.restore().ok_or(Refusal::Damaged("its program is malformed"))?;
        let is_consistent = point.as_ref().is_none_or(|point| point.fits(&program) && !point.upper.0.is_nan())
            && [cutoff, closed, lower].iter().all(|bound| !bound.0.is_nan())
            && Interval::new(f64::MIN_POSITIVE, f64::MAX).contains(scale.0)
            && spent.seconds >= 0.0;
        if !is_consistent {
            return Err(Refusal::Damaged("its parts do not fit together"));
        }
        Ok((Self { program, state }, checksum))
    }

    /// What the start of a file tells.
    pub fn stake(input: impl Read) -> Result<Stake, Refusal> {
        let Header { question, spent, waiting, .. } = file::read_header(input)?;
        Ok(Stake { question, seconds: spent.seconds, is_finished: waiting == 0 })
    }
}

/// What is lost with a save.
pub(crate) struct Stake {
    question: Question,
    pub seconds: f64,
    pub is_finished: bool,
}

impl Stake {
    /// Whether it can answer what the other can, and has got at least as far.
    pub fn supersedes(&self, other: &Self) -> bool {
        self.question.admits(&other.question).is_ok() && self.seconds >= other.seconds
    }

    /// The flag of its search that asks for a narrower gap than these, if one does.
    pub fn narrower_gap(&self, eps: f64, relative_eps: Option<f64>) -> Option<String> {
        let asked = self.question.with_gaps(eps, relative_eps);
        self.question.narrower_gap(&asked).map(|[own, _]| own)
    }
}

/// What a search leaves to one that takes its place, with another program of the same model and scale.
pub(super) struct Legacy {
    question: Question,
    scale: Float,
    point: Option<Point>,
    lower: Float,
    spent: Spent,
}

impl Legacy {
    pub fn of(Header { question, scale, point, lower, spent, .. }: &Header) -> Self {
        Self { question: question.clone(), scale: *scale, point: point.clone(), lower: *lower, spent: *spent }
    }

    /// That of a search which has not begun.
    pub fn none(question: Question) -> Self {
        Self { question, scale: Float(1.0), point: None, lower: Float(f64::NEG_INFINITY), spent: Spent::default() }
    }

    /// For a search of `program` that has these boxes.
    pub fn header(self, program: &Program, waiting: u64) -> Header {
        Header {
            written_by: file::RELEASE.to_owned(),
            question: self.question,
            program: StoredProgram::of(program),
            scale: self.scale,
            point: self.point.map(|point| point.moved_to(program)),
            cutoff: Float(f64::INFINITY),
            closed: Float(f64::INFINITY),
            lower: self.lower,
            waiting,
            set_aside: 0,
            spent: self.spent,
            piece: None,
            hints: Value::Null,
        }
    }

    /// A search of `program` from its first box.
    pub fn start(self, program: Program) -> Save {
        let dimension = program.bounds.len();
        let sides = (0..dimension).map(|index| program.limits_of_input(index).outer).collect();
        let mut waiting = Queue::new(dimension);
        // Bounds that cross leave no box.
        _ = waiting.restore(sides, f64::NEG_INFINITY, 0);
        let header = self.header(&program, waiting.len() as u64);
        Save { program, state: State { header, waiting, set_aside: Queue::new(dimension) } }
    }
}
