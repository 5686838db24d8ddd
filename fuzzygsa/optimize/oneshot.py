"""`minimize`: a whole run in one call."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from ..files import PathLike
from ..fuzzy.rulebase import RuleBase
from ..methods import Setup
from ..methods.options import Options
from ..methods.setup import DEFAULT_METHOD, ControllerArgument, MethodArgument
from ..problems import Problem
from ..problems.constraints import Constraints
from ..problems.problem import Objective
from ..problems.space import Bounds, Params
from .arguments import Seed, open_run
from .evaluation.workers import MapLike
from .finish import finish
from .result import Result


def minimize(
    func: Objective | Problem,
    bounds: Bounds | None = None,
    method: MethodArgument | Setup = DEFAULT_METHOD,
    *,
    args: object = (),
    rules: PathLike | RuleBase | None = None,
    controller: ControllerArgument | None = None,
    agents: int | None = None,
    iterations: int | None = None,
    max_evals: int | None = None,
    rng: Seed = None,
    x0: ArrayLike | Params | None = None,
    vectorized: bool = False,
    maximize: bool | None = None,
    callback: Callable[..., object] | None = None,
    options: Options | None = None,
    engine: str = "compiled",
    constraints: Constraints = (),
    integrality: ArrayLike | None = None,
    init: ArrayLike | Sequence[Params] | None = None,
    workers: int | MapLike = 1,
    target: float | None = None,
    max_seconds: float | None = None,
    timeout: float | None = None,
    on_error: str = "raise",
    checkpoint: PathLike | None = None,
    progress: bool = False,
    cache: bool | None = None,
    equality_tolerance: float | None = None,
    noisy: bool | None = None,
    data: PathLike | Sequence[PathLike] = (),
    record: str | Sequence[str] | None = None,
    **others: object,
) -> Result:
    """Minimise a function within bounds, by default with fuzzy GSA.

    The Gravitational Search Algorithm (GSA) [1]_ moves a swarm of points, the agents, and needs no
    gradient. Fuzzy GSA [2]_ adjusts its parameters by fuzzy rules. For a problem of your own, start
    with ``method="auto"`` and a budget `max_evals`.

    Parameters
    ----------
    func : callable or Problem
        The objective, ``func(x, *args) -> float``, where x is a 1-D array, or a dict if `bounds` is
        one. A NaN or infinite value marks a point as invalid. A `Problem` brings its own settings:
        a keyword given here replaces its own, but the constraints of both hold.
    bounds : sequence, dict or scipy.optimize.Bounds, optional
        A (low, high) pair for each variable, or a dict from names to pairs, `Real`, `Integer` and
        `Choice`. It is required unless `func` is a `Problem`.
    method : str, Algorithm or parts.GSA, default "fgsa" or the method that the rules name
        The algorithm: a name from `list_methods`, an `Algorithm` of yours (also as
        "file.py:Class"), or a variant of GSA that you have composed.
    args : tuple, optional
        Further arguments of the objective. A constraint gets them too if it needs them.
    rules : str, path or RuleBase, optional
        Fuzzy rules that replace the method's own: the name of a shipped rule file, such as "fgsa",
        the path of a file, or loaded rules.
    controller : callable or dict, optional
        Sets the method's parameters in place of rules: a function from a mapping of signals
        (measurements of the swarm) to a dict of parameters, called once an iteration, or a dict of
        constants.
    agents : int, optional
        The size of the first swarm. It is 50 by default; some methods choose their own.
    iterations : int, optional
        The largest number of iterations. It is 1000 if neither `max_evals` nor `max_seconds` is
        given.
    max_evals : int, optional
        The budget: the largest number of evaluations of the objective.
    rng : int or numpy.random.Generator, optional
        The seed, or a generator. Give one to make the run repeatable.
    x0 : array_like or dict, optional
        A first guess, which takes the place of the first agent.
    vectorized : bool, default False
        Whether the objective and the constraints take many points at once, as an array of shape
        (dimensions, points). The objective then returns one value for each column.
    maximize : bool, optional
        Whether to look for the largest value. By default it is False, or the problem's setting.
    callback : callable, optional
        Called after each iteration as ``callback(intermediate_result)`` with a short `Result`, or
        as ``callback(x, progress)`` with the best point and the share of the run that has passed.
        It ends the run by returning True or raising `StopIteration`.
    options : dict, optional
        The method's own settings, such as ``{"alpha": 29, "kbest": 25}`` for "gsa". The command
        ``fuzzygsa list options`` prints them.
    engine : str, default "compiled"
        How fuzzy rules are evaluated. The default is our fast compiled code; "skfuzzy" uses
        scikit-fuzzy.
    constraints : callable, SciPy constraint or list, optional
        A function g with ``g(x) <= 0`` at feasible points, SciPy's `NonlinearConstraint`,
        `LinearConstraint` or `Bounds`, or a list of those. A feasible point beats an infeasible
        one, and infeasible points are ranked by their total violation. The objective is not called
        where a constraint with ``keep_feasible=True`` is broken.
    integrality : array_like of bool, optional
        For each pair in `bounds`, whether the variable takes only whole numbers.
    init : array_like or list of dict, optional
        The first swarm, with a row or a dict for each agent. It overrides `agents`. By default the
        swarm is drawn at random within the bounds.
    workers : int or callable, default 1
        The number of processes that evaluate points, -1 for all cores, or a function like `map`.
    target : float, optional
        The run ends once a feasible point has a value at least this good.
    max_seconds : float, optional
        A limit on the time of the run. If it alone sets the length, a seed cannot repeat the run.
    timeout : float, optional
        The seconds allowed for one evaluation. Evaluations then run in another process.
    on_error : {"raise", "skip"}, default "raise"
        What happens if an evaluation raises, crashes or times out. With "skip" the point counts as
        invalid. With "raise" the exception carries the run so far as its ``partial_result``.
    checkpoint : str or path, optional
        A file in which each batch of evaluations is saved. The same call continues an interrupted
        run from it. It holds a pickle, so use only files that you trust.
    progress : bool, default False
        Whether to show a progress bar.
    cache : bool, optional
        Whether to evaluate each point only once. A repeat then costs no budget, and the run ends
        when it finds nothing new. By default it is False, or the problem's setting.
    equality_tolerance : float, optional
        How far an equality constraint may be from holding: 1e-4, or the problem's setting.
    noisy : bool, optional
        Whether the objective gives different values at the same point. A tenth of the budget, and
        at most 1000 evaluations, then goes to choosing ``x`` among the good points and to
        evaluating it afresh. ``fun`` is the mean of those values, and ``stderr`` its standard
        error. By default it is False, or the problem's setting. It excludes `cache`.
    data : str, path or list of them, optional
        The files or folders that your functions read. A `checkpoint` is refused if they have
        changed since it was saved.
    record : "all" or list of str, optional
        Signals to add to ``Result.control``, whether or not a controller reads them. "all" is every
        signal that the method can supply. Recording takes time, but does not change the run.
    **others
        Parameters of the method that are to be held constant, as in `options`. Any other keyword is
        refused, with advice on what to write instead.

    Returns
    -------
    Result
        The best point ``x``, its value ``fun``, why the run ended, and its history.

    Raises
    ------
    InputError
        If an argument is invalid, or a checkpoint is damaged or belongs to another run.

    Notes
    -----
    The run ends at the first limit that it reaches. If only one of `iterations`, `max_evals` and
    `max_seconds` is given, it sets the length of the run, and the schedules of the method's
    parameters stretch to that length. So a short run is not the beginning of a longer one.

    With local search, as in "auto", each of its steps is an iteration of its own, which the history
    and the callback show. Under a limit on `iterations`, which then measures the budget, an
    iteration is one move of the swarm with all the steps that come before it.

    **Constraints.** The tolerance of the equalities starts so wide that a fifth of the first swarm
    meets it (Takahama and Sakai 2006), and shrinks to `equality_tolerance` at 80% of the run.
    Another library's loop, such as "de", gets the final tolerance at once, and often stalls. Two
    limits that leave one value for the same function are an equality too. On a grid, rounding
    errors violate no constraint. With `cache` or ``keep_feasible``, a run ends once 20 times
    `max_evals` points have been proposed, and with `cache` after 5,000 repeats in a row.

    **Noise.** Two thirds of the final evaluations choose ``x``, and the rest evaluate it. One lucky
    draw meets a `target`; the run then spends a tenth more, and its message says whether the mean
    meets it. Under noisy constraints, ``x`` is moved inside each inequality by a few standard
    errors, and an equality holds if its mean is within four of them of the tolerance.

    **Checkpoints.** After a kill, at most one batch is evaluated again. You may change `workers`,
    `timeout`, `on_error`, `progress` and `callback`. Changed functions must still give the saved
    values at three saved points, so you can repair a bug that stopped the run. Another library's
    loop needs the same version of that library.

    References
    ----------
    .. [1] Rashedi, Nezamabadi-pour and Saryazdi (2009). GSA: A gravitational search algorithm.
       Information Sciences 179(13), 2232-2248.
    .. [2] Yu, Yu, Li and Chen (2020). An improved parameter control based on a fuzzy system for
       gravitational search algorithm. International Journal of Computational Intelligence Systems
       13(1), 893-903.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> result = fg.minimize(lambda x: x @ x, [(-5, 5)] * 2, iterations=200, rng=1)
    >>> result.fun < 0.01, result.nfev
    (True, 10000)

    Named variables, of which one is a whole number, under the constraint n >= 3:

    >>> result = fg.minimize(
    ...     lambda p: p["n"] + p["rate"] ** 2,
    ...     {"n": fg.Integer(1, 8), "rate": (-1, 1)},
    ...     method="auto",
    ...     constraints=lambda p: 3 - p["n"],
    ...     max_evals=500,
    ...     rng=1,
    ... )
    >>> result.params["n"]
    3
    """
    run, saved = open_run(locals())
    return finish(run, func, saved)
