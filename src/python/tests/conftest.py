"""The tests drive the `dbp` that DBP names, or the one on the PATH."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with the Gram example as mine.py."""
    shutil.copy(ROOT / "docs/examples/gram_mmse.py", tmp_path / "mine.py")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def version_1(folder):
    """A run's folder as version 1.0.0 wrote it."""
    return shutil.copytree(ROOT / "tests/DbpCluster.Cli.Tests/Fixtures/format-1", folder / "stored")
