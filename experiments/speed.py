"""Speed and memory of the core and the controller, all sides in one run on one core.

python experiments/speed.py [part ...]        (the ferrifuzz row needs: pip install ferrifuzz)
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import contextlib
import io
import logging
import math
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from skfuzzy.control import ControlSystemSimulation

import fuzzygsa as fg
from fuzzygsa.core.textbook import step
from fuzzygsa.population.kernels import survey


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


def kernels_alone(agents: int = 50, dim: int = 30) -> None:
    """FGSA's kernels in a bare loop, with no budget, history, checks or choice of signals. No
    arrangement of the Python code around them can be quicker."""
    x, high = np.random.default_rng(1).uniform(-100, 100, (dim, agents)), np.full(dim, 100.0)
    v, memory, low, stream = np.zeros_like(x), x.copy(), -high, np.ones(1, np.uint64)
    (order, stalls), (masses, own_bests) = np.zeros((2, agents), int), np.full((2, agents), np.inf)
    controller, previous, mean_best = fg.FuzzyController(), 0.0, 0.0
    rows, complete = np.empty((1000, controller.row_length)), controller.completer()
    for t, row in enumerate(rows, 1):
        best, mean, worst, _, _ = survey(x, f := sphere(x), memory, own_bests, stalls)
        mean_best += (best - mean_best) / t
        gain, previous = (previous - best) / (mean_best - best) if t > 1 else 0, best
        row[0], row[1], row[2] = (mean - best) / (worst - best), gain, t
        complete(rows, t - 1, t)
        gravity, kbest = 100 * math.exp(-row.item(3) * t / 1000), round(row.item(4) * agents / 50)
        step(x, v, f, order, masses, max(kbest, 1), gravity, low, high, 0, stream)


def race(sides: dict[Any, Callable[[], Any]], rounds: int) -> dict[Any, float]:
    """Each side's best time. The sides take turns, so that a busy moment hits them alike."""
    best = dict.fromkeys(sides, np.inf)
    for _ in range(rounds):
        for name, side in sides.items():
            start = time.perf_counter()
            side()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def processor() -> str:
    """With the widest vectors that the kernels are compiled for."""
    features = os.environ.get("NUMBA_CPU_FEATURES") or llvm.get_host_cpu_features().flatten()
    kinds = {"+avx512f": "AVX-512", "+avx2": "AVX2", "+neon": "NEON"}
    kind = next((name for flag, name in kinds.items() if flag in features.split(",")), "SSE")
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    return f"{platform.machine()}, {name}, {kind}"


def whole_runs() -> None:
    print("One run: 50 agents, 30 dimensions, 1000 iterations")
    sides = {
        "NumPy GSA": numpy_gsa,
        "fgsa, a user's sphere": ours,
        "its kernels alone": kernels_alone,
        "gsa, a user's sphere": partial(ours, method="gsa"),
        "fgsa on f12": partial(fg.minimize, fg.get_problem("f12"), rng=1),
        "adaptive on f1": partial(fg.minimize, fg.get_problem("f1"), method="adaptive", rng=1),
        "adaptive2 on f1": partial(
            fg.minimize, fg.get_problem("f1"), method="adaptive2", max_evals=50_000, rng=1
        ),
    }
    times = race(sides, 20) | race({"NumPy GSA + scikit-fuzzy": partial(numpy_gsa, True)}, 1)
    for name, seconds in times.items():
        print(f"  {name:26}{seconds * 1e3:9.1f} ms{times['NumPy GSA'] / seconds:8.2f} × as fast")


RELEASE = "3ae1207"  # the commit of 0.3.0
SMALL_RUNS = """import sys, fuzzygsa as fg
for rules in sys.stdin:
    small = dict(agents=20, iterations=1000, vectorized=True, rng=1)
    fg.minimize(lambda x: (x * x).sum(axis=0), [(-100, 100)] * 10, rules=rules.strip(), **small)
    print(flush=True)"""


