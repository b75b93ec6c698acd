"""`solve`. The solver checks its options, by the same code as those of `fjopt run`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native, _notebook
from ._errors import Error, Interrupted, OptionError, RunWarning
from ._model import Model
from ._result import Progress, Result

if TYPE_CHECKING:
    from distributed import Client

File: TypeAlias = "str | os.PathLike[str]"

# The frames from a warning up to the caller of `solve`.
_CALLER = 3


class _Watcher:
    def __init__(self, progress: Callable[[Progress], object] | None, line: _notebook.LiveLine | None) -> None:
        self._progress, self._line = progress, line

    def warn(self, text: str) -> None:
        warnings.warn(text.removeprefix("warning: "), RunWarning, stacklevel=_CALLER)

    def watch(self, lower: float, upper: float, boxes: int, seconds: float, line: str) -> None:
        if self._line:
            self._line.show(line, seconds)
        if self._progress:
            self._progress(Progress(lower, upper, boxes, seconds))


def _files(files: File | Sequence[File]) -> list[str]:
    return [os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]


def solve(
    model: File | Model,
    data: File | Sequence[File] = (),
    *,
    method: Literal["auto", "ibbwo", "nfj", "lag", "lag-nfj", "tay-nfj"] | None = None,
    eps: float | None = None,
    relative_eps: float | None = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    default_bound: float | None = None,
    all_minimizers: bool = False,
    all_solutions: bool = False,
    set: Mapping[str, float | Decimal | Fraction | str] | None = None,
    certificate: File | None = None,
    save: File | None = None,
    save_every: float | None = None,
    resume: File | None = None,
    plot: File | None = None,
    plot_variables: tuple[str, str] | None = None,
    engine: Literal["auto", "jit", "interpreter"] | None = None,
    without: str | Sequence[str] = (),
    known_solution: File | None = None,
    stats: bool = False,
    full: bool = False,
    quiet: bool = False,
    progress: Callable[[Progress], object] | None = None,
    client: Client | None = None,
) -> Result:
    """Proves an enclosure of the global optimum of a .mod, .gms or .nl file, or of a `Model`.

    The options are the flags of `fjopt run`, and a number in one means the decimal that Python prints for it. Times are
    in seconds, and `memory_limit` is in bytes or has a unit, as "4G" does.

    `progress` is called about ten times a second; an exception from it ends the search. In a notebook, progress is
    shown unless `quiet` is set. With a Dask `client`, its workers do the search.

    Mistakes raise a `fjopt.Error` with the diagnostic. Ctrl-C raises `fjopt.Interrupted`, which has the result so far.
    """
    data_files = _files(data)
    if isinstance(model, Model) and (data_files or set):
        raise OptionError("a Model has no parameters, so it takes neither `data` nor `set`")
    source = model._blueprint if isinstance(model, Model) else (os.fspath(model), data_files)
    parameters = list((set or {}).items())
    keywords = {
        "method": method,
        "eps": eps,
        "relative_eps": relative_eps,
        "tolerance": tolerance,
        "time_limit": time_limit,
        "memory_limit": memory_limit,
        "threads": threads,
        "default_bound": default_bound,
        "all_minimizers": all_minimizers or all_solutions,
        "certificate": certificate,
        "save": save,
        "save_every": save_every,
        "resume": resume,
        "plot": plot,
        "plot_variables": [] if plot_variables is None else list(plot_variables),
        "engine": engine,
        "without": [without] if isinstance(without, str) else without,
        "known_solution": known_solution,
        "stats": stats,
        "full": full,
    }

    is_in_notebook = _notebook.is_running()
    line = _notebook.LiveLine() if is_in_notebook and not quiet else None
    cluster = None
    if client is not None:
        from ._dask import DaskCluster

        cluster = DaskCluster(client)
    try:
        ending = _native.solve(source, parameters, keywords, cluster, _Watcher(progress, line), is_in_notebook)
    finally:
        if cluster:
            cluster.close()
        if line:
            line.erase()
    return _result_of(ending)


def _result_of(ending: _native.Ending) -> Result:
    result, error = Result(ending), ending.error
    if error is None:
        return result
    if isinstance(error, KeyboardInterrupt):
        raise Interrupted(result) from None
    if isinstance(error, Error):
        error.result = result
    error.add_note(f"The search has ended with {result!r}.")
    raise error
