"""The study file, or the same tables in Python, checked in full and resolved into a `Study`."""

import itertools
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from ...errors import (
    MAX_FAULTS_SHOWN,
    Fault,
    FaultsError,
    InputError,
    Key,
    check_choice,
    log,
    nearest,
)
from ...files import PathLike, tomlfile
from ...files.locating import locate
from ...files.reading import read_text
from ...files.text import listed
from ...files.userfile import FileFunction, names_code
from ...files.writing import FIGURE_FORMATS
from ...fuzzy.rulebase import load_rules
from ...limits import MAX_ARMS, MAX_GRID, MAX_INSTANCES, MAX_PROBLEMS, MAX_RUNS
from ...methods import METHODS, set_up
from ...methods.hosted import Hosted, is_algorithm
from ...methods.named_code import bind_signals, read_method
from ...methods.own import OwnOptimizer
from ...methods.setup import (
    DEFAULT_METHOD,
    UNNAMED,
    find_method,
    method_for,
    note_unbound_outputs,
    other_family,
)
from ...optimize.evaluation.evaluator import Policy
from ...problems import Problem
from . import cases, sizes
from .model import AUDIT_BASELINES, TESTS, Analysis, Arm, Budget, Case, Study
from .own import Named, ProblemTable, from_object
from .published import published_for

FORMAT = 1
BUDGET = ("agents", "iterations", "max_evals")

Source = PathLike | Mapping[str, object]


class _Limits(tomlfile.Table):
    #: The size of the swarm, as in `minimize`.
    agents: int | None = None
    #: The largest number of iterations in a run.
    iterations: int | None = None
    #: The budget of a run: a number, or a whole number times the dimension, as in `"10000*D"`.
    max_evals: int | float | str | None = None


class _File(_Limits):
    #: The title of the report.
    name: str = ""
    #: The number of runs of each algorithm on each problem.
    runs: int = Field(default=25, ge=1, le=MAX_RUNS)
    #: Run r on a problem has the same seed for every algorithm, so all start from the same swarm.
    seed: int = Field(default=1, ge=0)
    #: Names, suites or tables, such as `["f1", { name = "f9", shift = [0, 0.4] }]`.
    problems: list[object] = Field(default_factory=list)
    #: The dimension of all problems that accept one. Each entry of a list gives a problem.
    dim: object = None
    #: How far the optimum is moved, as a share of half the box. It may be a list too.
    shift: object = 0
    #: The BBOB instance. The runs take a list of instances in turn.
    instance: object = None
    #: A table for each algorithm, or a list of methods such as `["fgsa", "cloud.py:Cloud"]`.
    arms: dict[str, object] | list[str] = Field(default_factory=dict)
    #: The algorithm against which the others are tested. By default it is the first.
    reference: str | None = None
    #: The significance level.
    level: float = Field(default=0.05, gt=0, lt=1)
    #: Values that differ by no more count as equal, and the paper's table shows such errors as 0.
    tolerance: float = Field(default=0, ge=0)
    #: Further tests, as columns: any of `signed-rank`, `t` (Welch's) and `paired-t`.
    tests: list[str] = Field(default_factory=list)
    #: `png`, `pdf` or `svg`. The last two add figures of each problem, as wide as a column.
    figures: str = "png"
    #: A CSV or xlsx table with the columns `problem`, `arm`, `statistic` and `value`, to be set
    #: beside the results: a path, or `{ file, sheet, encoding }`.
    published: str | dict[str, str] | None = None
    #: The seconds after which a run is killed, and has failed.
    timeout: float | None = Field(default=None, gt=0)
    #: If the objective raises, `raise` fails the run. With `skip` only that point is invalid; it
    #: counts towards the budget, and the report says how many there were.
    on_error: str = "raise"
    #: Your own signals, such as `["signals.py:speed"]`. Rule files may then use those files.
    signals: list[str] = Field(default_factory=list)


class _Arm(_Limits):
    #: A method, or your own algorithm as `"cloud.py:Cloud"`. By default it is the one that the
    #: algorithm is named after, or else the one that its rule file names, or else `fgsa`.
    method: Any = None
    #: An optimiser of your own, as `"baseline.py:solve"`.
    optimizer: object = None
    #: The rule file that steers the method.
    rules: Any = None
    #: The text encoding of that file.
    encoding: str | None = None
    #: Bindings of its variables, such as `{ C2 = "alpha:10:30" }`.
    bind: dict[str, str] = Field(default_factory=dict)
    #: Your own signals, for this algorithm only.
    signals: list[str] = Field(default_factory=list)
    #: A controller in place of rules: `"file.py:function"`, or a table of constants.
    controller: Any = None
    #: The options of the method.
    options: dict[str, object] = Field(default_factory=dict)
    #: Lists of values of options, `agents`, `iterations` or `max_evals`. Each combination becomes
    #: an algorithm, and the report draws a curve over each list of numbers.
    grid: dict[str, list[object]] = Field(default_factory=dict)
    #: `compiled` or `skfuzzy`.
    engine: str = "compiled"
    #: Its own seed, in place of the study's.
    seed: int | None = Field(None, ge=0)
    #: Whether to test its rules against the plain algorithm, their constants and their replay. The
    #: results are in `audit.csv` and `results.audit`.
    audit: bool = False