def small_runs() -> None:
    """Each version waits in a process of its own. The earlier one comes from git's history."""
    print("20 agents, 10 dimensions, 1000 iterations, against release 0.3.0")
    checkout = Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as earlier, contextlib.ExitStack() as stack:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=checkout)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(earlier)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        versions = [
            stack.enter_context(
                subprocess.Popen([sys.executable, "-c", SMALL_RUNS], cwd=f, **pipes)
            )
            for f in (earlier, checkout)
        ]

        def run(version: Any, rules: str) -> None:
            print(rules, file=version.stdin, flush=True)
            assert version.stdout.readline(), f"the run under {rules} failed"

        for rules in ("fgsa", "shi-eberhart", "melin", "fst-pso", "fade"):
            old, new = race({v: partial(run, v, rules) for v in versions}, 15).values()
            print(f"  {rules:26}{new * 1e3:9.1f} ms{old / new:8.2f} × as fast")
        sides = {"old": partial(run, versions[0], "fgsa"), "new": partial(kernels_alone, 20, 10)}
        old, new = race(sides, 15).values()
        print(f"  {'the kernels of fgsa alone':26}{new * 1e3:9.1f} ms{old / new:8.2f} × as fast")


class Cloud(fg.Algorithm):
    """Draw every agent anew around the best point."""

    parameters = {"sigma": fg.Parameter("the cloud's width, as a share of the box", 0, 1, 0.1)}

    def move(self, swarm: fg.parts.Swarm, parameters: Any) -> np.ndarray:
        noise = swarm.rng.standard_normal(swarm.positions.shape)
        return swarm.best_position + parameters["sigma"] * swarm.box.width * noise


def numpy_cloud() -> None:
    rng, low, high = np.random.default_rng(1), np.full(30, -100.0), np.full(30, 100.0)
    x, least, width = rng.uniform(low, high, (30, 30)), np.inf, high - low
    for t in range(1000):
        values = sphere(x.T)
        if values[n := values.argmin()] < least:
            best, least = x[n].copy(), values[n]
        x = np.clip(best + 0.1 * (1 - t / 1000) * width * rng.standard_normal(x.shape), low, high)


def own_algorithm() -> None:
    print("A user's algorithm, 30 agents in 30 dimensions, against the same move in a NumPy loop")
    rules = fg.load_rules("fgsa").bind("alpha", "sigma", (0.001, 0.2)).bind("Kbest", None)
    logging.getLogger("fuzzygsa").setLevel(logging.ERROR)  # it would say that Kbest steers nothing
    sides = {
        "the bare loop": numpy_cloud,
        "without rules": partial(ours, 30, method=Cloud),
        "under FGSA's rules": partial(ours, 30, method=Cloud, rules=rules),
    }
    times = race(sides, 20)
    for name, seconds in times.items():
        print(
            f"  {name:26}{seconds * 1e3:9.1f} ms{seconds / times['the bare loop']:8.2f} × as long"
        )


def ablation() -> None:
    """The whole command, between two timings of the baseline."""
    before = race({"": numpy_gsa}, 10)[""]
    with tempfile.TemporaryDirectory() as folder:
        words = ["ablate", "fgsa", "--jobs", "2", "--out", folder]
        seconds = race({"": partial(command, *words)}, 1)[""]
    baseline = min(before, race({"": numpy_gsa}, 10)[""])
    print(f"fuzzygsa ablate fgsa --jobs 2: {seconds:.0f} s, or {seconds / baseline:.0f} NumPy runs")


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
    for name in (name for name in fg.list_methods() if "gsa" in name and name != "bgsa"):
        result = ours(method=name)
        kbest = round(result.history.kbest.mean())
        plain = partial(ours, method="gsa", options={"kbest": kbest})
        times = race({"own": partial(ours, method=name), "plain": plain}, 10)
        ratio = times["own"] / result.nfev / (times["plain"] / 50_000)
        print(f"  {name:26}{ratio:9.2f} ×  ({kbest} attractors)")


def kinds() -> None:
    print("FGSA's rules in each kind: a run, and one of 2000 random inputs, against Mamdani")
    bases = {name: fg.load_rules(name) for name in ("fgsa", "fgsa-sugeno", "fgsa-type2")}
    draws = np.random.default_rng(1).random((3, 2000)) * [[0.6], [1], [1000]]
    points = dict(zip(("SD", "ZM", "t"), draws, strict=True))
    runs = race({name: partial(ours, rules=own) for name, own in bases.items()}, 20)
    controllers = {name: fg.FuzzyController(own) for name, own in bases.items()}
    calls = race({name: partial(c.evaluate_many, points) for name, c in controllers.items()}, 20)
    for name in bases:
        print(f"  {name:26}{runs[name] / runs['fgsa']:9.2f} ×{calls[name] / calls['fgsa']:9.2f} ×")


