"""Finding a file by its path, or by the name under which it is shipped."""

import functools
import os
from pathlib import Path

from ..errors import InputError, unknown
from . import PathLike


def shipped_folder(folder: str) -> Path:
    """`rules` or `experiments`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    inside = package / "shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


@functools.cache
def shipped(folder: str) -> dict[str, Path]:
    paths = sorted(shipped_folder(folder).glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths}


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
