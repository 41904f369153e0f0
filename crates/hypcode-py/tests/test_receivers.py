"""A receiver's soft symbols, and the codes of more standards."""

import pickle

import hypcode
import numpy as np
import pytest
import reedsolo

DATA = np.random.default_rng(1).bytes(446 + 100)


def levels(sent):
    """+1 for each 0 and -1 for each 1, a byte's highest bit first."""
    return 1.0 - 2.0 * np.unpackbits(np.frombuffer(sent, np.uint8))


@pytest.mark.parametrize(
    ("name", "n", "k", "fcr", "modulus", "generator"),
    [
        ("ccsds:e=8", 255, 239, 120, 0x187, 173),  # x^11
        ("dab", 120, 110, 0, 0x11D, 2),
        ("uat:n=30", 30, 18, 120, 0x187, 2),
        ("uat:n=48", 48, 34, 120, 0x187, 2),
        ("uat:n=92", 92, 72, 120, 0x187, 2),
    ],
)
def test_standards_encode_as_reedsolo_does(name, n, k, fcr, modulus, generator):
    sent = bytes(reedsolo.RSCodec(n - k, nsize=n, fcr=fcr, prim=modulus, generator=generator).encode(DATA))
    assert hypcode.Code(name).encode(DATA) == sent
    assert hypcode.identify([sent[:n], sent[n : 2 * n]]).fits[0].standard == name


def test_a_capture_becomes_its_data():
    stream = pickle.loads(pickle.dumps(hypcode.Stream("ccsds", basis="dual", interleave=2, randomizer="ccsds")))
    sent = stream.encode(DATA)
    weak = [*range(100, 140), 600]
    samples = 60 * levels(sent)
    samples[8 * np.array(weak) + 3] *= -0.05
    for options in [
        {"llr": samples},
        {"llr": -samples.reshape(-1, 8), "invert": True},
        {"llr": samples.astype("i1").tobytes(), "llr_type": "i8"},
        {"llr": samples.astype("<f4").tobytes(), "llr_type": "f32"},
        {"llr": samples.astype(">i2"), "llr_type": "i16"},
        {"llr": (128 - samples).astype("u1"), "llr_type": "u8"},
    ]:
        result = stream.decode(bit_order="high", **options)
        assert (result.message, result.codewords, result.positions) == (DATA, sent, weak)
    with pytest.raises(hypcode.DecodingError, match="Word 0 would decode with bit_order='high'; this code"):
        stream.decode_to_message(llr=samples, effort=0.05)

    mask = np.arange(len(sent)) < 64
    assert stream.decode_to_message(bytes(64) + sent[64:], erasure_mask=mask) == DATA


@pytest.mark.parametrize("form", [np.asarray, np.uint8, list, bytes, np.flatnonzero])
def test_bytes_and_arrays_take_the_same_erasures(form):
    code = hypcode.Code("dab")
    sent = code.encode(DATA[:110])
    erasures = form(np.arange(120) // 10 == 5)
    received = bytes(symbol ^ 7 * (50 <= at < 60) for at, symbol in enumerate(sent))
    assert code.decode_to_code(received, erasures=erasures) == sent
    assert code.decode_to_code(list(received), erasures=erasures).tobytes() == sent


def test_a_code_takes_the_same_formats():
    code = hypcode.Code("dab")
    sent = code.encode(DATA[:220])
    samples = (-50 * levels(sent)).astype("i1").tobytes()
    assert code.decode_to_code(llr=samples, llr_type="i8", bit_order="high", invert=True).tobytes() == sent
    failed = code.decode(llr=samples, llr_type="i8", effort=0.05)
    assert "would decode with bit_order='high' and invert=True" in failed.explanation[1]


@pytest.mark.parametrize(
    ("options", "error", "reason"),
    [
        ({"llr": bytes(960)}, TypeError, "need an llr_type"),
        ({"llr": np.ones(960, "u1")}, TypeError, "llr_type='u8'"),
        ({"llr": np.ones(960), "llr_type": "u8"}, TypeError, "the array holds float64"),
        ({"llr": np.ones(960), "llr_type": "f16"}, ValueError, "none of f32"),
        ({"llr": bytes(961), "llr_type": "i16"}, ValueError, "an i16 takes 2"),
        ({"llr": np.ones(961)}, ValueError, "a symbol has 8 numbers"),
        ({"llr": np.ones((960, 2))}, ValueError, r"got the shape \(960, 2\)"),
        ({"llr": np.full(960, np.nan)}, ValueError, "is NaN"),
        ({"llr": np.ones(960), "bit_order": "msb"}, ValueError, "neither low nor high"),
        ({"llr": np.ones(960), "erasures": [1]}, ValueError, "give zeros"),
        ({"llr": np.ones(960), "decoder": "johnson"}, ValueError, "only the decoder soft"),
        ({"received": bytes(120), "invert": True}, ValueError, "describe llr"),
        ({"received": bytes(120), "erasure_mask": bytes(119)}, ValueError, "119 entries"),
        ({}, TypeError, "exactly one"),
    ],
)
def test_bad_input_is_named(options, error, reason):
    with pytest.raises(error, match=reason):
        hypcode.Stream("dab").decode(**options)
