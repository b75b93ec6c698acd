"""Expressions with overloaded operators. Every number in one is exact, and nothing is computed in Python."""

from __future__ import annotations

import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn, TypeAlias

from ._mode import in_default_mode

Operand: TypeAlias = "Expression | int | float | Decimal | Fraction"

# A larger exponent would make a decimal's fraction too long to work out.
_LARGEST_EXPONENT = 10_000


class Expression:
    """A function of variables. It combines with others and with numbers by + - * / ** and abs().

    `<=`, `>=` and `==` make a `Relation`. A float means that binary64 number, so 0.1 is not a tenth:
    `fjopt.decimal("0.1")`, `Decimal("0.1")` and `Fraction(1, 10)` are.
    """

    __slots__ = ("_name", "_operands")
    # NumPy's scalars then leave their operators to this class.
    __array_ufunc__ = None

    def __init__(self, name: str, operands: tuple[Expression, ...]) -> None:
        self._name = name
        self._operands = operands

    def __add__(self, other: Operand) -> Expression:
        return operation("add", self, other)

    def __radd__(self, other: Operand) -> Expression:
        return operation("add", other, self)

    def __sub__(self, other: Operand) -> Expression:
        return operation("sub", self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return operation("sub", other, self)

    def __mul__(self, other: Operand) -> Expression:
        return operation("mul", self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return operation("mul", other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return operation("div", self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return operation("div", other, self)

    def __pow__(self, other: Operand) -> Expression:
        return operation("pow", self, other)

    def __rpow__(self, other: Operand) -> Expression:
        # In Python 3.11 a Fraction rounds itself to a float for this. The caller still has the exact one.
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            other = caller.f_locals[caller.f_code.co_varnames[0]]
        return operation("pow", other, self)

    def __neg__(self) -> Expression:
        return operation("neg", self)

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return operation("abs", self)

    def __le__(self, other: Operand) -> Relation:
        return Relation(None, self, as_expression(other))

    def __ge__(self, other: Operand) -> Relation:
        return Relation(as_expression(other), self, None)

    def __eq__(self, other: Operand) -> Relation:  # type: ignore[override]
        if not isinstance(other, Expression | numbers.Real | Decimal):
            return NotImplemented
        side = as_expression(other)
        return Relation(side, self, side)

    def __lt__(self, other: Operand) -> NoReturn:
        raise TypeError(
            "constraints are made by <=, >= and ==; for min() and max() there are fjopt.minimum and maximum"
        )

    __gt__ = __lt__
    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression is neither true nor false before it is solved")

    def __float__(self) -> NoReturn:
        raise TypeError("an expression has no value yet; use the functions of fjopt, such as fjopt.sin, not of math")


class Variable(Expression):
    """Made by a `Model`."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__("variable", ())
        self.name = name

    def __repr__(self) -> str:
        return f"<fjopt.Variable {self.name}>"


class Relation:
    """A constraint, for `Model.subject_to`."""

    __slots__ = ("_body", "_lower", "_upper")

    def __init__(self, lower: Expression | None, body: Expression, upper: Expression | None) -> None:
        self._lower, self._body, self._upper = lower, body, upper

    def __bool__(self) -> NoReturn:
        # Python would drop one half of `a <= x <= b`.
        raise TypeError("a constraint is neither true nor false; write a <= x <= b as two constraints")


def _ratio(number: object) -> tuple[int, int]:
    if isinstance(number, numbers.Rational):
        return int(number.numerator), int(number.denominator)
    return _ratio_of_real(number)


@in_default_mode
def _ratio_of_real(number: object) -> tuple[int, int]:
    if not (isinstance(number, numbers.Real | Decimal) and hasattr(number, "as_integer_ratio")):
        raise TypeError(f"expected a number or an expression, not {type(number).__name__}")
    if isinstance(number, Decimal) and abs(number.adjusted()) > _LARGEST_EXPONENT:
        raise ValueError(f"the exponent of {number} is out of range")
    try:
        top, bottom = number.as_integer_ratio()
    except (ValueError, OverflowError):
        raise ValueError(f"{number} is used as a number") from None
    return top, bottom


def as_expression(operand: Operand) -> Expression:
    if isinstance(operand, Expression):
        return operand
    top, bottom = _ratio(operand)
    # Python limits the length of a decimal, but not of a hexadecimal number.
    return Expression(f"{top:x}/{bottom:x}", ())


def operation(name: str, *operands: Operand) -> Expression:
    return Expression(name, tuple(as_expression(operand) for operand in operands))
