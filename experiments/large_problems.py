"""Large problems whose objectives have kinks, on which a descent gains only slowly.

Each is built from random numbers around a planted minimum of 0, and is scaled so that a random
point has a value near 1,000. Those for training, validation and testing differ in size.
"""

from collections.abc import Callable

import numpy as np

import fuzzygsa as fg

Cost = Callable[[np.ndarray], np.ndarray]  # of the offsets from the minimum, a column a point


def _planted(name: str, cost: Cost, minimum: np.ndarray) -> fg.Problem:
    sample = np.random.default_rng(0).random((minimum.size, 50))
    scale = 1000 / cost(sample - minimum[:, None]).mean()

    def objective(x: np.ndarray) -> np.ndarray:
        return scale * cost(x - minimum[:, None])

    bounds = [(0, 1)] * minimum.size
    return fg.Problem(objective, bounds, name=f"{name} {minimum.size}", optimum=0, vectorized=True)


def regression(size: int) -> fg.Problem:
    """A fit by least absolute deviations, with correlated columns."""
    rng = np.random.default_rng(size)
    table = rng.standard_normal((size + 40, size)) + rng.standard_normal((size + 40, 1))
    return _planted("regression", lambda z: abs(table @ z).sum(axis=0), rng.uniform(0.1, 0.9, size))


def minimax(size: int) -> fg.Problem:
    """The largest error of a design, in which each error depends on a few neighbours."""
    rng = np.random.default_rng(size)
    weights = rng.uniform(-1, 1, (2, size, 1))

    def cost(z: np.ndarray) -> np.ndarray:
        errors = 2.5 * z + weights[0] * np.roll(z, 1, 0) + weights[1] * np.roll(z, 2, 0)
        return abs(errors).max(axis=0)

    return _planted("minimax", cost, rng.uniform(0.1, 0.9, size))


def production(plants: int, periods: int) -> fg.Problem:
    """Plants with rippled costs must meet each period's demand, and change their output slowly."""
    rng = np.random.default_rng(plants * periods)
    price, ripple, capacity = (
        rng.uniform(*ends, (plants, 1, 1)) for ends in ((0.5, 2), (4, 12), (0.3, 2))
    )

    def cost(z: np.ndarray) -> np.ndarray:
        z = z.reshape(plants, periods, -1)
        running = price * z**2 + 0.1 * abs(np.sin(ripple * z))
        ramps = np.maximum(abs(np.diff(z, axis=1)) - 0.2, 0)
        shortfall = abs((capacity * z).sum(axis=0))
        return running.sum(axis=(0, 1)) + 20 * ramps.sum(axis=(0, 1)) + 20 * shortfall.sum(axis=0)

    return _planted("production", cost, rng.uniform(0.1, 0.9, plants * periods))


def transport(sources: int, sinks: int) -> fg.Problem:
    """Shipments must meet supplies and demands, by exact penalties. Most routes are best unused."""
    rng = np.random.default_rng(sources * sinks)
    is_used = rng.random((sources, sinks, 1)) < 0.4
    price = rng.uniform(0.2, 1, is_used.shape) * ~is_used

    def cost(z: np.ndarray) -> np.ndarray:
        z = z.reshape(sources, sinks, -1)
        misses = abs(z.sum(axis=0)).sum(axis=0) + abs(z.sum(axis=1)).sum(axis=0)
        return (price * z).sum(axis=(0, 1)) + 30 * misses

    return _planted("transport", cost, (is_used * rng.uniform(0.05, 0.5, is_used.shape)).ravel())


training = [
    *(regression(110), minimax(140), production(6, 20), production(11, 20), transport(8, 15)),
    *(minimax(115), production(5, 25), production(8, 18), transport(10, 11), transport(7, 19)),
]
validation = [
    *(regression(120), minimax(130), production(7, 16), production(12, 17), transport(9, 13)),
    *(minimax(108), production(4, 29), production(10, 14), transport(6, 18), transport(11, 13)),
]
test = [regression(160), minimax(105), production(9, 15), production(7, 36), transport(12, 14)]

if __name__ == "__main__":
    study = {"problems": test, "arms": ["adaptive4", "adaptive3", "adaptive2", "arrde"]}
    runs = fg.run_study(study | {"runs": 5, "max_evals": 50_000}, "large", report=False).runs
    print(runs.pivot_table("error", "problem", "arm", "median").to_string(float_format="%.3g"))
