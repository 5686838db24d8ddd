"""An `Algorithm` as a method: its declaration checked, its options set, and a copy for each run."""

from __future__ import annotations

import copy
import dataclasses
import functools
import inspect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from immutabledict import immutabledict

from ..errors import InputError, check_choice, check_number, unknown
from ..files import PathLike
from ..files.pickles import portable
from ..files.source import place_of_class
from ..files.userfile import FileFunction
from ..fuzzy.rulebase import RuleBase
from ..limits import MAX_AGENTS
from ..observer import BUILT_IN, Controller, Signal, Signals, checked_signal
from ..population.algorithm import Algorithm
from ..population.moves import selects
from ..population.parameters import LOOP_PARAMETERS, Parameter, Steerable
from ..population.swarm import Swarm
from .control import AnyController, check_overruled_options
from .options import Options, options_of, with_options
from .protocol import shipped_or
from .swarming import SwarmMethod

_TAKEN = {*BUILT_IN, *LOOP_PARAMETERS, "evaluations", "best", "mean", "maxcv", "feasible", "moved"}


@portable
@dataclass(frozen=True)
class Hosted(SwarmMethod):
    """`changes` has its options, and the parameters that are held constant."""

    source: Algorithm | type[Algorithm] | FileFunction
    changes: Mapping[str, Any] = immutabledict()

    @functools.cached_property
    def prototype(self) -> Algorithm:
        """An instance that never runs."""
        algorithm = self._algorithm()
        for fault in _faults(algorithm):
            raise InputError(f"{place_of_class(type(algorithm))}: {fault}")
        return algorithm

    def _algorithm(self) -> Algorithm:
        source = self.source.resolve() if isinstance(self.source, FileFunction) else self.source
        if not is_algorithm(source):
            name = getattr(self.source, "name", source)
            raise InputError(
                f"{name} is not an algorithm; derive its class from fuzzygsa.Algorithm"
            )
        try:
            algorithm = source() if isinstance(source, type) else copy.deepcopy(source)
        except TypeError as error:
            kind = source if isinstance(source, type) else type(source)
            why = f"each run needs an instance of {kind.__name__}, which cannot be made: {error}"
            raise InputError(f"{place_of_class(kind)}: {why}") from error
        fields = {key: value for key, value in self.changes.items() if key in options_of(algorithm)}
        return with_options([algorithm], fields, "")[0]

    def __getstate__(self) -> dict[str, object]:
        return {"source": self.source, "changes": self.changes}

    def identity(self) -> object:
        """What decides its runs. For ours, it is what earlier releases put into their keys."""
        is_whole = self.is_ours and self.changes.keys() <= options_of(self.prototype).keys()
        return self.prototype if is_whole else (self.source, self.changes)

    @property
    def is_ours(self) -> bool:
        return type(self.prototype).__module__.startswith("fuzzygsa.")

    @property
    def parts(self) -> list[object]:
        return [self.prototype]

    @property
    def PLAIN(self) -> str:  # type: ignore[override]
        kind = type(self.prototype)
        return vars(kind).get("name") or kind.__name__

    @functools.cached_property
    def STEERED_BY(self) -> Steerable:  # type: ignore[override]
        declared = self.prototype.parameters
        return {**declared, **LOOP_PARAMETERS} if declared else {}

    @property
    def summary(self) -> str:
        """The first line of its docstring."""
        return inspect.cleandoc(vars(type(self.prototype)).get("__doc__") or "").partition("\n")[0]

    def options(self) -> Mapping[str, object]:
        """A user's parameters are options too, which are None while they follow a schedule."""
        declared = {} if self.is_ours else self.prototype.parameters
        held = {k: None if callable(p.default) else p.default for k, p in declared.items()}
        return held | options_of(self.prototype) | dict(self.changes)

    def own_rules(self) -> PathLike | RuleBase | None:
        return shipped_or(getattr(self.prototype, "rules", None))

    def without_rules(self) -> Self:
        if not (self.own_rules() and self.is_ours):
            return self
        return replace(self, source=replace(self.source, rules=None))  # type: ignore[type-var]

    def configured(self, options: Options, name: str) -> Self:
        for key in options:
            check_choice("option", key, {**self.options(), **self.STEERED_BY}, name)
        changed = replace(self, changes=immutabledict({**self.changes, **options}))
        return changed if options else self

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        algorithm = self.prototype
        notes: dict[str, Any] = {field.name: field.metadata for field in _fields(algorithm)}
        for name, value in self.options().items():
            if choices := notes.get(name, {}).get("choices"):
                check_choice(name, value, choices)
            elif limits := notes.get(name, {}).get("range"):
                check_number(name, value, *limits)
            elif name in self.STEERED_BY and (value is not None or name in self.changes):
                check_number(name, value, self.STEERED_BY[name].low, self.STEERED_BY[name].high)
        algorithm.validate(agents)
        check_overruled_options(options, controller, self.STEERED_BY)

    def usual_agents(self, dimensions: int, evaluations: float) -> int | None:
        return self.prototype.default_agents(dimensions, evaluations)

    def signals(self, users: Mapping[str, Signal]) -> dict[str, Signal]:
        added = {name: _signal_of(self.prototype, name) for name in self.prototype.signals}
        return super().signals(users) | added

    def _columns(self) -> tuple[str, ...]:
        return super()._columns() if self.is_ours else (*self.prototype.parameters,)

    def _schedules(self, algorithm: Algorithm) -> tuple[Mapping[str, float], Sequence[Controller]]:
        settings: dict[str, Any] = options_of(algorithm) | dict(self.changes)
        held = {name: settings[name] for name in self.STEERED_BY if name in settings}
        defaults, follows_time = (
            algorithm.defaults,
            type(algorithm).defaults is not Algorithm.defaults,
        )
        follows_time |= any(callable(p.default) for p in algorithm.parameters.values())

        def schedule(signals: Signals) -> dict[str, float]:
            return defaults(signals.swarm.clock.progress) | held

        return defaults(1.0) | held, [schedule] * follows_time


