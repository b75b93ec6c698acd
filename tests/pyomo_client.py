"""Drives fjopt from Pyomo: python tests/pyomo_client.py [PATH_TO_FJOPT]."""

import itertools
import math
import os
import sys
from pathlib import Path
from typing import Any

import pyomo.environ as pyo


def new_model() -> Any:
    """An empty model that takes in the duals and the proven bounds."""
    model = pyo.ConcreteModel()
    for name in ("dual", "proven_lower", "proven_upper"):
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return model


def solve(model: Any, expected: Any, **options: float) -> Any:
    results = pyo.SolverFactory("asl:fjopt").solve(model, options=options)
    assert results.solver.termination_condition == expected, results
    assert "\\x3a" not in results.solver.message, results.solver.message
    return results


def enclosure(model: Any) -> tuple[float, float]:
    return model.proven_lower[model.goal], model.proven_upper[model.goal]


def optimal() -> None:
    """A local solver stays near the start, at the other minimum."""
    model = new_model()
    model.x = pyo.Var(initialize=1)
    model.y = pyo.Var(initialize=1)
    model.square = pyo.Expression(expr=model.x**2)
    model.goal = pyo.Objective(expr=model.x - 2 * model.square)
    model.circle = pyo.Constraint(expr=model.square + model.y**2 == 4)
    model.slack = pyo.Constraint(expr=(-9, model.x + model.y, 9))
    results = solve(model, pyo.TerminationCondition.optimal, eps=1e-8)
    lower, upper = enclosure(model)
    assert lower <= -10 <= upper <= lower + 1e-7, (lower, upper)
    assert math.isclose(pyo.value(model.x), -2, abs_tol=1e-6)
    # With r on the right, the optimum is -sqrt(r) - 2r.
    assert math.isclose(model.dual[model.circle], -2.25, abs_tol=1e-3)
    assert model.dual[model.slack] == 0
    assert "proven to lie in" in results.solver.message


def maximized() -> None:
    model = new_model()
    model.x = pyo.Var([1, 2], bounds=(0, 10))
    model.goal = pyo.Objective(expr=model.x[1] * model.x[2], sense=pyo.maximize)
    model.fence = pyo.Constraint(expr=model.x[1] + 2 * model.x[2] <= 8)
    solve(model, pyo.TerminationCondition.optimal)
    lower, upper = enclosure(model)
    assert lower <= 8 <= upper <= lower + 8e-6, (lower, upper)
    assert math.isclose(pyo.value(model.x[1]), 4, abs_tol=1e-2)
    assert math.isclose(model.dual[model.fence], 2, abs_tol=1e-2)


def infeasible() -> None:
    model = new_model()
    model.x = pyo.Var(bounds=(-5, 5))
    model.y = pyo.Var(bounds=(-5, 5))
    model.goal = pyo.Objective(expr=model.x)
    model.disk = pyo.Constraint(expr=model.x**2 + model.y**2 <= 1)
    model.far = pyo.Constraint(expr=model.x * model.y >= 1)
    model.idle = pyo.Constraint(expr=model.x + model.y <= 7)
    model.iis = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solve(model, pyo.TerminationCondition.infeasible)
    assert model.x.value is None
    assert {part.name for part in model.iis} == {"disk", "far"}, dict(model.iis)


def conflicting_bounds() -> None:
    """The suffix `iis` comes back if it is declared, and leaves no trace if it is not."""
    for is_declared in (True, False):
        model = new_model()
        model.x = pyo.Var(bounds=(2, 5), initialize=3.25)
        model.y = pyo.Var(bounds=(-5, 1), initialize=0.1)
        model.goal = pyo.Objective(expr=model.x)
        model.order = pyo.Constraint(expr=model.x <= model.y)
        if is_declared:
            model.iis = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        results = solve(model, pyo.TerminationCondition.infeasible)
        assert results.solver.message.endswith("NOT FEASIBLE"), results.solver.message
        assert (model.x.value, model.y.value) == (3.25, 0.1)
        if is_declared:
            assert {part.name: value for part, value in model.iis.items()} == {"x": 1, "y": 3, "order": 4}


