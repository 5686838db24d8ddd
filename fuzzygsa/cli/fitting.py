"""`fuzzygsa fit`: fitting a fuzzy system to rows, or tuning it on a cost."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from . import shared as arg


def _option(words: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=words, metavar=metavar)


_RULES = typer.Argument(
    metavar="RULES...", help="The rule file to start from. Of several, validation chooses one."
)
_DATA = _option("The training rows: CSV, .xlsx, or a table without a header.", "FILE")
_COST = _option("In place of --data, a function of a controller to minimise.", "FILE.py:FUNCTION")
_TEST = _option("Rows that judge the result and choose nothing, or a second cost.", "FILE")
_VALIDATION = _option(
    "Rows that choose the epoch and the size, or the share of the data to use so.", "FILE|SHARE"
)
_FOLDS = _option("Choose the epoch and the size by cross-validation with so many folds.")
_CLUSTERS = _option("Start from a rule for each of so many clusters of the rows. Repeatable.", "N")
_PARTS = _option("What may change, of terms, consequents, weights and rules.", "PART,...", "--fit")
_FIXED = _option("A variable, a rule or a variable.term that stays as it is. Repeatable.", "NAME")
_METHOD = _option(
    "anfis, or any method of optimize. [default: anfis for a Sugeno system on rows, else auto]",
    None,
    "--method",
)
_EPOCHS = _option("The number of epochs, or of iterations of a search. [default: 100 for anfis]")
_STEP = _option("The first step length of anfis, in the units of the inputs. [default: 0.01]")
_CONSTRAINTS = _option(
    "A function g of the controller that must satisfy g <= 0. Repeatable.", "FILE.py:NAME"
)
_OPTION = _option("Set an option of the search's method. Repeatable.", "NAME=VALUE")
_WORKERS = _option("The number of processes that evaluate candidates. -1 uses all cores.")
_CHECKPOINT = _option("Save the search in this file. The same command then resumes it.", "FILE")
_ON_ERROR = _option("With skip, a candidate whose cost fails is left out. [default: raise]")
_NOISY = _option("The cost is noisy, so confirm the result afresh.", None, "--noisy")
_PROGRESS = _option("Show a progress bar.", None, "--progress")


def fit(
    files: Annotated[list[str], _RULES],
    data: Annotated[Path | None, _DATA] = None,
    cost: Annotated[str | None, _COST] = None,
    test: Annotated[str | None, _TEST] = None,
    validation: Annotated[str | None, _VALIDATION] = None,
    folds: Annotated[int | None, _FOLDS] = None,
    clusters: Annotated[list[int] | None, _CLUSTERS] = None,
    parts: Annotated[str, _PARTS] = "terms,consequents",
    fixed: Annotated[list[str] | None, _FIXED] = None,
    learner: Annotated[str | None, _METHOD] = None,
    epochs: Annotated[int | None, _EPOCHS] = None,
    step: Annotated[float | None, _STEP] = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    option: Annotated[list[str] | None, _OPTION] = None,
    seed: arg.Seed = None,
    constraints: Annotated[list[str] | None, _CONSTRAINTS] = None,
    noisy: Annotated[bool, _NOISY] = False,
    workers: Annotated[int | None, _WORKERS] = None,
    on_error: Annotated[str | None, _ON_ERROR] = None,
    checkpoint: Annotated[Path | None, _CHECKPOINT] = None,
    out: Annotated[Path, _option("The folder for fitted.toml and the report.", "DIR")] = Path(
        "fit"
    ),
    form: arg.Format = "png",
    progress: Annotated[bool, _PROGRESS] = False,
    encoding: arg.Encoding = None,
) -> None:
    """Fit a fuzzy system to rows of data, or tune it on a cost.

    It writes fitted.toml and a report, which compares the result with the start and, on rows, with
    a linear model. For a rule file to start from, see: fuzzygsa rules new --help

    Example: fuzzygsa fit mine.toml --data train.csv --test test.csv --out fit
    """
    from ..errors import check_choice
    from ..files.ledger import check_input_is_safe
    from ..files.userfile import FileFunction, names_code
    from ..files.writing import FIGURE_FORMATS, make_folder
    from ..fits import procedure

    check_choice("figure format", form, FIGURE_FORMATS)
    for name in files:
        check_input_is_safe(name, out / "fitted.toml")
    limits = [FileFunction.read(name) for name in constraints or ()]
    search: dict[str, Any] = {
        "max_evals": max_evals,
        "agents": agents,
        "options": arg.option_values(option) or None,
        "constraints": limits or None,
        "noisy": noisy or None,
        "workers": workers,
        "on_error": on_error,
        "checkpoint": checkpoint,
    }
    starts = [arg.open_rules(name, None, encoding) for name in files]
    make_folder(out)
    fitted = procedure.fit(
        starts, data, cost=FileFunction.read(cost) if cost else None,
        test=FileFunction.read(test) if test and names_code(test) else test,
        validation=_share_or_file(validation), folds=folds, clusters=clusters or None,
        method=learner, fit=[part.strip() for part in parts.split(",")], fixed=fixed or (),
        epochs=epochs, step=step, rng=seed, progress=progress,
        **{name: value for name, value in search.items() if value is not None},
    )  # fmt: skip
    print(fitted)
    page = fitted.report(out, form)
    print(f"The rules are in {out / 'fitted.toml'}, and the report is {page}", file=sys.stderr)
    raise typer.Exit(0 if fitted.search is None or fitted.search.success else 1)


def _share_or_file(given: str | None) -> float | str | None:
    number = (given or "").replace(",", ".")
    try:
        return float(number.removesuffix("%")) / (100 if number.endswith("%") else 1)
    except ValueError:
        return given
