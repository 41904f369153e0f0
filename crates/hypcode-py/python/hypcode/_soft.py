"""Turning soft input into what the compiled module takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Bytes, place_in

_DTYPES = {"f32": "<f4", "f64": "<f8", "i8": "i1", "i16": "<i2", "u8": "u1"}


@dataclass(frozen=True)
class SoftInput:
    """The argument `llr` or `log_likelihoods`, with those that describe it."""

    name: str
    values: ArrayLike
    llr_type: str | None
    format: tuple[str, bool]

    @property
    def are_llrs(self) -> bool:
        return self.name == "llr"

    def batch(self, code: _native.Code, total: int) -> tuple[NDArray[np.float64], int | slice]:
        """Words of `total` numbers as the rows of a batch, and the index that gives a result for them their shape."""
        length = code.parameters()[1]
        forms = [(total,), (length, total // length)]
        array = self._array()
        if self.llr_type is not None and isinstance(self.values, Bytes):
            if array.size % total:
                raise ValueError(f"the bytes hold {array.size} LLRs, and each word of {code.name()} has {total}")
            array = array.reshape(-1, total)
        is_batch = array.shape[1:] in forms
        if not is_batch and array.shape not in forms:
            raise ValueError(
                f"{self.name} for a word of {code.name()} has the shape {forms[0]} or {forms[1]}, "
                f"and for a batch one more axis in front: got {array.shape}"
            )
        numbers = np.require(array.reshape(-1, total), np.float64, ["C_CONTIGUOUS", "ALIGNED"])
        if np.isnan(numbers).any():
            word, index = np.argwhere(np.isnan(numbers))[0]
            raise ValueError(f"{self.name} has NaN at {place_in([*[word][:is_batch], index // forms[1][1]], 'word')}")
        return numbers, slice(None) if is_batch else 0

    def stream(self, code: _native.Code, interleave: int) -> NDArray[np.float64]:
        """The numbers of a stream, in the order sent."""
        q, length, *_ = code.parameters()
        width = (q - 1).bit_length() if self.are_llrs else q
        frame = interleave * length * width
        array = self._array()
        if array.dtype.kind == "u" and self.are_llrs:
            raise TypeError("unsigned numbers cannot be LLRs: for libfec's bytes, give llr_type='u8'")
        # Any other shape may be transposed.
        if array.ndim == 0 or array.shape[1:] not in [(), (width,), (frame,), (frame // width, width)]:
            raise ValueError(
                f"{self.name} for a stream has one axis, or a row of {width} for each symbol, "
                f"or of {frame} for each frame: got the shape {array.shape}"
            )
        return np.require(array.reshape(-1), np.float64, ["C_CONTIGUOUS", "ALIGNED"])

    def _array(self) -> NDArray[Any]:
        values = self.values
        if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
            raise ValueError("a masked array would lose its mask: pass array.filled(0)")
        if self.llr_type is not None and isinstance(values, Bytes):
            return _native.read_llrs(bytes(values), self.llr_type)
        if isinstance(values, bytes) and self.are_llrs:
            raise TypeError(f"bytes of LLRs need an llr_type: one of {', '.join(_DTYPES)}")
        array = np.asarray(values)
        if array.dtype.kind not in "fiu":
            raise TypeError(f"{self.name} must hold real numbers: got the type {array.dtype}")
        if self.llr_type is None:
            return array
        dtype = array.dtype.newbyteorder("<")
        if dtype != _DTYPES.get(self.llr_type.strip().lower(), dtype):
            raise TypeError(f"llr_type is {self.llr_type!r}, and the array holds {array.dtype}")
        return _native.read_llrs(array.astype(dtype).tobytes(), self.llr_type).reshape(array.shape)


def soft_input(
    received: object,
    llr: ArrayLike | None,
    log_likelihoods: ArrayLike | None,
    llr_type: str | None,
    bit_order: str,
    invert: bool,
) -> SoftInput | None:
    """Checks that there is one kind of input. None if it is `received`."""
    if sum(values is not None for values in (received, llr, log_likelihoods)) != 1:
        raise TypeError("expected exactly one of received, llr and log_likelihoods")
    if llr is not None:
        return SoftInput("llr", llr, llr_type, (bit_order, bool(invert)))
    if llr_type is not None or bit_order != "low" or invert:
        raise ValueError("llr_type, bit_order and invert describe llr, and there is none")
    return None if log_likelihoods is None else SoftInput("log_likelihoods", log_likelihoods, None, ("low", False))
