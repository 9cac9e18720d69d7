"""Single runs: scenarios, tables, errors and the page."""

import gc
import html
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import giveway

CORRIDOR = {"floor": {"grid": "...."}, "robot": [{"name": "a", "at": (0, 0), "goals": [(3, 0)]}]}
HEAD_ON = {**CORRIDOR, "robot": [*CORRIDOR["robot"], {"name": "b", "at": (3, 0), "goals": [(0, 0)]}]}


def test_a_run_gives_the_commands_digest(command):
    run = giveway.run("site.toml", set={"fleet.count": 20}, out="runs/a")
    theirs = command("run", "site.toml", "--set", "fleet.count=20", "--json")
    assert {**run.summary, "host": None} == {**theirs, "host": None}
    assert (run.summary["tasks_done"], run.summary["host"]["engine"]) == (20, "actors")
    assert len(run.table("moves")) == run.summary["moves"]
    assert giveway.Run("runs/a").summary == run.summary


def test_with_no_scenario_the_built_in_warehouse_runs(command):
    run = giveway.run(set={"duration": 60})
    assert run.summary["digest"] == command("run", "--set", "duration=60", "--json")["digest"]


def test_the_wheel_installs_the_command():
    program = Path(sys.executable).with_name("giveway")
    for words in ([program], [sys.executable, "-m", "giveway"]):
        assert subprocess.check_output([*words, "--version"], text=True) == f"giveway {giveway.__version__}\n"
    swept = subprocess.run([program, "sweep", "site.toml", "--seeds", "1"], capture_output=True, text=True, check=True)
    assert "results.csv" in swept.stdout
    assert subprocess.run([program, "run", "missing.toml"], capture_output=True, check=False).returncode == 2


def test_a_dict_takes_numpy_values_and_paths_from_the_working_folder():
    Path("hall.map").write_text("type octile\nheight 1\nwidth 4\nmap\n....\n")
    robot = {"at": np.array([0, 0]), "goals": [(np.int64(3), 0)], "name": None}
    run = giveway.run({"floor": {"file": Path("hall.map")}, "robot": [robot]}, set={"fleet.speed": np.float32(2)})
    assert run.summary["sim_time"] == 1.5


def test_none_removes_a_key_and_text_stays_text():
    run = giveway.run("site.toml", set={"orders.count": None, "duration": 30, "name": 'none, "or" 1\\'})
    assert run.summary["outcome"] == "time-up"
    assert "none, " in (run.folder / "scenario.toml").read_text()


@pytest.mark.parametrize("name", ["007", "NA", "=1+1", "-3", "'quoted", "Äö <b>"])
def test_a_name_comes_back_from_a_table_as_it_was_given(name):
    run = giveway.run(CORRIDOR, set={"robot.0.name": name})
    assert run.table("robots")["name"].tolist() == [name]
    assert len(run.trace(robot=name, kind="grant")) == 3


def test_bad_input_raises_the_commands_message(command):
    for path, key, value in [("site.toml", "fleet.cuont", 3), ("site.toml", "fleet.count", -1), ("no.toml", "seed", 1)]:
        for call in (giveway.run, giveway.check, giveway.sweep):
            with pytest.raises(giveway.InputError) as refusal:
                call(path, set={key: value})
            name = call.__name__
            assert str(refusal.value) == command(name, path, "--set", f"{key}={value}", status=2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"set": ["fleet.count=3"]}, "set: expected a dict"),
        ({"set": {"fleet.speed": float("nan")}}, "fleet.speed: expected a finite number"),
        ({"scenario": {"fleet": {"count": object()}}}, "fleet.count: expected"),
        ({"scenario": {"flor": {}}}, "Did you mean `floor`"),
        ({"scenario": 3}, "expected a scenario's path or a dict"),
        ({"record": "all"}, "record: 'all' is not one of"),
        ({"threads": 0}, "threads: expected a whole number"),
        ({"dispatch": "nearest"}, "dispatch: expected a function"),
        ({"out": "site.toml"}, "neither an empty folder nor a run folder"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(giveway.InputError, match=cause):
        giveway.run(**arguments)


def test_an_earlier_run_is_replaced_only_by_force():
    giveway.run(CORRIDOR, out="a")
    with pytest.raises(giveway.InputError, match="already holds a run"):
        giveway.run("site.toml", out="a")
    assert giveway.Run("a").summary["robots"] == 1
    assert giveway.run("site.toml", out="a", force=True).summary["robots"] == 6


def test_without_out_the_folder_lasts_as_long_as_the_result(desk):
    run = giveway.run(CORRIDOR)
    folder = run.folder
    with pytest.raises(giveway.InputError, match=r"has no table `lines`\. It has: lanes, moves"):
        run.table("lines")
    del run
    gc.collect()
    assert not folder.exists()
    assert [path.name for path in desk.iterdir()] == ["site.toml"]


def test_check_gives_what_the_command_prints(command):
    assert giveway.check("site.toml") == command("check", "site.toml", "--json")


def test_a_stuck_run_is_a_result_that_is_explained_and_traced(command):
    with pytest.warns(giveway.RunWarning, match="ended in a") as warned:
        run = giveway.run(HEAD_ON, set={"traffic.policy": "first-come"}, out="jam")
    assert warned[0].filename == __file__
    explanation = run.explain()
    assert [robot["held_by"] for robot in explanation["stuck"]] == ["b", "a"]
    assert "wait for each other" in explanation["text"]
    assert run.explain(robot="a", at=5)["moment"]["chain"][0]["held_by"] == "b"

    messages = run.trace(end=10)
    assert len(messages) == len(command("trace", "jam", "--to", "10", "--format", "jsonl").splitlines())
    assert run.trace(node=(1, 0), end=10).equals(run.trace(node=["1,0"], end=10))
    assert run.trace(timers=True, end=10)["local"].sum() > 0
    assert run.trace(causes=messages["id"].iloc[-1], depth=2)["id"].iloc[-1] == messages["id"].iloc[-1]
    assert list(run.trace(kind="hand-over").columns) == list(messages.columns)
    assert run.trace(robot=1, end=10).equals(run.trace(robot="b", end=10))
    assert run.trace(robot=[]).empty
    with pytest.raises(giveway.InputError, match="nobody"):
        run.trace(robot="nobody")


def test_a_notebook_gets_the_page_even_if_the_run_wrote_none():
    run = giveway.run(CORRIDOR, set={"name": '"></iframe><b>'}, report=False)
    frame = run._repr_html_()
    assert frame.count("<") == 2
    assert html.unescape(frame.split('srcdoc="')[1].split('"')[0]) == run.page().read_text()


def test_a_page_outlasts_the_result_that_gave_its_path():
    assert giveway.run("site.toml").page().is_file()
