"""Registers the solver with Pyomo once that is imported. Importing Pyomo here would take most of a second."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# The solver is built on this module, which `pyomo.environ` imports.
_DRIVER = "pyomo.solvers.plugins.solvers.ASL"


def _register() -> None:
    import_module("fjopt._pyomo")


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _register()


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name == _DRIVER else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


def install() -> None:
    if _DRIVER in sys.modules:
        _register()
    else:
        sys.meta_path.insert(0, _Finder())
