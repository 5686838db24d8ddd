"""A paragraph for a paper's methods, from what the store says was really done."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ...files.text import counted, listed
from ...methods import METHODS
from ...methods.libraries import CMAES
from ...methods.minion import Winner
from ...methods.registry import SOURCES
from ...problems.catalogue import SUITES
from ..analysis.frames import Frames
from ..analysis.verdicts import seen_in_training, tolerance_rule
from ..plan.model import Record
from .algorithms import ALL, algorithms, budgets
from .bibliography import CitingText, cite, with_citations

_TESTS = {
    "signed-rank": f"Wilcoxon's signed-rank test{cite('wilcoxon1945')}",
    "t": f"Welch's t-test{cite('welch1947')}",
    "paired-t": "the paired t-test",
}
_TUNED = f"tuned by CMA-ES{cite('hansen2001')}"
_SUITES = {
    "classical": f"the classical benchmark set{cite('yao1999')}",
    "bbob": f"the BBOB suite{cite('hansen-bbob2009')}",
    "cec2011": f"the CEC 2011 suite{cite('das2010')}",
    "cec2014": f"the CEC 2014 suite{cite('liang2013')}",
    "cec2017": f"the CEC 2017 suite{cite('awad2016')}",
    "cec2022": f"the CEC 2022 suite{cite('kumar2021')}",
}
_LIBRARIES = {
    "numpy": ["harris2020"],
    "numba": ["lam2015"],
    "scipy": ["virtanen2020"],
    "ioh": ["denobel2024"],
    "cma": ["hansen2019"],
    "minionpy": ["muzakka2025"],
}


def methods_paragraph(results: Frames) -> str:
    """As plain text, which cites by author and year."""
    return _paragraph(results).plain()


def methods_files(results: Frames) -> dict[str, str]:
    """The paragraph in Markdown and LaTeX, and the works that it cites, by their file names."""
    return _paragraph(results).files()


def _paragraph(results: Frames) -> CitingText:
    parts = algorithms, _training, _problems, _runs, _statistics, _software
    return CitingText(" ".join(sentence for part in parts for sentence in part(results)))


def _training(results: Frames) -> Iterator[str]:
    if not (training := results._manifest["training"]):
        return
    problems, sample, is_discovery = training["problems"], training["sample"], "links" in training
    yield (
        f"The rules of “{'discovered' if is_discovery else 'tuned'}” and the baselines “constant” "
        f"and “schedule” were each {'sought' if is_discovery else _TUNED} "
        f"for {counted(training['generations'], 'generation')} of "
        f"{training['population_size']} candidates."
    )
    yield _problems_were("training problem", problems)
    where = "each training problem" if len(problems) > 1 else "it"
    if sample and sample < len(problems):
        where = f"each of {counted(sample, 'training problem')}, taken in turn"
    count = training.get("runs_per_candidate", 1) // len(problems)
    yield (
        f"In a generation, every candidate made {f'{count} runs' if count > 1 else 'one run'} on "
        f"{where}, with {training['population']} "
        f"and {training['length']}. Each generation had new random seeds, which were derived from "
        f"the base seed {training['seed']} and differed from those of the test."
    )
    if is_discovery:
        yield from _discovery(training)


def _discovery(training: Record) -> Iterator[str]:
    yield (
        f"All numbers were {_TUNED}. The searches set {listed(training['parameters'], ALL)}, and "
        "the schedule was straight between five evenly spaced points of the run."
    )
    start, is_kept = training.get("start") or ("the tuned schedule", False)
    yield (
        "The schedule began as the better of the constants and the defaults, and the rules began "
        f"as {start}."
    )
    if training["links_tried"]:
        yield (
            f"In the first half of their generations, Thompson sampling{cite('thompson1933')} "
            f"chose among {counted(training['links_tried'], 'link')} from a signal to a parameter, "
            "and the second half tuned the best ones. The signals were "
            f"{listed(training['signals'], ALL)}."
        )
    else:
        yield "Their numbers were tuned, and no new link from a signal to a parameter was tried."
    if is_kept:
        yield f"The result did not beat {start} in validation, so that was kept instead."
    where = "the validation problems" if training["validation"] else "the same problems"
    yield (
        "A rule stayed only if its removal lowered the mean score by two standard errors, or to "
        f"more than one below that of all rules, in {training['validation_runs']} runs with new "
        f"seeds on {where}."
    )
    if training["validation"]:
        yield _problems_were("validation problem", training["validation"])
    runs, evaluations, seconds = training["cost"]
    yield (
        f"The searches and the validation took {runs:,.0f} runs, {evaluations:,.0f} evaluations "
        f"and {seconds / 60:,.1f} minutes of one processor core. The test was run once, after all "
        "choices. For the overall verdict, each run's score was averaged over the test problems, "
        "and seven pairs of algorithms were compared by the paired t-test, with Holm's correction."
    )


def _problems(results: Frames) -> Iterator[str]:
    noun = "test problem" if results._manifest["training"] else "problem"
    yield _problems_were(noun, results.problems)
    yield from seen_in_training(results)


def _problems_were(noun: str, problems: Mapping[str, Record]) -> str:
    """The problems by suite. Those with the same description share it."""
    suites: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, case in problems.items():
        if name == f"{case['title']} {case['dim']}-D":  # the details give the dimension
            name = case["title"]
        suites[_suite(case)][_details(name, case)].append(name)
    groups = []
    for suite, alike in suites.items():
        parts = (
            f"{listed(names, ALL)} ({'each: ' * (len(names) > 1)}{details})"
            for details, names in alike.items()
        )
        groups.append(listed(parts, ALL) + f" from {_SUITES.get(suite)}" * bool(suite))
    return f"The {noun}{' was' if len(problems) == 1 else 's were'} {'; and '.join(groups)}."


def _suite(case: Record) -> str:
    """A user's own problem may have the name of a benchmark, and is from no suite."""
    suites = (suite for suite in _SUITES if case["family"] in SUITES[suite])
    return "" if case["own"] else next(suites, "")


