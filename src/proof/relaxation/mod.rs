//! Linear cuts on the graph's nodes, and the bounds that their multipliers prove.

mod cut;
pub(super) mod cuts;
pub(super) mod disjunction;
pub(super) mod duality;
pub(super) mod lasting;
pub(super) mod lines;
pub(super) mod nodes;
pub(super) mod outer;
pub(super) mod probing;

pub(crate) use cut::Cut;
pub(crate) use cuts::{CurveSide, CutPool, Linearized};
pub(crate) use disjunction::{Case, Disjunction};
pub(crate) use duality::ObjectiveBound;
pub(crate) use lines::{Contact, Curve, Graph as CurveGraph, Shape};
pub(crate) use nodes::{Nodes, Operation};
pub(crate) use outer::ConvexFunctions;
