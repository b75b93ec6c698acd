"""What `solve` raises and warns of."""

from ._result import Result


class Error(Exception):
    """The base of fjopt's errors. Its text is the diagnostic that the command would print."""

    result: Result | None = None
    """Set if the search has ended, and only a file could not be written."""

    @property
    def diagnostic(self) -> str:
        return str(self)


class ModelError(Error):
    """The model or its data cannot be read, or hold a mistake."""


class FileError(Error):
    """A save is refused, or a file cannot be written."""


class OptionError(Error, ValueError):
    """An option has a wrong value, or two do not go together."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a search. The enclosure of its `result` is proven."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return str(self.result).partition("\n")[0]


class RunWarning(UserWarning):
    """What the command would print as a warning."""
