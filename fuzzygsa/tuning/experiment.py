"""Learning a better rule base, beside baselines without feedback that get the same effort."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..files import PathLike
from ..files.ledger import check_input_is_safe, publish
from ..files.text import listed
from ..fuzzy.formats import toml
from ..fuzzy.rulebase import RuleBase, load_rules
from ..methods import set_up
from ..methods.named_code import read_method
from ..methods.setup import DEFAULT_METHOD, MethodArgument, method_for
from ..optimize.progress import counting
from ..problems import Problem
from ..study.completion import complete
from ..study.controls import baselines, run_pilot, with_random_search
from ..study.plan import sizes
from ..study.plan.model import Arm, Study
from ..study.plan.settings import rules_title
from ..study.results import Results
from ..study.runner import conclude
from ..study.running.workers import Workers, hire
from ..study.store import locked, open_store
from .earlier import KEPT, WINNERS, search_key, stored_winners
from .genes import Genes, fixed_terms
from .problems import Plans, Problems, split_begun
from .pruning import pruned
from .results import TuningResults
from .search import HISTORY, Search, check_effort, history_text

KNOTS = 5  # of the time-only schedule
DEFAULT_BUDGET = 20_000, 10  # on the default problems: evaluations, and runs of the test


def tune(
    rules: PathLike | RuleBase,
    out: PathLike = "tuning",
    *,
    train: Problems = None,
    test: Problems = None,
    problem: Problem | None = None,
    split: str | None = None,
    generations: int = 40,
    population: int = 16,
    sample: int | None = None,
    method: MethodArgument = DEFAULT_METHOD,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    quiet: bool = False,
    **settings: object,
) -> Results:
    """Tune a rule base on training problems, and judge it on test problems.

    CMA-ES moves the membership functions, the rules' consequents and the real-valued options; it
    needs the extra `tune`. Two baselines without feedback are tuned with the same effort:
    "constant" holds every output at one value, and "schedule" changes the outputs with time alone.
    If a test problem is your own, random search is run too, with as many evaluations as the tuned
    rules used. Each generation is stored, so calling this again resumes the work.

    Parameters
    ----------
    rules : str, path or RuleBase
        The rule base to start from, as for `load_rules`.
    out : str or path, default "tuning"
        The folder for `tuned.toml`, the stored runs and the report.
    train, test : sequence, str, path or dict, optional
        Each is a list of problems or a study, and they may share no problem. By default they come
        from the BBOB suite, in 10 dimensions with 20,000 evaluations, as `split` says.
    problem : Problem, optional
        One problem to tune on, in place of `train`. Without `test`, the rules are also judged on
        it, in runs with other seeds.
    split : {"functions", "instances"}, optional
        How the default problems are divided. With "functions", training has the odd-numbered
        functions, and the test has the even-numbered ones, also in twice the dimension. With
        "instances", both have all functions, in other instances. The default is "functions",
        except in a folder that began with "instances".
    generations : int, default 40
        The number of generations of CMA-ES.
    population : int, default 16
        The number of candidate rule bases in a generation, at least 4.
    sample : int, optional
        How many of the training problems a generation uses, in turn. By default it uses all.
    method : str, Algorithm or parts.GSA, default "fgsa" or the method that the rules name
        The algorithm that the rules steer, as for `minimize`.
    jobs : int, optional
        The number of local processes; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to make the runs on a cluster.
    report : bool, default True
        Whether to write `report.html`, the tables and the figures to `out`.
    quiet : bool, default False
        Whether to hide the progress bar.
    **settings : object
        Keys of a study file, such as `runs`, `max_evals` and `dim`, for training and test alike.

    Returns
    -------
    Results
        The test results of "tuned" (the reference), the baselines and "start", which is the rule
        base before tuning. Its ``rules("tuned")`` is the new rule base.

    Raises
    ------
    InputError
        If an argument is not valid, only one of `train` and `test` is given, or they overlap.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> tiny = dict(dim=2, iterations=5, runs=2, jobs=1, report=False, quiet=True)
    >>> results = fg.tune("fgsa", train=["f1"], test=["f9"], generations=1, population=4, **tiny)
    >>> list(results.arms)
    ['tuned', 'constant', 'schedule', 'start']
    >>> tuned = results.rules("tuned")
    """
    start, folder = load_rules(rules), Path(out)
    check_input_is_safe(start.origin.source, *(folder / f"{n}.toml" for n in WINNERS))
    check_effort(generations, population, sample)
    if split is not None and (train or test or problem):
        raise InputError("split divides the default problems, so it does not go with your own")
    plans = Plans.of(train, test, problem, settings, *DEFAULT_BUDGET, split or split_begun(folder))
    training, plan, signals = plans.training, plans.test, plans.signals
    method = method_for(read_method(method), start, signals)

    def arm(rules: RuleBase, about: str = "", plan: Study = training) -> Arm:
        setup = set_up(method, rules, agents=plan.budget.agents, quiet=True, signals=signals)
        return Arm(setup, plan.budget, about, rule_file=about)

    sizes.check_runs(population, min(len(training.problems), sample or len(training.problems)), 1)
    sizes.check_runs(4, len(plan.problems), plan.runs)
    for study in (training, plan):
        sizes.check_fits(arm(start, plan=study), sizes.largest(study.problems))
    pilot = replace(
        training, arms={"full": arm(start)}, analysis=replace(plan.analysis, reference="full")
    )

    def search(workers: Workers) -> tuple[dict[str, RuleBase], dict[str, list[float]]]:
        made = baselines(
            run_pilot(pilot, folder, workers, quiet), "full", pilot.arms["full"].setup, KNOTS
        )
        codings = {
            "tuned": Genes(start),
            "constant": Genes.of_baseline(made.constant),
            "schedule": Genes.of_baseline(replace(made.schedule, name="schedule")),
        }
        found, scores = {}, {}
        bar = counting(len(codings) * generations, "generations", quiet)
        with open_store(folder, write=True) as store, bar as advance:
            tuner = Search(training, arm, population, workers, store, sample)
            for name, coding in codings.items():
                found[name], scores[name] = tuner.run(coding, generations, advance)
        idle = _idle(replace(pilot, arms={"full": arm(found["tuned"])}), folder, workers, quiet)
        return found | {"tuned": pruned(found["tuned"], idle)}, scores

    # The arms are set up quietly, so this gives their warnings once.
    set_up(method, start, agents=training.budget.agents, signals=signals)
    with hire(jobs, scheduler) as workers, locked(folder):
        with open_store(folder, write=True) as store:
            effort = generations, population, sample or 0
            found = stored_winners(store, pilot, arm(start, plan=plan).key, effort)
        if is_earlier := bool(found):
            files = {path.name: path.read_bytes() for path in folder.glob(HISTORY)}
        else:
            found, scores = search(workers)
            files = {HISTORY: history_text(scores, generations).encode()}
        texts = {f"{name}.toml": toml.write(learnt, []) for name, learnt in found.items()}
        publish(folder, "tuning", {**texts, **files})
        arms = {name: arm(learnt, f"{name}.toml", plan) for name, learnt in found.items()}
        arms["start"] = replace(
            arm(start, "the rules before tuning", plan), rule_file=rules_title(start)
        )
        record = {
            **plans.record(),
            **training.effort(arm(start)),
            "generations": generations,
            "population_size": population,
            "sample": sample,
            KEPT: search_key(pilot, effort) if is_earlier else None,
        }
        plan = replace(
            plan,
            name=f"Tuning of {rules_title(start) or 'a rule base'}",
            arms={name: replace(entry, role={"kind": name}) for name, entry in arms.items()},
            analysis=replace(plan.analysis, reference="tuned"),
            notes=(*_notes(start, found["tuned"], is_earlier),),
            training=record,
        )
        complete(with_random_search(plan, folder, workers, quiet), folder, workers, quiet)
        workers.close()
        return conclude(TuningResults(folder), report)


def _notes(start: RuleBase, tuned: RuleBase, is_earlier: bool) -> Iterator[str]:
    yield (
        "“tuned” is the tuned rule base, and “start” is the rule base before tuning. Two baselines "
        "use no feedback from the search, and were tuned with the same effort: “constant” holds "
        "every output at one value, and “schedule” changes the outputs with time alone."
    )
    if dropped := [label for label in start.rules if label not in tuned.rules]:
        yield f"These rules never fired in training, and were removed: {listed(dropped)}."
    if is_earlier:
        yield "The search was made by release 0.3.0 or earlier, which coded candidates otherwise."
    elif names := fixed_terms(start):
        yield (
            "These membership functions stayed fixed, because none of their numbers can move, as "
            f"when all their corners lie at the ends of the range: {listed(names, 30)}."
        )


def _idle(plan: Study, folder: Path, workers: Workers, quiet: bool) -> list[str]:
    """The rules that never fire in a few runs on each training problem."""
    complete(replace(plan, runs=3, seed=f"pruning {plan.seed}"), folder, workers, quiet, "pruning")
    results = Results(folder, "pruning")
    runs = [run for problem in plan.problems for run in results.details("full", problem).values()]
    counts = pd.DataFrame([run["fired"] for run in runs]).sum()
    return [*counts.index[counts == 0]]
