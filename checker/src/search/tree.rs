//! The tree of splits. Box 0 is the whole space, and split number k makes the boxes 2 k - 1 and 2 k.
//!
//! Each box is opened at most once. One that is not split is a leaf, be it opened or not, so no point can be lost.

use std::collections::HashMap;

use num_integer::Integer;
use num_traits::Zero;

use super::cuts::Cut;
use super::region::{Place, Region, read_places};
use super::step::Step;
use crate::arithmetic::{Fraction, Interval, fraction};
use crate::input::{Checked, Words, ensure};
use crate::model::{Model, Operation};
use crate::presolve::Facts;

/// About what a waiting box takes beside its sides.
const BOX_BYTES: usize = 128;

/// The line `search`: the nodes that the boxes speak of.
pub struct Space {
    places: Vec<Place>,
    goal: usize,
    ranges: Vec<Interval>,
    /// The goal is the first number plus a whole multiple of the second.
    lattice: Option<(Fraction, Fraction)>,
    is_infeasible: bool,
}

struct Waiting {
    /// The ranges of the variables. `None` if no point counts.
    sides: Option<Vec<Interval>>,
    lower: f64,
    line: u64,
}

/// The box that is open.
struct Visit {
    name: u64,
    line: u64,
    is_empty: bool,
    cuts: usize,
    /// What its leaking bounds take.
    bytes: usize,
}

pub struct Tree<'a> {
    space: &'a Space,
    region: Region<'a>,
    /// The places of the variables.
    variables: Vec<usize>,
    /// The ranges with which box 0 was split. Every other box starts from them.
    shared: Vec<Interval>,
    waiting: HashMap<u64, Waiting>,
    splits: u64,
    visit: Option<Visit>,
    /// The lowest bound of a leaf that was opened, with its line.
    lowest: (f64, u64),
    cutoff_line: u64,
}

pub struct LowerBound {
    pub value: f64,
    /// The line of the leaf or of the cutoff that decides it.
    pub line: u64,
    /// Whether that is a box that was never opened.
    pub is_unfinished: bool,
}

/// If a node is a sum of integers with exact weights, its constant part and the common measure of the other weights.
fn lattice_of(facts: &Facts, goal: usize) -> Option<(Fraction, Fraction)> {
    let (node, exact) = (&facts.graph[goal], &facts.values.exact);
    if node.operation != Operation::Sum {
        return facts.is_integer(goal).then(|| (Fraction::zero(), fraction::whole(1)));
    }
    let (mut offset, mut step) = (Fraction::zero(), Fraction::zero());
    for (weight, term) in node.terms() {
        let weight = exact[weight].as_ref().filter(|_| facts.is_integer(term))?;
        match &exact[term] {
            Some(value) => offset = fraction::if_short(offset + weight * value)?,
            None => {
                step = fraction::if_short(Fraction::new(
                    step.numer().gcd(weight.numer()),
                    step.denom().lcm(weight.denom()),
                ))?
            }
        }
    }
    (!step.is_zero()).then_some((offset, step))
}

impl Space {
    pub fn read(model: &Model, facts: &Facts, words: &mut Words) -> Checked<Self> {
        let written = facts.graph.read_reference(words)?;
        ensure(facts.is_goal(written, model.sense, model.objective), "this node is not proven to be the goal")?;
        let goal = words.parse("the place of the goal", |_: &usize| true)?;
        let (places, nodes) = read_places(facts, words)?;
        let &node = nodes.get(goal).ok_or("the goal has no place")?;
        ensure(facts.is_infeasible || facts.is_equal(node, written), "the place of the goal holds another node")?;
        let ranges = nodes.iter().map(|&node| facts.range(node)).collect();
        Ok(Self { places, goal, ranges, lattice: lattice_of(facts, node), is_infeasible: facts.is_infeasible })
    }

    /// **Theorem.** A lower bound on a number of the lattice may be rounded up to the lattice.
    fn round_up(&self, lower: f64) -> f64 {
        let Some(((offset, step), bound)) = self.lattice.as_ref().zip(Fraction::from_float(lower)) else {
            return lower;
        };
        fraction::enclose(&(((bound - offset) / step).ceil() * step + offset)).lo
    }
}

