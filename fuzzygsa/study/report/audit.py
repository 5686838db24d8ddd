"""An audit's table and figures."""

from collections.abc import Iterator

import pandas as pd

from ...files.writing import file_stems
from ..analysis.audit import beats_both
from ..analysis.frames import Frames
from ..plan.model import AUDIT_BASELINES
from .effect_map import effect_map
from .gallery import Picture, convergence_pictures
from .layout import Cell, Table, number

_VERDICTS = ("better", "same", "worse")


def audit_table(results: Frames, tests: pd.DataFrame) -> Table:
    shares, rows = results.targets.mean(), []
    for name, group in tests.groupby("controller", sort=False):
        counts = group.value_counts(["baseline", "verdict"])
        scores = (
            " / ".join(str(counts.get((kind, verdict), 0)) for verdict in _VERDICTS)
            for kind in AUDIT_BASELINES
        )
        arms = (
            [name, *(f"{name} {kind}" for kind in AUDIT_BASELINES)] if shares.notna().any() else []
        )
        reached = (number(shares.get(arm, float("nan")), 3) for arm in arms)
        cells = (Cell(text, is_number=True) for text in (*scores, str(len(beats_both(group)))))
        rows.append([Cell(name), *cells, *reached])
    head = ["controller", *(f"against {kind}" for kind in AUDIT_BASELINES), "feedback helps"]
    caption = (
        "The number of problems on which the rules are significantly better than a baseline, show "
        "no difference, or are worse. Holm's correction covers all tests of the study. "
        "“Feedback helps” counts the problems on which the rules beat both constant and replay."
    )
    if shares.notna().any():
        head += [f"targets, {kind}" for kind in ("rules", *AUDIT_BASELINES)]
        caption += (
            " The last columns give the mean share of 51 accuracy targets that a run reached."
        )
    return Table("audit", "Audit of the controllers", caption, head, rows)


def audit_pictures(results: Frames, tests: pd.DataFrame, drawn: list[str]) -> Iterator[Picture]:
    """The figure of the verdicts. A controller whose baselines are not among the algorithms `drawn`
    in the common figures also gets a convergence figure with them."""
    names = tests.controller + " " + tests.baseline
    rows = dict(zip(names, tests.controller.str[:22] + " against " + tests.baseline, strict=True))
    meaning = "A12: probability that the rules beat the baseline"
    caption = (
        "Each controller against its three baselines (rows), on each problem (columns). “plain” is "
        "its algorithm without rules, “constant” holds every output at its mean, and “replay” "
        "changes the outputs with time alone. A12 is the probability that a run with the rules "
        "beats a run of the baseline, so blue favours the rules. A triangle marks where the rules "
        "are significantly better or worse."
    )
    table = tests.assign(arm=names, negligible=False)
    yield "audit", caption, effect_map(table, rows, [*results.problems], meaning)
    for name, stem in file_stems(tests.controller.unique()).items():
        if not {*(baselines := names[tests.controller == name].unique())} <= {*drawn}:
            yield from convergence_pictures(results, [name, *baselines], f"convergence-{stem}")
