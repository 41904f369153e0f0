"""Codes."""

import copyreg
import json
import os
import warnings
from collections.abc import Hashable, Iterable
from functools import cached_property
from operator import attrgetter, methodcaller
from typing import Any, TypeGuard, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _seeds
from ._arguments import Bytes, Symbols, batch, listed, operations, optional, symbol_type, thread_count, whole
from ._decoder import Decoder
from ._decoding import Decoding
from ._reading import read_code
from ._stream import Stream
from ._weights import Css, Hierarchy


class Code:
    """A monomial code: the values on a grid of all polynomials with exponents in a set.

    Or a subcode of such a `parent`: seen in a `subfield`, with positions held at zero by `shorten` or left out by
    `puncture`. What speaks of the points, the exponents or the codes around it then describes the parent.

    `Code(text)` reads a name, a code file's path, or its JSON. `hyperbolic` and its kin build codes from numbers.
    Codes pickle, print in the paper's notation, and show their figure in a notebook.

    >>> code = Code("hyp:q=32,d=257")
    >>> code, code.length(), code.dimension(), code.minimum_distance(), code.radius()
    (Hyp_32(257,2), 1024, 434, 260, 129)
    """

    def __init__(self, text: "str | os.PathLike[str] | _native.Code") -> None:
        if isinstance(text, str | os.PathLike):
            text = read_code(text)
        elif not isinstance(text, _native.Code):
            raise TypeError(f"expected the name of a code, such as 'hyp:q=32,d=257': got {text!r}")
        self._native = text
        self._decoders: dict[tuple[object, ...], Decoder] = {}
        self._unseeded_draws: set[Hashable] = set()

    @property
    def q(self) -> int:
        """The size of the alphabet."""
        return self._native.parameters()[0]

    @property
    def m(self) -> int:
        """The number of variables."""
        return len(self._native.sides())

    def length(self) -> int:
        """The number of symbols in a codeword, n."""
        return self._native.parameters()[1]

    def dimension(self) -> int:
        """The number of symbols in a message, k."""
        return self._native.parameters()[2]

    def distance(self) -> int:
        """The true minimum distance of a downset code, and a lower bound for any other."""
        return self._native.parameters()[3]

    def minimum_distance(self, *, budget: float = _native.DEFAULT_BUDGET, threads: int | None = None) -> int:
        """The true minimum distance. Past the budget or a limit, it warns and returns the lower bound proved.

        >>> import hypcode
        >>> code = hypcode.monomial(8, [(0, 0), (1, 1), (1, 2), (2, 1)], grid="units")
        >>> code.distance(), code.minimum_distance()
        (30, 40)
        """
        if self.is_downset():
            return self.distance()
        bound, reason = _native.minimum_distance(self._native, operations(budget), thread_count(threads))
        if reason is not None:
            warnings.warn(f"{bound} is only a lower bound: {reason}", RuntimeWarning, stacklevel=2)
        return bound

    def weight_distribution(self, *, budget: float = _native.DEFAULT_BUDGET, threads: int | None = None) -> list[int]:
        """For each weight from 0 to n, the codewords that have it. Work past the budget raises `BudgetError` at once.

        >>> Code("RM_2(1,3)").weight_distribution()
        [1, 0, 0, 0, 14, 0, 0, 0, 1]
        """
        counts = _native.weight_distribution(self._native, operations(budget), thread_count(threads))
        return [int.from_bytes(count, "little") for count in counts]

    def weight_distribution_work(self) -> float:
        """The estimated operations of `weight_distribution`."""
        return _native.weight_distribution_work(self._native)

    def weight_hierarchy(self, *, budget: float = _native.DEFAULT_BUDGET) -> Hierarchy:
        """The generalized Hamming weights, by the footprint bound. That is exact for a downset code.

        >>> Code("RM_2(1,4)").weight_hierarchy()
        Hierarchy(weights=[8, 12, 14, 15, 16], exact=True)
        """
        return Hierarchy(*_native.weight_hierarchy(self._native, None, operations(budget)))

    def relative_weight_hierarchy(self, subcode: "Code | str", *, budget: float = _native.DEFAULT_BUDGET) -> Hierarchy:
        """The same for the spaces that meet `subcode` in zero alone.

        >>> Code("RM_5(2,2)").relative_weight_hierarchy("RM_5(1,2)").weights
        [15, 19, 22]
        """
        return Hierarchy(*_native.weight_hierarchy(self._native, as_code(subcode)._native, operations(budget)))

    def css(self, subcode: "Code | str", *, budget: float = _native.DEFAULT_BUDGET, threads: int | None = None) -> Css:
        """The quantum CSS code of this code and a smaller one inside it.

        >>> Code("RM_2(2,4)").css("RM_2(1,4)")
        Css(length=16, dimension=6, distance_z=4, distance_x=4, exact=True)
        """
        return Css(*_native.css(self._native, as_code(subcode)._native, operations(budget), thread_count(threads)))

    def radius(self) -> int:
        """The most errors that leave the nearest codeword unique."""
        return self._native.parameters()[4]

    def modulus(self) -> list[int]:
        """The coefficients of the field's modulus, from the constant term up."""
        return self._native.modulus()

    def points(self) -> list[list[int]]:
        """The points of each axis. Positions go through the grid with the first coordinate slowest."""
        return [self._native.points(axis) for axis in range(self.m)]

    def multipliers(self) -> list[list[int]]:
        """The column multipliers of each axis: all ones, unless given or in a dual or cyclic code."""
        return [self._native.multipliers(axis) for axis in range(self.m)]

    def roots(self) -> dict[str, int | None] | None:
        """The `fcr`, `prim` and `generator` of a cyclic or BCH code, as `cyclic` takes them.

        >>> Code("ccsds").roots(), Code("ccsds").shortened(100).dimension()
        ({'fcr': 112, 'prim': 11, 'generator': None}, 68)
        """
        roots = self._native.roots()
        return None if roots is None else dict(zip(("fcr", "prim", "generator"), roots, strict=True))

    def shortened(self, n: int) -> "Code":
        """The cyclic or BCH code with the same checks and the length n. `shorten` takes any code and positions."""
        return Code(self._native.shortened(whole("n", n)))

    def subfield(self, r: int) -> "Code":
        """The codewords whose symbols lie in GF(r), as a code over that field. Its encoding is systematic.

        >>> code = Code("Hyp_16(11,2)").subfield(2)
        >>> code, code.q, code.dimension(), code.distance(), code.parent()
        (hyp:q=16,d=11,m=2,subfield=2, 2, 203, 12, Hyp_16(11,2))
        """
        return Code(self._native.subfield(whole("r", r)))

    def shorten(self, positions: Iterable[int]) -> "Code":
        """The codewords that are zero at these positions, without those. Its encoding is systematic."""
        return Code(self._native.shorten(_positions(positions, self.length())))

    def puncture(self, positions: Iterable[int]) -> "Code":
        """The codewords without these positions. Its encoding is systematic.

        >>> code = Code("RM_2(1,3)").puncture([0])
        >>> code.length(), code.dimension(), code.distance(), code.punctured_positions()
        (7, 4, 3, [0])
        """
        return Code(self._native.puncture(_positions(positions, self.length())))

    def parent(self) -> "Code":
        """The monomial code that a subcode is made from. Any other code is its own."""
        return Code(self._native.parent())

    def shortened_positions(self) -> list[int]:
        """The positions of the `parent` that are held at zero."""
        return self._native.cuts()[0]

    def punctured_positions(self) -> list[int]:
        """The positions of the `parent` that are left out."""
        return self._native.cuts()[1]

    def exponents(self) -> NDArray[np.intp]:
        """The exponents of the monomials, a row for each, in the order of a message.

        >>> Code("RM_3(1,2)").exponents().tolist(), Code("RM_3(1,2)").message_positions().tolist()
        ([[0, 0], [0, 1], [1, 0]], [0, 1, 3])
        """
        return np.stack(np.unravel_index(self.parent().message_positions(), self._native.sides()), axis=1)

    def message_positions(self) -> NDArray[np.intp]:
        """Where a systematic codeword holds its message."""
        return self._native.message_positions()

    def is_downset(self) -> bool:
        """Whether it is a monomial code in which lowering an exponent always stays in the set."""
        return self._native.is_downset()

    def is_subcode_of(self, other: "Code | str") -> bool:
        """Whether every codeword of this code is one of `other`.

        On other points or multipliers, a long code is tested by random codewords: a wrong `True` has a chance
        below 2^-128.
        """
        return self._native.is_subcode_of(as_code(other)._native)

    def closure(self) -> "Code":
        """The smallest downset code that holds this one."""
        return Code(self._native.closure())

    def intersection(self, other: "Code | str") -> "Code":
        """The codewords that two codes share. They need the same points and multipliers, unless one holds the other."""
        return Code(self._native.intersection(as_code(other)._native))

    def dual(self, *, hermitian: bool = False) -> "Code":
        """The dual code, also `dual_code`. If this one is no downset, it may not be monomial, and raises `ValueError`.

        The `hermitian` form is the sum of a * b^s over the positions, where q = s^2.

        >>> Code("RM_5(2,2)").dual()
        RM_5(5,2)
        """
        return Code(self._native.dual(bool(hermitian)))

    dual_code = dual

    def is_self_orthogonal(self, *, hermitian: bool = False) -> bool:
        """Whether the code lies in its dual."""
        return self._native.is_self_orthogonal(bool(hermitian))

    def hull(self, *, hermitian: bool = False) -> "Code":
        """The codewords that also lie in the dual. Unless that is monomial or zero, it raises `ValueError`."""
        return Code(self._native.hull(bool(hermitian)))

    def hull_dimension(self, *, hermitian: bool = False, budget: float = _native.DEFAULT_BUDGET) -> int:
        """The dimension of the `hull`, of any code. Work past the budget raises `BudgetError` at once.

        >>> Code("rs:q=7,k=3,grid=5").hull_dimension(), Code("RS_9(3)").hull_dimension(hermitian=True)
        (1, 3)
        """
        return self._native.hull_dimension(bool(hermitian), operations(budget))

    def sum(self, other: "Code | str") -> "Code":
        """The sums of a codeword of each code. The codes must be as for `intersection`."""
        return Code(self._native.sum(as_code(other)._native))

    def schur_product(self, other: "Code | str") -> "Code":
        """The span of the products, symbol by symbol, of a codeword of each code. They need the same points.

        >>> Code("RM_7(2,2)").schur_product("RM_7(2,2)") == Code("RM_7(4,2)")
        True
        """
        return Code(self._native.schur_product(as_code(other)._native))

    def reed_muller_inside(self) -> "Code | None":
        """The largest Reed-Muller code inside this one, if even the constants are.

        >>> code = Code("Hyp_32(257,2)")
        >>> code.reed_muller_inside(), code.reed_muller_around(), code.cube_inside(), code.cube_around()
        (RM_32(23,2), RM_32(31,2), Cube_32(15,2), Cube_32(23,2))
        """
        return Code(inside) if (inside := self._native.inside(False)) else None

    def reed_muller_around(self) -> "Code":
        """The smallest Reed-Muller code that holds this one."""
        return Code(self._native.around(False))

    def cube_inside(self) -> "Code | None":
        """The largest cube code inside this one, if even the constants are."""
        return Code(inside) if (inside := self._native.inside(True)) else None

    def cube_around(self) -> "Code":
        """The smallest cube code that holds this one."""
        return Code(self._native.around(True))

    def geil_matsumoto_set(self, radius: int, i: int) -> "Code":
        """The paper's set L(d, radius, i), as a code.

        >>> Code("Hyp_16(81,2)").geil_matsumoto_set(8, 1) == Code("Cube_16(5,2)")
        True
        """
        return Code(self._native.geil_matsumoto_set(whole("radius", radius), whole("i", i)))

    def generator_matrix(self, *, systematic: bool = False) -> Symbols:
        """The codewords of the unit messages, a row for each; with `systematic`, in reduced echelon form.

        That of a subcode has the identity at its `message_positions`, which need not be the first that can be.

        >>> Code("RS_3(1)").generator_matrix().tolist(), Code("RS_3(1)").parity_check_matrix().tolist()
        ([[1, 1, 1], [0, 1, 2]], [[1, 1, 1]])
        """
        return self._native.matrix(False, systematic).astype(symbol_type(self._native), copy=False)

    def parity_check_matrix(self, *, systematic: bool = False) -> Symbols:
        """The matrix that takes a word to its syndromes; with `systematic`, one with the identity off the message."""
        return self._native.matrix(True, systematic).astype(symbol_type(self._native), copy=False)

    @overload
    def encode(self, messages: Bytes, *, systematic: bool = False, threads: int | None = None) -> Any: ...
    @overload
    def encode(self, messages: ArrayLike, *, systematic: bool = False, threads: int | None = None) -> Symbols: ...
    def encode(self, messages: ArrayLike, *, systematic: bool = False, threads: int | None = None) -> bytes | Symbols:
        """The codewords of messages in the shape (k,) or (N, k).

        A message is the coefficients of the monomials, or with `systematic`, the codeword at `message_positions`.
        A cyclic code or a subcode is always systematic. A cyclic code also takes bytes of any length, as a `Stream`,
        and then gives bytes.

        >>> code = Code("RS_5(1)")
        >>> code.encode([1, 2]).tolist(), code.message([1, 3, 0, 2, 4], systematic=True).tolist()
        ([1, 3, 0, 2, 4], [1, 3])
        """
        if self._is_stream(messages):
            return self._stream.encode(messages)
        rows, pick = batch(self._native, messages, "message")
        return self._native.encode(rows, systematic, thread_count(threads))[pick]

    @overload
    def message(self, codewords: Bytes, *, systematic: bool = False, threads: int | None = None) -> Any: ...
    @overload
    def message(self, codewords: ArrayLike, *, systematic: bool = False, threads: int | None = None) -> Symbols: ...
    def message(self, codewords: ArrayLike, *, systematic: bool = False, threads: int | None = None) -> bytes | Symbols:
        """The inverse of `encode`. A word that is no codeword raises `ValueError`."""
        if self._is_stream(codewords):
            checked = self._stream.decode(codewords, radius=0, threads=threads)
            if not checked:
                raise ValueError(f"word {checked.status.index('failed')} is not a codeword: decode it first")
            return checked.message
        rows, pick = batch(self._native, codewords, "word")
        if not all(inside := self._native.contains(rows, thread_count(threads))):
            raise ValueError(f"word {inside.index(False)} is not a codeword: decode it first")
        return self._native.message(rows, systematic, thread_count(threads))[pick]

    def contains(self, words: ArrayLike, *, threads: int | None = None) -> Any:
        """Whether a word is a codeword, as `word in code` is; for a batch, an array of booleans."""
        rows, pick = batch(self._native, words, "word")
        inside = self._native.contains(rows, thread_count(threads))
        return inside[0] if pick == 0 else np.array(inside, dtype=bool)

    def syndromes(self, words: ArrayLike, *, threads: int | None = None) -> Symbols:
        """The n - k checks on each word, which all vanish exactly on the codewords."""
        rows, pick = batch(self._native, words, "word")
        return self._native.syndromes(rows, thread_count(threads))[pick]

    def random_messages(self, count: int, *, seed: _seeds.Seed = None) -> Symbols:
        """A batch of random messages: those of `hypcode encode --random` with this seed.

        A NumPy `Generator` as the seed gives new ones in each call. With no seed it is 0, and a repeat warns.
        """
        messages = np.empty((whole("count", count), self.dimension()), symbol_type(self._native))
        if seed is None:
            _seeds.warn_on_repeat(("random_messages", self.q, self.dimension()), self._unseeded_draws)
        number = _seeds.number(seed)
        for index, message in enumerate(messages):
            message[:] = self._native.random_message(number, index)
        return messages

    def corrupt(
        self,
        words: ArrayLike,
        *,
        errors: int = 0,
        erasures: int = 0,
        seed: _seeds.Seed = None,
        threads: int | None = None,
    ) -> tuple[Symbols, NDArray[np.bool_]]:
        """The words with exactly so much damage in each, as by `hypcode corrupt`, and the mask of their erasures.

        The seed is as for `random_messages`.
        """
        rows, pick = batch(self._native, words, "word")
        channel = json.dumps({"errors": whole("errors", errors), "erasures": whole("erasures", erasures)})
        damaged, erased = _native.transmit(self._native, rows, channel, _seeds.number(seed), thread_count(threads))
        if seed is None and (errors or erasures):
            _seeds.warn_on_repeat(("corrupt", self.q, self.length(), channel), self._unseeded_draws)
        mask = np.zeros(rows.shape, dtype=bool)
        np.put_along_axis(mask, np.array(erased, np.intp).reshape(len(rows), erasures), True, axis=1)
        return damaged[pick], mask[pick]

    def llrs(self, codewords: ArrayLike, *, ebn0: float, seed: _seeds.Seed = None) -> NDArray[np.float64]:
        """The LLRs of each word's bits after BPSK in Gaussian noise at `ebn0` dB, as `simulate` draws them.

        The seed is as for `random_messages`.

        >>> code = Code("RM_2(1,5)")
        >>> sent = code.encode(code.random_messages(10, seed=1))
        >>> bool((code.decode_to_code(llr=code.llrs(sent, ebn0=6, seed=1)) == sent).all())
        True
        """
        rows, pick = batch(self._native, codewords, "word")
        if seed is None:
            _seeds.warn_on_repeat(("llrs", self.q, self.length()), self._unseeded_draws)
        numbers = _native.llrs(self._native, rows, ebn0, _seeds.number(seed))
        return numbers.reshape(len(rows), self.length() * (self.q.bit_length() - 1))[pick]

    def decoder(
        self,
        name: str | None = None,
        *,
        radius: int | None = None,
        best_effort: bool = False,
        budget: float = _native.DEFAULT_BUDGET,
        effort: float = 1.0,
    ) -> Decoder:
        """A decoder: by default `multistage`, which corrects t errors and e erasures when 2t + e is below the distance.

        Args:
            name: `multistage`, `rm-outer`, `rm-inner`, `rm-mixed`, `cube-outer`, `cube-inner`, `cube-mixed`,
                `geil-matsumoto`, `johnson`, `information-sets`, `stages`, `best-effort` or `soft`.
            radius: Return the codewords within so many errors. With no name, the cheapest method that reaches it.
            best_effort: Go on past the radius, and mark what is found there as guessed.
            budget: More field operations than this on one word raise `BudgetError`. `johnson` stops there instead,
                and its list is `"incomplete"`.
            effort: `soft` may spend this many times its usual work on a word.

        >>> Code("Hyp_16(196,2)").decoder(radius=120)
        <rm-outer decoder of Hyp_16(196,2), radius 120>
        """
        key = (name, optional("radius", radius), bool(best_effort), operations(budget), float(effort))
        if key not in self._decoders:
            recipe = methodcaller("decoder", name, radius=key[1], best_effort=key[2], budget=key[3], effort=key[4])
            self._decoders[key] = Decoder(self._native, _native.Decoder.choose(self._native, *key), (recipe, (self,)))
        return self._decoders[key]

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
        decoder: str | None = None,
        radius: int | None = None,
        best_effort: bool = False,
        budget: float = _native.DEFAULT_BUDGET,
        effort: float = 1.0,
        systematic: bool = False,
        threads: int | None = None,
    ) -> Decoding:
        """Decodes a word or a batch. A word that fails does not raise. See `decoder` and `Decoder.decode`.

        With `llr` or `log_likelihoods` in place of the word, the answer is the likeliest codeword found: `"decoded"` if
        it is proved the likeliest, and else `"guessed"`.

        >>> result = Code("RS_5(1)").decode([1, 3, 3, 2, -1], erasures=[False, False, False, False, True])
        >>> result.status, result.codewords.tolist(), result.positions.tolist()
        ('decoded', [1, 3, 0, 2, 4], [2])
        """
        if received is None and radius is not None:
            raise ValueError("soft input has no radius")
        name = "soft" if received is None and decoder is None else decoder
        return self.decoder(name, radius=radius, best_effort=best_effort, budget=budget, effort=effort).decode(
            received,
            llr=llr,
            log_likelihoods=log_likelihoods,
            llr_type=llr_type,
            bit_order=bit_order,
            invert=invert,
            erasures=erasures,
            confidences=confidences,
            systematic=systematic,
            threads=threads,
        )

    @overload
    def decode_to_code(self, received: Bytes, **options: Any) -> Any: ...
    @overload
    def decode_to_code(self, received: ArrayLike | None = None, **options: Any) -> Symbols: ...
    def decode_to_code(self, received: ArrayLike | None = None, **options: Any) -> bytes | Symbols:
        """The nearest codewords. If a word fails, it raises `DecodingError`. The options are those of `decode`.

        Given bytes, a cyclic code is a `Stream`: it takes the options of `Stream.decode`, and gives bytes.
        """
        if self._is_stream(received):
            options.pop("systematic", None)
            return self._stream.decode_to_code(received, **options)
        if (codeword := self._restored(received, options)) is not None:
            return codeword
        return self.decode(received, **options)._all_codewords()

    @overload
    def decode_to_message(self, received: Bytes, **options: Any) -> Any: ...
    @overload
    def decode_to_message(self, received: ArrayLike | None = None, **options: Any) -> Symbols: ...
    def decode_to_message(self, received: ArrayLike | None = None, **options: Any) -> bytes | Symbols:
        """The messages of the nearest codewords, as for `decode_to_code`.

        >>> Code("RS_5(1)").decode_to_message([1, 3, 3, 2, 4]).tolist()
        [1, 2]
        """
        if self._is_stream(received):
            options.pop("systematic", None)
            return self._stream.decode_to_message(received, **options)
        if (codeword := self._restored(received, options)) is not None:
            return self._native.message(codeword[None], False, None).reshape(-1)
        result = self.decode(received, **options)
        result._all_codewords()
        return result.messages

    def plot(self, *, sets: bool = False, radius: int | None = None) -> str:
        """The paper's figure for m = 2, as SVG text; with `sets` or their `radius`, also the sets L."""
        return self._native.figure(sets or radius is not None, optional("radius", radius))

    def kernel(self) -> str:
        """The arithmetic in use: one of `kernels()`."""
        return self._native.kernel()

    def with_kernel(self, kernel: str) -> "Code":
        """The same code on another kernel."""
        return Code(self._native.with_kernel(kernel))

    def to_json(self) -> str:
        """The code file of this code, which `Code` and the command read."""
        return self._native.to_json()

    def export(self, to: str) -> str:
        """A code file for `"json"`, or text that builds the code as `C` in `"sage"`, `"gap"` or `"magma"`."""
        return self._native.export(to)

    def _is_stream(self, data: object) -> TypeGuard[Bytes]:
        return isinstance(data, Bytes) and self._is_streamable

    def _restored(self, received: object, options: dict[str, Any]) -> Symbols | None:
        """The codeword of one plain word, if it has one. The checks and the report of `decode` would take longer."""
        return None if options or type(received) is not np.ndarray else self._default_decoder.restore(received)

    @cached_property
    def _default_decoder(self) -> _native.Decoder:
        return self.decoder()._native

    @cached_property
    def _is_streamable(self) -> bool:
        return self._native.is_streamable()

    @cached_property
    def _stream(self) -> Stream:
        return Stream(self)

    def _repr_svg_(self) -> str | None:
        return self.plot() if self.m == 2 and self.parent() == self else None

    def __contains__(self, word: ArrayLike) -> bool:
        return self.contains(word) is True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._native == other._native

    def __hash__(self) -> int:
        return hash((self.q, self.length(), self.dimension()))

    def __reduce__(self) -> tuple[type["Code"], tuple[str]]:
        return Code, (self._native.text(),)

    def __repr__(self) -> str:
        return self._native.name()


