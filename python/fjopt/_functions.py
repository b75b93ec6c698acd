"""The functions and constants that expressions can have."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from functools import reduce

from ._expression import Expression, Operand, as_expression, operation


def _function(name: str, words: str) -> Callable[[Operand], Expression]:
    def call(x: Operand, /) -> Expression:
        return operation(name, x)

    call.__name__ = call.__qualname__ = name
    call.__doc__ = f"The {words}."
    return call


sqrt = _function("sqrt", "square root")
exp = _function("exp", "exponential function")
log = _function("log", "natural logarithm")
log10 = _function("log10", "logarithm to the base 10")
sin = _function("sin", "sine")
cos = _function("cos", "cosine")
tan = _function("tan", "tangent")
asin = _function("asin", "inverse sine")
acos = _function("acos", "inverse cosine")
atan = _function("atan", "inverse tangent")
sinh = _function("sinh", "hyperbolic sine")
cosh = _function("cosh", "hyperbolic cosine")
tanh = _function("tanh", "hyperbolic tangent")
asinh = _function("asinh", "inverse hyperbolic sine")
acosh = _function("acosh", "inverse hyperbolic cosine")
atanh = _function("atanh", "inverse hyperbolic tangent")
erf = _function("erf", "error function")
floor = _function("floor", "largest integer that is not larger")
ceil = _function("ceil", "smallest integer that is not smaller")

pi = 4 * atan(1)
"""The number itself. `math.pi` is a fraction near it."""


def atan2(y: Operand, x: Operand, /) -> Expression:
    """The angle of the point (x, y). It is 0 at the origin."""
    return operation("atan2", y, x)


def minimum(first: Operand, /, *others: Operand) -> Expression:
    """The least of some values."""
    return reduce(lambda least, other: operation("min", least, other), others, as_expression(first))


def maximum(first: Operand, /, *others: Operand) -> Expression:
    """The greatest of some values."""
    return reduce(lambda greatest, other: operation("max", greatest, other), others, as_expression(first))


def decimal(literal: str, /) -> Expression:
    """Exactly the number that a literal such as "0.1" means. The float 0.1 is only near a tenth."""
    if not isinstance(literal, str):
        raise TypeError(f"a decimal is given as a string, such as {str(literal)!r}")
    try:
        return as_expression(Decimal(literal))
    except InvalidOperation:
        raise ValueError(f"cannot read {literal!r} as a decimal") from None
