"""Protecting and repairing files."""

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._arguments import thread_count

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Protection:
    """What `protect` wrote.

    Attributes:
        parity: The parity file.
        parity_length: Its length.
        length: The length of the file.
        old_parity: Where the parity file that it replaced was kept, because the file may have decayed.
        warnings: What `protect` warned of.
    """

    parity: Path
    parity_length: int
    length: int
    old_parity: Path | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verification:
    """The state of a file and of its parity file. It is true if both are intact.

    Attributes:
        intact: Whether the file has the stored length and BLAKE3 hash.
        parity_intact: Whether every byte of the parity file is as it was written.
        damaged: The start and end of each range of bytes that is missing or fails its checksums.
        modified: Whether the file differs and has grown or has another modification time, as after an edit.
        cause: `"wrong-parity"`, `"shifted"` or `"resized"`, if more happened than wrong bytes.
        explanation: The same as a sentence, with the figures.
        unreadable: The start, the end and the system's error for each range that could not be read.
        parity_unreadable: The same for the parity file.
    """

    intact: bool
    parity_intact: bool
    damaged: list[tuple[int, int]]
    modified: bool
    cause: str | None
    explanation: str | None
    unreadable: list[tuple[int, int, str]] = field(default_factory=list)
    parity_unreadable: list[tuple[int, int, str]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.intact and self.parity_intact


@dataclass(frozen=True)
class Repair:
    """What `repair` did. It is true if the file is now intact.

    Attributes:
        before: The state before.
        intact: Whether the file, or the output, now has the stored hash. If not, the file is untouched.
        corrected: The number of bytes that were corrected.
        damaged: Past repair, the damaged ranges of the file, or of the output if there is one.
        backup: Where the replaced file was kept.
        parity_restored: Whether the parity file was written again.
        warnings: What `repair` warned of.
    """

    before: Verification
    intact: bool
    corrected: int
    damaged: list[tuple[int, int]]
    backup: Path | None
    parity_restored: bool
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.intact


def protect(
    file: StrPath,
    *,
    parity: StrPath | None = None,
    overhead: float = _native.DEFAULT_OVERHEAD,
    force: bool = False,
    accept_damage: bool = False,
    threads: int | None = None,
) -> Protection:
    """Writes the parity file, `FILE.hyp` or `parity`, of `overhead` percent. Only `force` replaces one that is there.

    Even so, a file that has decayed or been cut short raises `ValueError`, unless `accept_damage` is given. After any
    edit but appending, the old parity file is kept in case of decay, with a warning.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "notes.txt")
    ...     _ = path.write_text("All work and no play. " * 1000)
    ...     protect(path).parity.name, verify(path).intact, repair(path).corrected
    ('notes.txt.hyp', True, 0)
    """
    fields = _native.protect(file, parity, overhead, force, accept_damage, thread_count(threads))
    return Protection(*fields[:4], _warned(fields[4]))


def verify(file: StrPath, *, parity: StrPath | None = None, threads: int | None = None) -> Verification:
    """Checks a file against `FILE.hyp` or `parity`, and that against itself. It writes nothing."""
    return Verification(*_native.verify(file, parity, thread_count(threads)))


def repair(
    file: StrPath,
    *,
    parity: StrPath | None = None,
    output: StrPath | None = None,
    backup: bool = True,
    threads: int | None = None,
) -> Repair:
    """Restores a file and its parity file. Damage past repair does not raise: the result is false.

    It warns when it reverts a file that may have been edited.

    Args:
        file: The file.
        parity: The parity file, if it is not `FILE.hyp`.
        output: Write the result to this new file, even if only part is restored, and change nothing else.
        backup: Keep what is replaced, as `FILE.damaged`. Without it, a file that has grown raises `ValueError`.
        threads: The threads to work on; by default, all cores.
    """
    fields = _native.repair(file, parity, output, backup, thread_count(threads))
    return Repair(Verification(*fields[0]), *fields[1:6], _warned(fields[6]))


def _warned(messages: list[str]) -> tuple[str, ...]:
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return tuple(messages)
