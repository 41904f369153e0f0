"""Seeds, and the warning that a call with none repeats its draw."""

import sys
import warnings
from collections.abc import Hashable

import numpy as np

from ._arguments import whole

Seed = int | np.random.Generator | None

# The draws made with no seed, each with its place in the caller's source. A loop may build its code anew each time.
_unseeded: set[Hashable] = set()
_MOST_REMEMBERED = 4096


def number(seed: Seed) -> int:
    """The seed as a number. A generator gives another each time, and none is 0."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    return 0 if seed is None else whole("seed", seed)


def warn_on_repeat(draw: tuple[Hashable, ...], earlier: set[Hashable]) -> None:
    """Warns the caller's caller if its code has made this draw, by `earlier`, or if that very line has."""
    caller = sys._getframe(2)
    here = (draw, caller.f_code.co_filename, caller.f_lineno)
    if draw in earlier or here in _unseeded:
        warnings.warn(
            f"{draw[0]} with no seed repeats an earlier draw: pass seed=np.random.default_rng() for new ones, "
            "or seed=0 to keep this one",
            stacklevel=3,
        )
    for seen, key in ((earlier, draw), (_unseeded, here)):
        if len(seen) >= _MOST_REMEMBERED:
            seen.clear()
        seen.add(key)
