"""`solve`. It hands its options to the code that reads the flags of `fjopt run`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native, _notebook
from ._errors import Error, Interrupted, OptionError, RunWarning
from ._mode import in_default_mode
from ._model import Model
from ._result import Progress, Result

if TYPE_CHECKING:
    from distributed import Client

File: TypeAlias = "str | os.PathLike[str]"

_BYTES_OF_A_K = 1024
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


@in_default_mode
def _flags(options: Mapping[str, object]) -> list[str]:
    """A list stands for a flag that is repeated."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                words.append(flag)
            elif value is not None and value is not False:
                words.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
    return words


@in_default_mode
def _assignments(values: Mapping[str, object]) -> list[str]:
    return [f"{name}={value}" for name, value in values.items()]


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
    if memory_limit is not None and not isinstance(memory_limit, str):
        memory_limit = f"{memory_limit / _BYTES_OF_A_K}K"
    words = _flags(
        {
            "method": method,
            "eps": eps,
            "relative_eps": relative_eps,
            "tolerance": tolerance,
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "threads": threads,
            "default_bound": default_bound,
            "all_minimizers": bool(all_minimizers),
            "all_solutions": bool(all_solutions),
            "set": _assignments(set or {}),
            "certificate": certificate,
            "save": save,
            "save_every": save_every,
            "resume": resume,
            "plot": plot,
            "engine": engine,
            "without": without if isinstance(without, str) else list(without),
            "known_solution": known_solution,
            "stats": bool(stats),
            "full": bool(full),
        }
    )
    if plot_variables is not None:
        words += ["--plot-variables", *plot_variables]
    words += ["--", "<model>" if isinstance(model, Model) else os.fspath(model), *data_files]
    blueprint = model._blueprint if isinstance(model, Model) else None

    is_in_notebook = _notebook.is_running()
    line = _notebook.LiveLine() if is_in_notebook and not quiet else None
    cluster = None
    if client is not None:
        from ._dask import DaskCluster

        cluster = DaskCluster(client)
    try:
        ending = _native.solve(words, blueprint, cluster, _Watcher(progress, line), is_in_notebook)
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
