"""Models that the tests share, and a test case with a folder of its own."""

import tempfile
import unittest
from pathlib import Path

# The minimum is -sqrt(2 r).
DISK = """param r default 2; var x >= -3, <= 3; var y >= -3, <= 3;
minimize cost: x + y; subject to disk: x^2 + y^2 <= r;"""

# Far beyond any rigorous search.
ENDLESS = """var p {1..12, 1..2} >= 0, <= 1;
minimize energy: sum {i in 1..12, j in i+1..12} (1 + i/100) / (1 + j/100 + sum {k in 1..2} (p[i,k] - p[j,k])^2);"""


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def file(self, text, name="model.mod"):
        (self.folder / name).write_text(text)
        return self.folder / name

    def assert_optimal(self, result, optimum):
        self.assertEqual(result.status, "optimal")
        self.assertTrue(result.lower <= optimum <= result.upper, repr(result))
        self.assertLessEqual(result.upper - result.lower, 1e-6 * max(1, abs(optimum)))
