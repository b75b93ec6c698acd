from collections.abc import Callable, Mapping, Sequence
from typing import Protocol, TypeVar

from ._model import Blueprint
from ._result import Status

_T = TypeVar("_T")

VERSION: str

class Cluster(Protocol):
    def slots(self) -> int: ...
    def target_duration(self) -> float | None: ...
    def cancel(self, number: int) -> None: ...
    def send(self, number: int, piece: bytes) -> None: ...
    def receive(self, longest_wait: float) -> list[tuple[int, bytes | None]]: ...

class Watcher(Protocol):
    def warn(self, text: str) -> None: ...
    def watch(self, lower: float, upper: float, boxes: int, seconds: float, line: str) -> None: ...

class Ending:
    status: Status
    reason: str | None
    lower: float
    upper: float
    point: dict[str, tuple[float, float]] | None
    minimizers: list[dict[str, tuple[float, float]]] | None
    json: str
    text: str
    svg: str
    error: BaseException | None

def solve(
    source: tuple[str, list[str]] | Callable[[Callable[[], bool]], Blueprint | None],
    parameters: Sequence[tuple[str, object]],
    keywords: Mapping[str, object],
    cluster: Cluster | None,
    watcher: Watcher,
    fine_history: bool,
) -> Ending: ...
def call_in_default_mode(function: Callable[[], _T]) -> _T: ...
def work_on(piece: bytes) -> bytes: ...
def command(words: list[str]) -> int: ...