def load_study(source: Source, **changes: object) -> Study:
    """From a path, a shipped name or a dict. `changes` that are not None replace top-level keys."""
    return _load(source, changes, with_arms=True)


def load_without_arms(source: Source, **changes: object) -> Study:
    """Only the problems and settings, for an experiment that builds arms of its own."""
    return _load(source, changes, with_arms=False)


def _load(source: Source, changes: dict[str, object], with_arms: bool) -> Study:
    changes = {key: _plain(value) for key, value in changes.items() if value is not None}
    if isinstance(source, Mapping):
        data, reader = _plain(source), _Reader(Path(), "", {})
        if data.pop("format", FORMAT) != FORMAT:
            raise InputError(f"this fuzzygsa reads studies of format {FORMAT}")
    else:
        path = locate(source, "experiments", "study file")
        text = read_text(path)
        data = tomlfile.parse(text, str(path), FORMAT)
        reader = _Reader(path.parent, str(path), tomlfile.key_lines(text))
    replaced = {*changes, *(BUDGET[1:] if set(changes) & set(BUDGET[1:]) else ())}
    data = {key: value for key, value in data.items() if key.casefold() not in replaced}
    reader.lines = {key: line for key, line in reader.lines.items() if not replaced & {*key[:1]}}
    study = reader.study(data | changes, with_arms)
    is_by_dim = isinstance(changes.get("max_evals"), str)
    if replaced & {*BUDGET[1:]} and not is_by_dim and (names := _with_own_length(study.problems)):
        log.warning("these problems keep their own max_evals: %s", listed(names))
    return study


def _with_own_length(problems: Mapping[str, Case]) -> list[str]:
    return [name for name, case in problems.items() if case.max_evals]


