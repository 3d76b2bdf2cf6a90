import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kopt

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, with a copy of the shipped instances."""
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    return str(Path(sys.executable).with_name("kopt"))


@pytest.fixture
def command(program):
    def run(*arguments, code=0):
        ended = subprocess.run(
            [program, *arguments], capture_output=True, text=True, check=False
        )
        assert ended.returncode == code, ended.stderr
        return ended.stdout

    return run


@pytest.fixture
def clubs():
    return kopt.read("instances/choices.csv", capacities="instances/seats.csv")


@pytest.fixture
def hard():
    return kopt.generate("impartial", model="roommates", agents=150)


@pytest.fixture
def examples():
    pages = [(ROOT / page).read_text() for page in ("docs/python.md", "README.md")]
    return [
        block.split("```")[0]
        for page in pages
        for block in page.split("```python\n")[1:]
    ]
