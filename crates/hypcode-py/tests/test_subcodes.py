"""Subcodes, and BCH words exchanged both ways with galois and with the Linux kernel's codec."""

import pickle
import random

import bchlib
import galois
import hypcode
import numpy as np
import pytest


@pytest.mark.parametrize(("size", "m", "t"), [(512, 13, 4), (512, 13, 8), (1024, 14, 24), (1024, 14, 40), (16, 8, 3)])
def test_sectors_of_linux(size, m, t):
    rng = random.Random(t)
    theirs = bchlib.BCH(t, m=m)
    code = hypcode.bch(k=8 * size, t=t)
    ours = hypcode.Stream(code, packed=True)
    for length in (size, size, rng.randrange(1, size)):
        data = rng.randbytes(length)
        sent = ours.encode(data)
        assert sent == data + theirs.encode(data)

        received = bytearray(sent)
        for bit in rng.sample(range(8 * length + theirs.ecc_bits), t):
            received[bit // 8] ^= 0x80 >> bit % 8
        assert ours.decode_to_code(received) == sent and ours.decode_to_message(received) == data
        message, parity = received[:length], received[length:]
        assert theirs.decode(message, parity) == t
        theirs.correct(message, parity)
        assert message + parity == sent


@pytest.mark.parametrize(
    ("q", "order", "n", "d", "c"), [(2, 16, 15, 5, 1), (2, 64, 21, 5, 1), (2, 32, 31, 6, 0), (3, 27, 26, 5, 2)]
)
def test_words_of_galois(q, order, n, d, c):
    # Compiling a field takes galois longer than these words do.
    small = galois.GF(q, compile="python-calculate")
    large = galois.GF(
        order, irreducible_poly=galois.primitive_poly(q, len(np.base_repr(order, q)) - 1), compile="python-calculate"
    )
    theirs = galois.BCH(n, d=d, field=small, extension_field=large, c=c)
    ours = hypcode.from_galois(theirs)
    assert n < order - 1 or ours == hypcode.bch(n, theirs.k, q=q, fcr=c)
    for missing in (0, 3):
        code = ours.shortened(n - missing)
        message = small.Random(theirs.k - missing, seed=n)
        sent = code.encode(message)
        assert sent.tolist() == theirs.encode(message).tolist()
        received, _ = code.corrupt(sent, errors=theirs.t, seed=1)
        assert code.decode_to_message(received).tolist() == theirs.decode(small(received)).tolist() == message.tolist()


def test_a_subcode_is_a_code_like_any_other():
    code = hypcode.hyperbolic(16, 11).subfield(4).shorten(range(3)).puncture(np.array([250]))
    assert (code.q, code.length(), code.shortened_positions(), code.punctured_positions()) == (4, 252, [0, 1, 2], [253])
    assert code.exponents().tolist() == code.parent().exponents().tolist() and code._repr_svg_() is None
    messages = code.random_messages(50, seed=1)
    sent = code.encode(messages)
    assert (sent[:, code.message_positions()] == messages).all() and not code.syndromes(sent).any()
    received, mask = code.corrupt(sent, errors=3, erasures=3, seed=1)
    result = pickle.loads(pickle.dumps(code.decode(received, erasures=mask)))
    assert (result.messages == messages).all()
    assert (code.decode_to_code(llr=code.llrs(sent, ebn0=7, seed=1)) == sent).all()
    for other in (code, hypcode.bch(31, 21), hypcode.Code("fx25:n=48,k=32"), hypcode.hyperbolic(8, 9, grid="units")):
        assert {pickle.loads(pickle.dumps(other)), hypcode.Code(other.to_json())} == {other}


def test_positions_are_no_mask_and_bytes_are_no_bits():
    code = hypcode.bch(31, 21)
    with pytest.raises(TypeError, match="mask"):
        code.shorten([True, False])
    with pytest.raises(ValueError, match="expected 0 to 30"):
        code.puncture([-1])
    with pytest.raises(ValueError, match="unless the stream is packed"):
        code.encode(b"hi")


def test_bch_takes_a_modulus_in_every_form():
    for q, n, number in [(2, 31, 0x29), (3, 26, 46), (4, 15, 0x19)]:
        code = hypcode.bch(n, t=2, q=q, modulus=number)
        polynomial = galois.Poly.Int(number, galois.GF(3 if q == 3 else 2))
        for modulus in (polynomial, polynomial.coeffs[::-1].tolist()):
            assert hypcode.bch(n, t=2, q=q, modulus=modulus) == code != hypcode.bch(n, t=2, q=q)
    with pytest.raises(ValueError, match="expected 0 to 1"):
        hypcode.bch(31, 21, modulus=[1, 2, 0, 0, 0, 1])
    with pytest.raises(ValueError, match="two of n, k and t"):
        hypcode.bch(31)


def test_streams_of_subcodes():
    fx25 = hypcode.Code("fx25:n=48,k=32")
    sent = fx25.encode(bytes(range(64)))
    assert fx25.decode_to_message(b"x" * 8 + sent[8:]) == bytes(range(64))
    with pytest.raises(ValueError, match="expected 32"):
        fx25.encode(b"short")

    stream = pickle.loads(pickle.dumps(hypcode.Stream("bch:k=64,t=2", packed=True)))
    sent = stream.encode(b"ten bytes!")
    mask = np.arange(78 + 30) // 4 == 0
    assert stream.decode_to_message(bytes([sent[0] ^ 0xF0]) + sent[1:], erasure_mask=mask) == b"ten bytes!"
    bits = np.unpackbits(np.frombuffer(sent, np.uint8))
    assert stream.decode(llr=1.0 - 2.0 * np.r_[bits[:78], bits[80:110]]).codewords == sent


def test_toric_codes_take_any_integers():
    assert hypcode.monomial(3, [(1, 0), (3, 4)], grid="units") == hypcode.monomial(3, [(-1, 0)], points="units")
    with pytest.raises(ValueError, match="out of range"):
        hypcode.monomial(3, [(-1, 0)])
    with pytest.raises(ValueError, match="the only grid with a name"):
        hypcode.reed_muller(3, 1, grid="torus")
