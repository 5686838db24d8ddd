"""Which parts of a rule base matter: its changed copies and its controls, run as one study."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, check_choice, check_number
from ..files import PathLike
from ..files.ledger import check_input_is_safe, publish
from ..files.locating import shipped_folder
from ..files.text import listed
from ..files.writing import file_stems
from ..fuzzy.formats import toml
from ..fuzzy.rulebase import RuleBase, load_rules
from ..limits import MAX_ABLATED_RULES, MAX_SHUFFLES
from ..methods import Method, find_method, set_up
from ..methods.named_code import read_method
from ..methods.registry import short_name
from ..methods.setup import DEFAULT_METHOD, MethodArgument, method_for
from ..study.completion import complete
from ..study.controls import (
    Baselines,
    baselines,
    differs_by_agent,
    run_pilot,
    with_random_search,
)
from ..study.plan import sizes
from ..study.plan.model import Arm
from ..study.plan.published import read_published
from ..study.plan.settings import rules_title
from ..study.plan.spec import Source, load_without_arms
from ..study.results import Results
from ..study.runner import conclude
from ..study.running.workers import hire
from ..study.store import locked
from . import surgery
from .results import AblationResults
from .surgery import Change


def ablate(
    rules: PathLike | RuleBase,
    out: PathLike = "ablation",
    *,
    problems: Sequence[object] | None = None,
    study: Source | None = None,
    method: MethodArgument = DEFAULT_METHOD,
    options: Mapping[str, object] | None = None,
    groups: Sequence[Sequence[str]] = (),
    neighbours: bool = False,
    sensitivity: bool = False,
    shuffles: int = 3,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    quiet: bool = False,
    **settings: object,
) -> Results:
    """Find out which parts of a rule base matter, by running it with each part removed.

    The full rule base is compared with copies that lack one rule, input or option, or hold one
    output at its mean. It is also compared with baselines: every output held at its mean
    ("constant"), a schedule of the outputs' averages over time ("replay"), and the plain algorithm.
    Rules that give each agent its own values have two more baselines, in which the agents get the
    mean of those values, or one another's. If a problem is your own, random search is run too,
    with as many evaluations as the full rule base used. Like any study, an ablation resumes when it
    is called again.

    Parameters
    ----------
    rules : str, path or RuleBase
        The rule base, as for `load_rules`.
    out : str or path, default "ablation"
        The folder for the stored runs, the report and each configuration's rule file.
    problems : sequence, optional
        Names of problems or suites, or `Problem` objects. They replace those of `study`.
    study : str, path or dict, optional
        A study that gives the problems and settings; its algorithms are ignored. By default there
        are 25 runs on each of the 15 functions of Yu et al. (2020).
    method : str, Algorithm or parts.GSA, default "fgsa" or the method that the rules name
        The algorithm that the rules steer, as for `minimize`.
    options : mapping, optional
        Options of that method.
    groups : sequence of sequences of str, optional
        Sets of rules to remove together, such as ``[["R1", "R2"]]``.
    neighbours : bool, default False
        Whether to also move each rule's consequent to the adjacent terms.
    sensitivity : bool, default False
        Whether to also shift and widen each membership function.
    shuffles : int, default 3
        The number of copies in which the consequents are assigned to the rules at random.
    jobs : int, optional
        The number of local processes; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to make the runs on a cluster.
    report : bool, default True
        Whether to write `report.html`, the tables and the figures to `out`.
    quiet : bool, default False
        Whether to hide the progress bar.
    **settings : object
        Other keys of a study file, such as ``runs=10``. They replace those of `study`.

    Returns
    -------
    Results
        The tables, with the effect of each change in `ablation`. The reference is "full".

    Raises
    ------
    InputError
        If the rules, a problem or a setting is not valid, or the ablation is too large.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> tiny = dict(dim=2, iterations=5, runs=2, jobs=1, report=False, quiet=True)
    >>> effects = fg.ablate("fgsa", problems=["f1"], shuffles=0, **tiny).ablation
    >>> effects.arm.head(2).tolist()
    ['without R1', 'without R2']
    """
    base, folder = load_rules(rules), Path(out)
    problems = problems.split(",") if isinstance(problems, str) else problems
    source = {"problems": ["fgsa-paper"]} if study is None else study
    plan = load_without_arms(source, problems=problems, **settings)
    method = method_for(read_method(method), base, plan.signals)
    check_input_is_safe(base.origin.source, folder / "rules")
    check_number("shuffles", shuffles, 0, MAX_SHUFFLES, whole=True)
    for group in groups:
        if isinstance(group, str) or not group:
            raise InputError(f"a group is a list of rule labels, not {group!r}")
        for label in group:
            check_choice("rule", label, base.rules)
    count = _most_arms(base, neighbours, sensitivity) + len(groups) + shuffles
    sizes.check_runs(count, len(plan.problems), plan.runs)
    sizes.check_total("rules in the changed rule bases", count * len(base.rules), MAX_ABLATED_RULES)

    def arm(change: Change, path: str) -> Arm:
        agents, is_variant = plan.budget.agents, change.kind != "full"
        setup = set_up(
            method,
            change.rules,
            None,
            options,
            agents=agents,
            quiet=is_variant,
            is_baseline=is_variant,
            signals=plan.signals,
        )
        role = {"kind": change.kind, "subject": change.subject, "rules": [*change.labels]}
        words = (f"{key} = {value}" for key, value in (options or {}).items())
        about = ", ".join([setup.name or "own method", path, *words])
        return Arm(
            setup, plan.budget, about, role=role, rule_file=path, overrides=(*(options or ()),)
        )

    full = Change("full", "full", base)
    title = rules_title(base) or "a rule base"
    is_papers = rules in ("fgsa", "fgsa-swarm") and (method, options) == ("fgsa", None)
    table_6 = shipped_folder("experiments") / "published" / "fgsa-inputs.csv"
    changed = {key for key, value in settings.items() if value is not None} - {"runs", "seed"}
    is_papers &= study is None and problems is None and not changed
    plan = replace(
        plan,
        name=f"Ablation of {title}",
        arms={"full": arm(full, _paths([full])["full"])},
        notes=(*_notes(base, sensitivity),),
        analysis=replace(plan.analysis, reference="full"),
        published=(*read_published(table_6),) if is_papers else (),
    )
    sizes.check_fits(plan.arms["full"], sizes.largest(plan.problems))
    with hire(jobs, scheduler) as workers, locked(folder):
        pilot = run_pilot(plan, folder, workers, quiet)
        made = baselines(pilot, "full", plan.arms["full"].setup)
        asked = groups, neighbours, sensitivity, shuffles
        changes = [full, *_changes(base, find_method(method)[1], made, *asked, plan.seed)]
        changes += surgery.shared_out(base) if differs_by_agent(pilot, base) else ()
        paths = _paths(changes)
        arms = {**plan.arms, **{c.name: arm(c, paths[c.name]) for c in changes[1:]}}
        plain = made.plain
        arms[f"plain {short_name(plain.method)}"] = Arm(
            plain, plan.budget, plain.method.PLAIN, role={"kind": "plain"}
        )
        publish(folder, "rules", {paths[c.name]: toml.write(c.rules, []) for c in changes})
        plan = with_random_search(replace(plan, arms=arms), folder, workers, quiet)
        complete(plan, folder, workers, quiet)
        workers.close()
        return conclude(AblationResults(folder), report)


def _notes(rules: RuleBase, sensitivity: bool) -> Iterator[str]:
    for name in rules.outputs:
        if name not in rules.steering_outputs():
            yield f"The output {name} does not set any parameter of the algorithm."
    if sensitivity and (names := [*surgery.fixed_terms(rules)]):
        yield (
            "These membership functions stay fixed in the sensitivity analysis, because they have "
            f"no corner inside the range that can move: {listed(names, 30)}."
        )


def _paths(changes: Iterable[Change]) -> dict[str, str]:
    return {
        name: f"rules/{stem}.toml" for name, stem in file_stems(c.name for c in changes).items()
    }


def _most_arms(rules: RuleBase, neighbours: bool, sensitivity: bool) -> int:
    """An upper estimate, without the groups and shuffles, for which no rule base is made."""
    parts = len(rules.rules) + len(rules.inputs) + len(rules.outputs) + len(rules.options)
    conclusions = sum(len(rule.conclusions) for rule in rules.rules.values())
    terms = sum(len(variable.terms) for _, _, variable in rules.variables())
    return 10 + parts + 2 * conclusions * neighbours + 3 * terms * sensitivity


def _changes(
    rules: RuleBase,
    method: Method,
    made: Baselines,
    groups: Sequence[Sequence[str]],
    neighbours: bool,
    sensitivity: bool,
    shuffles: int,
    seed: int | str,
) -> Iterator[Change]:
    singles = ([label] for label, rule in rules.rules.items() if rule.enabled)
    yield from (surgery.without_rules(rules, labels) for labels in itertools.chain(singles, groups))
    yield from surgery.without_inputs(rules)
    yield from (surgery.frozen(rules, output, mean) for output, mean in made.course.mean().items())
    yield from surgery.without_options(rules, method)
    yield from surgery.without_footprint(rules)
    yield from surgery.neighbours(rules) if neighbours else ()
    yield from surgery.reshaped(rules) if sensitivity else ()
    yield from surgery.shuffled(rules, shuffles, seed)
    yield Change("constant", "constant", made.constant)
    yield Change("replay", "replay", made.replay)
