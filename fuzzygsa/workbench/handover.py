"""A comparison handed to the command line: as a study, and as the command of an ablation."""

import io
import os
import shlex
import subprocess
import zipfile
from collections.abc import Sequence
from pathlib import Path

import tomlkit

from ..errors import InputError
from ..files.writing import file_stem
from ..fuzzy.formats import serialize
from ..problems.catalogue import MOVABLE, fixed_dim, kind_of
from .comparison import Comparison
from .trial import OWN, Trial
from .verdicts import FLOOR
from .views import Data

HEADING = """\
# A comparison from the workbench. Keep this file and its rule files in the folder where you
# started the workbench. Seed 1 repeats the workbench's runs; take another to confirm a finding.
"""


def study_archive(
    comparison: Comparison, table: Data | None, path: Path, signals: Sequence[str] = ()
) -> tuple[bytes, str]:
    """A zip file of the study and its rule files, and the study file's name."""
    trial, stem = comparison.trial, f"{file_stem(path.stem)}-study"
    files, arms = {}, {}
    for name, (method, rules) in comparison.algorithms.items():
        arms[name] = {"method": method}
        if rules:
            arms[name]["rules"] = f"{stem}-{name}.toml"
            files[arms[name]["rules"]] = serialize(rules, ".toml")[0]
    study = {
        "format": 1,
        "name": path.stem,
        "runs": trial.runs,
        "seed": 1,
        "agents": trial.agents,
        "max_evals": trial.agents * trial.iterations,
        "tolerance": FLOOR,
        "problems": [_own(comparison, table) if trial.problem == OWN else _built_in(trial)],
        **({"signals": [*signals]} if signals else {}),
        "arms": arms,
    }
    files[f"{stem}.toml"] = HEADING + tomlkit.dumps(study)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue(), f"{stem}.toml"


def ablate_command(
    trial: Trial, words: Sequence[str], path: Path, signals: Sequence[str] = ()
) -> str:
    """With the comparison's budget and other seeds. Empty if no words state the problem."""
    if trial.problem != OWN:
        table = _built_in(trial)
        words = ["--problems", table.pop("name"), *(f"--{k}={v}" for k, v in table.items())]
    if not words:
        return ""
    is_near = path.is_relative_to(Path.cwd())
    file = str(path.relative_to(Path.cwd()) if is_near else path)
    budget = ["--agents", trial.agents, "--max-evals", trial.agents * trial.iterations]
    command = ["fuzzygsa", "ablate", str(path) if file.startswith("-") else file, *words]
    command += map(str, ["--method", trial.method, *budget, "--seed", 2])
    command += (f"--signal={signal}" for signal in signals)
    return subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command)


def _own(comparison: Comparison, table: Data | None) -> Data:
    """The seeds follow from a problem's name, so any other name becomes its label."""
    if not table:
        raise InputError("A study file cannot name this problem, since it was given in Python.")
    table = {key: value for key, value in table.items() if value is not None}
    name = comparison.problem.name
    if "objective" in table and table.get("name", name) != name:
        table.setdefault("label", table["name"])
    return table | {"name": name} if "objective" in table else table


def _built_in(trial: Trial) -> Data:
    table: Data = {"name": trial.problem}
    if not fixed_dim(trial.problem):
        table["dim"] = trial.dim
    if trial.shift and kind_of(trial.problem) in MOVABLE:
        table["shift"] = trial.shift
    return table
