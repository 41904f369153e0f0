"""Hyperbolic, Reed-Muller, cube, Reed-Solomon and BCH codes.

A symbol is the integer whose base-p digits are its polynomial's coefficients, as in Sage and galois.
A word is one row of an array, and a batch is many.

>>> import hypcode
>>> code = hypcode.hyperbolic(q=32, d=257, m=2)
>>> sent = code.encode(code.random_messages(100))
>>> received, _ = code.corrupt(sent, errors=129)
>>> bool((code.decode_to_code(received) == sent).all())
True
"""

from ._code import Code, compare, coset_search, kernels, supercode
from ._decoder import Decoder
from ._decoding import Candidate, Decoding, DecodingError
from ._design import Design, design, predict
from ._families import bch, choose, cube, cyclic, from_galois, hyperbolic, monomial, reed_muller, reed_solomon
from ._files import Capacity, Change, Protection, Repair, Verification, protect, repair, verify
from ._identify import Fit, Identification, identify
from ._native import VERSION as __version__
from ._native import BudgetError, ParityError
from ._simulate import Prediction, Tally, plot_error_rates, simulate
from ._stream import Stream, StreamDecoding
from ._weights import Css, Hierarchy

__all__ = [
    "BudgetError",
    "Candidate",
    "Capacity",
    "Change",
    "Code",
    "Css",
    "Decoder",
    "Decoding",
    "DecodingError",
    "Design",
    "Fit",
    "Hierarchy",
    "Identification",
    "ParityError",
    "Prediction",
    "Protection",
    "Repair",
    "Stream",
    "StreamDecoding",
    "Tally",
    "Verification",
    "__version__",
    "bch",
    "choose",
    "compare",
    "coset_search",
    "cube",
    "cyclic",
    "design",
    "from_galois",
    "hyperbolic",
    "identify",
    "kernels",
    "monomial",
    "plot_error_rates",
    "predict",
    "protect",
    "reed_muller",
    "reed_solomon",
    "repair",
    "simulate",
    "supercode",
    "verify",
]

# Pickles and tracebacks name a class by its module, and only this one is promised to stay.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
