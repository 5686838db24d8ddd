"""Writing files without loss, under names that are safe."""

import hashlib
import os
import re
import shutil
import uuid
from pathlib import Path

from ..errors import InputError

FIGURE_FORMATS = ("png", "pdf", "svg")


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be used as a folder: {error.strerror}") from error


def file_stem(name: str) -> str:
    """A file name for a user's text. It is never a path, and different texts stay apart."""
    stem = re.sub(r"[^\w-]+", "_", name).strip("_-")[:50]
    if stem == name.replace(" ", "_") and "_" not in name and stem:
        return stem
    return f"{stem}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