def time_limited() -> None:
    """Twelve coupled waves are far beyond a rigorous search."""
    model = new_model()
    model.x = pyo.Var(range(12), bounds=(-9, 9))
    pairs = itertools.combinations(model.x.values(), 2)
    model.goal = pyo.Objective(expr=sum(pyo.sin(a * b) + pyo.cos(a - b) for a, b in pairs))
    results = solve(model, pyo.TerminationCondition.maxIterations, time_limit=1, threads=1)
    lower, upper = enclosure(model)
    assert -math.inf < lower < upper < math.inf, (lower, upper)
    assert lower <= pyo.value(model.goal) <= upper + 1e-9
    assert "time limit" in results.solver.message


def rounded_shares() -> None:
    """In binary64 the shares do not sum to 1, so the exact model allows only a feed of 0."""
    for has_parts in (True, False):
        model = new_model()
        shares = [0.7, 0.2, 0.1]
        model.feed = pyo.Var(bounds=(0, 100))
        model.goal = pyo.Objective(expr=(model.feed - 50) ** 2)
        parts = [share * model.feed for share in shares]
        if has_parts:
            model.part = pyo.Var(range(3), within=pyo.NonNegativeReals)
            model.split = pyo.Constraint(range(3), rule={i: model.part[i] == parts[i] for i in range(3)})
            parts = list(model.part.values())
        # Without the parts, Pyomo itself adds up the shares, and writes the residue as a coefficient.
        model.total = pyo.Constraint(expr=sum(parts) == model.feed)
        results = solve(model, pyo.TerminationCondition.optimal)
        assert math.isclose(pyo.value(model.feed), 50, rel_tol=1e-5)
        assert "tolerance" in results.solver.message
        results = solve(model, pyo.TerminationCondition.optimal, tolerance=0)
        assert enclosure(model) == (2500, 2500)
        assert "FRAGILE" in results.solver.message


def transport(supplies: list[float]) -> Any:
    model = new_model()
    model.x = pyo.Var([0, 1], [0, 1], within=pyo.NonNegativeReals)
    model.goal = pyo.Objective(expr=model.x[0, 0] + 2 * model.x[0, 1] + 3 * model.x[1, 0] + model.x[1, 1])
    model.supply = pyo.Constraint([0, 1], rule=lambda m, i: m.x[i, 0] + m.x[i, 1] == supplies[i])
    model.demand = pyo.Constraint([0, 1], rule=lambda m, j: m.x[0, j] + m.x[1, j] == 0.15)
    return model


def rounded_balance() -> None:
    model = transport([0.1, 0.2])
    solve(model, pyo.TerminationCondition.optimal)
    assert math.isclose(pyo.value(model.goal), 0.4, rel_tol=1e-6)
    solve(transport([0.1, 0.2]), pyo.TerminationCondition.infeasible, tolerance=0)
    results = solve(transport([0.1, 0.2 - 1e-6]), pyo.TerminationCondition.infeasible)
    assert "tolerance" not in results.solver.message


def rounding_loosens_only_its_conflict() -> None:
    """A tolerance that suits the large flows would wipe out the trace."""
    model = new_model()
    model.flow = pyo.Var(range(3), within=pyo.NonNegativeReals)
    model.trace = pyo.Var(bounds=(0, 1))
    model.goal = pyo.Objective(expr=1e8 * model.trace)
    model.rules = pyo.ConstraintList()
    for rule in (
        model.flow[0] == 1e5,
        model.flow[1] == 0.1 * model.flow[0],
        model.flow[2] == 0.9 * model.flow[0],
        model.flow[1] + model.flow[2] == model.flow[0],
        model.trace >= 1e-8,
    ):
        model.rules.add(rule)
    solve(model, pyo.TerminationCondition.optimal)
    assert math.isclose(pyo.value(model.goal), 1, rel_tol=1e-5)


def rounded_fixed_values() -> None:
    """Pyomo moves fixed variables to the right side, where they leave a residue."""
    for first, second, total in ((0.1, 0.2, 0.3), (100.1, 200.3, 300.4)):
        model = new_model()
        model.x = pyo.Var(range(3), bounds=(0, 1000))
        model.x[0].fix(first)
        model.x[1].fix(second)
        model.goal = pyo.Objective(expr=(model.x[2] - 1) ** 2)
        model.total = pyo.Constraint(expr=sum(model.x.values()) == total)
        solve(model, pyo.TerminationCondition.optimal)
        assert math.isclose(pyo.value(model.goal), 1, rel_tol=1e-6)


