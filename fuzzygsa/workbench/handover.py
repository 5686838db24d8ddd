"""A comparison handed to the command line: as its study, and as the command of an ablation."""

import io
import os
import re
import shlex
import zipfile
from collections.abc import Sequence
from pathlib import Path

import tomlkit

from ..errors import InputError
from ..files.writing import file_stem
from ..fuzzy.formats import serialize
from .comparison import TOLERANCE
from .trial import OWN, ComparisonSettings
from .views import Data

HEADING = """\
# A comparison from the workbench. Keep this file and its rule files in the folder where you
# started the workbench. Seed 1 repeats the workbench's runs; take another to confirm a finding.
"""


def study_archive(tables: Data, path: Path) -> tuple[bytes, str]:
    """A zip file of the study and its rule files, and the study file's name."""
    if not isinstance(tables["problems"][0], dict):
        raise InputError("A study file cannot name this problem, since it was given in Python.")
    stem, files = f"{file_stem(path.stem)}-study", {}
    arms = {name: dict(arm) for name, arm in tables["arms"].items()}
    for name, arm in arms.items():
        if "rules" in arm:
            files[file := f"{stem}-{name}.toml"] = serialize(arm["rules"], ".toml")[0]
            arm["rules"] = file
    study = {"format": 1, "name": path.stem, **tables, "arms": arms}
    files[f"{stem}.toml"] = HEADING + tomlkit.dumps(study)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue(), f"{stem}.toml"


def ablate_command(
    settings: ComparisonSettings,
    words: Sequence[str],
    path: Path,
    signals: Sequence[str] = (),
    for_windows: bool = os.name == "nt",
) -> str:
    """With the comparison's budget and other seeds. Empty if no words state the problem."""
    if settings.problem != OWN:
        table = settings.benchmark_table()
        words = ["--problems", table.pop("name"), *(f"--{k}={v}" for k, v in table.items())]
    if not words:
        return ""
    is_near = path.is_relative_to(Path.cwd())
    file = str(path.relative_to(Path.cwd()) if is_near else path)
    budget = ["--agents", settings.agents, "--max-evals", settings.agents * settings.iterations]
    command = ["fuzzygsa", "ablate", str(path) if file.startswith("-") else file, *words]
    command += map(str, ["--method", settings.method, *budget])
    command += ["--tolerance", str(TOLERANCE), "--seed", "2"]
    command += (f"--signal={signal}" for signal in signals)
    return " ".join(map(_quoted_for_windows, command)) if for_windows else shlex.join(command)


def _quoted_for_windows(word: str) -> str:
    """Python's `list2cmdline` quotes only spaces, but the shells also act on & | < > ^ , { and (.
    Command Prompt expands %name% even between quotes, so a percent sign is escaped outside them."""
    if re.fullmatch(r"[\w./:=\\-]+", word):
        return word
    pieces = (re.sub(r'(\\+)(?="|\Z)', r"\1\1", piece) for piece in word.split("%"))
    return "^%".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
