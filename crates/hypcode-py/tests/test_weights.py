import pickle
import shutil
import subprocess

import hypcode
import numpy as np
import pytest

SPARSE = hypcode.monomial(8, [[a, a * 3 % 7] for a in range(1, 7)])
EXPORTED = [
    hypcode.Code("Hyp_9(9,2)"),
    hypcode.Code("RM_2(1,3)"),
    hypcode.Code("hyp:q=7,d=4,grid=4x3").dual(),
    hypcode.Code("qr:n=26,k=16"),
    hypcode.Code("ccsds:n=36"),
    hypcode.reed_solomon(9, k=3, modulus=[1, 0, 1]),
    SPARSE,
    hypcode.bch(15, 7),
    hypcode.Code("hyp:q=16,d=6,grid=4x4,subfield=4").puncture([0]),
]


def test_the_minimum_distance_is_exact_or_warns():
    counts = SPARSE.weight_distribution()
    assert sum(counts) == 8**6
    assert SPARSE.minimum_distance() == np.flatnonzero(counts)[1] > SPARSE.distance()
    with pytest.warns(RuntimeWarning, match="only a lower bound"):
        assert SPARSE.minimum_distance(budget=10) == SPARSE.distance()
    code = hypcode.monomial(16, [[10], [11], [12], [14]], points=[range(1, 16)])
    with pytest.warns(RuntimeWarning, match="11 is only a lower bound.* from 11 to 12"):
        assert code.minimum_distance(budget=10) == 11 == code.distance() > code.closure().distance()


def test_counts_are_whole_numbers_of_any_size():
    assert sum(hypcode.Code("ccsds").weight_distribution()) == 256**223
    code = hypcode.Code("RM_2(2,7)")
    with pytest.raises(hypcode.BudgetError, match="budget="):
        code.weight_distribution(budget=code.weight_distribution_work() / 2)


def test_answers_say_whether_they_are_exact_and_pickle():
    hierarchy = SPARSE.weight_hierarchy()
    assert not hierarchy.exact and pickle.loads(pickle.dumps(hierarchy)) == hierarchy
    code = hypcode.Code("RM_2(1,4)")
    assert code.is_self_orthogonal() and code.hull() == code and code.sum(code.dual()) == code.dual()
    assert code.dual().css(code) == hypcode.Css(16, 6, 4, 4, True)
    assert np.array_equal(code.generator_matrix(systematic=True)[:, code.message_positions()], np.eye(5))
    assert not (code.parity_check_matrix(systematic=True) @ code.generator_matrix().T % 2).any()


@pytest.mark.parametrize(
    ("system", "command", "check"),
    [
        (
            "sage",
            ["sage", "-python"],
            "\nprint(G == matrix(F, [list(map(element, row)) for row in {}]), C.dimension())\n",
        ),
        ("gap", ["gap", "-q", "-b"], '\nPrint(G = List({}, row -> List(row, element)), " ", Dimension(C), "\\n");\n'),
    ],
)
def test_other_systems_build_our_generator_matrix(system, command, check, tmp_path):
    if shutil.which(system) is None:
        pytest.skip(f"{system} is not installed")
    script = tmp_path / "codes"
    script.write_text(
        "".join(code.export(system) + check.format(code.generator_matrix().tolist()) for code in EXPORTED)
    )
    output = subprocess.run([*command, script], stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)
    assert output.stdout.lower().splitlines() == [f"true {code.dimension()}" for code in EXPORTED]
