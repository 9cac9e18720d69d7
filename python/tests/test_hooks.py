"""A dispatch function, and lane weights."""

import math
from pathlib import Path

import numpy as np
import pytest

import giveway

RING = {
    "floor": {"grid": ".....\n.###.\n....."},
    "fleet": {"turn_time": 0},
    "robot": [{"at": (0, 0), "goals": [(4, 0)]}],
}


def first(tasks, robots):
    return [(tasks[0].id, robots[0].id)]


def test_the_function_decides_and_its_folder_is_repeated_and_traced_without_it(command):
    given = {}

    def last_robot(tasks, robots):
        given[tasks[0].id] = robots[-1].id
        return [(tasks[0].id, robots[-1].id)]

    run = giveway.run("site.toml", dispatch=last_robot, out="a")
    assert run.summary["outcome"] == "finished"
    assert run.table("tasks").set_index("task")["robot"].to_dict() == given
    assert run.summary["digest"] != giveway.run("site.toml").summary["digest"]
    assert command("run", "a/scenario.toml", "--json")["digest"] == run.summary["digest"]
    assert len(run.trace(kind="assign")) == 20
    assert giveway.run("a/scenario.toml", dispatch=first).summary["digest"] != run.summary["digest"]


@pytest.mark.parametrize("arbitration", ["distributed", "areas", "centralized"])
def test_it_works_on_a_mixed_fleet_with_a_lossy_radio(arbitration, repository, command):
    def nearest(tasks, robots):
        pairs = [(robot.seconds_to(task), task.id, robot.id) for task in tasks for robot in robots]
        return [min(pairs)[1:]] if min(pairs)[0] < math.inf else []

    keys = {"duration": 900, "traffic.arbitration": arbitration, "network.preset": "good-wifi"}
    run = giveway.run(repository / "scenarios/factory-flows.toml", set=keys, dispatch=nearest, out="a")
    assert (run.summary["outcome"], run.summary["tasks_unserved"]) == ("time-up", 0)
    assert run.summary["tasks_done"] > 5
    assert command("run", "a/scenario.toml", "--json")["digest"] == run.summary["digest"]


def test_what_the_function_sees():
    seen = []
    site = {
        "floor": {"grid": "......C", "pitch": 2.0},
        "robot_type": [{"name": "cart"}],
        "battery": {"range": 1000.0},
        "robot": [{"name": "r", "at": (0, 0), "type": "cart", "charge": 0.5}],
        "transport": [{"from": (3, 0), "to": (5, 0), "release": 7}],
    }
    giveway.run(site, dispatch=lambda tasks, robots: seen.extend(tasks + robots) or first(tasks, robots))
    task, robot = seen
    assert (task.id, task.released, task.waited, task.stops, task.x, task.y) == (0, 7, 0, ["3,0", "5,0"], 6, 0)
    assert (robot.id, robot.name, robot.type, robot.at, robot.x, robot.range) == (0, "r", "cart", "0,0", 0, 500)
    assert (robot.can_do(task), robot.seconds_to(task)) == (True, 6)


def test_an_answer_may_be_any_collection_of_pairs():
    def ids(tasks, robots):
        return [(task.id, robot.id) for task, robot in zip(tasks, robots, strict=False)]

    forms = [first, ids, lambda *lists: np.array(ids(*lists)), lambda *lists: iter(ids(*lists))]
    assert len({giveway.run("site.toml", dispatch=form).summary["digest"] for form in forms}) == 1


def test_stored_answers_are_refused_in_another_run():
    giveway.run("site.toml", dispatch=first, out="a")
    for keys in ({"fleet.speed": 2.0}, {"orders.count": 25}, {"fleet.count": 5}):
        with pytest.raises(giveway.RunFailed, match="stored answers"):
            giveway.run("a/scenario.toml", set=keys)
    with_rule = giveway.run("a/scenario.toml", set={"dispatch.rule": "nearest"})
    assert with_rule.summary["digest"] == giveway.run("site.toml").summary["digest"]


