"""One inference, laid out rule by rule."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..controller import FuzzyController
from ..files import PathLike
from ..fuzzy.compiled import CompiledEngine
from ..fuzzy.language import Is, clauses
from ..fuzzy.rulebase import RuleBase, Variable
from ..fuzzy.sampling import curve, grid, is_weighted_mean
from .rendering import styled
from .style import GREY, colour, label, new_figure

MAX_RULES = 12


@styled
def inference(
    rules: PathLike | RuleBase, inputs: Mapping[str, float], figure: Figure | None = None
) -> Figure:
    """A row for each rule that fires (the strongest twelve), and the aggregates below them."""
    controller = FuzzyController(rules)
    rules, result = controller.rules, controller.evaluate(inputs)
    engine, firing = CompiledEngine(rules), result.firing
    fired = [key for key in firing if firing[key] > 0]
    strongest = sorted(fired, key=lambda key: -firing[key])[:MAX_RULES]
    shown = [key for key in fired if key in strongest]
    variables, strengths = list(rules.variables()), np.array([*firing.values()])
    figure = new_figure(0.9 + 1.75 * len(variables), 1.9 + 0.8 * len(shown), figure)
    axes = figure.subplots(len(shown) + 1, len(variables), squeeze=False, sharex="col")

    for c, (side, name, variable) in enumerate(variables):
        is_input = side == "inputs"
        value = inputs.get(name, np.nan) if is_input else result.outputs[name]
        value = float(np.clip(value, variable.low, variable.high) if is_input else value)
        for ax, key in zip(axes[:, c], [*shown, None], strict=True):
            ax.set(xlim=(variable.low, variable.high), ylim=(0, 1.08), yticks=[])
            ax.spines.left.set_visible(False)
            if key is None:
                used = [Is(name, term) for term in variable.terms]
            else:
                rule = rules.rules[key]
                every = clauses(rule.condition) if is_input else rule.conclusions
                used = [clause for clause in every if clause.variable == name]
                ax.set_title(label(", ".join(u.phrase for u in used), 26), fontsize=8, pad=2)
            _outline(ax, variable, used, value if is_input and key else None)
            if is_input:
                ax.axvline(value, color="black", linewidth=0.9)
                continue
            own = strengths if key is None else strengths * [k == key for k in firing]
            x, grades = engine.aggregate(name, own)
            ax.fill_between(x, grades, color=colour(1), alpha=0.5 if key else 0.8, linewidth=0.8)
            if is_weighted_mean(variable) and x.size:
                ax.vlines(x[grades > 1e-3], 0, grades[grades > 1e-3], color=colour(1), linewidth=5)
            if key is None:
                ax.set_ylim(0, 1.08 * max(1, grades.max(initial=0)))
                ax.axvline(value, color="black", linewidth=1.6)
                note = variable.defuzzifier if x.size else "no rule fires"
                ax.set_title(f"aggregate, {note}", fontsize=8, pad=2)
        axes[-1, c].set_xlabel(label(f"{name} = {value:.4g}", 22), fontweight="bold")
        axes[-1, c].locator_params(axis="x", nbins=3)
    for ax, key in zip(axes[:, 0], shown, strict=False):
        ax.set_ylabel(f"{label(key, 12)}\n{firing[key]:.2g}", rotation=0, ha="right", va="center")
    cut = f"; the strongest {len(shown)} are shown" if len(shown) < len(fired) else ""
    figure.suptitle(f"{len(fired)} of {len(firing)} rules fire{cut}", x=0.01, ha="left", size=9.5)
    return figure


def _outline(ax: Axes, variable: Variable, used: list[Is], value: float | None) -> None:
    """The clauses' curves, filled up to their grade at `value`."""
    x = grid(variable, 201)
    for clause in used:
        grades = curve(variable, clause, x)
        ax.plot(x, grades, color=GREY, linewidth=0.8)
        if value is not None:
            level = np.minimum(grades, np.interp(value, x, grades))
            ax.fill_between(x, level, color=colour(0), alpha=0.45, linewidth=0)
