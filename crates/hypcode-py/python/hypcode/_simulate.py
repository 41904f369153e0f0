"""Measuring error rates, here or on a cluster."""

import json
import math
import os
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from . import _native, _seeds
from ._arguments import count, operations, optional, thread_count, whole
from ._code import Code, CodeLike, as_code
from ._decoder import Decoder

# The most chunks of one range of trials that an executor holds at a time.
_CHUNKS_IN_FLIGHT = 256


@dataclass(frozen=True)
class Tally:
    """What one decoder did on one channel, over a range of trials: a line of `hypcode simulate --json`.

    `rate_low` and `rate_high` are the exact 95% interval for the word error rate. Of the channel's seven numbers,
    those of the other kinds are `None`, and only with `ebn0` are bits counted. A list of tallies makes a pandas
    `DataFrame`.
    """

    code: str
    decoder: str
    radius: int
    seed: int
    first_trial: int
    trials: int
    correct: int
    wrong: int
    failed: int
    word_error_rate: float
    rate_low: float
    rate_high: float
    seconds: float
    seconds_per_word: float
    errors: int | None = None
    erasures: int | None = None
    error_rate: float | None = None
    erasure_rate: float | None = None
    bursts: int | None = None
    burst_length: int | None = None
    ebn0: float | None = None
    bits: int | None = None
    bit_errors: int | None = None
    bit_error_rate: float | None = None

    def merge(self, following: "Tally") -> "Tally":
        """The tally of this range of trials and the one that follows it, as one run of both would give."""
        return Tally(**json.loads(_native.merge(json.dumps(asdict(self)), json.dumps(asdict(following)))))


@dataclass(frozen=True)
class Prediction:
    """A decoder's word error rate on one channel, by calculation: a line of `hypcode predict --json`.

    Unless it is `exact`, it is an estimate that errs on the safe side. The other kind of channel's numbers are `None`.
    """

    code: str
    decoder: str
    radius: int
    word_error_rate: float
    exact: bool
    error_rate: float | None = None
    erasure_rate: float | None = None
    ebn0: float | None = None


# The names, the radius, whether to add best effort, the budget, whether to add soft, and its effort.
_Names = tuple[list[str], int | None, bool, float, bool, float]


@dataclass(frozen=True)
class _Named:
    """One of the decoders that some names stand for."""

    code: Code
    names: _Names
    index: int

    @property
    def _native(self) -> _native.Decoder:
        return _native.named_decoder(self.code._native, self.names, self.index)


def _decoders(code: Code, given: list[str | Decoder], names: _Names) -> list[Decoder | _Named]:
    """The decoders of `code` in the order given, and then what the other arguments add."""
    any_named = names[0] or names[2] or names[4] or not given
    indices = range(_native.count_named_decoders(code._native, names) if any_named else 0)
    named = (_Named(code, names, index) for index in indices)
    own = [item for item in given if isinstance(item, str) or item._code == code._native]
    decoders = [*(next(named) if isinstance(item, str) else item for item in own), *named]
    if not decoders:
        raise ValueError(f"none of the decoders is one of {code}")
    return decoders


@dataclass(frozen=True)
class _Task:
    """One decoder on one channel. It pickles, so that a worker can run it."""

    decoder: Decoder | _Named
    channel: str
    seed: int
    trials: range
    max_failures: int | None
    threads: int | None


def _run(task: _Task) -> Tally:
    trials = task.seed, task.trials.start, task.trials.stop
    line = _native.simulate(task.decoder._native, task.channel, trials, task.max_failures, task.threads)
    return Tally(**json.loads(line))


def _run_chunks(task: _Task, executor: Executor, size: int) -> Generator[tuple[_Task, Tally], None, None]:
    """Yields each chunk of the task with its tally, in order. Closing it cancels the rest."""
    stop = task.trials.stop
    chunks = (replace(task, trials=range(start, min(start + size, stop))) for start in task.trials[::size])
    pending: deque[tuple[_Task, Future[Tally]]] = deque()
    try:
        while True:
            pending.extend(
                (chunk, executor.submit(_run, chunk)) for chunk in islice(chunks, _CHUNKS_IN_FLIGHT - len(pending))
            )
            if not pending:
                return
            chunk, future = pending.popleft()
            yield chunk, future.result()
    finally:
        for _, future in pending:
            future.cancel()


def _run_spread(task: _Task, executor: Executor, size: int) -> Tally:
    total = _run(replace(task, trials=task.trials[:0]))
    with closing(_run_chunks(task, executor, size)) as results:
        for chunk, tally in results:
            left = None if task.max_failures is None else task.max_failures - total.wrong - total.failed
            if left is not None and tally.wrong + tally.failed >= left:
                # One run would have stopped inside this chunk, so find where.
                return total.merge(executor.submit(_run, replace(chunk, max_failures=left)).result())
            total = total.merge(tally)
    return total


