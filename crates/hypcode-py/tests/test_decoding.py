"""Decoding, and how it shares the interpreter."""

import os
import pickle
import signal
import subprocess
import sys
import threading

import hypcode
import numpy as np
import pytest


@pytest.mark.parametrize("name", ["Hyp_32(257,2)", "Hyp_9(20,3)", "RS_257(200)"])
@pytest.mark.parametrize("kernel", hypcode.kernels())
def test_errors_and_erasures_at_the_radius(name, kernel):
    code = hypcode.Code(name).with_kernel(kernel)
    messages = code.random_messages(20, seed=1)
    sent = code.encode(messages)
    received, mask = code.corrupt(sent, errors=code.radius() - 3, erasures=6, seed=0)
    received = np.where(mask, -1, received.astype(int))
    result = code.decode(received, erasures=mask)
    assert (result.status == "decoded").all()
    assert np.array_equal(result.codewords, sent) and np.array_equal(result.messages, messages)
    for index, (positions, (candidate,)) in enumerate(zip(result.positions, result.candidates, strict=True)):
        assert np.array_equal(positions, np.flatnonzero((received[index] != sent[index]) & ~mask[index]))
        assert np.array_equal(candidate.erasures, np.flatnonzero(mask[index]))
    for erasures in (mask[0], mask[0].astype(int), np.flatnonzero(mask[0]).tolist()):
        systematic = code.decode_to_message(received[0], erasures=erasures, systematic=True)
        assert np.array_equal(systematic, sent[0, code.message_positions()])


def test_failure_is_a_status_or_its_own_exception():
    code = hypcode.hyperbolic(32, 257)
    sent = code.encode(code.random_messages(3, seed=0))
    received = np.stack(
        [code.corrupt(word, errors=errors)[0] for word, errors in zip(sent, (129, 200, 600), strict=True)]
    )
    before, result = received.copy(), code.decode(received)
    assert result.status.tolist() == ["decoded", "failed", "failed"]
    assert np.array_equal(result.codewords[1:], before[1:]) and np.array_equal(received, before)
    assert not result.messages[1:].any() and result.candidates[1] == []
    with pytest.raises(hypcode.DecodingError, match=r"radius 129 of word 1 \(2 of 3 failed\)"):
        code.decode_to_code(received)
    assert not issubclass(hypcode.DecodingError, ValueError)

    guessed = code.decode(received, best_effort=True)
    assert guessed.status.tolist() == ["decoded", "guessed", "failed"]
    assert np.array_equal(guessed.codewords[:2], sent[:2])


def test_the_stages_guess_by_name():
    decoder = hypcode.hyperbolic(32, 257).decoder("stages")
    rng, words = np.random.default_rng(1), np.zeros((3, 1024), np.uint8)
    for word, errors in zip(words, [129, 160, 400], strict=True):
        word[rng.choice(1024, errors, replace=False)] = rng.integers(1, 32, errors)
    result = decoder.decode(words)
    assert decoder.name == "stages" and result.status.tolist() == ["decoded", "guessed", "failed"]
    assert not result.codewords[:2].any() and "try best_effort=True" in result.explanation[2]
    with pytest.raises(ValueError, match="stages with confidences"):
        decoder.decode(words[0], confidences=[0.5] * 1024)


def test_a_failure_names_its_cause():
    code = hypcode.reed_solomon(5, k=2)
    result = code.decode([[0, 0, 0, 0, 4], [0, 0, 1, 1, 3], [0] * 5], erasures=[[1, 1, 1, 1, 0], [0] * 5, [0] * 5])
    assert result.cause == ["too-many-erasures", None, None]
    assert "best_effort=True" in result.explanation[1] and result.explanation[2] is None
    with pytest.raises(hypcode.DecodingError, match=r"too little confidence.*try best_effort=True"):
        code.decode_to_code([0] * 5, confidences=[0.1] * 5)


def test_any_byte_is_a_boolean():
    mask = np.array([2, 255, 0, 0, 128], np.uint8).view(bool)
    result = hypcode.reed_solomon(5, k=2).decode([0, 0, 0, 2, 0], erasures=mask)
    assert result.codewords.tolist() == [1, 3, 0, 2, 4]


