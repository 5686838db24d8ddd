"""The fuzzy controller: a rule base that can be evaluated. `methods.control` puts it in a run."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, check_choice
from .files import PathLike
from .files.pickles import portable
from .fuzzy.inference.compiled import CompiledEngine
from .fuzzy.rulebase import RuleBase, load_rules
from .jit import Floats
from .limits import ENGINES

if TYPE_CHECKING:
    import pandas as pd
    from skfuzzy.control import ControlSystem

    Inputs: TypeAlias = Mapping[str, ArrayLike] | pd.DataFrame | pd.Series


class _Engine(Protocol):
    row_length: int
    has_intervals: bool

    @property
    def complete(self) -> Callable[[Floats, int, int], None]: ...

    def completer(self) -> Callable[[Floats, int, int], None]: ...


class Inference:
    """The result of evaluating a rule base at one point, from `FuzzyController.evaluate`.

    Parameters
    ----------
    outputs : dict of str to float
        The crisp (defuzzified) outputs by name.
    labels : tuple of str
        The rules' labels.
    row : numpy.ndarray
        The inference engine's record, from which the firing strengths are read.

    Attributes
    ----------
    outputs : dict of str to float
        The crisp outputs by name.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> inference = fg.FuzzyController("fgsa").evaluate({"SD": 0.47, "ZM": 0.746, "t": 199})
    >>> round(inference.outputs["alpha"], 1), inference.firing["R3"]
    (29.5, 0.0)
    """

    __slots__ = ("_labels", "_row", "outputs")

    def __init__(self, outputs: dict[str, float], labels: tuple[str, ...], row: Floats) -> None:
        self.outputs, self._labels, self._row = outputs, labels, row

    @property
    def firing(self) -> dict[str, float]:
        """Each rule's firing strength times its weight, by label; for type 2, the upper end."""
        return dict(zip(self._labels, self._row[0, -len(self._labels) :].tolist(), strict=True))

    @property
    def lower_firing(self) -> dict[str, float]:
        """The lower end of each rule's firing interval, by label; for type 1, `firing` itself."""
        return self.firing

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """Each output's type-reduced interval (left, right), by name.

        The crisp output is its middle. For type-1 rules the two ends are equal.
        """
        return {name: (value, value) for name, value in self.outputs.items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Inference) and repr(self) == repr(other)

    def __repr__(self) -> str:
        return f"Inference(outputs={self.outputs}, firing={self.firing})"


class _IntervalInference(Inference):
    """From the longer row of an engine that has intervals."""

    __slots__ = ()

    @property
    def lower_firing(self) -> dict[str, float]:
        count = len(self._labels)
        return dict(zip(self._labels, self._row[0, -2 * count : -count].tolist(), strict=True))

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        ends = self._row[0, : -2 * len(self._labels)][-2 * len(self.outputs) :].reshape(-1, 2)
        return {
            name: (left, right) if left < right else (value, value)
            for (name, value), (left, right) in zip(
                self.outputs.items(), ends.tolist(), strict=True
            )
        }


