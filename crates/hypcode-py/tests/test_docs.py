"""The examples in the docstrings and the docs, and the stubs."""

import doctest
import inspect
import pathlib
import subprocess
import sys

import hypcode
import pytest

ROOT = pathlib.Path(__file__).parents[3]


def test_docstring_examples():
    runner = doctest.DocTestRunner()
    public = [hypcode, *(getattr(hypcode, name) for name in hypcode.__all__ if not name.startswith("_"))]
    members = [member for item in public[1:] for name, member in vars(item).items() if not name.startswith("_")]
    for item in public + [member for member in members if inspect.isfunction(member)]:
        assert item.__doc__, item
        runner.run(doctest.DocTestParser().get_doctest(item.__doc__, dict(vars(hypcode)), str(item), None, 0))
    assert runner.failures == 0 and runner.tries > 40


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/receivers.md", "docs/reed-solomon.md"])
def test_manual_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text().replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert result.failed == 0 and result.attempted > 0


def test_stubs_match_the_module(tmp_path):
    result = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "hypcode._native"], capture_output=True, text=True, cwd=tmp_path
    )
    assert result.returncode == 0, result.stdout
