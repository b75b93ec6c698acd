#!/usr/bin/env python3
"""Measures how fjopt grows with a convex control problem, beside Ipopt, which proves nothing.

    IPOPT=path/to/ipopt scaling.py --steps 1000,10000

Both read the same .nl file, and the times are those of the whole process: the least of some runs, taken in turn.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import campaign
from results import print_table

RUNS = 3


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    output: str


def control(steps: int) -> str:
    """Minimize the mean of x^2 + exp(u) - u, where x' = 4 (u - 0.3 x) and x(0) = 2, by Euler steps.

    The variables are x[1..n], u[1..n] and x[0], since the format wants the nonlinear ones first.
    """
    n, first = steps, 2 * steps
    lines = ["g3 1 1 0", f"{2 * n + 1} {n} 1 0 {n}", "0 1", "0 0", f"0 {2 * n} 0", "0 0 0 1", "0 0 0 0 0"]
    lines += [f"{3 * n} {2 * n}", "0 0", "0 0 0 0 0"]
    lines += [f"C{i}\nn0" for i in range(n)]
    lines += ["O0 0", "o2", f"n{1 / n}", "o54", str(2 * n)]
    lines += [f"o5\nv{i}\nn2\no44\nv{n + i}" for i in range(n)]
    lines += ["r", *["4 0"] * n, "b", *["0 -10 10"] * n, *["0 -1 1"] * n, "4 2"]
    lines += [f"k{2 * n}", *(str(2 * i) for i in range(1, n)), *(str(2 * n - 1 + i) for i in range(n + 1))]
    for i in range(n):
        entries = {i - 1 if i else first: 1.2 / n - 1, i: 1, n + i: -4 / n}
        lines += [f"J{i} 3", *(f"{column} {entry}" for column, entry in sorted(entries.items()))]
    lines += [f"G0 {2 * n}", *(f"{i} 0" for i in range(n)), *(f"{n + i} {-1 / n}" for i in range(n))]
    return "\n".join(lines) + "\n"


def measure(command: Sequence[str | Path]) -> Run:
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        output = process.stdout.read().decode() if process.stdout else ""
        _, _, usage = os.wait4(process.pid, 0)
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def row(steps: int, fjopt: str, ipopt: str | None) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "control.nl")
        path.write_text(control(steps))
        commands: list[list[str | Path]] = [[fjopt, "run", path, "--json", "--threads", "1", "--time-limit", "60"]]
        commands += [[ipopt, path]] if ipopt else []
        turns = [[measure(command) for command in commands] for _ in range(RUNS)]
    ours, *peers = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    report = json.loads(ours.output)
    cells: list[object] = [steps, report["status"], report["objective"]["upper"]]
    cells += [f"{ours.seconds:.3f} s", f"{ours.mebibytes:.0f} MiB"]
    for theirs in peers:
        found = re.search(r"(?s)Objective\.+: +\S+ +(\S+).*Optimal Solution Found", theirs.output)
        cells += [found[1] if found else "failed", f"{theirs.seconds:.3f} s", f"{ours.seconds / theirs.seconds:.2f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--steps", type=campaign.names, default=["1000", "10000"], metavar="N,N")
    campaign.add_fjopt_argument(parser)
    options = parser.parse_args()
    ipopt = shutil.which(os.environ.get("IPOPT", "ipopt"))
    if not ipopt:
        print("leaving out Ipopt: set IPOPT", file=sys.stderr)
    header = ["steps", "status", "objective", "time", "memory", *(["Ipopt's", "its time", "ratio"] if ipopt else [])]
    rows = (row(campaign.count(steps), campaign.find_fjopt(options), ipopt) for steps in options.steps)
    print_table("One thread", header, rows)


if __name__ == "__main__":
    main()
