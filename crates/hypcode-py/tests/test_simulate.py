"""Simulation here, in other processes, and on a Dask cluster."""

import multiprocessing
import os
import signal
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import hypcode
import pytest
from dask.distributed import Client, LocalCluster

RUN = {"error_rate": [0.1, 0.2], "decoder": ["multistage", "cube-outer"], "best_effort": True, "trials": 600, "seed": 3}


def counts(tallies):
    return [replace(tally, seconds=0, seconds_per_word=0) for tally in tallies]


def test_every_kind_of_channel():
    def outcome(**noise):
        return [tally.correct for tally in hypcode.simulate("Hyp_8(20,2)", trials=50, **noise)]

    assert outcome(errors=[0, 5], erasures=[9, 10]) == [50, 50, 50, 0]
    assert (
        outcome(erasure_rate=[0, 1])
        == outcome(burst_length=[9, 10])
        == outcome(bursts=[3, 4], burst_length=3)
        == [50, 0]
    )
    for noise in ({}, {"errors": 1, "error_rate": 0.1}, {"error_rate": float("nan")}, {"errors": 65}):
        with pytest.raises(ValueError):
            outcome(**noise)


def test_decoders_are_taken_as_objects():
    code, other = hypcode.hyperbolic(8, 20), hypcode.hyperbolic(8, 12)
    run = {"errors": [5, 12], "trials": 40}
    named = hypcode.simulate(code, decoder=["cube_outer", "multistage", "best-effort"], **run)
    mixed = [code.decoder("cube-outer"), "multistage", code.decoder(best_effort=True)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert counts(hypcode.simulate(code, decoder=mixed, executor=executor, **run)) == counts(named)
    (tally,) = hypcode.simulate(code, errors=5, trials=9, decoder=hypcode.supercode(code, other.decoder()))
    assert (tally.decoder, tally.correct) == ("supercode", 9)
    with pytest.raises(ValueError, match="none of the codes"):
        hypcode.simulate(code, decoder=[other.decoder()], **run)


def test_ranges_merge():
    def run(first_trial, trials):
        return hypcode.simulate(hypcode.hyperbolic(8, 20), error_rate=0.15, first_trial=first_trial, trials=trials)[0]

    assert counts([run(0, 70).merge(run(70, 130))]) == counts([run(0, 200)])
    with pytest.raises(ValueError, match="expected 70"):
        run(0, 70).merge(run(71, 5))


@pytest.mark.parametrize("max_failures", [None, 1, 37])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_executors_change_no_count(max_failures):
    codes = ["Hyp_8(20,2)", hypcode.hyperbolic(9, 12, points=[[4, 2, 7, 1, 0], range(9)])]
    alone = hypcode.simulate(codes, max_failures=max_failures, **RUN)
    assert len(alone) == 12
    # A forked child has none of the threads that the run above started.
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, multiprocessing.get_context("fork"))):
        with executor:
            spread = hypcode.simulate(codes, max_failures=max_failures, executor=executor, chunk_size=77, **RUN)
        assert counts(spread) == counts(alone)


class LosingAWorker(Executor):
    """Kills a worker when some chunks are done and most are not."""

    def __init__(self, client):
        self.executor, self.victim = client.get_executor(), min(client.run(os.getpid).values())
        self.futures, self.unfinished_at_loss = [], None

    def submit(self, function, /, *args):
        self.futures.append(self.executor.submit(function, *args))
        self.futures[-1].add_done_callback(self.lose_one)
        return self.futures[-1]

    def lose_one(self, _):
        done = sum(future.done() for future in self.futures)
        if done >= 3 and self.unfinished_at_loss is None:
            self.unfinished_at_loss = 40 - done
            os.kill(self.victim, signal.SIGKILL)


def test_a_dask_cluster_that_loses_a_worker():
    run = {"error_rate": 0.12, "trials": 20_000, "seed": 5}
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1, "silence_logs": 50}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        executor = LosingAWorker(client)
        spread = hypcode.simulate("Hyp_32(257,2)", executor=executor, chunk_size=500, threads=1, **run)
        assert executor.unfinished_at_loss > 10
        assert executor.victim not in client.run(os.getpid, on_error="ignore").values()
    assert counts(spread) == counts(hypcode.simulate("Hyp_32(257,2)", **run))
    assert 0 < spread[0].failed < 20_000
