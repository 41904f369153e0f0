"""Bytes of any length under a cyclic code."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Bytes, integers, is_mask, listed, operations, optional, symbol_type, thread_count, whole
from ._decoding import DecodingError
from ._reading import read_code
from ._soft import SoftInput, soft_input


class _HasCode(Protocol):
    _native: _native.Code


@dataclass(frozen=True)
class StreamDecoding:
    """What became of a stream. It is true if no word failed or is incomplete.

    Attributes:
        message: The data. That of a word that failed is as it came.
        codewords: The whole stream, corrected.
        status: For each word, `"decoded"`, `"guessed"`, `"failed"` or `"incomplete"`.
        positions: The symbols of the stream that were changed, or if it is packed, the bytes. For soft input, those
            that differ from the likeliest symbols.
        explanation: Why the first word that failed did, and what to try.
    """

    message: bytes
    codewords: bytes
    status: list[str]
    positions: list[int]
    explanation: str | None

    def __bool__(self) -> bool:
        return self.explanation is None


class Stream:
    """Cuts bytes into the messages of a cyclic code, and joins their codewords, as `--raw` does.

    A last block that is short makes a shortened word, as in reedsolo. With `interleave`, a frame is that many words,
    symbol by symbol in turn. `basis="dual"` and `randomizer="ccsds"` are those of CCSDS. Past q = 256 a symbol is two
    bytes, little-endian.

    With `packed`, a binary BCH code has eight bits in a byte, the highest first, and the message and the parity are
    each padded to whole bytes. Erasures then count the bits of the words, without their padding.

    >>> stream = Stream("ccsds", basis="dual", interleave=4)
    >>> sent = stream.encode(b"telemetry!" * 100)
    >>> result = stream.decode(b"\\0" * 64 + sent[64:])
    >>> len(sent), len(result.positions), result.message == b"telemetry!" * 100
    (1256, 64, True)
    """

    def __init__(
        self,
        code: _HasCode | str,
        *,
        basis: str = "conventional",
        interleave: int = 1,
        randomizer: str | None = None,
        packed: bool = False,
    ) -> None:
        if not isinstance(code, str) and not isinstance(getattr(code, "_native", None), _native.Code):
            raise TypeError(f"expected a code or its name, such as 'ccsds': got {code!r}")
        self._code = read_code(code) if isinstance(code, str) else code._native
        self._interleave = whole("interleave", interleave)
        self._packed = bool(packed)
        self._options: dict[str, Any] = {"basis": basis, "interleave": self._interleave, "randomizer": randomizer}
        self._native = _native.Stream.framed(self._code, basis, interleave, randomizer)
        if packed:
            if self._interleave > 1:
                raise ValueError("packed words each fill their own bytes, so they cannot be interleaved")
            self._options["packed"] = True
            self._native = _native.Stream.packed(self._code)

    def encode(self, data: Bytes) -> bytes:
        """The data, with the parity of each frame after it."""
        return self._native.encode(_as_bytes(data))

    def decode(
        self,
        received: Bytes | None = None,
        *,
        llr: ArrayLike | None = None,
        log_likelihoods: ArrayLike | None = None,
        llr_type: str | None = None,
        bit_order: str = "low",
        invert: bool = False,
        erasures: Iterable[int] | None = None,
        erasure_mask: ArrayLike | None = None,
        decoder: str | None = None,
        radius: int | None = None,
        best_effort: bool = False,
        budget: float = _native.DEFAULT_BUDGET,
        effort: float = 1.0,
        threads: int | None = None,
    ) -> StreamDecoding:
        """Corrects every word that it can.

        `erasures` are positions in the stream, or a mask of booleans. `erasure_mask` has a byte for each symbol, which
        is not zero where that is erased. If the stream is packed, both count bits, without the padding.
        `llr` or `log_likelihoods` are the stream's soft symbols, in the order sent. The rest is as in `Code.decode`.
        """
        soft = soft_input(received, llr, log_likelihoods, llr_type, bit_order, invert)
        if soft is not None:
            if erasures is not None or erasure_mask is not None:
                raise ValueError("soft input takes no erasures: at an erasure, give zeros")
            if decoder not in (None, "soft") or radius is not None or budget != _native.DEFAULT_BUDGET:
                raise ValueError("soft input takes only the decoder soft, which has no radius or budget")
            return self._decode_soft(soft, effort, thread_count(threads))
        given = _as_bytes(received)
        symbol = np.dtype(symbol_type(self._code))
        lost = _erased_positions(
            erasures, erasure_mask, self._bits(len(given)) if self._packed else len(given) // symbol.itemsize
        )
        choice = (decoder, optional("radius", radius), bool(best_effort), operations(budget))
        codewords, (status, explanation) = self._native.decode(given, lost, choice, thread_count(threads))
        changed = np.flatnonzero(np.frombuffer(given, symbol) != np.frombuffer(codewords, symbol))
        return StreamDecoding(self._native.message(codewords), codewords, status, changed.tolist(), explanation)

    def _bits(self, size: int) -> int:
        """Those of the words in a packed stream of so many bytes."""
        _, n, k, *_ = self._code.parameters()
        parity_padding = -(n - k) % 8
        words, rest = divmod(size, (n + -k % 8 + parity_padding) // 8)
        return words * n + max(8 * rest - parity_padding, 0)

    def _decode_soft(self, soft: SoftInput, effort: float, threads: int | None) -> StreamDecoding:
        depth = self._interleave
        numbers = soft.stream(self._code, depth)
        codewords, (status, explanation), errors = self._native.decode_soft(
            numbers, soft.are_llrs, soft.format, effort, threads
        )
        frame = depth * self._code.parameters()[1]
        changed = [word // depth * frame + at * depth + word % depth for word, own in enumerate(errors) for at in own]
        return StreamDecoding(self._native.message(codewords), codewords, status, sorted(changed), explanation)

    def decode_to_code(self, received: Bytes | None = None, **options: Any) -> bytes:
        """The corrected stream. If a word fails, it raises `DecodingError`. The options are those of `decode`."""
        return self._whole(received, options, False)

    def decode_to_message(self, received: Bytes | None = None, **options: Any) -> bytes:
        """The data, as for `decode_to_code`."""
        return self._whole(received, options, True)

    def _whole(self, received: Bytes | None, options: dict[str, Any], as_data: bool) -> bytes:
        # For one word, the report would take longer than the decoding.
        if not options and isinstance(received, Bytes) and (done := self._native.restore(bytes(received), as_data)):
            return done
        result = self.decode(received, **options)
        failed = [index for index, status in enumerate(result.status) if status not in ("decoded", "guessed")]
        if failed:
            which = f"word {failed[0]} ({len(failed)} of {len(result.status)} failed)"
            raise DecodingError(f"{self._code.name()} gave no sure answer for {which}: {result.explanation}")
        return result.message if as_data else result.codewords

    def __getstate__(self) -> tuple[str, dict[str, Any]]:
        return self._code.text(), self._options

    def __setstate__(self, state: tuple[str, dict[str, Any]]) -> None:
        Stream.__init__(self, state[0], **state[1])

    def __repr__(self) -> str:
        options = (f"{name}={value!r}" for name, value in self._options.items() if value is not None)
        return f"Stream({self._code.name()!r}, {', '.join(options)})"


def _erased_positions(erasures: Iterable[int] | None, mask: ArrayLike | None, symbols: int) -> list[int]:
    lost = [] if erasures is None else listed("erasures", erasures)
    if lost and is_mask(integers(lost, "mask"), symbols):
        lost = _marked(lost, symbols)
    if mask is not None:
        lost += _marked(mask, symbols)
    return [whole("the erased position", position) for position in lost]


def _marked(mask: ArrayLike, symbols: int) -> list[int]:
    flags = integers(mask, "mask")
    if flags.size != symbols:
        raise ValueError(f"the mask of erasures has {flags.size} entries, and the stream has {symbols} symbols")
    positions: list[int] = np.flatnonzero(flags).tolist()
    return positions


def _as_bytes(data: object) -> bytes:
    if not isinstance(data, Bytes):
        raise TypeError(f"a stream takes bytes: got {type(data).__name__}")
    return bytes(data)
