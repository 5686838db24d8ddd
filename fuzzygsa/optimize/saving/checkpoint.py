"""A run kept on disk, and whether a later call may go on from it."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError, log
from ...files.locating import digest
from ...files.pickles import portable
from ...files.text import listed
from ...jit import Floats
from ...methods import Setup
from ...problems.calls import Call
from ...problems.space import Space
from ...processes.worker import sendable
from ..budget import first_agents
from ..evaluation.batch import Batch, values_in
from ..evaluation.evaluator import Evaluator
from ..fingerprint import fingerprint
from ..noisy import restored_run
from ..run import Run
from ..settings import Settings
from ..state import State, converted
from .journal import Journal, Told, checksum


@portable
class Checkpoint:
    """A call is the same if its settings are, and if its functions are the same code or give the
    same answers. So a run survives the repair of the bug that stopped it."""

    _noise: float | None = None  # the problem's, once it is known
    _data: Sequence[tuple[str, str]] = ()  # the name and the digest of each file or folder

    def __init__(
        self,
        path: Path,
        run: Run,
        is_seeded: bool,
        agents: int | None,
        given: Floats | None,
        data: Sequence[Path],
    ) -> None:
        if held := next((name for name in data if path.is_relative_to(name)), None):
            raise InputError(f"the checkpoint {path} must lie outside the data {held}")
        self._data = [(name.name, digest(name)) for name in data]
        space = run.space
        parts = {
            "variables": (*space.box.T, space.is_plain, space.variables),
            "constraints": run.settings.is_constrained,
            "seed": run.entropy if is_seeded else None,
            "first points": given,
        }
        self.path, self._settings = path, {k: fingerprint(part) for k, part in parts.items()}
        self._methods = {_method_mark(run.settings.setup)}
        self._is_sized = agents is None and bool(run.settings.setup.method.usual_agents(1, 1))
        self._calls: set[str] = set()
        self._probes: list[tuple[Floats, Floats]] = []

    @functools.cached_property
    def _journal(self) -> Journal:
        return Journal(self.path)

    def __getstate__(self) -> State:
        return {k: v for k, v in vars(self).items() if k != "_journal"}

    def resume(self, fresh: Run, origin: object) -> Run:
        """The saved run under the limits of the fresh one, or that itself if none is saved.
        `origin` is the state of the call's generator, if the call gave a seed."""
        if not self.path.exists():
            return fresh
        saved, batches, is_asked = self._journal.read()
        run, later = self._restored(saved, fresh, origin), iter(batches)
        run.handle(fresh.handling)

        def advance() -> bool:
            told = next(later, None)
            if told is None or told.checksum != checksum((batch := run.ask()).points):
                return False  # on another processor a run may take another course
            batch.whole, batch.failures = told.table, told.failures
            self._watch(batch.points, told.table)
            run.tell(told.noise, told.seconds)
            return not run.ending

        if batches:
            run.repeat(advance)
        if is_asked and not run.ending:
            run.ask()
        run.extend(fresh.settings)
        return run

    def _restored(self, saved: State, fresh: Run, origin: object) -> Run:
        saved["run"] = converted(saved["run"])
        marks, terms = saved["settings"], saved["run"]["terms"]
        differing = [k for k in self._settings if k != "seed" and marks[k] != self._settings[k]]
        if _kinds(Space(terms["bounds"], terms["integrality"])) != _kinds(fresh.space):
            differing.append("variables")
        if not self._is_same_seed(saved, fresh, origin):
            differing.append("seed")
        differing += _differences(Settings(**terms), fresh, self._is_sized)
        setup = fresh.settings.setup
        unsigned = {_method_mark(replace(setup, signals={}))} if "noise" not in saved else set()
        if terms["setup"].method == getattr(setup.method, "former", None) != setup.method:
            log.warning("%s goes on with the earlier form of %s", self.path, setup.name)
        elif not (self._methods | unsigned) & saved["methods"]:  # format 1 left the signals out
            differing.append("method settings")
        if differing:
            others = listed(dict.fromkeys(differing))
            raise self._journal.refusal(f"it is of another run, with other {others}")
        self._check_data(saved.get("data", ()))
        self._methods |= saved["methods"]
        self._calls, self._probes, self._noise = saved["calls"], saved["probes"], saved.get("noise")
        is_guarded = fresh.settings.is_guarded or terms.get("is_guarded", False)
        return restored_run(saved["run"], bounds=fresh.settings.bounds, is_guarded=is_guarded)

    def _check_data(self, saved: Sequence[tuple[str, str]]) -> None:
        """Files may be moved, and more may be named."""
        digests = {mark for _, mark in self._data}
        if changed := [name for name, mark in saved if mark not in digests]:
            how = "has changed since" if self._data else "is missing from this call"
            raise self._journal.refusal(f"it read the data {changed[0]}, which {how}")

    def _is_same_seed(self, saved: State, fresh: Run, origin: object) -> bool:
        """The generator of an interrupted call may come again as that call left it."""
        state = saved["run"]["state"]
        if origin is None:
            return saved["settings"]["seed"] == self._settings["seed"]
        is_carried_on = not state["ending"] and fingerprint(origin) == fingerprint(state["rng"])
        return state["entropy"] == fresh.entropy or is_carried_on

    def admit(self, run: Run, evaluator: Evaluator, noise: float | None) -> None:
        """Refuse other functions than those that the saved run was told of."""
        mark = fingerprint(evaluator.call)
        if None not in (noise, self._noise) and noise != self._noise:
            raise self._journal.refusal("it is of another problem, with other noise")
        if mark not in self._calls and (evaluator.call.constraints or noise is not None):
            if not self._is_same_problem(run, evaluator, noise or 0.0):
                why = "it is of another problem, whose functions gave other values"
                raise self._journal.refusal(why)
            if self._probes:
                log.info("%s: the code has changed, but gives the saved values", self.path)
        self._calls.add(mark)
        self._noise = self._noise if noise is None else noise

    def _is_same_problem(self, run: Run, evaluator: Evaluator, noise: float) -> bool:
        """At a few saved points, and at the best one, so that `fun` is always the value at `x`."""
        record, first = run.so_far().record, int(evaluator.call.function is None)
        has_best = record.best < math.inf
        points = [x for x, _ in self._probes] + [record.x] * has_best
        distinct = {x.tobytes(): x for x in points}
        if not distinct:
            return True
        table = evaluator.table(np.column_stack([*distinct.values()]))
        rows = dict(zip(distinct, table.reshape(len(table), -1), strict=True))
        pairs = [(rows[x.tobytes()][first:], np.ravel(row)[first:], 0.0) for x, row in self._probes]
        if has_best:
            row, value = rows[record.x.tobytes()], record.sign * record.best
            pairs.append((row[first:1], np.array([value])[first:], noise))
            pairs.append((row[2:].max(initial=0, keepdims=True), np.array([record.maxcv]), 0.0))
        return all(
            found.shape == saved.shape and np.allclose(found, saved, 1e-9, slack, True)
            for found, saved, slack in pairs
        )

    def _watch(self, points: Floats, table: Floats) -> None:
        """Keep the run's first valid answer and its latest, to check changed code by."""
        for n in np.flatnonzero(np.isfinite(values_in(table)))[:1]:
            self._probes[1:] = [(points[:, n].copy(), table[n].copy())]

    def ask(self, run: Run) -> None:
        """Save that a batch has been handed out, so that another process can tell its values."""
        if not self._journal.append([]):
            self.save(run)

    def note(self, run: Run, batch: Batch, noise: float, ends_iteration: bool) -> None:
        """Save a batch that the run has been told."""
        self._watch(batch.points, table := batch.table())
        failures = {n: sendable(error) for n, error in batch.failures.items()}
        told = Told(checksum(batch.points), table, failures, noise, run.clock.seconds)
        if run.ending or not self._journal.append([told]):
            self.save(run)

    def leave(self, run: Run, call: Call) -> None:
        """A function with a counter in it looks different after a run; it is still the same one."""
        self._calls.add(fingerprint(call))
        self._methods.add(_method_mark(run.settings.setup))
        self.save(run)

    def save(self, run: Run) -> None:
        marks = {"settings": self._settings, "methods": self._methods, "calls": self._calls}
        problem = {"probes": self._probes, "noise": self._noise, "data": self._data}
        self._journal.write(marks | problem | {"run": run.saved()})


