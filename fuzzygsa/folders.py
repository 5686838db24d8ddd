"""Opening a results folder, whichever kind of study wrote it."""

from __future__ import annotations

from pathlib import Path

from .ablation import results as _ablation  # noqa: F401 (Results chooses among its subclasses)
from .errors import check_choice
from .files import PathLike
from .study import audit as _audit  # noqa: F401
from .study.report.ioh import export_ioh
from .study.results import Results, write_report
from .study.store import locked
from .tuning import ladder as _discovery  # noqa: F401
from .tuning import results as _tuning  # noqa: F401

__all__ = ["Results", "load_results", "report"]


def load_results(folder: PathLike, **analysis: object) -> Results:
    """Open the results that `run_study`, `ablate`, `tune` or `discover` stored.

    Parameters
    ----------
    folder : str or path
        The folder that was given as `out`.
    **analysis : object
        Settings that replace those of the study: `reference` (the algorithm that the others are
        tested against), `level` (the significance level), `tolerance` (values within it count as
        equal), `tests` (any of "signed-rank", "t" and "paired-t", beside the rank-sum test) and
        `figures` ("png", "pdf" or "svg").

    Returns
    -------
    Results
        The tables and the conclusion.

    Raises
    ------
    InputError
        If the folder holds no results, or a setting is not valid.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
    >>> study |= dict(dim=2, iterations=5, runs=3)
    >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
    >>> fg.load_results("results", reference="random").comparison.arm.tolist()
    ['fgsa']
    """
    return Results(Path(folder), "study", **analysis)


def report(folder: PathLike, *, export: str | None = None, **analysis: object) -> Results:
    """Write the report of a study again, from its stored runs.

    The folder gets `report.html`, CSV files, tables in Markdown and LaTeX, and figures. The new
    report replaces the old one, but a file that you edited is moved aside.

    Parameters
    ----------
    folder : str or path
        The folder that was given as `out` to `run_study`, `ablate`, `tune` or `discover`.
    export : {"ioh"}, optional
        Also write the runs in IOHprofiler's format, which IOHanalyzer reads, into `folder`/ioh.
    **analysis : object
        Any of `reference`, `level`, `tolerance`, `tests` and `figures`, as for `load_results`.

    Returns
    -------
    Results
        The tables and the conclusion.

    Raises
    ------
    InputError
        If the folder holds no results or is in use, or a setting is not valid.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> study = dict(problems=["f1"], arms=["random"], dim=2, max_evals=100, runs=2)
    >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
    >>> (fg.report("results").folder / "report.html").exists()
    True
    """
    if export is not None:
        check_choice("export format", export, ["ioh"])
    results = Results(Path(folder), "study", **analysis)
    with locked(results.folder):
        if export:
            export_ioh(results)
        write_report(results)
    return results
