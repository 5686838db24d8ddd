"""Checking a rule base: by itself, as a controller, and by what it does in a few runs."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from .errors import Fault, FaultsError, InputError, check_number
from .files import PathLike
from .files.text import counted
from .files.tomlfile import with_lines
from .files.userfile import names_code
from .fuzzy.analysis.checks import Finding, static_findings
from .fuzzy.rulebase import RuleBase, load_rules
from .methods.control.bindings import unbound_outputs
from .methods.named_code import read_method
from .methods.protocol import Method
from .methods.setup import DEFAULT_HOST, find_method, method_for, other_family, set_up
from .optimize import minimize
from .optimize.result import Result
from .problems import Problem
from .problems.catalogue import get_problem
from .schedules import Constant

END, MOSTLY = 0.05, 0.8  # within this share of the range from an end, in this share of iterations
_CHOICES = ("method", "controller", "options", "engine", "agents")  # the settings of `set_up`


def check_rules(
    rules: PathLike | RuleBase, problem: str | Problem | None = None, runs: int = 5, **settings: Any
) -> list[Finding]:
    """Look for gaps, contradictions and unused parts in a rule base.

    A gap is a region of the inputs in which no rule gives an output a value. Given a problem, the
    check also makes a few runs, to find rules that never fire and inputs that stay at one end of
    their range. The runs are left out if the rules do not suit the method.

    Parameters
    ----------
    rules : str, path or RuleBase
        The rule base, as for `load_rules`.
    problem : str or Problem, optional
        The problem for the runs, or its name for `get_problem`.
    runs : int, default 5
        The number of runs. Their seeds are 0, 1, 2 and so on.
    **settings : object
        Arguments of `minimize`, such as `iterations`. Their `method` is the one that the rules must
        suit; by default it is the one that the rule file names, or else GSA. Code that only
        the rule file names is never run.

    Returns
    -------
    list of Finding
        The findings, errors first. Each has a `severity` ("error" or "warning"), a `kind` such as
        "gap", a `message`, and the `key` and `line` of its place in the rule file.

    Raises
    ------
    InputError
        If the rules cannot be read, or the problem or a setting is not valid.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> findings = fg.check_rules(fg.load_rules("fgsa").without("R3"))
    >>> findings[0].severity, findings[0].kind
    ('error', 'gap')
    """
    rules = load_rules(rules)
    asked = settings.get("method", DEFAULT_HOST)
    try:
        settings["method"] = method_for(read_method(asked), rules)
    except FaultsError:
        if problem is not None or asked is not DEFAULT_HOST or not names_code(rules.method):
            raise
        message = (
            f"the signals and parameters were not checked, since that would run {rules.method}; "
            "if you trust that file, name it as the method"
        )
        findings, can_run = [Finding("warning", "method", message, ("method",))], False
    else:
        findings = list(_misfits(rules, *find_method(settings["method"], steered=True)))
        can_run = all(finding.severity != "error" for finding in findings)
    findings += static_findings(rules)
    if unbound := unbound_outputs(rules):
        findings.append(Finding("warning", "unbound", unbound.message, unbound.key))
    if problem is not None and can_run:
        check_number("runs", runs, 1, whole=True)
        task = get_problem(problem) if isinstance(problem, str) else problem
        choices = {key: settings[key] for key in _CHOICES if key in settings}
        settings["method"] = set_up(rules=rules, quiet=True, **choices)
        results = [minimize(task, rng=seed, **settings) for seed in range(runs)]
        findings += run_findings(rules, results)
    places = with_lines([Fault("", finding.key) for finding in findings], rules.origin.lines)
    located = [replace(f, line=place.line) for f, place in zip(findings, places, strict=True)]
    return sorted(located, key=lambda finding: (finding.severity != "error", finding.line or 0))


def _misfits(rules: RuleBase, name: str, method: Method) -> Iterator[Finding]:
    """Where the rules do not suit the method."""
    try:
        method = method.under(rules, name)
    except FaultsError as error:
        yield from (Finding("error", "binding", fault.message, fault.key) for fault in error.faults)
    else:
        yield from _idle_output(rules, method)
    if mismatch := other_family(rules, method, name):
        yield Finding("warning", "method", mismatch.message, mismatch.key)


def _idle_output(rules: RuleBase, method: Method) -> Iterator[Finding]:
    """What a run would refuse, such as an output whose operator is not among the options."""

    def refusal(*parameters: str) -> str:
        values = {name: method.STEERED_BY[name].low for name in parameters}
        try:
            method.check(Constant(values), {}, sys.maxsize)
        except InputError as error:
            return str(error)
        return ""

    bound = {v.binding: name for name, v in rules.outputs.items() if v.binding}
    if message := refusal(*bound):
        keys = (("outputs", bound[key], "parameter") for key in bound if refusal(key) == message)
        yield Finding("error", "options", message, next(keys, ("options",)))


def run_findings(rules: RuleBase, results: Sequence[Result]) -> Iterator[Finding]:
    control, firing = (pd.concat([run[part] for run in results]) for part in ("control", "firing"))
    runs = counted(len(results), "run")
    for label, share in (firing > 0).mean().items():
        if share == 0 and rules.rules[label].enabled:
            yield Finding("warning", "dormant", f"{label} never fired in {runs}", ("rules", label))
    for name, variable in rules.inputs.items():
        for end, value in (("lower", variable.low), ("upper", variable.high)):
            if (share := (abs(control[name] - value) <= END * variable.width).mean()) >= MOSTLY:
                message = (
                    f"{name} sits at the {end} end of its range in {share:.0%} of the iterations"
                )
                yield Finding("warning", "saturated", message, ("inputs", name))
    for name in results[0].unfired:
        if count := sum(run.unfired[name] for run in results):
            message = f"no rule gave {name} a value in {count} of {len(control)} iterations"
            yield Finding("warning", "fallback", message, ("outputs", name))
