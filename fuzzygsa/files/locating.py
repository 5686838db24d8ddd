"""Finding a file by its path, or by the name under which it is shipped."""

import fnmatch
import functools
import hashlib
import os
import tomllib
from pathlib import Path

from ..errors import InputError, unknown
from . import PathLike

# What file managers, editors and Python leave in a folder, in lower case.
_CLUTTER = (
    *(".ds_store", "._*", "__macosx", ".appledouble", ".localized", "icon\r", ".spotlight-v100"),
    *(".trashes", ".fseventsd", ".temporaryitems", "thumbs.db", "ehthumbs*.db", "desktop.ini"),
    *("$recycle.bin", "system volume information", "*:zone.identifier", ".directory", ".trash-*"),
    *(".nfs0*", "~$*", ".~lock.*#", ".*.sw?", "*~", ".#*", "#*#", ".ipynb_checkpoints"),
    "__pycache__",
)


def is_clutter(name: str) -> bool:
    """Whether a file or folder of this name appears without its user's doing."""
    return any(fnmatch.fnmatchcase(name.lower(), pattern) for pattern in _CLUTTER)


def shipped_folder(folder: str) -> Path:
    """`rules` or `experiments`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    inside = package / "shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


@functools.cache
def shipped(folder: str) -> dict[str, Path]:
    paths = sorted(shipped_folder(folder).glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths if not is_clutter(path.name)}


def method_sources() -> dict[str, list[str]]:
    """Each built-in method's title in a paper, followed by the keys of its sources."""
    return tomllib.loads((Path(__file__).parents[1] / "methods/sources.toml").read_text("utf-8"))


def locate(name: PathLike, folder: str, kind: str, base: Path = Path()) -> Path:
    """The file that a path relative to `base`, or a shipped name, stands for."""
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"a {kind} is given by a name or a path, not by {name!r}")
    path, known = base / Path(name).expanduser(), shipped(folder)
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        return path
    if str(name) in known:
        return known[str(name)]
    if path.suffix or len(Path(name).parts) > 1:
        raise InputError(f"{path}: no such {kind}")
    raise InputError(unknown(kind, str(name), known))


def digest(path: Path) -> str:
    """Of a file's contents, or of the names and contents of the files in a folder."""
    try:
        if path.is_dir():
            kept = sorted(inner for inner in path.iterdir() if not is_clutter(inner.name))
            lines = (f"{inner.name} {digest(inner)}" for inner in kept)
            return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"the data {path} cannot be read: {error.strerror}") from error
