"""Writing generated files into a folder that may hold the user's own."""

import contextlib
import hashlib
import itertools
import json
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError, log
from .writing import write_atomic


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def publish(folder: Path, group: str, files: Mapping[str, str | bytes]) -> None:
    """Write a group of files in place of its earlier ones.

    A ledger knows what we wrote. Such a file goes when it is outdated, so that it cannot pass for
    a current one. Any other file in the way, or one that was edited, is moved aside.
    """
    ledger = folder / f".{group}.json"
    known: dict[str, list[str]] = {}
    with contextlib.suppress(OSError, ValueError, TypeError):
        known = dict(json.loads(ledger.read_bytes()))
    new = {name: [_digest(content)] for name, content in files.items()}
    both = {name: known.get(name, []) + new.get(name, []) for name in known | new}
    write_atomic(ledger, json.dumps(both))  # first, so that a kill leaves nothing unaccounted for
    for name, digests in both.items():
        path = folder / name
        if path.is_file() and folder.resolve() in path.parent.resolve().joinpath(path.name).parents:
            is_ours = _digest(path.read_bytes()) in digests
            if not is_ours and name in files:
                spares = (path.with_stem(f"{path.stem}.yours-{n}") for n in itertools.count(1))
                kept = path.rename(next(spare for spare in spares if not spare.exists()))
                log.warning("%s was not as fuzzygsa wrote it, and is kept as %s", path, kept.name)
            elif is_ours and name not in files:
                path.unlink()
        if name in files:
            write_atomic(path, files[name])
    write_atomic(ledger, json.dumps(new))


def check_input_is_safe(name: str, *outputs: Path) -> None:
    """Refuse to start from a file that is among the `outputs`, or in one of those folders."""
    source = Path(name).resolve()
    if source.is_file() and {source, source.parent} & {output.resolve() for output in outputs}:
        raise InputError(f"the results would replace {name}; choose another folder")
