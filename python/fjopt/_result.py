"""What a search has proven."""

import json
import math
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ._expression import Variable
from ._mode import in_default_mode
from ._native import Ending

Status = Literal["optimal", "infeasible", "unbounded", "imprecise", "limit"]


class Interval(NamedTuple):
    """The numbers between two ends. For an integer variable at the point, both are the same `int`."""

    lower: float
    upper: float

    @property
    @in_default_mode
    def mid(self) -> float:
        """A number in the middle."""
        if self.lower == self.upper:
            return self.lower
        if math.isinf(self.lower) or math.isinf(self.upper):
            return min(max(0.0, self.lower), self.upper)
        return min(max(self.lower / 2 + self.upper / 2, self.lower), self.upper)

    def __float__(self) -> float:
        return float(self.mid)


class Progress(NamedTuple):
    """The state of a running search. The optimum is proven to lie between its bounds."""

    lower: float
    upper: float
    boxes: int
    seconds: float


def _box(sides: dict[str, tuple[float, float]]) -> dict[str, Interval]:
    return {name: Interval(*ends) for name, ends in sides.items()}


class Result:
    """Whatever the `status`, the optimum lies between `lower` and `upper`. `str` gives the report of `fjopt run`."""

    status: Status
    lower: float
    upper: float
    reason: str | None
    """Why the gap is open, and what to try."""
    point: dict[str, Interval] | None
    """A thin box that is proven to hold a feasible point whose objective is in the enclosure."""
    minimizers: list[dict[str, Interval]] | None
    """With `all_minimizers`: boxes whose union holds every global minimizer."""
    svg: str
    """The plot."""

    def __init__(self, ending: Ending) -> None:
        self.status, self.reason = ending.status, ending.reason
        self.lower, self.upper = ending.lower, ending.upper
        self.point = None if ending.point is None else _box(ending.point)
        self.minimizers = None if ending.minimizers is None else [_box(box) for box in ending.minimizers]
        self.svg = ending.svg
        self._json, self._text = ending.json, ending.text.rstrip("\n")

    @cached_property
    @in_default_mode
    def report(self) -> dict[str, Any]:
        """The object that `fjopt run --json` prints."""
        report: dict[str, Any] = json.loads(self._json)
        return report

    def __getitem__(self, variable: Variable | str) -> Interval:
        """The side of `point` for a variable, or for its name."""
        if self.point is None:
            raise LookupError(f"no point is proven feasible: the status is {self.status}")
        return self.point[variable.name if isinstance(variable, Variable) else variable]

    def __str__(self) -> str:
        return self._text

    @in_default_mode
    def __repr__(self) -> str:
        return f"<fjopt.Result {self.status} [{self.lower!r}, {self.upper!r}]>"

    def _repr_html_(self) -> str:
        import html

        return f"<pre>{html.escape(self._text)}</pre>{self.svg}"