def redundant_balances() -> None:
    """The balance of the totals follows from those of the components, so no Newton step can prove a point."""
    model = new_model()
    model.flow = pyo.Var(range(3), bounds=(1, 100))
    model.share = pyo.Var(bounds=(0, 1))
    first, second, mixed = model.flow.values()
    model.goal = pyo.Objective(expr=(mixed - 10) ** 2 + (model.share - 0.4) ** 2 + first)
    model.total = pyo.Constraint(expr=first + second == mixed)
    model.salt = pyo.Constraint(expr=0.1 * first + 0.7 * second == model.share * mixed)
    model.water = pyo.Constraint(expr=0.9 * first + 0.3 * second == (1 - model.share) * mixed)
    results = solve(model, pyo.TerminationCondition.optimal)
    assert "tolerance" in results.solver.message
    assert math.isclose(pyo.value(first), 1, rel_tol=1e-4)


def small_objective() -> None:
    model = new_model()
    model.p = pyo.Var(bounds=(0, 1))
    model.goal = pyo.Objective(expr=model.p**30 * (1 - model.p) ** 70, sense=pyo.maximize)
    solve(model, pyo.TerminationCondition.optimal)
    assert math.isclose(pyo.value(model.p), 0.3, rel_tol=1e-5)


def switches() -> None:
    """Pyomo sorts the variables by where they are nonlinear, and each of those groups has an integer here."""
    model = new_model()
    model.on = pyo.Var(range(2), within=pyo.Binary)
    model.flow = pyo.Var(range(2), within=pyo.NonNegativeReals)
    model.n = pyo.Var(range(4), within=pyo.Integers, bounds=(-9, 9))
    both, in_row, in_goal, linear = model.n.values()
    costs = 40 * model.on[0] + 3 * model.flow[0] ** 2 + 45 * model.on[1] + model.flow[1]
    model.goal = pyo.Objective(expr=costs + (both - 0.75) ** 2 + (in_goal + 1.25) ** 2 + in_row + linear)
    model.demand = pyo.Constraint(expr=model.flow[0] + model.flow[1] == 1)
    model.gate = pyo.Constraint(range(2), rule={i: model.flow[i] <= 1e9 * model.on[i] for i in range(2)})
    model.disk = pyo.Constraint(expr=both**2 + in_row**2 <= 7)
    model.floor = pyo.Constraint(expr=2 * linear >= both)
    solve(model, pyo.TerminationCondition.optimal)
    assert [v.value for v in (*model.on.values(), *model.n.values())] == [1, 0, 0, -2, -1, 0]
    lower, upper = enclosure(model)
    assert lower <= 41.625 <= upper, (lower, upper)


def rounded_weights() -> None:
    """In binary64, weights of 0.1 and 0.2 together exceed 0.3."""
    model = new_model()
    model.take = pyo.Var(range(2), within=pyo.Binary)
    model.goal = pyo.Objective(expr=sum(model.take.values()), sense=pyo.maximize)
    model.weight = pyo.Constraint(expr=0.1 * model.take[0] + 0.2 * model.take[1] <= 0.3)
    results = solve(model, pyo.TerminationCondition.optimal)
    assert enclosure(model) == (2, 2) and "tolerance" in results.solver.message
    results = solve(model, pyo.TerminationCondition.optimal, tolerance=0)
    assert enclosure(model) == (1, 1) and "FRAGILE" in results.solver.message


def main() -> None:
    if len(sys.argv) > 1:
        folder = Path(sys.argv[1]).resolve(strict=True).parent
        os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
    assert pyo.SolverFactory("asl:fjopt").available()
    rounded = (rounded_shares, rounded_balance, rounding_loosens_only_its_conflict, rounded_fixed_values)
    plain = (optimal, maximized, infeasible, conflicting_bounds, time_limited, small_objective)
    for case in (*plain, *rounded, redundant_balances, switches, rounded_weights):
        case()
        print(f"{case.__name__}: ok")


if __name__ == "__main__":
    main()
