"""Building codes from numbers."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np

from . import _native
from ._arguments import check_field, listed, optional, whole
from ._code import Code

Numbers = Sequence[int]
Modulus = int | Numbers | None
Axes = int | tuple[str, int] | list[int] | list[list[int]]
Points = Sequence[Numbers] | Literal["units"] | None
Sides = int | Numbers | Literal["units"] | None
Grid = tuple[int, list[int] | None, Axes, list[list[int]] | None]


def _elements(name: str, values: Iterable[int]) -> list[int]:
    return [whole(f"an element of {name}", value, most=2**16 - 1) for value in listed(name, values)]


def _coefficients(q: int, modulus: Any) -> list[int] | None:
    """From the constant term up. galois lists them the other way, so its polynomials are taken and its arrays not."""
    if hasattr(type(modulus), "irreducible_poly"):
        raise ValueError("galois lists coefficients from the top down: pass the polynomial itself as the modulus")
    if isinstance(modulus, int | np.integer):
        return _native.Code.parse(f"rs:q={q},k=1,grid=1,modulus={whole('modulus', modulus)}").modulus()
    given = modulus.coeffs[::-1].tolist() if hasattr(modulus, "coeffs") else modulus
    return None if modulus is None else _elements("the modulus", given)


def _as_number(q: int, modulus: Modulus) -> int | None:
    """As a name has it: the coefficients are its digits, to the base of the characteristic."""
    if modulus is None or isinstance(modulus, int | np.integer):
        return modulus
    p = next(p for p in range(2, _constants(q, None).parameters()[0] + 1) if q % p == 0)
    digits = [whole("a coefficient of the modulus", digit, 0, p - 1) for digit in _coefficients(q, modulus) or []]
    return int(sum(digit * p**place for place, digit in enumerate(digits)))


def _axes(m: int | None, default: int, grid: Sides, points: Points) -> Axes:
    if grid is not None and points is not None:
        raise ValueError("grid and points are both given: expected one")
    if isinstance(grid, str) or isinstance(points, str):
        if "units" not in (grid, points):
            raise ValueError(f"the only grid with a name is 'units': got {grid or points!r}")
        return "units", default if m is None else whole("m", m)
    axes: list[int] | list[list[int]]
    if points is not None:
        axes = [_elements("each axis of points", axis) for axis in points]
    elif isinstance(grid, int | np.integer):
        axes = [whole("the side of the grid", grid)] * (1 if m is None else whole("m", m, 1, _native.MAX_VARIABLES))
    elif grid is not None:
        axes = [whole("the side of the grid", side) for side in listed("grid", grid)]
    else:
        return default if m is None else whole("m", m)
    if m not in (None, len(axes)):
        raise ValueError(f"m = {m}, but the grid has {len(axes)} axes")
    return axes


def _constants(q: int, modulus: Modulus) -> _native.Code:
    """Some code over this field."""
    return _native.Code.of_family((whole("q", q), _coefficients(whole("q", q), modulus), [1], None), "rs", 0)


def _grid(
    q: int,
    m: int | None,
    default: int,
    grid: Sides,
    points: Points,
    modulus: Modulus,
    multipliers: Sequence[Numbers] | None,
) -> Grid:
    field = whole("q", q), _coefficients(whole("q", q), modulus)
    for given in (points, multipliers):
        if given is not None and not isinstance(given, str):
            check_field(list(given), q, _constants(q, modulus).modulus())
    scaled = None if multipliers is None else [_elements("each axis of multipliers", axis) for axis in multipliers]
    return (*field, _axes(m, default, grid, points), scaled)


def hyperbolic(
    q: int,
    d: int,
    m: int | None = None,
    *,
    grid: Sides = None,
    points: Points = None,
    modulus: Modulus = None,
    multipliers: Sequence[Numbers] | None = None,
) -> Code:
    """The largest downset code whose distance is at least d, in m variables, or 2.

    Each axis is the whole field, or its first elements by `grid`, or the given `points`. A single number as the
    grid is the side of one axis, or of each of m. `grid="units"` takes the nonzero elements.
    `modulus` replaces the Conway polynomial, and runs from the constant term up, or is a number such as 0x11d, or a
    `galois.Poly`. `multipliers` has a list for each axis, with a nonzero column multiplier for each point.

    >>> hyperbolic(q=32, d=257), hyperbolic(256, 100, grid=(200, 64)).length()
    (Hyp_32(257,2), 12800)
    """
    return Code(_native.Code.of_family(_grid(q, m, 2, grid, points, modulus, multipliers), "hyp", whole("d", d)))


def reed_muller(
    q: int,
    s: int,
    m: int | None = None,
    *,
    grid: Sides = None,
    points: Points = None,
    modulus: Modulus = None,
    multipliers: Sequence[Numbers] | None = None,
) -> Code:
    """The polynomials of total degree at most s. The other arguments are as for `hyperbolic`.

    >>> reed_muller(2, 1, 5).minimum_distance()
    16
    """
    return Code(_native.Code.of_family(_grid(q, m, 2, grid, points, modulus, multipliers), "rm", whole("s", s)))


def cube(
    q: int,
    s: int,
    m: int | None = None,
    *,
    grid: Sides = None,
    points: Points = None,
    modulus: Modulus = None,
    multipliers: Sequence[Numbers] | None = None,
) -> Code:
    """The polynomials of degree at most s in each variable. The other arguments are as for `hyperbolic`.

    >>> cube(32, 23).minimum_distance()
    81
    """
    return Code(_native.Code.of_family(_grid(q, m, 2, grid, points, modulus, multipliers), "cube", whole("s", s)))


def reed_solomon(
    q: int,
    s: int | None = None,
    *,
    k: int | None = None,
    grid: Sides = None,
    points: Points = None,
    modulus: Modulus = None,
    multipliers: Sequence[Numbers] | None = None,
) -> Code:
    """The polynomials in one variable of degree at most s, or below k. The other arguments are as for `hyperbolic`.

    >>> reed_solomon(256, k=224), reed_solomon(256, k=223, grid=[255]).minimum_distance()
    (RS_256(223), 33)
    """
    if s is not None and k is None:
        degree = whole("s", s)
    elif k is not None and s is None:
        degree = whole("k", k, 1) - 1
    else:
        raise ValueError("expected one of s and k")
    return Code(_native.Code.of_family(_grid(q, None, 1, grid, points, modulus, multipliers), "rs", degree))


def cyclic(
    q: int, n: int, k: int, *, fcr: int, prim: int = 1, modulus: Modulus = None, generator: int | None = None
) -> Code:
    """The cyclic Reed-Solomon code, shortened to n, with the roots (generator^prim)^(fcr + i), as libfec names them.

    The generator is x unless given, or in a prime field the least primitive root. A word runs from the highest degree
    down, and holds its message first. Bytes of any length are encoded and decoded as a `Stream`, and give bytes.

    >>> code = cyclic(256, 255, 251, fcr=0)
    >>> code, code.encode(b"hello"), code.decode_to_message(b"jelly" + code.encode(b"hello")[5:])
    (rs:q=256,n=255,k=251,fcr=0, b'hello\\xcb\\xba\\xa9\\xba', b'hello')
    """
    roots = (
        whole("fcr", fcr),
        whole("prim", prim),
        None if generator is None else whole("generator", generator, 0, q - 1),
    )
    return Code(_constants(q, modulus).cyclic(whole("n", n), whole("k", k), *roots))


def bch(
    n: int | None = None,
    k: int | None = None,
    *,
    t: int | None = None,
    q: int = 2,
    field: int | None = None,
    modulus: Modulus = None,
    fcr: int = 1,
) -> Code:
    """The BCH code over GF(q) with two of these: the length n, the dimension k, and the errors t that it corrects.

    Its roots are x^fcr, x^(fcr + 1), ... in GF(`field`), which is the least that is long enough. Its `modulus`, such
    as 0x201b, is the least primitive polynomial unless given, as in Linux. A word holds its message first.

    >>> bch(31, 21).radius(), bch(k=4096, t=8)
    (2, bch:n=4200,k=4096)
    """
    keys = {"n": n, "k": k, "t": t, "q": q, "field": field, "modulus": _as_number(q, modulus), "fcr": fcr}
    given = (f"{key}={whole(key, value)}" for key, value in keys.items() if value is not None)
    return Code(_native.Code.parse(f"bch:{','.join(given)}"))


def from_galois(code: Any) -> Code:
    """The code of a systematic `galois.ReedSolomon` or `galois.BCH`. Both encode alike.

    galois's shortened words are those of `shortened`.

    >>> import galois
    >>> from_galois(galois.ReedSolomon(15, 9))
    rs:q=16,n=15,k=9,fcr=1
    """
    if type(code).__name__ not in ("ReedSolomon", "BCH") or not hasattr(code, "alpha"):
        raise TypeError(f"expected a galois.ReedSolomon or a galois.BCH: got {code!r}")
    if not code.is_systematic:
        raise ValueError("its messages are not systematic, and those of a cyclic code here are: pass systematic=True")
    field = type(code.alpha)
    modulus = field.irreducible_poly if field.degree > 1 else None
    parent = cyclic(field.order, code.n, code.n - code.d + 1, fcr=code.c, modulus=modulus, generator=int(code.alpha))
    return parent.subfield(code.field.order)


def monomial(
    q: int,
    exponents: Iterable[Numbers],
    m: int | None = None,
    *,
    grid: Sides = None,
    points: Points = None,
    modulus: Modulus = None,
    multipliers: Sequence[Numbers] | None = None,
) -> Code:
    """The code with any set of exponents. The other arguments are as for `hyperbolic`.

    With `grid="units"` it is a toric code, whose exponents are any integers, modulo q - 1.

    >>> monomial(9, [(0, 0), (1, 0)], points=[[0, 1, 3], [0, 1, 2, 5]]).minimum_distance()
    8
    >>> monomial(7, [(-1, -1), (0, -1), (0, 0)], grid="units").distance()
    30
    """
    is_toric = isinstance(grid, str) or isinstance(points, str)
    bounds = (-(2**63), 2**63 - 1) if is_toric else ()
    rows = [[whole("an exponent", power, *bounds) for power in exponent] for exponent in exponents]
    axes = _grid(q, m, len(rows[0]) if rows else 2, grid, points, modulus, multipliers)
    return Code((_native.Code.toric if is_toric else _native.Code.from_exponents)(axes, rows))


def choose(q: int, m: int = 2, *, radius: int | None = None, rate: float | None = None) -> list[Code]:
    """The best hyperbolic, Reed-Muller and cube code with at least this radius, or at least this rate.

    >>> [(code, code.dimension()) for code in choose(32, radius=129)]
    [(Hyp_32(260,2), 434), (RM_32(23,2), 300), (Cube_32(15,2), 256)]
    """
    if (radius is None) == (rate is None):
        raise ValueError("expected one of radius and rate")
    grid = _grid(q, m, 2, None, None, None, None)
    return [Code(code) for code in _native.best_codes(grid, optional("radius", radius), rate or 0.0)]
