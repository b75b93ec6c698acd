"""Runs one solver on one model, on one thread and to a gap of 1e-6, absolute or relative.

The time of fjopt and of IbexOpt is the wall time of the whole process. That of SCIP is the solve alone.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import gams_scalar
from gams_scalar import Call, Expression, Model, Number, Sum, Variable
from results import Result

GAP = 1e-6
GRACE = 10  # Seconds past its limit after which a process is killed.

Solver = Callable[[Path, float], Result]


def execute(command: Sequence[str | Path], limit: float, interpret: Callable[[str, float], Result]) -> Result:
    """`interpret` gets the standard output and the wall time of a process that ended by itself with some output."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        # The timeout of `communicate` polls, which would add to runs of a millisecond.
        killer = threading.Timer(limit + GRACE, process.kill)
        killer.start()
        output, _ = process.communicate()
        seconds = time.perf_counter() - start
        killer.cancel()
    if process.returncode < 0 or not output:
        return Result("killed" if seconds > limit + GRACE else "failed", seconds)
    return interpret(output, seconds)


def fjopt(binary: str, flags: Sequence[str], path: Path, limit: float) -> Result:
    def interpret(output: str, seconds: float) -> Result:
        report = json.loads(output)
        lower, upper = report["objective"]["lower"], report["objective"]["upper"]
        if report["status"] == "infeasible":
            lower = upper = math.inf if report["sense"] == "minimize" else -math.inf
        bounds = -math.inf if lower is None else lower, math.inf if upper is None else upper
        return Result(report["status"], seconds, *bounds, report["stats"]["iterations"])

    threads = [] if "--threads" in flags else ["--threads", "1"]
    options = ["--json", *threads, "--eps", str(GAP), "--time-limit", str(limit), *flags]
    return execute([binary, "run", path, *options], limit, interpret)


def minibex_expression(expression: Expression) -> str:
    match expression:
        case Number(text):
            return text
        case Variable(name):
            return f"v_{name}"
        case Sum(terms):
            return "(" + "".join(sign + minibex_expression(term) for sign, term in terms).removeprefix("+") + ")"
        case Call(name, arguments):
            forms = {"*": "({}*{})", "/": "({}/{})", "sqr": "({}^2)", "power": "({}^{})"}
            forms |= {"log": "ln({})", "log10": "(ln({})/ln(10))", "arctan": "atan({})"}
            return forms.get(name, name + "({})").format(*map(minibex_expression, arguments))


def minibex(model: Model) -> str:
    lines = ["variables"]
    lines += [f"v_{name} in [{lower or '-oo'},{upper or '+oo'}];" for name, (lower, upper) in model.bounds.items()]
    lines.append(f"minimize {'-' if model.maximize else ''}{minibex_expression(model.objective)};")
    if model.rows:
        relations = {"e": "=", "l": "<=", "g": ">="}
        rows = (f"{minibex_expression(body)} {relations[relation]} 0;" for body, relation in model.rows)
        lines += ["constraints", *rows, "end"]
    return "\n".join(lines) + "\n"


def ibex(binary: str, flags: Sequence[str], path: Path, limit: float) -> Result:
    """Without `--rigor`, IbexOpt relaxes equalities by 1e-8."""
    model = gams_scalar.read(path)
    if model.integers:
        # They are not translated, and must not be relaxed silently.
        return Result("failed", 0.0)
    endings = {
        "optimization successful": "optimal",
        "infeasible problem": "infeasible",
        "time limit": "limit",
        "unreached precision": "imprecise",
        "no feasible point found": "imprecise",
        "possibly unbounded": "imprecise",
    }

    def interpret(output: str, seconds: float) -> Result:
        status = next((status for words, status in endings.items() if words in output), "failed")
        found, cells = re.search(r"f\* in\s*\[(\S+),(\S+)\]", output), re.search(r"number of cells:\s*(\d+)", output)
        lower, upper = (float(found[1]), float(found[2])) if found else (-math.inf, math.inf)
        if status == "infeasible":
            lower = upper = math.inf
        bounds = (-upper, -lower) if model.maximize else (lower, upper)
        return Result(status, seconds, *bounds, int(cells[1]) if cells else 0)

    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "model.bch")
        source.write_text(minibex(model))
        return execute([binary, f"-a{GAP}", f"-r{GAP}", f"-t{limit}", *flags, source], limit, interpret)


def scip(path: Path, limit: float) -> Result:
    """In a process of its own, so that a crash or a hang costs one result."""
    command = [sys.executable, str(Path(__file__).with_name("scip_process.py")), str(path), str(limit), str(GAP)]
    return execute(command, limit, lambda output, _: Result(*json.loads(output.splitlines()[-1])))
