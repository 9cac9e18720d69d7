"""The examples, and the code in the manual."""

import re
import shutil
import subprocess
import sys

import nbclient
import nbformat


def test_the_notebook_finds_the_fleet_size(repository):
    notebook = nbformat.read(repository / "examples/fleet_size.ipynb", as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("import giveway._progress; giveway._progress._DELAY = 0"))
    nbclient.execute(notebook, cwd=repository / "examples")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("has 6 robots" in output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    assert outputs[-1]["data"]["text/html"].startswith("<iframe")
    # The sweep has drawn a progress bar, and has left only its empty place behind.
    assert {"text/plain": ""} in [output.get("data") for output in outputs]
    assert not any(output.get("name") == "stderr" for output in outputs)


def test_the_tuning_reports_its_gain_on_unseen_seeds(repository, command):
    site = repository / "scenarios/crowded-aisles.toml"
    script = [sys.executable, repository / "examples/tune_lane_weights.py", site]
    said = subprocess.check_output([*script, "--out", "t", "--generations", "2", "--seeds", "3"], text=True)
    print(said)
    assert re.search(r"On 3 unseen seeds:\n.*tasks an hour", said)
    survey = command("check", site, "--set", "traffic.lane_weights_file=t/lane-weights.csv", "--json")
    assert 0 < survey["weighted_lanes"] <= survey["lanes"] / 2


def test_the_manuals_code_runs(repository):
    shutil.copytree(repository / "scenarios", "scenarios")
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (repository / page).read_text(encoding="utf-8"), re.DOTALL)
        assert blocks
        subprocess.run([sys.executable, "-c", "\n".join(blocks)], check=True)