@pytest.mark.parametrize("work", ["decode", "encode"])
def test_work_sees_the_array_as_it_was_when_called(work):
    code = hypcode.hyperbolic(32, 257)
    rows = np.zeros((30_000, 1024 if work == "decode" else 434), np.uint8)
    native, started = code.decoder()._native, threading.Event()

    def run(rows):
        if work == "decode":
            return native.decode(rows, None, None, 1)["codewords"]
        return code._native.encode(rows, False, 1)

    def spoil():
        started.wait()
        rows[-1] = 255

    # The first call loads NumPy's interface, and lets go of the GIL for that.
    run(rows[:1])
    # With so long an interval, the other thread runs only once the compiled code lets go of the GIL.
    interval, thread = sys.getswitchinterval(), threading.Thread(target=spoil)
    sys.setswitchinterval(100)
    try:
        thread.start()
        started.set()
        words = run(rows)
    finally:
        sys.setswitchinterval(interval)
    thread.join()
    assert rows[-1].all() and not words.any()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_threads_are_as_many_as_asked_for_and_do_not_pile_up():
    script = """
import os, time, hypcode
count = lambda: len(os.listdir("/proc/self/task"))
code, before = hypcode.reed_solomon(5, k=2), count()
code.decode_to_message([0] * 5), code.encode([1, 2]), hypcode.Code("dvb").decode_to_message(bytes(204), radius=None)
hypcode.Stream("bch:k=64,t=2", packed=True).decode(bytes(10))
assert count() == before, count() - before
code.decode_to_message([[0] * 5] * 200, threads=1)
assert count() == before + 1, count() - before
for threads in range(30, 0, -1):
    code.encode([[1, 2]] * 200, threads=threads)
while count() > before + 1:
    time.sleep(0.01)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_a_repeated_draw_warns_and_a_generator_gives_new_ones(recwarn):
    code, generator = hypcode.reed_solomon(13, k=9), np.random.default_rng(1)
    for draw in (code.random_messages, lambda count, **seed: code.corrupt([[0] * 13] * count, errors=5, **seed)[0]):
        first, seeded = draw(2), [draw(2, seed=0), draw(2, seed=0)]
        assert not np.array_equal(draw(2, seed=generator), draw(2, seed=generator)) and not recwarn
        assert np.array_equal(draw(2), first) and np.array_equal(seeded, [first, first])
        assert "repeats an earlier draw" in str(recwarn.pop().message)
    for _ in range(2):
        hypcode.reed_solomon(13, k=8).random_messages(1)
    assert [warning.filename for warning in recwarn] == [__file__]


def test_a_result_pickles_and_owns_its_arrays():
    code = hypcode.reed_solomon(5, k=2)
    result = pickle.loads(pickle.dumps(code.decode([[1, 3, 3, 2, 0]], erasures={4})))
    result.codewords[:] = 0
    assert result and result.messages.tolist() == [[1, 2]] and result.candidates[0][0].codeword.any()
    assert not code.decode([0, 0, 1, 1, 3])


def test_confidences():
    code, word = hypcode.reed_solomon(7, k=1), [3, 3, 3, 5, 5, 5, 5]
    assert code.decode_to_message(word).tolist() == [5]
    assert code.decode_to_message([word], confidences=[1, 1, 1, 0.1, 0.1, 0.2, 0.3]).tolist() == [[3]]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"erasures": [True] * 6}, r"mask of erasures has the shape \(6,\)"),
        ({"erasures": [7]}, "position = 7"),
        ({"erasures": [0, 0, 0, 0, 0, 6, 6]}, "positions repeat"),
        ({"erasures": [-1]}, "position = -1"),
        ({"erasures": [[1, 2]]}, "mask of booleans"),
        ({"confidences": [2.0] * 7}, "confidence"),
        ({"erasures": [1], "decoder": "rm-outer"}, "rm-outer with erasures"),
        ({"decoder": "viterbi"}, "none of multistage"),
        ({"radius": 7}, "the largest on offer is 6"),
        ({"threads": 0}, "threads = 0"),
        ({"budget": float("nan")}, "budget"),
    ],
)
def test_bad_options_are_named(options, reason):
    with pytest.raises(ValueError, match=reason):
        hypcode.reed_solomon(7, k=1).decode([0] * 7, **options)


def test_every_decoder_lists_what_exhaustive_search_finds():
    code = hypcode.hyperbolic(4, 9)
    codewords = code.encode(np.indices([4] * 4).reshape(4, -1).T)
    light = next(word for word in codewords if np.count_nonzero(word) == 9)
    words = [np.where(np.cumsum(light != 0) <= count, light, 0) for count in range(9)]
    inner = hypcode.reed_muller(4, 1).decoder("rm-outer")
    decoders = [code.decoder(name) for name in hypcode.compare(code)["decoders"]]
    decoders += [hypcode.coset_search(code, inner), hypcode.supercode(code, hypcode.hyperbolic(4, 6).decoder())]
    longest = 0
    for decoder in pickle.loads(pickle.dumps(decoders)):
        for word, candidates in zip(words, decoder.decode(words).candidates, strict=True):
            near = codewords[(codewords != word).sum(axis=1) <= decoder.radius]
            assert sorted(candidate.codeword.tolist() for candidate in candidates) == sorted(near.tolist())
            assert all(np.array_equal(code.encode(candidate.message), candidate.codeword) for candidate in candidates)
            longest = max(longest, len(candidates))
    assert len(decoders) == 11 and longest > 1


def test_an_incomplete_list_is_never_taken_for_a_whole_one():
    code, words = hypcode.reed_solomon(7, k=2), [[1, 1, 1, 1, 1, 2, 2], [0, 0, 0, 3, 6, 3, 1]]
    whole, starved = (code.decode(words, decoder="johnson", budget=budget) for budget in (1e9, 1))
    assert whole and whole.complete_to == [4, 4] and code.decode(words[0]).complete_to is None
    assert [len(found) for found in whole.candidates] == [1, 2]
    assert not starved and starved.status.tolist() == ["incomplete"] * 2 and starved.complete_to == [2, 2]
    assert [len(found) for found in starved.candidates] == [1, 0] and starved.messages.tolist() == [[1, 0], [0, 0]]
    with pytest.raises(hypcode.DecodingError, match="proved whole only to the radius 2"):
        code.decode_to_code(words, decoder="johnson", budget=1)


def test_cost_is_refused_first():
    with pytest.raises(hypcode.BudgetError, match=r"32\^134 calls.*johnson.*budget="):
        hypcode.hyperbolic(32, 257).decoder("rm-inner")


@pytest.mark.parametrize("work", ["decode", "johnson", "simulate"])
def test_endless_work_releases_the_gil_and_answers_ctrl_c(work):
    code = hypcode.hyperbolic(32, 257)
    name, radius = ("johnson", 400) if work == "johnson" else ("rm-mixed", None)
    decoder = code.decoder(name, radius=radius, budget=float("inf"))
    word = np.random.default_rng(1).integers(0, 32, 1024)
    # The timer is Python code, so it fires only if the work lets go of the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        hypcode.simulate(code, errors=100, trials=10**15) if work == "simulate" else decoder.decode([word, word])
    signal.signal(signal.SIGINT, previous)
    assert code.decode([0] * 1024).ok


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("call", ["generator_matrix(systematic=True)", "minimum_distance(budget=1e15)"])
def test_elimination_answers_ctrl_c(call):
    # In a new process nothing has used NumPy's interface yet.
    script = f"""
