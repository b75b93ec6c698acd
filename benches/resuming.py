#!/usr/bin/env python3
"""Measures what resuming costs, and what a kill can lose.

    resuming.py boxes MODEL... [--seconds 10]
    resuming.py kills MODEL... [--kills 100]

`boxes` stops a search ten times, at equal shares of the time of one run, and compares the boxes. `kills` kills a run
that saves all the time, and checks each save that it leaves against the one before and against a run in one piece.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from results import print_table

STOPS = 10
LEAST_SECONDS = 0.5
LONGEST_LIFE = 0.3


class Run(NamedTuple):
    status: str
    lower: float
    upper: float
    boxes: int
    seconds: float

    def overlaps(self, other: "Run") -> bool:
        return self.lower <= other.upper and other.lower <= self.upper


def run(command: Sequence[object]) -> Run:
    ended = subprocess.run([*map(str, command), "--json", "--quiet"], capture_output=True, text=True, check=False)
    if not ended.stdout:
        sys.exit(ended.stderr)
    report: dict[str, Any] = json.loads(ended.stdout)
    lower, upper = report["objective"]["lower"], report["objective"]["upper"]
    lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return Run(report["status"], lower, upper, report["stats"]["iterations"], report["stats"]["seconds"])


def resumed(command: Sequence[object], whole: Run, save: Path) -> list[Run]:
    share = ["--time-limit", whole.seconds / (STOPS + 1)]
    parts = [run([*command, "--save", save, *share])]
    while parts[-1].status == "limit" and len(parts) <= STOPS:
        limit = share if len(parts) < STOPS else ["--time-limit", STOPS * whole.seconds]
        parts.append(run([*command, "--save", save, "--resume", save, *limit]))
    return parts


def boxes(fjopt: str, models: Sequence[Path], seconds: float, save: Path) -> bool:
    rows, ratios, is_sound = [], [], True
    for model in models:
        command = [fjopt, "run", model, "--threads", 1]
        whole = run([*command, "--time-limit", seconds])
        if whole.status != "optimal" or whole.seconds < LEAST_SECONDS:
            continue
        save.unlink(missing_ok=True)
        parts = resumed(command, whole, save)
        is_sound = is_sound and all(part.overlaps(whole) for part in parts)
        ratios.append(sum(part.boxes for part in parts) / whole.boxes)
        slower = sum(part.seconds for part in parts) / whole.seconds
        rows.append([model.stem, whole.boxes, len(parts) - 1, parts[-1].status, f"{ratios[-1]:.2f}", f"{slower:.2f}"])
    print_table("Resumed searches", ["model", "boxes", "resumes", "status", "boxes, against one run", "time"], rows)
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, largest {max(ratios):.2f}")
    return is_sound


def kill_once(command: Sequence[object], save: Path, chance: random.Random) -> None:
    flags = ["--save", save, "--save-every", 0, "--resume", save, "--threads", chance.randint(1, 3), "--quiet"]
    with subprocess.Popen([*map(str, [*command, *flags])], stdout=subprocess.DEVNULL) as process:
        time.sleep(chance.uniform(0, LONGEST_LIFE))
        process.kill()


def kills(fjopt: str, models: Sequence[Path], count: int, save: Path) -> bool:
    chance, killed, in_a_write, faults = random.Random(1), 0, 0, 0
    wholes = {model: run([fjopt, "run", model]) for model in models}
    while killed < count:
        for model, whole in wholes.items():
            command = [fjopt, "run", model]
            save.unlink(missing_ok=True)
            last = run([*command, "--save", save, "--time-limit", 0.05])
            if last.status != "limit":
                sys.exit(f"{model} is too easy to be killed")
            while last.status == "limit" and killed < count:
                kill_once(command, save, chance)
                in_a_write += any(draft.stat().st_size > 0 for draft in save.parent.glob(".*.draft"))
                now = run([*command, "--resume", save, "--save", save, "--time-limit", 0])
                faults += not (last.lower <= now.lower and now.upper <= last.upper and now.overlaps(whole))
                killed, last = killed + 1, now
            final = run([*command, "--resume", save])
            faults += not (final.status == whole.status and final.overlaps(whole))
    print(f"{killed} kills, {in_a_write} of them in a write; {faults} lost a bound or gave a wrong answer")
    return faults == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["boxes", "kills"])
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--fjopt", default="target/release/fjopt")
    parser.add_argument("--seconds", type=float, default=10, help="models that take longer are left out")
    parser.add_argument("--kills", type=int, default=100)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        save = Path(folder, "search.save")
        if arguments.measure == "boxes":
            is_sound = boxes(arguments.fjopt, arguments.models, arguments.seconds, save)
        else:
            is_sound = kills(arguments.fjopt, arguments.models, arguments.kills, save)
    sys.exit(0 if is_sound else "a run contradicts another")


if __name__ == "__main__":
    main()
