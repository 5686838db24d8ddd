"""How a run's settings pick a method, configure it and give it a controller."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from immutabledict import immutabledict

from ..controller import FuzzyController
from ..errors import Fault, FaultsError, InputError, check_choice, log, unknown, warn
from ..files import PathLike
from ..files.pickles import portable
from ..files.userfile import FileFunction, names_code
from ..fuzzy.rulebase import RuleBase, load_rules
from ..limits import ENGINES
from ..observer import Signal, users_signals
from ..population.algorithm import Algorithm
from ..schedules import Constant
from .control import AnyController, RunningController, RunningFunction, RunningRules
from .control.bindings import unbound_outputs
from .hosted import Hosted
from .libraries import DifferentialEvolution
from .named_code import named_method, named_signals, read_method
from .options import Options
from .protocol import Method
from .registry import AUTO, EARLIER_AUTOS, METHODS, as_method, real_name

DEFAULT_AGENTS = 50
UNNAMED = "this method"


class _Default(str):
    """A name that was not asked for, and so gives way to the method that a rule file names."""


DEFAULT_METHOD: str = _Default("fgsa")
DEFAULT_HOST: str = _Default("gsa")  # what rules steer if nobody names a method

MethodArgument = str | Method | Algorithm | type[Algorithm] | FileFunction
ControllerArgument = AnyController | RuleBase | Mapping[str, float]


@portable
@dataclass(frozen=True)
class Setup:
    """A method with its options applied and its controller built: all that an arm of a study is."""

    method: Method
    controller: AnyController | None = None
    signals: Mapping[str, Signal] = immutabledict()  # the user's own, which travel with it
    name: str = field(default="", compare=False)  # of the method, if it was given by one
    # If that name was "auto", this gives the same setup with another method. It is not saved.
    with_method: Callable[[str], Setup] | None = field(default=None, compare=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "with_method"}

    def as_begun(self, name: str, where: object) -> Setup:
        """What "auto" stands for in stored work that was begun with the method of this name."""
        if not (self.with_method and name in EARLIER_AUTOS):
            return self
        log.warning(
            "%s began with %s, so auto still stands for that, not for %s", where, name, AUTO
        )
        return self.with_method(name)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Up to release 0.3.0, PSO and the like were methods themselves."""
        is_bare = isinstance(state["method"], Algorithm)
        vars(self).update(state | {"method": Hosted(state["method"])} if is_bare else state)

    @property
    def rules(self) -> RuleBase | None:
        return self.controller.rules if isinstance(self.controller, FuzzyController) else None

    @property
    def part_types(self) -> list[type]:
        """A method that is not composed of parts counts as its only one."""
        return [type(part) for part in getattr(self.method, "parts", [self.method])]

    @property
    def is_built_in(self) -> bool:
        """Whether its method and its rules call none of the user's own code."""
        read = {v.binding for v in self.rules.inputs.values()} if self.rules else set()
        is_ours = all(kind.__module__.startswith("fuzzygsa.") for kind in self.part_types)
        return is_ours and not hasattr(self.method, "solve") and not read & self.signals.keys()

    def plain(self) -> Setup:
        """Its algorithm with the defaults, and without a controller."""
        method = self.method
        if isinstance(method, Hosted) and not method.is_ours:
            return Setup(Hosted(method.source), name=self.name)
        return set_up(method.PLAIN)

    def bare(self) -> Setup:
        """Its method and its rules, without the user's signals or a controller of another kind."""
        return Setup(self.method, self.controller if self.rules else None)

    def new_control(self) -> RunningController | None:
        """The controller as one run uses it, with an empty record."""
        if isinstance(self.controller, FuzzyController):
            return RunningRules(
                self.controller, self.method.signals(self.signals), self.method.STEERED_BY
            )
        if self.controller is None:
            return None
        return RunningFunction(self.controller, self.method.steerable())


