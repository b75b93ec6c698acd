//! The memory that queued boxes may take, and how a worker stays within it.

mod address_space;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::proof::Frontier;
pub(super) use address_space::AddressSpace;

/// No default is looked up while all queues together are below this size.
const SMALL_QUEUE: u64 = 16 << 20;
/// A machine that is short of memory can usually free this much. A container cannot.
const LEAST_ON_A_MACHINE: u64 = 256 << 20;
/// For a system that does not tell.
const FALLBACK: u64 = 1 << 30;

/// In eighths of its share, a worker goes depth-first at the second of these and back at the first, and the search ends
/// at the third. The rest is left to the model, the kernels and the warm starts.
const BEST_FIRST: u64 = 5;
const DEPTH_FIRST: u64 = 6;
const FULL: u64 = 7;

pub(super) fn most_bytes(share: u64) -> u64 {
    share / 8 * FULL
}

/// Depth-first search keeps a queue from growing.
pub(super) fn economize(frontier: &mut Frontier, share: u64, closed_above: f64) {
    let (eighth, is_depth_first) = (share / 8, frontier.waiting().is_depth_first());
    if frontier.bytes() > DEPTH_FIRST * eighth && !is_depth_first {
        frontier.purge(closed_above);
        frontier.purge_results(closed_above);
    }
    let threshold = if is_depth_first { BEST_FIRST } else { DEPTH_FIRST };
    frontier.set_depth_first(frontier.bytes() > threshold * eighth);
}

/// The memory for the boxes of all workers.
pub(super) struct Limit {
    /// That of the user, or else the default once it is looked up.
    chosen: Option<u64>,
    pub address_space: AddressSpace,
    /// `None` while there is no limit.
    pub bytes: Option<u64>,
}

impl Limit {
    pub fn new(given: Option<u64>) -> Self {
        Self { chosen: given, address_space: AddressSpace::of_process(), bytes: given }
    }

    /// `held` is what the boxes take now. Threads and kernels reserve address space as the search goes, so the limit
    /// follows what is left of that. Boxes get half of it, whatever the user has allowed.
    pub fn renew(&mut self, held: u64) {
        if self.chosen.is_none() && held > SMALL_QUEUE {
            self.chosen = Some(default_limit(held));
        }
        let by_address_space = self.address_space.free().map(|free| free.saturating_add(held) / 2);
        self.bytes = self.chosen.into_iter().chain(by_address_space).min();
    }
}

/// `held` is what the boxes take already. For a resumed search that can be much.
fn default_limit(held: u64) -> u64 {
    let Ok(mut system) = System::new() else { return FALLBACK };
    system.refresh_memory();
    limit_for(system.available_memory() + held, free_in_cgroup(&mut system).map(|free| free + held))
}

/// Half of the memory that is free.
fn limit_for(free_on_machine: u64, free_in_cgroup: Option<u64>) -> u64 {
    let on_machine = (free_on_machine / 2).max(LEAST_ON_A_MACHINE);
    free_in_cgroup.map_or(on_machine, |free| on_machine.min(free / 2))
}

/// The limit of the process's own control group, less what cannot be reclaimed there.
/// A batch system or systemd puts that group below the root, and a container shows it as the root.
fn free_in_cgroup(system: &mut System) -> Option<u64> {
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, ProcessRefreshKind::nothing());
        system.process(pid)?.cgroup_limits()
    });
    let limits = own.or_else(|| system.cgroup_limits()).filter(|limits| limits.total_memory < system.total_memory())?;
    Some(limits.total_memory.saturating_sub(limits.rss))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cgroup_caps_the_limit_however_small_it_is() {
        const MIB: u64 = 1 << 20;
        assert_eq!(limit_for(8000 * MIB, None), 4000 * MIB);
        assert_eq!(limit_for(100 * MIB, None), 256 * MIB);
        assert_eq!(limit_for(8000 * MIB, Some(100 * MIB)), 50 * MIB);
        assert_eq!(limit_for(1000 * MIB, Some(8000 * MIB)), 500 * MIB);
    }
}
