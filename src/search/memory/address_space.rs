//! The limits of `ulimit -v` and `ulimit -d`. They count what a process has reserved, and it aborts when it meets one.

use std::fs;

/// A thread reserves its stack, and glibc an arena of 64 MiB for its allocations.
const THREAD_BYTES: u64 = 66 << 20;
/// Threads may reserve one part in so many of what is free.
const PARTS_FOR_THREADS: u64 = 3;
/// Each limit in `/proc/self/limits`, with the size in `/proc/self/status` that it applies to.
const LIMITS: [(&str, &str); 2] = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

/// The limits in bytes that this process has, each with the name of its size. Only Linux tells them.
pub(crate) struct AddressSpace(Vec<(u64, &'static str)>);

/// The number after `label`, in the line that starts with it.
fn number_after(label: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

impl AddressSpace {
    pub fn of_process() -> Self {
        Self::within(&fs::read_to_string("/proc/self/limits").unwrap_or_default())
    }

    fn within(limits: &str) -> Self {
        Self(LIMITS.into_iter().filter_map(|(limit, size)| Some((number_after(limit, limits)?, size))).collect())
    }

    /// The bytes that can still be reserved. `None` without a limit.
    pub fn free(&self) -> Option<u64> {
        if self.0.is_empty() { None } else { self.free_at(&fs::read_to_string("/proc/self/status").ok()?) }
    }

    fn free_at(&self, status: &str) -> Option<u64> {
        // The sizes are in KiB.
        self.0.iter().filter_map(|&(limit, size)| Some(limit.saturating_sub(number_after(size, status)? << 10))).min()
    }

    /// How many of the `wanted` threads there is room for. The calling one is among them.
    pub fn affordable_threads(&self, wanted: usize) -> usize {
        let more = self.free().and_then(|free| usize::try_from(free / PARTS_FOR_THREADS / THREAD_BYTES).ok());
        more.map_or(wanted, |more| wanted.min(1 + more))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_limit_counts() {
        let free = |data: &str, all: &str| {
            let limits =
                format!("Max data size   {data}   unlimited   bytes\nMax address space   {all}   9999   bytes\n");
            AddressSpace::within(&limits).free_at("VmPeak:\t 9 kB\nVmSize:\t 3 kB\nVmData:\t 1 kB\n")
        };
        assert_eq!(free("unlimited", "unlimited"), None);
        assert_eq!(free("unlimited", "8192"), Some(5120));
        assert_eq!(free("2048", "8192"), Some(1024));
        assert_eq!(free("2048", "1024"), Some(0));
    }
}
