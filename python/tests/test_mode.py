"""A process whose floating-point mode a library has changed."""

import contextlib
import ctypes
import platform
import subprocess
import sys
import unittest
from fractions import Fraction
from pathlib import Path

from samples import ENDLESS, InFolder

import fjopt

# Its values pass through subnormal numbers. The maximum is 121.678…, at 709.
UNDERFLOW = "var x >= 709, <= 740; maximize f: 1e310 * exp(-x);"
# A subnormal number.
TINY = 1e-310

# For each processor: the word of glibc's `fenv_t` that is the control register, and its bits for flushing.
CONTROL = {"x86_64": (7, 0x8040), "aarch64": (0, 1 << 24)}
IS_SUPPORTED = sys.platform == "linux" and platform.machine() in CONTROL


def is_flushing(tiny=TINY):
    return tiny * 3 == 0


def start_flushing():
    """Does to this thread what a library does that was built with -ffast-math. Gives the former environment."""
    libm, former = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(former)
    changed, (word, bits) = type(former)(*former), CONTROL[platform.machine()]
    changed[word] |= bits
    libm.fesetenv(changed)
    return former


@contextlib.contextmanager
def flushing():
    former = start_flushing()
    try:
        yield
        assert is_flushing(), "the host's mode is lost"
    finally:
        ctypes.CDLL("libm.so.6").fesetenv(former)


@unittest.skipUnless(IS_SUPPORTED, "the mode is set through glibc")
class Flushing(InFolder):
    def test_a_file_has_the_same_optimum(self):
        for engine in ("interpreter", "jit"):
            with flushing():
                result = fjopt.solve(self.file(UNDERFLOW), engine=engine)
            self.assertTrue(result.status == "optimal" and 121.67 < result.lower <= result.upper < 121.68, repr(result))

    def test_subnormal_numbers_pass_through_python_unchanged(self):
        def solve():
            model = fjopt.Model()
            model.minimize(model.variable("x", TINY, 1) * fjopt.decimal("1e310"))
            built = fjopt.solve(model, threads=1)
            given = fjopt.solve(self.file("param p; var x >= p; minimize f: x;"), set={"p": TINY}, tolerance=TINY)
            return built.lower, built["x"], built["x"].mid, repr(given), given.report["tolerance"]

        with flushing():
            flushed = solve()
        self.assertEqual(flushed, solve())
        self.assertTrue(Fraction(flushed[0]) > 0.999 and flushed[1] == (TINY, TINY) and flushed[-1] == TINY, flushed)

    def test_a_callback_has_the_mode_of_the_host(self):
        def stop(_):
            raise StopIteration(is_flushing())

        with flushing(), self.assertRaises(StopIteration) as caught:
            fjopt.solve(self.file(ENDLESS), progress=stop)
        self.assertIs(caught.exception.value, True)

    def test_the_command_solves_and_verifies(self):
        program = "import sys, test_mode, fjopt.__main__ as own; test_mode.start_flushing(); sys.exit(own.main())"
        # A certificate needs a factor within the range of binary64.
        model, certificate = self.file(UNDERFLOW.replace("1e310", "1e307")), self.folder / "c"
        for words in (["run", model, "--certificate", certificate], ["verify", model, certificate]):
            command = [sys.executable, "-c", program, *words]
            self.assertIn("[0.121678", subprocess.check_output(command, cwd=Path(__file__).parent, text=True))
