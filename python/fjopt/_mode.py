"""Shields the package's own arithmetic from the floating-point mode of the process.

Once a library that was built with -ffast-math is loaded, Python prints, reads and converts 1e-310 as 0.
"""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from . import _native

_P = ParamSpec("_P")
_T = TypeVar("_T")


def in_default_mode(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Makes a function round to nearest and keep subnormal numbers."""

    @functools.wraps(function)
    def shielded(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        return _native.call_in_default_mode(lambda: function(*arguments, **keywords))

    return shielded
