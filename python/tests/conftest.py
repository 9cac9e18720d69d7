"""The tests run on the installed package, each in an empty folder that holds `site.toml`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SITE = """
[floor.generate]
shelves = 64
stations = 2
[fleet]
count = 6
[orders]
count = 20
pick_time = 3.0
"""


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.toml").write_text(SITE)
    return tmp_path


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture
def command():
    """Runs the command that cargo has built, if `GIVEWAY` names it, and otherwise the one that the wheel installs."""
    program = os.environ.get("GIVEWAY", Path(sys.executable).with_name("giveway"))

    def run(*words, status=0):
        ended = subprocess.run([program, *words], capture_output=True, text=True, check=False)
        assert ended.returncode == status, ended.stderr
        if status == 2:
            return ended.stderr.removeprefix("error: ").rstrip()
        return json.loads(ended.stdout) if "--json" in words else ended.stdout

    return run
