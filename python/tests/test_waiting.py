"""What Python can do while a run goes on: other threads, progress and Ctrl-C."""

import _thread
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import giveway

# It would take hours.
ENDLESS = {"orders.count": None, "duration": 3e7}


def ctrl_c_once(condition):
    """Starts a thread that can press Ctrl-C only if it gets the GIL while the run goes on."""

    def press():
        while not condition():
            time.sleep(0.02)
        _thread.interrupt_main()

    threading.Thread(target=press, daemon=True).start()


@pytest.mark.parametrize("dispatch", [None, lambda tasks, robots: [(tasks[0].id, robots[0].id)]])
def test_a_run_releases_the_gil_shows_progress_and_stops_on_ctrl_c(dispatch, capsys, command):
    shown = []
    ctrl_c_once(lambda: shown.append(capsys.readouterr().err) or "tasks done" in "".join(shown))
    with pytest.raises(KeyboardInterrupt):
        giveway.run("site.toml", set=ENDLESS, out="a", record="summary", report=False, dispatch=dispatch, progress=True)
    run = giveway.Run("a")
    assert run.summary["outcome"] == "interrupted"
    assert run.summary["tasks_done"] > 0
    assert "request" in command("trace", "a", "--to", "5")


def test_a_sweep_stops_on_ctrl_c_and_keeps_its_finished_runs(capsys):
    shown = []
    ctrl_c_once(lambda: shown.append(capsys.readouterr().err) or "1 of 2 runs" in "".join(shown))
    keys = {"orders.count": None}
    with pytest.raises(KeyboardInterrupt):
        giveway.sweep("site.toml", vary={"duration": [50, 3e7]}, set=keys, seeds=1, jobs=1, out="s", progress=True)
    rows = {path: path.stat().st_mtime_ns for path in Path("s/rows").rglob("*.json")}
    assert len(rows) == 1
    again = giveway.sweep("site.toml", vary={"duration": [50]}, set=keys, seeds=1, out="s")
    assert again.results["sim_time"].tolist() == [50]
    assert rows == {path: path.stat().st_mtime_ns for path in rows}


def test_runs_on_several_threads_give_the_same_results():
    def digest(seed):
        return giveway.run("site.toml", set={"seed": seed}, report=False).summary["digest"]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(digest, range(4))) == [digest(seed) for seed in range(4)]