def set_up(
    method: MethodArgument | Setup = DEFAULT_METHOD,
    rules: PathLike | RuleBase | None = None,
    controller: ControllerArgument | None = None,
    options: Options | None = None,
    engine: str = "compiled",
    agents: int | None = None,
    *,
    quiet: bool = False,
    is_baseline: bool = False,
    signals: Sequence[FileFunction] = (),
) -> Setup:
    """Resolve and check the settings that choose an algorithm.

    Without `agents`, a method that sizes its own swarm is checked once that size is known.
    `quiet` is for a caller that makes many setups, and calls `note_unbound_outputs` once itself.
    The rules of a baseline may set a parameter whose first value the options gave.
    `signals` are from files that the caller has named, and whose code the rules may therefore use.
    """
    if isinstance(method, Setup):
        return method
    others: Any = {
        "engine": engine,
        "agents": agents,
        "is_baseline": is_baseline,
        "signals": signals,
    }
    again = partial(set_up, rules=rules, controller=controller, options=options, **others)
    is_auto = isinstance(method, str) and method == "auto"
    if rules is not None:
        rules = load_rules(rules)
    steering = getattr(controller, "rules", controller) if rules is None else rules
    method = method_for(method, steering, signals) if isinstance(steering, RuleBase) else method
    name, method = find_method(method, steered=rules is not None or controller is not None)
    check_choice("engine", engine, ENGINES)
    options = {} if options is None else options
    if not isinstance(options, Mapping):
        raise InputError(f"options must be a dict, not {options!r:.80}")
    if rules is not None and controller is not None:
        raise InputError("give rules or a controller, not both")

    rules = method.own_rules() if rules is None else rules
    if controller is None and rules is not None:
        controller = FuzzyController(rules, engine)
    built = None if controller is None else _built(controller, engine)
    if isinstance(built, FuzzyController):
        method = _under(method, built.rules, name, quiet)
    method = method.configured(options, name)
    if agents is None:
        agents = sys.maxsize if method.usual_agents(1, 1) else DEFAULT_AGENTS
    method.check(built, {} if is_baseline else options, agents)
    users = users_signals()
    if isinstance(built, FuzzyController):
        users |= named_signals(built.rules, [*signals, getattr(method, "source", None)])
    name = "" if name == UNNAMED else name
    setup = Setup(method, built, users or Setup.signals, name, again if is_auto else None)
    if not quiet:
        note_unbound_outputs([setup])
    return setup


def method_for(
    method: MethodArgument, rules: RuleBase, allowed: Sequence[FileFunction] = ()
) -> MethodArgument:
    """The method that was asked for, or else the one that the rules name.

    Never pass `rules.method` as `method`, since a file that the caller names is run.
    """
    is_asked = not isinstance(method, _Default)
    if not rules.method or (
        is_asked and (names_code(rules.method) or names_code(method) or not isinstance(method, str))
    ):
        return method
    if names_code(rules.method):
        return named_method(rules, allowed)
    steered = [name for name, (known, _) in METHODS.items() if known.STEERED_BY]
    if rules.method not in steered:
        fault = Fault(unknown("method that rules can steer", rules.method, steered), ("method",))
        raise rules.located([fault])
    return method if is_asked else rules.method


def other_family(rules: RuleBase, method: Method, name: str) -> Fault | None:
    """Says so if the rules were written for another kind of algorithm."""
    if names_code(rules.method):
        kind = type(getattr(method, "prototype", method)).__name__
        if rules.method.rpartition(":")[2] in (kind, name.rpartition(":")[2]):
            return None
    elif rules.method not in METHODS or METHODS[rules.method][0].PLAIN == method.PLAIN:
        return None
    message = (
        f"these rules are meant for {rules.method}, but the method is {name}; choose "
        f"{rules.method} as the method, or remove the key method from the rule file"
    )
    return Fault(message, ("method",))


def _under(method: Method, rules: RuleBase, name: str, quiet: bool) -> Method:
    mismatch = other_family(rules, method, name)
    try:
        method = method.under(rules, name)
    except FaultsError as error:
        raise rules.located([mismatch, *error.faults]) if mismatch else error from None
    if mismatch and not quiet:
        warn(str(rules.located([mismatch])))
    return method


def note_unbound_outputs(setups: Iterable[Setup]) -> None:
    """Tell the user of outputs that steer nothing, once where several setups share their rules."""
    faults = ((s.rules, unbound_outputs(s.rules)) for s in setups if s.rules)
    for note in dict.fromkeys(str(rules.located([fault])) for rules, fault in faults if fault):
        log.warning("%s", note)


def find_method(method: MethodArgument, *, steered: bool = False) -> tuple[str, Method]:
    """What to call it in messages, and the method. With `steered`, it must take a controller."""
    if names_code(method) and method not in METHODS:
        name, method = str(method), find_method(read_method(method))[1]
    elif isinstance(method, str):
        check_choice("method", method, METHODS)
        name, method = real_name(method), METHODS[method][0]
    else:
        method = Hosted(method) if isinstance(method, FileFunction) else as_method(method)
        name = method.PLAIN if isinstance(method, Hosted) else UNNAMED
    if steered and not method.STEERED_BY:
        advice = "it is not a GSA, nor pso or classic-de"
        if isinstance(method, Hosted) and not method.is_ours:
            advice = "its class declares no parameters"
        if isinstance(method, DifferentialEvolution):
            advice = "it runs inside SciPy; use classic-de, which is differential evolution too"
        raise InputError(f"neither rules nor a controller can steer {name}: {advice}")
    return name, method


def _built(controller: ControllerArgument, engine: str) -> AnyController:
    if isinstance(controller, RuleBase):
        return FuzzyController(controller, engine)
    if isinstance(controller, Mapping):
        return Constant(dict(controller))
    if not (callable(controller) or isinstance(controller, FuzzyController)):
        raise InputError(f"a controller is a function of the signals, not {controller!r:.80}")
    return controller