def _codes(codes: CodeLike | Iterable[CodeLike]) -> list[Code]:
    return [as_code(code) for code in ([codes] if isinstance(codes, Code | str | os.PathLike) else codes)]


def _channels(**noise: Any) -> list[str]:
    """Every pair of values of the one kind of channel that is given, as JSON."""

    def values(name: str, value: Any) -> list[float]:
        check = _decibels if name == "ebn0" else _probability if name.endswith("rate") else whole
        return [check(name, item) for item in (value if isinstance(value, Iterable) else [value])]

    lists = {name: values(name, value) for name, value in noise.items() if value is not None}
    return _native.channels(json.dumps(lists))


def _decibels(name: str, value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{name} = {value} is not a level in dB")
    return float(value)


def _probability(name: str, value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError(f"{name} = {value} is out of range: expected 0 to 1")
    return float(value)


def simulate(
    codes: CodeLike | Iterable[CodeLike],
    *,
    errors: int | Iterable[int] | None = None,
    erasures: int | Iterable[int] | None = None,
    error_rate: float | Iterable[float] | None = None,
    erasure_rate: float | Iterable[float] | None = None,
    bursts: int | Iterable[int] | None = None,
    burst_length: int | Iterable[int] | None = None,
    ebn0: float | Iterable[float] | None = None,
    soft: bool = False,
    effort: float = 1.0,
    trials: int | float = 1000,
    max_failures: int | float | None = None,
    first_trial: int | float = 0,
    seed: int | np.random.Generator = 0,
    decoder: str | Decoder | Iterable[str | Decoder] | None = None,
    radius: int | None = None,
    best_effort: bool = False,
    budget: float = _native.DEFAULT_BUDGET,
    threads: int | None = None,
    executor: Executor | None = None,
    chunk_size: int | None = None,
) -> list[Tally]:
    """Sends random codewords through noise, and counts what each decoder of each code does, on the same noise.

    The arguments are those of `hypcode simulate`. Trial i depends on the seed and on i alone, so neither the threads
    nor an executor change a count. There is a tally for each level of noise, code and decoder, in that order.

    Args:
        ebn0: Levels of Gaussian noise on BPSK, in dB.
        soft: Add the decoder `soft`, which gets the bits' LLRs. The others get the hard decisions.
        decoder: Names, each taken for every code, or `Decoder`s, each run on its own code at its own radius.
        executor: Runs the trials in chunks: a pool of processes, or `Client.get_executor()` of a Dask cluster.
        chunk_size: The trials in a chunk; by default a hundredth of them, from 100 to 100,000.

    >>> [(tally.errors, tally.correct) for tally in simulate("Hyp_8(20,2)", errors=[9, 10], trials=500)]
    [(9, 500), (10, 0)]
    """
    code_list = _codes(codes)
    given: list[str | Decoder] = [decoder] if isinstance(decoder, str | Decoder) else list(decoder or ())
    for item in given:
        if not isinstance(item, str | Decoder):
            raise TypeError(f"expected a decoder or its name: got {item!r}")
        if isinstance(item, Decoder) and all(item._code != code._native for code in code_list):
            raise ValueError(f"{item} is for none of the codes")
    names = [item for item in given if isinstance(item, str)]
    if radius is not None and given and not (names or best_effort):
        raise ValueError("radius applies to decoders given by name: a Decoder has its own")
    options = names, optional("radius", radius), bool(best_effort), operations(budget), bool(soft), float(effort)
    decoders = [each for code in code_list for each in _decoders(code, given, options)]
    first = count("first_trial", first_trial)
    span = range(first, first + count("trials", trials, 1, 2**64 - 1 - first))
    channels = _channels(
        errors=errors,
        erasures=erasures,
        error_rate=error_rate,
        erasure_rate=erasure_rate,
        bursts=bursts,
        burst_length=burst_length,
        ebn0=ebn0,
    )
    most_failures = None if max_failures is None else count("max_failures", max_failures, 1)
    settings = _seeds.number(seed), span, most_failures, thread_count(threads)
    tasks = [_Task(each, channel, *settings) for channel in channels for each in decoders]
    for task in tasks:
        # No trial runs until every decoder is known to take its channel.
        _run(replace(task, trials=span[:0]))
    size = optional("chunk_size", chunk_size, 1) or min(max((span.stop - first) // 100, 100), 100_000)
    return [_run(task) if executor is None else _run_spread(task, executor, size) for task in tasks]


def plot_error_rates(tallies: Iterable[Tally | Prediction]) -> str:
    """The word error rates with their intervals, on a logarithmic axis, as SVG text. Predictions are drawn as lines.

    >>> plot_error_rates(simulate("Hyp_8(20,2)", error_rate=[0.1, 0.15], trials=200)).startswith("<svg")
    True
    """
    rows = list(tallies)
    measured = [asdict(row) for row in rows if not isinstance(row, Prediction)]
    predicted = [asdict(row) for row in rows if isinstance(row, Prediction)]
    return _native.plot_error_rates(json.dumps(measured), json.dumps(predicted))
