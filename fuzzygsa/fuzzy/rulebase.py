"""The rule base that users hold: a fuzzy system that can also load, save and convert itself.

The conversions need Numba, so they and scikit-fuzzy's reader are imported on first use.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ..errors import InputError
from ..files import PathLike, markup
from ..files.pickles import portable
from ..files.text import counted, listed
from . import formats
from .model.system import FuzzySystem
from .model.system import Option as Option
from .model.system import Origin as Origin
from .model.variables import Operators as Operators
from .model.variables import Variable as Variable
from .model.variables import rounded as rounded


@portable
@dataclass(frozen=True)
class RuleBase(FuzzySystem):
    """A fuzzy rule base: its variables, their membership functions (terms), and its rules.

    Get one from `load_rules`. It cannot be changed: every edit returns a new rule base, which has
    been checked. ``print(rules)`` lists the rules, and `FuzzyController` evaluates them.

    Parameters
    ----------
    inputs, outputs : mapping of str to Variable
        The variables by name. Each has a range from `low` to `high`, its `terms` by name, and a
        `binding`: the signal that an input reads, or the parameter that an output sets.
    rules : mapping of str to Rule
        The rules by label. Each has a `condition` (antecedent) and `conclusions` (consequents).
    name : str, optional
        The title in reports.
    operators : Operators, optional
        The `conjunction`, `disjunction` and `implication`; by default min, max and min.
    options : mapping, optional
        Options of the method that the rules steer.
    origin : Origin, optional
        The file that it was read from, which gives errors their line numbers.
    method : str, optional
        The name of the method that the rules are meant for. They steer it unless a run names
        another.

    Attributes
    ----------
    inputs, outputs, rules, name, operators, options, origin, method
        As above, and read-only.

    Raises
    ------
    InputError
        If the parts do not fit together, as when a rule names an unknown term.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> rules = fg.load_rules("fgsa").without("R3")
    >>> mine = rules.with_term("SD", "low", trapezoid=[0, 0, 0.3, 0.4])
    >>> notes = mine.save("mine.toml")
    >>> fg.load_rules("mine.toml")
    RuleBase('FGSA', 11 rules from SD, ZM and t to alpha and Kbest)
    """

    def save(self, path: PathLike) -> list[str]:
        """Write the rule base to a file, in the format that the extension names.

        Parameters
        ----------
        path : str or path
            A .toml, .fis, .fll or .fcl file for the whole rule base, or a .csv, .xlsx or .tex file
            for a table of the rules alone. An existing file is replaced.

        Returns
        -------
        list of str
            Notes on what the format could not keep. They are also logged as warnings.

        Raises
        ------
        InputError
            If the extension is unknown, or the format cannot hold this kind of rule base.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa").save("mine.toml")
        []
        """
        return formats.save_rules(self, Path(path))

    def with_table(
        self, path: PathLike, sheet: str | None = None, encoding: str | None = None
    ) -> Self:
        """Replace the rules by those of a table, and keep the variables and their terms.

        Parameters
        ----------
        path : str or path
            A CSV or xlsx table with one row for each rule, such as `save` writes.
        sheet : str, optional
            The sheet of an xlsx file.
        encoding : str, optional
            The code page of a CSV file that is not Unicode, such as "cp1250".

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If the table cannot be read, or names an unknown term.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.load_rules("fgsa")
        >>> notes = rules.without("R3").save("table.csv")
        >>> len(rules.with_table("table.csv").rules)
        11
        """
        return formats.table.read(Path(path), self, sheet, encoding)

    @staticmethod
    def from_skfuzzy(system: object) -> RuleBase:
        """Convert a scikit-fuzzy system. Its sampled terms become lists of points.

        Parameters
        ----------
        system : skfuzzy.control.ControlSystem
            The system to convert.

        Returns
        -------
        RuleBase
            Its variables and rules. Use `bind` on them before they steer a run.

        Raises
        ------
        InputError
            If the system uses something that a rule base cannot express.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> system = fg.FuzzyController("fgsa").to_skfuzzy()
        >>> len(fg.RuleBase.from_skfuzzy(system).rules)
        12
        """
        from .formats import skfuzzy_system

        return skfuzzy_system.convert(system, RuleBase)

    def to_sugeno(self) -> Self:
        """Convert Mamdani outputs to zero-order Sugeno outputs.

        Each output term becomes a constant: the output's value when only that term holds. The
        output is then the average of these constants, weighted by the rules' firing strengths.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If an output term has no area within the output's range.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa").to_sugeno().kinds
        ('Sugeno',)
        """
        from . import conversions

        return conversions.to_sugeno(self)

    def to_type2(self, footprint: float) -> Self:
        """Convert to interval type 2, by giving each membership function a lower one.

        Parameters
        ----------
        footprint : float
            The share, from 0 to below 1, by which the lower function is lower than the present one.
            Triangles, trapezoids and Gaussians are also narrower by this share.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Raises
        ------
        InputError
            If `footprint` is out of range.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa").to_type2(0.2).kinds
        ('interval type-2',)
        """
        from . import conversions

        return conversions.to_type2(self, footprint)

    def to_type1(self) -> Self:
        """Convert to type 1: keep the upper functions, and the middle of each Sugeno interval.

        Returns
        -------
        RuleBase
            A new rule base with this change.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> fg.load_rules("fgsa-type2").to_type1().kinds
        ()
        """
        from . import conversions

        return conversions.to_type1(self)

    def __repr__(self) -> str:
        flow = f"{listed(self.inputs, 6)} to {listed(self.outputs, 6)}"
        return f"RuleBase({self.name!r}, {counted(len(self.rules), 'rule')} from {flow})"

    def _repr_html_(self) -> str:
        variables = [
            (side[:-1], name, f"{own.low:g} to {own.high:g}", ", ".join(own.terms))
            for side, name, own in self.variables()
        ]
        return markup.card(
            f"{self.name or 'Rule base'}: {counted(len(self.rules), 'rule')}",
            markup.table(("", "variable", "range", "terms"), variables),
            markup.table((), [*self.rules.items()]),
        )


def load_rules(source: PathLike | RuleBase, encoding: str | None = None) -> RuleBase:
    """Open a rule base that comes with the package, or read one from a file.

    Parameters
    ----------
    source : str, path or RuleBase
        The name of a shipped rule base, such as "fgsa", or the path of a .toml, .fis, .t2fis, .fll
        or .fcl file. A `RuleBase` is returned as it is.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1250" or "gbk".

    Returns
    -------
    RuleBase
        The variables, their membership functions and the rules.

    Raises
    ------
    InputError
        If the file is missing or has a mistake. The message names the place and the cause.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> rules = fg.load_rules("fgsa")
    >>> print(rules.rules["R3"])
    if SD is low and t is low and ZM is low then alpha is low and Kbest is medium
    """
    if isinstance(source, RuleBase):
        return source
    return formats.load(source, encoding, RuleBase)


def read_toml(text: str, source: str) -> RuleBase:
    """From the text of a rule file; `source` names it in messages."""
    return formats.toml.parse(text, source, RuleBase)


def bound(rules: RuleBase, bindings: Mapping[str, str]) -> RuleBase:
    """Apply bindings that are spelt `target` or `target:low:high`."""
    for name, text in bindings.items():
        file, code, rest = text.rpartition(".py:")
        target, *ends = rest.split(":")
        try:
            span = [float(end) for end in ends]
        except ValueError:
            raise InputError(f"expected TARGET or TARGET:LOW:HIGH, not {text!r}") from None
        rules = rules.bind(name, file + code + target, span or None)
    return rules
