"""What every reader fills in: the parts of a rule base, their lines, and the faults so far."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ...errors import Fault, FaultsError, InputError, Key, log
from ...tomlfile import with_lines
from ..language import Rule
from ..rulebase import MAX_RULES, Operators, Origin, RuleBase, Variable, find_faults, match_case
from ..shapes import Term

MAX_FAULTS = 200

# Stands in for a term that could not be read, so that the rules which use it raise no more faults.
UNREADABLE = Term("singleton", (0.0,))


@dataclass
class Draft:
    source: str
    name: str = ""
    variables: dict[str, dict[str, dict[str, Any]]] = field(
        default_factory=lambda: {"inputs": {}, "outputs": {}}
    )
    rules: dict[str, Rule] = field(default_factory=dict)
    operators: dict[str, str] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    lines: dict[Key, int] = field(default_factory=lambda: {(): 1})
    faults: list[Fault] = field(default_factory=list)

    @contextmanager
    def at(self, place: int | Key, subject: str = "") -> Iterator[None]:
        """Note a mistake against a line or a key, and carry on with the rest of the file."""
        try:
            yield
        except InputError as error:
            message = f"{subject}: {error}" if subject else str(error)
            fault = Fault(message, line=place) if isinstance(place, int) else Fault(message, place)
            self.faults.append(fault)
        if len(self.faults) >= MAX_FAULTS:
            raise FaultsError(with_lines(self.faults, self.lines), self.source)

    def note(self, line: int, message: str) -> None:
        log.warning("%s:%d: %s", self.source, line, message)

    def check_rule_count(self, count: int) -> None:
        if count > MAX_RULES:
            fault = Fault(f"more than the limit of {MAX_RULES} rules", ("rules",))
            raise FaultsError(with_lines([fault], self.lines), self.source)

    def finish(self, toml: str = "") -> RuleBase:
        inputs, outputs = (
            {name: Variable(**fields) for name, fields in self.variables[side].items()}
            for side in ("inputs", "outputs")
        )
        rules = {label: match_case(rule, inputs, outputs) for label, rule in self.rules.items()}
        operators = Operators(**self.operators)
        found = find_faults(inputs, outputs, rules, operators)
        # "There are no rules" misleads when there are some that could not be read.
        faults = self.faults + [f for f in found if len(f.key) > 1 or not self.faults]
        if faults:
            raise FaultsError(with_lines(faults, self.lines), self.source)
        origin = Origin(self.source, self.lines, toml)
        return RuleBase(inputs, outputs, rules, self.name, operators, self.options, origin)
