"""Discovering a controller: the searches, the choice among their results, and one test."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import check_number
from ..files import PathLike
from ..files.ledger import check_input_is_safe, publish
from ..files.userfile import FileFunction, names_code
from ..fuzzy.formats import toml
from ..fuzzy.model.system import Origin
from ..fuzzy.rulebase import RuleBase, load_rules
from ..methods import METHODS, Setup, find_method, set_up
from ..methods.named_code import path_from, read_method
from ..methods.setup import MethodArgument
from ..observer import register_signal
from ..optimize.progress import counting
from ..problems import Problem
from ..study.completion import complete
from ..study.controls import baselines, run_pilot
from ..study.plan import sizes
from ..study.plan.model import Arm, Record, Study
from ..study.plan.settings import rules_title
from ..study.results import Results
from ..study.runner import conclude
from ..study.running.workers import hire
from ..study.store import locked, open_store
from .given import as_sum
from .ladder import LINKS, RUNGS, DiscoveryResults
from .problems import Plans, Problems, check_unseen, held_out, plan_of
from .pruning import Validation, averaged
from .rungs import Rungs, firing
from .scope import Scope, named
from .search import HISTORY, Search, at_least, check_effort, history_text

DEFAULT_BUDGET = 10_000, 20  # on the default problems: evaluations, and runs of the test
VALIDATION = 2  # a rule base is validated in as many runs as this many generations have

_HEADER = (
    "Each rule that fires adds its amounts, times its firing strength, to the parameters.",
    "R1 always fires, and gives each parameter its usual value.",
)
_OF_LOGARITHMS = (
    "An output with log = true is the base-10 logarithm of its parameter; with",
    'mode = "add", it is that of a factor in each iteration.',
)


def discover(
    method: MethodArgument,
    out: PathLike = "discovery",
    *,
    train: Problems = None,
    test: Problems = None,
    validation: Problems = None,
    problem: Problem | None = None,
    start: PathLike | RuleBase | None = None,
    signals: Sequence[str] | None = None,
    parameters: Sequence[str] | None = None,
    max_rules: int = 12,
    generations: int = 40,
    population: int = 16,
    sample: int = 6,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    quiet: bool = False,
    **settings: object,
) -> Results:
    """Find out which signal should steer which parameter, and whether that beats a schedule.

    Three searches get the same effort on the training problems: one for constant parameters, one
    for a schedule that reads only the time, and one for rules with feedback from the search.
    Validation problems decide which rules stay. Then everything is tested once, on other problems.
    It needs the extra `tune`. All work is stored, so calling this again resumes it.

    Parameters
    ----------
    method : str, Algorithm or parts.GSA
        The algorithm to steer, as for `minimize`.
    out : str or path, default "discovery"
        The folder for `discovered.toml`, the stored runs and the report.
    train, test : sequence, str, path or dict, optional
        Each is a list of problems or a study, and they may share no problem. By default training
        has BBOB's odd-numbered functions in 10 dimensions, and the test has the even-numbered ones
        in 10 and 20 dimensions. A run then has 10,000 evaluations.
    validation : sequence, str, path or dict, optional
        The problems that decide which rules stay. By default they are taken out of `train`: a
        quarter of the instances, or else every third problem. With fewer than three problems, the
        rules are validated in runs with other seeds.
    problem : Problem, optional
        One problem to train on, in place of `train`. Without `test`, the rules are also tested on
        it, in runs with other seeds.
    start : str, path or RuleBase, optional
        Rules with which the search for feedback begins, in place of the tuned schedule. Their
        amounts must add up, as those of a `discovered.toml` do. Their options hold in all searches,
        and new rules are added only as far as `max_rules` leaves room.
    signals : sequence of str, optional
        The signals that rules may read; one of your own may be "signals.py:speed". By default they
        are all that the method can supply, except those that depend on a problem's units.
    parameters : sequence of str, optional
        The parameters that rules may set. By default they are the algorithm's own, without
        `restart` and `swarm_size`. With `start`, new rules may set the parameters that it sets, or
        those of them that you name here.
    max_rules : int, default 12
        The largest number of rules in `discovered.toml`, at least 2.
    generations, population : int, default 40 and 16
        The number of generations of each search, and of candidates in a generation.
    sample : int, default 6
        The number of runs of each candidate. They go through the training problems in turn.
    jobs : int, optional
        The number of local processes; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to make the runs on a cluster.
    report : bool, default True
        Whether to write `report.html`, the tables and the figures to `out`.
    quiet : bool, default False
        Whether to hide the progress bar.
    **settings : object
        Keys of a study file, such as `runs`, `max_evals`, `agents` and `dim`, for all problems.

    Returns
    -------
    Results
        The test results of "default", "constant", "schedule", "discovered" (the reference) and
        "replay". Its ``rules("discovered")`` is the rule base; if no feedback was found, that is
        the schedule or the constants. Its table `ladder` has each algorithm's score, and `links`
        has what each rule with feedback is worth.

    Raises
    ------
    InputError
        If an argument is not valid, the method has no parameters, or the problems overlap.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> tiny = dict(dim=2, iterations=5, runs=2, jobs=1, report=False, quiet=True)
    >>> tiny |= dict(generations=2, population=4, sample=1)
    >>> found = fg.discover("classic-de", train=["f1"], test=["f9"], **tiny)
    >>> found.ladder.arm.tolist()
    ['default', 'constant', 'schedule', 'discovered', 'replay']
    >>> rules = found.rules("discovered")
    """
    check_effort(generations, population, sample)
    check_number("sample", sample, 1, whole=True)
    check_number("max_rules", max_rules, 2, whole=True)
    folder, method = Path(out), read_method(method)
    find_method(method, steered=True)
    plans = Plans.of(train, test, problem, settings, *DEFAULT_BUDGET)
    training, checking = held_out(plans.training)
    if validation is not None:
        training, checking = plans.training, plan_of(validation, settings)
        check_unseen("validation", checking, "training", training)
        check_unseen("test", plans.test, "validation", checking)
    signals, parameters = named("signals", signals), named("parameters", parameters)
    for name in filter(names_code, signals or ()):
        register_signal(name)
    begun = None if start is None else load_rules(start)
    if begun:
        check_input_is_safe(begun.origin.source, *(folder / f"{name}.toml" for name in RUNGS))

    def arm(rules: RuleBase | None, plan: Study = training, file: str = "") -> Arm:
        setup = set_up(method, rules, agents=plan.budget.agents, quiet=True, signals=plans.signals)
        return Arm(setup, plan.budget, file or setup.name, rule_file=file)

    default, first, given = arm(None), arm(begun), as_sum(begun) if begun else None
    scope = Scope.of(first.setup, signals, parameters, given)
    sizes.check_runs(population, sample, 1)
    sizes.check_runs(5, len(plans.test.problems), plans.test.runs)
    for study in (training, checking, plans.test):
        sizes.check_fits(arm(None, study), sizes.largest(study.problems))

    with hire(jobs, scheduler) as workers, locked(folder):
        for study in (checking, plans.test, training):
            workers.admit(replace(study, arms={"default": default}))
        with open_store(folder, write=True) as store:
            repeats = max(sample // len(training.problems), 1)
            search = Search(training, arm, population, workers, store, sample, repeats)
            with counting(3 * generations, "generations", quiet) as advance:
                rungs = Rungs(search, first, scope, generations, advance)
                schedule = rungs.schedule(constant := rungs.constant())
                room = max_rules - (len(given.amounts) if given else 1)
                linked = rungs.with_feedback(given or schedule, room)
            count = VALIDATION * population * sample
            tasks = at_least(count, checking, f"validation {training.seed}")
            judge = replace(search, arm=lambda rules: arm(rules, checking))
            validator = Validation(judge, tasks, quiet)
            is_kept = given is not None and not validator.beats(linked, given)
            linked = given if given and is_kept else linked
            found = validator.choice(linked, schedule, constant, max_rules)
            strengths = firing(search, found)

        winners = {"constant": constant, "schedule": schedule, "discovered": found}
        rules = {name: winner.tidied().rules() for name, winner in winners.items()}
        analysis = replace(plans.test.analysis, reference="discovered")
        pilot = replace(training, arms={"discovered": arm(rules["discovered"])}, analysis=analysis)
        setup = pilot.arms["discovered"].setup
        rules["replay"] = baselines(
            run_pilot(pilot, folder, workers, quiet), "discovered", setup
        ).replay
        rules = {name: _titled(base, default.setup) for name, base in rules.items()}
        effort = training.effort(default)
        files = {f"{k}.toml": _text(v, k, default.setup, folder, effort) for k, v in rules.items()}
        publish(folder, "tuning", files | {HISTORY: history_text(rungs.history, generations)})

        arms = {"default": arm(None, plans.test)}
        arms |= {name: arm(rules[name], plans.test, f"{name}.toml") for name in rules}
        arms = {name: replace(entry, role={"kind": name}) for name, entry in arms.items()}
        labels = dict(zip(found.tidied().amounts, rules["discovered"].rules, strict=True))
        without = {
            labels[link]: arm(averaged(found, link, strengths).rules(), plans.test)
            for link in found.links
        }
        record: Record = {
            **plans.record(training),
            **effort,
            "generations": generations,
            "population_size": population,
            "sample": sample,
            "runs_per_candidate": min(sample, repeats * len(training.problems)),
            "validation": None if checking is training else checking.manifest()["problems"],
            "validation_runs": len(tasks),
            "parameters": [*scope.parameters],
            "start": begun and [rules_title(begun) or "a given rule base", is_kept],
            "signals": rungs.tried,
            "links_tried": rungs.entrants,
            "links": [*without],
            "cost": np.sum([*search.spent.values()], axis=0).tolist(),
        }
        name = f"Discovery of a controller for {default.setup.name or 'your method'}"
        plan = replace(plans.test, name=name, arms=arms, analysis=analysis, training=record)
        ablated = {"discovered": replace(arms["discovered"], role={}), **without}
        complete(plan, folder, workers, quiet)
        complete(replace(plan, arms=ablated, training={}), folder, workers, quiet, LINKS)
        workers.close()
        return conclude(DiscoveryResults(folder), report)


def _titled(rules: RuleBase, setup: Setup) -> RuleBase:
    """All have one title, since the store keeps equal rule bases only once."""
    title = f"Discovered for {setup.name or 'your method'}"
    return replace(rules, name=title, method=setup.name if setup.name in METHODS else "")


def _text(rules: RuleBase, name: str, setup: Setup, folder: Path, effort: Record) -> str:
    """The rule file. It names the user's code by its path from the folder."""
    if isinstance(source := getattr(setup.method, "source", None), FileFunction):
        rules = replace(rules, method=f"{path_from(folder, source)}:{source.name}")
    for key, variable in rules.inputs.items():
        if isinstance(signal := setup.signals.get(str(variable.binding)), FileFunction):
            rules = rules.bind(f"inputs.{key}", f"{path_from(folder, signal)}:{signal.name}")
    header = _HEADER + _OF_LOGARITHMS * any(output.log for output in rules.outputs.values())
    setting = f"Made for runs with {effort['population']} and {effort['length']}."
    origin = Origin(comments=(setting, *header * (name != "replay")))
    return toml.write(replace(rules, origin=origin), [])
