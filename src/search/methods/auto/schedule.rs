//! Runs each costly step as often as it has been paying.
//!
//! A step has an account of work. It is charged what it costs, it earns a small share of all work and a
//! reward for each success, and it runs while it is not in debt. No clock is read, so a run repeats exactly.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::prune::{Budget, Step};

/// The share is paid on this much work in advance, so that each step gets a trial.
const ADVANCE: f64 = 2e6;
/// The weight of the latest box in the averages.
const LATEST: f64 = 0.05;
/// The other steps are taken to spend at least this on a box.
const LEAST_BOX_WORK: f64 = 500.0;
/// A step can save the work of this many boxes, or else the next amount. So old successes do not last.
const MOST_SAVED_BOXES: f64 = 50.0;
const ALWAYS_SAVED: f64 = 1e6;

#[derive(Clone, Copy, Default)]
struct Account {
    is_switched_off: bool,
    /// Rewards less costs.
    balance: f64,
    /// The recent cost for one box.
    box_work: f64,
}

#[derive(Clone, Default)]
pub(super) struct Schedule {
    accounts: [Account; Step::ALL.len()],
    work: f64,
    box_work: f64,
}

/// A schedule as a save holds it.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    /// The balance of each step, and its cost for one box.
    accounts: BTreeMap<String, [f64; 2]>,
    work: f64,
    box_work: f64,
}

impl Schedule {
    pub fn of(is_on: impl Fn(Step) -> bool) -> Self {
        let mut schedule = Self::default();
        Step::ALL.into_iter().for_each(|step| schedule.accounts[step as usize].is_switched_off = !is_on(step));
        schedule
    }

    pub fn ledger(&self) -> Ledger {
        let entry = |step: Step| {
            let Account { balance, box_work, .. } = self.accounts[step as usize];
            (step.name().to_owned(), [balance, box_work])
        };
        Ledger { accounts: Step::ALL.map(entry).into(), work: self.work, box_work: self.box_work }
    }

    /// No step is switched on or off by this.
    pub fn continue_from(&mut self, ledger: &Ledger) {
        (self.work, self.box_work) = (ledger.work, ledger.box_work);
        for step in Step::ALL {
            let account = &mut self.accounts[step as usize];
            [account.balance, account.box_work] = ledger.accounts.get(step.name()).copied().unwrap_or_default();
        }
    }

    fn credit(&self, step: Step) -> f64 {
        let Budget::Account { share, .. } = step.spec().budget else { return 0.0 };
        self.accounts[step as usize].balance + share * (self.work + ADVANCE)
    }

    pub fn is_on(&self, step: Step) -> bool {
        !self.accounts[step as usize].is_switched_off
    }

    pub fn allows(&self, step: Step) -> bool {
        self.is_on(step) && self.credit(step) >= 0.0
    }

    /// `gain` is 1 for a discarded box.
    pub fn settle(&mut self, step: Step, cost: u64, gain: f64) {
        let Budget::Account { reward, .. } = step.spec().budget else { return };
        let account = &mut self.accounts[step as usize];
        let of_others = (self.box_work - account.box_work).max(LEAST_BOX_WORK);
        account.box_work += LATEST * cost as f64;
        account.balance += gain * reward * of_others - cost as f64;
        let excess = self.credit(step) - (MOST_SAVED_BOXES * of_others).max(ALWAYS_SAVED);
        self.accounts[step as usize].balance -= excess.max(0.0);
    }

    pub fn count_box(&mut self, work: u64) {
        self.work += work as f64;
        self.box_work += LATEST * (work as f64 - self.box_work);
        self.accounts.iter_mut().for_each(|account| account.box_work *= 1.0 - LATEST);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work of the other steps on a box, and of one run of the step.
    const WORK: u64 = 10_000;

    /// The share of the boxes on which Newton's step runs, if each run has this gain.
    fn share_of_runs(schedule: &mut Schedule, boxes: u32, gain: f64) -> f64 {
        let mut runs = 0;
        for _ in 0..boxes {
            let is_run = schedule.allows(Step::Newton);
            if is_run {
                schedule.settle(Step::Newton, WORK, gain);
                runs += 1;
            }
            schedule.count_box(if is_run { 2 * WORK } else { WORK });
        }
        f64::from(runs) / f64::from(boxes)
    }

    #[test]
    fn a_step_that_pays_always_runs_and_a_useless_one_keeps_its_share() {
        let mut schedule = Schedule::default();
        // The averages start at 0, so the first rewards are small.
        share_of_runs(&mut schedule, 500, 0.5);
        assert_eq!(share_of_runs(&mut schedule, 10_000, 0.5), 1.0);
        let Budget::Account { share, .. } = Step::Newton.spec().budget else { panic!("it has an account") };
        let useless = share_of_runs(&mut Schedule::default(), 100_000, 0.0) / share;
        assert!((1.0..1.1).contains(&useless), "{useless}");
    }

    #[test]
    fn old_successes_do_not_last_and_old_failures_are_forgiven() {
        let mut schedule = Schedule::default();
        share_of_runs(&mut schedule, 100_000, 1.0);
        assert!(share_of_runs(&mut schedule, 2000, 0.0) < 0.1);
        assert!(share_of_runs(&mut schedule, 2000, 1.0) > 0.9);
    }

    #[test]
    fn every_step_gets_a_trial_unless_it_is_switched_off() {
        let schedule = Schedule::of(|step| step != Step::Shaving);
        assert!(Step::ALL.into_iter().all(|step| schedule.allows(step) == (step != Step::Shaving)));
    }
}
