"""Predicting error rates, and designing a code for a channel."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from . import _native, _seeds
from ._arguments import optional, thread_count, whole
from ._code import Code, CodeLike
from ._families import Modulus, Numbers, _grid
from ._simulate import Prediction, Tally, _channels, _codes


@dataclass(frozen=True)
class Design:
    """A designed code, beside the smallest hyperbolic code that has at least its dimension.

    Each rating has a `word_error_rate`. It is a `Prediction` for `stages`, and a `Tally` for the other decoders.
    """

    code: Code
    rating: Prediction | Tally
    hyperbolic: Code
    hyperbolic_rating: Prediction | Tally


def predict(
    codes: CodeLike | Iterable[CodeLike],
    *,
    error_rate: float | Iterable[float] | None = None,
    erasure_rate: float | Iterable[float] | None = None,
    ebn0: float | Iterable[float] | None = None,
    decoder: str | Iterable[str] = "multistage",
) -> list[Prediction]:
    """Calculates word error rates: exactly for `multistage`, and as a safe estimate for `stages`.

    The arguments are those of `hypcode predict`. With `ebn0`, the decoder gets hard decisions. There is a prediction
    for each level of noise, code and decoder, in that order.

    >>> [f"{row.word_error_rate:.1e}" for row in predict("g709", error_rate=[1e-3, 1e-4])]
    ['8.7e-12', '1.1e-20']
    """
    code_list = _codes(codes)
    names = [decoder] if isinstance(decoder, str) else list(decoder)
    options = [([name], None, False, _native.DEFAULT_BUDGET, False, 1.0) for name in names]
    decoders = [_native.named_decoder(code._native, option, 0) for code in code_list for option in options]
    channels = _levels(error_rate, erasure_rate, ebn0)
    return [Prediction(**json.loads(_native.predict(each, channel))) for channel in channels for each in decoders]


def design(
    q: int,
    m: int | None = None,
    *,
    grid: int | Numbers | None = None,
    points: Sequence[Numbers] | None = None,
    modulus: Modulus = None,
    error_rate: float | None = None,
    erasure_rate: float | None = None,
    ebn0: float | None = None,
    soft: bool = False,
    best_effort: bool = False,
    dimension: int | None = None,
    rate: float | None = None,
    word_error_rate: float | None = None,
    distance: int = 1,
    seed: int | np.random.Generator = 0,
    threads: int | None = None,
) -> Design:
    """The best downset found for a channel. The arguments are those of `hypcode design`, and of `hyperbolic`.

    It has the lowest word error rate at a `dimension` or a `rate`, or the largest dimension at a `word_error_rate`.
    It is for the decoder `stages`, by calculation, or else for `soft` or `best_effort`, by measurement.

    >>> found = design(32, error_rate=0.17, dimension=434)
    >>> found.rating.word_error_rate < 1e-3 < 0.1 < found.hyperbolic_rating.word_error_rate
    True
    """
    if [dimension, rate, word_error_rate].count(None) != 2:
        raise ValueError("expected one of dimension, rate and word_error_rate")
    channels = _levels(error_rate, erasure_rate, ebn0)
    if len(channels) != 1:
        raise ValueError("a design is for one channel: expected one level of noise")
    (code, rating), (hyperbolic, hyperbolic_rating) = _native.design(
        _grid(q, m, 2, grid, points, modulus, None),
        channels[0],
        (optional("dimension", dimension), rate, word_error_rate or 0.0),
        (whole("distance", distance), bool(soft), bool(best_effort), _seeds.number(seed)),
        thread_count(threads),
    )
    kind = Tally if soft or best_effort else Prediction
    return Design(Code(code), kind(**json.loads(rating)), Code(hyperbolic), kind(**json.loads(hyperbolic_rating)))


def _levels(error_rate: object, erasure_rate: object, ebn0: object) -> list[str]:
    if (error_rate is None and erasure_rate is None) == (ebn0 is None):
        raise ValueError("expected one kind of noise: error_rate and erasure_rate, or ebn0")
    return _channels(error_rate=error_rate, erasure_rate=erasure_rate, ebn0=ebn0)
