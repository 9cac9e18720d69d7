"""What Python adds to a run: `giveway.run` against the command, on the same scenarios.

cargo build --release && pip install .
python benches/python.py target/release/giveway
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import giveway

ROUNDS = 9
SCENARIOS = Path(__file__).parent.parent / "scenarios"
CASES: list[tuple[str, dict[str, int]]] = [
    ("warehouse.toml", {}),
    ("large-warehouse.toml", {"duration": 300}),
]


def cpu_seconds(work: Callable[[str], object]) -> float:
    """Of this process and its children, while the work fills a new folder."""

    def so_far() -> float:
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return sum(usage.ru_utime + usage.ru_stime for usage in usages)

    with tempfile.TemporaryDirectory() as folder:
        before = so_far()
        work(folder)
        return so_far() - before


def in_turn(tasks: list[giveway.Task], robots: list[giveway.Robot]) -> list[tuple[int, int]]:
    return [(task.id, robot.id) for task, robot in zip(tasks, robots, strict=False)]


def row(program: str, name: str, keys: dict[str, int]) -> str:
    path, words = SCENARIOS / name, [f"--set={key}={value}" for key, value in keys.items()]
    answered = giveway.run(path, set=keys, dispatch=in_turn, report=False)

    def command(*arguments: str | os.PathLike[str]) -> Callable[[str], object]:
        return lambda out: subprocess.run([program, "run", *arguments, "--out", out], check=True, capture_output=True)

    # A function is set against its own stored answers, as that is the same run.
    ways = [
        command(path, *words),
        lambda out: giveway.run(path, set=keys, out=out, progress=False),
        command(answered.folder / "scenario.toml"),
        lambda out: giveway.run(path, set=keys, out=out, progress=False, dispatch=in_turn),
    ]
    rounds = [[cpu_seconds(way) for way in ways] for _ in range(ROUNDS)]
    seconds = statistics.median(times[0] for times in rounds)
    plain, hooked = (statistics.median(times[way + 1] / times[way] for times in rounds) for way in (0, 2))
    return f"| {name} | {seconds:.2f} s | {plain:.2f} | {hooked:.2f} |"


def main() -> None:
    print("| Scenario | The command's CPU | From Python, against that | With a dispatch function |\n|---|--:|--:|--:|")
    for name, keys in CASES:
        print(row(sys.argv[1], name, keys))


if __name__ == "__main__":
    main()
