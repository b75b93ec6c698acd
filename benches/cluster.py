#!/usr/bin/env python3
"""Measures a search on a local Dask cluster. It needs the package, with its extra `dask`.

    cluster.py speed MODEL...
    cluster.py kills MODEL... [--kills 100]

`speed` solves each model on one thread and on two, on one worker and on two. From the slices of the last run it also
estimates what more workers would gain. `kills` kills busy workers at random moments, and checks each enclosure.
"""

import argparse
import contextlib
import heapq
import itertools
import json
import logging
import os
import random
import signal
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import dask.config
from distributed import Client

import fjopt
from fjopt import _dask
from results import print_table

SIMULATED_WORKERS = (2, 10, 100, 1000)
SIMULATED_SLICES_OF_A_WORKER = 200
# An assumption: the coordinator has a link of 10 Gbit/s.
BYTES_A_SECOND = 1.25e9
IDLE_SECONDS = 5
MEAN_SECONDS_BETWEEN_KILLS = 1.0
SECONDS_TO_START = 0.7


class Slice(NamedTuple):
    searching: float
    """Seconds on boxes."""
    away: float
    """Seconds from sending the piece to having its result."""
    size: int
    """Bytes, there and back."""


def local_cluster(workers: int) -> Any:
    options: Any = {"threads_per_worker": 1, "dashboard_address": None, "silence_logs": logging.CRITICAL}
    return Client(n_workers=workers, host="127.0.0.1", **options)  # type: ignore[no-untyped-call]


@contextlib.contextmanager
def recorded_slices() -> Iterator[list[Slice]]:
    slices: list[Slice] = []
    sent: dict[int, tuple[float, int]] = {}

    class Recorder(_dask.DaskCluster):
        def send(self, number: int, piece: bytes) -> None:
            sent[number] = time.perf_counter(), len(piece)
            super().send(number, piece)

        def receive(self, longest_wait: float) -> list[tuple[int, bytes | None]]:
            results = super().receive(longest_wait)
            for number, result in results:
                if result:
                    header, (start, size) = json.loads(result.split(b"\n", 2)[1]), sent[number]
                    slices.append(Slice(header["spent"]["seconds"], time.perf_counter() - start, size + len(result)))
            return results

    with mock.patch.object(_dask, "DaskCluster", Recorder):
        yield slices


def simulate(slices: Sequence[Slice], seconds_of_a_piece: float, workers: int) -> float:
    """How many workers' worth of searching gets done, if there are always boxes to lend and none is searched in vain.

    Each worker repeats slices that are drawn from the measured ones. Between two it queues for the coordinator, which
    serves one piece at a time.
    """
    chance, searching, coordinator_is_free = random.Random(1), 0.0, 0.0
    returns = [0.0] * workers
    for _ in range(workers * SIMULATED_SLICES_OF_A_WORKER):
        drawn = chance.choice(slices)
        service = seconds_of_a_piece + drawn.size / BYTES_A_SECOND
        coordinator_is_free = max(coordinator_is_free, returns[0]) + service
        heapq.heapreplace(returns, coordinator_is_free + drawn.away)
        searching += drawn.searching
    return searching / statistics.fmean(returns)


def seconds_and_boxes(result: fjopt.Result) -> tuple[float, int]:
    if result.status != "optimal":
        sys.exit(str(result))
    return result.report["stats"]["seconds"], result.report["stats"]["iterations"]


def share_when_idle() -> float:
    """The share of a core that this process takes without a search."""
    start = time.process_time()
    time.sleep(IDLE_SECONDS)
    return (time.process_time() - start) / IDLE_SECONDS


