"""Speed and memory of the core and the controller, all sides in one run on one core.

python experiments/speed.py        (the ferrifuzz row needs: pip install ferrifuzz)
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from skfuzzy.control import ControlSystemSimulation

import fuzzygsa as fg


def sphere(x: np.ndarray) -> np.ndarray:
    return (x * x).sum(axis=0)


def ours(agents: int = 50, dim: int = 30, iterations: int = 1000, **settings: Any) -> fg.Result:
    settings |= {"agents": agents, "iterations": iterations, "vectorized": True, "rng": 1}
    return fg.minimize(sphere, [(-100, 100)] * dim, **settings)


def numpy_gsa(fuzzy: bool = False, agents: int = 50, dim: int = 30, iterations: int = 1000) -> None:
    """Plain GSA with NumPy broadcasting; with `fuzzy`, scikit-fuzzy sets alpha and Kbest."""
    rng = np.random.default_rng(1)
    x, v, bests = rng.uniform(-100, 100, (agents, dim)), np.zeros((agents, dim)), []
    system = ControlSystemSimulation(fg.FuzzyController().to_skfuzzy()) if fuzzy else None
    for t in range(1, iterations + 1):
        outside = abs(x) > 100
        x[outside] = rng.uniform(-100, 100, outside.sum())
        f = sphere(x.T)
        mass = (f - f.max()) / (f.min() - f.max())
        alpha, kbest = 20, agents * (1 - 0.98 * t / iterations)
        if system:
            bests.append(f.min())
            gain = (bests[-2] - bests[-1]) / (np.mean(bests) - bests[-1]) if t > 1 else 0
            system.inputs({"SD": 1 - mass.mean(), "ZM": gain, "t": t})
            system.compute()
            alpha, kbest = system.output["alpha"], system.output["Kbest"]
        heavy = np.argsort(-mass)[: int(kbest + 0.5)]
        offsets = x[heavy] - x[:, None]
        pull = mass[heavy] / mass.sum() / (np.sqrt((offsets * offsets).sum(axis=2)) + 2**-52)
        a = (rng.random(offsets.shape) * offsets * pull[:, :, None]).sum(axis=1)
        v = rng.random(v.shape) * v + 100 * np.exp(-alpha * t / iterations) * a
        x += v


def race(sides: dict[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    """Each side's best time. The sides take turns, so that a busy moment hits them alike."""
    best = dict.fromkeys(sides, np.inf)
    for _ in range(rounds):
        for name, side in sides.items():
            start = time.perf_counter()
            side()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def whole_runs() -> None:
    print("One run: 50 agents, 30 dimensions, 1000 iterations")
    times = race({"fgsa": ours, "gsa": partial(ours, method="gsa"), "NumPy GSA": numpy_gsa}, 20)
    times |= race({"NumPy GSA + scikit-fuzzy": partial(numpy_gsa, fuzzy=True)}, 2)
    for name, seconds in times.items():
        print(f"  {name:26}{seconds * 1e3:9.1f} ms{seconds / times['fgsa']:8.1f} × fgsa")


def ferrifuzz_system(rules: fg.RuleBase) -> Any:
    import ferrifuzz

    system = ferrifuzz.FuzzySystem()
    for side, name, variable in rules.variables():
        theirs = ferrifuzz.Variable(name, variable.low, variable.high)
        for label, term in variable.terms.items():
            theirs[label] = getattr(ferrifuzz.mf, term.shape)(*term.numbers)
        (system.add_input if side == "inputs" else system.add_output)(theirs)
    for rule in rules.rules.values():
        system += str(rule)
    return system


def controller_calls() -> None:
    print("One controller call, over 2000 random inputs")
    controller = fg.FuzzyController()
    draws = (np.random.default_rng(1).random((2000, 3)) * (0.6, 1, 1000)).tolist()
    points = [dict(zip(("SD", "ZM", "t"), draw, strict=True)) for draw in draws]
    calls = {"fuzzygsa": controller.evaluate}
    if find_spec("ferrifuzz"):
        calls["ferrifuzz"] = ferrifuzz_system(controller.rules)
    times = race({name: lambda f=f: [f(p) and 0 for p in points] for name, f in calls.items()}, 30)
    for name, seconds in times.items():
        print(f"  {name:26}{seconds * 500:9.1f} µs{seconds / times['fuzzygsa']:8.2f} × fuzzygsa")


def variants() -> None:
    print("Time per evaluation, against plain GSA with the same mean number of attractors")
    for name in (name for name in fg.list_methods() if "gsa" in name or name == "adaptive"):
        result = ours(method=name)
        kbest = round(result.history.kbest.mean())
        plain = partial(ours, method="gsa", options={"kbest": kbest})
        times = race({"own": partial(ours, method=name), "plain": plain}, 10)
        ratio = times["own"] / result.nfev / (times["plain"] / 50_000)
        print(f"  {name:26}{ratio:9.2f} ×  ({kbest} attractors)")


def scaling() -> None:
    print("100 iterations at other sizes: time, and peak memory against one array of positions")
    for agents, dim in ((50, 30), (500, 30), (50, 300), (500, 300)):
        sides = {"fgsa": partial(ours, agents, dim, 100)}
        if agents * dim < 100_000:
            sides["NumPy GSA"] = partial(numpy_gsa, False, agents, dim, 100)
        for name, seconds in race(sides, 2).items():
            tracemalloc.start()
            sides[name]()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            size = f"{peak / 1e6:7.2f} MB{peak / (8 * agents * dim):7.0f} arrays"
            print(f"  {agents:3} × {dim:3}  {name:15}{seconds * 1e3:9.1f} ms {size}")


def start_up() -> None:
    command = [sys.executable, "-m", "fuzzygsa", "--help"]
    times = race({"help": partial(subprocess.run, command, capture_output=True, check=True)}, 5)
    print(f"fuzzygsa --help: {times['help']:.2f} s")


if __name__ == "__main__":
    for part in (whole_runs, controller_calls, variants, scaling, start_up):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
