"""Stored runs that may have been made with another year's CEC function.

Up to release 0.3.0, a process that went from a CEC function to another year's function of the same
number and dimension kept the first one's shifts and rotations.
"""

import json
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ...errors import InputError
from ...files.text import counted, listed
from ...problems.cec import FUNCTIONS, cec_problem, confusable
from ..plan.model import Record
from ..running.job import YEARS_APART
from ..store import RunKey, Store

REASON = (
    "release 0.3.0 and earlier could give a CEC function the shifts and rotations of another year"
)


def stale_runs(store: Store, *planned: Record) -> dict[RunKey, str]:
    """Each such run, with its problem's name. `planned` are manifests that are not stored yet.

    A run is stale if the store holds old runs of a function that it could be confused with. That
    function may also have been in another study, so the other runs' results are checked.
    """
    names = {
        key: (name, case["family"])
        for manifest in (*store.manifests(), *planned)
        for name, case in manifest["problems"].items()
        if case["family"] in FUNCTIONS
        for key in case["keys"]
    }
    groups = defaultdict(list)
    for key, best, details in store.finished_without(YEARS_APART) if names else ():
        if found := names.get(key[1].partition("/")[0]):
            x = json.loads(details)["x"]
            groups[found[1], len(x)].append((key, found[0], best, x))
    stale, confused = dict[RunKey, str](), confusable(groups)
    for function, runs in groups.items():
        *_, values, points = zip(*runs, strict=True)
        if function in confused or not _agree(*function, values, points):
            stale |= {key: name for key, name, *_ in runs}
    return stale


def _agree(family: str, dim: int, values: tuple[float, ...], points: tuple[object, ...]) -> bool:
    """Whether the function has these values at these points, with or without its optimum."""
    try:
        problem = cec_problem(*FUNCTIONS[family], dim)
    except InputError:  # minionpy is not installed, or the problem only has such a name
        return True
    true = np.asarray(problem(np.array(points, float).T))
    offsets = np.array([[0.0], [problem.optimum]])
    return bool(np.isclose(values + offsets, true, rtol=1e-7).any(axis=0).all())


def notice(problems: Iterable[str]) -> str:
    """`problems` has a name for each stale run."""
    names = [*problems]
    distinct = [*dict.fromkeys(names)]
    return (
        f"{counted(len(names), 'stored run')} may be wrong, because {REASON}. "
        f"The stale runs are on {listed(distinct, len(distinct))}."
    )
