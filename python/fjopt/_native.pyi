from collections.abc import Callable
from typing import Protocol, TypeVar

from ._model import Blueprint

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
    lower: float
    upper: float
    json: str
    text: str
    svg: str
    error: BaseException | None

def solve(
    words: list[str],
    model: Callable[[Callable[[], bool]], Blueprint | None] | None,
    cluster: Cluster | None,
    watcher: Watcher,
    is_plotted: bool,
) -> Ending: ...
def call_in_default_mode(function: Callable[[], _T]) -> _T: ...
def work_on(piece: bytes) -> bytes: ...
def command(words: list[str]) -> int: ...
