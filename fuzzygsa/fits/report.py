"""Writing the folder of a fit: the fitted rules, the tables, the figures and the page."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

from ..errors import check_choice
from ..files.text import csv_text
from ..files.writing import FIGURE_FORMATS, make_folder
from ..fuzzy.formats import toml
from ..fuzzy.model.membership import Term
from ..fuzzy.rulebase import RuleBase
from ..plots import surfaces
from ..study.report.bibliography import CitingText
from ..study.report.gallery import Picture
from ..study.report.layout import Cell, Table, plain
from ..study.report.sheet import Sheet
from . import figures
from .findings import PARTS
from .outcome import Outcome


def write_report(fitted: Outcome, folder: Path, form: str) -> Path:
    check_choice("figure format", form, FIGURE_FORMATS)
    make_folder(folder)
    sheet, methods, tables = Sheet(folder, form), CitingText(fitted._methods), [*_tables(fitted)]
    sheet.files |= {"fitted.toml": toml.write(fitted.rules, []), **methods.files()}
    for name in ("errors", "history", "sizes", "predictions"):
        if (frame := getattr(fitted, name)) is not None:
            frame = frame.rename_axis(frame.index.name or "model")
            sheet.files[f"{name}.csv"] = csv_text(frame, index=name in ("errors", "history"))
    for table in tables:
        sheet.add_table(table)
    sheet.publish(
        "fits/fit.html",
        title=f"A fuzzy system for {', '.join(fitted.rules.outputs)}",
        conclusion=fitted.conclusion,
        tables=tables,
        figures=[sheet.image(*picture) for picture in _pictures(fitted)],
        methods=methods.plain(),
    )
    return folder / "report.html"


def _tables(fitted: Outcome) -> Iterator[Table]:
    title, word = ("Costs", "cost") if fitted.predictions is None else ("Errors", "error")
    head = ["", *(f"{PARTS[name.removesuffix('_error')]} {word}" for name in fitted.errors)]
    caption = "Lower is better." if word == "cost" else "Root mean square errors. Lower is better."
    yield Table("errors", title, caption, head, plain(fitted.errors.reset_index()))
    if fitted.sizes is not None:
        caption = (
            "The rule bases that were tried. That with the lowest validation error was chosen."
        )
        head = ["rules", "best epoch", "validation error"]
        yield Table("sizes", "Sizes", caption, head, plain(fitted.sizes))
    rows = [[Cell(label), Cell(_sentence(fitted.rules, label))] for label in fitted.rules.rules]
    caption = "The fitted rules, with rounded numbers. fitted.toml has all digits."
    yield Table("rules", "Rules", caption, ["label", "rule"], rows)


def _sentence(rules: RuleBase, label: str) -> str:
    """A Sugeno conclusion is written out as its formula."""
    rule = rules.rules[label]
    words, formulas = str(rule).partition(" then ")[0], []
    for clause in rule.conclusions:
        term = rules.outputs[clause.variable].terms[clause.term]
        is_plain = term.is_sugeno and not term.lower and not clause.hedges
        formulas.append(_formula(rules, clause.variable, term) if is_plain else str(clause))
    weight = f", with the weight {rule.weight:.4g}" * (rule.weight != 1)
    off = " (switched off)" * (not rule.enabled)
    return f"I{words[1:]}, then {' and '.join(formulas)}{weight}{off}."


def _formula(rules: RuleBase, output: str, term: Term) -> str:
    """Large numbers that cancel, as when an input is a year, need more than four digits."""
    width = rules.outputs[output].high - rules.outputs[output].low
    digits = 4 + int(math.log10(max(1, 3 * abs(term.numbers[0]) / width)))
    parts = [(term.numbers[0], ""), *((k, f" × {name}") for name, k in term.slopes if k)]
    text = " ".join(f"{'−' if k < 0 else '+'} {abs(k):.{digits}g}{factor}" for k, factor in parts)
    return f"{output} = {text[0].strip('+')}{text[2:]}"


def _pictures(fitted: Outcome) -> Iterator[Picture]:
    linear = None
    if fitted.predictions is not None:
        linear = fitted.errors.loc["linear model"]
        caption = "Predicted against actual values. A perfect prediction lies on the line."
        if fitted.predictions.row.max() > figures.MAX_POINTS:
            caption += f" At most {figures.MAX_POINTS:,} evenly spaced rows of each kind are drawn."
        yield "predicted", caption, figures.predicted(fitted.predictions)
    caption = f"The {'cost' if linear is None else 'errors'} by {fitted.history.index.name}."
    yield "errors", caption, figures.errors_by_epoch(fitted.history, fitted.epoch, linear)
    caption = "The membership functions before the fit (dashed) and after it (solid)."
    yield "terms", caption, figures.terms_before_and_after(fitted.start, fitted.rules)
    caption = (
        "The output of the fitted rules. Far from the training rows or states it means little."
    )
    yield "surface", caption, surfaces(fitted.rules)