def per_agent() -> None:
    print("Rules for each of 50 agents: a run, against the same rules for the whole swarm")
    for name in ("fgsa-sugeno", "fgsa"):
        base = fg.load_rules(name).bind("Kbest", "inertia", (0.5, 1))
        sides = {
            signal: partial(ours, rules=base.bind("SD", signal, (0, 1)))
            for signal in ("fitness_spread", "agent_rank")
        }
        whole, each = race(sides, 15).values()
        print(f"  {name:26}{each / whole:9.2f} ×")


def scaling() -> None:
    print("Ten times the size: time and peak memory, and their growth")
    sizes = (50, 30, 100), (500, 30, 100), (50, 300, 100), (50, 30, 1000)
    for name, run in (("fgsa", ours), ("NumPy GSA", partial(numpy_gsa, False))):
        times = race({size: partial(run, *size) for size in sizes}, 3)
        peaks = {size: peak_bytes(partial(run, *size)) for size in sizes}
        for size in sizes:
            print(
                f"  {name:10}{' × '.join(map(str, size)):16}"
                f"{times[size] * 1e3:9.1f} ms{times[size] / times[sizes[0]]:7.1f} ×"
                f"{peaks[size] / 1e6:9.2f} MB{peaks[size] / peaks[sizes[0]]:7.1f} ×"
            )


def peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def command(*words: str) -> None:
    subprocess.run([sys.executable, "-m", "fuzzygsa", *words], capture_output=True, check=True)


FIRST_RESULT = """import os, fuzzygsa
fuzzygsa.minimize(lambda x: x @ x, [(-5, 5)] * 5, {!r}, max_evals=1000)
os._exit(0)  # the result is there, so tidying up does not count"""


LIBRARIES = """import gc, os
gc.disable()
import numba, pandas, pydantic.main, scipy.optimize
os._exit(0)"""


def new_process(code: str, is_cached: bool = True) -> None:
    """It may keep Python's bytecode, which an installed package has from the start."""
    with tempfile.TemporaryDirectory() as empty:
        env = os.environ | ({} if is_cached else {"NUMBA_CACHE_DIR": empty})
        env.pop("PYTHONDONTWRITEBYTECODE", None)
        subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, check=True)


def start_up() -> None:
    print("A new process, to its first result")
    ours(iterations=3)
    sides = {
        f"{method}, empty cache": partial(new_process, FIRST_RESULT.format(method), False)
        for method in ("fgsa", "adaptive2", "auto")
    }
    sides["fgsa, warm cache"] = partial(new_process, FIRST_RESULT.format("fgsa"))
    sides["importing its libraries"] = partial(new_process, LIBRARIES)
    sides["fuzzygsa --help"] = partial(command, "--help")
    times = race(sides | {"NumPy GSA": numpy_gsa}, 4)
    tries = race(dict.fromkeys(range(10), sides["fgsa, warm cache"]), 1)
    times["the slowest of ten, warm"] = max(tries.values())
    for name, seconds in times.items():
        print(f"  {name:26}{seconds:9.2f} s{seconds / times['NumPy GSA']:8.1f} NumPy runs")


def local_search() -> None:
    print("adaptive4's time for an evaluation of a cheap function, against adaptive2's")
    for dim, budget in ((10, 5000), (5, 10_000), (10, 20_000), (20, 40_000), (40, 80_000)):
        problems = [fg.get_problem(name, dim, shift=0.4) for name in ("f1", "f5", "f9")]

        def runs(method: str, problems: list[fg.Problem] = problems, budget: int = budget) -> None:
            for problem in problems:
                fg.minimize(problem, method=method, max_evals=budget, rng=1)

        old, new = race({m: partial(runs, m) for m in ("adaptive2", "adaptive4")}, 2).values()
        print(f"  {f'{dim}-D, {budget:,}':26}{new / old:9.2f} ×")


if __name__ == "__main__":
    print(f"Processor: {processor()}")
    for part in (
        whole_runs,
        small_runs,
        own_algorithm,
        controller_calls,
        variants,
        kinds,
        per_agent,
        local_search,
        scaling,
        start_up,
        ablation,
    ):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
