"""adaptive4 under small budgets, noise, whole numbers and constraints, beside its baselines.

    pip install coco-experiment pymoo
    python experiments/budgets.py [ALGORITHM ...]

A score is the share of 51 accuracy targets that the returned point reaches, judged without noise.
This is no study file, since a study knows only the values that the method saw.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import functools
import itertools
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg
from fuzzygsa.study.analysis.statistics import share_of_targets

Solve = Callable[..., fg.Result]

# The factors on BBOB's values in the suite bbob-mixint (Tušar et al. 2019).
MIXINT_FACTORS = 10.0 ** np.array(
    [0, -3, -1, -1, 0, -2, 0, -2, -2, -3, -2, -4, -1, 0, -1, 0, 1, 0, 1, -1, 0, 0, 1, -1]
)


def bbob(dim: int, budget: int, noise: float, solve: Solve, number: int, run: int) -> float:
    problem = fg.get_problem(f"bbob:{number}", dim, instance=11 + run)
    rng = np.random.default_rng([number, run])

    def measured(x: np.ndarray) -> np.ndarray:
        return problem.function(x) + noise * rng.standard_normal(x.shape[1])

    result = solve(measured, problem.bounds, max_evals=budget, vectorized=True, noisy=noise >= 1)
    return problem(result.x) - problem.optimum


def mixed_integer(solve: Solve, number: int, run: int) -> float:
    import cocoex

    suite = cocoex.Suite("bbob-mixint", f"instances:{1 + run}", f"function_indices:{number}")
    problem = suite.get_problem_by_function_dimension_instance(number, 10, 1 + run)
    box = [*zip(problem.lower_bounds, problem.upper_bounds, strict=True)]
    wholes = np.arange(10) < problem.number_of_integer_variables
    optimum = fg.get_problem(f"bbob:{number}", 10, instance=1 + run).optimum
    found = solve(problem, box, integrality=wholes, max_evals=3000).fun
    return found - optimum * MIXINT_FACTORS[number - 1]


def cec2006(solve: Solve, number: int, run: int) -> float:
    from pymoo.problems import get_problem

    problem = get_problem(f"g{number}")

    @functools.lru_cache(maxsize=1)
    def answers(data: bytes) -> dict[str, np.ndarray]:
        points = np.frombuffer(data).reshape(problem.n_var, -1).T.copy()
        return problem.evaluate(points, return_as_dictionary=True)

    def part(name: str, x: np.ndarray) -> np.ndarray:
        return answers(x.tobytes())[name].T

    limits: list[Any] = [partial(part, "G")] * bool(problem.n_ieq_constr)
    limits += [NonlinearConstraint(partial(part, "H"), 0, 0)] * bool(problem.n_eq_constr)
    box, optimum = [*zip(problem.xl, problem.xu, strict=True)], problem.pareto_front().min()
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        result = solve(
            lambda x: part("F", x)[0], box, constraints=limits, vectorized=True, max_evals=5000
        )
    return (result.fun - optimum) / max(1, abs(optimum)) if result.success else np.inf


# Each setting's function, its problems, the runs on each, and its budget.
SETTINGS = {
    "BBOB, 5-D": (partial(bbob, 5, 100, 0), range(1, 25), 15, 100),
    "BBOB, 10-D": (partial(bbob, 10, 500, 0), range(1, 25), 10, 500),
    "noise 0.001": (partial(bbob, 5, 300, 1e-3), range(1, 25), 10, 300),
    "noise 1": (partial(bbob, 5, 3000, 1), range(1, 25), 3, 3000),
    "bbob-mixint": (mixed_integer, range(1, 25), 3, 3000),
    "CEC 2006": (cec2006, [n for n in range(1, 25) if n not in (12, 20, 22)], 2, 5000),
}


@functools.cache
def algorithms() -> dict[str, dict[str, Any]]:
    weightless = fg.load_rules("adaptive4").bind("force_scale", "force_scale", (0, 1e-12))
    named = {name: {"method": name} for name in ("adaptive4", "adaptive3", "slsqp", "fgsa")}
    return named | {"no-gravity": {"rules": weightless}}


def one_run(algorithm: str, setting: str, number: int, run: int) -> tuple[float, float]:
    solve = partial(fg.minimize, rng=[number, run, 1], **algorithms()[algorithm])
    start = time.process_time()
    error = SETTINGS[setting][0](solve, number, run)
    return float(share_of_targets(error)), time.process_time() - start


if __name__ == "__main__":
    print(f"Score ± its standard error (ms an evaluation) in: {'; '.join(SETTINGS)}")
    with ProcessPoolExecutor() as pool:
        for algorithm in sys.argv[1:] or algorithms():
            cells, means = [], []
            for setting, (_, numbers, runs, budget) in SETTINGS.items():
                jobs = zip(*itertools.product(numbers, range(runs)), strict=True)
                found = np.array([*pool.map(partial(one_run, algorithm, setting), *jobs)])
                scores = found[:, 0].reshape(-1, runs)
                error = np.sqrt(scores.var(axis=1, ddof=1).mean() / scores.size)
                means.append(scores.mean())
                pace = np.median(found[:, 1]) / budget * 1e3
                cells.append(f"{scores.mean():.3f} ± {error:.3f} ({pace:.2f})")
            print(f"{algorithm:17}", *cells, f"mean {np.mean(means):.3f}", sep="  ", flush=True)
