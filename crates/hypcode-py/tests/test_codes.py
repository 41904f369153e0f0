"""Codes against galois, and every kind of array."""

import itertools
import pickle
from collections import deque

import galois
import hypcode
import numpy as np
import pytest

AES = [1, 1, 0, 1, 1, 0, 0, 0, 1]


def field(q, **options):
    return galois.GF(q, compile="python-calculate", **options)


@pytest.mark.parametrize("q", [2, 9, 16, 27, 31, 256, 257, 1024, 3**7])
def test_encoding_is_evaluation_in_galois(q):
    gf, rng = field(q), np.random.default_rng(q)
    points = [rng.permutation(q)[:5], rng.permutation(q)[:4]]
    code = hypcode.hyperbolic(q, 2, points=points)
    assert gf.degree == 1 or code.modulus() == gf.irreducible_poly.coeffs[::-1].tolist()
    grid = gf(list(itertools.product(*code.points())))
    generator = gf([(grid[:, 0] ** a * grid[:, 1] ** b).tolist() for a, b in code.exponents().tolist()])
    messages = gf.Random((3, code.dimension()), seed=q)
    sent = code.encode(messages)
    assert np.array_equal(code.generator_matrix(), generator)
    assert np.array_equal(sent, messages @ generator)
    assert np.array_equal(code.message(sent), messages)
    assert np.array_equal(code.encode(sent[:, code.message_positions()], systematic=True), sent)

    checks, word = gf(code.parity_check_matrix()), gf.Random(code.length(), seed=1)
    assert not (generator @ checks.T).any()
    assert np.linalg.matrix_rank(checks) == code.length() - code.dimension()
    assert np.array_equal(code.syndromes(word), checks @ word)
    assert np.array_equal(code.dual_code().generator_matrix(), checks)


def test_a_galois_array_must_be_over_the_codes_field():
    aes = field(256, irreducible_poly="x^8 + x^4 + x^3 + x + 1")
    assert hypcode.reed_solomon(256, 1, modulus=AES).encode(aes([0, 0x57]))[0x83] == aes(0x57) * aes(0x83)
    for message in (aes([1, 2]), [aes([1, 2])], [[aes(1), aes(2)]], deque([aes([1, 2])])):
        with pytest.raises(ValueError, match=r"modulus x\^8 \+ x\^4 \+ x\^3 \+ x \+ 1"):
            hypcode.reed_solomon(256, 1).encode(message)
    assert hypcode.reed_solomon(256, 1, modulus=aes.irreducible_poly).modulus() == AES
    with pytest.raises(ValueError, match="top down"):
        hypcode.reed_solomon(256, 1, modulus=aes.irreducible_poly.coeffs)
    with pytest.raises(ValueError, match="modulus"):
        hypcode.reed_solomon(256, 0, points=[aes([1, 2])])
    with pytest.raises(ValueError, match=r"over GF\(7\), and the code is over GF\(9\)"):
        hypcode.reed_solomon(9, 1).encode(field(7)([1, 2]))


@pytest.mark.parametrize("q", [5, 257])
@pytest.mark.parametrize("dtype", [*"bBhHiIqQO", ">u2", ">i8"])
def test_any_integer_type_and_stride(q, dtype):
    code = hypcode.reed_solomon(q, k=2, grid=[4])
    wide = np.array([[1, 9, 1], [0, 9, 0], [0, 9, 1]], dtype=dtype)
    for messages in (wide[::2, ::2], np.asfortranarray(wide[::2, ::2]), wide[::-2, ::2][::-1], wide[::2, ::2].tolist()):
        sent = code.encode(messages)
        assert sent.tolist() == [[1, 2, 3, 4], [0, 1, 2, 3]]
        assert sent.dtype == (np.uint8 if q == 5 else np.uint16)
    assert code.encode(b"\x01\x01").tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("message", "error", "reason"),
    [
        ([1, 256], ValueError, "symbol 256 at position 1 is not in GF"),
        ([[1, 2], [-1, 2]], ValueError, "symbol -1 at position 0 of message 1"),
        (np.array([1, -3], np.int8), ValueError, "symbol -3"),
        (np.array([1, 2**63 + 1], np.uint64), ValueError, f"symbol {2**63 + 1}"),
        ([-1, 2**63], ValueError, "symbol -1"),
        ([1, 2**80], ValueError, f"symbol {2**80}"),
        ([1, 2.5], TypeError, "2.5 at position 1 is not an integer"),
        (np.array([1.0, 2.0]), TypeError, "is not an integer"),
        ([1, None], TypeError, "None at position 1"),
        ("12", TypeError, "is not an integer"),
        ([1, 2, 3], ValueError, r"shape \(2,\), and a batch \(N, 2\): got \(3,\)"),
        (np.zeros((1, 1, 2), int), ValueError, r"got \(1, 1, 2\)"),
        (7, ValueError, r"got \(\)"),
        ([[1, 2], [3]], ValueError, "differ in length"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "mask"),
    ],
)
def test_nothing_wraps_round(message, error, reason):
    with pytest.raises(error, match=reason):
        hypcode.reed_solomon(256, k=2).encode(message)


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: hypcode.hyperbolic(6, 2), "not a prime power"),
        (lambda: hypcode.hyperbolic(-4, 2), "q = -4"),
        (lambda: hypcode.hyperbolic(4, 2**70), "d = "),
        (lambda: hypcode.hyperbolic(4, 2, 10**9), "too large"),
        (lambda: hypcode.cube(4, 1, 3, grid=(2, 2)), "m = 3"),
        (lambda: hypcode.reed_muller(4, 1, points=[[0, 70000]]), "points = 70000"),
        (lambda: hypcode.reed_solomon(4), "one of s and k"),
        (lambda: hypcode.monomial(4, [(0, 4)]), "does not fit"),
        (lambda: hypcode.Code("hyp:q=4"), "d is missing"),
        (lambda: hypcode.Code("RS_5(1)").message([1, 0, 0, 0, 0]), "not a codeword"),
        (lambda: hypcode.Code("Hyp_256(513,2)").generator_matrix(), "too large"),
        (lambda: hypcode.choose(4), "one of radius and rate"),
    ],
)
def test_bad_arguments_are_named(build, reason):
    with pytest.raises(ValueError, match=reason):
        build()