def _plain(value: object) -> Any:
    """Python's tuples, ranges and arrays as the lists and numbers of a TOML file."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, range) and value[MAX_INSTANCES:]:
        raise InputError(f"{value} is longer than the limit of {MAX_INSTANCES:,}")
    if isinstance(value, Mapping):
        kept = ("args", "variables")  # they hold the user's own objects
        return {str(k): v if k in kept else _plain(v) for k, v in value.items()}
    return [*map(_plain, value)] if isinstance(value, list | tuple | range) else value


class _Reader:
    def __init__(self, base: Path, source: str, lines: dict[Key, int]) -> None:
        self.base, self.source, self.lines = base, source, lines
        self.faults: list[Fault] = []
        self.signals: list[FileFunction] = []

    @contextmanager
    def at(self, *key: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if len(self.faults) > MAX_FAULTS_SHOWN:  # it is slow to go on, and no more are shown
                raise self.refusal() from None
            place = (*key, *_named_key(str(error), key, self.lines))
            self.faults.append(Fault(f"{tomlfile.dotted(place)}: {error}", place))

    def refusal(self) -> FaultsError:
        return FaultsError(tomlfile.with_lines(self.faults, self.lines), self.source)

    def study(self, data: dict[str, object], with_arms: bool) -> Study:
        if isinstance(entries := data.get("arms"), list) and any(map(is_algorithm, entries)):
            data = data | {"arms": _with_names(entries)}
        file = tomlfile.validate(_File, data, (), self.faults) or _File()
        with self.at("signals"):
            self.signals = [FileFunction.read(signal, self.base) for signal in file.signals]
        budget, published, arms = Budget(), [], {}
        with self.at(next((key for key in reversed(BUDGET) if key in data), "agents")):
            is_by_dim = isinstance(file.max_evals, str)
            if is_by_dim:
                cases.evaluations(file.max_evals, 1)
                if file.iterations is not None:
                    raise InputError("give a max_evals that depends on D, or iterations, not both")
            budget = _budget(_Limits(agents=file.agents) if is_by_dim else file, budget)
        with self.at("on_error"):
            Policy(on_error=file.on_error)
        problems = {k: replace(v, on_error=file.on_error) for k, v in self.problems(file).items()}
        if isinstance(file.max_evals, str) and not self.faults:
            problems = {
                k: v if v.max_evals else cases.limited(v, file.max_evals)
                for k, v in problems.items()
            }
        tables, largest = _by_name(file.arms), sizes.largest(problems)
        for name, arm in self.arm_tables(file, len(problems)).items() if with_arms else ():
            with self.at("arms", name):
                _check_one_length(arm, problems)
                for label, built in self.arms(name, arm, budget):
                    sizes.check_fits(built, largest)
                    if label in arms or not label.strip():
                        raise InputError(f"the name {label!r} is empty or taken")
                    arms[label] = built
        with self.at("arms"):
            audited = [name for name, arm in arms.items() if arm.role]
            for name in {f"{arm} {kind}" for arm in audited for kind in AUDIT_BASELINES} & {*arms}:
                raise InputError(f"the name {name!r} is needed for a baseline of the audit")
            sizes.check_runs(len(arms) + 3 * len(audited), len(problems), file.runs)
        if with_arms and not tables:
            self.faults.append(
                Fault(
                    "there are no arms (the algorithms to compare); add one, such as [arms.fgsa]",
                    ("arms",),
                )
            )
        if with_arms and file.reference is not None:
            with self.at("reference"):
                check_choice("arm", file.reference, [*arms, *(tables if self.faults else ())])
        for test in file.tests:
            with self.at("tests"):
                check_choice("test", test, TESTS)
        with self.at("figures"):
            check_choice("figure format", file.figures, FIGURE_FORMATS)
        if file.published:
            with self.at("published"):
                published = published_for(file.published, self.base, arms, problems)
        if self.faults:
            raise self.refusal()
        note_unbound_outputs(arm.setup for arm in arms.values())
        reference = file.reference or next(iter(arms), "")
        analysis = Analysis(reference, file.level, file.tolerance, (*file.tests,), file.figures)
        name = file.name or Path(self.source).stem or "Study"
        study = Study(name, arms, problems, file.runs, file.seed, budget, analysis, (*published,))
        return replace(study, timeout=file.timeout, signals=(*self.signals,))

    def problems(self, file: _File) -> dict[str, Case]:
        entries, usual = {}, dict(file)
        with self.at("problems"):
            if not file.problems and not any(fault.key == ("problems",) for fault in self.faults):
                raise InputError('there are none; list some, such as problems = ["f1", "f9"]')
            entries = self.entries(file)
        found: list[Named] = []
        for n, entry in entries.items():
            with self.at("problems", n):
                is_object = isinstance(entry, Problem)
                found += (
                    [from_object(entry)] if is_object else cases.expand(entry, usual, self.base)
                )
        for note in () if self.faults else cases.passed_over([*entries.values()], usual):
            log.warning("%s", note)
        with self.at("problems"):
            return cases.told_apart(found)
        return {}

    def entries(self, file: _File) -> dict[int, Any]:
        """The `Problem`s and the sound tables, by their place, if they are few enough."""
        sizes.check_total("problems", len(file.problems), MAX_PROBLEMS)
        entries: dict[int, Problem | ProblemTable] = {}
        totals = sizes.Totals()
        for n, entry in enumerate(file.problems):
            entry = {"name": entry} if isinstance(entry, str) else entry
            if isinstance(entry, Problem):
                entries[n] = entry
            elif table := tomlfile.validate(ProblemTable, entry, ("problems", n), self.faults):
                with self.at("problems", n):
                    totals.add(table, dict(file))
                    entries[n] = table
            totals.check()
        return entries

    def arm_tables(self, file: _File, problems: int) -> dict[str, _Arm]:
        """Those that are sound, if they give few enough arms and runs."""
        given, tables = _by_name(file.arms), {}
        with self.at("arms"):
            sizes.check_total("arms", len(given), MAX_ARMS)
            for name, data in given.items():
                if table := tomlfile.validate(_Arm, data, ("arms", name), self.faults):
                    tables[name] = table
            count = sizes.arm_count(table.grid for table in tables.values())
            sizes.check_runs(count, problems, file.runs)
            return tables
        return {}

    def arms(self, name: str, table: _Arm, usual: Budget) -> Iterator[tuple[str, Arm]]:
        method, rules, controller = table.method, table.rules, table.controller
        if table.optimizer is not None:
            method = _own_optimizer(table, self.base)
        elif method is None:
            is_slip = not table.model_fields_set and nearest(name, METHODS)
            method = _spelt(name)
            if not (method in METHODS or names_code(method) or is_slip):
                method = DEFAULT_METHOD
            if method != _spelt(name) and not table.model_fields_set:
                log.warning(
                    "the arm %r is named after no method and has no keys, so it runs fgsa", name
                )
        method, about = read_method(method, self.base), []
        signals = [*self.signals, *(FileFunction.read(s, self.base) for s in table.signals)]
        rule_file = Path(rules).name if isinstance(rules, str | os.PathLike) else ""
        if isinstance(rules, str | os.PathLike):
            about.append(f"rules {rule_file}")
            rules = load_rules(locate(rules, "rules", "rule file", self.base), table.encoding)
        elif table.encoding is not None:
            raise InputError("encoding needs a rule file as rules")
        elif rules is not None:
            about.append(f"rules {load_rules(rules).name or 'of its own'}")
        if rules is not None:
            method = method_for(method, rules := load_rules(rules), signals)
        known_as, found = find_method(method, steered=rules is not None)
        if rules is not None and (mismatch := other_family(rules, found, known_as)):
            log.warning("the arm %r: %s", name, mismatch.message)
        if table.optimizer is not None:
            known_as = f"optimizer {getattr(table.optimizer, '__name__', table.optimizer)}"
        about.insert(0, "own method" if known_as == UNNAMED else known_as)
        if table.bind:
            if rules is None:
                raise InputError("bind needs rules")
            rules, functions = bind_signals(rules, table.bind, self.base)
            signals += functions
        if controller is not None:
            about.append(
                f"controller {controller if isinstance(controller, str | dict) else 'own'}"
            )
        if isinstance(controller, str):
            controller = FileFunction.read(controller, self.base)
        if not 0 < math.prod(map(len, table.grid.values())) <= MAX_GRID:
            raise InputError(f"a grid must have 1 to {MAX_GRID} points")
        for values in itertools.product(*table.grid.values()):
            point = dict(zip(table.grid, values, strict=True))
            limits = table.model_copy(update={k: v for k, v in point.items() if k in BUDGET})
            options = table.options | {k: v for k, v in point.items() if k not in BUDGET}
            budget = _budget(limits, usual)
            setup = set_up(
                method,
                rules,
                controller,
                options,
                table.engine,
                budget.agents,
                quiet=True,
                signals=signals,
            )
            words = ", ".join([*about, *(f"{key} = {value}" for key, value in options.items())])
            label = " ".join([name, *(f"{key}={_short(value)}" for key, value in point.items())])
            if table.audit and not setup.rules:
                raise InputError("audit needs fuzzy rules, from which it makes the baselines")
            role = {"audit": label, "kind": "rules"} if table.audit else {}
            grid = (name, point) if point else None
            yield label, Arm(setup, budget, words, table.seed, role, grid, rule_file, (*options,))


def _by_name(arms: dict[str, object] | list[str]) -> dict[str, object]:
    return {name: {"method": _spelt(name)} for name in arms} if isinstance(arms, list) else arms


def _spelt(name: str) -> str:
    """The method that an arm is named after. Case matters only in the user's own names."""
    return name if name in METHODS or names_code(name) else name.casefold()


