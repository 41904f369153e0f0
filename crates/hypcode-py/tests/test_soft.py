"""Soft input, and the Gaussian channel."""

import itertools
import pickle

import hypcode
import numpy as np
import pytest


def test_log_likelihoods_give_the_likeliest_codeword():
    code = hypcode.hyperbolic(q=5, d=16, m=2)
    codewords = code.encode(list(itertools.product(range(5), repeat=code.dimension())))
    logs = np.random.default_rng(1).normal(size=(20, 25, 5))
    result = code.decode(log_likelihoods=logs)
    best = logs[:, np.arange(25), codewords].sum(axis=2).argmax(axis=1)
    assert (result.codewords == codewords[best]).all() and result.codewords.dtype == np.uint8
    assert set(result.status) == {"decoded"} and result.decoder == "soft"
    for one in [logs[3], logs[3].ravel(), logs[3].astype(np.float32).tolist()]:
        assert (code.decode_to_code(log_likelihoods=one) == codewords[best[3]]).all()


def test_llrs_are_those_of_a_simulation():
    code = hypcode.reed_solomon(16, k=8)
    sent = code.encode(code.random_messages(100, seed=5))
    llrs = code.llrs(sent, ebn0=1, seed=5)
    decoder = pickle.loads(pickle.dumps(code.decoder("soft", effort=0.1)))
    result = decoder.decode(llr=llrs.reshape(100, 16, 4))
    hard, soft = hypcode.simulate(code, ebn0=1, decoder="multistage", soft=True, effort=0.1, trials=1e2, seed=5)
    assert soft.correct == (result.codewords == sent).all(axis=1).sum() and hard.correct < soft.correct < 100
    assert (soft.ebn0, soft.bits) == (1.0, 3200) and 0 < soft.bit_error_rate < hard.bit_error_rate
    assert "uncoded BPSK" in hypcode.plot_error_rates([hard, soft])

    parts = [hypcode.simulate(code, ebn0=1, trials=50, first_trial=first, seed=5)[0] for first in (0, 50)]
    assert parts[0].merge(parts[1]).bit_errors == hard.bit_errors


def test_bad_soft_input():
    code = hypcode.reed_solomon(4, k=2)
    llrs = np.ones((3, 8))
    assert code.decode(llr=llrs * np.inf).status.tolist() == ["decoded"] * 3
    llrs[2, 5] = np.nan
    for options, error, message in [
        ({"llr": llrs}, ValueError, "NaN at position 2 of word 2"),
        ({"llr": np.ones(7)}, ValueError, r"shape \(8,\) or \(4, 2\)"),
        ({"llr": np.ones(8, complex)}, TypeError, "real numbers"),
        ({"llr": np.ones(8), "received": [0] * 4}, TypeError, "exactly one"),
        ({}, TypeError, "exactly one"),
        ({"llr": np.ones(8), "erasures": [0]}, ValueError, "give zeros"),
        ({"llr": np.ones(8), "decoder": "johnson"}, ValueError, "takes no soft input"),
        ({"llr": np.ones(8), "effort": -1}, ValueError, "effort"),
    ]:
        with pytest.raises(error, match=message):
            code.decode(**options)