def test_empty_batches_and_the_zero_code():
    code = hypcode.hyperbolic(4, 6)
    for empty in ([], np.zeros((0, 16))):
        result = code.decode(empty, erasures=np.zeros((0, 16), bool))
        assert (result.codewords.shape, result.messages.shape) == ((0, 16), (0, 8))
        assert (result.positions, result.candidates, result.status.size) == ([], [], 0)
    assert code.encode(np.zeros((0, 8), int)).shape == code.corrupt([], errors=1)[1].shape == (0, 16)

    assert [] not in code and [0] * 16 in code

    zero = hypcode.monomial(4, [])
    assert zero.encode([]).tolist() == [0] * 16
    assert zero.encode(np.zeros((2, 0), int)).shape == (2, 16)
    assert zero.decode_to_message([1] + [0] * 15).shape == (0,)
    assert (zero.exponents().shape, zero.generator_matrix().shape) == ((0, 2), (0, 16))


@pytest.mark.parametrize(
    "code",
    [
        hypcode.hyperbolic(32, 257),
        hypcode.cube(16, 3, grid=(9, 5)),
        hypcode.hyperbolic(9, 4, grid=(4, 5)).dual(),
        hypcode.monomial(256, [(0,), (2,)], points=[[5, 3, 9]], modulus=AES),
    ],
    ids=str,
)
def test_codes_pickle(code):
    copy = pickle.loads(pickle.dumps(code))
    assert (copy, str(copy), hash(copy)) == (code, str(code), hash(code))
    assert np.array_equal(copy.generator_matrix(), code.generator_matrix())
    assert hypcode.Code(code.to_json()) == code != code.closure().dual()


def test_a_stored_pickle_opens():
    assert pickle.loads(b"chypcode\nCode\n(VHyp_32(257,2)\ntR.") == hypcode.hyperbolic(32, 257)
    assert b"_code" not in pickle.dumps(hypcode.hyperbolic(32, 257).decoder())


def test_a_notebook_gets_the_figure():
    assert "RM_16(14,2)" in hypcode.hyperbolic(16, 81)._repr_svg_()
    assert "L(r=8, i=1)" in hypcode.hyperbolic(16, 81).plot(radius=8)
    assert hypcode.hyperbolic(4, 5, 3)._repr_svg_() is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_code_file_is_read_by_its_path(tmp_path, encoding):
    path = tmp_path / "code.json"
    text = '# Größe\r\n{"q": 5,\r\n "exponents": [[0], [1]]}'
    path.write_bytes(text.encode(encoding))
    assert hypcode.Code(path) == hypcode.Code(str(path)) == hypcode.Code(text) == hypcode.Code("RS_5(1)")
    path.write_text("{}")
    with pytest.raises(ValueError, match=r"code\.json: invalid code file"):
        hypcode.Code(path)
    with pytest.raises(FileNotFoundError):
        hypcode.Code(str(tmp_path / "absent.json"))


def test_a_grid_may_be_one_number():
    assert hypcode.reed_solomon(256, k=223, grid=255) == hypcode.Code("rs:q=256,k=223,grid=255")
    assert hypcode.hyperbolic(16, 9, m=2, grid=np.int64(5)) == hypcode.Code("hyp:q=16,d=9,grid=5x5")


def test_a_code_may_lie_in_its_dual_on_other_multipliers():
    code = hypcode.reed_solomon(9, k=1, points=[[0, 1, 3]])
    assert code.is_subcode_of(code.dual()) and code.dual().intersection(code) == code
