"""What the scripts share: their arguments, the choice of models, and the loop that runs solvers on them."""

import argparse
import math
import multiprocessing
import os
import shutil
import signal
import sys
from functools import partial
from pathlib import Path

import gams_scalar
from results import Result, Results
from solvers import Solver


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def names(text: str) -> list[str]:
    """Names with commas between them, or `@FILE` with white space between them."""
    try:
        return Path(text[1:]).read_text().split() if text.startswith("@") else text.split(",")
    except OSError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def new_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("csv", type=Path, help="gets the results after each model; keeps those that are not rerun")
    parser.add_argument("folder", type=Path, nargs="?", help="scalar .gms models; without it, CSV is only reported")
    parser.add_argument("--seconds", type=positive, help="time limit of a run (default: that of CSV, or 10)")
    parser.add_argument("--jobs", type=count, default=1, help="models to run at a time (default: 1)")
    parser.add_argument(
        "--max-variables", type=count, metavar="N", help="not counting a substituted objective variable"
    )
    parser.add_argument("--models", type=names, metavar="A,B|@FILE", help="only these, by their names without .gms")
    add_fjopt_argument(parser)
    return parser


def add_fjopt_argument(parser: argparse.ArgumentParser) -> None:
    release = Path(__file__).resolve().parent.parent / "target/release/fjopt"
    parser.add_argument(
        "--fjopt", default=os.environ.get("FJOPT", str(release)), help="default: $FJOPT, or the release build"
    )


def find_fjopt(options: argparse.Namespace) -> str:
    return shutil.which(str(options.fjopt)) or sys.exit(f"cannot run {options.fjopt}; try `cargo build --release`")


def select(options: argparse.Namespace) -> list[Path]:
    """The models asked for, apart from those that no peer can be given."""
    paths = {path.stem: path.absolute() for path in sorted(options.folder.glob("*.gms"))}
    if missing := set(options.models or []) - set(paths):
        sys.exit(f"{options.folder} lacks {', '.join(sorted(missing))}")
    chosen = []
    for name, path in paths.items():
        if options.models is not None and name not in options.models:
            continue
        try:
            if len(gams_scalar.read(path).bounds) <= (options.max_variables or math.inf):
                chosen.append(path)
        except (gams_scalar.UnsupportedError, OSError, RecursionError) as error:
            print(f"leaving out {name}: {error}", file=sys.stderr)
    return chosen or sys.exit(f"no model in {options.folder} is selected")


def open_results(options: argparse.Namespace) -> Results:
    if options.folder and not options.csv.exists():
        if not options.csv.parent.is_dir():
            sys.exit(f"{options.csv.parent} is not a folder")
        return Results(options.seconds or 10)
    try:
        results = Results.load(options.csv)
    except (OSError, ValueError) as error:
        sys.exit(f"cannot use {options.csv}: {error}")
    if options.seconds not in (None, results.limit):
        sys.exit(f"{options.csv} was measured with --seconds {results.limit:g}; name a new file")
    return results


def run_model(solvers: dict[str, Solver], limit: float, job: tuple[int, Path]) -> tuple[str, dict[str, Result]]:
    """The solvers take turns to go first, so that none always meets cold caches."""
    (number, path), order = job, list(solvers)
    first = number % len(order)
    results = {name: solvers[name](path, limit) for name in order[first:] + order[:first]}
    return path.stem, {name: results[name] for name in order}


def run(solvers: dict[str, Solver], results: Results, options: argparse.Namespace) -> None:
    """Runs all solvers on a model before the next, so that a change in the machine's speed hits them alike."""
    paths = select(options)
    # Processes, since a thread that translates a model would delay the clock of another.
    with multiprocessing.Pool(options.jobs, signal.signal, (signal.SIGINT, signal.SIG_DFL)) as pool:
        finished = pool.imap_unordered(partial(run_model, solvers, results.limit), enumerate(paths))
        try:
            for number, (model, runs) in enumerate(finished, 1):
                for solver, result in runs.items():
                    results.add(solver, model, result)
                results.save(options.csv)
                endings = "; ".join(f"{name} {result.status} {result.seconds:.3f} s" for name, result in runs.items())
                print(f"{number}/{len(paths)} {model}: {endings}", file=sys.stderr)
        except KeyboardInterrupt:
            sys.exit(f"interrupted; the finished models are in {options.csv}")


def require_baseline(results: Results, baseline: str) -> None:
    if baseline not in results.runs or not results.models():
        sys.exit(f"nothing to report: no model has been run by {baseline} and by all the others")
