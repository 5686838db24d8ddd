"""The one file that the workbench may touch, and its rule base as the page carries it."""

import hashlib
import itertools
import json
import threading
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files.locating import locate, shipped
from ..files.reading import read_bytes
from ..fuzzy.formats import load_rules, toml
from ..fuzzy.formats.draft import Draft
from ..fuzzy.rulebase import RuleBase


class ConflictError(InputError):
    """The file on disk is not the one that the page began from."""


class Document:
    """The page holds the edits and their history, each step as a `state` that it does not read."""

    def __init__(self, source: str, encoding: str | None = None) -> None:
        self._encoding = encoding
        self.path = self._source = locate(source, "rules", "rule file").absolute()
        self.is_copy = self.path.resolve() in {path.resolve() for path in shipped("rules").values()}
        if self.is_copy:
            names = (f"my-{self.path.stem}{f'-{n}' * (n > 1)}.toml" for n in itertools.count(1))
            self.path = next(Path(name).absolute() for name in names if not Path(name).exists())
        self._lock = threading.Lock()
        self.load()

    def version(self) -> str:
        return hashlib.sha256(read_bytes(self.path)).hexdigest() if self.path.exists() else ""

    def load(self) -> str:
        """Read the file again, and return its version."""
        with self._lock:
            version = self.version()
            path = self.path if version or not self.is_copy else self._source
            self.saved = load_rules(path, self._encoding)
            # Every save patches this text, so a rule that is deleted and restored keeps its place.
            self._origin = replace(self.saved.origin, lines={})
            return version

    def save(self, rules: RuleBase, version: str) -> tuple[str, list[str]]:
        with self._lock:
            if self.version() != version:
                raise ConflictError(f"{self.path.name} has changed on disk, so nothing was saved.")
            notes = rules.save(self.path)
            self.saved, self._encoding = rules, None  # the file is UTF-8 from now on
            return self.version(), notes

    def rules(self, state: str) -> RuleBase:
        return replace(toml.from_data(json.loads(state), Draft("")).finish(), origin=self._origin)


def state_of(rules: RuleBase) -> str:
    return json.dumps(toml.to_data(rules))