def speed(models: Sequence[Path], options: Any) -> None:
    times, estimates = [], []
    for model in models:
        runs = [seconds_and_boxes(fjopt.solve(model, threads=threads, **options)) for threads in (1, 2)]
        for workers in (1, 2):
            with local_cluster(workers) as client, recorded_slices() as slices:
                idle_share, start = share_when_idle(), time.process_time()
                runs.append(seconds_and_boxes(fjopt.solve(model, client=client, **options)))
                # The scheduler is in this process too.
                seconds_of_a_piece = (time.process_time() - start - idle_share * runs[-1][0]) / len(slices)
        cells = [f"{seconds:.1f} s, {boxes} boxes" for seconds, boxes in runs]
        times.append([model.stem, *cells, f"{runs[0][0] / runs[1][0]:.2f}", f"{runs[2][0] / runs[3][0]:.2f}"])
        means = [statistics.fmean(values) for values in zip(*slices, strict=True)]
        measured = f"{means[0]:.2f} of {means[1]:.2f} s, {means[2] / 1e6:.2f} MB, {1e3 * seconds_of_a_piece:.0f} ms"
        gains = [f"{simulate(slices, seconds_of_a_piece, workers):.1f}" for workers in SIMULATED_WORKERS]
        estimates.append([model.stem, measured, *gains])
    print_table("Measured", ["model", "1 thread", "2 threads", "1 worker", "2 workers", "threads", "workers"], times)
    header = ["model", "a slice: searching, size, coordinator", *map(str, SIMULATED_WORKERS)]
    print_table("An estimate of the speed-up by the number of workers", header, estimates)


class Killer:
    def __init__(self, client: Any, kills: int) -> None:
        self.client, self.left, self.chance = client, kills, random.Random(1)
        self.next_kill = 0.0
        self.first_seen: dict[str, float] = {}
        self.seen: list[fjopt.Progress] = []

    def __call__(self, progress: fjopt.Progress) -> None:
        self.seen.append(progress)
        now, tasks = time.monotonic(), self.client.processing()
        started = [address for address in tasks if now - self.first_seen.setdefault(address, now) > SECONDS_TO_START]
        busy = [address for address in started if tasks[address]]
        if not (self.left and busy and now >= self.next_kill):
            return
        # The worker may be the one that was killed last.
        for process in self.client.run(os.getpid, workers=[self.chance.choice(busy)], on_error="ignore").values():
            os.kill(process, signal.SIGKILL)
            self.left -= 1
            self.next_kill = time.monotonic() + self.chance.expovariate(1 / MEAN_SECONDS_BETWEEN_KILLS)


def kills(models: Sequence[Path], count: int, options: Any) -> None:
    wholes = {model: fjopt.solve(model, **options) for model in models}
    searches, given_up, faults, other_endings = 0, 0, 0, 0
    # Else the cluster closes a worker for good if it is dead again 15 s after a kill.
    with dask.config.set({"distributed.deploy.lost-worker-timeout": "1d"}), local_cluster(2) as client:
        killer = Killer(client, count)
        for model, whole in itertools.cycle(wholes.items()):
            killer.seen.clear()
            result = fjopt.solve(model, client=client, progress=killer, **options)
            bounds = [(seen.lower, seen.upper) for seen in killer.seen] + [(result.lower, result.upper)]
            losses = [(a, b) for a, b in itertools.pairwise(bounds) if b[0] < a[0] or a[1] < b[1]]
            is_right = result.lower <= whole.upper and whole.lower <= result.upper
            if losses or not is_right or result.status != whole.status:
                print(f"{model.stem}: {result!r} against {whole!r}; from one enclosure to a wider one: {losses}")
            faults += bool(losses) or not is_right
            other_endings += result.status != whole.status
            searches += 1
            given_up += result.report["stats"]["pieces"]["lost"]
            if not killer.left:
                break
    print(f"{count} kills in {searches} searches, in which Dask gave up {given_up} pieces")
    print(f"{faults} searches lost a bound or gave a wrong enclosure, and {other_endings} had another status")
    sys.exit(faults + other_endings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["speed", "kills"])
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--eps", type=float)
    arguments = parser.parse_args()
    if arguments.measure == "speed":
        speed(arguments.models, {"eps": arguments.eps})
    else:
        kills(arguments.models, arguments.kills, {"eps": arguments.eps})


if __name__ == "__main__":
    main()
