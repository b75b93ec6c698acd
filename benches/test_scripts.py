"""Tests the benchmark scripts: FJOPT=target/release/fjopt python -m unittest discover benches."""

import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import gams_scalar
import solvers
from results import Result, Results

# The maximum is 8, at (4, 2).
FENCE = """Variables x, y, z; Positive Variables x, y; Equations area, fence;
area.. -x*y + z =E= 0; fence.. x + 2*y =L= sqr(2)*2; x.up = 10;
Model m /all/; Solve m using NLP maximizing z;"""
EMPTY = """Variables x, z; Equations cost, disk; cost.. z =E= x; disk.. x**2 =L= 1; x.lo = 2; x.up = 3;
Model m /all/; Solve m using NLP minimizing z;"""


class Figures(unittest.TestCase):
    def test_a_late_or_open_run_counts_at_the_limit(self) -> None:
        results = Results(0.99)
        runs = {
            "quick": (Result("optimal", 0.0), Result("optimal", 0.09)),
            "open": (Result("imprecise", 0.001), Result("infeasible", 0.09)),
            "late": (Result("optimal", 1.5), Result("optimal", 0.09)),
            "hard": (Result("limit", 0.99), Result("limit", 0.99)),
            "close": (Result("optimal", 0.09), Result("optimal", 0.09)),
        }
        for model, (ours, theirs) in runs.items():
            results.add("fjopt", model, ours)
            results.add("peer", model, theirs)
        results.add("peer", "only theirs", Result("optimal", 0.5))
        self.assertEqual(set(results.solved("fjopt")), {"quick", "close"})
        self.assertAlmostEqual(results.mean("fjopt"), (0.01 * 0.1) ** (1 / 5) - 0.01)
        self.assertEqual(results.wins("peer", "fjopt"), ["late", "open"])

    def test_only_disjoint_enclosures_disagree(self) -> None:
        ours = Result("optimal", 0, 100, 100.0001)
        self.assertFalse(ours.contradicts(Result("optimal", 0, 99.9999, 99.9999)))
        self.assertFalse(ours.contradicts(Result("limit", 0)))
        self.assertTrue(ours.contradicts(Result("limit", 0, upper=99.9)))
        infeasible = Result("infeasible", 0, math.inf, math.inf)
        self.assertTrue(ours.contradicts(infeasible))
        self.assertFalse(infeasible.contradicts(infeasible))
        self.assertFalse(infeasible.contradicts(Result("limit", 0, lower=5)))


class Scripts(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, text in {"fence": FENCE, "empty": EMPTY, "odd": FENCE.replace("sqr", "errorf")}.items():
            (self.folder / f"{name}.gms").write_text(text)
        self.csv = self.folder / "runs.csv"

    def test_the_peers_get_integers_as_such(self) -> None:
        path = self.folder / "fence.gms"
        path.write_text(FENCE.replace("Positive Variables x, y;", "Integer Variable x; Binary Variable y;"))
        model = gams_scalar.read(path)
        self.assertEqual((model.integers, model.bounds), ({"x", "y"}, {"x": ["0", "10"], "y": ["0", "1"]}))
        self.assertEqual(solvers.ibex("ibexopt", [], path, 1).status, "failed")

    def script(self, name: str, *arguments: str | Path, status: int = 0) -> str:
        command = [sys.executable, Path(__file__).with_name(name), self.csv, self.folder, *arguments]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def test_ibex_gets_the_objective_substituted_and_negated(self) -> None:
        text = solvers.minibex(gams_scalar.read(self.folder / "fence.gms"))
        self.assertIn("v_x in [0,10];\nv_y in [0,+oo];\nminimize -((v_x*v_y)+0);\n", text)
        self.assertIn("((v_x+(2*v_y))-((2^2)*2)) <= 0;", text)

    def test_compare_runs_skips_reruns_and_plots(self) -> None:
        plot = self.folder / "solved.svg"
        said = self.script("compare.py", "--seconds", "60", "--ibexopt", self.folder / "absent", "--plot", plot)
        self.assertIn("skipping ibex", said)
        self.assertIn("leaving out odd: the function errorf", said)
        self.assertIn("SCIP (not rigorous): 2", plot.read_text())
        before = Results.load(self.csv).runs
        for solver in ("fjopt", "scip"):
            self.assertAlmostEqual(before[solver]["fence"].lower, 8, places=4)
            self.assertEqual((before[solver]["empty"].status, before[solver]["empty"].lower), ("infeasible", math.inf))
        self.script("compare.py", "--solvers", "fjopt", "--max-variables", "1")
        after = Results.load(self.csv).runs
        self.assertEqual((after["scip"], after["fjopt"]["fence"]), (before["scip"], before["fjopt"]["fence"]))
        self.assertNotEqual(after["fjopt"]["empty"].seconds, before["fjopt"]["empty"].seconds)
        self.assertIn("--seconds 60", self.script("compare.py", "--seconds", "1", status=1))

    def test_a_foreign_file_is_not_overwritten(self) -> None:
        self.csv.write_text("my,data\n1,2\n")
        self.assertIn("not a table of results", self.script("compare.py", status=1))
        self.assertEqual(self.csv.read_text(), "my,data\n1,2\n")

    def test_ablation_runs_every_variant(self) -> None:
        self.script(
            "ablation.py", "--seconds", "60", "--without", "all", "--engines", "--threads", "2", "--models", "empty"
        )
        runs = Results.load(self.csv).runs
        self.assertLessEqual({"auto", "--without fritz-john", "--engine jit", "--engine interpreter"}, set(runs))
        self.assertIn("--threads 2", runs)
        self.assertEqual({variant["empty"].status for variant in runs.values()}, {"infeasible"})

    def test_scaling_writes_the_control_problem(self) -> None:
        command = [sys.executable, str(Path(__file__).with_name("scaling.py")), "--steps", "1,40"]
        rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-2:]
        cells = [[cell.strip() for cell in row.split("|")] for row in rows]
        self.assertEqual([row[2] for row in cells], ["optimal"] * 2)
        # One step gives x = 4 u - 0.4.
        least = min((4 * u - 0.4) ** 2 + math.exp(u) - u for u in (step / 1e5 for step in range(20000)))
        self.assertAlmostEqual(float(cells[0][3]), least, places=6)
