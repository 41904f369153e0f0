"""Times bchlib on packed words, checks its output, and prints the seconds for a word, less those of the loop.

Usage: bchlib_codec.py M T DATA_BYTES SENT RECEIVED
"""

import sys
import time
from pathlib import Path

import bchlib


def main(m: int, t: int, size: int, sent: bytes, received: bytes) -> None:
    codec = bchlib.BCH(t, m=m)
    step = size + codec.ecc_bytes
    starts = range(0, len(received), step)
    words = [(bytearray(received[at : at + size]), bytearray(received[at + size : at + step])) for at in starts]

    start = time.perf_counter()
    for data, parity in words:
        if codec.decode(data, parity) > 0:
            codec.correct(data, parity)
    middle = time.perf_counter()
    for data, parity in words:
        data.__eq__(parity)
    end = time.perf_counter()
    assert b"".join(data + parity for data, parity in words) == sent
    print((middle - start - (end - middle)) / len(words))


main(*map(int, sys.argv[1:4]), *(Path(name).read_bytes() for name in sys.argv[4:]))
