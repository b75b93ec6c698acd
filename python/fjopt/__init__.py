"""A rigorous global optimizer: it proves an interval that holds the optimum of a nonlinear model.

    result = fjopt.solve("model.mod", time_limit=60)
    print(result.status, result.lower, result.upper, result.point)

`Model` builds one from expressions. Importing this package also makes the solver "fjopt" known to Pyomo.
"""

from importlib import import_module

from . import _native, _pyomo_hook

__version__ = _native.VERSION

# The rest is imported at its first use, since the command needs none of it and would start 15 ms later.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            public = import_module("fjopt._public")
            if name == "__all__" or name in public.__all__:
                return globals().setdefault(name, getattr(public, name))
        raise AttributeError(f"module 'fjopt' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]


_pyomo_hook.install()
