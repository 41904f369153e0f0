"""Turning what users pass into what the compiled module takes. Nothing wraps round or is rounded."""

import operator
from collections.abc import Iterable, Sequence, Set
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Bytes = bytes | bytearray | memoryview
Symbols = NDArray[np.unsignedinteger[Any]]

MAX_THREADS = 1024


def whole(name: str, value: SupportsIndex, least: int = 0, most: int = 2**64 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} = {value!r} is not an integer") from None
    if not least <= number <= most:
        raise ValueError(f"{name} = {number} is out of range: expected {least} to {most}")
    return number


def count(name: str, value: SupportsIndex | float, least: int = 0, most: int = 2**64 - 1) -> int:
    """A whole number, which may also be written as `1e6`."""
    if isinstance(value, float):
        if not value.is_integer():
            raise TypeError(f"{name} = {value!r} is not an integer")
        value = int(value)
    return whole(name, value, least, most)


def listed(name: str, values: Iterable[Any]) -> list[Any]:
    try:
        return list(values)
    except TypeError:
        raise TypeError(f"{name} must be a list: got {values!r}") from None


def optional(name: str, value: SupportsIndex | None, least: int = 0) -> int | None:
    return None if value is None else whole(name, value, least)


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else whole("threads", threads, 1, MAX_THREADS)


def operations(budget: float) -> float:
    if not budget >= 1:
        raise ValueError(f"budget = {budget!r} is not a number of operations such as 1e12")
    return float(budget)


def symbol_type(code: _native.Code) -> type[np.unsignedinteger[Any]]:
    return np.uint8 if code.parameters()[0] <= 256 else np.uint16


def check_field(values: object, q: int, modulus: list[int] | None) -> None:
    """Refuses a galois array over another field, also inside lists, where NumPy would forget its field."""
    pending = [values]
    seen: set[type] = {int}
    while pending:
        item = pending.pop()
        kind = type(item)
        if isinstance(item, Sequence) and not isinstance(item, str | bytes | bytearray | range):
            pending.extend(inner for inner in item if type(inner) not in seen)
        elif isinstance(item, np.ma.MaskedArray) and np.ma.getmaskarray(item).any():
            raise ValueError("a masked array would lose its mask: pass array.filled(0), and the mask as erasures")
        elif isinstance(item, np.ma.MaskedArray):
            pending.append(item.data)
        elif kind not in seen and hasattr(kind, "irreducible_poly"):
            seen.add(kind)
            _check_galois(kind, q, modulus)


def _check_galois(field: Any, q: int, modulus: list[int] | None) -> None:
    if field.order != q:
        raise ValueError(f"the galois array is over GF({field.order}), and the code is over GF({q})")
    theirs = [int(coefficient) for coefficient in field.irreducible_poly.coeffs[::-1]]
    if field.degree > 1 and modulus is not None and theirs != modulus:
        raise ValueError(
            f"the galois array has the modulus {field.irreducible_poly}, or {theirs}, and the code has {modulus}: "
            f"build the code with modulus={theirs}"
        )


def integers(values: object, noun: str) -> NDArray[Any]:
    """An array of an integer type, or of Python's integers where none is wide enough."""
    if isinstance(values, bytes | bytearray):
        return np.frombuffer(values, np.uint8)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"the rows of the {noun}s differ in length") from None
    if array.dtype.kind in "iub":
        return array
    items = np.asarray(values, dtype=object)
    exact = np.empty(items.shape, dtype=object)
    for place, item in np.ndenumerate(items):
        try:
            exact[place] = operator.index(item)
        except TypeError:
            raise TypeError(f"{item!r} at {place_in(place, noun)} is not an integer") from None
    return exact


def place_in(index: Iterable[int], noun: str) -> str:
    *rows, position = [int(number) for number in index] or [0]
    return f"position {position}" + "".join(f" of {noun} {row}" for row in rows)


def shaped(code: _native.Code, values: ArrayLike, noun: str) -> NDArray[Any]:
    """Integers in the shape of one word or message, or of a batch."""
    q, length, dimension, *_ = code.parameters()
    width = dimension if noun == "message" else length
    check_field(values, q, code.modulus())
    array = integers(values, noun)
    if array.shape == (0,) and width > 0:
        return array.reshape(0, width)
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        raise ValueError(
            f"a {noun} of {code.name()} has the shape ({width},), and a batch (N, {width}): got {array.shape}"
            + ("; `Stream` takes bytes of any length" if isinstance(values, bytes | bytearray) and code.roots() else "")
        )
    return array


def rows(code: _native.Code, array: NDArray[Any], noun: str) -> Symbols:
    """A shaped array as a contiguous batch of symbols."""
    q = code.parameters()[0]
    fits = array.dtype.kind == "u" and np.iinfo(array.dtype).max < q
    if array.size and not fits and (int(array.max()) >= q or (array.dtype.kind != "u" and int(array.min()) < 0)):
        place = next(place for place in map(tuple, np.argwhere((array < 0) | (array >= np.int64(q)))))
        raise ValueError(f"symbol {array[place]} at {place_in(place, noun)} is not in GF({q}): expected 0 to {q - 1}")
    return np.require(np.atleast_2d(array), symbol_type(code), ["C_CONTIGUOUS", "ALIGNED"])


def batch(code: _native.Code, values: ArrayLike, noun: str) -> tuple[Symbols, int | slice]:
    """A batch of symbols, and the index that gives a result for it the shape that `values` had."""
    array = shaped(code, values, noun)
    return rows(code, array, noun), 0 if array.ndim == 1 else slice(None)


def is_mask(erasures: NDArray[Any], length: int) -> bool:
    """Whether they are a mask of this length. As positions, more than two zeros and ones would repeat."""
    return erasures.dtype.kind == "b" or (
        erasures.shape[-1:] == (length,) and erasures.size > 2 and bool(np.isin(erasures, (0, 1)).all())
    )


def erasure_mask(erasures: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """A mask for words of this shape, from a mask or from the positions erased in every word."""
    given, length = integers(sorted(erasures) if isinstance(erasures, Set) else erasures, "mask"), shape[-1]
    if is_mask(given, length) or (given.ndim != 1 and given.size == 0):
        return spread(given.astype(bool), shape, "mask of erasures")
    if given.ndim != 1:
        raise ValueError("erasures must be a mask of booleans, or one list of positions")
    mask = np.zeros(length, dtype=bool)
    mask[[whole("the erased position", position, 0, length - 1) for position in given]] = True
    if mask.sum() < given.size:
        raise ValueError("the erased positions repeat: if they are a mask, make it one of booleans")
    return spread(mask, shape, "mask of erasures")


def spread(array: NDArray[Any], shape: tuple[int, ...], noun: str) -> NDArray[Any]:
    """A contiguous array of the words' shape, from one of that shape or of one word's."""
    if array.shape not in (shape, shape[-1:]):
        raise ValueError(f"the {noun} has the shape {array.shape}, and the words have {shape}")
    return np.require(np.broadcast_to(array, shape), requirements=["C_CONTIGUOUS", "ALIGNED"])