def _positions(positions: Iterable[int], length: int) -> list[int]:
    given = listed("positions", positions)
    if any(isinstance(position, bool | np.bool_) for position in given):
        raise TypeError("expected positions, and got a mask: numpy.flatnonzero turns it into those")
    return [whole("a position", position, 0, length - 1) for position in given]


def _reduce_native(native: _native.Code) -> tuple[Any, tuple[Code]]:
    return attrgetter("_native"), (Code(native),)


# Results hold a compiled code, and must pickle to come back from another process.
copyreg.pickle(_native.Code, _reduce_native)


CodeLike = Code | str | os.PathLike[str]


def as_code(code: CodeLike) -> Code:
    return code if isinstance(code, Code) else Code(code)


def supercode(code: Code, base: Decoder) -> Decoder:
    """Decodes with `base`, the decoder of a larger code, and keeps what lies in `code`.

    >>> supercode(Code("Hyp_8(20,2)"), Code("Hyp_8(12,2)").decoder())
    <supercode decoder of Hyp_8(20,2), radius 5>
    """
    return Decoder(code._native, base._native.supercode(code._native), (supercode, (code, base)))


def coset_search(code: Code, base: Decoder) -> Decoder:
    """Guesses the g coefficients that the code of `base` lacks, and calls `base` q^g times. No budget applies.

    >>> coset_search(Code("Hyp_8(21,2)"), Code("Hyp_8(24,2)").decoder())
    <coset decoder of Hyp_8(21,2), radius 11>
    """
    return Decoder(code._native, base._native.coset_search(code._native), (coset_search, (code, base)))


def compare(code: CodeLike) -> dict[str, Any]:
    """Each decoder's radius and cost, without running any: the JSON of `hypcode compare`.

    >>> compare("Hyp_32(257,2)")["decoders"]["rm-mixed"]["radius"]
    32
    """
    figures: dict[str, Any] = json.loads(as_code(code)._native.compare())
    return figures


def kernels() -> list[str]:
    """The kernels that this processor runs, slowest first. Codes take the last.

    >>> kernels()[0]
    'portable'
    """
    return _native.kernels()
