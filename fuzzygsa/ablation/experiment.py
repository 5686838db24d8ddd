"""Which parts of a rule base matter: its changed copies and its controls, run as one study."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, check_choice, check_number
from ..files import PathLike
from ..files.ledger import check_input_is_safe, publish
from ..files.locating import shipped_folder
from ..files.writing import file_stem
from ..fuzzy.formats import load_rules, toml
from ..fuzzy.rulebase import RuleBase
from ..methods import Method, set_up
from ..study.analysis.frames import Results
from ..study.plan.model import Arm, Study
from ..study.plan.published import read_published
from ..study.plan.spec import Source, load_study
from ..study.runner import complete, conclude
from ..study.running.workers import Workers, hire
from ..study.store import locked
from . import surgery
from .surgery import Change

PILOT_RUNS = 5
KNOTS = 25


def ablate(
    rules: PathLike | RuleBase,
    out: PathLike = "ablation",
    *,
    problems: Sequence[Any] | None = None,
    study: Source | None = None,
    method: str | Method = "fgsa",
    options: Mapping[str, Any] | None = None,
    groups: Sequence[Sequence[str]] = (),
    neighbours: bool = False,
    sensitivity: bool = False,
    shuffles: int = 3,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    quiet: bool = False,
    **settings: Any,
) -> Results:
    """Run or resume the ablation of a rule base, and write its report and rule files to `out`.

    Problems and settings come from `study`, whose arms are ignored. `problems` and any other key
    of a study file (`runs=10`, `iterations=200`) replace them. With neither, it is 25 runs on the
    15 functions of the FGSA paper. `groups` lists sets of rules to remove together, `neighbours`
    moves each conclusion, and `sensitivity` shifts and widens each term.
    """
    base, folder = load_rules(rules), Path(out)
    problems = problems.split(",") if isinstance(problems, str) else problems
    source = {"problems": ["fgsa-paper"]} if study is None else study
    plan = load_study(source, with_arms=False, problems=problems, **settings)
    check_input_is_safe(base, folder / "rules")
    check_number("shuffles", shuffles, 0, 1000, whole=True)
    for group in groups:
        if isinstance(group, str) or not group:
            raise InputError(f"a group is a list of rule labels, not {group!r}")
        for label in group:
            check_choice("rule", label, base.rules)

    def arm(change: Change) -> Arm:
        setup = set_up(method, change.rules, None, options, agents=plan.budget.agents)
        role = {"kind": change.kind, "subject": change.subject, "rules": [*change.labels]}
        return Arm(setup, plan.budget, f"rules/{file_stem(change.name)}.toml", role=role)

    full = Change("full", "full", base)
    title = base.name or Path(base.origin.source).stem or "a rule base"
    is_papers = rules in ("fgsa", "fgsa-swarm") and (method, options) == ("fgsa", None)
    table_6 = shipped_folder("experiments") / "published" / "fgsa-inputs.csv"
    changed = {key for key, value in settings.items() if value is not None} - {"runs", "seed"}
    is_papers &= study is None and problems is None and not changed
    plan = replace(
        plan,
        name=f"Ablation of {title}",
        arms={"full": arm(full)},
        notes=tuple(f"{k} steers nothing." for k, v in base.outputs.items() if not v.binding),
        analysis=replace(plan.analysis, reference="full"),
        published=(*read_published(table_6),) if is_papers else (),
    )
    with hire(jobs, scheduler) as workers, locked(folder):
        course = mean_course(plan, base, folder, workers, quiet, KNOTS)
        changes = [
            full,
            *_changes(base, course, groups, neighbours, sensitivity, shuffles, plan.seed),
        ]
        arms = {change.name: arm(change) for change in changes}
        arms["plain GSA"] = Arm(set_up("gsa"), plan.budget, "gsa", role={"kind": "plain"})
        publish(folder, "rules", {arms[c.name].about: toml.write(c.rules, []) for c in changes})
        complete(replace(plan, arms=arms), folder, workers, quiet)
        workers.close()
        return conclude(folder, report)


def mean_course(
    plan: Study, rules: RuleBase, folder: Path, workers: Workers, quiet: bool, knots: int
) -> pd.DataFrame:
    """Each output's mean over time and over all problems, from runs on seeds of their own.

    One course serves all problems, since a control that knew the problem would be no fair rival.
    """
    complete(
        replace(plan, runs=PILOT_RUNS, seed=f"pilot {plan.seed}"), folder, workers, quiet, "pilot"
    )
    pilot = Results(folder, "pilot")
    traces = [t["control"] for p in pilot.problems for t in pilot.traces("full", p).values()]
    if not traces:
        raise InputError(f"every pilot run failed. The first said: {pilot.failures.failure[0]}")
    columns = surgery.steering_columns(rules)
    joined = pd.concat(traces)[[*columns]].rename(columns=columns)
    knots = min(knots, *map(len, traces))
    course = joined.groupby(np.floor(joined.index * knots)).mean()
    return course.set_axis((course.index + 0.5) / knots)


def _changes(
    rules: RuleBase,
    course: pd.DataFrame,
    groups: Sequence[Sequence[str]],
    neighbours: bool,
    sensitivity: bool,
    shuffles: int,
    seed: int | str,
) -> Iterator[Change]:
    singles = ([label] for label, rule in rules.rules.items() if rule.enabled)
    yield from (surgery.without_rules(rules, labels) for labels in itertools.chain(singles, groups))
    yield from surgery.without_inputs(rules)
    yield from (surgery.frozen(rules, output, course[output].mean()) for output in course)
    yield from surgery.without_options(rules)
    yield from surgery.neighbours(rules) if neighbours else ()
    yield from surgery.reshaped(rules) if sensitivity else ()
    yield from surgery.shuffled(rules, shuffles, seed)
    yield Change("constant", "constant", surgery.constant(rules, course.mean()))
    yield Change("replay", "replay", surgery.schedule(rules, course, "replay"))
