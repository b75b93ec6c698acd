import inspect
import json
import math
import pickle
import queue
import re
import signal
import subprocess
import sys
import threading
import time
from decimal import Decimal
from fractions import Fraction
from unittest import mock

from samples import DISK, ENDLESS, InFolder

import fjopt


class EnoughError(Exception):
    pass


class Files(InFolder):
    def test_a_result_has_the_enclosure_the_point_and_the_reports(self):
        result = fjopt.solve(self.file(DISK))
        self.assert_optimal(result, -2)
        self.assertEqual(list(result.point), ["x", "y"])
        self.assertAlmostEqual(float(result["x"]), -1, places=3)
        self.assertEqual(result.report["objective"], {"lower": result.lower, "upper": result.upper})
        self.assertIn("minimum of cost is proven to lie in", str(result))
        self.assertEqual(pickle.loads(pickle.dumps(result)).point, result.point)

    def test_the_fields_of_a_pickled_result_agree_with_its_report(self):
        model = self.file("var n integer >= 2^70 + 1, <= 2^70 + 1; var x >= -1, <= 0; minimize f: -x;")
        result = pickle.loads(pickle.dumps(fjopt.solve(model, all_minimizers=True)))
        self.assertEqual(result["n"], (2**70 + 1, 2**70 + 1))
        for name in ["status", "reason", "point", "minimizers"]:
            self.assertEqual(json.dumps(getattr(result, name)), json.dumps(result.report[name]))

    def test_infinite_bounds_have_their_signs(self):
        for sense, optimum in [("minimize", math.inf), ("maximize", -math.inf)]:
            result = fjopt.solve(self.file(f"var x; {sense} f: x; subject to c: x^2 <= -1;"))
            self.assertEqual((result.status, result.lower, result.upper), ("infeasible", optimum, optimum))
            self.assertRaises(LookupError, lambda result=result: result["x"])

    def test_data_and_set_give_parameters_their_values(self):
        model = self.file(DISK)
        self.assert_optimal(fjopt.solve(model, self.file("param r := 8;", "big.dat")), -4)
        self.assert_optimal(fjopt.solve(str(model), set={"r": Fraction(1, 2)}), -1)

    def test_every_flag_of_run_is_an_option(self):
        text = subprocess.check_output([sys.executable, "-m", "fjopt", "run", "--help"], text=True)
        flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", text, re.MULTILINE)}
        self.assertEqual(flags - set(inspect.signature(fjopt.solve).parameters), {"json", "help"})

    def test_options_reach_the_search(self):
        model, plot, certificate = self.file(DISK), self.folder / "p.svg", self.folder / "c"
        options = {"tolerance": 0.125, "threads": 1, "memory_limit": 10**8, "without": ["shaving", "relaxation"]}
        result = fjopt.solve(model, all_minimizers=True, stats=True, plot=plot, plot_variables=("y", "x"), **options)
        self.assertEqual((result.report["tolerance"], len(result.minimizers)), (0.125, 1))
        self.assertNotIn("relaxation", result.report["stats"]["tests"])
        self.assertEqual(plot.read_text(), result.svg)
        fjopt.solve(model, certificate=certificate)
        subprocess.run([sys.executable, "-m", "fjopt", "verify", model, certificate], check=True, capture_output=True)

    def test_a_search_is_saved_and_resumed(self):
        model, save = self.file(DISK), self.folder / "s"
        first = fjopt.solve(model, save=save, save_every=5)
        second = fjopt.solve(model, resume=save)
        self.assertEqual((second.point, second.report["stats"]["iterations"]), (first.point, 0))
        with self.assertRaisesRegex(fjopt.FileError, "for another model"):
            fjopt.solve(model, resume=save, set={"r": 3})


