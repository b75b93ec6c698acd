//! Stands in for the compiler on processors that it does not support. The interpreter runs there.

use super::tape::{Instruction, Tape};
use crate::interval::Interval;

pub(super) enum Machine {}

impl Machine {
    pub fn compile(_: &Tape) -> Option<Self> {
        None
    }

    pub fn run(&self, _: &[Instruction], _: &mut [Interval]) -> bool {
        match *self {}
    }
}

pub(super) enum Dispatched {}

impl Dispatched {
    pub fn new(_: &Tape) -> Option<Self> {
        None
    }

    pub fn run(&self, _: &mut [Interval]) -> bool {
        match *self {}
    }
}

pub(super) fn listing(_: &Tape) -> String {
    "; kernels are compiled on x86-64 and AArch64 only\n".to_owned()
}
