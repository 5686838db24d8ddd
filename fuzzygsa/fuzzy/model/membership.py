"""The table of membership functions: how each is computed, and how each file format spells it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...files.pickles import portable

Floats = NDArray[np.float64]
Numbers = Sequence[float]


@dataclass(frozen=True)
class Shape:
    """A family of membership functions.

    `parameters` lists the names in our order, which is scikit-fuzzy's. `kinds` has a letter for
    each: x is a position, w a width, s a slope and n a pure number. `fis`, `fll` and `fcl` give the
    format's keyword followed by our names in that format's order.
    """

    parameters: str
    kinds: str
    membership: Callable[..., Floats]
    ordered: bool = False
    linear: bool = False
    fis: str = ""
    fll: str = ""
    fcl: str = ""


def _skfuzzy(name: str, packed: bool = False) -> Callable[..., Floats]:
    def membership(x: Floats, *numbers: float) -> Floats:
        import skfuzzy.membership

        function = getattr(skfuzzy.membership, name)
        return function(x, numbers) if packed else function(x, *numbers)

    return membership


_triangle, _trapezoid = _skfuzzy("trimf", packed=True), _skfuzzy("trapmf", packed=True)
_gaussian, _sigmoid = _skfuzzy("gaussmf"), _skfuzzy("sigmf")


def _s(x: Floats, a: float, b: float) -> Floats:
    return _skfuzzy("smf")(x, a, b) if a < b else (x >= a).astype(float)


def _z(x: Floats, a: float, b: float) -> Floats:
    return _skfuzzy("zmf")(x, a, b) if a < b else (x <= a).astype(float)


def _points(x: Floats, *numbers: float) -> Floats:
    xs, grades = numbers[::2], numbers[1::2]
    membership = np.interp(x, xs, grades)
    for (x0, grade0), (x1, grade1) in pairwise(zip(xs, grades, strict=True)):
        if x0 == x1:  # a vertical edge includes its upper end
            membership[x == x0] = np.maximum(membership[x == x0], max(grade0, grade1))
    return membership


def _gaussian2(x: Floats, mean1: float, sigma1: float, mean2: float, sigma2: float) -> Floats:
    # Unlike gauss2mf of scikit-fuzzy, this allows mean1 > mean2, as MATLAB and fuzzylite do.
    left, right = np.minimum(x, mean1), np.maximum(x, mean2)
    return _gaussian(left, mean1, sigma1) * _gaussian(right, mean2, sigma2)


def _cosine(x: Floats, centre: float, width: float) -> Floats:
    return 0.5 + 0.5 * np.cos(np.pi * np.clip(2 * (x - centre) / width, -1, 1))


def _concave(x: Floats, inflection: float, end: float) -> Floats:
    return 1 / (1 + np.maximum((end - x) / (end - inflection), 0))


# fmt: off
SHAPES = {
    "triangle": Shape(
        "a b c", "xxx", _triangle, ordered=True, linear=True,
        fis="trimf a b c", fll="Triangle a b c", fcl="TRIAN a b c"),
    "trapezoid": Shape(
        "a b c d", "xxxx", _trapezoid, ordered=True, linear=True,
        fis="trapmf a b c d", fll="Trapezoid a b c d", fcl="TRAPE a b c d"),
    "points": Shape("x grade", "xn", _points, ordered=True, linear=True),
    "singleton": Shape("x", "x", lambda x, a: (x == a) * 1.0, linear=True),
    "rectangle": Shape(
        "a b", "xx", lambda x, a, b: _trapezoid(x, a, a, b, b), ordered=True, linear=True,
        fis="rectmf a b", fll="Rectangle a b"),
    "ramp": Shape(
        "foot top", "xx", lambda x, foot, top: (x - foot) / (top - foot), linear=True,
        fis="rampmf foot top", fll="Ramp foot top"),
    "gaussian": Shape(
        "mean sigma", "xw", _gaussian,
        fis="gaussmf sigma mean", fll="Gaussian mean sigma", fcl="GAUSS mean sigma"),
    "gaussian2": Shape(
        "mean1 sigma1 mean2 sigma2", "xwxw", _gaussian2,
        fis="gauss2mf sigma1 mean1 sigma2 mean2", fll="GaussianProduct mean1 sigma1 mean2 sigma2",
        fcl="GAUSS2 mean1 sigma1 mean2 sigma2"),
    "bell": Shape(
        "width slope centre", "wnx", _skfuzzy("gbellmf"),
        fis="gbellmf width slope centre", fll="Bell centre width slope",
        fcl="GBELL width slope centre"),
    "sigmoid": Shape(
        "centre slope", "xs", _sigmoid,
        fis="sigmf slope centre", fll="Sigmoid centre slope", fcl="SIGM slope centre"),
    "sigmoid_difference": Shape(
        "c1 a1 c2 a2", "xsxs", lambda x, *numbers: abs(_skfuzzy("dsigmf")(x, *numbers)),
        fis="dsigmf a1 c1 a2 c2", fll="SigmoidDifference c1 a1 a2 c2", fcl="DSIGM a1 c1 a2 c2"),
    "sigmoid_product": Shape(
        "c1 a1 c2 a2", "xsxs", _skfuzzy("psigmf"),
        fis="psigmf a1 c1 a2 c2", fll="SigmoidProduct c1 a1 a2 c2"),
    "s": Shape("a b", "xx", _s, ordered=True, fis="smf a b", fll="SShape a b"),
    "z": Shape("a b", "xx", _z, ordered=True, fis="zmf a b", fll="ZShape a b"),
    "pi": Shape(
        "a b c d", "xxxx", lambda x, a, b, c, d: _s(x, a, b) * _z(x, c, d), ordered=True,
        fis="pimf a b c d", fll="PiShape a b c d"),
    "cosine": Shape(
        "centre width", "xw", _cosine, fis="cosinemf centre width", fll="Cosine centre width"),
    "spike": Shape(
        "centre width", "xw", lambda x, centre, width: np.exp(-abs(10 * (x - centre) / width)),
        fis="spikemf centre width", fll="Spike centre width"),
    "concave": Shape(
        "inflection end", "xx", _concave,
        fis="concavemf inflection end", fll="Concave inflection end"),
    "constant": Shape("value", "x", lambda x, a: (x == a) * 1.0, linear=True),  # Sugeno's
}
# fmt: on

MAX_POINTS = 1000  #: Points of a membership function.
MAX_MAGNITUDE = 1e100


@portable
@dataclass(frozen=True)
class Term:
    """One membership function. A point list is flat: x1, grade1, x2, grade2, ...

    A Sugeno term has the shape "constant", and is linear if it has `slopes`, by input. An interval
    type-2 term has a `lower` one, and is itself the upper one.
    """

    shape: str
    numbers: tuple[float, ...]
    height: float = 1.0
    lower: "Term | None" = None
    slopes: tuple[tuple[str, float], ...] = ()

    @staticmethod
    def line(constant: float, slopes: Mapping[str, float]) -> "Term":
        """A Sugeno term. Slopes that are all 0 are kept, so that a fit knows it is linear."""
        is_flat = not any(slopes.values())
        kept = sorted((name, float(slope)) for name, slope in slopes.items() if slope or is_flat)
        return Term("constant", (float(constant),), slopes=tuple(kept))

    def __call__(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):  # steep curves overflow on their way to 0 or 1
            grades = SHAPES[self.shape].membership(np.asarray(x, float), *self.numbers)
        return self.height * np.clip(grades, 0, 1)

    @property
    def is_sugeno(self) -> bool:
        return self.shape == "constant"

    @property
    def bounds(self) -> tuple["Term", "Term"]:
        """The lower and the upper function as type-1 terms. Of a type-1 term, both are itself."""
        return (self.lower, replace(self, lower=None)) if self.lower else (self, self)

    def each(self, change: Callable[["Term"], "Term"]) -> "Term":
        """With the same change to the upper function, and to the lower one if there is one."""
        return replace(change(self.bounds[1]), lower=self.lower and change(self.lower))

    def slopes_for(self, inputs: Iterable[str]) -> list[float]:
        slopes = dict(self.slopes)
        return [slopes.get(name, 0.0) for name in inputs]

    def level(self, inputs: Mapping[str, float]) -> float:
        """The value of a Sugeno term at these inputs."""
        return self.numbers[0] + sum(slope * inputs[name] for name, slope in self.slopes)

    @property
    def kinds(self) -> str:
        kinds = SHAPES[self.shape].kinds
        return kinds * (len(self.numbers) // len(kinds))

    def of_kind(self, kind: str) -> list[float]:
        return [number for number, k in zip(self.numbers, self.kinds, strict=True) if k == kind]

    @property
    def is_singleton(self) -> bool:
        return self.shape != "points" and SHAPES[self.shape].linear and len(set(self.numbers)) == 1

    @property
    def span(self) -> tuple[float, float]:
        """The stretch over which the function changes noticeably."""
        reaches = [4 * abs(width) for width in self.of_kind("w")]
        reaches += [9 / abs(slope) for slope in self.of_kind("s") if slope]
        positions, reach = self.of_kind("x"), max(reaches, default=0)
        return min(positions) - reach, max(positions) + reach

    def moved(self, shift: float = 0, stretch: float = 1) -> "Term":
        """The term stretched about its middle, then shifted; its lower function goes along."""
        middle = sum(self.span) / 2
        change: dict[str, Callable[[float], float]] = {
            "x": lambda x: middle + (x - middle) * stretch + shift,
            "w": lambda width: width * stretch,
            "s": lambda slope: slope / stretch,
            "n": lambda number: number,
        }

        def changed(term: Term) -> Term:
            numbers = (change[kind](n) for n, kind in zip(term.numbers, term.kinds, strict=True))
            return replace(term, numbers=tuple(float(f"{n:.12g}") for n in numbers))

        return self.each(changed)

    def lagged(self, left: float, right: float) -> "Term":
        """A triangle or trapezoid whose feet have gone these shares of the way to its top."""
        a, *tops, d = self.numbers
        feet = a + left * (tops[0] - a), d + right * (tops[-1] - d)
        start, end = (float(f"{foot:.12g}") for foot in feet)
        return replace(
            self, numbers=(min(max(start, a), tops[0]), *tops, max(min(end, d), tops[-1]))
        )

    def flaw(self) -> str | None:
        """Why these numbers do not make this shape, if they do not."""
        shape, count = SHAPES[self.shape], len(self.numbers)
        slopes = [slope for _, slope in self.slopes]
        if self.shape == "points":
            if count % 2 or not 2 <= count <= 2 * MAX_POINTS:
                return f"points takes 1 to {MAX_POINTS} pairs of x and grade"
            if not all(0 <= grade <= 1 for grade in self.of_kind("n")):
                return "each point's grade must lie between 0 and 1"
        elif count != len(shape.kinds):
            return (
                f"{self.shape} takes {len(shape.kinds)} numbers ({shape.parameters}), not {count}"
            )
        if not all(abs(number) <= MAX_MAGNITUDE for number in (*self.numbers, *slopes)):
            return f"the numbers must be finite, and within ±{MAX_MAGNITUDE:g}"
        if shape.ordered and any(a > b for a, b in pairwise(self.of_kind("x"))):
            return f"the corners must not decrease: {spell(self.of_kind('x'))}"
        if any(abs(width) < 1 / MAX_MAGNITUDE for width in self.of_kind("w")):
            return "the width must not be zero"
        if self.shape in ("ramp", "concave") and self.numbers[0] == self.numbers[1]:
            return "the two numbers must differ"
        if not 0 < self.height <= 1:
            return f"the height must be above 0 and at most 1, not {self.height:g}"
        if self.is_sugeno and self.height != 1:
            return "a Sugeno term has no height; give its rules a weight"
        if slopes and not self.is_sugeno:
            return "only a Sugeno term has slopes"
        if self.lower is None:
            return None
        if self.lower.lower:
            return "a lower function has no lower function of its own"
        if self.lower.is_sugeno != self.is_sugeno:
            return "a Sugeno term and a membership function do not make an interval"
        return (flaw := self.lower.flaw()) and f"in the lower function, {flaw}"

    def __str__(self) -> str:
        height = f" × {self.height:g}" if self.height != 1 else ""
        slopes = "".join(f" {'−' if a < 0 else '+'} {spell([abs(a)])} {n}" for n, a in self.slopes)
        lower = f", lower {self.lower}" if self.lower else ""
        return f"{self.shape} [{spell(self.numbers)}]{slopes}{height}{lower}"


def plain(number: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    return int(number) if abs(number) < 1e15 and number == int(number) else float(number)


def spell(numbers: Numbers, separator: str = ", ") -> str:
    """Numbers in their shortest form that reads back exactly."""
    return separator.join(repr(plain(number)) for number in numbers)
