"""Sweeps and comparisons."""

import shlex
from pathlib import Path

import pytest

import giveway

HALL = {"name": "hall", "duration": 40, "floor": {"grid": "......\n......"}, "fleet": {"count": 2}, "errands": {}}


def test_a_sweep_gives_the_commands_rows(command):
    results = giveway.sweep("site.toml", vary={"fleet.count": [4, 8]}, seeds=3).results
    assert results["fleet.count"].tolist() == [4, 4, 4, 8, 8, 8]
    run = command("run", "site.toml", "--set", "fleet.count=8", "--set", "seed=3", "--json")
    assert results["digest"].iloc[-1] == run["digest"]


def test_a_sweep_finds_the_fleet_that_meets_a_target():
    sweep = giveway.sweep(HALL, vary={"fleet.count": "1..4"}, target="throughput>1500", seeds=3)
    robots = sweep.summary["target"]["fleet.count"]
    done = sweep.means.set_index("fleet.count")["throughput"]
    assert done[robots] > 1500 > done[1]


def test_a_comparison_takes_two_arbitrations_or_values_or_scenarios():
    assert set(giveway.compare(HALL, seeds=2).results["traffic.arbitration"]) == {"distributed", "centralized"}
    by_speed = giveway.compare(HALL, vary={"fleet.speed": [0.5, 2.0]}, across={"fleet.count": range(1, 3)}, seeds=3)
    winners = by_speed.table("winners")
    assert (len(winners), len(by_speed.results)) == (4, 12)
    by_site = giveway.compare(HALL, {**HALL, "name": "fast", "fleet": {"count": 2, "speed": 3}}, seeds=3)
    assert by_site.summary["headline"][0].startswith("fast.toml finishes")
    unnamed = [{"duration": 40, "floor": HALL["floor"], "fleet": {"count": count}, "errands": {}} for count in (1, 2)]
    assert giveway.compare(*unnamed, seeds=2).summary["headline"][0].startswith("scenario-2.toml finishes")
    assert "srcdoc" in by_site._repr_html_()


def test_varied_names_stay_text_and_none_is_a_missing_number():
    def column(key, values):
        return giveway.sweep(HALL, vary={key: values}, seeds=1).results[key]

    assert column("name", ["007", "7"]).tolist() == ["007", "7"]
    assert column("fleet.acceleration", [None, 0.5]).fillna(0).tolist() == [0, 0.5]
    assert column("traffic.price_jams", [True, False]).tolist() == [True, False]


def test_stuck_runs_are_warned_of():
    robots = [{"at": (0, 0), "goals": [(1, 0)]}, {"at": (1, 0), "goals": [(0, 0)]}]
    with pytest.warns(giveway.RunWarning, match="2 of 2 runs got stuck"):
        giveway.sweep({"floor": {"grid": ".."}, "robot": robots}, seeds=2)


def test_a_folder_is_extended_and_its_commands_repeat_a_dicts_runs(command):
    giveway.sweep(HALL, vary={"fleet.count": [1]}, seeds=1, out="s")
    results = giveway.sweep(HALL, vary={"fleet.count": [2]}, seeds=1, out="s").results
    assert results["fleet.count"].tolist() == [1, 2]
    assert giveway.Experiment("s").results.equals(results)
    assert command(*shlex.split(results["command"][1])[1:], "--json")["digest"] == results["digest"][1]
    with pytest.raises(giveway.InputError, match="must not be mixed"):
        giveway.sweep({**HALL, "duration": 50}, vary={"fleet.count": [2]}, out="s")


def test_files_in_the_working_folder_are_not_taken_for_code_or_for_options():
    Path("json.py").write_text("raise SystemExit(9)")
    Path("site.toml").rename("--help")
    assert len(giveway.sweep("--help", seeds=1).results) == 1


def test_bad_arguments_and_warnings_come_through():
    with pytest.raises(giveway.InputError, match="expected a list of values for seed"):
        giveway.sweep(HALL, vary={"seed": 3})
    with pytest.raises(giveway.InputError, match="seeds: expected how many"):
        giveway.sweep(HALL, seeds=[7])
    with pytest.raises(giveway.InputError, match="--seeds") as refusal:
        giveway.sweep(HALL, seeds=0)
    assert "--help" not in str(refusal.value)
    with pytest.warns(giveway.RunWarning, match="has no effect"):
        giveway.sweep(HALL, set={"dispatch.rule": "matching"}, seeds=1)


def test_failed_runs_raise_with_the_results():
    giveway.run("site.toml", dispatch=lambda tasks, robots: [(tasks[0].id, robots[0].id)], out="a")
    with pytest.raises(giveway.RunFailed, match="1 run failed") as raised:
        giveway.sweep("a/scenario.toml", seeds=2)
    assert raised.value.result.results["outcome"].tolist() == ["finished", "failed"]
