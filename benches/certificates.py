#!/usr/bin/env python3
"""Runs each model plainly and with a certificate, verifies that, and compares the times.

    certificates.py models/paper/*.mod
    certificates.py --seconds 10 --jobs 2 @models.txt

A model counts as certified if the check proves the full gap. It fails if any certificate is refused.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import campaign
from results import SHIFT, SOLVED, print_table


@dataclass
class Run:
    status: str
    seconds: float
    remark: str


@dataclass
class Trial:
    plain: Run
    writing: Run
    checking: Run
    size: int


def call(command: list[str]) -> Run:
    start = time.perf_counter()
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    remarks = [line for line in done.stderr.splitlines() if line.startswith("error") or "certificate" in line]
    return Run(json.loads(done.stdout)["status"] if done.stdout else "refused", seconds, " ".join(remarks))


def measure(binary: str, options: argparse.Namespace, model: Path) -> Trial:
    run = [binary, "run", str(model), "--threads", str(options.threads), "--time-limit", str(options.seconds)]
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "model.cert.gz" if options.gzip else "model.cert")
        plain = call(run)
        writing = call([*run, "--certificate", str(certificate)])
        if not certificate.exists():
            return Trial(plain, writing, Run("missing", 0, ""), 0)
        checking = call([binary, "verify", str(model), str(certificate)])
        return Trial(plain, writing, checking, certificate.stat().st_size)


def print_times(trials: list[Trial]) -> None:
    def means(runs: list[Run]) -> tuple[float, float]:
        shifted = statistics.geometric_mean(run.seconds + SHIFT for run in runs) - SHIFT
        return shifted, statistics.fmean(run.seconds for run in runs)

    def row(name: str) -> list[object]:
        (shifted, plain), own = means([t.plain for t in trials]), means([getattr(t, name) for t in trials])
        return [name, f"{own[0]:.4f} s", f"{own[0] / shifted:.2f}", f"{own[1]:.4f} s", f"{own[1] / plain:.2f}"]

    header = ["run", "shifted geometric mean", "ratio", "arithmetic mean", "ratio"]
    print_table("Times of the certified models", header, map(row, ["plain", "writing", "checking"]))
    sizes = [trial.size for trial in trials]
    print(f"Their certificates have {statistics.median(sizes):.0f} bytes in the median, and at most {max(sizes)}.")


def main() -> None:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter, fromfile_prefix_chars="@")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--seconds", type=campaign.positive, default=10, help="the limit of each run")
    parser.add_argument("--jobs", type=campaign.count, default=1, help="models at a time")
    parser.add_argument("--threads", type=campaign.count, default=1, help="threads of each run")
    parser.add_argument("--gzip", action="store_true", help="compress the certificates")
    parser.add_argument("--verbose", action="store_true", help="list every model")
    campaign.add_fjopt_argument(parser)
    options = parser.parse_args()
    trials = []
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(partial(measure, campaign.find_fjopt(options), options), options.models)
        for model, trial in zip(options.models, results, strict=True):
            trials.append(trial)
            runs = [trial.plain, trial.writing, trial.checking]
            is_lost = trial.plain.status in SOLVED and trial.checking.status not in SOLVED
            if options.verbose or is_lost or trial.writing.remark or trial.checking.remark:
                cells = "".join(f"{run.status:>11}{run.seconds:7.3f} s" for run in runs)
                print(f"{model.name:28}{cells}  {trial.writing.remark} {trial.checking.remark}", flush=True)
    certified = [trial for trial in trials if trial.checking.status in SOLVED]
    if certified:
        print_times(certified)
    solved = sum(trial.plain.status in SOLVED for trial in trials)
    refused = sum(trial.checking.status == "refused" for trial in trials)
    print(f"{len(trials)} models: {solved} solved plainly, {len(certified)} certified, {refused} refused")
    sys.exit(1 if refused else 0)


if __name__ == "__main__":
    main()
