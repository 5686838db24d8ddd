"""A fuzzy system as immutable data, and the edits that make new ones."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self, TypeVar

from immutabledict import immutabledict
from numpy.typing import ArrayLike

from ...errors import Fault, FaultsError, InputError, Key, check_choice, check_number, unknown
from ...files.pickles import portable
from ...files.tomlfile import with_lines
from .chains import links, with_dependencies
from .language import Rule, clauses, parse_rule, rewrite
from .membership import Term
from .spelling import check_option, match_case, term_from
from .validation import find_faults
from .variables import Operators, Variable

Option = bool | float | str
S = TypeVar("S", bound="FuzzySystem")  # a function returns the class that it was given


@portable
@dataclass(frozen=True)
class Origin:
    """The file that a rule base came from: for error messages, and to keep its comments."""

    source: str = ""
    lines: dict[Key, int] = field(default_factory=dict)
    toml: str = ""
    comments: tuple[str, ...] = ()  # of a file in another format
    former: tuple[tuple[Key, str], ...] = ()  # the file's names for renamed variables and rules


@dataclass(frozen=True)
class FuzzySystem:
    """Variables, terms and rules, each by name. Every edit returns a new, checked system.

    This is what the engines and the formats work on. Users hold its subclass `RuleBase`.
    """

    inputs: Mapping[str, Variable]
    outputs: Mapping[str, Variable]
    rules: Mapping[str, Rule]
    name: str = ""
    operators: Operators = Operators()
    options: Mapping[str, Option] = field(default_factory=dict)  # of the method that it steers
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)
    method: str = ""  # the name of the method that it is meant for

    faults_among = staticmethod(find_faults)  # a rule base in the making forgives some

    def __post_init__(self) -> None:
        for part in ("inputs", "outputs", "rules", "options"):
            object.__setattr__(self, part, immutabledict(getattr(self, part)))
        if faults := list(self.faults_among(self.inputs, self.outputs, self.rules, self.operators)):
            raise FaultsError(faults)
        for name, value in self.options.items():
            check_option(name, value)

    def variables(self) -> Iterator[tuple[str, str, Variable]]:
        """Go through the inputs, and then the outputs.

        Yields
        ------
        tuple of (str, str, Variable)
            The side ("inputs" or "outputs"), the name and the variable.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> [name for side, name, variable in fg.load_rules("fgsa").variables()]
        ['SD', 'ZM', 't', 'alpha', 'Kbest']
        """
        yield from (("inputs", name, variable) for name, variable in self.inputs.items())
        yield from (("outputs", name, variable) for name, variable in self.outputs.items())

    @property
    def kinds(self) -> tuple[str, ...]:
        """Which of "Sugeno", "interval type-2" and "chained" apply; none for plain Mamdani rules.

        Rules are chained if the antecedent of one reads an output of others.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa-sugeno").kinds
        ('Sugeno',)
        """
        terms = [term for _, _, variable in self.variables() for term in variable.terms.values()]
        found = {
            "Sugeno": any(term.is_sugeno for term in terms),
            "interval type-2": any(term.lower for term in terms),
            "chained": any(any(links(rule, self.inputs)) for rule in self.rules.values()),
        }
        return tuple(kind for kind, holds in found.items() if holds)

    def needed_inputs(self) -> set[str]:
        """Find the inputs that must have a value for the rules to be evaluated.

        Returns
        -------
        set of str
            The inputs that an antecedent or a linear Sugeno term reads.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> sorted(fg.load_rules("fgsa").needed_inputs())
        ['SD', 'ZM', 't']
        """
        read = {c.variable for rule in self.rules.values() for c in clauses(rule.condition)}
        return (read & {*self.inputs}).union(*(v.slope_inputs for v in self.outputs.values()))

    def steering_outputs(self) -> set[str]:
        """Find the outputs that have an effect on a run.

        Returns
        -------
        set of str
            The outputs that set a parameter, themselves or through chained rules.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> sorted(fg.load_rules("fgsa").steering_outputs())
        ['Kbest', 'alpha']
        """
        return with_dependencies(
            self.rules, self.inputs, (k for k, v in self.outputs.items() if v.binding)
        )

    def column_names(self) -> list[str]:
        """Name the variables as the columns of a table, such as `Result.control`.

        Returns
        -------
        list of str
            The inputs, then the outputs. An output with an input's name gets " (output)" added.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa").column_names()
        ['SD', 'ZM', 't', 'alpha', 'Kbest']
        """
        return [*self.inputs, *(f"{n} (output)" if n in self.inputs else n for n in self.outputs)]

    def without(self, *labels: str) -> Self:
        """Remove rules.

        Parameters
        ----------
        *labels : str
            The labels of the rules to remove.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If a label is unknown, or no rule is left.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> len(fg.load_rules("fgsa").without("R3", "R4").rules)
        10
        """
        for label in labels:
            check_choice("rule", label, self.rules)
        return replace(self, rules={k: v for k, v in self.rules.items() if k not in labels})

    def with_rule(self, label: str, rule: str | Rule) -> Self:
        """Replace a rule, or add one at the end.

        Parameters
        ----------
        label : str
            The rule's label. A rule that already has this label is replaced.
        rule : str or Rule
            The rule, written as in a rule file.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the rule cannot be read, or names an unknown variable or term.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.load_rules("fgsa").with_rule("late", "if t is high then Kbest is low")
        >>> len(rules.rules)
        13
        """
        new = rule if isinstance(rule, Rule) else parse_rule(rule)
        new = match_case(new, self.inputs, self.outputs)
        return replace(self, rules={**self.rules, label: new})

    def with_term(
        self, variable: str, term: str, **shape: ArrayLike | Mapping[str, object]
    ) -> Self:
        """Replace or add a membership function (term).

        Parameters
        ----------
        variable : str
            The variable's name, as for `find`.
        term : str
            The term's name.
        **shape : array_like or mapping
            One shape, as in a rule file: ``triangle=[a, b, c]``, ``gaussian=[mean, sigma]`` and so
            on. It may come with a `height`, and for type 2 with a `lower` shape as a dict.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the variable or the shape is unknown, or the numbers do not suit the shape.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.load_rules("fgsa").with_term("SD", "low", triangle=[0, 0, 0.5])
        >>> rules.inputs["SD"].terms["low"].numbers
        (0.0, 0.0, 0.5)
        """
        side, name = self.find(variable)
        terms = {**getattr(self, side)[name].terms, term: term_from(shape)}
        return self.with_variable(side, name, terms=terms)

    def with_variable(self, side: str, name: str, **changes: object) -> Self:
        """Change a variable's range or its other settings.

        Parameters
        ----------
        side : {"inputs", "outputs"}
            Whether the variable is an input or an output.
        name : str
            The variable's name.
        **changes : object
            New values for `low`, `high`, `terms`, `binding`, `scale` or `offset`. An output also
            has `default` (its value when no rule fires), `aggregation`, `defuzzifier`, `clamp`
            (whether a Sugeno output is kept within its range), `mode`, `limits`, `sharing` and
            `log`.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the variable or a setting is unknown, or a value is not allowed.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.load_rules("fgsa").with_variable("outputs", "alpha", defuzzifier="mom")
        >>> rules.outputs["alpha"].defuzzifier
        'mom'
        """
        check_choice("side", side, ("inputs", "outputs"))
        variables = getattr(self, side)
        check_choice(side[:-1], name, variables)
        for change in changes:
            check_choice("field", change, [own.name for own in fields(Variable)])
        changed = {**variables, name: replace(variables[name], **changes)}
        return replace(self, inputs=changed) if side == "inputs" else replace(self, outputs=changed)

    def with_options(self, **options: Option | None) -> Self:
        """Set options of the method that this rule base steers.

        Parameters
        ----------
        **options : bool, float, str or None
            The options by name; None removes one. The method checks them when a run starts.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> dict(fg.load_rules("fgsa").with_options(g0=50).options)
        {'g0': 50}
        """
        merged = {**self.options, **options}
        return replace(self, options={k: v for k, v in merged.items() if v is not None})

    def without_input(self, name: str) -> Self:
        """Remove an input, and delete its clause from every rule.

        A rule that had no other clause is removed too. Linear Sugeno terms keep the value that they
        have at the middle of the input's range.

        Parameters
        ----------
        name : str
            The input's name.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the input is unknown, or no rule is left.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> print(fg.load_rules("fgsa").without_input("ZM").rules["R3"])
        if SD is low and t is low then alpha is low and Kbest is medium
        """
        check_choice("input", name, self.inputs)
        rules = {
            label: replace(rule, condition=rest)
            for label, rule in self.rules.items()
            if (rest := rewrite(rule.condition, lambda c: None if c.variable == name else c))
        }
        inputs = {key: variable for key, variable in self.inputs.items() if key != name}

        def held(term: Term) -> Term:
            rest = dict(term.slopes)
            shift = rest.pop(name, 0) * self.inputs[name].middle
            return Term.line(term.numbers[0] + shift, rest) if term.slopes else term

        outputs = {
            key: replace(own, terms={label: term.each(held) for label, term in own.terms.items()})
            for key, own in self.outputs.items()
        }
        return replace(self, inputs=inputs, outputs=outputs, rules=rules)

    def bind(self, variable: str, to: str, span: Sequence[float] | None = None) -> Self:
        """Tie an input to a signal (a measurement of the run), or an output to a parameter.

        Parameters
        ----------
        variable : str
            The variable's name, as for `find`.
        to : str
            The name of the signal or the parameter. It is checked when a run starts.
        span : pair of float, optional
            The values of the signal or parameter at the two ends of the variable's range. Without
            it, the variable has the same value as the signal or parameter.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the variable is unknown, or `span` is not two different numbers.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.load_rules("fgsa").bind("t", "progress", span=(0, 0.5))
        >>> rules.inputs["t"].scale  # t now reaches 1000 halfway through the run
        2000.0
        """
        side, name = self.find(variable)
        old, scale, offset = getattr(self, side)[name], 1.0, 0.0
        if span is not None:
            if len(span) != 2 or span[0] == span[1]:
                raise InputError(f"the span of {name} must be two different numbers, not {span}")
            for end in span:
                check_number(f"the span of {name}", end)
            scale = old.width / (span[1] - span[0])
            offset = old.low - span[0] * scale
        return self.with_variable(side, name, binding=to, scale=scale, offset=offset)

    def located(self, faults: Sequence[Fault]) -> FaultsError:
        """Make an error that points into the file that this rule base came from.

        Parameters
        ----------
        faults : sequence of Fault
            The mistakes, each with the key of its place in a rule file.

        Returns
        -------
        InputError
            An error to raise, which names the file and the lines.
        """
        return FaultsError(with_lines(faults, self.origin.lines), self.origin.source)

    def find(self, variable: str) -> tuple[str, str]:
        """Look up a variable among the inputs and the outputs.

        Parameters
        ----------
        variable : str
            Its name. If an input and an output share it, write "inputs.NAME" or "outputs.NAME".

        Returns
        -------
        tuple of (str, str)
            The side ("inputs" or "outputs") and the name.

        Raises
        ------
        InputError
            If the name is unknown or ambiguous.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa").find("alpha")
        ('outputs', 'alpha')
        """
        found = [(s, n) for s, n, _ in self.variables() if variable in (n, f"{s}.{n}")]
        if len(found) > 1:
            raise InputError(
                f"{variable!r} is both an input and an output; "
                f"write 'inputs.{variable}' or 'outputs.{variable}'"
            )
        if not found:
            raise InputError(unknown("variable", variable, [*self.inputs, *self.outputs]))
        return found[0]

    def __str__(self) -> str:
        return "\n".join(f"{label}: {rule}" for label, rule in self.rules.items())
