import math
import pickle

import hypcode
import pytest


def test_multistage_is_a_binomial_tail():
    (row,) = hypcode.predict("ccsds", error_rate=0.002)
    tail = sum(math.comb(255, t) * 0.002**t * 0.998 ** (255 - t) for t in range(17, 256))
    assert (row.exact, row.error_rate, row.ebn0) == (True, 0.002, None)
    assert row.word_error_rate == pytest.approx(tail, rel=1e-9, abs=0)


def test_predictions_and_tallies_share_a_plot():
    rows = hypcode.predict(["Hyp_16(81,2)"], ebn0=[6, 7, 8], decoder=["multistage", "stages"])
    assert [row.exact for row in rows] == [True, False] * 3
    svg = hypcode.plot_error_rates([*rows, *hypcode.simulate("Hyp_16(81,2)", ebn0=6, decoder="stages", trials=50)])
    assert "exact word rate" in svg and "safe estimate" in svg


def test_a_design_is_rated_as_it_is_predicted():
    found = hypcode.design(32, grid=(32, 20), erasure_rate=0.2, word_error_rate=1e-12, distance=30)
    assert hypcode.predict(found.code, erasure_rate=0.2, decoder="stages") == [found.rating]
    assert found.rating.word_error_rate <= 1e-12 < found.hyperbolic_rating.word_error_rate
    assert found.code.minimum_distance() >= 30 and pickle.loads(pickle.dumps(found)) == found


def test_a_measured_design_has_tallies():
    found = hypcode.design(4, grid=(4, 3), ebn0=3, soft=True, rate=0.5, seed=1)
    assert (found.code.dimension(), found.rating.decoder, type(found.rating)) == (6, "soft", hypcode.Tally)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"error_rate": 0.1}, "one of dimension"),
        ({"rate": 0.5}, "one kind of noise"),
        ({"rate": 0.5, "error_rate": [0.1, 0.2]}, "one channel"),
        ({"rate": 0.5, "ebn0": 2, "soft": True, "best_effort": True}, "choose one"),
        ({"dimension": -1, "error_rate": 0.1}, "dimension"),
    ],
)
def test_bad_designs_are_refused(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        hypcode.design(16, **arguments)
