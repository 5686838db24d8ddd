"""A comparison's runs so far as curves to draw and, once all are in, as verdicts."""

import numpy as np
import pandas as pd

from ..jit import Floats
from ..study.analysis import statistics as st
from .comparison import Comparison
from .runs import Digest

LEVEL = 0.05
FLOOR = 1e-8  # errors below it are equal
_WORST = 1e300  # stands for infinity, between which and a number no quantile lies


def errors(comparison: Comparison) -> dict[str, Floats]:
    """By arm, a row a run. Without a known optimum they count from the best value of any run."""
    problem = comparison.problem
    losses = {
        k: np.array([r.losses for r in [*runs]]) for k, runs in comparison.arms.items() if runs
    }
    if problem.optimum is None:
        best = min([_WORST, *(own.min() for own in losses.values())])
    else:
        best = -problem.optimum if problem.maximize else problem.optimum
    return {name: np.where(own - best < FLOOR, 0, own - best) for name, own in losses.items()}


def summary(comparison: Comparison) -> dict[str, object] | None:
    """None before the first run. A verdict on some of the runs would invite stopping at luck."""
    if not (curves := errors(comparison)):
        return None
    problem, wanted = comparison.problem, comparison.trial.runs
    arms = {name: comparison.arms[name][: len(own)] for name, own in curves.items()}
    is_whole = sum(map(len, arms.values())) == wanted * len(comparison.arms)
    verdicts = _verdicts(arms, curves) if is_whole else {}
    sign, own = -1 if problem.maximize else 1, arms["edited"]
    rows = [
        {
            "name": name,
            "bands": _quantiles(curves[name], [0.25, 0.5, 0.75]).tolist(),
            "value": sign * _quantiles(np.array([run.losses[-1] for run in runs]), [0.5]).item(),
            "runs": len(runs),
            "infeasible": sum(run.violation > 0 for run in runs),
            "verdict": verdicts.get(name, ""),
        }
        for name, runs in arms.items()
    ]
    warnings = [*dict.fromkeys(text for run in own for text in run.warnings)][:2]
    if problem.optimum is None and all((curve == 0).all() for curve in curves.values()):
        warnings.append("all values lie within 1e-8 from the start; if they matter, scale them up")
    return {
        "evaluations": own[0].evaluations,
        "arms": rows,
        "hasOptimum": problem.optimum is not None,
        "caution": _caution(wanted, len(comparison.arms) - 1),
        "warnings": warnings,
        "histograms": [
            (*key, np.sum([run.histograms[key] for run in own], axis=0).tolist())
            for key in own[0].histograms
        ],
        "fired": [(k, sum(run.fired[k] for run in own) / len(own)) for k in own[0].fired],
    }


def _quantiles(values: Floats, shares: list[float]) -> Floats:
    found = np.quantile(np.minimum(values, _WORST), shares, axis=0)
    return np.where(found < _WORST / 10, found, np.nan)


def _verdicts(arms: dict[str, list[Digest]], curves: dict[str, Floats]) -> dict[str, str]:
    """Runs are ranked by their violation, and then by their error."""
    ends = {
        name: np.column_stack(([run.violation for run in runs], curves[name][:, -1]))
        for name, runs in arms.items()
    }
    order = np.unique(np.concatenate([*ends.values()]), axis=0, return_inverse=True)[1]
    ranks = dict(zip(ends, order.reshape(len(ends), -1).astype(float), strict=True))
    rivals = [name for name in arms if name != "edited"]
    tests = [st.rank_sum(ranks["edited"], ranks[name]) for name in rivals]
    verdicts = {}
    for name, (_, a12), p in zip(
        rivals, tests, st.holm(pd.Series([p for p, _ in tests])), strict=True
    ):
        pairs = zip(arms[name], arms["edited"], strict=True)
        if all(np.array_equal(a.losses, b.losses) and a.violation == b.violation for a, b in pairs):
            verdicts[name] = "identical runs"
        elif not ends[name].any() and not ends["edited"].any():
            verdicts[name] = "equal, within 1e-8"
        elif p >= LEVEL:
            verdicts[name] = "no difference found"
        else:
            verdicts[name] = f"edited is {'better' if a12 > 0.5 else 'worse'}"
    return verdicts


def _caution(runs: int, rivals: int) -> str:
    if st.smallest_p(runs) * rivals >= LEVEL:
        return f"{runs} runs are too few for any verdict."
    return (
        f"Only {runs} runs on one problem: small effects go unseen, and among many edits "
        "some look good by luck. Confirm with fuzzygsa ablate."
    )
