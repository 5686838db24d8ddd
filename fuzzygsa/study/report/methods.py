"""A paragraph for a paper's methods, from what the store says was really done."""

from collections.abc import Iterator

from ...files.text import counted, listed
from ..analysis.frames import Frames

_TESTS = {
    "signed-rank": "Wilcoxon's signed-rank test",
    "t": "Welch's t-test",
    "paired-t": "the paired t-test",
}
ALL = 10**6


def methods_paragraph(results: Frames) -> str:
    return " ".join((*_design(results), *_statistics(results), *_software(results)))


def _design(results: Frames) -> Iterator[str]:
    arms = (f"{name} ({arm['about']})" for name, arm in results.arms.items())
    problems = (
        f"{name} ({case['about'].removeprefix(f'{name}, ')})"
        for name, case in results.problems.items()
    )
    yield f"We compared {listed(arms, ALL)}."
    yield f"The problems were {listed(problems, ALL)}."
    seeds = dict.fromkeys(arm["seed"] for arm in results.arms.values())
    yield (
        f"Each algorithm had {counted(results.planned_runs, 'independent run')} on each problem, "
        f"with seeds derived from {listed(seeds)}"
        + (", so that all had the same seed in a given run." if len(seeds) == 1 else ".")
    )
    least, most = results.runs.evaluations.agg(["min", "max"])
    yield f"A run used {least:,}{f' to {most:,}' * bool(most > least)} evaluations."
    if lost := len(results.failures) + results.missing:
        yield f"{counted(lost, 'run')} failed or had not been done, and entered no statistic."
    if results.is_constrained:
        yield (
            "Constraints were handled by the rules of Deb (2000), with equalities holding to 1e-4; "
            "an infeasible run ranked below every feasible one, and entered no mean."
        )


def _statistics(results: Frames) -> Iterator[str]:
    analysis = results.analysis
    if analysis.tolerance:
        yield f"Errors below {analysis.tolerance:g} counted as 0."
    if len(results.comparison):
        yield (
            f"Each algorithm was tested against {analysis.reference} on each problem by the "
            f"two-sided Wilcoxon rank-sum test at level {analysis.level:g}, with Holm's correction "
            f"over {counted(len(results.comparison), 'comparison')}."
        )
        if analysis.tests:
            names = listed(_TESTS[test] for test in analysis.tests)
            yield f"We also applied {names}, with the same correction."
    if results.friedman.pairs is not None:
        yield (
            "Mean ranks are those of the median results, compared by Friedman's test "
            f"(p = {results.friedman.p:.2g}) and Nemenyi's."
        )


def _software(results: Frames) -> Iterator[str]:
    for n, versions in enumerate(results.versions):
        runs = "The runs" if len(results.versions) == 1 else "Other runs" if n else "Some runs"
        yield f"{runs} were made with {listed((f'{k} {v}' for k, v in versions.items()), ALL)}."
