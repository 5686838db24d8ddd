"""`fit`: fitting a fuzzy system to rows of data, or tuning it on a cost."""

from __future__ import annotations

import numbers
import secrets
from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from typing import Any

import numpy as np

from ..errors import InputError, check_choice, check_number, nearest
from ..files import PathLike
from ..fitting.data import Data
from ..fitting.learning import ANFIS, Training
from ..fitting.space import as_names
from ..fitting.sugeno import is_solvable
from ..fuzzy.rulebase import RuleBase, load_rules
from ..methods import METHODS
from ..optimize import minimize
from .fitted import Fitted
from .on_cost import fit_cost
from .on_rows import Selection, fit_rows

EPOCHS, STEP, EVALUATIONS = 100, 0.01, 3000
_OWN = ("test", "validation", "folds", "clusters", "fit", "fixed", "epochs", "step")
_OURS = ("bounds", "x0", "callback", "vectorized", "maximize", "integrality")


def fit(
    rules: PathLike | RuleBase | Sequence[PathLike | RuleBase],
    data: Data | None = None,
    *,
    cost: Callable[..., object] | None = None,
    test: Data | Callable[..., object] | None = None,
    validation: Data | float | None = None,
    folds: int | None = None,
    clusters: int | Sequence[int] | None = None,
    method: Any = None,
    fit: Iterable[str] = ("terms", "consequents"),
    fixed: Iterable[str] = (),
    epochs: int | None = None,
    step: float | None = None,
    rng: Any = None,
    progress: bool = False,
    **settings: Any,
) -> Fitted:
    """Fit a fuzzy system to rows of data, or tune it on a cost such as the simulation of a plant.

    Parameters
    ----------
    rules : str, path or RuleBase, or a list of them
        The rule base to start from, such as one of `grid_rules`. Of a list, such as grids of
        several sizes, the one with the lowest validation error is returned.
    data : str, path, DataFrame or dict of columns, optional
        The training rows, with a column for each input and output. A file is CSV, .xlsx, or a table
        without a header, which has the inputs in their order and then the outputs.
    cost : callable, optional
        In place of `data`, a function from a `FuzzyController` to a number that is to be low.
    test : like data, or callable, optional
        Rows that judge the result and never choose anything. With a `cost`, it is a second cost,
        such as a simulation from other starting states.
    validation : like data, or float, optional
        Rows that choose the epoch and the size, or the share of `data` to draw at random for that.
        Without them or `folds`, the epoch with the lowest training error is chosen.
    folds : int, optional
        Choose by cross-validation with this many parts of `data`, and then train on all of it.
    clusters : int or list of int, optional
        Start from a Sugeno system with a rule for each of so many clusters of the training rows.
        Only the names and ranges of `rules` are used. Of a list, validation chooses one.
    method : str or Algorithm, optional
        "anfis" is the hybrid rule of Jang [1]_, and the default for a Sugeno system on `data`. Any
        method of `minimize` may search instead, and "auto" is the default otherwise. On `data` it
        moves the terms of a Sugeno system, while least squares solves the consequents.
    fit, fixed : sequence of str, optional
        What may change, and the variables, terms and rules that may not. See `RuleSpace`.
    epochs : int, optional
        The number of epochs of "anfis", by default 100, or of iterations of a search.
    step : float, default 0.01
        The first step length of "anfis", in the units of the inputs.
    rng : int or numpy.random.Generator, optional
        The seed of a search, and of the draw of validation rows or folds.
    progress : bool, default False
        Whether to show a progress bar.
    **settings : object
        Arguments of `minimize` for a search, such as `max_evals` (3000 if no other limit is given),
        `workers`, `checkpoint`, or `constraints`, which are functions of the controller.

    Returns
    -------
    Fitted
        The fitted ``rules``, their ``train_error`` and ``test_error``, and the ``history``. Print
        it for the verdict, and call its ``report`` for the figures.

    Raises
    ------
    InputError
        If the rows cannot be read, or the arguments do not go together.

    References
    ----------
    .. [1] Jang (1993). ANFIS: Adaptive-network-based fuzzy inference system. IEEE Transactions on
       Systems, Man, and Cybernetics 23(3), 665-685.

    Examples
    --------
    >>> import numpy as np
    >>> import fuzzygsa as fg
    >>> x = np.linspace(0, 10, 101)
    >>> rules = fg.grid_rules({"x": (0, 10)}, {"y": (-1, 1)}, terms=5)
    >>> fitted = fg.fit(rules, {"x": x, "y": np.sin(2 * x) / np.exp(x / 5)}, epochs=3)
    >>> fitted.history.train_error.round(4).tolist()
    [0.0694, 0.068, 0.0667]
    """
    if (data is None) == (cost is None):
        raise InputError(
            "give either data, to fit the rules to rows, or a cost, to tune them on it"
        )
    given: Any = rules if isinstance(rules, list | tuple) else [rules]
    starts = [*map(load_rules, given)]
    if not starts:
        raise InputError("the list of rule bases is empty")
    if method is None:
        is_linear = clusters is not None or all(map(is_solvable, starts))
        method = ANFIS if cost is None and is_linear else "auto"
    if isinstance(method, str) and method != ANFIS and nearest(method, [ANFIS, *METHODS]) == ANFIS:
        check_choice("method", method, [ANFIS])
    if not (rng is None or isinstance(rng, np.random.Generator)):
        check_number("rng", rng, 0, whole=True)
    if epochs is not None:
        check_number("epochs", epochs, 1, whole=True)
    if method == ANFIS:
        for name in settings:
            check_choice("argument", name, [*signature(minimize).parameters, *_OWN])
        _refuse(settings, 'is for a search; with it, choose a method such as "auto" or "fgsa"')
        check_number("step", step := STEP if step is None else step, 1e-300)
    else:
        _refuse({"step": step}, "is for the method anfis")
        settings = _search_settings(settings, epochs, rng)
    kinds, held = as_names(fit), as_names(fixed or ())
    training = Training(method, kinds, held, epochs or EPOCHS, step or STEP, progress, settings)
    if data is not None:
        if callable(test):
            raise InputError("with data, test must be rows too, and not a function")
        return fit_rows(starts, training, data, test, Selection(validation, folds, clusters, rng))
    for_rows = {"validation": validation, "folds": folds, "clusters": clusters}
    for_rows |= {"anfis": method == ANFIS or None, "a list of rule bases": starts[1:] or None}
    _refuse(for_rows, "needs rows of data, and does not go with a cost")
    if not (test is None or callable(test)):
        raise InputError("with a cost, test must be a second function of the controller")
    assert cost
    return fit_cost(starts[0], training, cost, test)


def _search_settings(settings: dict[str, Any], epochs: int | None, rng: Any) -> dict[str, Any]:
    _refuse({name: settings.get(name) for name in _OURS}, "is set by fit; see RuleSpace.problem")
    if epochs is not None:
        _refuse({"iterations": settings.get("iterations")}, "and epochs are the same; give one")
        settings["iterations"] = epochs
    if all(settings.get(limit) is None for limit in ("iterations", "max_evals", "max_seconds")):
        settings["max_evals"] = EVALUATIONS
    if rng is None:  # the methods paragraph states it
        rng = 1 if settings.get("checkpoint") else secrets.randbelow(10**6)
    return {**settings, "rng": int(rng) if isinstance(rng, numbers.Integral) else rng}


def _refuse(arguments: dict[str, Any], why: str) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise InputError(f"{name} {why}")
