"""Tunes lane weights for one site with CMA-ES, and reports the gain on seeds that the tuning never saw.

pip install '.[examples]'
python examples/tune_lane_weights.py scenarios/crowded-aisles.toml --out runs/tuned
"""

import argparse
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cma
import numpy as np
import pandas as pd
from numpy.typing import NDArray

import giveway

Numbers = NDArray[np.float64]

POPULATION = 16
# The comparison takes the site's own seed and those after it. The tuning stays far from them.
FIRST_TUNING_SEED = 1_000_000


def streets_of(lanes: pd.DataFrame) -> tuple[NDArray[np.int64], Numbers]:
    """Each lane's street, which is its row or column of the floor, and 1 or -1 for the way that it runs along that."""
    dx, dy = lanes.x1 - lanes.x0, lanes.y1 - lanes.y0
    is_level = dx.abs() >= dy.abs()
    street = lanes.groupby([is_level, lanes.y0.where(is_level, lanes.x0)]).ngroup()
    return np.asarray(street, dtype=np.int64), np.sign(dx.where(is_level, dy).to_numpy(np.float64))


def tune(site: Path, generations: int) -> pd.DataFrame:
    """The site's lanes with their weights. Each street has one number, which says how strongly it prefers one way."""
    lanes = giveway.lanes(site)
    street, way = streets_of(lanes)

    def weights(preferences: Numbers) -> Numbers:
        return np.asarray(np.exp(np.maximum(0.0, -way * preferences[street])))

    def tasks_done(preferences: Numbers, seed: int) -> int:
        run = giveway.run(
            site, set={"seed": seed}, lane_weights=weights(preferences), record="summary", report=False, progress=False
        )
        return int(run.summary["tasks_done"])

    options = {"seed": 1, "popsize": POPULATION, "bounds": [-4, 4], "verbose": -9}
    search = cma.CMAEvolutionStrategy(np.zeros(street.max() + 1), 1.5, options)
    # A run releases the GIL, so threads use all cores.
    with ThreadPoolExecutor() as threads, warnings.catch_warnings():
        # Bad weights may jam the floor. Their few tasks are penalty enough.
        warnings.simplefilter("ignore", giveway.RunWarning)
        for generation in range(generations):
            # All candidates of a generation face the same errands, and the next generation gets new ones.
            candidates = search.ask()
            done = list(threads.map(tasks_done, candidates, [FIRST_TUNING_SEED + generation] * len(candidates)))
            search.tell(candidates, [-tasks for tasks in done])
            print(f"generation {generation + 1}: {np.mean(done):.0f} tasks in the mean, {max(done)} at best")
    return lanes.assign(weight=weights(search.result.xfavorite).round(2))


def main() -> None:
    parser = argparse.ArgumentParser(description="Tunes lane weights for one site.")
    parser.add_argument("site", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="a new folder for the weights and the comparison")
    parser.add_argument("--generations", type=int, default=30)
    parser.add_argument("--seeds", type=int, default=20, help="how many unseen seeds judge the result")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True)

    file = arguments.out / "lane-weights.csv"
    tune(arguments.site, arguments.generations)[["from", "to", "weight"]].to_csv(file, index=False)
    vary = {"traffic.lane_weights_file": [None, file]}
    comparison = giveway.compare(arguments.site, vary=vary, seeds=arguments.seeds, out=arguments.out / "comparison")
    print(f"\nOn {arguments.seeds} unseen seeds:", *comparison.summary["headline"], sep="\n")


if __name__ == "__main__":
    main()
