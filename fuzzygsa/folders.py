"""Opening a results folder, whichever kind of study wrote it."""

from pathlib import Path

from .ablation import results as _ablation  # noqa: F401 (Results chooses among its subclasses)
from .files import PathLike
from .study.results import Results, write_report
from .study.store import locked

__all__ = ["Results", "load_results", "report"]


def load_results(folder: PathLike, **analysis: object) -> Results:
    """The results in a folder. `reference`, `level`, `tolerance`, `tests` and `figures` replace
    those of the study file."""
    return Results(Path(folder), "study", **analysis)


def report(folder: PathLike, **analysis: object) -> Results:
    """Write the report again from the stored runs. The keywords are those of `load_results`."""
    results = Results(Path(folder), "study", **analysis)
    with locked(results.folder):
        write_report(results)
    return results
