"""A rule base's variables, and the operators that join their grades."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from immutabledict import immutabledict

from ...files.pickles import portable
from .membership import Term

T_NORMS = ("min", "product", "bounded", "einstein")
S_NORMS = ("max", "probor", "bounded", "einstein")
AGGREGATIONS = (*S_NORMS, "sum")
DEFUZZIFIERS = ("centroid", "bisector", "mom", "som", "lom")
SUGENO_DEFUZZIFIERS = ("wtaver", "wtsum")
MODES = ("set", "add")
SHARINGS = ("own", "mean", "random")


@portable
@dataclass(frozen=True)
class Variable:
    """An input or an output. Its value is `binding` × scale + offset.

    `binding` names the signal of an input or the parameter of an output. The fields from `default`
    on belong to outputs. A Sugeno output's aggregation is "sum", and its defuzzifier by default
    "wtaver"; its value can leave the range, unless `clamp` is set.

    With the `mode` "add", an output is added to its parameter, and the sum is kept within `limits`.
    Where an output differs between agents, `sharing` gives each its "own" value, the "mean" over
    the swarm, or that of a "random" agent. With `log`, an output stands for the base-10 logarithm
    of its parameter, so that the mode "add" multiplies the parameter.
    """

    low: float
    high: float
    terms: Mapping[str, Term]
    binding: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    default: float | None = None
    aggregation: str = "max"
    defuzzifier: str = "centroid"
    clamp: bool = False
    mode: str = "set"
    limits: tuple[float, float] | None = None
    sharing: str = "own"
    log: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "terms", immutabledict(self.terms))
        if self.limits is not None:
            object.__setattr__(self, "limits", tuple(map(float, self.limits)))
        for key, usual in self.usual.items():
            if getattr(self, key) == getattr(Variable, key):
                object.__setattr__(self, key, usual)

    @property
    def is_sugeno(self) -> bool:
        return any(term.is_sugeno for term in self.terms.values())

    @property
    def usual(self) -> dict[str, str]:
        """The fields whose default differs for this kind of variable."""
        return {"aggregation": "sum", "defuzzifier": "wtaver"} if self.is_sugeno else {}

    @property
    def functions(self) -> list[Term]:
        """The terms, and then the lower functions of those that have one."""
        return [*self.terms.values(), *(term.lower for term in self.terms.values() if term.lower)]

    @property
    def slope_inputs(self) -> set[str]:
        """The inputs that its linear terms read."""
        return {name for term in self.functions for name, _ in term.slopes}

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


@portable
@dataclass(frozen=True)
class Operators:
    conjunction: str = "min"
    disjunction: str = "max"
    implication: str = "min"


def rounded(value: float, variable: Variable, digits: int = 4) -> float:
    return round(float(value), digits - math.ceil(math.log10(variable.width))) + 0.0