def _with_names(methods: list[Any]) -> dict[str, object]:
    """The arms of a list from Python that holds algorithms, which may stand beside names."""
    arms: dict[str, object] = {}
    for method in methods:
        name = Hosted(method).PLAIN if is_algorithm(method) else str(method)
        if name in arms:
            raise InputError(
                f"two arms are called {name}; give arms as a dict, with a name for each"
            )
        arms[name] = {"method": _spelt(method) if isinstance(method, str) else method}
    return arms


def _check_one_length(arm: _Arm, problems: Mapping[str, Case]) -> None:
    for key in sorted({*BUDGET[1:]} & {*arm.model_fields_set, *arm.grid}):
        if names := _with_own_length(problems):
            raise InputError(f"the arm has its own {key}, but {names[0]} has its own max_evals")


def _own_optimizer(table: _Arm, base: Path) -> OwnOptimizer:
    for key in sorted({"method", "rules", "controller", "engine"} & table.model_fields_set):
        raise InputError(f"an arm has an optimizer of its own or a {key}, not both")
    solve = table.optimizer
    return OwnOptimizer(solve if callable(solve) else FileFunction.read(str(solve), base))


def _short(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _budget(limits: _Limits, usual: Budget) -> Budget:
    """A length given in either unit replaces the usual one in both."""
    has_length = limits.iterations is not None or limits.max_evals is not None
    length = limits if has_length else usual
    max_evals: Any = length.max_evals
    if isinstance(max_evals, str):
        raise InputError(
            "an algorithm's max_evals is a number; give one with D to the study or to a problem"
        )
    if isinstance(max_evals, float) and max_evals.is_integer():
        max_evals = int(max_evals)
    return Budget(
        usual.agents if limits.agents is None else limits.agents, length.iterations, max_evals
    )


def _named_key(message: str, key: Key, lines: dict[Key, int]) -> Key:
    """The key within an arm that a message is about, where its first words tell."""
    words = message[:40]
    hints = {"method": "method", "option": "options", "rule file": "rules", "engine": "engine"}
    return next(((k,) for hint, k in hints.items() if hint in words and (*key, k) in lines), ())
