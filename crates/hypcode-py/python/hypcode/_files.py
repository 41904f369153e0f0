"""Protecting and repairing files and folders."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._arguments import thread_count

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Capacity:
    """The damage that a parity file repairs while it is intact itself. Each figure stands for that damage alone.

    Attributes:
        run: The longest run of bytes, anywhere, whose repair is guaranteed.
        sectors: The sectors of 4 KiB, lost at random places, that are repaired with a chance of 99.9% or more.
        bytes: The same for wrong bytes at random places.
        lost_files: The same for the bytes of a folder's whole files, drawn at random. A single file has 0.
    """

    run: int
    sectors: int
    bytes: int
    lost_files: int = 0


@dataclass(frozen=True)
class Change:
    """A file, folder or link that is not as it was protected.

    Attributes:
        path: Its path inside the protected folder.
        state: `"damaged"`, `"missing"`, `"moved"`, `"edited"`, `"new"` or `"busy"`.
        moved_to: Where it is now, if it was found under another name.
        repairable: Whether it can be had back as it was.
        damaged: The start and end of each range of a file that fails its checksums.
        unreadable: The start, the end and the system's error for each range that could not be read.
    """

    path: Path
    state: str
    moved_to: Path | None
    repairable: bool
    damaged: list[tuple[int, int]]
    unreadable: list[tuple[int, int, str]]


@dataclass(frozen=True)
class Protection:
    """What `protect` wrote.

    Attributes:
        parity: The parity file.
        parity_length: Its length.
        length: The length of the file, or of a folder's files together.
        old_parity: Where the parity file that it replaced was kept: as `FILE.hyp.prev` or `FILE.hyp.old`.
        warnings: What `protect` warned of.
        format: The parity file's format.
        capacity: What it repairs.
        written: Whether it was written. An update that finds no change writes nothing.
        changes: The changes to a folder that were taken in, and its busy files.
    """

    parity: Path
    parity_length: int
    length: int
    old_parity: Path | None = None
    warnings: tuple[str, ...] = ()
    format: int = _native.LATEST_FORMAT
    capacity: Capacity = Capacity(0, 0, 0)
    written: bool = True
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True)
class Verification:
    """The state of a file or a folder, and of its parity file. It is true if both are intact.

    Attributes:
        intact: Whether the file, or all that was protected in the folder, has the stored length and BLAKE3 hash.
        parity_intact: Whether every byte of the parity file is as it was written.
        damaged: The start and end of each range of bytes that is missing or fails its checksums.
        modified: Whether the file differs and has grown or has another modification time, as after an edit.
        cause: `"wrong-parity"`, `"shifted"` or `"resized"`, if more happened than wrong bytes.
        explanation: The same as a sentence, with the figures.
        unreadable: The start, the end and the system's error for each range that could not be read.
        parity_unreadable: The same for the parity file.
        repairable: Whether all that was protected can be had back, as a trial in memory has shown.
        copied: Whether most of a folder's intact files have new times. Damage then looks like an edit.
        changes: How a folder differs from what was protected.
        warnings: What `verify` warned of.
    """

    intact: bool
    parity_intact: bool
    damaged: list[tuple[int, int]]
    modified: bool
    cause: str | None
    explanation: str | None
    unreadable: list[tuple[int, int, str]] = field(default_factory=list)
    parity_unreadable: list[tuple[int, int, str]] = field(default_factory=list)
    repairable: bool = False
    copied: bool = False
    changes: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.intact and self.parity_intact


@dataclass(frozen=True)
class Repair:
    """What `repair` did. It is true if the file or the folder is now intact.

    Attributes:
        before: The state before.
        intact: Whether the file, or the output, now has the stored hash. If not, the file is untouched.
        corrected: The number of bytes that were corrected.
        damaged: Past repair, the damaged ranges of the file, or of the output if there is one.
        backup: Where the replaced file was kept.
        parity_restored: Whether the parity file was written again.
        warnings: What `repair` warned of.
        restored: The paths inside a folder that were restored or moved back.
        lost: Those that could not be. They are untouched.
        left: Those that were left alone: they are edited or busy, their names are taken, or they were not asked for.
        backups: Those under which what was replaced is kept.
        suspect: Those left alone that may well be damaged: cut short, zeroed, or in a folder that was copied.
        moved: For each file that was moved back, the name that it had and the name that it has.
        record: The file in which those were recorded first.
    """

    before: Verification
    intact: bool
    corrected: int
    damaged: list[tuple[int, int]]
    backup: Path | None
    parity_restored: bool
    warnings: tuple[str, ...] = ()
    restored: tuple[Path, ...] = ()
    lost: tuple[Path, ...] = ()
    left: tuple[Path, ...] = ()
    backups: tuple[Path, ...] = ()
    suspect: tuple[Path, ...] = ()
    moved: tuple[tuple[Path, Path], ...] = ()
    record: Path | None = None

    def __bool__(self) -> bool:
        return self.intact


def protect(
    file: StrPath,
    *,
    parity: StrPath | None = None,
    overhead: float | None = None,
    format: int | None = None,
    update: bool = False,
    force: bool = False,
    accept_damage: bool = False,
    keep: int | None = None,
    threads: int | None = None,
) -> Protection:
    """Writes the parity file of a file or a folder. Only `update` or `force` replaces one that is there.

    Even so, decay raises `ValueError`, unless `accept_damage` is given. If protected contents are dropped or changed,
    the old parity file is kept.

    Args:
        file: The file or the folder.
        parity: The parity file, if it is not `FILE.hyp`.
        overhead: The size of the parity in percent. By default 5.3, or what a lost sector takes if that is more.
        format: The format to write, if not the latest. Format 1 takes no folder.
        update: Take in what was added, edited or deleted on purpose, at the overhead that the parity file has.
        force: Replace the parity file, even if nothing has changed.
        accept_damage: Replace it even where there is decay, and keep the old one.
        keep: How many parity files updates keep as `FILE.hyp.prev`; by default 3.
        threads: The threads to work on; by default, all cores.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "notes.txt")
    ...     _ = path.write_text("All work and no play. " * 1000)
    ...     protect(path).parity.name, verify(path).intact, repair(path).corrected
    ('notes.txt.hyp', True, 0)
    """
    if format is not None and format not in range(1, _native.LATEST_FORMAT + 1):
        raise ValueError(f"format={format!r} is none of 1 to {_native.LATEST_FORMAT}")
    if keep is not None and (not update or not 0 <= keep < 2**32):
        raise ValueError(f"keep={keep!r} must be a count from 0 on, and goes with update=True")
    replacing = (update, force, accept_damage, keep)
    fields = _native.protect(file, parity, overhead, format, replacing, thread_count(threads))
    fields.update(capacity=Capacity(*fields["capacity"]), changes=_changes(fields), warnings=_warned(fields))
    return Protection(**fields)


def verify(file: StrPath, *, parity: StrPath | None = None, threads: int | None = None) -> Verification:
    """Checks a file or a folder against `FILE.hyp` or `parity`, and that against itself. It writes nothing.

    A path inside a protected folder is checked alone.
    """
    fields = _native.verify(file, parity, thread_count(threads))
    _warned(fields)
    return _verification(fields)


def repair(
    file: StrPath,
    *,
    parity: StrPath | None = None,
    output: StrPath | None = None,
    backup: bool = True,
    revert: bool = False,
    only: str | Iterable[str] | None = None,
    threads: int | None = None,
) -> Repair:
    """Restores a file or a folder, and its parity file. Damage past repair does not raise: the result is false.

    It warns when it reverts a single file that may have been edited.

    Args:
        file: The file or the folder, or a path inside a protected folder.
        parity: The parity file, if it is not `FILE.hyp`.
        output: Write the result to this new file or folder, even if only part is restored, and change nothing else.
        backup: Keep what is replaced, as `FILE.damaged`. Without it, a single file that has grown raises `ValueError`.
        revert: In a folder, also restore the files whose modification time shows an edit. Each is kept.
        only: Restore only what is in these states: `"damaged"`, `"missing"`, `"moved"` or `"edited"`. Without
            `"moved"`, each file is mended under its present name.
        threads: The threads to work on; by default, all cores.
    """
    if only is not None and revert:
        raise ValueError('only= and revert=True exclude each other: add "edited" to the states')
    states = None if only is None else only.split(",") if isinstance(only, str) else list(only)
    fields = _native.repair(file, parity, output, backup, (revert, states), thread_count(threads))
    fields.update({name: tuple(fields[name]) for name in ("restored", "lost", "left", "backups", "suspect", "moved")})
    fields.update(before=_verification(fields["before"]), warnings=_warned(fields))
    return Repair(**fields)


def _verification(fields: dict[str, Any]) -> Verification:
    fields.update(changes=_changes(fields), warnings=tuple(fields["warnings"]))
    return Verification(**fields)


def _changes(fields: dict[str, Any]) -> tuple[Change, ...]:
    return tuple(Change(**change) for change in fields["changes"])


def _warned(fields: dict[str, Any]) -> tuple[str, ...]:
    for message in fields["warnings"]:
        warnings.warn(message, stacklevel=3)
    return tuple(fields["warnings"])