impl<'a> Tree<'a> {
    pub fn new(space: &'a Space, facts: &'a Facts, line: u64) -> Self {
        let is_variable = |&place: &usize| matches!(space.places[place].node.operation, Operation::Variable(_));
        let variables: Vec<usize> = (0..space.places.len()).filter(is_variable).collect();
        let sides = (!space.is_infeasible).then(|| variables.iter().map(|&place| space.ranges[place]).collect());
        let region = Region {
            places: &space.places,
            exact: &facts.values.exact,
            goal: space.goal,
            cutoff: f64::INFINITY,
            ranges: space.ranges.clone(),
            lower: f64::NEG_INFINITY,
            cuts: Vec::new(),
            leaking: Vec::new(),
            images: vec![Interval::ENTIRE; space.places.len()],
        };
        let waiting = HashMap::from([(0, Waiting { sides, lower: f64::NEG_INFINITY, line })]);
        let (shared, lowest) = (space.ranges.clone(), (f64::INFINITY, line));
        Self { space, region, variables, shared, waiting, splits: 0, visit: None, lowest, cutoff_line: line }
    }

    pub fn bytes(&self) -> u64 {
        let of_visit = self.visit.as_ref().map_or(0, |visit| visit.bytes + 2 * visit.cuts * size_of::<Cut>());
        (self.waiting.len() * (BOX_BYTES + self.variables.len() * size_of::<Interval>()) + of_visit) as u64
    }

    pub fn apply(&mut self, words: &mut Words, line: u64) -> Checked {
        if words.accept("cutoff") {
            self.close();
            let cutoff = words.number()?;
            ensure(cutoff <= self.region.cutoff, "a cutoff may only fall")?;
            (self.region.cutoff, self.cutoff_line) = (cutoff, line);
        } else if words.accept("box") {
            self.close();
            self.open(words.parse("the number of a box", |_| true)?, line)?;
        } else if words.accept("split") {
            let is_variable = |place: usize| self.variables.binary_search(&place).ok();
            let side = words.read("the place of a variable", |word| is_variable(word.parse().ok()?))?;
            self.split(side, words.number()?, line)?;
        } else {
            let step = Step::read(words, self.space.places.len(), self.visit.as_ref().map_or(0, |visit| visit.cuts))?;
            let visit = self.visit.as_mut().ok_or("no box is open")?;
            let leaking = self.region.leaking.len();
            visit.cuts += usize::from(matches!(step, Step::Cut(..)));
            visit.is_empty = visit.is_empty || step.apply(&mut self.region).is_none();
            visit.bytes +=
                self.region.leaking.get(leaking).map_or(0, |bound| BOX_BYTES + 2 * size_of_val(&bound.leaky[..]));
        }
        Ok(())
    }

    fn open(&mut self, name: u64, line: u64) -> Checked {
        let Waiting { sides, lower, .. } = self.waiting.remove(&name).ok_or("no box of this number waits")?;
        let region = &mut self.region;
        region.ranges.copy_from_slice(&self.shared);
        region.lower = lower;
        region.cuts.clear();
        region.leaking.clear();
        let kept = sides.and_then(|sides| {
            self.variables.iter().zip(sides).try_for_each(|(&place, side)| region.narrow(place, side))?;
            region.narrow(region.goal, Interval::at_most(region.cutoff))
        });
        self.visit = Some(Visit { name, line, is_empty: kept.is_none(), cuts: 0, bytes: 0 });
        Ok(())
    }

    /// Makes the open box a leaf.
    fn close(&mut self) {
        if let Some(visit) = self.visit.take().filter(|visit| !visit.is_empty && self.region.lower < self.lowest.0) {
            self.lowest = (self.region.lower, visit.line);
        }
    }

    fn split(&mut self, side: usize, value: f64, line: u64) -> Checked {
        let visit = self.visit.take().ok_or("no box is open")?;
        let Region { ranges, places, lower, .. } = &self.region;
        if visit.name == 0 {
            self.shared.copy_from_slice(ranges);
        }
        self.splits += 1;
        for (name, half) in
            [(2 * self.splits - 1, Interval::at_most(value)), (2 * self.splits, Interval::at_least(value))]
        {
            let place = self.variables[side];
            let part = ranges[place].meet(half).and_then(|part| places[place].admit(part)).filter(|_| !visit.is_empty);
            let with_part =
                |part| self.variables.iter().map(|&at| if at == place { part } else { ranges[at] }).collect();
            self.waiting.insert(name, Waiting { sides: part.map(with_part), lower: *lower, line });
        }
        Ok(())
    }

    pub fn finish(mut self) -> LowerBound {
        self.close();
        let unopened = self.waiting.values().filter(|waiting| waiting.sides.is_some());
        let candidates = [((self.region.cutoff, self.cutoff_line), false), (self.lowest, false)].into_iter();
        let candidates = candidates.chain(unopened.map(|waiting| ((waiting.lower, waiting.line), true)));
        let least = candidates.reduce(|a, b| if b.0 < a.0 { b } else { a });
        let ((value, line), is_unfinished) = least.unwrap_or(((f64::NEG_INFINITY, 0), true));
        LowerBound { value: self.space.round_up(value), line, is_unfinished }
    }
}
