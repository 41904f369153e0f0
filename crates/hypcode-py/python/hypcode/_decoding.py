"""What decoding gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Symbols

_STATUSES = np.array(["decoded", "guessed", "failed", "incomplete"])
_FAILED = 2


class DecodingError(Exception):
    """Some word was not decoded; the message says why. Invalid input raises `ValueError` instead."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A codeword, its message, the positions changed, and the erased positions filled."""

    codeword: Symbols
    message: Symbols
    errors: NDArray[np.intp]
    erasures: NDArray[np.intp]


@dataclass(frozen=True)
class Found:
    """What the compiled decoder returns for a batch."""

    codewords: Symbols
    statuses: NDArray[np.uint8]
    errors: NDArray[np.uint32]
    error_ends: NDArray[np.uintp]
    others: list[tuple[int, list[int], list[int]]]
    reasons: list[tuple[str | None, str | None]]
    reason_indices: NDArray[np.uintp]
    is_codeword: NDArray[np.bool_]
    complete_to: NDArray[np.intp]


class Decoding:
    """The result for one word, or for a batch: then each attribute has an entry for each word.

    It is true if no word failed or is incomplete.

    >>> import hypcode
    >>> result = hypcode.reed_solomon(5, k=2).decode([[1, 3, 3, 2, 4], [0, 0, 1, 1, 3]])
    >>> result.status.tolist(), result.ok.tolist()
    (['decoded', 'failed'], [True, False])
    >>> result.codewords[0].tolist(), result.messages[0].tolist(), result.positions[0].tolist()
    ([1, 3, 0, 2, 4], [1, 2], [2])

    Attributes:
        decoder: The name of the method.
        radius: Its radius.
    """

    # For results that were pickled without it.
    _threads: int | None = None

    def __init__(
        self,
        code: _native.Code,
        decoder: tuple[str, int],
        found: Found,
        erased: NDArray[np.bool_] | None,
        pick: int | slice,
        systematic: bool,
        threads: int | None,
    ) -> None:
        self.decoder, self.radius = decoder
        self._code, self._found, self._erased, self._pick, self._systematic = code, found, erased, pick, systematic
        self._threads = threads

    @cached_property
    def status(self) -> Any:
        """`"decoded"`, `"guessed"`, `"failed"` or `"incomplete"`; for a batch, an array of these."""
        status = _STATUSES[self._found.statuses]
        return str(status[0]) if self._pick == 0 else status

    @cached_property
    def ok(self) -> Any:
        """Whether the word was decoded or guessed; for a batch, an array of booleans."""
        return bool(self._ok[0]) if self._pick == 0 else self._ok

    @cached_property
    def cause(self) -> Any:
        """If a word was not decoded for more than too many errors, why; else `None`. For a batch, a list.

        It is `"too-many-erasures"`, `"several-codewords"`, `"errors-and-erasures"`, `"too-little-confidence"` or
        `"too-costly"`; for a soft word, `"impossible"`, `"too-noisy"` or `"out-of-work"`.
        """
        return [self._found.reasons[index][0] for index in self._found.reason_indices][self._pick]

    @cached_property
    def complete_to(self) -> Any:
        """From `johnson`, the radius up to which the list is proved whole, or else `None`. For a batch, a list."""
        return [int(radius) if radius >= 0 else None for radius in self._found.complete_to][self._pick]

    @cached_property
    def explanation(self) -> Any:
        """If a word was not decoded, a sentence on why and what to try; else `None`. For a batch, a list."""
        return [self._found.reasons[index][1] for index in self._found.reason_indices][self._pick]

    @cached_property
    def codewords(self) -> Symbols:
        """The nearest codewords, in the shape of the input. A word with no candidate is as it was received."""
        return self._found.codewords[self._pick].copy()

    @property
    def messages(self) -> Symbols:
        """Their messages. That of a word with no candidate is all zeros."""
        return self._messages[self._pick]

    @cached_property
    def positions(self) -> Any:
        """The positions changed, in order and without the erasures; for a batch, a list of such arrays."""
        return self._positions[self._pick]

    @cached_property
    def candidates(self) -> Any:
        """A list of every `Candidate` within the radius, nearest first; for a batch, a list of such lists."""
        found = self._found
        erased = np.zeros((len(self._ok), 0), dtype=bool) if self._erased is None else self._erased
        nearest = zip(
            found.codewords.copy(), self._messages.copy(), self._positions, map(np.flatnonzero, erased), strict=True
        )
        lists = [[Candidate(*fields)] if ok else [] for fields, ok in zip(nearest, self._is_codeword, strict=True)]
        for index, symbols, errors in found.others:
            codeword = np.array([symbols], dtype=found.codewords.dtype)
            message = self._code.message(codeword, self._systematic, self._threads)
            lists[index].append(Candidate(codeword[0], message[0], np.array(errors, np.intp), lists[index][0].erasures))
        return lists[self._pick]

    @cached_property
    def _ok(self) -> NDArray[np.bool_]:
        return np.less(self._found.statuses, _FAILED)

    @property
    def _is_codeword(self) -> NDArray[np.bool_]:
        # A result that was pickled without it has no incomplete list.
        return getattr(self._found, "is_codeword", self._ok)

    @cached_property
    def _messages(self) -> Symbols:
        messages = self._code.message(self._found.codewords, self._systematic, self._threads)
        messages[~self._is_codeword] = 0
        return messages

    @cached_property
    def _positions(self) -> list[NDArray[np.intp]]:
        parts = np.split(self._found.errors.astype(np.intp), self._found.error_ends.astype(np.intp))
        return [np.sort(part) for part in parts[:-1]]

    def _all_codewords(self) -> Symbols:
        """The codewords with no copy, for a caller that drops this result. A failed word raises."""
        failed = np.flatnonzero(~self._ok)
        if failed.size:
            which = "the word" if self._pick == 0 else f"word {failed[0]} ({failed.size} of {self._ok.size} failed)"
            why = self._found.reasons[self._found.reason_indices[failed[0]]][1]
            # Erasures leave a word a radius of its own, which the reason names, and a soft word has none.
            is_plain = self.decoder != "soft" and (self._erased is None or not self._erased[failed[0]].any())
            where = f"at the radius {self.radius} of" if is_plain else "for"
            raise DecodingError(f"{self._code.name()} gave no sure answer {where} {which}: {why}")
        return self._found.codewords[self._pick]

    def __bool__(self) -> bool:
        """Whether every word was decoded or guessed."""
        return bool(self._ok.all())

    def __repr__(self) -> str:
        counts = zip(_STATUSES, np.bincount(self._found.statuses, minlength=len(_STATUSES)), strict=True)
        shown = (f"{count} {name}" for name, count in counts if count or name != "incomplete")
        summary = self.status if self._pick == 0 else ", ".join(shown)
        return f"<Decoding by {self.decoder} at radius {self.radius}: {summary}>"
