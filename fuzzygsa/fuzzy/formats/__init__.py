"""Reading and writing rule bases. The file's extension picks the format."""

from pathlib import Path
from types import ModuleType

from ...errors import InputError, log, unknown
from ...files import PathLike, locate, read_text, write_atomic
from ..rulebase import RuleBase
from . import toml

FORMATS = {".toml": toml}


def load_rules(source: PathLike | RuleBase) -> RuleBase:
    """Open a shipped rule base by name, or a file by path."""
    if isinstance(source, RuleBase):
        return source
    path = locate(source, "rules", "rule file")
    return _format(path).read(read_text(path), str(path))


def save_rules(rules: RuleBase, path: Path) -> list[str]:
    notes: list[str] = []
    write_atomic(path, _format(path).write(rules, notes))
    for note in notes:
        log.warning("%s: %s", path, note)
    return notes


def _format(path: Path) -> ModuleType:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: {unknown('extension', path.suffix, FORMATS)}")
    return FORMATS[path.suffix.lower()]
