"""A model that is built from expressions."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ._errors import ModelError
from ._expression import Expression, Operand, Relation, Variable, as_expression

_Ends = tuple[int | None, int | None]

# A listing asks whether to stop after so many operations, which take some milliseconds.
_OPERATIONS_BETWEEN_CHECKS = 4096


class Blueprint(NamedTuple):
    """The lists that the solver takes. Expressions are named by their places in `operations`."""

    operations: list[tuple[str, list[int]]]
    variables: list[tuple[str, bool, _Ends, float | None]]
    constraints: list[tuple[str, int, _Ends]]
    objective: int | None
    is_maximized: bool


class _Declaration(NamedTuple):
    variable: Variable
    is_integer: bool
    lower: Expression | None
    upper: Expression | None
    start: float | None


def _bound(bound: "Operand | None", missing: float) -> Expression | None:
    if bound is None or (not isinstance(bound, Expression) and bound == missing):
        return None
    return as_expression(bound)


class Model:
    """Variables, constraints and an objective, for `fjopt.solve`.

        model = fjopt.Model()
        x, y = model.variable("x", -2, 2), model.variable("y", -2, 2)
        model.subject_to(x**2 + y**2 <= fjopt.decimal("0.1"))
        model.minimize(x + y)

    A point at which an expression is not defined is not feasible. Without an objective, any feasible point is optimal.
    """

    def __init__(self) -> None:
        self._declarations: list[_Declaration] = []
        self._constraints: list[tuple[str, Relation]] = []
        self._objective: Expression | None = None
        self._is_maximized = False

    def variable(
        self, name: str, lower: "Operand | None" = None, upper: "Operand | None" = None, *, start: float | None = None
    ) -> Variable:
        """Adds a continuous variable. A bound that is None or infinite is missing."""
        return self._declare(name, lower, upper, start, is_integer=False)

    def integer(
        self, name: str, lower: "Operand | None" = None, upper: "Operand | None" = None, *, start: float | None = None
    ) -> Variable:
        """Adds a variable that takes only integer values, with no tolerance."""
        return self._declare(name, lower, upper, start, is_integer=True)

    def binary(self, name: str) -> Variable:
        """Adds a variable that is 0 or 1."""
        return self.integer(name, 0, 1)

    def subject_to(self, relation: Relation, name: str | None = None) -> None:
        """Adds a constraint. Without a name it is called `constraint[1]`, and so on."""
        if not isinstance(relation, Relation):
            raise TypeError(f"expected a constraint such as x + y <= 1, not {type(relation).__name__}")
        self._constraints.append((name or f"constraint[{len(self._constraints) + 1}]", relation))

    def minimize(self, objective: Operand) -> None:
        """Sets the objective."""
        self._objective, self._is_maximized = as_expression(objective), False

    def maximize(self, objective: Operand) -> None:
        """Sets the objective."""
        self._objective, self._is_maximized = as_expression(objective), True

    def __repr__(self) -> str:
        return f"<fjopt.Model of {len(self._declarations)} variables and {len(self._constraints)} constraints>"

    def _declare(
        self, name: str, lower: "Operand | None", upper: "Operand | None", start: float | None, *, is_integer: bool
    ) -> Variable:
        if not isinstance(name, str):
            raise TypeError(f"the name of a variable is a string, not {type(name).__name__}")
        if start is not None and not math.isfinite(start):
            raise ValueError(f"the start of {name} is {start}")
        variable, bounds = Variable(name), (_bound(lower, -math.inf), _bound(upper, math.inf))
        self._declarations.append(_Declaration(variable, is_integer, *bounds, None if start is None else float(start)))
        return variable

    def _blueprint(self, is_stopped: Callable[[], bool]) -> Blueprint | None:
        """None if the time limit or Ctrl-C has come first."""
        try:
            return self._list_in(_Listing([declaration.variable for declaration in self._declarations], is_stopped))
        except _StoppedError:
            return None

    def _list_in(self, listing: "_Listing") -> Blueprint:
        variables = [
            (variable.name, is_integer, listing.ends(lower, upper), start)
            for variable, is_integer, lower, upper, start in self._declarations
        ]
        constraints = [
            (name, listing.place(relation._body), listing.ends(relation._lower, relation._upper))
            for name, relation in self._constraints
        ]
        objective = None if self._objective is None else listing.place(self._objective)
        return Blueprint(listing.operations, variables, constraints, objective, self._is_maximized)


class _StoppedError(Exception):
    pass


class _Listing:
    """Lists each expression once, after its operands. It does not recurse: a long sum is as deep as it is long."""

    def __init__(self, variables: list[Variable], is_stopped: Callable[[], bool]) -> None:
        self._is_stopped = is_stopped
        self.operations = [("variable", [index]) for index in range(len(variables))]
        self._places = {id(variable): index for index, variable in enumerate(variables)}

    def ends(self, lower: Expression | None, upper: Expression | None) -> _Ends:
        return None if lower is None else self.place(lower), None if upper is None else self.place(upper)

    def place(self, root: Expression) -> int:
        stack = [root]
        while stack:
            expression = stack[-1]
            if id(expression) in self._places:
                stack.pop()
            elif isinstance(expression, Variable):
                raise ModelError(f"error: the variable `{expression.name}` belongs to another model")
            elif missing := [operand for operand in expression._operands if id(operand) not in self._places]:
                stack.extend(reversed(missing))
            else:
                self._places[id(expression)] = len(self.operations)
                self.operations.append((expression._name, [self._places[id(own)] for own in expression._operands]))
                if len(self.operations) % _OPERATIONS_BETWEEN_CHECKS == 0 and self._is_stopped():
                    raise _StoppedError
        return self._places[id(root)]
