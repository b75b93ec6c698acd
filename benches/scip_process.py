"""Solves one model with SCIP and prints its result as JSON: scip_process.py MODEL.gms SECONDS GAP."""

import json
import math
import operator
import sys
import time
from dataclasses import astuple
from pathlib import Path
from typing import Any

import pyscipopt

import gams_scalar
from gams_scalar import Call, Expression, Model, Number, Sum, UnsupportedError, Variable
from results import Result

ENDINGS = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible", "timelimit": "limit"}


def function(name: str, argument: Any) -> Any:
    return getattr(math if isinstance(argument, float) else pyscipopt, name)(argument)


def power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, float):
        return function("exp", exponent * function("log", base))
    # A general expression, so that PySCIPOpt does not multiply the power out.
    return (base if isinstance(base, float) else pyscipopt.scip.buildGenExprObj(base)) ** exponent


def call(name: str, arguments: list[Any]) -> Any:
    match name, arguments:
        case "*", [left, right]:
            return left * right
        case "/", [left, right]:
            return left / right
        case "power", [base, exponent]:
            return power(base, exponent)
        case "sqr", [base]:
            return power(base, 2.0)
        case "abs", [argument]:
            return abs(argument)
        case "log10", [argument]:
            return function("log", argument) / math.log(10)
        case (("exp" | "log" | "sqrt" | "sin" | "cos"), [argument]):
            return function(name, argument)
    raise UnsupportedError(f"the function {name}")


def build(expression: Expression, variables: dict[str, Any]) -> Any:
    match expression:
        case Number(text):
            return float(text)
        case Variable(name):
            return variables[name]
        case Sum(terms):
            return sum(build(term, variables) if sign == "+" else -build(term, variables) for sign, term in terms)
        case Call(name, arguments):
            return call(name, [build(argument, variables) for argument in arguments])


def solve(model: Model, limit: float, gap: float) -> Result:
    solver: Any = pyscipopt.Model()
    solver.hideOutput()
    variables = {
        name: solver.addVar(
            name, "I" if name in model.integers else "C", lb=lower and float(lower), ub=upper and float(upper)
        )
        for name, (lower, upper) in model.bounds.items()
    }
    for body, relation in model.rows:
        constraint = {"e": operator.eq, "l": operator.le, "g": operator.ge}[relation](build(body, variables), 0)
        if constraint is False:
            raise UnsupportedError("a constant constraint that fails")
        if constraint is not True:
            solver.addCons(constraint)
    # SCIP's objective has to be linear.
    value = solver.addVar("objective_value", lb=None)
    excess = value - build(model.objective, variables)
    solver.addCons(excess <= 0 if model.maximize else excess >= 0)
    solver.setObjective(value, "maximize" if model.maximize else "minimize")
    solver.setParams({"limits/time": limit, "limits/gap": gap, "limits/absgap": gap})
    start = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - start
    dual, primal = (
        bound if abs(bound) < 1e19 else math.copysign(math.inf, bound)
        for bound in (solver.getDualbound(), solver.getPrimalbound())
    )
    bounds = (primal, dual) if model.maximize else (dual, primal)
    return Result(ENDINGS.get(solver.getStatus(), "failed"), seconds, *bounds, solver.getNTotalNodes())


def main(path: str, limit: str, gap: str) -> None:
    try:
        result = solve(gams_scalar.read(Path(path)), float(limit), float(gap))
    except UnsupportedError:
        result = Result("unsupported", 0)
    print(json.dumps(astuple(result)))


if __name__ == "__main__":
    main(*sys.argv[1:])
