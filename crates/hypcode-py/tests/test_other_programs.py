"""Words exchanged both ways with reedsolo and galois, over random parameters."""

import pickle
import random

import galois
import hypcode
import numpy as np
import pytest
import reedsolo

BYTE_FIELDS = [(0x11D, 2), (0x12D, 2), (0x187, 2), (0x11B, 3), (0x11D, 4)]


def damaged(rng, word, q, checks):
    """The word with as many errors and erasures as the checks allow, and the erasures."""
    erased = rng.randrange(checks + 1)
    positions = rng.sample(range(len(word)), (checks + erased) // 2)
    word = [int(symbol) for symbol in word]
    for position in positions:
        word[position] = (word[position] + rng.randrange(1, q)) % q
    return word, positions[:erased]


@pytest.mark.parametrize("seed", range(25))
def test_streams_of_reedsolo(seed):
    rng = random.Random(seed)
    (modulus, generator), checks, fcr = rng.choice(BYTE_FIELDS), rng.randrange(1, 34), rng.choice([0, 1, 120])
    n = rng.choice([255, rng.randrange(checks + 1, 256)])
    theirs = reedsolo.RSCodec(checks, nsize=n, fcr=fcr, prim=modulus, generator=generator)
    ours = hypcode.cyclic(256, n, n - checks, fcr=fcr, modulus=modulus, generator=generator)
    data = rng.randbytes(rng.randrange(1, 4 * (n - checks)))
    sent = ours.encode(data)
    assert isinstance(sent, bytes) and sent == theirs.encode(data) and ours.message(sent) == data

    received, erasures = bytearray(), []
    for start in range(0, len(sent), n):
        word, erased = damaged(rng, sent[start : start + n], 256, checks)
        received += bytes(word)
        erasures += [start + position for position in erased]
    message, _, _ = theirs.decode(received, erase_pos=sorted(erasures))
    assert ours.decode_to_message(received, erasures=erasures) == data == message
    assert ours.decode_to_code(received, erasures=erasures) == sent
    changed = [at for at in range(len(sent)) if sent[at] != received[at]]
    assert hypcode.Stream(ours).decode(received, erasures=erasures).positions == changed


@pytest.mark.parametrize(("q", "n"), [(16, 15), (256, 255), (256, 51), (31, 30), (929, 116), (27, 26)])
def test_words_of_galois(q, n):
    rng = random.Random(q + n)
    # Compiling a field takes galois longer than these words do.
    field = galois.GF(q, irreducible_poly=0x187 if n == 51 else None, compile="python-calculate")
    for _ in range(3):
        checks = rng.randrange(1, 12)
        theirs = galois.ReedSolomon(n, n - checks, field=field, c=rng.randrange(5))
        length = rng.choice([n, rng.randrange(checks + 1, n)])
        ours = hypcode.from_galois(theirs).shortened(length)
        message = field.Random(length - checks, seed=rng.randrange(99))
        sent = theirs.encode(message)
        assert ours.encode(message).tolist() == sent.tolist()

        word, erased = damaged(rng, sent, q, checks)
        assert ours.decode_to_message(field(word), erasures=np.isin(range(length), erased)).tolist() == message.tolist()
        received, _ = ours.corrupt(ours.encode(message), errors=checks // 2, seed=1)
        assert theirs.decode(field(received)).tolist() == message.tolist()
    field.compile("auto")


def test_a_word_that_reedsolo_gives_up_on_is_listed():
    code, theirs = hypcode.Code("qr:n=26,k=9"), reedsolo.RSCodec(17)
    received = bytes(byte ^ 0x55 * (at < 11) for at, byte in enumerate(theirs.encode(b"hypcode!!")))
    with pytest.raises(reedsolo.ReedSolomonError):
        theirs.decode(received)
    with pytest.raises(hypcode.DecodingError, match=r"word 0 \(1 of 1 failed\).*identify"):
        code.decode_to_message(received)
    assert hypcode.Stream(code).decode(received).message == received[:9]
    assert code.decode_to_message(received, decoder="johnson") == b"hypcode!!"


def test_identify_finds_what_reedsolo_wrote():
    rng, theirs = random.Random(1), reedsolo.RSCodec(12, fcr=5, prim=0x15F)
    found = hypcode.identify([theirs.encode(rng.randbytes(length)) for length in (40, 9, 25)])
    assert [fit.code for fit in found.fits] == [hypcode.cyclic(256, 52, 40, fcr=5, modulus=0x15F)]
    noise = hypcode.identify(np.random.default_rng(1).integers(16, size=(20, 15)))
    assert not noise and not noise.too_few and hypcode.identify([]).too_few


def test_wide_symbols_are_two_bytes_and_streams_pickle():
    stream = pickle.loads(pickle.dumps(hypcode.Stream("kp4", interleave=2)))
    symbols = np.arange(1100, dtype="<u2") % 1024
    sent = np.frombuffer(stream.encode(symbols.tobytes()), "<u2")
    assert sent[:1088:2].tolist() == hypcode.Code("kp4").encode(symbols[:1028:2]).tolist()
    assert stream.decode(b"\7\0" + sent.tobytes()[2:]).positions == [0]
    assert pickle.loads(pickle.dumps(hypcode.Code("ccsds"))) == hypcode.Code("ccsds")


def test_any_family_takes_multipliers():
    code = hypcode.hyperbolic(5, 4, grid=(2, 3), multipliers=[[1, 2], [3, 1, 4]])
    assert code.encode([1] + [0] * (code.dimension() - 1)).tolist() == [3, 1, 4, 1, 2, 3]
    assert pickle.loads(pickle.dumps(code)).multipliers() == [[1, 2], [3, 1, 4]]


def unsystematic():
    return galois.ReedSolomon(15, 9, field=galois.GF(16, compile="python-calculate"), systematic=False)


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda: hypcode.Stream("kp4").encode(b"abc"), ValueError, "a symbol takes two"),
        (lambda: hypcode.Stream("dvb").encode("text"), TypeError, "takes bytes"),
        (lambda: hypcode.Stream("dvb").decode(bytes(204), erasures=[True]), ValueError, "has 1 entries"),
        (lambda: hypcode.Stream("dvb", basis="normal"), ValueError, "neither conventional nor dual"),
        (lambda: hypcode.Stream(5), TypeError, "expected a code"),
        (lambda: hypcode.Code("dvb").decode(bytes(300)), ValueError, "`Stream` takes bytes of any length"),
        (lambda: hypcode.Code("dvb").message(bytes(300) + b"x"), ValueError, "word 1 is not a codeword"),
        (lambda: hypcode.from_galois(unsystematic()), ValueError, "not systematic"),
        (lambda: hypcode.from_galois("dvb"), TypeError, "expected a galois.ReedSolomon"),
        (lambda: hypcode.cyclic(256, 9, 5, fcr=0, modulus=0x1D), ValueError, "not monic of degree 8"),
        (lambda: hypcode.identify(b"one word"), ValueError, "expected a list of words"),
        (lambda: hypcode.identify([[1, -1]]), ValueError, "word 0 has a symbol in no field"),
    ],
)
def test_bad_input_is_named(call, error, reason):
    with pytest.raises(error, match=reason):
        call()


@pytest.mark.parametrize("name", ["ccsds", "kp4"])
@pytest.mark.parametrize("words", [0, 1, 64, 65])
def test_bytes_give_the_same_with_and_without_a_report(name, words):
    code = hypcode.Code(name)
    messages = code.random_messages(words, seed=1)
    sent = code.encode(messages)
    received = code.corrupt(sent, errors=code.radius(), seed=1)[0].tobytes()
    for given in (received, bytearray(received), memoryview(received)):
        assert code.decode_to_code(given) == code.decode_to_code(given, threads=1) == sent.tobytes()
        assert code.decode_to_message(given) == hypcode.Stream(code).decode(given).message == messages.tobytes()
    with pytest.raises(hypcode.DecodingError, match=f"word {words} "):
        code.decode_to_message(received + np.arange(code.length(), dtype=sent.dtype).tobytes())
