"""What every method is: a frozen description that can be configured, checked and started."""

from collections.abc import Collection, Mapping
from typing import ClassVar, Protocol, Self, runtime_checkable

from ..core.protocol import Search, Start
from ..errors import Fault, InputError
from ..files import PathLike
from ..fuzzy.rulebase import RuleBase
from .options import Options, options_of, with_options
from .steering import Control, Controlling


@runtime_checkable
class Method(Protocol):
    """The bodies here suit a dataclass whose fields are its options, and that nothing steers."""

    STEERED_BY: ClassVar[Collection[str]] = ()  # the parameters that a controller may set

    def options(self) -> Mapping[str, object]:
        """The options that tune it, with their values."""
        return options_of(self)

    def own_rules(self) -> PathLike | RuleBase | None:
        """The rules that steer it unless a run brings others."""
        return None

    def configured(self, options: Options, name: str) -> Self:
        """With these options; `name` is for messages."""
        return with_options([self], options, name)[0]

    def under(self, rules: RuleBase, name: str) -> Self:
        """With the options of a rule file. A mistake in them is reported with its line."""
        method = self
        for key in sorted(rules.options, key=lambda key: key not in vars(self)):  # parts first
            try:
                method = method.configured({key: rules.options[key]}, name)
            except InputError as error:
                raise rules.located([Fault(str(error), ("options", key))]) from None
        return method

    def check(self, controller: Controlling | None, options: Options, agents: int) -> None:
        """Refuse what makes no sense together, as far as it shows before the run."""
        return None

    def start(self, start: Start, controller: Control | None = None) -> Search: ...
