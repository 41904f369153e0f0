"""Finding a Reed-Solomon or binary BCH code from some of its words."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _native
from ._arguments import integers, listed, optional
from ._code import Code


@dataclass(frozen=True)
class Fit:
    """A code that the samples fit.

    Attributes:
        code: A cyclic code of the longest sample's length.
        basis: `"conventional"` or `"dual"`, as `Stream` takes it.
        standard: The name of the same code in a standard, if it has one.
        clean: The samples that are codewords.
        corrected: Those that lie within the radius of one.
        bits: Noise gives a fit this good with a chance below 2 to the minus this.
    """

    code: Code
    basis: str
    standard: str | None
    clean: int
    corrected: int
    bits: float


@dataclass(frozen=True)
class Identification:
    """What `identify` found. It is true if there is a fit.

    Attributes:
        fits: The codes that the samples fit beyond chance, best first.
        too_few: Whether there is none because the samples say too little.
        samples: The different samples that were weighed.
    """

    fits: list[Fit]
    too_few: bool
    samples: int

    def __bool__(self) -> bool:
        return bool(self.fits)


def identify(words: Iterable[ArrayLike], *, q: int | None = None) -> Identification:
    """The cyclic Reed-Solomon or binary BCH codes that some words belong to, which may be damaged or differ in length.

    A word is a list or an array of symbols, or bytes with one in each. The field is found too, unless `q` is given.

    >>> best = identify([Code("dvb").encode(bytes(range(188)))]).fits[0]
    >>> best.code, best.standard
    (rs:q=256,n=204,k=188,fcr=0, 'dvb')
    """
    samples = [integers(word, "word") for word in listed("words", words)]
    for index, sample in enumerate(samples):
        if sample.ndim != 1:
            raise ValueError(f"expected a list of words, and item {index} has the shape {sample.shape}")
        if sample.size and not 0 <= int(sample.min()) <= int(sample.max()) < 2**16:
            raise ValueError(f"word {index} has a symbol in no field: expected 0 to 65535")
    fits, too_few, count = _native.identify([sample.tolist() for sample in samples], optional("q", q))
    return Identification([Fit(Code(fit[0]), *fit[1:]) for fit in fits], too_few, count)
