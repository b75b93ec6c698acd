//! The premises of the theorems that evaluate the program on a region, as types.

use std::sync::Arc;

use crate::interval::Interval;
use crate::kernel::{Compiled, Differentiated, Functions};
use crate::linalg::refill;
use crate::proof::tree::Region;

#[derive(Clone)]
pub(crate) struct Evaluator {
    on_box: Functions,
    centre: Centre,
    scratch: Scratch,
}

#[derive(Clone)]
pub(in crate::proof) struct Centre {
    functions: Functions,
    point: Vec<Interval>,
}

/// Lists that no theorem reads before it has filled them.
#[derive(Clone, Default)]
pub(in crate::proof) struct Scratch {
    pub by_variable: Vec<Interval>,
    pub by_function: Vec<Interval>,
    pub indices: Vec<usize>,
    pub passages: Vec<[Passage; 2]>,
    pub work: u64,
}

/// What the rows make of a move along one variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::proof) enum Passage {
    Free,
    /// A row may stay at its limit, and so could block just outside the box.
    Grazing,
    Blocked,
}

/// A region with the natural interval extension of each function on it.
pub(crate) struct Enclosure<'a> {
    pub(in crate::proof) region: &'a mut Region,
    evaluator: &'a mut Evaluator,
}

/// A region on a neighbourhood of which the program is defined and has derivatives of every order.
/// It is the only way in which a theorem gets the derivatives on a region.
pub(crate) struct Smooth<'a> {
    pub(in crate::proof) region: &'a mut Region,
    pub(in crate::proof) on_box: Differentiated<'a>,
    pub(in crate::proof) centre: &'a mut Centre,
    pub(in crate::proof) scratch: &'a mut Scratch,
    /// No other file can make a `Smooth`.
    _checked: (),
}

/// A smooth, bounded region that need keep only minimizers, and on which no row reaches a limit.
/// Only the bounds restrict a move from a point of it.
pub(crate) struct Unconstrained<'a>(Smooth<'a>);

impl Evaluator {
    pub fn new(model: &Arc<Compiled>) -> Self {
        let centre = Centre { functions: Functions::new(model), point: Vec::new() };
        Self { on_box: Functions::new(model), centre, scratch: Scratch::default() }
    }

    #[inline]
    pub fn enclose<'a>(&'a mut self, region: &'a mut Region) -> Enclosure<'a> {
        self.on_box.evaluate(&region.sides);
        Enclosure { region, evaluator: self }
    }

    #[inline]
    pub fn smooth_on<'a>(&'a mut self, region: &'a mut Region) -> Option<Smooth<'a>> {
        self.enclose(region).smooth()
    }

    /// For guesses, which need no premise and can change no region.
    pub fn unchecked_gradients(&mut self, region: &Region) -> Differentiated<'_> {
        self.on_box.evaluate(&region.sides);
        self.on_box.differentiate()
    }

    /// The derivatives at the point of the region that is nearest to `near`, if the program is smooth there.
    pub(in crate::proof) fn smooth_point(&mut self, region: &Region, near: &[f64]) -> Option<Differentiated<'_>> {
        let at_point = self.centre.place(region, Some(near));
        at_point.is_smooth().then(|| at_point.differentiate())
    }

    pub fn model(&self) -> &Compiled {
        &self.on_box.model
    }

    pub fn at_midpoint(&mut self, region: &Region) -> &Functions {
        self.centre.place(region, None)
    }

    pub fn work(&self) -> u64 {
        self.on_box.work() + self.centre.functions.work() + self.scratch.work
    }

    pub fn weighted_evaluations(&self) -> u64 {
        self.on_box.weighted_evaluations() + self.centre.functions.weighted_evaluations()
    }
}

impl Centre {
    /// Evaluates the program at a point of the region: the nearest to `near` where that is finite, else the midpoint.
    pub fn place(&mut self, region: &Region, near: Option<&[f64]>) -> &mut Functions {
        let coordinate = |(index, side): (usize, &Interval)| {
            let wanted = near.and_then(|near| near.get(index)).filter(|wanted| wanted.is_finite());
            Interval::point(wanted.map_or_else(|| side.mid(), |&wanted| side.clamp(wanted)))
        };
        self.point.clear();
        self.point.extend(region.sides.iter().enumerate().map(coordinate));
        self.functions.evaluate(&self.point);
        &mut self.functions
    }
}

impl Scratch {
    /// The weights of the functions that make the Lagrangian the objective alone.
    pub fn objective_alone(&mut self, model: &Compiled) -> &mut [Interval] {
        refill(&mut self.by_function, 1 + model.rows.len(), Interval::zero());
        self.by_function[0] = Interval::one();
        &mut self.by_function
    }
}

impl<'a> Enclosure<'a> {
    #[inline]
    pub fn values(&self) -> &Functions {
        &self.evaluator.on_box
    }

    #[inline]
    pub fn smooth(self) -> Option<Smooth<'a>> {
        let Evaluator { on_box, centre, scratch } = self.evaluator;
        if !on_box.is_smooth() {
            return None;
        }
        Some(Smooth { region: self.region, on_box: on_box.differentiate(), centre, scratch, _checked: () })
    }

    pub fn unconstrained(self) -> Option<Unconstrained<'a>> {
        if self.region.admits_optimality_tests() && self.values().is_slack() {
            self.smooth().map(Unconstrained)
        } else {
            None
        }
    }
}

impl<'a> Smooth<'a> {
    pub fn gradients(&self) -> &Differentiated<'a> {
        &self.on_box
    }
}

impl<'a> Unconstrained<'a> {
    pub(in crate::proof) fn into_smooth(self) -> Smooth<'a> {
        self.0
    }
}
