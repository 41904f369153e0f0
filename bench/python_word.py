"""Decodes words of `ccsds` one at a time, and prints the seconds for each.

Usage: python_word.py bytes|array SENT RECEIVED
"""

import sys
import time

import hypcode
import numpy as np


def main(form: str, sent_file: str, received_file: str) -> None:
    code = hypcode.Code("ccsds")
    sent, received = (np.fromfile(name, np.uint8).reshape(-1, 255) for name in (sent_file, received_file))
    words = [word.tobytes() for word in received] if form == "bytes" else list(received[:2000])
    start = time.perf_counter()
    decoded = [code.decode_to_code(word) for word in words]
    seconds = time.perf_counter() - start
    assert b"".join(map(bytes, decoded)) == sent[: len(words)].tobytes()
    print(seconds / len(words))


main(*sys.argv[1:])
