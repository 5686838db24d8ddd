"""Running a study, from its file to its report."""

from __future__ import annotations

from pathlib import Path

from ..errors import log, warn
from ..files import PathLike
from ..files.text import counted
from .audit import with_baselines
from .completion import as_begun, complete, missing
from .plan.model import Study
from .plan.spec import Source, load_study
from .results import Results, write_report
from .running.workers import hire
from .store import locked, open_store


def run_study(
    study: Source | Study,
    out: PathLike = "results",
    jobs: int | None = None,
    *,
    scheduler: str | None = None,
    report: bool = True,
    quiet: bool = False,
    fresh: bool = False,
) -> Results:
    """Run several algorithms many times on several problems, and compare them statistically.

    Each run is stored as it ends, so calling this again does only the runs that are missing. A run
    that fails does not stop the study; it is listed in `Results.failures`.

    Parameters
    ----------
    study : str, path or dict
        A study file, the name of a shipped study, or a dict with the keys of a study file. The main
        keys are `problems`, `arms` (the algorithms), `runs` (25), `seed` (1), `dim`, `iterations`
        or `max_evals`, and `reference` (the algorithm that the others are tested against; by
        default the first). The manual's page on studies has all keys.
    out : str or path, default "results"
        The folder for the stored runs and the report.
    jobs : int, optional
        The number of local processes; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to make the runs on a cluster.
    report : bool, default True
        Whether to write `report.html`, the tables and the figures to `out`.
    quiet : bool, default False
        Whether to hide the progress bar.
    fresh : bool, default False
        Whether to drop the study's stored runs and do them again.

    Returns
    -------
    Results
        The tables and the conclusion.

    Raises
    ------
    InputError
        If the study has a mistake or is too large, or another study is running in `out`.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
    >>> study |= dict(dim=2, iterations=5, runs=3)
    >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
    >>> results
    Results('demo', 2 algorithms, 1 problem, 6 runs)
    """
    resolved, folder = study if isinstance(study, Study) else load_study(study), Path(out)
    with hire(jobs, scheduler) as workers, locked(folder):
        if fresh:
            workers.admit(resolved)
        else:
            resolved = as_begun(resolved, folder)
        resolved = with_baselines(resolved, folder, workers, quiet, fresh)
        if fresh:
            with open_store(folder, write=True) as store:
                store.drop(job for _, job in missing(resolved, None))
        complete(resolved, folder, workers, quiet)
        workers.close()
        return conclude(Results(folder), report)


def conclude(results: Results, report: bool) -> Results:
    if len(results.failures):
        log.warning(
            "%s failed, and will be tried again next time", counted(len(results.failures), "run")
        )
    for message in results.warnings:
        warn(message)
    if report:
        write_report(results)
    return results
