"""Progress in a notebook."""

import sys
from typing import Any

# A shorter run shows nothing.
_FIRST_SECONDS = 0.3


def is_running() -> bool:
    """Whether this is the kernel of a notebook. IPython is not imported for the question."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class LiveLine:
    """One line of output that is written anew."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, line: str, seconds: float) -> None:
        if self._handle:
            self._handle.update({"text/plain": line}, raw=True)
        elif seconds >= _FIRST_SECONDS:
            self._handle = sys.modules["IPython.display"].display({"text/plain": line}, raw=True, display_id=True)

    def erase(self) -> None:
        if self._handle:
            self._handle.update({"text/plain": ""}, raw=True)
