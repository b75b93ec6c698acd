//! Moves nodes between the frontiers of one search, and lends them to other machines. No node is lost on the way.

use super::frontier::{Frontier, Saved};
use super::queue::Queue;
use super::region::Region;

/// Gives each region to the next of the `hands`, in turn.
fn dealer<'a>(mut hands: Vec<&'a mut Queue>) -> impl FnMut(&Region) + use<'a> {
    let mut turns = (0..hands.len()).cycle();
    move |region| hands[turns.next().expect("there is a hand")].push(region)
}

/// Takes up to `count` of the best regions out of a queue.
fn draw(queue: &mut Queue, count: usize, closed_above: f64, mut visit: impl FnMut(&Region)) {
    let mut region = Region::of(Vec::new());
    for _ in 0..count {
        if !queue.pop(closed_above, &mut region) {
            break;
        }
        visit(&region);
    }
}

impl Frontier {
    /// Deals all nodes of the first frontier out among `all`. No node is held twice meanwhile.
    pub fn share_out(all: &mut [&mut Self]) {
        let lists: [fn(&mut Self) -> &mut Queue; 2] = [|own| &mut own.waiting, |own| &mut own.set_aside];
        for list in lists {
            let empty = Queue::new(all[0].waiting.dimension());
            let mut stock = std::mem::replace(list(all[0]), empty);
            stock.drain(dealer(all.iter_mut().map(|own| list(own)).collect()));
            list(all[0]).absorb(stock);
        }
    }

    /// Deals the `count` best nodes of each frontier out again, so that each gets its share of the best ones.
    pub fn rebalance(all: &mut [&mut Self], count: usize, closed_above: f64) {
        let mut best = Vec::new();
        all.iter_mut().for_each(|own| draw(&mut own.waiting, count, closed_above, |region| best.push(region.copy())));
        best.sort_by(|a, b| a.lower().total_cmp(&b.lower()));
        best.iter().for_each(dealer(all.iter_mut().map(|own| &mut own.waiting).collect()));
    }

    /// Deals the best nodes out into at most `count` loans of `size` nodes, which are numbered from `first_number` on.
    /// They go on counting as nodes that wait. Gives the number of loans.
    pub fn lend(&mut self, first_number: u64, count: usize, size: usize, closed_above: f64) -> u64 {
        let mut loans: Vec<Queue> = (0..count).map(|_| Queue::new(self.waiting.dimension())).collect();
        draw(&mut self.waiting, count * size, closed_above, dealer(loans.iter_mut().collect()));
        loans.retain(|loan| loan.len() > 0);
        let made = loans.len() as u64;
        (first_number..).zip(loans).for_each(|(number, loan)| self.waiting.lend(number, loan));
        made
    }

    /// Puts what another machine has left of a loan in its place.
    pub fn settle(&mut self, number: u64, rest: Saved) {
        self.waiting.close(rest.closed);
        self.waiting.settle(number, rest.waiting);
        self.set_aside.absorb(rest.set_aside);
    }

    /// Takes a loan back as it was.
    pub fn recall(&mut self, number: u64) {
        self.waiting.recall(number);
    }

    pub fn recall_all(&mut self) {
        self.waiting.recall_all();
    }
}
