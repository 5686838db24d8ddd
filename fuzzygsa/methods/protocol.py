"""What every method is: a frozen description that can be configured, checked and started."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import ClassVar, Protocol, Self, runtime_checkable

from ..compat.names import RELEASED_COLUMNS
from ..errors import Fault, InputError
from ..files import PathLike
from ..files.locating import shipped
from ..fuzzy.rulebase import RuleBase
from ..observer import IN_STEPS, SIGNALS, Signal, offered
from ..population.parameters import LOOP_PARAMETERS, Steerable
from ..population.protocol import Search, Start
from .control import AnyController, RunningController
from .control.bindings import binding_faults
from .options import Options, options_of, with_options


@runtime_checkable
class Method(Protocol):
    """An algorithm with its options, before any run. The defaults here suit a dataclass whose
    fields are the options, and which takes no controller."""

    STEERED_BY: ClassVar[Steerable] = {}  # each parameter with its meaning and its range
    LACKS_SIGNALS: ClassVar[Collection[str]] = IN_STEPS  # the built-in ones that it cannot supply
    OWN_POPULATION: ClassVar[bool] = False  # if so, `agents` only measures its budget
    FIRST_POINTS: ClassVar[int] = 0  # if it begins with fewer points than the whole first swarm
    PLAIN: ClassVar[str] = ""  # the registry's name for its family's original, without a controller

    def options(self) -> Mapping[str, object]:
        """The options that tune it, with their values."""
        return options_of(self)

    def steerable(self) -> Steerable:
        """Of `STEERED_BY`, those that have an effect with its present parts."""
        return self.STEERED_BY

    def _discoverable(self) -> list[str]:
        """The parameters that a discovery tries, unless it is given others."""
        return [name for name in self.steerable() if name not in LOOP_PARAMETERS]

    def signals(self, users: Mapping[str, Signal]) -> dict[str, Signal]:
        """List the signals that a controller can read, among which are the parameters.

        Parameters
        ----------
        users : dict
            The user's own signals, by name.

        Returns
        -------
        dict
            Each signal's function, by its name.
        """
        settings = {**vars(self), **self.options()}
        usual = {name: settings.get(name, p.default or 0.0) for name, p in self.STEERED_BY.items()}
        return offered(usual, users, self.LACKS_SIGNALS)

    def own_rules(self) -> PathLike | RuleBase | None:
        """Give the rules that steer the method unless a run brings others.

        Returns
        -------
        str, path, RuleBase or None
            The rules. A shipped name means the shipped file, whatever is in the working folder.
        """
        return shipped_or(getattr(self, "rules", None))

    def without_rules(self) -> Self:
        """A copy that no rules of its own steer."""
        return self

    def configured(self, options: Options, name: str) -> Self:
        """A copy with these options. `name` is what messages call the method."""
        return with_options([self], options, name)[0]

    def under(self, rules: RuleBase, name: str) -> Self:
        """Make a copy with the options of a rule file.

        Parameters
        ----------
        rules : RuleBase
            The rules.
        name : str
            The method's name, for messages.

        Returns
        -------
        Method
            The changed copy.

        Raises
        ------
        InputError
            If a signal, parameter or option does not suit the method. The message gives its line.
        """
        if faults := list(_misfits(self, rules, name)):
            raise rules.located(faults)
        method = self
        for key in sorted(rules.options, key=lambda key: key not in vars(self)):  # parts first
            try:
                method = method.configured({key: rules.options[key]}, name)
            except InputError as error:
                raise rules.located([Fault(str(error), ("options", key))]) from None
        return method

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        """Refuse a controller, options and a number of agents that do not go together."""
        return None

    def usual_agents(self, dimensions: int, evaluations: float) -> int | None:
        """The size of the swarm in a run that is given none, or None for the general default."""
        return None

    def needs_levels(self) -> bool:
        """Say whether the method reads each constraint's own value.

        Returns
        -------
        bool
            False if the total violation is enough.
        """
        return any(operator.NEEDS_LEVELS for operator in getattr(self, "operators", ()))

    def numbers_held(self, agents: int, dimensions: int) -> int:
        """Roughly how many numbers a run keeps in memory at once."""
        return 12 * agents * dimensions

    def start(self, start: Start, controller: RunningController | None = None) -> Search: ...

    def _columns(self) -> tuple[str, ...]:
        """Those of the history, after the mean fitness."""
        return RELEASED_COLUMNS


def shipped_or(rules: PathLike | RuleBase | None) -> PathLike | RuleBase | None:
    return shipped("rules").get(rules, rules) if isinstance(rules, str) else rules


def _misfits(method: Method, rules: RuleBase, name: str) -> Iterator[Fault]:
    """Signals and parameters that this method does not have."""
    for key, variable in rules.inputs.items():
        if variable.binding in method.LACKS_SIGNALS:
            message = f"the input {key} reads {variable.binding}, which {name} cannot supply"
            yield Fault(message, ("inputs", key, "signal"))
    yield from binding_faults(rules, {**SIGNALS, **method.signals({})}, method.STEERED_BY, name)
