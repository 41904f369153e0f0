"""Protecting and repairing files."""

import os
from pathlib import Path

import hypcode
import numpy as np
import pytest


def test_protect_verify_repair(tmp_path):
    path, original = tmp_path / "größe.bin", np.random.default_rng(1).bytes(300_000)
    path.write_bytes(original)
    assert hypcode.protect(str(path), overhead=10).parity_length == pytest.approx(30_000, rel=0.09)
    assert hypcode.verify(path)

    edited = original[:5000] + bytes(3000) + original[8000:]
    path.write_bytes(edited)
    os.utime(path, (0, 0))
    assert not hypcode.verify(path) and hypcode.verify(path).damaged == [(4096, 8192)]
    with pytest.warns(UserWarning, match="modified after it was protected"):
        repair = hypcode.repair(path)
    assert repair and path.read_bytes() == original and repair.backup.read_bytes() == edited

    path.write_bytes(b"x" + original)
    repair = hypcode.repair(path, output=tmp_path / "salvage")
    assert repair and "1 byte inserted" in repair.before.explanation
    assert repair.before.cause == "shifted" and (tmp_path / "salvage").read_bytes() == original

    path.write_bytes(original[:100_000])
    assert not hypcode.verify(path).repairable and not hypcode.repair(path)
    assert hypcode.protect(path, format=1, accept_damage=True, parity=tmp_path / "one").format == 1
    with pytest.raises(ValueError, match="format"):
        hypcode.protect(path, format=-1)


def test_a_folder(tmp_path):
    folder, contents = tmp_path / "album", np.random.default_rng(2).bytes
    (folder / "inner").mkdir(parents=True)
    files = {name: contents(3000) for name in ["a", "b", "c", "inner/d", os.fsdecode(b"caf\xe9")]}
    for name, data in files.items():
        (folder / name).write_bytes(data)
        os.utime(folder / name, (1000, 1000))
    protection = hypcode.protect(folder)
    assert (protection.parity, protection.format) == (tmp_path / "album.hyp", 2) and protection.capacity.run > 0

    (folder / os.fsdecode(b"caf\xe9")).unlink()
    (folder / "b").write_bytes(b"an edit")
    (folder / "inner/d").rename(folder / "e")
    found = hypcode.verify(protection.parity)
    assert not found and found.repairable
    assert [(change.state, change.moved_to) for change in found.changes] == [
        ("edited", None),
        ("missing", None),
        ("moved", Path("e")),
    ]
    repair = hypcode.repair(folder)
    assert (repair.restored[0].name, repair.left, repair.lost) == (os.fsdecode(b"caf\xe9"), (Path("b"),), ())
    assert (repair.moved, repair.record) == (((Path("e"), Path("inner/d")),), tmp_path / "album.hyp.moves")
    assert hypcode.repair(folder, revert=True).backups == (Path("b.damaged"),)
    assert all((folder / name).read_bytes() == data for name, data in files.items())

    (folder / "b.damaged").rename(folder / "f")
    assert [change.state for change in hypcode.protect(folder, update=True).changes] == ["new"]
    assert not hypcode.protect(folder, update=True).written


def test_only_the_damage_is_repaired_and_an_update_keeps_the_way_back(tmp_path):
    folder = tmp_path / "album"
    folder.mkdir()
    for number in range(40):
        (folder / str(number)).write_bytes(bytes([number]) * 9000)
        os.utime(folder / str(number), (1000, 1000 + number))
    assert hypcode.protect(folder, overhead=20).capacity.lost_files >= 9000

    (folder / "1").unlink()
    (folder / "2").rename(folder / "beach")
    (folder / "beach").write_bytes(b"X" + bytes([2]) * 8999)
    os.utime(folder / "beach", (1000, 1002))
    with pytest.raises(ValueError, match='only="damaged"'):
        hypcode.protect(folder, update=True)
    repair = hypcode.repair(folder, only="damaged", backup=False)
    assert (repair.restored, repair.left) == ((Path("beach"),), (Path("1"),))
    assert hypcode.verify(folder / "3") and not hypcode.verify(folder / "1")

    kept = hypcode.protect(folder, update=True, keep=1).old_parity
    with pytest.raises(FileNotFoundError, match="not among what"):
        hypcode.repair(folder / "1")
    with pytest.warns(UserWarning, match="update it now"):
        assert hypcode.repair(folder / "1", parity=kept, only=["missing"])
    for only in ["new", ["damaged", "lost"]]:
        with pytest.raises(ValueError, match="no state that a repair restores"):
            hypcode.repair(folder, only=only)
    with pytest.raises(ValueError, match="keep=-1"):
        hypcode.protect(folder, update=True, keep=-1)


def test_decay_and_growth_are_refused(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"abc" * 100)
    parity, times = hypcode.protect(path).parity.read_bytes(), path.stat()
    path.write_bytes(b"abd" + b"abc" * 99)
    os.utime(path, (times.st_atime, int(times.st_mtime)))
    with pytest.raises(ValueError, match="accept_damage=True"):
        hypcode.protect(path, force=True)
    with pytest.warns(UserWarning, match="old parity file is kept"):
        assert hypcode.protect(path, accept_damage=True).old_parity.read_bytes() == parity
    path.write_bytes(path.read_bytes() + b"more")
    with pytest.raises(ValueError, match="grown by 4 bytes"):
        hypcode.repair(path, backup=False)


def test_errors_have_pythons_types(tmp_path):
    path = tmp_path / "file"
    with pytest.raises(FileNotFoundError) as caught:
        hypcode.protect(path)
    assert caught.value.filename == str(path)
    path.write_bytes(b"")
    with pytest.raises(FileNotFoundError, match="protect the file first"):
        hypcode.verify(path)
    hypcode.protect(path).parity.write_bytes(b"junk")
    with pytest.raises(FileExistsError):
        hypcode.protect(path)
    with pytest.raises(hypcode.ParityError):
        hypcode.repair(path)
    with pytest.raises(ValueError, match="overhead"):
        hypcode.protect(path, overhead=-1)
