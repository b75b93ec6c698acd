"""A real cluster of two processes, on the loopback address."""

import itertools
import logging
import os
import signal
import unittest
from concurrent.futures import Future
from unittest import mock

from distributed import Client
from samples import DISK, ENDLESS, InFolder
from test_mode import IS_SUPPORTED, start_flushing

import fjopt
from fjopt._dask import DaskCluster

# The paper's plainest method takes thousands of boxes for it. The minimum is 0, where all variables are 0.5.
RUGGED = """var x {1..7} >= -4, <= 4;
minimize f: sum {i in 1..7} (1 + i/10) * (x[i]^2 - x[i] + 0.25 + 1 - cos(7 * (x[i] - 0.5)));"""


class EnoughError(Exception):
    pass


def cluster(workers=2, **options):
    options |= {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    return Client(n_workers=workers, threads_per_worker=1, **options)


class Dask(InFolder):
    @classmethod
    def setUpClass(cls):
        cls.client = cls.enterClassContext(cluster())

    def kill_a_busy_worker(self):
        """Says whether there was one."""
        busy = [address for address, tasks in self.client.processing().items() if tasks]
        if busy:
            os.kill(self.client.run(os.getpid, workers=busy[:1])[busy[0]], signal.SIGKILL)
        return bool(busy)

    def test_an_easy_model_needs_no_worker(self):
        """The first box settles it, and that box is never lent, however slow the machine is."""
        with mock.patch.object(DaskCluster, "send", side_effect=AssertionError("a piece was sent")):
            result = fjopt.solve(self.file(DISK), client=self.client)
        self.assert_optimal(result, -2)
        stats = result.report["stats"]
        self.assertEqual((stats["iterations"], stats["pieces"]), (1, {"returned": 0, "lost": 0}))

    def test_a_killed_worker_changes_no_answer(self):
        model, kills = self.file(RUGGED), []

        def kill_once(_):
            if not kills and self.kill_a_busy_worker():
                kills.append(True)

        result = fjopt.solve(model, client=self.client, progress=kill_once, method="ibbwo")
        self.assertTrue(kills and result.report["stats"]["pieces"]["returned"] > 0)
        self.assertTrue(-1e-5 <= result.lower <= 0 <= result.upper <= 1e-5, repr(result))
        self.assertTrue(any(all(lower <= 0.5 <= upper for lower, upper in box.values()) for box in result.minimizers))

    def test_a_piece_that_never_comes_back_is_recalled(self):
        original, silent = DaskCluster.send, Future()

        def swallow_the_first(self, number, piece):
            if number == 0:
                self._numbers[silent] = number
            else:
                original(self, number, piece)

        with mock.patch.object(DaskCluster, "send", swallow_the_first):
            result = fjopt.solve(self.file(RUGGED), client=self.client, method="ibbwo")
        self.assertTrue(silent.cancelled() and result.report["stats"]["pieces"]["lost"] > 0)
        self.assertTrue(-1e-5 <= result.lower <= 0 <= result.upper <= 1e-5, repr(result))

    def test_a_shared_search_is_saved_with_the_pieces_that_are_out(self):
        model, save, seen = self.file(ENDLESS), self.folder / "s", []

        def stop_after_some_results(progress):
            seen.append(progress)
            if len({own.boxes for own in seen}) > 5 and any(self.client.processing().values()):
                raise EnoughError

        with self.assertRaises(EnoughError):
            fjopt.solve(model, client=self.client, save=save, progress=stop_after_some_results)
        self.assertTrue(all(a.lower <= b.lower and b.upper <= a.upper for a, b in itertools.pairwise(seen)))
        resumed = fjopt.solve(model, resume=save, time_limit=1)
        self.assertTrue(seen[-1].lower <= resumed.lower < resumed.upper <= seen[-1].upper)
        self.assertEqual(resumed.status, "limit")

    def test_workers_of_a_later_format_are_an_error(self):
        with (
            mock.patch("fjopt._dask.DaskCluster._result", return_value=b"fjopt-save 2\n"),
            mock.patch("fjopt._dask.work_on_piece", len),
            self.assertRaisesRegex(fjopt.FileError, "needs a later fjopt") as caught,
        ):
            fjopt.solve(self.file(ENDLESS), client=self.client)
        self.assertEqual(caught.exception.result.status, "limit")

    def test_what_cannot_work_is_an_error_and_no_hang(self):
        model = self.file(ENDLESS)
        self.assertRaises(fjopt.OptionError, fjopt.solve, model, client="tcp://127.0.0.1:1")
        self.assertRaises(fjopt.OptionError, fjopt.solve, model, client=self.client, certificate=self.folder / "c")
        with Client(self.client.scheduler.address, set_as_default=False) as client:
            with self.assertRaises(Exception) as caught:
                fjopt.solve(model, client=client, progress=lambda _: client.close())
            self.assertIn("The search has ended with", caught.exception.__notes__[-1])


class OwnCluster(InFolder):
    def test_an_adaptive_cluster_grows(self):
        def stop_once_it_has_grown(_):
            if len(client.nthreads()) == 2:
                raise EnoughError

        with cluster(workers=1) as client:
            client.cluster.adapt(minimum=1, maximum=2, target_duration="1s", interval="100ms")
            with self.assertRaises(EnoughError):
                fjopt.solve(self.file(ENDLESS), client=client, progress=stop_once_it_has_grown, time_limit=300)

    @unittest.skipUnless(IS_SUPPORTED, "the mode is set through glibc")
    def test_a_worker_that_flushes_subnormal_numbers_changes_no_answer(self):
        """The first term is about 1, by way of a subnormal number. Flushed, it would be 0 and lower the bound."""
        model = self.file(RUGGED.replace("minimize f:", "minimize f: 1e155 * sqrt(1e-310 + exp(-740 - x[1]^2)) +"))
        with cluster(workers=1) as client:
            client.submit(lambda: len(start_flushing())).result()
            result = fjopt.solve(model, client=client, method="ibbwo")
        self.assertGreater(result.report["stats"]["pieces"]["returned"], 0)
        self.assertTrue(1 - 1e-4 <= result.lower <= result.upper <= 1 + 1e-4, repr(result))