class Mistakes(InFolder):
    def test_an_error_carries_the_diagnostic(self):
        with self.assertRaises(fjopt.ModelError) as caught:
            fjopt.solve(self.file("var length;\nminimize f: lenght^2;"))
        self.assertIn("model.mod:2:13", caught.exception.diagnostic)
        self.assertIn("did you mean `length`?", str(caught.exception))
        self.assertRaisesRegex(fjopt.ModelError, "missing.mod", fjopt.solve, self.folder / "missing.mod")

    def test_a_wrong_option_is_named(self):
        for name, value in [("eps", -1), ("time_limit", math.nan), ("method", "best"), ("threads", 0.5)]:
            with self.assertRaisesRegex(fjopt.OptionError, name.replace("_", "-")):
                fjopt.solve(self.file(DISK), **{name: value})

    def test_the_rules_of_the_command_hold_for_options(self):
        model, other = self.file(DISK), self.folder / "other"
        wrong = [{"plot": model}, {"save": ""}, {"save_every": 1}, {"plot_variables": ("x", "y")}, {"eps": True}]
        wrong += [{"known_solution": other, "save": other}, {"without": "shaving,luck"}, {"memory_limit": "4"}]
        wrong += [{"tolerance": Decimal("1e-400")}, {"plot": self.folder / "p.svg", "plot_variables": ("x",)}]
        for options in wrong:
            with self.subTest(options):
                self.assertRaises(fjopt.OptionError, fjopt.solve, model, **options)
        self.assertEqual(list(self.folder.iterdir()), [model])

    def test_a_file_that_cannot_be_written_does_not_lose_the_result(self):
        with self.assertRaises(fjopt.FileError) as caught:
            fjopt.solve(self.file(DISK), plot=self.folder / "no" / "p.svg")
        self.assert_optimal(caught.exception.result, -2)

    def test_a_warning_points_at_the_caller(self):
        with self.assertWarnsRegex(fjopt.RunWarning, "objective") as caught:
            fjopt.solve(self.file("var x >= 0, <= 1; minimize f: x; maximize g: x;"))
        self.assertEqual(caught.filename, __file__)


class LongRuns(InFolder):
    def test_other_threads_run_during_a_search(self):
        """The search calls Python ten times a second, and only then could a thread run if the GIL were held."""
        ticks, between = [], []

        def count():
            while len(ticks) < 10:
                between.append(len(ticks))
                time.sleep(0.001)

        def watch(progress):
            ticks.append(progress)
            if len(ticks) == 10:
                raise EnoughError

        thread = threading.Thread(target=count)
        thread.start()
        self.assertRaises(EnoughError, fjopt.solve, self.file(ENDLESS), threads=1, progress=watch)
        thread.join()
        self.assertGreater(len(between), 5 * len(ticks))
        self.assertLessEqual(ticks[-1].lower, ticks[-1].upper)

    def test_the_time_limit_and_ctrl_c_stop_the_handover_of_a_model(self):
        """The handover goes on only once it is to stop, so nothing else ends it."""
        model = fjopt.Model()
        model.minimize(sum(model.variable(f"x{index}", 0, 1) ** 2 for index in range(5000)))
        original, listings = model._blueprint, queue.Queue()

        def slow(is_stopped):
            while not is_stopped():
                time.sleep(0.01)
            listings.put(original(is_stopped))

        with mock.patch.object(model, "_blueprint", slow):
            self.assertIn("time limit", fjopt.solve(model, time_limit=0.1).reason)
            with self.assertRaises(fjopt.Interrupted) as caught:
                fjopt.solve(model, progress=lambda _: signal.raise_signal(signal.SIGINT))
        self.assertEqual((caught.exception.result.status, caught.exception.result.lower), ("limit", -math.inf))
        self.assertEqual([listings.get(), listings.get()], [None, None])

    def test_ctrl_c_gives_the_result_so_far_and_saves_it(self):
        model, save, has_boxes = self.file(ENDLESS), self.folder / "s", threading.Event()

        def interrupt():
            has_boxes.wait()
            signal.raise_signal(signal.SIGINT)

        threading.Thread(target=interrupt, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt) as caught:
            fjopt.solve(model, save=save, progress=lambda progress: progress.boxes and has_boxes.set())
        result = caught.exception.result
        self.assertTrue(result.status == "limit" and "interrupted" in result.reason and math.isfinite(result.lower))
        resumed = fjopt.solve(model, resume=save, time_limit=1)
        self.assertTrue(result.lower <= resumed.lower <= resumed.upper <= result.upper)