def _details(name: str, case: Record) -> str:
    words = [
        "" if case["title"] == name else with_citations(case["title"]),
        "box [{:g}, {:g}]".format(*case["box"]) if case["box"] else "",
        "constrained" if case.get("constrained") else "",
        counted(case["dim"], "variable"),
    ]
    return ", ".join(filter(None, [*words, *case["traits"]]))


def _runs(results: Frames) -> Iterator[str]:
    seeds = dict.fromkeys(arm["seed"] for arm in results.arms.values())
    yield (
        f"Each algorithm made {counted(results.planned_runs, 'independent run')}"
        + " on each problem" * (len(results.problems) > 1)
        + f", with random seeds derived from the base seed{'s' * (len(seeds) > 1)} {listed(seeds)}"
        + (", so that all had the same seed in a given run." if len(seeds) == 1 else ".")
    )
    yield from budgets(results)
    if lost := len(results.failures) + results.missing:
        yield f"{counted(lost, 'run')} failed or had not been done, and entered no statistic."
    if results.is_constrained:
        cases = (case for case in results.problems.values() if case.get("constrained"))
        tolerances = sorted({case.get("equality_tolerance", 1e-4) for case in cases})
        yield (
            f"Constraints were handled by Deb's feasibility rules{cite('deb2000')}, with a "
            f"tolerance of {' or '.join(f'{size:g}' for size in tolerances)} for any equality. "
            "A run that ended infeasible ranked below every feasible run, and was left out of "
            "means and standard deviations."
        )


def _statistics(results: Frames) -> Iterator[str]:
    analysis = results.analysis
    if analysis.tolerance:
        yield tolerance_rule(results)
    if len(results.comparison):
        yield (
            f"Each algorithm was tested against “{analysis.reference}”"
            + " on each problem" * (len(results.problems) > 1)
            + f" by the two-sided Wilcoxon rank-sum test{cite('wilcoxon1945')} at the significance "
            f"level {analysis.level:g}, with Holm's correction{cite('holm1979')} "
            f"over {counted(len(results.verdicts) // 2, 'comparison')}."
        )
        if analysis.tests:
            names = listed(_TESTS[test] for test in analysis.tests)
            yield f"We also applied {names}, with the same correction."
    if any("audit" in arm.get("role", {}) for arm in results.arms.values()):
        yield (
            "These comparisons include each audited controller against its own baselines. "
            "Their constants and schedules were the controller's average outputs over all "
            "problems, in pilot runs with other seeds."
        )
    if results.friedman.pairs is not None:
        yield (
            "We ranked the algorithms by their median result on each problem, and compared the "
            f"mean ranks by Friedman's test{cite('friedman1937')}, which gave "
            f"p = {results.friedman.p:.3g}, and by Nemenyi's post-hoc test{cite('nemenyi1963')}."
        )


def _software(results: Frames) -> Iterator[str]:
    idle = _idle_libraries(results)
    for n, versions in enumerate(results.versions):
        runs = "The runs" if len(results.versions) == 1 else "Other runs" if n else "Some runs"
        used = (
            f"{name} {version}{cite(*_LIBRARIES.get(name, ()))}"
            for name, version in versions.items()
            if name not in idle
        )
        yield f"{runs} were made with {listed(used, ALL)}."


def _idle_libraries(results: Frames) -> set[str]:
    """The store notes every extra that is installed. These are the ones that nothing could use."""
    settings = [arm["settings"] for arm in results.arms.values()]
    if any(s["kind"] != "built-in" or s["method"] not in SOURCES for s in settings):
        return set()  # a user's own code may call any of them
    kinds, training = [METHODS[s["method"]][0] for s in settings], results._manifest["training"]
    cases = *results.problems.values(), *training.get("problems", {}).values()
    suites = {case["family"].partition(":")[0] for case in cases}
    is_tuned = any(
        arm["role"].get("kind") in ("start", "discovered") for arm in results.arms.values()
    )
    used = {
        "ioh": "bbob" in suites,
        "cma": is_tuned or any(isinstance(kind, CMAES) for kind in kinds),
        "minionpy": any(suite.startswith("cec20") for suite in suites)
        or any(isinstance(kind, Winner) for kind in kinds),
    }
    return {name for name, is_used in used.items() if not is_used}
