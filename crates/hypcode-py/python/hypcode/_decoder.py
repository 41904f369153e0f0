"""Decoders."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _native
from ._decoding import Decoding, Found
from ._soft import SoftInput, soft_input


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
        takes_soft_words: Whether it takes `llr` and `log_likelihoods`.
    """

    def __init__(
        self, code: _native.Code, native: _native.Decoder, recipe: tuple[Callable[..., "Decoder"], tuple[Any, ...]]
    ) -> None:
        self._code, self._native, self._recipe = code, native, recipe
        parameters = native.parameters()
        self.name, self.radius, self.log10_work = parameters[:3]
        self.takes_erasures, self.takes_confidences, self.takes_soft_words = parameters[3:]

    def decode(
        self,
        received: ArrayLike | None = None,
        *,
        llr: ArrayLike | None = None,
        log_likelihoods: ArrayLike | None = None,
        llr_type: str | None = None,
        bit_order: str = "low",
        invert: bool = False,
        erasures: ArrayLike | None = None,
        confidences: ArrayLike | None = None,
        systematic: bool = False,
        threads: int | None = None,
    ) -> Decoding:
        """Decodes a word or a batch. A word that fails does not raise.

        Args:
            received: Symbols in the shape (n,) or (N, n).
            llr: In their place, for the decoder `soft` and q = 2^e: ln(P(0)/P(1)) for each bit, a symbol's lowest bit
                first. A word has the shape (n·e,) or (n, e).
            log_likelihoods: Or q numbers for each position, in the shape (n, q) or (n·q,).
            llr_type: For `llr` as bytes, which are then a batch: `"f32"`, `"f64"`, `"i8"` or `"i16"`, little-endian.
                With `"u8"`, bytes or an array of `uint8` are libfec's: 0 is a sure 0, and 255 a sure 1.
            bit_order: `"high"` if the LLR of a symbol's highest bit comes first.
            invert: Whether a positive LLR means 1.
            erasures: A mask that is true where a symbol is lost, or the positions lost in every word.
                Any integer may stand there.
            confidences: For each symbol, a number from 0, which says nothing of it, to 1.
            systematic: Whether the messages are the systematic ones.
            threads: The threads to work on; by default, all cores.
        """
        soft = soft_input(received, llr, log_likelihoods, llr_type, bit_order, invert)
        if soft is not None:
            if erasures is not None or confidences is not None:
                raise ValueError("soft input takes no erasures or confidences: at an erasure, give zeros")
            return self._decode_soft(soft, systematic, _arguments.thread_count(threads))
        assert received is not None
        array = _arguments.shaped(self._code, received, "word")
        erased = weights = None
        if erasures is not None:
            mask = _arguments.erasure_mask(erasures, array.shape)
            array, erased = np.where(mask, array.dtype.type(0), array), np.atleast_2d(mask).copy()
        if confidences is not None:
            floats = np.asarray(confidences, dtype=np.float64)
            weights = np.atleast_2d(_arguments.spread(floats, array.shape, "array of confidences"))
        words = _arguments.rows(self._code, array, "word")
        threads = _arguments.thread_count(threads)
        mask_bytes = None if erased is None else erased.view(np.uint8)
        found = Found(**self._native.decode(words, mask_bytes, weights, threads))
        pick = 0 if array.ndim == 1 else slice(None)
        return Decoding(self._code, (self.name, self.radius), found, erased, pick, systematic, threads)

    def _decode_soft(self, soft: SoftInput, systematic: bool, threads: int | None) -> Decoding:
        if not self.takes_soft_words:
            raise ValueError(f"{self.name} takes no soft input: only the decoder soft does")
        numbers, pick = soft.batch(self._code, self._native.soft_length(soft.are_llrs))
        fields = self._native.decode_soft(numbers, soft.are_llrs, soft.format, threads)
        fields["codewords"] = fields["codewords"].astype(_arguments.symbol_type(self._code), copy=False)
        return Decoding(self._code, (self.name, self.radius), Found(**fields), None, pick, systematic, threads)

    def __reduce__(self) -> tuple[Callable[..., "Decoder"], tuple[Any, ...]]:
        return self._recipe

    def __repr__(self) -> str:
        return f"<{self.name} decoder of {self._code.name()}, radius {self.radius}>"
