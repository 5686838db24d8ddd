"""The comparisons of all open pages, which share one store and one set of workers."""

import contextlib
import math
import shutil
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, log
from ..fuzzy.rulebase import RuleBase
from ..problems import Problem
from ..processes.pool import process_count
from ..study.running.job import failure_text
from ..study.running.monitor import CancelledError
from ..study.running.workers import Workers, hire
from ..study.store import open_store
from .comparison import Comparison, Conductor, study_tables
from .trial import OWN, ComparisonSettings, users_table
from .usercode import try_loading, versions
from .views import Data

KEPT_RUNS = 2000
KEPT_PAGES = 20
MAX_WORKERS = 4  # for benchmarks; the user's code gets one, since it may write to files
GRACE = 0.5  # seconds that an evaluation of the user's may go on after a cancellation

# The notes on a study would be printed again after each edit, and the page's Checks has them.
_THREAD = "fuzzygsa comparison"
log.addFilter(lambda record: record.threadName != _THREAD)


class Comparer:
    """Each page has one comparison. The newest runs, and the others go on when it has ended."""

    def __init__(
        self,
        problem: Problem | None = None,
        table: Data | None = None,
        method: str | None = None,
        signals: Sequence[str] = (),
    ) -> None:
        """`problem` is the user's. If `table` states it, its files are read for each comparison."""
        self.problem, self._signals = problem, signals
        self._stated = users_table(problem, table) if problem and table else problem
        self._loaded = versions(self._stated, method, signals)
        self._by_page: dict[str, Comparison] = {}
        self._running: Conductor | None = None
        self._workers: dict[bool, Workers] = {}  # by whether they run the user's code
        self._folder: Path | None = None
        self._resources = contextlib.ExitStack()
        self._one_at_a_time, self._changing = threading.Lock(), threading.RLock()

    def start_workers(self) -> None:
        """Start them now, so that they are ready when the page opens."""
        self._hired(bool(self.problem or self._loaded))

    def begin(
        self,
        edited: RuleBase,
        saved: RuleBase,
        settings: ComparisonSettings,
        page: str = "",
        is_fresh: bool = False,
    ) -> Comparison:
        self.cancel(page)
        is_users = settings.problem == OWN
        problem = self._stated if is_users and self._stated else settings.benchmark_table()
        tables = study_tables(edited, saved, settings, problem, self._signals)
        with self._changing:
            self.cancel(page)
            self._by_page.pop(page, None)
            self._by_page[page] = comparison = Comparison(settings, tables, is_fresh)
            for oldest in [*self._by_page][:-KEPT_PAGES]:
                self.cancel(oldest)
                del self._by_page[oldest]
            if self._running:
                self._running.monitor.cancel()
        threading.Thread(target=self._run_all, name=_THREAD, daemon=True).start()
        return comparison

    def find(self, number: int) -> Comparison:
        with self._changing:
            for comparison in self._by_page.values():
                if comparison.number == number:
                    return comparison
        raise CancelledError

    def cancel(self, page: str = "") -> None:
        with self._changing:
            if not (comparison := self._by_page.get(page)) or comparison.ended.is_set():
                return
            comparison.is_cancelled = True
            if self._running and self._running.comparison is comparison:
                self._running.monitor.cancel()
            else:
                comparison.error = CancelledError()
                comparison.ended.set()

    def close(self) -> None:
        with self._changing:
            for page in self._by_page:
                self.cancel(page)
            if self._running:
                self._running.monitor.cancel(at_once=True)
        with self._one_at_a_time:
            self._resources.close()
            self._workers, self._folder = {}, None

    def _run_all(self) -> None:
        with self._one_at_a_time:
            while conductor := self._next():
                comparison, error = conductor.comparison, self._attempt(conductor)
                with self._changing:
                    self._running = None
                    if comparison.is_cancelled or not isinstance(error, CancelledError):
                        comparison.error = error
                        comparison.ended.set()
                shutil.rmtree(conductor.monitor.folder, ignore_errors=True)

    def _next(self) -> Conductor | None:
        with self._changing:
            for comparison in reversed(self._by_page.values()):
                if comparison.ended.is_set():
                    continue
                try:
                    folder = self._store_folder()
                    reports = Path(tempfile.mkdtemp(dir=folder))
                except OSError as error:
                    comparison.error = InputError(f"The runs cannot be stored: {error}")
                    comparison.ended.set()
                    continue
                grace = GRACE if self._runs_users_code(comparison) else math.inf
                self._running = Conductor(comparison, folder, reports, grace)
                break
            return self._running

    def _attempt(self, conductor: Conductor) -> Exception | None:
        try:
            conductor.run(self._prepared(conductor))
        except (CancelledError, InputError) as error:
            return error
        except Exception as error:
            return InputError(f"The comparison failed: {failure_text(error)}")
        return None

    def _prepared(self, conductor: Conductor) -> Workers:
        """Workers that hold nothing of an earlier version of the user's files."""
        comparison, [problem] = conductor.comparison, conductor.comparison.tables["problems"]
        comparison.code = code = versions(problem, comparison.settings.method, self._signals)
        changed = [name for name, version in code.items() if version != self._loaded.get(name)]
        if (changed or comparison.is_fresh) and True in self._workers:
            self._workers.pop(True).close()
        workers = self._hired(self._runs_users_code(comparison))
        try_loading(changed, conductor.monitor.check)
        self._loaded |= code
        with open_store(self._store_folder(), write=True) as store:
            store.keep_latest(0 if comparison.is_fresh else KEPT_RUNS)
        comparison.is_fresh = False
        return workers

    def _runs_users_code(self, comparison: Comparison) -> bool:
        settings = comparison.settings
        return settings.problem == OWN or settings.method in self._loaded or bool(self._signals)

    def _hired(self, is_for_users_code: bool) -> Workers:
        if is_for_users_code not in self._workers:
            count = 1 if is_for_users_code else min(process_count("jobs", -1), MAX_WORKERS)
            hired = hire(count, None, at_once=True)
            self._workers[is_for_users_code] = self._resources.enter_context(hired)
        return self._workers[is_for_users_code]

    def _store_folder(self) -> Path:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="fuzzygsa-"))
            self._resources.callback(shutil.rmtree, self._folder, ignore_errors=True)
        self._folder.mkdir(mode=0o700, exist_ok=True)  # the system may have cleared it away
        return self._folder
