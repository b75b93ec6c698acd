#!/usr/bin/env python3
"""Measures what each part of the default method earns, and how the engines compare, on scalar GAMS models.

    ablation.py parts.csv GLOBALLIB --max-variables 50 --without all
    ablation.py parts.csv GLOBALLIB --max-variables 50 --without fritz-john,newton
    ablation.py engines.csv GLOBALLIB --max-variables 50 --engines
    ablation.py threads.csv GLOBALLIB --models @long.txt --threads 2

Each variant is run beside `auto`, which is fjopt with no flags.
"""

import re
import statistics
import subprocess
import sys
from functools import partial

import campaign
import solvers
from results import Results, print_faults, print_means, print_table

LONG = 0.1  # Seconds.


def known_tests(binary: str) -> list[str]:
    """Asks the binary, so that the list cannot go stale."""
    text = subprocess.run([binary, "run", "--help"], capture_output=True, text=True, check=True).stdout
    found = re.search(r"(?s)--without <TEST>.*?\[possible values: (.*?)\]", text)
    return re.findall(r"[\w-]+", found[1]) if found else sys.exit(f"{binary} lists no tests for --without")


def variants(binary: str, without: list[str], engines: bool, threads: int | None) -> dict[str, solvers.Solver]:
    known = known_tests(binary)
    tests = known if without == ["all"] else without
    if unknown := set(tests) - set(known):
        sys.exit(f"unknown test {min(unknown)!r}; choose from {', '.join(known)}")
    flags = [[], *(["--without", test] for test in tests)]
    if engines:
        flags += [["--engine", "jit"], ["--engine", "interpreter"]]
    if threads:
        flags.append(["--threads", str(threads)])
    return {" ".join(variant) or "auto": partial(solvers.fjopt, binary, variant) for variant in flags}


def print_changes(results: Results) -> None:
    """A search repeats exactly, so a changed count of boxes is no noise, as a changed time can be."""

    def row(variant: str) -> list[object]:
        ours, theirs = (set(results.solved(solver)) for solver in ("auto", variant))
        changed = sum(
            results.runs["auto"][model].nodes != results.runs[variant][model].nodes for model in ours & theirs
        )
        return [variant, len(ours - theirs), len(theirs - ours), changed]

    header = ["solver", "lost", "gained", "solved with another count of boxes"]
    print_table("Models, against auto", header, (row(variant) for variant in results.runs if variant != "auto"))


def print_long_runs(results: Results) -> None:
    def row(variant: str) -> list[object]:
        times = results.solved("auto")
        ratios = [
            seconds / times[model] for model, seconds in results.solved(variant).items() if times.get(model, 0) > LONG
        ]
        return [variant, len(ratios), f"{statistics.geometric_mean(ratios):.2f}" if ratios else ""]

    header = ["solver", "models", "ratio to auto"]
    variants = (variant for variant in results.runs if variant != "auto")
    print_table(f"Models that both solve, and auto in over {LONG} s", header, map(row, variants))


def main() -> None:
    parser = campaign.new_parser(__doc__)
    parser.add_argument("--without", type=campaign.names, default=[], metavar="all|A,B", help="leave out each in turn")
    parser.add_argument("--engines", action="store_true", help="run --engine jit and --engine interpreter")
    parser.add_argument("--threads", type=campaign.count, metavar="N", help="run on so many threads")
    options = parser.parse_intermixed_args()
    if options.folder and not (options.without or options.engines or options.threads):
        parser.error("give --without, --engines or --threads")
    results = campaign.open_results(options)
    if options.folder:
        chosen = variants(campaign.find_fjopt(options), options.without, options.engines, options.threads)
        campaign.run(chosen, results, options)
    campaign.require_baseline(results, "auto")
    print_means(results, "auto")
    print_changes(results)
    print_long_runs(results)
    print_faults(results)


if __name__ == "__main__":
    main()
