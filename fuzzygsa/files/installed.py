"""Telling an installed library from a user's own code, wherever either of them lies."""

import functools
import hashlib
import importlib.util
import json
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

_STANDARD = Path(sysconfig.get_path("stdlib")).resolve()


def home_of(module: str) -> Path | None:
    """The file or folder of a module's top package, if it has one."""
    top = module.partition(".")[0]
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return None
    place = spec and next(
        iter(spec.submodule_search_locations or ()), spec.has_location and spec.origin
    )
    return Path(place) if place else None


def is_library(module: str | None) -> bool:
    top = str(module).partition(".")[0]
    if top == "fuzzygsa":
        return True
    if home := home_of(top) if top != "__main__" else None:
        return lies_in_library(home)
    return top in sys.stdlib_module_names


def lies_in_library(home: Path) -> bool:
    """Of a top package's file or folder. An editable install lies in none: it is work in hand."""
    home = home.resolve()
    is_managed = not {"site-packages", "dist-packages"}.isdisjoint(home.parts)
    return is_managed or _STANDARD in home.parents or _distribution(home) is not None


def build_of(module: str | None) -> tuple[str, ...]:
    """For a package that was installed from a folder or a repository, and so may be the user's own,
    a digest of the installer's list of its files' hashes. Nothing for any other."""
    top = str(module).partition(".")[0]
    home = None if top == "fuzzygsa" else home_of(top)
    found = home and _distribution(home.resolve())
    origin = json.loads((found and found.read_text("direct_url.json")) or "{}")
    if not (found and origin.keys() & {"dir_info", "vcs_info"}):
        return ()
    lines = (line for line in str(found.read_text("RECORD")).splitlines() if ".py," in line)
    return (hashlib.sha256("".join(sorted(lines)).encode()).hexdigest(),)


@functools.cache
def _distribution(home: Path) -> metadata.Distribution | None:
    """The one whose installer put this file or folder here."""
    records = sorted(
        home.parent.glob("*.dist-info/RECORD"), key=lambda p: home.stem not in str(p.parent.name)
    )
    for record in records:
        text = "\n" + record.read_text("utf-8", "replace")
        if f"\n{home.name}/" in text or f"\n{home.name}," in text:
            return metadata.PathDistribution(record.parent)
    return None
