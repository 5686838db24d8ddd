"""The SQLite store of a results folder. A run is written as it ends, and is never changed."""

import contextlib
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
_PACKAGES = ("numpy", "numba", "scipy", "scikit-fuzzy", "ioh", "cma")


class Store:
    """Arms and problems are known here by their fingerprints."""

    def __init__(self, connection: sqlite3.Connection, folder: Path) -> None:
        self._sql, self.folder = connection.execute, folder
        self._environment: int | None = None

    def put(self, name: str, data: object) -> None:
        self._sql("REPLACE INTO documents VALUES (?, ?)", (name, json.dumps(data)))

    def get(self, name: str) -> Any:
        row = self._sql("SELECT json FROM documents WHERE name = ?", (name,)).fetchone()
        return row and json.loads(row[0])

    def manifest(self, name: str) -> Record:
        if not (manifest := self.get(name)):
            raise InputError(f"{self.folder}: there are no results here yet")
        return manifest

    def put_rules(self, arm: str, toml: str) -> None:
        self._sql("REPLACE INTO rule_bases VALUES (?, ?)", (arm, toml))

    def rules(self, arm: str) -> str | None:
        row = self._sql("SELECT toml FROM rule_bases WHERE arm = ?", (arm,)).fetchone()
        return row and row[0]

    def add(self, job: Job, outcome: Outcome) -> None:
        if self._environment is None:
            versions = (json.dumps(_versions()),)
            self._sql("INSERT OR IGNORE INTO environments (versions) VALUES (?)", versions)
            found = self._sql("SELECT id FROM environments WHERE versions = ?", versions)
            (self._environment,) = found.fetchone()
        row = (*job[:3], self._environment, *outcome)
        self._sql(f"REPLACE INTO runs VALUES ({', '.join('?' * len(row))})", row)

    def drop(self, jobs: Iterable[Job]) -> None:
        self._sql("BEGIN")
        for job in jobs:
            self._sql("DELETE FROM runs WHERE arm = ? AND problem = ? AND seed = ?", job[:3])
        self._sql("COMMIT")

    def read(self, key: RunKey, columns: Sequence[str]) -> Row | None:
        """Some columns of the run with this arm, problem and seed."""
        query = f"SELECT {', '.join(columns)} FROM runs WHERE arm = ? AND problem = ? AND seed = ?"
        return self._sql(query, key).fetchone()

    def is_done(self, job: Job) -> bool:
        return self.read(job[:3], ["failure"]) == (None,)

    def environments(self) -> dict[int, dict[str, str]]:
        return {n: json.loads(text) for n, text in self._sql("SELECT * FROM environments")}


def _versions() -> dict[str, str]:
    versions = {"fuzzygsa": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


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
        with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
            if _is_empty(connection, path):
                if not write:
                    raise InputError(f"{folder}: there are no results here yet")
                connection.executescript(_SCHEMA)
            if write:  # with a write-ahead log, a commit survives a kill and needs no disk flush
                connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
            try:
                yield Store(connection, folder)
            finally:
                if write:  # at rest the store is one file, which can be copied or made read-only
                    with contextlib.suppress(sqlite3.Error):
                        connection.executescript(
                            "PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE"
                        )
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