def test_stored_answers_are_refused_for_a_larger_fleet_that_is_asked_at_the_same_times():
    site = {"floor": {"grid": "......\n......"}, "transport": [{"from": (1, 0), "to": (4, 0), "release": 5}]}
    giveway.run({**site, "robot": [{"at": (0, 0)}]}, dispatch=first, out="a")
    with pytest.raises(giveway.RunFailed, match="call 0 was answered for other tasks or robots"):
        giveway.run("a/scenario.toml", set={"fleet.count": 2})


def test_an_exception_ends_the_run_and_reaches_the_caller(capfd):
    def breaks(tasks, robots):
        return first(tasks, robots) if tasks[0].id < 10 else {}["missing"]

    with pytest.raises(KeyError, match="missing") as raised:
        giveway.run("site.toml", dispatch=breaks, out="a")
    assert raised.traceback[-1].name == "breaks"
    assert capfd.readouterr().err == ""
    run = giveway.Run("a")
    assert run.summary["outcome"] == "failed"
    assert "the dispatch function failed: KeyError: 'missing'" in run.summary["failure"]
    assert len(run.trace(kind="assign")) == 10


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ([(99, 0)], "at 0 s, task 99 cannot go to robot 0, as that task is not open"),
        ([(0, 99)], "as that robot is not idle"),
        ([(0, 0), (1, 0)], "gives that robot two tasks"),
        (None, "has to return pairs, or .* for none, and gave None"),
        ((0, 0), "pairs of task.id and robot.id, and gave 0"),
        ([(0, -1)], "pairs of task.id and robot.id"),
        ([(0, 0.5)], "pairs of task.id and robot.id"),
    ],
)
def test_an_illegal_answer_is_a_clear_error(answer, cause):
    with pytest.raises(giveway.AssignmentError, match=cause):
        giveway.run("site.toml", dispatch=lambda tasks, robots: answer)


def test_a_function_that_assigns_nothing_or_is_never_asked_is_pointed_out(command):
    with pytest.warns(giveway.RunWarning, match="deadlock"):
        run = giveway.run("site.toml", dispatch=lambda tasks, robots: [])
    assert "chosen by your dispatch rule" in run.explain()["text"]
    with pytest.warns(giveway.RunWarning, match="A dispatch function has no effect"):
        giveway.run(RING, dispatch=first, out="a")
    assert command("run", "a/scenario.toml", "--json")["distance"] == 4


def test_lane_weights_change_the_route_and_stay_in_the_folder(command):
    lanes = giveway.lanes(RING)
    weights = np.where(lanes.y1 == 0, 3.0, 1.0)
    run = giveway.run(RING, lane_weights=weights, out="a")
    assert run.summary["distance"] == 8
    assert command("run", "a/scenario.toml", "--json")["digest"] == run.summary["digest"]
    names = run.table("nodes").set_index("node")["name"]
    assert run.table("lanes")["to"].map(names).tolist() == lanes["to"].tolist()
    assert giveway.sweep(RING, lane_weights=weights, seeds=1).results["distance"].tolist() == [8]
    lanes.assign(weight=weights).to_csv("w.csv")
    assert giveway.run(RING, set={"traffic.lane_weights_file": Path("w.csv")}).summary["distance"] == 8


def test_a_series_of_weights_goes_by_its_index():
    lanes = giveway.lanes(RING).sort_values("y1", ascending=False)
    assert giveway.run(RING, lane_weights=1 + 2 * (lanes.y1 == 0)).summary["distance"] == 8


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        (np.ones(5), "expected a weight for each of 24 lanes, found 5"),
        (np.ones((24, 1)), "a flat array"),
        (np.zeros(24), "lane 0, from .*: a weight has to be from 0.1 to 100, found 0"),
        ([math.nan] * 24, "found NaN"),
        (["heavy"] * 24, "expected one number for each row"),
    ],
)
def test_bad_weights_are_refused(weights, cause):
    for call in (giveway.run, giveway.sweep):
        with pytest.raises(giveway.InputError, match=cause):
            call(RING, lane_weights=weights)
