"""A race among all links from a signal to a parameter, in which each run informs on several.

A candidate is the schedule with a few links. A Bayesian linear model learns each link's gain from
the candidates' scores, and each new candidate takes the links that are best in one draw from that
model (Thompson 1933). So the runs go to the links that may be good.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..study.plan.model import run_seed
from .links import Cause
from .search import Search

TOGETHER = 4  # links in a candidate
STRENGTHS = np.array([-1, -0.4, 0.4, 1])  # at which a link is tried
# A link's gain is a·strength + b·strength². These are the prior's standard deviations of a and b,
# in those of the scores.
PRIOR = 0.5, 0.4


class Entrant(NamedTuple):
    """A link that sets its parameter's level, or with `is_rate` its change in each iteration."""

    link: Cause
    is_rate: bool = False


Team = dict[Entrant, float]  # each with its strength


def race(
    search: Search,
    entrants: Sequence[Entrant],
    build: Callable[[Team], RuleBase],
    generations: range,
    most: int,
    advance: Callable[[], None],
) -> tuple[Team, list[float]]:
    """At most so many links that seem to gain, and each generation's mean score."""
    rng = np.random.default_rng(run_seed(search.training.seed, "race", 0))
    count, places = len(entrants), {entrant: n for n, entrant in enumerate(entrants)}
    precision, evidence = np.diag(np.repeat(PRIOR, count) ** -2.0), np.zeros(2 * count)
    mean, variances, course = evidence.copy(), list[float](), []
    together = max(min(TOGETHER, most, count // 3), 1)
    for generation in generations:
        scale = np.sqrt(np.mean(variances or [1]) or 1)
        noise = rng.standard_normal((2 * count, search.population))
        draws = mean + scale * np.linalg.solve(np.linalg.cholesky(precision).T, noise).T
        teams = [_best(entrants, draw, together) for draw in draws]
        scores, level = search.scores([*map(build, teams)], generation)
        strengths = np.zeros((len(teams), count))
        for row, team in zip(strengths, teams, strict=True):
            row[[places[entrant] for entrant in team]] = [*team.values()]
        features = np.hstack((strengths, strengths**2))
        features -= features.mean(axis=0)  # the generations differ in their problems
        precision += features.T @ features
        evidence += features.T @ scores
        mean = np.linalg.solve(precision, evidence)
        variances.append(scores.var())
        course.append(level)
        advance()
    return _best(entrants, mean, most), course


def _best(entrants: Sequence[Entrant], effects: Floats, most: int) -> Team:
    """A parameter is steered by its level or by its rate, but not by both."""
    table = effects.reshape(2, -1).T @ [STRENGTHS, STRENGTHS**2]
    gains, team, forms = table.max(axis=1), Team(), dict[str, bool]()
    for n in np.argsort(-gains, kind="stable"):
        link, is_rate = entrant = entrants[n]
        if len(team) == most or gains[n] <= 1e-12:
            break
        if forms.setdefault(link.parameter, is_rate) == is_rate:
            team[entrant] = float(STRENGTHS[table[n].argmax()])
    return team
