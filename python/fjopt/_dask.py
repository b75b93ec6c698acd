"""Has the workers of a Dask cluster work on pieces of a search.

Dask places the tasks, and repeats those of a worker that it has lost. The solver decides what is in a piece, and
when one is overdue.
"""

import contextlib
import threading
import time
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from typing import Any

from . import _native
from ._errors import OptionError

_SECONDS_BETWEEN_COUNTS = 1.0
# Dask gives up a task that has seen several workers die. If so many end that way in a row, the pieces are the cause.
_MOST_LOST_IN_A_ROW = 10


def work_on_piece(piece: bytes) -> bytes:
    """The task of a worker."""
    return _native.work_on(piece)


class DaskCluster:
    def __init__(self, client: Any) -> None:
        if not hasattr(client, "get_executor") or client.asynchronous:
            raise OptionError("`client` has to be a distributed.Client that is not asynchronous")
        self._client = client
        self._executor = client.get_executor(pure=False)
        self._numbers: dict[Future[bytes], int] = {}
        self._slots, self._lost_in_a_row = 0, 0
        self._is_closed = threading.Event()
        threading.Thread(target=self._count_slots, daemon=True).start()

    def _count_slots(self) -> None:
        """On a thread of its own, so that a scheduler which does not answer holds up neither a limit nor a save."""
        while not self._is_closed.is_set():
            # The tasks report a client that is broken.
            with contextlib.suppress(Exception):
                self._slots = sum(self._client.nthreads().values())
            self._is_closed.wait(_SECONDS_BETWEEN_COUNTS)

    def slots(self) -> int:
        return self._slots

    def target_duration(self) -> float | None:
        # Dask has no public way to ask whether a cluster adapts.
        adaptive = getattr(self._client.cluster, "_adaptive", None)
        return adaptive.target_duration if adaptive and adaptive.periodic_callback else None

    def cancel(self, number: int) -> None:
        for future in [future for future, own in self._numbers.items() if own == number]:
            del self._numbers[future]
            future.cancel()

    def send(self, number: int, piece: bytes) -> None:
        self._numbers[self._executor.submit(work_on_piece, piece)] = number

    def receive(self, longest_wait: float) -> list[tuple[int, bytes | None]]:
        if not self._numbers:
            time.sleep(longest_wait)
        ended = wait(self._numbers, longest_wait, FIRST_COMPLETED).done
        return [(self._numbers.pop(future), self._result(future)) for future in ended]

    def _result(self, future: Future[bytes]) -> bytes | None:
        from distributed import KilledWorker

        try:
            result = future.result()
        except (KilledWorker, CancelledError):
            self._lost_in_a_row += 1
            if self._lost_in_a_row > _MOST_LOST_IN_A_ROW + self._slots:
                raise
            return None
        self._lost_in_a_row = 0
        return result

    def close(self) -> None:
        """Calls off the pieces that are out. One that has started runs through its setup and its slice."""
        self._is_closed.set()
        for future in self._numbers:
            future.cancel()
