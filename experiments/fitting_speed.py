"""Speed and memory of fitting a fuzzy system, all sides in one run on one core.

    python experiments/fitting_speed.py [candidates] [anfis] [growth]

The comparison in the part `anfis` needs: pip install anfis-toolbox
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import re
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import loky
import numpy as np
import pandas as pd
from numba.core.event import install_recorder

import fuzzygsa as fg

INPUTS = ["x18", "x12", "x6", "x0"]


def best_times(sides: dict[Any, Callable[[], Any]], rounds: int) -> dict[Any, float]:
    """The sides take turns. Processor time leaves out the waiting on a busy machine."""
    best = dict.fromkeys(sides, np.inf)
    for _ in range(rounds):
        for name, side in sides.items():
            start = time.process_time()
            side()
            best[name] = min(best[name], time.process_time() - start)
    return best


def candidates() -> None:
    print("A candidate controller of 49 rules")
    point, rng = {"a": 0.3, "b": -0.2}, np.random.default_rng(1)
    for shape, consequents in (("bell", "linear"), ("triangle", "constant"), ("triangle", "terms")):
        rules = fg.grid_rules(dict.fromkeys(point, (-1, 1)), {"y": (-1, 1)}, 7, shape, consequents)
        space = fg.RuleSpace(rules)
        vectors = rng.uniform(*np.transpose(space.bounds), (200, len(space.x0)))
        controller = space.controller(space.x0)
        controller.evaluate(point)
        sides = {
            "make": lambda s=space, xs=vectors: [s.controller(x) for x in xs],
            "call": lambda c=controller, xs=vectors: [c.evaluate(point) for _ in xs],
        }
        with install_recorder("numba:compile") as compiled:
            make, call = (seconds / len(vectors) for seconds in best_times(sides, 10).values())
            for x in vectors:
                space.controller(x).evaluate(point)
        print(
            f"  {shape}, {consequents}: {make * 1e6:.0f} µs, or {make / call:.1f} calls of "
            f"{call * 1e6:.1f} µs; {len(compiled.buffer) // 2} compilations"
        )


def mackey_glass() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Training and test rows as in Jang (1993), by Heun's method with steps of 0.1."""
    delay, x = 170, [0.0] * 170 + [1.2]

    def slope(now: float, past: float) -> float:
        return 0.2 * past / (1 + past**10) - 0.1 * now

    for _ in range(11_230):
        first = slope(x[-1], x[-1 - delay])
        x.append(x[-1] + 0.05 * (first + slope(x[-1] + 0.1 * first, x[-delay])))
    series, t = np.array(x[delay::10]), np.arange(118, 1118)
    rows = pd.DataFrame(series[t[:, None] + [-18, -12, -6, 0, 6]], columns=[*INPUTS, "y"])
    return rows[:500], rows[500:]


def grid_for(rows: pd.DataFrame) -> fg.RuleBase:
    ranges = {name: (column.min(), column.max()) for name, column in rows.items()}
    return fg.grid_rules({name: ranges[name] for name in INPUTS}, {"y": ranges["y"]}, terms=2)


def anfis(epochs: int = 100) -> None:
    print(f"ANFIS on Mackey-Glass: 16 rules, 500 rows, {epochs} epochs")
    train, test = mackey_glass()
    errors = {}

    def ours() -> None:
        fitted = fg.fit(grid_for(train), train, epochs=epochs)
        controller = fg.FuzzyController(fitted.rules)
        judge("fuzzygsa", lambda rows: controller.evaluate_many(rows)[0]["y"])

    def toolbox() -> None:
        from anfis_toolbox import ANFISRegressor

        model = ANFISRegressor(n_mfs=2, mf_type="bell", optimizer="hybrid", epochs=epochs)
        model.fit(train[INPUTS].to_numpy(), train.y.to_numpy())
        judge("anfis-toolbox", lambda rows: model.predict(rows[INPUTS].to_numpy()).ravel())

    def judge(name: str, predict: Callable[[pd.DataFrame], np.ndarray]) -> None:
        errors[name] = [np.sqrt(np.mean((predict(rows) - rows.y) ** 2)) for rows in (train, test)]

    sides = {"fuzzygsa": ours} | ({"anfis-toolbox": toolbox} if find_spec("anfis_toolbox") else {})
    times = best_times(sides, 4)
    for name, seconds in times.items():
        print(
            f"  {name}: {seconds:.3f} s, {seconds / times['fuzzygsa']:.1f} times ours; "
            f"training error {errors[name][0]:.5f}, test error {errors[name][1]:.5f}"
        )


def fit_random_rows(count: int) -> None:
    x = np.random.default_rng(1).random((count, 4))
    rows = pd.DataFrame(x, columns=INPUTS).assign(y=np.sin(3 * x).prod(axis=1))
    fg.fit(grid_for(rows), rows, epochs=10)


def peak_megabytes(count: int) -> float:
    fit_random_rows(count)
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def growth() -> None:
    print("Ten times the rows: 4 inputs, 16 rules, 10 epochs")
    few, many = best_times({n: partial(fit_random_rows, n) for n in (10_000, 100_000)}, 2).values()
    print(f"  10,000 rows take {few:.2f} s, and 100,000 take {many:.2f} s: {many / few:.1f} times")
    with loky.ProcessPoolExecutor(1) as fresh:
        peak = fresh.submit(peak_megabytes, 100_000).result()  # on Linux
    print(f"  the peak of a new process that fits 100,000 rows is {peak:.0f} MB")


if __name__ == "__main__":
    for part in (candidates, anfis, growth):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
