//! A cluster that cuts even a small search into pieces, answers them in any order, and loses or garbles some.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use fjopt::Options;
use fjopt::embedded::{Cluster, with_cluster, with_slices_of, work_on};

#[derive(Debug)]
struct Unreliable {
    slots: usize,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    random: Rng,
    pieces: Vec<(u64, Vec<u8>)>,
    last_result: Option<Vec<u8>>,
}

impl Cluster for Unreliable {
    fn slots(&self) -> usize {
        self.slots
    }

    fn send(&self, number: u64, piece: Vec<u8>) {
        self.state.lock().unwrap().pieces.push((number, piece));
    }

    fn receive(&self, _: Duration) -> Vec<(u64, Option<Vec<u8>>)> {
        let State { random, pieces, last_result } = &mut *self.state.lock().unwrap();
        if pieces.is_empty() {
            return Vec::new();
        }
        let (number, piece) = pieces.swap_remove(random.usize(..pieces.len()));
        let result = match random.usize(..12) {
            0 => None,
            1 => last_result.clone(),
            fate => {
                let mut result = work_on(&piece).unwrap();
                if fate == 2 {
                    let at = random.usize(..result.len());
                    result[at] ^= 1 << random.u8(..8);
                }
                Some(last_result.insert(result).clone())
            }
        };
        vec![(number, result)]
    }

    fn complain(&self, reason: String) {
        panic!("{reason}");
    }
}

pub fn scattered(options: Options, random: &mut Rng) -> Options {
    let state = Mutex::new(State { random: random.fork(), pieces: Vec::new(), last_result: None });
    let boxes = [1, 1, 3, 20][random.usize(..4)];
    with_cluster(with_slices_of(options, boxes), Arc::new(Unreliable { slots: random.usize(1..5), state }))
}
