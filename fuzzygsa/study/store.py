"""The SQLite store of a results folder. A run is written as it ends, and keeps its numbers."""

import contextlib
import functools
import json
import platform
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import filelock

from ..errors import InputError
from ..files.writing import make_folder
from ..version import __version__
from .plan.model import Record
from .running.job import Job, Outcome

Row = tuple[Any, ...]
RunKey = tuple[str, str, int]  # the arm's fingerprint, the problem's, and the seed

FORMAT = 1
FILE_NAME = "store.sqlite"
PATIENCE = 60  # seconds to wait for another process's reading or writing
APPLICATION = 0x46475341  # "FGSA"

_SCHEMA = f"""
    BEGIN;
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = {FORMAT};
    CREATE TABLE documents (name TEXT PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE rule_bases (arm TEXT PRIMARY KEY, toml TEXT NOT NULL);
    CREATE TABLE environments (id INTEGER PRIMARY KEY, versions TEXT UNIQUE NOT NULL);
    CREATE TABLE runs (
        arm TEXT, problem TEXT, seed INTEGER, environment INTEGER REFERENCES environments,
        best REAL, evaluations INTEGER, seconds REAL, failure TEXT,
        details TEXT, curve BLOB, trace BLOB,
        PRIMARY KEY (arm, problem, seed)
    );
    COMMIT;
"""
_PACKAGES = ("numpy", "numba", "scipy", "scikit-fuzzy", "ioh", "cma", "minionpy")


class Store:
    """Arms and problems are known here by their fingerprints."""

    def __init__(self, connection: sqlite3.Connection, folder: Path) -> None:
        self._connection, self._sql, self.folder = connection, connection.execute, folder
        self._waiting: list[tuple[Job, Outcome]] = []

    def put(self, name: str, data: object) -> None:
        self._sql("REPLACE INTO documents VALUES (?, ?)", (name, json.dumps(data)))

    def get(self, name: str) -> Any:
        row = self._sql("SELECT json FROM documents WHERE name = ?", (name,)).fetchone()
        return row and json.loads(row[0])

    def manifest(self, name: str) -> Record:
        if not (manifest := self.get(name)):
            raise InputError(f"{self.folder}: there are no results here yet")
        return manifest

    def manifests(self) -> list[Record]:
        """Those of all stages."""
        documents = (json.loads(text) for (text,) in self._sql("SELECT json FROM documents"))
        return [found for found in documents if isinstance(found, dict) and "problems" in found]

    def put_rules(self, arm: str, toml: str) -> None:
        self._sql("REPLACE INTO rule_bases VALUES (?, ?)", (arm, toml))

    def rules(self, arm: str) -> str | None:
        row = self._sql("SELECT toml FROM rule_bases WHERE arm = ?", (arm,)).fetchone()
        return row and row[0]

    def add(self, job: Job, outcome: Outcome) -> None:
        """Runs that end together are written together, since a commit waits for the disk."""
        self._waiting.append((job, outcome))
        if len(self._waiting) >= 100:
            self.commit()

    def commit(self) -> None:
        if waiting := self._waiting:
            with self._connection:  # rolls back if it is interrupted, and closing then tries again
                self._sql("BEGIN")
                for job, outcome in waiting:
                    self._insert(job, outcome)
            self._waiting = []

    def _insert(self, job: Job, outcome: Outcome) -> None:
        versions = (_versions(),)
        self._sql("INSERT OR IGNORE INTO environments (versions) VALUES (?)", versions)
        found = self._sql("SELECT id FROM environments WHERE versions = ?", versions)
        row = (*job[:3], *found.fetchone(), *outcome)
        self._sql(f"REPLACE INTO runs VALUES ({', '.join('?' * len(row))})", row)

    def drop(self, jobs: Iterable[Job]) -> None:
        self._sql("BEGIN")
        for job in jobs:
            self._sql("DELETE FROM runs WHERE arm = ? AND problem = ? AND seed = ?", job[:3])
        self._sql("COMMIT")

    def keep_latest(self, count: int) -> None:
        """Drop all runs but those that were written last. It is for a store that is a cache."""
        self._sql("DELETE FROM runs WHERE rowid <= (SELECT max(rowid) FROM runs) - ?", (count,))

    def fail(self, keys: Iterable[RunKey], failure: str) -> None:
        """Count these runs as failed, so that any study that needs them makes them again."""
        query = "UPDATE runs SET failure = ? WHERE arm = ? AND problem = ? AND seed = ?"
        with self._connection:
            self._sql("BEGIN")
            self._connection.executemany(query, ((failure, *key) for key in keys))

    def finished_without(self, detail: str) -> Iterator[tuple[RunKey, float, str]]:
        """The key, the best value and the details of each finished run that lacks this detail."""
        query = "SELECT arm, problem, seed, best, details FROM runs WHERE failure IS NULL"
        for row in self._sql(f"{query} AND NOT instr(details, ?)", (json.dumps(detail),)):
            yield row[:3], *row[3:]

    def read(self, key: RunKey, columns: Sequence[str]) -> Row | None:
        """Some columns of the run with this arm, problem and seed."""
        query = f"SELECT {', '.join(columns)} FROM runs WHERE arm = ? AND problem = ? AND seed = ?"
        return self._sql(query, key).fetchone()

    def is_done(self, job: Job) -> bool:
        return self.read(job[:3], ["failure"]) == (None,)

    def environments(self) -> dict[int, dict[str, str]]:
        return {n: json.loads(text) for n, text in self._sql("SELECT * FROM environments")}


@functools.cache
def _versions() -> str:
    versions = {"fuzzygsa": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return json.dumps(versions)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other processes from writing to the folder. The lock goes when its process does."""
    make_folder(folder)
    lock = filelock.FileLock(folder.resolve() / ".lock", blocking=False, is_singleton=True)
    try:
        lock.acquire()
    except filelock.Timeout:
        message = "another fuzzygsa is working in this folder; wait for it, or choose another"
        raise InputError(f"{folder}: {message}") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from error
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def open_store(folder: Path, *, write: bool = False) -> Iterator[Store]:
    """To write, hold the folder's lock."""
    path = folder / FILE_NAME
    if not write and not path.is_file():
        raise InputError(f"{folder}: there are no results here (no {FILE_NAME})")
    try:
        with contextlib.closing(
            sqlite3.connect(path, timeout=PATIENCE, isolation_level=None)
        ) as connection:
            if _is_empty(connection, path):
                if not write:
                    raise InputError(f"{folder}: there are no results here yet")
                connection.executescript(_SCHEMA)
            if write:  # a write-ahead log is unsafe over a network, and keeps runs in a second file
                connection.executescript(
                    "PRAGMA journal_mode = DELETE; PRAGMA synchronous = NORMAL"
                )
            store = Store(connection, folder)
            try:
                yield store
            finally:
                store.commit()
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            advice = "the finished runs are safe: free some space and run the same command again"
            raise InputError(f"{path}: the disk is full or failing ({error}); {advice}") from error
        raise InputError(f"{path}: cannot be used as a store: {error}") from error


def _is_empty(connection: sqlite3.Connection, path: Path) -> bool:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > FORMAT:
        raise InputError(
            f"{path}: a newer fuzzygsa wrote this store (format {version}, and this one reads "
            f"format {FORMAT}); upgrade fuzzygsa to open it"
        )
    if connection.execute("PRAGMA application_id").fetchone() == (APPLICATION,):
        return False
    if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError(f"{path}: not a store of fuzzygsa")
    return True
