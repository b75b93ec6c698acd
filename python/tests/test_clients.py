"""The package as a command, as a solver of Pyomo and in a notebook."""

import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import unittest
from pathlib import Path

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from samples import DISK, ENDLESS, InFolder

COMMAND = Path(sysconfig.get_path("scripts"), "fjopt")

PYOMO = """
model = pyo.ConcreteModel()
model.x = pyo.Var(bounds=(-3, 2))
model.f = pyo.Objective(expr=-model.x**2)
model.proven_lower = pyo.Suffix(direction=pyo.Suffix.IMPORT)
solver = pyo.SolverFactory("fjopt")
assert solver.available()
pyo.assert_optimal_termination(solver.solve(model, options={"time_limit": 100}))
print(model.x.value, model.proven_lower[model.f])
"""


class Clients(InFolder):
    def python(self, program):
        environment = os.environ | {"PATH": ""}
        return subprocess.check_output([sys.executable, "-c", program], text=True, env=environment, cwd=self.folder)

    def test_the_command_has_the_exit_status_of_a_run(self):
        for words, code in [([self.file(DISK)], 0), (["missing.mod"], 1), (["--no-such-flag"], 2)]:
            self.assertEqual(subprocess.run([COMMAND, "run", *words], capture_output=True).returncode, code)

    @unittest.skipIf(os.name == "nt", "it sends a signal")
    def test_ctrl_c_ends_the_command_with_its_report(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([COMMAND, "run", self.file(ENDLESS), "--json"], **pipes) as process:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate()
        self.assertEqual((process.returncode, json.loads(output)["status"]), (3, "limit"))
        self.assertNotIn("Traceback", errors)

    def test_pyomo_finds_the_solver_without_a_path_in_either_order(self):
        for imports in ["import fjopt, pyomo.environ as pyo", "import pyomo.environ as pyo, fjopt"]:
            x, lower = map(float, self.python(imports + PYOMO).split())
            self.assertTrue(x == -3 and -9.00001 <= lower <= -9)

    def test_the_import_brings_no_large_package(self):
        self.python("import sys, fjopt; assert not {'pyomo', 'distributed', 'IPython'} & set(sys.modules)")

    def test_the_examples_of_the_manual_run(self):
        manual = Path(__file__).parents[2] / "docs" / "python.md"
        examples = re.findall(r"```python\n(.*?)```", manual.read_text(), re.DOTALL)
        self.file(DISK)
        self.assertEqual(self.python("\n".join(examples)).count("optimal"), len(examples))

    def test_a_notebook_shows_progress_the_result_and_the_plot(self):
        source = f"import fjopt\nfjopt.solve({str(self.file(ENDLESS))!r}, time_limit=2)"
        client, shown = NotebookClient(new_notebook(cells=[new_code_cell(source)])), []
        process = client.process_message

        def note(message, *rest):
            shown.append(message["content"].get("data", {}))
            return process(message, *rest)

        client.process_message = note
        client.execute()
        self.assertTrue(any(" gap " in data.get("text/plain", "") for data in shown))
        (page,) = (data["text/html"] for data in shown if "text/html" in data)
        self.assertTrue("is proven to lie in" in page and "<svg" in page)
