"""A discovery's figures: the ladder, and each link at work."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..fuzzy.model.language import Is
from ..fuzzy.rulebase import RuleBase
from ..plots.style import GREY, PAGE, colour, label, panels, value_scale
from ..study.analysis.frames import Frames
from ..study.report.gallery import Picture

LINES = 12  # the fewest runs in a figure, if there are so many


def pictures(
    results: Frames,
    ladder: pd.DataFrame,
    links: pd.DataFrame,
    names: Mapping[str, str],
    measure: str,
) -> Iterator[Picture]:
    meaning = (
        "We set 51 accuracy targets, from an error of 1e2 down to 1e-8, and count the share that a "
        "run reaches."
        if "targets" in measure
        else "A run's score is the share of all runs on its problem that it beats."
    )
    caption = (
        f"The ladder, on the test problems. {meaning} Higher is better, and the bars are "
        f"{1 - results.analysis.level:.0%} confidence intervals. The right panel compares runs "
        "with the same seeds. A replay follows the rules' average settings, without feedback."
    )
    yield "ladder", caption, _ladder(ladder, names, measure)
    rules = results.rules("discovered")
    assert rules
    each = max(LINES // len(results.problems), 1)
    runs = ([*results.traces("discovered", name).values()][:each] for name in results.problems)
    traces = [trace for some in runs for trace in some]
    for rule in links.rule:
        caption = (
            f"Rule {rule} at work: “{rules.rules[rule]}”. The left panel shows what it adds at "
            "each value of its signal, or if it reads several, of its firing strength. The others "
            "show that number and the parameter over some test runs, a line for each run. Where "
            "the agents differ, a line is their mean."
        )
        yield f"link-{rule}", caption, _link(rules, rule, traces)


def _ladder(table: pd.DataFrame, names: Mapping[str, str], measure: str) -> Figure:
    figure, (left, right) = panels(2, (PAGE / 2, 2.6))
    for n, row in enumerate(table.itertuples()):
        ink = colour(0) if row.arm == "discovered" else GREY
        _interval(left, n, row.score, (row.low, row.high), ink)
        if row.arm != "discovered":
            _interval(right, n, row.gain, (row.gain_low, row.gain_high), ink)
    right.axvline(0, color="black", linewidth=0.8)
    for ax, words in ((left, measure), (right, "gain of the discovered rules")):
        ax.set(xlabel=words, ylim=(-0.5, len(table) - 0.3))
        ax.set_yticks(range(len(table)), [names[arm] * (ax is left) for arm in table.arm])
        ax.grid(axis="y", alpha=0.3)
        ax.margins(x=0.1)
        ax.locator_params(axis="x", nbins=4)
    return figure


def _interval(ax: Axes, y: int, value: float, ends: tuple[float, float], ink: str) -> None:
    ax.plot(ends, (y, y), color=ink, linewidth=2)
    ax.plot(value, y, "o", color=ink)
    place = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center", "fontsize": 8}
    ax.annotate(f"{value:.3f}", (value, y), **place)  # type: ignore[arg-type]


def _link(rules: RuleBase, rule: str, traces: list[pd.DataFrame]) -> Figure:
    condition, effect = rules.rules[rule].condition, rules.rules[rule].conclusions[0]
    output = rules.outputs[effect.variable]
    is_rate, name, column = output.mode == "add", "firing strength", ("firing", rule)
    x = grades = np.linspace(0, 1, 201)
    if isinstance(condition, Is) and not condition.hedges:
        signal, name = rules.inputs[condition.variable], condition.variable
        x, column = np.linspace(signal.low, signal.high, 201), ("control", name)
        grades = signal.terms[condition.term](x)
    figure, (shape, reading, setting) = panels(3, (PAGE / 3, 2.4))
    change = grades * output.terms[effect.term].numbers[0]
    shape.plot(x, 10**change if output.log else change, color=colour(1))
    words = f"factor on {effect.variable}" if output.log else f"added to {effect.variable}"
    shape.set(xlabel=label(name), ylabel=label(words + " in an iteration" * is_rate, 24))
    shown = []
    for trace in traces:
        values = trace["totals" if is_rate else "control", effect.variable]
        shown.append(10**values if output.log and not is_rate else values)
        reading.plot(trace[column], color=colour(0), linewidth=0.7, alpha=0.6)
        setting.plot(shown[-1], color=colour(1), linewidth=0.7, alpha=0.6)
    if output.log and shown:
        value_scale(setting, pd.concat(shown))
    for ax, words in ((reading, name), (setting, effect.variable)):
        ax.set(xlabel="share of the run", ylabel=label(words, 24), xlim=(0, 1))
    return figure
