"""Decoders."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _native
from ._decoding import Decoding, Found


class Decoder:
    """A decoder for one code, from `Code.decoder`, `supercode` or `coset_search`.

    It returns exactly the codewords within its radius, and knows its cost without running.

    >>> import hypcode
    >>> decoder = hypcode.reed_solomon(7, k=2).decoder("rm-outer")
    >>> decoder
    <rm-outer decoder of RS_7(1), radius 4>
    >>> [candidate.message.tolist() for candidate in decoder.decode([0, 0, 0, 0, 1, 1, 1]).candidates]
    [[0, 0], [1, 0]]

    Attributes:
        name: The method.
        radius: The errors that it is sure to correct.
        log10_work: The logarithm of the estimated field operations on one word; for `johnson`, its budget.
        takes_erasures: Whether it takes erasures.
        takes_confidences: Whether it takes confidences.
    """

    def __init__(
        self, code: _native.Code, native: _native.Decoder, recipe: tuple[Callable[..., "Decoder"], tuple[Any, ...]]
    ) -> None:
        self._code, self._native, self._recipe = code, native, recipe
        self.name, self.radius, self.log10_work, self.takes_erasures, self.takes_confidences = native.parameters()

    def decode(
        self,
        received: ArrayLike,
        *,
        erasures: ArrayLike | None = None,
        confidences: ArrayLike | None = None,
        systematic: bool = False,
        threads: int | None = None,
    ) -> Decoding:
        """Decodes a word or a batch. A word that fails does not raise.

        Args:
            received: Symbols in the shape (n,) or (N, n).
            erasures: A mask that is true where a symbol is lost, or the positions lost in every word.
                Any integer may stand there.
            confidences: For each symbol, a number from 0, which says nothing of it, to 1.
            systematic: Whether the messages are the systematic ones.
            threads: The threads to work on; by default, all cores.
        """
        array = _arguments.shaped(self._code, received, "word")
        erased = weights = None
        if erasures is not None:
            mask = _arguments.erasure_mask(erasures, array.shape)
            array, erased = np.where(mask, array.dtype.type(0), array), np.atleast_2d(mask).copy()
        if confidences is not None:
            given = np.asarray(confidences, dtype=np.float64)
            weights = np.atleast_2d(_arguments.spread(given, array.shape, "array of confidences"))
        words = _arguments.rows(self._code, array, "word")
        threads = _arguments.thread_count(threads)
        mask_bytes = None if erased is None else erased.view(np.uint8)
        found = Found(**self._native.decode(words, mask_bytes, weights, threads))
        pick = 0 if array.ndim == 1 else slice(None)
        return Decoding(self._code, (self.name, self.radius), found, erased, pick, systematic, threads)

    def __reduce__(self) -> tuple[Callable[..., "Decoder"], tuple[Any, ...]]:
        return self._recipe

    def __repr__(self) -> str:
        return f"<{self.name} decoder of {self._code.name()}, radius {self.radius}>"