def saved_method(path: Path) -> str:
    """The name of the method with which a checkpoint began."""
    return converted(Journal(path).read()[0]["run"])["terms"]["setup"].name


def _method_mark(setup: Setup) -> str:
    """With those of the user's signals that the rules read."""
    read = {own.binding for own in setup.rules.inputs.values()} if setup.rules else ()
    signals = {name: own for name, own in setup.signals.items() if name in read}
    return fingerprint(Setup(setup.method, setup.controller), *[signals] * bool(signals))


def _kinds(space: Space) -> tuple[object, ...]:
    return [*space.variables], space.grids, space.logs


def _differences(old: Settings, fresh: Run, is_sized: bool) -> Iterator[str]:
    """A call may have more budget than the saved one had, and a target that is harder to reach."""
    new, sign = fresh.settings, fresh.record.sign
    before, after = old.clock(), new.clock()
    limits = ("iterations", "max_evals", "max_seconds")
    if any(getattr(after, name) < getattr(before, name) for name in limits):
        yield "budget (it may only grow)"
    sizes = {new.agents}
    if is_sized:  # by the method, from the first budget; release 0.2.0 counted fixed variables too
        counts = fresh.space.low.size, len(fresh.space.ends)
        sizes |= {first_agents(None, new.setup.method, n, old.first_budget) for n in counts}
    if old.agents not in sizes:
        yield "number of agents"
    targets = [-math.inf if own.target is None else sign * own.target for own in (old, new)]
    if old.maximize != new.maximize or targets[1] > targets[0]:
        yield "goal"
    fixed = ("cache", "noisy", "equality_tolerance")
    yield from (key for key in fixed if getattr(old, key) != getattr(new, key))
    if old.recorded != new.recorded:
        yield "signals to record"