@portable
class FuzzyController:
    """A fuzzy controller: it evaluates a rule base for the inputs that you give it.

    Parameters
    ----------
    rules : str, path or RuleBase, default "fgsa"
        The rule base, as for `load_rules`.
    engine : {"compiled", "skfuzzy"}, default "compiled"
        With "skfuzzy", scikit-fuzzy evaluates the rules. The default engine does the same
        arithmetic on the same sampled terms in compiled code, and also has Sugeno, type-2 and
        chained rules.

    Attributes
    ----------
    rules : RuleBase
        The rule base.
    engine : str
        The engine's name.

    Raises
    ------
    InputError
        If the rules cannot be read, or the engine is unknown or cannot evaluate them.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> inference = fg.FuzzyController("fgsa").evaluate({"SD": 0.47, "ZM": 0.746, "t": 199})
    >>> round(inference.outputs["alpha"], 1), inference.firing["R3"]
    (29.5, 0.0)
    """

    def __init__(self, rules: PathLike | RuleBase = "fgsa", engine: str = "compiled") -> None:
        check_choice("engine", engine, ENGINES)
        self.rules, self.engine = load_rules(rules), engine
        inner: _Engine
        if engine == "skfuzzy":
            from .fuzzy.inference.reference import SkfuzzyEngine

            inner = SkfuzzyEngine(self.rules)
        else:
            inner = _compiled(self.rules, _order(self.rules))
        self.complete: Callable[[Floats, int, int], None] = inner.complete
        self.completer = inner.completer  # for a whole run
        self.row_length = inner.row_length
        self._inference = _IntervalInference if inner.has_intervals else Inference
        rules = self.rules
        self._inputs, self._outputs = tuple(rules.inputs), tuple(rules.outputs)
        self._labels = tuple(rules.rules)
        self._needed = rules.needed_inputs()
        self._defaults = {n: v.default for n, v in rules.outputs.items() if v.default is not None}

    def evaluate(self, inputs: Mapping[str, float] | pd.Series | pd.DataFrame) -> Inference:
        """Evaluate the rules at one point.

        Parameters
        ----------
        inputs : mapping of str to float, pandas.Series or pandas.DataFrame of one row
            A number for each input, by name. One outside its range counts as the nearest end.

        Returns
        -------
        Inference
            The crisp `outputs` and the rules' `firing` strengths. An output for which no rule fires
            takes its default, or is NaN if it has none.

        Raises
        ------
        InputError
            If an input is unknown, missing, NaN or not a single number.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> inference = fg.FuzzyController("fgsa").evaluate({"SD": 0.47, "ZM": 0.746, "t": 199})
        >>> [label for label, strength in inference.firing.items() if strength > 0]
        ['R1', 'R4']
        """
        rows, count = np.empty((1, self.row_length)), len(self._inputs)
        try:
            for n, name in enumerate(self._inputs):
                given = inputs[name]
                if not isinstance(given, float | int):
                    raise TypeError
                value = rows[0, n] = float(given)
                if value != value:
                    raise ValueError
            is_plain = len(inputs) == count
        except (LookupError, TypeError, ValueError):
            is_plain = False
        if not is_plain:
            rows, _ = self._rows(inputs)
            if len(rows) != 1:
                raise InputError(
                    "evaluate takes one number for each input; evaluate_many takes arrays"
                )
        self.complete(rows, 0, 1)
        outputs = {}
        for n, name in enumerate(self._outputs, count):
            value = rows.item(n)
            outputs[name] = value if value == value else self._defaults.get(name, value)
        return self._inference(outputs, self._labels, rows)

    def evaluate_many(
        self, inputs: Inputs, *, defaults: bool = True
    ) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Evaluate the rules at many points at once.

        Parameters
        ----------
        inputs : mapping of str to array_like, pandas.DataFrame or pandas.Series
            The values of each input, by name. Arrays are broadcast together. A DataFrame is read by
            column name, and may have other columns too. Series are paired by their labels, and the
            results are in the order of the first Series.
        defaults : bool, default True
            Whether an output takes its default where no rule fires for it. Otherwise, or if it has
            no default, it is NaN there.

        Returns
        -------
        outputs : dict of str to numpy.ndarray
            The crisp outputs by name, in the shape of the broadcast inputs.
        firing : dict of str to numpy.ndarray
            The firing strengths by rule label, in the same shape.

        Raises
        ------
        InputError
            If an input is unknown, missing or NaN, if the shapes cannot be broadcast, or if Series
            have different labels.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> controller = fg.FuzzyController("fgsa")
        >>> outputs, firing = controller.evaluate_many({"SD": 0.1, "ZM": 0, "t": [0, 500, 1000]})
        >>> firing["R3"].tolist()
        [1.0, 0.0, 0.0]
        """
        rows, shape = self._rows(inputs)
        self.complete(rows, 0, len(rows))
        columns = [column.reshape(shape) for column in rows.T[len(self._inputs) :]]
        outputs = dict(zip(self._outputs, columns, strict=False))
        for name, default in self._defaults.items() if defaults else ():
            outputs[name] = np.where(np.isnan(outputs[name]), default, outputs[name])
        return outputs, dict(zip(self._labels, columns[-len(self._labels) :], strict=True))

    def to_skfuzzy(self) -> ControlSystem:
        """Build a scikit-fuzzy system with the same rule base.

        Returns
        -------
        skfuzzy.control.ControlSystem
            A new system. Changing it does not affect this controller.

        Raises
        ------
        InputError
            If the rule base uses something that scikit-fuzzy lacks, such as type-2 terms.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> system = fg.FuzzyController("fgsa").to_skfuzzy()
        >>> sorted(output.label for output in system.consequents)
        ['Kbest', 'alpha']
        """
        from .fuzzy.inference.reference import build_system

        return build_system(self.rules)

    def _rows(self, inputs: Inputs) -> tuple[Floats, tuple[int, ...]]:
        """A row a point, and the shape in which the points were given."""
        if not hasattr(inputs, "items"):
            raise InputError(f"give the inputs by name: {', '.join(self._inputs)}")
        arrays: dict[str, Floats] = {}
        leaders: dict[int, tuple[str, pd.Index]] = {}
        for name, value in inputs.items():
            if name not in self._inputs and not isinstance(inputs, Mapping):
                continue  # a table has other columns too, and a needed one is missed below
            check_choice("input", name, self._inputs)
            if name in arrays:
                raise InputError(f"the input {name} is given twice")
            value = _aligned(str(name), value, leaders)
            try:
                arrays[name] = np.asarray(value, float)
            except (TypeError, ValueError):
                raise InputError(f"the input {name} must be a number, not {value!r:.80}") from None
            gaps = np.isnan(arrays[name]) | (np.ma.isMaskedArray(value) and np.ma.getmask(value))
            if gaps.any():
                raise InputError(f"the input {name} is NaN{_place(gaps, value)}")
        if missing := [name for name in self._inputs if name in self._needed - set(arrays)]:
            raise InputError(f"the rules need a value for {', '.join(missing)}")
        try:
            columns = np.broadcast_arrays(*(arrays.get(name, np.nan) for name in self._inputs))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise InputError(f"the shapes of the inputs do not go together: {shapes}") from None
        rows = np.empty((columns[0].size, self.row_length))
        rows[:, : len(columns)] = np.column_stack([column.ravel() for column in columns])
        return rows, columns[0].shape

    def __getstate__(self) -> tuple[RuleBase, str]:
        return self.rules, self.engine

    def __setstate__(self, state: tuple[RuleBase, str]) -> None:
        FuzzyController.__init__(self, *state)

    def __repr__(self) -> str:
        return f"FuzzyController({self.rules.name!r}, {len(self._labels)} rules, {self.engine})"


def _aligned(name: str, value: Any, leaders: dict[int, tuple[str, pd.Index]]) -> Any:
    """A Series or a DataFrame in the order of the first input that has labels, which `leaders`
    keeps for each axis."""
    for axis, labels in enumerate(getattr(value, "axes", ())):
        leader, order = leaders.setdefault(axis, (name, labels))
        if labels.equals(order):
            continue
        is_unique = labels.is_unique and order.is_unique
        if not (is_unique and len(labels) == len(order) and labels.isin(order).all()):
            raise InputError(
                f"the inputs {leader} and {name} cannot be paired by label, since their labels "
                f"{'differ' if is_unique else 'repeat'}; to pair them by position, use .to_numpy()"
            )
        value = value.take(labels.get_indexer(order), axis=axis)
    return value


def _place(gaps: NDArray[np.bool_], value: object) -> str:
    """Words for where the first gap is: by its label if it has one, and otherwise by position."""
    if not gaps.ndim:
        return ""
    first, axes = np.argwhere(gaps)[0].tolist(), getattr(value, "axes", ())
    place = [labels.tolist()[n] for labels, n in zip(axes, first, strict=False)] or first
    words = f"in row {place[0]!r}" if gaps.ndim == 1 else f"at {tuple(place)}"
    others = f", and in {gaps.sum() - 1} more" if gaps.sum() > 1 else ""
    return f" {words}{'' if axes else ' (counted from 0)'}{others}"


@functools.lru_cache(maxsize=8)
def _compiled(rules: RuleBase, order: tuple[str, ...]) -> CompiledEngine:
    """`order` keeps apart rule bases that are equal but for it."""
    return CompiledEngine(rules)


def _order(rules: RuleBase) -> tuple[str, ...]:
    return *rules.inputs, *rules.outputs, *rules.rules