import os, random, signal, threading, hypcode
signal.signal(signal.SIGINT, signal.default_int_handler)
code = hypcode.monomial(81, [divmod(number, 81) for number in random.Random(1).sample(range(81 * 81), 3500)])
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    code.{call}
except KeyboardInterrupt:
    raise SystemExit(7)
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 7


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("threads", [1, None])
def test_no_call_waits_behind_that_of_another_thread(threads):
    code, done = hypcode.reed_solomon(5, k=2), []

    def decode_and_end_the_simulation():
        done.append(code.decode([0] * 5, threads=threads).ok)
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, decode_and_end_the_simulation).start()
        hypcode.simulate(code, errors=1, trials=10**15, threads=threads)
    signal.signal(signal.SIGINT, previous)
    assert done == [True]


def test_a_failure_with_erasures_names_one_radius():
    word, erased = np.random.default_rng(1).integers(0, 16, 16), np.arange(16) < 5
    with pytest.raises(hypcode.DecodingError, match="that the erasures leave") as caught:
        hypcode.reed_solomon(16, k=6).decode_to_code(word, erasures=erased, decoder="johnson")
    assert str(caught.value).count("radius of") == 1 and "at the radius" not in str(caught.value)


def test_one_long_word_answers_ctrl_c():
    # In the slowest field, errors on so many long lines keep the stages going for many seconds.
    code = hypcode.hyperbolic(59049, 400_000, grid=(64, 59049))
    word, _ = code.corrupt(np.zeros(code.length(), np.uint16), errors=199_999, seed=1)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        code.decode(word)
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("name", ["ccsds", "kp4", "Hyp_5(9,2)", "bch:n=31,k=21"])
def test_one_array_gives_the_same_with_and_without_a_report(name):
    code = hypcode.Code(name)
    message = code.random_messages(1, seed=1)[0]
    sent = code.encode(message)
    received, _ = code.corrupt(sent, errors=code.radius(), seed=1)
    before = received.copy()
    swapped = received.astype(received.dtype.newbyteorder())
    for given in (received, received.repeat(2)[::2], received[::-1].copy()[::-1], swapped, received.astype(np.uint16)):
        for found, expected in ((code.decode_to_code(given), sent), (code.decode_to_message(given), message)):
            assert (found.dtype, found.tolist()) == (expected.dtype, expected.tolist())
    assert (received == before).all()
    with pytest.raises(ValueError, match="has the shape"):
        code.decode_to_code(received[1:])