def is_algorithm(thing: object) -> bool:
    return isinstance(thing, Algorithm) or (
        isinstance(thing, type) and issubclass(thing, Algorithm)
    )


def _fields(algorithm: Algorithm) -> Sequence[dataclasses.Field[Any]]:
    return dataclasses.fields(algorithm) if dataclasses.is_dataclass(algorithm) else ()


def _signal_of(algorithm: Algorithm, name: str) -> Signal:
    def signal(swarm: Swarm) -> Any:
        return checked_signal(name, getattr(swarm.algorithm, name), swarm)

    signal.__doc__ = getattr(algorithm, name).__doc__
    return signal


def _faults(algorithm: Algorithm) -> Iterator[str]:
    """What is wrong with its declaration."""
    kind, declared = type(algorithm), algorithm.parameters
    if kind.move is Algorithm.move:
        yield f"{kind.__name__} needs a method move(self, swarm, parameters)"
    for hook in ("start", "move", "accept", "resize"):
        names = [*inspect.signature(getattr(Algorithm, hook)).parameters]
        try:
            inspect.signature(getattr(algorithm, hook)).bind(*names[1:])
        except TypeError:
            yield f"{kind.__name__}.{hook} must take the arguments ({', '.join(names)})"
    if not isinstance(declared, Mapping):
        yield "parameters must be a dict from names to fuzzygsa.Parameter"
    for name, parameter in declared.items():
        if not isinstance(parameter, Parameter):
            yield f"the parameter {name} must be a fuzzygsa.Parameter, not {parameter!r:.60}"
    known = algorithm.defaults(1.0) | options_of(algorithm)
    yield from (f"the parameter {name} needs a default" for name in declared if name not in known)
    for name in algorithm.defaults(1.0).keys() - declared.keys():
        yield f"defaults gives an {unknown('parameter', name, declared)}"
    if isinstance(algorithm.signals, str):
        yield f"signals must be a list of names, such as [{algorithm.signals!r}]"
    for name in algorithm.signals:
        if not callable(getattr(algorithm, name, None)):
            yield f"the signal {name} needs a method {name}(self, swarm)"
    for name in [
        *_TAKEN & {*declared, *algorithm.signals},
        *declared.keys() & {*algorithm.signals},
    ]:
        yield f"the name {name!r} is taken by a signal, a parameter or the history; choose another"
    if algorithm.boundary not in ("clip", "skip"):
        yield unknown("boundary", algorithm.boundary, ("clip", "skip"))
    if selects(algorithm) and algorithm.boundary == "skip":
        yield 'boundary = "skip" does not go with accept; leave such candidates out in move'
    try:
        check_number(
            "agents", 2 if algorithm.agents is None else algorithm.agents, 2, MAX_AGENTS, whole=True
        )
    except InputError as error:
        yield str(error)
