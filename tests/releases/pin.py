"""Pin a release: `python tests/releases/pin.py`, once, with that release installed.

It fills a folder that is named after the version. Such a folder is never made again, since its
point is that an earlier fuzzygsa wrote it.
"""

import contextlib
import json
import os
import pickle
import re
import shutil
import sys
import tempfile
from pathlib import Path

import surface
from stored import ABLATION, BOX, SETTINGS, TUNING, never, sphere

import fuzzygsa as fg

STUDY = """format = 1
runs = 2
agents = 6
iterations = 4
dim = 2
problems = [
    "f1",
    { name = "f21", shift = 0.2, rotate = true },
    { name = "bbob:3", instance = [1, 2] },
    { name = "own", objective = "own.py:cost", bounds = [[0, 1], [2, 5]], maximize = true },
]

[arms.mine]
rules = "mine.toml"

[arms.fixed]
method = "gsa"
options = { kbest = 3, operators = ["opposition"] }
grid = { alpha = [20, 29] }

[arms.held]
controller = { alpha = 29 }

[arms.coded]
controller = "own.py:steer"
"""
OWN = """def cost(x):
    return x[0] - x[1]


def steer(signals):
    return {"alpha": 20 + signals["progress"]}
"""


def stores(folder):
    arms = "".join(f"\n[arms.{name}]\n" for name in fg.list_methods() if name != "bgsa")
    Path("study.toml").write_text(STUDY + arms)
    Path("own.py").write_text(OWN)
    rules = fg.load_rules("fgsa").without("R5", "R6").with_term("t", "low", z=[250, 450])
    sentence = "if SD is very high or not (t is high and ZM is low) then alpha is high with 0.5"
    rules.with_rule("R1", sentence).save("mine.toml")
    for name in ("study.toml", "own.py", "mine.toml"):
        shutil.copy(name, folder)
    for name, results in {
        "study": fg.run_study("study.toml", "study", report=False),
        "ablation": fg.ablate("mine.toml", "ablation", **ABLATION),
        "tuning": fg.tune("mine.toml", "tuning", **TUNING),
    }.items():
        (folder / name).mkdir()
        shutil.copy(f"{name}/store.sqlite", folder / name)
        results.runs.to_csv(folder / name / "runs.csv", index=False)


def pickles(folder):
    def stopped(method, **settings):
        optimizer = fg.Optimizer(BOX, method, **SETTINGS, **settings)
        for _ in range(7):
            optimizer.tell([sphere(x) for x in optimizer.ask()])
        optimizer.ask()
        return optimizer

    runs = {}
    for name in fg.list_methods():
        with contextlib.suppress(fg.InputError):  # it has no ask/tell, or takes only bits
            runs[name] = stopped(name)
    runs["constant"] = stopped("gsa", controller={"alpha": 29}, maximize=True, callback=never)
    runs["skfuzzy"] = stopped("fgsa", engine="skfuzzy")
    seen = {
        name: {"asked": run.ask().tolist(), "best": run.result().history.best.tolist()}
        for name, run in runs.items()
    }
    result = fg.minimize(sphere, BOX, **SETTINGS, checkpoint=folder / "run.checkpoint")
    seen["result"] = {"fun": result.fun, "alpha": result.control.alpha.tolist()}
    for name, thing in {
        "optimizers": runs,
        "result": result,
        "rules": fg.load_rules("mine.toml"),
    }.items():
        data = pickle.dumps(thing)
        for place in (Path(fg.__file__).parent.parent, Path.cwd()):  # rules and pycma name them
            data = data.replace(bytes(place), b"_" * len(bytes(place)))
        (folder / f"{name}.pickle").write_bytes(data)
    (folder / "pickled.json").write_text(json.dumps(seen) + "\n")


def modules():
    """What each module defines, by its import path."""
    package, found = Path(fg.__file__).parent, {}
    for path in sorted(package.rglob("*.py")):
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        found[name.removesuffix(".__init__")] = re.findall(
            r"^(?:def|class) ([A-Za-z]\w*)", path.read_text(), re.M
        )
    return found


def a_line_each(sections):
    def lines(entries):
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(own)}" for key, own in entries.items())

    return (
        "{\n" + ",\n".join(f'"{k}": {{\n{lines(own)}\n}}' for k, own in sections.items()) + "\n}\n"
    )


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent / fg.__version__
    if folder.exists():
        sys.exit(f"{fg.__version__} is pinned already")
    folder.mkdir()
    (folder / "surface.json").write_text(a_line_each(surface.surface() | {"modules": modules()}))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        stores(folder)
        pickles(folder)
