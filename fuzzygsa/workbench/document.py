"""The one file that the workbench may touch, and its rule base as the page carries it."""

import contextlib
import functools
import hashlib
import json
import re
import threading
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, log
from ..files.locating import locate, shipped
from ..files.reading import read_bytes, read_text
from ..files.text import listed
from ..fuzzy.formats import SYSTEMS, serialize, toml
from ..fuzzy.formats.draft import Draft
from ..fuzzy.rulebase import RuleBase, load_rules
from .sketch import Sketch, missing_parts, recast, whole


class ConflictError(InputError):
    """The file on disk is not the one that the page began from."""


class Document:
    """The rule file on disk. The page holds the edits and their history, each step as a `state`,
    which is a text that only the server reads.

    A file that may not or cannot be written is edited as a copy: the latest one in the working
    folder, or a new one if there is none.
    """

    def __init__(self, source: str, encoding: str | None = None) -> None:
        self._encoding = encoding
        self.path = self._source = locate(source, "rules", "rule file").absolute()
        self.is_copy = self.path.resolve() in {path.resolve() for path in shipped("rules").values()}
        self._folder, self._lock = Path.cwd(), threading.Lock()
        if not self.is_copy:
            self.load()
            self.is_copy = not _can_hold(self.path.suffix.lower(), self.saved)
        if self.is_copy:
            self._open_copy()

    def _open_copy(self) -> None:
        latest = self._latest_copy()
        self.path = self._copy(max(latest, 1))
        try:
            self.load()
        except InputError as error:
            if not latest:
                raise
            log.warning("Your earlier copy cannot be opened, so a new one is started.\n%s", error)
            self.path = self._copy(latest + 1)
            self.load()

    def _copy(self, number: int) -> Path:
        return self._folder / f"my-{self._source.stem}{f'-{number}' * (number > 1)}.toml"

    def _latest_copy(self) -> int:
        """The highest number among the copies that exist, or 0."""
        pattern = re.compile(rf"my-{re.escape(self._source.stem)}(?:-([1-9][0-9]{{0,2}}))?\.toml")
        matches = (pattern.fullmatch(path.name) for path in self._folder.glob("my-*.toml"))
        return max((int(match[1] or 1) for match in matches if match), default=0)

    def start_afresh(self) -> None:
        """Turn to a new copy of the source. It is written at once, so that a restart finds it."""
        if not self.is_copy:
            raise InputError(f"{self.path.name} is not a copy, so there is no original to copy.")
        with self._lock:
            path = self._copy(self._latest_copy() + 1)
            _read(self._source, self._encoding).save(path)
            self.path = path

    def version(self) -> str:
        return hashlib.sha256(read_bytes(self.path)).hexdigest() if self.path.exists() else ""

    def load(self) -> str:
        """Read the file again, and return its version."""
        with self._lock:
            version = self.version()
            path = self.path if version or not self.is_copy else self._source
            self.saved = _read(path, self._encoding if path == self._source else None)
            # Every save patches this text, so a rule that is deleted and restored keeps its place.
            self._origin = replace(self.saved.origin, source=str(self.path), lines={})
            return version

    def save(self, rules: RuleBase, version: str) -> tuple[str, list[str]]:
        with self._lock:
            if self.version() != version:
                raise ConflictError(f"{self.path.name} has changed on disk, so nothing was saved.")
            notes = savable(rules, self.path.suffix).save(self.path)
            self.saved = rules
            if not self.is_copy:
                self._encoding = None  # the file is UTF-8 from now on
            return self.version(), notes

    def rules(self, state: str) -> RuleBase:
        rules = _parsed(state)
        return replace(rules, origin=replace(self._origin, former=rules.origin.former))


def _read(path: Path, encoding: str | None) -> RuleBase:
    if path.suffix.lower() != ".toml" or path in shipped("rules").values():
        return recast(load_rules(path, encoding), Sketch)
    return toml.parse(read_text(path, encoding, has_option=True), str(path), Sketch)


def _can_hold(extension: str, rules: RuleBase) -> bool:
    """Some kinds, such as type-2 in a .fis file, are read but not written."""
    if extension != ".toml" and extension in SYSTEMS:
        with contextlib.suppress(InputError):
            return bool(serialize(whole(rules), extension))
    return extension == ".toml"


def savable(rules: RuleBase, extension: str) -> RuleBase:
    """Only our own format can hold a rule base that is unfinished."""
    if extension.lower() == ".toml":
        return rules
    if missing := listed(missing_parts(rules)):
        raise InputError(
            f"A {extension} file needs {missing}; download the rules as .toml instead."
        )
    return whole(rules)


def state_of(rules: RuleBase) -> str:
    """The file's tables, and the names that renamed entries have on disk."""
    former = [
        (key, was) for key, was in rules.origin.former if key[1] in getattr(rules, str(key[0]))
    ]
    return json.dumps(toml.to_data(rules) | ({"former": former} if former else {}))


@functools.lru_cache(maxsize=4)  # a slider asks about the same state many times a second
def _parsed(state: str) -> RuleBase:
    data = json.loads(state)
    former = tuple((tuple(key), was) for key, was in data.pop("former", ()))
    rules = toml.from_data(data, Draft("")).finish(Sketch)
    return replace(rules, origin=replace(rules.origin, former=former))
