"""The swarm moving over a two-dimensional landscape."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from ..errors import InputError, check_number
from ..files.writing import write_atomic
from ..jit import Floats
from ..optimize import Optimizer
from ..optimize.result import moves_of
from ..problems import Problem
from ..problems.problem import as_tuple
from .fonts import fit_fonts
from .notebook import Film
from .rendering import figure_of, styled
from .style import colour, label, new_axes


@styled
def animate_swarm(
    problem: Problem, frames: int = 60, ax: Axes | None = None, **settings: Any
) -> Film:
    """Make a run on a problem with two variables, and animate the swarm on its landscape.

    Darker ground is better, and a star marks the known optimum.

    Parameters
    ----------
    problem : Problem
        A problem in two dimensions.
    frames : int, default 60
        The most frames to show, up to 2000. They lie closest at the start, where the swarm moves
        most.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    **settings : object
        Arguments of `Optimizer`, such as `method` and `rng`. By default there are 200 iterations.

    Returns
    -------
    matplotlib.animation.FuncAnimation
        The animation. It plays in a notebook, and ``.save("swarm.gif")`` writes it to a file.

    Raises
    ------
    InputError
        If the problem does not have two dimensions, or a setting is not valid.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> film = fg.plots.animate_swarm(fg.get_problem("f9", dim=2), frames=3, iterations=5, rng=1)
    """
    if problem.dim != 2:
        raise InputError(f"a landscape needs 2 dimensions, and this problem has {problem.dim}")
    check_number("frames", frames, 1, 2000, whole=True)
    settings.setdefault("iterations", None if settings.get("max_evals") else 200)
    optimizer, asked = Optimizer(problem, **settings), []

    def watched(x: Floats) -> ArrayLike:
        asked.append(x.T.copy())
        return evaluate(x)

    def evaluate(x: Floats) -> ArrayLike:
        return seeded(x, *as_tuple(problem.args))

    seeded = problem.seeded(np.random.default_rng(0))
    result = moves_of(optimizer.run(Problem(watched, problem.bounds, vectorized=True)))
    starts = np.cumsum([0] + [len(points) for points in asked[:-1]])
    swarms = [asked[n] for n in np.searchsorted(starts, [0, *result.history.evaluations[:-1]])]

    ax = new_axes(4.2, 4.2, ax)
    x, y = (np.linspace(low, high, 240) for low, high in problem.space.ends)
    heights = np.asarray(evaluate(np.array(np.meshgrid(x, y)).reshape(2, -1)), float)
    ranks = rankdata(-heights if problem.maximize else heights, nan_policy="omit").reshape(240, 240)
    extent = (x[0], x[-1], y[0], y[-1])
    ax.imshow(ranks, "Blues_r", origin="lower", extent=extent, aspect="auto", alpha=0.8)
    if problem.minimizer is not None:
        ax.plot(*problem.minimizer, "*", color="white", markeredgecolor="black", markersize=13)
    agents = ax.scatter([], [], s=22, color=colour(4), edgecolor="black", linewidth=0.5, zorder=3)
    ax.set(xlabel="$x_1$", ylabel="$x_2$", xlim=extent[:2], ylim=extent[2:])
    ax.set_title(label(problem.name))
    fit_fonts(ax)

    @styled
    def show(n: int) -> list[Artist]:
        agents.set_offsets(swarms[n])
        iteration, best = result.history.index[n], result.history.best.iloc[n]
        title = f"{label(problem.name)}  iteration {iteration}, best {best:.3g}"
        return [agents, ax.set_title(title)]

    picks = np.unique(np.rint(np.linspace(0, 1, frames) ** 2 * (len(swarms) - 1)).astype(int))
    return Film(figure_of(ax), show, picks.tolist(), interval=120)


def save_film(film: Film, path: Path) -> Path:
    write_atomic(path, film.gif())
    return path
