"""Whatever a study's store lacks is given to the workers."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, log
from ..fuzzy.formats import toml
from ..optimize.progress import counting
from ..processes.pool import Lost
from .analysis.stale import REASON, notice, stale_runs
from .plan.model import Study, run_seed
from .running.job import Job, Outcome, job_for, loss_text, perform
from .running.monitor import Monitor
from .running.workers import Workers
from .store import FILE_NAME, RunKey, Store, open_store


def complete(
    study: Study,
    folder: Path,
    workers: Workers,
    quiet: bool,
    name: str = "study",
    monitor: Monitor | None = None,
) -> None:
    """Bring the store up to date with the study, and file its manifest under `name`.

    A `monitor` follows the runs. If it is cancelled, this raises `CancelledError`.
    """
    workers.admit(study)
    with open_store(folder, write=True) as store:
        manifest = study.manifest()
        if stale := stale_runs(store, manifest):
            log.warning("%s Those that this study needs are made again.", notice(stale.values()))
            store.fail(stale, f"it is stale: {REASON}")
        total = sum(1 for _ in missing(study, store))
        for arm in study.arms.values():
            # Whoever follows the runs is waiting, and writing rules takes as long as a quick run.
            if arm.setup.rules and not (monitor and store.rules(arm.key)):
                store.put_rules(arm.key, toml.write(arm.setup.rules, []))
        store.put(name, manifest)
        with counting(total, "runs" if name == "study" else f"{name} runs", quiet) as advance:
            for job, outcome in _outcomes(study, store, workers, monitor):
                store.add(job, outcome)
                advance()


def as_begun(study: Study, folder: Path) -> Study:
    """With each "auto" as the method that it stood for when this folder's runs were made."""
    if not any(arm.setup.with_method for arm in study.arms.values()):
        return study
    arms, stored = dict(study.arms), {}
    with contextlib.suppress(InputError), open_store(folder) as store:  # there may be none yet
        stored = store.manifest("study")["arms"]
    for name, arm in study.arms.items():
        method = stored.get(name, {}).get("settings", {}).get("method", "")
        if (setup := arm.setup.as_begun(method, f"“{name}” in {folder}")) is not arm.setup:
            arms[name] = replace(
                arm, setup=setup, about=arm.about.replace(arm.setup.name, method, 1)
            )
    return replace(study, arms=arms)


def _outcomes(
    study: Study, store: Store, workers: Workers, monitor: Monitor | None
) -> Iterator[tuple[Job, Outcome]]:
    """Of the missing runs, as they end. A run that was cancelled has none."""

    def is_wanted(*_: object) -> bool:
        return not (monitor and monitor.is_cancelled)

    def idle() -> None:
        store.commit()
        if monitor:
            monitor.look()

    jobs = itertools.takewhile(is_wanted, (job for _, job in missing(study, store)))
    task = functools.partial(perform, reports=monitor.folder) if monitor else perform
    for job, outcome in workers.map(task, jobs, study.timeout, idle):
        if isinstance(outcome, Lost):
            outcome = Outcome(failure=loss_text(outcome, study.timeout))
        if monitor:
            monitor.note_end(job.name, outcome.failure)
        if outcome.failure is None or is_wanted():
            yield job, outcome
    if monitor:
        monitor.check()


def count_missing(study: Study, folder: Path | None) -> Counter[str]:
    """How many runs each arm still needs. Nothing is written."""
    has_store = folder and (folder / FILE_NAME).exists()
    with open_store(folder) if folder and has_store else contextlib.nullcontext() as store:
        stale = stale_runs(store, study.manifest()) if store else {}
        if stale:
            log.warning("%s", notice(stale.values()))
        return Counter(name for name, _ in missing(study, store, stale))


def missing(
    study: Study, store: Store | None, stale: Container[RunKey] = ()
) -> Iterator[tuple[str, Job]]:
    """Made one at a time, so that a long study takes no memory. Equal arms share their runs.
    The algorithms take turns, so that an unfinished study has runs of them all."""
    distinct = {(a.key, study.seed if a.seed is None else a.seed): n for n, a in study.arms.items()}
    for case in study.problems.values():
        for run in range(1, study.runs + 1):
            for (_, seed), name in distinct.items():
                n, arm = (run - 1) % len(case.instances), study.arms[name]
                key = case.key(n, arm.ranking)
                job = job_for(arm, case, n, key, run_seed(seed, case.family, run))
                if store is None or job[:3] in stale or not store.is_done(job):
                    yield name, job
